//! Any system by the trapezoid rule, with each memory term summed over the stored past.
//!
//! The method is of the second order for a smooth solution, and lower for one that starts like a
//! root. It uses no modes, so it is the independent check on the embedding.

mod checked;

pub(crate) use checked::CheckedDirect;

use super::embedded::{Embedded, Scheme};
use super::failure::{fixed_step_failure, huge_after};
use super::heun::hermite;
use super::layout::Layout;
use crate::budget::Budget;
use crate::clock::Clock;
use crate::error::{Error, Result, Warning};
use crate::function::{NearCorner, Switch};
use crate::math::root::RootFinder;
use crate::math::{larger, peak};
use crate::memory::Sum;
use crate::simulation::{Simulation, Stats};
use crate::system::{Point, System};
use alloc::{boxed::Box, rc::Rc, string::String, vec, vec::Vec};

/// The equations are solved at these fractions of `dt` after a corner. If the values at the first
/// are [`SINGULAR_RATIO`] times those at the second, the solution is singular there.
const PROBES: [f64; 2] = [1e-16, 1e-8];
const SINGULAR_RATIO: f64 = 3.0;
/// After such a corner, each step is this fraction of the time since, until that reaches `dt`.
const GRADING: f64 = 0.1;
/// The accuracy of the short embedded run that gives an equation of the first kind its start.
const START_TOL: f64 = 1e-8;
/// A highest derivative this small, times the value below it over `dt`, hardly moves that value.
const NEGLIGIBLE: f64 = 1e-3;

/// How an unknown of order 2 moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Positions {
    /// By the trapezoid rule, like every other value.
    Trapezoid,
    /// By a Verlet step. That is explicit, so each step sums over the past only once.
    Verlet,
}

/// The equations at one instant, as a function of the highest derivatives there.
struct Instant {
    system: Rc<dyn System>,
    layout: Layout,
    sums: Vec<Box<dyn Sum>>,
    positions: Positions,
    /// The states before and after the step being solved, or the latest.
    states: [Vec<f64>; 2],
    signals: Vec<f64>,
    memory: Vec<f64>,
    /// Empty, unless the switches are being held.
    levels: Vec<f64>,
}

impl Instant {
    fn residuals(&mut self, time: Time, length: f64, highest: &[f64], out: &mut [f64]) {
        let [from, state] = &mut self.states;
        for (place, &value) in self.layout.unknowns.iter().zip(highest) {
            state[place.highest] = value;
            for slot in (place.first..place.highest).rev() {
                let slope = match self.positions {
                    Positions::Verlet if slot + 2 == place.highest => {
                        from[slot + 1] + length * from[slot + 2]
                    }
                    _ => state[slot + 1],
                };
                state[slot] = from[slot] + 0.5 * length * (from[slot + 1] + slope);
            }
        }
        let ((t, near), levels) = (time, &self.levels[..]);
        self.system
            .signals(&Point { t, near, state, memory: &self.memory, levels }, &mut self.signals);
        for (sum, ports) in self.sums.iter_mut().zip(&self.layout.terms) {
            sum.outputs(
                &self.signals[ports.signals.clone()],
                &mut self.memory[ports.outputs.clone()],
            );
        }
        self.system.residuals(&Point { t, near, state, memory: &self.memory, levels }, out);
    }
}

/// A time, with more digits if it is just beside a corner.
type Time = (f64, Option<NearCorner>);

pub(crate) struct Direct {
    instant: Instant,
    switches: Vec<Switch>,
    dt: f64,
    clock: Clock,
    budget: Budget,
    finder: RootFinder,
    highest: Vec<f64>,
    typical: Vec<f64>,
    residuals: Vec<f64>,
    sampled: Vec<f64>,
    /// The time since a singular corner, while that still shortens the steps.
    singular_age: f64,
}

impl Direct {
    /// Starts `system` with no past. The caller has checked `dt` and the span.
    pub fn new(
        system: Rc<dyn System>,
        positions: Positions,
        dt: f64,
        span: (f64, f64),
    ) -> Result<Self> {
        let (memory, clock) = (system.memory(), Clock::for_stored_past(span.0, span.1));
        let layout = Layout::new(&*system, &memory)?;
        let sums: Result<_> =
            memory.iter().map(|term| term.0.sum(span, clock.capacity(dt))).collect();
        let (count, switches) = (layout.unknowns.len(), system.switches());
        let mut instant = Instant {
            sums: sums?,
            positions,
            states: [layout.start.clone(), layout.start.clone()],
            signals: vec![0.0; layout.signals],
            memory: vec![0.0; layout.outputs],
            levels: Vec::with_capacity(switches.len()),
            system,
            layout,
        };
        let budget = Budget::default();
        instant.sums.iter_mut().for_each(|sum| sum.draw_on(&budget));
        let (finder, zeros) = (RootFinder::new(count), vec![0.0; count]);
        let (highest, typical, residuals) = (zeros.clone(), zeros.clone(), zeros);
        let (sampled, singular_age) = (instant.layout.start.clone(), f64::INFINITY);
        let mut run = Self {
            instant,
            switches,
            dt,
            clock,
            budget,
            finder,
            highest,
            typical,
            residuals,
            sampled,
            singular_age,
        };
        run.restart()?;
        Ok(run)
    }

    /// The sum for the memory term of index `index`.
    pub fn sum(&self, index: usize) -> &dyn Sum {
        &*self.instant.sums[index]
    }

    /// Whether the steps are still shortened by a singular corner.
    fn is_graded(&self) -> bool {
        GRADING * self.singular_age < self.dt && !self.clock.finished()
    }

    /// Solves for the state a step of `length` after `states[0]`, and returns whether there is one.
    fn solve(&mut self, time: Time, length: f64) -> bool {
        let Self { instant, finder, highest, typical, .. } = self;
        instant.system.take_failed_input();
        for (index, place) in instant.layout.unknowns.iter().enumerate() {
            let from = &instant.states[0];
            let below = if place.order() > 0 {
                NEGLIGIBLE * from[place.highest - 1] / self.dt
            } else {
                0.0
            };
            (highest[index], typical[index]) =
                (from[place.highest], peak(&[from[place.highest], below]));
        }
        let is_solved =
            finder.solve(&mut |x, out| instant.residuals(time, length, x, out), highest, typical);
        if is_solved {
            instant.residuals(time, length, highest, &mut self.residuals);
        }
        is_solved
    }

    /// As [`solve`](Self::solve). A solution that sticks at a switch has no root on either side of
    /// it, and then each switch is held as it was before the step.
    fn solve_across_switches(&mut self, time: Time, length: f64) -> bool {
        self.instant.levels.clear();
        self.solve(time, length)
            || !self.switches.is_empty() && {
                let Instant { system, states, memory, levels, .. } = &mut self.instant;
                levels.resize(self.switches.len(), 0.0);
                system.switch_arguments(
                    &Point::new(self.clock.just_after(), &states[0], memory),
                    levels,
                );
                for (level, switch) in levels.iter_mut().zip(&self.switches) {
                    *level = switch.level_of(*level);
                }
                self.solve(time, length)
            }
    }

    /// Solves the equations just after the start or a corner, and stores that instant.
    fn restart(&mut self) -> Result<()> {
        let (corner, after) = (self.clock.now(), self.clock.just_after());
        let [from, state] = &mut self.instant.states;
        from.copy_from_slice(state);
        self.instant.sums.iter_mut().for_each(|sum| sum.begin(after));
        let [size, later_size] = {
            let mut size_at = |fraction: f64| {
                let offset = fraction * self.dt;
                let time = (
                    after.max(corner + offset),
                    (corner != 0.0).then(|| NearCorner::new(corner, offset)),
                );
                let is_solved = self.solve_across_switches(time, 0.0);
                is_solved.then(|| larger(peak(&self.highest), peak(&self.instant.signals)))
            };
            let later = size_at(PROBES[1]);
            [size_at(PROBES[0]), later]
        };
        match size {
            Some(size) if later_size.is_some_and(|later| size > SINGULAR_RATIO * later) => {
                self.singular_age = PROBES[0] * self.dt;
            }
            Some(_) => {}
            None if self.finder.was_singular() => self.keep_open_values(after)?,
            None => return Err(self.failure(corner)),
        }
        self.store();
        Ok(())
    }

    /// An equation of the first kind says nothing at an instant. Its values carry over a corner,
    /// and at the start they come from a short embedded run.
    fn keep_open_values(&mut self, t: f64) -> Result<()> {
        let (start, end) = self.clock.span();
        let places = &self.instant.layout.unknowns;
        for (value, place) in self.highest.iter_mut().zip(places) {
            *value = self.instant.states[0][place.highest];
        }
        if self.clock.steps() == 0 {
            let third = self.dt.min(end - start) / 3.0;
            let (system, scheme) =
                (self.instant.system.clone(), Scheme::Implicit { tol: START_TOL });
            let mut guide = Embedded::new(system, scheme, (start, start + 3.0 * third))?;
            self.highest.fill(0.0);
            // A straight line through two later times stays finite where the true start is not.
            for (t, weight) in [(start + third, 2.0), (start + 2.0 * third, -1.0)] {
                guide.advance_to(t, &mut [])?;
                let state = guide.state_at(t)?;
                self.highest
                    .iter_mut()
                    .zip(places)
                    .for_each(|(value, place)| *value += weight * state[place.highest]);
            }
        }
        self.instant.residuals((t, None), 0.0, &self.highest, &mut self.residuals);
        Ok(())
    }

    fn store(&mut self) {
        let Instant { sums, layout, signals, .. } = &mut self.instant;
        for (sum, ports) in sums.iter_mut().zip(&layout.terms) {
            sum.store(&signals[ports.signals.clone()]);
        }
    }

    /// Why the step from `t` has no solution. It also takes the state back to that time.
    fn failure(&mut self, t: f64) -> Error {
        let [from, state] = &mut self.instant.states;
        state.copy_from_slice(from);
        let of_terms =
            self.instant.sums.iter_mut().fold(None, |found, sum| sum.take_failure().or(found));
        of_terms.unwrap_or_else(|| fixed_step_failure(&*self.instant.system, t))
    }

    fn take_step(&mut self) -> Result<()> {
        self.clock.begin_step()?;
        self.budget.renew();
        if self.clock.at_corner() {
            self.restart()?;
        }
        let Instant { system, sums, states: [from, state], .. } = &mut self.instant;
        let leg = self.clock.plan(self.dt.min(GRADING * self.singular_age), |from, to| {
            let of_system = system.smooth_until(from, to);
            sums.iter()
                .fold(of_system, |stretch, sum| stretch.and(|end| sum.smooth_until(from, end)))
        });
        from.copy_from_slice(state);
        sums.iter_mut().for_each(|sum| sum.begin(leg.time(1.0)));
        if !self.solve_across_switches((leg.time(1.0), leg.near(1.0)), leg.length)
            || peak(&self.instant.states[1]) > huge_after(&self.instant.layout.start)
        {
            return Err(self.failure(leg.from));
        }
        self.store();
        self.singular_age += leg.length;
        self.clock.commit(leg);
        Ok(())
    }
}

impl Simulation for Direct {
    fn columns(&self) -> Vec<String> {
        self.instant.layout.column_names()
    }

    fn span(&self) -> (f64, f64) {
        self.clock.span()
    }

    fn time(&self) -> f64 {
        self.clock.now()
    }

    fn step(&mut self) -> Result<()> {
        if self.clock.finished() {
            return Ok(());
        }
        self.take_step().map_err(|error| self.clock.fail(error))
    }

    fn sample(&mut self, t: f64, out: &mut [f64]) -> Result<()> {
        let Instant { layout, states: [from, to], .. } = &self.instant;
        match self.clock.locate(t)? {
            Some((leg, fraction)) => {
                hermite(layout, [from, to], leg.length, fraction, &mut self.sampled)
            }
            None => self.sampled.copy_from_slice(to),
        }
        layout.write_sample(&self.sampled, out);
        Ok(())
    }

    fn stats(&self) -> Stats {
        let (steps, stored) =
            (self.clock.steps(), self.instant.sums.iter().map(|sum| sum.stored()).sum());
        let flat = self.instant.sums.is_empty();
        Stats { modes: 0, peak_modes: 0, steps, evaluations: steps, stored, flat }
    }

    fn warnings(&self) -> &[Warning] {
        &[]
    }
}
