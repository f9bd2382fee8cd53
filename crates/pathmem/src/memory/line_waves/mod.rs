//! The paper's memory: `∫ K(t - s) W(x(t) - x(s)) g(s) ds`, with W a sum of waves and K a sum of
//! exponentials. Each wavenumber k and each rate has a mode, with
//!
//! ```text
//! dH/dt = (rate + i k x') H + g.
//! ```
//!
//! A polynomial or an exponential W has exact [`moments`] in place of waves. They also serve a W
//! that is small [`near`] 0.

mod grid;
mod moments;
mod near;
mod sum;
mod term;

pub(crate) use grid::WaveGrid;
pub(crate) use moments::MomentModes;

use super::{BoxedTerm, Memory, Modes, Nodes, Recipe, Setting, Sum};
use crate::error::{Error, Result};
use crate::function::Func;
use crate::kernel::{Analysis, Fading, Representation, Shape};
use crate::lanes::Lanes;
use crate::limits::MAX_CUSTOM_MODES;
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use near::NearAndFar;
use sum::LineSum;
use term::{MisfitWatch, WaveModes};

/// The places of the signals: the source g, the position x and its velocity.
const SOURCE: usize = 0;
pub(crate) const POSITION: usize = 1;
const VELOCITY: usize = 2;

/// A path of this many radians of the shortest wave is so far beyond the cap on modes that the run
/// is refused.
const HOPELESS_REACH: f64 = 65_536.0;
/// A walker warns when the error of its fit pushes it by this many `tol`.
const MISFIT: f64 = 10.0;
/// The least tail that a rule is asked for. Anything less is rounding error.
const LEAST_TAIL: f64 = 1e-15;

/// The function W of the distance.
#[derive(Clone)]
pub(crate) enum WaveForm {
    /// `J0`.
    Bessel,
    /// Any smooth function, with the names that errors give to it and to its argument.
    Function { name: &'static str, variable: &'static str, function: Func },
}

impl WaveForm {
    /// Its representation, to `tol`.
    pub fn analyse(&self, tol: f64) -> Result<Analysis> {
        match self {
            Self::Bessel => Ok(Representation::Waves(Shape::Bessel).into()),
            Self::Function { name, variable, function } => {
                Analysis::new(name, variable, function, tol)
            }
        }
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Bessel => "wave",
            Self::Function { name, .. } => name,
        }
    }
}

/// The modes that a picture is drawn from.
pub(crate) enum Drawn<'a> {
    Waves(&'a WaveGrid),
    Moments(&'a MomentModes),
}

/// The description of the term.
#[derive(Clone)]
pub(crate) struct LineWaves {
    pub fading: Fading,
    pub form: WaveForm,
    /// Whether the kernel holds `-W'` in place of W, as the push of a wave does.
    pub takes_slope: bool,
    /// For a count that is automatic, the limit is on the modes of all rates together.
    pub nodes: Nodes,
    /// How strongly the output drives the state, if the equation is in units that make that known.
    pub gain: Option<f64>,
    /// A distance that the remembered path is sure to span, or 0.
    pub least_reach: f64,
    /// Whether to refuse a W that has a fault anywhere in sight, as the caller has another method.
    pub is_strict: bool,
}

impl Memory {
    /// `∫ K(t - s) W(x(t) - x(s)) g(s) ds` from the start of the run, where `fading` is K and `wave`
    /// is W, a smooth function that errors call `name`.
    ///
    /// Its signals are `[g, x, x']`, and its one output is the integral. Only a system that
    /// [is explicit](crate::system::System::is_explicit) need give `x'`; any other may write 0.
    pub fn waves(fading: Fading, name: &'static str, wave: Func) -> Self {
        LineWaves::new(fading, WaveForm::Function { name, variable: "d", function: wave }).into()
    }

    /// As [`waves`](Self::waves), for a caller that can turn to the stored past. It fails with
    /// [`Error::NoSpectrum`] even where a kink or a pole is so far off that a run could start.
    pub(crate) fn faultless_waves(fading: Fading, name: &'static str, wave: Func) -> Self {
        let form = WaveForm::Function { name, variable: "d", function: wave };
        LineWaves { is_strict: true, ..LineWaves::new(fading, form) }.into()
    }

    /// As [`waves`](Self::waves) with `W = J0`, whose spectrum is known exactly.
    pub fn bessel_j0(fading: Fading) -> Self {
        LineWaves::new(fading, WaveForm::Bessel).into()
    }

    /// As [`waves`](Self::waves) with `W = J1`, whose spectrum is known exactly.
    pub fn bessel_j1(fading: Fading) -> Self {
        LineWaves { takes_slope: true, ..LineWaves::new(fading, WaveForm::Bessel) }.into()
    }
}

impl LineWaves {
    fn new(fading: Fading, form: WaveForm) -> Self {
        let nodes = Nodes::Automatic { most: MAX_CUSTOM_MODES };
        Self {
            fading,
            form,
            takes_slope: false,
            nodes,
            gain: None,
            least_reach: 0.0,
            is_strict: false,
        }
    }
}

impl From<LineWaves> for Memory {
    fn from(waves: LineWaves) -> Self {
        Self(Arc::new(waves))
    }
}

impl Recipe for LineWaves {
    fn signals(&self) -> usize {
        3
    }

    fn outputs(&self) -> usize {
        1
    }

    fn embed(&self, setting: Setting) -> Result<(BoxedTerm, Vec<Lanes>)> {
        let Setting { tol, span, budget } = setting;
        let is_automatic = matches!(self.nodes, Nodes::Automatic { .. });
        // Nodes that the caller chose are judged at a loose tolerance, which the fit must stay below.
        let analysis = self.form.analyse(if is_automatic { tol } else { 0.1 * tol })?;
        if self.is_strict && analysis.has_fault {
            return Err(Error::NoSpectrum {
                input: self.form.name(),
                reason: "it is not smooth everywhere",
            });
        }
        let near = analysis.near_field(self.takes_slope).filter(|_| is_automatic);
        let rates = self.fading.exponentials(tol, span.1 - span.0, budget)?;
        let (far, pairs): (Box<dyn Modes>, _) = match analysis.form {
            Representation::Moments(wave) => {
                let factors = if self.takes_slope { wave.push() } else { wave.factors.clone() };
                let moments = MomentModes::new(wave, vec![factors], rates.clone());
                let pairs = moments.pairs();
                (Box::new(moments), pairs)
            }
            Representation::Waves(shape) => {
                if matches!(shape, Shape::Band(_))
                    && shape.bandwidth() * self.least_reach > HOPELESS_REACH
                {
                    let reason = "it is too narrow or oscillates too fast for the distance covered";
                    return Err(Error::NoSpectrum { input: self.form.name(), reason });
                }
                let is_steep = analysis.contrast < 1.0 && shape.is_continuous();
                // Beyond the reach of the rule, errors are of the size of the kernel's highest peak.
                let tail = if is_automatic {
                    (tol * analysis.contrast).clamp(LEAST_TAIL.min(tol), tol)
                } else {
                    tol
                };
                let grid =
                    WaveGrid::new(self, shape, rates.clone(), Setting { tol: tail, ..setting })?;
                let pairs = grid.pairs();
                let limit = self.gain.map(|gain| MISFIT * tol / gain);
                let watch = is_steep.then(|| MisfitWatch::new(limit));
                (Box::new(WaveModes::new(grid, watch)), pairs)
            }
        };
        let mut modes = vec![Lanes::ZERO; pairs];
        let term = match near {
            Some(field) => Box::new(NearAndFar::new(far, &mut modes, field, rates)),
            None => far,
        };
        Ok((BoxedTerm::Modes(term), modes))
    }

    fn sum(&self, _: (f64, f64), steps: usize) -> Result<Box<dyn Sum>> {
        Ok(Box::new(LineSum::new(self, steps)))
    }
}
