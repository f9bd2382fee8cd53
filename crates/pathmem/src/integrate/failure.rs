//! Naming the cause when a run cannot go on.

use super::layout::Layout;
use crate::error::Error;
use crate::limits::MAX_SWITCHES;
use crate::math::peak;
use crate::system::System;
use alloc::vec::Vec;

/// A solution this large has blown up, unless it was large from the start.
pub(crate) const HUGE: f64 = 1e100;
/// The steps shrink by this factor between two looks at the solution.
const LOOK_RATIO: f64 = 1e-3;
/// Later looks than this would see little but the solver's own error.
const MAX_LOOKS: usize = 2;
/// A value whose changes shrink this many times more slowly than the steps has no finite slope.
const SLOWER: f64 = 8.0;
/// A value is unbounded if it gains at least this fraction of its earlier gain from one look to
/// the next. A logarithm gains as much each time, while a root gains far less.
const KEEPS_GAINING: f64 = 0.5;
/// A smaller gain than this fraction of the value is rounding error.
const LEAST_GAIN: f64 = 1e-9;
/// The weight of the latest step in the share of steps that end at a switch, and the share at which
/// the switches are to blame for a run that cannot go on.
const SWITCH_WEIGHT: f64 = 0.05;
const CHATTER_SHARE: f64 = 0.2;
/// Fast switching may pass, or die away and stick, so it gets this many steps before it is judged.
const CHATTER_STEPS: u32 = 50_000;

/// The size at which a solution that begins with `state` has blown up.
pub(super) fn huge_after(state: &[f64]) -> f64 {
    (HUGE * peak(state).max(1.0)).min(f64::MAX)
}

/// Why a fixed step from `t` gave no finite result.
pub(super) fn fixed_step_failure(system: &dyn System, t: f64) -> Error {
    match system.take_failed_input() {
        Some(input) => Error::NotFinite { input, variable: "t", at: t },
        None => Error::Unstable { t },
    }
}

/// Watches the state while the steps shrink towards a singularity, to tell what kind it is.
pub(super) struct Approach {
    /// The size of a blow-up.
    pub huge: f64,
    /// The step and the state at three looks, the latest last.
    looks: [(f64, Vec<f64>); 3],
    /// The looks taken since the steps began to shrink.
    count: usize,
    switch_share: f64,
    /// The mean of recent steps, and how many have passed with switches in that share.
    mean_step: f64,
    switching_steps: u32,
}

impl Approach {
    pub fn new(state: &[f64]) -> Self {
        Self {
            huge: huge_after(state),
            looks: [0; 3].map(|_| (0.0, state.into())),
            count: 0,
            switch_share: 0.0,
            mean_step: 0.0,
            switching_steps: 0,
        }
    }

    /// Notes an accepted step of `length` that ended with `state`.
    pub fn follow(&mut self, length: f64, state: &[f64], ends_at_switch: bool) {
        self.switch_share += SWITCH_WEIGHT * (f64::from(ends_at_switch) - self.switch_share);
        self.mean_step += SWITCH_WEIGHT * (length - self.mean_step);
        self.switching_steps = if self.switch_share > CHATTER_SHARE {
            self.switching_steps.saturating_add(1)
        } else {
            0
        };
        let step = self.looks[2].0;
        if length < LOOK_RATIO * step && self.count < MAX_LOOKS {
            self.looks.rotate_left(1);
            self.count += 1;
        } else if length * LOOK_RATIO >= step || self.count == 0 && length >= step {
            self.count = 0;
        } else {
            return;
        }
        self.looks[2].0 = length;
        self.looks[2].1.copy_from_slice(state);
    }

    /// Whether switches flip so fast that a finite `time_left` would pass the limit on them.
    pub fn is_chattering(&self, time_left: f64) -> bool {
        let switches_left = self.switch_share * time_left / self.mean_step;
        self.switching_steps > CHATTER_STEPS
            && time_left.is_finite()
            && switches_left > MAX_SWITCHES as f64
    }

    /// The latest change in a slot from one look to the next, over the change before. It is 0 if
    /// the steps have not been shrinking, or the slot has not been changing.
    fn gain_ratio(&self, slot: usize) -> f64 {
        let [first, middle, last] = self.looks.each_ref().map(|look| look.1[slot]);
        let is_clear = self.count >= 2 && (last - middle).abs() > LEAST_GAIN * last.abs();
        if is_clear { (last - middle) / (middle - first) } else { 0.0 }
    }

    fn is_unbounded(&self, slot: usize) -> bool {
        self.gain_ratio(slot) > KEEPS_GAINING
    }

    /// Whether a slot arrives at its last value like a root, so more slowly than the steps shrink.
    fn ends_like_root(&self, slot: usize) -> bool {
        self.gain_ratio(slot) > SLOWER * self.looks[1].0 / self.looks[0].0
    }

    /// The true cause of `error`, for a run that stopped at time `t` with `state`.
    pub fn explain(&self, error: Error, layout: &Layout, t: f64, state: &[f64]) -> Error {
        let places = || layout.unknowns.iter();
        let is_enormous = |slot: usize| peak(&state[slot..=slot]) > LOOK_RATIO * self.huge;
        let is_stuck = matches!(error, Error::Stalled { .. } | Error::TooManySteps { .. });
        if is_stuck && self.switch_share > CHATTER_SHARE {
            Error::Chatter { t }
        } else if !matches!(
            error,
            Error::Stalled { .. } | Error::BlowUp { .. } | Error::NotFinite { .. }
        ) {
            error
        } else if places().any(|place| is_enormous(place.first) || self.is_unbounded(place.first)) {
            Error::BlowUp { t }
        } else if (0..layout.slots()).any(|slot| self.is_unbounded(slot))
            || is_stuck && places().any(|place| self.ends_like_root(place.first))
        {
            Error::InfiniteSlope { t }
        } else {
            error
        }
    }
}
