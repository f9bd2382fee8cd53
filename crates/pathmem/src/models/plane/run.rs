//! Running droplets in the plane: the solver, and the picture that goes with it.

use super::surface::{draw, draw_terms};
use crate::error::Result;
use crate::integrate::{CheckedDirect, Embedded};
use crate::lanes::Lanes;
use crate::math::fourier::good_size;
use crate::memory::plane_waves::centroid;
use crate::memory::plane_waves::directions::{along, directions, interpolate};
use crate::memory::terms_to_draw;
use crate::models::run_by;
use crate::simulation::{Grid, History, Simulation};

pub(super) struct EmbeddedRun {
    pub solver: Embedded,
}

impl Simulation for EmbeddedRun {
    run_by!(solver);

    fn history(&mut self, t: f64, out: &mut History) -> Result<bool> {
        self.solver.history(t, out)
    }

    /// Moves the modes to the middle of the view. Terms of their Fourier series beyond the view's
    /// radius then vanish inside it, so the picture costs the same however many modes there are.
    fn surface(&mut self, t: f64, grid: Grid, out: &mut [f64]) -> Result<bool> {
        let (_, signals, modes) = self.solver.term_at(0, t)?;
        let centre = centroid(signals);
        let shift = [0, 1].map(|axis| grid.centre[axis] - centre[axis]);
        let wide = good_size(2 * modes.len() + terms_to_draw(libm::hypot(shift[0], shift[1]))?);
        let mut moved = interpolate(modes, wide);
        for (mode, k) in moved.iter_mut().zip(directions(wide)) {
            *mode = *mode * Lanes::turn(along(k, shift));
        }
        draw(&interpolate(&moved, draw_terms(grid, 0.0)?), grid, out);
        Ok(true)
    }
}

pub(super) struct DirectRun {
    pub solver: CheckedDirect,
}

impl Simulation for DirectRun {
    run_by!(solver);

    fn surface(&mut self, t: f64, grid: Grid, out: &mut [f64]) -> Result<bool> {
        self.solver.sample(t, &mut [])?;
        let sources = self.solver.direct.sum(0).sources(grid.centre, 1.0);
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
