//! Finds the limits of an integral at one instant, and cuts the range between them into panels.

use super::super::definition::{Moment, ReadAt};
use super::panel::{Panel, Place};
use super::sampler::Sampler;
use super::tail::{Survey, Tail};
use crate::error::{Error, Result};
use crate::function::Stretch;
use alloc::vec::Vec;

/// The ratio of the distances of the cuts in an infinite range, and the most of them.
const TAIL_RATIO: f64 = 4.0;
const TAIL_CUTS: usize = 100;
/// The work of sorting a cut and making it a panel.
const CUT_WORK: usize = 50;

pub(super) struct Range {
    /// The limits, in the order given.
    pub limits: [Place; 2],
    /// In order of time, whichever way the limits are.
    pub panels: Vec<Panel>,
    /// The ends of the kernel's smooth stretches, in order of age.
    pub kernel_marks: Vec<Stretch>,
    /// What lies beyond the limit that stands in for an infinite one, unless that is negligible.
    pub tail: Option<Tail>,
    cuts: Vec<Place>,
    tol: f64,
    /// The length of the run, if that is finite.
    duration: Option<f64>,
}

impl Range {
    pub fn new(tol: f64, (start, end): (f64, f64)) -> Self {
        Self {
            limits: [Place::default(); 2],
            panels: Vec::new(),
            kernel_marks: Vec::new(),
            tail: None,
            cuts: Vec::new(),
            tol,
            duration: Some(end - start).filter(|length| length.is_finite() && *length > 0.0),
        }
    }

    /// -1 if the upper limit lies before the lower one, and otherwise 1.
    pub fn sign(&self) -> f64 {
        if self.limits[0].until(self.limits[1]) < 0.0 { -1.0 } else { 1.0 }
    }

    /// Finds the limits for the sampler's instant, and returns them in order of time. `signal` gives
    /// the term's signals there, and a read may lie `slack` in the future.
    pub fn find_limits(
        &mut self,
        sampler: &mut Sampler,
        signal: &dyn Fn(usize) -> f64,
        slack: f64,
    ) -> Result<[Place; 2]> {
        let (now, integral) = (sampler.now, &sampler.integral);
        self.limits = [0, 1].map(|side| match &integral.limits[side] {
            Moment::Ago(age) => now.ago(*age),
            moment => now.place(
                moment.time(now.t, || signal(integral.limit_signals[side])) - sampler.origin,
            ),
        });
        self.tail = None;
        for side in [0, 1] {
            let (limit, other) = (self.limits[side].elapsed, self.limits[1 - side]);
            if limit.is_nan() || limit.is_infinite() && !other.elapsed.is_finite() {
                return Err(Error::NotFinite {
                    input: "An integral's limit",
                    variable: "t",
                    at: now.t,
                });
            }
            if limit.is_infinite() {
                let survey = Survey::new(sampler, other, limit.signum() * self.scale(), self.tol)?;
                (self.limits[side], self.tail) = (other.shifted(survey.reach), survey.tail);
            }
        }
        let [first, second] = self.limits;
        let [low, high] = if self.sign() > 0.0 { [first, second] } else { [second, first] };
        if low.until(high) == 0.0 {
            return Ok([low, high]);
        }
        sampler.fill(0, &[low, high], low.shifted(0.5 * low.until(high)));
        sampler.note_end(low, 0)?;
        sampler.note_end(high, 1)?;
        if sampler.overshoot > slack {
            return Err(Error::NeedsFuture { t: now.t });
        }
        Ok([low, high])
    }

    /// The length that stands in for the integrand's unknown scale.
    fn scale(&self) -> f64 {
        self.duration.unwrap_or(1.0)
    }

    /// Adds the panels from `low` to `high`. There are at least as many as `parts`.
    pub fn cut(&mut self, sampler: &Sampler, [low, high]: [Place; 2], parts: usize) -> Result<()> {
        let width = low.until(high);
        if width <= 0.0 {
            return Ok(());
        }
        sampler.budget.spend(CUT_WORK * parts);
        self.cuts.clear();
        self.cuts.extend((1..parts).map(|part| low.shifted(width * part as f64 / parts as f64)));
        self.cut_towards_infinity(sampler);
        self.cut_at_joints(sampler, low, high)?;
        self.cut_at_kernel_marks(sampler, low, high)?;
        self.cuts
            .sort_unstable_by(|a, b| a.elapsed.total_cmp(&b.elapsed).then(b.age.total_cmp(&a.age)));
        let mut from = low;
        for &cut in &self.cuts {
            if from.until(cut) > 0.0 && cut.until(high) > 0.0 {
                self.panels.push(Panel::between(from, cut));
                from = cut;
            }
        }
        self.panels.push(Panel::between(from, high));
        Ok(())
    }

    fn cut_at_joints(&mut self, sampler: &Sampler, low: Place, high: Place) -> Result<()> {
        let (now, reads) = (sampler.now, &sampler.integral.reads);
        for (index, (read, trace)) in reads.iter().zip(&sampler.traces).enumerate() {
            let (mut from, to, lag) = match read.at {
                ReadAt::Behind(lag) => (low.elapsed - lag, high.elapsed - lag, Some(lag)),
                ReadAt::Age => (high.age - sampler.origin, low.age - sampler.origin, None),
                ReadAt::Time(_) => continue,
            };
            // Signals that are read alike have the same joints, from the start of the run on.
            let is_repeat = reads[..index].iter().any(|other| match other.at {
                ReadAt::Behind(other) => lag == Some(other),
                ReadAt::Age => lag.is_none(),
                ReadAt::Time(_) => false,
            });
            // A short step may not show in `to`, so look a little further.
            let to = if is_repeat { to.min(0.0) } else { to + trace.margin(to) };
            from -= trace.margin(from);
            while let Some(found @ Stretch { end: joint, .. }) = trace.next_joint(from, to) {
                let cost = if joint < 0.0 { trace.cost_before() } else { 0 };
                sampler.budget.spend_on_search(found, to, cost);
                sampler.budget.spend(CUT_WORK);
                sampler.check_budget()?;
                let ahead = (now.stored - joint) + now.ahead;
                self.cuts.push(match lag {
                    Some(lag) => Place { elapsed: joint + lag, age: ahead - lag },
                    None => Place { elapsed: ahead - sampler.origin, age: joint + sampler.origin },
                });
                from = joint;
            }
        }
        Ok(())
    }

    fn cut_at_kernel_marks(&mut self, sampler: &Sampler, low: Place, high: Place) -> Result<()> {
        let Some(kernel) = &sampler.integral.kernel else { return Ok(()) };
        let oldest = low.age.min(sampler.now.stored + sampler.now.ahead);
        // Look well ahead, so that steps can be planned around the marks, and seldom.
        let horizon = self
            .duration
            .unwrap_or(2.0 * TAIL_RATIO * oldest)
            .min(sampler.integral.limits[0].longest());
        let mut known = self.kernel_marks.last().map_or(0.0, |mark| mark.end);
        while known < (TAIL_RATIO * oldest).min(horizon) {
            let mark = kernel.smooth_until(known + 4.0 * f64::EPSILON * known, horizon);
            self.kernel_marks.push(mark);
            known = mark.end;
            sampler.budget.spend_on_search(mark, horizon, kernel.cost());
            sampler.check_budget()?;
        }
        sampler.budget.spend(self.kernel_marks.len());
        let ages = self.kernel_marks.iter().map(|mark| mark.end);
        self.cuts.extend(
            ages.filter(|&age| high.age < age && age < oldest).map(|age| sampler.now.ago(age)),
        );
        Ok(())
    }

    /// Cuts what stands in for an infinite range at ever greater distances from its finite limit.
    fn cut_towards_infinity(&mut self, sampler: &Sampler) {
        let Some(side) = sampler.integral.infinite_side() else { return };
        let (anchor, scale) = (self.limits[1 - side], self.scale());
        let reach = anchor.until(self.limits[side]);
        let distances =
            core::iter::successors(Some(reach / TAIL_RATIO), |far| Some(far / TAIL_RATIO));
        let distances = distances.take(TAIL_CUTS).take_while(|far| far.abs() > scale / TAIL_RATIO);
        self.cuts.extend(distances.map(|far| anchor.shifted(far)));
    }
}
