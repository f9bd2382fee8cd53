//! Walking droplets in the plane.

mod direct;
mod embedded;
mod surface;
mod system;

use super::check_numbers;
use crate::error::{Result, require};
use crate::function::Func;
use crate::input::Input;
use crate::lanes::Lanes;
use crate::limits::MAX_DROPLETS;
use crate::simulation::{Method, Simulation};
use alloc::{boxed::Box, format, string::String, vec::Vec};

/// Where a droplet starts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Droplet {
    /// x and y at t = 0.
    pub position: [f64; 2],
    /// vx and vy at t = 0.
    pub velocity: [f64; 2],
}

/// Droplets that each feel the Bessel waves of all:
///
/// ```text
/// x_i'' = -x_i' + C1 Σ_j ∫ J1(|d|) d/|d| exp(-C2 (t - s)) ds + force,    d = x_i(t) - x_j(s)
/// ```
///
/// They share one set of modes, so a step costs droplets × modes.
/// Columns: `x`, `y`, `vx`, `vy`, then `x2`, `y2`, `vx2`, `vy2`, and so on.
#[derive(Clone)]
pub struct Plane {
    /// C1, the strength of the waves.
    pub c1: f64,
    /// C2, the rate at which they fade.
    pub c2: f64,
    /// From one to [`MAX_DROPLETS`] droplets.
    pub droplets: Vec<Droplet>,
    /// The components of an outside force on each droplet, functions of `[x, y, vx, vy, t]`.
    pub force: [Func; 2],
}

impl Plane {
    /// Starts a run from t = 0 to `t_end`, which may be infinite.
    pub fn start(&self, method: Method, t_end: f64) -> Result<Box<dyn Simulation>> {
        method.check(t_end)?;
        check_numbers(0.0, &[("c1", self.c1), ("c2", self.c2)])?;
        require(
            (1..=MAX_DROPLETS).contains(&self.droplets.len()),
            "x0",
            "must list 1 to 16 droplets",
        )?;
        for &Droplet { position: [x, y], velocity: [vx, vy] } in &self.droplets {
            check_numbers(f64::MIN, &[("x0", x), ("y0", y), ("vx0", vx), ("vy0", vy)])?;
        }
        Ok(match method {
            Method::Auto { tol } => Box::new(embedded::PlaneRun::automatic(self, tol, t_end)),
            Method::Paper { dt, modes, .. } => {
                Box::new(embedded::PlaneRun::fixed(self, dt, modes, t_end))
            }
            Method::Direct { dt } => Box::new(direct::DirectRun::new(self, dt, t_end)),
        })
    }

    fn points(&self) -> Vec<Lanes> {
        self.droplets
            .iter()
            .map(|droplet| Lanes::point(droplet.position, droplet.velocity))
            .collect()
    }

    fn inputs(&self) -> [Input; 2] {
        [Input::new("fx", &self.force[0]), Input::new("fy", &self.force[1])]
    }
}

fn columns(droplets: usize) -> Vec<String> {
    let names = |number: usize| {
        ["x", "y", "vx", "vy"]
            .map(|name| if number == 1 { name.into() } else { format!("{name}{number}") })
    };
    (1..=droplets).flat_map(names).collect()
}
