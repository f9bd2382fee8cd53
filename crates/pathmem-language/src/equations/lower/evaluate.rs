//! Turns an expression as it was written into one in the graph.

use super::builder::{Builder, UNDER_INTEGRAL};
use crate::complex::Value;
use crate::equations::document::{Document, Role, parameters};
use crate::fault::{Refusal, Result};
use crate::limits::MAX_ORDER;
use crate::syntax::functions::Builtin;
use crate::syntax::tree::{Expr, Integral, Kind, Mention, NameId};
use core::f64::consts::{E, PI};
use pathmem_graph::{Bank, Id, Unary};
use pathmem_text::excerpt;

/// The deepest nesting, with the bodies of functions counted inside their calls.
const MAX_DEPTH: usize = 160;
/// The most expressions evaluated. Each call of a function evaluates its body again.
const MAX_WORK: usize = 200_000;

/// What names mean at one place.
#[derive(Clone, Default)]
pub(super) struct Scope {
    /// Parameters and variables of integrals, innermost last. `None` is out of reach there.
    bound: Vec<(NameId, Option<Value>)>,
    /// The variable of the integral that this is inside, where an unknown needs its time.
    dummy: Option<NameId>,
    /// Whether the graph's time stands for some other time, so that the present is out of reach.
    is_shifted: bool,
    /// Whether that integral may reach back before the start.
    reaches_back: bool,
}

pub(super) struct Evaluator<'a> {
    pub document: &'a Document,
    pub text: &'a str,
    pub builder: Builder,
    /// For each unknown, whether it is complex. Its parts are the variables 2n and 2n + 1.
    pub is_complex: Vec<bool>,
    /// The end of a span such as `0 < t < 5`, if an equation has one.
    pub end_time: Option<f64>,
    constants: Vec<Option<Value>>,
    depth: usize,
    work: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        document: &'a Document,
        text: &'a str,
        start_time: f64,
        is_complex: Vec<bool>,
    ) -> Self {
        let (builder, constants) =
            (Builder::new(2 * is_complex.len(), start_time), vec![None; document.names.len()]);
        Self { document, text, builder, is_complex, end_time: None, constants, depth: 0, work: 0 }
    }

    /// The value of an expression that stands inside nothing.
    pub fn top(&mut self, expr: &Expr) -> Result<Value> {
        self.value(expr, &Scope::default())
    }

    /// The same, for an expression that must be a real number.
    pub fn number(&mut self, expr: &Expr) -> Result<f64> {
        let value = self.top(expr)?;
        self.as_number(value)
            .ok_or_else(|| Refusal::at(&expr.span, "This must be a real constant."))
    }

    fn as_number(&self, value: Value) -> Option<f64> {
        self.builder.graph.value(value.as_real(&self.builder.graph)?)
    }

    fn real(&mut self, expr: &Expr, scope: &Scope) -> Result<Id> {
        let value = self.value(expr, scope)?.as_real(&self.builder.graph);
        value.ok_or_else(|| Refusal::at(&expr.span, "This must be real, but it is complex."))
    }

    pub fn value(&mut self, expr: &Expr, scope: &Scope) -> Result<Value> {
        (self.work, self.builder.span) = (self.work + 1, expr.span.clone());
        if self.depth == MAX_DEPTH {
            return Err(self
                .builder
                .refuse("This passes the limit on nesting. Does a function call itself?")
                .past_limit());
        }
        if self.work > MAX_WORK {
            return Err(self.builder.too_intricate());
        }
        self.builder.check_size()?;
        self.depth += 1;
        let value = self.operation(expr, scope);
        self.depth -= 1;
        let value = value?;
        let is_undefined = |part| {
            self.builder.graph.value(part).is_some_and(|value: f64| {
                value.is_nan()
                    || value.is_infinite() && !matches!(expr.kind, Kind::Number(_) | Kind::Sum(_))
            })
        };
        if is_undefined(value.re) || is_undefined(value.im) {
            return Err(Refusal::at(&expr.span, "This is not a finite number."));
        }
        Ok(value)
    }

    fn operation(&mut self, expr: &Expr, scope: &Scope) -> Result<Value> {
        match &expr.kind {
            Kind::Number(value) => Ok(Value::number(&mut self.builder.graph, *value)),
            Kind::Name(mention) => self.name(expr, mention, scope),
            Kind::Sum(items) | Kind::Product(items) => {
                self.fold(items, matches!(expr.kind, Kind::Sum(_)), scope)
            }
            Kind::Power(sides) => {
                let (base, exponent) =
                    (self.value(&sides[0], scope)?, self.value(&sides[1], scope)?);
                Ok(base.pow(&mut self.builder.graph, exponent))
            }
            Kind::Call(builtin, arguments) => self.call(expr, *builtin, arguments, scope),
            Kind::Less { sides, or_equal } => {
                let (lesser, greater) =
                    (self.real(&sides[0], scope)?, self.real(&sides[1], scope)?);
                let graph = &mut self.builder.graph;
                let lead =
                    if *or_equal { graph.sub(greater, lesser) } else { graph.sub(lesser, greater) };
                let step = graph.unary(Unary::Step, lead);
                let holds = if *or_equal { step } else { graph.affine(-1.0, step, 1.0) };
                Ok(Value::real(graph, holds))
            }
            _ => self.calculus(expr, scope),
        }
    }

    fn fold(&mut self, items: &[(bool, Expr)], is_sum: bool, scope: &Scope) -> Result<Value> {
        let mut total = None;
        for (is_inverse, item) in items {
            let (value, graph) = (self.value(item, scope)?, &mut self.builder.graph);
            if *is_inverse && !is_sum && graph.is_zero(value.re) && graph.is_zero(value.im) {
                return Err(Refusal::at(&item.span, "This divisor is 0."));
            }
            total = Some(match (total, is_sum, is_inverse) {
                (None, _, false) => value,
                (None, _, true) => value.neg(graph),
                (Some(total), true, false) => Value::add(total, graph, value),
                (Some(total), true, true) => total.sub(graph, value),
                (Some(total), false, false) => total.mul(graph, value),
                (Some(total), false, true) => total.div(graph, value),
            });
        }
        Ok(total.unwrap_or_else(|| Value::number(&mut self.builder.graph, 0.0)))
    }

    fn call(
        &mut self,
        expr: &Expr,
        builtin: Builtin,
        arguments: &[Expr],
        scope: &Scope,
    ) -> Result<Value> {
        let values = arguments
            .iter()
            .map(|argument| self.value(argument, scope))
            .collect::<Result<Vec<_>>>()?;
        if builtin == Builtin::one(Unary::Gamma) && self.as_number(values[0]).is_none() {
            let written = &self.text[expr.span.clone()];
            let is_rate = self.builder.graph.reads(values[0].re).any(&UNDER_INTEGRAL);
            let is_divisor = self.text[..expr.span.start].trim_end().ends_with('/');
            if !is_divisor && (is_rate || written.starts_with('g')) {
                let head = expr.span.start..expr.span.start + written.find(['(', '[']).unwrap_or(0);
                let message = "This is ambiguous. For a product write gamma*(…), and for the gamma \
                               function of the time write Gamma(…).";
                return Err(Refusal::at(&expr.span, message).replacing(&head, "…*"));
            }
        }
        let value = Value::call(&mut self.builder.graph, builtin, &values);
        value.ok_or_else(|| Refusal::at(&expr.span, "This function takes only real numbers."))
    }

    /// The value of a variable, of a parameter or of the time. `None` for any other name.
    fn variable(&mut self, name: NameId, scope: &Scope) -> Result<Option<Value>> {
        let value = match scope.bound.iter().rev().find(|bound| bound.0 == name) {
            Some(bound) => bound.1,
            None if name != self.document.time => return Ok(None),
            None => Some(Value::real(&mut self.builder.graph, self.builder.t))
                .filter(|_| !scope.is_shifted),
        };
        let message = || {
            let name = excerpt(self.document.name(name));
            format!("An integral or derivative that is taken at another time may not read {name}.")
        };
        value.map(Some).ok_or_else(|| self.builder.refuse(message()))
    }

    fn name(&mut self, expr: &Expr, mention: &Mention, scope: &Scope) -> Result<Value> {
        let (name, variable) =
            (&self.document.names[mention.name], self.variable(mention.name, scope)?);
        let role = if variable.is_some() { Role::Time } else { self.document.role(mention.name) };
        let label = || excerpt(&name.text);
        let number = match (role, name.value) {
            (Role::Unknown(unknown), _) => return self.unknown(expr, mention, unknown, scope),
            (Role::Function(place), _) => return self.function(expr, mention, place, scope),
            _ if mention.primes > 0 => {
                return Err(Refusal::at(
                    &expr.span,
                    format!("{} is no unknown, so it has no derivative.", label()),
                ));
            }
            (Role::Constant(place), None) => return self.constant(mention.name, place),
            (Role::Constant(_) | Role::Free, Some(value)) => value,
            (Role::Free, None) => {
                let label = label();
                let message = format!(
                    "{label} has no value. Add {label} = 1, or give it one with param.{label}."
                );
                return Err(
                    Refusal::at(&mention.head, message).adding(vec![format!("{} = 1", name.text)])
                );
            }
            (Role::Imaginary, _) => {
                return Ok(Value { re: self.builder.graph.zero(), im: self.builder.graph.one() });
            }
            (Role::Pi, _) => PI,
            (Role::Euler, _) => E,
            (Role::StartTime | Role::Time, _) => self.builder.start_time,
        };
        Ok(variable.unwrap_or_else(|| Value::number(&mut self.builder.graph, number)))
    }

    fn constant(&mut self, name: NameId, place: usize) -> Result<Value> {
        let value = match self.constants[name] {
            Some(value) => value,
            None => self.top(&self.document.statements[place].right)?,
        };
        self.constants[name] = Some(value);
        Ok(value)
    }

    fn unknown(
        &mut self,
        expr: &Expr,
        mention: &Mention,
        unknown: usize,
        scope: &Scope,
    ) -> Result<Value> {
        let re = self.builder.derivative(2 * unknown, mention.primes)?;
        let im = if self.is_complex[unknown] {
            self.builder.derivative(2 * unknown + 1, mention.primes)?
        } else {
            self.builder.graph.zero()
        };
        let (present, head) = (Value { re, im }, &mention.head);
        let label = || excerpt(self.document.name(mention.name)) + &"'".repeat(mention.primes);
        match (&mention.arguments[..], scope.dummy) {
            ([], None) => Ok(present),
            ([], Some(dummy)) => {
                let (label, dummy, time) =
                    (label(), self.document.name(dummy), self.document.name(self.document.time));
                let message = format!(
                    "Inside an integral, {label} alone is ambiguous. Write {label}({dummy}) for its \
                     past, or {label}({time}) for its present value."
                );
                let refusal =
                    Refusal::at(head, message).replacing(head, format!("{label}({dummy})"));
                Err(refusal.replacing(head, format!("{label}({time})")))
            }
            ([Expr { kind: Kind::Less { .. }, .. }, ..], _) => Err(Refusal::at(
                &expr.span,
                "A past belongs on the left of a statement of its own.",
            )),
            ([at, ..], _) => {
                let time = self.real(at, scope)?;
                self.builder.span = expr.span.clone();
                let read = present.try_map(|part| self.builder.at(part, time));
                // y(1 + t) may be meant as a product.
                let may_be_factor = scope.dummy.is_none()
                    && matches!(&at.kind, Kind::Sum(terms) if terms[0].1.lone_name().is_none());
                read.map_err(
                    |refusal| if may_be_factor { refusal.replacing(head, "…*") } else { refusal },
                )
            }
        }
    }

    fn function(
        &mut self,
        expr: &Expr,
        mention: &Mention,
        place: usize,
        scope: &Scope,
    ) -> Result<Value> {
        let statement = &self.document.statements[place];
        let (own, body) = (parameters(statement), &statement.right);
        let mut values =
            mention.arguments.iter().map(|at| self.value(at, scope)).collect::<Result<Vec<_>>>()?;
        let now = Value::real(&mut self.builder.graph, self.builder.t);
        // A function of the time may go without its argument, as an unknown may.
        if values.is_empty() && own == [self.document.time] && scope.dummy.is_none() {
            values.push(now);
        }
        let label = || excerpt(self.document.name(mention.name));
        if values.len() != own.len() {
            return Err(Refusal::at(
                &expr.span,
                format!("{0} is a function, so it needs its argument, as in {0}(…).", label()),
            ));
        }
        let inner = |values: &[Value], is_shifted| {
            let bound = own.iter().copied().zip(values.iter().copied().map(Some)).collect();
            Scope { bound, is_shifted, ..*scope }
        };
        let is_sampled = |value: &Value| self.builder.graph.reads(value.re).any(&UNDER_INTEGRAL);
        let has_operator = || {
            body.any(&mut |part| {
                matches!(part.kind, Kind::Derivative { .. } | Kind::Fractional { .. })
            })
        };
        let needs_shift = mention.primes > 0
            || own.len() == 1
                && values[0] != now
                && (has_operator() || is_sampled(&values[0]) && body.has_calculus());
        if !needs_shift {
            return self.value(body, &inner(&values, scope.is_shifted));
        }
        // The body is worked out as a function of time, and then read at the argument.
        let at = values[0].as_real(&self.builder.graph).filter(|_| own.len() == 1);
        let at = at.ok_or_else(|| {
            Refusal::at(&expr.span, format!("{} must have one real argument here.", label()))
        })?;
        let shifted = Scope { dummy: scope.dummy.or(Some(own[0])), ..inner(&[now], true) };
        let derivative = |this: &mut Self| {
            let (value, builder) = (this.value(body, &shifted)?, &mut this.builder);
            builder.span = expr.span.clone();
            value.try_map(|part| {
                let part = if mention.primes > 0 { builder.name_what_jumps(part) } else { part };
                (0..mention.primes).try_fold(part, |part, _| builder.time_derivative(part))
            })
        };
        let may_precede = match at == self.builder.s {
            true => scope.reaches_back,
            false => self.builder.range(at).low < self.builder.start_time,
        };
        self.at_time(&derivative, at, may_precede)
    }

    /// An integral or a derivative. One that changes with the variable s of an integral around it is
    /// worked out with the time in place of s, and then read at s.
    fn calculus(&mut self, expr: &Expr, scope: &Scope) -> Result<Value> {
        let graph = &self.builder.graph;
        let varies = |value: Value| {
            graph.reads(value.re).any(&UNDER_INTEGRAL) || graph.reads(value.im).any(&UNDER_INTEGRAL)
        };
        if !scope
            .bound
            .iter()
            .any(|(name, value)| value.is_some_and(varies) && expr.mentions(*name))
        {
            return self.present_calculus(expr, scope);
        }
        let mut inner = Scope { is_shifted: true, ..scope.clone() };
        for (_, bound) in &mut inner.bound {
            let is_past = |part| self.builder.graph.reads(part).only(&[Bank::Dummy, Bank::Past]);
            let past = bound.filter(|value| is_past(value.re) && is_past(value.im));
            *bound = past
                .map(|value| value.try_map(|part| self.builder.in_present(part)))
                .transpose()?;
        }
        self.at_time(
            &|this| this.present_calculus(expr, &inner),
            self.builder.s,
            scope.reaches_back,
        )
    }

    fn present_calculus(&mut self, expr: &Expr, scope: &Scope) -> Result<Value> {
        match &expr.kind {
            Kind::Integral(integral) => self.integral(expr, integral, scope),
            Kind::Derivative { of, order, by } => {
                let mut scope = scope.clone();
                // dy(s)/dt is often written for y'(s).
                let is_loose =
                    scope.is_shifted && *by == Some(self.document.time) && of.mention().is_some();
                if let Some(by) = by.filter(|_| !is_loose) {
                    if self.variable(by, &scope)?.is_none_or(|by| by.re != self.builder.t) {
                        let (by, time) = (
                            excerpt(self.document.name(by)),
                            self.document.name(self.document.time),
                        );
                        return Err(Refusal::at(
                            &expr.span,
                            format!(
                                "The time is called {time}, so there is no derivative in {by}."
                            ),
                        ));
                    }
                    scope.dummy = scope.dummy.filter(|dummy| *dummy != by);
                }
                let value = self.value(of, &scope)?;
                self.builder.span = expr.span.clone();
                value.try_map(|part| {
                    (0..*order).try_fold(part, |part, _| self.builder.time_derivative(part))
                })
            }
            Kind::Fractional { of, order: written, is_integral } => {
                let order = self.value(written, scope)?;
                let Some(order) =
                    self.as_number(order).filter(|order| (0.0..=MAX_ORDER as f64).contains(order))
                else {
                    let message = format!(
                        "The order must be a constant from 0 to {MAX_ORDER}. For one that varies, \
                         write out the integral."
                    );
                    return Err(Refusal::at(&written.span, message));
                };
                let (value, builder) = (self.value(of, scope)?, &mut self.builder);
                builder.span = expr.span.clone();
                value.try_map(|part| {
                    if *is_integral {
                        builder.fractional_integral(order, part)
                    } else {
                        builder.caputo(order, part)
                    }
                })
            }
            _ => self.value(expr, scope),
        }
    }

    fn integral(&mut self, expr: &Expr, integral: &Integral, scope: &Scope) -> Result<Value> {
        let (from, to) = match &integral.limits {
            Some([from, to]) => (self.real(from, scope)?, self.real(to, scope)?),
            None => {
                let now =
                    self.variable(self.document.time, scope)?.map_or(self.builder.t, |now| now.re);
                (self.builder.graph.constant(self.builder.start_time), now)
            }
        };
        let builder = &mut self.builder;
        // Before the start, a named integral from the start has not begun.
        if builder.is_before
            && !scope.is_shifted
            && builder.graph.value(from) == Some(builder.start_time)
        {
            return Ok(Value::number(&mut builder.graph, 0.0));
        }
        let reaches_back = builder.earliest_read(builder.s, [from, to]) < builder.start_time;
        let mut inner = Scope { dummy: integral.dummy, reaches_back, ..scope.clone() };
        let s = Value::real(&mut self.builder.graph, self.builder.s);
        inner.bound.extend(integral.dummy.map(|dummy| (dummy, Some(s))));
        let integrand = self.value(&integral.integrand, &inner)?;
        self.builder.span = expr.span.clone();
        integrand.try_map(|part| self.builder.integral(part, from, to))
    }
}
