//! A simulation, the time that it has been played to, and what was kept on the way.

use super::meter::Meter;
use super::plan::{Plan, Recorder};
use super::record::Record;
use super::spectra::Spectra;
use pathmem::{Checks, Error, Simulation};
use pathmem_scenario::Run;
use std::cell::RefCell;
use std::sync::atomic::{AtomicU32, Ordering};

/// Everything that a restart throws away.
pub struct Playhead {
    pub id: u32,
    pub simulation: RefCell<Box<dyn Simulation>>,
    pub time: f64,
    pub values: Vec<f64>,
    pub record: Record,
    pub spectra: Spectra,
    pub recorder: Option<Box<dyn Recorder>>,
    pub meter: Meter,
    pub failure: Option<Error>,
}

impl Playhead {
    pub fn new(run: &Run, plan: &Plan) -> pathmem::Result<Self> {
        static NEXT_ID: AtomicU32 = AtomicU32::new(1);
        let simulation = run.start_checked(Checks::Full)?;
        let pace = (plan.pace)(run, simulation.span());
        let width = simulation.columns().len();
        let mut playhead = Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            simulation: RefCell::new(simulation),
            time: pace.start,
            values: vec![0.0; width],
            record: Record::new(pace, width),
            spectra: Spectra::new(plan.modes, pace),
            recorder: (plan.recorder)(run, pace),
            meter: Meter::default(),
            failure: None,
        };
        playhead.keep(pace.start, pace.start)?;
        Ok(playhead)
    }

    /// Moves the clock to `t`, which lies in the latest step.
    pub fn read(&mut self, t: f64) -> pathmem::Result<()> {
        self.simulation.get_mut().sample(t, &mut self.values)?;
        self.time = t;
        Ok(())
    }

    /// Records the sample that is due at `t`, on the way to `goal`.
    fn keep(&mut self, t: f64, goal: f64) -> pathmem::Result<()> {
        self.read(t)?;
        let index = self.record.taken();
        self.record.push(t, &self.values);
        let simulation = self.simulation.get_mut().as_mut();
        self.spectra.observe(simulation, index, t, goal);
        if let Some(recorder) = &mut self.recorder {
            recorder.observe(simulation, index, t, &self.values, goal);
        }
        Ok(())
    }

    /// Works towards `goal` until the deadline, and always does at least one piece of work.
    pub fn run_to(&mut self, goal: f64, now: fn() -> f64, deadline: f64) -> pathmem::Result<()> {
        loop {
            let due = self.record.due();
            let next = due.min(goal);
            let simulation = self.simulation.get_mut();
            let mut clock = now();
            while simulation.time() < next {
                simulation.step()?;
                let before = std::mem::replace(&mut clock, now());
                self.meter.add(clock - before);
                if clock >= deadline {
                    break;
                }
            }
            let reached = simulation.time();
            if reached < next {
                return self.read(reached);
            }
            if next < due {
                return self.read(next);
            }
            self.keep(next, goal)?;
            if next >= goal || now() >= deadline {
                return Ok(());
            }
        }
    }
}
