//! The element's attributes as scenario keys.

use super::app::App;
use super::draft::enter;
use crate::js::{object, property};
use js_sys::Array;
use pathmem_scenario::{Group, KEYS, Kind, Problem, Scenario};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::MutationObserver;

/// Attributes whose change opens the element afresh.
const FOUNDATIONS: [&str; 3] = ["link", "model", "preset"];

/// Follows changes. Those made together arrive together, and restart the run once.
pub fn watch_attributes(app: &mut App) {
    let changed = app.hooks.callback(attributes_changed);
    app.hooks.mutation = MutationObserver::new(&changed).ok();
    if let Some(observer) = &app.hooks.mutation {
        let options = object(&[("attributes", true.into())]);
        let _ = observer.observe_with_options(&app.host, options.unchecked_ref());
    }
}

/// Applies changes that the observer has not reported yet, so that calls keep their order.
pub fn catch_up_with_attributes(app: &mut App) {
    if let Some(records) = app.hooks.mutation.as_ref().map(MutationObserver::take_records) {
        attributes_changed(app, records.into());
    }
}

/// The scenario in the `link` attribute, with the other attributes over it.
pub fn read_attributes(app: &App) -> (Scenario, Vec<Problem>) {
    let (mut scenario, mut problems) = Scenario::from_link(&app.host.read("link"));
    for name in app.host.get_attribute_names().iter().filter_map(|name| name.as_string()) {
        problems.extend(read_attribute(app, &mut scenario, &name).and_then(Result::err));
    }
    problems.extend(scenario.repair());
    (scenario, problems)
}

/// Gives `scenario` the view keys that it leaves out and the element has as attributes.
pub fn add_view_attributes(app: &App, scenario: &mut Scenario) {
    for key in KEYS.iter().filter(|key| key.group == Group::View) {
        if scenario.get(key.name).is_none() {
            read_attribute(app, scenario, key.name);
        }
    }
}

/// Copies one attribute into `scenario`. `None` if it belongs to HTML or to a framework.
fn read_attribute(app: &App, scenario: &mut Scenario, name: &str) -> Option<Result<(), Problem>> {
    let is_flag = KEYS.iter().any(|key| key.name == name && key.kind == Kind::Flag);
    let value = match app.host.get_attribute(name) {
        Some(value) if is_flag && (value.is_empty() || value == name) => "true".into(),
        value => value.unwrap_or_default(),
    };
    let outcome = enter(scenario, name, &value);
    if !app.host.has_attribute(name) {
        scenario.remove(name);
    }
    let foreign = || {
        name.contains(['-', ':', '@'])
            || name.starts_with('_')
            || !property(&app.host, name).is_undefined()
            || matches!(name, "class" | "tabindex" | "page" | "width" | "height" | "name")
            || value.is_empty()
    };
    (outcome.is_ok() || !foreign()).then_some(outcome)
}

fn attributes_changed(app: &mut App, records: JsValue) {
    let records = records.unchecked_into::<Array>();
    let name = |record| property(&record, "attributeName").as_string();
    let names: Vec<String> = records.iter().filter_map(name).collect();
    if names.iter().any(|name| FOUNDATIONS.contains(&name.as_str())) {
        let (scenario, problems) = read_attributes(app);
        return app.open(scenario, problems);
    }
    let mut typed = app.session.draft.typed.clone();
    let outcomes: Vec<_> =
        names.iter().filter_map(|name| read_attribute(app, &mut typed, name)).collect();
    if !outcomes.is_empty() {
        app.session.draft.typed = typed;
        app.apply_for_host(&names, outcomes.into_iter().filter_map(Result::err).collect());
    }
}
