//! The values of a system at the stages of one attempt.

use super::switches::Switches;
use crate::clock::Leg;
use crate::collocation::{LAST, STAGES, Stages, Step};
use crate::function::{NearCorner, Span};
use crate::integrate::equations::{Equations, Snapshot};
use crate::integrate::layout::Layout;
use crate::math::linear::{apply, dot};
use crate::memory::{Output, collocated_mut};
use crate::system::Point;
use alloc::{vec, vec::Vec};
use core::array::from_fn;

/// The same values as a system reads them, stage after stage.
pub(super) struct Points {
    times: Stages<(f64, Option<NearCorner>)>,
    state: Stages<Vec<f64>>,
    memory: Stages<Vec<f64>>,
    levels: Stages<Vec<f64>>,
    /// Whether a stage lies so far past a switch that the branch being held is undefined there.
    is_past_switch: Stages<bool>,
}

impl Points {
    #[inline]
    pub fn at(&self, stage: usize) -> Point<'_> {
        let (t, near) = self.times[stage];
        let levels = if self.is_past_switch[stage] { &[] } else { &self.levels[stage][..] };
        Point { t, near, state: &self.state[stage], memory: &self.memory[stage], levels }
    }

    /// Writes `function` of each stage into `rows`, by way of `buffer`.
    #[inline]
    fn evaluate(
        &mut self,
        function: impl Fn(&Point<'_>, &mut [f64]),
        buffer: &mut [f64],
        rows: &mut [Stages],
    ) {
        let buffer = &mut buffer[..rows.len()];
        for stage in 0..STAGES {
            let at = self.at(stage);
            function(&at, buffer);
            if !at.levels.is_empty() && buffer.iter().any(|value| !value.is_finite()) {
                self.is_past_switch[stage] = true;
                function(&self.at(stage), buffer);
            }
            for (row, value) in rows.iter_mut().zip(&*buffer) {
                row[stage] = *value;
            }
        }
    }
}

pub(super) struct Trial {
    /// How many of `unknowns` and `residuals` are in use.
    pub count: usize,
    /// Each highest derivative, then the level of each switch at which the solution sticks.
    pub unknowns: Vec<Stages>,
    /// The equations, then the distance from each of those switches.
    pub residuals: Vec<Stages>,
    pub slots: Vec<Stages>,
    pub signals: Vec<Stages>,
    pub outputs: Vec<Output>,
    /// The arguments of the switches.
    pub arguments: Vec<Stages>,
    pub points: Points,
    pub evaluations: u64,
    buffer: Vec<f64>,
    /// The lowest and the highest corner of a box around the step: the state, then the memory.
    corners: [Vec<f64>; 2],
}

impl Trial {
    pub fn new(layout: &Layout, unknowns: usize, switches: usize) -> Self {
        let rows = |count: usize| vec![[0.0; STAGES]; count];
        let lists = |count: usize| from_fn(|_| vec![0.0; count]);
        Self {
            count: layout.unknowns.len(),
            unknowns: rows(unknowns),
            residuals: rows(unknowns),
            slots: rows(layout.slots()),
            signals: rows(layout.signals),
            outputs: vec![Output::default(); layout.outputs],
            arguments: rows(switches),
            points: Points {
                times: [(0.0, None); STAGES],
                state: lists(layout.slots()),
                memory: lists(layout.outputs),
                levels: lists(switches),
                is_past_switch: [false; STAGES],
            },
            evaluations: 0,
            buffer: vec![0.0; unknowns.max(layout.signals).max(switches)],
            corners: from_fn(|_| vec![0.0; layout.slots() + layout.outputs]),
        }
    }

    pub fn set_times(&mut self, step: &Step<'_>) {
        self.points.times =
            step.tableau.nodes.map(|node| (step.leg.time(node), step.leg.near(node)));
    }

    /// Brings the state and the signals up to date with the unknowns.
    pub fn update_state(
        &mut self,
        equations: &Equations,
        step: &Step<'_>,
        start: &[f64],
        switches: &Switches,
    ) {
        let Equations { system, layout, .. } = equations;
        for (place, highest) in layout.unknowns.iter().zip(&self.unknowns) {
            self.slots[place.highest] = *highest;
            for slot in (place.first..place.highest).rev() {
                let change = apply(&step.tableau.integrate, &self.slots[slot + 1]);
                self.slots[slot] = change.map(|change| start[slot] + step.leg.length * change);
            }
        }
        let (points, stuck) = (&mut self.points, &self.unknowns[layout.unknowns.len()..]);
        for (stage, state) in points.state.iter_mut().enumerate() {
            state.iter_mut().zip(&self.slots).for_each(|(value, slot)| *value = slot[stage]);
        }
        if switches.len() > 0 {
            for (stage, levels) in points.levels.iter_mut().enumerate() {
                switches.write_levels(|index| stuck[index][stage], levels);
            }
        }
        points.is_past_switch = [false; STAGES];
        if layout.signals > 0 {
            points.evaluate(|at, out| system.signals(at, out), &mut self.buffer, &mut self.signals);
        }
    }

    /// Brings the memory up to date with the signals.
    pub fn update_memory(&mut self, equations: &mut Equations, step: &Step<'_>, from: &Snapshot) {
        let Equations { layout, terms, .. } = equations;
        for ((term, ports), modes) in collocated_mut(terms).zip(&layout.terms).zip(&from.modes) {
            let outputs = &mut self.outputs[ports.outputs.clone()];
            term.solve(step, &self.signals[ports.signals.clone()], modes, outputs);
        }
        for (stage, memory) in self.points.memory.iter_mut().enumerate() {
            for (value, output) in memory.iter_mut().zip(&self.outputs) {
                *value = output.values[stage];
            }
        }
    }

    pub fn update_arguments(&mut self, equations: &Equations) {
        let arguments =
            |at: &Point<'_>, out: &mut [f64]| equations.system.switch_arguments(at, out);
        self.points.evaluate(arguments, &mut self.buffer, &mut self.arguments);
    }

    /// Brings the residuals up to date with the state and the memory. Returns whether they are finite.
    pub fn update_residuals(&mut self, equations: &Equations, switches: &Switches) -> bool {
        let count = equations.layout.unknowns.len();
        let residuals = |at: &Point<'_>, out: &mut [f64]| equations.system.residuals(at, out);
        self.points.evaluate(residuals, &mut self.buffer, &mut self.residuals[..count]);
        self.evaluations += STAGES as u64;
        if self.count > count {
            self.update_arguments(equations);
            for (residual, stuck) in self.residuals[count..].iter_mut().zip(switches.stuck()) {
                *residual = self.arguments[stuck.switch].map(|argument| argument - stuck.argument);
            }
        }
        self.residuals[..self.count].as_flattened().iter().sum::<f64>().is_finite()
    }

    /// Whether the stages lie close enough together to meet any narrow feature of the system.
    pub fn resolves(&mut self, equations: &Equations, leg: &Leg, from: &Snapshot) -> bool {
        let outputs = self.outputs.iter().map(|output| &output.values);
        let starts = from.state.iter().chain(&from.memory);
        let [low, high] = &mut self.corners;
        for (index, (values, &start)) in self.slots.iter().chain(outputs).zip(starts).enumerate() {
            (low[index], high[index]) = (start, start);
            for &value in values {
                low[index] = if value < low[index] { value } else { low[index] };
                high[index] = if value > high[index] { value } else { high[index] };
            }
        }
        let (system, slots) = (&equations.system, from.state.len());
        let lowest = Point::new(leg.time(0.0), &low[..slots], &low[slots..]);
        let highest = Point::new(leg.time(1.0), &high[..slots], &high[slots..]);
        system.resolves(&lowest, &highest, Span::Box)
            || (0..STAGES).all(|stage| {
                let before = match stage {
                    0 => Point::new(leg.time(0.0), &from.state, &from.memory),
                    _ => self.points.at(stage - 1),
                };
                system.resolves(&before, &self.points.at(stage), Span::Line)
            })
    }

    /// Writes into `start` each highest derivative, as the step's own polynomial has it there.
    pub fn extend_to_start(&self, step: &Step<'_>, layout: &Layout, start: &mut [f64]) {
        let weights = step.tableau.value_weights(0.0);
        for (place, values) in layout.unknowns.iter().zip(&self.unknowns) {
            start[place.highest] = dot(&weights, values);
        }
    }

    /// Writes the end of the step, moved back along the solution by a tiny `overshoot` in time.
    pub fn write_end(&self, layout: &Layout, overshoot: f64, to: &mut Snapshot) {
        to.state.copy_from_slice(&self.points.state[LAST]);
        to.memory.copy_from_slice(&self.points.memory[LAST]);
        for (value, signal) in to.signals.iter_mut().zip(&self.signals) {
            *value = signal[LAST];
        }
        for slot in layout.unknowns.iter().flat_map(|place| place.first..place.highest) {
            to.state[slot] -= overshoot * to.state[slot + 1];
        }
    }
}
