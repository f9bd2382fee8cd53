//! Lets a solution rest on a jump of its integrand.
//!
//! With `step(y(t) - y(s))`, a `y` that stands still puts a whole stretch of its past on the jump.
//! The least move then changes the integral by that stretch, and may be driven back at once. The
//! solution sticks, as under dry friction, and steps that follow each move would get nowhere. So
//! while it rests, the jump becomes a steep straight line across a small [`Blur`] of the signals.

use super::super::definition::Integral;
use crate::collocation::{LAST, Stages};
use crate::function::{Branches, Switch};
use alloc::{vec, vec::Vec};
use core::cell::RefCell;

/// The blur, in tolerances of a signal's peak. Newton's method must be able to tell places in it apart.
const BLUR: f64 = 4.0;
/// Rounding error must leave it enough places too.
const LEAST_BLUR: f64 = 1e-11;
/// The share of the blur that lies ahead of the signal. It is small, so that on the jump itself the
/// integrand has nearly the value of the side that the signal came from, and a rest begins smoothly.
/// It is not 0, as Newton's method would then work on the edge of the blur.
const LEAD: f64 = 0.1;
/// Steps crawl once they are this fraction of the longest so far.
const CRAWL: f64 = 1e-2;
/// A signal rests once this many such steps in a row have each moved it by less than the blur.
const RESTING_STEPS: u32 = 3;
/// It has left once a step moves it by this many blurs.
const LEFT: f64 = 100.0;

/// What is known of one signal that the integrand reads at `t`.
#[derive(Clone, Default)]
struct Watch {
    peak: f64,
    resting_steps: u32,
    /// The latest move that was clear of the blur.
    last_move: f64,
    /// The blur, back towards where the signal came from. It is 0 unless the signal rests.
    shift: f64,
}

pub(super) struct Blur {
    /// None if the integrand has no jump.
    watches: Vec<Watch>,
    longest_step: f64,
    /// The largest shift.
    pub width: f64,
    /// Work space: the integrand's arguments at the two sides of the blur, and its switches' there.
    sides: RefCell<([Vec<f64>; 2], Vec<f64>)>,
}

impl Blur {
    pub fn new(integral: &Integral) -> Self {
        let (switches, row) = (integral.integrand.switches(), vec![0.0; integral.arguments()]);
        let watched = if switches.contains(&Switch::Jump) { integral.present.len() } else { 0 };
        Self {
            watches: vec![Watch::default(); watched],
            longest_step: 0.0,
            width: 0.0,
            sides: RefCell::new(([row.clone(), row], vec![0.0; 2 * switches.len()])),
        }
    }

    /// Notes a step of `length`, in which the term had these `signals`.
    pub fn follow(&mut self, integral: &Integral, length: f64, signals: &[Stages], tol: f64) {
        (self.longest_step, self.width) = (self.longest_step.max(length), 0.0);
        for (watch, &signal) in self.watches.iter_mut().zip(&integral.present) {
            let values = &signals[signal];
            let moved = values.iter().fold(0.0, |most, value| (value - values[0]).abs().max(most));
            watch.peak = watch.peak.max(values[LAST].abs());
            let blur = (BLUR * tol).max(LEAST_BLUR) * watch.peak;
            let rests = match watch.resting_steps {
                RESTING_STEPS => moved < LEFT * blur,
                _ => moved < blur && length < CRAWL * self.longest_step,
            };
            watch.resting_steps =
                if rests { RESTING_STEPS.min(watch.resting_steps + 1) } else { 0 };
            if moved >= LEFT * blur {
                watch.last_move = values[LAST] - values[0];
            }
            let is_resting = watch.resting_steps == RESTING_STEPS;
            watch.shift = if is_resting { -blur.copysign(watch.last_move) } else { 0.0 };
            self.width = self.width.max(watch.shift.abs());
        }
    }

    /// Writes the arguments of the switches at one side of the blur around `row`, then at the other.
    pub fn switch_arguments(&self, integral: &Integral, row: &[f64], out: &mut [f64]) {
        self.at_sides(integral, row, &mut self.sides.borrow_mut().0, out);
    }

    fn at_sides(
        &self,
        integral: &Integral,
        row: &[f64],
        sides: &mut [Vec<f64>; 2],
        out: &mut [f64],
    ) {
        let (behind, ahead) = out.split_at_mut(out.len() / 2);
        for ((side, out), share) in sides.iter_mut().zip([behind, ahead]).zip([1.0 - LEAD, -LEAD]) {
            side.copy_from_slice(row);
            side.iter_mut()
                .zip(&self.watches)
                .for_each(|(value, watch)| *value += share * watch.shift);
            integral.integrand.switch_arguments(side, Branches::default(), out);
        }
    }

    /// The integrand in `row`.
    #[cold]
    pub fn value(&self, integral: &Integral, row: &[f64]) -> f64 {
        let (sides, switches) = &mut *self.sides.borrow_mut();
        self.at_sides(integral, row, sides, switches);
        let (behind, ahead) = switches.split_at(switches.len() / 2);
        for ((&kind, &behind), &ahead) in
            integral.integrand.switches().iter().zip(behind).zip(ahead)
        {
            if kind == Switch::Jump && (behind < 0.0) != (ahead < 0.0) {
                let [from, to] = sides.each_ref().map(|side| integral.value(side));
                return from + (to - from) * ahead / (ahead - behind);
            }
        }
        integral.value(row)
    }
}
