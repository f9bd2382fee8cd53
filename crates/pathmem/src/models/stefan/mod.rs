//! The one-phase Stefan problem: a melting front.

mod checked;
mod contour;
mod direct;
mod profile;
mod real_axis;
mod run;
mod start;
mod temperature;
mod wall;

use super::check_numbers;
use crate::error::{Result, require};
use crate::function::Func;
use crate::lanes::Lanes;
use crate::simulation::{Method, Simulation};
use alloc::boxed::Box;
use core::f64::consts::PI;

/// What is prescribed at the wall.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boundary {
    /// `θ(0, t) = f(t)`
    Temperature,
    /// `θ_x(0, t) = -f(t)`
    Flux,
}

/// The melt at the start.
#[derive(Clone)]
pub struct Melt {
    /// l0, the position of the front. Zero means no melt.
    pub length: f64,
    /// θ0, a function of `[x]`. It need not fit the wall or the front.
    pub temperature: Func,
}

/// A melt `0 < x < l(t)` between a heated wall and a solid at its melting point:
///
/// ```text
/// θ_t = θ_xx,    θ(l, t) = 0,    l' = -θ_x(l, t)
/// ```
///
/// With the heat equation integrated out, the front's velocity obeys an equation with memory. Its
/// modes obey `dH/dt = (-k² + i k v) H + (i k / π) (1 - s exp(2 i k l)) v + wall term`, where s is
/// 1 for a wall temperature and -1 for a flux.
///
/// Columns: `l`, `v`. At the instant of a start where the true v is infinite (no melt, or a melt
/// that is warm right up to the front), `v` is the large finite speed with which the solver begins.
#[derive(Clone)]
pub struct Stefan {
    /// f, a function of `[t]`.
    pub wall: Func,
    /// The meaning of f.
    pub boundary: Boundary,
    /// The time of the start.
    pub t0: f64,
    /// The melt at `t0`. Without one, a run from `t0 = 0` has no melt yet, and a later one starts
    /// from the similarity solution for the wall temperature `f(t0)`.
    pub melt: Option<Melt>,
}

impl Stefan {
    /// Starts a run from `t0` to a finite `t_end`.
    pub fn start(&self, method: Method, t_end: f64) -> Result<Box<dyn Simulation>> {
        check_numbers(f64::MIN, &[("t0", self.t0), ("t_end", t_end)])?;
        check_numbers(0.0, &[("l0", self.melt.as_ref().map_or(0.0, |melt| melt.length))])?;
        require(self.t0 >= 0.0 || self.melt.is_some(), "t0", "must not be negative")?;
        method.check(t_end - self.t0)?;
        Ok(match method {
            Method::Auto { .. } => Box::new(run::StefanRun::new(self, method, t_end)?),
            _ => Box::new(checked::CheckedRun::new(self, method, t_end)?),
        })
    }
}

impl Boundary {
    /// s, the sign of the image that the wall casts.
    fn image(self) -> f64 {
        match self {
            Self::Temperature => 1.0,
            Self::Flux => -1.0,
        }
    }
}

/// The source of the mode `k`, for a front at `l` with velocity `v` and a wall term of
/// `wall(k) · exp(i k l)`.
#[inline(always)]
fn mode_source(
    k: Lanes,
    boundary: Boundary,
    [l, v]: [f64; 2],
    wall: impl Fn(Lanes) -> Lanes,
) -> Lanes {
    let (ik, strength) = (k.times_i(), v / PI);
    let Some(phase) = (ik * l).exp_unless_negligible() else { return ik * strength };
    ik * strength + (wall(k) - ik * phase * (boundary.image() * strength)) * phase
}
