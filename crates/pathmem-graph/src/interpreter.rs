//! Evaluates the program of a system, as a solver does many times in each step.

use crate::program::{Program, Routine};
use pathmem::system::Point;
use std::cell::{Cell, RefCell};

/// The work space of one run. Unlike one on the stack, it need not be cleared for each use.
pub struct Interpreter {
    slots: RefCell<Vec<f64>>,
    has_failed: Cell<bool>,
}

impl Interpreter {
    /// An interpreter with room for `program`, which each method must then be given.
    pub fn new(program: &Program) -> Self {
        let slots = vec![0.0; program.residuals.slots().max(program.signals.slots())];
        Self { slots: slots.into(), has_failed: Cell::new(false) }
    }

    /// As [`System::residuals`](pathmem::system::System::residuals).
    pub fn residuals(&self, program: &Program, at: &Point<'_>, out: &mut [f64]) {
        self.evaluate(&program.residuals, at, out);
    }

    /// As [`System::signals`](pathmem::system::System::signals).
    pub fn signals(&self, program: &Program, at: &Point<'_>, out: &mut [f64]) {
        self.evaluate(&program.signals, at, out);
    }

    /// Whether finite inputs have given a value that is not finite, since the last call.
    pub fn take_failure(&self) -> bool {
        self.has_failed.take()
    }

    fn evaluate(&self, routine: &Routine, at: &Point<'_>, out: &mut [f64]) {
        let is_finite = routine.values_in(&mut self.slots.borrow_mut(), at, out);
        if !is_finite && at.state.iter().chain(at.memory).all(|input| input.is_finite()) {
            self.has_failed.set(true);
        }
    }
}
