//! Measures the cost of a step with a timer that ticks more slowly than steps go by.

/// Milliseconds that must be timed before a figure means anything.
const ENOUGH: f64 = 0.5;
/// Beyond this many milliseconds, older timings start to count for less.
const MEMORY: f64 = 20.0;

/// A running mean. A coarse timer reads most steps as 0 and a few as one tick, and the sum of
/// many such readings is right on average.
#[derive(Default)]
pub(super) struct Meter {
    milliseconds: f64,
    steps: f64,
}

impl Meter {
    pub fn add(&mut self, milliseconds: f64, steps: u32) {
        if self.milliseconds > MEMORY && self.steps > 32.0 {
            self.milliseconds *= 0.5;
            self.steps *= 0.5;
        }
        self.milliseconds += milliseconds;
        self.steps += f64::from(steps);
    }

    /// In microseconds.
    pub fn cost_per_step(&self) -> Option<f64> {
        (self.milliseconds >= ENOUGH && self.steps >= 4.0)
            .then(|| 1e3 * self.milliseconds / self.steps)
    }
}
