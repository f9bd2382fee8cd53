//! Counts the work of compiling, so that a limit on it is the same on every machine.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The most work for one text. A unit is about one visit to an operation, and this many take about
/// a tenth of a second. A system at the limits on unknowns and memory terms needs a quarter of it.
const MAX_WORK: usize = 1_500_000;

/// The work done so far. Code that only reads a graph adds to it too.
#[derive(Debug, Default)]
pub struct Work(AtomicUsize);

impl Work {
    /// Adds some work. `None` once the limit is passed: a search may then give up with any answer,
    /// as the text will be refused.
    pub fn spend(&self, units: usize) -> Option<()> {
        let spent = self.0.load(Relaxed).saturating_add(units);
        self.0.store(spent, Relaxed);
        (spent <= MAX_WORK).then_some(())
    }

    /// Whether the limit has been passed.
    pub fn is_spent(&self) -> bool {
        self.spend(0).is_none()
    }
}

impl Clone for Work {
    fn clone(&self) -> Self {
        Self(self.0.load(Relaxed).into())
    }
}
