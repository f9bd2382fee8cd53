//! The push in the plane as a sum over all stored paths.

use super::{PER_DROPLET, PlaneWaves};
use crate::kernel::Fading;
use crate::lanes::total;
use crate::math::sqrt;
use crate::memory::Sum;
use crate::memory::sources::{Source, merge_sources};
use crate::memory::trapezoid::Trapezoid;
use alloc::{vec, vec::Vec};
use wide::f64x2;

pub(super) struct PlaneSum {
    rule: Trapezoid,
    /// Every droplet's position at every stored instant.
    paths: Vec<f64x2>,
    /// For each droplet, the latest position asked about and the sum over the stored instants for it.
    known: Vec<Option<(f64x2, f64x2)>>,
}

/// The push at `at` from one bounce at `earlier`.
#[inline]
fn push(at: f64x2, earlier: f64x2) -> f64x2 {
    let apart = at - earlier;
    let distance = sqrt(total(apart * apart));
    if distance > 0.0 { apart * (libm::j1(distance) / distance) } else { f64x2::ZERO }
}

fn positions(signals: &[f64]) -> impl Iterator<Item = f64x2> {
    signals.chunks(PER_DROPLET).map(|droplet| f64x2::from([droplet[0], droplet[1]]))
}

impl PlaneSum {
    pub(super) fn new(waves: &PlaneWaves, steps: usize) -> Self {
        Self {
            rule: Trapezoid::new(&Fading::exponential(waves.decay), steps),
            paths: Vec::with_capacity(steps * waves.droplets),
            known: vec![None; waves.droplets],
        }
    }
}

impl Sum for PlaneSum {
    fn begin(&mut self, t: f64) {
        self.rule.begin(t);
        self.known.fill(None);
    }

    fn outputs(&mut self, signals: &[f64], out: &mut [f64]) {
        let droplets = self.known.len();
        for ((out, known), at) in out.chunks_mut(2).zip(&mut self.known).zip(positions(signals)) {
            let past =
                known.filter(|known| known.0 == at).map(|known| known.1).unwrap_or_else(|| {
                    let instants = self.paths.chunks_exact(droplets).zip(&self.rule.weights);
                    instants.fold(f64x2::ZERO, |sum, (earlier, &weight)| {
                        sum + earlier
                            .iter()
                            .fold(f64x2::ZERO, |sum, &earlier| sum + push(at, earlier))
                            * weight
                    })
                });
            *known = Some((at, past));
            let present = positions(signals).fold(f64x2::ZERO, |sum, other| sum + push(at, other));
            out.copy_from_slice(&(past + present * self.rule.present).to_array());
        }
    }

    fn store(&mut self, signals: &[f64]) {
        self.rule.store();
        self.paths.extend(positions(signals));
    }

    fn stored(&self) -> usize {
        2 * self.paths.len()
    }

    fn sources(&self, centre: [f64; 2], bandwidth: f64) -> Vec<Source> {
        let of_droplet = |droplet: usize| {
            let points =
                self.paths[droplet..].iter().step_by(self.known.len()).zip(&self.rule.weights);
            merge_sources(
                points.map(|(&at, &weight)| ((at - f64x2::from(centre)).to_array(), weight)),
                bandwidth,
            )
        };
        (0..self.known.len()).flat_map(of_droplet).collect()
    }
}
