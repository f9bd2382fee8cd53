//! Runs the core's dimensionless problem, and reports it in the units of the keys.
//!
//! The unit of length is free. It is chosen near the layer's last thickness, so that the core's
//! tolerance means the same for a millimetre of wax as for a metre of ice.

use super::absolute_zero::{GivenTemperatures, Thermometer};
use super::wall::{Rescaled, Source};
use super::{Melting, WallCondition};
use crate::Process;
use crate::models::Engine;
use pathmem::models::{Boundary, Melt, Stefan};
use pathmem::{Checks, Error, History, Method, Result, Simulation, Stats, Warning};
use std::sync::Arc;

/// The core finds a wall that is wrong from the start within this much of its own time.
const AT_ONCE: f64 = 1e-8;
/// The method of a run that only tells the wall's temperature.
const ROUGH: Method = Method::Auto { tol: 1e-6 };

pub(crate) struct ScaledProblem {
    pub melting: Melting,
    /// The layer at the start, in the units of the keys.
    pub layer: Option<Melt>,
    /// What must stay above absolute zero. `None` in a dimensionless run, which has no such limit.
    pub given: Option<GivenTemperatures>,
}

/// The core's units, in those of the keys.
#[derive(Clone, Copy)]
struct Scales {
    /// When the run starts.
    start: f64,
    /// The time that the core calls 0.
    origin: f64,
    /// A power of two, so that a corner of `f` falls on the same number in both units.
    time: f64,
    length: f64,
    /// Negative for freezing.
    temperature: f64,
    melting_point: f64,
}

impl ScaledProblem {
    /// The square of the layer's thickness at `t_end` over the diffusivity, to a factor of a few.
    fn crossing_time(&self, t_end: f64) -> f64 {
        let Melting { properties, condition, wall, span: [t0, _], .. } = &self.melting;
        let (mean, duration, diffusivity) =
            (wall.mean([*t0, t_end]), t_end - t0, properties.diffusivity());
        // Heat that all goes into melting, and heat that is held up by conduction.
        let by_flux = |flux: f64| {
            let depth = flux * duration / (properties.density * properties.latent_heat);
            depth * depth / diffusivity
        };
        let by_conduction = 2.0 * libm::log1p(mean / properties.temperature_scale()) * duration;
        let grown = match *condition {
            WallCondition::Temperature => by_conduction,
            WallCondition::Flux => by_flux(mean).min(4.0 * duration),
            WallCondition::Convective { transfer } => by_flux(transfer * mean).min(by_conduction),
        };
        let given =
            self.layer.as_ref().map_or(0.0, |layer| layer.length * layer.length / diffusivity);
        Some(grown + given).filter(|time| time.is_normal()).unwrap_or(duration)
    }

    fn scales(&self, t_end: f64) -> Scales {
        let Melting { properties, process, wall, span, .. } = &self.melting;
        let time = libm::scalbn(1.0, libm::ilogb(self.crossing_time(t_end)));
        let sign = if *process == Process::Freezing { -1.0 } else { 1.0 };
        Scales {
            start: span[0],
            // A table may count seconds since 1970, which leaves too few digits for a thin layer.
            origin: if matches!(wall.source, Source::Table(_)) { span[0] } else { 0.0 },
            time,
            length: libm::sqrt(properties.diffusivity() * time),
            temperature: sign * properties.temperature_scale(),
            melting_point: properties.melting_point,
        }
    }

    fn run(&self, method: Method, t_end: f64) -> Result<Scaled> {
        let Melting { properties, condition, wall, span: [t0, _], .. } = &self.melting;
        let scales = self.scales(t_end);
        let Scales { origin, time, length, temperature, melting_point, .. } = scales;
        let (boundary, unit) = match condition {
            WallCondition::Flux => {
                (Boundary::Flux, properties.conductivity * temperature.abs() / length)
            }
            _ => (Boundary::Temperature, temperature.abs()),
        };
        let melt = match &self.layer {
            Some(layer) => Melt {
                length: layer.length / length,
                temperature: Arc::new(Rescaled::new(
                    &layer.temperature,
                    length,
                    melting_point,
                    1.0 / temperature,
                )),
            },
            None => Melt { length: 0.0, temperature: pathmem::function::constant(0.0) },
        };
        let stefan = Stefan {
            wall: wall.drive(origin, time, 1.0 / unit),
            boundary,
            t0: scales.inward(*t0),
            melt: Some(melt),
        };
        let method = match method {
            Method::Auto { .. } => method,
            Method::Paper { dt, modes, kmax } => Method::Paper { dt: dt / time, modes, kmax },
            Method::Direct { dt } => Method::Direct { dt: dt / time },
        };
        let inner = match condition {
            WallCondition::Convective { transfer } => {
                let biot = transfer * length / properties.conductivity;
                stefan.start_convective(biot, method, scales.inward(t_end))
            }
            _ => stefan.start(method, scales.inward(t_end)),
        };
        let inner = inner.map_err(|error| scales.error(error))?;
        let mut run = Scaled {
            step_start: inner.time(),
            inner,
            scales,
            span: (*t0, t_end),
            warnings: Vec::new(),
            thermometer: None,
            too_cold: f64::INFINITY,
        };
        run.copy_warnings();
        Ok(run)
    }

    fn thermometer(&self, method: Method, t_end: f64) -> Option<Thermometer> {
        match (self.melting.condition, self.melting.process, method) {
            (WallCondition::Flux, Process::Melting, _) => None,
            (WallCondition::Flux, _, Method::Direct { .. }) => {
                Some(Thermometer::Beside(Box::new(self.run(ROUGH, t_end).ok()?)))
            }
            (WallCondition::Flux, ..) => Some(Thermometer::Profile),
            _ => Some(Thermometer::Given(self.melting.wall())),
        }
    }
}

impl Engine for ScaledProblem {
    fn start(&self, method: Method, t_end: f64, _: Checks) -> Result<Box<dyn Simulation>> {
        if !(t_end > self.melting.span[0] && t_end.is_finite()) {
            return Err(Error::Invalid {
                input: "t_end",
                rule: "must be finite, and later than the start of the run",
            });
        }
        let Some(given) = &self.given else { return Ok(Box::new(self.run(method, t_end)?)) };
        given.check(&self.melting, t_end)?;
        let run = self.run(method, t_end)?;
        Ok(Box::new(Scaled { thermometer: self.thermometer(method, t_end), ..run }))
    }
}

impl Scales {
    fn inward(&self, t: f64) -> f64 {
        (t - self.origin) / self.time
    }

    fn outward(&self, t: f64) -> f64 {
        self.origin + self.time * t
    }

    fn error(&self, mut error: Error) -> Error {
        match (error, error.time_mut()) {
            (Error::BelowMelting { input, t }, _) => {
                let is_at_once = t - self.inward(self.start) < AT_ONCE;
                let t = if is_at_once { self.start } else { self.outward(t) };
                return Error::CrossesMeltingPoint { input, t };
            }
            // What is no function of time is one of depth.
            (Error::NotFinite { input, variable, at }, None) => {
                return Error::NotFinite { input, variable, at: at * self.length };
            }
            (_, Some(t)) => *t = self.outward(*t),
            (_, None) => {}
        }
        error
    }
}

struct Scaled {
    inner: Box<dyn Simulation>,
    scales: Scales,
    span: (f64, f64),
    /// Where the core's latest step began.
    step_start: f64,
    warnings: Vec<Warning>,
    thermometer: Option<Thermometer>,
    /// When the wall falls below absolute zero, once that is known. The run stops there.
    too_cold: f64,
}

impl Scaled {
    fn copy_warnings(&mut self) {
        let outward =
            |warning: &Warning| Warning { since: self.scales.outward(warning.since), ..*warning };
        self.warnings.clear();
        self.warnings.extend(self.inner.warnings().iter().map(outward));
    }

    /// The core's time for `t`. Rounding must not move a time out of the latest step.
    fn inward(&self, t: f64) -> f64 {
        let is_inside = (self.scales.outward(self.step_start)..=self.time()).contains(&t);
        let inner = self.scales.inward(t);
        if is_inside { inner.max(self.step_start).min(self.inner.time()) } else { inner }
    }
}

impl Simulation for Scaled {
    fn columns(&self) -> Vec<String> {
        self.inner.columns()
    }

    fn span(&self) -> (f64, f64) {
        self.span
    }

    fn time(&self) -> f64 {
        let now = match self.inner.time() {
            now if now >= self.inner.span().1 => self.span.1,
            now => self.scales.outward(now).min(self.span.1),
        };
        now.min(self.too_cold)
    }

    fn step(&mut self) -> Result<()> {
        let from = self.time();
        if from >= self.too_cold {
            return Err(Error::BelowAbsoluteZero { input: "f", t: from });
        }
        let (before, outcome) = (self.inner.time(), self.inner.step());
        if self.inner.time() > before {
            self.step_start = before;
        }
        self.copy_warnings();
        outcome.map_err(|error| self.scales.error(error))?;
        if let Some(mut thermometer) = self.thermometer.take() {
            match thermometer.follow(self, from) {
                Some(t) => self.too_cold = t,
                None => self.thermometer = Some(thermometer),
            }
        }
        Ok(())
    }

    fn sample(&mut self, t: f64, out: &mut [f64]) -> Result<()> {
        self.inner.sample(self.inward(t), out).map_err(|error| self.scales.error(error))?;
        let Scales { length, time, .. } = self.scales;
        out.iter_mut().zip([length, length / time]).for_each(|(value, unit)| *value *= unit);
        Ok(())
    }

    fn stats(&self) -> Stats {
        self.inner.stats()
    }

    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn history(&mut self, t: f64, out: &mut History) -> Result<bool> {
        let found =
            self.inner.history(self.inward(t), out).map_err(|error| self.scales.error(error))?;
        // The integral of H over k is a velocity.
        let Scales { length, time, .. } = self.scales;
        let unit = length * length / time;
        for node in out.nodes.iter_mut().filter(|_| found) {
            (node.at, node.k, node.value) = (node.at / length, node.k / length, node.value * unit);
        }
        for (at, value) in out.curve.iter_mut().filter(|_| found) {
            (*at, *value) = (*at / length, *value * unit);
        }
        Ok(found)
    }

    fn profile(&mut self, t: f64, from: f64, to: f64, out: &mut [f64]) -> Result<bool> {
        let Scales { length, temperature, melting_point, .. } = self.scales;
        let found = self.inner.profile(self.inward(t), from / length, to / length, out);
        let found = found.map_err(|error| self.scales.error(error))?;
        for value in out.iter_mut().filter(|_| found) {
            *value = melting_point + temperature * *value;
        }
        Ok(found)
    }
}
