//! The model's equation with memory, beside the local form that is really solved.

use crate::dom::{Dom, Part};
use crate::models;
use crate::number::rounded;
use crate::player::Player;
use crate::typeset::Forms;
use pathmem::Method;
use pathmem::memory::{Form, Report};
use pathmem_scenario::{Run, Scenario, Ui};

/// Writes the equations of the run, with the user's formulas in place.
pub fn show(dom: &Dom, scenario: &Scenario, run: &Run) {
    let listed = run.view.panels.iter().flatten().any(|id| id == "equation");
    if run.view.ui != Ui::Full && !listed {
        return dom.part(Part::Equation).html("");
    }
    let Forms { memory, local } = models::of(run.model).equations(scenario, run);
    let (stored, flat) = match run.method {
        Method::Direct { .. } => (" (solved now)", ""),
        _ => ("", " (solved now)"),
    };
    // An editor has the equations with memory beside its text.
    let hidden =
        if dom.part(Part::Editor).first_element_child().is_some() { " hidden" } else { "" };
    dom.part(Part::Equation).html(&format!(
        "<div class=form{hidden}><h3>With memory{stored}</h3>{memory}</div>\
         <div class=form><h3>Local form{flat}</h3>{local}</div>"
    ));
}

/// Says under each memory term of a derived local form how the solver is treating it now.
pub fn show_reports(dom: &Dom, player: &Player) {
    let terms = dom.part(Part::Equation).all("[data-term]");
    let reports = if terms.is_empty() { Vec::new() } else { player.memory_reports() };
    let mut follows_failure = false;
    for term in terms {
        let report = term.read("data-term").parse().ok().and_then(|at: usize| reports.get(at));
        let (grows, why) =
            (report.is_some_and(|one| one.form == Form::WholePast), term.read("data-why"));
        let words = report.map_or_else(
            || "The direct sum is in use, and keeps the whole past of this term.".into(),
            |report| describe(report, &why),
        );
        let _ = term.toggle_attribute_with_force("data-grows", grows);
        // With no reason of its own, the term was to have modes, and they failed their check.
        let has_failed = grows && why.is_empty();
        term.find(".local").inspect(|form| form.show(!has_failed));
        // The terms of one integral fail together, and the first speaks for all.
        term.show(!(has_failed && follows_failure && term.has_attribute("data-continues")));
        follows_failure = has_failed;
        term.find("p").inspect(|node| node.text(&words));
    }
}

/// The kind of a term's modes, their number and the error of their fit. `why` is the reason for
/// which it needs the whole past, if that was known before the fit.
fn describe(report: &Report, why: &str) -> String {
    let kind = match report.form {
        Form::ExactModes if report.modes == 1 => "an exponential in time, from a closed form",
        // A positive power of the age is no sum of exponentials.
        Form::ExactModes | Form::FittedModes if report.exponentials.is_empty() => {
            "exponentials in time, in a chain where one mode also feeds the next"
        }
        Form::ExactModes => "exponentials in time, from a closed form",
        Form::FittedModes => "exponentials in time, fitted to the kernel",
        Form::Wavenumbers => "the paper’s wavenumbers k",
        Form::Moments => "exact moments of a polynomial kernel",
        Form::RecentPast => {
            return "No modes: only the recent past is kept, at a flat cost.".into();
        }
        _ => {
            let unfitted = "No sum of modes matched it to the tolerance.";
            let why = if why.is_empty() { unfitted } else { why };
            return format!("The cost of a step grows with the run, because of this term. {why}");
        }
    };
    let error = report.fit_error.map(|error| format!(" The fit’s error is {}.", rounded(error, 1)));
    let plural = if report.modes == 1 { "" } else { "s" };
    format!("{} mode{plural}: {kind}.{}", report.modes, error.unwrap_or_default())
}
