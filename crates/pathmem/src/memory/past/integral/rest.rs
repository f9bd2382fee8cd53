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

/// The blur, in tolerances of a signal. Newton's method must be able to tell places in it apart.
const BLUR: f64 = 4.0;
/// Rounding error must leave it enough places too.
const LEAST_BLUR: f64 = 1e-11;
/// The share of the blur that lies ahead of the signal. It is small, so that on the jump itself the
/// integrand has nearly the value of the side that the signal came from, and a rest begins smoothly.
/// It is not 0, as Newton's method would then work on the edge of the blur.
const LEAD: f64 = 0.1;
/// Steps crawl once they are this fraction of the longest so far.
const CRAWL: f64 = 1e-2;
/// A signal rests once it has turned this often, in such steps that each move it by less than the
/// blur. One that only passes a peak turns once.
const TURNS: u32 = 3;
/// A smaller move than this fraction of the signal may be rounding error, and has no direction.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// It has left once a step moves it by this many blurs.
const LEFT: f64 = 100.0;

/// What is known of one signal that the integrand reads at `t`.
#[derive(Clone, Default)]
struct Watch {
    turns: u32,
    /// Its latest move from one stage to the next, and that of the latest step far beyond the blur.
    latest_move: f64,
    approach: f64,
    /// The blur, back towards where the signal came from. It is 0 unless the signal rests.
    shift: f64,
}

impl Watch {
    /// Notes a step with these `values`, and whether it was one that `crawls`.
    fn follow(&mut self, values: &Stages, crawls: bool, tol: f64) {
        let size = values[LAST].abs();
        let blur = (BLUR * tol).max(LEAST_BLUR) * size;
        let moved = values.iter().fold(0.0, |most, value| (value - values[0]).abs().max(most));
        let is_slow = if self.turns < TURNS { crawls && moved < blur } else { moved < LEFT * blur };
        for change in values.windows(2).map(|pair| pair[1] - pair[0]) {
            if change.abs() > ROUNDING * size {
                self.turns = TURNS.min(self.turns + u32::from(change * self.latest_move < 0.0));
                self.latest_move = change;
            }
        }
        self.turns = if is_slow { self.turns } else { 0 };
        if moved >= LEFT * blur {
            self.approach = values[LAST] - values[0];
        }
        self.shift = if self.turns == TURNS { -blur.copysign(self.approach) } else { 0.0 };
    }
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
            watch.follow(&signals[signal], length < CRAWL * self.longest_step, tol);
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
