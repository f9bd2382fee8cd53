//! Stepping the modes of a wave term.
//!
//! An explicit scheme takes their equations as they stand. Collocation first takes out the factor
//! `exp(i k (x - x₀))`, where x₀ is the position at the start of the step. What is left has constant
//! rates, and the forcing `g exp(-i k (x - x₀))`. It needs no velocity, so x may even jump.

use super::grid::WaveGrid;
use super::{Drawn, POSITION, SOURCE, VELOCITY};
use crate::collocation::{LAST, STAGES, StageMatrix, Stages, Step};
use crate::error::Shortfall;
use crate::lanes::{Lanes, total};
use crate::math::{larger, peak};
use crate::memory::convolution::MOST_EXPLICIT_RATES;
use crate::memory::propagator::{apply_to_lanes, reading_weights, real_product_size, weigh};
use crate::memory::reach::STRIDE;
use crate::memory::{Collocation, LocalModes, Modes, Output, Report, SignalUse, Term};
use crate::simulation::History;
use alloc::vec::Vec;
use core::array::from_fn;
use num_complex::Complex64;
use wide::f64x2;

/// One pair of wavenumbers over a collocation step.
#[derive(Clone, Copy, Default)]
struct Pair {
    /// What the modes at the start add to `total`.
    free: Stages<Lanes>,
    /// `exp(i k (x - x₀))`
    phase: Stages<Lanes>,
    /// The modes summed over the rates, with that factor taken out.
    total: Stages<Lanes>,
    /// The forcing, and later the Legendre series of its integral.
    forcing: Stages<Lanes>,
}

pub(super) struct WaveModes {
    grid: WaveGrid,
    pairs: Vec<Pair>,
    /// x₀
    anchor: f64,
    /// How far x ranges over the latest attempt, and its speed at the end of the latest step.
    travel: f64,
    speed: f64,
    /// The size of the terms that the modes at the start add up to the output from. Their rates may
    /// cancel each other, as those of a kernel that rises from 0 do.
    past_size: f64x2,
    watch: Option<MisfitWatch>,
}

/// Follows the error of a fit whose peak is far above what the path may see, as for a kernel that
/// grows. Any other fit is accurate against the kernel's value at 0.
pub(super) struct MisfitWatch {
    /// The error in the output at which to warn, where the solver cannot judge that itself.
    limit: Option<f64>,
    /// The lowest and the highest position so far.
    visited: [f64; 2],
    misfit: f64,
}

impl MisfitWatch {
    pub fn new(limit: Option<f64>) -> Self {
        Self { limit, visited: [f64::NAN; 2], misfit: 0.0 }
    }
}

impl WaveModes {
    pub(super) fn new(grid: WaveGrid, watch: Option<MisfitWatch>) -> Self {
        let pairs = alloc::vec![Pair::default(); grid.row_length()];
        Self { grid, pairs, anchor: 0.0, travel: 0.0, speed: 0.0, past_size: f64x2::ZERO, watch }
    }

    /// Sets each pair's phase and forcing.
    fn force(&mut self, signals: &[Stages]) {
        for (pair, &k) in self.pairs.iter_mut().zip(&self.grid.wavenumbers) {
            pair.phase = signals[POSITION].map(|x| Lanes::turn(k * (x - self.anchor)));
            pair.forcing = from_fn(|stage| pair.phase[stage].conj() * signals[SOURCE][stage]);
        }
    }
}

/// The speed at the end of a step, from the positions at its stages.
pub(super) fn final_speed(step: &Step<'_>, x: &Stages) -> f64 {
    (x[LAST] - x[LAST - 1]).abs() / ((1.0 - step.tableau.nodes[LAST - 1]) * step.leg.length)
}

/// One of two numbers, in both lanes.
fn lane(pair: Lanes, index: usize) -> Lanes {
    Lanes::new([pair.to_array()[index % 2]; 2])
}

impl Term for WaveModes {
    fn report(&self) -> Report {
        self.grid.report()
    }

    fn mode_count(&self) -> usize {
        self.grid.mode_count()
    }

    fn start(&mut self, signals: &[f64]) {
        self.grid.start_at(signals[POSITION]);
    }

    fn adapt(&mut self, _: f64, signals: &[f64], modes: &mut Vec<Lanes>) {
        self.grid.grow(modes);
        if let Some(MisfitWatch { visited: [low, high], misfit, .. }) = &mut self.watch {
            (*low, *high) = (low.min(signals[POSITION]), high.max(signals[POSITION]));
            *misfit = self.grid.misfit(modes, *high - *low);
        }
        self.pairs.resize_with(self.grid.row_length(), Pair::default);
    }

    fn longest_step(&self, signals: &[f64]) -> f64 {
        let turning = self.grid.shape.bandwidth() * larger(signals[VELOCITY].abs(), self.speed);
        self.grid.propagator.longest_step.min(STRIDE / turning)
    }

    fn follow(&mut self, t: f64, signals: &[f64]) -> Option<Shortfall> {
        let is_misfit = |watch: &MisfitWatch| {
            watch
                .limit
                .is_some_and(|limit| watch.misfit > limit * larger(signals[VELOCITY].abs(), 1.0))
        };
        let misfit = self.watch.as_ref().is_some_and(is_misfit).then_some(Shortfall::Fit);
        self.grid.follow(t, signals[POSITION]).or(misfit)
    }

    fn history(&self, _: &[f64], modes: &[Lanes], out: &mut History) -> bool {
        self.grid.history(modes, |_| Complex64::ONE, out);
        true
    }
}

impl Collocation for WaveModes {
    fn outputs_now(
        &mut self,
        _: f64,
        before: &[f64],
        signals: &[f64],
        modes: &[Lanes],
        out: &mut [f64],
    ) {
        let (grid, jump, mut sum) = (&self.grid, signals[POSITION] - before[POSITION], f64x2::ZERO);
        for (index, (&k, &amplitude)) in grid.wavenumbers.iter().zip(&grid.amplitudes).enumerate() {
            let rows = modes.chunks(grid.row_length()).zip(grid.rates());
            let mode = rows
                .fold(Lanes::ZERO, |sum, (row, rate)| sum + row[index] * Lanes::new([rate.1; 2]));
            sum += (amplitude * Lanes::turn(k * jump)).real_product(mode);
        }
        out[0] = total(sum);
    }

    fn begin(&mut self, step: &Step<'_>, before: &[f64], _: &[Stages], modes: &[Lanes]) {
        self.anchor = before[POSITION];
        self.grid.propagator.prepare(step);
        self.pairs.iter_mut().for_each(|pair| pair.free = [Lanes::ZERO; STAGES]);
        self.past_size = f64x2::ZERO;
        for (index, row) in modes.chunks(self.grid.row_length()).enumerate() {
            let free = self.grid.propagator.free[index / 2].map(|term| lane(term, index));
            for ((pair, &mode), &amplitude) in
                self.pairs.iter_mut().zip(row).zip(&self.grid.amplitudes)
            {
                self.past_size += real_product_size(amplitude * free[0], mode);
                pair.free.iter_mut().zip(&free).for_each(|(sum, &term)| *sum += term * mode);
            }
        }
        for pair in &mut self.pairs {
            pair.free = apply_to_lanes(&step.tableau.synthesise, &pair.free);
        }
    }

    fn solve(&mut self, _: &Step<'_>, signals: &[Stages], _: &[Lanes], out: &mut [Output]) {
        self.force(signals);
        let positions = &signals[POSITION];
        self.travel = peak(&positions.map(|x| x - positions[0]));
        let (mut sums, mut size) = ([f64x2::ZERO; STAGES], self.past_size);
        for (pair, &amplitude) in self.pairs.iter_mut().zip(&self.grid.amplitudes) {
            let forced = apply_to_lanes(&self.grid.propagator.response, &pair.forcing);
            for stage in 0..STAGES {
                pair.total[stage] = pair.free[stage] + forced[stage];
                sums[stage] += (amplitude * pair.phase[stage]).real_product(pair.total[stage]);
            }
            size += real_product_size(amplitude * pair.phase[LAST], forced[LAST]);
        }
        out[0] = Output {
            values: sums.map(total),
            rounding: f64::EPSILON * total(size),
            unconverged: 0.0,
        };
    }

    fn respond(&mut self, _: &Step<'_>, signals: &[Stages], _: &[Lanes], out: &mut [StageMatrix]) {
        // W and W' between each two stages, and the slope of the output with the past held still.
        let (mut values, mut slopes) =
            ([[f64x2::ZERO; STAGES]; STAGES], [[f64x2::ZERO; STAGES]; STAGES]);
        let mut own = [f64x2::ZERO; STAGES];
        for ((pair, &k), &amplitude) in
            self.pairs.iter().zip(&self.grid.wavenumbers).zip(&self.grid.amplitudes)
        {
            for i in 0..STAGES {
                let wave = amplitude * pair.phase[i];
                own[i] -= k * (wave * pair.total[i]).im;
                for j in 0..STAGES {
                    let between = wave * pair.phase[j].conj();
                    values[i][j] += between.re;
                    slopes[i][j] -= k * between.im;
                }
            }
        }
        for (i, weights) in self.grid.propagator.response.iter().enumerate() {
            out[SOURCE][i] = from_fn(|j| weights[j] * total(values[i][j]));
            out[POSITION][i] = from_fn(|j| -weights[j] * total(slopes[i][j]) * signals[SOURCE][j]);
            out[POSITION][i][i] += total(own[i]);
        }
    }

    /// The step must resolve the kernel along its own path, as seen from either end.
    fn error(&self, step: &Step<'_>, out: &mut [f64]) {
        let mut tops = [f64x2::ZERO; 2];
        for (pair, &amplitude) in self.pairs.iter().zip(&self.grid.amplitudes) {
            let top = weigh(
                &step.tableau.analyse[LAST],
                &pair.forcing.map(|value| value - pair.forcing[LAST]),
            );
            tops[0] += (amplitude * pair.phase[0]).real_product(top);
            tops[1] += (amplitude * pair.phase[LAST]).real_product(top);
        }
        // The nodes cover a stride beyond the path so far, and no more.
        let is_covered = self.travel * self.grid.shape.bandwidth() <= STRIDE + 1.0;
        out[0] = if is_covered {
            self.grid.propagator.error(peak(&tops.map(total)))
        } else {
            f64::INFINITY
        };
    }

    fn misfit(&self, out: &mut [f64]) {
        out[0] = self.watch.as_ref().map_or(0.0, |watch| watch.misfit);
    }

    fn signal_use(&self, signal: usize) -> SignalUse {
        if signal == SOURCE { SignalUse::Integrated } else { SignalUse::Unwatched }
    }
}

impl Modes for WaveModes {
    fn modes_at(
        &mut self,
        step: &Step<'_>,
        fraction: f64,
        signals: &[Stages],
        now: &[f64],
        from: &[Lanes],
        out: &mut [Lanes],
    ) {
        self.force(signals);
        for (pair, &k) in self.pairs.iter_mut().zip(&self.grid.wavenumbers) {
            pair.forcing = apply_to_lanes(&step.tableau.integral_series, &pair.forcing)
                .map(|term| term * step.leg.length);
            pair.phase[LAST] = Lanes::turn(k * (now[POSITION] - self.anchor));
        }
        let ((of_start, of_series), length) =
            (reading_weights(step, fraction), self.grid.row_length());
        for (index, (out, from)) in out.chunks_mut(length).zip(from.chunks(length)).enumerate() {
            let weights = self.grid.propagator.resolvents[index / 2].solve_transposed(&of_series);
            let weights = weights.map(|weight| lane(weight, index));
            let carried = weights[0] + Lanes::real(of_start);
            for ((out, &start), pair) in out.iter_mut().zip(from).zip(&self.pairs) {
                let terms = weights.iter().zip(&pair.forcing);
                *out = pair.phase[LAST]
                    * terms.fold(carried * start, |sum, (&weight, &term)| sum + weight * term);
            }
        }
    }

    fn accept(&mut self, step: &Step<'_>, signals: &[Stages]) {
        self.speed = final_speed(step, &signals[POSITION]);
    }

    fn line_waves<'a>(&'a self, modes: &'a [Lanes]) -> Option<(Drawn<'a>, &'a [Lanes])> {
        Some((Drawn::Waves(&self.grid), modes))
    }
}

impl LocalModes for WaveModes {
    fn slopes(&self, signals: &[f64], modes: &[Lanes], slopes: &mut [Lanes], out: &mut [f64]) {
        let (grid, length) = (&self.grid, self.grid.row_length());
        let (source, velocity) = (f64x2::splat(signals[SOURCE]), f64x2::splat(signals[VELOCITY]));
        out[0] = 0.0;
        for (index, &(rate, weight)) in grid.rates().iter().enumerate() {
            let row = slopes[index * length..].iter_mut().zip(&modes[index * length..]);
            let waves = row.zip(grid.wavenumbers.iter().zip(&grid.amplitudes));
            let (decay, frequency) = (f64x2::splat(rate.re), f64x2::splat(rate.im));
            // The walker's one real rate is worth a loop of its own, with a fifth fewer operations.
            if rate.im == 0.0 && weight.im == 0.0 {
                let mut sum = f64x2::ZERO;
                for ((slope, &mode), (&k, amplitude)) in waves {
                    sum += amplitude.real_product(mode);
                    *slope = Lanes { re: decay, im: k * velocity } * mode;
                    slope.re += source;
                }
                out[0] += weight.re * total(sum);
            } else {
                let mut sum = Lanes::ZERO;
                for ((slope, &mode), (&k, &amplitude)) in waves {
                    sum += amplitude * mode;
                    *slope = Lanes { re: decay, im: frequency + k * velocity } * mode;
                    slope.re += source;
                }
                out[0] += weight.re * total(sum.re) - weight.im * total(sum.im);
            }
        }
    }

    fn fastest_rate(&self, signals: &[f64]) -> f64 {
        self.grid.propagator.fastest_rate + self.grid.shape.bandwidth() * signals[VELOCITY].abs()
    }

    /// Only collocation knows how much a misfit matters, and how large the modes are that cancel.
    fn favours_explicit_steps(&self) -> bool {
        self.watch.is_none() && self.grid.rates().iter().all(|(rate, _)| rate.re <= 0.0)
    }

    fn is_stiff(&self) -> bool {
        self.grid.rates().len() > MOST_EXPLICIT_RATES
    }
}
