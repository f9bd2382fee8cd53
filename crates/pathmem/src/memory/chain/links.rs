//! `K(u) = Re Σ weight u^n exp(rate u)` as a chain of modes, each of which feeds the next:
//!
//! ```text
//! dH₀/dt = rate H₀ + g,    dHₙ/dt = rate Hₙ + Hₙ₋₁ / τ.
//! ```
//!
//! Mode n then has the kernel `(u/τ)^n exp(rate u) / n!`. With τ the time that a memory lasts, the
//! modes are all of one size.

use crate::collocation::{LAST, Resolvent, STAGES, StageMatrix, Stages, Step, integrate_series};
use crate::kernel::Chain;
use crate::lanes::Lanes;
use crate::math::linear::apply;
use crate::math::{modulus, peak};
use crate::memory::propagator::{longest_step_for, reading_weights, weigh};
use crate::memory::{Collocation, Form, LocalModes, Modes, Output, Report, Term, Transfer};
use crate::simulation::{Axis, History, Node};
use alloc::vec::Vec;
use core::array::from_fn;
use num_complex::Complex64;
use wide::f64x2;

/// Each mode is held in both lanes.
pub(super) struct Links {
    rate: Complex64,
    weights: Vec<Lanes>,
    /// `1 / τ`
    pace: f64,
    resolvent: Resolvent,
    /// From the signal at the stages to the output there, and the step that this is for.
    response: StageMatrix,
    length: f64,
    /// What the modes at the start of the step add to the output.
    free: Output,
}

impl Links {
    /// For ages up to `horizon`.
    pub fn new(Chain { rate, weights }: Chain, horizon: f64) -> Self {
        let pace = rate.re.abs().max(1.0 / horizon);
        let (pace, mut scale) = (if pace > 0.0 { pace } else { 1.0 }, 1.0);
        let scaled = |(weight, n): (Complex64, u32)| {
            let own = Lanes::new([weight * scale; 2]);
            scale *= f64::from(n + 1) / pace;
            own
        };
        Self {
            rate,
            weights: weights.into_iter().zip(0..).map(scaled).collect(),
            pace,
            resolvent: Resolvent::default(),
            response: [[0.0; STAGES]; STAGES],
            length: f64::NAN,
            free: Output::default(),
        }
    }

    /// Solves the chain over the step, and passes each mode's Legendre series to `visit`. `forcing`
    /// is the series of the signal's integral on a step of length 1, and `modes` may be empty.
    fn sweep(
        &self,
        mut forcing: Stages<Lanes>,
        modes: &[Lanes],
        mut visit: impl FnMut(usize, &Stages<Lanes>),
    ) {
        for index in 0..self.weights.len() {
            let mut series = forcing.map(|term| term * self.length);
            series[0] += modes.get(index).copied().unwrap_or(Lanes::ZERO);
            series = self.resolvent.solve(series);
            visit(index, &series);
            forcing = integrate_series(&series).map(|term| term * self.pace);
        }
    }

    /// The output at the stages for each lane, and the size of its terms.
    fn outputs(
        &self,
        step: &Step<'_>,
        forcing: Stages<Lanes>,
        modes: &[Lanes],
    ) -> ([Stages; 2], f64) {
        let (mut sums, mut size) = ([f64x2::ZERO; STAGES], 0.0);
        self.sweep(forcing, modes, |index, series| {
            let terms = series.map(|term| self.weights[index].real_product(term));
            sums = from_fn(|n| sums[n] + terms[n]);
            size += first(self.weights[index] * series[0]).l1_norm();
        });
        (
            [0, 1]
                .map(|lane| apply(&step.tableau.synthesise, &sums.map(|sum| sum.to_array()[lane]))),
            size,
        )
    }

    fn output(&self, modes: &[Lanes]) -> f64 {
        self.weights.iter().zip(modes).map(|(&weight, &mode)| first(weight * mode).re).sum()
    }
}

fn first(pair: Lanes) -> Complex64 {
    pair.to_array()[0]
}

impl Term for Links {
    fn report(&self) -> Report {
        let chain = self.weights.iter().map(|weight| (self.rate, weight.to_array()[0])).collect();
        Report { chain, ..Report::new(Form::ExactModes, self.mode_count()) }
    }

    fn mode_count(&self) -> usize {
        self.weights.len()
    }

    fn longest_step(&self, _: &[f64]) -> f64 {
        longest_step_for(self.rate)
    }

    fn history(&self, _: &[f64], modes: &[Lanes], out: &mut History) -> bool {
        let node =
            |&mode: &Lanes| Node { at: self.rate.re.abs(), k: -self.rate, value: first(mode) };
        out.set_nodes(Axis::Rate, modes.iter().map(node));
        true
    }
}

impl Collocation for Links {
    fn outputs_now(&mut self, _: f64, _: &[f64], _: &[f64], modes: &[Lanes], out: &mut [f64]) {
        out[0] = self.output(modes);
    }

    fn begin(&mut self, step: &Step<'_>, _: &[f64], _: &[Stages], modes: &[Lanes]) {
        if core::mem::replace(&mut self.length, step.leg.length) != step.leg.length {
            self.resolvent = Resolvent::new(Lanes::new([self.rate * self.length; 2]));
            // Two stages of the signal at a time, one in each lane.
            for stage in (0..=LAST).step_by(2) {
                let rows = &step.tableau.integral_series;
                let forcing =
                    rows.map(|row| Lanes::new([row[stage].into(), row[stage + 1].into()]));
                let (columns, _) = self.outputs(step, forcing, &[]);
                for (i, row) in self.response.iter_mut().enumerate() {
                    (row[stage], row[stage + 1]) = (columns[0][i], columns[1][i]);
                }
            }
        }
        let ([values, _], size) = self.outputs(step, [Lanes::ZERO; STAGES], modes);
        self.free = Output { values, rounding: f64::EPSILON * size, unconverged: 0.0 };
    }

    fn solve(&mut self, _: &Step<'_>, signals: &[Stages], _: &[Lanes], out: &mut [Output]) {
        let forced = apply(&self.response, &signals[0]);
        out[0].values = from_fn(|stage| self.free.values[stage] + forced[stage]);
        out[0].rounding = self.free.rounding + f64::EPSILON * peak(&forced);
    }

    fn respond(&mut self, _: &Step<'_>, _: &[Stages], _: &[Lanes], out: &mut [StageMatrix]) {
        out[0] = self.response;
    }
}

impl Modes for Links {
    fn modes_at(
        &mut self,
        step: &Step<'_>,
        fraction: f64,
        signals: &[Stages],
        _: &[f64],
        from: &[Lanes],
        out: &mut [Lanes],
    ) {
        let (of_start, of_series) = reading_weights(step, fraction);
        let forcing = apply(&step.tableau.integral_series, &signals[0]).map(Lanes::real);
        self.sweep(forcing, from, |index, series| {
            out[index] = from[index] * of_start + weigh(&of_series, series)
        });
    }

    fn as_transfer(&self) -> Option<&dyn Transfer> {
        Some(self)
    }
}

impl Transfer for Links {
    fn transfer(&self, rate: Complex64, out: &mut [Complex64]) {
        let of_chain = |rate: Complex64| {
            let link = (rate - self.rate).inv();
            let weights = self.weights.iter().rev().map(|weight| first(*weight));
            link * weights.fold(Complex64::ZERO, |later, weight| weight + later * self.pace * link)
        };
        out[0] = 0.5 * (of_chain(rate) + of_chain(rate.conj()).conj());
    }
}

impl LocalModes for Links {
    fn slopes(&self, signals: &[f64], modes: &[Lanes], slopes: &mut [Lanes], out: &mut [f64]) {
        let (rate, mut source) = (Lanes::new([self.rate; 2]), Lanes::real(signals[0]));
        for (slope, &mode) in slopes.iter_mut().zip(modes) {
            (*slope, source) = (rate * mode + source, mode * self.pace);
        }
        out[0] = self.output(modes);
    }

    fn fastest_rate(&self, _: &[f64]) -> f64 {
        modulus(self.rate)
    }
}
