//! The element's attributes as scenario keys.

use super::app::App;
use super::draft::enter;
use crate::ui::dom::{object, property};
use js_sys::Array;
use pathmem_scenario::{Group, KEYS, Problem, Scenario};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::MutationObserver;

/// Attributes whose change opens the element afresh.
const FOUNDATIONS: [&str; 3] = ["link", "model", "preset"];

impl App {
    /// Follows changes. Those made together arrive together, and restart the run once.
    pub(super) fn watch_attributes(&mut self) {
        let changed = self.hooks.callback(Self::attributes_changed);
        self.hooks.mutation = MutationObserver::new(&changed).ok();
        if let Some(observer) = &self.hooks.mutation {
            let options = object(&[("attributes", true.into())]);
            let _ = observer.observe_with_options(&self.host, options.unchecked_ref());
        }
    }

    /// Applies changes that the observer has not reported yet, so that calls keep their order.
    pub(super) fn catch_up_with_attributes(&mut self) {
        if let Some(records) = self.hooks.mutation.as_ref().map(MutationObserver::take_records) {
            self.attributes_changed(records.into());
        }
    }

    /// The scenario in the `link` attribute, with the other attributes over it.
    pub(super) fn read_attributes(&self) -> (Scenario, Vec<Problem>) {
        let (mut scenario, mut problems) = Scenario::from_link(&self.host.read("link"));
        for name in self.host.get_attribute_names().iter().filter_map(|name| name.as_string()) {
            problems.extend(self.read_attribute(&mut scenario, &name).and_then(Result::err));
        }
        problems.extend(scenario.repair());
        (scenario, problems)
    }

    /// Gives `scenario` the view keys that it leaves out and the element has as attributes.
    pub(super) fn add_view_attributes(&self, scenario: &mut Scenario) {
        for key in KEYS.iter().filter(|key| key.group == Group::View) {
            if scenario.get(key.name).is_none() {
                self.read_attribute(scenario, key.name);
            }
        }
    }

    /// Copies one attribute into `scenario`. `None` if it belongs to HTML or to a framework.
    fn read_attribute(&self, scenario: &mut Scenario, name: &str) -> Option<Result<(), Problem>> {
        let value = match self.host.get_attribute(name) {
            Some(value) if name == "autoplay" && (value.is_empty() || value == name) => {
                "true".into()
            }
            value => value.unwrap_or_default(),
        };
        let outcome = enter(scenario, name, &value);
        if !self.host.has_attribute(name) {
            scenario.remove(name);
        }
        let foreign = || {
            name.contains(['-', ':', '@'])
                || name.starts_with('_')
                || !property(&self.host, name).is_undefined()
                || matches!(name, "class" | "tabindex" | "page" | "width" | "height" | "name")
                || value.is_empty()
        };
        (outcome.is_ok() || !foreign()).then_some(outcome)
    }

    fn attributes_changed(&mut self, records: JsValue) {
        let records = records.unchecked_into::<Array>();
        let name = |record| property(&record, "attributeName").as_string();
        let names: Vec<String> = records.iter().filter_map(name).collect();
        if names.iter().any(|name| FOUNDATIONS.contains(&name.as_str())) {
            let (scenario, problems) = self.read_attributes();
            return self.open(scenario, problems);
        }
        let mut typed = self.draft.typed.clone();
        let outcomes: Vec<_> =
            names.iter().filter_map(|name| self.read_attribute(&mut typed, name)).collect();
        if !outcomes.is_empty() {
            self.draft.typed = typed;
            self.apply_for_host(&names, outcomes.into_iter().filter_map(Result::err).collect());
        }
    }
}
