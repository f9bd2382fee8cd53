//! The text area for equations: what it typesets, what it objects to, and its examples.

use super::equations::statements;
use crate::dom::{Action, Node, escape};
use crate::form::field::{VERBATIM, wiring};
use crate::form::{Feedback, Form, fault_markup, fix_button};
use crate::key::key;
use crate::number::named;
use pathmem_scenario::equations::{EXAMPLES, Equations, Fault, Reading, VOCABULARY};
use pathmem_scenario::{Problem, Scenario};

/// The keys that give one equation piece by piece, and that the text area shows translated.
pub const PIECES: [&str; 6] =
    [key!("order"), key!("rhs"), key!("kernel"), key!("source"), key!("y0"), key!("v0")];
/// The least and the most lines that the text area shows.
const ROWS: (usize, usize) = (3, 14);

pub fn markup() -> String {
    let mut guide = String::new();
    for (index, example) in EXAMPLES.iter().enumerate() {
        let action = Action::ModelButton(index.to_string());
        guide += &format!("<button class=chip {action}>{}</button>", escape(example.title));
    }
    guide += "</div><dl>";
    for entry in VOCABULARY {
        let (write, meaning) = (escape(entry.write), escape(entry.meaning));
        guide += &format!("<div><dt><code>{write}</code></dt><dd>{meaning}</dd></div>");
    }
    format!(
        "<div class=editor data-field=equations>\
         <label class=unseen for=key-equations>Equations</label><textarea {} {VERBATIM}></textarea>\
         <div class=understood tabindex=0 role=group aria-label=\"The equations as understood\"></div>\
         <div class=problem id=problem-equations role=alert></div>\
         <div class=remarks role=status></div>\
         <p class=quiet id=help-equations></p>\
         <details><summary id=examples>Examples and functions</summary>\
         <div class=row role=group aria-label=Examples>{guide}</dl></details></div>",
        wiring(key!("equations"))
    )
}

/// Typesets the equations of `typed` beside the text area `input`, and makes room for its lines.
pub fn typeset(input: &Node, typed: &Scenario) -> Reading {
    let reading = typed.read_equations();
    let beside = input.within(".editor").and_then(|field| field.find(".understood"));
    beside.inspect(|node| node.html(&statements(&reading)));
    input.set("rows", &input.value().split('\n').count().clamp(ROWS.0, ROWS.1).to_string());
    reading
}

pub fn fill(form: &Form, field: &Node) {
    let Some(input) = field.find("textarea") else { return };
    let own = |problem: &&Problem| problem.key == key!("equations");
    let (text, oversized) = (form.typed.equations_text(), form.oversized.iter().find(own));
    if form.busy != Some(&input) && oversized.is_none() {
        input.set_value(&text);
    }
    let reading = typeset(&input, form.typed);
    let is_refused = |problem: &Problem| PIECES.contains(&problem.key.as_str());
    let is_translated = form.run.equations().is_none() && form.problems.is_empty();
    let objection = match (oversized, &reading.result, form.problems.iter().find(own)) {
        (Some(problem), ..) | (_, Ok(_), Some(problem)) => {
            fault_markup(&problem.message, problem.span.clone(), &text)
        }
        // What runs from `rhs` and its kin is not at fault for how it reads here.
        (_, Err(fault), _) if !is_translated => {
            fault_markup(&fault.message, fault.span.clone(), &text) + &fixes(fault)
        }
        _ if form.problems.iter().any(is_refused) => {
            let message = "The keys that were set cannot be run. This may be what they mean.";
            fault_markup(message, None, "") + &fix_button("Solve these equations", &text)
        }
        _ => String::new(),
    };
    input.state("aria-invalid", !objection.is_empty());
    field.find(".problem").inspect(|node| node.html(&objection));
    let equations = reading.result.iter().filter(|_| objection.is_empty() && !is_translated);
    let remark = |remark: &Fault| format!("<p>{}</p>{}", escape(&remark.message), fixes(remark));
    let remarks: String = equations.flat_map(Equations::remarks).map(remark).collect();
    field.find(".remarks").inspect(|node| node.html(&remarks));
    field.find("#help-equations").inspect(|node| node.text(&overruled(form.typed)));
}

/// A row of buttons, one for each fix.
fn fixes(fault: &Fault) -> String {
    let buttons = fault.fixes.iter().map(|fix| fix_button(&escape(&fix.label), &fix.text));
    format!("<div class=row>{}</div>", buttons.collect::<String>())
}

/// Takes the keys `param.NAME` out of `scenario`.
fn forget_sliders(scenario: &mut Scenario) {
    let before = scenario.clone();
    let own = before.entries().filter(|(key, _)| key.starts_with("param."));
    own.for_each(|(key, _)| scenario.remove(key));
}

/// Names the constants that a slider has moved away from their value in the text.
fn overruled(typed: &Scenario) -> String {
    let mut stated = typed.clone();
    forget_sliders(&mut stated);
    let mut moved = Vec::new();
    for own in stated.parameters().iter().filter(|_| typed.keys().iter().any(is_text)) {
        let value = typed.get(&own.key).and_then(|_| typed.number(&own.key));
        moved.extend(value.filter(|value| *value != own.value).map(|now| named(&own.name, now)));
    }
    if moved.is_empty() {
        return String::new();
    }
    format!("Set by slider, in place of the text: {}.", moved.join(", "))
}

/// Whether `key` is the one that holds typed equations.
pub fn is_text(key: &&pathmem_scenario::Key) -> bool {
    key.name == key!("equations")
}

/// Puts the example `index` in place of the equations, with nothing left over from them.
pub fn open_example(index: usize, typed: &mut Scenario) -> Option<Feedback> {
    let example = EXAMPLES.get(index)?;
    *typed = typed.with_equations(example.text).ok()?;
    forget_sliders(typed);
    for key in [key!("t0"), key!("phase_x"), key!("phase_y"), key!("zoom")] {
        typed.remove(key);
    }
    typed.set_number(key!("t_end"), example.t_end).ok()?;
    Some(Feedback { focus: "examples", announce: format!("{}: {}", example.title, example.text) })
}
