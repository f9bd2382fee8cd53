//! The wall forcing, confined to the model's range.

use super::{Boundary, Stefan};
use crate::error::Error;
use crate::function::{Func, Function, Stretch};
use alloc::sync::Arc;

/// A negative value this small is rounding error.
const ROUNDING: f64 = -1e-12;

/// A wall temperature that is undefined where it is negative. A solver then closes in on the time
/// at which it leaves the range, just as for any other undefined input.
struct AboveMelting(Func);

impl Function for AboveMelting {
    fn value(&self, args: &[f64]) -> f64 {
        let value = self.0.value(args);
        if value < ROUNDING { f64::NAN } else { value }
    }

    fn slope(&self, args: &[f64]) -> f64 {
        self.0.slope(args)
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        self.0.smooth_until(from, to)
    }

    fn constant(&self) -> Option<f64> {
        self.0.constant().filter(|&value| value >= ROUNDING)
    }
}

/// The forcing as the solvers see it. A flux may be negative for as long as the melt stays warm.
pub(super) fn guarded(problem: &Stefan) -> Func {
    match problem.boundary {
        Boundary::Temperature => Arc::new(AboveMelting(problem.wall.clone())),
        Boundary::Flux => problem.wall.clone(),
    }
}

/// Turns "not finite" into "below melting" if `wall` is negative within `step` after that time.
pub(super) fn explain(wall: &Func, error: Error, step: f64) -> Error {
    let Error::NotFinite { input: "f", at, .. } = error else { return error };
    let mut ahead = 1e-14 * at.abs().max(1e-3);
    loop {
        let value = wall.value(&[at + ahead]);
        if value < ROUNDING && value.is_finite() {
            return Error::BelowMelting { input: "f", t: if at.abs() < 1e-9 { 0.0 } else { at } };
        }
        if !value.is_finite() || ahead > step.max(1e-9 * at.abs().max(1.0)) {
            return error;
        }
        ahead *= 2.0;
    }
}
