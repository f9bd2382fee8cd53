//! A solution that sticks on a jump of its integrand.

use super::problem::typed;
use crate::support::{at, check};
use core::f64::consts::PI;
use libm::sin;

#[check(unsupported = test)]
fn a_record_low_holds_until_the_force_lets_go() {
    // At a record low the integral is 0, and any rise adds more to it than to the force. So from
    // 3π/2 on, y' is the force where that is negative, and otherwise 0.
    for (equations, force) in [
        ("y' = cos(t) - int(step(y(t)-y(s))); y(0) = 0", 1.0),
        ("y' = 0.4cos(t) - int(step(y(t)-y(s))); y(0) = 0", 0.4),
        ("y' = int(step(y(s)-y(t))) - cos(t); y(0) = 0", -1.0),
        ("y' = 1e6*(cos(t) - int(step(y(t)-y(s))*(1 + 1e-30*sin(t*s)))); y(0) = 0", 1e6),
    ] {
        let mut run = typed(equations, 10.0, 1e-8).unwrap();
        let low = at(&mut *run, 4.0)[0] - force * (1.0 + sin(4.0));
        for (t, fall) in [(1.6 * PI, 0.0), (2.4 * PI, 0.0), (10.0, 1.0 - sin(10.0))] {
            let error = at(&mut *run, t)[0] / (low - force * fall) - 1.0;
            assert!(error.abs() < 5e-7, "{equations} at {t}: {error:e}");
        }
        assert!(run.stats().steps < 200, "{equations}: {}", run.stats().steps);
    }
}

#[check(unsupported = test)]
fn a_turn_that_cannot_hold_is_passed() {
    // Steps crawl at the peak near t = 0.5, but nothing holds y there. The value is by Euler's
    // method, with steps of 5e-5 over a sorted past.
    let mut run = typed("y' = 0.5cos(t) - int(step(y(t)-y(s))); y(0) = 0", 20.0, 1e-8).unwrap();
    assert!((at(&mut *run, 1.0)[0] - 0.1056).abs() < 1e-4);
}
