//! When the front reaches the depth that the key `depth` asks about.

use crate::form::Inquiry;
use crate::key::key;
use crate::quantity::{Dimension, Quantity};
use pathmem::Simulation;
use pathmem_scenario::{Arrival, Run, Scenario};

/// A run that ends too soon is tried again, this many times as long.
const GROWTH: f64 = 10.0;
/// How often that is done.
const MOST_EXTENSIONS: u8 = 4;
/// The steps after which a search beyond the run's own end gives up.
const MOST_EXTRA_STEPS: u32 = 200_000;

/// Runs the scenario ahead of the one on screen, and past its end if need be.
pub struct Search {
    scenario: Scenario,
    run: Run,
    depth: f64,
    simulation: Option<Box<dyn Simulation>>,
    arrival: Arrival,
    /// The end of the run on screen.
    end: f64,
    extensions: u8,
    extra_steps: u32,
    /// The furthest time that has been reached, and the front then.
    reached: [f64; 2],
    is_resolved: bool,
    is_over: bool,
}

impl Search {
    /// `None` if no depth is asked about.
    pub fn new(scenario: &Scenario, run: &Run) -> Option<Self> {
        let depth = run.melting()?.depth?;
        Some(Self {
            scenario: scenario.clone(),
            run: run.clone(),
            depth,
            simulation: None,
            arrival: Arrival::new(depth),
            end: run.t_end,
            extensions: 0,
            extra_steps: 0,
            reached: [run.t_start, 0.0],
            is_resolved: true,
            is_over: false,
        })
    }

    /// Takes one step. `None` if there is none to take.
    fn advance(&mut self) -> Option<()> {
        let Some(simulation) = self.simulation.as_deref_mut() else {
            self.simulation = Some(self.run.start().ok()?);
            return Some(());
        };
        if simulation.time() >= simulation.span().1 {
            return self.extend();
        }
        simulation.step().ok()?;
        self.arrival.watch(simulation).ok()?;
        let (time, mut values) = (simulation.time(), [0.0; 2]);
        simulation.sample(time, &mut values).ok()?;
        if time >= self.reached[0] {
            self.reached = [time, values[0]];
        }
        self.is_resolved &= simulation.warnings().is_empty();
        self.extra_steps += u32::from(self.extensions > 0);
        (self.arrival.time().is_none() && self.extra_steps < MOST_EXTRA_STEPS).then_some(())
    }

    /// Starts again with a later end. A table has none, and fixed steps would take too long.
    fn extend(&mut self) -> Option<()> {
        let can_go_on = self.run.table.is_none()
            && matches!(self.run.method, pathmem::Method::Auto { .. })
            && !self.scenario.effective(key!("f")).to_ascii_lowercase().contains(key!("t_end"));
        (can_go_on && self.extensions < MOST_EXTENSIONS).then_some(())?;
        let length = GROWTH * (self.run.t_end - self.run.t_start);
        self.scenario.set_number(key!("t_end"), self.run.t_start + length).ok()?;
        self.run = self.scenario.check().ok()?;
        (self.simulation, self.arrival) = (None, Arrival::new(self.depth));
        self.extensions += 1;
        Some(())
    }
}

impl Inquiry for Search {
    fn work(&mut self) -> bool {
        self.is_over = self.is_over || self.advance().is_none();
        self.is_over
    }

    fn words(&self) -> String {
        let [length, clock] = [Dimension::Length, Dimension::Time]
            .map(|dimension| Quantity::default().measuring(&self.run, dimension));
        let depth = ["a depth of ", &length.brief(self.depth)].concat();
        let doubt = if self.is_resolved { "" } else { " That run is not resolved." };
        match self.arrival.time() {
            _ if !self.is_over => format!("The front reaches {depth} at t = …"),
            Some(time) if time <= self.run.t_start => {
                format!("The front starts at or past {depth}.")
            }
            Some(time) => {
                let late = if time > self.end { ", after this run ends" } else { "" };
                format!("The front reaches {depth} at t = {}{late}.{doubt}", clock.amount(time, 4))
            }
            None => format!(
                "The front has not reached {depth} by t = {}, when it is at {}.{doubt}",
                clock.brief(self.reached[0]),
                length.brief(self.reached[1])
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answer(link: &str) -> String {
        let scenario = Scenario::from_link(link).0;
        let mut search = Search::new(&scenario, &scenario.check().unwrap()).unwrap();
        while !search.work() {}
        search.words()
    }

    #[test]
    fn the_answer_is_the_exact_one_within_the_run_and_beyond_it() {
        // Under this wall the front is at l = t.
        let uniform = "?preset=uniform-front&depth=";
        assert_eq!(
            answer(&[uniform, "1.5"].concat()),
            "The front reaches a depth of 1.5 at t = 1.500."
        );
        // Here it is at l = 1.24013 √t.
        assert!(answer("?model=stefan&depth=12.4013").ends_with("t = 100.0, after this run ends."));
        assert!(
            answer("?preset=ice-block")
                .starts_with("The front reaches a depth of 20 mm at t = 3.3")
        );
    }

    #[test]
    fn a_depth_that_is_never_reached_or_already_passed_says_so() {
        assert!(
            answer("?preset=table-wall&depth=9").contains("not reached a depth of 9 by t = 6,")
        );
        assert!(answer("?model=stefan&depth=0.1").contains("starts at or past"));
        // A later end would change this wall.
        assert!(answer("?model=stefan&f=T_end&t_end=1&depth=9").contains("by t = 1,"));
    }
}
