//! A bath of walking droplets, as a laboratory describes it.

use super::Units;
use crate::{Key, Scenario, format_number};
use core::f64::consts::TAU;
use pathmem_text::round_to_digits;
use pathmem_text::series;

/// The keys, each with its value in Bernard-Bernardet's bath, which stands in for one left out.
const KEYS: [(&str, f64); 6] = [
    ("wavelength", 5.2e-3),
    ("bounce_period", 1.0 / 35.0),
    ("mass", 4.8417e-8),
    ("drag", 1.03048e-6),
    ("memory", 70.0),
    ("free_speed", 2.51347e-3),
];

pub(crate) struct Bath {
    pub units: Units,
    c1: f64,
    c2: f64,
}

fn is_described(scenario: &Scenario) -> bool {
    KEYS.iter().any(|(key, _)| scenario.is_given(key))
}

impl Bath {
    /// `None` unless the scenario has a key of the bath.
    pub fn of(scenario: &Scenario) -> Option<Self> {
        let value = |(key, usual)| scenario.numbers(key).first().copied().unwrap_or(usual);
        let [wavelength, period, mass, drag, memory, speed] =
            is_described(scenario).then(|| KEYS.map(value))?;
        let units = Units { length: wavelength / TAU, time: mass / drag };
        let (c2, speed) = (units.time / (memory * period), speed * units.time / units.length);
        // The formula for the steady speed, solved for C1.
        let root = libm::hypot(speed, c2);
        Some(Self { units, c1: root * (root + c2), c2 })
    }

    /// Sentences on what follows from the bath, and on what was assumed.
    pub fn notes(&self, scenario: &Scenario) -> Vec<String> {
        let short = |value| format_number(round_to_digits(value, 5));
        let [c1, c2, length, time] =
            [self.c1, self.c2, 1e3 * self.units.length, self.units.time].map(short);
        let mut notes = vec![format!(
            "The bath gives c1 = {c1} and c2 = {c2}. The other keys and the columns count lengths \
             in units of {length} mm, and times in units of {time} s."
        )];
        let missing: Vec<_> =
            KEYS.iter().map(|key| key.0).filter(|key| !scenario.is_given(key)).collect();
        if !missing.is_empty() {
            notes.push(format!("Bernard-Bernardet's bath supplies {}.", series(&missing, "and")));
        }
        let overridden = ["c1", "c2"].into_iter().filter(|key| scenario.get(key).is_some());
        notes.extend(
            overridden.map(|key| format!("{key} is set, and takes the place of the bath's.")),
        );
        if scenario.formula("wave").is_ok_and(|wave| !wave.computes("j0(x)")) {
            notes.push(
                "free_speed holds for the wave j0(x), so this droplet walks at another speed."
                    .into(),
            );
        }
        notes
    }
}

/// Whether a key of a walker has any effect.
pub(crate) fn uses(scenario: &Scenario, key: &Key) -> bool {
    KEYS.iter().all(|own| own.0 != key.name) || is_described(scenario)
}

/// The value that the bath gives to a key which is not set.
pub(crate) fn implied(scenario: &Scenario, key: &str) -> Option<String> {
    let value = match key {
        "c1" | "c2" if scenario.get(key).is_none() => {
            Bath::of(scenario).map(|bath| if key == "c1" { bath.c1 } else { bath.c2 })
        }
        _ => KEYS
            .iter()
            .find(|own| own.0 == key && !scenario.is_given(key) && is_described(scenario))
            .map(|own| own.1),
    };
    value.map(format_number)
}

pub(crate) fn unit(key: &str) -> Option<&'static str> {
    KEYS.iter()
        .zip(["m", "s", "kg", "kg/s", "bounces", "m/s"])
        .find(|(own, _)| own.0 == key)
        .map(|found| found.1)
}

impl Scenario {
    /// Describes the walker by a laboratory's bath, from which C1 and C2 then follow, or with
    /// `false` by those two numbers alone. The first starts from the published bath; the second
    /// leaves the run as it is.
    pub fn use_bath(&mut self, wanted: bool) {
        if Key::find(KEYS[0].0, self.model()).is_none() || wanted == is_described(self) {
            return;
        }
        for key in ["c1", "c2"] {
            let value = self.effective(key);
            if wanted { self.remove(key) } else { self.put(key, &value) }
        }
        for (key, value) in KEYS {
            if wanted { self.put(key, &format_number(value)) } else { self.clear(key) }
        }
    }
}
