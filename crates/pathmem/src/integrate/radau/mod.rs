//! Radau IIA collocation, for systems that may be stiff, implicit or algebraic.
//!
//! The unknowns of a step are the highest derivatives at each stage. Given those, every memory
//! term solves for its own modes. Newton's method then needs one matrix with eight rows for each
//! equation, which holds the linear response of all modes, so the cost stays linear in the modes.
//!
//! The error controlled is that of the polynomial inside the step, so output at any time is within
//! the tolerance and the ends of the step are better still.

mod accuracy;
mod jacobian;
mod newton;
mod predictor;
mod regrowth;
mod settle;
mod shape;
mod sizes;
mod switches;
mod trial;

use super::equations::{Equations, Snapshot};
use super::stepper::{Outcome, Probe, Stepper};
use crate::clock::Leg;
use crate::collocation::{LAST, Stages, Step, Tableau};
use crate::error::{Result, Shortfall};
use crate::math::linear::dot;
use crate::memory::BoxedTerm;
use crate::system::{Point, Slopes};
use accuracy::Accuracy;
use jacobian::Jacobian;
use newton::{Breakdown, Newton};
use predictor::Predictor;
use regrowth::RegrowthWatch;
use settle::Start;
use shape::Shape;
use switches::{Finding, Switches};
use trial::Trial;

/// The error reported for a step that may hide a narrow feature, or whose switches cannot be made
/// to agree. It about halves the step.
const UNRESOLVED: f64 = 100.0;
/// A first step with a smaller error than this is near the right length.
const FAR_TOO_LONG: f64 = 1e3;

pub(super) struct Radau {
    tableau: Tableau,
    start: Start,
    predictor: Predictor,
    trial: Trial,
    jacobian: Jacobian,
    accuracy: Accuracy,
    switches: Switches,
    regrowth: RegrowthWatch,
    shape: Shape,
}

impl Radau {
    pub fn new(equations: &Equations, tol: f64) -> Self {
        let (layout, switches) = (&equations.layout, Switches::new(equations, tol));
        let unknowns = layout.unknowns.len() + switches.most_stuck();
        let trial = Trial::new(layout, unknowns, switches.len());
        Self {
            tableau: Tableau::new(),
            start: Start::new(layout),
            predictor: Predictor::new(unknowns),
            shape: Shape::new(&trial),
            trial,
            jacobian: Jacobian::new(layout, unknowns, switches.len()),
            accuracy: Accuracy::new(equations, unknowns, tol),
            regrowth: RegrowthWatch::new(layout, tol),
            switches,
        }
    }

    /// Solves the step, and returns its error over the error allowed.
    fn solve(
        &mut self,
        equations: &mut Equations,
        leg: &Leg,
        from: &Snapshot,
    ) -> Result<f64, Breakdown> {
        let step = Step { tableau: &self.tableau, leg };
        let (trial, accuracy) = (&mut self.trial, &mut self.accuracy);
        trial.count = equations.layout.unknowns.len() + self.switches.stuck().len();
        self.predictor.predict(&step, &equations.layout, &from.state, &self.start, trial);
        accuracy.sizes.begin(leg.length);
        let (jacobian, switches) = (&mut self.jacobian, &self.switches);
        Newton { equations, step, from, trial, jacobian, accuracy, switches }.run()?;
        let known = self.start.known_for(leg, from);
        let error =
            accuracy.error(equations, &step, known, self.start.follows_corner(), trial, jacobian);
        self.predictor.keep_attempt(trial, leg.length, error);
        let may_hide = error <= 1.0 && !trial.resolves(equations, leg, from);
        Ok(if may_hide { UNRESOLVED } else { error })
    }

    /// Starts again from the same instant, after a switch has changed there.
    fn switched(&mut self, equations: &mut Equations, leg: &Leg, from: &mut Snapshot) -> Outcome {
        self.settle(equations, leg, from);
        self.predictor.forget();
        self.jacobian.forget();
        Outcome::Switched
    }

    fn settle(&mut self, equations: &mut Equations, leg: &Leg, now: &mut Snapshot) {
        self.switches.choose_first_levels(equations, leg, now);
        if self.switches.stuck().is_empty() {
            self.trial.evaluations +=
                self.start.settle(equations, leg, self.switches.levels(), now);
        } else {
            self.start.leave_unsettled();
        }
    }
}

impl Stepper for Radau {
    fn is_implicit(&self) -> bool {
        true
    }

    fn needs_even_steps(&self) -> bool {
        self.start.is_first_kind
    }

    fn is_singular(&self) -> bool {
        self.accuracy.sizes.shortness > 0.0
    }

    fn allowed_size(&self, slot: usize) -> f64 {
        self.accuracy.sizes.allowed_size(slot)
    }

    fn slopes(&self) -> Option<&Slopes> {
        Some(&self.jacobian.slopes[LAST])
    }

    fn size_of_output(&self, output: usize) -> Option<f64> {
        Some(self.trial.outputs[output].rounding / f64::EPSILON)
    }

    /// An equation of the first kind has only rounding error to show in a tiny step.
    fn seeks_time_scale(&self, error: f64) -> bool {
        let is_unknown = self.start.follows_corner() && self.accuracy.sizes.lacks_time_scale();
        is_unknown && !self.start.is_first_kind && (error.is_nan() || error > FAR_TOO_LONG)
    }

    fn probe(
        &mut self,
        equations: &mut Equations,
        leg: &Leg,
        from: &Snapshot,
        keeps_shape: bool,
    ) -> Probe {
        self.accuracy.sizes.begin_probe();
        self.predictor.forget();
        let Ok(mut error) = self.solve(equations, leg, from) else { return Probe::Failed };
        if keeps_shape {
            // Such a step has skipped the beginning that it was to show.
            if self.jacobian.is_stiff(&equations.layout) {
                return Probe::Failed;
            }
            // That was judged by sizes borrowed from a longer step, which have now been replaced.
            error = self.solve(equations, leg, from).unwrap_or(f64::NAN);
            self.shape.keep(&self.trial, self.accuracy.resolutions(&self.jacobian));
        }
        match self.shape.is_like(&self.trial) {
            _ if error.is_nan() => Probe::Failed,
            _ if keeps_shape && error <= 1.0 && !self.accuracy.leans_on_noise() => Probe::Resolved,
            true => Probe::Alike,
            false => Probe::Unlike,
        }
    }

    fn set_time_scale(&mut self, scale: f64) {
        self.accuracy.sizes.set_time_scale(scale);
        if scale == 0.0 {
            // A tiny step is no guess for a long one.
            self.predictor.forget();
        }
    }

    fn evaluations(&self) -> u64 {
        self.trial.evaluations
    }

    fn restart(&mut self, equations: &mut Equations, leg: &Leg, now: &mut Snapshot) -> bool {
        self.settle(equations, leg, now);
        self.accuracy.sizes.restart(&equations.layout, &now.state);
        self.start.is_settled && self.switches.len() == 0
    }

    fn attempt(
        &mut self,
        equations: &mut Equations,
        leg: &Leg,
        from: &mut Snapshot,
        to: &mut Snapshot,
    ) -> Outcome {
        let error = match self.solve(equations, leg, from) {
            // That step is as short as a swing, and its acceleration is an impulse.
            Ok(error) if self.switches.is_calming && !error.is_nan() => {
                self.trial.write_end(&equations.layout, 0.0, to);
                return Outcome::Error(0.0);
            }
            Ok(error) => error,
            Err(Breakdown::Singular) if self.switches.release_all() => {
                return self.switched(equations, leg, from);
            }
            Err(_) => {
                self.predictor.note_breakdown();
                f64::NAN
            }
        };
        if error.is_nan() || error > 1.0 {
            self.switches.forget_target();
            return Outcome::Error(error);
        }
        let step = Step { tableau: &self.tableau, leg };
        if !self.start.is_settled {
            self.trial.extend_to_start(&step, &equations.layout, &mut from.state);
        }
        let (trial, jacobian) = (&mut self.trial, &self.jacobian);
        let mut overshoot = 0.0;
        match self.switches.inspect(equations, &step, from, trial, jacobian, &self.accuracy) {
            Finding::Clear => {}
            Finding::Reached { overshoot: found } => overshoot = found,
            Finding::At(multiple) => return Outcome::SwitchAt(multiple),
            Finding::Changed => return self.switched(equations, leg, from),
            Finding::Undecided => return Outcome::Error(UNRESOLVED),
        }
        trial.write_end(&equations.layout, overshoot * leg.length, to);
        Outcome::Error(error)
    }

    fn accept(
        &mut self,
        equations: &mut Equations,
        leg: &Leg,
        from: &Snapshot,
        to: &mut Snapshot,
    ) -> Result<Option<Shortfall>> {
        let (step, trial) = (Step { tableau: &self.tableau, leg }, &self.trial);
        write_modes(equations, &step, 1.0, &trial.signals, from, to);
        let known = self.start.known_for(leg, from);
        for (term, ports) in equations.terms.iter_mut().zip(&equations.layout.terms) {
            let first = known.map(|known| &known.signals[ports.signals.clone()]);
            term.accept(&step, first, &trial.signals[ports.signals.clone()])?;
        }
        let (layout, accuracy) = (&equations.layout, &mut self.accuracy);
        let is_noisy =
            self.start.is_first_kind && accuracy.is_swamped_by_rounding(layout, &self.jacobian);
        let regrowth = self.regrowth.follow(layout, &step, trial, &self.jacobian, accuracy);
        let is_misfit = accuracy.is_swamped_by_misfit(equations, &mut self.jacobian);
        accuracy.accept(layout, leg.length, &self.jacobian);
        self.predictor.keep_step(trial, leg.length, layout, &self.jacobian.noise);
        let has_calmed = core::mem::take(&mut self.switches.is_calming);
        if self.switches.accept(trial, &self.jacobian) || has_calmed {
            self.predictor.forget();
            self.jacobian.forget();
        }
        self.start.continue_from(leg);
        if has_calmed {
            self.start.leave_unsettled();
        }
        let cause = regrowth.then_some(Shortfall::Regrowth);
        Ok(cause
            .or(is_noisy.then_some(Shortfall::Rounding))
            .or(is_misfit.then_some(Shortfall::Fit)))
    }

    fn interpolate(
        &mut self,
        equations: &mut Equations,
        leg: &Leg,
        fraction: f64,
        [from, _]: [&Snapshot; 2],
        whole: bool,
        out: &mut Snapshot,
    ) -> bool {
        let (step, slots) = (Step { tableau: &self.tableau, leg }, &self.trial.slots);
        let integral = self.tableau.integral_weights(fraction);
        for place in &equations.layout.unknowns {
            for slot in place.first..place.highest {
                out.state[slot] = from.state[slot] + leg.length * dot(&integral, &slots[slot + 1]);
            }
            // Where the start is known, it gives the polynomial one more degree.
            let (start, values) = (from.state[place.highest], &slots[place.highest]);
            out.state[place.highest] = match place.order() > 1 || !self.start.was_known {
                true => dot(&self.tableau.value_weights(fraction), values),
                false => {
                    start
                        + dot(
                            &self.tableau.change_weights(fraction),
                            &values.map(|value| value - start),
                        )
                }
            };
        }
        if whole {
            let at = Point::new(leg.time(fraction), &out.state, &from.memory);
            equations.system.signals(&at, &mut out.signals);
            write_modes(equations, &step, fraction, &self.trial.signals, from, out);
        }
        whole
    }
}

/// Writes the modes of `out`, whose signals are those at `fraction` of the step.
fn write_modes(
    equations: &mut Equations,
    step: &Step<'_>,
    fraction: f64,
    signals: &[Stages],
    from: &Snapshot,
    out: &mut Snapshot,
) {
    let modes = from.modes.iter().zip(&mut out.modes);
    for ((term, ports), (from, to)) in
        equations.terms.iter_mut().zip(&equations.layout.terms).zip(modes)
    {
        let own = ports.signals.clone();
        if let BoxedTerm::Modes(term) = term {
            term.modes_at(step, fraction, &signals[own.clone()], &out.signals[own], from, to);
        }
    }
}
