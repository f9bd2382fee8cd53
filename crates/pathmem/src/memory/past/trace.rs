//! One signal's past, as a polynomial for each step, with the corners between them.

use super::polynomial::Polynomial;
use crate::clock::Leg;
use crate::collocation::{Stages, Step};
use crate::error::{Error, Result, require};
use crate::function::{Func, Stretch};
use crate::limits::MAX_STORED_STEPS;
use crate::memory::Setting;
use alloc::collections::VecDeque;
use core::cell::Cell;

/// The steps and corners for which there is room at first.
const FIRST_CAPACITY: usize = 64;
/// The steps kept however short the delay. The longest of them sets the scale of a corner's test.
const RECENT: usize = 8;
/// Two times that differ by this fraction of themselves may differ by rounding alone. It is twice
/// the distance by which the clock stands back from a corner.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// A signal whose starting value is further than this, relative to its size, from where its stages
/// lead is singular there. Its polynomial is then better off without that value.
const STRAY_START: f64 = 1e-3;
/// A stored step this much shorter than the step that reads it may hold a pulse which would slip
/// between the stages.
pub(super) const SHORT: f64 = 1.0 / 16.0;
/// The most smooth stretches of a given past that one search backwards will look through.
const MAX_STRETCHES: usize = 256;
/// The fractions of a corner's surroundings at which a polynomial across it is checked. They lie
/// between the stages, on both sides of the corner and at it.
const CHECKS: [f64; 4] = [0.17, 0.37, 0.5, 0.74];

/// One stored step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Piece {
    pub from: f64,
    pub to: f64,
    /// One over its length.
    pub scale: f64,
    pub shape: Polynomial,
}

impl Piece {
    #[inline]
    pub fn at(&self, elapsed: f64) -> f64 {
        self.shape.at((elapsed - self.from) * self.scale)
    }
}

/// The end of a step at which the signal or one of its derivatives may jump.
#[derive(Clone, Copy)]
struct Corner {
    elapsed: f64,
    /// How far to either side it must be tested. 0 once it has been found to matter.
    radius: f64,
    /// Whether to pass over it until it is tested, as the corner before it did not matter.
    is_doubtful: bool,
}

/// Where the value at some time comes from.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Before,
    Stored(&'a Piece),
    Present,
}

/// A signal from before the start, through the stored steps, into the step being attempted.
pub(super) struct Trace {
    /// The start of the run.
    pub origin: f64,
    before: Option<Func>,
    /// The signal at the start.
    pub start: f64,
    has_started: bool,
    pieces: VecDeque<Piece>,
    /// A bound on the size of all that were ever stored.
    peak: f64,
    /// The step being attempted, which begins where the stored steps end.
    pub present: Piece,
    /// In order. The first is the start of the run, until that is let go.
    corners: VecDeque<Corner>,
    /// How far back the signal is read.
    lookback: f64,
    tol: f64,
    /// The index of the piece found last. The next look-up is nearly always there or just after.
    latest_found: Cell<usize>,
}

impl Trace {
    pub fn new(before: Option<Func>, lookback: f64, setting: Setting) -> Self {
        let mut corners = VecDeque::with_capacity(FIRST_CAPACITY);
        corners.push_back(Corner { elapsed: 0.0, radius: 0.0, is_doubtful: false });
        Self {
            origin: setting.span.0,
            before,
            start: 0.0,
            has_started: false,
            pieces: VecDeque::with_capacity(FIRST_CAPACITY),
            peak: 0.0,
            present: Piece::default(),
            corners,
            lookback,
            tol: setting.tol,
            latest_found: Cell::new(0),
        }
    }

    pub fn is_bounded(&self) -> bool {
        self.lookback.is_finite()
    }

    /// The steps stored.
    pub fn len(&self) -> usize {
        self.pieces.len()
    }

    /// The real numbers stored.
    pub fn stored(&self) -> usize {
        (self.len() * size_of::<Piece>() + self.corners.len() * size_of::<Corner>())
            / size_of::<f64>()
    }

    /// Where the stored steps end.
    #[inline]
    pub fn end(&self) -> f64 {
        self.present.from
    }

    /// The rounding error of a time that is worked out from the present and from `elapsed`.
    #[inline]
    pub fn margin(&self, elapsed: f64) -> f64 {
        ROUNDING * (self.origin.abs() + self.end().max(elapsed.abs())) + f64::MIN_POSITIVE
    }

    /// Fails if `elapsed` lies in the part of the run that has been let go.
    #[inline]
    pub fn check_kept(&self, elapsed: f64) -> Result<()> {
        let oldest = self.pieces.front().map_or(0.0, |piece| piece.from);
        let is_gone = oldest > 0.0 && elapsed >= 0.0 && elapsed + self.margin(elapsed) < oldest;
        require(!is_gone, "A delay", "is longer than the bound that was given for it")
    }

    /// Takes the signal to be `value` from the end of the stored steps on.
    pub fn hold(&mut self, value: f64) {
        (self.present.scale, self.present.shape) = (0.0, Polynomial::constant(value));
        if !self.has_started {
            self.start = value;
        }
    }

    /// Fixes the signal at the start.
    pub fn begin_with(&mut self, value: f64) {
        (self.start, self.has_started) = (value, true);
    }

    /// Takes the signal to have these `values` in the step being attempted.
    pub fn propose(&mut self, step: &Step<'_>, values: &Stages) {
        self.present.scale = 1.0 / step.leg.length;
        self.present.shape = Polynomial::through_stages(step.tableau, values);
    }

    /// The index of the stored step that holds `elapsed`, or of the nearest one.
    #[inline]
    fn index(&self, elapsed: f64) -> usize {
        let latest = self.latest_found.get();
        let holds = |i| self.pieces.get(i).is_some_and(|p| p.from <= elapsed && elapsed < p.to);
        let found = (latest..latest + 2).find(|&index| holds(index)).unwrap_or_else(|| {
            let after = self.pieces.partition_point(|piece| piece.to <= elapsed);
            after.min(self.len().saturating_sub(1))
        });
        self.latest_found.set(found);
        found
    }

    #[inline]
    pub fn source(&self, elapsed: f64) -> Source<'_> {
        match elapsed {
            ..0.0 => Source::Before,
            _ if elapsed < self.end() => Source::Stored(&self.pieces[self.index(elapsed)]),
            _ => Source::Present,
        }
    }

    /// The signal before the start.
    pub fn before(&self, elapsed: f64) -> f64 {
        let latest = -ROUNDING * self.origin.abs() - f64::MIN_POSITIVE;
        let t = self.origin + elapsed.min(latest);
        self.before.as_ref().map_or(self.start, |before| before.value(&[t]))
    }

    /// The work of that.
    pub fn cost_before(&self) -> usize {
        self.before.as_ref().map_or(0, |before| before.cost())
    }

    /// Whether the signal before the start is known for good.
    pub fn knows_before(&self) -> bool {
        self.has_started || self.before.is_some()
    }

    /// Bounds on the signal between two times, if there are any.
    pub fn bounds(&self, from: f64, to: f64) -> Option<[f64; 2]> {
        let size = self.peak.max(self.present.shape.size());
        let [low, high] = match &self.before {
            _ if from >= 0.0 => [-size, size],
            Some(before) => before.bounds(&[self.origin + from], &[self.origin + to.min(0.0)])?,
            None => [self.start; 2],
        };
        Some(if to > 0.0 { [low.min(-size), high.max(size)] } else { [low, high] })
    }

    /// The signal at `elapsed`. Within rounding of a jump, it is the value on the side of `side`.
    #[inline]
    pub fn value(&self, elapsed: f64, side: f64) -> f64 {
        match self.source(side) {
            Source::Before => self.before(side),
            Source::Stored(piece) => piece.at(elapsed),
            Source::Present => self.present.at(elapsed),
        }
    }

    /// Its derivative, or 0 where that is not known.
    pub fn slope(&self, elapsed: f64, side: f64) -> f64 {
        let of =
            |piece: &Piece| piece.shape.slope((elapsed - piece.from) * piece.scale) * piece.scale;
        let slope = match self.source(side) {
            Source::Before => self.before.as_ref().map_or(0.0, |f| f.slope(&[self.origin + side])),
            Source::Stored(piece) => of(piece),
            Source::Present => of(&self.present),
        };
        if slope.is_finite() { slope } else { 0.0 }
    }

    /// The size of the polynomial that holds `elapsed`, or 0 before the start.
    pub fn size_near(&self, elapsed: f64) -> f64 {
        match self.source(elapsed) {
            Source::Before => 0.0,
            Source::Stored(piece) => piece.shape.size(),
            Source::Present => self.present.shape.size(),
        }
    }

    /// A number that rises with `elapsed`, and passes a whole number wherever two steps meet.
    pub fn position(&self, elapsed: f64) -> f64 {
        let (index, piece) = match self.source(elapsed) {
            Source::Before => {
                return elapsed / (self.end().max(1.0 / self.present.scale) - elapsed);
            }
            Source::Stored(piece) => (self.index(elapsed), piece),
            Source::Present => (self.len(), &self.present),
        };
        index as f64
            + ((elapsed - piece.from) * piece.scale).min(1.0 - ROUNDING * self.len().max(1) as f64)
    }

    /// The first time after `from` at which one polynomial or smooth stretch gives way to another,
    /// if there is one before `to`.
    pub fn next_joint(&self, from: f64, to: f64) -> Option<Stretch> {
        let joint = match self.source(from) {
            Source::Before => self.stop_before(from, to.min(0.0)).unwrap_or(Stretch::smooth(0.0)),
            Source::Stored(piece) => Stretch::smooth(piece.to),
            Source::Present => return None,
        };
        (joint.end < to).then_some(joint)
    }

    /// The first place at which a step must stop, if it reads the signal from `from` to `to`. That
    /// may be backwards. `speed` is how fast the time read moves, against the time itself.
    pub fn next_stop(&self, from: f64, to: f64, speed: f64) -> Option<Stretch> {
        let (low, high, forwards) = (from.min(to), from.max(to), from < to);
        let first = self.corners.partition_point(|corner| corner.elapsed <= low);
        let between = self.corners.range(first..).take_while(|corner| corner.elapsed <= high);
        let mut corners = between.filter(|corner| !corner.is_doubtful);
        let corner = if forwards { corners.next() } else { corners.last() };
        let corner = corner.map(|corner| Stretch { end: corner.elapsed, corner: true });
        let to = corner.map_or(to, |corner| corner.end);
        // The start is a corner, so what is left lies wholly before it or wholly after it.
        let earlier = match from < 0.0 {
            true if forwards => self.stop_before(from, to),
            true => self.last_stop_before(to, from),
            false => self.short_steps(from, to, speed.max(1.0)),
        };
        earlier.or(corner)
    }

    /// The end of the first smooth stretch of the given past, if it comes between these times.
    fn stop_before(&self, from: f64, to: f64) -> Option<Stretch> {
        let margin = self.margin(from);
        let (first, last) = (self.origin + from + margin, self.origin + to.min(-margin));
        let stretch = self.before.as_ref().filter(|_| first < last)?.smooth_until(first, last);
        let stop = Stretch { end: stretch.end - self.origin, ..stretch };
        (stretch.corner || stretch.end < last).then_some(stop)
    }

    fn last_stop_before(&self, from: f64, to: f64) -> Option<Stretch> {
        let next = |stop: &Stretch| self.stop_before(stop.end, to);
        core::iter::successors(self.stop_before(from, to), next).take(MAX_STRETCHES).last()
    }

    /// Where a sweep from `from` to `to` has crossed two steps that are short beside the whole.
    /// One alone is usually a sliver beside a corner.
    fn short_steps(&self, from: f64, to: f64, speed: f64) -> Option<Stretch> {
        let (mut index, mut seen_one) = (self.index(from), false);
        loop {
            let piece = self.pieces.get(index)?;
            let (end, next) =
                if from < to { (piece.to, index + 1) } else { (piece.from, index.wrapping_sub(1)) };
            let swept = (end - from).abs();
            if swept >= (to - from).abs() {
                return None;
            }
            let is_short = (piece.to - piece.from) * speed < SHORT * swept;
            if is_short && seen_one {
                return Some(Stretch::smooth(end));
            }
            (index, seen_one) = (next, seen_one || is_short);
        }
    }

    /// Stores a step. `first` is the signal at its start, if that is known.
    pub fn push(&mut self, step: &Step<'_>, first: Option<f64>, values: &Stages) -> Result<()> {
        let (from, to) = (self.end(), elapsed_at_end(step.leg, self.origin));
        self.let_go();
        if self.len() >= MAX_STORED_STEPS {
            return Err(Error::PastTooLong { limit: MAX_STORED_STEPS });
        }
        // A step shorter than the rounding of the time cannot be read again.
        if to > from {
            let shape = step_shape(step, first, values);
            self.pieces.push_back(Piece { from, to, scale: 1.0 / (to - from), shape });
            (self.present.from, self.peak) = (to, self.peak.max(shape.size()));
        }
        let began_smoothly = self.test_corners(step) == Some(from);
        if step.leg.ends_at_corner && self.corners.back().is_none_or(|c| c.elapsed < self.end()) {
            let recent = self.pieces.iter().rev().take(RECENT);
            let longest = recent.fold(0.0, |longest, piece| (piece.to - piece.from).max(longest));
            let radius = 0.5 * longest;
            self.corners.push_back(Corner {
                elapsed: self.end(),
                radius,
                is_doubtful: began_smoothly,
            });
        }
        Ok(())
    }

    fn let_go(&mut self) {
        let oldest = self.end() - self.lookback - self.margin(0.0);
        while self.len() > RECENT && self.pieces[0].to < oldest {
            self.pieces.pop_front();
            self.latest_found.set(self.latest_found.get().saturating_sub(1));
        }
        while self.corners.front().is_some_and(|corner| corner.elapsed < oldest) {
            self.corners.pop_front();
        }
    }

    /// Drops each corner that a step could cross unharmed, once enough of its far side is stored
    /// to tell. Returns the latest one dropped.
    ///
    /// So a corner is carried forward for just as many generations as it matters. That may be for
    /// ever in a neutral equation, where it never grows smoother.
    fn test_corners(&mut self, step: &Step<'_>) -> Option<f64> {
        let (mut dropped, oldest) = (None, self.pieces.front()?.from);
        for index in (0..self.corners.len()).rev().take(FIRST_CAPACITY) {
            let Corner { elapsed, radius, .. } = self.corners[index];
            if radius == 0.0 || elapsed + radius > self.end() {
                continue;
            }
            let radius = radius.min(elapsed - oldest);
            let at = |fraction: f64| {
                let time = elapsed + radius * (2.0 * fraction - 1.0);
                self.pieces[self.index(time)].at(time)
            };
            let across = Polynomial::through_stages(step.tableau, &step.tableau.nodes.map(at));
            let allowed = self.tol * across.size();
            if CHECKS.iter().any(|&check| (across.at(check) - at(check)).abs() > allowed) {
                self.corners[index] = Corner { elapsed, radius: 0.0, is_doubtful: false };
            } else {
                self.corners.remove(index);
                dropped = dropped.or(Some(elapsed));
            }
        }
        dropped
    }
}

/// The polynomial through a step's stages, and through its start unless that is stray.
pub(super) fn step_shape(step: &Step<'_>, first: Option<f64>, values: &Stages) -> Polynomial {
    let shape = Polynomial::through_stages(step.tableau, values);
    match first {
        Some(first) if (first - shape.at(0.0)).abs() <= STRAY_START * shape.size() => {
            Polynomial::through_start(step.tableau, first, values)
        }
        _ => shape,
    }
}

/// The time from `origin` to the end of `leg`.
pub(super) fn elapsed_at_end(leg: &Leg, origin: f64) -> f64 {
    match leg.ends_at_corner {
        true => leg.to - origin,
        false => (leg.origin - origin) + (leg.offset + leg.length),
    }
}
