//! A wave term as a sum over the stored path.

use super::{LineWaves, POSITION, SOURCE, WaveForm};
use crate::error::Error;
use crate::memory::Sum;
use crate::memory::sources::{Source, merge_sources};
use crate::memory::trapezoid::Trapezoid;
use alloc::vec::Vec;

/// At a distance of 0, a form such as `sin(d)/d` may be undefined, and a slope may jump. The kernel
/// there is the mean of its values this far to either side, which is near enough in any units.
const BESIDE_ZERO: f64 = 1e-100;
/// Where that is not finite either, it is the mean this far out.
const CLEAR_OF_ZERO: f64 = 1e-6;

pub(super) struct LineSum {
    form: WaveForm,
    takes_slope: bool,
    rule: Trapezoid,
    /// The position and the source at each stored instant.
    path: Vec<[f64; 2]>,
    at_zero: f64,
    /// The latest position asked about, and the sum over the stored instants for it.
    known: Option<(f64, f64)>,
    /// The time of the latest stored instant and of the present.
    times: [f64; 2],
}

impl LineSum {
    pub(super) fn new(waves: &LineWaves, steps: usize) -> Self {
        let mut sum = Self {
            form: waves.form.clone(),
            takes_slope: waves.takes_slope,
            rule: Trapezoid::new(&waves.fading, steps),
            path: Vec::with_capacity(steps),
            at_zero: 0.0,
            known: None,
            times: [0.0; 2],
        };
        let mean = |distance: f64| 0.5 * (sum.kernel(distance) + sum.kernel(-distance));
        sum.at_zero = Some(mean(BESIDE_ZERO))
            .filter(|value| value.is_finite())
            .unwrap_or_else(|| mean(CLEAR_OF_ZERO));
        sum
    }

    #[inline]
    fn kernel(&self, distance: f64) -> f64 {
        match (&self.form, self.takes_slope) {
            _ if distance == 0.0 => self.at_zero,
            (WaveForm::Bessel, false) => libm::j0(distance),
            (WaveForm::Bessel, true) => libm::j1(distance),
            (WaveForm::Function { function, .. }, false) => function.value(&[distance]),
            (WaveForm::Function { function, .. }, true) => -function.slope(&[distance]),
        }
    }
}

impl Sum for LineSum {
    fn begin(&mut self, t: f64) {
        self.rule.begin(t);
        (self.known, self.times[1]) = (None, t);
    }

    fn outputs(&mut self, signals: &[f64], out: &mut [f64]) {
        let position = signals[POSITION];
        let past =
            self.known.filter(|known| known.0 == position).map(|known| known.1).unwrap_or_else(
                || {
                    let points = self.path.iter().zip(&self.rule.weights);
                    points
                        .map(|(&[x, source], weight)| weight * source * self.kernel(position - x))
                        .sum()
                },
            );
        self.known = Some((position, past));
        out[0] = past + self.rule.present * self.at_zero * signals[SOURCE];
    }

    fn store(&mut self, signals: &[f64]) {
        self.rule.store();
        self.path.push([signals[POSITION], signals[SOURCE]]);
        self.times[0] = self.times[1];
    }

    fn stored(&self) -> usize {
        // A walker's source is always 1, and its weights follow from the step.
        self.path.len() * if self.takes_slope { 1 } else { 3 }
    }

    fn take_failure(&mut self) -> Option<Error> {
        let (position, past) = self.known.take()?;
        let is_own_fault =
            !(past + self.at_zero).is_finite() && position.abs() < crate::input::SANE;
        is_own_fault.then_some(Error::NotFinite {
            input: self.form.name(),
            variable: "t",
            at: self.times[0],
        })
    }

    fn sources(&self, centre: [f64; 2], bandwidth: f64) -> Vec<Source> {
        let points = self.path.iter().zip(&self.rule.weights);
        let points = points.map(|(&[x, source], weight)| ([x - centre[0], 0.0], source * weight));
        merge_sources(points, bandwidth)
    }
}
