//! Integrals back to −∞: slow tails, and features far from the present.

use super::problem::{refusal, typed};
use crate::support::{at, check};
use core::f64::consts::PI;
use libm::{atan, cos, exp, pow, sin, sqrt};

const TOL: f64 = 1e-9;
const END: f64 = 2.0;
const ONE: &str = "y' = 0; y(t<=0) = 1";
const WAVE: &str = "y' = cos(t); y(t<=0) = sin(t)";

/// Checks the integral of `kernel` times `y` at the end. The kernel is in `u`.
#[track_caller]
fn integrates(kernel: &str, y: &str, exact: f64) {
    let equations = format!("m = int(({})*y(s), -inf, t); {y}", kernel.replace('u', "(t-s)"));
    let mut run = typed(&equations, END, TOL).unwrap_or_else(|why| panic!("{equations}: {why}"));
    let error = at(&mut *run, END)[0] / exact - 1.0;
    assert!(error.abs() < 3.0 * TOL && run.warnings().is_empty(), "{equations}: {error:e}");
}

#[check(unsupported = test)]
fn a_power_is_summed_to_its_end() {
    integrates("(1+u)^-1.05", ONE, 20.0);
    integrates("(1e-5+u)^-1.2", ONE, 50.0);
    integrates("(1e5+u)^-1.2", ONE, 0.5);
    integrates("1/(1+u^1.25)", ONE, 0.8 * PI / sin(0.8 * PI));
    integrates("ln(1+u)/(1+u)^1.5", ONE, 4.0);
    integrates("(1+u)^-1.25*step(1e8-1-u)", ONE, 4.0 * 0.99);
    integrates("1", "y' = 0; y(t<=0) = (1-t)^-1.1", 10.0 + END);
}

#[check(unsupported = test)]
fn a_slow_tail_may_oscillate() {
    integrates("u^-0.5", WAVE, sqrt(PI) * sin(END - PI / 4.0));
    integrates("exp(-u/1000)", WAVE, (1e-3 * sin(END) - cos(END)) / (1.0 + 1e-6));
    integrates("j0(u)", ONE, 1.0);
    // By the incomplete gamma function.
    integrates("(1+u)^-1.1", "y' = cos(t); y(t<=0) = 1+sin(t)", 10.0 + 0.567602661980);
}

#[check(unsupported = test)]
fn a_tail_without_a_sum_is_refused() {
    for (kernel, past) in [
        ("1/(1+t-s)", "1"),
        ("(1+t-s)^-1.4", "sqrt(1-t)"),
        ("1", "cos(t)"),
        ("1/(2+t-s)", "cos(t)^2"),
    ] {
        let error = refusal(&format!("y' = -int({kernel}*y(s), -inf, t); y(t<=0) = {past}"), END);
        assert!(error.contains("diverges") && error.contains("infinite limit"), "{error}");
    }
}

#[check(unsupported = test)]
fn a_feature_far_back_is_not_missed() {
    for age in [40.0, 777.0, 3e5] {
        let far = |kernel: &str| kernel.replace('x', &format!("(u-{age})")).replace("EXP", "exp");
        integrates(&far("step(x)*step(2-x)"), ONE, 2.0);
        integrates(&far("(1-abs(x))*step(1-abs(x))"), ONE, 1.0);
        integrates(&far("step(1-x^2)"), ONE, 2.0);
        integrates(&far("EXP(-u) + 1/(1+100x^2)"), ONE, 1.0 + (PI / 2.0 + atan(10.0 * age)) / 10.0);
        integrates(&far("(1+u)^-1.5 + EXP(-x^2)/1000"), ONE, 2.0 + sqrt(PI) / 1000.0);
        integrates(&far("EXP(-x^2)"), WAVE, sqrt(PI) * exp(-0.25) * sin(END - age));
        integrates("1", &format!("y' = 0; y(t<=0) = exp(-(t+{age})^2)"), sqrt(PI));
        let notch = 2.0 / sqrt(age + 1.0) - 2.0 * pow(age + 2.0, -0.5);
        integrates(&far("(1+u)^-1.5*(1 - step(x)*step(1-x))"), ONE, 2.0 - notch);
    }
}
