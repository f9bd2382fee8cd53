//! The derivatives of a system at one point.

use alloc::{vec, vec::Vec};

/// A system's Jacobian matrix, with the rounding error of each row.
///
/// The rows are the residuals, then the signals, then the arguments of the switches. The columns
/// are the `state`, then the `memory`, then the `levels` of a [`Point`](super::Point).
#[derive(Clone, Debug)]
pub struct Slopes {
    columns: usize,
    entries: Vec<f64>,
    rounding: Vec<f64>,
}

impl Slopes {
    /// A matrix of zeros.
    pub fn new(rows: usize, columns: usize) -> Self {
        Self { columns, entries: vec![0.0; rows * columns], rounding: vec![0.0; rows] }
    }

    /// The derivatives of one row.
    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.entries[row * self.columns..][..self.columns]
    }

    /// The same, to be written. The solver takes an entry that is not finite as 0.
    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.columns..][..self.columns]
    }

    /// Adds the term `factor · value` to a row, where `value` is the input of that `column`.
    #[inline]
    pub fn add_term(&mut self, row: usize, column: usize, factor: f64, value: f64) {
        self.row_mut(row)[column] += factor;
        self.rounding[row] += f64::EPSILON * (factor * value).abs();
    }

    /// Sets everything to 0.
    pub(crate) fn clear(&mut self) {
        self.entries.fill(0.0);
        self.rounding.fill(0.0);
    }

    /// Takes the entries of a matrix of the same shape.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.entries.copy_from_slice(&other.entries);
    }

    /// All entries, row after row, and all bounds on rounding.
    pub(crate) fn parts(&self) -> (&[f64], &[f64]) {
        (&self.entries, &self.rounding)
    }

    /// The bound on the rounding error of a row's value.
    #[inline]
    pub fn rounding(&self, row: usize) -> f64 {
        self.rounding[row]
    }

    /// Sets that bound: `f64::EPSILON` times the sum, over the inputs and every intermediate
    /// result, of its size times its effect on the row. The solver asks for no digits below it.
    #[inline]
    pub fn set_rounding(&mut self, row: usize, bound: f64) {
        self.rounding[row] = bound;
    }
}
