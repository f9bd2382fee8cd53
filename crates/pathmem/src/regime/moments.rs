//! The disturbed walker's memory, for a wave that is a polynomial or a sum of exponentials.

use crate::kernel::{Basis, Expansion};
use crate::lanes::Lanes;
use crate::math::{modulus, sqrt};
use crate::memory::{Form, LocalModes, Report, Tangent, Term};
use alloc::vec::Vec;
use num_complex::Complex64;

/// The modes are the moments and then their disturbances, each held in both lanes.
pub(super) struct TangentMoments {
    basis: Basis,
    /// The factors of the push `-W'`, and of its slope.
    push: Vec<Complex64>,
    bend: Vec<Complex64>,
    c1: f64,
    c2: f64,
    /// The longest step, in units of the fastest time scale.
    step: f64,
    /// The angular frequency at which the droplet swings in its own wave.
    swing: f64,
}

impl TangentMoments {
    pub fn new(wave: &Expansion, c1: f64, c2: f64, step: f64) -> Self {
        let (basis, push) = (wave.basis.clone(), wave.push());
        Self { bend: basis.slope(&push), basis, push, c1, c2, step, swing: 0.0 }
    }
}

impl Tangent for TangentMoments {
    fn push_size(&self, changes: &[Lanes]) -> f64 {
        self.c1 * terms(&self.push, changes).map(modulus).sum::<f64>()
    }
}

/// Each factor times its moment.
fn terms(factors: &[Complex64], moments: &[Lanes]) -> impl Iterator<Item = Complex64> {
    factors.iter().zip(moments).map(|(factor, moment)| factor * moment.to_array()[0])
}

impl Term for TangentMoments {
    fn report(&self) -> Report {
        Report::new(Form::Moments, self.mode_count())
    }

    fn mode_count(&self) -> usize {
        self.push.len()
    }

    fn adapt(&mut self, _: f64, _: &[f64], modes: &mut Vec<Lanes>) {
        self.swing = sqrt((self.c1 * terms(&self.bend, modes).sum::<Complex64>().re).abs());
    }

    fn longest_step(&self, signals: &[f64]) -> f64 {
        self.step / self.fastest_rate(signals).max(1.0 + self.swing)
    }
}

impl LocalModes for TangentMoments {
    fn slopes(&self, signals: &[f64], modes: &[Lanes], slopes: &mut [Lanes], out: &mut [f64]) {
        let ((moments, changes), [v, dv]) =
            (modes.split_at(self.push.len()), [signals[1], signals[2]]);
        for (index, &(_, power)) in self.basis.members.iter().enumerate() {
            let [moved, changed] = [moments, changes].map(|half| self.basis.moved(half, 1, index));
            let source = Lanes::real(f64::from(power == 0));
            slopes[index] = moved * v - moments[index] * self.c2 + source;
            slopes[moments.len() + index] = changed * v + moved * dv - changes[index] * self.c2;
        }
        out.copy_from_slice(
            &[moments, changes].map(|half| terms(&self.push, half).sum::<Complex64>().re),
        );
    }

    fn fastest_rate(&self, signals: &[f64]) -> f64 {
        self.c2 + self.basis.steepest() * signals[1].abs()
    }
}
