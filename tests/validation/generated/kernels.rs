//! The kernels that generated integrals draw from.

use crate::support::Dice;

/// The age past which a kernel that fades is below rounding error.
pub const FADED: f64 = 40.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Smooth, and gone by the age [`FADED`].
    Fades,
    /// Smooth, with a long tail.
    Lasts,
    /// Singular at age 0, or with corners at whole ages.
    Rough,
}

/// A function of the age `U`, with a parameter `P` between 0.1 and 0.9. None is much above 1,
/// except beside a singularity.
#[derive(Clone, Copy)]
pub struct Kernel {
    template: &'static str,
    function: fn(f64, f64) -> f64,
    parameter: f64,
}

type Row = (Kind, &'static str, fn(f64, f64) -> f64);

const KERNELS: &[Row] = &[
    (Kind::Fades, "exp(-(1+P)*U)", |u, p| (-(1.0 + p) * u).exp()),
    (Kind::Fades, "exp(-1e4*P*U)", |u, p| (-1e4 * p * u).exp()),
    (Kind::Fades, "U^2*exp(-(1+P)*U)", |u, p| u * u * (-(1.0 + p) * u).exp()),
    (Kind::Fades, "exp(-U)*cos(5*P*U)", |u, p| (-u).exp() * (5.0 * p * u).cos()),
    (Kind::Fades, "exp(-P*U^2)", |u, p| (-p * u * u).exp()),
    (Kind::Fades, "exp(-(U-5*P)^2)", |u, p| (-(u - 5.0 * p).powi(2)).exp()),
    (Kind::Fades, "sech((1+P)*U)", |u, p| 1.0 / ((1.0 + p) * u).cosh()),
    (Kind::Lasts, "1/(1+U)^(3*P)", |u, p| (1.0 + u).powf(-3.0 * p)),
    (Kind::Lasts, "1/(1+P*U^2)", |u, p| 1.0 / (1.0 + p * u * u)),
    (Kind::Lasts, "j0(3*P*U)", |u, p| libm::j0(3.0 * p * u)),
    (Kind::Lasts, "sin(4*P*U)", |u, p| (4.0 * p * u).sin()),
    (Kind::Lasts, "(1-exp(-P*U))^7", |u, p| (-(-p * u).exp_m1()).powi(7)),
    (Kind::Lasts, "(1-P*U/5)", |u, p| 1.0 - p * u / 5.0),
    (Kind::Rough, "U^(-P)", |u, p| u.powf(-p)),
    (Kind::Rough, "U^P", |u, p| u.powf(p)),
    (Kind::Rough, "exp(-U)/U^P", |u, p| (-u).exp() / u.powf(p)),
    (Kind::Rough, "ln(P*U)", |u, p| (p * u).ln()),
    (Kind::Rough, "exp(-U^P)", |u, p| (-u.powf(p)).exp()),
    (Kind::Rough, "exp(-P/U)/sqrt(U)", |u, p| (-p / u).exp() / u.sqrt()),
    (Kind::Rough, "P*step(2-U)", |u, p| if u < 2.0 { p } else { 0.0 }),
    (Kind::Rough, "max(0, 1-abs(U-2))", |u, _| (1.0 - (u - 2.0).abs()).max(0.0)),
];

impl Kernel {
    /// One of the kernels of these kinds.
    pub fn draw(dice: &mut Dice, kinds: &[Kind]) -> Self {
        let rows: Vec<Row> = KERNELS.iter().copied().filter(|row| kinds.contains(&row.0)).collect();
        let (_, template, function) = dice.pick(&rows);
        Self { template, function, parameter: dice.between(0.1, 0.9) }
    }

    pub fn at(self, age: f64) -> f64 {
        (self.function)(age, self.parameter)
    }

    pub fn text(self, age: &str) -> String {
        format!("({})", self.template.replace('P', &self.parameter.to_string()).replace('U', age))
    }
}
