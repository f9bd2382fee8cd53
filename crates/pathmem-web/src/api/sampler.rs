//! Solves a scenario in small portions and samples it at given times.

use crate::player::Check;
use pathmem::{Checks, Simulation};
use pathmem_scenario::{Run, Scenario, format_number, limits::MAX_SAMPLES};

/// The samples of the even grid that is used when no times are asked for.
const GRID_SAMPLES: usize = 1001;

/// The most numbers in a result, over all its columns.
const MAX_VALUES: usize = 16_000_000;

/// A run and the samples taken from it so far.
pub struct Sampler {
    simulation: Box<dyn Simulation>,
    names: Vec<String>,
    run: Run,
    check: Option<Check>,
    /// As they were asked for.
    times: Vec<f64>,
    /// The indices of the times not yet sampled, earliest last.
    pending: Vec<usize>,
    /// Slice after column, each as long as `times`.
    values: Vec<f64>,
    row: Vec<f64>,
}

impl Sampler {
    /// Starts a run, or says what is wrong with the scenario or the times. With `check`, it also
    /// finds how far the path can be trusted.
    pub fn new(scenario: &Scenario, times: Option<Vec<f64>>, check: bool) -> Result<Self, String> {
        let asked = times.as_deref().unwrap_or_default();
        if asked.len() > MAX_SAMPLES {
            return Err(format!("times has more than the limit of {MAX_SAMPLES} samples."));
        }
        if let Some(index) = asked.iter().position(|t| !t.is_finite()) {
            return Err(format!("times[{index}] is not a finite number."));
        }
        let last = asked.iter().copied().reduce(f64::max);
        let run = scenario.check_finite(last).map_err(|problem| problem.to_string())?;
        let checks = if check { Checks::Full } else { Checks::Usual };
        let simulation = run.start_checked(checks).map_err(|error| error.to_string())?;

        let (start, end) = simulation.span();
        // A caller's 3 × 0.1 is a little past 0.3, and means the end.
        let slack = 4.0 * f64::EPSILON * start.abs().max(end.abs());
        if let Some(index) = asked.iter().position(|t| !(start - slack..=end + slack).contains(t)) {
            let [t, start, end] = [asked[index], start, end].map(format_number);
            return Err(format!(
                "times[{index}] is {t}, outside the run, which goes from t = {start} to t_end = {end}."
            ));
        }
        let times = times.unwrap_or_else(|| even_grid(start, end));
        let names = simulation.columns();
        if times.len() * names.len() > MAX_VALUES {
            let (limit, columns) = (MAX_VALUES / names.len(), names.len());
            return Err(format!(
                "times has more than the limit of {limit} samples for a run with {columns} columns."
            ));
        }
        let mut pending: Vec<usize> = (0..times.len()).collect();
        pending.sort_unstable_by(|&a, &b| times[b].total_cmp(&times[a]));
        let (values, row) = (vec![0.0; times.len() * names.len()], vec![0.0; names.len()]);
        let check = check.then(|| Check::new(&run));
        Ok(Self { simulation, names, run, check, times, pending, values, row })
    }

    /// Takes up to `count` steps or samples, and returns whether the run is complete. It always
    /// goes to its end, so that its statistics and warnings do not depend on the times.
    pub fn work(&mut self, count: u32) -> pathmem::Result<bool> {
        let (start, end) = self.simulation.span();
        for _ in 0..count {
            let next =
                self.pending.last().map(|&index| (index, self.times[index].max(start).min(end)));
            match next {
                Some((index, t)) if t <= self.simulation.time() => {
                    self.simulation.sample(t, &mut self.row)?;
                    for (column, value) in self.row.iter().enumerate() {
                        self.values[column * self.times.len() + index] = *value;
                    }
                    self.pending.pop();
                }
                _ if self.simulation.time() < end => self.simulation.step()?,
                _ => match self.check.as_mut().filter(|check| !check.is_over()) {
                    Some(check) => check.work(&self.run),
                    None => return Ok(true),
                },
            }
        }
        Ok(false)
    }

    /// The run itself.
    pub fn simulation(&self) -> &dyn Simulation {
        &*self.simulation
    }

    /// Sentences on what was assumed.
    pub fn notes(&self) -> &[String] {
        self.run.notes()
    }

    /// The time up to which the path can be trusted, if that was asked.
    pub fn trusted_until(&self) -> Option<f64> {
        self.check.as_ref().map(Check::trusted_until)
    }

    /// The times of the samples.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// Each column's name and samples.
    pub fn columns(&self) -> impl Iterator<Item = (&str, &[f64])> {
        let rows = self.times.len();
        let names = self.names.iter().enumerate();
        names.map(move |(column, name)| (name.as_str(), &self.values[column * rows..][..rows]))
    }
}

fn even_grid(start: f64, end: f64) -> Vec<f64> {
    let intervals = GRID_SAMPLES - 1;
    let inner = (0..intervals).map(|i| start + (end - start) * i as f64 / intervals as f64);
    inner.chain([end]).collect()
}
