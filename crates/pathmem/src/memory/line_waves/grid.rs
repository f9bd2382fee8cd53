//! The wavenumbers and the rates that the modes of a wave term sit on.

use super::LineWaves;
use crate::error::{Result, Shortfall};
use crate::kernel::{Exponentials, Fitted, Rule, Shape, Terms};
use crate::lanes::{Lanes, pack, unpack};
use crate::math::fourier::good_size;
use crate::math::modulus;
use crate::memory::propagator::Propagator;
use crate::memory::reach::Reach;
use crate::memory::resolution::Resolution;
use crate::memory::{Form, Nodes, Report, Setting};
use crate::simulation::{Axis, History, Node};
use alloc::{vec, vec::Vec};
use num_complex::Complex64;
use wide::f64x2;

/// H is drawn through at least this many points. Above the second size its own nodes are enough.
const CURVE_POINTS: usize = 256;
const FINE_ENOUGH: usize = 1024;

/// The modes are laid out in rows: for each rate in turn, every wavenumber in decreasing order.
pub(crate) struct WaveGrid {
    pub shape: Shape,
    pub rule: Rule,
    /// The wavenumbers, and the amplitude of each in the kernel, two by two.
    pub wavenumbers: Vec<f64x2>,
    pub amplitudes: Vec<Lanes>,
    /// How many wavenumbers there are.
    count: usize,
    pub(super) propagator: Propagator,
    name: &'static str,
    takes_slope: bool,
    fit_error: Option<f64>,
    /// The error of the sum of waves.
    error: f64,
    resolution: Resolution,
    /// The position that `resolution` has followed to.
    followed: f64,
}

impl WaveGrid {
    pub fn new(
        waves: &LineWaves,
        shape: Shape,
        exponentials: Exponentials,
        Setting { tol, span, .. }: Setting,
    ) -> Result<Self> {
        let rates = || exponentials.terms.iter().map(|term| term.0);
        let decay = rates().fold(f64::INFINITY, |least, rate| least.min(-rate.re));
        let per_pair = rates().count() * if oscillates(&exponentials.terms) { 2 } else { 1 };
        let nodes = match waves.nodes {
            Nodes::Automatic { most } => {
                Nodes::Automatic { most: (most / per_pair.max(1)).max(8) * 2 }
            }
            fixed => fixed,
        };
        let reach = Reach::new(2, shape.bandwidth(), decay, tol, waves.gain);
        let resolution = Resolution::new(nodes, reach, span.0, 1);
        let rule = match (nodes, &shape) {
            (Nodes::Fixed(size), Shape::Bessel) => Rule { size, ends: true },
            _ => Rule::gauss(resolution.size().next_multiple_of(2)),
        };
        let terms = shape.fitted(waves.form.name(), rule)?;
        let mut grid = Self {
            shape,
            rule,
            wavenumbers: Vec::new(),
            amplitudes: Vec::new(),
            count: 0,
            error: 0.0,
            name: waves.form.name(),
            takes_slope: waves.takes_slope,
            fit_error: exponentials.fit_error,
            propagator: Propagator::new(exponentials.terms),
            resolution,
            followed: 0.0,
        };
        grid.lay_out(terms);
        Ok(grid)
    }

    fn lay_out(&mut self, Fitted { terms, error, .. }: Fitted) {
        self.error = error * if self.takes_slope { self.shape.bandwidth() } else { 1.0 };
        let terms =
            if oscillates(&self.propagator.terms) { with_mirror_images(terms, 0.5) } else { terms };
        let amplitude = |&(k, amplitude): &(f64, Complex64)| match self.takes_slope {
            true => amplitude * Complex64::new(0.0, -k),
            false => amplitude,
        };
        self.count = terms.len();
        self.amplitudes =
            pack(&terms.iter().map(amplitude).collect::<Vec<_>>(), |_| Complex64::ZERO);
        self.wavenumbers =
            terms.chunks(2).map(|pair| [pair[0].0, pair[pair.len() - 1].0].into()).collect();
    }

    /// `(rate, weight)` for each row.
    pub fn rates(&self) -> &[(Complex64, Complex64)] {
        &self.propagator.terms
    }

    /// The pairs of modes in one row.
    pub fn row_length(&self) -> usize {
        self.wavenumbers.len()
    }

    /// The pairs of modes in all rows.
    pub fn pairs(&self) -> usize {
        self.row_length() * self.rates().len()
    }

    pub fn mode_count(&self) -> usize {
        self.count * self.rates().len()
    }

    pub fn report(&self) -> Report {
        let size: f64 = unpack(&self.amplitudes, self.count).map(modulus).sum();
        let of_waves = (self.error > 0.0).then(|| self.error / size);
        let fit_error = self.fit_error.into_iter().chain(of_waves).reduce(f64::max);
        let exponentials = self.rates().to_vec();
        Report { fit_error, exponentials, ..Report::new(Form::Wavenumbers, self.mode_count()) }
    }

    /// The error that the sum of waves leaves in the output, for a path that spans `range`. The
    /// longest wave's modes show how much is remembered.
    pub fn misfit(&self, modes: &[Lanes], range: f64) -> f64 {
        let longest =
            if oscillates(self.rates()) { self.row_length() / 2 } else { self.row_length() - 1 };
        let rows = modes.chunks(self.row_length()).zip(self.rates());
        let remembered: Complex64 =
            rows.map(|(row, rate)| rate.1 * row[longest].to_array()[0]).sum();
        // The error of an odd sum is odd too, and vanishes at 0.
        let is_odd = self.amplitudes.iter().all(|amplitude| amplitude.re == f64x2::ZERO);
        let share = if is_odd { (self.shape.bandwidth() * range).min(1.0) } else { 1.0 };
        self.error * share * modulus(remembered)
    }

    pub fn start_at(&mut self, position: f64) {
        self.followed = position;
    }

    /// Notes where the path has got to, and says what is short if the modes do not cover it.
    pub fn follow(&mut self, t: f64, position: f64) -> Option<Shortfall> {
        let moved = position - self.followed;
        if !self.shape.is_continuous()
            || !self.resolution.is_due(t, moved.abs() * self.shape.bandwidth())
        {
            return None;
        }
        self.followed = position;
        self.resolution.follow(t, [moved, 0.0], &[]);
        self.resolution.shortfall(matches!(self.shape, Shape::Bessel))
    }

    /// Interpolates every row of `modes` to a larger rule, if the next step needs one.
    pub fn grow(&mut self, modes: &mut Vec<Lanes>) {
        let mut grown = None;
        self.resolution.grow(|size| {
            grown = self.shape.fitted(self.name, Rule::gauss(size)).ok().map(|terms| (size, terms));
            grown.is_some()
        });
        let Some((size, terms)) = grown else { return };
        let (row_length, count) = (self.row_length(), self.count);
        self.lay_out(terms);
        let finer = modes.chunks(row_length).flat_map(|row| {
            let values = self.rule.interpolate(&unpack(row, count).collect::<Vec<_>>(), size);
            pack(&values[..self.count], |last| last)
        });
        *modes = finer.collect();
        self.rule = Rule::gauss(size);
    }

    /// The modes at each wavenumber, summed over the rates.
    pub fn sum_rates(&self, modes: &[Lanes]) -> Vec<Complex64> {
        let mut sums = vec![Complex64::ZERO; self.count];
        for (row, (_, weight)) in modes.chunks(self.row_length()).zip(self.rates()) {
            sums.iter_mut()
                .zip(unpack(row, self.count))
                .for_each(|(sum, value)| *sum += weight * value);
        }
        sums
    }

    /// Writes `factor(k)` times the modes over the whole band.
    pub fn history(&self, modes: &[Lanes], factor: fn(Complex64) -> Complex64, out: &mut History) {
        let values = self.sum_rates(modes);
        let wavenumbers = self.wavenumbers.iter().flat_map(|pair| pair.to_array());
        let mut nodes: Vec<_> = wavenumbers.zip(values.iter().copied()).collect();
        if !oscillates(self.rates()) {
            nodes = with_mirror_images(nodes, 1.0);
        }
        let node = |&(k, value): &(f64, Complex64)| Node {
            at: k,
            k: k.into(),
            value: factor(k.into()) * value,
        };
        out.set_nodes(Axis::Wavenumber, nodes.iter().rev().map(node));
        if !self.shape.is_continuous() {
            return;
        }
        // Too few nodes have no smooth curve through them, and one drawn anyway would ripple.
        if self.rule.size > FINE_ENOUGH || !self.resolution.interpolates() {
            return out.join_nodes();
        }
        let fine = Rule::gauss(good_size((2 * self.rule.size).max(CURVE_POINTS)));
        for (j, value) in self.rule.interpolate(&values, fine.size).into_iter().enumerate().rev() {
            let k = self.shape.bandwidth() * fine.node(j);
            out.curve.push((k, factor(k.into()) * value));
        }
    }
}

/// Whether the factor in time is complex. `H(-k)` is then not the conjugate of `H(k)`.
fn oscillates(rates: &[(Complex64, Complex64)]) -> bool {
    rates.iter().any(|(rate, weight)| rate.im != 0.0 || weight.im != 0.0)
}

/// Appends the conjugate at -k for each k above 0, and scales both by `share`.
fn with_mirror_images(mut terms: Terms, share: f64) -> Terms {
    for index in (0..terms.len()).rev() {
        if terms[index].0 > 0.0 {
            terms[index].1 *= share;
            terms.push((-terms[index].0, terms[index].1.conj()));
        }
    }
    terms
}
