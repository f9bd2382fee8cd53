//! The first guess for a collocation step, from the step before.

use super::settle::Start;
use super::trial::Trial;
use crate::collocation::{LAST, STAGES, Stages, Step, Tableau, basis};
use crate::integrate::layout::Layout;
use crate::math::linear::dot;
use crate::math::{peak, sqrt};
use alloc::{vec, vec::Vec};

/// A rejected attempt with an error below this is still the best guess for a shorter one.
const USEFUL_ERROR: f64 = 1e4;
/// The inverse square is trusted only while it stays above this, so while the value at most triples.
const LEAST_SQUARE: f64 = 0.1;
/// The guess at the level of a switch where the solution has just stuck.
const HALF_WAY: f64 = 0.5;

/// The unknowns of a solved step, and its length. That is 0 if there is none.
struct Solved {
    unknowns: Vec<Stages>,
    length: f64,
}

impl Solved {
    fn keep(&mut self, trial: &Trial, length: f64) {
        self.unknowns.copy_from_slice(&trial.unknowns);
        self.length = length;
    }
}

pub(super) struct Predictor {
    /// The latest accepted step.
    step: Solved,
    /// An earlier attempt from the same start as the next.
    attempt: Solved,
    /// The attempts since the latest step in which Newton's method broke down.
    breakdowns: u32,
    /// For each unknown, whether its highest derivative was only rounding error in that step.
    /// Extending that would magnify it, and Newton's method does not take rounding error back.
    is_still: Vec<bool>,
}

impl Predictor {
    pub fn new(unknowns: usize) -> Self {
        let none = || Solved { unknowns: vec![[0.0; STAGES]; unknowns], length: 0.0 };
        Self { step: none(), attempt: none(), breakdowns: 0, is_still: vec![false; unknowns] }
    }

    /// Drops all that is known, as the equations have changed.
    pub fn forget(&mut self) {
        (self.step.length, self.attempt.length) = (0.0, 0.0);
    }

    pub fn keep_step(&mut self, trial: &Trial, length: f64, layout: &Layout, noise: &[f64]) {
        self.step.keep(trial, length);
        for (((is_still, values), place), noise) in
            self.is_still.iter_mut().zip(&trial.unknowns).zip(&layout.unknowns).zip(noise)
        {
            *is_still = place.order() > 0 && peak(values) <= *noise;
        }
        (self.attempt.length, self.breakdowns) = (0.0, 0);
    }

    pub fn keep_attempt(&mut self, trial: &Trial, length: f64, error: f64) {
        self.attempt.keep(trial, if error < USEFUL_ERROR { length } else { 0.0 });
    }

    pub fn note_breakdown(&mut self) {
        (self.attempt.length, self.breakdowns) = (0.0, self.breakdowns + 1);
    }

    /// Writes the unknowns of `trial`, for a step that begins with `state`.
    pub fn predict(
        &self,
        step: &Step<'_>,
        layout: &Layout,
        state: &[f64],
        start: &Start,
        trial: &mut Trial,
    ) {
        let (tableau, length) = (step.tableau, step.leg.length);
        let unknowns = &mut trial.unknowns[..trial.count];
        if self.attempt.length > 0.0 {
            let bases = tableau.nodes.map(|node| basis(node * length / self.attempt.length));
            for (guess, values) in unknowns.iter_mut().zip(&self.attempt.unknowns) {
                let series = tableau.series(values);
                *guess = bases.each_ref().map(|basis| dot(basis, &series));
            }
            return;
        }
        // After a breakdown, constants take turns with the polynomial. Every other time they are
        // the guesses of the system itself, since a value settled beside a singularity is enormous.
        let extends = self.step.length > 0.0 && self.breakdowns.is_multiple_of(2);
        let state =
            if self.breakdowns % 4 == 3 && start.follows_corner() { &layout.start } else { state };
        let bases = extends
            .then(|| tableau.nodes.map(|node| basis(1.0 + node * length / self.step.length)));
        for (index, (guess, values)) in unknowns.iter_mut().zip(&self.step.unknowns).enumerate() {
            let level = if self.step.length > 0.0 { values[LAST] } else { HALF_WAY };
            let first = layout.unknowns.get(index).map_or(level, |place| state[place.highest]);
            *guess = match &bases {
                Some(_) if self.is_still[index] => [0.0; STAGES],
                Some(bases) => {
                    extend(tableau, values, bases).map(|value| value + (first - values[LAST]))
                }
                None => [first; STAGES],
            };
        }
    }
}

/// Continues `values` to the points that have the Legendre polynomials `bases`.
///
/// After a singular start a slope often falls like `1 / sqrt(t)`. No polynomial follows that far,
/// but its inverse square is nearly straight, so that is tried too.
fn extend(tableau: &Tableau, values: &Stages, bases: &Stages<Stages>) -> Stages {
    let latest = values[LAST];
    let (plain, plain_doubt) = extend_series(tableau, values, bases);
    if values.windows(2).all(|pair| pair[0] * latest >= pair[1] * latest) && latest != 0.0 {
        let squares = values.map(|value| (latest / value) * (latest / value));
        let (squares, doubt) = extend_series(tableau, &squares, bases);
        let least = squares.iter().fold(1.0, |least, square| square.min(least));
        if least > LEAST_SQUARE && 0.5 * doubt * latest.abs() < plain_doubt * least {
            return squares.map(|square| latest / sqrt(square));
        }
    }
    plain
}

/// Continues the Legendre series of `values` as far as its terms keep shrinking. Returns the
/// values there, and the size of the first terms left out.
fn extend_series(tableau: &Tableau, values: &Stages, bases: &Stages<Stages>) -> (Stages, f64) {
    let mut series = tableau.series(values);
    let size = |n: usize| (series[n] * bases[LAST][n]).abs();
    let tail = |n: usize| size(n) + size((n + 1).min(LAST));
    let cut = (1..STAGES).fold(1, |best, n| if tail(n) < tail(best) { n } else { best });
    let doubt = tail(cut);
    // Terms that shrink to the very end are all worth having.
    let kept = if cut == LAST { STAGES } else { cut };
    series[kept..].fill(0.0);
    let offset = values[LAST] - series.iter().sum::<f64>();
    (bases.each_ref().map(|basis| offset + dot(&series, basis)), doubt)
}
