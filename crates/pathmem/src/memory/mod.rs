//! Memory terms: integrals over the past, and delays.

mod boxed;
mod chain;
mod convolution;
pub(crate) mod line_waves;
mod past;
pub(crate) mod plane_waves;
mod propagator;
mod reach;
mod resolution;
mod sources;
mod spectral;
mod term;
mod trapezoid;

pub use crate::report::{Form, Report};
pub(crate) use boxed::{BoxedTerm, collocated, collocated_mut};
pub use past::{Integral, Moment, Read, ReadAt};
pub(crate) use reach::{STRIDE, terms_to_draw};
pub(crate) use resolution::Nodes;
pub use spectral::Source;
pub(crate) use spectral::SpectralTerm;
pub(crate) use term::{
    Collocation, LocalModes, Modes, Output, Recipe, Response, Setting, SignalUse, StoredPast, Sum,
    Tangent, Term, Transfer,
};

use alloc::sync::Arc;

/// One memory term of a [`System`](crate::system::System). Each constructor says which signals
/// the term takes and which outputs it gives.
#[derive(Clone)]
pub struct Memory(pub(crate) Arc<dyn Recipe>);

impl Memory {
    /// The number of signals that the term takes.
    pub fn signals(&self) -> usize {
        self.0.signals()
    }

    /// The number of outputs that it gives.
    pub fn outputs(&self) -> usize {
        self.0.outputs()
    }

    /// The first output at the time `t` of a delay or an integral, with the signals given there and
    /// with nothing but their pasts to read. It is NaN if there is none.
    #[doc(hidden)]
    pub fn of_past(&self, t: f64, signals: &[f64]) -> f64 {
        // Quadrature aims a thousand times below this, which is as near as rounding lets it come.
        const TOL: f64 = 1e-11;
        let mut out = [f64::NAN];
        let setting = Setting { tol: TOL, span: (t, t + 1.0), budget: &Default::default() };
        if let Ok((mut term, modes)) = self.0.embed(setting)
            && let Some(term) = term.collocation_mut()
        {
            term.outputs_now(t, signals, signals, &modes, &mut out);
        }
        out[0]
    }
}
