//! Keeps a run in real units above absolute zero.
//!
//! A temperature that a key gives is searched before the run starts. Under a flux the wall's
//! temperature is a result, so the run is watched as it goes.

use super::wall::{Source, Wall};
use super::{Melting, WallCondition};
use crate::Process;
use crate::units::ABSOLUTE_ZERO;
use pathmem::{Error, Func, Result, Simulation};

/// The most smooth pieces of a formula that are searched before the start. Each can take a tenth
/// of a millisecond, and every start waits for them.
const MAX_PIECES: usize = 200;
/// The times in each step at which the wall's temperature is read.
const READINGS: u32 = 4;
/// How often the interval that holds a crossing is halved.
const HALVINGS: u32 = 40;
/// Less than this below absolute zero is rounding error, in kelvins.
const ROUNDING: f64 = 1e-10;

/// The temperatures that the keys give, each with a corner wherever it crosses absolute zero.
pub(crate) struct GivenTemperatures {
    /// `f`.
    pub wall: Source,
    /// `theta0`, and the depth of its layer.
    pub layer: Option<(Source, f64)>,
}

impl GivenTemperatures {
    /// Refuses a run to `t_end` in which one of them is below absolute zero.
    pub fn check(&self, melting: &Melting, t_end: f64) -> Result<()> {
        let t0 = melting.span[0];
        if self
            .layer
            .as_ref()
            .is_some_and(|(layer, depth)| too_cold(layer, [0.0, *depth]).is_some())
        {
            return Err(Error::BelowAbsoluteZero { input: "theta0", t: t0 });
        }
        let cold = || too_cold(&self.wall, [t0, t_end]);
        let since = match (melting.condition, melting.process) {
            (WallCondition::Flux, _) => None,
            // Clipping holds it at the melting point.
            (_, Process::Melting) if melting.wall.clip => None,
            // On its way down, this wall stops the run at the melting point.
            (WallCondition::Temperature, Process::Melting) => cold().filter(|t| *t == t0),
            _ => cold(),
        };
        since.map_or(Ok(()), |t| Err(Error::BelowAbsoluteZero { input: "f", t }))
    }
}

/// The first place in `span` at which `source` is below absolute zero.
fn too_cold(source: &Source, span: [f64; 2]) -> Option<f64> {
    let wall = Wall { source: source.clone(), zero: ABSOLUTE_ZERO, side: 1.0, clip: false };
    wall.crossing(span, MAX_PIECES)
}

/// Where a run that is under way finds the temperature of its wall.
pub(super) enum Thermometer {
    /// In `f`. The search before the start gives up on a formula with very many swings.
    Given(Func),
    /// In the run's own profile.
    Profile,
    /// In the profile of a second run, for a method that has none.
    Beside(Box<dyn Simulation>),
}

impl Thermometer {
    /// When the wall fell below absolute zero, if it did so by the end of the latest step of `run`,
    /// which began at `from`.
    pub fn follow(&mut self, run: &mut dyn Simulation, from: f64) -> Option<f64> {
        match self {
            Self::Given(wall) => first_too_cold([from, run.time()], &mut |t| wall.value(&[t])),
            Self::Profile => first_too_cold([from, run.time()], &mut |t| {
                let mut wall = [0.0];
                if run.profile(t, 0.0, 0.0, &mut wall) == Ok(true) { wall[0] } else { f64::NAN }
            }),
            Self::Beside(other) => {
                while other.time() < run.time() {
                    let from = other.time();
                    other.step().ok()?;
                    if let Some(t) = Self::Profile.follow(&mut **other, from) {
                        return Some(t);
                    }
                }
                None
            }
        }
    }
}

/// When, within one step, `temperature` falls below absolute zero.
fn first_too_cold([from, to]: [f64; 2], temperature: &mut dyn FnMut(f64) -> f64) -> Option<f64> {
    let mut is_cold = |t: f64| temperature(t) < ABSOLUTE_ZERO - ROUNDING;
    let reading = |left: u32| to - (to - from) * f64::from(left) / f64::from(READINGS);
    let (mut warm, mut cold) = (from, (0..READINGS).rev().map(reading).find(|t| is_cold(*t))?);
    for _ in 0..HALVINGS {
        let middle = 0.5 * (warm + cold);
        *(if is_cold(middle) { &mut cold } else { &mut warm }) = middle;
    }
    Some(warm)
}
