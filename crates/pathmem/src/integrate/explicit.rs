//! An explicit system as ordinary differential equations, for the Runge-Kutta schemes.
//!
//! These schemes keep every highest derivative in the state at 0. A residual is then minus the
//! value that the equations give to that derivative.

use super::equations::{Equations, Snapshot};
use crate::lanes::Lanes;
use crate::system::Point;
use alloc::{vec, vec::Vec};

/// The rate of change of a [`Snapshot`].
#[derive(Clone)]
pub(super) struct Slope {
    pub state: Vec<f64>,
    pub modes: Vec<Vec<Lanes>>,
    residuals: Vec<f64>,
}

impl Slope {
    pub fn new(equations: &Equations) -> Self {
        Self {
            state: vec![0.0; equations.layout.slots()],
            modes: vec![Vec::new(); equations.terms.len()],
            residuals: vec![0.0; equations.layout.unknowns.len()],
        }
    }

    pub fn resize(&mut self, now: &Snapshot) {
        for (slopes, modes) in self.modes.iter_mut().zip(&now.modes) {
            slopes.resize(modes.len(), Lanes::ZERO);
        }
    }

    /// Takes the slope at the state and the modes of `at`, and fills in its signals and memory.
    #[inline]
    pub fn evaluate(&mut self, equations: &Equations, t: f64, at: &mut Snapshot) {
        let Equations { system, layout, terms } = equations;
        system.signals(&Point::new(t, &at.state, &at.memory), &mut at.signals);
        let modes = at.modes.iter().zip(&mut self.modes);
        for ((term, ports), (modes, slopes)) in terms.iter().zip(&layout.terms).zip(modes) {
            let outputs = &mut at.memory[ports.outputs.clone()];
            if let Some(local) = term.local() {
                local.slopes(&at.signals[ports.signals.clone()], modes, slopes, outputs);
            }
        }
        system.residuals(&Point::new(t, &at.state, &at.memory), &mut self.residuals);
        for (slope, next) in self.state.iter_mut().zip(&at.state[1..]) {
            *slope = *next;
        }
        for (place, residual) in layout.unknowns.iter().zip(&self.residuals) {
            (self.state[place.highest - 1], self.state[place.highest]) = (-residual, 0.0);
        }
    }
}

/// Sets every highest derivative to 0.
pub(super) fn clear_highest(equations: &Equations, now: &mut Snapshot) {
    for place in &equations.layout.unknowns {
        now.state[place.highest] = 0.0;
    }
}

/// Brings the signals of `at` up to date with its state.
pub(super) fn update_signals(equations: &Equations, t: f64, at: &mut Snapshot) {
    equations.system.signals(&Point::new(t, &at.state, &at.memory), &mut at.signals);
}
