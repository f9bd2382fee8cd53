//! The traits that each type has, auto traits included. The compiler does the checking.

use crate::bounds::{Data, Shared};
use pathmem::function::{Branches, Function, NearCorner, Span, Switch};
use pathmem::kernel::{Fading, FadingTerm};
use pathmem::memory::{self, Integral, Memory, Moment, Read, ReadAt, Report, Source};
use pathmem::system::{Column, Point, Slopes, System, Unknown};
use pathmem_scenario::equations::{
    Entry, Equations, Example, Fault, Fix, Reading, Term, UnknownName,
};
use pathmem_scenario::{
    Arrival, Comparison, DateOrder, Form, HeadingUnit, Material, Melting, Overlay, PlotAxis,
    Preset, Problem, Process, Properties, Quantity, Statistic, Sweep, TableChoice, TableReading,
    Unit, Units, WallCondition,
};

have!([Data + Copy + Eq]
    Span, Switch, memory::Form, DateOrder, Entry, Form, HeadingUnit, PlotAxis, Preset, Process,
    Quantity, Statistic,
);
have!([Data + Copy + PartialEq]
    FadingTerm, NearCorner, Arrival, Example, Properties, Unit, Units, WallCondition,
);
have!([Data + Copy] Branches<'static>, Point<'static>);
have!([Data + Clone + Eq] Column, Fault, Fix, TableChoice, UnknownName);
have!([Data + Clone + PartialEq] Report, Unknown, Sweep, TableReading);
have!([Data + Clone] Slopes);
have!([Data + PartialEq] Material);
have!([Shared + Clone]
    Fading, Integral, Memory, Moment, Read, ReadAt, Comparison, Equations, Melting, Overlay, Term,
);
have!([Shared] Reading);

have!([Default] Branches<'static>, TableChoice);
have!([From<Fault>] Problem);
have!([Function] FadingTerm);

// Both traits can stand behind `dyn`.
have!([Sized] Box<dyn Source>, Box<dyn System>);
