//! Which closed-form result, if any, belongs to a scenario.

use crate::{Scenario, System};
use pathmem::exact::{Similarity, steady_speed};
use pathmem::{Order, models::Boundary};

/// A closed-form result, to be drawn over a run as a labelled overlay.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Exact {
    /// The speed of steady walking, in either direction. Such walking need not be stable.
    SteadySpeed(f64),
    /// The front for a wall held at one temperature.
    Similarity(Similarity),
    /// The front `l = t`, for a wall temperature `exp(t) - 1` or a flux `exp(t)`.
    UniformFront,
    /// `y = exp(t) erfc(sqrt(t))`: relaxation of order one half.
    HalfOrderRelaxation,
}

impl Exact {
    /// A few words for a legend.
    pub fn label(&self) -> &'static str {
        match self {
            Self::SteadySpeed(_) => "exact steady speed",
            Self::Similarity(_) => "exact: 2α√t",
            Self::UniformFront => "exact: l = t",
            Self::HalfOrderRelaxation => "exact: exp(t) erfc(√t)",
        }
    }

    /// The column of the run that it belongs to.
    pub fn column(&self) -> usize {
        usize::from(self.is_limit())
    }

    /// Whether it is a speed that the run may approach, and not the solution itself.
    pub fn is_limit(&self) -> bool {
        matches!(self, Self::SteadySpeed(_))
    }

    /// Its value at time `t`.
    pub fn value(&self, t: f64) -> f64 {
        match *self {
            Self::SteadySpeed(speed) => speed,
            Self::Similarity(solution) => solution.front_position(t),
            Self::UniformFront => t,
            Self::HalfOrderRelaxation if t < 400.0 => libm::exp(t) * libm::erfc(t.sqrt()),
            // Later the product overflows, and its asymptotic series is exact to rounding.
            Self::HalfOrderRelaxation => {
                let series = [11.0, 9.0, 7.0, 5.0, 3.0, 1.0];
                let sum = series.iter().fold(1.0, |sum, odd| 1.0 - odd * sum / (2.0 * t));
                sum / (core::f64::consts::PI * t).sqrt()
            }
        }
    }

    pub(crate) fn of(scenario: &Scenario, system: &System) -> Option<Self> {
        let is = |key, text| scenario.formula(key).is_ok_and(|formula| formula.computes(text));
        match system {
            System::Walker(walker) if walker.force.constant() == Some(0.0) => {
                let (c1, c2) = (walker.c1, walker.c2);
                let on_cosine =
                    || (is("wave", "cos(x)") && c1 > c2 * c2).then(|| (c1 - c2 * c2).sqrt());
                let speed = if is("wave", "j0(x)") { steady_speed(c1, c2) } else { on_cosine() };
                speed.map(Self::SteadySpeed)
            }
            System::Stefan(stefan) if stefan.melt.is_none() => {
                let by_flux = matches!(stefan.boundary, Boundary::Flux);
                match stefan.wall.constant() {
                    Some(wall) if wall > 0.0 && !by_flux => {
                        Some(Self::Similarity(Similarity::new(wall)))
                    }
                    _ => (stefan.t0 == 0.0 && is("f", if by_flux { "exp(t)" } else { "exp(t)-1" }))
                        .then_some(Self::UniformFront),
                }
            }
            System::Custom(custom) => {
                let memory = [custom.power, custom.decay, custom.frequency] == [0.5, 0.0, 0.0];
                let source = is("source", "y/sqrt(pi)") || is("source", "y/gamma(0.5)");
                let equation = matches!(custom.order, Order::Zero) && is("rhs", "1-m");
                (memory && source && equation && is("kernel", "1"))
                    .then_some(Self::HalfOrderRelaxation)
            }
            _ => None,
        }
    }
}
