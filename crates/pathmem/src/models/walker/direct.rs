//! The walker by a sum over its stored path.

use super::{Surface, Walker, Wave};
use crate::embedding::Order;
use crate::error::Result;
use crate::input::Input;
use crate::lanes::{Lanes, unpack};
use crate::models::path::{Path, Push};
use crate::models::report_from;
use crate::simulation::Simulation;
use crate::solver::scalar_columns;
use crate::waves::{Shape, terms_to_draw};
use alloc::{string::String, vec, vec::Vec};

pub(super) struct DirectRun {
    path: Path,
    /// For drawing only; a wave with no spectrum can still be run directly.
    shape: Result<Shape>,
    surface: Surface,
}

impl DirectRun {
    pub fn new(walker: &Walker, dt: f64, t_end: f64) -> Result<Self> {
        let inputs = vec![Input::new("force", &walker.force)];
        let push = match &walker.wave {
            Wave::Bessel => Push::Bessel,
            Wave::Shape(function) => Push::Shape(Input::new("wave", function)),
        };
        let start = vec![Lanes::point([walker.x0, 0.0], [walker.v0, 0.0])];
        let path = Path::new([walker.c1, walker.c2], push, inputs, start, dt, t_end);
        Ok(Self { path, shape: walker.shape(1e-4), surface: Surface::default() })
    }
}

impl Simulation for DirectRun {
    report_from!(path);

    fn columns(&self) -> Vec<String> {
        scalar_columns("x", Order::Second)
    }

    fn step(&mut self) -> Result<()> {
        self.path.step()
    }

    fn profile(&mut self, t: f64, from: f64, to: f64, out: &mut [f64]) -> Result<bool> {
        let Ok(shape) = &self.shape else { return Ok(false) };
        let (centre, bandwidth) = (0.5 * (from + to), shape.bandwidth());
        let sources = self.path.sources(t, [centre, 0.0], bandwidth)?;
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
