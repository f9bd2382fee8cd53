//! Each variant and each field, with its type. Each exhaustive enum is matched in full.
//! Where nothing is asserted, the compiler does the checking.

use pathmem::exact::Similarity;
use pathmem::models::{Boundary, Custom, Plane, Stefan, Walker, Wave};
use pathmem::regime::{Regime, Verdict};
use pathmem::{
    Axis, Complex64, Error, Func, Grid, History, Method, Mode, Node, Order, Scheme, Shortfall,
    State, Stats, Stretch, Warning,
};
use pathmem_scenario::{
    Exact, Group, Key, Kind, MapWindow, Model, Parameter, Preset, Problem, Range, Run, System,
    Table, Theme, Ui, Value, View,
};
use std::sync::Arc;

pub type Text = &'static str;

pub fn is<T>(_: T) {}

/// Builds the struct again from all its fields, which must have exactly these types.
macro_rules! literal {
    ($name:ident { $($field:ident: $type:ty),+ }) => {
        const _: fn($($type),+) -> $name = |$($field),+| $name { $($field),+ };
    };
}

/// Reads fields of a struct that may gain more.
macro_rules! fields {
    ($name:ident { $($field:ident: $type:ty),+ $(,)? }) => {
        const _: fn($name) = |$name { $($field,)+ .. }| { $(is::<$type>($field);)+ };
    };
}

literal!(Stretch { end: f64, corner: bool });
literal!(State { t: f64, y: f64, v: f64 });
literal!(Mode { k: Complex64, rate: Complex64, weight: Complex64 });
literal!(Node { at: f64, k: Complex64, value: Complex64 });
literal!(History { axis: Axis, nodes: Vec<Node>, curve: Vec<(f64, Complex64)> });
literal!(Grid { centre: [f64; 2], spacing: f64, columns: usize, rows: usize });
literal!(Warning { since: f64, cause: Shortfall });
literal!(Verdict {
    regime: Regime,
    lyapunov: f64,
    speed: f64,
    swing: f64,
    reversals: f64,
    duration: f64
});
literal!(MapWindow { c1: [f64; 2], c2: [f64; 2], cells: usize, log: bool });
literal!(Range { min: f64, max: f64, slider: (f64, f64), log: bool, whole: bool });

fields!(Stats { modes: usize, peak_modes: usize, steps: u64, evaluations: u64, stored: usize });
fields!(Key { name: Text, label: Text, help: Text, default: Text, kind: Kind, group: Group });
fields!(Parameter { name: String, key: String, value: f64, slider: (f64, f64) });
fields!(Preset { name: Text, model: Model, title: Text, caption: Text, keys: &[(Text, Text)] });
fields!(Problem {
    key: String,
    message: String,
    span: Option<std::ops::Range<usize>>,
    suggestion: Option<String>,
});
fields!(Run {
    model: Model,
    system: System,
    method: Method,
    t_start: f64,
    t_end: f64,
    tol: f64,
    dt: f64,
    view: View,
    map: MapWindow,
    map_link: String,
    parameters: Vec<Parameter>,
    exact: Option<Exact>,
    table: Option<Arc<Table>>,
});
fields!(View {
    ui: Ui,
    panels: Option<Vec<String>>,
    controls: Option<Vec<String>>,
    theme: Theme,
    autoplay: bool,
    speed: f64,
    at: Option<f64>,
});

const _: fn(Method) = |method| match method {
    Method::Auto { tol } => is::<f64>(tol),
    Method::Paper { dt, modes, kmax } => is::<(f64, usize, f64)>((dt, modes, kmax)),
    Method::Direct { dt } => is::<f64>(dt),
};

const _: fn(Wave) = |wave| match wave {
    Wave::Bessel => {}
    Wave::Shape(shape) => is::<Func>(shape),
};

const _: fn(Kind) = |kind| match kind {
    Kind::Number(range) | Kind::Numbers(range) => is::<Range>(range),
    Kind::Choice(names) | Kind::Formula(names) => is::<&'static [Text]>(names),
    Kind::Flag | Kind::Names | Kind::Preset => {}
};

const _: fn(System) = |system| match system {
    System::Walker(walker) => is::<Walker>(walker),
    System::Stefan(stefan) => is::<Stefan>(stefan),
    System::Plane(plane) => is::<Plane>(plane),
    System::Custom(custom) => is::<Custom>(custom),
};

const _: fn(Value) = |value| match value {
    Value::Number(number) => is::<f64>(number),
    Value::Flag(flag) => is::<bool>(flag),
    Value::Text(text) => is::<String>(text),
    Value::Numbers(numbers) => is::<Vec<f64>>(numbers),
    Value::Names(names) => is::<Vec<String>>(names),
};

const _: fn(Text, f64, u64) -> [Error; 9] = |input, t, limit| {
    [
        Error::Invalid { input, rule: input },
        Error::NotFinite { input, variable: input, at: t },
        Error::NoSpectrum { input, reason: input },
        Error::BelowMelting { input, t },
        Error::BlowUp { t },
        Error::Stalled { t },
        Error::Unstable { t },
        Error::TooManySteps { limit },
        Error::OutsideStep { t },
    ]
};

const _: fn(f64, f64) -> [Scheme; 4] = |tol, dt| {
    [
        Scheme::Implicit { tol },
        Scheme::Explicit { tol },
        Scheme::Heun { dt },
        Scheme::Exponential { dt },
    ]
};

const _: fn(f64, Similarity) -> [Exact; 4] = |speed, similarity| {
    [
        Exact::SteadySpeed(speed),
        Exact::Similarity(similarity),
        Exact::UniformFront,
        Exact::HalfOrderRelaxation,
    ]
};

const _: [Shortfall; 6] = {
    use Shortfall::*;
    [ModeCap, Modes, Cutoff, TimeStep, Fit, Heat]
};

/// Matches the variants without a wildcard, and checks that they count up from zero.
macro_rules! numbered {
    ($name:ident: $($variant:ident),+) => {
        for (number, value) in [$($name::$variant),+].into_iter().enumerate() {
            match value {
                $($name::$variant)|+ => assert_eq!(value as usize, number, "{value:?}"),
            }
        }
    };
}

#[test]
fn plain_enums_keep_their_variants_and_numbers() {
    numbered!(Axis: Wavenumber, Contour, Direction, Rate);
    numbered!(Order: Zero, First, Second);
    numbered!(Boundary: Temperature, Flux);
    numbered!(Regime: Resting, Steady, Oscillating, BackAndForth, Chaotic, Undecided);
    numbered!(Group: Setup, Physics, Start, Numerics, View, Map);
    numbered!(Model: Walker, Stefan, Plane, Custom);
    numbered!(Theme: Auto, Light, Dark);
    numbered!(Ui: Full, Compact, None);
}
