//! What a melting run has to say under its scene: its units, its Stefan number, and what to do
//! about a wall that crosses the melting point or a melt that starts late.

use super::material;
use crate::dom::{Action, escape};
use crate::form::{Feedback, Form};
use crate::key::key;
use crate::number::rounded;
use crate::quantity::{Dimension, Quantity};
use pathmem_scenario::format_number;
use pathmem_scenario::{MATERIALS, Melting, Process, Run, Scenario, Table, Ui, WallCondition};

/// The names of the buttons.
const REAL_UNITS: &str = "real-units";
const CONVERT: &str = "convert";
const CLIP: &str = "clip";
const REVERSE: &str = "reverse";
const START: &str = "start";

fn button(name: &str, label: &str) -> String {
    format!("<button class=chip {}>{label}</button>", Action::ModelButton(name.into()))
}

/// The markup of each remark.
pub fn all(form: &Form) -> Vec<String> {
    // A wall that starts on the wrong side is refused, and then only the typed keys have it.
    let refused = (!form.problems.is_empty()).then(|| form.typed.check().ok()).flatten();
    let about_units = match (form.run.view.ui, form.run.units()) {
        (Ui::Full, None) => dimensionless(form),
        (Ui::Full | Ui::Compact, Some(_)) => {
            stefan_number(form.run).map(|text| format!("<p class=\"remark quiet\">{text}</p>"))
        }
        _ => None,
    };
    let offer = crossing(refused.as_ref().unwrap_or(form.run), form.typed);
    let offers = offer.into_iter().chain(late_start(form));
    offers.filter(|_| form.run.view.ui != Ui::None).chain(about_units).collect()
}

fn stefan_number(run: &Run) -> Option<String> {
    let number = rounded(run.melting()?.stefan_number()?, 3);
    Some(format!(
        "Stefan number {number}: the heat that changes the layer’s temperature, over the latent heat."
    ))
}

fn dimensionless(form: &Form) -> Option<String> {
    // A table may have units of its own to bring along.
    let go_real = match Table::is_table(&form.typed.effective(key!("f"))) {
        true => Action::TableInRealUnits,
        false => Action::ModelButton(REAL_UNITS.into()),
    };
    let scaling = Melting::scaling();
    let (fact, meaning) = scaling.split_once(". ")?;
    Some(format!(
        "<div class=\"remark quiet\"><details><summary>{fact}</summary><p>{} {}</p>\
         <p>Real units read the wall’s numbers as °C and seconds. Converting keeps the run, and \
         gives it the numbers that it would have in water.</p>{}</details>\
         <button class=chip {go_real}>Use real units</button></div>",
        escape(meaning),
        match form.run.melting()?.condition {
            WallCondition::Flux => "",
            _ => "So the wall’s temperature is the Stefan number.",
        },
        button(CONVERT, "Convert this run"),
    ))
}

fn crossing(run: &Run, typed: &Scenario) -> Option<String> {
    let melting = run.melting().filter(|_| typed.word(key!("clip")) != "true")?;
    let time = melting.crossing()?;
    let when = Quantity::new("", "t").measuring(run, Dimension::Time).brief(time);
    let (event, level) = match (melting.condition, melting.process) {
        (WallCondition::Flux, _) => ("the flux is negative", "0"),
        (_, Process::Freezing) => ("f is above the melting point", "the melting point"),
        _ => ("f is below the melting point", "the melting point"),
    };
    let mut buttons = button(CLIP, &["Clip it at ", level].concat());
    if time <= run.t_start && melting.condition != WallCondition::Flux {
        let is_freezing = melting.process == Process::Freezing;
        buttons += &button(REVERSE, if is_freezing { "Melt instead" } else { "Freeze instead" });
    }
    Some(format!(
        "<div class=notice><p>From t = {when}, {event}. A model with one front cannot follow \
         that.</p>{buttons}</div>"
    ))
}

fn late_start(form: &Form) -> Option<String> {
    let meant = form.typed.likely_start().filter(|_| form.problems.is_empty())?;
    let [start, meant] = [form.run.t_start, meant].map(format_number);
    Some(format!(
        "<div class=notice><p>Your melt starts at t = {start}, since no start was given.</p>{}</div>",
        button(START, &format!("Start at t = {meant}"))
    ))
}

/// Carries out the offer whose button is called `name`.
pub fn accept(name: &str, typed: &mut Scenario) -> Option<Feedback> {
    let (focus, announce) = match name {
        REAL_UNITS => {
            material::choose(typed, MATERIALS[0].name);
            ("key-material", "The run is in water, with °C and seconds.".into())
        }
        CONVERT => match typed.in_real_units(&MATERIALS[0]) {
            Ok(real) => {
                *typed = real;
                ("key-material", "The same run, in water.".into())
            }
            Err(problem) => ("key-f", problem.message),
        },
        CLIP => {
            let _ = typed.set(key!("clip"), "true");
            ("key-clip", "The wall is clipped.".into())
        }
        REVERSE => {
            let is_freezing = typed.word(key!("process")) == "freezing";
            let process = if is_freezing { "melting" } else { "freezing" };
            let _ = typed.set(key!("process"), process);
            ("key-process", format!("The process is {process}."))
        }
        START => {
            let start = format_number(typed.likely_start()?);
            let _ = typed.set(key!("t0"), &start);
            ("key-f", format!("The run starts at t = {start}."))
        }
        _ => return None,
    };
    Some(Feedback { focus, announce })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn melt(keys: &str) -> Scenario {
        Scenario::from_link(&format!("model=stefan&{keys}")).0
    }

    fn remarks(typed: &Scenario) -> String {
        let run = &typed.check().unwrap();
        all(&Form { typed, run, problems: &[], oversized: &[], busy: None }).concat()
    }

    #[test]
    fn an_offer_goes_by_a_keys_value_however_it_is_spelt() {
        for (clip, is_offered) in [("True", false), ("1", false), ("", false), ("No", true)] {
            let remarks = remarks(&melt(&format!("f=1-t&clip={clip}")));
            assert_eq!(remarks.contains("Clip it"), is_offered, "clip={clip}");
        }
        let mut typed = melt("process=Freezing");
        accept(REVERSE, &mut typed);
        assert_eq!(typed.get("process"), Some("melting"));
    }

    #[test]
    fn a_melt_of_ones_own_is_offered_a_start_at_zero() {
        let mut typed = melt("l0=1&theta0=1-x");
        assert!(remarks(&typed).contains("Start at t = 0<"));
        accept(START, &mut typed);
        assert_eq!(typed.check().unwrap().t_start, 0.0);
        assert!(!remarks(&typed).contains("Start at"));
    }
}
