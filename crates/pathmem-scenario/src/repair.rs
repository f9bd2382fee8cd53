//! Keeps the good keys of a scenario that has bad ones.

use crate::key::split_names;
use crate::{Key, Kind, Problem, Scenario};
use pathmem::ErrorKind;
use pathmem_text::excerpt;

/// How many lines of a faulty list are tried: twice as many as a list may hold.
const MAX_LINES: usize = 2 * crate::limits::MAX_COMPARISONS;

impl Scenario {
    /// Leaves out bad keys until [`check`](Self::check) passes, and returns a notice for each.
    /// A name of the user's own that has no value gets one.
    pub fn repair(&mut self) -> Vec<Problem> {
        let mut notices = Vec::new();
        // The model must outlast faulty equations that imply it.
        if self.get("model").is_none() && self.is_given("equations") {
            self.put("model", self.model().name());
        }
        self.drop_unknown_names(&mut notices);
        self.drop_unreadable_lines(&mut notices);
        // Faults of single values go first, all in one pass.
        let keys = ["model".into()].into_iter().chain(self.entries().map(|entry| entry.0.into()));
        for key in keys.collect::<Vec<String>>() {
            if let Some(Err(problem)) = self.get(&key).map(|text| self.read(&key, text)) {
                notices.push(self.leave_out(&key, problem));
            }
        }
        self.respell_parameters();
        let mut adopted = self.adopt_parameters();
        while let Err(problem) = self.check() {
            // A fault may lie in a formula that was not set, through a value that was.
            let named = self.entries().find(|entry| entry.0 == problem.key);
            let own = self.parameter_keys().into_iter().find(|key| self.get(key).is_some());
            let other = || self.entries().map(|entry| entry.0).find(|key| *key != "model");
            let culprit = named.map(|entry| entry.0).or(own.as_deref()).or_else(other);
            let Some(key) = culprit.map(String::from) else { break };
            notices.push(self.leave_out(&key, problem));
        }
        self.drop_bad_comparisons(&mut notices);
        self.drop_bad_overlays(&mut notices);
        while let Err(problem) = self.sweep() {
            // A preset's own sweep cannot be left out, only cleared.
            if self.get(&problem.key).is_some() {
                notices.push(self.leave_out(&problem.key.clone(), problem));
            } else {
                self.put("sweep", "");
                notices.push(problem);
            }
        }
        let used = if adopted.is_empty() { Vec::new() } else { self.parameter_keys() };
        for key in adopted.extract_if(.., |key| !used.contains(key)) {
            self.remove(&key);
        }
        let guessed = |key: &String| {
            Problem::of(key, "no value was given, so it is 1.").of_kind(ErrorKind::Note)
        };
        notices.extend(adopted.iter().map(guessed));
        notices
    }

    fn leave_out(&mut self, key: &str, mut problem: Problem) -> Problem {
        let text = excerpt(self.get(key).unwrap_or_default());
        problem.message.push_str(&format!(" Left out: {key}={text}"));
        self.remove(key);
        problem
    }

    /// One bad comparison, overlay or axis need not cost the others, nor need one too many.
    fn drop_unreadable_lines(&mut self, notices: &mut Vec<Problem>) {
        for key in ["compare", "overlay", "axes", "zoom"] {
            let Some(text) = self.get(key).filter(|text| self.read(key, text).is_err()) else {
                continue;
            };
            let mut kept = Vec::new();
            for line in text.lines().take(MAX_LINES) {
                kept.push(line);
                if let Err(mut problem) = self.read(key, &kept.join("\n")) {
                    problem.message.push_str(&format!(" Left out: {key}={}", excerpt(line)));
                    notices.push(problem);
                    kept.pop();
                }
            }
            match kept.join("\n") {
                text if text.is_empty() => self.remove(key),
                text => self.put(key, &text),
            }
        }
    }

    /// One misspelt panel or control need not cost the others.
    fn drop_unknown_names(&mut self, notices: &mut Vec<Problem>) {
        let model = self.model();
        for key in crate::KEYS.iter().filter(|key| key.kind == Kind::Names && key.applies_to(model))
        {
            let Some(text) = self.get(key.name) else { continue };
            let (mut kept, before) = (Vec::new(), notices.len());
            for name in split_names(text) {
                match Key::read_name(key, name) {
                    Ok(name) => kept.push(name),
                    Err(problem) => notices.push(problem),
                }
            }
            match notices.len() > before {
                true if kept.is_empty() => self.remove(key.name),
                true => self.put(key.name, &kept.join("; ")),
                false => {}
            }
        }
    }
}
