//! Where each part of a system sits in the flat lists that the solvers work on.

use crate::error::{Result, require};
use crate::memory::Memory;
use crate::system::{Column, System, Unknown};
use alloc::{string::String, vec::Vec};
use core::ops::Range;

/// The slots of one unknown in [`Point::state`](crate::system::Point::state).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    /// The slot of its value.
    pub first: usize,
    /// The slot of its highest derivative, which at order 0 is the same.
    pub highest: usize,
    /// The first slot of the unknown that its errors are measured with, or its own.
    pub group: usize,
    pub least_size: f64,
}

impl Place {
    pub fn order(self) -> usize {
        self.highest - self.first
    }

    /// About how far the value moves if the highest derivative is `highest` for this `duration`.
    pub fn over(self, highest: f64, duration: f64) -> f64 {
        (0..self.order()).fold(highest, |change, _| change * duration)
    }
}

/// The signals and the outputs of one memory term.
#[derive(Clone, Debug)]
pub(crate) struct Ports {
    pub signals: Range<usize>,
    pub outputs: Range<usize>,
}

pub(crate) struct Layout {
    pub unknowns: Vec<Place>,
    pub terms: Vec<Ports>,
    pub columns: Vec<Column>,
    /// The state at the start, with a guess for each highest derivative.
    pub start: Vec<f64>,
    pub signals: usize,
    pub outputs: usize,
}

impl Layout {
    pub fn new(system: &dyn System, memory: &[Memory]) -> Result<Self> {
        let unknowns = system.unknowns();
        require(!unknowns.is_empty(), "A system", "must have an unknown")?;
        let (mut places, mut start) = (Vec::new(), Vec::<f64>::new());
        for unknown in &unknowns {
            let Unknown { least_size, guess, .. } = *unknown;
            let first = start.len();
            places.push(Place {
                first,
                highest: first + unknown.order(),
                group: first,
                least_size,
            });
            start.extend(unknown.start.iter().chain([&guess]));
        }
        require(start.iter().all(|value| value.is_finite()), "The start", "must be finite")?;
        for (index, unknown) in unknowns.iter().enumerate() {
            let partner = places.get(unknown.measured_with.unwrap_or(index)).copied();
            let partner = partner.filter(|partner| partner.order() == unknown.order());
            require(partner.is_some(), "measured_with", "must name an unknown of the same order")?;
            places[index].group = partner.map_or(0, |partner| partner.group);
        }
        let columns = system.columns();
        let in_state = columns.iter().all(|column| column.slot < start.len());
        require(in_state, "A column", "must name a slot of the state")?;
        let (mut signals, mut outputs) = (0, 0);
        let ports = |term: &Memory| {
            let (first_signal, first_output) = (signals, outputs);
            signals += term.signals();
            outputs += term.outputs();
            Ports { signals: first_signal..signals, outputs: first_output..outputs }
        };
        let terms = memory.iter().map(ports).collect();
        Ok(Self { unknowns: places, terms, columns, start, signals, outputs })
    }

    /// The length of the state.
    pub fn slots(&self) -> usize {
        self.start.len()
    }

    /// Whether a sample holds `slot`.
    pub fn shows(&self, slot: usize) -> bool {
        self.columns.iter().any(|column| column.slot == slot)
    }

    pub fn column_names(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.name.clone()).collect()
    }

    /// Writes as many columns of `state` as `out` has room for.
    pub fn write_sample(&self, state: &[f64], out: &mut [f64]) {
        for (out, column) in out.iter_mut().zip(&self.columns) {
            *out = state[column.slot];
        }
    }

    /// The numbers that hold the state: at least two for each unknown, as its slope is kept too.
    pub fn stored(&self) -> usize {
        self.unknowns.iter().map(|place| place.order().max(2)).sum()
    }
}
