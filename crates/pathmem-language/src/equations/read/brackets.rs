//! Settles whether the bracket after a name holds an argument or a factor.
//!
//! `y(t - 1)` is a delay, `y(1 - y)` is a product, and `k(t - s)` is a call or a product as `k` is
//! a function or a constant. What could be either is refused.

use crate::equations::document::{Document, Purpose, Role, parameters};
use crate::fault::{Refusal, Result};
use crate::syntax::functions::Builtin;
use crate::syntax::tree::{Expr, Kind, Mention, NameId, Statement};
use pathmem_text::{excerpt, nearest};

/// Letters that stand for functions too often to be taken as factors without a value.
const FUNCTION_LETTERS: [&str; 13] =
    ["f", "g", "h", "F", "G", "H", "u", "θ", "theta", "Θ", "Theta", "δ", "delta"];

/// The serial numbers of the names whose bracket is a factor. Notes those that look like delays.
pub(super) fn find_products(document: &mut Document, text: &str) -> Result<Vec<usize>> {
    let mut judge = Judge {
        document,
        text,
        is_bare: vec![false; document.names.len()],
        has_idle_past: vec![false; document.names.len()],
        in_calls: Vec::new(),
    };
    document.visit(&mut |part, bound| match &part.kind {
        Kind::Name(mention) if mention.arguments.is_empty() && !bound.contains(&mention.name) => {
            judge.is_bare[mention.name] = true;
        }
        Kind::Call(..) => judge.in_calls.push(part.span.clone()),
        Kind::Power(sides) => judge.in_calls.push(sides[1].span.clone()),
        _ => {}
    });
    let (mut products, mut delayed, mut outcome) = (Vec::new(), Vec::new(), Ok(()));
    for head in document.statements_for(Purpose::Past).filter_map(Statement::head) {
        judge.has_idle_past[head.name] = true;
    }
    document.visit(&mut |part, bound| {
        if let Some(Mention { name, arguments, .. }) = part.mention()
            && let [at] = &arguments[..]
        {
            let is_now =
                at.lone_name() == Some(document.time) || matches!(at.kind, Kind::Less { .. });
            let is_read =
                !is_now && judge.reads_directly(at, &[bound, &[document.time]].concat(), bound);
            judge.has_idle_past[*name] &= !is_read;
        }
    });
    let is_head = |mention: &Mention| {
        let mut sides = document.statements.iter().zip(&document.purposes);
        sides.any(|(statement, purpose)| {
            *purpose != Purpose::Equation
                && statement.head().is_some_and(|head| head.serial == mention.serial)
        })
    };
    document.visit(&mut |part, bound| {
        let Some(mention) = part.mention().filter(|mention| !mention.arguments.is_empty()) else {
            return;
        };
        if outcome.is_ok() && !is_head(mention) {
            match judge.is_product(part, mention, bound) {
                Ok(true) => {
                    products.push(mention.serial);
                    if judge.looks_delayed(mention, bound) {
                        delayed.push((part.span.clone(), mention.head.clone()));
                    }
                }
                Ok(false) => {}
                Err(refusal) => outcome = Err(refusal),
            }
        }
    });
    document.delayed_constants = delayed;
    outcome.map(|()| products)
}

struct Judge<'a> {
    document: &'a Document,
    text: &'a str,
    /// For each name, whether it stands anywhere without a bracket.
    is_bare: Vec<bool>,
    /// For each name, whether it has a past that only a doubtful bracket could read.
    has_idle_past: Vec<bool>,
    /// The bytes of each exponent, and of each call of a built-in function.
    in_calls: Vec<std::ops::Range<usize>>,
}

impl Judge<'_> {
    fn is_product(&self, whole: &Expr, mention: &Mention, bound: &[NameId]) -> Result<bool> {
        let (document, label) = (self.document, excerpt(&self.text[mention.head.clone()]));
        let role =
            if bound.contains(&mention.name) { Role::Time } else { document.role(mention.name) };
        match (role, &mention.arguments[..]) {
            (Role::Function(place), arguments) => {
                let expected = parameters(&document.statements[place]).len();
                if expected == arguments.len() {
                    return Ok(false);
                }
                let noun = if expected == 1 { "argument" } else { "arguments" };
                Err(Refusal::at(&whole.span, format!("{label} takes {expected} {noun}.")))
            }
            (Role::Unknown(_), [at]) => self.is_factor_of_unknown(mention, at, bound).ok_or_else(|| {
                let time = document.name(document.time);
                let message = format!(
                    "This is ambiguous. Write {label}*(…) for a product, or {label}({time} - …) \
                     for a delay."
                );
                Refusal::at(&whole.span, message).replacing(&mention.head, "…*")
            }),
            (Role::Unknown(_), _) => {
                Err(Refusal::at(&whole.span, format!("{label} is an unknown, so it takes one time.")))
            }
            (Role::Free, [at]) if document.names[mention.name].value.is_none() => {
                if self.is_plainly_factor(mention, at, bound) { Ok(true) } else { Err(self.undefined(mention)) }
            }
            (Role::Free | Role::Constant(_), [at]) if at.lone_name().is_some_and(|name| self.is_variable(name, bound)) => {
                let message = format!(
                    "{label} is a constant here, and no function. Write {label} alone, or \
                     {label}*(…) for a product."
                );
                Err(Refusal::at(&whole.span, message).replacing(&whole.span, label).replacing(&mention.head, "…*"))
            }
            (_, [_]) => Ok(true),
            _ => Err(self.undefined(mention)),
        }
    }

    /// Whether a constant's bracket holds a time less a lag. In `exp(-a(t-1))` it is plainly a rate.
    fn looks_delayed(&self, mention: &Mention, bound: &[NameId]) -> bool {
        let [Expr { kind: Kind::Sum(terms), .. }] = &mention.arguments[..] else { return false };
        let (document, name) = (self.document, mention.name);
        let variables = [bound, &[document.time]].concat();
        let is_time = |name| {
            name == document.time || bound.last() == Some(&name) && document.names[name].is(&["s"])
        };
        let is_lag = |(is_taken, lag): &(bool, Expr)| {
            *is_taken
                && !self.reads_directly(lag, &variables, bound)
                && lag.lone_name().is_none_or(|lag| !document.names[lag].is_start_time())
        };
        let is_rate = document.names[name].is_letter()
            && self.in_calls.iter().any(|call| call.contains(&mention.head.start));
        matches!(document.role(name), Role::Constant(_) | Role::Free)
            && !bound.contains(&name)
            && !is_rate
            && matches!(&terms[..], [(false, time), lags @ ..]
                if time.lone_name().is_some_and(is_time) && !lags.is_empty() && lags.iter().all(is_lag))
    }

    fn is_variable(&self, name: NameId, bound: &[NameId]) -> bool {
        name == self.document.time || bound.contains(&name)
    }

    fn unknown<'e>(&self, expr: &'e Expr, bound: &[NameId]) -> Option<&'e Mention> {
        let is_unknown =
            |name| matches!(self.document.role(name), Role::Unknown(_)) && !bound.contains(&name);
        expr.mention().filter(|mention| is_unknown(mention.name))
    }

    /// Whether `expr` reads one of `variables` other than through an unknown or an integral.
    fn reads_directly(&self, expr: &Expr, variables: &[NameId], bound: &[NameId]) -> bool {
        if self.unknown(expr, bound).is_some() || matches!(expr.kind, Kind::Integral(_)) {
            return false;
        }
        expr.mention().is_some_and(|mention| variables.contains(&mention.name))
            || expr.any_operand(&mut |operand| self.reads_directly(operand, variables, bound))
    }

    /// Whether a name without a value can only be a factor.
    fn is_plainly_factor(&self, mention: &Mention, at: &Expr, bound: &[NameId]) -> bool {
        let name = &self.document.names[mention.name];
        let is_rate = self.in_calls.iter().any(|call| call.contains(&mention.head.start));
        let reads_time = self.reads_directly(at, &[bound, &[self.document.time]].concat(), bound);
        let is_coefficient =
            name.is_letter() && !name.is(&FUNCTION_LETTERS) && (is_rate || !reads_time);
        at.lone_name().is_none() && (self.is_bare[mention.name] || at.is_sum() && is_coefficient)
    }

    /// Whether `at` multiplies an unknown, or is a time to read it at. `None` if it could be either.
    fn is_factor_of_unknown(&self, mention: &Mention, at: &Expr, bound: &[NameId]) -> Option<bool> {
        let (document, time) = (self.document, self.document.time);
        let is_bare = self.is_bare[mention.name];
        let reads_unknown = at.any(&mut |part| self.unknown(part, bound).is_some());
        let holds =
            |test: &dyn Fn(&Mention) -> bool| at.any(&mut |part| part.mention().is_some_and(test));
        if self.reads_directly(at, bound, bound) {
            return Some(false);
        }
        if self.reads_directly(at, &[time], bound) {
            let is_plain_time = !at.is_sum() && !reads_unknown;
            return (is_plain_time || self.leads_with_time(at) || !is_bare).then_some(false);
        }
        // A past is given to be read, so y(y - 2) is then a delay. y(1 - y) could still be either.
        if reads_unknown && self.has_idle_past[mention.name] {
            let leads = |terms: &[(bool, Expr)]| {
                terms[0].1.any(&mut |part| self.unknown(part, bound).is_some())
            };
            return (!matches!(&at.kind, Kind::Sum(terms) if !leads(terms))).then_some(false);
        }
        if !at.is_sum() {
            return (!reads_unknown || !is_bare).then_some(false);
        }
        if !holds(&|_| true) || holds(&|other| document.names[other.name].is_start_time()) {
            return Some(false);
        }
        let has_bare_unknown = at.any(&mut |part| {
            self.unknown(part, bound).is_some_and(|other| other.arguments.is_empty())
        });
        (is_bare || has_bare_unknown).then_some(true)
    }

    /// Whether a sum has a term such as `t`, `t/2` or `t^2`.
    fn leads_with_time(&self, expr: &Expr) -> bool {
        match &expr.kind {
            Kind::Sum(terms) => {
                terms.iter().any(|(minus, term)| !minus && self.leads_with_time(term))
            }
            Kind::Product(factors) => {
                let is_negative = |factor: &(bool, Expr)| matches!(&factor.1.kind, Kind::Sum(terms) if terms[0].0);
                let is_time = |factor: &(bool, Expr)| !factor.0 && self.leads_with_time(&factor.1);
                factors.iter().any(is_time) && !factors.iter().any(is_negative)
            }
            Kind::Power(sides) => self.leads_with_time(&sides[0]),
            _ => expr.lone_name() == Some(self.document.time),
        }
    }

    fn undefined(&self, mention: &Mention) -> Refusal {
        let (name, head) = (&self.document.names[mention.name], &mention.head);
        let label = excerpt(&name.text);
        if name.is(&["δ", "delta", "dirac", "Dirac", "DiracDelta"]) && !self.is_bare[mention.name]
        {
            let message = format!(
                "{label} is not a known function. Write an impulse as a narrow pulse, or give \
                 {label} a value if it is a factor."
            );
            return Refusal::at(head, message);
        }
        let is_step = name.is(&["H", "u", "θ", "theta", "Θ", "Theta"]);
        let meant = if is_step { Some("step") } else { nearest(&name.text, &Builtin::names()) };
        let guess = meant.map(|meant| format!(" Did you mean {meant}?")).unwrap_or_default();
        let message = format!(
            "{label} is not a known function.{guess} Define your own as in {label}(u) = exp(-u), \
             or write {label}*(…) for a product."
        );
        match meant {
            Some(meant) => Refusal::at(head, message).replacing(head, meant),
            None => Refusal::at(head, message),
        }
    }
}
