//! The sentence of settings above the sweep: what varies, over which range, and what is plotted.

use super::layout::offers;
use crate::compare::{column, sweep_of};
use crate::dom::{Dom, Node, Part, escape};
use crate::form::field::VERBATIM;
use crate::key::key;
use crate::player::Player;
use crate::plots::sweep::PANEL_ID;
use pathmem_scenario::{Key, Run, Scenario, Ui, format_number};

/// The id of the menu of keys.
pub const KEY_MENU: &str = "sweep-key";

/// A menu of `options`, each a value with its words.
pub fn menu<'a>(attributes: &str, options: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    let option =
        |(value, words)| format!("<option value=\"{}\">{}</option>", escape(value), escape(words));
    format!("<select {attributes}>{}</select>", options.map(option).collect::<String>())
}

fn wiring(name: &str, run: &Run) -> String {
    let label = Key::find(name, run.model).map_or(name, |key| key.label);
    format!("id=key-{name} data-key={name} aria-label=\"{label}\"")
}

/// Writes the settings into the panel, if it is on show. `busy` is the input being worked.
pub fn show(dom: &Dom, run: &Run, player: &Player, typed: &Scenario, busy: Option<&Node>) {
    let Some(row) = dom.part(Part::Plots).find(&format!("[data-panel={PANEL_ID}] .settings"))
    else {
        return;
    };
    if !offers(&run.view, key!("sweep"), run.view.ui == Ui::Full) {
        return row.children_from(&[]);
    }
    let scenario = &player.company.scenario;
    let keys = scenario.sweep_keys();
    let labelled = keys.iter().map(|name| match Key::find(name, run.model) {
        Some(key) => (name.as_str(), key.label),
        None => (name.as_str(), name.trim_start_matches("param.")),
    });
    let number = |name| format!("<input type=text {} {VERBATIM}>", wiring(name, run));
    let choice = |name, options: &[(&str, &str)]| menu(&wiring(name, run), options.iter().copied());
    let columns: Vec<_> =
        player.columns().iter().map(|name| (name.as_str(), name.as_str())).collect();
    let shown = [("extremes", "extremes"), ("values", "values"), ("mean", "mean")];
    let scales = [("linear", "even"), ("log", "log")];
    let parts = [
        ("Vary", menu(&format!("id={KEY_MENU} aria-label=\"Sweep: key\""), labelled)),
        ("from", number(key!("sweep_min"))),
        ("to", number(key!("sweep_max"))),
        ("in", number(key!("sweep_points")) + &choice(key!("sweep_scale"), &scales) + "steps."),
        (
            "Plot late",
            choice(key!("sweep_show"), &shown) + "of" + &choice(key!("sweep_column"), &columns),
        ),
    ];
    row.children_from(&parts.map(|(words, inputs)| format!("<span>{words}{inputs}</span>")));

    let sweep = sweep_of(scenario).ok();
    for input in row.all("input,select").iter().filter(|input| busy != Some(input)) {
        let name = input.read("data-key");
        let text = typed.effective(if name.is_empty() { key!("sweep") } else { &name });
        let end = [key!("sweep_min"), key!("sweep_max")].iter().position(|end| *end == name);
        input.set_value(&match (&sweep, end) {
            (Some(sweep), Some(end)) if text.is_empty() => format_number(sweep.range[end]),
            (Some(sweep), _) if name.is_empty() => sweep.key.clone(),
            _ if name == key!("sweep_column") => {
                let index = column(player, &text).unwrap_or(player.plan().swept_column);
                player.columns()[index].clone()
            }
            _ => typed.word(&name),
        });
    }
}
