//! An integral over the stored past, as a term of a collocation step.

use super::super::definition::{Integral, Moment, OVERSHOOT, ReadAt, converged_overshoot};
use super::super::edge::{Edge, Reading, lagging};
use super::super::trace::{SHORT, Trace, elapsed_at_end};
use super::echoes::Echoes;
use super::kept::Kept;
use super::panel::{NODES, Panel, Place, Shape};
use super::quadrature::{Quadrature, Total, UNDERFLOW};
use super::range::Range;
use super::sampler::{Instant, SPARE, Sampler};
use crate::collocation::{LAST, STAGES, StageMatrix, Stages, Step, basis};
use crate::error::{Error, Result};
use crate::function::Stretch;
use crate::lanes::Lanes;
use crate::limits::MAX_INTEGRATED_STEPS;
use crate::math::linear::product;
use crate::memory::{
    Collocation, Form, Output, Report, Response, Setting, SignalUse, StoredPast, Term, Transfer,
};
use alloc::{vec, vec::Vec};
use num_complex::Complex64;

/// The relative step of a difference: about the square root of the rounding error.
const NUDGE: f64 = 1e-7;
/// Under a blur it is at most this fraction of that.
const BLUR_NUDGE: f64 = 1e-3;
/// The first step to try for a signal that is 0 throughout, and so shows no scale.
const BLIND_NUDGE: f64 = 1e-24;
/// A difference below this fraction of the integrand may be all rounding error. The step then
/// grows by [`NUDGE_GROWTH`], up to [`NUDGE_TRIALS`] times.
const LEAST_RESPONSE: f64 = 1e-13;
const NUDGE_GROWTH: f64 = 1e6;
const NUDGE_TRIALS: usize = 6;

/// A run that has used half its limit on stored steps is stopped if, at its pace so far, it would
/// need this many times the limit.
const HOPELESS: f64 = 10.0;

/// The integral at one stage of an attempt.
#[derive(Default)]
struct StageSum {
    /// The part that no signal of this step can change. It is summed once, and not per iteration.
    settled: Total,
    /// The panels of the rest, before and after they were refined.
    open: Vec<Panel>,
    refined: Vec<Panel>,
    limits: [Place; 2],
    sign: f64,
    /// How far into the future it read.
    overshoot: f64,
}

pub(in super::super) struct IntegralTerm {
    sampler: Sampler,
    range: Range,
    quadrature: Quadrature,
    /// Present if the integrand does not depend on `t`.
    kept: Option<Kept>,
    edges: [Edge; 2],
    echoes: Echoes,
    stages: [StageSum; STAGES],
    /// Whether `stages` belong to the present attempt.
    is_laid_out: bool,
    /// Whether the signals of a step can change the integrand in the far past.
    is_all_open: bool,
    /// Where the stored steps end, and where the run does.
    elapsed: f64,
    duration: f64,
    tol: f64,
    /// The integral at the end of the stored steps, if it is known and cannot change.
    latest: Option<f64>,
    /// The integral of the integrand's magnitude there.
    mass: f64,
    /// Work space: for each read, the response of one stage to each Legendre polynomial.
    moments: Vec<Stages>,
    failure: Option<Error>,
    /// The latest failure that came before the work ran out, or with that.
    cause: Option<Error>,
}

impl IntegralTerm {
    pub fn new(integral: &Integral, setting: Setting) -> Self {
        let sampler = Sampler::new(integral, setting);
        Self {
            range: Range::new(setting.tol, setting.span),
            quadrature: Quadrature::new(&sampler, setting.tol),
            echoes: Echoes::new(&sampler),
            sampler,
            kept: integral.is_timeless().then(Kept::default),
            edges: integral.limits.clone().map(Edge::new),
            stages: Default::default(),
            is_laid_out: false,
            is_all_open: integral.is_all_open(),
            elapsed: 0.0,
            duration: setting.span.1 - setting.span.0,
            tol: setting.tol,
            latest: None,
            mass: 0.0,
            moments: vec![Stages::default(); integral.reads.len()],
            failure: None,
            cause: None,
        }
    }

    fn move_to_stage(&mut self, step: &Step<'_>, signals: &[Stages], stage: usize) {
        let node = step.tableau.nodes[stage];
        let now =
            Instant { t: step.leg.time(node), stored: self.elapsed, ahead: node * step.leg.length };
        self.sampler.move_to(now, &|signal| signals[signal][stage]);
    }

    /// Lays out the panels for the sampler's instant, but for the part whose sum is kept. Returns
    /// that sum. The arguments are as for [`Range::find_limits`].
    fn lay_out(&mut self, signal: &dyn Fn(usize) -> f64, slack: f64) -> Result<Total> {
        let Self { sampler, range, quadrature, kept, .. } = self;
        let [low, high] = range.find_limits(sampler, signal, slack)?;
        let mut known = None;
        if let Some(kept) = kept.as_mut().filter(|_| sampler.traces.iter().all(Trace::knows_before))
        {
            kept.update(sampler, range, quadrature, [low, high])?;
            known = kept.between(sampler, [low, high]);
        }
        let ([from, to], total) = known.unwrap_or(([low; 2], Total::default()));
        range.panels.clear();
        range.cut(sampler, [low, from], 1)?;
        range.cut(sampler, [to, high], 1)?;
        Ok(total)
    }

    /// Moves to where the stored steps end.
    fn move_to_now(&mut self, t: f64, signals: &[f64]) {
        let Sampler { traces, integral, .. } = &mut self.sampler;
        for (trace, read) in traces.iter_mut().zip(&integral.reads) {
            trace.hold(signals[read.signal]);
        }
        self.sampler
            .move_to(Instant { t, stored: self.elapsed, ahead: 0.0 }, &|index| signals[index]);
    }

    /// The integral there.
    fn sum_now(&mut self, t: f64, signals: &[f64]) -> Result<f64> {
        self.move_to_now(t, signals);
        let slack = if self.sampler.integral.has_free_times() { f64::INFINITY } else { 0.0 };
        let mut total = self.lay_out(&|index| signals[index], slack)?;
        let Self { sampler, range, quadrature, .. } = self;
        total += quadrature.integrate(sampler, &range.panels, total.mass, None)?;
        if let Some(tail) = range.tail {
            total += tail.sum(sampler, range, quadrature, total.mass, None)?;
        }
        self.mass = total.mass;
        Ok(range.sign() * total.value)
    }

    fn solve_stage(
        &mut self,
        step: &Step<'_>,
        signals: &[Stages],
        stage: usize,
    ) -> Result<(f64, f64)> {
        self.move_to_stage(step, signals, stage);
        let integral = &self.sampler.integral;
        // How far an infinite range must be followed may depend on the signals too.
        let is_free =
            integral.has_free_limit() || self.is_all_open && integral.infinite_side().is_some();
        let slack = if integral.has_free_times() { OVERSHOOT * step.leg.length } else { 0.0 };
        let kept = match !self.is_laid_out || is_free {
            true => Some(self.lay_out(&|signal| signals[signal][stage], slack)?),
            false => None,
        };
        let Self { sampler, range, quadrature, .. } = self;
        let sum = &mut self.stages[stage];
        if let Some(kept) = kept {
            (sum.limits, sum.sign) = (range.limits, range.sign());
            sum.open.clear();
            range.panels.retain(|panel| {
                let mut reads = 0..sampler.traces.len();
                let is_open = self.is_all_open
                    || reads.any(|read| sampler.reads_present(read, panel.inside, 0));
                sum.open.extend(is_open.then_some(panel));
                !is_open
            });
            sum.settled = kept;
            sum.settled += quadrature.integrate(sampler, &range.panels, kept.mass, None)?;
        } else if !quadrature.seeks_corners() {
            // The last iteration's panels will very likely do again. Corners would have moved.
            core::mem::swap(&mut sum.open, &mut sum.refined);
            sum.open.reverse();
        }
        sum.refined.clear();
        let open = quadrature.integrate(sampler, &sum.open, 0.0, Some(&mut sum.refined))?;
        if let Some(tail) = range.tail.take() {
            let used = self.is_all_open.then_some(&mut sum.refined);
            let beside = sum.settled.mass + open.mass;
            sum.settled += tail.sum(sampler, range, quadrature, beside, used)?;
        }
        sum.overshoot = sampler.overshoot;
        if sum.overshoot > slack {
            return Err(Error::NeedsFuture { t: sampler.now.t });
        }
        Ok((sum.sign * (sum.settled.value + open.value), sum.settled.rounding() + open.rounding()))
    }

    /// The derivative of the integrand in the spare row by the argument in `column`, whose signal
    /// has about this `size`. A present signal can also move the times that are read.
    fn slope(
        &mut self,
        value: f64,
        column: usize,
        size: f64,
        refill: Option<(Place, Place)>,
    ) -> f64 {
        let size = size.max(self.sampler.row(SPARE)[column].abs());
        let (mut nudge, mut slope) =
            (if size > UNDERFLOW { NUDGE * size } else { BLIND_NUDGE }, 0.0);
        // A blurred jump has a slope only within the blur, and no longer step may find it.
        let blur = self.sampler.blur.width;
        if blur > 0.0 {
            nudge = nudge.min(BLUR_NUDGE * blur);
        }
        for _ in 0..if blur > 0.0 { 1 } else { NUDGE_TRIALS } {
            let mut read_off = |sampler: &mut Sampler| {
                if let Some((place, inside)) = refill {
                    sampler.fill(SPARE, &[place], inside);
                }
                sampler.value(SPARE)
            };
            let change = self.sampler.nudged(SPARE, column, nudge, &mut read_off) - value;
            slope = if change.is_finite() { change / nudge } else { slope };
            if change.abs() >= LEAST_RESPONSE * value.abs() || !change.is_finite() {
                break;
            }
            nudge *= NUDGE_GROWTH;
        }
        slope
    }

    /// Adds the response of one stage through the sample at `place`, which has this `weight`.
    fn respond_at(
        &mut self,
        (place, inside): (Place, Place),
        weight: f64,
        signals: &[Stages],
        stage: usize,
        out: &mut [StageMatrix],
    ) {
        let size =
            |signal: usize| signals[signal].iter().fold(0.0, |size, value| value.abs().max(size));
        self.sampler.fill(SPARE, &[place], inside);
        let (value, present) = (self.sampler.value(SPARE), self.sampler.integral.present.len());
        for read in 0..self.moments.len() {
            if self.sampler.reads_present(read, inside, SPARE) {
                let slope = self.slope(
                    value,
                    present + read,
                    size(self.sampler.integral.reads[read].signal),
                    None,
                );
                let ahead = self.sampler.time_read(read, place, SPARE).1;
                let polynomials = basis(ahead * self.sampler.traces[read].present.scale);
                for (moment, polynomial) in self.moments[read].iter_mut().zip(polynomials) {
                    *moment += weight * slope * polynomial;
                }
            }
        }
        for column in 0..present {
            let signal = self.sampler.integral.present[column];
            out[signal][stage][stage] +=
                weight * self.slope(value, column, size(signal), Some((place, inside)));
        }
    }

    fn respond_stage(
        &mut self,
        step: &Step<'_>,
        signals: &[Stages],
        stage: usize,
        out: &mut [StageMatrix],
    ) {
        self.move_to_stage(step, signals, stage);
        self.moments.fill(Stages::default());
        let StageSum { limits, sign, .. } = self.stages[stage];
        for index in 0..self.stages[stage].refined.len() {
            // A poor response only slows Newton's method, and its next sum fails.
            if self.sampler.budget.is_used_up() {
                return;
            }
            let Panel { shape, inside, .. } = self.stages[stage].refined[index];
            if let Shape::Tip { anchor, far, .. } = shape {
                self.respond_at(
                    (anchor.shifted(far), inside),
                    sign * far.abs(),
                    signals,
                    stage,
                    out,
                );
                continue;
            }
            let (places, weights) = self.quadrature.rule.samples(shape);
            for (&place, weight) in places[1..=NODES].iter().zip(weights) {
                self.respond_at((place, inside), sign * weight, signals, stage, out);
            }
        }
        for (read, moments) in self.sampler.integral.reads.iter().zip(&self.moments) {
            let [row] = product(&[*moments], &step.tableau.analyse);
            out[read.signal][stage].iter_mut().zip(row).for_each(|(entry, part)| *entry += part);
        }
        for (side, sign) in [(0, -1.0), (1, 1.0)] {
            if self.edges[side].moment.signals() > 0 {
                self.sampler.fill(SPARE, &[limits[side]], limits[side]);
                let value = Some(self.sampler.value(SPARE)).filter(|value| value.is_finite());
                out[self.sampler.integral.limit_signals[side]][stage][stage] +=
                    sign * value.unwrap_or(0.0);
            }
        }
    }

    /// Does a `sum` and notes its failure. Once the work has run out, the cause stays the same.
    fn try_sum<T>(&mut self, sum: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        let outcome = match self.cause {
            Some(cause) if self.sampler.budget.is_used_up() => Err(cause),
            _ => sum(self),
        };
        self.cause = outcome.as_ref().err().copied();
        self.failure = self.cause.or(self.failure);
        outcome.ok()
    }

    /// Fails if the stored steps have reached their limit, or plainly will.
    fn check_length(&self) -> Result<()> {
        let traces = self.sampler.traces.iter();
        let (stored, limit) =
            (traces.map(|trace| trace.len()).max().unwrap_or(0), MAX_INTEGRATED_STEPS);
        let expected = stored as f64 * self.duration / self.elapsed;
        let is_hopeless =
            2 * stored > limit && expected.is_finite() && expected > HOPELESS * limit as f64;
        match stored >= limit || is_hopeless && !self.is_flat() {
            true => Err(Error::PastTooLong { limit }),
            false => Ok(()),
        }
    }
}

impl Term for IntegralTerm {
    fn report(&self) -> Report {
        Report::new(if self.is_flat() { Form::RecentPast } else { Form::WholePast }, 0)
    }

    fn mode_count(&self) -> usize {
        0
    }

    fn stored(&self) -> usize {
        self.sampler.traces.iter().map(|trace| trace.stored()).sum()
    }

    fn is_flat(&self) -> bool {
        // With nothing stored, a range that grows still takes ever more work.
        let is_bounded = match &self.sampler.integral.limits {
            [Moment::At(_), Moment::At(_)] => true,
            limits => limits.iter().all(|limit| limit.longest().is_finite()),
        };
        is_bounded && self.sampler.traces.iter().all(|trace| trace.is_bounded())
    }

    fn start(&mut self, signals: &[f64]) {
        for (trace, read) in self.sampler.traces.iter_mut().zip(&self.sampler.integral.reads) {
            trace.begin_with(signals[read.signal]);
        }
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        let integral = &self.sampler.integral;
        let mut stretch = integral.smooth_until(from, to);
        for (read, trace) in integral.reads.iter().zip(&self.sampler.traces) {
            let reading = match read.at {
                ReadAt::Behind(lag) => Reading::Behind(lag),
                ReadAt::Age => Reading::Age,
                ReadAt::Time(_) => continue,
            };
            for edge in &self.edges {
                stretch = stretch.and(|end| edge.smooth_until(trace, reading, from, end));
            }
            // A corner or a narrow feature of the kernel acts on the past much as a delay does.
            for pair in self.range.kernel_marks.windows(2) {
                if pair[0].end > stretch.end - self.sampler.origin {
                    break;
                }
                if pair[0].corner || pair[1].end - pair[0].end < SHORT * (stretch.end - from) {
                    let found = lagging(trace, pair[0].end, from, stretch.end);
                    if pair[0].corner || !found.corner {
                        stretch = stretch.and(|_| found);
                    }
                }
            }
        }
        stretch
    }

    fn take_failure(&mut self) -> Option<Error> {
        self.failure.take()
    }
}

impl Collocation for IntegralTerm {
    fn outputs_now(&mut self, t: f64, _: &[f64], signals: &[f64], _: &[Lanes], out: &mut [f64]) {
        let total = self.latest.or_else(|| self.try_sum(|term| term.sum_now(t, signals)));
        // At the start a signal with no given past matters even so, as it stands in for one.
        let is_fixed = !self.is_all_open && self.sampler.traces.iter().all(Trace::knows_before);
        self.latest = total.filter(|_| is_fixed);
        out[0] = total.unwrap_or(f64::NAN);
    }

    fn begin(&mut self, _: &Step<'_>, _: &[f64], _: &[Stages], _: &[Lanes]) {
        self.is_laid_out = false;
    }

    fn solve(&mut self, step: &Step<'_>, signals: &[Stages], _: &[Lanes], out: &mut [Output]) {
        let Sampler { traces, integral, .. } = &mut self.sampler;
        for (trace, read) in traces.iter_mut().zip(&integral.reads) {
            trace.propose(step, &signals[read.signal]);
        }
        for (edge, &signal) in self.edges.iter_mut().zip(&integral.limit_signals) {
            if edge.moment.signals() > 0 {
                edge.propose(step, &signals[signal]);
            }
        }
        out[0] = Output::default();
        // The last stage has the longest range, and so is the first to show any trouble.
        for stage in (0..STAGES).rev() {
            match self.try_sum(|term| term.solve_stage(step, signals, stage)) {
                Some((value, rounding)) => {
                    out[0].values[stage] = value;
                    out[0].rounding = out[0].rounding.max(rounding);
                }
                None => {
                    self.is_laid_out = false;
                    out[0].values = [f64::NAN; STAGES];
                    return;
                }
            }
        }
        self.is_laid_out = true;
    }

    fn respond(
        &mut self,
        step: &Step<'_>,
        signals: &[Stages],
        _: &[Lanes],
        out: &mut [StageMatrix],
    ) {
        if self.is_laid_out {
            (0..STAGES).for_each(|stage| self.respond_stage(step, signals, stage, out));
        }
    }

    fn signal_use(&self, signal: usize) -> SignalUse {
        let is_read = self.sampler.integral.reads.iter().any(|read| read.signal == signal);
        match is_read {
            true if self.sampler.is_plain => SignalUse::Integrated,
            // A narrow feature of the integrand picks out the signal at one time, as a delay does.
            true => SignalUse::Stored,
            false => SignalUse::Unwatched,
        }
    }
}

impl StoredPast for IntegralTerm {
    fn mass(&self) -> f64 {
        self.mass
    }

    fn store(&mut self, step: &Step<'_>, first: Option<&[f64]>, signals: &[Stages]) -> Result<()> {
        let slack = converged_overshoot(step.leg, self.tol);
        if let Some(stage) = self.stages.iter().position(|sum| sum.overshoot > slack) {
            return Err(Error::NeedsFuture { t: step.leg.time(step.tableau.nodes[stage]) });
        }
        // The polynomial stays the one that was solved for. With the start added to it, an equation
        // of the first kind would have to make up for the change in its next step.
        for (trace, read) in self.sampler.traces.iter_mut().zip(&self.sampler.integral.reads) {
            trace.push(step, None, &signals[read.signal])?;
        }
        for (edge, &signal) in self.edges.iter_mut().zip(&self.sampler.integral.limit_signals) {
            if edge.moment.signals() > 0 {
                edge.accept(step, first.map(|first| first[signal]), &signals[signal]);
            }
        }
        self.elapsed = self.elapsed.max(elapsed_at_end(step.leg, self.sampler.origin));
        self.sampler.blur.follow(&self.sampler.integral, step.leg.length, signals, self.tol);
        self.latest = None;
        self.check_length()
    }

    fn freeze(&mut self, t: f64, signals: &[f64]) -> Response {
        self.move_to_now(t, signals);
        let StageSum { limits, sign, .. } = self.stages[LAST];
        self.echoes.measure(&mut self.sampler, limits, sign)
    }
}

impl Transfer for IntegralTerm {
    fn transfer(&self, rate: Complex64, out: &mut [Complex64]) {
        self.echoes.transfer(rate, out);
    }
}
