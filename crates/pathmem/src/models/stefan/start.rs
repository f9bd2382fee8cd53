//! The state from which a solver takes over.
//!
//! No set of modes covers a melt of no thickness. A run with no melt therefore follows the
//! small-time solution until the melt is a chosen, very thin layer.

use super::profile::Profile;
use super::{Boundary, Stefan, wall};
use crate::error::{Error, Result, require};
use crate::exact::Similarity;
use crate::function::{Func, Stretch, curve};
use crate::input::Input;
use crate::math::legendre::gauss;
use crate::math::{spaced, sqrt};
use crate::simulation::Method;
use core::f64::consts::PI;

#[derive(Clone)]
pub(super) struct Start {
    pub t: f64,
    pub profile: Profile,
    pub boundary: Boundary,
    pub wall: Input,
    /// The thickness that the melt reaches, roughly and up to 1.
    pub scale: f64,
    /// What came before `t`, if the run began with no melt.
    pub thaw: Option<Thaw>,
}

impl Start {
    /// If nothing ever melts, the start is at `t_end`.
    pub fn new(problem: &Stefan, method: Method, t_end: f64) -> Result<Self> {
        let Stefan { boundary, t0, .. } = *problem;
        let wall = Input::new("f", &wall::guarded(problem));
        let begin = |t, profile: Profile, scale: f64, thaw| Self {
            t,
            profile,
            boundary,
            wall: wall.clone(),
            scale,
            thaw,
        };
        let given = match &problem.melt {
            Some(melt) => (melt.length > 0.0).then(|| (melt.length, melt.temperature.clone())),
            None if t0 > 0.0 => similarity_layer(read(&problem.wall, t0)?, t0),
            None => None,
        };
        if let Some((length, temperature)) = given {
            return Ok(begin(t0, Profile::fit(&*temperature, length, t0)?, length.min(1.0), None));
        }
        let mut thaw = Thaw { wall: problem.wall.clone(), boundary, onset: t0 };
        let scale = thaw.rough_thickness(thaw.gather(t_end, thaw.heat_for(1.0))?.heat).min(1.0);
        let mut thickness = match method {
            Method::Auto { .. } => 1e-3 * scale,
            Method::Paper { kmax, .. } => (20.0 / kmax).min(0.1 * scale),
            Method::Direct { dt } => sqrt(dt).min(0.1) * scale,
        };
        let reached = loop {
            // A thinner melt would take wavenumbers whose squares overflow.
            let reached = thaw.gather(t_end, thaw.heat_for(thickness.max(1e-60)))?;
            let Method::Auto { tol } = method else { break reached };
            // Below the second bound, even a layer that is quite wrong moves l² by far less than tol.
            let good = thaw.error(&reached) * thickness <= 0.1 * tol * scale;
            if good || thickness <= 0.1 * sqrt(tol) * scale {
                break reached;
            }
            thickness *= 0.25;
        };
        thaw.onset = reached.onset;
        let profile = thaw.profile(reached.t, reached.heat)?;
        Ok(begin(reached.t, profile, scale, Some(thaw)))
    }

    /// About the largest f up to `t_end`: from an even spread of times, and from the first smooth
    /// stretches, which find short pulses.
    pub fn peak_forcing(&self, t_end: f64) -> f64 {
        let (mut peak, mut from) = (0.0_f64, self.t);
        for index in 1..=64 {
            let to = if from < t_end { self.wall.smooth_until(from, t_end).end } else { from };
            let values = [spaced(self.t, t_end, index, 65), 0.5 * (from + to)]
                .map(|t| self.wall.value(&[t]));
            peak = values.into_iter().filter(|value| value.is_finite()).fold(peak, f64::max);
            from = to;
        }
        peak
    }

    /// The paper's g: what the starting melt adds to the speed of a front at `l` after `time`.
    /// `wall` is f at the start. Where the melt does not fit it, the mismatch counts as a step in f.
    pub fn local_term(&self, wall: f64, l: f64, time: f64) -> f64 {
        self.profile.pull(self.boundary, l, time)
            + match self.boundary {
                Boundary::Temperature => wall * step_response(l, time),
                Boundary::Flux => 0.0,
            }
    }

    /// The step of a fixed-step method. Out of no melt, it must follow the time in which heat
    /// crosses the thin layer.
    pub fn fixed_step(&self, dt: f64, l: f64) -> f64 {
        if self.thaw.is_some() { dt.min(l * l / 50.0) } else { dt }
    }

    /// The first speed for a fixed step `dt`. An infinite one is replaced by the value for which
    /// the trapezoid rule moves the front the right distance.
    pub fn first_speed(&self, dt: f64) -> f64 {
        self.profile.front_speed(dt / 9.0)
    }
}

/// What a unit step in the wall temperature adds to the speed of a front at `l` after `time`.
pub(super) fn step_response(l: f64, time: f64) -> f64 {
    2.0 * libm::exp(-0.25 * l * l / time) / sqrt(PI * time)
}

/// The forcing at `t`, which has no melt to draw on and so may not be negative.
fn read(wall: &Func, t: f64) -> Result<f64> {
    match wall.value(&[t]) {
        value if !value.is_finite() => Err(Error::NotFinite { input: "f", variable: "t", at: t }),
        value if value < -1e-12 => Err(Error::BelowMelting { input: "f", t }),
        value => Ok(value.max(0.0)),
    }
}

/// The thickness and temperature of the melt at a wall held at `wall` for `time`.
fn similarity_layer(wall: f64, time: f64) -> Option<(f64, Func)> {
    let solution = Similarity::new(wall);
    let temperature = curve(move |x| solution.temperature(x, time), |_| f64::NAN);
    (wall > 0.0).then(|| (solution.front_position(time), temperature))
}

/// The small-time solution: a layer so thin that it follows the wall at once. It depends on the
/// past only through the heat `∫ f dt`.
#[derive(Clone)]
pub(super) struct Thaw {
    wall: Func,
    boundary: Boundary,
    /// A time up to which there has been no heat.
    onset: f64,
}

struct Gathered {
    t: f64,
    heat: f64,
    onset: f64,
    /// The least and the greatest f since the onset.
    range: [f64; 2],
}

impl Thaw {
    fn heat_for(&self, thickness: f64) -> f64 {
        match self.boundary {
            Boundary::Temperature => 0.5 * thickness * thickness,
            Boundary::Flux => thickness,
        }
    }

    fn rough_thickness(&self, heat: f64) -> f64 {
        match self.boundary {
            Boundary::Temperature => sqrt(2.0 * heat),
            Boundary::Flux => heat,
        }
    }

    /// A bound on the relative error of the layer. It comes from the heat that warms the layer,
    /// which is known only as well as f is constant.
    fn error(&self, gathered: &Gathered) -> f64 {
        let Gathered { heat, range: [least, greatest], .. } = *gathered;
        let spread = (greatest - least).max(0.0);
        match self.boundary {
            Boundary::Temperature => spread,
            Boundary::Flux => heat * (spread + heat * greatest * greatest),
        }
    }

    /// Integrates f until `end`, or until the heat is between `goal` and twice that. It also stops
    /// where f leaves its range, which is an error only if there is no melt to run with by then.
    fn gather(&self, end: f64, goal: f64) -> Result<Gathered> {
        let rule = gauss::<8>();
        let mut so_far =
            Gathered { t: self.onset, heat: 0.0, onset: self.onset, range: [f64::MAX, 0.0] };
        let mut width = 1e-6 * (end - self.onset).min(1.0) + 1e-14 * end.abs();
        // A table's rows are corners a fair way apart, and cheap. Other pieces are dear.
        let (mut work, mut last) = (0, f64::MIN);
        while work < 300_000 {
            let from = so_far.t;
            if from >= end || so_far.heat >= goal {
                return Ok(so_far);
            }
            let Stretch { end: to, corner } = self.wall.smooth_until(from, end.min(from + width));
            work += if corner && from - last > 1e-9 * from.abs().max(1.0) { 1 } else { 50 };
            last = from;
            let mut range = so_far.range;
            let terms = rule.iter().map(|(node, weight)| {
                let value = read(&self.wall, from + 0.5 * (to - from) * (node + 1.0))?;
                range = [range[0].min(value), range[1].max(value)];
                Ok(0.5 * (to - from) * weight * value)
            });
            let divisible = to - from > 1e-14 * from.abs().max(1e-200);
            match terms.sum::<Result<f64>>() {
                Ok(heat) if so_far.heat + heat <= 2.0 * goal || !divisible => {
                    so_far.t = to;
                    so_far.heat += heat;
                    if so_far.heat == 0.0 {
                        so_far.onset = to;
                    } else {
                        so_far.range = range;
                    }
                    width = 2.0 * width.min(end - from);
                }
                Err(_) if so_far.heat > 0.0 && to - from < 1e-3 * (from - so_far.onset) => {
                    return Ok(so_far);
                }
                Err(error) if to - from < 1e-9 * from.abs().max(1.0) => return Err(error),
                _ => width = 0.5 * (to - from),
            }
        }
        // Some melt is enough to go on with, even if it is less than was asked for.
        let rule = "varies too fast to follow while the melt forms";
        require(so_far.heat > 0.0 && goal.is_finite(), "f", rule).map(|()| so_far)
    }

    /// The layer after `heat`.
    fn profile(&self, t: f64, heat: f64) -> Result<Profile> {
        let wall = read(&self.wall, t).unwrap_or(0.0).max(1e-100);
        let (length, temperature) = match self.boundary {
            Boundary::Temperature => {
                similarity_layer(wall, heat / wall).unwrap_or((0.0, self.wall.clone()))
            }
            Boundary::Flux => {
                // The heat melts the layer and warms it: heat = l + f l² / 2.
                let length = 2.0 * heat / (1.0 + sqrt(1.0 + 2.0 * wall * heat));
                (length, curve(move |x| wall * (length - x), |_| f64::NAN))
            }
        };
        Profile::fit(&*temperature, length, t)
    }

    /// The layer at a time before the hand-over.
    pub fn profile_at(&self, t: f64) -> Result<Profile> {
        self.profile(t, self.gather(t, f64::INFINITY)?.heat)
    }
}
