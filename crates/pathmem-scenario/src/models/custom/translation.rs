//! Writes the keys `rhs`, `source`, `kernel` and their kin as text for the key `equations`.

use crate::{Scenario, format_number};
use pathmem_language::formula::{count_name, for_equations};

/// Names for the variable of the integral, of which the first that is free is taken.
const DUMMIES: [&str; 5] = ["s", "r", "u", "s_1", "s_2"];

struct Translator<'a> {
    scenario: &'a Scenario,
    /// The constants met so far, with their values.
    constants: Vec<(String, f64)>,
}

/// The same problem as `scenario`, one statement to a line.
pub(super) fn translate(scenario: &Scenario) -> String {
    let mut translator = Translator { scenario, constants: Vec::new() };
    let (order, rhs) = (scenario.scalar("order") as usize, scenario.formula("rhs").ok());
    let plain_rhs = translator.formula("rhs", &[("v", "y'")]);
    let mentions = count_name(&plain_rhs.replace('\'', " "), "m");
    let left = format!("y{}", "'".repeat(order.min(2)));
    let mut lines = match mentions {
        0 => vec![format!("{left} = {plain_rhs}")],
        1 => {
            let integral = translator.integral();
            vec![format!(
                "{left} = {}",
                translator.formula("rhs", &[("v", "y'"), ("m", &integral)])
            )]
        }
        _ => vec![format!("{left} = {plain_rhs}"), format!("m = {}", translator.integral())],
    };
    let is_guess = scenario.scalar("y0") != 0.0 && rhs.is_some_and(|rhs| rhs.uses("y"));
    let starts =
        [("y(0)", "y0"), ("y'(0)", "v0")].into_iter().take(order.max(usize::from(is_guess)));
    lines.extend(
        starts.map(|(start, key)| format!("{start} = {}", format_number(scenario.scalar(key)))),
    );
    let constants = translator.constants.iter();
    lines.extend(constants.map(|(name, value)| format!("{name} = {}", format_number(*value))));
    lines.join("\n")
}

impl Translator<'_> {
    fn constant(&mut self, name: &str, value: f64) {
        if self.constants.iter().all(|known| known.0 != name) {
            self.constants.push((name.into(), value));
        }
    }

    /// The name of a key that is not 0, or its number where a `param` has taken that name.
    fn number(&mut self, key: &str) -> Option<String> {
        let value = self.scenario.number(key).filter(|value| *value != 0.0)?;
        if self.scenario.parameter_entry(key).is_some() {
            return Some(format!("({})", format_number(value)));
        }
        self.constant(key, value);
        Some(key.into())
    }

    fn integral(&mut self) -> String {
        let is_free = |name: &&str| self.scenario.parameter_entry(name).is_none();
        let s = DUMMIES.into_iter().find(is_free).unwrap_or("s_3");
        let (age, then, slope) = (format!("(t-{s})"), format!("y({s})"), format!("y'({s})"));
        // Text that is already written as an integrand has t for the present.
        let mentions_s = |key| {
            self.scenario.formula(key).is_err() && count_name(self.scenario.text(key), "s") > 0
        };
        let [in_kernel, in_source] = [("kernel", &*age), ("source", s)]
            .map(|(key, time)| if mentions_s(key) { "t" } else { time });
        let distance = format!("(y(t)-{then})");
        let kernel = self
            .formula("kernel", &[("d", &distance), ("t", in_kernel)])
            .replace(&format!("({distance})"), &distance);
        let source = self.formula("source", &[("y", &then), ("v", &slope), ("t", in_source)]);
        let mut factors = Vec::from_iter(factor(kernel));
        factors.extend(self.number("decay").map(|decay| format!("exp(-{decay}*{age})")));
        factors.extend(self.number("frequency").map(|frequency| format!("cos({frequency}*{age})")));
        factors.extend(factor(source));
        let product = if factors.is_empty() { "1".into() } else { factors.join(" * ") };
        let divisor =
            self.number("power").map(|power| format!(" / {age}^{power}")).unwrap_or_default();
        if s == "s" {
            format!("int({product}{divisor})")
        } else {
            format!("int({product}{divisor}, {s})")
        }
    }

    /// The formula of `key`, with each variable that `variables` lists replaced.
    fn formula(&mut self, key: &str, variables: &[(&str, &str)]) -> String {
        let (typed, formula) = (self.scenario.text(key), self.scenario.formula(key).ok());
        for_equations(typed, formula.as_ref(), &mut |word, is_own, is_applied| {
            self.name(key, word, is_own, variables, is_applied)
        })
    }

    fn name(
        &mut self,
        key: &str,
        word: &str,
        is_own: Option<bool>,
        variables: &[(&str, &str)],
        is_applied: bool,
    ) -> String {
        let lower = word.to_lowercase();
        let value = self.scenario.value_of(word, key);
        if is_own.unwrap_or(value.is_some()) {
            value.into_iter().for_each(|value| self.constant(word, value));
            return word.into();
        }
        let name = if is_own.is_some() { &lower } else { word };
        match variables.iter().find(|variable| variable.0 == name) {
            Some(_) if is_applied && name == "v" => "y'".into(),
            Some(variable) if !(is_applied && name == "y") => variable.1.into(),
            _ => name.into(),
        }
    }
}

/// A formula as a factor of a product, unless it is 1.
fn factor(text: String) -> Option<String> {
    let mut depth = 0;
    let is_sum = text.chars().any(|c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        depth == 0 && (c == '+' || pathmem_text::is_minus(c))
    });
    (text != "1").then(|| if is_sum { format!("({text})") } else { text })
}
