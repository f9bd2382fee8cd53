//! Newton's method for the unknowns of a collocation step.

use super::accuracy::Accuracy;
use super::jacobian::Jacobian;
use super::switches::Switches;
use super::trial::Trial;
use crate::collocation::Step;
use crate::integrate::equations::{Equations, Snapshot};
use crate::memory::collocated_mut;

/// The iteration has converged when a correction is this fraction of the error allowed.
pub(super) const CONVERGED: f64 = 0.04;
/// It has also converged when its rate shows that all later corrections add up to this fraction.
/// That is an estimate, and its errors all have one sign, so it gets a wider margin.
const REMAINDER: f64 = 0.002;
/// A correction that shrinks by less than this factor calls for a fresh matrix.
const SLOW_RATE: f64 = 0.3;
/// A correction below this multiple of the error allowed that will not shrink is rounding error.
const ROUNDING: f64 = 3.0;
/// Past these counts, a shorter step is cheaper than going on.
const MAX_ITERATIONS: u32 = 14;
const MAX_REFRESHES: u32 = 3;
/// An unknown that outgrows all its earlier sizes by this factor after the first iteration has run
/// away. Its bounds on error and on rounding grow with it, so no later verdict could be trusted.
const RUNAWAY: f64 = 1e4;
/// How often a correction is halved that leads to where the equations are undefined.
const MAX_RETREATS: u32 = 4;
/// A matrix that served in this many iterations or fewer is offered to the next step.
const QUICK: u32 = 2;

/// Why the iteration found no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Breakdown {
    /// The equations are not finite near the guess.
    Undefined,
    /// They do not determine the unknowns.
    Singular,
    Diverged,
}

/// What to do after a correction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verdict {
    Converged,
    GoOn,
    RefreshMatrix,
    GiveUp,
}

/// Judges the iteration by the sizes of its corrections, each over the error allowed.
#[derive(Default)]
struct Progress {
    iterations: u32,
    refreshes: u32,
    /// The size of the latest correction, if the present matrix made it.
    latest: Option<f64>,
}

impl Progress {
    /// `lag` is the part of `size` that memory terms with an iteration of their own still owe.
    fn judge(&mut self, correction: f64, lag: f64) -> Verdict {
        let size = correction + lag;
        let rate = self.latest.replace(size).map(|earlier| size / earlier);
        self.iterations += 1;
        let is_slow = rate.is_some_and(|rate| rate > SLOW_RATE);
        let remainder = rate.filter(|_| !is_slow).map(|rate| correction * rate / (1.0 - rate));
        let is_near = remainder.is_some_and(|left| left <= REMAINDER && lag <= CONVERGED);
        let is_stuck = self.iterations == MAX_ITERATIONS || is_slow && self.refreshes > 0;
        if size <= CONVERGED || is_near || is_stuck && size <= ROUNDING {
            Verdict::Converged
        } else if !size.is_finite() || self.iterations == MAX_ITERATIONS {
            Verdict::GiveUp
        } else if !is_slow {
            Verdict::GoOn
        } else if self.refreshes < MAX_REFRESHES {
            (self.refreshes, self.latest) = (self.refreshes + 1, None);
            Verdict::RefreshMatrix
        } else {
            Verdict::GiveUp
        }
    }
}

/// One run of the iteration, from the guess in `trial`.
pub(super) struct Newton<'a> {
    pub equations: &'a mut Equations,
    pub step: Step<'a>,
    pub from: &'a Snapshot,
    pub trial: &'a mut Trial,
    pub jacobian: &'a mut Jacobian,
    pub accuracy: &'a mut Accuracy,
    pub switches: &'a Switches,
}

impl Newton<'_> {
    /// Leaves the solution in the trial. Its memory and residuals lag by the last correction.
    pub fn run(mut self) -> Result<(), Breakdown> {
        self.trial.set_times(&self.step);
        self.update_state();
        let Equations { layout, terms, .. } = &mut *self.equations;
        for ((term, ports), modes) in collocated_mut(terms).zip(&layout.terms).zip(&self.from.modes)
        {
            let own = ports.signals.clone();
            term.begin(
                &self.step,
                &self.from.signals[own.clone()],
                &self.trial.signals[own],
                modes,
            );
        }
        let mut progress = Progress::default();
        let mut needs_matrix = !self.jacobian.take_for_reuse(self.step.leg.length);
        loop {
            self.evaluate(if progress.iterations == 0 { 0 } else { MAX_RETREATS })?;
            let Self { equations, step, from, trial, jacobian, accuracy, switches } = &mut self;
            if needs_matrix && !jacobian.refresh(equations, step, from, trial, switches) {
                return Err(Breakdown::Singular);
            }
            jacobian.correct(trial);
            if progress.iterations > 0
                && accuracy.has_run_away(&equations.layout, step.leg.length, jacobian, RUNAWAY)
            {
                return Err(Breakdown::Diverged);
            }
            trial.update_state(equations, step, &from.state, switches);
            accuracy.update(&equations.layout, step.leg.length, &from.state, trial, jacobian);
            let lag = accuracy.memory_lag(&equations.layout, trial, jacobian);
            match progress.judge(accuracy.correction_size(&equations.layout, trial, jacobian), lag)
            {
                Verdict::Converged => break,
                Verdict::GiveUp => return Err(Breakdown::Diverged),
                verdict => needs_matrix = verdict == Verdict::RefreshMatrix,
            }
        }
        if self.accuracy.has_strayed(&self.equations.layout, self.jacobian) {
            return Err(Breakdown::Diverged);
        }
        if progress.iterations <= QUICK {
            self.jacobian.offer_for_reuse();
        }
        Ok(())
    }

    fn update_state(&mut self) {
        self.trial.update_state(self.equations, &self.step, &self.from.state, self.switches);
    }

    /// Evaluates the residuals, taking back half of the latest correction up to `retreats` times.
    fn evaluate(&mut self, retreats: u32) -> Result<(), Breakdown> {
        for left in (0..=retreats).rev() {
            self.trial.update_memory(self.equations, &self.step, self.from);
            if self.trial.update_residuals(self.equations, self.switches) {
                return Ok(());
            }
            if left > 0 {
                self.jacobian.take_back_half(self.trial);
                self.update_state();
            }
        }
        Err(Breakdown::Undefined)
    }
}

#[cfg(test)]
mod tests;
