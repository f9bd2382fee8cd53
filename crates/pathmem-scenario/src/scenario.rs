//! The keys and values that describe a run.

use crate::limits::{MAX_EQUATIONS_BYTES, MAX_FORMULA, MAX_PARAMETERS, MAX_TABLE_BYTES, MAX_VALUE};
use crate::models::definition;
use crate::{Form, Formula, KEYS, Key, Kind, Model, Preset, Problem, Range, Table, Value};
use crate::{format_number, parameter, parse_number};
use pathmem::ErrorKind;
use pathmem_text::trim;

/// A flat list of keys with their values as they were typed.
///
/// Setting a key never judges its value, so that a form can hold half-typed text.
/// [`check`](Self::check) does that. A key that is not set takes its value from the preset, if
/// there is one, and else from its default.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scenario {
    /// In order of key.
    entries: Vec<(String, String)>,
}

impl Scenario {
    /// The scenario with every key at its default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a key, named in any letter case. Items of a list are parted by `;`.
    ///
    /// Blank text clears a key that may go without a value, such as `t_end`, even if the preset
    /// gives it one. To go back to the preset or the default, [`remove`](Self::remove) the key.
    ///
    /// # Errors
    /// If no model has such a key, or a limit on size is passed.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), Problem> {
        let key = Key::spell(key)?;
        let limit = match &*key {
            "f" | "compare" | "overlay" => MAX_TABLE_BYTES,
            "equations" => MAX_EQUATIONS_BYTES,
            _ => MAX_VALUE,
        };
        if text.len() > limit {
            let message = format!(
                "this is too long. The limit on length is {MAX_FORMULA} characters for a formula, \
                 {MAX_EQUATIONS_BYTES} bytes for equations, and {} MiB for a table.",
                MAX_TABLE_BYTES >> 20
            );
            return Err(Problem::of(&key, message).past_limit());
        }
        // There is room to spare, for values that no formula uses any more.
        let is_own = |key: &str| parameter::name_in(key).is_some();
        let others = self.entries().filter(|entry| is_own(entry.0) && entry.0 != key).count();
        if is_own(&key) && others >= 2 * MAX_PARAMETERS && self.get(&key).is_none() {
            return Err(parameter::too_many().about(&key));
        }
        self.put(&key, text);
        Ok(())
    }

    /// Sets a key to a list.
    ///
    /// # Errors
    /// As [`set`](Self::set).
    pub fn set_list(&mut self, key: &str, items: &[impl AsRef<str>]) -> Result<(), Problem> {
        let form = Key::form_of(&Key::spell(key)?);
        let items: Vec<_> = items.iter().map(|item| form.item(item.as_ref())).collect();
        self.set(key, &items.join(if form.has_lines() { "\n" } else { "; " }))
    }

    /// Sets a key to a number, exactly.
    ///
    /// # Errors
    /// As [`set`](Self::set).
    pub fn set_number(&mut self, key: &str, value: f64) -> Result<(), Problem> {
        self.set(key, &format_number(value))
    }

    pub(crate) fn put(&mut self, key: &str, text: &str) {
        match self.entries.binary_search_by(|entry| entry.0.as_str().cmp(key)) {
            Ok(place) => self.entries[place].1 = text.into(),
            Err(place) => self.entries.insert(place, (key.into(), text.into())),
        }
    }

    /// Returns a key to its preset or default value.
    pub fn remove(&mut self, key: &str) {
        let key = Key::spell(key).unwrap_or_default();
        self.entries.retain(|entry| entry.0 != key);
    }

    /// Leaves a key without a value, even if the preset gives it one.
    pub(crate) fn clear(&mut self, key: &str) {
        self.remove(key);
        if self.is_given(key) {
            self.put(key, "");
        }
    }

    /// The text that a key was set to.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.entries().find(|entry| entry.0 == key).map(|entry| entry.1)
    }

    /// Each key that was set, with its text.
    pub fn entries(&self) -> impl Iterator<Item = (&str, &str)> {
        self.entries.iter().map(|(key, text)| (key.as_str(), text.as_str()))
    }

    /// The model, named by the key `model` or by the preset, or implied by `equations`.
    pub fn model(&self) -> Model {
        let named = self.get("model").and_then(Model::find);
        named.or_else(|| Some(Preset::find(self.get("preset")?)?.model)).unwrap_or_else(|| {
            let is_typed = self.get("equations").is_some_and(|text| !trim(text).is_empty());
            if is_typed { Model::Custom } else { Model::default() }
        })
    }

    /// The preset, if one is named and it belongs to the model.
    pub fn preset(&self) -> Option<&'static Preset> {
        Preset::find(self.get("preset")?).filter(|preset| preset.model == self.model())
    }

    /// Becomes `other`, but keeps how the page is dressed: `ui`, `theme` and `controls`.
    pub fn switch_to(&mut self, mut other: Self) {
        for key in ["ui", "theme", "controls"] {
            if let Some(text) = self.get(key) {
                other.put(key, text);
            }
        }
        *self = other;
    }

    /// What a key means if it is not set.
    fn fallback(&self, key: &str) -> &'static str {
        let preset = self.preset().and_then(|preset| preset.get(key));
        preset.unwrap_or_else(|| match key {
            "model" => self.model().name(),
            "autoplay" if !trim(self.text("at")).is_empty() => "false",
            _ => Key::find(key, self.model()).map_or("", |key| key.default),
        })
    }

    pub(crate) fn text(&self, key: &str) -> &str {
        self.get(key).unwrap_or_else(|| self.fallback(key))
    }

    /// The text in force for a key: as set, else the preset's, else what other keys imply, else the default. It is empty if
    /// the key has no value.
    pub fn effective(&self, key: &str) -> String {
        match parameter::name_in(key) {
            Some(name) => match self.parameter_entry(name) {
                Some((_, text)) => text.into(),
                None => self.stated_value(name).map(format_number).unwrap_or_default(),
            },
            None if self.is_default_list(key) => vec![self.text(key); self.droplets()].join("; "),
            None => {
                definition(self.model()).implied(self, key).unwrap_or_else(|| self.text(key).into())
            }
        }
    }

    /// The number in force for a key, if it has one that can be read.
    pub fn number(&self, key: &str) -> Option<f64> {
        parse_number(&self.effective(key)).ok()
    }

    /// The numbers in force for a key. Empty if they cannot be read.
    pub fn numbers(&self, key: &str) -> Vec<f64> {
        match self.read(key, &self.effective(key)) {
            Ok(Some(Value::Numbers(numbers))) => numbers,
            Ok(Some(Value::Number(number))) => vec![number],
            _ => Vec::new(),
        }
    }

    /// Whether a key takes a value per droplet, and every droplet gets the default.
    pub(crate) fn is_default_list(&self, key: &str) -> bool {
        let is_list = matches!(self.kind(key), Some(Kind::Numbers(_)));
        is_list && self.get(key).is_none() && self.preset().and_then(|p| p.get(key)).is_none()
    }

    /// The length of the longest list of starting values.
    pub(crate) fn droplets(&self) -> usize {
        let length = |key| match self.read(key, self.text(key)) {
            Ok(Some(Value::Numbers(numbers))) => numbers.len(),
            _ => 1,
        };
        ["x0", "y0", "vx0", "vy0"].into_iter().map(length).max().unwrap_or(1)
    }

    pub(crate) fn kind(&self, key: &str) -> Option<Kind> {
        Key::find(key, self.model()).map(|key| key.kind)
    }

    /// The value that `text` has as a value of `key`.
    pub(crate) fn read(&self, key: &str, text: &str) -> Result<Option<Value>, Problem> {
        if parameter::name_in(key).is_some() {
            let number = parse_number(text).map_err(|fault| Problem::of(key, fault))?;
            return Ok(Some(Value::Number(number)));
        }
        if let Some(key) = Key::find(key, self.model()) {
            return key.read(text);
        }
        let owner = Model::ALL.into_iter().find(|model| Key::find(key, *model).is_some());
        let (model, owner) = (self.model().name(), owner.unwrap_or_default().name());
        let message = format!("model={model} has no such key. It goes with model={owner}.");
        Err(Problem::of(key, message).of_kind(ErrorKind::UnknownKey))
    }

    /// The keys worth a control: the model's, less those that its other keys leave without effect.
    pub fn keys(&self) -> Vec<&'static Key> {
        let (model, method) = (self.model(), self.word("method"));
        let matters = |key: &&Key| match key.name {
            "tol" => method == "auto",
            "dt" => method != "auto",
            "modes" | "kmax" => method == "paper",
            _ => definition(model).uses(self, key),
        };
        KEYS.iter().filter(|key| key.applies_to(model)).filter(matters).collect()
    }

    /// The unit of a key's value, such as `m` or `°C`, if it has one in this scenario.
    pub fn unit(&self, key: &str) -> Option<&'static str> {
        definition(self.model()).unit(self, key)
    }

    /// The numbers that a key takes, with a slider that suits the scenario's units.
    pub fn range(&self, key: &str) -> Option<Range> {
        let (Kind::Number(range) | Kind::Numbers(range)) = self.kind(key)? else { return None };
        Some(definition(self.model()).range(self, key, range))
    }

    /// The formula in force for a key. Its own names need not have values yet.
    ///
    /// # Errors
    /// If it cannot be understood, or the key holds no formula.
    pub fn formula(&self, key: &str) -> Result<Formula, Problem> {
        self.parse(key, self.text(key))
    }

    pub(crate) fn parse(&self, key: &str, text: &str) -> Result<Formula, Problem> {
        match self.kind(key) {
            Some(Kind::Formula(variables)) if Key::form_of(key) == Form::Plain => {
                Formula::parse(text, variables, &|name| self.value_of(name, key))
            }
            _ => Err(Problem::new("this key takes no formula.")),
        }
        .map_err(|problem| problem.about(key))
    }

    /// The plainest spelling of a value. Text that cannot be read stays as it is.
    pub(crate) fn clean(&self, key: &str, text: &str) -> Value {
        let tidy = match self.kind(key) {
            _ if key == "f" && Table::is_table(text) => {
                Table::from_text(text).ok().map(|table| Value::Text(table.to_text()))
            }
            Some(Kind::Formula(_)) if Key::form_of(key) == Form::Plain => {
                self.parse(key, text).ok().map(|formula| {
                    let text = formula.compact();
                    pathmem_text::finite(&text).map_or(Value::Text(text), Value::Number)
                })
            }
            _ => self.read(key, text).ok().flatten(),
        };
        tidy.unwrap_or_else(|| Value::Text(trim(text).into()))
    }

    /// Each key that was set, with its value cleaned, in the order of [`KEYS`].
    pub fn values(&self) -> Vec<(String, Value)> {
        let declared = Key::names().into_iter().filter_map(|key| Some((key, self.get(key)?)));
        let own = self.entries().filter(|entry| parameter::name_in(entry.0).is_some());
        declared.chain(own).map(|(key, text)| (key.into(), self.clean(key, text))).collect()
    }

    /// The least set of keys that means the same: none that repeats a default or the preset, and
    /// no value for a name that no formula uses.
    pub(crate) fn essentials(&self) -> Vec<(String, Value)> {
        let (model, used) = (self.model(), self.parameter_keys());
        let mut values = self.values();
        values.retain(|(key, value)| {
            let needed = parameter::name_in(key).is_none() || used.contains(key);
            let is_implied_otherwise = || {
                let mut without = self.clone();
                without.remove(key);
                definition(model).implied(&without, key).is_some()
            };
            needed
                && key != "model"
                && (*value != self.clean(key, self.fallback(key)) || is_implied_otherwise())
        });
        if model != Model::default() {
            values.insert(0, ("model".into(), Value::Text(model.name().into())));
        }
        values
    }

    /// Whether two scenarios give the same numbers, because they differ only in view keys and
    /// in spelling.
    pub fn same_run(&self, other: &Self) -> bool {
        let model = self.model();
        let own = |scenario: &Self| {
            scenario
                .run_parameters()
                .into_iter()
                .map(|own| (own.name, own.value))
                .collect::<Vec<_>>()
        };
        let agrees = |key: &Key| self.agrees(other, key.name);
        let matters =
            |key: &&Key| key.applies_to(model) && key.shapes_run() && key.name != "preset";
        model == other.model() && KEYS.iter().filter(matters).all(agrees) && own(self) == own(other)
    }

    /// Whether a key has the same value in force in both scenarios.
    pub(crate) fn agrees(&self, other: &Self, key: &str) -> bool {
        let (mine, theirs) = (self.effective(key), other.effective(key));
        mine == theirs || self.clean(key, &mine) == other.clean(key, &theirs)
    }

    /// The same run, with none of the view keys that were set.
    pub(crate) fn without_view(&self) -> Self {
        let is_view = |name: &str| KEYS.iter().any(|key| key.name == name && !key.shapes_run());
        let entries = self.entries.iter().filter(|entry| !is_view(&entry.0)).cloned().collect();
        let mut bare = Self { entries };
        bare.put("model", self.model().name());
        bare
    }
}
