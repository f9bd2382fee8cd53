//! The paper's canonical form: a memory term that is given as its modes.

mod stages;
mod term;

use super::{BoxedTerm, Memory, Recipe, Setting, Sum};
use crate::error::{Error, Result, require};
use crate::lanes::{Lanes, pack};
use crate::spectrum::Spectrum;
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use num_complex::Complex64;
pub(crate) use term::SpectralTerm;

/// What the present adds to the history function of a [spectral](Memory::spectral) memory term.
///
/// The first two methods define it. Each run works on a clone of its own.
pub trait Source: 'static {
    /// The number of signals. The first is the velocity v that turns the modes.
    fn signals(&self) -> usize;

    /// Writes the source of each pair of modes, whose wavenumbers are `k`.
    fn write(&self, signals: &[f64], k: &[Lanes], out: &mut [Lanes]);

    /// How many of the first signals depend on the unknowns. The rest depend on time alone, and the
    /// solver takes no derivatives by them.
    fn state_signals(&self) -> usize {
        self.signals()
    }

    /// Does what [`write`](Self::write) does, writes exact derivatives, and returns `true`. Without
    /// them the solver takes differences. `slopes` has one entry for each of the
    /// [`state_signals`](Self::state_signals), pair after pair.
    fn linearise(
        &self,
        signals: &[f64],
        k: &[Lanes],
        out: &mut [Lanes],
        slopes: &mut [Lanes],
    ) -> bool {
        let _ = (signals, k, out, slopes);
        false
    }

    /// The value of the mode `k` at the start.
    fn start(&self, k: Complex64) -> Complex64 {
        let _ = k;
        Complex64::ZERO
    }

    /// What modes too fast to be listed add to the output. They follow the signals at once.
    fn tail(&self, signals: &[f64]) -> f64 {
        let _ = signals;
        0.0
    }

    /// Called before each step, with the time and the signals at the end of the last. It may
    /// [shed](Spectrum::truncate) modes, [reweight](Spectrum::reweight) them, and add an impulse to
    /// their values. It may not add modes.
    fn adapt(&mut self, t: f64, signals: &[f64], spectrum: &mut Spectrum, modes: &mut [Lanes]) {
        let _ = (t, signals, spectrum, modes);
    }
}

impl Memory {
    /// A memory term whose kernel has the spectral representation
    ///
    /// ```text
    /// N = ∫ exp(rate(k) (t - s) + i k (y(t) - y(s))) source(k, signals at s) dk.
    /// ```
    ///
    /// The integral of N over the past then equals `∫ H dk`, and H is local in time:
    ///
    /// ```text
    /// dH/dt = (rate(k) + i k v) H + source(k, signals),    v = y'.
    /// ```
    ///
    /// `spectrum` gives the nodes, rates and weights of the integral over k. How well they represent
    /// the kernel is the caller's concern. The signals are those of `source`, with v first. The one
    /// output is `Re Σ weight · H`. There is no [`Method::Direct`](crate::Method::Direct) for it.
    ///
    /// As `sin d = Re(-i exp(i d))`, one mode is enough for a phase that its own past holds back:
    /// `y' = 2.4 - ∫ sin(y(t) - y(s)) exp(-(t - s)) ds`.
    ///
    /// ```
    /// use pathmem::memory::{Memory, Source};
    /// use pathmem::system::{Point, System, Unknown};
    /// use pathmem::{Complex64, Lanes, Method, Mode, Spectrum};
    ///
    /// #[derive(Clone)]
    /// struct Steady;
    ///
    /// impl Source for Steady {
    ///     fn signals(&self) -> usize {
    ///         1
    ///     }
    ///     fn write(&self, _: &[f64], _: &[Lanes], out: &mut [Lanes]) {
    ///         out.fill(Lanes::ONE);
    ///     }
    /// }
    ///
    /// struct Phase;
    ///
    /// impl System for Phase {
    ///     fn unknowns(&self) -> Vec<Unknown> {
    ///         vec![Unknown::new("y", &[0.0])]
    ///     }
    ///     fn memory(&self) -> Vec<Memory> {
    ///         let modes = [Mode::real(1.0, -1.0, -Complex64::I)];
    ///         vec![Memory::spectral(Spectrum::new(&modes), Steady)]
    ///     }
    ///     fn signals(&self, at: &Point<'_>, out: &mut [f64]) {
    ///         out[0] = at.state[1];
    ///     }
    ///     fn residuals(&self, at: &Point<'_>, out: &mut [f64]) {
    ///         out[0] = at.state[1] - (2.4 - at.memory[0]);
    ///     }
    /// }
    ///
    /// let mut run = pathmem::start(Phase, Method::Auto { tol: 1e-10 }, (0.0, 50.0))?;
    /// let (mut earlier, mut later) = ([0.0], [0.0]);
    /// run.advance_to(49.0, &mut earlier)?;
    /// run.advance_to(50.0, &mut later)?;
    /// // Steady turning has v + v / (1 + v²) = 2.4, so v = 2.
    /// assert!((later[0] - earlier[0] - 2.0).abs() < 1e-8);
    /// # Ok::<(), pathmem::Error>(())
    /// ```
    pub fn spectral(spectrum: Spectrum, source: impl Source + Clone + Send + Sync) -> Self {
        Self(Arc::new(Spectral { spectrum, source }))
    }
}

struct Spectral<S> {
    spectrum: Spectrum,
    source: S,
}

impl<S: Source + Clone + Send + Sync> Recipe for Spectral<S> {
    fn signals(&self) -> usize {
        self.source.signals()
    }

    fn outputs(&self) -> usize {
        1
    }

    fn embed(&self, setting: Setting) -> Result<(BoxedTerm, Vec<Lanes>)> {
        let Self { spectrum, source } = self;
        require(source.signals() > 0, "A source", "must have the velocity as its first signal")?;
        let rule = "cannot have more state signals than signals";
        require(source.state_signals() <= source.signals(), "A source", rule)?;
        let start: Vec<_> = spectrum.wavenumbers().map(|k| source.start(k)).collect();
        let term = SpectralTerm::new(spectrum.clone(), Box::new(source.clone()), setting);
        Ok((BoxedTerm::Modes(Box::new(term)), pack(&start, |last| last)))
    }

    fn sum(&self, _: (f64, f64), _: usize) -> Result<Box<dyn Sum>> {
        let rule = "must be auto for a memory term that is given only as modes";
        Err(Error::Invalid { input: "method", rule })
    }
}
