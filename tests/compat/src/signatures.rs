//! The type of each function and constant. The compiler does the checking.

use crate::own_types::Phase;
use pathmem::exact::{self, Similarity};
use pathmem::models::{Custom, Plane, Stefan, Walker};
use pathmem::regime::{Regime, Survey, Verdict};
use pathmem::{
    Complex64, Error, Func, Input, Lanes, Method, Mode, Result, Scheme, Simulation, Solver,
    Spectrum, State, Stretch, function,
};
use pathmem_scenario::{
    Exact, Formula, KEYS, Key, Model, PANELS, PRESETS, Parameter, Preset, Problem, Run, Scenario,
    Table, Value, View, format_number, parse_number,
};
use std::sync::Arc;

pub type Started = std::result::Result<Box<dyn Simulation>, Error>;
pub type Checked<T> = Result<T, Problem>;
type Names = &'static [&'static str];

const _: () = {
    use pathmem::limits::*;
    let _: [usize; 4] = [MAX_CUSTOM_MODES, MAX_DROPLETS, MAX_MODES, MAX_PAPER_MODES];
    let _: [u64; 2] = [MAX_DIRECT_STEPS, MAX_STEPS];
    let _: [f64; 2] = [MIN_TOL, MAX_TOL];

    let _: fn(f64, f64) -> Option<f64> = exact::steady_speed;
    let _: fn(f64) -> f64 = exact::walking_threshold;
    let _: fn(f64) -> Similarity = Similarity::new;
    let _: fn(Similarity) -> f64 = Similarity::alpha;
    let _: fn(Similarity, f64) -> f64 = Similarity::front_position;
    let _: fn(Similarity, f64, f64) -> f64 = Similarity::temperature;

    let _: fn(f64) -> Arc<dyn function::Function> = function::constant;
    let _: fn(fn(f64) -> f64, fn(f64) -> f64) -> function::Func = function::curve;
    let _: fn(fn(&[f64]) -> f64) -> Func = function::field;
    let _: fn(f64) -> function::Stretch = Stretch::smooth;
    let _: fn(&'static str, &Func) -> Input = Input::new;
    let _: [fn(&Input, &[f64]) -> f64; 2] = [Input::value, Input::slope];

    let _: fn(f64, f64) -> Walker = Walker::new;
    let _: fn(&Walker, Method, f64) -> Started = Walker::start;
    let _: fn(&Stefan, Method, f64) -> Started = Stefan::start;
    let _: fn(&Plane, Method, f64) -> Started = Plane::start;
    let _: fn(&Custom, Method, f64) -> Started = Custom::start;

    let _: [Regime; 6] = Regime::ALL;
    let _: fn(Regime) -> &'static str = Regime::name;
    let _: fn(&Walker) -> Result<Survey> = Survey::new;
    let _: fn(&mut Survey, f64, f64) = Survey::begin;
    let _: fn(&mut Survey, u32) -> Option<Verdict> = Survey::work;
    let _: fn(&mut Survey) -> Verdict = Survey::finish;
    let _: fn(&Survey, f64) -> Option<f64> = Survey::threshold;

    let _: [Lanes; 2] = [Lanes::ZERO, Lanes::ONE];
    let _: fn(f64) -> Lanes = Lanes::real;
    let _: fn([Complex64; 2]) -> Lanes = Lanes::new;
    let _: fn(Lanes) -> [Complex64; 2] = Lanes::to_array;
    let _: [fn(Lanes) -> Lanes; 3] = [Lanes::times_i, Lanes::exp, Lanes::recip];

    let _: fn(f64, f64, f64) -> Mode = Mode::real;
    let _: fn(f64, f64, Complex64) -> Mode = Mode::real;
    let _: fn(&[Mode]) -> Spectrum = Spectrum::new;
    let _: fn(&Spectrum) -> usize = Spectrum::len;
    let _: fn(&Spectrum) -> bool = Spectrum::is_empty;
    let _: fn(Phase, Spectrum, State, Scheme, f64) -> Result<Solver<Phase>> = Solver::new;
    let _: fn(&Solver<Phase>) -> State = Solver::state;
};

const _: () = {
    use pathmem_scenario::limits::*;
    let _: [usize; 5] = [MAX_FORMULA, MAX_KEYS, MAX_LINK, MAX_NESTING, MAX_PARAMETERS];
    let _: [usize; 4] = [MAX_SAMPLES, MAX_TABLE_BYTES, MAX_TABLE_ROWS, MAX_VALUE];
    let _: Names = PANELS;
    let _: fn() -> (&'static [Key], &'static [Preset]) = || (KEYS, PRESETS);

    let _: fn(f64) -> String = format_number;
    let _: fn(&str) -> Result<f64, String> = parse_number;

    let _: fn(&Exact) -> &'static str = Exact::label;
    let _: fn(&Exact) -> usize = Exact::column;
    let _: fn(&Exact) -> bool = Exact::is_limit;
    let _: fn(&Exact, f64) -> f64 = Exact::value;

    let _: [Model; 4] = Model::ALL;
    let _: [fn(Model) -> &'static str; 2] = [Model::name, Model::title];
    let _: fn(Model) -> Scenario = Model::opening;

    let _: fn(&str, Names, &dyn Fn(&str) -> Option<f64>) -> Checked<Formula> = Formula::parse;
    let _: fn(&Formula) -> Checked<Func> = Formula::compile;
    let _: fn(&Formula) -> String = Formula::mathml;

    let _: fn(&str, Model) -> Option<&'static Key> = Key::find;
    let _: fn(&Key, Model) -> bool = Key::applies_to;
    let _: fn() -> Vec<&'static str> = Key::names;
    let _: fn(&str) -> Option<&'static Preset> = Preset::find;
    let _: fn(&Preset) -> Scenario = Preset::scenario;

    let _: fn(&Run) -> Started = Run::start;
    let _: fn(&Run, Method) -> Started = Run::start_with;
    let _: [fn(&Run) -> Method; 3] = [Run::auto_method, Run::paper_method, Run::direct_method];

    let _: fn() -> Scenario = Scenario::new;
    let _: fn(&Scenario) -> Checked<Run> = Scenario::check;
    let _: fn(&Scenario, Option<f64>) -> Checked<Run> = Scenario::check_finite;
    let _: fn(&Scenario) -> View = Scenario::view;
    let _: [fn(&Scenario) -> String; 2] = [Scenario::to_json, Scenario::to_link];
    let _: fn(&str) -> Checked<(Scenario, Vec<Problem>)> = Scenario::from_json;
    let _: fn(&str) -> (Scenario, Vec<Problem>) = Scenario::from_link;
    let _: fn(&Scenario) -> Vec<Parameter> = Scenario::parameters;
    let _: fn(&mut Scenario) -> Vec<String> = Scenario::adopt_parameters;
    let _: fn(&mut Scenario) -> Vec<Problem> = Scenario::repair;
    let _: fn(&mut Scenario, &str, &str) -> Checked<()> = Scenario::set;
    let _: fn(&mut Scenario, &str, &[String]) -> Checked<()> = Scenario::set_list;
    let _: fn(&mut Scenario, &str, f64) -> Checked<()> = Scenario::set_number;
    let _: fn(&mut Scenario, &str) = Scenario::remove;
    let _: for<'a> fn(&'a Scenario, &str) -> Option<&'a str> = Scenario::get;
    let _: fn(&Scenario) -> Vec<(&str, &str)> = |scenario| scenario.entries().collect();
    let _: fn(&Scenario) -> Model = Scenario::model;
    let _: fn(&Scenario) -> Option<&'static Preset> = Scenario::preset;
    let _: fn(&mut Scenario, Scenario) = Scenario::switch_to;
    let _: fn(&Scenario, &str) -> String = Scenario::effective;
    let _: fn(&Scenario, &str) -> Option<f64> = Scenario::number;
    let _: fn(&Scenario, &str) -> Vec<f64> = Scenario::numbers;
    let _: fn(&Scenario) -> Vec<&'static Key> = Scenario::keys;
    let _: fn(&Scenario, &str) -> Checked<Formula> = Scenario::formula;
    let _: fn(&Scenario) -> Vec<(String, Value)> = Scenario::values;
    let _: fn(&Scenario, &Scenario) -> bool = Scenario::same_run;

    let _: fn(Vec<f64>, Vec<f64>) -> Checked<Table> = Table::new;
    let _: fn(&[u8]) -> Checked<Table> = Table::from_bytes;
    let _: fn(&str) -> Checked<Table> = Table::from_text;
    let _: fn(&str) -> bool = Table::is_table;
    let _: [fn(&Table) -> &[f64]; 2] = [Table::times, Table::values];
    let _: fn(&Table) -> &[String] = Table::notes;
    let _: fn(&Table) -> String = Table::to_text;
};
