//! Roots to the right of a line in the complex plane, counted by the argument principle.

use alloc::{vec, vec::Vec};
use core::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_2, PI};
use num_complex::Complex64;

/// Roots are sought up to 2 to this power times the line's distance from 0.
const OCTAVES: u32 = 40;
/// The most values that one count may take. A delay can make the function wind without end.
const MAX_VALUES: u32 = 2000;
/// The most halvings of one piece of the contour, which then passes all but through a root.
const MAX_HALVINGS: u32 = 30;
/// The units of length that the arc takes. On the line, each unit doubles the height.
const ARC: f64 = 3.0;
/// After a turn of less than this, the next piece is twice as long, up to this many times the shortest.
const QUIET: f64 = 0.2;
const LONGEST_STRIDE: f64 = 8.0;

/// A function that is real on the real axis. Only the direction of its values is used.
pub(crate) type Analytic<'a> = &'a mut dyn FnMut(Complex64) -> Complex64;

/// Whether a quick count leaves room for a root whose real part is above `least`, which is positive.
/// `function` has no pole there, and winds about as fast as a polynomial of this `degree`.
pub(crate) fn may_have_root(function: Analytic<'_>, least: f64, degree: usize) -> bool {
    let mut contour = Contour {
        function,
        least,
        octaves: OCTAVES,
        longest_turn: FRAC_PI_2,
        values_left: MAX_VALUES,
    };
    contour.count_roots(degree) != Some(0)
}

/// A bound on the magnitude of the smallest such root, if a careful count finds one.
pub(crate) fn slowest_root(function: Analytic<'_>, least: f64, degree: usize) -> Option<f64> {
    may_have_root(function, least, degree).then_some(())?;
    for octaves in (0..=OCTAVES).step_by(2) {
        let mut contour =
            Contour { function, least, octaves, longest_turn: FRAC_PI_4, values_left: MAX_VALUES };
        if contour.count_roots(degree)? > 0 {
            return Some(least * (1.0 + libm::exp2(octaves.into())));
        }
    }
    None
}

/// The upper half of the edge of a half disc: up the line, and round an arc to the real axis.
struct Contour<'a> {
    function: Analytic<'a>,
    least: f64,
    /// The radius is `least` times 2 to this power.
    octaves: u32,
    /// A piece along which the function turns by more is halved.
    longest_turn: f64,
    values_left: u32,
}

impl Contour<'_> {
    /// The place along the contour at which the arc begins.
    fn corner(&self) -> f64 {
        f64::from(self.octaves + 1)
    }

    fn value(&mut self, place: f64) -> Option<(f64, Complex64)> {
        self.values_left = self.values_left.checked_sub(1)?;
        let rise = place.min(self.corner());
        let radius = if rise < 1.0 { rise } else { libm::exp((rise - 1.0) * LN_2) };
        let (sin, cos) = libm::sincos(FRAC_PI_2 * (place - rise) / ARC);
        let value = (self.function)(self.least * Complex64::new(1.0 + radius * sin, radius * cos));
        value.is_finite().then_some((place, value))
    }

    /// `None` if the function is singular throughout, or winds too fast to follow.
    fn count_roots(&mut self, degree: usize) -> Option<i32> {
        let shortest = 1.0 / (1 + degree / 4) as f64;
        let (mut from, mut angle, mut stride) = (self.value(0.0)?, 0.0, shortest);
        for end in [self.corner(), self.corner() + ARC] {
            while from.0 < end {
                let to = self.value(end.min(from.0 + stride))?;
                let turn = self.turn(from, to, MAX_HALVINGS)?;
                // Far from any root the direction hardly changes along the line.
                let is_quiet = turn.abs() < QUIET && to.0 < self.corner();
                stride =
                    if is_quiet { (2.0 * stride).min(LONGEST_STRIDE * shortest) } else { shortest };
                (angle, from) = (angle + turn, to);
            }
        }
        Some(libm::round(-angle / PI) as i32)
    }

    fn turn(&mut self, from: (f64, Complex64), to: (f64, Complex64), halvings: u32) -> Option<f64> {
        let ratio = to.1 * from.1.conj();
        let angle = libm::atan2(ratio.im, ratio.re);
        if angle.abs() <= self.longest_turn || halvings == 0 {
            return Some(angle);
        }
        let middle = self.value(0.5 * (from.0 + to.0))?;
        Some(self.turn(from, middle, halvings - 1)? + self.turn(middle, to, halvings - 1)?)
    }
}

/// Room to find the direction of a complex determinant, whose size could overflow.
pub(crate) struct Phase {
    size: usize,
    matrix: Vec<Complex64>,
}

impl Phase {
    pub fn new(capacity: usize) -> Self {
        Self { size: 0, matrix: vec![Complex64::ZERO; capacity * capacity] }
    }

    /// The entries of a matrix of this `size`, row after row, to be written.
    pub fn begin(&mut self, size: usize) -> &mut [Complex64] {
        self.size = size;
        &mut self.matrix[..size * size]
    }

    /// A number of a modest size in that direction, or NaN if the matrix is singular. This overwrites the matrix.
    pub fn of_determinant(&mut self) -> Complex64 {
        let (size, matrix, mut phase) = (self.size, &mut self.matrix, Complex64::ONE);
        for column in 0..size {
            let magnitude = |row: &usize| matrix[row * size + column].l1_norm();
            let best = (column..size)
                .max_by(|a, b| magnitude(a).total_cmp(&magnitude(b)))
                .unwrap_or(column);
            if best != column {
                (column..size).for_each(|j| matrix.swap(column * size + j, best * size + j));
                phase = -phase;
            }
            let pivot = matrix[column * size + column];
            let direction = pivot / pivot.l1_norm();
            phase *= direction;
            for row in column + 1..size {
                let factor = matrix[row * size + column] / pivot.l1_norm() / direction;
                for j in (column + 1..size).filter(|_| factor != Complex64::ZERO) {
                    let above = matrix[column * size + j];
                    matrix[row * size + j] -= factor * above;
                }
            }
        }
        phase
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::exp_complex;

    #[test]
    fn a_delay_is_unstable_from_its_known_threshold_at_any_scale() {
        // y' = -gain y(t - lag) has roots ±iπ / (2 lag) when gain × lag is π/2.
        for lag in [1e-9, 1.0, 1e7] {
            let root = |gain: f64| {
                slowest_root(&mut |z| z + gain / lag * exp_complex(-z * lag), 1e-4 / lag, 1)
            };
            assert_eq!(root(0.99 * FRAC_PI_2), None);
            let size = root(1.01 * FRAC_PI_2).unwrap() * lag;
            assert!((FRAC_PI_2..4.0 * FRAC_PI_2).contains(&size), "{size}");
        }
    }

    #[test]
    fn the_phase_of_a_determinant_survives_a_change_of_rows() {
        let mut phase = Phase::new(2);
        let entries = [(0.0, 0.0), (0.0, 1e200), (3e200, 0.0), (1.0, 1.0)];
        phase.begin(2).copy_from_slice(&entries.map(|(re, im)| Complex64::new(re, im)));
        assert_eq!(phase.of_determinant(), -Complex64::I);
    }
}
