//! Second-order exponential time differencing, for equations of the first order.
//!
//! Each mode's own rate is integrated exactly, and the rest by a straight line in time: the scheme
//! ETD2RK of Cox and Matthews, J. Comput. Phys. 176 (2002) 430. The unknowns take a Heun step.
//!
//! Each residual must be its unknown's slope, less terms that read no slope. The signals may read
//! the slopes, and the start's guesses count as their first values.

use super::equations::{Equations, Snapshot};
use super::explicit::update_signals;
use super::heun::interpolate_simply;
use super::stepper::{Outcome, Stepper};
use crate::clock::Leg;
use crate::lanes::Lanes;
use crate::math::turn;
use crate::memory::BoxedTerm;
use crate::system::Point;
use alloc::{vec, vec::Vec};
use num_complex::Complex64;

/// Below this `|z|²` the closed forms of φ cancel, and their series is summed.
const SERIES_RANGE: f64 = 0.25;
/// The factorial in the last term of that series, which is then below rounding error.
const SERIES_END: u32 = 16;

/// The work space for one memory term.
#[derive(Clone, Default)]
struct Modes {
    /// `h φ1(z)` and `h φ2(z)` for each mode, where `z = h · rate`.
    factors: Vec<[Lanes; 2]>,
    /// dH/dt at the start, and at the first guess at the end.
    slopes: [Vec<Lanes>; 2],
}

pub(super) struct Etd2rk {
    dt: f64,
    /// The h that the factors are for.
    factor_step: f64,
    terms: Vec<Modes>,
    residuals: Vec<f64>,
    evaluations: u64,
}

impl Etd2rk {
    pub fn new(equations: &Equations, dt: f64) -> Self {
        let terms = vec![Modes::default(); equations.terms.len()];
        let residuals = vec![0.0; equations.layout.unknowns.len()];
        Self { dt, factor_step: f64::NAN, terms, residuals, evaluations: 0 }
    }

    fn update_factors(&mut self, equations: &Equations, h: f64) {
        for (modes, term) in self.terms.iter_mut().zip(&equations.terms) {
            for (index, factors) in modes.factors.iter_mut().enumerate() {
                let [a, b] = (rate(rates(term), index) * h).to_array().map(phi);
                *factors = [0, 1].map(|n| Lanes::new([a[n], b[n]]) * h);
            }
        }
        self.factor_step = h;
    }

    /// Takes dH/dt at `at`, as the `stage`-th of the step.
    fn evaluate(&mut self, equations: &Equations, t: f64, at: &mut Snapshot, stage: usize) {
        update_signals(equations, t, at);
        let terms = equations.terms.iter().zip(&equations.layout.terms);
        for (((term, ports), modes), own) in terms.zip(&at.modes).zip(&mut self.terms) {
            let (signals, out) =
                (&at.signals[ports.signals.clone()], &mut at.memory[ports.outputs.clone()]);
            if let Some(local) = term.local() {
                local.slopes(signals, modes, &mut own.slopes[stage], out);
            }
        }
        self.evaluations += 1;
    }

    /// Gives each unknown the slope that its equation asks for.
    fn solve_slopes(&mut self, equations: &mut Equations, t: f64, at: &mut Snapshot) {
        update_signals(equations, t, at);
        let mut memory = core::mem::take(&mut at.memory);
        equations.outputs_now(t, at, &at.signals, &mut memory);
        at.memory = memory;
        equations.system.residuals(&Point::new(t, &at.state, &at.memory), &mut self.residuals);
        for (place, residual) in equations.layout.unknowns.iter().zip(&self.residuals) {
            at.state[place.highest] -= residual;
        }
    }
}

fn rates(term: &BoxedTerm) -> &[Lanes] {
    term.local().map_or(&[], |local| local.rates())
}

/// A term that offers no rates has none integrated exactly, and so takes a Heun step.
fn rate(rates: &[Lanes], index: usize) -> Lanes {
    rates.get(index).copied().unwrap_or(Lanes::ZERO)
}

/// `φ1 = (exp(z) - 1) / z` and `φ2 = (φ1 - 1) / z`.
fn phi(z: Complex64) -> [Complex64; 2] {
    if z.norm_sqr() < SERIES_RANGE {
        let terms = (3..=SERIES_END).rev();
        let second = terms.fold(Complex64::ONE, |sum, n| 1.0 + sum * z / f64::from(n)) / 2.0;
        return [1.0 + z * second, second];
    }
    let first = (turn(z.im) * libm::exp(z.re) - 1.0) / z;
    [first, (first - 1.0) / z]
}

impl Stepper for Etd2rk {
    fn fixed_step(&self) -> Option<f64> {
        Some(self.dt)
    }

    fn evaluations(&self) -> u64 {
        self.evaluations
    }

    fn resize(&mut self, now: &Snapshot) {
        self.factor_step = f64::NAN;
        for (own, modes) in self.terms.iter_mut().zip(&now.modes) {
            own.factors.resize(modes.len(), [Lanes::ZERO; 2]);
            own.slopes.iter_mut().for_each(|slopes| slopes.resize(modes.len(), Lanes::ZERO));
        }
    }

    fn attempt(
        &mut self,
        equations: &mut Equations,
        leg: &Leg,
        from: &mut Snapshot,
        to: &mut Snapshot,
    ) -> Outcome {
        let (h, end) = (leg.length, leg.time(1.0));
        if h != self.factor_step {
            self.update_factors(equations, h);
        }
        self.evaluate(equations, leg.time(0.0), from, 0);
        to.state.copy_from_slice(&from.state);
        for place in &equations.layout.unknowns {
            to.state[place.first] += h * from.state[place.highest];
        }
        for ((to, from), own) in to.modes.iter_mut().zip(&from.modes).zip(&self.terms) {
            let changes = own.factors.iter().zip(&own.slopes[0]);
            for ((to, &from), (factors, &slope)) in to.iter_mut().zip(from).zip(changes) {
                *to = from + factors[0] * slope;
            }
        }
        self.solve_slopes(equations, end, to);

        self.evaluate(equations, end, to, 1);
        for place in &equations.layout.unknowns {
            to.state[place.first] +=
                0.5 * h * (to.state[place.highest] - from.state[place.highest]);
        }
        let terms = self.terms.iter().zip(&equations.terms);
        for ((to, from), (own, term)) in to.modes.iter_mut().zip(&from.modes).zip(terms) {
            let (rates, [first, second]) = (rates(term), &own.slopes);
            for (index, (to, &from)) in to.iter_mut().zip(from).enumerate() {
                let rest = second[index] - first[index] - rate(rates, index) * (*to - from);
                *to += own.factors[index][1] * rest;
            }
        }
        self.solve_slopes(equations, end, to);
        update_signals(equations, end, to);
        // The scheme has no estimate of its error. The driver sees a breakdown in the state.
        Outcome::Error(0.0)
    }

    fn interpolate(
        &mut self,
        equations: &mut Equations,
        leg: &Leg,
        fraction: f64,
        ends: [&Snapshot; 2],
        whole: bool,
        out: &mut Snapshot,
    ) -> bool {
        interpolate_simply(equations, leg, fraction, ends, whole, out)
    }
}
