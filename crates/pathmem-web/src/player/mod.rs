//! Plays a run in real time and keeps what the views draw. Nothing here knows the browser.
//!
//! The frame rate and the speed decide only how far the clock moves. The solver picks its own
//! steps, and everything kept is read at times fixed by the run alone.

mod meter;
mod pace;
mod race;
mod record;
mod rehearsal;
mod spectra;
#[cfg(test)]
pub(crate) mod tests;
mod wake;

pub use race::{Leg, Race, Racer};
pub use record::{Record, Rows};
pub use spectra::{Column, Spectra};
pub use wake::{Ripple, Wake};

use meter::Meter;
use pace::Pace;
use pathmem::{Error, Grid, History, Method, Simulation, Stats, Warning};
use pathmem_scenario::Run;
use rehearsal::Rehearsal;
use std::cell::{Cell, Ref, RefCell};
use std::sync::atomic::{AtomicU32, Ordering};

/// The solver's share of a frame, in milliseconds.
const BUDGET: f64 = 2.0;
/// A longer gap between frames, in seconds, is a pause and is not made up.
const LONGEST_FRAME: f64 = 0.1;
/// The seconds of play that one press of Step stands for.
const NUDGE: f64 = 0.1;
/// A seek that lasts this many frames is long enough for a reader to want to stop it.
const LONG_SEEK: u32 = 20;
/// A run that takes more milliseconds than this to start is not started again to be timed.
const QUICK_START: f64 = 100.0;

/// Everything that a restart throws away.
struct Take {
    id: u32,
    simulation: RefCell<Box<dyn Simulation>>,
    time: f64,
    values: Vec<f64>,
    record: Record,
    spectra: Spectra,
    wake: Option<Wake>,
    meter: Meter,
    failure: Option<Error>,
}

impl Take {
    fn new(run: &Run) -> pathmem::Result<Self> {
        static NEXT_ID: AtomicU32 = AtomicU32::new(1);
        let simulation = run.start()?;
        let pace = Pace::new(run, simulation.span());
        let width = simulation.columns().len();
        let mut take = Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            simulation: RefCell::new(simulation),
            time: pace.start,
            values: vec![0.0; width],
            record: Record::new(pace, width),
            spectra: Spectra::new(run, pace),
            wake: Wake::new(run, pace),
            meter: Meter::default(),
            failure: None,
        };
        take.keep(pace.start, pace.start)?;
        Ok(take)
    }

    /// Moves the clock to `t`, which lies in the latest step.
    fn read(&mut self, t: f64) -> pathmem::Result<()> {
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
        if let Some(wake) = &mut self.wake {
            wake.observe(simulation, index, t, self.values[0], goal);
        }
        Ok(())
    }

    /// Works towards `goal` until the deadline, and always does at least one piece of work.
    fn run_to(&mut self, goal: f64, now: fn() -> f64, deadline: f64) -> pathmem::Result<()> {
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

/// A run with a clock.
pub struct Player {
    run: Run,
    now: fn() -> f64,
    columns: Vec<String>,
    warnings: Vec<Warning>,
    take: Take,
    history: RefCell<History>,
    /// The take and the time that `history` was read for, and whether there was one.
    history_read: Cell<(u32, f64, bool)>,
    rehearsal: Option<Rehearsal>,
    race: Option<Race>,
    racing: bool,
    playing: bool,
    held: bool,
    speed: f64,
    budget: f64,
    /// Where a seek began and where it is going.
    seek: Option<(f64, f64)>,
    /// The frames spent on that seek.
    seek_frames: u32,
    /// The share of recent frames in which the solver fell short of the clock.
    lag: f64,
}

impl Player {
    /// Starts `run`, paused. `now` tells the time in milliseconds.
    pub fn new(run: Run, now: fn() -> f64) -> pathmem::Result<Self> {
        let begun = now();
        let take = Take::new(&run)?;
        let rehearsed = matches!(run.method, Method::Auto { .. }) && now() - begun < QUICK_START;
        let columns = take.simulation.borrow().columns();
        let warnings = take.simulation.borrow().warnings().to_vec();
        Ok(Self {
            run,
            now,
            columns,
            warnings,
            take,
            history: RefCell::default(),
            history_read: Cell::new((0, 0.0, false)),
            rehearsal: rehearsed.then(Rehearsal::default),
            race: None,
            racing: false,
            playing: false,
            held: false,
            speed: 1.0,
            budget: BUDGET,
            seek: None,
            seek_frames: 0,
            lag: 0.0,
        })
    }

    /// Does one frame's work, `elapsed` seconds after the frame before.
    pub fn advance(&mut self, elapsed: f64) {
        let begun = (self.now)();
        if let Some((_, goal)) = self.seek {
            // Nobody is watching for smoothness during a seek, so it may take more of the frame.
            self.run_to(goal, begun + 3.0 * self.budget);
            self.seek_frames = self.seek_frames.saturating_add(1);
            self.seek = self.seek.filter(|_| self.time() < goal && !self.has_ended());
        } else if self.playing && !self.held && elapsed > 0.0 {
            let goal = self.pace().after(self.time(), self.speed * elapsed.min(LONGEST_FRAME));
            self.run_to(goal, begun + self.budget);
            self.lag += 0.05 * (f64::from(u8::from(self.time() < goal)) - self.lag);
        }
        self.playing &= !self.has_ended();
        let due = self.is_rehearsing();
        if let Some(rehearsal) = self.rehearsal.as_mut().filter(|_| due) {
            let live = &**self.take.simulation.get_mut();
            rehearsal.advance(&self.run, live, self.now, begun + 0.75 * self.budget);
        }
        if let Some(race) = self.race.as_mut().filter(|_| self.racing) {
            race.advance(&self.run, self.now, begun + 0.75 * self.budget);
        }
    }

    /// The rehearsal waits while the run itself needs the whole budget.
    fn is_rehearsing(&self) -> bool {
        let Stats { steps, modes, .. } = self.stats();
        let idle = steps > 0 && self.seek.is_none() && !self.is_lagging();
        idle && self.rehearsal.as_ref().is_some_and(|rehearsal| rehearsal.is_due(modes))
    }

    fn run_to(&mut self, goal: f64, deadline: f64) {
        if self.has_ended() {
            return;
        }
        let take = &mut self.take;
        if let Err(error) = take.run_to(goal, self.now, deadline) {
            take.failure = Some(error);
            let reached = take.simulation.get_mut().time().min(take.record.due());
            if take.read(reached).is_err() {
                // The last sample is then the last thing known.
                let recent = take.record.recent();
                take.time = recent.time(recent.len() - 1);
                take.values.copy_from_slice(recent.row(recent.len() - 1));
            }
        }
        self.warnings.clear();
        self.warnings.extend_from_slice(take.simulation.get_mut().warnings());
    }

    /// Sets the clock going, from the start if the run has ended.
    pub fn play(&mut self) {
        if self.has_ended() {
            self.restart();
        }
        self.playing = true;
    }

    /// Stops the clock.
    pub fn pause(&mut self) {
        self.playing = false;
    }

    /// Stays at the time that a seek has reached.
    pub fn abandon_seek(&mut self) {
        self.seek = None;
    }

    /// Pauses, and moves on a little, to the time of a sample.
    pub fn step(&mut self) {
        self.pause();
        let pace = self.pace();
        let from = self.seek.map_or(self.time(), |(_, goal)| goal);
        let samples = (NUDGE * self.speed * pace.samples_per_second()).round().max(1.0);
        self.seek(pace.sample_time(pace.nearest_sample(from).saturating_add(samples as u64)));
    }

    /// Goes back to the start, playing or paused as before.
    pub fn restart(&mut self) {
        match Take::new(&self.run) {
            Ok(take) => self.take = take,
            Err(error) => self.take.failure = Some(error),
        }
        self.warnings = self.take.simulation.get_mut().warnings().to_vec();
        self.seek = None;
        self.lag = 0.0;
    }

    /// Heads for time `t` as fast as the budget allows, over the frames that follow.
    pub fn seek(&mut self, t: f64) {
        let (start, end) = self.span();
        let goal = t.clamp(start, end);
        if !goal.is_finite() {
            return;
        }
        if goal < self.time() {
            self.restart();
        }
        self.seek_frames = 0;
        self.seek = (goal > self.time() && !self.has_ended()).then_some((self.time(), goal));
    }

    /// Sets the speed, as a multiple of the run's natural pace.
    pub fn set_speed(&mut self, speed: f64) {
        if speed > 0.0 && speed.is_finite() {
            self.speed = speed;
        }
    }

    /// Takes over the settings of `run` that leave the physics alone.
    pub fn set_view(&mut self, run: &Run) {
        self.run.view = run.view.clone();
        self.run.map = run.map;
    }

    /// Limits the solver's milliseconds per frame, for players that share a page.
    pub fn set_budget(&mut self, milliseconds: f64) {
        self.budget = milliseconds.min(BUDGET);
    }

    /// Keeps the clock still without pausing, while the reader holds something in a scene.
    pub(crate) fn set_held(&mut self, held: bool) {
        self.held = held;
    }

    /// Lets the cost race use what the run leaves of each frame's budget.
    pub(crate) fn set_racing(&mut self, racing: bool) {
        self.racing = racing;
        if racing && self.race.is_none() {
            self.race = Some(Race::new(&self.run, self.span()));
        }
    }

    /// Whether [`advance`](Self::advance) has work to do.
    pub fn is_busy(&self) -> bool {
        let racing = self.racing && self.race.as_ref().is_some_and(|race| !race.is_over());
        self.playing || self.seek.is_some() || racing || self.is_rehearsing()
    }

    /// Whether the clock is going.
    pub fn is_playing(&self) -> bool {
        self.playing
    }

    /// Whether a reader sees the clock move: it is going, or a seek is taking a while.
    pub fn is_moving(&self) -> bool {
        self.playing || (self.seek.is_some() && self.seek_frames >= LONG_SEEK)
    }

    /// Whether the run is too heavy for the speed asked, so that the clock runs slow.
    pub fn is_lagging(&self) -> bool {
        self.playing && self.lag > 0.5
    }

    /// Whether the run has reached its end or failed.
    pub fn has_ended(&self) -> bool {
        self.take.failure.is_some() || self.time() >= self.span().1
    }

    /// The progress of a seek, from 0 to 1.
    pub fn seeking(&self) -> Option<f64> {
        self.seek.map(|(from, goal)| (self.time() - from) / (goal - from))
    }

    /// The speed, as a multiple of the run's natural pace.
    pub fn speed(&self) -> f64 {
        self.speed
    }

    /// What is being played.
    pub fn run(&self) -> &Run {
        &self.run
    }

    /// A number that changes with every new run and every restart.
    pub fn id(&self) -> u32 {
        self.take.id
    }

    /// The time on the clock.
    pub fn time(&self) -> f64 {
        self.take.time
    }

    /// The start and end of the run. The end may be infinite.
    pub fn span(&self) -> (f64, f64) {
        (self.pace().start, self.pace().end)
    }

    /// The stretch of time that plots show: all of a finite run, the latest part of an endless one.
    pub fn window(&self) -> (f64, f64) {
        self.pace().window(self.time())
    }

    /// The names of the [`values`](Self::values).
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The state at [`time`](Self::time).
    pub fn values(&self) -> &[f64] {
        &self.take.values
    }

    /// The size of the run so far.
    pub fn stats(&self) -> Stats {
        self.take.simulation.borrow().stats()
    }

    /// Why the run is not resolved; empty while it is.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Why the run stopped early.
    pub fn failure(&self) -> Option<Error> {
        self.take.failure
    }

    /// The measured microseconds per step, once enough steps have been timed.
    pub fn cost_per_step(&self) -> Option<f64> {
        match &self.rehearsal {
            Some(Rehearsal { cost: Some(cost), .. }) if !self.is_lagging() => Some(*cost),
            _ if self.is_rehearsing() => None,
            _ => self.take.meter.cost_per_step(),
        }
    }

    /// The samples so far.
    pub fn record(&self) -> &Record {
        &self.take.record
    }

    /// The history function at earlier times.
    pub fn spectra(&self) -> &Spectra {
        &self.take.spectra
    }

    /// The wave at earlier times, for the walker on a line.
    pub fn wake(&self) -> Option<&Wake> {
        self.take.wake.as_ref()
    }

    /// The cost race, once a view has asked for it.
    pub fn race(&self) -> Option<&Race> {
        self.race.as_ref()
    }

    /// The history function now, if the method has one.
    pub fn history(&self) -> Option<Ref<'_, History>> {
        let (id, t, mut found) = self.history_read.get();
        if (id, t) != (self.id(), self.time()) {
            let mut simulation = self.take.simulation.borrow_mut();
            found = simulation.history(self.time(), &mut self.history.borrow_mut()) == Ok(true);
            self.history_read.set((self.id(), self.time(), found));
        }
        found.then(|| self.history.borrow())
    }

    /// Writes the field now, as [`Simulation::profile`] does, and says whether that worked.
    pub fn profile(&self, from: f64, to: f64, out: &mut [f64]) -> bool {
        self.take.simulation.borrow_mut().profile(self.time(), from, to, out) == Ok(true)
    }

    /// Writes the wave now, as [`Simulation::surface`] does, and says whether that worked.
    pub fn surface(&self, grid: Grid, out: &mut [f64]) -> bool {
        self.take.simulation.borrow_mut().surface(self.time(), grid, out) == Ok(true)
    }

    fn pace(&self) -> Pace {
        self.take.record.pace()
    }
}
