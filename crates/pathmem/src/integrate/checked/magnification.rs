//! How far an error in the memory moves the unknowns.
//!
//! The equations are linearised, and the error of each unknown is taken to change at the pace at
//! which that unknown has moved. So a derivative becomes a factor, and so does each memory term.

use crate::integrate::embedded::Embedded;
use crate::integrate::equations::Equations;
use crate::integrate::layout::Layout;
use crate::math::larger;
use crate::math::lu::Lu;
use crate::simulation::Simulation;
use crate::system::Slopes;
use alloc::{vec, vec::Vec};
use num_complex::Complex64;

/// Something in an expansion that stands for an integral: the output of a memory term, or an
/// unknown that no column shows.
pub(super) struct Part {
    /// Its column in a matrix of [`Slopes`].
    pub column: usize,
    pub term: Option<usize>,
    /// The largest sum of magnitudes that has gone into it. Its error is about `tol` of this.
    pub size: f64,
    /// Its own largest magnitude.
    pub peak: f64,
}

pub(super) struct Magnification {
    pub parts: Vec<Part>,
    /// The largest magnitude of each slot so far, and of each signal.
    pub peaks: Vec<f64>,
    signal_peaks: Vec<f64>,
    /// For each unknown, the distance that it has travelled, and the error found in it last.
    distances: Vec<f64>,
    errors: Vec<f64>,
    /// What that error is measured against, and the size that the unknown is known to reach later.
    sizes: Vec<f64>,
    later_sizes: Vec<f64>,
    /// The derivatives of each residual by each part.
    gains: Vec<f64>,
    matrix: Lu,
    transfers: Vec<Complex64>,
}

impl Magnification {
    pub fn new(run: &Embedded) -> Self {
        let layout = &run.equations.layout;
        let mut parts = Vec::new();
        for (term, ports) in layout.terms.iter().enumerate() {
            parts.extend(ports.outputs.clone().map(|output| Part {
                column: layout.slots() + output,
                term: Some(term),
                size: 0.0,
                peak: 0.0,
            }));
        }
        let hidden =
            layout.unknowns.iter().filter(|place| place.order() > 0 && !layout.shows(place.first));
        parts.extend(hidden.map(|place| Part {
            column: place.first,
            term: None,
            size: 0.0,
            peak: 0.0,
        }));
        let zeros = vec![0.0; layout.unknowns.len()];
        Self {
            gains: vec![0.0; zeros.len() * parts.len()],
            transfers: vec![Complex64::ZERO; layout.signals],
            matrix: Lu::new(zeros.len()),
            peaks: vec![0.0; layout.slots()],
            signal_peaks: vec![0.0; layout.signals],
            distances: zeros.clone(),
            errors: zeros.clone(),
            later_sizes: zeros.clone(),
            sizes: zeros,
            parts,
        }
    }

    /// Notes the latest step.
    pub fn follow(&mut self, run: &Embedded, slopes: &Slopes) {
        let (layout, [previous, now]) = (&run.equations.layout, run.latest_ends());
        let peaks = self.peaks.iter_mut().chain(&mut self.signal_peaks);
        for (peak, value) in peaks.zip(now.state.iter().chain(&now.signals)) {
            *peak = larger(*peak, value.abs());
        }
        for part in &mut self.parts {
            let (value, size) = match part.column.checked_sub(layout.slots()) {
                Some(output) => (now.memory[output], run.stepper().size_of_output(output)),
                None => (now.state[part.column], None),
            };
            part.peak = larger(part.peak, value.abs());
            part.size = larger(part.size, size.unwrap_or(part.peak));
        }
        for (index, place) in layout.unknowns.iter().enumerate() {
            self.distances[index] += (now.state[place.first] - previous.state[place.first]).abs();
            let peak = larger(self.peak_of(layout, index), run.stepper().allowed_size(place.first));
            self.sizes[index] = larger(self.later_sizes[index], peak);
        }
        for (row, gains) in self.gains.chunks_mut(self.parts.len()).enumerate() {
            for (gain, part) in gains.iter_mut().zip(&self.parts) {
                *gain = finite(slopes.row(row)[part.column]).abs();
            }
        }
    }

    /// Makes the matrix for errors that change at this `share` of each unknown's pace. Returns
    /// whether it is regular.
    pub fn factor(&mut self, run: &Embedded, slopes: &Slopes, share: f64) -> bool {
        let (layout, age) = (&run.equations.layout, run.time() - run.span().0);
        let is_shown = |index: &usize| layout.shows(layout.unknowns[*index].first);
        let mut slowest = f64::INFINITY;
        self.matrix.clear(layout.unknowns.len());
        for index in (0..self.sizes.len()).filter(is_shown) {
            let pace = share * (self.distances[index] / self.peak_of(layout, index)).max(1.0) / age;
            self.fill_column(&run.equations, slopes, index, pace);
            slowest = slowest.min(pace);
        }
        // A hidden unknown may jitter at no cost, as the fractional derivative in a stiff equation does.
        for index in (0..self.sizes.len()).filter(|index| !is_shown(index)) {
            self.fill_column(&run.equations, slopes, index, slowest);
        }
        self.matrix.factor(|_| 1.0)
    }

    /// Writes how each residual answers a change in one unknown that goes as `exp(pace t)`.
    fn fill_column(&mut self, equations: &Equations, slopes: &Slopes, index: usize, pace: f64) {
        let Equations { layout, terms, .. } = equations;
        let (place, count) = (layout.unknowns[index], layout.unknowns.len());
        let answer = |row: usize| {
            let by_slot = slopes.row(row)[place.first..=place.highest].iter().rev();
            by_slot.fold(0.0, |sum, slope| sum * pace + finite(*slope))
        };
        (0..count).for_each(|row| self.matrix.row_mut(row)[index] = answer(row));
        for (term, ports) in terms.iter().zip(&layout.terms) {
            let signals = || ports.signals.clone().map(|signal| answer(count + signal));
            if signals().any(|change| change != 0.0) {
                let transfers = &mut self.transfers[ports.signals.clone()];
                term.as_transfer().inspect(|term| term.transfer(pace.into(), transfers));
                // A transfer function also counts ages that the run has not yet reached.
                let size = self.parts[ports.outputs.start].size;
                let peaks = self.signal_peaks[ports.signals.clone()].iter();
                let factors = transfers
                    .iter()
                    .zip(peaks)
                    .map(|(transfer, peak)| transfer.re.min(size / peak).max(-size / peak));
                let output: f64 =
                    signals().zip(factors).map(|(change, factor)| change * factor).sum();
                for row in 0..count {
                    let gain = slopes.row(row)[layout.slots() + ports.outputs.start];
                    self.matrix.row_mut(row)[index] += finite(gain * output);
                }
            }
        }
    }

    /// Measures errors against the sizes that the same run has reached `later`.
    pub fn foresee(&mut self, later: &Self) {
        self.later_sizes.copy_from_slice(&later.sizes);
        self.sizes
            .iter_mut()
            .zip(&later.sizes)
            .for_each(|(size, later)| *size = larger(*size, *later));
    }

    /// The peak of an unknown, or of those that it is measured with.
    fn peak_of(&self, layout: &Layout, index: usize) -> f64 {
        let place = layout.unknowns[index];
        let group = layout.unknowns.iter().filter(|other| other.group == place.group);
        group.map(|other| self.peaks[other.first]).fold(place.least_size, larger)
    }

    /// The relative error of each unknown that is shown, if each part has this `error`.
    pub fn effects<'a>(
        &'a mut self,
        layout: &'a Layout,
        error: impl Fn(&Part) -> f64,
    ) -> impl Iterator<Item = f64> + 'a {
        for (sum, gains) in self.errors.iter_mut().zip(self.gains.chunks(self.parts.len())) {
            *sum = gains.iter().zip(&self.parts).map(|(gain, part)| gain * error(part)).sum();
        }
        self.matrix.solve(&mut self.errors);
        let relative = self.errors.iter().zip(&self.sizes).zip(&layout.unknowns);
        relative.map(|((error, size), place)| match layout.shows(place.first) {
            true => error.abs() / larger(*size, f64::MIN_POSITIVE),
            false => 0.0,
        })
    }
}

/// A slope that is not finite, as that of a root at 0, counts as none.
pub(super) fn finite(slope: f64) -> f64 {
    if slope.is_finite() { slope } else { 0.0 }
}
