//! Inputs generated from the key declarations: sliders with number fields, choices and formulas.

use super::dom::{Dom, Node, escape};
use super::layout::offers;
use super::status::round;
use super::{droplets, table};
use crate::views::number::fixed;
use pathmem_scenario::{
    Group, Key, Kind, Problem, Run, Scenario, Table, Ui, format_number, parse_number,
};

/// What keeps a browser from correcting or completing what is typed.
pub const VERBATIM: &str = "autocomplete=off autocapitalize=off autocorrect=off spellcheck=false";
/// The containers of fields in `frame.html`.
const SECTIONS: [&str; 3] = ["physics", "start", "numerics"];
/// Shown while the wall's formula is a lone number.
const WALL_SLIDER: &str = "<input type=range data-key=f aria-label=\"Constant wall slider\" data-log min=-2 max=1 step=0.02>";
/// The characters shown on each side of an error's place.
const CONTEXT: usize = 24;

/// What the fields show.
pub struct Form<'a> {
    /// The keys as typed, good or bad.
    pub typed: &'a Scenario,
    /// The last good run.
    pub run: &'a Run,
    /// What is wrong with the typed keys.
    pub problems: &'a [Problem],
    /// The problems of fields whose text is too long to be in `typed`.
    pub oversized: &'a [Problem],
    /// The input that the reader is working, which is left alone.
    pub busy: Option<&'a Node>,
}

impl Form<'_> {
    /// Builds the fields that the run needs and fills them in.
    pub fn show(&self, dom: &Dom) {
        // The fourth holds the table of droplets, which goes below the parameters.
        let mut sections: [Vec<String>; 4] = Default::default();
        let view = &self.run.view;
        let full = view.ui == Ui::Full;
        let mapped = view.panels.iter().flatten().any(|id| id == "map");
        for key in self.typed.keys() {
            let section = match (key.group, key.name) {
                (_, "map_cells" | "map_scale") if mapped => 2,
                (Group::View | Group::Map, _) | (_, "model" | "preset" | "format") => continue,
                _ if matches!(key.kind, Kind::Numbers(_)) => 3,
                (_, "t_end") | (Group::Start, _) => 1,
                (Group::Numerics, _) => 2,
                _ => 0,
            };
            let numeric = matches!(key.kind, Kind::Number(range) if !range.whole);
            let slider =
                section == 0 && (numeric || (key.name == table::KEY && self.run.table.is_none()));
            let Some(field) = markup(key) else { continue };
            // What an author asks for by name is never folded away.
            let fields = &mut sections[if view.controls.is_some() { 0 } else { section }];
            let wanted = offers(view, key.name, full || (slider && view.ui == Ui::Compact));
            if wanted && !fields.contains(&field) {
                fields.push(field);
            }
        }
        for own in &self.run.parameters {
            if offers(view, &own.key, view.ui != Ui::None) {
                let help = "A name of your own from a formula.";
                sections[0].push(number(&own.key, &own.name, help, ""));
            }
        }
        let droplets = sections[3].pop();
        sections[0].extend(droplets);
        for (id, fields) in SECTIONS.iter().zip(&sections) {
            dom.part(id).children_from(fields);
        }
        for field in dom.part("side").all("[data-field]") {
            self.fill(dom, &field);
        }
    }

    fn fill(&self, dom: &Dom, field: &Node) {
        let name = field.read("data-field");
        if name == droplets::FIELD {
            return droplets::fill(self, field);
        }
        let Some(input) = field.find("input[type=text],select") else { return };
        let text = self.typed.effective(&name);
        let own = |problem: &&Problem| problem.key == name;
        let oversized = self.oversized.iter().find(own);
        let problem = oversized.or(self.problems.iter().find(own));
        let tabulated = name == table::KEY && Table::is_table(&text);
        if self.busy != Some(&input) && oversized.is_none() {
            // An option is spelt one way, however the key was typed.
            let option = (input.tag_name() == "SELECT").then(|| text.trim().to_ascii_lowercase());
            input.set_value(if tabulated { "" } else { option.as_ref().unwrap_or(&text) });
        }
        input
            .set("placeholder", if tabulated { "a table" } else { blank_meaning(&name, self.run) });
        show_problem(field, problem, if tabulated { "" } else { &text });
        input.state("aria-invalid", problem.is_some());
        let _ = input.toggle_attribute_with_force("data-table", tabulated);

        if let Some(slider) = field.find("[type=range]") {
            let idle = self.busy != Some(&slider);
            if let Some(own) = self.run.parameters.iter().find(|own| own.key == name && idle) {
                let (low, high) = own.slider;
                slider.set("min", &format_number(low));
                slider.set("max", &format_number(high));
                slider.set("step", &format_number(step(low, high)));
            }
            let value = self.typed.number(&name).or((name == "t_end").then_some(self.run.t_end));
            slider.show(name != table::KEY || value.is_some());
            let log = slider.has_attribute("data-log");
            let place = value.map(|value| if log { libm::log10(value) } else { value });
            set_slider(&slider, place.filter(|_| idle));
            slider.set("aria-valuetext", if text.is_empty() { "not set" } else { &text });
        }
        if let Some(typeset) = field.find(".typeset") {
            // A lone number is understood as it stands.
            let telling = problem.is_none() && !tabulated && parse_number(&text).is_err();
            let formula = telling.then(|| self.typed.formula(&name).ok()).flatten();
            typeset
                .html(&formula.map_or(String::new(), |f| format!("<math>{}</math>", f.mathml())));
        }
        if name == table::KEY {
            table::preview(dom, tabulated.then_some(&text));
        }
    }
}

/// What an empty field stands for.
fn blank_meaning(name: &str, run: &Run) -> &'static str {
    if name == "t_end" && run.t_end.is_infinite() { "∞" } else { "auto" }
}

/// The markup of the field for `key`, if it has one.
fn markup(key: &Key) -> Option<String> {
    let (name, label, help) = (key.name, key.label, key.help);
    let select = |choices: &[&str]| {
        let options: String = choices.iter().map(|c| format!("<option>{c}</option>")).collect();
        field("", name, label, help, &format!("<select {}>{options}</select>", wiring(name)))
    };
    Some(match key.kind {
        _ if name == "order" => select(&["0", "1", "2"]),
        Kind::Number(range) => {
            let (low, high) = range.slider;
            let scale = if range.log {
                let (low, high) = (libm::log10(low), libm::log10(high));
                let step = if high - low > 6.0 { 0.5 } else { 0.02 };
                format!("data-log min={low} max={high} step={step}")
            } else {
                let step = if range.whole { 1.0 } else { step(low, high) };
                format!("min={low} max={high} step={step}")
            };
            number(name, label, help, &(scale + if range.whole { " data-whole" } else { "" }))
        }
        Kind::Choice(choices) => select(choices),
        Kind::Formula(_) => {
            let (slider, table) =
                if name == table::KEY { (WALL_SLIDER, table::MARKUP) } else { ("", "") };
            let inputs = format!(
                "<input type=text {} {VERBATIM}>{slider}<div class=typeset></div>",
                wiring(name)
            );
            let mut markup = field("formula", name, label, help, &inputs);
            markup.insert_str(markup.len() - "</div>".len(), table);
            markup
        }
        Kind::Numbers(_) => droplets::MARKUP.into(),
        _ => return None,
    })
}

/// The attributes that tie an input to its key, its label and its messages.
fn wiring(name: &str) -> String {
    let name = escape(name);
    format!("id=\"key-{name}\" data-key=\"{name}\" aria-describedby=\"problem-{name} help-{name}\"")
}

fn number(name: &str, label: &str, help: &str, scale: &str) -> String {
    let inputs = format!(
        "<input type=range data-key=\"{}\" aria-label=\"{} slider\" {scale}>\
         <input type=text class=number {} {VERBATIM}>",
        escape(name),
        escape(label),
        wiring(name)
    );
    field("", name, label, help, &inputs)
}

fn field(class: &str, name: &str, label: &str, help: &str, inputs: &str) -> String {
    let (name, label, help) = (escape(name), escape(label), escape(help));
    format!(
        "<div class=\"field {class}\" data-field=\"{name}\"><label for=\"key-{name}\">{label}</label>\
         {inputs}<p class=help id=\"help-{name}\">{help}</p>\
         <div class=problem id=\"problem-{name}\" role=alert></div></div>"
    )
}

/// A round step that gives a slider from 50 to 500 positions.
fn step(low: f64, high: f64) -> f64 {
    round(libm::exp10(libm::floor(libm::log10((high - low) / 50.0))), 1)
}

/// Moves a slider to `place`, if given, and colours its track up to the thumb.
pub fn set_slider(slider: &Node, place: Option<f64>) {
    let limit = |name| parse_number(&slider.read(name)).unwrap_or(0.0);
    let (low, high) = (limit("min"), limit("max"));
    if let Some(place) = place {
        slider.input().set_value_as_number(place.max(low).min(high));
    }
    let share = (slider.input().value_as_number() - low) / (high - low);
    slider.css("--fill", &(fixed(share * 100.0, 1) + "%"));
}

/// The value that a slider stands for, as text.
pub fn slider_value(slider: &Node) -> String {
    let place = slider.input().value_as_number();
    let value = if slider.has_attribute("data-log") { round(libm::exp10(place), 3) } else { place };
    format_number(if slider.has_attribute("data-whole") { value.round() } else { value })
}

/// Shows under `field` what is wrong with `text`, where, and how to fix it.
pub fn show_problem(field: &Node, problem: Option<&Problem>, text: &str) {
    if let Some(node) = field.find(".problem") {
        node.html(&problem.map(|problem| explain(problem, text)).unwrap_or_default());
        if problem.is_some() {
            field.within("details").inspect(|folded| folded.set("open", ""));
        }
    }
}

fn explain(problem: &Problem, text: &str) -> String {
    let mut markup = String::new();
    let parts = problem.span.clone().and_then(|span| {
        Some((text.get(..span.start)?, text.get(span.clone())?, text.get(span.end..)?))
    });
    if let Some((before, at, after)) = parts.filter(|_| !text.is_empty()) {
        let start = before.char_indices().rev().nth(CONTEXT).map_or(0, |(index, _)| index);
        let before = [if start > 0 { "…" } else { "" }, &before[start..]].concat();
        let at = if at.is_empty() { " ".into() } else { clip(at) };
        let [before, at, after] = [before, at, clip(after)].map(|part| escape(&part));
        markup = format!("<code>{before}<mark>{at}</mark>{after}</code>");
    }
    markup += &format!("<span>{}</span>", escape(&problem.message));
    if let Some(fix) = &problem.suggestion {
        markup += &format!(
            "<button class=chip data-do=fix data-arg=\"{}\">Use <code>{}</code></button>",
            escape(fix),
            escape(&clip(fix))
        );
    }
    markup
}

fn clip(text: &str) -> String {
    match text.char_indices().nth(2 * CONTEXT) {
        Some((end, _)) => [&text[..end], "…"].concat(),
        None => text.into(),
    }
}
