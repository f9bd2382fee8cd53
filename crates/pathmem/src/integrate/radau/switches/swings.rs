//! How far the argument of a jump swings between its crossings.

use crate::collocation::Stages;
use crate::math::{larger, peak};

/// A swing is negligible at this many `tol` of the largest.
const NEGLIGIBLE: f64 = 100.0;
/// Sticking also drops the speed of the swings, which fades more slowly than they do. So they are
/// followed for this many steps more, which take about a second.
const STEPS_FOLLOWED: u32 = 30_000;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Swings {
    largest: f64,
    /// The steps since the argument was last more than negligible.
    quiet_steps: u32,
}

impl Swings {
    /// Notes the argument in a step in which the switch does not stick.
    pub fn follow(&mut self, arguments: &Stages, tol: f64) {
        self.largest = larger(self.largest, peak(arguments));
        let is_quiet = peak(arguments) <= NEGLIGIBLE * tol * self.largest;
        self.quiet_steps = if is_quiet { self.quiet_steps.saturating_add(1) } else { 0 };
    }

    /// Whether they have died away. If so, the count begins again.
    pub fn take_end(&mut self) -> bool {
        let has_died = self.quiet_steps >= STEPS_FOLLOWED;
        self.quiet_steps = if has_died { 0 } else { self.quiet_steps };
        has_died
    }
}
