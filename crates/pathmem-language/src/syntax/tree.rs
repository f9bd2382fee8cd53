//! Equations as they were written.

use crate::syntax::functions::Builtin;
use std::ops::Range;

/// The place of a name in the list of those that the text holds.
pub(crate) type NameId = usize;

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: Kind,
    pub span: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Number(f64),
    Name(Mention),
    /// Terms, each with whether it is subtracted.
    Sum(Vec<(bool, Expr)>),
    /// Factors, each with whether it divides.
    Product(Vec<(bool, Expr)>),
    /// The base and the exponent.
    Power(Box<[Expr; 2]>),
    Call(Builtin, Vec<Expr>),
    /// 1 if the first side is less than the second, and else 0.
    Less {
        sides: Box<[Expr; 2]>,
        or_equal: bool,
    },
    /// A whole derivative, with the variable if that was written.
    Derivative {
        of: Box<Expr>,
        order: usize,
        by: Option<NameId>,
    },
    /// A Caputo derivative, or a Riemann–Liouville integral.
    Fractional {
        of: Box<Expr>,
        order: Box<Expr>,
        is_integral: bool,
    },
    Integral(Box<Integral>),
}

/// A name, with any primes and arguments.
#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub name: NameId,
    pub primes: usize,
    pub arguments: Vec<Expr>,
    /// The bytes of the name and its primes.
    pub head: Range<usize>,
    /// The number of its token in the whole text.
    pub serial: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Integral {
    pub integrand: Expr,
    /// Its variable. If that was not written, it is filled in once the other names are known.
    pub dummy: Option<NameId>,
    pub limits: Option<[Expr; 2]>,
}

/// `left = right`.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub left: Expr,
    pub right: Expr,
    /// When it holds, as in `y(t) = 1 for t < 0`.
    pub condition: Option<Expr>,
    pub span: Range<usize>,
}

impl Statement {
    /// The left side, if it is just a name with any primes and arguments.
    pub fn head(&self) -> Option<&Mention> {
        self.left.mention()
    }

    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        [&self.left, &self.right].into_iter().chain(&self.condition)
    }
}

impl Expr {
    pub fn mention(&self) -> Option<&Mention> {
        match &self.kind {
            Kind::Name(mention) => Some(mention),
            _ => None,
        }
    }

    /// The name, if the expression is nothing else.
    pub fn lone_name(&self) -> Option<NameId> {
        let mention = self.mention()?;
        (mention.primes == 0 && mention.arguments.is_empty()).then_some(mention.name)
    }

    /// Whether it is a sum of two or more terms.
    pub fn is_sum(&self) -> bool {
        matches!(&self.kind, Kind::Sum(terms) if terms.len() > 1)
    }

    /// Whether `test` holds for any operand.
    pub fn any_operand<'a>(&'a self, test: &mut dyn FnMut(&'a Self) -> bool) -> bool {
        match &self.kind {
            Kind::Number(_) => false,
            Kind::Name(Mention { arguments, .. }) | Kind::Call(_, arguments) => {
                arguments.iter().any(test)
            }
            Kind::Sum(items) | Kind::Product(items) => items.iter().any(|item| test(&item.1)),
            Kind::Power(sides) | Kind::Less { sides, .. } => sides.iter().any(test),
            Kind::Derivative { of, .. } => test(of),
            Kind::Fractional { of, order, .. } => test(order) || test(of),
            Kind::Integral(integral) => {
                integral.limits.iter().flatten().chain([&integral.integrand]).any(test)
            }
        }
    }

    pub fn operands_mut(&mut self) -> Vec<&mut Self> {
        match &mut self.kind {
            Kind::Number(_) => Vec::new(),
            Kind::Name(Mention { arguments, .. }) | Kind::Call(_, arguments) => {
                arguments.iter_mut().collect()
            }
            Kind::Sum(items) | Kind::Product(items) => {
                items.iter_mut().map(|item| &mut item.1).collect()
            }
            Kind::Power(sides) | Kind::Less { sides, .. } => sides.iter_mut().collect(),
            Kind::Derivative { of, .. } => vec![of],
            Kind::Fractional { of, order, .. } => vec![order, of],
            Kind::Integral(integral) => {
                integral.limits.iter_mut().flatten().chain([&mut integral.integrand]).collect()
            }
        }
    }

    /// Whether `test` holds for the expression or for any part of it.
    pub fn any<'a>(&'a self, test: &mut dyn FnMut(&'a Self) -> bool) -> bool {
        test(self) || self.any_operand(&mut |operand| operand.any(test))
    }

    /// Visits the expression and every part of it, with the variables bound at that place.
    pub fn visit<'a>(&'a self, bound: &mut Vec<NameId>, see: &mut dyn FnMut(&'a Self, &[NameId])) {
        see(self, bound);
        self.any_operand(&mut |operand| {
            let outer = bound.len();
            if let Kind::Integral(integral) = &self.kind
                && std::ptr::eq(operand, &integral.integrand)
            {
                bound.extend(integral.dummy);
            }
            operand.visit(bound, see);
            bound.truncate(outer);
            false
        });
    }

    /// Whether it mentions `name`, other than as the variable of an integral inside it.
    pub fn mentions(&self, name: NameId) -> bool {
        match &self.kind {
            Kind::Name(mention) if mention.name == name => true,
            Kind::Derivative { by, .. } if *by == Some(name) => true,
            Kind::Integral(integral) if integral.dummy == Some(name) => {
                integral.limits.iter().flatten().any(|limit| limit.mentions(name))
            }
            _ => self.any_operand(&mut |operand| operand.mentions(name)),
        }
    }

    /// Whether it holds an integral or a derivative of an expression.
    pub fn has_calculus(&self) -> bool {
        use Kind::*;
        self.any(&mut |part| {
            matches!(part.kind, Integral(_) | Fractional { .. } | Derivative { .. })
        })
    }
}
