//! How a run begins: its values at the start, and the time scale of its first steps.

use super::{Embedded, FIRST_STEP, SHORTEST_STEP};
use crate::error::Result;
use crate::integrate::equations::Equations;
use crate::integrate::radau::Radau;
use crate::integrate::stepper::{Probe, Stepper};
use crate::math::{peak, sqrt};
use crate::simulation::Simulation;
use crate::system::Point;
use alloc::vec::Vec;

/// A step this much shorter than the first shows the solution's form at a corner. The modes of a
/// power law serve none that is shorter than this much of a hundredth of the run.
const TINY_STEP: f64 = 1e-12;
/// No time scale is taken to be within this factor of it, since steps beside a singularity are
/// far shorter than its time scale.
const CLEAR_OF_TINY: f64 = 1e5;
/// The steps that are compared with it fall by this factor.
const PROBE_RATIO: f64 = 0.01;

impl Embedded {
    /// Fixes the values that the equations leave to be found at the start.
    pub(super) fn begin(&mut self) -> Result<()> {
        self.stepper.resize(&self.now);
        let leg = self.clock.clone().plan(self.control.wanted, |_, to| crate::Stretch::smooth(to));
        let is_settled = self.stepper.restart(&mut self.equations, &leg, &mut self.now);
        let at = Point::new(leg.time(0.0), &self.now.state, &self.now.memory);
        self.equations.system.signals(&at, &mut self.now.signals);
        let nearer = self.signals_at_very_start();
        self.equations.start_terms(nearer.as_ref().unwrap_or(&self.now.signals));
        self.follow(self.time());
        if !is_settled {
            self.adapt();
            while self.first_leg.is_none() {
                self.first_leg = self.find_step()?;
            }
        }
        Ok(())
    }

    /// The signals far nearer to the start than a step reads them, if a stored past needs those to
    /// hold before the start. An unknown of order 0 that goes as `t^0.1` is 0.03 already at 1e-16.
    fn signals_at_very_start(&mut self) -> Option<Vec<f64>> {
        let Equations { layout, terms, .. } = &self.equations;
        let has_past = terms.iter().any(|term| term.mode_count() == 0);
        (has_past && layout.unknowns.iter().any(|place| place.order() == 0)).then_some(())?;
        let leg = self.clock.clone().plan(SHORTEST_STEP, |_, to| crate::Stretch::smooth(to));
        let mut now = self.now.clone();
        Radau::new(&self.equations, self.tol).restart(&mut self.equations, &leg, &mut now);
        let at =
            Point { near: leg.near(0.0), ..Point::new(leg.time(0.0), &now.state, &now.memory) };
        self.equations.system.signals(&at, &mut now.signals);
        (peak(&now.signals) < self.approach.huge).then_some(now.signals)
    }

    /// Tells the scheme how far a singularity at the latest corner reaches, once the `first` step
    /// from there has failed with `error`. That step comes from the length of the run, which must
    /// have no say in how well its beginning is resolved.
    pub(super) fn find_time_scale(&mut self, first: f64, error: f64) {
        let probe = |run: &mut Self, length: f64, keeps_shape: bool| {
            let leg = run.plan(length);
            run.stepper.probe(&mut run.equations, &leg, &run.now, keeps_shape)
        };
        let (start, end) = self.span();
        let has_modes = self.equations.mode_count() > 0 && end.is_finite();
        let tiny =
            TINY_STEP * if has_modes { first.max(FIRST_STEP * (end - start)) } else { first };
        // A very stiff equation may fail even there, and gets a second try.
        let tiny = [tiny.min(PROBE_RATIO * first), TINY_STEP * tiny];
        let found = tiny
            .into_iter()
            .map(|tiny| (tiny, probe(self, tiny, true)))
            .find(|found| found.1 != Probe::Failed);
        let mut scale = first;
        match found {
            Some((_, Probe::Resolved)) => {
                scale = 0.0;
                if error.is_nan() {
                    // Nothing says how much too long that step was, so cut it by six decades.
                    self.control.wanted = first * sqrt(TINY_STEP);
                }
            }
            Some((tiny, _)) => {
                while scale > CLEAR_OF_TINY * tiny && probe(self, scale, false) != Probe::Alike {
                    scale *= PROBE_RATIO;
                }
                self.control.wanted = self.control.wanted.min(scale);
            }
            None => {}
        }
        self.stepper.set_time_scale(scale);
    }
}
