//! Newton's matrix for a collocation step, and the rounding error that it lets through.

use super::accuracy::LEAST_SIZE;
use super::switches::Switches;
use super::trial::Trial;
use crate::collocation::{LAST, STAGES, StageMatrix, Stages, Step};
use crate::integrate::differences::Differences;
use crate::integrate::equations::{Equations, Snapshot};
use crate::integrate::layout::Layout;
use crate::math::linear::{block_sum, product};
use crate::math::lu::Lu;
use crate::math::{larger, peak};
use crate::memory::collocated_mut;
use crate::system::Slopes;
use alloc::{vec, vec::Vec};
use core::array::from_fn;

/// A matrix serves another step whose length is within this fraction of its own.
const SAME_STEP: f64 = 0.01;
/// It serves no more steps than this, since its bounds on rounding error go stale.
const MAX_USES: u32 = 16;
/// An equation holds roughly when its residual is this fraction of its terms.
const ROUGHLY: f64 = 1e-6;
const ZERO: StageMatrix = [[0.0; STAGES]; STAGES];

pub(super) struct Jacobian {
    /// The system's derivatives at each stage.
    pub slopes: Stages<Slopes>,
    /// The same by row and column, the largest magnitude of each, and each row's rounding error.
    entries: Vec<Stages>,
    sizes: Vec<f64>,
    roundings: Vec<f64>,
    /// The latest correction, which has been taken off the unknowns.
    pub correction: Vec<Stages>,
    /// The rounding error of each unknown, and of each signal.
    pub noise: Vec<f64>,
    pub signal_noise: Vec<f64>,
    /// The rounding error of each residual, that of the memory included. It is found without the matrix.
    residual_noise: Vec<f64>,
    /// Whether the system bounds its own rounding error. Differences cannot see constants that
    /// cancel, as in `exp(y) - 1`.
    pub knows_rounding: bool,
    /// The row of `slopes` behind each residual.
    rows: Vec<usize>,
    /// For each term, how each output responds to each signal.
    responses: Vec<Vec<StageMatrix>>,
    output_noise: Vec<f64>,
    lu: Lu,
    /// A typical size of each unknown.
    scales: Vec<f64>,
    differences: Differences,
    /// The step that the matrix is for, how many steps it has served, and whether it may serve more.
    length: f64,
    uses: u32,
    is_offered: bool,
    /// The derivatives of one residual by each column of `slopes`, memory included. `None` is zero.
    totals: Vec<Option<StageMatrix>>,
    spread: Vec<Stages>,
}

impl Jacobian {
    pub fn new(layout: &Layout, unknowns: usize, switches: usize) -> Self {
        let rows = layout.unknowns.len() + layout.signals + switches;
        let columns = layout.slots() + layout.outputs + switches;
        let responses =
            layout.terms.iter().map(|ports| vec![ZERO; ports.signals.len() * ports.outputs.len()]);
        Self {
            slopes: from_fn(|_| Slopes::new(rows, columns)),
            entries: vec![[0.0; STAGES]; rows * columns],
            sizes: vec![0.0; rows * columns],
            roundings: vec![0.0; rows],
            correction: vec![[0.0; STAGES]; unknowns],
            noise: vec![0.0; unknowns],
            signal_noise: vec![0.0; layout.signals],
            residual_noise: vec![0.0; unknowns],
            knows_rounding: false,
            rows: Vec::with_capacity(unknowns),
            responses: responses.collect(),
            output_noise: vec![0.0; layout.outputs],
            lu: Lu::new(unknowns * STAGES),
            scales: vec![1.0; unknowns],
            differences: Differences::new(layout, switches),
            length: 0.0,
            uses: 0,
            is_offered: false,
            totals: vec![None; columns],
            spread: vec![[0.0; STAGES]; unknowns],
        }
    }

    /// Lets the next step use the matrix. The rows of a table are often evenly spaced and far closer
    /// than the tolerance needs, and then one matrix serves many steps.
    pub fn offer_for_reuse(&mut self) {
        self.is_offered = self.uses < MAX_USES;
    }

    /// The step that the matrix is for.
    pub fn length(&self) -> f64 {
        self.length
    }

    pub fn forget(&mut self) {
        self.is_offered = false;
    }

    /// Whether the matrix serves a step of `length` as it is.
    pub fn take_for_reuse(&mut self, length: f64) -> bool {
        self.uses += 1;
        core::mem::take(&mut self.is_offered) && (length - self.length).abs() <= SAME_STEP * length
    }

    /// Makes the matrix for the present values of `trial`. Returns whether it is regular.
    pub fn refresh(
        &mut self,
        equations: &mut Equations,
        step: &Step<'_>,
        from: &Snapshot,
        trial: &mut Trial,
        switches: &Switches,
    ) -> bool {
        let Equations { system, layout, terms } = equations;
        (self.length, self.uses) = (step.leg.length, 0);
        for (stage, slopes) in self.slopes.iter_mut().enumerate() {
            let at = trial.points.at(stage);
            slopes.clear();
            self.knows_rounding = system.linearise(&at, slopes);
            if !self.knows_rounding {
                self.differences.linearise(&**system, &at, &trial.slots, slopes);
            }
        }
        self.gather_entries();
        trial.evaluations += STAGES as u64;
        let placed = collocated_mut(terms).zip(&layout.terms).zip(&from.modes);
        for (((term, ports), modes), response) in placed.zip(&mut self.responses) {
            response.fill(ZERO);
            term.respond(step, &trial.signals[ports.signals.clone()], modes, response);
        }
        let count = layout.unknowns.len();
        self.rows.clear();
        self.rows.extend(0..count);
        self.rows
            .extend(switches.stuck().iter().map(|stuck| count + layout.signals + stuck.switch));
        self.assemble(layout, step, switches);
        for (index, values) in trial.unknowns.iter().enumerate() {
            // An output that is guessed far too small would take the pivots of all other unknowns.
            let place = layout.unknowns.get(index).filter(|place| place.order() == 0);
            let needed =
                place.map(|place| peak(&trial.residuals[index]) / self.size(index, place.first));
            let size = larger(peak(values), needed.filter(|size| size.is_finite()).unwrap_or(0.0));
            if size.is_normal() {
                self.scales[index] = size.max(LEAST_SIZE);
            }
        }
        let is_regular = self.lu.factor(|column| self.scales[column / STAGES]) || {
            // Sizes far apart can overflow the weights of the rows.
            self.assemble(layout, step, switches);
            self.lu.factor(|_| 1.0)
        };
        if is_regular {
            self.bound_noise(layout, trial);
        }
        is_regular
    }

    /// One entry of the system's derivatives, at each stage.
    #[inline]
    pub fn entry(&self, row: usize, column: usize) -> Stages {
        self.entries[row * self.totals.len() + column]
    }

    /// The largest of those.
    #[inline]
    pub fn size(&self, row: usize, column: usize) -> f64 {
        self.sizes[row * self.totals.len() + column]
    }

    /// Whether some unknown answers a change in itself within the step.
    pub fn is_stiff(&self, layout: &Layout) -> bool {
        let mut places = layout.unknowns.iter().enumerate().filter(|(_, place)| place.order() > 0);
        places.any(|(row, place)| {
            let [lower, highest] =
                [place.highest - 1, place.highest].map(|slot| self.size(row, slot));
            highest > 0.0 && lower * self.length > highest
        })
    }

    /// The bound on a row's own rounding error.
    pub fn rounding(&self, row: usize) -> f64 {
        self.roundings[row]
    }

    /// Copies `slopes` entry by entry, leaving out what is not finite, as the slope of a root at 0.
    fn gather_entries(&mut self) {
        self.sizes.fill(0.0);
        self.roundings.fill(0.0);
        let finite = |value: f64| if value.is_finite() { value } else { 0.0 };
        for (stage, slopes) in self.slopes.iter().enumerate() {
            let (entries, roundings) = slopes.parts();
            for ((all, size), &entry) in self.entries.iter_mut().zip(&mut self.sizes).zip(entries) {
                all[stage] = finite(entry);
                *size = larger(*size, all[stage].abs());
            }
            for (most, &rounding) in self.roundings.iter_mut().zip(roundings) {
                *most = larger(*most, finite(rounding));
            }
        }
    }

    fn assemble(&mut self, layout: &Layout, step: &Step<'_>, switches: &Switches) {
        let integrate = step.tableau.integrate.map(|row| row.map(|entry| step.leg.length * entry));
        let (count, first_level) = (layout.unknowns.len(), layout.slots() + layout.outputs);
        self.lu.clear(self.rows.len() * STAGES);
        for residual in 0..self.rows.len() {
            self.gather_totals(layout, self.rows[residual]);
            let mut add = |unknown: usize, block: &StageMatrix, sign: f64| {
                for (stage, entries) in block.iter().enumerate() {
                    self.lu.add_to_block(residual * STAGES + stage, unknown, sign, entries);
                }
            };
            for (unknown, place) in layout.unknowns.iter().enumerate() {
                // Each slot is an integral of the next, so Horner's rule sums them.
                let mut block: Option<StageMatrix> = None;
                for total in &self.totals[place.first..=place.highest] {
                    block = match (block.map(|block| product(&block, &integrate)), total) {
                        (Some(a), Some(b)) => Some(from_fn(|i| block_sum(&a[i], 1.0, &b[i]))),
                        (a, b) => a.or(*b),
                    };
                }
                block.inspect(|block| add(unknown, block, 1.0));
            }
            for (switch, total) in self.totals[first_level..].iter().enumerate() {
                if let (Some(total), Some((stuck, sign))) = (total, switches.stuck_with(switch)) {
                    add(count + stuck, total, sign);
                }
            }
        }
    }

    /// Fills `totals` for one row: its own derivatives, and those by way of each memory term.
    fn gather_totals(&mut self, layout: &Layout, row: usize) {
        let (slots, first_signal) = (layout.slots(), layout.unknowns.len());
        let columns = (0..slots).chain(slots + layout.outputs..self.totals.len());
        for column in columns.clone() {
            let own = self.entry(row, column);
            self.totals[column] = None;
            if self.size(row, column) > 0.0 {
                let total = self.totals[column].insert(ZERO);
                (0..STAGES).for_each(|stage| total[stage][stage] = own[stage]);
            }
        }
        for (index, ports) in layout.terms.iter().enumerate() {
            for (o, output) in ports.outputs.clone().enumerate() {
                let gain = self.entry(row, slots + output);
                if self.size(row, slots + output) == 0.0 {
                    continue;
                }
                for (s, signal) in ports.signals.clone().enumerate() {
                    let response = &self.responses[index][o * ports.signals.len() + s];
                    for column in columns.clone() {
                        let slope = self.entry(first_signal + signal, column);
                        if self.size(first_signal + signal, column) > 0.0 {
                            let total = self.totals[column].get_or_insert(ZERO);
                            for ((total, gain), response) in
                                total.iter_mut().zip(gain).zip(response)
                            {
                                *total =
                                    block_sum(total, gain, &from_fn(|j| response[j] * slope[j]));
                            }
                        }
                    }
                }
            }
        }
    }

    /// Takes Newton's correction off the unknowns.
    pub fn correct(&mut self, trial: &mut Trial) {
        let correction = self.correction[..trial.count].as_flattened_mut();
        correction.copy_from_slice(trial.residuals[..trial.count].as_flattened());
        self.lu.solve(correction);
        for (value, change) in trial.unknowns.as_flattened_mut().iter_mut().zip(correction) {
            *value -= *change;
        }
    }

    /// Gives half of what is left of the latest correction back to the unknowns.
    pub fn take_back_half(&mut self, trial: &mut Trial) {
        let correction = self.correction[..trial.count].as_flattened_mut();
        for (value, change) in trial.unknowns.as_flattened_mut().iter_mut().zip(correction) {
            *change *= 0.5;
            *value += *change;
        }
    }

    /// Finds the errors in the unknowns that follow from errors in the memory outputs, and from an error
    /// of `own(row)` in each row itself.
    pub fn propagate(
        &mut self,
        layout: &Layout,
        outputs: &[f64],
        own: impl Fn(&Self, usize) -> f64,
    ) {
        for (residual, &row) in self.rows.iter().enumerate() {
            let error = own(self, row) + self.effect_of_outputs(layout, row, outputs);
            // Each row gets a pattern of signs of its own, so that two rows cannot cancel.
            let is_even = |stage: usize| (stage & (residual ^ 1)).count_ones().is_multiple_of(2);
            self.spread[residual] = from_fn(|stage| if is_even(stage) { error } else { -error });
        }
        self.lu.solve(self.spread.as_flattened_mut());
    }

    /// A bound on the error in a row that follows from `errors` in the memory outputs.
    fn effect_of_outputs(&self, layout: &Layout, row: usize, errors: &[f64]) -> f64 {
        let effects = errors.iter().zip(layout.slots()..);
        effects.map(|(error, column)| self.size(row, column) * error).sum()
    }

    /// Whether an equation holds roughly, going by the size of its terms. Far from a solution
    /// the matrix may be nearly singular, and [`noise`](Self::noise) then means nothing.
    pub fn holds_roughly(&self, trial: &Trial, residual: usize) -> bool {
        peak(&trial.residuals[residual]) <= ROUGHLY / f64::EPSILON * self.residual_noise[residual]
    }

    /// The result of [`propagate`](Self::propagate), for each unknown.
    pub fn propagated(&self) -> impl Iterator<Item = f64> {
        self.spread[..self.rows.len()].iter().map(|errors| peak(errors))
    }

    fn bound_noise(&mut self, layout: &Layout, trial: &Trial) {
        let count = layout.unknowns.len();
        self.noise.fill(0.0);
        self.output_noise.fill(0.0);
        // In a system, the noise of one unknown also reaches others through the memory.
        for pass in 0..count.min(2) {
            self.bound_signal_noise(layout);
            let mut output_noise = core::mem::take(&mut self.output_noise);
            for (ports, responses) in layout.terms.iter().zip(&self.responses) {
                for (o, output) in ports.outputs.clone().enumerate() {
                    let signals = self.signal_noise[ports.signals.clone()]
                        .iter()
                        .zip(&responses[o * ports.signals.len()..]);
                    let passed_on = signals.map(|(noise, response)| {
                        noise * response[LAST].iter().map(|entry| entry.abs()).sum::<f64>()
                    });
                    output_noise[output] = trial.outputs[output].rounding + passed_on.sum::<f64>();
                }
            }
            self.propagate(layout, &output_noise, Self::rounding);
            self.output_noise = output_noise;
            for (residual, &row) in self.rows.iter().enumerate().filter(|_| pass == 0) {
                self.residual_noise[residual] =
                    self.rounding(row) + self.effect_of_outputs(layout, row, &self.output_noise);
            }
            self.noise
                .iter_mut()
                .zip(&self.spread)
                .for_each(|(noise, errors)| *noise = peak(errors));
        }
        if self.rows.len() > count {
            // A stuck switch takes up the rounding error of its equation, but not all of it.
            for (index, place) in layout.unknowns.iter().enumerate() {
                let own = (0..count).map(|row| self.rounding(row) / self.size(row, place.highest));
                self.noise[index] =
                    own.filter(|own| own.is_finite()).fold(self.noise[index], larger);
            }
        }
        self.bound_signal_noise(layout);
    }

    fn bound_signal_noise(&mut self, layout: &Layout) {
        for signal in 0..layout.signals {
            self.signal_noise[signal] = self.noise_of(layout, layout.unknowns.len() + signal);
        }
    }

    /// The rounding error of a signal or of a switch's argument, that of the unknowns included.
    pub fn noise_of(&self, layout: &Layout, row: usize) -> f64 {
        let mut sum = self.rounding(row);
        for (place, noise) in layout.unknowns.iter().zip(&self.noise) {
            let mut noise = *noise;
            for slot in (place.first..=place.highest).rev() {
                sum += self.size(row, slot) * noise;
                noise *= self.length;
            }
        }
        sum + self.effect_of_outputs(layout, row, &self.output_noise)
    }
}
