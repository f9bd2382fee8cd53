//! Other runs on the same plots: the key `compare`.

use crate::limits::{MAX_COMPARISONS, MAX_KEYS};
use crate::models::definition;
use crate::{KEYS, Key, Problem, Run, Scenario, pairs, parameter};
use pathmem_text::excerpt;
use pathmem_text::trim;

const KEY: &str = "compare";

/// Another run of the same model, drawn on the same plots.
#[derive(Clone)]
#[non_exhaustive]
pub struct Comparison {
    /// The author's label, or else the keys that differ. It is plain text.
    pub label: String,
    /// Whether it stays as it is when the main run changes. Otherwise it follows the main run in
    /// every key that it does not name.
    pub kept: bool,
    /// Its keys. It has no view keys of its own.
    pub scenario: Scenario,
    /// Its run, or why it has none.
    pub run: Result<Run, Problem>,
}

/// One comparison as it is written.
#[derive(Clone, Default)]
pub(crate) struct Item {
    changes: Vec<(String, String)>,
    label: Option<String>,
    kept: bool,
}

impl Item {
    pub fn write(&self) -> String {
        let mut all = self.changes.clone();
        all.extend(self.kept.then(|| ("kept".into(), "true".into())));
        all.extend(self.label.clone().map(|label| ("label".into(), label)));
        pairs::write(&all)
    }

    fn label(&self) -> String {
        let describe = |(key, value): &(String, String)| {
            let name = parameter::name_in(key).unwrap_or(key);
            if value.is_empty() {
                format!("no {name}")
            } else {
                format!("{name} = {}", excerpt(value))
            }
        };
        match &self.label {
            Some(label) => label.clone(),
            None if self.changes.is_empty() => "kept run".into(),
            None => self.changes.iter().map(describe).collect::<Vec<_>>().join(", "),
        }
    }
}

fn too_many() -> Problem {
    Problem::new(format!("the limit is {MAX_COMPARISONS} runs to compare.")).past_limit()
}

/// The comparisons in `text`. Each line is one, and so is each repeat of a key within a line.
pub(crate) fn read(text: &str) -> Result<Vec<Item>, Problem> {
    let mut items = Vec::new();
    for line in text.lines().map(trim).filter(|line| !line.is_empty()) {
        let pairs =
            pairs::read(line, MAX_KEYS).filter(|pairs| !pairs.is_empty()).ok_or_else(|| {
                let line = excerpt(line);
                Problem::new(format!("\"{line}\" is not of the form c1:0.5 or c1:0.5,c2:0.2."))
            })?;
        let mut item = Item::default();
        for (name, value) in pairs {
            if name.eq_ignore_ascii_case("label") {
                item.label = Some(super::overlay::label(value)?);
            } else if name.eq_ignore_ascii_case("kept") {
                item.kept = !value.eq_ignore_ascii_case("false");
            } else {
                let key = Key::spell(name)?;
                let is_shared = |known: &Key| known.name == key && !known.shapes_run();
                if key == "model" || KEYS.iter().any(is_shared) {
                    return Err(Problem::new(format!("{key} must be the same for all the runs.")));
                }
                if item.changes.iter().any(|change| change.0 == key) {
                    items.push(std::mem::take(&mut item));
                }
                item.changes.push((key, value));
            }
        }
        if !item.write().is_empty() {
            items.push(item);
        }
        if items.len() > MAX_COMPARISONS {
            return Err(too_many());
        }
    }
    Ok(items)
}

impl Scenario {
    /// The runs to compare with this one. A fault in one leaves the main run and the others alone.
    ///
    /// ```
    /// # use pathmem_scenario::Scenario;
    /// let (scenario, _) = Scenario::from_link("?c1=1.5&compare=v0:1.001&compare=c1:1,c2:0.2");
    /// let labels: Vec<_> = scenario.comparisons().into_iter().map(|other| other.label).collect();
    /// assert_eq!(labels, ["v0 = 1.001", "c1 = 1, c2 = 0.2"]);
    /// ```
    pub fn comparisons(&self) -> Vec<Comparison> {
        let compare = |item: Item| {
            let (label, (scenario, fault)) = (item.label(), self.changed_by(&item));
            let run = fault
                .map_or_else(|| scenario.check(), Err)
                .map_err(|problem| problem.in_item(&label).about(KEY));
            Comparison { label, kept: item.kept, scenario, run }
        };
        self.compared().into_iter().map(compare).collect()
    }

    /// Keeps the present run as a comparison. After each later change to the keys, call
    /// [`hold_kept_runs`](Self::hold_kept_runs).
    ///
    /// # Errors
    /// If the limit on comparisons is reached.
    pub fn keep_run(&mut self) -> Result<(), Problem> {
        self.add_comparison(Item { kept: true, ..Item::default() })
    }

    /// Adds a comparison that starts a millionth away from the main run, and follows its other keys.
    ///
    /// # Errors
    /// If the limit on comparisons is reached, or the run has no start that can be moved.
    pub fn add_twin(&mut self) -> Result<(), Problem> {
        let nearby = definition(self.model()).nearby_start(self);
        let (key, value) =
            nearby.ok_or_else(|| Problem::of(KEY, "this run has no start to move."))?;
        let (changes, label) = (vec![(key.into(), value)], Some("twin".into()));
        self.add_comparison(Item { changes, label, kept: false })
    }

    /// Removes the comparison at `index` in [`comparisons`](Self::comparisons).
    pub fn remove_comparison(&mut self, index: usize) {
        let mut items = self.compared();
        if index < items.len() {
            items.remove(index);
            self.put_comparisons(&items);
        }
    }

    /// Rewrites the kept comparisons, so that each is the run that it was in `before`, the
    /// scenario from which this one was made by changing keys of the run.
    pub fn hold_kept_runs(&mut self, before: &Self) {
        let mut items = self.compared();
        let is_same_list = self.get(KEY) == before.get(KEY) && self.model() == before.model();
        if is_same_list && items.iter().any(|item| item.kept) {
            for item in items.iter_mut().filter(|item| item.kept) {
                item.changes = self.differences(&before.changed_by(item).0);
            }
            self.put_comparisons(&items);
        }
    }

    /// Leaves out each comparison that cannot run.
    pub(crate) fn drop_bad_comparisons(&mut self, notices: &mut Vec<Problem>) {
        for (index, comparison) in self.comparisons().into_iter().enumerate().rev() {
            if let Err(mut problem) = comparison.run {
                problem.message.push_str(" It was left out.");
                notices.push(problem);
                self.remove_comparison(index);
            }
        }
    }

    fn compared(&self) -> Vec<Item> {
        let mut items = read(self.text(KEY)).unwrap_or_default();
        // A preset's comparison is dropped once other keys leave it nothing to show.
        let has_a_point = |item: &Item| match self.changed_by(item) {
            (other, None) => !other.same_run(self) && other.check().is_ok(),
            _ => false,
        };
        items.retain(|item| self.get(KEY).is_some() || has_a_point(item));
        items
    }

    fn add_comparison(&mut self, item: Item) -> Result<(), Problem> {
        self.value(KEY)?;
        let mut items = self.compared();
        if items.len() == MAX_COMPARISONS {
            return Err(too_many().about(KEY));
        }
        items.push(item);
        self.put_comparisons(&items);
        Ok(())
    }

    fn put_comparisons(&mut self, items: &[Item]) {
        self.put_lines(KEY, &items.iter().map(Item::write).collect::<Vec<_>>());
    }

    /// The scenario of a comparison, and the first of its changes that makes no sense.
    fn changed_by(&self, item: &Item) -> (Self, Option<Problem>) {
        let mut other = self.without_view();
        let faults = item.changes.iter().filter_map(|(key, text)| other.set(key, text).err());
        let fault = faults.collect::<Vec<_>>().into_iter().next();
        other.respell_parameters();
        let used = other.parameter_keys();
        let is_used = |key: &str| used.iter().any(|used| used.eq_ignore_ascii_case(key));
        let mut keys = item.changes.iter().map(|change| &change.0);
        let idle = keys.find(|key| parameter::name_in(key).is_some() && !is_used(key));
        (other, fault.or_else(|| Some(parameter::unused(idle?))))
    }

    /// The keys that turn this run into that of `other`.
    fn differences(&self, other: &Self) -> Vec<(String, String)> {
        let keys = KEYS.iter().filter(|key| key.applies_to(self.model()) && key.shapes_run());
        let keys = keys.filter(|key| key.name != "preset").map(|key| key.name.to_owned());
        let keys: Vec<_> =
            keys.chain(other.run_parameters().into_iter().map(|own| own.key)).collect();
        // One change can move another key's default, as the number of droplets does.
        let (mut changed, mut changes) = (self.without_view(), Vec::<(String, String)>::new());
        for key in keys.iter().chain(&keys) {
            if !changed.agrees(other, key) && changes.iter().all(|change| change.0 != *key) {
                let text = other.word(key);
                changed.put(key, &text);
                changes.push((key.clone(), text));
            }
        }
        changes
    }
}
