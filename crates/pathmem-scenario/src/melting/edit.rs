//! Changes to a melting scenario that touch several keys at once.

use crate::{Material, Model, Problem, Properties, Scenario, Table, WallCondition, format_number};
use pathmem::exact::Similarity;
use pathmem_text::{round_to_digits, trim};

/// Digits kept in converted numbers: more than the materials' values have.
const DIGITS: usize = 6;
/// A layer's usual thickness, in metres, which a dimensionless length of 1 roughly becomes.
const USUAL_DEPTH: f64 = 0.01;
/// How far from the melting point a newly picked wall is, in kelvins.
const USUAL_KELVINS: f64 = 10.0;
/// A small heater, in W/m².
const USUAL_FLUX: f64 = 500.0;
/// The heat transfer of a light wind, in W/(m² K).
const USUAL_TRANSFER: f64 = 20.0;

fn short(value: f64) -> String {
    format_number(round_to_digits(value, DIGITS))
}

/// `text` with each of `names` divided by `unit` where it stands as a word.
fn in_units(text: &str, names: &[&str], unit: &str) -> String {
    let (mut converted, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(char::is_alphabetic) {
        let is_in_word = |c: char| c.is_alphabetic() || c.is_ascii_digit() || c == '_';
        let end =
            rest[start..].find(|c| !is_in_word(c)).map_or(rest.len(), |length| start + length);
        let word = &rest[start..end];
        converted += &rest[..start];
        converted += &if names.contains(&word) { format!("({word}/{unit})") } else { word.into() };
        rest = &rest[end..];
    }
    converted + rest
}

impl Scenario {
    /// Makes a table the wall, and starts the run at its first row and ends it at its last. In
    /// real units, columns headed with other units are converted to seconds and °C.
    ///
    /// # Errors
    /// As [`set`](Self::set).
    pub fn set_wall_table(&mut self, table: &Table) -> Result<(), Problem> {
        let converted = table.converted().filter(|_| self.has_real_units());
        let table = converted.as_ref().unwrap_or(table);
        self.set("f", &table.to_text())?;
        self.clear("t_end");
        self.remove("t0");
        if self.number("t0") != Some(table.times()[0]) {
            self.put("t0", &format_number(table.times()[0].max(0.0)));
        }
        // A later start would otherwise come with a melt that the table says nothing of.
        if table.times()[0] > 0.0 && !self.is_given("l0") && !self.starts_bare() {
            self.put("process", "melting");
        }
        Ok(())
    }

    /// Sets `boundary`, `process` or `material` as a reader's pick from a menu, and with it the keys
    /// that would otherwise mislead or be missing: the start, `transfer`, and a constant wall, which
    /// stays as far from the melting point as it was. For `l0` and `theta0` it sets just the start.
    ///
    /// # Errors
    /// As [`set`](Self::set).
    pub fn pick(&mut self, key: &str, text: &str) -> Result<(), Problem> {
        let before = self.check().ok().and_then(|run| run.melting().cloned());
        self.set(key, text)?;
        let Some(before) = before else { return Ok(()) };
        if !self.is_given("t0") && self.scalar("t0") != 0.0 && !Table::is_table(self.text("f")) {
            self.put("t0", "0");
        }
        let is_real = self.has_real_units();
        if self.word("boundary") != "convective" {
            self.clear("transfer");
        } else if !self.is_given("transfer") {
            self.put("transfer", &short(if is_real { USUAL_TRANSFER } else { 1.0 }));
        }
        let (was_flux, is_flux) =
            (before.condition == WallCondition::Flux, self.word("boundary") == "flux");
        let Some(excess) = before
            .wall
            .drive(0.0, 1.0, 1.0)
            .constant()
            .filter(|_| !Table::is_table(self.text("f")))
        else {
            return Ok(());
        };
        let usual = if is_flux { USUAL_FLUX } else { USUAL_KELVINS };
        let excess = if is_real && was_flux != is_flux { usual } else { excess };
        let side = if self.word("process") == "freezing" { -1.0 } else { 1.0 };
        let wall = if is_flux { excess } else { self.scalar("melting_point") + side * excess };
        if before.wall().constant() != Some(wall) {
            self.put("f", &short(wall));
        }
        Ok(())
    }

    /// Whether it is a melting run in metres, seconds and °C.
    pub fn has_real_units(&self) -> bool {
        self.model() == Model::Stefan
            && (self.is_given("material") || Properties::KEYS.iter().any(|key| self.is_given(key)))
    }

    /// The dimensionless run as it would go in `material`, with a length of 1 made about a
    /// centimetre. Times in view keys, comparisons and overlays are left out. To read the numbers
    /// as they stand as °C and seconds, set the key `material` instead.
    ///
    /// # Errors
    /// Unless it is a sound, dimensionless melting run whose formulas can be rewritten.
    pub fn in_real_units(&self, material: &Material) -> Result<Self, Problem> {
        let run = self.check()?;
        let melting = run.melting().filter(|_| !self.has_real_units());
        let melting =
            melting.ok_or_else(|| Problem::new("This is no dimensionless melting run."))?;
        let properties = material.properties(melting.process);
        let time = round_to_digits(USUAL_DEPTH * USUAL_DEPTH / properties.diffusivity(), 1);
        let length = libm::sqrt(properties.diffusivity() * time);
        let (kelvins, zero) = (properties.temperature_scale(), properties.melting_point);
        let (gain, offset) = match melting.condition {
            WallCondition::Flux => (properties.conductivity * kelvins / length, 0.0),
            _ => (kelvins, zero),
        };
        let formula = |text: &str, gain: f64, offset: f64| {
            let text = in_units(
                &in_units(trim(text), &["t", "t0", "t_end"], &short(time)),
                &["x", "l0"],
                &short(length),
            );
            let shift = if offset == 0.0 { String::new() } else { short(offset) + "+" };
            crate::parse_number(&text).map_or_else(
                |_| format!("{shift}{}*({text})", short(gain)),
                |value| short(offset + gain * value),
            )
        };

        let mut real = self.clone();
        for key in ["at", "compare", "overlay", "zoom", "sweep", "sweep_min", "sweep_max"] {
            real.clear(key);
        }
        real.put("material", material.name);
        let units = [
            ("t0", time),
            ("t_end", time),
            ("dt", time),
            ("l0", length),
            ("depth", length),
            ("transfer", properties.conductivity / length),
        ];
        for (key, unit) in units {
            let value = if key == "t_end" { Some(run.t_end) } else { self.number(key) };
            if let Some(value) =
                value.filter(|_| key != "dt" || self.word("method") != "auto" || self.is_given(key))
            {
                real.put(
                    key,
                    &format_number(round_to_digits(
                        value * unit,
                        if unit == time { 15 } else { DIGITS },
                    )),
                );
            }
        }
        real.put(
            "f",
            &match &run.table {
                Some(table) => table
                    .mapped(
                        |t| round_to_digits(t * time, 15),
                        |f| round_to_digits(offset + gain * f, DIGITS),
                    )
                    .to_text(),
                None => formula(self.text("f"), gain, offset),
            },
        );
        if self.is_given("theta0") {
            real.put("theta0", &formula(self.text("theta0"), kelvins, zero));
        } else if run.t_start > 0.0 && !self.starts_bare() {
            // The similarity solution, which a run in real units does not assume.
            let wall = melting.wall().value(&[run.t_start]).max(0.0);
            let solution = Similarity::new(wall);
            if wall > 0.0 {
                let (alpha, front) =
                    (short(solution.alpha()), solution.front_position(run.t_start));
                real.put("l0", &short(front * length));
                let shift = if zero == 0.0 { String::new() } else { short(zero) + "+" };
                real.put(
                    "theta0",
                    &format!(
                        "{shift}{}*(1-erf({alpha}*(x/l0))/erf({alpha}))",
                        short(wall * kelvins)
                    ),
                );
            }
        }

        // The rewriting knows words and not grammar, so its result is checked.
        let (old, new) = (melting.wall(), real.check()?.melting().map(|melting| melting.wall()));
        let agrees = |part: f64| {
            let t = run.t_start + part * (run.t_end - run.t_start);
            let expected = offset + gain * old.value(&[t]);
            new.as_ref().is_some_and(|new| {
                (new.value(&[t * time]) - expected).abs() <= 1e-4 * (gain + expected.abs())
            })
        };
        let fault = || {
            Problem::of(
                "f",
                "this formula cannot be converted. Write its time as t, with * in products.",
            )
        };
        [0.137, 0.519, 0.883].into_iter().all(agrees).then_some(real).ok_or_else(fault)
    }
}
