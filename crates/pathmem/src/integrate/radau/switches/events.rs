//! Finding the events in a solved step.

use super::curve::{Curve, Exit};
use super::{MARGIN, Status, Stuck, Switches, Target};
use crate::collocation::Step;
use crate::function::Switch;
use crate::integrate::equations::{Equations, Snapshot};
use crate::integrate::layout::Layout;
use crate::integrate::radau::accuracy::{Accuracy, LEVEL_ERROR};
use crate::integrate::radau::jacobian::Jacobian;
use crate::integrate::radau::trial::Trial;
use crate::math::linear::dot;
use crate::math::peak;
use crate::system::Point;

/// An event is located to this fraction of `tol`, in units of the step, which is well inside its margin.
const LOCATED: f64 = 0.001;
/// Each refinement of an event about squares its error, so more than this many is rounding error.
const MAX_REFINEMENTS: u32 = 4;
/// An exit this close to the end of a step that was cut for it is the same event.
const SAME_EVENT: f64 = 1e-3;
/// An exit before this fraction of such a step was not where it seemed to be.
const EARLY: f64 = 0.5;
/// After this many changes at one instant, a switch may start on the wrong side if it comes back.
const FORGIVE_AFTER: u8 = 3;
/// After this many, a shorter step is tried.
const MAX_CHANGES: u8 = 6;

/// What the switches make of a step that meets the tolerance.
#[derive(Clone, Copy, Debug)]
pub(in crate::integrate::radau) enum Finding {
    Clear,
    /// One is met at this multiple of the step.
    At(f64),
    /// One is met at the end, which is past it by this fraction of the step.
    Reached {
        overshoot: f64,
    },
    /// One has changed at the start.
    Changed,
    /// The step is too long to tell.
    Undecided,
}

impl Switches {
    /// Looks for events in a solved step.
    pub fn inspect(
        &mut self,
        equations: &mut Equations,
        step: &Step<'_>,
        from: &Snapshot,
        trial: &mut Trial,
        jacobian: &Jacobian,
        accuracy: &Accuracy,
    ) -> Finding {
        if self.statuses.is_empty() {
            return Finding::Clear;
        }
        trial.update_memory(equations, step, from);
        trial.update_arguments(equations);
        self.find_start_arguments(equations, step, from, trial);
        let count = equations.layout.unknowns.len();
        for switch in 0..self.len() {
            let margin = self.argument_margin(switch, &equations.layout, trial, jacobian, accuracy);
            // A switch that has just been crossed was located only to the margin of that step.
            let status = &mut self.statuses[switch];
            status.margin = if status.changes > 0 { status.margin.max(margin) } else { margin };
            let Status { changes, margin, .. } = *status;
            let margin = self.stuck_with(switch).map_or(margin, |(index, _)| {
                MARGIN * LEVEL_ERROR * self.tol + jacobian.noise[count + index]
            });
            self.exits[switch] = None;
            let Some((curve, range)) = self.watched(step, switch, count, trial) else { continue };
            // Error control does not see an argument that the solution does not follow.
            if accuracy.sizes.shortness == 0.0 && curve.may_miss_exit(range, margin / MARGIN) {
                self.target = None;
                return Finding::Undecided;
            }
            let exit = curve.first_exit(range, margin, changes >= FORGIVE_AFTER);
            // An argument that leaves its edge as a power of t exits early in any step, however often
            // that is cut. So it exits at the start.
            let recurs = |exit: &Exit| {
                let is_at_edge =
                    (curve.value(0.0) - range[usize::from(exit.upward)]).abs() <= margin;
                (is_at_edge || accuracy.sizes.shortness > 0.0)
                    && exit.fraction < EARLY
                    && self.target.is_some_and(|target| target.switch == switch)
            };
            self.exits[switch] =
                exit.map(|exit| if recurs(&exit) { Exit { fraction: 0.0, ..exit } } else { exit });
        }
        if let Some(finding) = self.change_at_start(trial, jacobian) {
            self.target = None;
            return finding;
        }
        let exits = self.exits.iter().enumerate().filter_map(|(switch, exit)| {
            Some((switch, (*exit).filter(|exit| exit.fraction > 0.0)?))
        });
        let first = exits.min_by(|a, b| a.1.fraction.total_cmp(&b.1.fraction));
        match (first, self.target) {
            (None, None) => Finding::Clear,
            (Some((switch, exit)), target)
                if target.is_none_or(|target| {
                    target.switch != switch || exit.fraction < 1.0 - SAME_EVENT
                }) =>
            {
                self.target = Some(Target { switch, upward: exit.upward, refinements: 0 });
                Finding::At(exit.fraction)
            }
            _ => self.refine(step, count, trial),
        }
    }

    /// How far the argument of `switch` must leave its range to be surely outside it.
    fn argument_margin(
        &self,
        switch: usize,
        layout: &Layout,
        trial: &Trial,
        jacobian: &Jacobian,
        accuracy: &Accuracy,
    ) -> f64 {
        let (row, start) = (self.first_row + switch, self.start_arguments[switch]);
        let errors = accuracy.slot_errors.iter().enumerate();
        let of_state: f64 = errors.map(|(slot, error)| jacobian.size(row, slot) * error).sum();
        let swing = peak(&trial.arguments[switch].map(|argument| argument - start));
        MARGIN * (of_state + self.tol * swing) + jacobian.noise_of(layout, row)
    }

    fn find_start_arguments(
        &mut self,
        equations: &Equations,
        step: &Step<'_>,
        from: &Snapshot,
        trial: &Trial,
    ) {
        let (weights, count) = (step.tableau.value_weights(0.0), equations.layout.unknowns.len());
        let mut levels = core::mem::take(&mut self.start_levels);
        self.write_levels(|index| dot(&weights, &trial.unknowns[count + index]), &mut levels);
        let (t, near) = (step.leg.time(0.0), step.leg.near(0.0));
        let at = Point { t, near, state: &from.state, memory: &from.memory, levels: &levels };
        equations.system.switch_arguments(&at, &mut self.start_arguments);
        self.start_levels = levels;
    }

    /// What must stay in which range for `switch` not to change: its argument, or while it sticks,
    /// its level. `None` if it follows another switch.
    fn watched(
        &self,
        step: &Step<'_>,
        switch: usize,
        count: usize,
        trial: &Trial,
    ) -> Option<(Curve, [f64; 2])> {
        match self.stuck_with(switch) {
            None => Some((
                Curve::new(step.tableau, self.start_arguments[switch], &trial.arguments[switch]),
                self.range(switch),
            )),
            Some((index, _)) if self.stuck[index].switch == switch => {
                let parts = &trial.unknowns[count + index];
                let start = dot(&step.tableau.value_weights(0.0), parts);
                Some((Curve::new(step.tableau, start, parts), [0.0, 1.0]))
            }
            Some(_) => None,
        }
    }

    /// Moves the end of the step onto its event by Newton's method.
    fn refine(&mut self, step: &Step<'_>, count: usize, trial: &Trial) -> Finding {
        let watched = self
            .target
            .and_then(|target| Some((target, self.watched(step, target.switch, count, trial)?)));
        let Some((target, (curve, range))) = watched else { return Finding::Clear };
        let overshoot = (curve.value(1.0) - range[usize::from(target.upward)]) / curve.slope(1.0);
        if overshoot.abs() <= LOCATED * self.tol {
            Finding::Reached { overshoot }
        } else if target.refinements < MAX_REFINEMENTS && overshoot.abs() < 0.5 {
            self.target = Some(Target { refinements: target.refinements + 1, ..target });
            Finding::At(1.0 - overshoot)
        } else {
            // The next step will show whether the switch has been crossed.
            self.target = None;
            Finding::Clear
        }
    }

    /// Changes each switch that is wrong from the start of the step, if there is one.
    fn change_at_start(&mut self, trial: &Trial, jacobian: &Jacobian) -> Option<Finding> {
        let mut finding = None;
        for switch in 0..self.len() {
            let Some(Exit { fraction: 0.0, upward }) = self.exits[switch] else { continue };
            let Status { kind, changes, stuck_with, margin, .. } = self.statuses[switch];
            let (argument, edge) =
                (self.start_arguments[switch], self.range(switch)[usize::from(upward)]);
            let is_at_edge = (argument - edge).abs() <= margin / MARGIN;
            if changes >= MAX_CHANGES {
                self.statuses[switch].changes = 1;
                return Some(finding.unwrap_or(Finding::Undecided));
            } else if stuck_with.is_some() {
                self.release(switch, upward);
            } else if kind == Switch::Floor && (argument - edge).abs() > 1.0 {
                self.levels[switch] = libm::floor(argument);
                self.statuses[switch].changes += 1;
            } else if changes > 0 && kind == Switch::Kink && is_at_edge {
                // Both branches of a kink agree at its edge.
                continue;
            } else if changes > 0 && kind != Switch::Kink && self.stuck.len() < self.most_stuck {
                self.move_together(switch, upward, true, trial, jacobian);
                self.stuck
                    .push(Stuck { switch, argument: if is_at_edge { argument } else { edge } });
            } else {
                self.move_together(switch, upward, false, trial, jacobian);
            }
            finding = Some(Finding::Changed);
        }
        finding
    }
}
