//! The solver with no page around it, for benchmarks.

use pathmem::{Checks, Simulation};
use pathmem_scenario::{Run, Scenario, Table};
use std::hint::black_box;
use wasm_bindgen::prelude::wasm_bindgen;
use wide::f64x2;

/// A scenario and its latest run.
#[wasm_bindgen]
pub struct Probe {
    run: Run,
    simulation: Box<dyn Simulation>,
}

#[wasm_bindgen]
impl Probe {
    /// Starts the run of a link.
    #[wasm_bindgen(constructor)]
    pub fn new(link: &str) -> Result<Self, String> {
        let (scenario, problems) = Scenario::from_link(link);
        if let Some(problem) = problems.first() {
            return Err(problem.to_string());
        }
        Self::start(&scenario, Checks::Usual)
    }

    /// Starts a run as `solve()` does, from each key followed by its value. A link takes longer,
    /// since it is checked once more to find its bad keys. `checks` may be `"full"` or `"off"`.
    #[wasm_bindgen(js_name = ofKeys)]
    pub fn of_keys(texts: Vec<String>, checks: Option<String>) -> Result<Self, String> {
        let mut scenario = Scenario::new();
        for [key, value] in texts.as_chunks().0 {
            scenario.set(key, value).map_err(|problem| problem.to_string())?;
        }
        let checks = match checks.as_deref() {
            Some("full") => Checks::Full,
            Some("off") => Checks::Off,
            _ => Checks::Usual,
        };
        Self::start(&scenario, checks)
    }

    fn start(scenario: &Scenario, checks: Checks) -> Result<Self, String> {
        let run = scenario.check().map_err(|problem| problem.to_string())?;
        Ok(Self { simulation: run.start_checked(checks).map_err(|error| error.to_string())?, run })
    }

    /// Runs from the start, set-up included, and returns the first column at `times`.
    pub fn solve(&mut self, times: &[f64]) -> Result<Vec<f64>, String> {
        self.simulation = self.run.start().map_err(|error| error.to_string())?;
        let sample = |&t: &f64| {
            let mut value = [0.0];
            self.simulation.advance_to(t, &mut value).map(|()| value[0])
        };
        times.iter().map(sample).collect::<Result<_, _>>().map_err(|error| error.to_string())
    }

    /// The names of the columns.
    pub fn columns(&self) -> Vec<String> {
        self.simulation.columns()
    }

    /// Carries the run on, and returns every column at each of `times` in turn.
    pub fn advance(&mut self, times: &[f64]) -> Result<Vec<f64>, String> {
        let width = self.simulation.columns().len();
        let mut rows = vec![0.0; width * times.len()];
        for (&t, row) in times.iter().zip(rows.chunks_mut(width)) {
            self.simulation.advance_to(t, row).map_err(|error| error.to_string())?;
        }
        Ok(rows)
    }

    /// Takes further steps.
    pub fn step(&mut self, count: u32) -> Result<(), String> {
        (0..count).try_for_each(|_| self.simulation.step()).map_err(|error| error.to_string())
    }

    /// The most modes at once, the steps, the numbers stored and the evaluations.
    pub fn stats(&self) -> Vec<f64> {
        let stats = self.simulation.stats();
        vec![
            stats.peak_modes as f64,
            stats.steps as f64,
            stats.stored as f64,
            stats.evaluations as f64,
        ]
    }
}

/// Reads a table's file, and returns the table as the value of a key.
#[wasm_bindgen(js_name = readTable)]
pub fn read_table(file: &[u8]) -> Result<String, String> {
    Table::from_bytes(file).map(|table| table.to_text()).map_err(|problem| problem.to_string())
}

/// Does 48 floating-point operations a round, half multiplications and half additions, in
/// registers and in independent chains: as fast as this machine does arithmetic.
#[wasm_bindgen]
pub fn arithmetic(rounds: u32) -> f64 {
    let [factor, term] = black_box([1.0, 1e-9]).map(f64x2::splat);
    let [mut a, mut b, mut c, mut d, mut e, mut f, mut g, mut h, mut i, mut j, mut k, mut l] =
        black_box([f64x2::ONE; 12]);
    for _ in 0..rounds {
        [a, b, c, d, e, f] =
            [a * factor, b * factor, c * factor, d * factor, e * factor, f * factor];
        [g, h, i, j, k, l] = [g + term, h + term, i + term, j + term, k + term, l + term];
        [a, b, c, d, e, f] =
            [a * factor, b * factor, c * factor, d * factor, e * factor, f * factor];
        [g, h, i, j, k, l] = [g + term, h + term, i + term, j + term, k + term, l + term];
    }
    (a + b + c + d + e + f + g + h + i + j + k + l).reduce_add()
}
