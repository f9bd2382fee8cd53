//! A run with the checks that no single step can make.
//!
//! An [`audit`] compares the modes with the integrals that they stand for. Where they fail it, a run
//! over the stored past stands in. A [`shadow`] run measures the error that an instability magnifies.
//! No step is shown until both have seen it, so a call of `step` may do their work and show nothing new.

mod audit;
mod doubt;
mod findings;
mod magnification;
mod path;
mod shadow;
mod stability;

use super::embedded::{Embedded, Scheme};
use crate::error::{Result, Shortfall, Warning, Warnings};
use crate::math::larger;
use crate::memory::{Form, Report};
use crate::simulation::{History, Simulation, Stats};
use crate::system::System;
use alloc::{boxed::Box, rc::Rc, string::String, vec, vec::Vec};
use audit::Audited;
use findings::{Findings, Verdict, has_misfit};
use shadow::Shadow;

/// The modes take over again from the stored past once the two agree within this many `tol`.
const AGREEMENT: f64 = 10.0;
/// A scout runs for this many times as long as the modes fail, so that it ends well clear of that.
const SCOUT_MARGIN: f64 = 2.0;
/// Nothing is judged in this share of the run, where the modes of a power law do not yet serve, or
/// of the starting time, which has too few digits.
const EARLIEST: f64 = 1e-12;

/// Whether the latest step of `run` is held to `tol`, which those beside a singularity are not.
fn can_judge(run: &Embedded) -> bool {
    let (start, end) = run.span();
    let scale = larger(start.abs(), if end.is_finite() { end - start } else { 0.0 });
    run.time() - start >= EARLIEST * scale && !run.stepper().is_singular()
}

/// What it takes to start the same run again.
#[derive(Clone)]
pub(super) struct Launch {
    pub system: Rc<dyn System>,
    pub tol: f64,
    pub span: (f64, f64),
    /// Whether to audit even where the modes are in no doubt.
    pub audits_always: bool,
}

impl Launch {
    fn start(&self, tol: f64) -> Result<Embedded> {
        Embedded::new(self.system.clone(), Scheme::Auto { tol }, self.span)
    }
}

/// Which run gives the results.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shown {
    Modes,
    /// Still the modes, while the stand-in catches up.
    ModesForNow,
    StandIn,
}

pub(super) struct Checked {
    launch: Launch,
    modes: Audited,
    /// A copy that runs ahead, to see whether the unknowns outgrow an [early](Verdict::Early) error.
    scout: Option<Box<Audited>>,
    shadow: Shadow,
    /// The same system, with the integrals that failed the audit summed over the stored past.
    stand_in: Option<Box<Checked>>,
    /// Whether a stand-in has failed, so that all that is left is to warn.
    has_no_stand_in: bool,
    shown: Shown,
    /// The end of the latest step that has been shown.
    time: f64,
    warnings: Warnings,
}

impl Checked {
    pub fn new(launch: Launch) -> Result<Self> {
        let modes = Audited::new(launch.clone())?;
        let mut warnings = Warnings::default();
        warnings.add_all(modes.run.warnings());
        Ok(Self {
            scout: None,
            shadow: Shadow::new(&modes.run),
            stand_in: None,
            has_no_stand_in: false,
            shown: Shown::Modes,
            time: launch.span.0,
            warnings,
            launch,
            modes,
        })
    }

    /// Does one step's work on the modes, unless they are past the time shown and have their verdict.
    fn follow_modes(&mut self) -> Result<()> {
        if self.modes.is_behind() {
            self.modes.work()?;
        } else if self.modes.run.time() <= self.time {
            self.modes.work()?;
            self.shadow.watch(&mut self.modes.run);
        }
        Ok(())
    }

    /// Whether the modes' own step was so dear that all else must wait for the next call.
    fn pauses(&self) -> bool {
        let budget = &self.modes.run.budget;
        let has_done_enough = budget.has_done_enough();
        budget.renew();
        has_done_enough
    }

    fn step_modes(&mut self) -> Result<()> {
        self.follow_modes()?;
        if self.pauses()
            || self.modes.is_behind()
            || self.modes.findings.verdict == Verdict::Early && self.scouts()
        {
            return Ok(());
        }
        if self.modes.findings.verdict >= Verdict::Early && self.call_stand_in() {
            self.shown = Shown::ModesForNow;
        } else if self.shadow.catch_up(&self.launch, &mut self.modes.run) {
            self.show_modes();
        }
        Ok(())
    }

    /// Does one step's work on the scout. Returns `false` once that has told all that it can.
    fn scouts(&mut self) -> bool {
        if self.scout.is_none() {
            self.scout = Audited::new(Launch { audits_always: true, ..self.launch.clone() })
                .ok()
                .map(Box::new);
        }
        let Some(scout) = &mut self.scout else { return false };
        let Findings { verdict, failed_at, .. } = scout.findings;
        let start = self.launch.span.0;
        let goal = SCOUT_MARGIN * (failed_at.max(self.modes.run.time()) - start);
        let has_margin = verdict == Verdict::Sound && scout.run.time() - start >= goal;
        let may_go_on =
            verdict <= Verdict::Early && scout.can_look() && !scout.run.clock.finished();
        if !has_margin && may_go_on && scout.work().is_ok() {
            return true;
        }
        if verdict == Verdict::Sound {
            self.modes.look_again(scout);
        }
        false
    }

    fn show_modes(&mut self) {
        let Audited { run, findings, .. } = &self.modes;
        self.warnings.add_all(run.warnings());
        if findings.verdict != Verdict::Sound && !has_misfit(run) {
            self.warnings.add(findings.sound_until, Shortfall::Magnified);
        }
        if self.shadow.has_parted() {
            self.warnings.add(self.time, Shortfall::Regrowth);
        }
        (self.shown, self.time) = (Shown::Modes, run.time());
    }

    /// Returns whether there is a stand-in.
    fn call_stand_in(&mut self) -> bool {
        if self.stand_in.is_none() && !self.has_no_stand_in {
            let system = self.launch.system.with_stored_past(&self.modes.findings.suspects);
            let launch =
                system.map(|system| Launch { system: system.into(), ..self.launch.clone() });
            self.stand_in = launch.and_then(|launch| Self::new(launch).ok()).map(Box::new);
            self.has_no_stand_in = self.stand_in.is_none();
        }
        self.stand_in.is_some()
    }

    fn step_stand_in(&mut self) -> Result<()> {
        // The modes run on beside it for as long as they can, so that they may take over again.
        if self.shown == Shown::StandIn && self.modes.can_look() && self.follow_modes().is_ok() {
            if self.pauses() || self.modes.run.time() <= self.time {
                return Ok(());
            }
            if self.modes_agree() {
                self.show_modes();
                return Ok(());
            }
        }
        let Some(stand_in) = &mut self.stand_in else { return Ok(()) };
        match stand_in.step() {
            Ok(()) if stand_in.time > self.time => {
                self.warnings.add_all(stand_in.warnings());
                (self.shown, self.time) = (Shown::StandIn, stand_in.time);
            }
            Ok(()) => {}
            Err(error) if self.shown == Shown::StandIn => return Err(error),
            Err(_) => {
                (self.stand_in, self.has_no_stand_in, self.shown) = (None, true, Shown::Modes)
            }
        }
        Ok(())
    }

    /// Whether the modes pass the audit again, and give what the stand-in gave at the time shown.
    fn modes_agree(&mut self) -> bool {
        let Some(stand_in) = &mut self.stand_in else { return false };
        let columns = &self.modes.run.equations.layout.columns;
        let peaks: Vec<f64> = columns
            .iter()
            .map(|column| self.modes.doubt.magnification.peaks[column.slot])
            .collect();
        let mut rows = [0; 2].map(|_| vec![0.0; peaks.len()]);
        let is_close = |[ours, theirs]: &[Vec<f64>; 2]| {
            let gaps = ours
                .iter()
                .zip(theirs)
                .zip(&peaks)
                .map(|((a, b), peak)| (a - b).abs() / larger(*peak, f64::MIN_POSITIVE));
            gaps.fold(0.0, larger) <= AGREEMENT * self.launch.tol
        };
        self.modes.findings.verdict == Verdict::Sound
            && self.modes.run.warnings().is_empty()
            && self.modes.run.sample(self.time, &mut rows[0]).is_ok()
            && stand_in.sample(self.time, &mut rows[1]).is_ok()
            && is_close(&rows)
    }

    fn source(&mut self) -> &mut dyn Simulation {
        match &mut self.stand_in {
            Some(stand_in) if self.shown == Shown::StandIn => &mut **stand_in,
            _ => &mut self.modes.run,
        }
    }
}

impl Simulation for Checked {
    fn columns(&self) -> Vec<String> {
        self.modes.run.columns()
    }

    fn span(&self) -> (f64, f64) {
        self.launch.span
    }

    fn time(&self) -> f64 {
        self.time
    }

    fn step(&mut self) -> Result<()> {
        match self.shown {
            _ if self.time >= self.launch.span.1 => Ok(()),
            Shown::Modes => self.step_modes(),
            _ => self.step_stand_in(),
        }
    }

    fn sample(&mut self, t: f64, out: &mut [f64]) -> Result<()> {
        self.source().sample(t, out)
    }

    fn stats(&self) -> Stats {
        let stand_in = self.stand_in.as_ref().map(|stand_in| stand_in.stats());
        let (steps, evaluations) =
            stand_in.map_or((0, 0), |stats| (stats.steps, stats.evaluations));
        let own = self.modes.run.stats();
        let shown = stand_in.filter(|_| self.shown == Shown::StandIn).unwrap_or(own);
        Stats { steps: own.steps + steps, evaluations: own.evaluations + evaluations, ..shown }
    }

    fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }

    fn history(&mut self, t: f64, out: &mut History) -> Result<bool> {
        self.source().history(t, out)
    }

    /// While a stand-in is shown, its own terms are others than those that the caller knows.
    fn memory_reports(&self) -> Vec<Report> {
        let mut reports = self.modes.run.memory_reports();
        if self.shown == Shown::StandIn {
            self.modes
                .findings
                .suspect_terms
                .iter()
                .for_each(|&term| reports[term] = Report::new(Form::WholePast, 0));
        }
        reports
    }

    fn history_of(&mut self, term: usize, t: f64, out: &mut History) -> Result<bool> {
        Ok(self.shown != Shown::StandIn && self.modes.run.history_of(term, t, out)?)
    }
}
