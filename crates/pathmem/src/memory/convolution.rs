//! A convolution `∫ K(t - s) g(s) ds`, on the modes of K as a sum of exponentials.

use super::propagator::{Propagator, reading_weights, real_product_size, weigh};
use super::trapezoid::Trapezoid;
use super::{
    BoxedTerm, Collocation, Form, LocalModes, Memory, Modes, Output, Recipe, Report, Setting,
    SignalUse, Sum, Term, Transfer,
};
use crate::collocation::{LAST, STAGES, StageMatrix, Stages, Step};
use crate::error::Result;
use crate::kernel::Fading;
use crate::lanes::{Lanes, total, unpack};
use crate::math::linear::{apply, dot};
use crate::math::peak;
use crate::simulation::{Axis, History, Node};
use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use num_complex::Complex64;
use wide::f64x2;

/// With more exponentials than this, some are nearly always too stiff for an explicit scheme.
pub(super) const MOST_EXPLICIT_RATES: usize = 8;

impl Memory {
    /// `∫ K(t - s) g(s) ds` from the start of the run, where `fading` is K.
    ///
    /// Its one signal is g, and its one output is the integral.
    pub fn convolution(fading: Fading) -> Self {
        Self(Arc::new(Convolution(fading)))
    }
}

struct Convolution(Fading);

impl Recipe for Convolution {
    fn signals(&self) -> usize {
        1
    }

    fn outputs(&self) -> usize {
        1
    }

    fn embed(&self, setting: Setting) -> Result<(BoxedTerm, Vec<Lanes>)> {
        let (term, modes) = match self.0.branches() {
            Some(branches) => super::chain::embed(branches, setting, embed_plain)?,
            None => embed_plain(&self.0, setting)?,
        };
        Ok((BoxedTerm::Modes(term), modes))
    }

    fn sum(&self, _: (f64, f64), steps: usize) -> Result<Box<dyn Sum>> {
        let rule = Trapezoid::new(&self.0, steps);
        Ok(Box::new(ConvolutionSum { rule, sources: Vec::with_capacity(steps), past: 0.0 }))
    }
}

/// The term for a kernel as plain exponentials, with its modes at the start.
fn embed_plain(
    fading: &Fading,
    Setting { tol, span, budget }: Setting,
) -> Result<(Box<dyn Modes>, Vec<Lanes>)> {
    let exponentials = fading.exponentials(tol, span.1 - span.0, budget)?;
    let (propagator, fit_error) = (Propagator::new(exponentials.terms), exponentials.fit_error);
    let modes = vec![Lanes::ZERO; propagator.rates.len()];
    Ok((Box::new(Exponentials { propagator, fit_error, free: Output::default() }), modes))
}

/// One mode for each exponential, with `dH/dt = rate H + g`.
struct Exponentials {
    propagator: Propagator,
    fit_error: Option<f64>,
    /// What the modes at the start of the step add to the output.
    free: Output,
}

impl Exponentials {
    fn output(&self, modes: &[Lanes]) -> f64 {
        let terms = self.propagator.weights.iter().zip(modes);
        total(terms.fold(f64x2::ZERO, |sum, (weight, &mode)| sum + weight.real_product(mode)))
    }
}

impl Term for Exponentials {
    fn report(&self) -> Report {
        let form = if self.fit_error.is_some() { Form::FittedModes } else { Form::ExactModes };
        let exponentials = self.propagator.terms.clone();
        Report { fit_error: self.fit_error, exponentials, ..Report::new(form, self.mode_count()) }
    }

    fn mode_count(&self) -> usize {
        self.propagator.terms.len()
    }

    fn longest_step(&self, _: &[f64]) -> f64 {
        self.propagator.longest_step
    }

    fn history(&self, _: &[f64], modes: &[Lanes], out: &mut History) -> bool {
        let nodes = self.propagator.terms.iter().zip(unpack(modes, self.mode_count()));
        out.set_nodes(
            Axis::Rate,
            nodes.map(|((rate, _), value)| Node { at: rate.re.abs(), k: -rate, value }),
        );
        if self.mode_count() > 1 && self.fit_error.is_none() {
            out.join_nodes();
        }
        true
    }
}

impl Collocation for Exponentials {
    fn outputs_now(&mut self, _: f64, _: &[f64], _: &[f64], modes: &[Lanes], out: &mut [f64]) {
        out[0] = self.output(modes);
    }

    fn begin(&mut self, step: &Step<'_>, _: &[f64], _: &[Stages], modes: &[Lanes]) {
        self.propagator.prepare(step);
        let (mut series, mut size) = ([f64x2::ZERO; STAGES], f64x2::ZERO);
        for (free, &mode) in self.propagator.free.iter().zip(modes) {
            series.iter_mut().zip(free).for_each(|(sum, term)| *sum += term.real_product(mode));
            size += real_product_size(free[0], mode)
                + real_product_size(free[LAST], mode) * STAGES as f64;
        }
        self.free.values = apply(&step.tableau.synthesise, &series.map(total));
        self.free.rounding = f64::EPSILON * total(size);
    }

    fn solve(&mut self, _: &Step<'_>, signals: &[Stages], _: &[Lanes], out: &mut [Output]) {
        let forced = apply(&self.propagator.response, &signals[0]);
        out[0] = self.free;
        out[0].values.iter_mut().zip(forced).for_each(|(value, forced)| *value += forced);
        out[0].rounding += f64::EPSILON * peak(&forced);
    }

    fn respond(&mut self, _: &Step<'_>, _: &[Stages], _: &[Lanes], out: &mut [StageMatrix]) {
        out[0] = self.propagator.response;
    }

    fn signal_use(&self, _: usize) -> SignalUse {
        SignalUse::Integrated
    }
}

impl Modes for Exponentials {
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
        let forcing = apply(&step.tableau.integral_series, &signals[0]);
        let forcing = forcing.map(|term| Lanes::real(step.leg.length * term));
        for ((out, &start), resolvent) in out.iter_mut().zip(from).zip(&self.propagator.resolvents)
        {
            let mut series = forcing;
            series[0] += start;
            *out = start * of_start + weigh(&of_series, &resolvent.solve(series));
        }
    }

    fn as_transfer(&self) -> Option<&dyn Transfer> {
        Some(self)
    }
}

impl Transfer for Exponentials {
    fn transfer(&self, rate: Complex64, out: &mut [Complex64]) {
        // The real part of a mode is half of itself and half of its conjugate.
        let of_mode = |&(own, weight): &(Complex64, Complex64)| match own.im == 0.0 {
            true => weight.re * (rate - own).inv(),
            false => 0.5 * (weight / (rate - own) + weight.conj() / (rate - own.conj())),
        };
        out[0] = self.propagator.terms.iter().map(of_mode).sum();
    }
}

impl LocalModes for Exponentials {
    fn slopes(&self, signals: &[f64], modes: &[Lanes], slopes: &mut [Lanes], out: &mut [f64]) {
        for ((slope, &mode), &rate) in slopes.iter_mut().zip(modes).zip(&self.propagator.rates) {
            *slope = rate * mode + Lanes::real(signals[0]);
        }
        out[0] = self.output(modes);
    }

    fn fastest_rate(&self, _: &[f64]) -> f64 {
        self.propagator.fastest_rate
    }

    fn is_stiff(&self) -> bool {
        self.mode_count() > MOST_EXPLICIT_RATES
    }
}

struct ConvolutionSum {
    rule: Trapezoid,
    sources: Vec<f64>,
    /// The sum over the stored instants.
    past: f64,
}

impl Sum for ConvolutionSum {
    fn begin(&mut self, t: f64) {
        self.rule.begin(t);
        self.past = dot(&self.rule.weights, &self.sources);
    }

    fn outputs(&mut self, signals: &[f64], out: &mut [f64]) {
        out[0] = self.past + self.rule.present * signals[0];
    }

    fn store(&mut self, signals: &[f64]) {
        self.rule.store();
        self.sources.push(signals[0]);
    }

    fn stored(&self) -> usize {
        2 * self.sources.len()
    }
}
