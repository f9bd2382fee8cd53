//! The embedded walker with a small disturbance carried along.
//!
//! ```text
//!  A' = (i k v - C2) A + 1             v' = -v  + C1 Re Σ amplitude  A
//! δA' = (i k v - C2) δA + i k δv A    δv' = -δv + C1 Re Σ amplitude δA
//! ```
//!
//! The unknowns are x and δx. The one memory term holds A and then δA.

use super::moments::TangentMoments;
use crate::error::{Result, Shortfall};
use crate::integrate::Embedded;
use crate::kernel::{Fading, Representation};
use crate::lanes::{Lanes, total};
use crate::limits::MAX_MODES;
use crate::math::sqrt;
use crate::memory::line_waves::{LineWaves, WaveForm, WaveGrid};
use crate::memory::{
    BoxedTerm, LocalModes, Memory, Nodes, Recipe, Report, Setting, Sum, Tangent, Term,
};
use crate::system::{Point, System, Unknown};
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use wide::f64x2;

/// The error allowed in the memory term, for want of modes.
const REACH_TOL: f64 = 1e-4;
/// The disturbance is too small for error control to see, so a step is at most this long, in units
/// of the fastest time scale.
const STEP: f64 = 3.0;

/// The slots of the droplet's and of the disturbance's position. Each velocity is in the next.
const X: usize = 0;
const DX: usize = 3;
pub(super) const V: usize = X + 1;
const DV: usize = DX + 1;

#[derive(Clone)]
pub(super) struct DisturbedWalker {
    pub c1: f64,
    pub c2: f64,
    /// v and δv at the start.
    pub velocities: [f64; 2],
    pub form: WaveForm,
    pub wave: Representation,
}

impl System for DisturbedWalker {
    fn unknowns(&self) -> Vec<Unknown> {
        let [x, dx] = [("x", 0), ("dx", 1)]
            .map(|(name, index)| Unknown::new(name, &[0.0, self.velocities[index]]));
        vec![x, Unknown { measured_with: Some(0), ..dx }]
    }

    fn memory(&self) -> Vec<Memory> {
        vec![Memory(Arc::new(self.clone()))]
    }

    fn signals(&self, at: &Point<'_>, out: &mut [f64]) {
        out.copy_from_slice(&[at.state[X], at.state[V], at.state[DV]]);
    }

    fn residuals(&self, at: &Point<'_>, out: &mut [f64]) {
        for (index, velocity) in [V, DV].into_iter().enumerate() {
            out[index] = at.state[velocity + 1] + at.state[velocity] - self.c1 * at.memory[index];
        }
    }

    fn is_explicit(&self) -> bool {
        true
    }

    fn longest_step(&self, _: &Point<'_>) -> f64 {
        STEP
    }
}

impl Recipe for DisturbedWalker {
    fn signals(&self) -> usize {
        3
    }

    fn outputs(&self) -> usize {
        2
    }

    fn embed(&self, setting: Setting) -> Result<(BoxedTerm, Vec<Lanes>)> {
        let shape = match &self.wave {
            Representation::Waves(shape) => shape.clone(),
            Representation::Moments(wave) => {
                let modes = vec![Lanes::ZERO; 2 * wave.factors.len()];
                let term = TangentMoments::new(wave, self.c1, self.c2, STEP);
                return Ok((BoxedTerm::Tangent(Box::new(term)), modes));
            }
        };
        let waves = LineWaves {
            fading: Fading::exponential(self.c2),
            form: self.form.clone(),
            takes_slope: true,
            nodes: Nodes::Automatic { most: MAX_MODES },
            gain: Some(self.c1),
            least_reach: 0.0,
            is_strict: false,
        };
        let rates = waves.fading.exponentials(REACH_TOL, f64::INFINITY, setting.budget)?;
        let grid = WaveGrid::new(&waves, shape, rates, Setting { tol: REACH_TOL, ..setting })?;
        let modes = vec![Lanes::ZERO; 2 * grid.pairs()];
        let term = TangentModes { grid, c1: self.c1, c2: self.c2, swing: 0.0 };
        Ok((BoxedTerm::Tangent(Box::new(term)), modes))
    }

    fn sum(&self, _: (f64, f64), _: usize) -> Result<Box<dyn Sum>> {
        Err(crate::Error::Invalid { input: "method", rule: "must be auto for the regime map" })
    }
}

struct TangentModes {
    grid: WaveGrid,
    c1: f64,
    c2: f64,
    /// The angular frequency at which the droplet swings in its own wave.
    swing: f64,
}

impl Tangent for TangentModes {
    fn push_size(&self, changes: &[Lanes]) -> f64 {
        let (mut weighted, mut weights) = (f64x2::ZERO, f64x2::ZERO);
        for (amplitude, mode) in self.grid.amplitudes.iter().zip(changes) {
            let weight = amplitude.re.abs() + amplitude.im.abs();
            weighted += weight * mode.norm_sqr();
            weights += weight;
        }
        self.c1 * sqrt(total(weights) * total(weighted))
    }
}

/// The size of the disturbance: δv, and the push that each of its modes could give.
pub(super) fn disturbance(run: &Embedded) -> Option<f64> {
    let now = run.now();
    let changes = &now.modes[0][now.modes[0].len() / 2..];
    let BoxedTerm::Tangent(term) = &run.equations.terms[0] else { return None };
    let push = term.push_size(changes);
    Some(sqrt(now.state[DV] * now.state[DV] + push * push))
}

/// Multiplies the disturbance by `factor`.
pub(super) fn rescale(state: &mut [f64], modes: &mut [Lanes], factor: f64) {
    state[DX..].iter_mut().for_each(|value| *value *= factor);
    let half = modes.len() / 2;
    modes[half..].iter_mut().for_each(|mode| *mode = *mode * factor);
}

impl Term for TangentModes {
    fn report(&self) -> Report {
        self.grid.report()
    }

    fn mode_count(&self) -> usize {
        self.grid.mode_count()
    }

    fn adapt(&mut self, _: f64, _: &[f64], modes: &mut Vec<Lanes>) {
        self.grid.grow(modes);
        let waves = self.grid.amplitudes.iter().zip(&self.grid.wavenumbers).zip(&*modes);
        let bend = waves.fold(f64x2::ZERO, |sum, ((amplitude, &k), mode)| {
            sum + k * amplitude.real_product(mode.times_i())
        });
        self.swing = sqrt((self.c1 * total(bend)).abs());
    }

    fn longest_step(&self, signals: &[f64]) -> f64 {
        STEP / self.fastest_rate(signals).max(1.0 + self.swing)
    }

    fn follow(&mut self, t: f64, signals: &[f64]) -> Option<Shortfall> {
        self.grid.follow(t, signals[0])
    }
}

impl LocalModes for TangentModes {
    fn slopes(&self, signals: &[f64], modes: &[Lanes], slopes: &mut [Lanes], out: &mut [f64]) {
        let (modes, changes) = modes.split_at(modes.len() / 2);
        let (mode_slopes, change_slopes) = slopes.split_at_mut(modes.len());
        let [decay, v, dv] = [-self.c2, signals[1], signals[2]].map(f64x2::splat);
        let mut pushes = [f64x2::ZERO; 2];
        let waves =
            self.grid.wavenumbers.iter().zip(&self.grid.amplitudes).zip(modes.iter().zip(changes));
        for (((&k, amplitude), (&mode, &change)), slopes) in
            waves.zip(mode_slopes.iter_mut().zip(change_slopes))
        {
            let rate = Lanes { re: decay, im: k * v };
            *slopes.0 = rate * mode + Lanes::ONE;
            *slopes.1 = rate * change + mode.times_i().scale(k * dv);
            pushes[0] += amplitude.real_product(mode);
            pushes[1] += amplitude.real_product(change);
        }
        out.copy_from_slice(&pushes.map(total));
    }

    fn fastest_rate(&self, signals: &[f64]) -> f64 {
        self.c2 + self.grid.shape.bandwidth() * signals[1].abs()
    }
}
