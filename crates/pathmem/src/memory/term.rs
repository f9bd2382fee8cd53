//! What the integrators ask of a memory term, with a trait for each duty.
//!
//! The solver owns each term's modes and passes them in. A term owns everything else: its
//! spectrum, its work space, and any past that it stores. No method may allocate, except that
//! [`Term::adapt`] may add modes and a stored past may grow.

use super::line_waves::Drawn;
use super::sources::Source;
use super::{BoxedTerm, Report};
use crate::budget::Budget;
use crate::collocation::{StageMatrix, Stages, Step};
use crate::error::{Result, Shortfall};
use crate::function::Stretch;
use crate::lanes::Lanes;
use crate::simulation::History;
use alloc::{boxed::Box, vec::Vec};
use num_complex::Complex64;

/// The description behind a [`Memory`](super::Memory), from which each method builds its own form.
pub(crate) trait Recipe: Send + Sync {
    fn signals(&self) -> usize;

    fn outputs(&self) -> usize;

    /// The term for an adaptive or a fixed-step embedding, with its modes at the start.
    fn embed(&self, setting: Setting) -> Result<(BoxedTerm, Vec<Lanes>)>;

    /// The term for [`Method::Direct`](crate::Method::Direct), with room for `steps` steps.
    fn sum(&self, span: (f64, f64), steps: usize) -> Result<Box<dyn Sum>>;
}

/// The run that a term is embedded for.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub tol: f64,
    /// The start and the end. The end may be infinite.
    pub span: (f64, f64),
    /// What the work of all its terms counts against.
    pub budget: &'a Budget,
}

/// One output of a term over a collocation step.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Output {
    pub values: Stages,
    /// The rounding error of the values: `f64::EPSILON` times the sizes of the terms summed.
    pub rounding: f64,
    /// For a term that iterates along with Newton's method, how far the values may still be from
    /// the solution for these signals. Otherwise 0.
    pub unconverged: f64,
}

/// What every embedded memory term does, whatever the scheme.
pub(crate) trait Term {
    fn report(&self) -> Report;

    /// The complex modes being evolved.
    fn mode_count(&self) -> usize;

    /// The real numbers that hold the term's past.
    fn stored(&self) -> usize {
        2 * self.mode_count()
    }

    /// Whether the cost of a step stays the same however long the run.
    fn is_flat(&self) -> bool {
        true
    }

    /// Tells the term its signals at the start of the run, once the equations have fixed them.
    fn start(&mut self, _signals: &[f64]) {}

    /// Changes the modes before a step, if the term needs more or can spare some.
    fn adapt(&mut self, _t: f64, _signals: &[f64], _modes: &mut Vec<Lanes>) {}

    /// A bound on the next adaptive step.
    fn longest_step(&self, _signals: &[f64]) -> f64 {
        f64::INFINITY
    }

    /// How far a step may go before the term's own outputs have a corner.
    fn smooth_until(&self, _from: f64, to: f64) -> Stretch {
        Stretch::smooth(to)
    }

    /// Why the latest attempt had no outputs, if the term knows: a delay that needs the future, say.
    fn take_failure(&mut self) -> Option<crate::Error> {
        None
    }

    /// Notes the signals at the end of a step of any scheme, and says what the term is short of if
    /// it is no longer resolved.
    fn follow(&mut self, _t: f64, _signals: &[f64]) -> Option<Shortfall> {
        None
    }

    /// Writes the history function that `modes` and `signals` stand for, if the term has one.
    fn history(&self, _signals: &[f64], _modes: &[Lanes], _out: &mut History) -> bool {
        false
    }
}

/// A term's part in an implicit step.
///
/// For each attempt the solver calls [`begin`](Self::begin), then [`solve`](Self::solve) once per
/// Newton iteration, with [`respond`](Self::respond) after some of those, and last
/// [`error`](Self::error). An attempt may be dropped at any point.
pub(crate) trait Collocation: Term {
    /// Writes the outputs at `t`, the end of the latest step or the start of the run. `modes` go
    /// with the signals `before`. Those may differ from `signals`, as the state can jump at a corner.
    fn outputs_now(
        &mut self,
        t: f64,
        before: &[f64],
        signals: &[f64],
        modes: &[Lanes],
        out: &mut [f64],
    );

    /// Starts an attempt from `modes`, which go with the signals `before`. `signals` is a first guess.
    fn begin(&mut self, step: &Step<'_>, before: &[f64], signals: &[Stages], modes: &[Lanes]);

    /// Writes the outputs at the stages for these signals. They are NaN if there are none.
    fn solve(&mut self, step: &Step<'_>, signals: &[Stages], modes: &[Lanes], out: &mut [Output]);

    /// Writes how the outputs of the latest [`solve`](Self::solve) respond to its signals. Entry
    /// `[i][j]` of `out[output * signals.len() + signal]` is the derivative of the output at stage i
    /// by the signal at stage j. `out` holds zeros. An approximation only slows Newton's method.
    fn respond(
        &mut self,
        step: &Step<'_>,
        signals: &[Stages],
        modes: &[Lanes],
        out: &mut [StageMatrix],
    );

    /// Writes the error that the step leaves in each output, as if it lasted for one step. This
    /// is for errors that neither the unknowns nor the signals show. `out` holds zeros.
    fn error(&self, _step: &Step<'_>, _out: &mut [f64]) {}

    /// Writes the error in each output that no shorter step would lessen, as that of a fitted
    /// kernel. The run warns if it matters to the equations. `out` holds zeros.
    fn misfit(&self, _out: &mut [f64]) {}

    /// How the solver must watch the polynomial through a signal's stages.
    fn signal_use(&self, _signal: usize) -> SignalUse {
        SignalUse::Unwatched
    }
}

/// A term whose past is held in modes, which any scheme can step.
pub(crate) trait Modes: LocalModes + Collocation {
    /// Writes the modes at `fraction` of the latest attempt, which began with `from`. `signals`
    /// are those of the converged step, one correction on from the latest solve, and `now`
    /// holds those at `fraction`.
    fn modes_at(
        &mut self,
        step: &Step<'_>,
        fraction: f64,
        signals: &[Stages],
        now: &[f64],
        from: &[Lanes],
        out: &mut [Lanes],
    );

    /// Notes that a collocation step stands.
    fn accept(&mut self, _step: &Step<'_>, _signals: &[Stages]) {}

    /// Its transfer function, if it is linear and the same at all times.
    fn as_transfer(&self) -> Option<&dyn Transfer> {
        None
    }

    /// The waves that `modes` stand for, if they are waves on a line.
    fn line_waves<'a>(&'a self, _modes: &'a [Lanes]) -> Option<(Drawn<'a>, &'a [Lanes])> {
        None
    }
}

/// A term that keeps the past of its signals, and is fed each step that stands.
pub(crate) trait StoredPast: Collocation + Transfer {
    /// Adds a step to the past. `first` holds the signals at its start, on the step's own side of any
    /// corner, or is `None` if the equations do not fix them there.
    fn store(&mut self, step: &Step<'_>, first: Option<&[f64]>, signals: &[Stages]) -> Result<()>;

    /// Makes ready for [`Transfer::transfer`], with the term as it is at the end of the latest step.
    fn freeze(&mut self, t: f64, signals: &[f64]) -> Response;

    /// The integral of the integrand's magnitude in the latest [`Collocation::outputs_now`], for a
    /// term that is a quadrature.
    fn mass(&self) -> f64 {
        0.0
    }
}

/// How a term with one output passes on small changes, for the watch on instability.
pub(crate) trait Transfer {
    /// Writes, for each signal, the factor by which the term passes on a small change that goes as
    /// `exp(rate t)`. It need only be roughly right.
    fn transfer(&self, rate: Complex64, out: &mut [Complex64]);
}

/// Modes that carry a small disturbance along, in their second half.
pub(crate) trait Tangent: LocalModes {
    /// The push that the `changes` of the modes could give.
    fn push_size(&self, changes: &[Lanes]) -> f64;
}

/// How a term answers a small change in its signals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Response {
    /// In the same way, whatever they are and at all times.
    Linear,
    /// Whatever they are, but not at all times.
    Varying,
    Nonlinear,
    /// It has no transfer function.
    Unknown,
}

/// What a term does with a signal, which sets how well a step must resolve it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SignalUse {
    /// The term's own [`Term::error`] covers it, or only its present value matters.
    Unwatched,
    /// It is integrated, so its errors inside a step largely cancel.
    Integrated,
    /// It is stored and read at any time, so it must meet the tolerance throughout the step.
    Stored,
}

/// Modes as ordinary differential equations, for an explicit scheme.
pub(crate) trait LocalModes: Term {
    /// Writes dH/dt for every mode, and the outputs.
    fn slopes(&self, signals: &[f64], modes: &[Lanes], slopes: &mut [Lanes], out: &mut [f64]);

    /// How fast the quickest mode decays or turns, which bounds an explicit step.
    fn fastest_rate(&self, signals: &[f64]) -> f64;

    /// Whether some modes are nearly always too fast for explicit steps.
    fn is_stiff(&self) -> bool {
        false
    }

    /// Whether the modes mostly turn, as waves do. Explicit steps then pay.
    fn favours_explicit_steps(&self) -> bool {
        false
    }

    /// Each mode's own rate, for a scheme that integrates that exactly. Empty if not offered.
    fn rates(&self) -> &[Lanes] {
        &[]
    }
}

/// A memory term as a second-order sum over the stored past, with no modes.
///
/// For each instant the solver calls [`begin`](Self::begin), then [`outputs`](Self::outputs) a few
/// times, and last [`store`](Self::store). It visits a corner twice, once on each side.
pub(crate) trait Sum {
    /// Gives the term the run's budget, to count its work against.
    fn draw_on(&mut self, _budget: &Budget) {}

    /// Moves on to time `t`, which may be the start of the run.
    fn begin(&mut self, t: f64);

    /// Writes the outputs, if the present signals are `signals`.
    fn outputs(&mut self, signals: &[f64], out: &mut [f64]);

    /// Adds the present to the past.
    fn store(&mut self, signals: &[f64]);

    /// The real numbers stored.
    fn stored(&self) -> usize;

    /// As [`Term::smooth_until`].
    fn smooth_until(&self, _from: f64, to: f64) -> Stretch {
        Stretch::smooth(to)
    }

    /// Why the latest outputs were NaN, if the term knows.
    fn take_failure(&mut self) -> Option<crate::Error> {
        None
    }

    /// The stored paths as sources of waves up to `bandwidth`, measured from `centre`. Only a term
    /// of waves has any.
    fn sources(&self, _centre: [f64; 2], _bandwidth: f64) -> Vec<Source> {
        Vec::new()
    }
}
