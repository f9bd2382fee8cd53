//! Changes of material, and between dimensionless and real units.

use crate::key::key;
use pathmem_scenario::{HeadingUnit, MATERIALS, Scenario, Table};

/// The keys of a material's properties.
pub const PROPERTIES: [&str; 5] = [
    key!("conductivity"),
    key!("density"),
    key!("heat_capacity"),
    key!("latent_heat"),
    key!("melting_point"),
];
/// The choice in the menu that stands for properties with no material named.
pub const OWN: &str = "own";
/// How long a steady wall runs when it is first given real units, in seconds.
const USUAL_LENGTH: &str = "3600";

/// Leaves `key` without a value, even if the preset gives it one.
fn clear(typed: &mut Scenario, key: &str) {
    typed.remove(key);
    if typed.preset().is_some_and(|preset| preset.keys.iter().any(|entry| entry.0 == key)) {
        let _ = typed.set(key, "");
    }
}

/// What the menu of materials shows.
pub fn choice(typed: &Scenario) -> String {
    let named = pathmem_scenario::Material::find(&typed.effective(key!("material")));
    let unnamed = if typed.has_real_units() { OWN } else { "" };
    named.map_or(unnamed, |material| material.name).into()
}

/// Takes a choice from that menu. The wall's numbers stay, counted from the new melting point.
pub fn choose(typed: &mut Scenario, choice: &str) {
    let was_real = typed.has_real_units();
    if choice == OWN {
        if !was_real {
            choose(typed, MATERIALS[0].name);
        }
        for (key, value) in PROPERTIES.map(|key| (key, typed.effective(key))) {
            let _ = typed.set(key, &value);
        }
        return clear(typed, key!("material"));
    }
    // `pick` moves the wall from the old melting point, so that must go only afterwards.
    let excess = typed.number(key!("f")).zip(typed.number(key!("melting_point")));
    let is_flux = typed.word(key!("boundary")) == "flux";
    let _ = typed.pick(key!("material"), choice);
    PROPERTIES.iter().for_each(|key| clear(typed, key));
    if choice.is_empty() {
        clear(typed, key!("material"));
    }
    if let Some((wall, old)) = excess.filter(|_| !is_flux) {
        let new = typed.number(key!("melting_point")).unwrap_or(0.0);
        let _ = typed.set_number(key!("f"), crate::number::significant(wall - old + new, 8));
    }
    if was_real != typed.has_real_units() {
        // Lengths and times chosen for one kind of run make no sense in the other.
        for key in [key!("l0"), key!("theta0"), key!("depth"), key!("dt"), key!("at")] {
            clear(typed, key);
        }
        if typed.number(key!("f")).is_some() {
            let _ = typed.set(key!("t_end"), if was_real { "1" } else { USUAL_LENGTH });
        }
    }
}

/// Makes `table` the wall, from its first row on.
pub fn take_table(table: &Table, in_real_units: bool, typed: &mut Scenario) {
    if in_real_units {
        choose(typed, MATERIALS[0].name);
        let converted = table.converted();
        let values = converted.as_ref().unwrap_or(table).values();
        let below = values.iter().filter(|value| **value < 0.0).count();
        if table.unit() == Some(HeadingUnit::Flux) {
            let _ = typed.set(key!("boundary"), "flux");
        } else if 2 * below > values.len() {
            let _ = typed.set(key!("process"), "freezing");
        }
    }
    // An end that the reader chose stays, if it counts in the same units as the table.
    let is_plain = !typed.has_real_units() && !table.is_dated();
    let end = typed.get(key!("t_end")).filter(|_| is_plain).map(str::to_owned);
    let _ = typed.set_wall_table(table);
    end.inspect(|end| _ = typed.set(key!("t_end"), end));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(link: &str, choices: &[&str]) -> Scenario {
        let mut typed = Scenario::from_link(link).0;
        for name in choices {
            choose(&mut typed, name);
            assert_eq!(choice(&typed), *name);
            let run = typed.check().unwrap();
            assert_eq!(run.melting().unwrap().crossing(), None, "{}", typed.to_link());
        }
        typed
    }

    #[test]
    fn a_wall_of_ten_becomes_ten_degrees_for_an_hour() {
        let typed = after("?model=stefan&f=10", &["water"]);
        assert_eq!(["f", "t0", "t_end"].map(|key| typed.number(key).unwrap()), [10.0, 0.0, 3600.0]);
    }

    #[test]
    fn a_wall_keeps_its_distance_from_the_melting_point() {
        let wall = |choices: &[&str]| after("?preset=ice-block", choices).number("f");
        assert_eq!(wall(&["paraffin"]), Some(38.2));
        assert_eq!(wall(&["aluminium", OWN, "gallium"]), Some(39.76));
        assert_eq!(wall(&["aluminium", OWN, ""]), Some(10.0));
        let heater = after("?material=water&model=stefan&boundary=Flux&f=200", &["paraffin"]);
        assert_eq!(heater.number("f"), Some(200.0));
    }

    #[test]
    fn a_log_of_frost_in_fahrenheit_freezes_water() {
        let table = Table::from_text("hours,air (°F)\n0,23\n2,14\n").unwrap();
        let mut typed = Scenario::from_link("?model=stefan&t_end=1").0;
        take_table(&table, true, &mut typed);
        assert_eq!(typed.get("f"), Some("table:0,-5;7200,-10"));
        assert_eq!(
            (typed.get("process"), typed.check().unwrap().t_end),
            (Some("freezing"), 7200.0)
        );
    }
}
