//! The built-in models. Each is a plain description with a `start` method.

mod custom;
mod path;
mod plane;
mod stefan;
mod walker;

pub use custom::Custom;
pub use plane::{Droplet, Plane};
pub use stefan::{Boundary, Melt, Stefan};
pub use walker::{Walker, Wave};

use crate::error::{Result, require};

/// Checks that each named value is finite, and at least `least`.
#[inline(never)]
fn check_numbers(least: f64, values: &[(&'static str, f64)]) -> Result<()> {
    values.iter().try_for_each(|&(input, value)| {
        require(value.is_finite(), input, "must be a finite number")?;
        require(value >= least, input, "must not be negative")
    })
}

/// Implements the methods of [`Simulation`](crate::Simulation) that only report on `self.$part`.
macro_rules! report_from {
    ($part:ident) => {
        fn span(&self) -> (f64, f64) {
            self.$part.span()
        }

        fn time(&self) -> f64 {
            self.$part.time()
        }

        fn sample(&mut self, t: f64, out: &mut [f64]) -> $crate::Result<()> {
            self.$part.sample(t, out)
        }

        fn stats(&self) -> $crate::Stats {
            self.$part.stats()
        }

        fn warnings(&self) -> &[$crate::Warning] {
            self.$part.warnings()
        }
    };
}
use report_from;
