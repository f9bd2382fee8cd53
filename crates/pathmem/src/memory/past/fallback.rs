//! Convolutions and waves that turn to the stored past when their kernel has no good fit.

use super::definition::{Integral, Moment, Read, ReadAt};
use crate::error::{Error, Result};
use crate::function::{Branches, Func, Function, Span, Switch, constant, field};
use crate::kernel::Fading;
use crate::lanes::Lanes;
use crate::memory::{BoxedTerm, Memory, Recipe, Setting, Sum};
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

/// The signals of a wave term are `[g, x, x']`.
const SOURCE: usize = 0;
const POSITION: usize = 1;
/// The work of finding where a wave stops being smooth, in values of it. It may be at a corner.
const MISS_WORK: usize = 300;

impl Memory {
    /// [`Memory::convolution`], or a quadrature over the stored past if `fading` has no good fit.
    /// That is still flat if the kernel ends or dies out.
    pub fn convolution_or_past(fading: Fading) -> Self {
        Self(Arc::new(Fallback { modes: Self::convolution(fading.clone()), fading, wave: None }))
    }

    /// [`Memory::waves`], or likewise the stored past if `fading` or `wave` has no good fit.
    pub fn waves_or_past(fading: Fading, name: &'static str, wave: Func) -> Self {
        let modes = Self::faultless_waves(fading.clone(), name, wave.clone());
        Self(Arc::new(Fallback { modes, fading, wave: Some(wave) }))
    }
}

struct Fallback {
    modes: Memory,
    fading: Fading,
    wave: Option<Func>,
}

impl Fallback {
    /// The same term as an integral, for a run of this `setting`.
    fn integral(&self, Setting { tol, span: (start, end), budget }: Setting) -> Integral {
        let lifetime = self.fading.lifetime(tol, end - start, budget);
        let from = if lifetime.is_finite() { Moment::Ago(lifetime) } else { Moment::At(start) };
        let read = |signal, before| Read { at: ReadAt::Behind(0.0), before, signal };
        let mut reads = vec![read(SOURCE, Some(constant(0.0)))];
        let (integrand, present) = match &self.wave {
            None => (field(|arguments| arguments[0]), Vec::new()),
            Some(wave) => {
                reads.push(read(POSITION, None));
                (Arc::new(WaveIntegrand::new(wave.clone())) as Func, vec![POSITION])
            }
        };
        Integral {
            integrand,
            kernel: Some(self.fading.clone()),
            miss_work: self.wave.as_ref().map_or(0, |wave| MISS_WORK * wave.cost()),
            limits: [from, Moment::Ago(0.0)],
            limit_signals: [0; 2],
            present,
            reads,
            signal_count: self.signals(),
        }
    }
}

impl Recipe for Fallback {
    fn signals(&self) -> usize {
        self.modes.signals()
    }

    fn outputs(&self) -> usize {
        self.modes.outputs()
    }

    fn embed(&self, setting: Setting) -> Result<(BoxedTerm, Vec<Lanes>)> {
        match self.modes.0.embed(setting) {
            Err(Error::NoSpectrum { .. }) => self.integral(setting).embed(setting),
            embedded => embedded,
        }
    }

    fn sum(&self, span: (f64, f64), steps: usize) -> Result<Box<dyn Sum>> {
        self.modes.0.sum(span, steps)
    }
}

/// `W(x(t) - x(s)) g(s)`, from the arguments `[x(t), g(s), x(s), …]`.
struct WaveIntegrand {
    wave: Func,
    /// A corner at 0 is by far the most common, and as a switch it is found at once. Any other is
    /// closed in on as a narrow feature would be.
    has_corner_at_zero: bool,
}

impl WaveIntegrand {
    fn new(wave: Func) -> Self {
        /// Far below any scale of a wave, and far above underflow.
        const TINY: f64 = 1e-100;
        Self { has_corner_at_zero: wave.smooth_until(-TINY, TINY).corner, wave }
    }
}

impl Function for WaveIntegrand {
    fn value(&self, arguments: &[f64]) -> f64 {
        self.wave.value(&[arguments[0] - arguments[2]]) * arguments[1]
    }

    fn slope(&self, _: &[f64]) -> f64 {
        0.0
    }

    fn cost(&self) -> usize {
        self.wave.cost()
    }

    fn switches(&self) -> &[Switch] {
        if self.has_corner_at_zero { &[Switch::Jump] } else { &[] }
    }

    fn switch_arguments(&self, arguments: &[f64], _: Branches<'_>, out: &mut [f64]) {
        out.fill(arguments[0] - arguments[2]);
    }

    fn resolves(&self, from: &[f64], to: &[f64], _: Span) -> bool {
        let [a, b] = [from, to].map(|arguments| arguments[0] - arguments[2]);
        let (low, high) = (a.min(b), a.max(b));
        // Rounding can leave one end just across the corner at 0.
        let (low, high) = match self.has_corner_at_zero && low < 0.0 && high > 0.0 {
            true if high > -low => (0.0, high),
            true => (low, 0.0),
            false => (low, high),
        };
        high.partial_cmp(&low).is_none_or(|order| order.is_eq())
            || self.wave.smooth_until(low, high).end >= high
    }
}
