//! The operations that expressions are made of, with their values and derivatives.

use core::f64::consts::{FRAC_2_SQRT_PI, LN_2, LN_10, PI};
use libm::{cos, cosh, exp, log, sin, sqrt};

/// An operation on one number.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "most variants are the function of that name")]
pub enum Unary {
    Neg,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Sech,
    Asinh,
    Exp,
    Ln,
    Log10,
    Log2,
    Sqrt,
    Cbrt,
    Abs,
    Sign,
    Step,
    Floor,
    Ceil,
    Erf,
    Erfc,
    J0,
    J1,
    Sinc,
    Gamma,
    /// A constant power.
    Power(f64),
}

/// An operation on two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "most variants are the function of that name")]
pub enum Binary {
    Add,
    Sub,
    Mul,
    /// A product with a factor `step(…)`: zero while the step is, even if the rest is undefined.
    Gate,
    Div,
    /// A quotient with a factor `step(…)` above the line, which is zero while the step is.
    GatedDiv,
    Pow,
    Min,
    Max,
    Mod,
    /// The angle of the point with these y and x.
    Atan2,
}

/// `x` to the power `p`, by multiplication where `p` is a small whole number.
fn power(x: f64, p: f64) -> f64 {
    let whole = p as i32;
    if f64::from(whole) != p || !(-16..=16).contains(&whole) {
        return libm::pow(x, p);
    }
    let (mut result, mut square, mut bits) = (1.0, x, whole.unsigned_abs());
    while bits > 0 {
        if bits & 1 == 1 {
            result *= square;
        }
        square *= square;
        bits >>= 1;
    }
    if whole < 0 { 1.0 / result } else { result }
}

/// The derivative of ln Γ, to about twelve digits.
fn digamma(mut x: f64) -> f64 {
    if x < 0.0 {
        return digamma(1.0 - x) - PI / libm::tan(PI * x);
    }
    // Stirling's series needs a large argument.
    let mut sum = 0.0;
    while x < 12.0 {
        sum -= 1.0 / x;
        x += 1.0;
    }
    let s = 1.0 / (x * x);
    sum + log(x) - 0.5 / x - s * (1.0 / 12.0 - s * (1.0 / 120.0 - s * (1.0 / 252.0 - s / 240.0)))
}

/// The sign of `x`, which is 0 at 0 and NaN at NaN.
pub(crate) fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

/// A product in which zero outweighs infinity and NaN.
pub(crate) fn gated(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}

impl Unary {
    /// The value at `x`.
    pub fn value(self, x: f64) -> f64 {
        match self {
            Self::Neg => -x,
            Self::Sin => sin(x),
            Self::Cos => cos(x),
            Self::Tan => libm::tan(x),
            Self::Asin => libm::asin(x),
            Self::Acos => libm::acos(x),
            Self::Atan => libm::atan(x),
            Self::Sinh => libm::sinh(x),
            Self::Cosh => cosh(x),
            Self::Tanh => libm::tanh(x),
            Self::Sech => 1.0 / cosh(x),
            Self::Asinh => libm::asinh(x),
            Self::Exp => exp(x),
            Self::Ln => log(x),
            Self::Log10 => libm::log10(x),
            Self::Log2 => libm::log2(x),
            Self::Sqrt => sqrt(x),
            Self::Cbrt => libm::cbrt(x),
            Self::Abs => x.abs(),
            Self::Sign => sign(x),
            Self::Step if x.is_nan() => x,
            Self::Step => f64::from(u8::from(x >= 0.0)),
            Self::Floor => libm::floor(x),
            Self::Ceil => libm::ceil(x),
            Self::Erf => libm::erf(x),
            Self::Erfc => libm::erfc(x),
            Self::J0 => libm::j0(x),
            Self::J1 => libm::j1(x),
            Self::Sinc if x == 0.0 => 1.0,
            Self::Sinc => sin(x) / x,
            Self::Gamma => libm::tgamma(x),
            Self::Power(p) => power(x, p),
        }
    }

    /// The derivative at `x`, where the value is `y`. At a corner it is that of the branch on
    /// the right.
    pub(crate) fn slope(self, x: f64, y: f64) -> f64 {
        match self {
            Self::Neg => -1.0,
            Self::Sin => cos(x),
            Self::Cos => -sin(x),
            Self::Tan => 1.0 + y * y,
            Self::Asin => 1.0 / sqrt((1.0 - x) * (1.0 + x)),
            Self::Acos => -Self::Asin.slope(x, y),
            Self::Atan => 1.0 / (1.0 + x * x),
            Self::Sinh => cosh(x),
            Self::Cosh => libm::sinh(x),
            Self::Tanh => power(cosh(x), -2.0),
            Self::Sech => -y * libm::tanh(x),
            Self::Asinh => 1.0 / libm::hypot(1.0, x),
            Self::Exp => y,
            Self::Ln => 1.0 / x,
            Self::Log10 => 1.0 / (x * LN_10),
            Self::Log2 => 1.0 / (x * LN_2),
            Self::Sqrt => 0.5 / y,
            Self::Cbrt => 1.0 / (3.0 * y * y),
            Self::Abs if x < 0.0 => -1.0,
            Self::Abs => 1.0,
            Self::Sign | Self::Step | Self::Floor | Self::Ceil => 0.0,
            Self::Gamma => y * digamma(x),
            Self::Erf => FRAC_2_SQRT_PI * exp(-x * x),
            Self::Erfc => -Self::Erf.slope(x, y),
            Self::J0 => -libm::j1(x),
            Self::J1 if x == 0.0 => 0.5,
            Self::J1 => libm::j0(x) - y / x,
            // The closed form cancels near 0.
            Self::Sinc if x.abs() < 0.1 => {
                let s = x * x;
                -x / 3.0 * (1.0 - s / 10.0 * (1.0 - s / 28.0 * (1.0 - s / 54.0 * (1.0 - s / 88.0))))
            }
            Self::Sinc => (cos(x) - y) / x,
            Self::Power(p) => gated(p, power(x, p - 1.0)),
        }
    }
}

impl Binary {
    /// The value at `a` and `b`.
    #[inline]
    pub fn value(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Gate => gated(a, b),
            Self::GatedDiv if a == 0.0 => 0.0,
            Self::Div | Self::GatedDiv => a / b,
            Self::Pow => power(a, b),
            Self::Min if a < b || a.is_nan() => a,
            Self::Max if a > b || a.is_nan() => a,
            Self::Min | Self::Max => b,
            Self::Atan2 => libm::atan2(a, b),
            Self::Mod => a - b * libm::floor(a / b),
        }
    }

    /// The derivatives in `a` and in `b`, where the value is `y`.
    pub(crate) fn slopes(self, a: f64, b: f64, y: f64) -> [f64; 2] {
        match self {
            Self::Add => [1.0, 1.0],
            Self::Sub => [1.0, -1.0],
            Self::Mul | Self::Gate => [b, a],
            Self::Div | Self::GatedDiv => [1.0 / b, -gated(y, 1.0 / b)],
            Self::Pow => [gated(b, power(a, b - 1.0)), gated(y, log(a))],
            Self::Min | Self::Max if y == a => [1.0, 0.0],
            Self::Min | Self::Max => [0.0, 1.0],
            Self::Atan2 => [b, -a].map(|side| side / (a * a + b * b)),
            Self::Mod => [1.0, -libm::floor(a / b)],
        }
    }
}
