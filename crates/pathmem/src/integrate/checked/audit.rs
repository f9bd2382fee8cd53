//! Keeps the path of a run, and decides when to look at it.
//!
//! A run whose modes are in no doubt keeps no path. At the first doubt a second run takes the same
//! steps again to lay it down.

use super::Launch;
use super::doubt::{Doubt, IN_DOUBT};
use super::findings::{Findings, Verdict, has_misfit};
use super::path::Path;
use crate::error::Result;
use crate::integrate::embedded::Embedded;
use crate::limits::MAX_AUDITED_STEPS;
use crate::memory::Form;
use crate::simulation::Simulation;
use alloc::boxed::Box;

/// Rounding error keeps the audit from holding the modes to any tighter `tol`.
const TIGHTEST: f64 = 1e-12;
/// The steps, or the doubt, grow by this factor from one look to the next.
const LOOK_RATIO: f64 = 2.0;

/// How much of the run the path holds.
enum Record {
    NotBegun,
    /// The second run, which is still behind.
    Replaying(Path, Box<(Embedded, Doubt)>),
    Current(Path),
    /// The path has reached its limit, or there is nothing to audit.
    Closed,
}

/// A run on modes, with its audit.
pub(super) struct Audited {
    pub run: Embedded,
    pub doubt: Doubt,
    pub findings: Findings,
    launch: Launch,
    tol: f64,
    record: Record,
    /// Whether to lay down the path from the first step, since a look is likely.
    is_eager: bool,
}

impl Audited {
    pub fn new(launch: Launch) -> Result<Self> {
        let (run, tol) = (launch.start(launch.tol)?, launch.tol.max(TIGHTEST));
        let is_fitted = run.memory_reports().iter().any(|report| report.form == Form::FittedModes);
        let doubt = Doubt::new(&run, tol);
        let is_idle = doubt.magnification.parts.is_empty() || !launch.system.has_audit();
        Ok(Self {
            findings: Findings::new(launch.span.0),
            record: if is_idle { Record::Closed } else { Record::NotBegun },
            is_eager: launch.audits_always || is_fitted,
            run,
            doubt,
            launch,
            tol,
        })
    }

    pub fn can_look(&self) -> bool {
        !matches!(self.record, Record::Closed)
    }

    /// Whether the latest step has no verdict yet.
    pub fn is_behind(&self) -> bool {
        matches!(self.record, Record::Replaying(..))
    }

    /// Takes a step, or one of the second run while that [is behind](Self::is_behind).
    pub fn work(&mut self) -> Result<()> {
        if !self.is_behind() {
            self.run.step()?;
            if self.run.clock.latest().is_none() || !self.can_look() && self.findings.share == 0.0 {
                return Ok(());
            }
            self.doubt.follow(&self.run);
        }
        self.record = match core::mem::replace(&mut self.record, Record::Closed) {
            Record::NotBegun if self.is_eager || self.is_in_doubt() => self.begin(),
            Record::NotBegun => {
                self.findings.pass(self.run.time());
                Record::NotBegun
            }
            Record::Replaying(path, replay) => self.replay(path, replay),
            Record::Current(path) => self.extend(path),
            Record::Closed => self.close(),
        };
        Ok(())
    }

    /// Looks at the latest step again, now that the unknowns are known to reach the sizes of `later`.
    pub fn look_again(&mut self, later: &Self) {
        self.doubt.magnification.foresee(&later.doubt.magnification);
        if let Record::Current(path) = &mut self.record {
            self.findings.look(path, &mut self.run, &mut self.doubt, self.tol);
        }
    }

    fn is_in_doubt(&self) -> bool {
        self.doubt.latest.is_some_and(|doubt| doubt.on_any > IN_DOUBT) || has_misfit(&self.run)
    }

    fn begin(&mut self) -> Record {
        let begun = match self.run.clock.steps() {
            1 => Path::new(&self.launch, self.run.latest_ends()[0], self.tol)
                .map(|path| self.extend(path)),
            _ => self.launch.start(self.launch.tol).ok().and_then(|run| {
                let (path, doubt) =
                    (Path::new(&self.launch, run.now(), self.tol)?, Doubt::new(&run, self.tol));
                Some(Record::Replaying(path, Box::new((run, doubt))))
            }),
        };
        begun.unwrap_or_else(|| self.close_blind())
    }

    fn replay(&mut self, mut path: Path, mut replay: Box<(Embedded, Doubt)>) -> Record {
        let (run, doubt) = &mut *replay;
        if path.steps + 1 == self.run.clock.steps() {
            return self.extend(path);
        }
        if run.step().and_then(|()| path.extend(run)).is_err() {
            return self.close_blind();
        }
        if run.clock.latest().is_some() {
            doubt.follow(run);
        }
        if path.steps < MAX_AUDITED_STEPS {
            return Record::Replaying(path, replay);
        }
        self.findings.look(&mut path, run, doubt, self.tol);
        self.close()
    }

    fn extend(&mut self, mut path: Path) -> Record {
        if path.extend(&mut self.run).is_err() {
            return self.close_blind();
        }
        let Findings { verdict, steps, doubt: earlier, .. } = self.findings;
        let (is_full, is_in_doubt) = (path.steps >= MAX_AUDITED_STEPS, self.is_in_doubt());
        if let Some(doubt) = self.doubt.latest {
            let is_due =
                path.steps as f64 >= LOOK_RATIO * steps as f64 || self.run.clock.finished();
            let may_have_changed = match verdict {
                Verdict::Sound | Verdict::Unsound => {
                    is_in_doubt && doubt.on_any > LOOK_RATIO * earlier || has_misfit(&self.run)
                }
                _ => doubt.on_any < earlier / LOOK_RATIO,
            };
            if is_due && (is_in_doubt || self.launch.audits_always) || may_have_changed || is_full {
                self.findings.look(&mut path, &mut self.run, &mut self.doubt, self.tol);
            } else if !is_in_doubt {
                self.findings.pass(self.run.time());
            }
        }
        if is_full { Record::Closed } else { Record::Current(path) }
    }

    fn close(&mut self) -> Record {
        self.findings.judge_unseen(self.run.time(), &self.doubt);
        Record::Closed
    }

    /// With no path to look at, the doubt itself has to stand for the error.
    fn close_blind(&mut self) -> Record {
        self.findings.share = 1.0;
        self.close()
    }
}
