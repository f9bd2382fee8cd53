//! A kernel W that is a polynomial or a sum of exponentials, on its exact moments
//! `M = ∫ exp(rate (t - s)) φ(x(t) - x(s)) g(s) ds`, one for each rate and each member φ of a basis.
//!
//! Collocation takes the moments about x₀, the position at the start of the step. They then have
//! constant rates and the forcing `g φ(x₀ - x)`, and are moved to the new position afterwards.

use super::{Drawn, POSITION, SOURCE, VELOCITY};
use crate::collocation::{LAST, STAGES, StageMatrix, Stages, Step};
use crate::kernel::{Basis, Expansion, Exponentials};
use crate::lanes::{Lanes, total};
use crate::math::linear::dot;
use crate::math::{larger, modulus, peak, spaced};
use crate::memory::convolution::MOST_EXPLICIT_RATES;
use crate::memory::propagator::{Propagator, apply_to_lanes, reading_weights, real_product_size};
use crate::memory::reach::STRIDE;
use crate::memory::{Collocation, Form, LocalModes, Modes, Output, Report, SignalUse, Term};
use crate::simulation::{Axis, History, Node};
use alloc::{vec, vec::Vec};
use core::array::from_fn;
use num_complex::Complex64;

/// The history function is drawn through this many points, out to where the last term of its
/// Taylor series has this share of the first.
const CURVE_POINTS: usize = 65;
const LAST_TERM: f64 = 0.05;

/// The modes are laid out in rows: for each member in turn, every pair of rates.
pub(crate) struct MomentModes {
    basis: Basis,
    /// The factors of W itself, for drawing. The kernel may be its slope.
    wave: Vec<Complex64>,
    /// The factors of the kernel and of its slope, for each level of accuracy that it has.
    levels: Vec<[Vec<Complex64>; 2]>,
    /// The level in use for collocation.
    pub(super) level: usize,
    propagator: Propagator,
    fit_error: Option<f64>,
    /// x₀, and the speed at the end of the latest step.
    anchor: f64,
    speed: f64,
    /// For each member, what the modes at the start add to its moment at each stage.
    free: Vec<Stages<Complex64>>,
    /// Work space: the moments at one stage, and the forcing of each member.
    moments: Vec<Complex64>,
    forcing: Vec<Stages<Lanes>>,
    /// From the latest solve: W between each two stages, and the slope of what the past adds.
    between: StageMatrix,
    past_slopes: Stages,
    sources: Stages,
    /// The size of the terms that the modes at the start add up to the output from.
    past_size: f64,
}

impl MomentModes {
    pub(super) fn new(
        Expansion { basis, factors: wave }: Expansion,
        levels: Vec<Vec<Complex64>>,
        rates: Exponentials,
    ) -> Self {
        let count = basis.members.len();
        Self {
            levels: levels.into_iter().map(|level| [level.clone(), basis.slope(&level)]).collect(),
            basis,
            wave,
            level: 0,
            fit_error: rates.fit_error,
            propagator: Propagator::new(rates.terms),
            anchor: 0.0,
            speed: 0.0,
            free: vec![[Complex64::ZERO; STAGES]; count],
            moments: vec![Complex64::ZERO; count],
            forcing: vec![[Lanes::ZERO; STAGES]; count],
            between: [[0.0; STAGES]; STAGES],
            past_slopes: [0.0; STAGES],
            sources: [0.0; STAGES],
            past_size: 0.0,
        }
    }

    /// The pairs of modes in all rows.
    pub(super) fn pairs(&self) -> usize {
        self.basis.members.len() * self.row_length()
    }

    fn row_length(&self) -> usize {
        self.propagator.rates.len()
    }

    /// Moment `index`, summed over the rates.
    fn moment(&self, modes: &[Lanes], index: usize) -> Complex64 {
        let row = self.propagator.weights.iter().zip(&modes[index * self.row_length()..]);
        both(row.fold(Lanes::ZERO, |sum, (&weight, &mode)| sum + weight * mode))
    }

    /// All the moments, summed over the rates.
    fn sum_rates(&self, modes: &[Lanes]) -> Vec<Complex64> {
        (0..self.basis.members.len()).map(|index| self.moment(modes, index)).collect()
    }

    /// The output for the factors of `level`.
    pub(super) fn output(&self, level: usize, modes: &[Lanes]) -> f64 {
        let factors = self.levels[level][0].iter().enumerate();
        factors.map(|(index, factor)| (factor * self.moment(modes, index)).re).sum()
    }

    /// Writes the wave that the path has left, at evenly spaced distances from the present position.
    pub fn draw_wave(&self, modes: &[Lanes], [from, to]: [f64; 2], out: &mut [f64]) {
        let (here, count) = (self.sum_rates(modes), out.len());
        let mut there = here.clone();
        for (index, height) in out.iter_mut().enumerate() {
            there.copy_from_slice(&here);
            self.basis.shift(&mut there, 1, spaced(from, to, index, count), |a, b| a * b);
            *height = combine(&self.wave, &there).0;
        }
    }

    /// Writes `factor(k)` times the history function. The moments of a polynomial are the
    /// derivatives of that function at k = 0, so they give it only nearby.
    pub fn draw_history(
        &self,
        modes: &[Lanes],
        factor: fn(Complex64) -> Complex64,
        out: &mut History,
    ) {
        let moments = self.sum_rates(modes);
        let members = self.basis.members.iter().zip(&moments).filter(|(member, _)| member.1 == 0);
        out.set_nodes(
            Axis::Wavenumber,
            members.map(|((exponent, _), moment)| {
                let k = -Complex64::I * exponent;
                Node { at: k.re, k, value: factor(k) * moment }
            }),
        );
        let mut series = moments;
        let degree = self.basis.members.last().map_or(0, |member| member.1);
        for n in 1..=degree {
            series[n..]
                .iter_mut()
                .for_each(|term| *term *= Complex64::I * (self.basis.unit / n as f64));
        }
        // An odd moment can vanish by symmetry, so the one below it has a say too.
        let reach = |n: usize| {
            libm::pow(LAST_TERM * modulus(series[0]) / modulus(series[n]), 1.0 / n as f64)
        };
        let reach =
            (degree.saturating_sub(1).max(1)..=degree).map(reach).fold(f64::INFINITY, f64::min);
        if reach.is_finite() && reach > 0.0 {
            out.curve.extend((0..CURVE_POINTS).map(|index| {
                let k = spaced(-reach, reach, index, CURVE_POINTS);
                (
                    k,
                    factor(k.into())
                        * series.iter().rev().fold(Complex64::ZERO, |sum, term| sum * k + term),
                )
            }));
        }
    }
}

/// The sum of both lanes.
fn both(pair: Lanes) -> Complex64 {
    pair.to_array().into_iter().sum()
}

/// `Re Σ factor · moment`, and the size of its terms.
fn combine(factors: &[Complex64], moments: &[Complex64]) -> (f64, f64) {
    let terms = factors.iter().zip(moments).map(|(factor, moment)| factor * moment);
    terms.fold((0.0, 0.0), |sums, term| (sums.0 + term.re, sums.1 + term.l1_norm()))
}

impl Term for MomentModes {
    fn report(&self) -> Report {
        let (fit_error, exponentials) = (self.fit_error, self.propagator.terms.clone());
        Report { fit_error, exponentials, ..Report::new(Form::Moments, self.mode_count()) }
    }

    fn mode_count(&self) -> usize {
        self.basis.members.len() * self.propagator.terms.len()
    }

    fn longest_step(&self, signals: &[f64]) -> f64 {
        let turning = self.basis.steepest() * larger(signals[VELOCITY].abs(), self.speed);
        self.propagator.longest_step.min(STRIDE / turning)
    }

    fn history(&self, _: &[f64], modes: &[Lanes], out: &mut History) -> bool {
        self.draw_history(modes, |_| Complex64::ONE, out);
        true
    }
}

impl Collocation for MomentModes {
    fn outputs_now(
        &mut self,
        _: f64,
        before: &[f64],
        signals: &[f64],
        modes: &[Lanes],
        out: &mut [f64],
    ) {
        for index in 0..self.moments.len() {
            self.moments[index] = self.moment(modes, index);
        }
        self.basis.shift(&mut self.moments, 1, signals[POSITION] - before[POSITION], |a, b| a * b);
        out[0] = combine(&self.levels[self.level][0], &self.moments).0;
    }

    fn begin(&mut self, step: &Step<'_>, before: &[f64], _: &[Stages], modes: &[Lanes]) {
        self.anchor = before[POSITION];
        self.propagator.prepare(step);
        for (free, row) in
            self.free.iter_mut().zip(modes.chunks(self.propagator.rates.len().max(1)))
        {
            let mut series = [Lanes::ZERO; STAGES];
            for (own, &mode) in self.propagator.free.iter().zip(row) {
                series.iter_mut().zip(own).for_each(|(sum, &term)| *sum += term * mode);
            }
            *free = apply_to_lanes(&step.tableau.synthesise, &series).map(both);
        }
        // The rates may cancel each other, as those of a kernel that rises from 0 do.
        let rows = self.levels[self.level][0].iter().zip(modes.chunks(self.row_length().max(1)));
        let terms = rows.flat_map(|(&factor, row)| {
            self.propagator.weights.iter().zip(row).map(move |(&weight, &mode)| {
                real_product_size(weight * Lanes::new([factor; 2]), mode)
            })
        });
        self.past_size = terms.map(total).sum();
    }

    fn solve(&mut self, _: &Step<'_>, signals: &[Stages], _: &[Lanes], out: &mut [Output]) {
        let ([factors, slopes], x) = (&self.levels[self.level], &signals[POSITION]);
        let mut size = self.past_size;
        self.sources = signals[SOURCE];
        for i in 0..STAGES {
            self.moments.iter_mut().zip(&self.free).for_each(|(moment, free)| *moment = free[i]);
            self.basis.shift(&mut self.moments, 1, x[i] - self.anchor, |a, b| a * b);
            let (past, terms) = combine(factors, &self.moments);
            self.past_slopes[i] = combine(slopes, &self.moments).0;
            self.between[i] = x.map(|earlier| self.basis.sum(factors, x[i] - earlier));
            let forcing: Stages = from_fn(|j| self.between[i][j] * self.sources[j]);
            let forced = dot(&self.propagator.response[i], &forcing);
            out[0].values[i] = past + forced;
            size = larger(size, terms + forced.abs());
        }
        (out[0].rounding, out[0].unconverged) = (f64::EPSILON * size, 0.0);
    }

    fn respond(&mut self, _: &Step<'_>, signals: &[Stages], _: &[Lanes], out: &mut [StageMatrix]) {
        let ([_, slopes], x) = (&self.levels[self.level], &signals[POSITION]);
        for (i, weights) in self.propagator.response.iter().enumerate() {
            out[SOURCE][i] = from_fn(|j| weights[j] * self.between[i][j]);
            out[POSITION][i] =
                from_fn(|j| -weights[j] * self.basis.sum(slopes, x[i] - x[j]) * self.sources[j]);
            out[POSITION][i][i] += self.past_slopes[i] - out[POSITION][i].iter().sum::<f64>();
        }
    }

    /// The step must resolve the kernel along its own path, as seen from either end.
    fn error(&self, step: &Step<'_>, out: &mut [f64]) {
        let top = |i: usize| {
            step.tableau.series(&from_fn(|j| self.between[i][j] * self.sources[j]))[LAST]
        };
        out[0] = self.propagator.error(peak(&[top(0), top(LAST)]));
    }

    fn signal_use(&self, signal: usize) -> SignalUse {
        if signal == SOURCE { SignalUse::Integrated } else { SignalUse::Unwatched }
    }
}

impl Modes for MomentModes {
    fn modes_at(
        &mut self,
        step: &Step<'_>,
        fraction: f64,
        signals: &[Stages],
        now: &[f64],
        from: &[Lanes],
        out: &mut [Lanes],
    ) {
        for stage in 0..STAGES {
            let (values, source) =
                (self.basis.values(self.anchor - signals[POSITION][stage]), signals[SOURCE][stage]);
            for (forcing, value) in self.forcing.iter_mut().zip(values) {
                forcing[stage] = Lanes::new([value * (source * step.leg.length); 2]);
            }
        }
        self.forcing
            .iter_mut()
            .for_each(|forcing| *forcing = apply_to_lanes(&step.tableau.integral_series, forcing));
        let ((of_start, of_series), length) = (reading_weights(step, fraction), self.row_length());
        for (pair, resolvent) in self.propagator.resolvents.iter().enumerate() {
            let weights = resolvent.solve_transposed(&of_series);
            for (forcing, index) in self.forcing.iter().zip((pair..).step_by(length)) {
                let carried = (weights[0] + Lanes::real(of_start)) * from[index];
                out[index] = weights
                    .iter()
                    .zip(forcing)
                    .fold(carried, |sum, (&weight, &term)| sum + weight * term);
            }
            let times = |moment: Lanes, factor: Complex64| moment * Lanes::new([factor; 2]);
            self.basis.shift(&mut out[pair..], length, now[POSITION] - self.anchor, times);
        }
    }

    fn accept(&mut self, step: &Step<'_>, signals: &[Stages]) {
        self.speed = super::term::final_speed(step, &signals[POSITION]);
    }

    fn line_waves<'a>(&'a self, modes: &'a [Lanes]) -> Option<(Drawn<'a>, &'a [Lanes])> {
        Some((Drawn::Moments(self), modes))
    }
}

impl LocalModes for MomentModes {
    fn slopes(&self, signals: &[f64], modes: &[Lanes], slopes: &mut [Lanes], out: &mut [f64]) {
        let length = self.row_length();
        for (index, &(_, power)) in self.basis.members.iter().enumerate() {
            let source = Lanes::real(if power == 0 { signals[SOURCE] } else { 0.0 });
            for (pair, &rate) in self.propagator.rates.iter().enumerate() {
                let moved = self.basis.moved(&modes[pair..], length, index) * signals[VELOCITY];
                slopes[index * length + pair] =
                    rate * modes[index * length + pair] + moved + source;
            }
        }
        out[0] = self.output(0, modes);
    }

    fn fastest_rate(&self, signals: &[f64]) -> f64 {
        self.propagator.fastest_rate + self.basis.steepest() * signals[VELOCITY].abs()
    }

    fn is_stiff(&self) -> bool {
        self.propagator.terms.len() > MOST_EXPLICIT_RATES
    }
}
