//! Jumps and kinks in the state, as events.
//!
//! A step holds every switch at one level, so that it sees a smooth equation. If the argument of a
//! switch leaves the range of that level, the step is cut back to end there, and the level changes.
//!
//! Where both sides of a jump push the solution back to it, the solution *sticks*, as with dry
//! friction (Filippov's sliding motion). The level then becomes one more unknown, which keeps the
//! argument at the jump. The solution is released when that level reaches either side.
//!
//! A relay that acts on an acceleration never sticks, but flips ever faster. Once its [`swings`] are
//! below the tolerance, it is made to stick, which leaves the mean of its motion.

mod curve;
mod events;
mod swings;

pub(super) use events::Finding;

use super::jacobian::Jacobian;
use super::trial::Trial;
use crate::clock::Leg;
use crate::collocation::{LAST, STAGES};
use crate::function::Switch;
use crate::integrate::equations::{Equations, Snapshot};
use crate::math::linear::dot;
use crate::system::Point;
use alloc::{vec, vec::Vec};
use curve::Exit;
use swings::Swings;

/// An argument has left its range when it is out by this fraction of its own tolerance.
const MARGIN: f64 = 0.01;
/// Two arguments are multiples of each other if their gradients agree to this fraction.
const PARALLEL: f64 = 1e-6;

/// A switch at which the solution sticks. Any that are multiples of it stick with it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stuck {
    pub switch: usize,
    /// The value at which its argument is held.
    pub argument: f64,
}

#[derive(Clone, Copy, Debug)]
struct Status {
    kind: Switch,
    /// The switch that it sticks with, and whether its argument runs the other way.
    stuck_with: Option<(usize, bool)>,
    /// How often it has changed at the present instant.
    changes: u8,
    /// The level that it was last heading for.
    wanted_level: f64,
    /// In the latest step, the error that its argument may have.
    margin: f64,
    swings: Swings,
}

/// The event that the present step has been cut for.
#[derive(Clone, Copy, Debug)]
struct Target {
    switch: usize,
    upward: bool,
    refinements: u32,
}

pub(super) struct Switches {
    tol: f64,
    statuses: Vec<Status>,
    /// The level of each switch; while it sticks, the lower of the two.
    levels: Vec<f64>,
    has_levels: bool,
    stuck: Vec<Stuck>,
    most_stuck: usize,
    /// Whether a switch has just been made to stick, so that the next step takes away the speed left.
    pub is_calming: bool,
    target: Option<Target>,
    /// The index of the first switch among the rows of the system's derivatives.
    first_row: usize,
    start_arguments: Vec<f64>,
    start_levels: Vec<f64>,
    exits: Vec<Option<Exit>>,
}

impl Switches {
    pub fn new(equations: &Equations, tol: f64) -> Self {
        let (kinds, unknowns) = (equations.system.switches(), equations.layout.unknowns.len());
        let status = |&kind| Status {
            kind,
            stuck_with: None,
            changes: 0,
            wanted_level: 0.0,
            margin: 0.0,
            swings: Swings::default(),
        };
        let most_stuck = kinds.iter().filter(|&&kind| kind != Switch::Kink).count().min(unknowns);
        let zeros = || vec![0.0; kinds.len()];
        Self {
            tol,
            statuses: kinds.iter().map(status).collect(),
            levels: zeros(),
            has_levels: kinds.is_empty(),
            stuck: Vec::with_capacity(most_stuck),
            most_stuck,
            is_calming: false,
            target: None,
            first_row: unknowns + equations.layout.signals,
            start_arguments: zeros(),
            start_levels: zeros(),
            exits: vec![None; kinds.len()],
        }
    }

    pub fn len(&self) -> usize {
        self.statuses.len()
    }

    /// How many can stick at once.
    pub fn most_stuck(&self) -> usize {
        self.most_stuck
    }

    pub fn stuck(&self) -> &[Stuck] {
        &self.stuck
    }

    /// The levels, while none sticks.
    pub fn levels(&self) -> &[f64] {
        &self.levels
    }

    /// The entry of [`stuck`](Self::stuck) that sets the level of `switch`, and the sign with which
    /// it does.
    pub fn stuck_with(&self, switch: usize) -> Option<(usize, f64)> {
        let (leader, is_reversed) = self.statuses[switch].stuck_with?;
        let index = self.stuck.iter().position(|stuck| stuck.switch == leader)?;
        Some((index, if is_reversed { -1.0 } else { 1.0 }))
    }

    /// Writes every level, given how far each stuck switch is from its lower level to its upper.
    #[inline]
    pub fn write_levels(&self, part: impl Fn(usize) -> f64, out: &mut [f64]) {
        for (switch, (out, level)) in out.iter_mut().zip(&self.levels).enumerate() {
            *out = match self.stuck_with(switch) {
                Some((index, sign)) => level + 0.5 + sign * (part(index) - 0.5),
                None => *level,
            };
        }
    }

    /// At the start of a run, gives each switch the level of its argument.
    pub fn choose_first_levels(&mut self, equations: &Equations, leg: &Leg, now: &Snapshot) {
        if !core::mem::replace(&mut self.has_levels, true) {
            let at =
                Point { near: leg.near(0.0), ..Point::new(leg.time(0.0), &now.state, &now.memory) };
            equations.system.switch_arguments(&at, &mut self.start_arguments);
            for switch in 0..self.len() {
                self.levels[switch] =
                    self.statuses[switch].kind.level_of(self.start_arguments[switch]);
            }
        }
    }

    /// The arguments that go with the level of `switch`.
    fn range(&self, switch: usize) -> [f64; 2] {
        match (self.statuses[switch].kind, self.levels[switch]) {
            (Switch::Floor, level) => [level, level + 1.0],
            (_, 0.0) => [f64::NEG_INFINITY, 0.0],
            _ => [0.0, f64::INFINITY],
        }
    }

    pub fn forget_target(&mut self) {
        self.target = None;
    }

    /// Takes `leader` over an edge of its range, or sticks it there, along with every switch whose
    /// argument is a multiple of its own.
    fn move_together(
        &mut self,
        leader: usize,
        upward: bool,
        sticks: bool,
        trial: &Trial,
        jacobian: &Jacobian,
    ) {
        let edge = self.range(leader)[usize::from(upward)];
        for switch in 0..self.len() {
            let ratio =
                if switch == leader { Some(1.0) } else { self.ratio(switch, leader, jacobian) };
            let Some(ratio) = ratio.filter(|_| self.statuses[switch].stuck_with.is_none()) else {
                continue;
            };
            let is_upward = upward == (ratio > 0.0);
            let own_edge = self.range(switch)[usize::from(is_upward)];
            let gap = |stage: usize| {
                trial.arguments[switch][stage]
                    - own_edge
                    - ratio * (trial.arguments[leader][stage] - edge)
            };
            let status = &mut self.statuses[switch];
            if (0..STAGES).all(|stage| gap(stage).abs() <= status.margin / MARGIN) {
                status.wanted_level = self.levels[switch] + if is_upward { 1.0 } else { -1.0 };
                status.changes += 1;
                status.stuck_with = sticks.then_some((leader, ratio < 0.0));
                self.levels[switch] = if sticks {
                    self.levels[switch].min(status.wanted_level)
                } else {
                    status.wanted_level
                };
                self.exits[switch] = None;
            }
        }
    }

    /// The factor by which the gradient of one argument is a multiple of another's, if it is.
    fn ratio(&self, switch: usize, leader: usize, jacobian: &Jacobian) -> Option<f64> {
        let [own, other] =
            [switch, leader].map(|index| jacobian.slopes[LAST].row(self.first_row + index));
        let ratio = dot(own, other) / dot(other, other);
        let agrees =
            |(own, other): (&f64, &f64)| (own - ratio * other).abs() <= PARALLEL * own.abs();
        (ratio != 0.0 && own.iter().zip(other).all(agrees)).then_some(ratio)
    }

    /// Lets `leader`, and those that stick with it, go to one side.
    fn release(&mut self, leader: usize, upward: bool) {
        self.stuck.retain(|stuck| stuck.switch != leader);
        for (status, level) in self.statuses.iter_mut().zip(&mut self.levels) {
            if let Some((_, is_reversed)) = status.stuck_with.take_if(|with| with.0 == leader) {
                *level += f64::from(upward != is_reversed);
                status.changes += 1;
            }
        }
    }

    /// Lets go of every stuck switch, as one of their levels has no hold on its argument. Returns
    /// whether there was any.
    pub fn release_all(&mut self) -> bool {
        let had_any = !self.stuck.is_empty();
        while let Some(&Stuck { switch, .. }) = self.stuck.last() {
            self.release(switch, self.statuses[switch].wanted_level > self.levels[switch]);
        }
        (self.target, self.is_calming) = (None, false);
        had_any
    }

    /// Notes that the step stands, and crosses the switch at its end. Returns whether there is one.
    pub fn accept(&mut self, trial: &Trial, jacobian: &Jacobian) -> bool {
        for (status, arguments) in self.statuses.iter_mut().zip(&trial.arguments) {
            status.changes = 0;
            if status.stuck_with.is_none() {
                status.swings.follow(arguments, self.tol);
            }
        }
        let Some(Target { switch, upward, .. }) = self.target.take() else { return false };
        let status = &mut self.statuses[switch];
        if status.stuck_with.is_some() {
            self.release(switch, upward);
            return true;
        }
        let may_stick = status.kind == Switch::Jump && self.stuck.len() < self.most_stuck;
        self.is_calming = may_stick && status.swings.take_end();
        self.move_together(switch, upward, self.is_calming, trial, jacobian);
        if self.is_calming {
            self.stuck.push(Stuck { switch, argument: trial.arguments[switch][LAST] });
        }
        true
    }
}
