//! Where steps begin and end.
//!
//! Time is held as an origin plus an offset, and the origin moves to each corner of an input. A
//! solution can be singular at one, and may need steps beside it that are far shorter than the
//! rounding error of t itself.

use crate::error::{Error, Result};
use crate::function::{NearCorner, Stretch};
use crate::limits::{MAX_DIRECT_STEPS, MAX_STEPS};

/// Within this fraction of t from a corner, the rounding of t is over 1e-12 of the distance to the
/// corner, and formulas are told that distance as well.
const NEAR: f64 = 1e-4;
/// The ends of a step stand this fraction of it back from a corner, where an input may be infinite.
const STANDOFF: f64 = 1e-16;
/// A step this much shorter than the offset would lose digits in being added to it.
const REBASE: f64 = 1e-9;
/// A step that would stop this fraction of itself short of the end of the run goes to the end.
const SLIVER: f64 = 1e-6;
/// The steps between checks on a run's progress.
const WINDOW: u64 = 2000;
/// A run that gains less than this fraction of its length so far in a window has stalled.
const LEAST_PROGRESS: f64 = 1e-9;
/// The windows in a row that must find a run ten times too slow for its limit before it is stopped.
const SLOW_WINDOWS: u32 = 5;

/// How far to stand back from a corner at `t` to be sure of being on one side of it.
fn margin(t: f64) -> f64 {
    (8.0 * f64::EPSILON * t.abs()).max(1e-290)
}

/// One step in time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Leg {
    pub length: f64,
    /// The step starts at `origin + offset`, a sum that is more exact than `from`.
    pub origin: f64,
    pub offset: f64,
    pub from: f64,
    pub to: f64,
    /// Whether an input, or the equation itself, has a corner at the end.
    pub ends_at_corner: bool,
    /// The times at which the inputs may be read without crossing a corner.
    readable: (f64, f64),
    /// Whether the origin is a corner, and so close that [`Self::near`] is needed.
    is_near: bool,
}

impl Leg {
    /// The time at `fraction` of the step, kept on this side of any corner.
    #[inline]
    pub fn time(&self, fraction: f64) -> f64 {
        let t = self.origin + (self.offset + fraction * self.length);
        let t = if t > self.readable.1 { self.readable.1 } else { t };
        if t < self.readable.0 { self.readable.0 } else { t }
    }

    /// The same time to more digits, if it is just beside a corner.
    #[inline]
    pub fn near(&self, fraction: f64) -> Option<NearCorner> {
        self.is_near.then(|| {
            let (offset, least) = (self.offset + fraction * self.length, STANDOFF * self.length);
            let offset = if self.offset < 0.0 { offset.min(-least) } else { offset.max(least) };
            NearCorner::new(self.origin, offset)
        })
    }

    /// The first `fraction` of the step, for reading inside it.
    pub fn part(&self, fraction: f64) -> Self {
        Self { length: self.length * fraction, ..*self }
    }

    /// A step from the same start that ends at a corner after `length`.
    pub fn cut_at_corner(&self, length: f64) -> Self {
        let to = (self.origin + (self.offset + length)).min(self.to).max(self.from);
        Self { length, to, ends_at_corner: true, ..*self }
    }
}

/// The time of a run, with its limits on work.
#[derive(Clone, Debug)]
pub(crate) struct Clock {
    start: f64,
    end: f64,
    now: f64,
    origin: f64,
    /// The time since the origin. It is negative while the run closes in on a corner.
    elapsed: f64,
    /// Whether the origin is a corner of an input or an end of the run.
    origin_is_corner: bool,
    /// The latest corner of an input, or the start.
    last_corner: f64,
    /// The length of the latest plan, if it ended at a corner of an input.
    planned_corner: Option<f64>,
    latest: Option<Leg>,
    at_corner: bool,
    steps: u64,
    /// The time of the latest check on progress, and the steps since that no input cut short.
    checkpoint: (f64, u64),
    /// How many checks in a row found the run hopelessly slow, and its progress at the first.
    slow: (u32, f64),
    limit: Option<u64>,
    failure: Option<Error>,
}

impl Clock {
    pub fn new(start: f64, end: f64) -> Self {
        Self {
            start,
            end,
            now: start,
            origin: start,
            elapsed: 0.0,
            origin_is_corner: true,
            last_corner: start,
            planned_corner: None,
            latest: None,
            at_corner: false,
            steps: 0,
            checkpoint: (start, 0),
            slow: (0, 0.0),
            limit: end.is_finite().then_some(MAX_STEPS),
            failure: None,
        }
    }

    /// A clock for a method that stores every step, and so cannot run for ever.
    pub fn for_stored_past(start: f64, end: f64) -> Self {
        Self { limit: Some(MAX_DIRECT_STEPS), ..Self::new(start, end) }
    }

    /// Room for a stored past in steps of `dt`, with some to spare for corners.
    pub fn capacity(&self, dt: f64) -> usize {
        ((self.end - self.start) / dt).min(MAX_DIRECT_STEPS as f64) as usize + 4096
    }

    pub fn span(&self) -> (f64, f64) {
        (self.start, self.end)
    }

    pub fn now(&self) -> f64 {
        self.now
    }

    /// The present, on the far side of any corner.
    pub fn just_after(&self) -> f64 {
        self.now.max(self.last_corner + margin(self.last_corner))
    }

    /// A time in the latest step, moved if need be to the side of a corner that the step saw.
    pub fn readable(&self, t: f64) -> f64 {
        self.latest.map_or(self.just_after(), |leg| t.min(leg.readable.1).max(leg.readable.0))
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn finished(&self) -> bool {
        self.now >= self.end
    }

    /// Whether the latest step ended at a corner.
    pub fn at_corner(&self) -> bool {
        self.at_corner
    }

    /// Whether the present is just beside a corner of an input or an end of the run. The solution
    /// may be singular there and still go on.
    pub fn is_beside_corner(&self) -> bool {
        self.origin_is_corner && self.elapsed.abs() <= NEAR * (self.end - self.start)
    }

    /// Whether the run is just short of a corner, and counts its time from there.
    pub fn is_closing_in(&self) -> bool {
        self.elapsed < 0.0
    }

    /// Counts time from a corner or from the end of the run, if one lies just ahead. A solver asks
    /// for this when its steps have grown very short, as they do before a singularity.
    pub fn close_in(&mut self, smooth_until: impl Fn(f64, f64) -> Stretch) {
        let (from, horizon) = (self.just_after(), NEAR * self.now.abs().max(self.now - self.start));
        let to = self.end.min(self.now + horizon);
        if self.is_closing_in() || to <= from {
            return;
        }
        let ahead = smooth_until(from, to);
        let elapsed = (self.origin - ahead.end) + self.elapsed;
        // Just past a corner, the time since that one matters more.
        let is_nearest = !self.origin_is_corner || -elapsed < self.elapsed;
        if (ahead.corner || ahead.end == self.end) && elapsed < 0.0 && is_nearest {
            (self.origin, self.elapsed, self.origin_is_corner) = (ahead.end, elapsed, true);
        }
    }

    /// The next step: of length `wanted`, unless the run ends first, or the stretch that
    /// `smooth_until` gives for a start and an end.
    pub fn plan(&mut self, wanted: f64, smooth_until: impl Fn(f64, f64) -> Stretch) -> Leg {
        if self.elapsed > 0.0 && wanted < REBASE * self.elapsed {
            (self.origin, self.elapsed, self.origin_is_corner) = (self.now, 0.0, false);
        }
        let (origin, offset) = (self.origin, self.elapsed);
        let mut earliest = self.just_after();
        let (length, to, ends_at_corner) = if !self.is_closing_in() {
            self.reach(wanted, earliest, smooth_until)
        } else if wanted >= -offset {
            (-offset, origin, true)
        } else {
            (wanted, (origin + (offset + wanted)).min(origin.next_down()), false)
        };
        let stops = ends_at_corner || to == self.end;
        let latest = match stops || self.is_closing_in() {
            true if self.is_closing_in() => origin - margin(origin).max(STANDOFF * length),
            true => to - margin(to).max(STANDOFF * length),
            false => to,
        };
        if self.is_closing_in() {
            earliest = earliest.min(latest);
        } else {
            earliest = earliest.max(self.last_corner + STANDOFF * length);
        }
        self.planned_corner = ends_at_corner.then_some(length);
        let is_near = self.origin_is_corner && offset.abs() + length < NEAR * origin.abs();
        let readable = (earliest, latest);
        Leg { length, origin, offset, from: self.now, to, ends_at_corner, readable, is_near }
    }

    /// The length and the end of a step away from the origin, and whether that end is a corner.
    fn reach(
        &self,
        wanted: f64,
        earliest: f64,
        smooth_until: impl Fn(f64, f64) -> Stretch,
    ) -> (f64, f64, bool) {
        let free = self.origin + (self.elapsed + wanted);
        let mut stretch =
            Stretch::smooth(if free + SLIVER * wanted >= self.end { self.end } else { free });
        if stretch.end > earliest {
            let found = smooth_until(earliest, stretch.end);
            stretch = Stretch { end: found.end.min(stretch.end), ..found };
        }
        let cut = (stretch.end - self.origin) - self.elapsed;
        let length = if stretch.end == free || cut <= 0.0 { wanted } else { cut };
        (length, stretch.end, stretch.corner)
    }

    /// Whether `leg`, which is the latest plan or that plan cut short, ends at a corner of an input.
    pub fn ends_at_input(&self, leg: &Leg) -> bool {
        self.planned_corner == Some(leg.length)
    }

    /// Takes the step `leg`: the latest plan, or that plan cut short.
    pub fn commit(&mut self, leg: Leg) {
        let elapsed = leg.offset + leg.length;
        let at_input = self.ends_at_input(&leg);
        self.now = leg.to.max(self.now);
        if at_input {
            (self.origin, self.elapsed, self.origin_is_corner) = (self.now, 0.0, true);
            self.last_corner = self.now;
        } else {
            self.elapsed = elapsed;
            self.checkpoint.1 += 1;
        }
        self.at_corner = leg.ends_at_corner;
        self.latest = Some(leg);
        self.steps += 1;
    }

    /// The latest step, while it can be sampled.
    pub fn latest(&self) -> Option<Leg> {
        self.latest
    }

    /// Leaves only the present to be sampled.
    pub fn forget_leg(&mut self) {
        self.latest = None;
    }

    /// The latest step and how far `t` is into it, or `None` if `t` is the present.
    pub fn locate(&self, t: f64) -> Result<Option<(Leg, f64)>> {
        match self.latest {
            _ if t == self.now => Ok(None),
            Some(leg) if (leg.from..=leg.to).contains(&t) => {
                let fraction = ((t - leg.origin) - leg.offset) / leg.length;
                Ok(Some((leg, fraction.clamp(0.0, 1.0))))
            }
            _ => Err(Error::OutsideStep { t }),
        }
    }

    /// Ends the run: every later step gives the same error.
    pub fn fail(&mut self, error: Error) -> Error {
        self.failure = Some(error);
        error
    }

    /// The error that ended the run, if one has.
    pub fn failure(&self) -> Option<Error> {
        self.failure
    }

    /// Lets go of the latest step. Fails if the run has failed before, has all but stopped, or has
    /// reached its limit of steps or is plainly going to.
    pub fn begin_step(&mut self) -> Result<()> {
        self.forget_leg();
        if let Some(error) = self.failure {
            return Err(error);
        }
        if self.checkpoint.1 >= WINDOW {
            self.check_progress()?;
        }
        match self.limit {
            Some(limit) if self.steps > limit || self.slow.0 >= SLOW_WINDOWS => {
                Err(Error::TooManySteps { limit })
            }
            _ => Ok(()),
        }
    }

    fn check_progress(&mut self) -> Result<()> {
        let progress = self.now - self.checkpoint.0;
        if progress <= LEAST_PROGRESS * (self.now - self.start) {
            return Err(Error::Stalled { t: self.now });
        }
        let steps_left = (self.end - self.now) / progress * WINDOW as f64;
        let slow = self.end.is_finite() && steps_left > 10.0 * MAX_STEPS as f64;
        self.slow = match self.slow {
            _ if !slow => (0, 0.0),
            (0, _) => (1, progress),
            // Steps that keep shrinking belong to a singularity ahead.
            (checks, first) if checks + 1 == SLOW_WINDOWS && progress < 0.5 * first => {
                return Err(Error::Stalled { t: self.now });
            }
            (checks, first) => (checks + 1, first),
        };
        self.checkpoint = (self.now, 0);
        Ok(())
    }
}
