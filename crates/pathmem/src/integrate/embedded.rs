//! The driver: it steps an embedded system with any scheme, and turns breakdowns into errors.

mod beginning;

use super::dop853::Dop853;
use super::equations::{Equations, Snapshot};
use super::etd::Etd2rk;
use super::failure::{Approach, fixed_step_failure};
use super::heun::Heun;
use super::radau::Radau;
use super::step_control::StepControl;
use super::stepper::{Outcome, Stepper};
use crate::budget::Budget;
use crate::clock::{Clock, Leg};
use crate::error::{Error, Result, Shortfall, Warning, Warnings, require};
use crate::lanes::Lanes;
use crate::math::peak;
use crate::memory::{BoxedTerm, Report, Response, Setting};
use crate::simulation::{History, Simulation, Stats};
use crate::system::{Point, System};
use alloc::{boxed::Box, rc::Rc, string::String, vec::Vec};

/// The first step, as a fraction of the longest that the system allows, or else of the run.
const FIRST_STEP: f64 = 0.01;
/// The shortest step just beside a corner, where the solution may be singular by design.
const SHORTEST_STEP: f64 = 1e-280;
/// Elsewhere, the shortest step as a fraction of the longest so far.
const SHORTEST_RATIO: f64 = 1e-40;
/// A step this short, relative to t, that still meets an undefined input will always meet it.
const UNDEFINED_WITHIN: f64 = 1e-13;
/// A memory term that still fails after this many rejections fails whatever the step. Each try may
/// have cost it its whole allowance of work.
const LASTING_FAILURE: u32 = 3;
/// The explicit scheme gives way after this many rejections in a row, which means a singularity.
const EXPLICIT_REJECTIONS: u32 = 8;
/// It also gives way after [`CRAWL_STEPS`] steps in a row that are this fraction of the longest
/// allowed, which means stiffness.
const CRAWL: f64 = 0.004;
const CRAWL_STEPS: u32 = 200;
/// The most attempts at one step, switches included.
const MAX_ATTEMPTS: usize = 400;
/// The steps between two flushes of tiny values.
const FLUSH_INTERVAL: u64 = 16;
/// The error in a memory term at which the nodes of a fixed-step scheme count as too few.
const FIXED_TOL: f64 = 1e-5;

/// A time integrator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scheme {
    /// Whichever of the next two suits the system.
    Auto { tol: f64 },
    /// Radau collocation, for any system.
    Implicit { tol: f64 },
    /// Dormand and Prince's pair, for a system that [is explicit](System::is_explicit). It hands
    /// over to collocation at stiffness or a singularity. Unless `may_rest` vouches that a motion
    /// which has died away stays dead, it hands over at that too.
    Explicit { tol: f64, may_rest: bool },
    /// Heun's scheme, for a system that is explicit.
    Heun { dt: f64 },
    /// ETD2RK, for equations of the first order whose right sides read no slope.
    Exponential { dt: f64 },
}

/// The Markovian embedding of a system, running.
pub(crate) struct Embedded {
    pub equations: Equations,
    pub clock: Clock,
    pub budget: Budget,
    tol: f64,
    stepper: Box<dyn Stepper>,
    control: StepControl,
    now: Snapshot,
    previous: Snapshot,
    /// The trial state while stepping, and the interpolated one after.
    scratch: Snapshot,
    /// The time for which `scratch` is whole.
    scratch_time: f64,
    /// The first step, if it had to be found to learn the start.
    first_leg: Option<Leg>,
    needs_restart: bool,
    approach: Approach,
    longest_taken: f64,
    crawling_steps: u32,
    /// The evaluations of a scheme that has given way.
    earlier_evaluations: u64,
    peak_modes: usize,
    warnings: Warnings,
}

impl Embedded {
    /// Starts `system` with no past. The caller has checked the scheme's numbers and the span.
    pub fn new(system: Rc<dyn System>, scheme: Scheme, span: (f64, f64)) -> Result<Self> {
        Self::with_terms(system, scheme, span, |_, _| ())
    }

    /// The same, but `replace` may first put terms of the same shape in place of the system's own.
    pub fn with_terms(
        system: Rc<dyn System>,
        scheme: Scheme,
        span: (f64, f64),
        replace: impl FnOnce(&mut [BoxedTerm], Setting),
    ) -> Result<Self> {
        let tol = match scheme {
            Scheme::Auto { tol } | Scheme::Implicit { tol } | Scheme::Explicit { tol, .. } => tol,
            _ => FIXED_TOL,
        };
        let budget = Budget::default();
        let setting = Setting { tol, span, budget: &budget };
        let (mut equations, now) = Equations::new(system, setting)?;
        replace(&mut equations.terms, setting);
        let stepper: Box<dyn Stepper> = match scheme {
            Scheme::Auto { .. } if Dop853::suits(&equations) => {
                Box::new(Dop853::new(&equations, tol, false))
            }
            Scheme::Explicit { may_rest, .. } if equations.system.switches().is_empty() => {
                Box::new(Dop853::new(&equations, tol, may_rest))
            }
            Scheme::Heun { dt } => Box::new(Heun::new(&equations, dt)),
            Scheme::Exponential { dt } => Box::new(Etd2rk::new(&equations, dt)),
            _ => Box::new(Radau::new(&equations, tol)),
        };
        let serves = |term: &BoxedTerm| match scheme {
            _ if stepper.is_implicit() => term.collocation().is_some(),
            Scheme::Exponential { .. } => matches!(term, BoxedTerm::Modes(_)),
            _ => term.local().is_some(),
        };
        require(equations.terms.iter().all(serves), "method", "cannot step these memory terms")?;
        let usual = || FIRST_STEP * natural_step(&equations, span.0, &now, span);
        let first_step =
            stepper.fixed_step().or(equations.system.first_step()).unwrap_or_else(usual);
        let mut run = Self {
            clock: Clock::new(span.0, span.1),
            budget,
            tol,
            stepper,
            control: StepControl::new(first_step),
            previous: now.clone(),
            scratch: now.clone(),
            scratch_time: f64::NAN,
            first_leg: None,
            needs_restart: false,
            approach: Approach::new(&now.state),
            longest_taken: 0.0,
            crawling_steps: 0,
            earlier_evaluations: 0,
            peak_modes: equations.mode_count(),
            warnings: Warnings::default(),
            now,
            equations,
        };
        run.begin()?;
        Ok(run)
    }

    /// The present, on the near side of any corner.
    pub fn now(&self) -> &Snapshot {
        &self.now
    }

    /// The present. Once it is edited, the latest step can no longer be sampled.
    pub fn now_mut(&mut self) -> &mut Snapshot {
        self.clock.forget_leg();
        &mut self.now
    }

    /// Sets the next step to try; for a fixed-step scheme, the next to take.
    pub fn suggest_step(&mut self, step: f64) {
        self.control.wanted = step;
    }

    /// Keeps the next step to `longest`, and returns whether that shortens it.
    pub fn shorten_step(&mut self, longest: f64) -> bool {
        let wanted = self.control.wanted;
        self.control.wanted = wanted.min(longest);
        longest < wanted
    }

    pub(super) fn stepper(&self) -> &dyn Stepper {
        &*self.stepper
    }

    /// The start and the end of the latest step.
    pub fn latest_ends(&self) -> [&Snapshot; 2] {
        [&self.previous, &self.now]
    }

    /// The state at `fraction` of the latest step, `leg`. A time might not have the digits to say where.
    pub fn within_step(&mut self, leg: &Leg, fraction: f64) -> &Snapshot {
        let (ends, out) = ([&self.previous, &self.now], &mut self.scratch);
        self.stepper.interpolate(&mut self.equations, leg, fraction, ends, false, out);
        self.scratch_time = f64::NAN;
        &self.scratch
    }

    /// The memory outputs at the end of the latest step. A scheme leaves those of its last stage or
    /// iteration, so the ones that modes give are summed afresh.
    pub fn outputs_of_modes(&mut self) -> Vec<f64> {
        let (t, mut outputs) = (self.time(), self.now.memory.clone());
        let Equations { layout, terms, .. } = &mut self.equations;
        for ((term, ports), modes) in terms.iter_mut().zip(&layout.terms).zip(&self.now.modes) {
            if let BoxedTerm::Modes(term) = term {
                let signals = &self.now.signals[ports.signals.clone()];
                term.outputs_now(t, signals, signals, modes, &mut outputs[ports.outputs.clone()]);
            }
        }
        outputs
    }

    /// [Freezes](BoxedTerm::freeze) each term in turn, and passes on how it responds.
    pub fn freeze_terms(&mut self, mut note: impl FnMut(Response)) {
        let t = self.clock.readable(self.time());
        for (term, ports) in self.equations.terms.iter_mut().zip(&self.equations.layout.terms) {
            note(term.freeze(t, &self.now.signals[ports.signals.clone()]));
        }
    }

    /// The memory term of index `index` at a time in the latest step, with its signals and its modes.
    pub fn term_at(&mut self, index: usize, t: f64) -> Result<(&BoxedTerm, &[f64], &[Lanes])> {
        let at = if self.interpolate(t, true)? { &self.now } else { &self.scratch };
        let Equations { layout, terms, .. } = &self.equations;
        Ok((&terms[index], &at.signals[layout.terms[index].signals.clone()], &at.modes[index]))
    }

    /// The state at a time in the latest step.
    pub fn state_at(&mut self, t: f64) -> Result<&[f64]> {
        let is_now = self.interpolate(t, false)?;
        Ok(if is_now { &self.now.state } else { &self.scratch.state })
    }

    /// Fills `scratch` for time `t`, unless that is the present. Returns whether it is.
    fn interpolate(&mut self, t: f64, whole: bool) -> Result<bool> {
        let Some((leg, fraction)) = self.clock.locate(t)? else { return Ok(true) };
        if t != self.scratch_time {
            let (ends, out) = ([&self.previous, &self.now], &mut self.scratch);
            let is_whole =
                self.stepper.interpolate(&mut self.equations, &leg, fraction, ends, whole, out);
            self.scratch_time = f64::NAN;
            if !peak(&out.state).is_finite() {
                return Err(fixed_step_failure(&*self.equations.system, t));
            }
            if is_whole {
                self.scratch_time = t;
            }
        }
        Ok(false)
    }

    /// Lets each term add or drop modes.
    fn adapt(&mut self) {
        let (t, mut changed) = (self.time(), false);
        let Equations { layout, terms, .. } = &mut self.equations;
        for ((term, ports), modes) in terms.iter_mut().zip(&layout.terms).zip(&mut self.now.modes) {
            let before = modes.len();
            term.adapt(t, &self.now.signals[ports.signals.clone()], modes);
            changed |= modes.len() != before;
        }
        if changed {
            self.previous.resize_like(&self.now);
            self.scratch.resize_like(&self.now);
            self.stepper.resize(&self.now);
            self.peak_modes = self.peak_modes.max(self.equations.mode_count());
        }
    }

    /// Shows each term the present, and warns from `since` if one is no longer resolved.
    fn follow(&mut self, since: f64) {
        let t = self.time();
        let Equations { layout, terms, .. } = &mut self.equations;
        for (term, ports) in terms.iter_mut().zip(&layout.terms) {
            if let Some(shortfall) = term.follow(t, &self.now.signals[ports.signals.clone()]) {
                self.warnings.add(since, shortfall);
            }
        }
    }

    fn take_step(&mut self) -> Result<()> {
        let t = self.time();
        self.scratch_time = f64::NAN;
        self.clock.begin_step()?;
        self.budget.renew();
        if self.approach.is_chattering(self.span().1 - t) {
            return Err(Error::Chatter { t });
        }
        let leg = match self.first_leg.take() {
            Some(leg) => leg,
            None => {
                self.adapt();
                match self.stepper.fixed_step() {
                    Some(_) => self.take_fixed_step()?,
                    None => match self.find_step()? {
                        Some(leg) => leg,
                        None => return Ok(()),
                    },
                }
            }
        };
        if self.has_blown_up() {
            return Err(Error::BlowUp { t });
        }
        let shortfall =
            self.stepper.accept(&mut self.equations, &leg, &self.now, &mut self.scratch)?;
        shortfall.inspect(|&cause| self.warnings.add(t, cause));
        if self.clock.steps() % FLUSH_INTERVAL == FLUSH_INTERVAL - 1 {
            self.scratch.flush();
        }
        core::mem::swap(&mut self.previous, &mut self.now);
        core::mem::swap(&mut self.now, &mut self.scratch);
        let ends_at_switch = leg.ends_at_corner && !self.clock.ends_at_input(&leg);
        self.clock.commit(leg);
        self.needs_restart = leg.ends_at_corner;
        self.longest_taken = self.longest_taken.max(leg.length);
        self.approach.follow(leg.length, &self.now.state, ends_at_switch);
        self.follow(t);
        Ok(())
    }

    /// Whether the trial state is enormous. Just beside a corner a highest derivative may be, since
    /// it can be singular there and still integrable.
    fn has_blown_up(&self) -> bool {
        let (state, places) = (&self.scratch.state, &self.equations.layout.unknowns);
        peak(state) > self.approach.huge
            && (!self.clock.is_beside_corner()
                || places
                    .iter()
                    .any(|place| peak(&state[place.first..place.highest]) > self.approach.huge))
    }

    fn plan(&mut self, wanted: f64) -> Leg {
        if wanted < CRAWL * self.longest_taken {
            self.clock.close_in(|from, to| self.equations.smooth_until(from, to));
        }
        let leg = self.clock.plan(wanted, |from, to| self.equations.smooth_until(from, to));
        if core::mem::take(&mut self.needs_restart) {
            self.stepper.restart(&mut self.equations, &leg, &mut self.now);
        }
        leg
    }

    fn attempt(&mut self, leg: &Leg) -> Outcome {
        self.take_failure();
        self.stepper.attempt(&mut self.equations, leg, &mut self.now, &mut self.scratch)
    }

    /// What the system or a term has to say of the latest attempt.
    fn take_failure(&mut self) -> Option<Error> {
        let at = self.time();
        let input = self.equations.system.take_failed_input();
        let named = input.map(|input| Error::NotFinite { input, variable: "t", at });
        self.equations.terms.iter_mut().fold(named, |found, term| term.take_failure().or(found))
    }

    fn take_fixed_step(&mut self) -> Result<Leg> {
        let leg = self.plan(self.control.wanted);
        match self.attempt(&leg) {
            Outcome::Error(error)
                if error.is_finite() && peak(&self.scratch.state) <= self.approach.huge =>
            {
                if error > 1.0 {
                    self.warnings.add(leg.from, Shortfall::TimeStep);
                }
                Ok(leg)
            }
            _ => Err(fixed_step_failure(&*self.equations.system, leg.from)),
        }
    }

    /// Tries steps until one meets the tolerance. `None` leaves the next try to the next call.
    fn find_step(&mut self) -> Result<Option<Leg>> {
        let t = self.time();
        if self.stepper.gives_way() || self.crawling_steps >= CRAWL_STEPS {
            self.go_implicit()?;
        }
        let mut longest = self.equations.longest_step(t, &self.now);
        if !self.stepper.is_implicit() {
            longest = longest.min(Dop853::stable_step(&self.equations, &self.now));
        }
        self.control.wanted = self.control.wanted.min(longest);
        if self.stepper.needs_even_steps() {
            self.avoid_sliver();
        }
        let mut planned = self.plan(self.control.wanted);
        let (mut leg, mut planned_error) = (planned, 0.0);
        for _ in 0..MAX_ATTEMPTS {
            match self.attempt(&leg) {
                Outcome::Switched => leg = planned,
                Outcome::SwitchAt(multiple) => {
                    // The step was good, so the one after the switch can be as long.
                    planned_error = 1.0;
                    leg = planned.cut_at_corner((multiple * leg.length).min(planned.length));
                }
                Outcome::Error(error) if error <= 1.0 => {
                    let (length, error) = (planned.length, error.max(planned_error));
                    self.control.accept(length, error, self.stepper.is_implicit());
                    self.watch_crawl(&leg);
                    return Ok(Some(leg));
                }
                Outcome::Error(error) => {
                    self.control.reject(leg.length, error);
                    if let Some(error) = self.reason_to_stop(error) {
                        return Err(error);
                    }
                    if self.stepper.seeks_time_scale(error) {
                        self.find_time_scale(leg.length, error);
                    }
                    let is_cornered =
                        self.clock.is_closing_in() && leg.length < CRAWL * self.longest_taken;
                    if is_cornered || self.control.rejections >= EXPLICIT_REJECTIONS {
                        self.go_implicit()?;
                    }
                    if self.budget.has_done_enough() {
                        return Ok(None);
                    }
                    planned = self.plan(self.control.wanted);
                    (leg, planned_error) = (planned, 0.0);
                }
            }
        }
        Err(Error::Stalled { t })
    }

    /// Halves the way to a corner or to the end, if the step wanted would leave only a sliver of it.
    fn avoid_sliver(&mut self) {
        let wanted = self.control.wanted;
        let smooth_until = |from, to| self.equations.smooth_until(from, to);
        let ahead = self.clock.clone().plan(2.0 * wanted, smooth_until);
        if ahead.length > wanted {
            self.control.wanted = 0.5 * ahead.length;
        }
    }

    /// Why no step shorter than the one rejected with `error` is worth trying, if none is.
    fn reason_to_stop(&mut self, error: f64) -> Option<Error> {
        let (t, wanted) = (self.time(), self.control.wanted);
        let shortest = match self.clock.is_beside_corner() {
            true => SHORTEST_STEP,
            false => SHORTEST_RATIO * self.longest_taken,
        };
        if wanted < shortest.max(SHORTEST_STEP) {
            return Some(self.take_failure().unwrap_or(Error::Stalled { t }));
        }
        self.take_failure().filter(|_| error.is_nan()).filter(|failure| match failure {
            // These have a time, which shorter steps close in on.
            Error::NotFinite { .. } | Error::NeedsFuture { .. } => {
                wanted < UNDEFINED_WITHIN * t.abs()
            }
            _ => self.control.rejections >= LASTING_FAILURE,
        })
    }

    fn watch_crawl(&mut self, leg: &Leg) {
        if !self.stepper.is_implicit() && !leg.ends_at_corner {
            // A step as long as any before is no crawl, which spares most steps the question.
            let is_short = leg.length < self.longest_taken || self.crawling_steps > 0;
            let usual = || natural_step(&self.equations, leg.from, &self.now, self.span());
            let crawls = is_short && leg.length < CRAWL * usual();
            self.crawling_steps = if crawls { self.crawling_steps + 1 } else { 0 };
        }
    }

    /// Hands the rest of the run to collocation, unless it has it already.
    fn go_implicit(&mut self) -> Result<()> {
        if !self.stepper.is_implicit() {
            if self.equations.terms.iter().any(|term| term.collocation().is_none()) {
                return Err(Error::Stalled { t: self.time() });
            }
            self.earlier_evaluations = self.stepper.evaluations();
            self.stepper = Box::new(Radau::new(&self.equations, self.tol));
            (self.needs_restart, self.crawling_steps) = (true, 0);
        }
        Ok(())
    }
}

/// The longest step that makes sense for a system. Where the system sets a bound of its own, the
/// end of the run plays no part, so that the path does not depend on it.
fn natural_step(equations: &Equations, t: f64, now: &Snapshot, (start, end): (f64, f64)) -> f64 {
    let at = Point::new(t, &now.state, &now.memory);
    let longest = equations.longest_step(t, now);
    if equations.system.longest_step(&at).is_finite() {
        return longest;
    }
    longest.min(if end.is_finite() { end - start } else { 1.0 })
}

impl Simulation for Embedded {
    fn columns(&self) -> Vec<String> {
        self.equations.layout.column_names()
    }

    fn span(&self) -> (f64, f64) {
        self.clock.span()
    }

    fn time(&self) -> f64 {
        self.clock.now()
    }

    fn step(&mut self) -> Result<()> {
        if self.clock.finished() {
            return Ok(());
        }
        if let Some(error) = self.clock.failure() {
            return Err(error);
        }
        self.take_step().map_err(|error| {
            let error =
                self.approach.explain(error, &self.equations.layout, self.time(), &self.now.state);
            self.clock.fail(error)
        })
    }

    fn sample(&mut self, t: f64, out: &mut [f64]) -> Result<()> {
        let at = if self.interpolate(t, false)? { &self.now } else { &self.scratch };
        self.equations.layout.write_sample(&at.state, out);
        Ok(())
    }

    fn stats(&self) -> Stats {
        let Equations { layout, terms, .. } = &self.equations;
        Stats {
            modes: self.equations.mode_count(),
            peak_modes: self.peak_modes,
            steps: self.clock.steps(),
            evaluations: self.earlier_evaluations + self.stepper.evaluations(),
            stored: layout.stored() + terms.iter().map(|term| term.stored()).sum::<usize>(),
            flat: terms.iter().all(|term| term.is_flat()),
        }
    }

    fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }

    /// The history function of the term with the most modes.
    fn history(&mut self, t: f64, out: &mut History) -> Result<bool> {
        let terms = self.equations.terms.iter().enumerate().rev();
        let richest = terms.max_by_key(|(_, term)| term.mode_count());
        self.history_of(richest.map_or(0, |(index, _)| index), t, out)
    }

    fn memory_reports(&self) -> Vec<Report> {
        self.equations.terms.iter().map(|term| term.report()).collect()
    }

    fn history_of(&mut self, term: usize, t: f64, out: &mut History) -> Result<bool> {
        let at = if self.interpolate(t, true)? { &self.now } else { &self.scratch };
        let mut terms = self.equations.terms_with(&at.signals).zip(&at.modes);
        Ok(terms
            .nth(term)
            .is_some_and(|((term, signals), modes)| term.history(signals, modes, out)))
    }
}
