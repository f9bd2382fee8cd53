//! The part of an integral that lies towards an infinite limit.
//!
//! The range is seen as *shells*, each a fixed ratio further out than the one before. A
//! [`Survey`] bounds the integrand on each, and so finds the last place where anything happens.
//! If a slow [`Tail`] lies beyond that, a few shells of it are summed and the rest is extrapolated.

use super::super::definition::{ENDLESS, SLOW_TAIL};
use super::panel::{Panel, Place};
use super::quadrature::{Quadrature, Total};
use super::range::Range;
use super::sampler::{SPARE, Sampler};
use crate::error::{Error, Result};
use alloc::vec::Vec;

/// The survey covers the distances between these multiples of the run's length.
const SURVEYED: [f64; 2] = [1e-12, 1e40];
/// A shell is negligible if it can add less than this many tolerances.
const NEGLIGIBLE: f64 = 1e-4;
/// An integrand has died out if it ends below this fraction of its peak, as `u^-0.1` does.
const DIED_OUT: f64 = 1e-3;
/// A smaller bend in the logarithm of the bounds may be rounding error.
const LEAST_BEND: f64 = 1e-9;
/// A bend that grows by more than this from one shell to the next is sudden. That of an exponential
/// doubles, and that of a Gaussian grows fourfold.
const SUDDEN: f64 = 8.0;
/// The ratio of the shells that are summed. Extrapolation takes several, and each costs all its
/// oscillations, so they are thinner than the survey's octaves. Thinner still, they magnify rounding.
const GROWTH: f64 = 1.4;
/// The most of them. They span a factor of 1e100.
const MAX_SHELLS: usize = 700;
/// The panels in a shell that it takes to resolve the taper.
const TAPER_PANELS: usize = 8;
/// A shell that oscillates needs more panels than the one before, and gets a few to spare.
const PANEL_GROWTH: f64 = 1.15 * GROWTH;
/// A shell whose sum is less than this fraction of its mass has cancelled, and not just faded.
const CANCELLED: f64 = 1e-3;
/// The most terms of the remainder's expansion that extrapolation removes.
const MAX_ORDER: usize = 7;
/// Two estimates agree if they differ by this many tolerances. That is kept within bounds: below
/// them lies the rounding error of an extrapolation, and above them two may agree by chance.
const AGREEMENT: f64 = 0.03;
const AGREEMENT_BOUNDS: [f64; 2] = [1e-13, 1e-9];
/// A shell must add less than this fraction of the one before. That is so down to `u^-1.001`.
const SLOWEST_FALL: f64 = 0.9997;
/// That fraction may still drift by this many times its latest change, as it does with a logarithm.
const DRIFT: f64 = 100.0;

/// How far an infinite range must be summed like a finite one.
pub(super) struct Survey {
    /// The distance from the finite limit, which is negative towards the past.
    pub reach: f64,
    pub tail: Option<Tail>,
}

/// An integrand that goes on as it has begun: as a power, or swinging about 0 as it fades.
#[derive(Clone, Copy)]
pub(super) struct Tail {
    anchor: Place,
    /// The distances at which it begins, from which it is a power, and from which it is negligible.
    from: f64,
    power_from: f64,
    end: f64,
    tol: f64,
}

/// What is known of the integrand on one shell.
struct Shell {
    /// Its size at the far end, which may be NaN.
    seen: f64,
    bounds: [f64; 2],
    /// Whether it reads the run itself, whose bounds say nothing of the time before.
    reads_run: bool,
}

impl Shell {
    fn new(sampler: &mut Sampler, anchor: Place, near: f64) -> Self {
        let at = |sampler: &mut Sampler, multiple: f64| {
            let place = anchor.shifted(multiple * near);
            sampler.fill(SPARE, &[place], place);
            sampler.value(SPARE).abs()
        };
        let ends = [near, 2.0 * near].map(|by| anchor.shifted(by));
        let (bounds, reads_run) = sampler.bounds_between(ends).unwrap_or_else(|| {
            // A function that gives no bounds can only be sampled.
            ([[1.25, 1.6, 2.0].map(|by| at(sampler, by)).into_iter().fold(0.0, f64::max); 2], false)
        });
        Self { seen: at(sampler, 2.0), bounds, reads_run }
    }
}

impl Survey {
    /// Surveys the range from `anchor` in the direction of `scale`.
    ///
    /// The logarithm of a power's bounds is a straight line over the shells. Wherever it bends more
    /// than it did before, something new begins: a bump, an edge, or another scale.
    pub fn new(sampler: &mut Sampler, anchor: Place, scale: f64, tol: f64) -> Result<Self> {
        let mut near = SURVEYED[0] * scale;
        let mut tail = Tail { anchor, from: near, power_from: near, end: near, tol };
        let (mut peak, mut heaviest, mut last_seen) = (0.0, 0.0, 0.0);
        let (mut levels, mut last_bend) = ([f64::NAN; 2], 0.0);
        while near / scale < SURVEYED[1] {
            sampler.check_budget()?;
            let Shell { seen, bounds: [low, high], reads_run } = Shell::new(sampler, anchor, near);
            let (far, size) = (2.0 * near, low.abs() + high.abs());
            let matters = |size: f64| size * near.abs() > NEGLIGIBLE * tol * heaviest;
            // Far out, factors that cancel can overflow. That counts as nothing.
            if !seen.is_finite() && !matters(last_seen) && heaviest > 0.0 {
                break;
            }
            let level = libm::log(size);
            let bend = (level - 2.0 * levels[1] + levels[0]).abs();
            if matters(size) || tail.end == near {
                let bends_within = |factor: f64| bend <= factor * last_bend + LEAST_BEND;
                let is_power = !reads_run && bends_within(1.0);
                let swings = !reads_run
                    && bends_within(SUDDEN)
                    && level <= levels[1]
                    && low < 0.0
                    && high > 0.0;
                tail.power_from = if is_power { tail.power_from } else { far };
                tail.from = if is_power || swings { tail.from } else { far };
            }
            tail.end = if matters(size) { far } else { tail.end };
            (peak, heaviest) = (seen.max(peak), (seen * near.abs()).max(heaviest));
            (levels, last_bend, last_seen, near) = ([levels[1], level], bend, seen, far);
        }
        if tail.end == near && near / scale >= SURVEYED[1] {
            if last_seen > DIED_OUT * peak || !heaviest.is_finite() {
                return Err(Error::NoIntegral { t: sampler.now.t, reason: ENDLESS });
            }
            tail.end = f64::INFINITY;
        }
        Ok(match tail.from.abs() < tail.end.abs() {
            true => Self { reach: tail.from, tail: Some(tail) },
            false => Self { reach: tail.end, tail: None },
        })
    }
}

/// A smooth step from 1 down to 0 across one shell.
///
/// A sum that ends under it keeps no trace of an oscillation that is fast beside the shell. What
/// it leaves out of a power is still a power of the distance.
#[derive(Clone, Copy)]
pub(super) struct Taper {
    middle: Place,
    /// Its width, with the sign of the way outwards.
    width: f64,
}

impl Taper {
    /// The work of one value.
    pub const COST: usize = 30;
    /// The step is within rounding error of 1 and of 0 at the ends of the shell.
    const STEEPNESS: f64 = 11.0;

    pub fn at(self, place: Place) -> f64 {
        0.5 * libm::erfc(Self::STEEPNESS * self.middle.until(place) / self.width)
    }
}

impl Tail {
    /// The integral over the tail, in order of time. `used` and `beside` are as for
    /// [`Quadrature::integrate`]. It uses the panels of `range` as work space.
    pub fn sum(
        self,
        sampler: &mut Sampler,
        range: &mut Range,
        quadrature: &mut Quadrature,
        beside: f64,
        mut used: Option<&mut Vec<Panel>>,
    ) -> Result<Total> {
        let agreement = (AGREEMENT * self.tol).clamp(AGREEMENT_BOUNDS[0], AGREEMENT_BOUNDS[1]);
        // Most kernels are powers of the age, and the series is shortest from where that is 0.
        let is_past = self.from < 0.0 && self.anchor.age > 0.0;
        let anchor = if is_past { sampler.now.ago(0.0) } else { self.anchor };
        let [mut near, power_from, end] =
            [self.from, self.power_from, self.end].map(|by| anchor.until(self.anchor) + by);
        let (mut total, mut series) = (Total::default(), Series::default());
        // What the taper left out of the shell before, and the panels that the next will need.
        let (mut left_out, mut parts) = (f64::NAN, TAPER_PANELS);
        let fail = |sampler: &Sampler, reason| Error::NoIntegral { t: sampler.now.t, reason };
        for _ in 0..MAX_SHELLS {
            if near.abs() >= end.abs() {
                return Ok(total);
            }
            let far = GROWTH * near;
            let ends = [near.min(far), near.max(far)];
            range.panels.clear();
            quadrature.taper =
                Some(Taper { middle: anchor.shifted(0.5 * (near + far)), width: far - near });
            let shell = range.cut(sampler, ends.map(|by| anchor.shifted(by)), parts);
            let shell = shell.and_then(|()| {
                let used = used.as_deref_mut();
                quadrature.integrate(sampler, &range.panels, beside + total.mass, used)
            });
            quadrature.taper = None;
            let shell = shell.map_err(|error| match sampler.budget.is_used_up() {
                true => fail(sampler, SLOW_TAIL),
                false => error,
            })?;
            let (sum, gain) = (total.value + shell.tapered, left_out + shell.tapered);
            total += shell;
            let (limit, doubt) = series.extend(sum, gain);
            let allowed = agreement * (sum.abs() + beside + total.mass);
            if gain.abs() < allowed.min(CANCELLED * shell.mass) {
                // All that is left is oscillation.
                return Ok(Total { value: sum, ..total });
            }
            if near.abs() >= power_from.abs() {
                if doubt <= allowed.max(agreement * limit.abs()) {
                    return Ok(Total { value: limit, noise: total.noise + doubt, ..total });
                } else if series.diverges() {
                    return Err(fail(sampler, ENDLESS));
                }
            }
            (near, left_out) = (far, shell.value - shell.tapered);
            parts = TAPER_PANELS.max((PANEL_GROWTH * shell.panels_needed) as usize);
        }
        Err(fail(sampler, SLOW_TAIL))
    }
}

/// Levin's extrapolation of sums whose remainder is their latest gain times a series in one over
/// the distance, as that of any power is.
struct Series {
    /// `[sum / gain, 1 / gain]` at the latest shell, with ever more terms of that series removed.
    rows: [[f64; 2]; MAX_ORDER + 1],
    /// The latest two ratios of a gain to the one before.
    falls: [f64; 2],
}

impl Default for Series {
    fn default() -> Self {
        Self { rows: [[f64::NAN; 2]; MAX_ORDER + 1], falls: [f64::NAN; 2] }
    }
}

impl Series {
    /// Takes the next sum and its gain on the one before. Returns the steadiest estimate of the
    /// limit, and how far that has moved. It has moved without bound unless the gains fall.
    fn extend(&mut self, sum: f64, gain: f64) -> (f64, f64) {
        let (earlier, mut factor, mut best) = (self.rows, 1.0, (sum, f64::INFINITY));
        self.rows[0] = [sum / gain, 1.0 / gain];
        self.falls = [self.falls[1], gain * earlier[0][1]];
        let falls = (0.0..SLOWEST_FALL).contains(&self.falls[1]);
        for order in 1..=MAX_ORDER {
            let (new, old) = (self.rows[order - 1], earlier[order - 1]);
            self.rows[order] = [0, 1].map(|part| new[part] - factor * old[part]);
            let [limit, before] = [self.rows[order], earlier[order]].map(|[a, b]| a / b);
            if falls && (limit - before).abs() < best.1 {
                best = (limit, (limit - before).abs());
            }
            factor /= GROWTH;
        }
        best
    }

    /// Whether the gains have settled down, and do not fall.
    fn diverges(&self) -> bool {
        let [before, latest] = self.falls;
        latest - DRIFT * (latest - before).abs() >= SLOWEST_FALL
    }
}
