//! Dormand and Prince's explicit Runge-Kutta pair of order 8.
//!
//! Output inside a step is a second, shorter step from the same start, so it is as accurate as
//! the steps are.

use super::dop853_table::{ERROR_3, ERROR_5, NODES, SOLUTION, STAGES};
use super::equations::{Equations, Snapshot};
use super::explicit::{Slope, clear_highest, update_signals};
use super::stepper::{Outcome, Stepper};
use crate::clock::Leg;
use crate::error::{Result, Shortfall};
use crate::function::Span;
use crate::lanes::{Lanes, total};
use crate::math::{larger, sqrt};
use crate::system::Point;
use alloc::{vec, vec::Vec};
use core::array::from_fn;
use wide::f64x2;

/// The scheme is stable while the step times the fastest rate is below about 6.
const STABLE_PRODUCT: f64 = 5.0;
/// An unknown that has slowed down is measured against its earlier peak, or against this multiple
/// of its present size if that is less.
const PEAK_MEMORY: f64 = 30.0;
/// Below this fraction of its peak, the motion has died away. The scheme knows nothing of rounding
/// error, so it follows the motion no further down.
const AT_REST: f64 = 1e-4;
/// The weight of the third-order estimate beside the fifth-order one, as Hairer and Wanner have it.
const THIRD_ORDER_WEIGHT: f64 = 0.01;
/// Modes whose squares add up to less than this count as zero.
const LEAST_SQUARE: f64 = 1e-280;
/// The error reported for a step that may have jumped a narrow feature. It about halves the step.
const UNRESOLVED: f64 = 100.0;

pub(super) struct Dop853 {
    tol: f64,
    may_rest: bool,
    slopes: [Slope; 12],
    /// For each group of unknowns, at its first slot: the size of the last derivative below the
    /// highest, in the latest attempt and at its peak. For a droplet that is the speed.
    sizes: Vec<f64>,
    peaks: Vec<f64>,
    is_at_rest: bool,
    evaluations: u64,
}

impl Dop853 {
    pub fn new(equations: &Equations, tol: f64, may_rest: bool) -> Self {
        let (slopes, zeros) =
            (from_fn(|_| Slope::new(equations)), vec![0.0; equations.layout.slots()]);
        Self {
            tol,
            may_rest,
            slopes,
            sizes: zeros.clone(),
            peaks: zeros,
            is_at_rest: false,
            evaluations: 0,
        }
    }

    /// Whether the scheme can take `equations`, and is likely to beat collocation on them.
    pub fn suits(equations: &Equations) -> bool {
        let Equations { system, layout, terms } = equations;
        let locals = || terms.iter().map(|term| term.local());
        system.is_explicit()
            && layout.unknowns.iter().all(|place| place.order() > 0 && !layout.shows(place.highest))
            && locals().all(|local| local.is_some_and(|local| !local.is_stiff()))
            && locals().flatten().any(|local| local.favours_explicit_steps())
            && system.switches().is_empty()
    }

    /// The longest step that keeps every mode stable.
    pub fn stable_step(equations: &Equations, now: &Snapshot) -> f64 {
        let rates = equations
            .terms_with(&now.signals)
            .filter_map(|(term, signals)| Some(term.local()?.fastest_rate(signals)));
        STABLE_PRODUCT / rates.fold(0.0, larger)
    }

    /// Steps from `from`, whose slope is known already.
    fn advance(&mut self, equations: &Equations, leg: &Leg, from: &Snapshot, to: &mut Snapshot) {
        for (stage, row) in STAGES.iter().enumerate() {
            self.combine(row, leg.length, from, to);
            self.slopes[stage + 1].evaluate(equations, leg.time(NODES[stage + 1]), to);
        }
        self.combine(&SOLUTION, leg.length, from, to);
        update_signals(equations, leg.time(1.0), to);
    }

    /// `to = from + length Σ coefficient · slope`, in one pass with the terms unrolled.
    #[inline(never)]
    fn combine(&self, row: &[(usize, f64)], length: f64, from: &Snapshot, to: &mut Snapshot) {
        match row.len() {
            1 => self.combine_terms::<1>(row, length, from, to),
            2 => self.combine_terms::<2>(row, length, from, to),
            3 => self.combine_terms::<3>(row, length, from, to),
            4 => self.combine_terms::<4>(row, length, from, to),
            5 => self.combine_terms::<5>(row, length, from, to),
            6 => self.combine_terms::<6>(row, length, from, to),
            7 => self.combine_terms::<7>(row, length, from, to),
            8 => self.combine_terms::<8>(row, length, from, to),
            _ => self.combine_terms::<9>(row, length, from, to),
        }
    }

    #[inline(always)]
    fn combine_terms<const N: usize>(
        &self,
        row: &[(usize, f64)],
        length: f64,
        from: &Snapshot,
        to: &mut Snapshot,
    ) {
        let slopes: [&Slope; N] = from_fn(|term| &self.slopes[row[term].0]);
        let factors: [f64; N] = from_fn(|term| length * row[term].1);
        // The last slot is a highest derivative, which stays 0.
        let count = from.state.len() - 1;
        let of_state = slopes.map(|slope| &slope.state[..count]);
        for (slot, (to, from)) in to.state[..count].iter_mut().zip(&from.state).enumerate() {
            *to = from
                + (1..N).fold(of_state[0][slot] * factors[0], |sum, term| {
                    sum + of_state[term][slot] * factors[term]
                });
        }
        let factors = factors.map(f64x2::splat);
        for (index, (to, from)) in to.modes.iter_mut().zip(&from.modes).enumerate() {
            let slopes = slopes.map(|slope| &slope.modes[index][..to.len()]);
            let change = |of_term: &dyn Fn(usize) -> Lanes| {
                (1..N).fold(of_term(0).scale(factors[0]), |sum, term| {
                    sum + of_term(term).scale(factors[term])
                })
            };
            let (pairs, odd) = to.as_chunks_mut::<2>();
            let count = pairs.len();
            let starts = &from.as_chunks::<2>().0[..count];
            let paired = slopes.map(|slopes| &slopes.as_chunks::<2>().0[..count]);
            // Two entries at a time halve the work on addresses, which costs much in WebAssembly.
            for pair in 0..count {
                for side in 0..2 {
                    pairs[pair][side] =
                        starts[pair][side] + change(&|term| paired[term][pair][side]);
                }
            }
            if let [last] = odd {
                *last = from[2 * count] + change(&|term| slopes[term][2 * count]);
            }
        }
    }

    /// The squares of the fifth-order and the third-order error estimates of the state, each over
    /// the error allowed and per unit of time.
    ///
    /// A position is measured against the distance that its velocity covers in the step, so that
    /// the steps do not depend on where the origin is.
    fn state_errors(
        &mut self,
        equations: &Equations,
        length: f64,
        ends: [&Snapshot; 2],
    ) -> [f64; 2] {
        let places = &equations.layout.unknowns;
        self.sizes.fill(0.0);
        for place in places {
            let [from, to] = ends.map(|end| end.state[place.highest - 1].abs());
            self.sizes[place.group] = larger(self.sizes[place.group], larger(from, to));
        }
        let mut squares = [0.0; 2];
        for place in places {
            let (size, peak) = (self.sizes[place.group], self.peaks[place.group]);
            let remembered = larger(AT_REST * peak, peak.min(PEAK_MEMORY * size));
            let mut allowed = self.tol * larger(size, remembered);
            for slot in (place.first..place.highest).rev() {
                for (square, row) in squares.iter_mut().zip([ERROR_5, ERROR_3]) {
                    let terms =
                        row.iter().map(|&(stage, factor)| self.slopes[stage].state[slot] * factor);
                    let error = terms.sum::<f64>() / larger(allowed, f64::MIN_POSITIVE);
                    *square += error * error;
                }
                allowed *= length;
            }
        }
        squares
    }

    /// The same for the modes of one term, which are measured against their own norm.
    #[inline(never)]
    fn mode_errors(&self, index: usize, modes: &[Lanes]) -> [f64; 2] {
        let slopes: [&[Lanes]; 8] =
            from_fn(|term| &self.slopes[SOLUTION[term].0].modes[index][..modes.len()]);
        // A browser builds a vector constant in several instructions, but loads one in one.
        let factors = core::hint::black_box(
            [ERROR_5, ERROR_3].map(|row| row.map(|term| f64x2::splat(term.1))),
        );
        let mut sums = [f64x2::ZERO; 3];
        for (entry, mode) in modes.iter().enumerate() {
            let (mut fifth, mut third) = (Lanes::ZERO, Lanes::ZERO);
            for term in 0..8 {
                fifth += slopes[term][entry].scale(factors[0][term]);
                third += slopes[term][entry].scale(factors[1][term]);
            }
            sums[0] += fifth.norm_sqr();
            sums[1] += third.norm_sqr();
            sums[2] += mode.norm_sqr();
        }
        let [fifth, third, size] = sums.map(total);
        let allowed = larger(self.tol * self.tol * size, LEAST_SQUARE);
        [fifth / allowed, third / allowed]
    }
}

impl Stepper for Dop853 {
    fn gives_way(&self) -> bool {
        self.is_at_rest && !self.may_rest
    }

    fn evaluations(&self) -> u64 {
        self.evaluations
    }

    fn resize(&mut self, now: &Snapshot) {
        self.slopes.iter_mut().for_each(|slope| slope.resize(now));
    }

    fn restart(&mut self, equations: &mut Equations, _: &Leg, now: &mut Snapshot) -> bool {
        clear_highest(equations, now);
        true
    }

    fn attempt(
        &mut self,
        equations: &mut Equations,
        leg: &Leg,
        from: &mut Snapshot,
        to: &mut Snapshot,
    ) -> Outcome {
        self.slopes[0].evaluate(equations, leg.time(0.0), from);
        clear_highest(equations, to);
        self.advance(equations, leg, from, to);
        self.evaluations += 12;
        let [mut fifth, mut third] = self.state_errors(equations, leg.length, [from, to]);
        for (index, modes) in to.modes.iter().enumerate() {
            let squares = self.mode_errors(index, modes);
            (fifth, third) = (fifth + squares[0], third + squares[1]);
        }
        let error = match fifth {
            0.0 => 0.0,
            _ => leg.length * fifth / sqrt(fifth + THIRD_ORDER_WEIGHT * third),
        };
        let first = Point::new(leg.time(0.0), &from.state, &from.memory);
        let last = Point::new(leg.time(1.0), &to.state, &to.memory);
        let may_hide = error <= 1.0 && !equations.system.resolves(&first, &last, Span::Line);
        Outcome::Error(if may_hide { UNRESOLVED } else { error })
    }

    fn accept(
        &mut self,
        _: &mut Equations,
        _: &Leg,
        _: &Snapshot,
        _: &mut Snapshot,
    ) -> Result<Option<Shortfall>> {
        self.is_at_rest = false;
        for (peak, &size) in self.peaks.iter_mut().zip(&self.sizes) {
            *peak = larger(*peak, size);
            self.is_at_rest |= size < AT_REST * *peak;
        }
        Ok(None)
    }

    fn interpolate(
        &mut self,
        equations: &mut Equations,
        leg: &Leg,
        fraction: f64,
        ends: [&Snapshot; 2],
        _: bool,
        out: &mut Snapshot,
    ) -> bool {
        clear_highest(equations, out);
        self.advance(equations, &leg.part(fraction), ends[0], out);
        true
    }
}
