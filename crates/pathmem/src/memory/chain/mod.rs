//! A convolution whose kernel has positive powers of the age, such as `u² exp(-u)` or `√u`.
//!
//! Plain exponentials could give these only by cancelling. A whole power is exactly a chain of
//! [`links`], and any other is such a chain followed by a negative power.

mod links;

use super::{
    Collocation, Form, LocalModes, Modes, Output, Report, Setting, SignalUse, Term, Transfer,
};
use crate::collocation::{STAGES, StageMatrix, Stages, Step};
use crate::error::Result;
use crate::kernel::{Branch, Fading};
use crate::lanes::Lanes;
use crate::math::linear::product;
use crate::simulation::History;
use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;
use links::Links;
use num_complex::Complex64;

/// One convolution among several, with one signal and one output.
struct Part {
    term: Box<dyn Modes>,
    modes: Range<usize>,
    /// Whether its output is the next part's signal. If not, it adds to the whole output.
    feeds_next: bool,
}

struct Parts(Vec<Part>);

/// A term, with its modes at the start.
type Embedded = Result<(Box<dyn Modes>, Vec<Lanes>)>;

/// The term for a sum of `branches`. `plain` embeds a kernel that needs no chain.
pub(super) fn embed(
    branches: Vec<Branch>,
    setting: Setting,
    plain: fn(&Fading, Setting) -> Embedded,
) -> Embedded {
    let (mut parts, mut count) = (Vec::new(), 0);
    let mut add = |term: Box<dyn Modes>, modes: usize, feeds_next: bool| {
        parts.push(Part { term, modes: count..count + modes, feeds_next });
        count += modes;
    };
    for Branch { chain, then } in branches {
        if let Some(chain) = chain {
            let links = Links::new(chain, setting.span.1 - setting.span.0);
            let modes = links.mode_count();
            add(Box::new(links), modes, then.is_some());
        }
        if let Some(fading) = then {
            let (term, modes) = plain(&fading, setting)?;
            add(term, modes.len(), false);
        }
    }
    Ok((Box::new(Parts(parts)), alloc::vec![Lanes::ZERO; count]))
}

impl Parts {
    /// Solves each part in turn, after passing it to `visit` with its own signal. Returns the sum.
    fn pipe(
        &mut self,
        step: &Step<'_>,
        signal: &Stages,
        modes: &[Lanes],
        mut visit: impl FnMut(&mut Part, &[Stages]),
    ) -> Output {
        let (mut sum, mut fed) = (Output::default(), None);
        for part in &mut self.0 {
            let (own, mut out) = ([fed.take().unwrap_or(*signal)], [Output::default()]);
            visit(part, &own);
            part.term.solve(step, &own, &modes[part.modes.clone()], &mut out);
            if part.feeds_next {
                fed = Some(out[0].values);
            } else {
                sum.values.iter_mut().zip(out[0].values).for_each(|(sum, value)| *sum += value);
                sum.rounding += out[0].rounding;
            }
        }
        sum
    }
}

impl Term for Parts {
    fn report(&self) -> Report {
        let fit_error = self.0.iter().find_map(|part| part.term.report().fit_error);
        let form = if fit_error.is_some() { Form::FittedModes } else { Form::ExactModes };
        let reports = self.0.iter().map(|part| part.term.report());
        let chain =
            reports.flat_map(|report| [report.chain, report.exponentials]).flatten().collect();
        Report { fit_error, chain, ..Report::new(form, self.mode_count()) }
    }

    fn mode_count(&self) -> usize {
        self.0.iter().map(|part| part.term.mode_count()).sum()
    }

    fn longest_step(&self, signals: &[f64]) -> f64 {
        self.0.iter().map(|part| part.term.longest_step(signals)).fold(f64::INFINITY, f64::min)
    }

    /// Shows the part with the most modes.
    fn history(&self, signals: &[f64], modes: &[Lanes], out: &mut History) -> bool {
        let largest = self.0.iter().max_by_key(|part| part.term.mode_count());
        largest.is_some_and(|part| part.term.history(signals, &modes[part.modes.clone()], out))
    }
}

impl Collocation for Parts {
    fn outputs_now(
        &mut self,
        t: f64,
        before: &[f64],
        signals: &[f64],
        modes: &[Lanes],
        out: &mut [f64],
    ) {
        let mut sum = 0.0;
        for part in self.0.iter_mut().filter(|part| !part.feeds_next) {
            part.term.outputs_now(t, before, signals, &modes[part.modes.clone()], out);
            sum += out[0];
        }
        out[0] = sum;
    }

    fn begin(&mut self, step: &Step<'_>, before: &[f64], signals: &[Stages], modes: &[Lanes]) {
        for part in &mut self.0 {
            part.term.begin(step, before, signals, &modes[part.modes.clone()]);
        }
    }

    fn solve(&mut self, step: &Step<'_>, signals: &[Stages], modes: &[Lanes], out: &mut [Output]) {
        out[0] = self.pipe(step, &signals[0], modes, |_, _| {});
    }

    fn respond(
        &mut self,
        step: &Step<'_>,
        signals: &[Stages],
        modes: &[Lanes],
        out: &mut [StageMatrix],
    ) {
        let mut fed: Option<StageMatrix> = None;
        for part in &mut self.0 {
            let mut own = [[[0.0; STAGES]; STAGES]];
            part.term.respond(step, signals, &modes[part.modes.clone()], &mut own);
            let response = fed.take().map_or(own[0], |earlier| product(&own[0], &earlier));
            if part.feeds_next {
                fed = Some(response);
            } else {
                let entries = out[0].as_flattened_mut().iter_mut().zip(response.as_flattened());
                entries.for_each(|(sum, entry)| *sum += entry);
            }
        }
    }

    fn signal_use(&self, _: usize) -> SignalUse {
        SignalUse::Integrated
    }
}

impl Modes for Parts {
    fn modes_at(
        &mut self,
        step: &Step<'_>,
        fraction: f64,
        signals: &[Stages],
        now: &[f64],
        from: &[Lanes],
        out: &mut [Lanes],
    ) {
        self.pipe(step, &signals[0], from, |Part { term, modes, .. }, own| {
            term.modes_at(step, fraction, own, now, &from[modes.clone()], &mut out[modes.clone()]);
        });
    }

    fn as_transfer(&self) -> Option<&dyn Transfer> {
        Some(self)
    }
}

impl Transfer for Parts {
    fn transfer(&self, rate: Complex64, out: &mut [Complex64]) {
        let (mut sum, mut fed) = (Complex64::ZERO, Complex64::ONE);
        for part in &self.0 {
            part.term.as_transfer().inspect(|term| term.transfer(rate, out));
            (sum, fed) = if part.feeds_next {
                (sum, fed * out[0])
            } else {
                (sum + fed * out[0], Complex64::ONE)
            };
        }
        out[0] = sum;
    }
}

impl LocalModes for Parts {
    fn slopes(&self, signals: &[f64], modes: &[Lanes], slopes: &mut [Lanes], out: &mut [f64]) {
        let (mut sum, mut fed) = (0.0, signals[0]);
        for Part { term, modes: own, feeds_next } in &self.0 {
            term.slopes(&[fed], &modes[own.clone()], &mut slopes[own.clone()], out);
            (sum, fed) = if *feeds_next { (sum, out[0]) } else { (sum + out[0], signals[0]) };
        }
        out[0] = sum;
    }

    fn fastest_rate(&self, signals: &[f64]) -> f64 {
        self.0.iter().map(|part| part.term.fastest_rate(signals)).fold(0.0, f64::max)
    }

    fn is_stiff(&self) -> bool {
        self.0.iter().any(|part| part.feeds_next || part.term.is_stiff())
    }
}
