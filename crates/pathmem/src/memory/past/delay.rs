//! A delay under collocation: a look-up in the stored steps, or in the step being solved for.

use super::definition::{Delay, Moment, OVERSHOOT, converged_overshoot};
use super::edge::{Edge, Landing, Reading};
use super::trace::Trace;
use crate::collocation::{LAST, STAGES, StageMatrix, Stages, Step};
use crate::error::{Error, Result};
use crate::function::Stretch;
use crate::lanes::Lanes;
use crate::math::{exp_complex, peak};
use crate::memory::{
    Collocation, Form, Output, Report, Response, Setting, SignalUse, StoredPast, Term, Transfer,
};
use core::array::from_fn;
use num_complex::Complex64;

pub(super) struct DelayTerm {
    trace: Trace,
    edge: Edge,
    tol: f64,
    /// The times read at the stages.
    times: Stages,
    /// The same, moved by a rounding error to the right side of any corner.
    sides: Stages,
    /// The outputs, if they do not depend on the signals of the step.
    settled: Option<Output>,
    failure: Option<Error>,
}

impl DelayTerm {
    pub fn new(delay: &Delay, setting: Setting) -> Self {
        // A fixed time is never after the start, and so needs no stored steps.
        let lookback = if let Moment::At(_) = delay.moment { 0.0 } else { delay.moment.longest() };
        Self {
            trace: Trace::new(delay.before.clone(), lookback, setting),
            edge: Edge::new(delay.moment.clone()),
            tol: setting.tol,
            times: Stages::default(),
            sides: Stages::default(),
            settled: None,
            failure: None,
        }
    }

    fn depends_on_state(&self) -> bool {
        self.edge.moment.signals() > 0
    }

    /// The first stage that reads further into the future than `slack`.
    fn stage_in_future(&self, step: &Step<'_>, slack: f64) -> Option<usize> {
        let latest = self.trace.end() + slack + self.trace.margin(step.leg.length);
        (0..STAGES).find(|&i| self.times[i] > latest + step.tableau.nodes[i] * step.leg.length)
    }

    /// Works out the times that the stages read.
    fn aim(&mut self, step: &Step<'_>, signals: &[Stages]) {
        let (leg, nodes) = (step.leg, &step.tableau.nodes);
        self.times = match self.edge.moment {
            Moment::Ago(lag) => nodes.map(|node| (self.trace.end() - lag) + node * leg.length),
            _ => from_fn(|i| {
                self.edge.moment.time(leg.time(nodes[i]), || signals[1][i]) - self.trace.origin
            }),
        };
        let (first, last) = (self.times[0], self.times[STAGES - 1]);
        let onwards = self.trace.margin(first.abs().max(last.abs())).copysign(last - first);
        // A step that closes in on a corner can be shorter than that margin.
        let nudge = if leg.offset < 0.0 { -onwards } else { onwards };
        self.sides = self.times.map(|time| time + nudge);
        if (last - first).abs() > 4.0 * onwards.abs() {
            self.sides[STAGES - 1] = last - onwards;
        }
        if let Some(landing) = self.edge.landing(step) {
            self.sides = self.sides.map(|side| self.beside(landing, -1.0, side));
        }
    }

    /// `side`, moved if need be to the near (-1) or the far (1) side of a corner.
    fn beside(&self, landing: Landing, which: f64, side: f64) -> f64 {
        let direction = which * landing.direction;
        let nearest = landing.elapsed + direction * self.trace.margin(landing.elapsed);
        if (side - nearest) * direction < 0.0 { nearest } else { side }
    }

    #[inline]
    fn look_up(&mut self, time: f64, side: f64, t: f64) -> f64 {
        let value = match self.edge.moment {
            Moment::At(_) if time == 0.0 => self.trace.start,
            _ => self.trace.value(time, side),
        };
        if !time.is_finite() {
            self.failure = Some(Error::NotFinite { input: "A delay", variable: "t", at: t });
            return f64::NAN;
        }
        if !value.is_finite() && side < 0.0 {
            let at = self.trace.origin + time;
            self.failure = Some(Error::NotFinite { input: "The past", variable: "t", at });
        }
        value
    }

    fn reads_present(&self, stage: usize) -> bool {
        self.sides[stage] >= self.trace.end() && !matches!(self.edge.moment, Moment::At(_))
    }
}

impl Term for DelayTerm {
    fn report(&self) -> Report {
        Report::new(if self.is_flat() { Form::RecentPast } else { Form::WholePast }, 0)
    }

    fn mode_count(&self) -> usize {
        0
    }

    fn stored(&self) -> usize {
        self.trace.stored()
    }

    fn is_flat(&self) -> bool {
        self.trace.is_bounded()
    }

    fn start(&mut self, signals: &[f64]) {
        self.trace.begin_with(signals[0]);
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        self.edge.smooth_until(&self.trace, Reading::Behind(0.0), from, to)
    }

    fn take_failure(&mut self) -> Option<Error> {
        self.failure.take()
    }
}

impl Collocation for DelayTerm {
    fn outputs_now(&mut self, t: f64, _: &[f64], signals: &[f64], _: &[Lanes], out: &mut [f64]) {
        self.trace.hold(signals[0]);
        let time = match &self.edge.moment {
            Moment::Ago(lag) => self.trace.end() - lag,
            moment => moment.time(t, || signals[1]) - self.trace.origin,
        };
        let mut side = time + self.trace.margin(time);
        if let Some(landing) = self.edge.landed {
            side = self.beside(landing, 1.0, side);
        } else if let Moment::Varying { time: moving, .. } = &self.edge.moment
            && moving.slope(&[t]) < 0.0
        {
            side = time - self.trace.margin(time);
        }
        out[0] = self.look_up(time, side, t);
    }

    fn begin(&mut self, _: &Step<'_>, _: &[f64], _: &[Stages], _: &[Lanes]) {
        self.settled = None;
    }

    fn solve(&mut self, step: &Step<'_>, signals: &[Stages], _: &[Lanes], out: &mut [Output]) {
        if let Some(settled) = self.settled {
            out[0] = settled;
            return;
        }
        self.aim(step, signals);
        let mut slack = 0.0;
        if self.depends_on_state() {
            self.edge.propose(step, &signals[1]);
            slack = OVERSHOOT * step.leg.length;
        }
        if let Some(stage) = self.stage_in_future(step, slack) {
            self.failure = Some(Error::NeedsFuture { t: step.leg.time(step.tableau.nodes[stage]) });
            out[0] = Output { values: [f64::NAN; STAGES], ..Output::default() };
            return;
        }
        let reads_present = (0..STAGES).any(|stage| self.reads_present(stage));
        if reads_present {
            self.trace.propose(step, &signals[0]);
        }
        let values: Stages = from_fn(|i| self.look_up(self.times[i], self.sides[i], step.leg.from));
        let size = values.iter().fold(0.0, |size, value| value.abs().max(size));
        // The rounding of the time read shows in the values, as far as they change with it.
        let (first, last) = (self.times[0], self.times[STAGES - 1]);
        let slope = peak(&[0, LAST].map(|i| self.trace.slope(self.times[i], self.sides[i])));
        let blur = match first.min(last) < 0.0 {
            // A given past is read a margin to one side or the other, to be clear of its jumps.
            true => 2.0 * self.trace.margin(first),
            false if matches!(self.edge.moment, Moment::Ago(_)) => f64::EPSILON * self.trace.end(),
            // Any other time is worked out in full, and only then counted from the start.
            false => f64::EPSILON * (self.trace.origin.abs() + first.max(self.trace.end())),
        };
        let rounding = f64::EPSILON * size + slope * blur;
        out[0] = Output { values, rounding, unconverged: 0.0 };
        self.settled = (!reads_present && !self.depends_on_state()).then_some(out[0]);
    }

    fn respond(&mut self, step: &Step<'_>, _: &[Stages], _: &[Lanes], out: &mut [StageMatrix]) {
        for (stage, &time) in self.times.iter().enumerate() {
            if self.reads_present(stage) {
                let fraction = (time - self.trace.end()) / step.leg.length;
                out[0][stage] = step.tableau.value_weights(fraction);
            }
            if self.depends_on_state() {
                out[1][stage][stage] = self.trace.slope(time, self.sides[stage]);
            }
        }
    }

    fn signal_use(&self, signal: usize) -> SignalUse {
        let is_stored = signal == 0 && !matches!(self.edge.moment, Moment::At(_));
        if is_stored { SignalUse::Stored } else { SignalUse::Unwatched }
    }
}

impl StoredPast for DelayTerm {
    fn store(&mut self, step: &Step<'_>, first: Option<&[f64]>, signals: &[Stages]) -> Result<()> {
        if self.depends_on_state() {
            let slack = converged_overshoot(step.leg, self.tol);
            self.aim(step, signals);
            if let Some(stage) = self.stage_in_future(step, slack) {
                return Err(Error::NeedsFuture { t: step.leg.time(step.tableau.nodes[stage]) });
            }
            self.edge.accept(step, first.map(|first| first[1]), &signals[1]);
        }
        if !matches!(self.edge.moment, Moment::Ago(_) | Moment::At(_)) {
            self.times.iter().try_for_each(|&time| self.trace.check_kept(time))?;
        }
        self.trace.push(step, first.map(|first| first[0]), &signals[0])
    }

    fn freeze(&mut self, _: f64, _: &[f64]) -> Response {
        match self.edge.moment {
            Moment::Signal { .. } => Response::Nonlinear,
            Moment::Varying { .. } => Response::Varying,
            _ => Response::Linear,
        }
    }
}

impl Transfer for DelayTerm {
    fn transfer(&self, rate: Complex64, out: &mut [Complex64]) {
        let (time, side) = (self.times[LAST], self.sides[LAST]);
        let is_fixed = matches!(self.edge.moment, Moment::At(_));
        out[0] =
            if is_fixed { Complex64::ZERO } else { exp_complex(rate * (time - self.trace.end())) };
        out[1..].fill(self.trace.slope(time, side).into());
    }
}
