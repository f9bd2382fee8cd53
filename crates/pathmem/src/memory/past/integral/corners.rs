//! Finds the jumps and kinks of an integrand inside a panel.

use super::super::crossing::crossing;
use super::super::definition::ReadAt;
use super::panel::{Place, SAMPLES};
use super::sampler::{SPARE, Sampler};
use crate::function::Switch;
use alloc::{vec, vec::Vec};

/// A corner this close to an end of its panel, as a fraction of the panel, is taken to be at it.
const AT_END: f64 = 1e-13;

/// The way out of an end is sampled at this fraction of the distance to the first node.
const BESIDE: f64 = 1e-4;

/// What the samples of a panel show.
pub(super) enum Finding {
    Smooth,
    /// A corner lies here.
    Corner(Place),
    /// Two corners might lie close together between two samples.
    Graze,
}

/// Watches the quantities whose level changes at a corner. They are the joints of each signal that
/// is read at a time of the integrand's own choosing, and then the arguments of its switches.
/// Under a blur those come twice, once for each of its sides.
pub(super) struct CornerFinder {
    /// The reads of that kind.
    free_reads: Vec<usize>,
    /// Whether each quantity has a corner at every whole number, and not just at 0.
    at_whole_numbers: Vec<bool>,
    /// The quantities at each sample, and in the spare row.
    table: Vec<f64>,
}

impl CornerFinder {
    pub fn new(sampler: &Sampler) -> Self {
        let reads = sampler.integral.reads.iter().enumerate();
        let free = reads.filter(|(_, read)| matches!(read.at, ReadAt::Time(_)));
        let free_reads: Vec<usize> = free.map(|(index, _)| index).collect();
        let switches = sampler.integral.integrand.switches().iter();
        let mut at_whole_numbers = vec![true; free_reads.len()];
        at_whole_numbers
            .extend(switches.clone().chain(switches).map(|&switch| switch == Switch::Floor));
        Self {
            table: vec![0.0; (SAMPLES + 1) * at_whole_numbers.len()],
            free_reads,
            at_whole_numbers,
        }
    }

    /// Whether the integrand has no corners to find.
    pub fn is_idle(&self) -> bool {
        self.at_whole_numbers.is_empty()
    }

    /// Works out the quantities for the arguments in `row`, and keeps them in row `into`.
    fn measure(&mut self, sampler: &Sampler, row: usize, into: usize) -> &[f64] {
        let count = self.at_whole_numbers.len();
        let out = &mut self.table[into * count..][..count];
        let (joints, switches) = out.split_at_mut(self.free_reads.len());
        sampler.spend(joints.len());
        for (joint, &read) in joints.iter_mut().zip(&self.free_reads) {
            *joint =
                sampler.traces[read].position(sampler.time_read(read, Place::default(), row).0);
        }
        if !switches.is_empty() {
            sampler.switch_arguments(row, switches);
        }
        out
    }

    /// Looks at the panel whose samples at `places` the sampler holds.
    #[inline]
    pub fn search(
        &mut self,
        sampler: &mut Sampler,
        places: &[Place; SAMPLES],
        inside: Place,
    ) -> Finding {
        let count = self.at_whole_numbers.len();
        if count == 0 {
            return Finding::Smooth;
        }
        for row in 0..SAMPLES {
            self.measure(sampler, row, row);
        }
        let mut finding = Finding::Smooth;
        let unused =
            if sampler.blur.width > 0.0 { 0 } else { sampler.integral.integrand.switches().len() };
        for quantity in 0..count - unused {
            let values = core::array::from_fn(|row| self.table[row * count + quantity]);
            match self.locate(sampler, quantity, &values, places, inside) {
                Finding::Smooth => {}
                Finding::Graze => finding = Finding::Graze,
                corner => return corner,
            }
        }
        finding
    }

    fn locate(
        &mut self,
        sampler: &mut Sampler,
        quantity: usize,
        values: &[f64; SAMPLES],
        places: &[Place; SAMPLES],
        inside: Place,
    ) -> Finding {
        let is_whole = self.at_whole_numbers[quantity];
        let level =
            |value: f64| if is_whole { libm::floor(value) } else { -f64::from(value < 0.0) };
        let gap = |value: f64| (if is_whole { value - libm::round(value) } else { value }).abs();
        let changes = values.iter().any(|&value| level(value) != level(values[0]));
        let grazing = (1..SAMPLES - 1).find(|&row| {
            let [before, after] = [row - 1, row + 1].map(|other| values[other] - values[row]);
            before * after > 0.0 && gap(values[row]) < before.abs().max(after.abs())
        });
        // A turn between an end and the next sample shows only in how the quantity leaves the end.
        let turns_beside = |&[end, next, third]: &[usize; 3]| {
            let room = gap(values[end]);
            !changes && room < gap(values[next]) && room < (values[third] - values[end]).abs() && {
                let beside = places[end].shifted(BESIDE * places[end].until(places[next]));
                sampler.fill(SPARE, &[beside], inside);
                gap(self.measure(sampler, SPARE, SPARE)[quantity]) < room
            }
        };
        let ends = [[0, 1, 2], [1, 2, 3].map(|back| SAMPLES - back)];
        let grazing = grazing.or_else(|| ends.into_iter().find(turns_beside).map(|rows| rows[0]));
        let Some(probe) = (if changes { Some(SAMPLES / 2) } else { grazing }) else {
            return Finding::Smooth;
        };
        // A sample within rounding of a corner could be on either side, and so has no say.
        let noise = sampler.noise(places[probe], probe, &mut |sampler| {
            self.measure(sampler, probe, SPARE)[quantity]
        });
        let mut clear = (0..SAMPLES).filter(|&row| gap(values[row]) > noise);
        let Some(mut near) = clear.next() else { return Finding::Smooth };
        let width = places[0].until(places[SAMPLES - 1]).abs();
        for far in clear {
            let (from, to) = (level(values[near]), level(values[far]));
            if from != to {
                let boundary = if to > from { from + 1.0 } else { from };
                let (start, length) = (places[near], places[near].until(places[far]));
                let mut excess = |part: f64| {
                    sampler.fill(SPARE, &[start.shifted(part * length)], inside);
                    self.measure(sampler, SPARE, SPARE)[quantity] - boundary
                };
                let ends = [(0.0, values[near] - boundary), (1.0, values[far] - boundary)];
                let resolution = f64::EPSILON * (start.size() / length.abs()).max(1.0);
                let corner =
                    start.shifted(length * crossing(&mut excess, ends[0], ends[1], resolution));
                let is_clear = |end: Place| end.until(corner).abs() > AT_END * width;
                if is_clear(places[0]) && is_clear(places[SAMPLES - 1]) {
                    return Finding::Corner(corner);
                }
            }
            near = far;
        }
        if grazing.is_some_and(|row| gap(values[row]) > noise) {
            Finding::Graze
        } else {
            Finding::Smooth
        }
    }
}
