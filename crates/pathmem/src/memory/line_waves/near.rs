//! A kernel that is small near 0, such as `1 - cos(d)`, while the path is short.
//!
//! A sum of waves is accurate against the kernel's peak, which such a path never sees. So the
//! moments of the path run beside the waves, and a polynomial that is fitted to just the distances
//! visited gives the output. Once the path outgrows the widest polynomial, the waves take over.

use super::moments::MomentModes;
use super::{Drawn, POSITION};
use crate::collocation::{StageMatrix, Stages, Step};
use crate::error::Shortfall;
use crate::kernel::{Basis, Expansion, Exponentials, NearField};
use crate::lanes::Lanes;
use crate::memory::{Collocation, LocalModes, Modes, Output, Report, SignalUse, Term};
use crate::simulation::History;
use alloc::{boxed::Box, vec::Vec};

/// The path may have turned a little further out than any place where it was seen.
const OVERSHOOT: f64 = 1.25;

/// The modes of `far` come first, and then those of `near`.
pub(super) struct NearAndFar {
    far: Box<dyn Modes>,
    near: Option<MomentModes>,
    field: NearField,
    /// The lowest and the highest position so far.
    visited: [f64; 2],
    /// Whether `near` gave the output of the latest solve.
    is_near: bool,
    /// Holds the modes of `near` while those of `far` change in number.
    spare: Vec<Lanes>,
}

impl NearAndFar {
    /// Adds the moments to `far`, and to its `modes`.
    pub(super) fn new(
        far: Box<dyn Modes>,
        modes: &mut Vec<Lanes>,
        field: NearField,
        rates: Exponentials,
    ) -> Self {
        let count = field.levels.iter().map(Vec::len).max().unwrap_or(1);
        let padded = |level: &Vec<f64>| {
            (0..count).map(|j| level.get(j).map_or(0.0, |&f| f).into()).collect()
        };
        let undrawn = Expansion { basis: Basis::powers(count, field.radius), factors: Vec::new() };
        let near = MomentModes::new(undrawn, field.levels.iter().map(padded).collect(), rates);
        modes.resize(modes.len() + near.pairs(), Lanes::ZERO);
        let spare = Vec::with_capacity(near.pairs());
        Self { far, near: Some(near), field, visited: [f64::NAN; 2], is_near: false, spare }
    }

    fn split(&self, modes: &[Lanes]) -> usize {
        modes.len() - self.near.as_ref().map_or(0, MomentModes::pairs)
    }

    /// The lowest and the highest of `positions` and of all those before.
    fn with(&self, positions: &[f64]) -> [f64; 2] {
        positions.iter().fold(self.visited, |[low, high], &x| [low.min(x), high.max(x)])
    }

    /// The polynomial that serves the path with `positions` added, if one does.
    fn level(&self, positions: &[f64]) -> Option<usize> {
        let [low, high] = self.with(positions);
        self.field.level(OVERSHOOT * (high - low))
    }

    /// `near`, set for the path with `positions` added, if it serves that.
    fn near_for(&mut self, positions: &[f64]) -> Option<&mut MomentModes> {
        let (level, near) = (self.level(positions)?, self.near.as_mut()?);
        near.level = level;
        Some(near)
    }
}

impl Term for NearAndFar {
    fn report(&self) -> Report {
        Report { modes: self.mode_count(), ..self.far.report() }
    }

    fn mode_count(&self) -> usize {
        self.far.mode_count() + self.near.as_ref().map_or(0, Term::mode_count)
    }

    fn start(&mut self, signals: &[f64]) {
        self.visited = [signals[POSITION]; 2];
        self.far.start(signals);
    }

    fn adapt(&mut self, t: f64, signals: &[f64], modes: &mut Vec<Lanes>) {
        self.spare.extend(modes.drain(self.split(modes)..));
        self.far.adapt(t, signals, modes);
        if self.level(&[signals[POSITION]]).is_none() {
            self.near = None;
            self.spare.clear();
        }
        modes.append(&mut self.spare);
    }

    fn longest_step(&self, signals: &[f64]) -> f64 {
        self.far.longest_step(signals)
    }

    fn follow(&mut self, t: f64, signals: &[f64]) -> Option<Shortfall> {
        self.visited = self.with(&[signals[POSITION]]);
        let shortfall = self.far.follow(t, signals);
        shortfall.filter(|&cause| cause != Shortfall::Fit || self.near.is_none())
    }

    fn history(&self, signals: &[f64], modes: &[Lanes], out: &mut History) -> bool {
        self.far.history(signals, &modes[..self.split(modes)], out)
    }
}

impl Collocation for NearAndFar {
    fn outputs_now(
        &mut self,
        t: f64,
        before: &[f64],
        signals: &[f64],
        modes: &[Lanes],
        out: &mut [f64],
    ) {
        let (far_modes, near_modes) = modes.split_at(self.split(modes));
        match self.near_for(&[before[POSITION], signals[POSITION]]) {
            Some(near) => near.outputs_now(t, before, signals, near_modes, out),
            None => self.far.outputs_now(t, before, signals, far_modes, out),
        }
    }

    fn begin(&mut self, step: &Step<'_>, before: &[f64], signals: &[Stages], modes: &[Lanes]) {
        let (far_modes, near_modes) = modes.split_at(self.split(modes));
        self.far.begin(step, before, signals, far_modes);
        if let Some(near) = &mut self.near {
            near.begin(step, before, signals, near_modes);
        }
    }

    fn solve(&mut self, step: &Step<'_>, signals: &[Stages], modes: &[Lanes], out: &mut [Output]) {
        let (far_modes, near_modes) = modes.split_at(self.split(modes));
        self.far.solve(step, signals, far_modes, out);
        let near = self.near_for(&signals[POSITION]);
        self.is_near = near.map(|near| near.solve(step, signals, near_modes, out)).is_some();
    }

    fn respond(
        &mut self,
        step: &Step<'_>,
        signals: &[Stages],
        modes: &[Lanes],
        out: &mut [StageMatrix],
    ) {
        let (far_modes, near_modes) = modes.split_at(self.split(modes));
        match self.near.as_mut().filter(|_| self.is_near) {
            Some(near) => near.respond(step, signals, near_modes, out),
            None => self.far.respond(step, signals, far_modes, out),
        }
    }

    fn error(&self, step: &Step<'_>, out: &mut [f64]) {
        // The waves still have a say in how far a step may go.
        self.far.error(step, out);
        if let Some(near) = self.near.as_ref().filter(|_| self.is_near && out[0].is_finite()) {
            near.error(step, out);
        }
    }

    fn misfit(&self, out: &mut [f64]) {
        if !self.is_near {
            self.far.misfit(out);
        }
    }

    fn signal_use(&self, signal: usize) -> SignalUse {
        self.far.signal_use(signal)
    }
}

impl Modes for NearAndFar {
    fn modes_at(
        &mut self,
        step: &Step<'_>,
        fraction: f64,
        signals: &[Stages],
        now: &[f64],
        from: &[Lanes],
        out: &mut [Lanes],
    ) {
        let (from, out) = (from.split_at(self.split(from)), out.split_at_mut(self.split(from)));
        self.far.modes_at(step, fraction, signals, now, from.0, out.0);
        if let Some(near) = &mut self.near {
            near.modes_at(step, fraction, signals, now, from.1, out.1);
        }
    }

    fn accept(&mut self, step: &Step<'_>, signals: &[Stages]) {
        self.visited = self.with(&signals[POSITION]);
        self.far.accept(step, signals);
    }

    fn line_waves<'a>(&'a self, modes: &'a [Lanes]) -> Option<(Drawn<'a>, &'a [Lanes])> {
        self.far.line_waves(&modes[..self.split(modes)])
    }
}

impl LocalModes for NearAndFar {
    fn slopes(&self, signals: &[f64], modes: &[Lanes], slopes: &mut [Lanes], out: &mut [f64]) {
        let (modes, slopes) =
            (modes.split_at(self.split(modes)), slopes.split_at_mut(self.split(modes)));
        self.far.slopes(signals, modes.0, slopes.0, out);
        if let Some(near) = &self.near {
            near.slopes(signals, modes.1, slopes.1, &mut [0.0]);
            if let Some(level) = self.level(&[signals[POSITION]]) {
                out[0] = near.output(level, modes.1);
            }
        }
    }

    fn fastest_rate(&self, signals: &[f64]) -> f64 {
        self.far.fastest_rate(signals)
    }

    fn favours_explicit_steps(&self) -> bool {
        self.far.favours_explicit_steps()
    }

    fn is_stiff(&self) -> bool {
        self.far.is_stiff()
    }
}
