//! The integrals as they were written, summed along the path that a run has taken.

use super::Launch;
use super::magnification::finite;
use crate::budget::Budget;
use crate::collocation::{STAGES, Stages, Step, Tableau};
use crate::error::Result;
use crate::integrate::embedded::Embedded;
use crate::integrate::equations::{Equations, Snapshot};
use crate::memory::{BoxedTerm, Setting};
use crate::system::{Point, Slopes, System};
use alloc::{boxed::Box, vec, vec::Vec};
use core::ops::Range;

/// The quadrature is held to this fraction of the run's `tol`.
const TIGHTER: f64 = 0.1;

/// One integral at the end of the latest step.
pub(super) struct Reading {
    /// How far the modes are from the quadrature.
    pub gap: f64,
    /// Whether they give exactly 0.
    pub is_blank: bool,
    /// The integral of the integrand's magnitude, to `tol` of which a quadrature is good.
    pub mass: f64,
    /// How the value from the modes changes with each slot of the state and each memory output.
    pub slopes: Vec<f64>,
}

pub(super) struct Path {
    /// The system of [`System::audit`], whose terms hold the path.
    audit: Equations,
    budget: Budget,
    tableau: Tableau,
    signals: Vec<f64>,
    stages: Vec<Stages>,
    pub steps: u64,
}

impl Path {
    /// A path that begins at `first`, if the system has integrals to audit.
    pub fn new(launch: &Launch, first: &Snapshot, tol: f64) -> Option<Self> {
        let system: Box<dyn System> = launch.system.audit()?;
        let budget = Budget::default();
        let mut audit = Equations::embed(
            system.into(),
            Setting { tol: TIGHTER * tol, span: launch.span, budget: &budget },
        )
        .ok()?
        .0;
        let mut signals = vec![0.0; audit.layout.signals];
        audit.system.signals(&Point::new(launch.span.0, &first.state, &first.memory), &mut signals);
        audit.start_terms(&signals);
        let stages = vec![[0.0; STAGES]; signals.len()];
        Some(Self { audit, budget, tableau: Tableau::new(), signals, stages, steps: 0 })
    }

    /// Adds the step that `run` has just taken, if it has taken one.
    pub fn extend(&mut self, run: &mut Embedded) -> Result<()> {
        let Some(leg) = run.clock.latest() else { return Ok(()) };
        for (stage, &node) in self.tableau.nodes.iter().enumerate() {
            let within = run.within_step(&leg, node);
            let at = Point {
                near: leg.near(node),
                ..Point::new(leg.time(node), &within.state, &within.memory)
            };
            self.audit.system.signals(&at, &mut self.signals);
            self.stages.iter_mut().zip(&self.signals).for_each(|(row, value)| row[stage] = *value);
        }
        let step = Step { tableau: &self.tableau, leg: &leg };
        for (term, ports) in self.audit.terms.iter_mut().zip(&self.audit.layout.terms) {
            term.accept(&step, None, &self.stages[ports.signals.clone()])?;
        }
        self.steps += 1;
        Ok(())
    }

    /// Reads each integral at the end of the path, where `run` stands. A gap is NaN if the
    /// quadrature fails.
    pub fn read(&mut self, run: &mut Embedded) -> Vec<Reading> {
        let (t, memory) = (run.clock.readable(run.clock.now()), run.outputs_of_modes());
        self.budget.renew();
        let Equations { system, layout, terms } = &mut self.audit;
        let at = Point::new(t, &run.now().state, &memory);
        system.signals(&at, &mut self.signals);
        let mut claims = vec![0.0; terms.len()];
        system.residuals(&at, &mut claims);
        let rows = claims.len() + layout.signals + system.switches().len();
        let mut slopes = Slopes::new(rows, at.state.len() + memory.len());
        system.linearise(&at, &mut slopes);
        let signals = |own: &Range<usize>| &self.signals[own.clone()];
        let mut readings = Vec::new();
        for (row, (term, ports)) in terms.iter_mut().zip(&layout.terms).enumerate() {
            let (own, mut value) = (signals(&ports.signals), [f64::NAN]);
            let mut mass = 0.0;
            if let BoxedTerm::Past(term) = term {
                term.outputs_now(t, own, own, &[], &mut value);
                mass = term.mass();
            }
            let slopes = slopes.row(row).iter().map(|slope| finite(*slope).abs()).collect();
            readings.push(Reading {
                gap: (claims[row] - value[0]).abs(),
                is_blank: claims[row] == 0.0,
                mass,
                slopes,
            });
        }
        readings
    }
}
