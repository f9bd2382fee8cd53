//! The rates from which a fit may choose.

use super::survey::{Start, Survey};
use super::{Attempt, Kernel};
use crate::kernel::power_law::ladder_step;
use crate::math::dense::{Skeleton, Vectors, eigenvalues, largest};
use crate::math::{modulus, sqrt, turn};
use alloc::vec::Vec;
use core::f64::consts::PI;
use num_complex::Complex64;

/// The most real exponentials that the Hankel matrix may need. A complex rate counts as two.
const MAX_RANK: usize = 120;
/// The most rows of that matrix. Its entries are most of the work.
const MAX_ROWS: usize = 280;
/// The work of finding the eigenvalues of a matrix, over the cube of its size.
const EIGENVALUE_WORK: usize = 5;
/// The share of a singular kernel's first scale from which the Hankel matrix sees it.
const SHIFT: f64 = 0.1;

/// The rates in the kernel itself, or `None` if there are too many or the work has run out.
///
/// If `K = Σ w exp(r u)`, the matrices `K(uᵢ + uⱼ)` and `K'(uᵢ + uⱼ)` have the same factors but for
/// an r in each term, so the rates are the eigenvalues of one divided by the other.
pub(super) fn of_kernel(
    kernel: Kernel<'_>,
    survey: &Survey,
    &Attempt { negligible, density, reach, .. }: &Attempt,
    tol: f64,
) -> Option<Vec<Complex64>> {
    let end = (reach * survey.lifetime).min(0.5 * survey.horizon());
    let from = match survey.start {
        Start::Regular { .. } => 0.0,
        Start::Singular { scale, .. } => 0.5 * SHIFT * scale,
    };
    let mut ages = survey.ages([from, end], density, 6 * density);
    if ages.len() > MAX_ROWS {
        ages = (0..MAX_ROWS).map(|row| ages[row * ages.len() / MAX_ROWS]).collect();
    }
    ages.insert(0, from);
    ages.push(end);
    let entries = ages.len() * ages.len();
    kernel.affords(entries / 2).then_some(())?;
    let scales: Vec<f64> = ages.iter().map(|age| 1.0 / sqrt(survey.envelope(2.0 * age))).collect();
    let origin = match survey.start {
        Start::Regular { value, slope } => [value, slope],
        Start::Singular { .. } => [f64::NAN; 2],
    };
    let entry = |i: usize, j: usize, derivative: usize| {
        let age = ages[i] + ages[j];
        let value = match derivative {
            _ if age == 0.0 => origin[derivative],
            0 => kernel.value(age),
            _ => kernel.slope(age),
        };
        if value.is_finite() { scales[i] * value * scales[j] } else { 0.0 }
    };
    let mut values: Vectors = Vec::with_capacity(ages.len());
    for i in 0..ages.len() {
        let row = (0..ages.len()).map(|j| if j < i { values[j][i] } else { entry(i, j, 0) });
        values.push(row.collect());
    }
    // Far out on an oscillation, the rounding error of the age outweighs that of the value.
    let sizes =
        (0..ages.len()).map(|i| 16.0 * largest(&values[i]) + 8.0 * ages[i] * entry(i, i, 1).abs());
    let rounding = f64::EPSILON * sizes.fold(0.0, f64::max);
    let skeleton = Skeleton::new(values, (negligible * tol).max(rounding), MAX_RANK);
    let rank = skeleton.as_ref().map_or(MAX_RANK, |skeleton| skeleton.pivots.len());
    kernel.budget.spend(rank * (entries + EIGENVALUE_WORK * rank * rank));
    let skeleton = skeleton?;
    // In units of the run, so that no square overflows.
    let row = |i: usize| skeleton.pivots.iter().map(|&(_, j)| entry(i, j, 1) * end).collect();
    let slopes = skeleton.pivots.iter().map(|&(i, _)| row(i)).collect();
    let rates = eigenvalues(skeleton.divide(slopes)).into_iter().map(|rate| rate / end);
    Some(rates.filter(|rate| rate.is_finite()).collect())
}

/// Replaces each cluster of rates, as `u² exp(-u)` gives, by a circle around it. The weights of a
/// cluster would be huge and cancel. The `radius` is in units of one over the time that a mode lasts.
pub(super) fn spread_clusters(
    mut rest: Vec<Complex64>,
    radius: f64,
    horizon: f64,
    tol: f64,
) -> Vec<Complex64> {
    let mut rates = Vec::new();
    while let Some(rate) = rest.pop() {
        let unit = (-rate.re).max(1.0 / horizon);
        let close = radius * radius * unit;
        let (mut cluster, far): (Vec<_>, Vec<_>) =
            rest.into_iter().partition(|other| modulus(other - rate) <= close);
        cluster.push(rate);
        rest = far;
        let is_real = 2.0 * rate.im <= close;
        if cluster.len() == 1 && (rate.im == 0.0 || !is_real) {
            rates.push(rate);
            continue;
        }
        let centre = cluster.iter().sum::<Complex64>() / cluster.len() as f64;
        // Twice this many points interpolate the exponential inside the circle to `tol`.
        let half = cluster.len() + (0.5 * libm::log(tol) / libm::log(radius)) as usize;
        let (centre, points) = if is_real { (centre.re.into(), half) } else { (centre, 2 * half) };
        let around = (0..points).map(|n| turn(PI * (n as f64 + 0.5) / half as f64));
        rates.extend(around.map(|direction| centre + direction * (radius * unit)));
    }
    rates
}

/// Real rates in geometric progression. They span a singular start, and with `whole` any tail that
/// does not oscillate.
pub(super) fn ladder(survey: &Survey, tol: f64, whole: bool) -> Vec<Complex64> {
    // The fastest mode has died out before the first cell, and carries the integral up to there.
    let (slowest, fastest) = match survey.start {
        Start::Regular { .. } if !whole => return Vec::new(),
        Start::Regular { .. } => (0.0, 4.0 / survey.cells[0].to),
        Start::Singular { scale, .. } => (1.0 / (SHIFT * scale), 30.0 / survey.cells[0].from),
    };
    let slowest = if whole { 0.03 / survey.lifetime.min(survey.horizon()) } else { slowest };
    let step = ladder_step(0.1 * tol);
    let count = (libm::log(fastest / slowest) / step) as usize + 1;
    (0..=count).map(|index| (-slowest * libm::exp(index as f64 * step)).into()).collect()
}
