//! Dense linear algebra of small, fixed size.

use crate::lanes::Lanes;
use core::array::from_fn;

pub(crate) type Matrix<const N: usize> = [[f64; N]; N];

pub(crate) fn identity<const N: usize>() -> Matrix<N> {
    from_fn(|i| from_fn(|j| f64::from(i == j)))
}

#[inline(never)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[inline(never)]
pub(crate) fn apply<const N: usize>(matrix: &Matrix<N>, vector: &[f64; N]) -> [f64; N] {
    matrix.each_ref().map(|row| dot(row, vector))
}

#[inline(never)]
pub(crate) fn product<const R: usize, const N: usize>(
    left: &[[f64; N]; R],
    right: &Matrix<N>,
) -> [[f64; N]; R] {
    let mut rows = [[0.0; N]; R];
    for (row, factors) in rows.iter_mut().zip(left) {
        for (&factor, right) in factors.iter().zip(right) {
            add_multiple(row, factor, right);
        }
    }
    rows
}

#[inline(never)]
fn add_multiple(row: &mut [f64], factor: f64, other: &[f64]) {
    for (entry, other) in row.iter_mut().zip(other) {
        *entry += factor * other;
    }
}

/// The inverse, by Gauss-Jordan elimination with row pivoting. Not finite if there is none.
#[inline(never)]
pub(crate) fn invert<const N: usize>(mut matrix: Matrix<N>) -> Matrix<N> {
    let mut inverse = identity();
    for column in 0..N {
        let size = |row: usize| matrix[row][column].abs();
        let pivot =
            (column..N).fold(column, |best, row| if size(row) > size(best) { row } else { best });
        matrix.swap(column, pivot);
        inverse.swap(column, pivot);
        let scale = 1.0 / matrix[column][column];
        let [left, right] =
            [matrix[column], inverse[column]].map(|row| row.map(|entry| entry * scale));
        for row in 0..N {
            let factor = -matrix[row][column];
            add_multiple(&mut matrix[row], factor, &left);
            add_multiple(&mut inverse[row], factor, &right);
        }
        (matrix[column], inverse[column]) = (left, right);
    }
    inverse
}

/// Inverts two complex matrices side by side, in place and without pivoting. That is safe for a
/// Radau differentiation matrix plus a diagonal with no negative real part: a diagonal scaling
/// makes its Hermitian part positive definite.
#[inline(never)]
pub(crate) fn invert_lanes<const N: usize>(matrix: &mut [[Lanes; N]; N]) {
    for column in 0..N {
        let scale = matrix[column][column].recip();
        for entry in &mut matrix[column] {
            *entry = *entry * scale;
        }
        matrix[column][column] = scale;
        let (above, rest) = matrix.split_at_mut(column);
        let Some((pivot, below)) = rest.split_first_mut() else { return };
        for row in above.iter_mut().chain(below) {
            let factor = row[column];
            for (entry, &pivot) in row.iter_mut().zip(&*pivot) {
                *entry = *entry - factor * pivot;
            }
            // Zeroing this entry beforehand would save a product, but in WebAssembly the zeros are
            // stored in halves, and loading them whole stalls the processor.
            row[column] = -(factor * scale);
        }
    }
}
