//! An integral's answer to a small change in its signals, as a rough sum of delayed windows.

use super::panel::Place;
use super::sampler::{SPARE, Sampler};
use crate::math::exp_complex;
use crate::memory::Response;
use alloc::vec::Vec;
use num_complex::Complex64;

/// The windows that the range is cut into. They follow the slowest few roots of an instability.
const WINDOWS: usize = 12;
/// The integrand is linear in a signal if two differences, by these fractions of it, agree so well.
const NUDGES: [f64; 2] = [1e-4, 0.1];
const AGREEMENT: f64 = 1e-6;

/// The mean of a signal over a window, times a weight.
struct Echo {
    signal: usize,
    weight: f64,
    /// The age of the window's middle, and half its width.
    lag: f64,
    radius: f64,
}

pub(super) struct Echoes(Vec<Echo>);

impl Echoes {
    pub fn new(sampler: &Sampler) -> Self {
        Self(Vec::with_capacity(WINDOWS * (sampler.integral.present.len() + sampler.traces.len())))
    }

    /// Samples the integrand between `limits` at the sampler's instant. `sign` is that of the range.
    pub fn measure(
        &mut self,
        sampler: &mut Sampler,
        [from, to]: [Place; 2],
        sign: f64,
    ) -> Response {
        self.0.clear();
        let (width, present) = (from.until(to) / WINDOWS as f64, sampler.integral.present.len());
        // A blurred jump has slopes far too narrow for these samples.
        if !width.is_finite() || sampler.blur.width > 0.0 {
            return Response::Unknown;
        }
        let mut is_linear = !sampler.integral.is_all_open();
        for place in (0..WINDOWS).map(|window| from.shifted((window as f64 + 0.5) * width)) {
            sampler.fill(SPARE, &[place], place);
            let value = sampler.value(SPARE);
            for column in 0..present + sampler.traces.len() {
                let size = Some(sampler.row(SPARE)[column].abs())
                    .filter(|size| *size > 0.0)
                    .unwrap_or(1.0);
                let [slope, secant] = NUDGES.map(|nudge| {
                    (sampler
                        .nudged(SPARE, column, nudge * size, &mut |sampler| sampler.value(SPARE))
                        - value)
                        / (nudge * size)
                });
                is_linear &= (slope - secant).abs() <= AGREEMENT * slope.abs();
                let (signal, lag, radius) = match column.checked_sub(present) {
                    Some(read) => {
                        let lag = -sampler.time_read(read, place, SPARE).1;
                        (sampler.integral.reads[read].signal, lag, (0.5 * width.abs()).min(lag))
                    }
                    None => (sampler.integral.present[column], 0.0, 0.0),
                };
                self.0.extend(slope.is_finite().then_some(Echo {
                    signal,
                    weight: sign * width * slope,
                    lag,
                    radius,
                }));
            }
        }
        if is_linear { Response::Varying } else { Response::Nonlinear }
    }

    /// As [`Term::transfer`](crate::memory::Term::transfer).
    pub fn transfer(&self, rate: Complex64, out: &mut [Complex64]) {
        /// Below this, the mean of an exponential over a window is its value in the middle.
        const NARROW: f64 = 1e-3;
        out.fill(Complex64::ZERO);
        for &Echo { signal, weight, lag, radius } in &self.0 {
            let at = |age: f64| exp_complex(-rate * age);
            out[signal] += weight
                * match (rate * radius).l1_norm() < NARROW {
                    true => at(lag),
                    false => (at(lag - radius) - at(lag + radius)) / (2.0 * radius * rate),
                };
        }
    }
}
