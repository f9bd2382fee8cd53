//! A watch on motion that dies away at an equilibrium which later turns unstable.
//!
//! A solution that decays to 0 keeps its digits, and grows again correctly. One that settles at
//! any other value loses its distance from that value in rounding error. If the equilibrium then
//! turns unstable, what grows is the error. While some unknowns are still, this watch lets a bound on
//! their error grow at the rate of their fastest local instability, and warns if it passes the
//! tolerance.
//!
//! In a system that moves, the local rate overstates the growth of errors, and chaos is no fault.
//! Neither holds for one equation of the first order with no memory, so that is watched throughout.

use super::accuracy::{Accuracy, LEAST_SIZE};
use super::jacobian::Jacobian;
use super::trial::Trial;
use crate::collocation::{LAST, Step};
use crate::integrate::layout::Layout;
use crate::math::growth::GrowthRate;
use crate::math::lu::Lu;
use crate::math::{larger, peak};
use crate::system::Slopes;
use alloc::{vec, vec::Vec};

/// An unknown is still when its present speed would take it less than this fraction of its size
/// in the whole time since the start of the run, after it has once moved.
const STILL: f64 = 1e-4;
/// It has moved on when that distance is this fraction.
const MOVING: f64 = 1e-2;
/// The error that brings a warning, in units of `tol`.
const TOO_LARGE: f64 = 30.0;
/// The same for the bound on a lone equation, which adds up the cautious estimates of many steps.
const TOO_LARGE_ALONE: f64 = 1000.0;
/// However loose `tol` is, a bound that reaches this fraction of the solution brings a warning.
const TOO_LARGE_ALWAYS: f64 = 0.3;
/// Growth by less than this factor is no regrowth, but a solution that something has pushed.
const LEAST_GROWTH: f64 = 100.0;

/// What an unknown has been doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Motion {
    NotYet,
    Moving,
    Still,
}

/// A bound on an error that an instability may magnify.
#[derive(Clone, Copy)]
struct Bound {
    error: f64,
    /// The factor by which it has grown since it last was fresh.
    growth: f64,
}

impl Bound {
    const NONE: Self = Self { error: 0.0, growth: 1.0 };

    /// Adds the `fresh` error of a step, and lets the sum change at `rate(stage)` over that step.
    fn carry(&mut self, step: &Step<'_>, fresh: f64, mut rate: impl FnMut(usize) -> f64) {
        self.error += fresh;
        for (stage, weight) in step.tableau.integrate[LAST].iter().enumerate() {
            let factor = libm::exp(rate(stage) * weight * step.leg.length);
            (self.error, self.growth) =
                (larger(self.error * factor, fresh), larger(self.growth * factor, 1.0));
        }
    }

    fn has_grown_past(self, limit: f64) -> bool {
        self.growth > LEAST_GROWTH && self.error > limit
    }
}

pub(super) struct RegrowthWatch {
    tol: f64,
    age: f64,
    motions: Vec<Motion>,
    /// While some unknown is still: the bound on its relative error, and the local growth rate at
    /// first, if that was positive. Memory, which the local rate leaves out, was holding that in check.
    spell: Option<(Bound, f64)>,
    /// The bound on the error of a lone equation.
    alone: Bound,
    /// For each slot that has a derivative in the state, its index in the local matrix.
    indices: Vec<Option<usize>>,
    mass: Lu,
    column: Vec<f64>,
    growth_rate: GrowthRate,
}

impl RegrowthWatch {
    pub fn new(layout: &Layout, tol: f64) -> Self {
        let (mut indices, mut size) = (vec![None; layout.slots()], 0);
        for slot in layout.unknowns.iter().flat_map(|place| place.first..place.highest) {
            (indices[slot], size) = (Some(size), size + 1);
        }
        let count = layout.unknowns.len();
        let (mass, column, growth_rate) = (Lu::new(count), vec![0.0; count], GrowthRate::new(size));
        let motions = vec![Motion::NotYet; count];
        Self {
            tol,
            age: 0.0,
            motions,
            spell: None,
            alone: Bound::NONE,
            indices,
            mass,
            column,
            growth_rate,
        }
    }

    /// Notes an accepted step, and returns whether an error has grown past the tolerance.
    pub fn follow(
        &mut self,
        layout: &Layout,
        step: &Step<'_>,
        trial: &Trial,
        jacobian: &Jacobian,
        accuracy: &Accuracy,
    ) -> bool {
        self.age += step.leg.length;
        // A switch that sticks holds the solution whatever the local rate.
        let is_free = trial.count == layout.unknowns.len();
        let has_memory =
            (0..layout.outputs).any(|output| jacobian.size(0, layout.slots() + output) > 0.0);
        let is_alone = layout.slots() == 2 && layout.unknowns.len() == 1 && !has_memory;
        if !is_alone || !is_free || accuracy.sizes.shortness > 0.0 {
            self.alone = Bound::NONE;
        } else if self.follow_alone(step, jacobian, accuracy) {
            return true;
        }
        is_free && self.follow_still(layout, step, trial, jacobian, accuracy)
    }

    fn follow_alone(&mut self, step: &Step<'_>, jacobian: &Jacobian, accuracy: &Accuracy) -> bool {
        let [by_value, by_slope] = [0, 1].map(|slot| jacobian.entry(0, slot));
        let [value, slope] = [0, 1].map(|slot| accuracy.sizes.slots[slot]);
        self.alone.carry(step, accuracy.end_errors[0], |stage| -by_value[stage] / by_slope[stage]);
        // An error that only shifts a solution slightly in time, as before a blow-up, does not count.
        let size = larger(larger(value.now, value.peak), slope.now * self.age);
        self.alone.has_grown_past((TOO_LARGE_ALONE * self.tol).min(TOO_LARGE_ALWAYS) * size)
    }

    fn follow_still(
        &mut self,
        layout: &Layout,
        step: &Step<'_>,
        trial: &Trial,
        jacobian: &Jacobian,
        accuracy: &Accuracy,
    ) -> bool {
        let (length, mut speed, mut fresh) = (step.leg.length, 0.0, f64::EPSILON);
        for (index, place) in
            layout.unknowns.iter().enumerate().filter(|(_, place)| place.order() > 0)
        {
            let size = accuracy.sizes.slots[place.first];
            let noise = place.over(jacobian.noise[index], length);
            // A value that is lost in rounding error, or has been flushed, is still.
            let is_lost = size.now < larger(noise, LEAST_SIZE) / STILL;
            let scale = larger(if is_lost { size.peak } else { size.now }, LEAST_SIZE);
            let (own_speed, motion) =
                (peak(&trial.slots[place.first + 1]) / scale, &mut self.motions[index]);
            *motion = match (*motion, own_speed * self.age > STILL) {
                (Motion::NotYet, true) => Motion::Moving,
                (Motion::Moving, false) => Motion::Still,
                (same, _) => same,
            };
            if *motion == Motion::Still {
                (speed, fresh) =
                    (larger(speed, own_speed), larger(fresh, accuracy.end_errors[index] / scale));
            }
        }
        if !self.motions.contains(&Motion::Still) {
            return false;
        }
        let (mut bound, checked_rate) = self.spell.unwrap_or_else(|| {
            let rate =
                if layout.outputs > 0 { self.local_rate(layout, &jacobian.slopes[0]) } else { 0.0 };
            (Bound::NONE, rate.max(0.0))
        });
        bound.carry(step, fresh, |stage| {
            self.local_rate(layout, &jacobian.slopes[stage]) - checked_rate
        });
        let moves_on = speed * self.age > MOVING;
        self.spell = (!moves_on).then_some((bound, checked_rate));
        if moves_on {
            self.motions
                .iter_mut()
                .filter(|motion| **motion == Motion::Still)
                .for_each(|motion| *motion = Motion::Moving);
        }
        // Once the solution moves on, the error keeps its share of the distance moved.
        let distance = if moves_on { (speed * length).min(1.0) } else { 1.0 };
        bound.has_grown_past(TOO_LARGE * self.tol * distance)
    }

    /// The largest real part of an eigenvalue of the still unknowns, with all else held fixed.
    fn local_rate(&mut self, layout: &Layout, slopes: &Slopes) -> f64 {
        let places = &layout.unknowns;
        self.mass.clear(places.len());
        for row in 0..places.len() {
            for (entry, place) in self.mass.row_mut(row).iter_mut().zip(places) {
                *entry = slopes.row(row)[place.highest];
            }
        }
        if !self.mass.factor(|_| 1.0) {
            return 0.0;
        }
        self.growth_rate.clear();
        let still =
            places.iter().zip(&self.motions).filter(|(_, motion)| **motion == Motion::Still);
        for slot in still.flat_map(|(place, _)| place.first..place.highest) {
            let Some(j) = self.indices[slot] else { continue };
            self.column
                .iter_mut()
                .enumerate()
                .for_each(|(row, entry)| *entry = -slopes.row(row)[slot]);
            self.mass.solve(&mut self.column);
            for (place, &slope) in
                places.iter().zip(&self.column).filter(|(place, _)| place.order() > 0)
            {
                self.indices[place.highest - 1].inspect(|&i| self.growth_rate.set(i, j, slope));
            }
            if let Some(next) = self.indices[slot + 1] {
                self.growth_rate.set(j, next, 1.0);
            }
        }
        self.growth_rate.find()
    }
}
