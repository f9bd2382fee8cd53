//! An integral by the two-point Gauss rule on each stored step.
//!
//! A step is halved where the integrand has a corner or a narrow feature, and again and again
//! towards a limit, where it may be singular.

use super::super::definition::{Integral, ReadAt, SLOW_TAIL, TOO_ROUGH};
use super::samples::Samples;
use crate::budget::Budget;
use crate::error::Error;
use crate::function::{Branches, Span, Stretch, Switch};
use crate::memory::Sum;
use alloc::{vec, vec::Vec};

/// The nodes of the rule lie this fraction of a cell from its middle: `1 / sqrt(12)`.
const GAUSS: f64 = 0.288_675_134_594_812_87;
/// Near a limit, a cell is at most this fraction of its distance from it.
const GRADING: f64 = 0.125;
/// The grading stops at this fraction of a step from a limit where the integrand is finite.
const REGULAR_FLOOR: f64 = 1.0 / 16.0;
/// No cell is narrower than this fraction of the times involved, as `t² - s²` would be all noise.
const FLOOR: f64 = 1e-9;
/// A limit is singular if the integrand grows by [`SINGULAR_GROWTH`] on coming from [`PROBE_RATIO`]
/// times that distance down to it. A logarithm does.
const SINGULAR_GROWTH: f64 = 1.05;
const PROBE_RATIO: f64 = 64.0;
/// The least and the most cells in a part of the range that no stored step covers.
const UNCOVERED_CELLS: [f64; 2] = [64.0, 4096.0];
/// Towards an infinite limit, a cell is this fraction of its distance wider than a step.
const TAIL_GROWTH: f64 = 1.0 / 64.0;
/// That range ends after [`QUIET_CELLS`] cells in a row that each add less than [`NEGLIGIBLE`] of
/// the sum, or else fails after [`MAX_TAIL_CELLS`].
const QUIET_CELLS: usize = 128;
const NEGLIGIBLE: f64 = 1e-14;
const MAX_TAIL_CELLS: usize = 8192;
/// Corners and narrow features are first sought in a block of this many cells at once.
const BLOCK: f64 = 16.0;
/// The work of looking for them, in samples.
const SEARCH_WORK: usize = 6;

pub(in super::super) struct IntegralSum {
    integral: Integral,
    /// One for each read.
    samples: Vec<Samples>,
    /// The instants visited, whether or not anything is read.
    grid: Samples,
    duration: f64,
    t: f64,
    /// The limits in increasing order, and how close to each the cells are graded.
    limits: [(f64, f64); 2],
    floor: f64,
    /// How far into the future a signal may be read.
    slack: f64,
    /// A stretch of the range that is known to have no corner and no narrow feature.
    smooth: [f64; 2],
    budget: Budget,
    /// The work of one sample.
    cost: usize,
    /// The sum over the cells that the present cannot change, once it is known, and the others.
    settled: Option<f64>,
    open: Vec<[f64; 2]>,
    /// The integrand's arguments at the two ends of a cell, and those of its switches.
    arguments: [Vec<f64>; 2],
    switches: [Vec<f64>; 2],
    failure: Option<Error>,
}

impl IntegralSum {
    pub fn new(integral: &Integral, (start, end): (f64, f64), steps: usize) -> Self {
        let pair = |length| [vec![0.0; length], vec![0.0; length]];
        let reads = integral.reads.iter();
        Self {
            samples: reads.map(|read| Samples::new(read.before.clone(), start, steps)).collect(),
            grid: Samples::new(None, start, steps),
            duration: end - start,
            t: start,
            limits: Default::default(),
            floor: 0.0,
            slack: 0.0,
            smooth: [0.0; 2],
            budget: Budget::default(),
            cost: integral.cost(),
            settled: None,
            open: Vec::new(),
            arguments: pair(integral.arguments()),
            switches: pair(integral.integrand.switches().len()),
            integral: integral.clone(),
            failure: None,
        }
    }

    /// The mean step so far. Before there is one, a guess that errs on the short side.
    fn step(&self) -> f64 {
        match self.grid.present.0 - self.grid.origin {
            0.0 if self.duration.is_finite() => self.duration / UNCOVERED_CELLS[1],
            elapsed => (elapsed / self.grid.points.len().max(1) as f64).max(f64::MIN_POSITIVE),
        }
    }

    /// Writes the arguments at `s` into the row `row`.
    fn fill(&mut self, row: usize, s: f64) {
        let t = self.t;
        self.budget.spend(self.cost);
        let (arguments, first) = (&mut self.arguments[row], self.integral.present.len());
        arguments[first + self.samples.len()..].copy_from_slice(&[s, t - s, t]);
        for (index, (read, samples)) in self.integral.reads.iter().zip(&self.samples).enumerate() {
            let time = match &read.at {
                ReadAt::Behind(lag) => s - lag,
                ReadAt::Age => t - s,
                ReadAt::Time(time) => time.value(arguments),
            };
            if time > t + self.slack {
                self.failure = Some(Error::NeedsFuture { t });
            }
            self.budget.spend(samples.cost(time));
            arguments[first + index] = samples.value(time, time);
        }
    }

    fn value(&mut self, s: f64) -> f64 {
        self.fill(0, s);
        self.integral.value(&self.arguments[0])
    }

    /// Whether the cell has a corner or a narrow feature.
    fn is_rough(&mut self, [from, to]: [f64; 2]) -> bool {
        self.budget.spend(SEARCH_WORK * self.cost);
        let ends = [from + 0.25 * self.floor, to - 0.25 * self.floor];
        for (row, s) in ends.into_iter().enumerate() {
            self.fill(row, s);
            if !self.switches[row].is_empty() {
                let (arguments, out) = (&self.arguments[row], &mut self.switches[row]);
                self.integral.integrand.switch_arguments(arguments, Branches::default(), out);
            }
        }
        let pairs = self.switches[0].iter().zip(&self.switches[1]);
        let switches =
            pairs.zip(self.integral.integrand.switches()).any(|((&a, &b), kind)| match kind {
                Switch::Floor => libm::floor(a) != libm::floor(b),
                _ => a * b < 0.0,
            });
        let [low, high] = &mut self.arguments;
        for (low, high) in low.iter_mut().zip(high.iter_mut()) {
            (*low, *high) = (low.min(*high), low.max(*high));
        }
        let [oldest, newest] = ends.map(|s| self.t - s);
        let mut reads = self.integral.reads.iter().zip(&self.samples);
        switches
            || !self.integral.integrand.resolves(low, high, Span::Box)
            || reads.any(|(read, samples)| match read.at {
                ReadAt::Behind(lag) => {
                    ends[0] - lag < samples.origin
                        && samples.jump_between(ends[0] - lag, ends[1] - lag).is_some()
                }
                ReadAt::Age => samples.jump_between(newest, oldest).is_some(),
                ReadAt::Time(_) => false,
            })
    }

    /// The integral over one cell.
    fn cell(&mut self, [from, to]: [f64; 2]) -> f64 {
        if self.budget.is_used_up() {
            return f64::NAN;
        }
        let (width, middle) = (to - from, 0.5 * (from + to));
        let [(low, low_floor), (high, high_floor)] = self.limits;
        let is_near = |distance: f64, floor: f64| width > floor && width > GRADING * distance;
        if width > self.floor
            && (is_near(from - low, low_floor)
                || is_near(high - to, high_floor)
                || !(self.smooth[0] <= from && to <= self.smooth[1]) && self.is_rough([from, to]))
        {
            return self.cell([from, middle]) + self.cell([middle, to]);
        }
        if width <= self.floor && (from == low) != (to == high) {
            // Follow the power law through two points into the limit.
            let (limit, inwards) = if from == low { (low, width) } else { (high, -width) };
            let [near, far] = [1.0, 2.0].map(|widths| self.value(limit + widths * inwards));
            let exponent = 1.0 + libm::log2(far / near);
            return near * width / if exponent > 0.0 { exponent } else { 1.0 };
        }
        0.5 * width * (self.value(middle - GAUSS * width) + self.value(middle + GAUSS * width))
    }

    /// Adds a cell to the settled sum or to the open cells, and returns its integral.
    fn visit(&mut self, cell: [f64; 2]) -> f64 {
        self.samples.iter().for_each(|samples| samples.has_read_present.set(false));
        let part = self.cell(cell);
        match self.samples.iter().any(|samples| samples.has_read_present.get()) {
            true => self.open.push(cell),
            false => *self.settled.get_or_insert(0.0) += part,
        }
        part
    }

    /// The integral between finite limits, cell by cell.
    fn sum_between(&mut self, low: f64, high: f64) -> f64 {
        let [fewest, most] = UNCOVERED_CELLS.map(|cells| (high - low) / cells);
        let (width, mut from, mut sum) = (self.step().clamp(most, fewest), low, 0.0);
        let mut checked = low;
        while from < high && !self.budget.is_used_up() {
            if from >= checked {
                checked = (from + BLOCK * self.step()).min(high);
                if !self.is_rough([from, checked]) {
                    self.smooth = [from, checked];
                }
            }
            let next = match self.grid.points.get(self.grid.index_after(from)) {
                _ if from < self.grid.origin => (from + width).min(self.grid.origin),
                Some(point) => point.0,
                None if from < self.t => self.t,
                None => from + width,
            };
            // A sliver of a cell at a limit could not be told from the limit itself.
            let sliver = PROBE_RATIO * self.floor;
            let to = if next + sliver < high {
                next.max(from.next_up()).max(low + sliver)
            } else {
                high
            };
            sum += self.visit([from, to]);
            from = to;
        }
        sum
    }

    /// The integral from `anchor` out to the infinite limit in `direction`.
    fn sum_tail(&mut self, anchor: f64, direction: f64) -> f64 {
        let (mut distance, mut sum, mut mass, mut quiet) = (0.0, 0.0, 0.0, 0);
        for _ in 0..MAX_TAIL_CELLS {
            let next = distance + self.step() + TAIL_GROWTH * distance;
            let [a, b] = [distance, next].map(|by| anchor + direction * by);
            let part = self.visit([a.min(b), a.max(b)]);
            (distance, sum, mass) = (next, sum + part, mass + part.abs());
            quiet = if part.abs() <= NEGLIGIBLE * mass { quiet + 1 } else { 0 };
            if quiet >= QUIET_CELLS && (mass > 0.0 || distance > self.duration) || sum.is_nan() {
                return sum;
            }
        }
        self.failure = Some(Error::NoIntegral { t: self.t, reason: SLOW_TAIL });
        f64::NAN
    }

    fn sum(&mut self, low: f64, high: f64) -> f64 {
        if self.settled.is_some() {
            let open = (0..self.open.len()).map(|index| self.cell(self.open[index]));
            return open.sum::<f64>() + self.settled.unwrap_or(0.0);
        }
        self.open.clear();
        let finite = [low, high].map(|limit| if limit.is_finite() { limit.abs() } else { 0.0 });
        self.floor = FLOOR * finite[0].max(finite[1]).max(self.step()).min(high - low);
        self.limits = [low, high].map(|limit| {
            let inwards = if limit == low { self.floor } else { -self.floor };
            let [near, far] =
                [1.0, PROBE_RATIO].map(|floors| self.value(limit + floors * inwards).abs());
            let is_singular = near > SINGULAR_GROWTH * far;
            (limit, if is_singular { self.floor } else { REGULAR_FLOOR * self.step() })
        });
        self.failure = None;
        match (low.is_finite(), high.is_finite()) {
            (true, true) => self.sum_between(low, high),
            (false, true) if high > self.grid.origin => {
                self.sum_between(self.grid.origin, high) + self.sum_tail(self.grid.origin, -1.0)
            }
            (false, true) => self.sum_tail(high, -1.0),
            (true, false) => self.sum_tail(low, 1.0),
            (false, false) => f64::NAN,
        }
    }
}

impl Sum for IntegralSum {
    fn draw_on(&mut self, budget: &Budget) {
        self.budget = budget.clone();
    }

    fn begin(&mut self, t: f64) {
        self.grid.begin(t);
        for samples in &mut self.samples {
            samples.begin(t);
        }
        (self.t, self.settled) = (self.grid.present.0, None);
    }

    fn outputs(&mut self, signals: &[f64], out: &mut [f64]) {
        let (integral, t) = (&self.integral, self.t);
        for (samples, read) in self.samples.iter_mut().zip(&integral.reads) {
            samples.present.1 = signals[read.signal];
        }
        for (column, &signal) in integral.present.iter().enumerate() {
            self.arguments.iter_mut().for_each(|row| row[column] = signals[signal]);
        }
        if integral.is_all_open() || self.grid.points.is_empty() {
            self.settled = None;
        }
        let [from, to] = [0, 1]
            .map(|side| integral.limits[side].time(t, || signals[integral.limit_signals[side]]));
        // The error of the method can carry a vanishing delay a little way into the future.
        self.slack =
            self.grid.margin(t) + if integral.has_free_times() { self.step() } else { 0.0 };
        self.smooth = [0.0; 2];
        out[0] = match to - from {
            0.0 => 0.0,
            length if length > 0.0 => self.sum(from, to),
            length if length < 0.0 => -self.sum(to, from),
            _ => f64::NAN,
        };
        if self.budget.is_used_up() {
            self.failure = Some(Error::NoIntegral { t, reason: TOO_ROUGH });
        } else if !out[0].is_finite() && signals.iter().all(|signal| signal.is_finite()) {
            self.failure.get_or_insert(Error::NotFinite {
                input: "An integral",
                variable: "t",
                at: t,
            });
        }
        if self.failure.is_some() {
            (out[0], self.settled) = (f64::NAN, None);
        }
    }

    fn store(&mut self, signals: &[f64]) {
        self.grid.store(0.0);
        for (samples, read) in self.samples.iter_mut().zip(&self.integral.reads) {
            samples.store(signals[read.signal]);
        }
    }

    fn stored(&self) -> usize {
        2 * self.grid.points.len() * (1 + self.samples.len())
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        self.integral.smooth_until(from, to)
    }

    fn take_failure(&mut self) -> Option<Error> {
        self.failure.take()
    }
}
