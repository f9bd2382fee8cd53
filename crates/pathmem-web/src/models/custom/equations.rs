//! The equations as they were understood, and the local form that is derived from them.

use crate::dom::escape;
use crate::typeset::{Forms, line, note};
use pathmem_scenario::equations::Reading;
use pathmem_scenario::{Run, Scenario};

/// What parts the two equations of a local form, at the top level of its row.
const BESIDE: &str = "<mo>,</mo><mspace width=\"1.2em\"></mspace>";
/// The same, as a place where the line may break.
const BREAK: &str = "<mo rspace=1em>,</mo></mrow></math><math><mrow>";

/// Each statement that could be read, on a line of its own.
pub fn statements(reading: &Reading) -> String {
    reading.lines.iter().map(|statement| line("$", &[statement])).collect()
}

/// Each memory term has the attribute `data-term`, by which the solver's report on it finds it.
pub fn forms(scenario: &Scenario, run: &Run) -> Forms {
    let reading = scenario.read_equations();
    let terms = reading.result.as_ref().map(|equations| equations.terms()).unwrap_or_default();
    let mut local = String::new();
    for (index, term) in terms.iter().enumerate() {
        let is_new = index == 0 || terms[index - 1].span != term.span;
        let written = if is_new { line("$", &[&term.mathml]) } else { String::new() };
        let continues = if is_new { "" } else { " data-continues" };
        // A run that is given by `rhs` has one memory term, however its text would be split.
        let report = match run.equations() {
            Some(_) => format!(" data-term={index}"),
            None if index + 1 == terms.len() => " data-term=0".into(),
            None => String::new(),
        };
        local += &format!(
            "<div class=term{report}{continues} data-why=\"{}\">{written}<div class=local>{}</div>{}</div>",
            escape(term.why_stored.unwrap_or_default()),
            line("$", &[&term.local_form.replace(BESIDE, BREAK)]),
            note(""),
        );
    }
    if terms.is_empty() && reading.result.is_ok() {
        local = note("No term here needs the past of an unknown, so there are no modes to derive.");
    } else if terms.iter().any(|term| term.kernel.is_some()) {
        local += &note("Factors that do not depend on the past may stand outside m.");
    }
    Forms { memory: statements(&reading), local }
}
