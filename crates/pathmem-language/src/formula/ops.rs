//! The functions that a formula can call.

pub(crate) use pathmem_graph::{Binary, Unary};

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
