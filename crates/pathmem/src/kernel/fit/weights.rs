//! The weights that go with a set of rates, and the check of the result.

use super::Kernel;
use super::survey::{Start, Survey};
use crate::budget::Budget;
use crate::lanes::Lanes;
use crate::math::dense::sparse_least_squares;
use crate::math::elementary::exp;
use crate::math::{modulus, sqrt};
use alloc::{vec, vec::Vec};
use num_complex::Complex64;
use wide::f64x2;

/// The relative error that a mode gathers in a run, however short the steps.
const MODE_NOISE: f64 = f64::EPSILON;
/// How much more the value at age 0 counts than any other. An equation of the first kind divides by
/// it, and changes its nature if it should be 0 and is not.
const ORIGIN_WEIGHT: f64 = 30.0;
/// A mode that has decayed by this many powers of e is gone, even against a falling envelope.
const GONE: f64 = 200.0;
/// The work of one mode at one age.
const MODE_WORK: usize = 15;
/// A mode that grows by more powers of e would overflow.
const MAX_GROWTH: f64 = 690.0;

/// Before its first cell a singular kernel has no samples. There the fastest modes could take huge
/// weights of both signs, which make an equation unstable. So their integral up to each of these
/// shares of that age is held, loosely, to the size of the kernel's own.
const EARLY: [f64; 3] = [1.0 / 4.0, 1.0 / 16.0, 1.0 / 64.0];

/// `(rate, weight)` of each mode.
pub(super) type Modes = Vec<(Complex64, Complex64)>;

/// How good a fit is, at ages that it was not made from.
pub(super) struct Check {
    /// The largest error, relative to the envelope.
    pub worst: f64,
    /// The same for the rounding errors of the modes, which cancellation magnifies.
    pub rounding: f64,
    /// `∫ |error| / ∫ |K|`
    pub mean: f64,
}

/// Chooses among `rates`, and weights them by least squares to an error of about `wanted`.
pub(super) fn fit(
    kernel: Kernel<'_>,
    survey: &Survey,
    mut rates: Vec<Complex64>,
    wanted: f64,
    density: usize,
) -> Modes {
    rates.retain(|rate| rate.re * survey.horizon() < MAX_GROWTH);
    let ages = survey.ages([0.0, survey.horizon()], density, 8 * density);
    let scales: Vec<f64> = ages.iter().map(|&age| 1.0 / survey.envelope(age)).collect();
    let values = ages.iter().zip(&scales).map(|(&age, scale)| kernel.value(age) * scale);
    let target: Vec<f64> = values.chain(start_target(survey)).chain(EARLY.map(|_| 0.0)).collect();
    let (mut columns, mut parts) = (Vec::new(), Vec::new());
    for (index, &rate) in rates.iter().enumerate() {
        let mut mode = vec![Complex64::ZERO; ages.len()];
        for_each_age(rate, &ages, |row, value| mode[row] = value * scales[row]);
        mode.extend(start_rows(survey, rate));
        mode.extend(EARLY.map(|share| wanted * early_mass(survey, rate, share)));
        let size = mode.iter().map(|value| value.l1_norm()).fold(0.0, f64::max);
        for unit in &[Complex64::ONE, Complex64::I][..if rate.im == 0.0 { 1 } else { 2 }] {
            let unit = unit / size;
            if unit.is_finite() {
                columns.push(mode.iter().map(|value| (unit * value).re).collect());
                parts.push((index, unit));
            }
        }
    }
    kernel.budget.spend(ages.len() * columns.len() * (MODE_WORK + columns.len()));
    let enough = wanted * sqrt(ages.len() as f64);
    let factors = sparse_least_squares(columns, target, MODE_NOISE, enough);
    let mut modes: Modes = rates.into_iter().map(|rate| (rate, Complex64::ZERO)).collect();
    for ((index, unit), factor) in parts.into_iter().zip(factors) {
        modes[index].1 += unit * factor;
    }
    modes.retain(|mode| mode.1 != Complex64::ZERO);
    modes
}

/// Compares `modes` with the survey's own samples.
pub(super) fn check(survey: &Survey, modes: &Modes, budget: &Budget) -> Check {
    let samples = || survey.cells.iter().flat_map(|cell| cell.samples.map(|sample| (cell, sample)));
    let (ages, mut errors): (Vec<f64>, Vec<f64>) = samples().map(|(_, sample)| sample).unzip();
    let (mut sizes, mut at_start) = (vec![0.0; ages.len()], start_target(survey));
    budget.spend(MODE_WORK * ages.len() * modes.len());
    for &(rate, weight) in modes {
        for_each_age(rate, &ages, |row, value| {
            let term = weight * value;
            errors[row] -= term.re;
            sizes[row] += term.l1_norm();
        });
        for (error, row) in at_start.iter_mut().zip(start_rows(survey, rate)) {
            *error -= (weight * row).re;
        }
    }
    // A NaN must win, which `max` would not let it.
    let larger = |a: f64, b: f64| if a.is_nan() || a > b { a } else { b };
    let mut worst = larger(at_start[0].abs() / ORIGIN_WEIGHT, at_start[1].abs());
    let (mut rounding, mut error_mass, mut mass) = (0.0, 0.0, f64::MIN_POSITIVE);
    for (((cell, (_, value)), error), size) in samples().zip(errors).zip(sizes) {
        worst = larger(worst, error.abs() / cell.envelope);
        rounding = larger(rounding, MODE_NOISE * size / cell.envelope);
        error_mass += error.abs() * (cell.to - cell.from);
        mass += value.abs() * (cell.to - cell.from);
    }
    Check { worst, rounding, mean: error_mass / mass }
}

/// Calls `visit(index, exp(rate age))` for the increasing `ages`, until the mode is gone.
fn for_each_age(rate: Complex64, ages: &[f64], mut visit: impl FnMut(usize, Complex64)) {
    let alive = &ages[..ages.partition_point(|age| rate.re * age > -GONE)];
    for (pair, ages) in alive.chunks(2).enumerate() {
        let both = f64x2::from([ages[0], ages[ages.len() - 1]]);
        let turned = if rate.im == 0.0 { Lanes::ONE } else { Lanes::turn(both * rate.im) };
        let values = turned.scale(exp(both * rate.re)).to_array();
        (0..ages.len()).for_each(|lane| visit(2 * pair + lane, values[lane]));
    }
}

/// What the two [`start_rows`] must add up to.
fn start_target(survey: &Survey) -> [f64; 2] {
    let first = &survey.cells[0];
    match survey.start {
        Start::Regular { value, slope } => {
            [ORIGIN_WEIGHT * value, slope * first.to].map(|entry| entry / first.envelope)
        }
        Start::Singular { mass, envelope, .. } => [0.0, mass / envelope],
    }
}

/// A mode's share in the value and the slope at a regular start, or in a singular start's mass.
fn start_rows(survey: &Survey, rate: Complex64) -> [Complex64; 2] {
    let first = &survey.cells[0];
    match survey.start {
        Start::Regular { .. } => {
            [ORIGIN_WEIGHT.into(), rate * first.to].map(|entry| entry / first.envelope)
        }
        Start::Singular { .. } => [Complex64::ZERO, early_mass(survey, rate, 1.0)],
    }
}

/// A mode's integral over a `share` of the ages before the first cell, against the envelope of a
/// singular start's mass.
fn early_mass(survey: &Survey, rate: Complex64, share: f64) -> Complex64 {
    let Start::Singular { envelope, .. } = survey.start else { return Complex64::ZERO };
    // Only the real rates of the ladder are fast enough to change before the first cell.
    let age = share * survey.cells[0].from;
    let z = rate * age;
    let mean = if modulus(z) < 1e-6 { 1.0 + 0.5 * z } else { (libm::expm1(z.re) / z.re).into() };
    mean * (age / envelope)
}
