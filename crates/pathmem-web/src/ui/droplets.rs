//! The table of starting values for walkers in the plane, one row per droplet.

use super::dom::{Dom, Node};
use super::fields::{Form, VERBATIM, show_problem};
use pathmem::limits::MAX_DROPLETS;
use pathmem_scenario::{Run, System, format_number};

/// The table's `data-field`.
pub const FIELD: &str = "droplets";
/// The keys with a value per droplet, in the order of the table's columns.
pub const KEYS: [&str; 4] = ["x0", "y0", "vx0", "vy0"];
/// The table, without rows.
pub const MARKUP: &str = "<div class=\"field droplets\" data-field=droplets><table></table>\
    <div class=problem role=alert></div>\
    <button class=chip id=add-droplet data-do=add-droplet>Add a droplet</button></div>";
/// The first zero of J0 is at 2.4, so a droplet this far from all others is clear of their crests.
const CLEARANCE: f64 = 3.5;

/// The start of each droplet, in the order of [`KEYS`].
pub fn starts(run: &Run) -> Vec<[f64; 4]> {
    let System::Plane(plane) = &run.system else { return Vec::new() };
    let droplets = plane.droplets.iter();
    droplets.map(|d| [d.position[0], d.position[1], d.velocity[0], d.velocity[1]]).collect()
}

/// A start for one more droplet: beside the last, moving with it, and clear of all the others.
pub fn next_start(starts: &[[f64; 4]]) -> [f64; 4] {
    let mut next = starts.last().copied().unwrap_or_default();
    for _ in 0..=2 * starts.len() {
        let near =
            |other: &[f64; 4]| libm::hypot(other[0] - next[0], other[1] - next[1]) < CLEARANCE;
        if starts.iter().any(near) {
            next[1] = (next[1] + CLEARANCE).ceil();
        }
    }
    next
}

/// Builds the rows and fills them in.
pub fn fill(form: &Form, field: &Node) {
    let Some(table) = field.find("table") else { return };
    let starts = starts(form.run);
    let mut markup = String::from(
        "<caption>Start of each droplet</caption><tr><td><th scope=col>x<th scope=col>y\
         <th scope=col>v<sub>x</sub>\
         <th scope=col>v<sub>y</sub><td>",
    );
    for number in 1..=starts.len() {
        markup += &format!("<tr><th scope=row>{number}");
        for key in KEYS {
            markup += &format!(
                "<td><input type=text data-key={key} data-list {VERBATIM} \
                 aria-label=\"{key} of droplet {number}\">"
            );
        }
        markup += &format!(
            "<td><button class=\"plain square\" data-do=remove-droplet data-arg={number} \
             aria-label=\"Remove droplet {number}\"{}>✕</button>",
            if starts.len() == 1 { " disabled" } else { "" }
        );
    }
    table.html(&markup);
    let problem = form.problems.iter().find(|problem| KEYS.contains(&problem.key.as_str()));
    for (index, input) in table.all("input").iter().enumerate() {
        let (droplet, column) = (index / KEYS.len(), index % KEYS.len());
        let refused = form.problems.iter().any(|problem| problem.key == KEYS[column]);
        input.state("aria-invalid", refused);
        if form.busy != Some(input) && !refused {
            input.set_value(&format_number(starts[droplet][column]));
        }
    }
    let plain = problem.map(|problem| {
        let mut problem = problem.clone();
        problem.suggestion = None;
        problem
    });
    show_problem(field, plain.as_ref(), "");
    if let Some(add) = field.find("#add-droplet") {
        add.input().set_disabled(starts.len() >= MAX_DROPLETS);
    }
}

/// What is typed in the column of `key`.
pub fn column(dom: &Dom, key: &str) -> Vec<String> {
    let inputs = dom.part("side").all(&format!("[data-list][data-key={key}]"));
    let text = |input: &Node| Some(input.value()).filter(|text| !text.trim().is_empty());
    inputs.iter().map(|input| text(input).unwrap_or_else(|| "0".into())).collect()
}
