//! Droplets in the plane by a sum over their stored paths.

use super::surface::{draw, draw_terms};
use super::system::{along, directions};
use super::{Plane, columns};
use crate::error::Result;
use crate::lanes::Lanes;
use crate::models::path::{Path, Push};
use crate::models::report_from;
use crate::simulation::{Grid, Simulation};
use alloc::{string::String, vec::Vec};

pub(super) struct DirectRun {
    path: Path,
    droplets: usize,
}

impl DirectRun {
    pub fn new(plane: &Plane, dt: f64, t_end: f64) -> Self {
        let force = plane.inputs().into();
        let path = Path::new([plane.c1, plane.c2], Push::Bessel, force, plane.points(), dt, t_end);
        Self { path, droplets: plane.droplets.len() }
    }
}

impl Simulation for DirectRun {
    report_from!(path);

    fn columns(&self) -> Vec<String> {
        columns(self.droplets)
    }

    fn step(&mut self) -> Result<()> {
        self.path.step()
    }

    fn surface(&mut self, t: f64, grid: Grid, out: &mut [f64]) -> Result<bool> {
        let sources = self.path.sources(t, grid.centre, 1.0)?;
        let distances =
            sources.iter().map(|source| libm::hypot(source.offset[0], source.offset[1]));
        let mut modes = directions(draw_terms(grid, distances.fold(0.0, f64::max))?);
        for mode in &mut modes {
            let waves = sources
                .iter()
                .map(|source| Lanes::turn(-along(*mode, source.offset)) * source.strength);
            *mode = waves.fold(Lanes::ZERO, |sum, wave| sum + wave);
        }
        draw(&modes, grid, out);
        Ok(true)
    }
}
