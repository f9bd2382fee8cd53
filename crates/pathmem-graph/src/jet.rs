//! Forward differentiation in one variable.

use crate::ops::{Binary, Unary, gated};
use crate::tape::Arithmetic;

/// A value with its derivative and a bound on its rounding error.
#[derive(Clone, Copy)]
pub(crate) struct Jet {
    pub value: f64,
    pub slope: f64,
    pub error: f64,
}

impl Jet {
    pub fn variable(value: f64) -> Self {
        Self { value, slope: 1.0, error: f64::EPSILON * value.abs() }
    }

    /// `value`, given its derivative in each input.
    fn chain(value: f64, inputs: &[(f64, Self)]) -> Self {
        let mut out = Self { value, slope: 0.0, error: f64::EPSILON * value.abs() };
        for (rate, input) in inputs {
            out.slope += gated(*rate, input.slope);
            out.error += gated(rate.abs(), input.error);
        }
        out
    }
}

impl Arithmetic for Jet {
    fn constant(value: f64) -> Self {
        Self { value, slope: 0.0, error: 0.0 }
    }
    fn unary(op: Unary, a: Self) -> Self {
        let value = op.value(a.value);
        Self::chain(value, &[(op.slope(a.value, value), a)])
    }
    fn binary(op: Binary, a: Self, b: Self) -> Self {
        let value = op.value(a.value, b.value);
        let [in_a, in_b] = op.slopes(a.value, b.value, value);
        Self::chain(value, &[(in_a, a), (in_b, b)])
    }
}
