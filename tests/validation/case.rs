//! Reads the cases in `tests/reference`, runs them, and judges what comes of them.

use crate::support::{check, worst};
use pathmem::{Shortfall, Warning};
use pathmem_scenario::Scenario;
use serde_json::Value;

/// The agreed bound on the error at `tol=1e-10`, unless a case has its own in `within`.
const BOUND: f64 = 1e-7;
/// The agreed settings, each with how many times the bound it is allowed.
const SETTINGS: [(Keys, f64); 2] = [(&[("tol", "1e-10")], 1.0), (&[], 100.0)];

/// Keys to set on top of a case's own.
pub type Keys<'a> = &'a [(&'a str, &'a str)];

/// What an error is measured against.
#[derive(Clone, Copy)]
pub enum Scale {
    /// The expected value, or 1 if that is more.
    Value,
    /// The column's largest expected value.
    Column,
}

/// What a case with `may_warn` or `may_note` may say in place of the right answer.
pub enum Excuse {
    /// Warnings of these kinds, and of no other.
    Warning(&'static [Shortfall]),
    /// A note that has all these words.
    Note(&'static [&'static str]),
}

pub struct Case {
    pub name: String,
    pub times: Vec<f64>,
    pub json: Value,
}

/// A run that reached the last of its times.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub error: f64,
    pub warnings: Vec<Warning>,
    pub notes: Vec<String>,
    pub flat: bool,
}

fn numbers(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

impl Case {
    /// The cases in the text of a file.
    pub fn all(file: &str) -> Vec<Self> {
        let read = |json: Value| Self {
            name: json["name"].as_str().unwrap().into(),
            times: numbers(&json["times"]),
            json,
        };
        serde_json::from_str::<Vec<Value>>(file).unwrap().into_iter().map(read).collect()
    }

    /// Runs the case, or says why it was refused or stopped.
    fn run(&self, keys: Keys, scale: Scale) -> Result<Outcome, Box<dyn std::error::Error>> {
        let (mut scenario, notices) = Scenario::from_json(&self.json["scenario"].to_string())?;
        if let Some(notice) = notices.into_iter().next() {
            return Err(notice.into());
        }
        keys.iter().try_for_each(|(key, text)| scenario.set(key, text))?;
        let checked = scenario.check_finite(self.times.last().copied())?;
        let mut run = checked.start()?;
        let (columns, mut errors) = (run.columns(), Vec::new());
        let mut row = vec![0.0; columns.len()];
        for (index, t) in self.times.iter().enumerate() {
            run.advance_to(*t, &mut row)?;
            for (name, expected) in self.json["expect"].as_object().unwrap() {
                let column = columns.iter().position(|column| column == name);
                let column = column.ok_or_else(|| format!("There is no column {name}."))?;
                let expected = numbers(expected);
                let size = match scale {
                    Scale::Value => expected[index].abs().max(1.0),
                    Scale::Column => worst(expected.clone()),
                };
                errors.push((row[column] - expected[index]) / size);
            }
        }
        Ok(Outcome {
            error: worst(errors),
            warnings: run.warnings().to_vec(),
            notes: checked.notes().to_vec(),
            flat: run.stats().flat,
        })
    }

    /// Holds the case to `bound`, with no warning.
    #[track_caller]
    pub fn assert_within(&self, keys: Keys, scale: Scale, bound: f64) -> Outcome {
        match self.run(keys, scale) {
            Ok(outcome) if outcome.passes(bound, None) => outcome,
            outcome => panic!("{} with {keys:?} is allowed {bound:.1e}: {outcome:?}", self.name),
        }
    }
}

impl Outcome {
    fn passes(&self, bound: f64, excuse: Option<&Excuse>) -> bool {
        let is_in =
            |note: &str, word| note.split(|c: char| !c.is_alphanumeric()).any(|w| w == word);
        let is_noted = |words: &[&'static str]| {
            self.notes.iter().any(|note| words.iter().all(|word| is_in(note, *word)))
        };
        match (&self.warnings[..], excuse) {
            ([], Some(Excuse::Note(words))) if is_noted(words) => true,
            ([], _) => self.error <= bound,
            (warnings, Some(Excuse::Warning(kinds))) => {
                warnings.iter().all(|warning| kinds.contains(&warning.cause))
            }
            _ => false,
        }
    }
}

/// Holds each case to the agreed rule. `excuses` names just the cases with `may_warn` or `may_note`.
#[track_caller]
pub fn assert_all_pass(cases: &[Case], scale: Scale, excuses: &[(&str, Excuse)]) {
    let mut failures = Vec::new();
    for case @ Case { name, json, .. } in cases {
        let excuse = excuses.iter().find(|entry| entry.0 == name).map(|entry| &entry.1);
        assert_eq!(matches!(excuse, Some(Excuse::Warning(_))), json["may_warn"] == true, "{name}");
        assert_eq!(matches!(excuse, Some(Excuse::Note(_))), json["may_note"] == true, "{name}");
        for (keys, factor) in SETTINGS {
            let factor = if json["scenario"]["method"] == "direct" { 1.0 } else { factor };
            let bound = factor * json["within"].as_f64().unwrap_or(BOUND);
            match case.run(keys, scale) {
                Ok(run) if run.passes(bound, excuse) && (run.flat || json["flat"] != true) => {}
                Ok(run) => failures.push(format!("{name} with {keys:?}: {run:?}")),
                Err(error) => failures.push(format!("{name} with {keys:?}: {error}")),
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[check(unsupported = test)]
fn an_excuse_must_be_of_the_right_kind() {
    let wrong =
        Outcome { error: 1.0, notes: vec!["The equation is odd.".into()], ..<_>::default() };
    assert!(wrong.passes(BOUND, Some(&Excuse::Note(&["equation", "odd"]))));
    assert!(!wrong.passes(BOUND, Some(&Excuse::Note(&["q", "odd"]))));
    let regrowth = Some(&Excuse::Warning(&[Shortfall::Regrowth]));
    let warned = |cause| Outcome { warnings: vec![Warning { since: 0.0, cause }], ..wrong.clone() };
    assert!(warned(Shortfall::Regrowth).passes(BOUND, regrowth));
    assert!(!warned(Shortfall::Fit).passes(BOUND, regrowth));
    assert!(!wrong.passes(BOUND, regrowth));
}
