//! A direct run with a second run beside it, which measures its error outright.
//!
//! No rule on the steps alone says when `dt` is too long: a fast rate can be missed altogether and
//! leave a smooth, wrong answer. The second run is an embedded one, which costs little. Where the
//! system has no good modes it is a direct run with twice the step.

use super::{Direct, Positions};
use crate::budget::Budget;
use crate::error::{Result, Shortfall, Warning};
use crate::integrate::embedded::{Embedded, Scheme};
use crate::math::larger;
use crate::simulation::{Simulation, Stats};
use crate::system::System;
use alloc::{boxed::Box, rc::Rc, string::String, vec, vec::Vec};

/// The tolerance of the embedded run.
const CHECK_TOL: f64 = 1e-6;
/// The relative error that brings a warning. The promise is 2 %, and this leaves room for output
/// between steps.
const TOO_LARGE: f64 = 0.015;
/// A value that is near zero is measured against this fraction of its peak.
const PEAK_SHARE: f64 = 0.3;
/// A value that rises from zero is far off in its first steps, relative to its size then. That is
/// forgiven if it outgrows the error within this many steps.
const GRACE_STEPS: u64 = 100;
/// The most steps of the second run in one step of the first, so that no step takes long.
const CATCH_UP_STEPS: u32 = 200;

/// The comparison of one column.
#[derive(Clone, Copy, Default)]
struct Watched {
    column: usize,
    /// The slot whose peak it is measured against: its own, or that of its group.
    group: usize,
    /// An error that is too large so far: the time and the step at which it began, and its size.
    suspect: Option<(f64, u64, f64)>,
}

pub(crate) struct CheckedDirect {
    pub direct: Direct,
    /// Absent once there is a warning.
    check: Option<Box<dyn Simulation>>,
    /// Counts the work of its latest step.
    check_budget: Budget,
    /// Whether it is still on its way to the present.
    is_behind: bool,
    is_check_embedded: bool,
    watched: Vec<Watched>,
    /// The peak of each slot so far, and up to the comparison before.
    peaks: [Vec<f64>; 2],
    /// The latest time at which the two were compared.
    compared: f64,
    samples: [Vec<f64>; 2],
    warning: Option<Warning>,
}

impl CheckedDirect {
    pub fn new(
        system: Rc<dyn System>,
        positions: Positions,
        dt: f64,
        span: (f64, f64),
    ) -> Result<Self> {
        let mut direct = Direct::new(system.clone(), positions, dt, span)?;
        let mut start = vec![0.0; direct.instant.layout.columns.len()];
        direct.sample(span.0, &mut start)?;
        let layout = &direct.instant.layout;
        let (mut watched, mut peaks) = (Vec::new(), vec![0.0; layout.slots()]);
        for place in &layout.unknowns {
            // A highest derivative may be singular, and is judged by its integral.
            for (slot, group) in (place.first..).zip(place.group..).take(place.order().max(1)) {
                let column = layout.columns.iter().position(|column| column.slot == slot);
                watched.extend(column.map(|column| Watched { column, group, suspect: None }));
                peaks[group] = larger(peaks[group], layout.start[slot].abs());
            }
        }
        let check = Embedded::new(system, Scheme::Auto { tol: CHECK_TOL }, span).ok();
        let check_budget = check.as_ref().map(|check| check.budget.clone()).unwrap_or_default();
        let check = check.map(|check| Box::new(check) as Box<dyn Simulation>);
        let samples = [start.clone(), start];
        let mut run = Self {
            direct,
            check,
            check_budget,
            is_behind: false,
            is_check_embedded: true,
            watched,
            peaks: [peaks.clone(), peaks],
            compared: span.0,
            samples,
            warning: None,
        };
        if run.check.is_none() {
            run.check_directly();
        }
        Ok(run)
    }

    /// Starts the second run again, as a direct one. It gives up if it is direct already.
    fn check_directly(&mut self) {
        let Direct { instant, dt, .. } = &self.direct;
        let coarse =
            || Direct::new(instant.system.clone(), instant.positions, 2.0 * dt, self.span()).ok();
        match self.is_check_embedded.then(coarse).flatten() {
            Some(coarse) => {
                self.check_budget = coarse.budget.clone();
                self.check = Some(Box::new(coarse));
                self.is_check_embedded = false;
            }
            None => self.warn(self.compared),
        }
    }

    fn warn(&mut self, since: f64) {
        (self.warning, self.check) = (Some(Warning { since, cause: Shortfall::TimeStep }), None);
    }

    /// Brings the second run up to the present, and returns whether it got there.
    fn catch_up(&mut self) -> bool {
        let (t, is_over, mut steps) = (self.time(), self.direct.clock.finished(), 0);
        while let Some(check) = &mut self.check {
            if !check.warnings().is_empty() {
                self.check_directly();
            } else if check.time() >= t {
                return check.sample(t, &mut self.samples[1]).is_ok();
            } else if (steps >= CATCH_UP_STEPS || self.direct.budget.has_done_enough()) && !is_over
            {
                self.is_behind = true;
                break;
            } else if check.step().is_err() {
                self.check_directly();
            }
            self.direct.budget.spend(self.check_budget.spent());
            steps += 1;
        }
        false
    }

    fn compare(&mut self) -> Result<()> {
        let (t, steps) = (self.time(), self.direct.clock.steps());
        self.direct.sample(t, &mut self.samples[0])?;
        let mut confirmed = None;
        let [peaks, earlier_peaks] = &mut self.peaks;
        earlier_peaks.copy_from_slice(peaks);
        for &Watched { column, group, .. } in &self.watched {
            peaks[group] = larger(peaks[group], self.samples[1][column].abs());
        }
        for watched in &mut self.watched {
            let [value, truth] = self.samples.each_ref().map(|sample| sample[watched.column]);
            let peak = peaks[watched.group];
            let is_rising = peak > earlier_peaks[watched.group];
            let (since, first_step, earlier) =
                watched.suspect.unwrap_or((self.compared, steps, 0.0));
            let error = larger(earlier, (value - truth).abs());
            let is_too_large = error > TOO_LARGE * larger(truth.abs(), PEAK_SHARE * peak);
            watched.suspect = is_too_large.then_some((since, first_step, error));
            let has_grace =
                is_rising && steps < first_step + GRACE_STEPS && !self.direct.clock.finished();
            if is_too_large && !has_grace {
                confirmed = Some(since);
            }
        }
        self.compared = t;
        confirmed.inspect(|&since| self.warn(since));
        Ok(())
    }
}

impl Simulation for CheckedDirect {
    fn columns(&self) -> Vec<String> {
        self.direct.columns()
    }

    fn span(&self) -> (f64, f64) {
        self.direct.span()
    }

    fn time(&self) -> f64 {
        self.direct.time()
    }

    fn step(&mut self) -> Result<()> {
        if self.direct.clock.finished() {
            return Ok(());
        }
        // The direct run waits for the second, so that the end finds little left to do.
        match core::mem::take(&mut self.is_behind) {
            true => self.direct.budget.renew(),
            false => self.direct.step()?,
        }
        // Beside a singular corner, t itself has too few digits for the two runs to meet.
        if !self.direct.is_graded() && self.catch_up() { self.compare() } else { Ok(()) }
    }

    fn sample(&mut self, t: f64, out: &mut [f64]) -> Result<()> {
        self.direct.sample(t, out)
    }

    fn stats(&self) -> Stats {
        self.direct.stats()
    }

    fn warnings(&self) -> &[Warning] {
        self.warning.as_slice()
    }
}
