//! Typed equations as a [`System`] of the core.

use super::Equations;
use super::fault::KEY;
use crate::formula::graph::Bank;
use crate::formula::program::{Inputs, Program, Routine, Sink};
use pathmem::Stretch;
use pathmem::function::{Span, Switch};
use pathmem::memory::Memory;
use pathmem::system::{Column, Point, Slopes, System, Unknown};
use std::{cell::Cell, sync::Arc};

/// All that describes the system. Each run shares it.
pub(super) struct Layout {
    pub unknowns: Vec<Unknown>,
    pub memory: Vec<Memory>,
    pub columns: Vec<Column>,
    /// The residuals, and the signals.
    pub program: Program<2>,
    pub signals: usize,
    pub is_explicit: bool,
}

#[inline(always)]
fn inputs<'a>(at: &Point<'a>) -> Inputs<'a> {
    Inputs { time: at.t, near: at.near, state: at.state, memory: at.memory, levels: at.levels }
}

/// Writes the rows of one routine into a Jacobian matrix.
struct Rows<'a> {
    slopes: &'a mut Slopes,
    first: usize,
    /// The first column of the memory, and of the levels.
    memory: usize,
    levels: usize,
}

impl Sink for Rows<'_> {
    fn slope(&mut self, row: usize, bank: Bank, index: usize, slope: f64) {
        let column = match bank {
            Bank::State => index,
            Bank::Memory => self.memory + index,
            Bank::Level => self.levels + index,
            _ => return,
        };
        if let Some(entry) = self.slopes.row_mut(self.first + row).get_mut(column) {
            *entry = slope;
        }
    }

    fn rounding(&mut self, row: usize, bound: f64) {
        self.slopes.set_rounding(self.first + row, bound);
    }
}

impl Layout {
    fn linearise(&self, at: &Point<'_>, slopes: &mut Slopes) {
        let (memory, program) = (at.state.len(), &self.program);
        let mut rows = Rows { slopes, first: 0, memory, levels: memory + at.memory.len() };
        let [residuals, signals] = &program.routines;
        let lists = [
            (residuals, self.unknowns.len()),
            (signals, self.signals),
            (&program.switch_arguments, program.switches.len()),
        ];
        for (routine, count) in lists.into_iter().filter(|list| list.1 > 0) {
            routine.differentiate(&inputs(at), 0..count, &mut rows);
            rows.first += count;
        }
    }

    /// Newton's method cannot leave a guess of 0 where an equation is undefined or flat there, as
    /// `x/y` and `y^2 = 1 + t` are. Such a guess becomes 1.
    pub fn improve_guesses(&mut self, start_time: f64) {
        if self.is_explicit {
            return;
        }
        let state: Vec<f64> = self
            .unknowns
            .iter()
            .flat_map(|unknown| unknown.start.iter().copied().chain([unknown.guess]))
            .collect();
        let memory = vec![0.0; self.memory.len()];
        let slopes_at = |state: &[f64]| {
            let (at, mut residuals) =
                (Point::new(start_time, state, &memory), vec![0.0; self.unknowns.len()]);
            let rows = residuals.len() + self.signals + self.program.switches.len();
            let mut slopes = Slopes::new(rows, state.len() + memory.len());
            self.program.routines[0].values(&inputs(&at), &mut residuals);
            self.linearise(&at, &mut slopes);
            let is_defined = residuals.iter().all(|residual| residual.is_finite());
            move |slot: usize| is_defined && (0..rows).any(|row| slopes.row(row)[slot].is_normal())
        };
        let tops = self.unknowns.iter().scan(0, |slot, unknown| {
            Some(std::mem::replace(slot, *slot + unknown.order() + 1) + unknown.order())
        });
        let is_sound = slopes_at(&state);
        let doubtful: Vec<(usize, usize)> =
            tops.enumerate().filter(|&(_, slot)| state[slot] == 0.0 && !is_sound(slot)).collect();
        let mut moved = state.clone();
        doubtful.iter().for_each(|&(_, slot)| moved[slot] = 1.0);
        let is_sound = slopes_at(&moved);
        for (unknown, _) in doubtful.into_iter().filter(|&(_, slot)| is_sound(slot)) {
            self.unknowns[unknown].guess = 1.0;
        }
    }
}

/// The system for one run.
pub(super) struct Typed {
    layout: Arc<Layout>,
    /// The equations that it is the system of. An audit has none.
    equations: Option<Equations>,
    has_failed: Cell<bool>,
}

impl Typed {
    pub fn of(equations: Equations) -> Self {
        let layout = equations.lowered.layout.clone();
        Self { layout, equations: Some(equations), has_failed: Cell::new(false) }
    }

    #[inline(always)]
    fn evaluate(&self, routine: &Routine, at: &Point<'_>, out: &mut [f64]) {
        let is_finite = |values: &[f64]| values.iter().all(|value| value.is_finite());
        if !routine.values(&inputs(at), out) && is_finite(at.state) && is_finite(at.memory) {
            self.has_failed.set(true);
        }
    }
}

impl System for Typed {
    fn unknowns(&self) -> Vec<Unknown> {
        self.layout.unknowns.clone()
    }

    fn memory(&self) -> Vec<Memory> {
        self.layout.memory.clone()
    }

    fn signals(&self, at: &Point<'_>, out: &mut [f64]) {
        self.evaluate(&self.layout.program.routines[1], at, out);
    }

    fn residuals(&self, at: &Point<'_>, out: &mut [f64]) {
        self.evaluate(&self.layout.program.routines[0], at, out);
    }

    fn columns(&self) -> Vec<Column> {
        self.layout.columns.clone()
    }

    fn is_explicit(&self) -> bool {
        self.layout.is_explicit
    }

    fn linearise(&self, at: &Point<'_>, out: &mut Slopes) -> bool {
        self.layout.linearise(at, out);
        true
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        self.layout.program.smooth_until(from, to)
    }

    fn switches(&self) -> Vec<Switch> {
        self.layout.program.switches.clone()
    }

    fn switch_arguments(&self, at: &Point<'_>, out: &mut [f64]) {
        self.layout.program.switch_arguments.values(&inputs(at), out);
    }

    fn resolves(&self, from: &Point<'_>, to: &Point<'_>, span: Span) -> bool {
        self.layout.program.resolves(&inputs(from), &inputs(to), span)
    }

    fn has_audit(&self) -> bool {
        self.equations.as_ref().is_some_and(|equations| equations.lowered.has_expansion())
    }

    fn audit(&self) -> Option<Box<dyn System>> {
        let layout = self.equations.as_ref()?.lowered.audit()?.0.into();
        Some(Box::new(Self { layout, equations: None, has_failed: Cell::new(false) }))
    }

    fn with_stored_past(&self, integrals: &[usize]) -> Option<Box<dyn System>> {
        let Equations { document, lowered, .. } = self.equations.as_ref()?;
        let origins = lowered.audit()?.1;
        let chosen: Vec<_> = integrals.iter().map(|integral| origins[*integral].clone()).collect();
        let lowered = lowered.with_stored_past(document, &chosen)?.into();
        Some(Box::new(Self::of(Equations {
            document: document.clone(),
            lowered,
            remarks: Vec::new(),
        })))
    }

    fn take_failed_input(&self) -> Option<&'static str> {
        self.has_failed.take().then_some(KEY)
    }
}
