//! The traits that each type has, auto traits included. The compiler does the checking.

use pathmem::exact::Similarity;
use pathmem::models::{Boundary, Custom, Droplet, Melt, Plane, Stefan, Walker, Wave};
use pathmem::regime::{Regime, Survey, Verdict};
use pathmem::{
    Axis, Complex64, Error, Func, Function, Grid, History, Input, Lanes, Method, Mode, Node, Order,
    Scheme, Shortfall, Simulation, Solver, Spectrum, State, Stats, Stretch, Warning,
};
use pathmem_scenario::{
    Exact, Formula, Group, Key, Kind, MapWindow, Model, Parameter, Preset, Problem, Range, Run,
    Scenario, System, Table, Theme, Ui, Value, View,
};
use std::fmt::{Debug, Display};
use std::ops::{Add, AddAssign, Mul, Neg, Sub};
use std::panic::{RefUnwindSafe, UnwindSafe};

/// Compiles only if each of the types has the bounds.
macro_rules! have {
    ([$($bounds:tt)+] $($type:ty),+ $(,)?) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            $(check::<$type>();)+
        };
    };
}

pub trait Shared: Send + Sync + Unpin + 'static {}
impl<T: Send + Sync + Unpin + 'static> Shared for T {}

pub trait Data: Shared + UnwindSafe + RefUnwindSafe + Debug {}
impl<T: Shared + UnwindSafe + RefUnwindSafe + Debug> Data for T {}

have!([Data + Copy + Eq] Axis, Shortfall, Order, Boundary, Regime, Stats, Group, Model, Theme, Ui);
have!([Data + Copy + PartialEq]
    Complex64, Droplet, Error, Grid, Lanes, Method, Mode, Node, Scheme, Similarity,
    State, Stretch, Verdict, Warning, Exact, Kind, MapWindow, Range,
);
have!([Data + Clone + Eq] Problem, Scenario);
have!([Data + Clone + PartialEq] History, Formula, Parameter, Table, Value, View);
have!([Data + Clone] Spectrum);
have!([Data + PartialEq] Key);
have!([Data + Eq] Preset);
have!([Shared + Clone] Custom, Func, Melt, Plane, Stefan, Walker, Wave, Run, System);
have!([Send + Unpin + Clone] Input);
have!([Unpin] Survey, Solver<crate::own_types::Phase>);

have!([Default]
    Axis, Droplet, History, Lanes, Regime, Spectrum, State, Stats, Verdict, Model, Problem, Scenario,
);
have!([Display] Warning);
have!([std::error::Error] Error, Problem);
have!([From<Error>] Problem);
have!([Function] Table);
have!([Simulation] Solver<crate::own_types::Phase>);
have!([Add<Output = Lanes> + AddAssign + Sub<Output = Lanes> + Neg<Output = Lanes>] Lanes);
have!([Mul<Output = Lanes> + Mul<f64, Output = Lanes>] Lanes);
