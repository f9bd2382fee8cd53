//! Inputs generated from the key declarations: sliders with number fields, choices and formulas.

use super::layout::offers;
use crate::dom::{Dom, Node, Part};
use crate::form::slider::{set_range, set_slider};
use crate::form::{Controls, Form, OwnField, Placement, field, show_problem, table, unit};
use crate::key::key;
use crate::models;
use pathmem_scenario::{Group, Kind, Problem, Run, Table, Ui, format_number, parse_number};

/// The fields of each part of the page.
#[derive(Default)]
struct Sections {
    editor: Vec<String>,
    parameters: Vec<String>,
    last: Vec<String>,
    start: Vec<String>,
    numerics: Vec<String>,
}

/// Builds the fields that the run needs and fills them in.
pub fn show(dom: &Dom, form: &Form) {
    let controls = models::of(form.run.model).controls();
    let Sections { editor, parameters, last, start, numerics } = sections(form, controls);
    dom.part(Part::Editor).children_from(&editor);
    dom.part(Part::Physics).children_from(&[parameters, last].concat());
    dom.part(Part::Start).children_from(&start);
    dom.part(Part::Numerics).children_from(&numerics);
    for field in all(dom) {
        if !controls.fill(form, &field) {
            fill(dom, form, controls, &field);
        }
    }
    dom.part(Part::Remarks).children_from(&controls.remarks(form));
}

/// Whether a field is there to show what is wrong with `key`.
pub fn has_field(dom: &Dom, key: &str) -> bool {
    all(dom).iter().any(|field| field.read("data-field").split(' ').any(|name| name == key))
}

fn all(dom: &Dom) -> Vec<Node> {
    dom.part(Part::Body).all(":is(#editor,#side) [data-field]")
}

fn sections(form: &Form, controls: &dyn Controls) -> Sections {
    let mut sections = Sections::default();
    let view = &form.run.view;
    let mapped = view.panels.iter().flatten().any(|id| id == "map");
    for key in controls.keys(form.typed) {
        let map_setting = mapped && [key!("map_cells"), key!("map_scale")].contains(&key.name);
        let elsewhere = matches!(key.group, Group::View | Group::Map)
            || [key!("model"), key!("preset"), key!("format")].contains(&key.name);
        let generated = || {
            if elsewhere && !map_setting {
                return None;
            }
            let slides = matches!(key.kind, Kind::Number(range) if !range.whole);
            let placement = if slides { Placement::Slider } else { Placement::Usual };
            Some(OwnField { markup: field::generated(key)?, placement })
        };
        let Some(OwnField { markup, placement }) = controls.field(key, form).or_else(generated)
        else {
            continue;
        };
        let is_start = key.group == Group::Start || key.name == key!("t_end");
        let is_numerical = key.group == Group::Numerics || map_setting;
        let compact = placement == Placement::Slider && !is_start && !is_numerical;
        let fields = match placement {
            Placement::UnderScene => &mut sections.editor,
            // What an author asks for by name is never folded away.
            _ if view.controls.is_some() => &mut sections.parameters,
            Placement::Last => &mut sections.last,
            _ if is_start => &mut sections.start,
            _ if is_numerical => &mut sections.numerics,
            _ => &mut sections.parameters,
        };
        let usual = view.ui == Ui::Full || (compact && view.ui == Ui::Compact);
        let is_wanted = controls.stands_for(key, form).iter().any(|name| offers(view, name, false));
        if (is_wanted || offers(view, key.name, usual)) && !fields.contains(&markup) {
            fields.push(markup);
        }
    }
    for own in &form.run.parameters {
        if offers(view, &own.key, view.ui != Ui::None) {
            let help = "A name of your own from a formula.";
            sections.parameters.push(field::number(&own.key, &own.name, help));
        }
    }
    sections
}

fn fill(dom: &Dom, form: &Form, controls: &dyn Controls, field: &Node) {
    let name = field.read("data-field");
    let takes_table = controls.table_key() == Some(&name);
    let Some(input) = field.find("input[type=text],select") else { return };
    let si = form.typed.unit(&name).unwrap_or_default();
    // Equations with a fault state no constants, so these keep the values that are running.
    let running = form.run.parameters.iter().find(|own| own.key == name);
    let running = running.filter(|_| form.typed.get(&name).is_none()).map(|own| own.value);
    let text = running.map_or_else(|| unit::shown(&form.typed.effective(&name), si), format_number);
    show_unit(field, si);
    let own = |problem: &&Problem| problem.key == name;
    let oversized = form.oversized.iter().find(own);
    let problem = oversized.or(form.problems.iter().find(own));
    let tabulated = takes_table && Table::is_table(&text);
    if form.busy != Some(&input) && oversized.is_none() {
        // An option is spelt one way, however the key was typed.
        let option = (input.tag_name() == "SELECT").then(|| form.typed.word(&name));
        input.set_value(if tabulated { "" } else { option.as_ref().unwrap_or(&text) });
    }
    input.set("placeholder", if tabulated { "a table" } else { blank_meaning(&name, form.run) });
    show_problem(field, problem, if tabulated { "" } else { &text });
    input.state("aria-invalid", problem.is_some());
    let _ = input.toggle_attribute_with_force("data-table", tabulated);

    if let Some(slider) = field.find("[type=range]") {
        let idle = form.busy != Some(&slider);
        if let Some(own) = form.run.parameters.iter().find(|own| own.key == name && idle) {
            set_range(&slider, own.slider, false, false);
        } else if let Some(range) = form.typed.range(&name) {
            set_range(&slider, range.slider, range.log, range.whole);
        }
        let value = running.or_else(|| form.typed.number(&name));
        let value = value.or((name == key!("t_end")).then_some(form.run.t_end));
        slider.show(!takes_table || value.is_some());
        let log = slider.has_attribute("data-log");
        let place = value.map(|value| if log { libm::log10(value) } else { value });
        // With no value, the thumb rests at the start.
        set_slider(&slider, Some(place.unwrap_or(f64::MIN)).filter(|_| idle));
        slider.set("aria-valuetext", if text.is_empty() { "not set" } else { &text });
    }
    if let Some(typeset) = field.find(".typeset") {
        // A lone number is understood as it stands.
        let telling = problem.is_none() && !tabulated && parse_number(&text).is_err();
        let formula = telling.then(|| form.typed.formula(&name).ok()).flatten();
        typeset.html(&formula.map_or(String::new(), |f| format!("<math>{}</math>", f.mathml())));
    }
    if takes_table {
        table::preview(dom, tabulated.then_some(&text), !si.is_empty());
    }
}

/// Names the SI unit `si` in the label, or else lets the inputs know that they hold it.
fn show_unit(field: &Node, si: &str) {
    let (held, named) = if unit::is_typed(si) { (si, "") } else { ("", si) };
    field.all("input").iter().for_each(|input| input.set("data-unit", held));
    let named = if named.is_empty() { String::new() } else { format!(" ({named})") };
    field.find(".unit").inspect(|node| node.text(&named));
}

/// What an empty field stands for.
fn blank_meaning(name: &str, run: &Run) -> &'static str {
    match name {
        _ if name == key!("t_end") && run.t_end.is_infinite() => "∞",
        _ if name == key!("depth") => "none",
        _ => "auto",
    }
}
