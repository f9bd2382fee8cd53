//! The iteration on its own: its verdicts, and its solutions of single steps.

use super::{Breakdown, MAX_ITERATIONS, Progress, Verdict};
use crate::clock::Clock;
use crate::collocation::LAST;
use crate::function::Stretch;
use crate::integrate::equations::Equations;
use crate::integrate::radau::Radau;
use crate::integrate::stepper::Stepper;
use crate::kernel::Fading;
use crate::memory::{Memory, Setting};
use crate::system::{Point, System, Unknown};
use alloc::{rc::Rc, vec, vec::Vec};

fn verdicts(corrections: &[f64]) -> Vec<Verdict> {
    let mut progress = Progress::default();
    corrections.iter().map(|&size| progress.judge(size, 0.0)).collect()
}

#[test]
fn fast_contraction_ends_the_iteration_one_correction_early() {
    assert_eq!(verdicts(&[1e6, 10.0]), [Verdict::GoOn, Verdict::Converged]);
    assert_eq!(verdicts(&[1e3, 10.0, 0.1]), [Verdict::GoOn, Verdict::GoOn, Verdict::Converged]);
}

#[test]
fn slow_contraction_gets_fresh_matrices_and_then_fails() {
    let all = verdicts(&[1e6; 8]);
    assert_eq!(all[..2], [Verdict::GoOn, Verdict::RefreshMatrix]);
    assert_eq!(all[7], Verdict::GiveUp);
    assert_eq!(verdicts(&[f64::INFINITY]), [Verdict::GiveUp]);
    let crawl: Vec<f64> = (0..MAX_ITERATIONS).map(|n| 1e30 * libm::pow(0.2, n.into())).collect();
    assert_eq!(verdicts(&crawl).last(), Some(&Verdict::GiveUp));
}

#[test]
fn a_small_correction_that_will_not_shrink_is_rounding_error() {
    assert_eq!(verdicts(&[1.0, 1.1, 0.9, 1.0]).last(), Some(&Verdict::Converged));
}

#[test]
fn a_memory_term_that_lags_keeps_the_iteration_going() {
    assert_eq!(Progress::default().judge(0.0, 5.0), Verdict::GoOn);
}

/// One equation in `[y, y']` and `m = ∫ exp(-(t - s)) y(s) ds`, from `y = 1`.
struct OneEquation(fn(f64, f64, f64) -> f64);

impl System for OneEquation {
    fn unknowns(&self) -> Vec<Unknown> {
        vec![Unknown::new("y", &[1.0])]
    }
    fn memory(&self) -> Vec<Memory> {
        vec![Memory::convolution(Fading::exponential(1.0))]
    }
    fn signals(&self, at: &Point<'_>, out: &mut [f64]) {
        out[0] = at.state[0];
    }
    fn residuals(&self, at: &Point<'_>, out: &mut [f64]) {
        out[0] = self.0(at.state[0], at.state[1], at.memory[0]);
    }
}

/// y after one step of `length`, and the sweeps over the stages that it took.
fn one_step(equation: OneEquation, length: f64) -> Result<(f64, u64), Breakdown> {
    let setting = Setting { tol: 1e-12, span: (0.0, 10.0), budget: &Default::default() };
    let (mut equations, mut start) = Equations::new(Rc::new(equation), setting).unwrap();
    let leg = Clock::new(0.0, 10.0).plan(length, |_, to| Stretch::smooth(to));
    let mut radau = Radau::new(&equations, setting.tol);
    radau.restart(&mut equations, &leg, &mut start);
    let before = radau.evaluations();
    radau.solve(&mut equations, &leg, &start)?;
    Ok((radau.trial.slots[0][LAST], (radau.evaluations() - before) / 8))
}

#[test]
fn the_matrix_holds_the_response_of_the_memory() {
    // So strong a memory would make the iteration diverge if the matrix left it out.
    let (y, sweeps) = one_step(OneEquation(|y, slope, m| slope + y + 400.0 * m), 0.1).unwrap();
    assert!((y - libm::exp(-0.1) * libm::cos(2.0)).abs() < 1e-11);
    assert!(sweeps <= 4, "{sweeps}");
}

#[test]
fn a_nonlinear_step_converges_to_the_tolerance() {
    let (y, _) = one_step(OneEquation(|y, slope, _| slope + y * y), 0.4).unwrap();
    assert!((y - 1.0 / 1.4).abs() < 1e-12);
    let (y, _) =
        one_step(OneEquation(|_, slope, _| slope * slope * slope + slope - 2.0), 1.0).unwrap();
    assert!((y - 2.0).abs() < 1e-12);
}

#[test]
fn each_breakdown_is_told_apart() {
    assert_eq!(one_step(OneEquation(|_, _, _| f64::NAN), 1.0), Err(Breakdown::Undefined));
    assert_eq!(one_step(OneEquation(|_, _, _| 1.0), 1.0), Err(Breakdown::Singular));
    let rootless = OneEquation(|_, slope, _| slope * slope + slope + 1.0);
    assert_eq!(one_step(rootless, 1.0), Err(Breakdown::Diverged));
}
