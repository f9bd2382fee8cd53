//! The user's own equations: typed as they are printed, or put together from formulas.

mod editor;
mod translation;

use super::{Checked, Constant, Definition, Engine, Setup, nudged};
use crate::{Exact, Key, Kind, Problem, Scenario, System, compat, parse_number};
use pathmem::{Checks, Method, Order, Simulation, models::Custom};
use pathmem_language::equations::{self, Equations};
use pathmem_language::formula::memory_notation;
use std::sync::Arc;

/// How long a run lasts without `t_end`.
const USUAL_LENGTH: f64 = 10.0;

/// The keys that describe one equation piece by piece, in place of `equations`.
const FORMULA_KEYS: [&str; 9] =
    ["order", "rhs", "kernel", "source", "decay", "power", "frequency", "y0", "v0"];

pub(super) struct Keys;

impl Definition for Keys {
    fn build(&self, scenario: &Scenario) -> Checked<Setup> {
        if scenario.is_given("equations") {
            return typed(scenario);
        }
        if scenario.scalar("t0") != 0.0 {
            return Err(Problem::of("t0", "an equation given by rhs starts at 0."));
        }
        let custom = custom(scenario).map_err(|problem| with_offer(scenario, problem))?;
        let exact = is_half_order(scenario, &custom).then_some(Exact::HalfOrderRelaxation);
        Ok(Setup { exact, ..Setup::new(System::Custom(custom), USUAL_LENGTH) })
    }

    fn uses(&self, scenario: &Scenario, key: &Key) -> bool {
        let is_typed = scenario.is_given("equations");
        let order = scenario.number("order").unwrap_or(2.0);
        match key.name {
            "equations" | "t0" => is_typed,
            "y0" => !is_typed && order >= 1.0,
            "v0" => !is_typed && order >= 2.0,
            name => !is_typed || !FORMULA_KEYS.contains(&name),
        }
    }

    fn constants(&self, scenario: &Scenario) -> Vec<Constant> {
        if !scenario.is_given("equations") {
            return Vec::new();
        }
        let found = equations::constants(scenario.text("equations"), &overrides(scenario));
        found.into_iter().map(|(name, value)| Constant { name, value }).collect()
    }

    fn nearby_start(&self, scenario: &Scenario) -> Option<(&'static str, String)> {
        if scenario.is_given("equations") {
            let text =
                equations::move_start(scenario.text("equations"), &overrides(scenario), &nudged)?;
            return Some(("equations", text));
        }
        let key = *["y0", "v0"].get((scenario.scalar("order") as usize).checked_sub(1)?)?;
        Some((key, crate::format_number(nudged(scenario.number(key)?))))
    }
}

impl Engine for Equations {
    fn start(
        &self,
        method: Method,
        t_end: f64,
        checks: Checks,
    ) -> pathmem::Result<Box<dyn Simulation>> {
        self.solve(method, t_end, checks)
    }
}

/// The value of each key `param.NAME`.
fn overrides(scenario: &Scenario) -> impl Fn(&str) -> Option<f64> {
    |name| parse_number(scenario.parameter_entry(name)?.1).ok()
}

/// The key `t0`, if it is set. Without it, the equations may say where they start.
fn start_key(scenario: &Scenario) -> Option<f64> {
    scenario.is_given("t0").then(|| scenario.scalar("t0"))
}

fn typed(scenario: &Scenario) -> Checked<Setup> {
    if let Some(key) = FORMULA_KEYS.iter().find(|key| scenario.get(key).is_some()) {
        return Err(Problem::of(
            key,
            "this does not go with equations, which hold the whole problem.",
        ));
    }
    let equations =
        Equations::new(scenario.text("equations"), &overrides(scenario), start_key(scenario))?;
    let (start, notes) = (equations.start_time(), equations.notes().to_vec());
    let end = equations.end_time().unwrap_or(start + USUAL_LENGTH);
    Ok(Setup { notes, ..compat::typed_equations(Arc::new(equations), start, end) })
}

/// Adds the right form, to the fault of a formula that holds an integral, a delay or a start.
fn with_offer(scenario: &Scenario, mut problem: Problem) -> Problem {
    let key = &problem.key;
    let Some(Kind::Formula(variables)) = scenario.kind(key) else { return problem };
    let is_memory =
        memory_notation::find(scenario.text(key), variables, &|name| scenario.value_of(name, key))
            .is_some();
    if is_memory && scenario.read_equations().result.is_ok() {
        problem.message += &format!(
            " This may be what you mean: {}",
            scenario.equations_text().replace('\n', "; ")
        );
    }
    problem
}

fn custom(scenario: &Scenario) -> Checked<Custom> {
    let order = match scenario.scalar("order") {
        0.0 => Order::Zero,
        1.0 => Order::First,
        _ => Order::Second,
    };
    for key in ["rhs", "source"] {
        if matches!(order, Order::Zero) && scenario.formula(key)?.uses("v") {
            let message = format!("{key} may not use v at order 0, where y′ is not solved for.");
            return Err(Problem::of(scenario.blame(&[key, "order"]), message));
        }
    }
    if scenario.scalar("power") == 1.0 {
        return Err(Problem::of("power", "it must be below 1, or the integral diverges."));
    }
    Ok(Custom {
        order,
        rhs: scenario.function("rhs")?,
        kernel: scenario.function("kernel")?,
        source: scenario.function("source")?,
        decay: scenario.scalar("decay"),
        power: scenario.scalar("power"),
        frequency: scenario.scalar("frequency"),
        y0: scenario.scalar("y0"),
        v0: scenario.scalar("v0"),
    })
}

/// Whether the equation is relaxation of order one half.
fn is_half_order(scenario: &Scenario, custom: &Custom) -> bool {
    let is = |key, text| scenario.computes(key, text);
    let memory = [custom.power, custom.decay, custom.frequency] == [0.5, 0.0, 0.0];
    let source = is("source", "y/sqrt(pi)") || is("source", "y/gamma(0.5)");
    let equation = matches!(custom.order, Order::Zero) && is("rhs", "1-m");
    memory && source && equation && is("kernel", "1")
}
