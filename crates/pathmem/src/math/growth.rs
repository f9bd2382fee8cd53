//! The largest real part of a matrix's eigenvalues, without allocating.
//!
//! It is the rate at which `exp(A t)` grows in the long run, and repeated squaring reaches an
//! enormous t in a few dozen products.

use super::{peak, sqrt};
use alloc::{vec, vec::Vec};

/// The first time, over the matrix's norm. Its series to the second order is then good to 1e-10.
const FIRST_TIME: f64 = 1e-5;
/// The squarings that take that time to 1e9 over the norm, and so the rate to 1e-8 of the norm.
const SQUARINGS: u32 = 47;
/// A smaller exponent than this at that time is no growth, but what a rate of 0 leaves.
const LEAST_EXPONENT: f64 = 100.0;
/// Sweeps that even out the sizes of the entries, so that the norm is near the fastest rate.
const BALANCING_SWEEPS: u32 = 6;

/// A square matrix with room to find its growth rate.
pub(crate) struct GrowthRate {
    size: usize,
    matrix: Vec<f64>,
    square: Vec<f64>,
}

impl GrowthRate {
    pub fn new(size: usize) -> Self {
        Self { size, matrix: vec![0.0; size * size], square: vec![0.0; size * size] }
    }

    pub fn clear(&mut self) {
        self.matrix.fill(0.0);
    }

    pub fn set(&mut self, row: usize, column: usize, value: f64) {
        self.matrix[row * self.size + column] = value;
    }

    /// The rate, or 0 if there is none to find. This overwrites the matrix.
    pub fn find(&mut self) -> f64 {
        if self.size == 1 {
            return self.matrix[0];
        }
        self.balance();
        let mut time = FIRST_TIME / peak(&self.matrix);
        if !time.is_normal() {
            return 0.0;
        }
        self.matrix.iter_mut().for_each(|entry| *entry *= time);
        self.multiply();
        for (index, (entry, square)) in self.matrix.iter_mut().zip(&self.square).enumerate() {
            *entry += f64::from(index % (self.size + 1) == 0) + 0.5 * square;
        }
        let mut rate = 0.0;
        for _ in 0..SQUARINGS {
            self.multiply();
            time *= 2.0;
            let norm = peak(&self.square);
            rate += libm::log(norm) / time;
            self.matrix
                .iter_mut()
                .zip(&self.square)
                .for_each(|(entry, square)| *entry = square / norm);
        }
        if rate.is_finite() && (rate * time).abs() > LEAST_EXPONENT { rate } else { 0.0 }
    }

    /// Changes the units of each variable until its row and its column are of one size.
    fn balance(&mut self) {
        let (size, matrix) = (self.size, &mut self.matrix);
        for i in (0..BALANCING_SWEEPS).flat_map(|_| 0..size) {
            let others = || (0..size).filter(move |&j| j != i);
            let row: f64 = others().map(|j| matrix[i * size + j].abs()).sum();
            let column: f64 = others().map(|j| matrix[j * size + i].abs()).sum();
            // If nothing feeds the variable, or it feeds nothing, its links change no eigenvalue.
            let factor = sqrt(column / row);
            let [up, down] = if factor.is_normal() { [factor, 1.0 / factor] } else { [0.0; 2] };
            for j in others() {
                matrix[i * size + j] *= up;
                matrix[j * size + i] *= down;
            }
        }
    }

    fn multiply(&mut self) {
        self.square.fill(0.0);
        for (out, row) in
            self.square.chunks_exact_mut(self.size).zip(self.matrix.chunks_exact(self.size))
        {
            for (factor, other) in row.iter().zip(self.matrix.chunks_exact(self.size)) {
                out.iter_mut().zip(other).for_each(|(sum, entry)| *sum += factor * entry);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rate_is_the_largest_real_part() {
        for (entries, expected) in [
            ([0.0, 1.0, -1.0, 0.2], 0.1),
            ([0.0, 1e12, -1e-12, -0.2], -0.1),
            ([-1e3, 5.0, 0.0, 2.0], 2.0),
            ([0.0, 1.0, 4.0, 0.0], 2.0),
            ([0.0; 4], 0.0),
        ] {
            let mut matrix = GrowthRate::new(2);
            entries
                .iter()
                .enumerate()
                .for_each(|(index, &entry)| matrix.set(index / 2, index % 2, entry));
            assert!((matrix.find() - expected).abs() < 1e-6, "{entries:?}");
        }
    }
}
