//! Each variant and each field, with its type. The compiler does the checking. Every type that this
//! release added may grow, so none allows a struct literal or a match without a wildcard.

use crate::signatures::Checked;
use crate::values::{Text, is};
use pathmem::function::{Branches, NearCorner, Span, Switch};
use pathmem::kernel::FadingTerm;
use pathmem::memory::{self, Moment, ReadAt, Report};
use pathmem::system::{Column, Point, Unknown};
use pathmem::{Complex64, Error, Func, Shortfall, Stats};
use pathmem_scenario::equations::{
    Entry, Equations, Example, Fault, Fix, Reading, Term, UnknownName,
};
use pathmem_scenario::{
    Comparison, DateOrder, Exact, Form, HeadingUnit, Key, Material, Melting, Overlay, PlotAxis,
    Preset, Process, Properties, Quantity, Run, Scenario, Statistic, Sweep, Table, TableChoice,
    TableReading, Unit, Units, View, WallCondition,
};
use std::{ops::Range, sync::Arc};

type Name = Option<String>;
type Modes = Vec<(Complex64, Complex64)>;

/// Names variants of an enum that may gain more.
macro_rules! variants {
    ($name:ty: $($variant:ident),+) => {
        const _: &[$name] = &[$(<$name>::$variant),+];
    };
}

fields!(Branches { levels: &[f64], near: Option<NearCorner> });
fields!(NearCorner { corner: f64, offset: f64 });
fields!(FadingTerm { weight: Complex64, power: f64, rate: Complex64 });
fields!(Report {
    form: memory::Form,
    modes: usize,
    fit_error: Option<f64>,
    exponentials: Modes,
    chain: Modes,
});
fields!(Point { t: f64, near: Option<NearCorner>, state: &[f64], memory: &[f64], levels: &[f64] });
fields!(Column { name: String, slot: usize });
fields!(Unknown {
    name: String,
    start: Vec<f64>,
    guess: f64,
    measured_with: Option<usize>,
    least_size: f64,
});
fields!(Stats { flat: bool });

variants!(Switch: Jump, Kink, Floor);
variants!(Span: Line, Box);
variants!(memory::Form: ExactModes, FittedModes, Wavenumbers, Moments, RecentPast, WholePast);
variants!(Shortfall: Rounding, Regrowth);

const _: fn(f64, Func) -> [Moment; 4] = |longest, time| {
    [
        Moment::Ago(longest),
        Moment::At(longest),
        Moment::Varying { time, longest },
        Moment::Signal { longest },
    ]
};

const _: fn(f64, Func) -> [ReadAt; 3] =
    |lag, time| [ReadAt::Behind(lag), ReadAt::Age, ReadAt::Time(time)];

const _: fn(Text, f64, usize) -> [Error; 6] = |input, t, limit| {
    [
        Error::CrossesMeltingPoint { input, t },
        Error::InfiniteSlope { t },
        Error::Chatter { t },
        Error::NeedsFuture { t },
        Error::NoIntegral { t, reason: input },
        Error::PastTooLong { limit },
    ]
};

fields!(Fault { message: String, span: Option<Range<usize>>, fixes: Vec<Fix> });
fields!(Fix { label: String, text: String });
fields!(Entry { write: Text, meaning: Text });
fields!(Example { title: Text, text: Text, t_end: f64 });
fields!(Reading { lines: Vec<String>, result: Result<Equations, Fault> });
fields!(UnknownName { name: String, is_complex: bool, columns: Vec<String> });
fields!(Term {
    span: Range<usize>,
    mathml: String,
    local_form: String,
    kernel: Option<Func>,
    why_stored: Option<Text>,
});

fields!(Melting {
    process: Process,
    material: Option<&'static Material>,
    properties: Properties,
    condition: WallCondition,
    depth: Option<f64>,
});
fields!(Material { name: Text, title: Text, liquid: Text, solid: Text });
fields!(Properties {
    conductivity: f64,
    density: f64,
    heat_capacity: f64,
    latent_heat: f64,
    melting_point: f64,
});
fields!(Unit { symbol: Text, factor: f64 });
fields!(Units { length: f64, time: f64 });

fields!(Key { form: Form });
fields!(Preset { group: Text, leading: &'static [Text] });
fields!(TableChoice { time: Name, value: Name, date_order: Option<DateOrder> });
fields!(TableReading {
    table: Checked<Table>,
    columns: Vec<String>,
    time: Name,
    value: Name,
    date_orders: Vec<DateOrder>,
});
fields!(View { title: Name, caption: Name, enlarged: Name, phase: [Name; 2], sweep: Name });
fields!(Comparison { label: String, kept: bool, scenario: Scenario, run: Checked<Run> });
fields!(Overlay { label: String, column: Name, function: Func, table: Option<Arc<Table>> });
fields!(Sweep {
    key: String,
    label: String,
    range: [f64; 2],
    log: bool,
    points: usize,
    column: Name,
    statistic: Statistic,
});

variants!(Form: Plain, Equations, Text, Comparisons, Overlays, Scales, Ranges);
variants!(WallCondition: Temperature, Flux);
variants!(Process: Melting, Freezing);
variants!(Quantity: Length, Time, Speed, Temperature, Flux);
variants!(DateOrder: DayFirst, MonthFirst, YearFirst);
variants!(HeadingUnit: Celsius, Fahrenheit, Kelvin, Flux);
variants!(Statistic: Extremes, Values, Mean);
variants!(PlotAxis: X, Y);

const _: fn(f64) -> WallCondition = |transfer| WallCondition::Convective { transfer };
const _: fn(f64, f64) -> Exact = |factor, t0| Exact::SquareRoot { factor, t0 };
