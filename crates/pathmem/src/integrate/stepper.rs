//! What the driver asks of a one-step scheme.

use super::equations::{Equations, Snapshot};
use crate::clock::Leg;
use crate::error::{Result, Shortfall};
use crate::system::Slopes;

/// What came of trying a step.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Outcome {
    /// The estimated error over the error allowed; NaN if the step broke down. For a fixed step,
    /// above 1 means that the step is plainly too long.
    Error(f64),
    /// A switch is met at this multiple of the step. Try a step that ends there.
    SwitchAt(f64),
    /// A switch has changed at the start. Try the same step again.
    Switched,
}

/// What a step that is only tried for its shape has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Probe {
    Failed,
    /// It is the step whose shape is kept, and it meets the tolerance with no allowance for a singularity.
    Resolved,
    /// It has the shape that is kept, or another.
    Alike,
    Unlike,
}

/// A one-step scheme.
pub(crate) trait Stepper {
    /// The step, if it is fixed. Otherwise the error estimate goes as the step's eighth power.
    fn fixed_step(&self) -> Option<f64> {
        None
    }

    /// Whether the scheme is stable for any step, and so can follow a singular solution.
    fn is_implicit(&self) -> bool {
        false
    }

    /// Whether the latest step was one on which the implicit scheme should take over.
    fn gives_way(&self) -> bool {
        false
    }

    /// Whether a very short step would magnify rounding error, as in an equation of the first kind.
    fn needs_even_steps(&self) -> bool {
        false
    }

    /// Whether the latest attempt was so short that it had an allowance for a singularity.
    fn is_singular(&self) -> bool {
        false
    }

    /// The size against which the error left by such allowances is still about `tol` in a slot.
    fn allowed_size(&self, _slot: usize) -> f64 {
        0.0
    }

    /// The system's derivatives at the end of the latest step, if the scheme takes any.
    fn slopes(&self) -> Option<&Slopes> {
        None
    }

    /// The sum of the magnitudes that went into a memory output there, if the scheme knows it.
    fn size_of_output(&self, _output: usize) -> Option<f64> {
        None
    }

    /// Whether the attempt that was just rejected with `error` leaves the scheme in need of
    /// [`set_time_scale`](Self::set_time_scale).
    fn seeks_time_scale(&self, _error: f64) -> bool {
        false
    }

    /// Solves a step after a corner, to keep its shape or to compare it with the one kept.
    fn probe(&mut self, _: &mut Equations, _: &Leg, _from: &Snapshot, _keeps_shape: bool) -> Probe {
        Probe::Failed
    }

    /// Sets how far the singularity at the latest corner reaches, which is 0 if there is none.
    fn set_time_scale(&mut self, _scale: f64) {}

    /// Evaluations of the equations so far.
    fn evaluations(&self) -> u64;

    /// Makes room for the modes of `now`.
    fn resize(&mut self, _now: &Snapshot) {}

    /// Makes `now` satisfy the equations at the start of `leg`, which follows a corner or starts
    /// the run. Returns `false` if that takes a look at the step itself.
    fn restart(&mut self, _equations: &mut Equations, _leg: &Leg, _now: &mut Snapshot) -> bool {
        true
    }

    /// Tries the step `leg`. `to` need only hold its state if the step is to be accepted.
    fn attempt(
        &mut self,
        equations: &mut Equations,
        leg: &Leg,
        from: &mut Snapshot,
        to: &mut Snapshot,
    ) -> Outcome;

    /// Notes that the latest attempt stands, and completes `to`. Says what the run is short of, if
    /// it is no longer resolved.
    fn accept(
        &mut self,
        _equations: &mut Equations,
        _leg: &Leg,
        _from: &Snapshot,
        _to: &mut Snapshot,
    ) -> Result<Option<Shortfall>> {
        Ok(None)
    }

    /// Writes the state at `fraction` of the accepted step from `ends[0]` to `ends[1]`. With
    /// `whole` it writes the signals and the modes too. Returns whether it did write those.
    fn interpolate(
        &mut self,
        equations: &mut Equations,
        leg: &Leg,
        fraction: f64,
        ends: [&Snapshot; 2],
        whole: bool,
        out: &mut Snapshot,
    ) -> bool;
}
