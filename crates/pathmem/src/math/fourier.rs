//! The discrete Fourier transform, and interpolation on a circle.

use super::turn;
use alloc::{vec, vec::Vec};
use core::f64::consts::{PI, TAU};
use num_complex::Complex64;

/// The smallest size of the form 4, 5 or 6 times a power of two that is at least `wanted`. Such
/// sizes transform quickly, and each is at most a third above the one before.
pub(crate) fn good_size(wanted: usize) -> usize {
    let unit = wanted.max(8).next_power_of_two() / 8;
    [5, 6].into_iter().map(|n| n * unit).find(|&size| size >= wanted).unwrap_or(8 * unit)
}

/// `out[m] = Σ values[j] exp(-2πi j m / n)`, in time n log n for any n.
pub(crate) fn transform(values: Vec<Complex64>) -> Vec<Complex64> {
    let n = values.len();
    let rough_part = (2..40).fold(n, |mut rest, factor| {
        while rest > 1 && rest % factor == 0 {
            rest /= factor;
        }
        rest
    });
    if rough_part <= 1 {
        return by_factors(values);
    }
    // Bluestein's identity, 2 j m = j² + m² - (m - j)², makes it a convolution of a good size.
    let size = good_size(2 * n);
    let chirp = |j: usize| turn(PI * ((j as u64).pow(2) % (2 * n as u64)) as f64 / n as f64);
    let padded = (0..size).map(|j| values.get(j).map_or(Complex64::ZERO, |v| v * chirp(j).conj()));
    let kernel = by_factors((0..size).map(|j| chirp(j.min(size - j))).collect());
    let product = by_factors(padded.collect()).into_iter().zip(kernel).map(|(a, b)| (a * b).conj());
    let sums = by_factors(product.collect());
    (0..n).map(|m| (sums[m] * chirp(m)).conj() / size as f64).collect()
}

/// Stockham's scheme. The cost is n times the sum of the prime factors of n.
fn by_factors(mut values: Vec<Complex64>) -> Vec<Complex64> {
    let n = values.len();
    // Products of a coarse and a fine root keep full accuracy with few sines.
    let root = |m: usize| turn(-TAU * m as f64 / n as f64);
    let fine: Vec<_> = (0..n.min(32)).map(root).collect();
    let mut roots = Vec::with_capacity(n + 32);
    for coarse in (0..n).step_by(32).map(root) {
        roots.extend(fine.iter().map(|fine| coarse * fine));
    }
    let mut next = vec![Complex64::ZERO; n];
    // Entry `m * stride + j` is term m of the transform of every stride-th value from j.
    let (mut length, mut stride) = (1, n);
    while stride > 1 {
        let radix = (2..stride).find(|factor| stride % factor == 0).unwrap_or(stride);
        stride /= radix;
        for (m, out) in next.chunks_exact_mut(stride).enumerate() {
            let parts = &values[(m % length) * radix * stride..][..radix * stride];
            out.copy_from_slice(&parts[..stride]);
            let mut index = 0;
            for part in parts[stride..].chunks_exact(stride) {
                index += m * stride;
                index -= if index >= n { n } else { 0 };
                for (out, value) in out.iter_mut().zip(part) {
                    *out += roots[index] * value;
                }
            }
        }
        core::mem::swap(&mut values, &mut next);
        length *= radix;
    }
    values
}

/// Takes values at the angles `2π (j + offset) / n` to the angles `2π (j + 1/2) / size`, through
/// their Fourier series. A smaller size drops the terms that it cannot hold.
pub(crate) fn resample(values: Vec<Complex64>, offset: f64, size: usize) -> Vec<Complex64> {
    let n = values.len();
    let series = transform(values);
    let shift = PI / size as f64 - TAU * offset / n as f64;
    // Term m goes in at -m, so that the forward transform sums the series.
    let mut reversed = vec![Complex64::ZERO; size];
    reversed[0] = series[0] / n as f64;
    for m in 1..n.min(size).div_ceil(2) {
        let phase = turn(shift * m as f64) / n as f64;
        reversed[size - m] = series[m] * phase;
        reversed[m] = series[n - m] * phase.conj();
    }
    transform(reversed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::modulus;

    #[test]
    fn the_transform_equals_its_definition() {
        for n in [1, 2, 7, 12, 40, 74, 96, 106] {
            let values: Vec<_> = (0..n).map(|j| turn(f64::from(j * j)) + 0.1).collect();
            for (m, term) in transform(values.clone()).into_iter().enumerate() {
                let phase = |j: usize| turn(-TAU * (j * m % n as usize) as f64 / f64::from(n));
                let sum: Complex64 = values.iter().enumerate().map(|(j, v)| v * phase(j)).sum();
                assert!(modulus(term - sum) < 1e-13, "size {n}, term {m}");
            }
        }
    }

    #[test]
    fn resampling_keeps_a_plane_wave() {
        let wave = |j: usize, offset: f64, n: usize| {
            turn(3.0 * libm::cos(TAU * (j as f64 + offset) / n as f64 - 0.4))
        };
        for (n, offset, size) in [(48, 0.5, 80), (60, 0.0, 64), (96, 0.5, 48)] {
            let values = (0..n).map(|j| wave(j, offset, n)).collect();
            for (j, value) in resample(values, offset, size).into_iter().enumerate() {
                assert!(modulus(value - wave(j, 0.5, size)) < 1e-14);
            }
        }
    }

    #[test]
    fn good_sizes_rise_in_small_steps() {
        assert_eq!([17, 20, 21, 25, 32, 33].map(good_size), [20, 20, 24, 32, 32, 40]);
    }
}
