//! The push of Bessel waves on droplets in the plane.
//!
//! `J0(|d|)` is the mean of `exp(i k·d)` over unit vectors k. In a frame that moves with the
//! droplets' centroid c, at velocity V, and with `r_j = x_j - c`:
//!
//! ```text
//! dA/dt = (i k·V - decay) A + Σ_j exp(-i k·r_j)
//! push on droplet i = mean k Im(A exp(i k·r_i))
//! ```
//!
//! The moving frame lets a group travel any distance on the same modes. Half a circle of
//! directions is enough, because `A(-k)` is the conjugate of `A(k)`.

pub(crate) mod directions;
mod sum;
mod term;

pub(crate) use term::centroid;

use super::{BoxedTerm, Memory, Nodes, Recipe, Setting, Sum, Term};
use crate::error::{Result, require};
use crate::lanes::Lanes;
use crate::limits::{MAX_DROPLETS, MAX_MODES};
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

/// The signals of one droplet: `[x, y, x', y']`.
const PER_DROPLET: usize = 4;

/// The description of the term.
#[derive(Clone)]
pub(crate) struct PlaneWaves {
    pub droplets: usize,
    pub decay: f64,
    pub nodes: Nodes,
    /// How strongly the push drives the state, if the equation is in units that make that known.
    pub gain: Option<f64>,
}

impl Memory {
    /// `Σ_j ∫ J1(|d|) d/|d| exp(-decay (t - s)) ds` on each of `droplets` points in the plane, where
    /// `d = x_i(t) - x_j(s)`. They share one set of modes, so a step costs droplets × modes.
    ///
    /// Its signals are `[x, y, x', y']` for each droplet in turn, and its outputs are the two
    /// components of each droplet's push.
    pub fn plane_waves(droplets: usize, decay: f64) -> Self {
        PlaneWaves { droplets, decay, nodes: Nodes::Automatic { most: MAX_MODES }, gain: None }
            .into()
    }
}

impl From<PlaneWaves> for Memory {
    fn from(waves: PlaneWaves) -> Self {
        Self(Arc::new(waves))
    }
}

impl PlaneWaves {
    fn check(&self) -> Result<()> {
        require((1..=MAX_DROPLETS).contains(&self.droplets), "x0", "must list 1 to 16 droplets")
    }
}

impl Recipe for PlaneWaves {
    fn signals(&self) -> usize {
        PER_DROPLET * self.droplets
    }

    fn outputs(&self) -> usize {
        2 * self.droplets
    }

    fn embed(&self, setting: Setting) -> Result<(BoxedTerm, Vec<Lanes>)> {
        self.check()?;
        let term = term::PlaneModes::new(self, setting);
        let modes = vec![Lanes::ZERO; term.mode_count() / 2];
        Ok((BoxedTerm::Modes(Box::new(term)), modes))
    }

    fn sum(&self, _: (f64, f64), steps: usize) -> Result<Box<dyn Sum>> {
        self.check()?;
        Ok(Box::new(sum::PlaneSum::new(self, steps)))
    }
}
