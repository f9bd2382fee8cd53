//! The functions that equations may call: those of formulas, and a few more.

use pathmem_graph::{Binary, Unary};
use std::ops::RangeInclusive;

/// A function that can be called by name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Callable {
    One(Unary),
    Two(Binary),
}

/// Where a function has several names, the first is the one typeset.
pub(crate) const FUNCTIONS: &[(&str, Callable)] = {
    use {Callable::*, Unary::*};
    &[
        ("sin", One(Sin)),
        ("cos", One(Cos)),
        ("tan", One(Tan)),
        ("arcsin", One(Asin)),
        ("arccos", One(Acos)),
        ("arctan", One(Atan)),
        ("asin", One(Asin)),
        ("acos", One(Acos)),
        ("atan", One(Atan)),
        ("sinh", One(Sinh)),
        ("cosh", One(Cosh)),
        ("tanh", One(Tanh)),
        ("sech", One(Sech)),
        ("asinh", One(Asinh)),
        ("exp", One(Exp)),
        ("ln", One(Ln)),
        ("log", One(Ln)),
        ("log10", One(Log10)),
        ("log2", One(Log2)),
        ("sqrt", One(Sqrt)),
        ("√", One(Sqrt)),
        ("cbrt", One(Cbrt)),
        ("abs", One(Abs)),
        ("sign", One(Sign)),
        ("sgn", One(Sign)),
        ("step", One(Step)),
        ("heaviside", One(Step)),
        ("floor", One(Floor)),
        ("ceil", One(Ceil)),
        ("erf", One(Erf)),
        ("erfc", One(Erfc)),
        ("j0", One(J0)),
        ("j1", One(J1)),
        ("sinc", One(Sinc)),
        ("gamma", One(Gamma)),
        ("min", Two(Binary::Min)),
        ("max", Two(Binary::Max)),
        ("mod", Two(Binary::Mod)),
        ("pow", Two(Binary::Pow)),
    ]
};

pub(crate) fn function(name: &str) -> Option<Callable> {
    FUNCTIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|entry| entry.1)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Builtin {
    Plain(Callable),
    /// One over a function, as the secant is.
    Reciprocal(Unary),
    Acosh,
    Atanh,
    Expm1,
    Log1p,
    Re,
    Im,
    Conj,
    Arg,
    /// `if(condition, then, otherwise)`.
    If,
}

/// Where a function has several names, the first is the one typeset.
const MORE: &[(&str, Builtin)] = {
    use Builtin::*;
    &[
        ("cot", Reciprocal(Unary::Tan)),
        ("sec", Reciprocal(Unary::Cos)),
        ("csc", Reciprocal(Unary::Sin)),
        ("coth", Reciprocal(Unary::Tanh)),
        ("csch", Reciprocal(Unary::Sinh)),
        ("acosh", Acosh),
        ("atanh", Atanh),
        ("expm1", Expm1),
        ("log1p", Log1p),
        ("Re", Re),
        ("real", Re),
        ("Im", Im),
        ("imag", Im),
        ("conj", Conj),
        ("arg", Arg),
        ("angle", Arg),
        ("if", If),
        ("ifelse", If),
        ("atan2", Plain(Callable::Two(Binary::Atan2))),
        ("power", Plain(Callable::Two(Binary::Pow))),
        ("j_0", Plain(Callable::One(Unary::J0))),
        ("j_1", Plain(Callable::One(Unary::J1))),
        ("log_10", Plain(Callable::One(Unary::Log10))),
        ("log_2", Plain(Callable::One(Unary::Log2))),
        ("Γ", Plain(Callable::One(Unary::Gamma))),
    ]
};

impl Builtin {
    pub const fn one(op: Unary) -> Self {
        Self::Plain(Callable::One(op))
    }

    pub fn find(name: &str) -> Option<Self> {
        if name.len() < 2 {
            return None;
        }
        let more = || MORE.iter().find(|entry| entry.0.eq_ignore_ascii_case(name));
        function(name).map(Self::Plain).or_else(|| Some(more()?.1))
    }

    /// Every name, for finding the one nearest to a slip.
    pub fn names() -> Vec<&'static str> {
        let plain = FUNCTIONS.iter().map(|entry| entry.0);
        plain.chain(MORE.iter().map(|entry| entry.0)).chain(["int", "caputo"]).collect()
    }

    /// The name of a function that formulas lack.
    pub fn name(self) -> &'static str {
        MORE.iter().find(|entry| entry.1 == self).map_or("", |entry| entry.0)
    }

    pub fn arguments(self) -> RangeInclusive<usize> {
        match self {
            Self::Plain(Callable::Two(Binary::Min | Binary::Max)) => 2..=usize::MAX,
            Self::Plain(Callable::Two(_)) => 2..=2,
            Self::If => 3..=3,
            _ => 1..=1,
        }
    }

    pub fn is_always_real(self) -> bool {
        [Self::Re, Self::Im, Self::Arg, Self::one(Unary::Abs)].contains(&self)
    }

    /// Whether it is printed without brackets too, as in sin 2t.
    pub fn goes_bare(self) -> bool {
        use Unary::*;
        match self {
            Self::Plain(Callable::One(op)) => matches!(
                op,
                Sin | Cos | Tan | Asin | Acos | Atan | Sinh | Cosh | Tanh | Sech | Exp | Ln | Sqrt
            ),
            _ => matches!(self, Self::Reciprocal(_) | Self::Re | Self::Im),
        }
    }

    /// Whether people give its name to functions of their own, as they call a kernel Γ.
    pub fn can_be_redefined(self) -> bool {
        use Unary::*;
        [Gamma, J0, J1, Sinc].map(Self::one).contains(&self)
    }
}
