//! The sizes that errors are measured against. No unit of time or of the unknowns is assumed.
//!
//! A value is measured against its size in the present step, so a solution that decays and grows
//! again keeps its digits. That cannot work at a singularity, where the solution looks the same at
//! every scale. So steps far shorter than usual are measured against the solution's peak too.

use crate::collocation::{STAGES, Stages};
use crate::integrate::layout::Layout;
use crate::math::{larger, peak};
use alloc::{vec, vec::Vec};

/// A step counts as singular when it is this many times shorter than usual.
const SINGULAR: f64 = 1e4;
/// The usual step is the longest so far, which fades by this factor with each step. Steps that
/// close in on a singularity shrink much faster.
const USUAL_FADES: f64 = 0.98;
/// After a corner, a value borrows this fraction of its size in the middle of the first attempt.
const BORROWED: f64 = 0.01;
/// One that rises from 0 like `exp(-1/t)` is followed from this fraction of that, and not from underflow.
const UNRISEN: f64 = 1e-12;
/// A value that outgrows its peak by more than this in one step would otherwise have too few digits
/// at the beginning of that step.
const MOST_GROWTH: f64 = 100.0;
/// A first step this many times longer than the usual one is not the solution's own choice.
const UNUSUAL: f64 = 100.0;

/// The size of one value over time.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    /// In the present attempt.
    pub now: f64,
    /// Over all accepted steps but the singular ones, in which a value may be enormous.
    pub peak: f64,
    /// A guess at the peak, from an attempt that was too long.
    borrowed: f64,
}

impl Size {
    /// The peak, or the guess at it if that is more.
    pub fn typical(self) -> f64 {
        larger(self.peak, self.borrowed)
    }

    /// The same, but with no credit for more than [`MOST_GROWTH`] within the attempt. `start` is a
    /// size that the beginning of the attempt suggests.
    pub fn held_back(self, start: f64) -> Self {
        let known = larger(self.peak, start.abs());
        if known > 0.0 { Self { now: self.now.min(MOST_GROWTH * known), ..self } } else { self }
    }

    /// The size below which a value that has yet to rise is given no more digits.
    pub fn least(self) -> f64 {
        if self.peak < self.borrowed { UNRISEN * self.borrowed } else { 0.0 }
    }

    fn borrow_from(&mut self, values: &Stages, is_first: bool) {
        let guess = BORROWED * values[STAGES / 2].abs();
        if guess > 0.0 && (is_first || self.typical() == 0.0) {
            self.borrowed = guess;
        }
    }
}

pub(super) struct Sizes {
    pub slots: Vec<Size>,
    pub signals: Vec<Size>,
    /// How many times shorter than usual the present attempt is, or 0 if it is not singular.
    pub shortness: f64,
    usual_step: f64,
    /// How far a singularity at the latest corner reaches, which stands in for the usual step. Until
    /// that is known, it is the first step tried from there.
    time_scale: Option<f64>,
    knows_time_scale: bool,
    /// Whether no attempt from that corner has been solved yet.
    is_borrowing: bool,
    /// The time since that corner.
    pub age: f64,
}

impl Sizes {
    pub fn new(layout: &Layout) -> Self {
        Self {
            slots: vec![Size::default(); layout.slots()],
            signals: vec![Size::default(); layout.signals],
            shortness: 0.0,
            usual_step: 0.0,
            time_scale: None,
            knows_time_scale: false,
            is_borrowing: true,
            age: 0.0,
        }
    }

    /// Notes a corner, or the start of the run, with its `state`.
    pub fn restart(&mut self, layout: &Layout, state: &[f64]) {
        (self.time_scale, self.knows_time_scale, self.age) = (None, false, 0.0);
        self.is_borrowing = true;
        for slot in layout.unknowns.iter().flat_map(|place| place.first..place.highest) {
            self.slots[slot].peak = larger(self.slots[slot].peak, state[slot].abs());
        }
    }

    /// Whether all that is known of the time scale is a first step that came from the run's length.
    pub fn lacks_time_scale(&self) -> bool {
        !self.knows_time_scale
            && self.time_scale.is_some_and(|first| first > UNUSUAL * self.usual_step)
    }

    /// Makes the next attempt count as the first from the corner.
    pub fn begin_probe(&mut self) {
        (self.time_scale, self.is_borrowing) = (None, true);
    }

    pub fn set_time_scale(&mut self, scale: f64) {
        (self.time_scale, self.knows_time_scale) = (Some(scale), true);
    }

    /// Notes the length of an attempt.
    pub fn begin(&mut self, length: f64) {
        let time_scale = *self.time_scale.get_or_insert(length);
        let shortness = larger(self.usual_step / length, time_scale / (self.age + length));
        self.shortness = if shortness > SINGULAR { shortness } else { 0.0 };
    }

    /// Measures the state of an attempt from `start`.
    pub fn measure(&mut self, layout: &Layout, start: &[f64], slots: &[Stages]) {
        for place in &layout.unknowns {
            for slot in place.first..=place.highest {
                let at_start = if slot < place.highest { start[slot].abs() } else { 0.0 };
                self.slots[slot].now = larger(peak(&slots[slot]), at_start);
            }
        }
        let grouped = || layout.unknowns.iter().filter(|place| place.group != place.first);
        let pairs = || grouped().flat_map(|place| (place.first..=place.highest).zip(place.group..));
        for (own, shared) in pairs() {
            self.slots[shared].now = larger(self.slots[shared].now, self.slots[own].now);
        }
        for (own, shared) in pairs() {
            self.slots[own].now = self.slots[shared].now;
        }
    }

    /// Measures the signals of a solved attempt, and lets values with no size yet borrow one.
    pub fn measure_solved(&mut self, slots: &[Stages], signals: &[Stages]) {
        let is_first = core::mem::take(&mut self.is_borrowing);
        for (size, values) in self.signals.iter_mut().zip(signals) {
            size.now = peak(values);
            size.borrow_from(values, is_first);
        }
        self.slots
            .iter_mut()
            .zip(slots)
            .for_each(|(size, values)| size.borrow_from(values, is_first));
    }

    /// Whether the run is well past its latest corner, so that peaks say how large the solution is.
    pub fn is_under_way(&self) -> bool {
        self.shortness == 0.0 && self.time_scale.is_some_and(|scale| self.age >= scale)
    }

    /// What a slot has borrowed, fading as the singular steps fall behind.
    pub fn allowed_size(&self, slot: usize) -> f64 {
        let singular_age = self.time_scale.unwrap_or(0.0) / SINGULAR;
        self.slots[slot].borrowed * (singular_age / self.age).min(1.0)
    }

    /// Notes that the attempt stands.
    pub fn accept(&mut self, length: f64) {
        if self.shortness == 0.0 {
            for size in self.slots.iter_mut().chain(&mut self.signals) {
                size.peak = larger(size.peak, size.now);
            }
        }
        self.usual_step = larger(USUAL_FADES * self.usual_step, length);
        self.age += length;
    }
}
