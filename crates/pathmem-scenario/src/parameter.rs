//! Names of the user's own, whose values are the keys `param.NAME`.

use crate::models::{Constant, definition};
use crate::{Formula, Group, KEYS, Key, Kind, Problem, Scenario, parse_number};
use pathmem::ErrorKind;
use pathmem_language::formula::{OwnName, count_name, is_name};

const PREFIX: &str = "param.";

/// A name of the user's own that a formula uses.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// The name, as the formula spells it.
    pub name: String,
    /// The key that holds its value.
    pub key: String,
    /// Its value.
    pub value: f64,
    /// A round range for a slider, which holds the value.
    pub slider: (f64, f64),
}

/// The name in a key of the form `param.NAME`.
pub(crate) fn name_in(key: &str) -> Option<&str> {
    let (start, name) = key.split_at_checked(PREFIX.len())?;
    start.eq_ignore_ascii_case(PREFIX).then_some(name)
}

/// The key that holds the value of `name`.
pub(crate) fn key_for(name: &str) -> Result<String, Problem> {
    let key = [PREFIX, name].concat();
    if is_name(name) {
        return Ok(key);
    }
    Err(Problem::of(&key, "a name is a letter, then up to 39 letters, digits or \"_\"."))
}

pub(crate) fn unused(key: &str) -> Problem {
    Problem::of(key, "no formula uses this name.").of_kind(ErrorKind::UnknownKey)
}

pub(crate) fn too_many() -> Problem {
    Problem::new(format!("names of your own are limited to {}.", crate::limits::MAX_PARAMETERS))
        .past_limit()
}

/// From 0, or from the negative side, to 2, 5 or 10 times a power of ten.
fn slider(value: f64) -> (f64, f64) {
    let size = if value == 0.0 { 0.5 } else { value.abs().clamp(1e-300, 1e300) };
    let decade = libm::floor(libm::log10(2.0 * size));
    let round = |factor: u8| parse_number(&format!("{factor}e{decade}")).unwrap_or(size);
    let top = [1, 2, 5].map(round).into_iter().find(|top| *top >= 2.0 * size).unwrap_or(round(10));
    let top = top.max(value.abs());
    (if value > 0.0 { 0.0 } else { -top }, top)
}

impl Scenario {
    /// The formulas in force that can be parsed, but for overlays.
    fn run_formulas(&self) -> Vec<Formula> {
        let model = self.model();
        let keys = KEYS.iter().filter(|key| key.is_formula() && key.applies_to(model));
        let keys = keys.filter(|key| definition(model).uses(self, key));
        keys.filter_map(|key| self.formula(key.name).ok()).collect()
    }

    fn formulas(&self) -> Vec<Formula> {
        [self.run_formulas(), self.overlay_formulas()].concat()
    }

    fn constants(&self) -> Vec<Constant> {
        definition(self.model()).constants(self)
    }

    /// The value that the equations themselves give to `name`.
    pub(crate) fn stated_value(&self, name: &str) -> Option<f64> {
        self.constants().into_iter().find(|constant| constant.name == name)?.value
    }

    /// Whether a formula in force holds exactly this word.
    fn mentions(&self, word: &str) -> bool {
        let holds = |key: &Key| count_name(self.text(key.name), word) > 0;
        let is_formula = |key: &&Key| {
            matches!(key.kind, Kind::Formula(_)) && (key.shapes_run() || key.name == "overlay")
        };
        KEYS.iter().filter(is_formula).filter(|key| key.applies_to(self.model())).any(holds)
    }

    /// The key and text that give `name` its value. A key in another letter case serves too,
    /// unless the formulas use both spellings, as in `A sin(a t)`, or there are typed equations.
    pub(crate) fn parameter_entry(&self, name: &str) -> Option<(&str, &str)> {
        let preset = self.preset().map_or(&[][..], |preset| preset.keys);
        let minds_case = self.is_given("equations");
        let is_time_or_such = |other: &str| ["t", "x", "y", "v", "m", "d", "e"].contains(&other);
        let pick = |exact: bool, key: &str| match name_in(key) {
            Some(other) if exact => other == name,
            Some(_) if minds_case => false,
            Some(other) if other.eq_ignore_ascii_case(name) => {
                is_time_or_such(other) || !self.mentions(other)
            }
            _ => false,
        };
        let set = |exact| self.entries().find(|entry| pick(exact, entry.0));
        let given = |exact| preset.iter().copied().find(|entry| pick(exact, entry.0));
        set(true).or_else(|| set(false)).or_else(|| given(true)).or_else(|| given(false))
    }

    /// The value of a name in the formula of `key`: its `param` key, or else the model's own
    /// number of that name, so that `theta0` can be `1 - x/l0`.
    pub(crate) fn value_of(&self, name: &str, key: &str) -> Option<f64> {
        if let Some((_, text)) = self.parameter_entry(name) {
            return parse_number(text).ok();
        }
        let shared = Key::find(&name.to_ascii_lowercase(), self.model())?;
        // The regime map varies c1 and c2 for one fixed wave.
        let allowed = matches!(shared.group, Group::Physics | Group::Start) && key != "wave";
        // In released links, a t0 in rhs or source was always a name of the user's own.
        let allowed = allowed
            && (shared.name != "t0"
                || !["rhs", "source", "kernel"].contains(&key)
                || self.is_given("t0"));
        let is_number = matches!(shared.kind, Kind::Number(_));
        (allowed && is_number).then(|| self.number(shared.name))?
    }

    /// The user's own names that have values, in order of first use.
    pub fn parameters(&self) -> Vec<Parameter> {
        let mut found = self.run_parameters();
        self.add_parameters(self.overlay_formulas(), &mut found);
        found
    }

    fn add_parameters(&self, formulas: Vec<Formula>, found: &mut Vec<Parameter>) {
        for OwnName { name, value, .. } in formulas.into_iter().flat_map(|formula| formula.names) {
            let is_new = found.iter().all(|known| known.name != name);
            if let Some(value) = value.filter(|_| is_new && self.parameter_entry(&name).is_some()) {
                let key = [PREFIX, &name].concat();
                found.push(Parameter { name, key, value, slider: slider(value) });
            }
        }
    }

    /// Those of the user's own names that change the run.
    pub(crate) fn run_parameters(&self) -> Vec<Parameter> {
        let mut found = Vec::new();
        self.add_parameters(self.run_formulas(), &mut found);
        for Constant { name, value: stated } in self.constants() {
            let set = self.parameter_entry(&name).and_then(|entry| parse_number(entry.1).ok());
            if let Some(value) = set.or(stated) {
                let key = [PREFIX, &name].concat();
                found.push(Parameter { name, key, value, slider: slider(value) });
            }
        }
        found
    }

    /// The `param` keys that the formulas draw on, spelt as they were set.
    pub(crate) fn parameter_keys(&self) -> Vec<String> {
        let names = self.formulas().into_iter().flat_map(|formula| formula.names);
        let names = names.map(|own| own.name).chain(self.constants().into_iter().map(|c| c.name));
        // A formula in a comparison may use a name that the main run does not.
        let is_compared = |key: &&str| {
            let mut words = self.text("compare").split(|c: char| !c.is_alphanumeric() && c != '_');
            name_in(key).is_some_and(|name| {
                words.any(|word| word.trim_start_matches(char::is_numeric) == name)
            })
        };
        let compared = self.entries().map(|entry| entry.0).filter(is_compared).map(String::from);
        names
            .filter_map(|name| Some(self.parameter_entry(&name)?.0.into()))
            .chain(compared)
            .collect()
    }

    /// Gives the value 1 to each name of the user's own that has none, and returns their keys.
    /// A name that looks like a slip, as `kx` does for `k*x`, is left for
    /// [`check`](Self::check) to report.
    pub fn adopt_parameters(&mut self) -> Vec<String> {
        let mut adopted = Vec::new();
        for formula in self.formulas() {
            for own in &formula.names {
                let is_key = Key::find(&own.name, self.model()).is_some_and(|key| key.name == "l0");
                let is_memory =
                    self.model() == crate::Model::Custom && ["m", "d"].contains(&&*own.name);
                let doubtful = is_key || is_memory || formula.slip(&own.name).is_some();
                if own.value.is_none() && !doubtful && self.parameter_entry(&own.name).is_none() {
                    adopted.push([PREFIX, &own.name].concat());
                    self.put(&adopted[adopted.len() - 1], "1");
                }
            }
        }
        for Constant { name, value } in self.constants() {
            if value.is_none() && self.parameter_entry(&name).is_none() {
                adopted.push([PREFIX, &name].concat());
                self.put(&adopted[adopted.len() - 1], "1");
            }
        }
        adopted
    }

    /// Respells each `param` key as the formulas do.
    pub(crate) fn respell_parameters(&mut self) {
        for Parameter { name, key, .. } in self.parameters() {
            let entry =
                self.parameter_entry(&name).map(|(old, text)| (old.to_owned(), text.to_owned()));
            if let Some((old, text)) =
                entry.filter(|(old, _)| *old != key && self.get(old).is_some())
            {
                self.remove(&old);
                self.put(&key, &text);
            }
        }
    }
}
