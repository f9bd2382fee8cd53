//! A [`Model`] as a [`System`] and as the [`Source`] of its one memory term.

use super::model::{Model, Order, State};
use crate::function::Stretch;
use crate::input::take_failure;
use crate::lanes::Lanes;
use crate::memory::{BoxedTerm, Memory, Setting, Source, SpectralTerm};
use crate::spectrum::Spectrum;
use crate::system::{Column, Point, System, Unknown};
use alloc::{boxed::Box, rc::Rc, vec, vec::Vec};

/// An unknown that starts from 0 has no size yet, and its errors are measured against this.
const SIZE_FROM_ZERO: f64 = 1e-3;

/// A model may read v at any order, so at order 0 too the unknown is declared with a slope. Its
/// equation is then one of the first kind for that slope.
pub(super) struct Adapter<M> {
    pub model: Rc<M>,
    pub spectrum: Spectrum,
    pub start: State,
}

impl<M: Model + 'static> Adapter<M> {
    /// The memory term with the model's own source.
    pub fn term(&self, setting: Setting) -> BoxedTerm {
        let source = Box::new(ModelSource(self.model.clone()));
        BoxedTerm::Modes(Box::new(SpectralTerm::new(self.spectrum.clone(), source, setting)))
    }
}

fn state(at: &Point<'_>) -> State {
    State { t: at.t, y: at.state[0], v: at.state[1] }
}

impl<M: Model + 'static> System for Adapter<M> {
    fn unknowns(&self) -> Vec<Unknown> {
        let State { y, v, .. } = self.start;
        let mut unknown = match self.model.order() {
            Order::Second => Unknown::new("y", &[y, v]),
            _ => Unknown { guess: v, ..Unknown::new("y", &[y]) },
        };
        unknown.least_size = if y == 0.0 { SIZE_FROM_ZERO } else { 0.0 };
        vec![unknown]
    }

    fn memory(&self) -> Vec<Memory> {
        vec![Memory::spectral(self.spectrum.clone(), Placeholder)]
    }

    fn signals(&self, at: &Point<'_>, out: &mut [f64]) {
        let State { t, y, v } = state(at);
        out.copy_from_slice(&[v, y, t]);
    }

    fn residuals(&self, at: &Point<'_>, out: &mut [f64]) {
        let left = at.state[self.model.order() as usize];
        out[0] = left - self.model.local(state(at), at.memory[0]);
    }

    fn columns(&self) -> Vec<Column> {
        let count = if self.model.order() == Order::Zero { 1 } else { 2 };
        (0..count).map(|slot| Column::new(["y", "v"][slot], slot)).collect()
    }

    fn is_explicit(&self) -> bool {
        self.model.order() == Order::Second
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        self.model.inputs().iter().fold(Stretch::smooth(to), |stretch, input| {
            stretch.and(|end| input.smooth_until(from, end))
        })
    }

    fn longest_step(&self, at: &Point<'_>) -> f64 {
        self.model.longest_step(state(at))
    }

    fn take_failed_input(&self) -> Option<&'static str> {
        take_failure(self.model.inputs())
    }
}

/// The signals are v, y and t.
const SIGNALS: usize = 3;

/// A [`Memory`] can be shared between threads, and a [`Model`] cannot. So this declares the term's
/// shape, and [`Adapter::term`] takes its place before the run starts.
#[derive(Clone)]
struct Placeholder;

impl Source for Placeholder {
    fn signals(&self) -> usize {
        SIGNALS
    }

    fn write(&self, _: &[f64], _: &[Lanes], out: &mut [Lanes]) {
        out.fill(Lanes::real(f64::NAN));
    }
}

struct ModelSource<M>(Rc<M>);

impl<M: Model + 'static> Source for ModelSource<M> {
    fn signals(&self) -> usize {
        SIGNALS
    }

    fn state_signals(&self) -> usize {
        2
    }

    fn write(&self, signals: &[f64], k: &[Lanes], out: &mut [Lanes]) {
        let source = self.0.source(State { v: signals[0], y: signals[1], t: signals[2] });
        for (out, &k) in out.iter_mut().zip(k) {
            *out = source(k);
        }
    }
}
