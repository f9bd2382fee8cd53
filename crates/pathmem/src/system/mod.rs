//! Systems of equations with memory: the one form that every model takes.
//!
//! A [`System`] has named [`Unknown`]s, each of any order, and any number of [`Memory`] terms. The
//! system feeds each term its *signals*, such as the function under an integral. The term gives
//! back *outputs*, such as the integral's value, and the system's equations read those.

mod point;
mod slopes;
mod unknown;

pub use point::Point;
pub use slopes::Slopes;
pub use unknown::{Column, Unknown};

use crate::function::{Span, Stretch, Switch};
use crate::memory::Memory;
use alloc::{boxed::Box, vec::Vec};

/// As many equations as unknowns, which read the present and the outputs of memory terms.
///
/// The first four methods define the system. The rest are optional: they tell the solver what it
/// cannot learn from samples, and make it faster.
pub trait System {
    /// The unknowns, with their orders and starting values.
    fn unknowns(&self) -> Vec<Unknown>;

    /// The memory terms.
    fn memory(&self) -> Vec<Memory>;

    /// Writes the signals of every memory term, term after term. They may not read `at.memory`:
    /// to nest one memory in another, name the inner one as an unknown of order 0.
    fn signals(&self, at: &Point<'_>, out: &mut [f64]);

    /// Writes each equation's left side less its right side.
    fn residuals(&self, at: &Point<'_>, out: &mut [f64]);

    /// What a sample holds. By default, each unknown and its derivatives below the highest.
    fn columns(&self) -> Vec<Column> {
        Column::usual(&self.unknowns())
    }

    /// Whether each residual is the highest derivative of its own unknown, of order 1 or more,
    /// less terms that read no highest derivative, and no signal reads one either. A system that
    /// promises this may get an explicit scheme, which is several times faster on waves.
    fn is_explicit(&self) -> bool {
        false
    }

    /// Writes exact derivatives into `out`, which holds zeros, and returns `true`. Without them
    /// the solver takes differences.
    fn linearise(&self, at: &Point<'_>, out: &mut Slopes) -> bool {
        let _ = (at, out);
        false
    }

    /// How far a step may go in time alone, as [`Function::smooth_until`] has it.
    ///
    /// [`Function::smooth_until`]: crate::Function::smooth_until
    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        let _ = from;
        Stretch::smooth(to)
    }

    /// The jumps and kinks that depend on the state. Inner ones come before those that contain them.
    fn switches(&self) -> Vec<Switch> {
        Vec::new()
    }

    /// Writes the argument of each of the [`switches`](Self::switches).
    fn switch_arguments(&self, at: &Point<'_>, out: &mut [f64]) {
        let _ = (at, out);
    }

    /// Whether no narrow feature in the state, such as a thin bump or a pole, can hide between two
    /// samples. The solver asks first about a box around a whole step. If that fails, it asks about
    /// the line from each stage to the next, and shortens the step if one of those fails too.
    fn resolves(&self, from: &Point<'_>, to: &Point<'_>, span: Span) -> bool {
        let _ = (from, to, span);
        true
    }

    /// A bound on the next adaptive step.
    fn longest_step(&self, at: &Point<'_>) -> f64 {
        let _ = at;
        f64::INFINITY
    }

    /// The first step to try, if the system knows better than a hundredth of the run.
    fn first_step(&self) -> Option<f64> {
        None
    }

    /// Whether the system has an [`audit`](Self::audit).
    fn has_audit(&self) -> bool {
        false
    }

    /// The integrals that the modes stand for, as they were written, to check the modes against.
    ///
    /// They come as a system that reads the same [`Point`]s. It has one [`Memory::integral`] for each
    /// of them. Its residuals are their values as the modes give them, and it must
    /// [`linearise`](Self::linearise) those. Its unknowns only name them.
    fn audit(&self) -> Option<Box<dyn System>> {
        None
    }

    /// The same system, with the integrals of these indices in its audit summed over the stored past.
    fn with_stored_past(&self, integrals: &[usize]) -> Option<Box<dyn System>> {
        let _ = integrals;
        None
    }

    /// The name of an input that was not finite, for finite arguments, since the last call.
    fn take_failed_input(&self) -> Option<&'static str> {
        None
    }
}
