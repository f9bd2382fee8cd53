//! The condition at the wall, and its forcing.

use super::Boundary;
use crate::error::{Error, Result};
use crate::function::{Branches, Func, Function, NearCorner, Stretch};
use crate::lanes::Lanes;
use crate::math::sqrt;
use alloc::sync::Arc;

/// A negative temperature this small is rounding error.
pub(super) const ROUNDING: f64 = -1e-12;
/// A change in f across an instant counts as a jump if it is over this share of f.
pub(super) const LEAST_JUMP: f64 = 1e-9;
/// Within this fraction of t from a corner, a formula is told the distance to the corner as well.
const NEAR: f64 = 1e-4;
/// A time within this fraction of the run from 0 is reported as 0.
const AS_GOOD_AS_ZERO: f64 = 1e-9;

/// How the forcing f acts on the melt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Condition {
    /// `θ = f`
    Temperature,
    /// `-θ_x = f`
    Flux,
    /// `-θ_x = transfer (f - θ)`
    Convective { transfer: f64 },
}

impl From<Boundary> for Condition {
    fn from(boundary: Boundary) -> Self {
        match boundary {
            Boundary::Temperature => Self::Temperature,
            Boundary::Flux => Self::Flux,
        }
    }
}

impl Condition {
    /// The thickness of melt that would hinder heat as much as the wall does.
    pub fn resistance(self) -> f64 {
        match self {
            Self::Temperature => 0.0,
            Self::Flux => f64::INFINITY,
            Self::Convective { transfer } => 1.0 / transfer,
        }
    }

    /// The wall's temperature, if `forcing` drives heat steadily through a melt of `thickness`.
    pub fn steady_temperature(self, forcing: f64, thickness: f64) -> f64 {
        match self {
            Self::Temperature => forcing,
            Self::Flux => forcing * thickness,
            Self::Convective { .. } => forcing * thickness / (thickness + self.resistance()),
        }
    }

    /// s(k), the factor on the image that the wall casts.
    #[inline]
    pub fn image(self, k: Lanes) -> Lanes {
        match self {
            Self::Temperature => Lanes::ONE,
            Self::Flux => -Lanes::ONE,
            Self::Convective { transfer } => {
                let (transfer, ik) = (Lanes::real(transfer), k.times_i());
                (transfer + ik) * (transfer - ik).recip()
            }
        }
    }

    /// The wall term of the mode G(k), over `-(2/π) f exp(i k l)`.
    #[inline]
    pub fn gain(self, k: Lanes) -> Lanes {
        match self {
            Self::Temperature => k * k,
            Self::Flux => k.times_i(),
            Self::Convective { transfer } => {
                k * k * (Lanes::real(transfer) - k.times_i()).recip() * transfer
            }
        }
    }
}

/// A time, as the latest corner of f and the time since. Just after a corner where f is infinite,
/// much can happen within one rounding error of t.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moment {
    pub corner: f64,
    pub offset: f64,
}

impl Moment {
    /// A corner, or the start of the run.
    pub fn at(corner: f64) -> Self {
        Self { corner, offset: 0.0 }
    }

    pub fn time(self) -> f64 {
        self.corner + self.offset
    }

    /// The least offset at which t itself is surely past the corner.
    pub fn margin(self) -> f64 {
        8.0 * f64::EPSILON * self.corner.abs()
    }

    /// The time, kept on the far side of the corner.
    pub fn just_after(self) -> f64 {
        self.corner + self.offset.max(self.margin()).max(f64::MIN_POSITIVE)
    }

    /// The time to more digits, where a formula needs them.
    pub fn near(self) -> Option<NearCorner> {
        let is_near = self.offset > 0.0 && self.offset < NEAR * self.corner.abs();
        is_near.then(|| NearCorner::new(self.corner, self.offset))
    }
}

#[derive(Clone)]
pub(super) struct Wall {
    pub condition: Condition,
    pub forcing: Func,
}

impl Wall {
    /// f just after a corner, or later.
    pub fn value(&self, at: Moment) -> f64 {
        let t = if at.offset > 0.0 { at.just_after() } else { at.corner };
        self.forcing.value_on(&[t], Branches::new(&[], at.near()))
    }

    /// f while there is no melt to draw on, so that it may not be negative.
    pub fn warming(&self, at: Moment) -> Result<f64> {
        match self.value(at) {
            value if !value.is_finite() => {
                Err(Error::NotFinite { input: "f", variable: "t", at: at.time() })
            }
            value if value < ROUNDING => Err(Error::BelowMelting { input: "f", t: at.time() }),
            value => Ok(value.max(0.0)),
        }
    }

    /// Whether f at `t` can take the wall below the melting point without being out of range itself.
    pub fn is_cooling(&self, t: f64) -> bool {
        match self.condition {
            Condition::Temperature => false,
            Condition::Flux => self.forcing.value(&[t]) < 0.0,
            Condition::Convective { .. } => self.forcing.value(&[t]) < ROUNDING,
        }
    }

    /// The forcing as the solvers see it. A flux or a bath may be negative for as long as the melt
    /// stays warm.
    pub fn guarded(&self) -> Func {
        match self.condition {
            Condition::Temperature => Arc::new(AboveMelting(self.forcing.clone())),
            _ => self.forcing.clone(),
        }
    }

    /// Turns "not finite" into "below melting" if f is negative within `step` after that time.
    /// `duration` is that of the run.
    pub fn explain(&self, error: Error, step: f64, duration: f64) -> Error {
        let (Error::NotFinite { .. }, Some(at)) = (error, error.time()) else { return error };
        // An adaptive solver closes in on the time to well within this.
        let reach = step.max(sqrt(f64::EPSILON) * at.abs().max(duration));
        let mut ahead = f64::EPSILON * at.abs().max(reach);
        while ahead <= 2.0 * reach {
            match self.forcing.value(&[at + ahead]) {
                value if !value.is_finite() => break,
                value if value < ROUNDING => {
                    let t = if at.abs() < AS_GOOD_AS_ZERO * duration { 0.0 } else { at };
                    return Error::BelowMelting { input: "f", t };
                }
                _ => ahead *= 2.0,
            }
        }
        error
    }
}

/// A wall temperature that is undefined where it is negative. A solver then closes in on the time
/// at which it leaves the range, just as for any other undefined input.
struct AboveMelting(Func);

impl Function for AboveMelting {
    fn value(&self, args: &[f64]) -> f64 {
        self.value_on(args, Branches::default())
    }

    fn value_on(&self, args: &[f64], branches: Branches<'_>) -> f64 {
        let value = self.0.value_on(args, branches);
        if value < ROUNDING { f64::NAN } else { value }
    }

    fn slope(&self, args: &[f64]) -> f64 {
        self.0.slope(args)
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        self.0.smooth_until(from, to)
    }

    fn constant(&self) -> Option<f64> {
        self.0.constant().filter(|&value| value >= ROUNDING)
    }
}
