//! How each model reads its keys: a file per model, registered in [`definition`].

pub(crate) mod custom;
mod plane;
mod stefan;
mod walker;

use crate::units::bath::Bath;
use crate::{Exact, Key, Melting, Model, Problem, Range, Scenario, System, Table, Units, Value};
use pathmem::{Checks, Method, Simulation};
use pathmem_text::round_to_digits;
use std::{any::Any, sync::Arc};

pub(crate) type Checked<T> = Result<T, Problem>;

pub(crate) fn definition(model: Model) -> &'static dyn Definition {
    match model {
        Model::Walker => &walker::Keys,
        Model::Stefan => &stefan::Keys,
        Model::Plane => &plane::Keys,
        Model::Custom => &custom::Keys,
    }
}

/// What a model makes of a scenario.
pub(crate) trait Definition {
    /// Checks the keys against each other, and sets up the equation. Each single value is already
    /// known to be of its key's kind and in its range.
    fn build(&self, scenario: &Scenario) -> Checked<Setup>;

    /// Whether one of the model's keys has any effect on this scenario, and so is worth a control.
    fn uses(&self, _: &Scenario, _: &Key) -> bool {
        true
    }

    /// The value that other keys give to a key which is not set, in place of its default.
    fn implied(&self, _: &Scenario, _key: &str) -> Option<String> {
        None
    }

    /// The unit of a key, if it has one in this scenario.
    fn unit(&self, _: &Scenario, _key: &str) -> Option<&'static str> {
        None
    }

    /// The declared range of a key, with a slider that suits this scenario.
    fn range(&self, _: &Scenario, _key: &str, declared: Range) -> Range {
        declared
    }

    /// The user's own names in text that is no single formula, in order of first use. Each
    /// becomes a slider with the key `param.NAME`. It must not ask the scenario for its
    /// parameters, which are found through it; `scenario.entries()` shows which are set.
    fn constants(&self, _: &Scenario) -> Vec<Constant> {
        Vec::new()
    }

    /// A key of the start with a value close to the one in force, for a twin run.
    fn nearby_start(&self, scenario: &Scenario) -> Option<(&'static str, String)> {
        // Velocities come first, since a free droplet that starts elsewhere takes the same path.
        ["v0", "vx0", "l0", "y0"].into_iter().find_map(|name| {
            Key::find(name, scenario.model()).filter(|key| self.uses(scenario, key))?;
            let mut values = scenario.numbers(name);
            *values.first_mut()? = nudged(*values.first()?);
            Some((name, Value::Numbers(values).items().join(";")))
        })
    }
}

/// A millionth more than `value`: too little to see, and well above the default tolerance.
pub(crate) fn nudged(value: f64) -> f64 {
    round_to_digits(value + 1e-6 * if value == 0.0 { 1.0 } else { value.abs() }, 14)
}

/// A name of the user's own, from [`Definition::constants`].
pub(crate) struct Constant {
    pub name: String,
    /// The value that the text itself gives it, which `param.NAME` overrides.
    pub value: Option<f64>,
}

/// An equation that no variant of [`System`] can describe.
pub(crate) trait Engine: Any + Send + Sync {
    fn start(
        &self,
        method: Method,
        t_end: f64,
        checks: Checks,
    ) -> pathmem::Result<Box<dyn Simulation>>;
}

/// A model's equation and its start.
pub(crate) struct Setup {
    pub system: System,
    /// What runs in place of `system`, which is then a stand-in from [`crate::compat`].
    pub engine: Option<Arc<dyn Engine>>,
    pub t_start: f64,
    /// Where the run ends without `t_end`. Infinite if it goes on for ever.
    pub usual_end: f64,
    /// Sentences on what was assumed.
    pub notes: Vec<String>,
    pub exact: Option<Exact>,
    /// A table of the key `f`, which must cover the run.
    pub table: Option<Arc<Table>>,
    pub units: Option<Units>,
    /// The fixed step for a run of a given length, if `dt` is not set and its default does not suit.
    pub usual_dt: Option<fn(f64) -> f64>,
    pub melting: Option<Melting>,
}

impl Setup {
    /// A run from t = 0, with nothing to note.
    pub fn new(system: System, usual_end: f64) -> Self {
        Self {
            system,
            engine: None,
            t_start: 0.0,
            usual_end,
            notes: Vec::new(),
            exact: None,
            table: None,
            units: None,
            usual_dt: None,
            melting: None,
        }
    }

    /// Adds the units and the notes of the walkers' bath, if the scenario describes one.
    fn in_bath(self, scenario: &Scenario) -> Checked<Self> {
        let Some(bath) = Bath::of(scenario) else { return Ok(self) };
        for key in ["c1", "c2"] {
            scenario.read(key, &scenario.effective(key)).map_err(|problem| {
                let keys = ["mass", "drag", "free_speed", "wavelength", "bounce_period", "memory"];
                Problem::of(
                    scenario.blame(&keys),
                    format!("in this bath, {problem} Are its values in SI units?"),
                )
            })?;
        }
        Ok(Self { units: Some(bath.units), notes: bath.notes(scenario), ..self })
    }
}
