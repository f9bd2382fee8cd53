//! The melting front.

use super::{Checked, Definition, Setup, nudged};
use crate::melting::absolute_zero::GivenTemperatures;
use crate::melting::scaled::ScaledProblem;
use crate::melting::wall::{Source, Wall};
use crate::units::ABSOLUTE_ZERO;
use crate::{Exact, HeadingUnit, Key, Material, Melting, Problem, Process, Properties, Range};
use crate::{Scenario, System, Table, Units, WallCondition, compat, format_number};
use pathmem::exact::Similarity;
use pathmem::models::{Boundary, Melt, Stefan};
use pathmem_text::round_to_digits;
use std::sync::Arc;

/// About how many steps a fixed-step method takes in real units, unless `dt` is given.
const USUAL_STEPS: f64 = 2000.0;

pub(super) struct Keys;

impl Definition for Keys {
    fn build(&self, scenario: &Scenario) -> Checked<Setup> {
        let text = scenario.text("f");
        let table = Table::is_table(text).then(|| Table::from_text(text).map(Arc::new));
        let table = table.transpose().map_err(|problem| problem.about("f"))?;
        let t0 = scenario.scalar("t0");
        let usual_end = table.as_ref().map_or(t0 + 1.0, |table| table.last_time());
        let (layer, melting) =
            (layer(scenario)?, melting(scenario, table.clone(), [t0, usual_end])?);
        let by_flux = melting.condition == WallCondition::Flux;
        let boundary = if by_flux { Boundary::Flux } else { Boundary::Temperature };
        let stefan = Stefan { wall: melting.wall(), boundary, t0, melt: layer.clone() };
        let exact = layer.is_none().then(|| exact(scenario, &melting)).flatten();
        let notes = notes(scenario, &melting, table.as_deref(), layer.is_some());
        let setup = if scenario.starts_bare() {
            let given = scenario.has_real_units().then(|| given(scenario, &table, &layer));
            let engine = Arc::new(ScaledProblem {
                melting: melting.clone(),
                layer,
                given: given.transpose()?,
            });
            compat::scaled_melting(engine, stefan, usual_end)
        } else {
            Setup::new(System::Stefan(stefan), usual_end)
        };
        let units = scenario.has_real_units().then_some(Units::SI);
        let usual_dt = units.map(|_| usual_dt as fn(f64) -> f64);
        Ok(Setup {
            t_start: t0,
            exact,
            table,
            notes,
            units,
            usual_dt,
            melting: Some(melting),
            ..setup
        })
    }

    fn uses(&self, scenario: &Scenario, key: &Key) -> bool {
        match key.name {
            "transfer" => scenario.word("boundary") == "convective",
            "process" => scenario.starts_bare(),
            "clip" => scenario.is_given("clip"),
            name if name == "material" || Properties::KEYS.contains(&name) => {
                scenario.has_real_units()
            }
            _ => true,
        }
    }

    fn implied(&self, scenario: &Scenario, key: &str) -> Option<String> {
        let property = Properties::KEYS.iter().position(|name| *name == key);
        let is_ours = property.is_some() || matches!(key, "t0" | "dt" | "process");
        (is_ours && !scenario.is_given(key) && scenario.starts_bare()).then_some(())?;
        let table = || Table::span_of(scenario.text("f"));
        Some(format_number(match (key, property) {
            (_, Some(index)) if scenario.has_real_units() => {
                let material = Material::find(scenario.text("material"));
                material
                    .map_or(Properties::UNIT, |material| material.properties(process(scenario)))
                    .values()[index]
            }
            ("t0", _) => table().map_or(0.0, |span| span[0]),
            ("dt", _) if scenario.has_real_units() => {
                let t0 = scenario.scalar("t0");
                let t_end = scenario.number("t_end").or_else(|| Some(table()?[1]));
                usual_dt(
                    t_end.map(|t_end| t_end - t0).filter(|length| *length > 0.0).unwrap_or(1.0),
                )
            }
            ("process", _) => return Some("melting".into()),
            _ => return None,
        }))
    }

    fn unit(&self, scenario: &Scenario, key: &str) -> Option<&'static str> {
        scenario.has_real_units().then_some(match key {
            "f" if scenario.word("boundary") == "flux" => "W/m²",
            "f" | "theta0" | "melting_point" => "°C",
            "t0" | "t_end" | "dt" | "at" => "s",
            "l0" | "depth" => "m",
            "conductivity" => "W/(m K)",
            "density" => "kg/m³",
            "heat_capacity" => "J/(kg K)",
            "latent_heat" => "J/kg",
            "transfer" => "W/(m² K)",
            _ => return None,
        })
    }

    fn range(&self, scenario: &Scenario, key: &str, range: Range) -> Range {
        let (slider, log) = match key {
            _ if !scenario.has_real_units() => return range,
            "t0" | "at" => ((0.0, 86_400.0), false),
            "t_end" => ((1.0, 1e8), true),
            "dt" => ((0.01, 1e4), true),
            "l0" | "depth" => ((1e-3, 1.0), true),
            _ => return range,
        };
        Range { slider, log, ..range }
    }

    fn nearby_start(&self, scenario: &Scenario) -> Option<(&'static str, String)> {
        let key = if scenario.scalar("l0") > 0.0 { "l0" } else { "t0" };
        Some((key, format_number(nudged(scenario.number(key)?))))
    }
}

impl Scenario {
    /// Whether a key of real units, of the process or of a convective wall is given. The run then
    /// starts with no layer unless one is given, and never from the similarity solution.
    pub(crate) fn starts_bare(&self) -> bool {
        self.has_real_units()
            || self.is_given("process")
            || self.is_given("transfer")
            || self.word("boundary") == "convective"
    }

    /// The `t0` that was probably meant, if a melt of the user's own starts at the default `t0`,
    /// which only suits the similarity solution. It is 0, or the first time of the wall's table.
    pub fn likely_start(&self) -> Option<f64> {
        let is_assumed = self.scalar("l0") > 0.0 && !self.is_given("t0");
        let first = Table::span_of(self.text("f")).map_or(0.0, |span| span[0].max(0.0));
        (is_assumed && first < self.scalar("t0")).then_some(first)
    }
}

fn usual_dt(length: f64) -> f64 {
    round_to_digits(length / USUAL_STEPS, 1)
}

fn process(scenario: &Scenario) -> Process {
    if scenario.word("process") == "freezing" { Process::Freezing } else { Process::Melting }
}

fn melting(scenario: &Scenario, table: Option<Arc<Table>>, span: [f64; 2]) -> Checked<Melting> {
    let condition = match (&*scenario.word("boundary"), scenario.number("transfer")) {
        ("flux", _) => WallCondition::Flux,
        ("convective", Some(transfer)) => WallCondition::Convective { transfer },
        ("convective", None) => {
            let message = "boundary=convective needs transfer, the heat transfer coefficient.";
            return Err(Problem::of(scenario.blame(&["transfer", "boundary"]), message));
        }
        _ => WallCondition::Temperature,
    };
    let properties = match scenario.has_real_units() {
        true => Properties::new(Properties::KEYS.map(|key| scenario.scalar(key))),
        false => Properties::UNIT,
    };
    let process = process(scenario);
    let (zero, side) = match (condition, process) {
        (WallCondition::Flux, _) => (0.0, 1.0),
        (_, Process::Melting) => (properties.melting_point, 1.0),
        (_, Process::Freezing) => (properties.melting_point, -1.0),
    };
    let clip = scenario.value("clip")? == Some(crate::Value::Flag(true));
    let source = source(scenario, "f", table, zero)?;
    if clip
        && let Source::Formula { function, corners } = &source
        && Arc::ptr_eq(function, corners)
    {
        return Err(Problem::of("clip", "the formula of f is too long to clip.").past_limit());
    }
    let (material, depth) = (Material::find(scenario.text("material")), scenario.number("depth"));
    Ok(Melting {
        process,
        material,
        properties,
        condition,
        depth,
        wall: Wall { source, zero, side, clip },
        span,
    })
}

/// The table or else the formula of `key`. A formula gets a corner wherever it crosses `level`,
/// unless it is too long for that, and then it stands for its own corners.
fn source(
    scenario: &Scenario,
    key: &str,
    table: Option<Arc<Table>>,
    level: f64,
) -> Checked<Source> {
    if let Some(table) = table {
        return Ok(Source::Table(table));
    }
    let function = scenario.function(key)?;
    // The absolute value has a corner at each crossing.
    let distance = format!("abs(({})-({}))", scenario.text(key), format_number(level));
    let corners = scenario.parse(key, &distance).and_then(|formula| formula.compile());
    Ok(Source::Formula { corners: corners.unwrap_or_else(|_| function.clone()), function })
}

fn given(
    scenario: &Scenario,
    table: &Option<Arc<Table>>,
    layer: &Option<Melt>,
) -> Checked<GivenTemperatures> {
    let layer = match layer {
        Some(melt) => Some((source(scenario, "theta0", None, ABSOLUTE_ZERO)?, melt.length)),
        None => None,
    };
    Ok(GivenTemperatures { wall: source(scenario, "f", table.clone(), ABSOLUTE_ZERO)?, layer })
}

/// The layer at the start, if one is given.
fn layer(scenario: &Scenario) -> Checked<Option<Melt>> {
    let fault = |keys, message| Err(Problem::of(scenario.blame(keys), message));
    match (scenario.number("l0"), scenario.value("theta0")?) {
        (None, None) => Ok(None),
        (Some(0.0), _) if scenario.scalar("t0") == 0.0 || scenario.starts_bare() => Ok(None),
        (Some(0.0), _) => fault(&["l0", "t0"], "l0 must be above 0, unless t0 is 0 too."),
        (Some(length), Some(_)) => {
            Ok(Some(Melt { length, temperature: scenario.function("theta0")? }))
        }
        (Some(_), None) => {
            fault(&["l0", "theta0"], "l0 needs theta0, the melt's temperature at t0.")
        }
        (None, Some(_)) => fault(&["theta0", "l0"], "theta0 needs l0, the melt's depth at t0."),
    }
}

/// The closed form of a run that is given no layer.
fn exact(scenario: &Scenario, melting: &Melting) -> Option<Exact> {
    let Melting { properties, condition, span: [t0, _], .. } = *melting;
    let held = melting.wall.drive(0.0, 1.0, 1.0 / properties.temperature_scale()).constant();
    match held
        .filter(|wall| *wall > 0.0 && condition == WallCondition::Temperature)
        .map(Similarity::new)
    {
        Some(solution) if scenario.starts_bare() => Some(Exact::SquareRoot {
            factor: solution.front_position(properties.diffusivity()),
            t0,
        }),
        Some(solution) => Some(Exact::Similarity(solution)),
        None if scenario.starts_bare() => None,
        None => {
            let uniform = if condition == WallCondition::Flux { "exp(t)" } else { "exp(t)-1" };
            (t0 == 0.0 && scenario.computes("f", uniform)).then_some(Exact::UniformFront)
        }
    }
}

fn notes(
    scenario: &Scenario,
    melting: &Melting,
    table: Option<&Table>,
    has_layer: bool,
) -> Vec<String> {
    let (mut notes, t0, is_real) = (Vec::new(), melting.span[0], scenario.has_real_units());
    let short = |value| format_number(round_to_digits(value, 4));
    let first = melting.wall().value(&[t0]);
    if !has_layer && !scenario.starts_bare() && t0 > 0.0 && first > 0.0 && first.is_finite() {
        let [depth, wall, t0] = [Similarity::new(first).front_position(t0), first, t0].map(short);
        let even =
            if melting.condition == WallCondition::Flux { ", although f is a flux" } else { "" };
        notes.push(format!(
            "The run starts at t0 = {t0} from the similarity solution: a melt {depth} deep, as if the \
             wall had been at temperature {wall} since t = 0{even}. Set t0=0 to start with no melt."
        ));
    }
    notes.extend(scenario.likely_start().map(format_number).map(|meant| {
        format!(
            "l0 and theta0 are taken as the melt at t0 = {}, the default start. Set t0={meant} if \
             they are the melt at t = {meant}.",
            short(t0)
        )
    }));
    let unset: Vec<_> =
        Properties::KEYS[..4].iter().copied().filter(|key| !scenario.is_given(key)).collect();
    if is_real && melting.material.is_none() && !unset.is_empty() {
        notes.push(format!(
            "With no value and no material, 1 is taken for {}.",
            pathmem_text::series(&unset, "and")
        ));
    }
    if scenario.is_given("transfer") && scenario.word("boundary") != "convective" {
        notes.push("transfer has no effect without boundary=convective.".into());
    }
    if melting.wall.clip {
        let level =
            if melting.condition == WallCondition::Flux { "0" } else { "the melting point" };
        notes.push(format!(
            "f is clipped: wherever it would shrink the layer, it is held at {level}."
        ));
    }
    match table.map(|table| (table.unit().map(HeadingUnit::symbol), table.converted().is_some())) {
        Some((Some(unit), _)) if !is_real => notes.push(format!(
            "The table is headed {unit}, but the run is dimensionless. Set material to use real units."
        )),
        Some((_, true)) if is_real => notes.push(
            "The table's headings name other units, but its numbers are read as seconds and °C or W/m².".into(),
        ),
        _ => {}
    }
    notes
}
