//! The type of each function and constant. The compiler does the checking.

use super::own_types::{Feed, Relaxation};
use crate::signatures::{Checked, Started};
use crate::values::Text;
use pathmem::function::{Branches, NearCorner, Switch};
use pathmem::kernel::{Fading, FadingTerm};
use pathmem::memory::{Integral, Memory, Moment, Read, ReadAt};
use pathmem::models::Stefan;
use pathmem::system::{Column, Point, Slopes, Unknown};
use pathmem::{Complex64, Func, Input, Method, Result, Simulation, Spectrum, Stretch};
use pathmem_scenario::equations::{
    EXAMPLES, Entry, Equations, Example, Reading, Term, UnknownName, VOCABULARY,
};
use pathmem_scenario::{
    Arrival, Comparison, DateOrder, HeadingUnit, MATERIALS, Material, Melting, Overlay, PlotAxis,
    Process, Properties, Quantity, Range, Run, Scenario, Sweep, Table, TableChoice, TableReading,
    Unit, Units, View, decode_text,
};

const _: () = {
    use pathmem::limits::*;
    let _: [usize; 3] = [MAX_INTEGRATED_STEPS, MAX_PANELS_PER_STEP, MAX_STORED_STEPS];
    let _: u64 = MAX_SWITCHES;

    let _: fn(Relaxation, Method, (f64, f64)) -> Started = pathmem::start;
    let _: fn(&Stefan, f64, Method, f64) -> Started = Stefan::start_convective;

    let _: fn(Switch, f64) -> f64 = Switch::level_of;
    let _: fn(&[f64], Option<NearCorner>) -> Branches<'_> =
        |levels, near| Branches::new(levels, near);
    let _: fn(f64, f64) -> NearCorner = NearCorner::new;
    let _: fn(Stretch, Box<dyn FnOnce(f64) -> Stretch>) -> Stretch = Stretch::and;
    let _: fn(&Input, &[f64], Branches<'_>) -> f64 = Input::value_on;
    let _: fn(&mut Spectrum, usize) = Spectrum::truncate;
    let _: fn(&mut Spectrum, Box<dyn Fn(usize) -> Complex64>) = Spectrum::reweight;

    let _: fn(f64, f64, Complex64) -> FadingTerm = FadingTerm::new;
    let _: fn(Complex64, f64, f64) -> FadingTerm = FadingTerm::new;
    let _: fn(f64) -> Fading = Fading::exponential;
    let _: fn(f64, f64, f64) -> Fading = Fading::damped_power;
    let _: fn(Text, [FadingTerm; 2]) -> Result<Fading> = Fading::sum;
    let _: fn(Text, Box<dyn Iterator<Item = FadingTerm>>) -> Result<Fading> = Fading::sum;
    let _: fn(Text, Func) -> Fading = Fading::function;
    let _: fn(&Fading, f64) -> f64 = Fading::value;

    let _: [fn(Fading) -> Memory; 2] = [Memory::convolution, Memory::convolution_or_past];
    let _: [fn(Fading) -> Memory; 2] = [Memory::bessel_j0, Memory::bessel_j1];
    let _: [fn(Fading, Text, Func) -> Memory; 2] = [Memory::waves, Memory::waves_or_past];
    let _: fn(Moment, Option<Func>) -> Memory = Memory::delay;
    let _: fn(Integral) -> Memory = Memory::integral;
    let _: fn(usize, f64) -> Memory = Memory::plane_waves;
    let _: fn(Spectrum, Feed) -> Memory = Memory::spectral;
    let _: [fn(&Memory) -> usize; 2] = [Memory::signals, Memory::outputs];
    let _: fn(Func, Moment, Moment, usize, Vec<Read>) -> Integral = Integral::new;
    let _: fn(ReadAt, Option<Func>) -> Read = Read::new;

    let _: for<'a> fn(f64, &'a [f64], &'a [f64]) -> Point<'a> =
        |t, state, memory| Point::new(t, state, memory);
    let _: fn(usize, usize) -> Slopes = Slopes::new;
    let _: fn(&Slopes, usize) -> &[f64] = Slopes::row;
    let _: fn(&mut Slopes, usize) -> &mut [f64] = Slopes::row_mut;
    let _: fn(&mut Slopes, usize, usize, f64, f64) = Slopes::add_term;
    let _: fn(&Slopes, usize) -> f64 = Slopes::rounding;
    let _: fn(&mut Slopes, usize, f64) = Slopes::set_rounding;
    let _: (fn(Text, usize) -> Column, fn(String, usize) -> Column) = (Column::new, Column::new);
    let _: fn(Text, &[f64]) -> Unknown = Unknown::new;
    let _: fn(String, &[f64]) -> Unknown = Unknown::new;
    let _: fn(&Unknown) -> usize = Unknown::order;
};

const _: () = {
    use pathmem_scenario::limits::*;
    let _: [usize; 4] = [MAX_EQUATIONS, MAX_EQUATIONS_BYTES, MAX_EQUATION_NAMES, MAX_ORDER];
    let _: [usize; 4] = [MAX_MEMORY_TERMS, MAX_PRODUCTS, MAX_REAL_UNKNOWNS, MAX_UNKNOWNS];
    let _: [usize; 5] = [MAX_CAPTION, MAX_COMPARISONS, MAX_OVERLAYS, MAX_SWEEP_POINTS, MAX_TITLE];
    let _: (&'static [Example], &'static [Entry]) = (EXAMPLES, VOCABULARY);
    let _: fn() -> &'static [Material] = || MATERIALS;

    let _: fn(&Equations) -> &str = Equations::time;
    let _: fn(&Equations) -> f64 = Equations::start_time;
    let _: fn(&Equations) -> Vec<UnknownName> = Equations::unknowns;
    let _: fn(&Equations) -> Vec<Term> = Equations::terms;

    let _: fn(&Melting) -> Func = Melting::wall;
    let _: [fn(&Melting) -> Option<f64>; 2] = [Melting::stefan_number, Melting::crossing];
    let _: fn() -> String = Melting::scaling;
    let _: fn(f64) -> Arrival = Arrival::new;
    let _: fn(&Arrival) -> Option<f64> = Arrival::time;
    let _: fn(&mut Arrival, &mut dyn Simulation) -> Result<()> = Arrival::watch;
    let _: fn(Arrival, &mut dyn Simulation) -> Result<Option<f64>> = Arrival::find;

    let _: fn(&str) -> Option<&'static Material> = Material::find;
    let _: fn(&Material, Process) -> Properties = Material::properties;
    let _: [fn(&Properties) -> f64; 2] = [Properties::diffusivity, Properties::temperature_scale];
    let _: fn(&str) -> Quantity = Quantity::of_column;
    let _: fn(Units, Quantity) -> Unit = Units::si;
    let _: fn(Units, Quantity, f64) -> Unit = Units::fitting;

    let _: fn(&Run) -> Option<&Equations> = Run::equations;
    let _: fn(&Run) -> &[String] = Run::notes;
    let _: fn(&Run) -> Option<Units> = Run::units;
    let _: fn(&Run) -> Option<&Melting> = Run::melting;

    let _: fn(&Scenario) -> String = Scenario::equations_text;
    let _: fn(&Scenario) -> Reading = Scenario::read_equations;
    let _: fn(&Scenario, &str) -> Checked<Scenario> = Scenario::with_equations;
    let _: fn(&mut Scenario, &Table) -> Checked<()> = Scenario::set_wall_table;
    let _: fn(&mut Scenario, &str, &str) -> Checked<()> = Scenario::pick;
    let _: fn(&Scenario) -> bool = Scenario::has_real_units;
    let _: fn(&Scenario, &Material) -> Checked<Scenario> = Scenario::in_real_units;
    let _: fn(&Scenario, &str) -> Option<Text> = Scenario::unit;
    let _: fn(&Scenario, &str) -> Option<Range> = Scenario::range;
    let _: fn(&mut Scenario, bool) = Scenario::use_bath;
    let _: fn(&mut Scenario, &str, PlotAxis, Option<bool>) -> Checked<()> = Scenario::set_log;
    let _: fn(&mut Scenario, &str, PlotAxis, Option<[f64; 2]>) -> Checked<()> = Scenario::set_zoom;
    let _: fn(&Scenario) -> Vec<Comparison> = Scenario::comparisons;
    let _: [fn(&mut Scenario) -> Checked<()>; 2] = [Scenario::keep_run, Scenario::add_twin];
    let _: fn(&mut Scenario, &Scenario) = Scenario::hold_kept_runs;
    let _: fn(&Scenario) -> Vec<Checked<Overlay>> = Scenario::overlays;
    let _: fn(&mut Scenario, &str, Option<&str>, Option<&str>) -> Checked<()> =
        Scenario::add_overlay;
    let _: [fn(&mut Scenario, usize); 2] = [Scenario::remove_comparison, Scenario::remove_overlay];
    let _: fn(&Scenario) -> Vec<String> = Scenario::sweep_keys;
    let _: fn(&Scenario) -> Checked<Option<Sweep>> = Scenario::sweep;
    let _: fn(&Scenario, &Sweep, f64) -> Scenario = Scenario::sweep_point;

    let _: fn(&Sweep, usize) -> f64 = Sweep::value;
    let _: fn(&View, &str, PlotAxis) -> Option<bool> = View::is_log;
    let _: fn(&View, &str, PlotAxis) -> Option<[f64; 2]> = View::zoom;

    let _: fn(&[u8]) -> String = decode_text;
    let _: fn(DateOrder) -> Text = DateOrder::label;
    let _: fn(&str) -> Option<DateOrder> = DateOrder::find;
    let _: fn(HeadingUnit) -> Text = HeadingUnit::symbol;
    let _: fn(&Table) -> Option<HeadingUnit> = Table::unit;
    let _: fn(&Table) -> bool = Table::is_dated;
    let _: fn(&Table) -> Option<Table> = Table::converted;
    let _: fn(&[u8], &TableChoice) -> TableReading = TableReading::from_bytes;
    let _: fn(&str, &TableChoice) -> TableReading = TableReading::from_text;
};
