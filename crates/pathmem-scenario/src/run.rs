//! A scenario that has passed its checks.

use crate::models::Engine;
use crate::{Exact, Melting, Model, Parameter, Table, Units, View};
use pathmem::{Checks, Method, Simulation, models};
use std::{any::Any, sync::Arc};

/// The equation and its start, ready for the solver.
#[derive(Clone)]
#[allow(missing_docs, reason = "each variant is the core's model of that name")]
pub enum System {
    Walker(models::Walker),
    Stefan(models::Stefan),
    Plane(models::Plane),
    Custom(models::Custom),
}

/// Everything needed to run and to show a scenario.
#[derive(Clone)]
#[non_exhaustive]
pub struct Run {
    /// Which model it is.
    pub model: Model,
    /// The equation and its start. For typed equations and for melting with a material, a process or a convective wall it is only a
    /// stand-in, which refuses to start: use [`start`](Self::start).
    pub system: System,
    /// The method that the scenario asks for.
    pub method: Method,
    /// When the run starts.
    pub t_start: f64,
    /// When it ends. Infinite for walkers with no `t_end`.
    pub t_end: f64,
    /// The key `tol`, whichever the method.
    pub tol: f64,
    /// The key `dt`, whichever the method.
    pub dt: f64,
    /// How the run is shown.
    pub view: View,
    /// The window of the regime map.
    pub map: MapWindow,
    /// For the walker on a line, a link with just the keys that the regime map depends on: the
    /// wave, its own names and `v0`. Equal links mean equal maps.
    pub map_link: String,
    /// The user's own names, in order of first use.
    pub parameters: Vec<Parameter>,
    /// What is known of the answer in closed form.
    pub exact: Option<Exact>,
    /// The wall, if it is a table.
    pub table: Option<Arc<Table>>,
    pub(crate) engine: Option<Arc<dyn Engine>>,
    pub(crate) notes: Vec<String>,
    pub(crate) units: Option<Units>,
    pub(crate) melting: Option<Melting>,
    pub(crate) modes: usize,
    pub(crate) kmax: f64,
}

impl Run {
    /// Starts the solver.
    ///
    /// # Errors
    /// For faults that only the solver can see, such as a wave with no spectrum.
    pub fn start(&self) -> pathmem::Result<Box<dyn Simulation>> {
        self.start_with(self.method)
    }

    /// As [`start`](Self::start), with other [`Checks`] on typed equations than the usual ones.
    ///
    /// # Errors
    /// As [`start`](Self::start).
    pub fn start_checked(&self, checks: Checks) -> pathmem::Result<Box<dyn Simulation>> {
        match &self.engine {
            Some(engine) => engine.start(self.method, self.t_end, checks),
            None => self.start(),
        }
    }

    /// Starts the same equation with another method.
    ///
    /// # Errors
    /// As [`start`](Self::start).
    pub fn start_with(&self, method: Method) -> pathmem::Result<Box<dyn Simulation>> {
        if let Some(engine) = &self.engine {
            return engine.start(method, self.t_end, Checks::Usual);
        }
        match &self.system {
            System::Walker(model) => model.start(method, self.t_end),
            System::Stefan(model) => model.start(method, self.t_end),
            System::Plane(model) => model.start(method, self.t_end),
            System::Custom(model) => model.start(method, self.t_end),
        }
    }

    /// Sentences on what was assumed. They leave the numbers right for the problem as it was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What the run's numbers stand for. `None` if it is dimensionless.
    pub fn units(&self) -> Option<Units> {
        self.units
    }

    /// The material, the wall and the process, if the model is the melting front.
    pub fn melting(&self) -> Option<&Melting> {
        self.melting.as_ref()
    }

    /// The run's engine, if it is a `T`.
    pub(crate) fn engine<T: Engine>(&self) -> Option<&T> {
        (self.engine.as_deref()? as &dyn Any).downcast_ref()
    }

    /// `method=auto`, with the scenario's settings.
    pub fn auto_method(&self) -> Method {
        Method::Auto { tol: self.tol }
    }

    /// `method=paper`, with the scenario's settings.
    pub fn paper_method(&self) -> Method {
        Method::Paper { dt: self.dt, modes: self.modes, kmax: self.kmax }
    }

    /// `method=direct`, with the scenario's settings.
    pub fn direct_method(&self) -> Method {
        Method::Direct { dt: self.dt }
    }
}

/// The part of the (C1, C2) plane that the regime map covers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MapWindow {
    /// The least and the greatest C1.
    pub c1: [f64; 2],
    /// The least and the greatest C2.
    pub c2: [f64; 2],
    /// Cells along each side.
    pub cells: usize,
    /// Whether both axes are logarithmic.
    pub log: bool,
}
