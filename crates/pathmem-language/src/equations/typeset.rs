//! Typesets statements as they were understood.

use super::document::{Document, Role};
use crate::syntax::functions::{Builtin, Callable};
use crate::syntax::mathml::Math;
use crate::syntax::tree::{Expr, Kind, Mention, Statement};
use pathmem_graph::{Binary, Unary};

pub(super) struct Typesetter<'a> {
    pub document: &'a Document,
    /// The lower limit of an integral that was written with none.
    pub start_time: f64,
}

impl Typesetter<'_> {
    pub fn statement(&self, statement: &Statement) -> Math {
        let equation = self.expr(&statement.left).related("=", self.expr(&statement.right));
        match &statement.condition {
            Some(condition) => equation.beside(self.expr(condition)),
            None => equation,
        }
    }

    fn name(&self, name: usize) -> Math {
        match self.document.role(name) {
            Role::Pi => Math::name("π"),
            Role::Euler => Math::upright("e"),
            Role::Imaginary => Math::upright("i"),
            _ => Math::name(self.document.name(name)),
        }
    }

    fn list(&self, items: &[Expr]) -> Vec<Math> {
        items.iter().map(|item| self.expr(item)).collect()
    }

    pub fn expr(&self, expr: &Expr) -> Math {
        match &expr.kind {
            Kind::Number(value) => Math::number(*value),
            Kind::Name(Mention { name, primes, arguments, .. }) => {
                let head = self.name(*name).primed(*primes);
                if arguments.is_empty() { head } else { head.applied(self.list(arguments)) }
            }
            Kind::Sum(terms) => {
                let first = self.expr(&terms[0].1);
                let first = if terms[0].0 { Math::unary(Unary::Neg, first) } else { first };
                terms[1..].iter().fold(first, |sum, (minus, term)| {
                    Math::binary(
                        if *minus { Binary::Sub } else { Binary::Add },
                        sum,
                        self.expr(term),
                    )
                })
            }
            Kind::Product(factors) => self.product(factors),
            Kind::Power(sides) => {
                Math::binary(Binary::Pow, self.expr(&sides[0]), self.expr(&sides[1]))
            }
            Kind::Call(builtin, arguments) => self.call(*builtin, arguments),
            Kind::Less { sides, or_equal } => self
                .expr(&sides[0])
                .related(if *or_equal { "≤" } else { "&lt;" }, self.expr(&sides[1])),
            Kind::Derivative { of, order, by: None } => self.expr(of).primed(*order),
            Kind::Derivative { of, order, by: Some(by) } => {
                let raised = |base| match order {
                    1 => base,
                    _ => Math::unary(Unary::Power(*order as f64), base),
                };
                let above = raised(Math::upright("d"));
                let below = Math::upright("d").times(raised(self.name(*by)), false);
                match of.mention() {
                    Some(_) => Math::binary(Binary::Div, above.times(self.expr(of), false), below),
                    None => Math::binary(Binary::Div, above, below).acting_on(self.expr(of)),
                }
            }
            Kind::Fractional { of, order, is_integral } => {
                let sign = Math::upright(if *is_integral { "I" } else { "D" });
                Math::binary(Binary::Pow, sign, self.expr(order)).acting_on(self.expr(of))
            }
            Kind::Integral(integral) => {
                let limits = match &integral.limits {
                    Some(limits) => limits.each_ref().map(|limit| self.expr(limit)),
                    None => [Math::number(self.start_time), self.name(self.document.time)],
                };
                let variable = integral.dummy.map_or("s", |dummy| self.document.name(dummy));
                Math::integral(limits, self.expr(&integral.integrand), Math::name(variable))
            }
        }
    }

    fn product(&self, factors: &[(bool, Expr)]) -> Math {
        // A leading minus goes in front of the whole product, and so in front of a fraction.
        let (is_negative, first) = match &factors[0].1.kind {
            Kind::Sum(terms) if terms.len() == 1 => (true, &terms[0].1),
            _ => (false, &factors[0].1),
        };
        let mut product = self.expr(first);
        for pair in factors.windows(2) {
            let (before, (divides, factor)) = (&pair[0], &pair[1]);
            // A dot tells a product from a call, and shows where an operator's reach ends.
            let ends_in_name = before.1.any(&mut |part| {
                part.span.end == before.1.span.end
                    && part.mention().is_some_and(|last| last.arguments.is_empty())
            });
            let is_operator =
                matches!(before.1.kind, Kind::Fractional { .. } | Kind::Derivative { .. });
            let has_dot =
                !before.0 && (is_operator || ends_in_name && matches!(factor.kind, Kind::Sum(_)));
            product = match (divides, has_dot) {
                (true, _) => Math::binary(Binary::Div, product, self.expr(factor)),
                (false, true) => product.times(self.expr(factor), true),
                (false, false) => Math::binary(Binary::Mul, product, self.expr(factor)),
            };
        }
        if is_negative { Math::unary(Unary::Neg, product) } else { product }
    }

    fn call(&self, builtin: Builtin, arguments: &[Expr]) -> Math {
        match (builtin, arguments) {
            (Builtin::Plain(Callable::One(op)), [only]) => Math::unary(op, self.expr(only)),
            (Builtin::Plain(Callable::Two(Binary::Pow)), [base, power]) => {
                Math::binary(Binary::Pow, self.expr(base), self.expr(power))
            }
            (Builtin::Plain(callable), _) => Math::call(callable, self.list(arguments)),
            _ => Math::upright(builtin.name()).applied(self.list(arguments)),
        }
    }
}
