//! A spectral memory term, as the integrators see it.

use super::Source;
use super::stages::{Motion, Pair};
use crate::collocation::{LAST, STAGES, StageMatrix, Stages, Step};
use crate::lanes::{Lanes, largest, total, unpack};
use crate::math::root::NUDGE;
use crate::math::{larger, peak, sqrt};
use crate::memory::{Collocation, Form, LocalModes, Modes, Output, Report, Setting, Term};
use crate::simulation::{Axis, History, Node};
use crate::spectrum::Spectrum;
use alloc::{boxed::Box, vec, vec::Vec};
use core::array::from_fn;
use wide::f64x2;

/// A pair gets further passes until no more than this share of its error is left.
const LEFT_BY_PASSES: f64 = 1e-4;
/// If one pass would leave more than this share, the matrices are inverted afresh.
const SLOW_PASSES: f64 = 0.15;
/// The inverses serve another step if a pass then leaves less than this share of an error. The rows
/// of a table are often evenly spaced and close together, and one set serves many of them.
const STILL_GOOD: f64 = 1e-4;
/// A last correction below this share of the tolerance need not reach the modes.
const NEGLIGIBLE_CORRECTION: f64 = 0.01;
/// A mode carries about this many rounding errors.
const ROUNDINGS: f64 = 8.0;
/// In a run with no end, an error counts as lasting for at most this many steps.
const LONGEST_LIFE: f64 = 1e6;

pub(crate) struct SpectralTerm {
    spectrum: Spectrum,
    source: Box<dyn Source>,
    tol: f64,
    span: (f64, f64),
    /// The number of signals that depend on the unknowns.
    driven: usize,
    pairs: Vec<Pair>,
    /// What the pairs' matrices were inverted for.
    inverted: Option<Motion>,
    /// The signals of the latest solve, and the sources for them, stage by stage.
    signals: Stages<Vec<f64>>,
    sources: Stages<Vec<Lanes>>,
    /// The sources' derivatives at the first solve, as [`Source::linearise`] lays them out.
    slopes: Stages<Vec<Lanes>>,
    nudged: Vec<Lanes>,
    /// The solves of this attempt, and what the latest left unconverged, relative to the modes.
    solves: usize,
    lag: f64,
    /// Whether the modes have had Newton's last correction.
    is_final: bool,
}

impl SpectralTerm {
    pub fn new(spectrum: Spectrum, source: Box<dyn Source>, setting: Setting) -> Self {
        let (pairs, driven) = (spectrum.k.len(), source.state_signals());
        Self {
            inverted: None,
            pairs: vec![Pair::default(); pairs],
            signals: from_fn(|_| vec![0.0; source.signals()]),
            sources: from_fn(|_| vec![Lanes::ZERO; pairs]),
            slopes: from_fn(|_| vec![Lanes::ZERO; pairs * driven]),
            nudged: vec![Lanes::ZERO; pairs],
            solves: 0,
            lag: 0.0,
            is_final: false,
            spectrum,
            source,
            tol: setting.tol,
            span: setting.span,
            driven,
        }
    }

    /// Evaluates the sources, and on the first solve their derivatives too.
    fn update_sources(&mut self, signals: &[Stages]) {
        let (k, count) = (&self.spectrum.k[..], self.spectrum.k.len());
        for stage in 0..STAGES {
            let (now, out) = (&mut self.signals[stage], &mut self.sources[stage][..count]);
            now.iter_mut().zip(signals).for_each(|(now, values)| *now = values[stage]);
            let slopes = &mut self.slopes[stage][..count * self.driven];
            if self.solves == 0 && self.source.linearise(now, k, out, slopes) {
                continue;
            }
            self.source.write(now, k, out);
            for signal in (0..self.driven).filter(|_| self.solves == 0) {
                let (value, nudge) = (now[signal], nudge_for(&signals[signal]));
                now[signal] += nudge;
                self.source.write(now, k, &mut self.nudged[..count]);
                now[signal] = value;
                let own = slopes.iter_mut().skip(signal).step_by(self.driven);
                for ((slope, &nudged), &plain) in own.zip(&self.nudged).zip(&*out) {
                    *slope = (nudged - plain) * (1.0 / nudge);
                }
            }
        }
    }

    /// Inverts the pairs' matrices, unless a pass with the present ones leaves at most `allowed`.
    fn invert(&mut self, step: &Step<'_>, motion: &Motion, allowed: f64) -> Motion {
        let Spectrum { k, rate, .. } = &self.spectrum;
        let pairs = &mut self.pairs[..k.len()];
        let serves = |inverted: &Motion| {
            let stray = motion.less(inverted).size();
            pairs.iter().all(|pair| pair.contraction(stray) <= allowed)
        };
        self.inverted.filter(serves).unwrap_or_else(|| {
            for ((pair, &k), &rate) in pairs.iter_mut().zip(k).zip(rate) {
                pair.invert(step, motion, k, rate);
            }
            *self.inverted.insert(*motion)
        })
    }

    /// Solves for every mode with the present sources, and sums them.
    fn sweep(&mut self, step: &Step<'_>, velocities: &Stages, modes: &[Lanes]) -> Output {
        let motion = Motion::new(step.leg.length, velocities);
        let allowed = if self.solves == 0 { STILL_GOOD } else { SLOW_PASSES };
        let stray = motion.less(&self.invert(step, &motion, allowed));
        let stray_size = stray.size();
        let (mut first, mut sums) = (f64x2::ZERO, [f64x2::ZERO; STAGES]);
        let (mut size, mut unconverged) = (f64x2::ZERO, f64x2::ZERO);
        let modes = self.pairs.iter_mut().zip(modes).zip(&self.spectrum.weight);
        for (index, ((pair, &start), weight)) in modes.enumerate() {
            let contraction = pair.contraction(stray_size);
            let (mut moved, mut left) = (f64x2::ZERO, 1.0);
            while left > LEFT_BY_PASSES {
                moved = pair.pass([&motion, &stray], start, |stage| self.sources[stage][index]);
                left *= contraction;
            }
            first += weight.real_product(start);
            for (sum, &change) in sums.iter_mut().zip(&pair.change) {
                *sum += weight.real_product(change);
            }
            let square = weight.norm_sqr();
            size += square * (start.norm_sqr() + pair.change[LAST].norm_sqr());
            unconverged += square * moved * (contraction * contraction);
        }
        self.solves += 1;
        let (size, unconverged) = (sqrt(total(size)), sqrt(total(unconverged)));
        self.lag = unconverged / larger(size, f64::MIN_POSITIVE);
        let values = sums.map(|sum| total(first) + total(sum));
        Output { values, rounding: ROUNDINGS * f64::EPSILON * size, unconverged }
    }

    /// Gives the modes Newton's last correction, which is small enough to act linearly.
    fn finish(&mut self, step: &Step<'_>, signals: &[Stages], modes: &[Lanes]) {
        let negligible = NEGLIGIBLE_CORRECTION * self.tol;
        let correction = |signal: usize| -> Stages {
            from_fn(|stage| signals[signal][stage] - self.signals[stage][signal])
        };
        let matters = |signal| peak(&correction(signal)) > negligible * peak(&signals[signal]);
        if self.lag <= negligible && !(0..self.driven).any(matters) {
            return;
        }
        for signal in 0..self.driven {
            let stages = self.sources.iter_mut().zip(&self.slopes).zip(correction(signal));
            for ((sources, slopes), correction) in stages {
                let slopes = slopes.chunks_exact(self.driven).take(modes.len());
                for (source, slopes) in sources.iter_mut().zip(slopes) {
                    *source += slopes[signal] * correction;
                }
            }
        }
        self.sweep(step, &signals[0], modes);
    }

    /// How the sum of the modes at each stage responds to one signal at each stage.
    fn response(&self, signal: usize, length: f64, modes: &[Lanes]) -> StageMatrix {
        let mut sums = [[f64x2::ZERO; STAGES]; STAGES];
        let modes = self.pairs.iter().zip(modes).zip(&self.spectrum.weight);
        for (index, ((pair, &start), &weight)) in modes.enumerate() {
            for stage in 0..STAGES {
                let slope = self.slopes[stage][index * self.driven + signal];
                let slope = if signal == 0 { slope + pair.turning(start, stage) } else { slope };
                let effect = weight * slope;
                for (sum, row) in sums[stage].iter_mut().zip(&pair.inverse) {
                    *sum += row[stage].real_product(effect);
                }
            }
        }
        from_fn(|i| from_fn(|j| length * total(sums[j][i])))
    }

    fn output(&self, signals: &[f64], modes: &[Lanes]) -> f64 {
        self.spectrum.memory(modes) + self.source.tail(signals)
    }
}

/// The step of a difference in a signal that has these values.
fn nudge_for(values: &Stages) -> f64 {
    NUDGE * Some(peak(values)).filter(|size| (size * NUDGE).is_normal()).unwrap_or(1.0)
}

impl Term for SpectralTerm {
    fn report(&self) -> Report {
        Report::new(Form::Wavenumbers, self.spectrum.len())
    }

    fn mode_count(&self) -> usize {
        self.spectrum.len()
    }

    fn adapt(&mut self, t: f64, signals: &[f64], modes: &mut Vec<Lanes>) {
        self.source.adapt(t, signals, &mut self.spectrum, modes);
        self.spectrum.truncate(2 * modes.len());
        modes.truncate(self.spectrum.k.len());
    }

    fn history(&self, _: &[f64], modes: &[Lanes], out: &mut History) -> bool {
        let nodes = self.spectrum.wavenumbers().zip(unpack(modes, self.spectrum.len()));
        out.set_nodes(Axis::Wavenumber, nodes.map(|(k, value)| Node { at: k.re, k, value }));
        true
    }
}

impl Collocation for SpectralTerm {
    fn outputs_now(&mut self, _: f64, _: &[f64], now: &[f64], modes: &[Lanes], out: &mut [f64]) {
        out[0] = self.output(now, modes);
    }

    fn begin(&mut self, _: &Step<'_>, _: &[f64], _: &[Stages], modes: &[Lanes]) {
        for pair in &mut self.pairs[..modes.len()] {
            pair.change = [Lanes::ZERO; STAGES];
        }
        (self.solves, self.is_final) = (0, false);
    }

    fn solve(&mut self, step: &Step<'_>, signals: &[Stages], modes: &[Lanes], out: &mut [Output]) {
        self.update_sources(signals);
        out[0] = self.sweep(step, &signals[0], modes);
        for (value, signals) in out[0].values.iter_mut().zip(&self.signals) {
            *value += self.source.tail(signals);
        }
    }

    fn respond(
        &mut self,
        step: &Step<'_>,
        signals: &[Stages],
        modes: &[Lanes],
        out: &mut [StageMatrix],
    ) {
        for (signal, out) in out.iter_mut().enumerate().take(self.driven) {
            *out = self.response(signal, step.leg.length, modes);
            let nudge = nudge_for(&signals[signal]);
            for (stage, now) in self.signals.iter_mut().enumerate() {
                let (value, plain) = (now[signal], self.source.tail(now));
                now[signal] += nudge;
                out[stage][stage] += (self.source.tail(now) - plain) / nudge;
                now[signal] = value;
            }
        }
    }

    /// Forcing that a step resolves badly may reach the output only much later, as heat does a
    /// distant front. It shows at once in the modes' top Legendre term. The error at the end of the
    /// step is smaller than that by the square of the rate at which their series falls, and lasts
    /// as long as the mode does.
    fn error(&self, step: &Step<'_>, out: &mut [f64]) {
        let (length, (start, end)) = (step.leg.length, self.span);
        let steps_left = if end.is_finite() { (end - start) / length } else { LONGEST_LIFE };
        let mut squares = [f64x2::ZERO; 2];
        let modes = self.pairs.iter().zip(&self.spectrum.weight).zip(&self.spectrum.rate);
        for ((pair, weight), &rate) in modes {
            let decay = ((rate * length).norm_sqr().sqrt() + 1.0 / steps_left).fast_min(f64x2::ONE);
            for (square, degree) in squares.iter_mut().zip([LAST, LAST - 2]) {
                let term = pair.combine(&step.tableau.analyse[degree]);
                *square += term.scale(f64x2::ONE / decay).norm_sqr() * weight.norm_sqr();
            }
        }
        let [top, lower] = squares.map(total);
        out[0] = sqrt(top) * (top / lower).min(1.0);
    }
}

impl Modes for SpectralTerm {
    fn modes_at(
        &mut self,
        step: &Step<'_>,
        fraction: f64,
        signals: &[Stages],
        _: &[f64],
        from: &[Lanes],
        out: &mut [Lanes],
    ) {
        if !core::mem::replace(&mut self.is_final, true) {
            self.finish(step, signals, from);
        }
        let weights = step.tableau.change_weights(fraction);
        for ((out, &from), pair) in out.iter_mut().zip(from).zip(&self.pairs) {
            *out = from + pair.combine(&weights);
        }
    }
}

impl LocalModes for SpectralTerm {
    fn slopes(&self, signals: &[f64], modes: &[Lanes], slopes: &mut [Lanes], out: &mut [f64]) {
        let Spectrum { k, rate, .. } = &self.spectrum;
        self.source.write(signals, k, slopes);
        for (((slope, &mode), &k), &rate) in slopes.iter_mut().zip(modes).zip(k).zip(rate) {
            *slope += (rate + k.times_i() * signals[0]) * mode;
        }
        out[0] = self.output(signals, modes);
    }

    fn fastest_rate(&self, signals: &[f64]) -> f64 {
        let rates = self.spectrum.k.iter().zip(&self.spectrum.rate);
        let squares = rates.map(|(k, &rate)| (rate + k.times_i() * signals[0]).norm_sqr());
        sqrt(largest(squares.fold(f64x2::ZERO, f64x2::fast_max).to_array()))
    }

    fn rates(&self) -> &[Lanes] {
        &self.spectrum.rate
    }
}
