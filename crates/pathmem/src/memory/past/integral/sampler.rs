//! Evaluates an integrand: finds its arguments at given places, and how it responds to them.

use super::super::definition::{DIVERGES, Integral, Read, ReadAt, TOO_ROUGH};
use super::super::trace::{Source, Trace};
use super::panel::{Place, SAMPLES};
use super::rest::Blur;
use crate::budget::Budget;
use crate::error::Error;
use crate::function::{Branches, Span};
use crate::memory::Setting;
use alloc::{vec, vec::Vec};

/// The rounding errors by which an argument is moved to find what one of them does.
const NOISE_PROBE: f64 = 64.0;
/// The rounding errors that an argument is taken to carry.
const NOISE: f64 = 4.0;
/// A signal that is below 0 by less than this fraction of its size may be so by error alone.
const SLIGHTLY_NEGATIVE: f64 = 1e-3;
/// An argument beyond any that a run will meet.
const HUGE: f64 = 1e30;
/// The work of bounding a formula over a box and along a line, in values of it.
const BOX_WORK: usize = 4;
const LINE_WORK: usize = 12;
/// That of a sample under a blur.
const BLURRED_WORK: usize = 5;
/// A row of arguments that is free for one-off samples.
pub(super) const SPARE: usize = SAMPLES;

/// The time at which an integral is wanted.
#[derive(Clone, Copy, Default)]
pub(super) struct Instant {
    pub t: f64,
    /// Where the stored steps end.
    pub stored: f64,
    /// How far it is past them.
    pub ahead: f64,
}

impl Instant {
    /// The place that is `elapsed` after the start.
    pub fn place(self, elapsed: f64) -> Place {
        Place { elapsed, age: (self.stored - elapsed) + self.ahead }
    }

    /// The place that is `age` before this instant.
    pub fn ago(self, age: f64) -> Place {
        Place { elapsed: (self.stored - age) + self.ahead, age }
    }
}

/// An integrand with its stored signals, and a table of its arguments: one row for each sample.
pub(super) struct Sampler {
    pub integral: Integral,
    /// One for each read.
    pub traces: Vec<Trace>,
    pub origin: f64,
    pub now: Instant,
    /// The furthest that a signal has been read beyond that instant.
    pub overshoot: f64,
    /// Whether the integrand can have no narrow feature, whatever its arguments, as a polynomial has none.
    pub is_plain: bool,
    pub blur: Blur,
    pub budget: Budget,
    /// The work of one sample.
    cost: usize,
    /// The length of a row.
    width: usize,
    rows: Vec<f64>,
    /// The lowest and the highest corner of a box around some rows.
    bounds: [Vec<f64>; 2],
    /// Work space for the integrand's derivatives.
    gradient: Vec<f64>,
}

impl Sampler {
    pub fn new(integral: &Integral, setting: Setting) -> Self {
        let (origin, width) = (setting.span.0, integral.arguments());
        let trace =
            |read: &Read| Trace::new(read.before.clone(), integral.lookback(read, origin), setting);
        let bounds = [vec![-HUGE; width], vec![HUGE; width]];
        Self {
            integral: integral.clone(),
            traces: integral.reads.iter().map(trace).collect(),
            origin,
            now: Instant::default(),
            overshoot: 0.0,
            is_plain: integral.kernel.is_none()
                && integral.integrand.resolves(&bounds[0], &bounds[1], Span::Box),
            blur: Blur::new(integral),
            budget: setting.budget.clone(),
            cost: integral.cost(),
            width,
            rows: vec![0.0; (SAMPLES + 1) * width],
            bounds,
            gradient: vec![0.0; width + integral.integrand.switches().len()],
        }
    }

    /// Moves to an instant. `signal` gives each of the term's signals there.
    pub fn move_to(&mut self, now: Instant, signal: &dyn Fn(usize) -> f64) {
        (self.now, self.overshoot) = (now, 0.0);
        for row in self.rows.chunks_exact_mut(self.width) {
            for (argument, &index) in row.iter_mut().zip(&self.integral.present) {
                *argument = signal(index);
            }
            row[self.width - 1] = now.t;
        }
    }

    /// Counts the work of this many samples.
    #[inline]
    pub fn spend(&self, samples: usize) {
        self.budget.spend(samples * self.cost);
    }

    /// Fails once the work has reached its limit.
    #[inline]
    pub fn check_budget(&self) -> Result<(), Error> {
        match self.budget.is_used_up() {
            true => Err(Error::NoIntegral { t: self.now.t, reason: TOO_ROUGH }),
            false => Ok(()),
        }
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.rows[row * self.width..][..self.width]
    }

    #[inline]
    pub fn value(&self, row: usize) -> f64 {
        if self.blur.width > 0.0 {
            self.spend(BLURRED_WORK);
            return self.blur.value(&self.integral, self.row(row));
        }
        self.spend(1);
        self.integral.value(self.row(row))
    }

    /// Writes the arguments of the integrand's switches in `row`. There must be room for them twice
    /// over, as a blur has two sides.
    pub fn switch_arguments(&self, row: usize, out: &mut [f64]) {
        if self.blur.width > 0.0 {
            self.spend(BLURRED_WORK);
            return self.blur.switch_arguments(&self.integral, self.row(row), out);
        }
        self.spend(1);
        let half = out.len() / 2;
        self.integral.integrand.switch_arguments(
            self.row(row),
            Branches::default(),
            &mut out[..half],
        );
    }

    /// The time that `read` asks for at `place`, whose arguments so far are in `row`: since the
    /// start, and since the end of the stored steps.
    #[inline]
    pub fn time_read(&self, read: usize, place: Place, row: usize) -> (f64, f64) {
        let Instant { stored, ahead, .. } = self.now;
        match &self.integral.reads[read].at {
            ReadAt::Behind(lag) => (place.elapsed - lag, (ahead - place.age) - lag),
            ReadAt::Age => (place.age - self.origin, ahead - (self.origin + place.elapsed)),
            ReadAt::Time(time) => {
                let elapsed = time.value(self.row(row)) - self.origin;
                (elapsed, elapsed - stored)
            }
        }
    }

    /// Whether `read` takes its values from the step being solved for, in the panel around `inside`.
    pub fn reads_present(&self, read: usize, inside: Place, row: usize) -> bool {
        self.time_read(read, inside, row).1 > 0.0
    }

    /// Writes the arguments at `places` into the rows from `first` on. `inside` is their panel's.
    pub fn fill(&mut self, first: usize, places: &[Place], inside: Place) {
        let width = self.width;
        for (row, place) in self.rows[first * width..].chunks_exact_mut(width).zip(places) {
            let is_recent = place.age.abs() < place.elapsed.abs();
            row[width - 3] =
                if is_recent { self.now.t - place.age } else { self.origin + place.elapsed };
            row[width - 2] = place.age;
        }
        for (read, trace) in self.traces.iter().enumerate() {
            let column = self.integral.present.len() + read;
            let source = |(elapsed, ahead): (f64, f64)| match ahead > 0.0 {
                true => Source::Present,
                false if elapsed < trace.end() => trace.source(elapsed),
                false => trace.source(trace.end().next_down()),
            };
            let at = &self.integral.reads[read].at;
            let is_free = matches!(at, ReadAt::Time(_));
            let shared = (!is_free).then(|| source(self.time_read(read, inside, first)));
            // Nearly all the work of a long run is in this first case.
            if let Some(Source::Stored(&piece)) = shared {
                let rows = self.rows[first * width..].chunks_exact_mut(width).zip(places);
                match *at {
                    ReadAt::Behind(lag) => {
                        rows.for_each(|(row, place)| row[column] = piece.at(place.elapsed - lag))
                    }
                    _ => rows
                        .for_each(|(row, place)| row[column] = piece.at(place.age - self.origin)),
                }
                continue;
            }
            for (row, &place) in (first..).zip(places) {
                let (elapsed, ahead) = self.time_read(read, place, row);
                let source = shared.unwrap_or_else(|| {
                    self.overshoot =
                        self.overshoot.max(ahead - self.now.ahead - trace.margin(elapsed));
                    source((elapsed, ahead))
                });
                self.rows[row * width + column] = match source {
                    Source::Stored(piece) => piece.at(elapsed),
                    Source::Present => trace.present.shape.at(ahead * trace.present.scale),
                    Source::Before => {
                        self.budget.spend(trace.cost_before());
                        trace.before(elapsed)
                    }
                };
            }
        }
    }

    /// Notes how far the reads reach at `place`, an end of the range whose arguments are in `row`.
    pub fn note_end(&mut self, place: Place, row: usize) -> Result<(), Error> {
        for (read, trace) in self.traces.iter().enumerate() {
            let (elapsed, ahead) = self.time_read(read, place, row);
            self.overshoot = self.overshoot.max(ahead - self.now.ahead - trace.margin(elapsed));
            trace.check_kept(elapsed)?;
        }
        Ok(())
    }

    /// The value of `row`, where it was not finite at first.
    ///
    /// The polynomial of a signal that rises from 0 can dip below it, and then has no root or
    /// logarithm. Such a dip is turned over.
    #[cold]
    pub fn rescue(&mut self, place: Place, row: usize) -> Result<f64, Error> {
        let s = self.row(row)[self.width - 3];
        for (read, trace) in self.traces.iter().enumerate() {
            let elapsed = self.time_read(read, place, row).0;
            let value = &mut self.rows[row * self.width + self.integral.present.len() + read];
            if elapsed < 0.0 && !value.is_finite() {
                let at = self.origin + elapsed;
                return Err(Error::NotFinite { input: "The past", variable: "t", at });
            }
            if value.abs() < SLIGHTLY_NEGATIVE * trace.size_near(elapsed) {
                *value = value.abs();
            }
        }
        match self.value(row) {
            value if value.is_finite() => Ok(value),
            value if value.is_infinite() => {
                Err(Error::NoIntegral { t: self.now.t, reason: DIVERGES })
            }
            _ => Err(Error::NotFinite { input: "An integrand", variable: "s", at: s }),
        }
    }

    /// Whether the integrand has no narrow feature anywhere among the rows from `first` on.
    pub fn resolves_box(&mut self, first: usize) -> bool {
        if self.is_plain {
            return true;
        }
        let [low, high] = &mut self.bounds;
        let mut rows = self.rows[first * self.width..SAMPLES * self.width].chunks_exact(self.width);
        if let Some(row) = rows.next() {
            low.copy_from_slice(row);
            high.copy_from_slice(row);
        }
        for row in rows {
            for ((low, high), &value) in low.iter_mut().zip(high.iter_mut()).zip(row) {
                *low = if value < *low { value } else { *low };
                *high = if value > *high { value } else { *high };
            }
        }
        self.resolves(&self.bounds[0], &self.bounds[1], Span::Box)
    }

    fn resolves(&self, from: &[f64], to: &[f64], span: Span) -> bool {
        let resolves = self.integral.integrand.resolves(from, to, span);
        self.spend(if span == Span::Box { BOX_WORK } else { LINE_WORK });
        self.budget.spend(if resolves { 0 } else { self.integral.miss_work });
        resolves
    }

    /// Bounds on the integrand over the box of the latest [`resolves_box`](Self::resolves_box).
    pub fn bounds_in_box(&self) -> Option<[f64; 2]> {
        self.spend(BOX_WORK);
        let [low, high] = &self.bounds;
        self.integral.integrand.bounds(low, high).filter(|_| self.integral.kernel.is_none())
    }

    /// Bounds on the integrand anywhere between two places, and whether it reads the run itself
    /// there, and not just the time before it.
    pub fn bounds_between(&mut self, ends: [Place; 2]) -> Option<([f64; 2], bool)> {
        self.fill(0, &ends, ends[0]);
        let mut reads_run = false;
        for column in 0..self.width {
            let [a, b] = [0, 1].map(|row| self.row(row)[column]);
            (self.bounds[0][column], self.bounds[1][column]) = (a.min(b), a.max(b));
        }
        for (read, trace) in self.traces.iter().enumerate() {
            let [a, b] = match &self.integral.reads[read].at {
                ReadAt::Time(time) => {
                    time.bounds(&self.bounds[0], &self.bounds[1])?.map(|time| time - self.origin)
                }
                _ => ends.map(|end| self.time_read(read, end, 0).0),
            };
            self.budget.spend(BOX_WORK * trace.cost_before());
            let column = self.integral.present.len() + read;
            [self.bounds[0][column], self.bounds[1][column]] = trace.bounds(a.min(b), a.max(b))?;
            reads_run |= a.max(b) > 0.0;
        }
        Some((self.bounds_in_box()?, reads_run))
    }

    /// Whether no narrow feature hides between one sample and the next.
    pub fn resolves_lines(&self) -> bool {
        (1..SAMPLES).all(|row| self.resolves(self.row(row - 1), self.row(row), Span::Line))
    }

    /// What `read_off` gives while argument `column` of `row` is larger by `change`.
    pub fn nudged(
        &mut self,
        row: usize,
        column: usize,
        change: f64,
        read_off: &mut dyn FnMut(&mut Self) -> f64,
    ) -> f64 {
        let original = self.rows[row * self.width + column];
        self.rows[row * self.width + column] = original + change;
        let value = read_off(self);
        self.rows[row * self.width + column] = original;
        value
    }

    /// The rounding error of the integrand in the spare row, which holds the arguments at `place`.
    pub fn value_noise(&mut self, place: Place) -> f64 {
        self.spend(BOX_WORK);
        // Only the integrand itself knows of terms that cancel inside it, as in `1 - cos(u)`.
        let arguments = &self.rows[SPARE * self.width..];
        let own = self.integral.integrand.gradient(
            arguments,
            Branches::default(),
            None,
            &mut self.gradient,
        );
        let weight =
            self.integral.kernel.as_ref().map_or(1.0, |kernel| kernel.value(place.age).abs());
        self.noise(place, SPARE, &mut |sampler| sampler.value(SPARE))
            .max(weight * own.unwrap_or(0.0))
    }

    /// How much rounding in the arguments of `row`, which are those at `place`, can change what
    /// `read_off` gives.
    pub fn noise(
        &mut self,
        place: Place,
        row: usize,
        read_off: &mut dyn FnMut(&mut Self) -> f64,
    ) -> f64 {
        let value = read_off(self);
        let mut noise = f64::EPSILON * value.abs();
        for column in 0..self.width {
            // A signal is only as exact as the largest value of its polynomial.
            let read = column
                .checked_sub(self.integral.present.len())
                .filter(|&read| read < self.traces.len());
            let least = read.map_or(0.0, |read| {
                let (trace, time) = (&self.traces[read], self.time_read(read, place, row).0);
                // A time that lags has the rounding error of the later time that it comes from.
                let lag = (place.elapsed - time).abs();
                trace.size_near(time).max((trace.slope(time, time) * lag).abs())
            });
            let change = NOISE_PROBE * f64::EPSILON * self.row(row)[column].abs().max(least);
            // Either way may lead out of the integrand's domain, or over a jump.
            let [up, down] =
                [change, -change].map(|by| (self.nudged(row, column, by, read_off) - value).abs());
            noise += up.min(down) / NOISE_PROBE;
        }
        NOISE * noise
    }
}
