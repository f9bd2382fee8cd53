//! The values in force, for code that builds a run.

use crate::models::Checked;
use crate::{Kind, Problem, Scenario, Value};
use pathmem::Func;
use pathmem_text::trim;

impl Scenario {
    pub(crate) fn value(&self, key: &str) -> Checked<Option<Value>> {
        self.read(key, self.text(key))
    }

    /// A number that is known to be good, or 0 if the model has no such key.
    pub(crate) fn scalar(&self, key: &str) -> f64 {
        self.number(key).unwrap_or(0.0)
    }

    /// The value in force for a key in its plainest spelling, such as `true` for `Yes` or `1` for
    /// `1.0`. Compare this, and not the text as it was typed.
    pub fn word(&self, key: &str) -> String {
        self.clean(key, &self.effective(key)).items().join(";")
    }

    pub(crate) fn function(&self, key: &str) -> Checked<Func> {
        let function = self.formula(key)?.compile().map_err(|problem| problem.about(key))?;
        match function.constant() {
            Some(value) if !value.is_finite() => {
                Err(Problem::of(key, "this is not a finite number."))
            }
            _ => Ok(function),
        }
    }

    /// Of keys that disagree, the first that the user set.
    pub(crate) fn blame(&self, keys: &[&'static str]) -> &'static str {
        keys.iter().find(|key| self.get(key).is_some()).unwrap_or(&keys[0])
    }

    /// Whether the formula of `key` does the same sums as `text`.
    pub(crate) fn computes(&self, key: &str, text: &str) -> bool {
        self.formula(key).is_ok_and(|formula| formula.computes(text))
    }

    /// Whether a key has a value from the user or from the preset. A blank is none, but for a flag.
    pub(crate) fn is_given(&self, key: &str) -> bool {
        let given = self.get(key).or_else(|| self.preset()?.get(key));
        given.is_some_and(|text| !trim(text).is_empty() || self.kind(key) == Some(Kind::Flag))
    }
}
