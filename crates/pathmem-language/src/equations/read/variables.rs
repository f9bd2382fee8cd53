//! Finds the name of the time, and of each integral's variable.

use crate::equations::document::{Document, parameters};
use crate::fault::{Refusal, Result};
use crate::syntax::names::Names;
use crate::syntax::tree::{Expr, Kind, NameId, Statement};

pub(super) fn choose(document: &mut Document) -> Result<()> {
    let t = document.names.add("t", &|_| None);
    let holds_t = document.statements.iter().any(|statement| holds_as_time(document, statement, t));
    let other =
        || document.statements.iter().find_map(|statement| hint(&document.names, statement));
    document.time = if holds_t { t } else { other().unwrap_or(t) };
    name_dummies(document)
}

/// Whether `t` occurs in a way that only the time can.
fn holds_as_time(document: &Document, statement: &Statement, t: NameId) -> bool {
    fn holds(expr: &Expr, t: NameId, s: Option<NameId>) -> bool {
        match &expr.kind {
            // With no other variable, t may be that of the integral: y(x) = int(exp(x - t) y(t)).
            Kind::Integral(integral) if integral.dummy.is_none() => {
                let has_s = s.is_some_and(|s| integral.integrand.mentions(s));
                let in_limits = integral.limits.iter().flatten().any(|limit| limit.mentions(t));
                in_limits || has_s && integral.integrand.mentions(t)
            }
            Kind::Integral(_) | Kind::Name(_) | Kind::Derivative { .. } => expr.mentions(t),
            _ => expr.any_operand(&mut |operand| holds(operand, t, s)),
        }
    }
    let is_function = statement.head().is_some_and(|head| head.primes == 0)
        && parameters(statement).contains(&t)
        && !statement.right.has_calculus();
    let is_constant = document.names[t].is_stated;
    !is_function
        && !is_constant
        && statement.parts().any(|part| holds(part, t, document.names.find("s")))
}

/// The variable that a statement writes its unknown with: the x of `y'(x)`, `dy/dx` or `∫_0^x`.
fn hint(names: &Names, statement: &Statement) -> Option<NameId> {
    fn search(
        expr: &Expr,
        names: &Names,
        own: &[NameId],
        is_integral: bool,
        is_left: bool,
    ) -> Option<NameId> {
        let is_free = |name: &NameId| {
            let known = &names[*name];
            !known.is_claimed()
                && !known.is_start_time()
                && !known.is(&["pi", "π"])
                && !own.contains(name)
        };
        let at_variable = |expr: &Expr| match &expr.mention()?.arguments[..] {
            [Expr { kind: Kind::Less { sides, .. }, .. }] => sides[0].lone_name(),
            [only] => only.lone_name(),
            _ => None,
        };
        let is_at_x = at_variable(expr).is_some_and(|name| names[name].is(&["x"]));
        let mut found = match &expr.kind {
            Kind::Derivative { by: Some(by), .. } => Some(*by),
            Kind::Derivative { of, .. } | Kind::Fractional { of, .. } => {
                at_variable(of).filter(is_free)
            }
            Kind::Name(mention)
                if mention.primes > 0
                    || names[mention.name].is_primed
                    || is_integral && (is_left || is_at_x) =>
            {
                at_variable(expr).filter(is_free).filter(|_| !names[mention.name].has_value())
            }
            Kind::Integral(integral) => {
                let upper = integral.limits.as_ref().and_then(|limits| limits[1].lone_name());
                return upper.filter(|name| names[*name].is(&["x"]) && is_free(name));
            }
            _ => None,
        };
        expr.any_operand(&mut |operand| {
            found = found.or_else(|| search(operand, names, own, is_integral, false));
            found.is_some()
        });
        found
    }
    let is_integral = statement.parts().any(Expr::has_calculus);
    let is_function = statement.head().is_some_and(|head| {
        head.primes == 0
            && !is_integral
            && !statement.right.any(&mut |part| is_unknown_like(names, part))
    });
    let own = if is_function { parameters(statement) } else { Vec::new() };
    statement
        .parts()
        .enumerate()
        .find_map(|(side, part)| search(part, names, &own, is_integral, side == 0))
}

fn is_unknown_like(names: &Names, expr: &Expr) -> bool {
    expr.mention()
        .is_some_and(|mention| names[mention.name].is_primed && !mention.arguments.is_empty())
}

/// Names the variable of each integral that has no `ds`.
pub(super) fn name_dummies(document: &mut Document) -> Result<()> {
    let s = document.names.add("s", &|_| None);
    let unused = document.names.add("s′", &|_| None);
    let namer = Namer { names: &document.names, time: document.time, s, unused };
    let mut outcome = Ok(());
    for statement in &mut document.statements {
        let own = parameters(statement);
        for side in [&mut statement.left, &mut statement.right] {
            outcome = outcome.and(namer.name_all(side, &mut own.clone(), false));
        }
    }
    outcome
}

struct Namer<'a> {
    names: &'a Names,
    time: NameId,
    s: NameId,
    /// A name for a variable that the integrand does not mention, where s is taken.
    unused: NameId,
}

impl Namer<'_> {
    fn name_all(&self, expr: &mut Expr, bound: &mut Vec<NameId>, is_inner: bool) -> Result<()> {
        let Kind::Integral(integral) = &mut expr.kind else {
            let mut operands = expr.operands_mut().into_iter();
            return operands.try_for_each(|operand| self.name_all(operand, bound, is_inner));
        };
        let dummy = integral.dummy.unwrap_or_else(|| self.likeliest(&integral.integrand, bound));
        integral.dummy = Some(dummy);
        if is_inner && integral.limits.is_none() {
            let message = "An integral inside another needs its limits, as in int(y(r), r, 0, s).";
            return Err(Refusal::at(&expr.span, message));
        }
        for limit in integral.limits.iter_mut().flatten() {
            self.name_all(limit, bound, is_inner)?;
        }
        bound.push(dummy);
        self.name_all(&mut integral.integrand, bound, true)?;
        bound.pop();
        Ok(())
    }

    /// s if the integrand has it, and else a name without a value at which it takes a function.
    fn likeliest(&self, integrand: &Expr, bound: &[NameId]) -> NameId {
        let is_available = |name: NameId| name != self.time && !bound.contains(&name);
        let s = &self.names[self.s];
        let has_s = is_available(self.s) && !(s.is_defined || s.is_primed);
        if has_s && integrand.mentions(self.s) {
            return self.s;
        }
        let (mut alone, mut within) = (None, None);
        integrand.visit(&mut Vec::new(), &mut |part, inner| {
            let candidate = |expr: &Expr| {
                let is_free =
                    |name: &NameId| !self.names[*name].is_claimed() && !inner.contains(name);
                expr.lone_name().filter(is_free).filter(|name| is_available(*name))
            };
            if let Some([argument]) = part.mention().map(|mention| &mention.arguments[..]) {
                alone = alone.or(candidate(argument));
                if let Kind::Sum(terms) = &argument.kind {
                    within = within.or(terms.iter().find_map(|term| candidate(&term.1)));
                }
            }
        });
        alone.or(within).unwrap_or(if has_s { self.s } else { self.unused })
    }
}
