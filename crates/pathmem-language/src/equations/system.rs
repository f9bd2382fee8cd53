//! Typed equations as a [`System`] of the core.

use super::Equations;
use crate::fault::KEY;
use pathmem::Stretch;
use pathmem::function::{Span, Switch};
use pathmem::memory::Memory;
use pathmem::system::{Column, Point, Slopes, System, Unknown};
use pathmem_graph::{Interpreter, Program};
use std::sync::Arc;

/// All that describes the system. Each run shares it.
pub(super) struct Layout {
    pub unknowns: Vec<Unknown>,
    pub memory: Vec<Memory>,
    pub columns: Vec<Column>,
    pub program: Program,
    pub is_explicit: bool,
}

impl Layout {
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
            let rows = self.program.rows();
            let mut slopes = Slopes::new(rows, state.len() + memory.len());
            Interpreter::new(&self.program).residuals(&self.program, &at, &mut residuals);
            self.program.linearise(&at, &mut slopes);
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
    interpreter: Interpreter,
}

impl Typed {
    pub fn of(equations: Equations) -> Self {
        Self::new(equations.lowered.layout.clone(), Some(equations))
    }

    fn new(layout: Arc<Layout>, equations: Option<Equations>) -> Self {
        Self { interpreter: Interpreter::new(&layout.program), layout, equations }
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
        self.interpreter.signals(&self.layout.program, at, out);
    }

    fn residuals(&self, at: &Point<'_>, out: &mut [f64]) {
        self.interpreter.residuals(&self.layout.program, at, out);
    }

    fn columns(&self) -> Vec<Column> {
        self.layout.columns.clone()
    }

    fn is_explicit(&self) -> bool {
        self.layout.is_explicit
    }

    fn linearise(&self, at: &Point<'_>, out: &mut Slopes) -> bool {
        self.layout.program.linearise(at, out);
        true
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        self.layout.program.smooth_until(from, to)
    }

    fn switches(&self) -> Vec<Switch> {
        self.layout.program.switches().to_vec()
    }

    fn switch_arguments(&self, at: &Point<'_>, out: &mut [f64]) {
        self.layout.program.switch_arguments(at, out);
    }

    fn resolves(&self, from: &Point<'_>, to: &Point<'_>, span: Span) -> bool {
        self.layout.program.resolves(from, to, span)
    }

    fn has_audit(&self) -> bool {
        self.equations.as_ref().is_some_and(|equations| equations.lowered.has_expansion())
    }

    fn audit(&self) -> Option<Box<dyn System>> {
        let layout = self.equations.as_ref()?.lowered.audit()?.0.into();
        Some(Box::new(Self::new(layout, None)))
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
        self.interpreter.take_failure().then_some(KEY)
    }
}
