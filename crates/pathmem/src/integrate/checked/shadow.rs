//! A second run, which measures the error that an instability has magnified.
//!
//! It runs only while [`Stability`] finds a root that could do that. Its tolerance is tighter, and
//! its steps are short enough to follow that root, which a long implicit step would damp.

use super::Launch;
use super::stability::Stability;
use crate::integrate::embedded::Embedded;
use crate::limits::MIN_TOL;
use crate::math::larger;
use crate::simulation::Simulation;
use alloc::{vec, vec::Vec};

/// The shadow's tolerance, as a fraction of the run's.
const TIGHTER: f64 = 0.1;
/// The runs have parted when they differ by this many `tol`, or by this share of the solution.
const PARTED: f64 = 300.0;
const PARTED_ALWAYS: f64 = 0.1;
/// The most radians, or powers of e, that the unstable root may move in one step.
const LONGEST_TURN: f64 = 4.0;
/// The most steps that are cut short for that. Any root that matters has shown itself by then.
const MAX_CUT_STEPS: u32 = 5000;
/// The runs are compared at this fraction of a step, since a value may jump at its end.
const COMPARED_AT: f64 = 0.9;
/// A value that has settled may be exactly at an equilibrium in both runs, and so never leave it.
/// Before each step of the shadow it is given back the rounding error that the true one would have.
const KICK: f64 = 1.0 + 2.0 * f64::EPSILON;

pub(super) struct Shadow {
    stability: Stability,
    run: Option<Embedded>,
    cut_steps: u32,
    has_parted: bool,
    /// Whether the shadow has yet to reach the latest step.
    is_behind: bool,
    /// The state of the shadow at the time compared.
    state: Vec<f64>,
}

impl Shadow {
    pub fn new(run: &Embedded) -> Self {
        Self {
            stability: Stability::new(run),
            run: None,
            cut_steps: 0,
            has_parted: false,
            is_behind: false,
            state: vec![0.0; run.now().state.len()],
        }
    }

    pub fn has_parted(&self) -> bool {
        self.has_parted
    }

    /// Notes the latest step of `run`.
    pub fn watch(&mut self, run: &mut Embedded) {
        if !self.has_parted && run.clock.latest().is_some() {
            let was_unstable = self.stability.root().is_some();
            self.stability.follow(run);
            self.is_behind =
                (was_unstable || self.stability.root().is_some()) && super::can_judge(run);
        }
    }

    /// Does one step's work towards the latest step of `run`. Returns whether no more is needed.
    pub fn catch_up(&mut self, launch: &Launch, run: &mut Embedded) -> bool {
        let Some(leg) = run.clock.latest().filter(|_| self.is_behind) else { return true };
        let time = leg.from + COMPARED_AT * (leg.to - leg.from);
        let Some(shadow) = &mut self.run else {
            self.run = launch.start(larger(TIGHTER * launch.tol, MIN_TOL)).ok();
            self.is_behind = self.run.is_some();
            return !self.is_behind;
        };
        if shadow.time() < time {
            if let Some(root) = self.stability.root() {
                let limit = larger(LONGEST_TURN / root.size, root.since - shadow.time());
                self.cut_steps +=
                    u32::from(self.cut_steps < MAX_CUT_STEPS && shadow.shorten_step(limit));
            }
            if shadow.clock.steps() > 0 {
                kick(shadow);
            }
            if let Err(error) = shadow.step() {
                // A limit on the shadow's work says nothing of the run.
                self.has_parted = matches!(error, crate::Error::BlowUp { .. });
                (self.is_behind, self.stability) = (false, Stability::new(run).switched_off());
                return true;
            }
            if shadow.time() < time {
                // It may part from the run, and blow up, within one long step of that.
                let now = shadow.time();
                self.has_parted = now > leg.from && self.differs_at(now, run, launch.tol);
                self.is_behind = !self.has_parted;
                return self.has_parted;
            }
        }
        (self.has_parted, self.is_behind) = (self.differs_at(time, run, launch.tol), false);
        true
    }

    fn differs_at(&mut self, time: f64, run: &mut Embedded, tol: f64) -> bool {
        let Some(Ok(state)) = self.run.as_mut().map(|shadow| shadow.state_at(time)) else {
            return false;
        };
        self.state.copy_from_slice(state);
        let Ok(state) = run.state_at(time) else { return false };
        self.state.iter_mut().zip(state).for_each(|(gap, value)| *gap -= value);
        let layout = &run.equations.layout;
        layout.unknowns.iter().enumerate().any(|(index, place)| {
            let allowed = (PARTED * tol).min(PARTED_ALWAYS) * self.stability.size_of(run, index);
            layout.shows(place.first) && self.state[place.first].abs() > allowed
        })
    }
}

fn kick(shadow: &mut Embedded) {
    for index in 0..shadow.equations.layout.unknowns.len() {
        let place = shadow.equations.layout.unknowns[index];
        let has_moved =
            shadow.now().state[place.first] != shadow.equations.layout.start[place.first];
        if has_moved && place.order() > 0 {
            shadow.now_mut().state[place.first] *= KICK;
        }
    }
}
