//! Memory terms that read a stored past: delays, windows, and integrals that have no modes.
//!
//! Under collocation a signal is kept as one polynomial per step, in a [`trace`]. A [`delay`] looks
//! values up there, and an [`integral`] sums over it. Each [`edge`] at which they read carries the
//! corners of the past forward. [`direct`] has the same terms as sums of the second order.
//!
//! Times are held as the time *elapsed* since the start of the run. A solution is most often
//! singular there, and so that is where the digits are needed.

mod crossing;
mod definition;
mod delay;
mod direct;
mod edge;
mod fallback;
mod integral;
mod polynomial;
mod trace;

pub use definition::{Integral, Moment, Read, ReadAt};

use super::{BoxedTerm, Memory, Recipe, Setting, Sum};
use crate::error::Result;
use crate::function::Func;
use crate::lanes::Lanes;
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use definition::Delay;

impl Memory {
    /// The value of a signal at an earlier `moment`.
    ///
    /// The signals are `[g]`, or `[g, time]` for [`Moment::Signal`]. The one output is `g` at that
    /// time. `before` gives `g` before the start, as a function of `[t]`. It may have jumps, and
    /// need not meet the start. Without it, `g` has always had its starting value.
    pub fn delay(moment: Moment, before: Option<Func>) -> Self {
        Self(Arc::new(Delay { moment, before }))
    }

    /// Any causal integral, by quadrature over the stored past. [`Integral`] lists the signals, and
    /// the one output is its value.
    pub fn integral(integral: Integral) -> Self {
        Self(Arc::new(integral))
    }
}

impl Recipe for Delay {
    fn signals(&self) -> usize {
        1 + self.moment.signals()
    }

    fn outputs(&self) -> usize {
        1
    }

    fn embed(&self, setting: Setting) -> Result<(BoxedTerm, Vec<Lanes>)> {
        self.check(setting.span.0)?;
        Ok((BoxedTerm::Past(Box::new(delay::DelayTerm::new(self, setting))), Vec::new()))
    }

    fn sum(&self, span: (f64, f64), steps: usize) -> Result<Box<dyn Sum>> {
        self.check(span.0)?;
        Ok(Box::new(direct::DelaySum::new(self, span.0, steps)))
    }
}

impl Recipe for Integral {
    fn signals(&self) -> usize {
        self.signal_count
    }

    fn outputs(&self) -> usize {
        1
    }

    fn embed(&self, setting: Setting) -> Result<(BoxedTerm, Vec<Lanes>)> {
        self.check()?;
        Ok((BoxedTerm::Past(Box::new(integral::IntegralTerm::new(self, setting))), Vec::new()))
    }

    fn sum(&self, span: (f64, f64), steps: usize) -> Result<Box<dyn Sum>> {
        self.check()?;
        Ok(Box::new(direct::IntegralSum::new(self, span, steps)))
    }
}
