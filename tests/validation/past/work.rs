//! The limit on the work of one call. Work is counted here, and never timed.

use super::problem::{refusal, typed};
use crate::support::{at, check};
use libm::{cos, sin};
use pathmem::limits::MAX_WORK_PER_STEP;
use pathmem::memory::{Form, Integral, Memory, Moment, Read, ReadAt};
use pathmem::system::{Point, System, Unknown};
use pathmem::{Function, Method, kernel::Fading};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// What each value of a [`Counted`] function claims to cost.
const COST: usize = 2000;

/// A function that counts its values.
struct Counted(fn(&[f64]) -> f64, AtomicUsize);

impl Function for Counted {
    fn value(&self, args: &[f64]) -> f64 {
        self.1.fetch_add(1, Relaxed);
        self.0(args)
    }

    fn slope(&self, args: &[f64]) -> f64 {
        (self.0(&[args[0] * (1.0 + 1e-6)]) - self.0(&[args[0] * (1.0 - 1e-6)])) / (2e-6 * args[0])
    }

    fn cost(&self) -> usize {
        COST
    }
}

/// `y' = -(the sum of its terms)`, each of which has `y` as its signal.
struct Terms(Vec<Memory>);

impl System for Terms {
    fn unknowns(&self) -> Vec<Unknown> {
        vec![Unknown::new("y", &[1.0])]
    }

    fn memory(&self) -> Vec<Memory> {
        self.0.clone()
    }

    fn signals(&self, at: &Point<'_>, out: &mut [f64]) {
        out.fill(at.state[0]);
    }

    fn residuals(&self, at: &Point<'_>, out: &mut [f64]) {
        out[0] = at.state[1] + at.memory.iter().sum::<f64>();
    }
}

#[check(unsupported = test)]
fn all_the_integrals_of_a_run_share_one_limit() {
    for (method, runs) in [(Method::Auto { tol: 1e-8 }, 1), (Method::Direct { dt: 1e-3 }, 2)] {
        let rough = Arc::new(Counted(|x| x[0] * sin(1e9 * x[1] * x[3]), AtomicUsize::new(0)));
        let reads = vec![Read::new(ReadAt::Behind(0.0), None)];
        let integral = Integral::new(rough.clone(), Moment::At(0.0), Moment::Ago(0.0), 0, reads);
        let system = Terms(vec![Memory::integral(integral); 20]);
        let mut run = pathmem::start(system, method, (0.0, 10.0)).unwrap();
        let error = loop {
            let outcome = run.step();
            let work = COST * rough.1.swap(0, Relaxed);
            assert!(work < runs * MAX_WORK_PER_STEP / 10 * 11, "{method:?}: {work}");
            assert!(run.time() < 1.0);
            if let Err(error) = outcome {
                break error.to_string();
            }
        };
        assert!(error.contains("limit on work"), "{error}");
    }
}

#[check(unsupported = test)]
fn kernels_that_find_no_room_for_a_fit_use_the_stored_past() {
    let kernel = Arc::new(Counted(|u| 1.0 / (1.0 + u[0]), AtomicUsize::new(0)));
    let term = Memory::convolution_or_past(Fading::function("kernel", kernel.clone()));
    let run = pathmem::start(Terms(vec![term; 200]), Method::Auto { tol: 1e-6 }, (0.0, 1.0));
    let forms: Vec<_> = run.unwrap().memory_reports().iter().map(|report| report.form).collect();
    assert_eq!([forms[0], forms[199]], [Form::FittedModes, Form::WholePast]);
    assert!(COST * kernel.1.load(Relaxed) < MAX_WORK_PER_STEP);
}

#[check(unsupported = test)]
fn a_long_window_sums_its_past_only_once() {
    // Once for each stage would pass the limit.
    let equations = "m = int(y(s)^2, t-400, t); y' = 30cos(30t); y(t<=0) = sin(30t)";
    let mut run = typed(equations, 1.0, 1e-8).unwrap();
    for t in [0.3, 1.0] {
        let exact = 200.0 - (sin(60.0 * t) - sin(60.0 * (t - 400.0))) / 120.0;
        assert!((at(&mut *run, t)[0] / exact - 1.0).abs() < 1e-8);
    }
}

#[check(unsupported = test)]
fn a_kept_sum_stays_exact_as_its_signal_fades() {
    let equations = "m = int(y(s)*(2+cos(s)), t-30, t); y' = -y; y(t<=0) = exp(-t)";
    let from = |s: f64| libm::exp(-s) * (2.0 + 0.5 * (cos(s) - sin(s)));
    let found = at(&mut *typed(equations, 60.0, 1e-9).unwrap(), 60.0)[0];
    assert!((found / (from(30.0) - from(60.0)) - 1.0).abs() < 1e-8, "{found}");
}

#[check(unsupported = test)]
fn a_complex_power_needs_few_steps_over_the_stored_past() {
    // Mittag-Leffler's series. The window keeps the kernel from becoming modes.
    let equations = "y' = -int(y(s)*step(0.5-(t-s))/sqrt(i*(t-s))); y(0) = 1";
    let mut run = typed(equations, 1.0, 1e-8).unwrap();
    let found = at(&mut *run, 0.25);
    let error = libm::hypot(found[0] - 0.882292470804, found[1] - 0.109816793488);
    assert!(error < 1e-8 && run.stats().steps < 50, "{found:?} in {}", run.stats().steps);
}

#[check(unsupported = test)]
fn what_is_past_the_limit_says_so() {
    for equations in [
        "y' = 1 - int(floor(1e12*(y(t)-y(s)))); y(0) = 1",
        "y' = -int(y(s), t-1e7, t); y(t<=0) = cos(9t)",
    ] {
        assert!(refusal(equations, 1.0).contains("limit on work"), "{equations}");
    }
}
