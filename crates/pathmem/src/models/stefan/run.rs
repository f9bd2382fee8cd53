//! What all methods for the Stefan problem share: the time before the solver takes over, the
//! temperature, and the model's range.

use super::contour::Contour;
use super::direct::Direct;
use super::profile::Profile;
use super::real_axis::RealAxis;
use super::start::Start;
use super::{Boundary, Stefan, temperature, wall};
use crate::embedding::{Order, State};
use crate::error::{Error, Result, Warning};
use crate::function::Func;
use crate::math::spaced;
use crate::simulation::{History, Method, Simulation, Stats};
use crate::solver::{scalar_columns, write_scalar};
use alloc::{boxed::Box, string::String, vec::Vec};
use num_complex::Complex64;

/// A solver for the front, from a melt of some thickness.
pub(super) trait Front {
    /// For the time and the statistics.
    fn simulation(&self) -> &dyn Simulation;
    fn step(&mut self) -> Result<()>;
    fn sample(&mut self, t: f64, out: &mut [f64]) -> Result<()>;

    fn history(&mut self, _t: f64, _out: &mut History) -> Result<bool> {
        Ok(false)
    }

    /// Pairs `[k, G]` with `|k|` below `limit`, in increasing order. None if there are no modes.
    fn transforms(&mut self, _t: f64, _limit: f64) -> Result<Vec<[Complex64; 2]>> {
        Ok(Vec::new())
    }
}

pub(super) struct StefanRun {
    wall: Func,
    span: (f64, f64),
    pub start: Start,
    /// Absent if the run ends before there is a melt to speak of.
    front: Option<Box<dyn Front>>,
    /// Whether the first step, which leads up to the hand-over, is still to come.
    waiting: bool,
    /// The fixed step, or 0.
    dt: f64,
    /// The time at which a flux has cooled the wall to the melting point.
    frozen: Option<f64>,
}

impl StefanRun {
    pub fn new(problem: &Stefan, method: Method, t_end: f64) -> Result<Self> {
        let start = Start::new(problem, method, t_end)?;
        let (front, dt): (Option<Box<dyn Front>>, _) = match method {
            _ if start.t >= t_end => (None, 0.0),
            Method::Auto { tol } => (Some(Box::new(Contour::new(&start, tol, t_end)?)), 0.0),
            Method::Paper { dt, modes, kmax } => {
                (Some(Box::new(RealAxis::new(&start, dt, modes, kmax, t_end))), dt)
            }
            Method::Direct { dt } => (Some(Box::new(Direct::new(&start, dt, t_end))), dt),
        };
        let (span, waiting) = ((problem.t0, t_end), start.t > problem.t0);
        Ok(Self { wall: problem.wall.clone(), span, start, front, waiting, dt, frozen: None })
    }

    /// The solver, if it had taken over by `t`.
    fn front_at(&mut self, t: f64) -> Option<&mut Box<dyn Front>> {
        self.front.as_mut().filter(|_| t >= self.start.t)
    }

    /// The temperature at `t`, unless the method has no modes to recover it from.
    fn temperature(&mut self, t: f64) -> Result<Option<Profile>> {
        let (boundary, wall) = (self.start.boundary, self.wall.value(&[t]));
        let Some(front) = self.front.as_mut().filter(|_| t > self.start.t) else {
            return match &self.start.thaw {
                Some(thaw) if t < self.start.t => thaw.profile_at(t).map(Some),
                _ => Ok(Some(self.start.profile.clone())),
            };
        };
        let mut length = [0.0];
        front.sample(t, &mut length)?;
        let transforms = front.transforms(t, temperature::USEFUL / length[0])?;
        let quadrature = &self.start.profile.quadrature;
        let recover = || temperature::recover(&transforms, boundary, length[0], wall, quadrature);
        Ok((!transforms.is_empty() && wall.is_finite()).then(recover))
    }

    /// Whether a flux that draws heat out has taken the wall below the melting point.
    fn is_frozen(&mut self, t: f64) -> Result<bool> {
        let flux = self.wall.value(&[t]);
        if flux >= 0.0 {
            return Ok(false);
        }
        // The allowance is well above the error of the recovered temperature.
        Ok(self.temperature(t)?.is_some_and(|melt| melt.value(0.0) < 1e-4 * flux * melt.length))
    }

    /// Finds when the wall froze, if it did so since `from`.
    fn watch_for_frost(&mut self, from: f64) -> Result<()> {
        let (mut warm, to) = (from, self.time());
        for probe in 1..=4 {
            let mut cold = if probe == 4 { to } else { spaced(from, to, probe, 5) };
            if !self.is_frozen(cold)? {
                warm = cold;
                continue;
            }
            for _ in 0..16 {
                let middle = 0.5 * (warm + cold);
                *(if self.is_frozen(middle)? { &mut cold } else { &mut warm }) = middle;
            }
            self.frozen = Some(warm);
            break;
        }
        Ok(())
    }
}

impl Simulation for StefanRun {
    fn columns(&self) -> Vec<String> {
        scalar_columns("l", Order::First)
    }

    fn span(&self) -> (f64, f64) {
        self.span
    }

    fn time(&self) -> f64 {
        match &self.front {
            _ if self.waiting => self.span.0,
            Some(front) => self.frozen.unwrap_or(front.simulation().time()),
            None => self.span.1,
        }
    }

    fn step(&mut self) -> Result<()> {
        let from = self.time();
        if let Some(t) = self.frozen {
            return Err(Error::BelowMelting { input: "f", t });
        }
        let waited = core::mem::take(&mut self.waiting);
        let Some(front) = self.front.as_mut().filter(|_| !waited && from < self.span.1) else {
            return Ok(());
        };
        front.step().map_err(|error| wall::explain(&self.wall, error, self.dt))?;
        // A fixed-step run leaves this to the run that checks it.
        if self.start.boundary == Boundary::Flux && self.dt == 0.0 {
            self.watch_for_frost(from)?;
        }
        Ok(())
    }

    fn sample(&mut self, t: f64, out: &mut [f64]) -> Result<()> {
        if !(self.span.0..=self.time()).contains(&t) {
            return Err(Error::OutsideStep { t });
        }
        if let Some(front) = self.front_at(t) {
            return front.sample(t, out);
        }
        let speed = |melt: &Profile| melt.front_speed(1.0);
        let mut at = self.temperature(t)?.map_or(State::default(), |melt| State {
            t,
            y: melt.length,
            v: speed(&melt),
        });
        if at.y == 0.0 {
            at.v = match self.wall.value(&[t]) {
                flux if self.start.boundary == Boundary::Flux && flux.is_finite() => flux,
                wall if wall == 0.0 && self.wall.slope(&[t]) < f64::INFINITY => {
                    libm::sqrt(self.wall.slope(&[t]).max(0.0))
                }
                _ => speed(&self.start.profile),
            };
        }
        write_scalar(at, out);
        Ok(())
    }

    fn stats(&self) -> Stats {
        self.front.as_ref().map_or(Stats::default(), |front| front.simulation().stats())
    }

    fn warnings(&self) -> &[Warning] {
        &[]
    }

    fn history(&mut self, t: f64, out: &mut History) -> Result<bool> {
        let (handover, Some(front)) = (self.start.t, &mut self.front) else { return Ok(false) };
        front.history(t.max(handover), out)
    }

    fn profile(&mut self, t: f64, from: f64, to: f64, out: &mut [f64]) -> Result<bool> {
        let (count, Some(melt)) = (out.len(), self.temperature(t)?) else { return Ok(false) };
        for (index, out) in out.iter_mut().enumerate() {
            *out = melt.value(spaced(from, to, index, count));
        }
        Ok(true)
    }
}
