//! What an editor of equations asks of a scenario.

use super::translation::translate;
use super::{FORMULA_KEYS, overrides, start_key};
use crate::{Model, Problem, Run, Scenario};
use pathmem_language::equations::{self, Equations, Reading};

impl Scenario {
    /// The text to show in an editor: the key `equations`, or else the same problem as the keys
    /// `rhs`, `source` and their kin describe.
    pub fn equations_text(&self) -> String {
        match self.get("equations") {
            _ if !self.is_given("equations") => translate(self),
            Some(typed) => typed.into(),
            // A preset keeps its statements on one line, as a link does.
            None => self.text("equations").replace("; ", "\n"),
        }
    }

    /// Reads [`equations_text`](Self::equations_text) as far as it can be read. A name with no
    /// value counts as 1.
    pub fn read_equations(&self) -> Reading {
        Reading::new(&self.equations_text(), &overrides(self), start_key(self))
    }

    /// The scenario after its equations are edited to `text`.
    ///
    /// The preset and the keys that `text` replaces go, and the preset's other keys stay. A key
    /// `param.NAME` goes too if the edit gives that constant a new value.
    ///
    /// # Errors
    /// If the text is too long to hold.
    pub fn with_equations(&self, text: &str) -> Result<Self, Problem> {
        let mut edited = self.clone();
        for (key, value) in self.preset().map_or(&[][..], |preset| preset.keys) {
            if self.get(key).is_none() && !key.starts_with("phase_") {
                edited.put(key, value);
            }
        }
        edited.put("model", Model::Custom.name());
        FORMULA_KEYS.iter().chain(&["preset"]).for_each(|key| edited.remove(key));
        edited.set("equations", text)?;
        let before = equations::constants(&self.equations_text(), &overrides(self));
        for stated in equations::constants(text, &overrides(self)) {
            let key = format!("param.{}", stated.0);
            if stated.1.is_some() && (!before.contains(&stated) || edited.number(&key) == stated.1)
            {
                edited.remove(&key);
            }
        }
        Ok(edited)
    }
}

impl Run {
    /// The typed equations, if the run has the key `equations`.
    pub fn equations(&self) -> Option<&Equations> {
        self.engine()
    }
}
