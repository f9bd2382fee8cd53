//! One signal's past, as its value at every instant visited.

use crate::function::Func;
use alloc::vec::Vec;
use core::cell::Cell;

/// Two instants that differ by less than this fraction of themselves are the sides of one corner.
const ROUNDING: f64 = 32.0 * f64::EPSILON;
/// The two sides of a corner may differ by this fraction without being a jump.
const NO_JUMP: f64 = 1e-9;

pub(super) struct Samples {
    pub origin: f64,
    before: Option<Func>,
    /// `(t, value)`. A corner has two with the same time.
    pub points: Vec<(f64, f64)>,
    /// The instant being solved for, likewise.
    pub present: (f64, f64),
    /// The start, and the times at which the signal jumps.
    jumps: Vec<f64>,
    /// Set by each look-up that the present value enters.
    pub has_read_present: Cell<bool>,
}

impl Samples {
    pub fn new(before: Option<Func>, origin: f64, steps: usize) -> Self {
        Self {
            origin,
            before,
            points: Vec::with_capacity(steps),
            present: (origin, 0.0),
            jumps: alloc::vec![origin],
            has_read_present: Cell::new(false),
        }
    }

    /// The rounding error of a time worked out from the present and from `time`.
    pub fn margin(&self, time: f64) -> f64 {
        ROUNDING * time.abs().max(self.present.0.abs()).max(self.origin.abs()) + 1e-280
    }

    /// Moves on to `t`. Returns whether that is the start, or the far side of a corner.
    pub fn begin(&mut self, t: f64) -> bool {
        let margin = self.margin(t);
        let Some((last, _)) = self.points.last_mut() else { return true };
        let is_far_side = t - *last <= margin;
        if is_far_side && *last > self.origin {
            *last = 0.5 * (*last + t);
        }
        self.present.0 = if is_far_side { *last } else { t };
        is_far_side
    }

    pub fn store(&mut self, value: f64) {
        let t = self.present.0;
        let jumps = |&(at, old): &(f64, f64)| at == t && (value - old).abs() > NO_JUMP * old.abs();
        if self.points.last().is_some_and(jumps) {
            self.jumps.push(t);
        }
        self.points.push((t, value));
    }

    /// The value at `time`. Near a jump, it is the value on the side of `side`.
    pub fn value(&self, time: f64, side: f64) -> f64 {
        if side < self.origin {
            let start = || self.points.first().unwrap_or(&self.present).1;
            return self.before.as_ref().map_or_else(start, |before| before.value(&[side]));
        }
        let next = self.index_after(side);
        let (late, value) = *self.points.get(next).unwrap_or_else(|| {
            self.has_read_present.set(true);
            &self.present
        });
        match next.checked_sub(1).map(|index| self.points[index]) {
            Some((early, old)) if early < late => {
                old + (value - old) * ((time - early) / (late - early)).max(0.0)
            }
            _ => value,
        }
    }

    /// The work of that.
    pub fn cost(&self, time: f64) -> usize {
        /// A look-up, with its share of the search for jumps.
        const LOOK_UP: usize = 20;
        self.before.as_ref().filter(|_| time < self.origin).map_or(LOOK_UP, |before| before.cost())
    }

    /// The index of the first point later than `time`. Most steps are equal, so it can be guessed.
    pub fn index_after(&self, time: f64) -> usize {
        let count = self.points.len();
        let guess = ((time - self.origin) / (self.present.0 - self.origin) * count as f64) as usize;
        match self.points.get(guess..guess.saturating_add(2)) {
            Some([early, late]) if early.0 <= time && time < late.0 => guess + 1,
            _ => self.points.partition_point(|point| point.0 <= time),
        }
    }

    /// A jump strictly between two times, which may be in either order.
    pub fn jump_between(&self, from: f64, to: f64) -> Option<f64> {
        let (low, high) = (from.min(to), from.max(to));
        let last = high.min(self.origin - self.margin(0.0));
        let given = self.before.as_ref().filter(|_| low < last).map(|f| f.smooth_until(low, last));
        let given = given.filter(|stretch| stretch.corner).map(|stretch| stretch.end);
        let next = self.jumps.get(self.jumps.partition_point(|&jump| jump <= low));
        given.or(next.copied().filter(|&jump| jump < high))
    }
}
