//! A running walker: the solver, and the pictures that go with it.

use super::surface::Surface;
use crate::error::Result;
use crate::integrate::{CheckedDirect, Embedded};
use crate::kernel::Representation;
use crate::lanes::{Lanes, unpack};
use crate::math::spaced;
use crate::memory::line_waves::{Drawn, POSITION};
use crate::memory::{BoxedTerm, terms_to_draw};
use crate::models::run_by;
use crate::simulation::{History, Simulation};
use alloc::vec::Vec;
use core::f64::consts::PI;
use num_complex::Complex64;

/// A polynomial has no wavelength, so its sources are merged as if the view spanned this much.
const RADIANS_IN_VIEW: f64 = 100.0;

pub(super) struct EmbeddedRun {
    pub solver: Embedded,
    pub surface: Surface,
}

/// The waves at time `t`, their modes, and the droplet's position then.
fn drawn_at(solver: &mut Embedded, t: f64) -> Result<Option<(Drawn<'_>, &[Lanes], f64)>> {
    let (BoxedTerm::Modes(term), signals, modes) = solver.term_at(0, t)? else { return Ok(None) };
    Ok(term.line_waves(modes).map(|(drawn, modes)| (drawn, modes, signals[POSITION])))
}

impl Simulation for EmbeddedRun {
    run_by!(solver);

    fn history(&mut self, t: f64, out: &mut History) -> Result<bool> {
        let Some((drawn, modes, _)) = drawn_at(&mut self.solver, t)? else { return Ok(false) };
        let factor = |k: Complex64| -Complex64::I * k / PI;
        match drawn {
            Drawn::Waves(grid) => grid.history(modes, factor, out),
            Drawn::Moments(moments) => moments.draw_history(modes, factor, out),
        }
        Ok(true)
    }

    fn profile(&mut self, t: f64, from: f64, to: f64, out: &mut [f64]) -> Result<bool> {
        let Some((drawn, modes, x)) = drawn_at(&mut self.solver, t)? else { return Ok(false) };
        let view = [from - x, to - x];
        match drawn {
            Drawn::Waves(grid) => {
                let mut values = grid.sum_rates(modes);
                let size = self.surface.prepare(&grid.shape, grid.rule.size, view)?;
                if grid.shape.is_continuous() {
                    values = grid.rule.interpolate(&values, size);
                }
                self.surface.draw(&values, view, out);
            }
            Drawn::Moments(moments) => moments.draw_wave(modes, view, out),
        }
        Ok(true)
    }
}

pub(super) struct DirectRun {
    pub solver: CheckedDirect,
    /// For drawing only; a wave with no spectrum can still be run directly.
    pub wave: Option<Representation>,
    pub surface: Surface,
}

impl Simulation for DirectRun {
    run_by!(solver);

    fn profile(&mut self, t: f64, from: f64, to: f64, out: &mut [f64]) -> Result<bool> {
        self.solver.sample(t, &mut [])?;
        let Some(wave) = &self.wave else { return Ok(false) };
        let path = self.solver.direct.sum(0);
        let shape = match wave {
            Representation::Waves(shape) => shape,
            Representation::Moments(wave) => {
                let (sources, count) =
                    (path.sources([0.0; 2], RADIANS_IN_VIEW / (to - from).abs()), out.len());
                for (index, height) in out.iter_mut().enumerate() {
                    let x = spaced(from, to, index, count);
                    let waves = sources
                        .iter()
                        .map(|own| own.strength * wave.basis.sum(&wave.factors, x - own.offset[0]));
                    *height = waves.sum();
                }
                return Ok(true);
            }
        };
        let (centre, bandwidth) = (0.5 * (from + to), shape.bandwidth());
        let sources = path.sources([centre, 0.0], bandwidth);
        let farthest = sources.iter().fold(0.0, |far, source| source.offset[0].abs().max(far));
        let view = [from - centre, to - centre];
        self.surface.prepare(shape, terms_to_draw(bandwidth * farthest)?, view)?;
        let mode = |k| {
            let waves =
                sources.iter().map(|source| Lanes::turn(k * -source.offset[0]) * source.strength);
            waves.fold(Lanes::ZERO, |sum, wave| sum + wave)
        };
        let modes: Vec<Lanes> = self.surface.wavenumbers().map(|k: wide::f64x2| mode(k)).collect();
        self.surface.draw(&unpack(&modes, self.surface.terms.len()).collect::<Vec<_>>(), view, out);
        Ok(true)
    }
}
