//! The beginning of a run is right whatever its end, and however large or singular its start.

use crate::printed_forms::solves;
use crate::support::{assert_close, at, check, typed};
use libm::{erfc, exp, pow, tgamma};

#[check(unsupported = test)]
fn the_end_does_not_change_the_beginning() {
    for (text, expected) in [
        // The first two values are from `faults.json`.
        ("T = 1/sqrt(pi)*int((1-T(s)^4)/sqrt(t-s))", 0.805_145_342_3),
        (
            "x' = -3e5x*z + 2int(exp(s-t)*z(s)); z' = -3e5x*z + 4(0.1-z); x(0) = 1; z(0) = 0.1",
            0.500_013_672_66,
        ),
        ("x' = 1 + 0.1exp(-t); x(0) = 0", 1.1 - 0.1 * exp(-1.0)),
        ("y = t + 1 - x; D^0.5 x = -x; x(0) = 1", 2.0 - exp(1.0) * erfc(1.0)),
    ] {
        for end in [1.0, 300.0, 1e4, 1e7, 1e10, 1e12] {
            let mut run = typed(text, &format!("t_end={end}")).start().unwrap();
            assert_close(at(&mut *run, 1.0)[0], expected, 1e-7, &format!("{text} to {end}"));
            assert_eq!(run.warnings(), [], "{text} to {end}");
        }
    }
}

#[check(unsupported = test)]
fn a_step_that_outgrows_its_beginning_keeps_its_digits_there() {
    for (text, expected) in [
        ("x' = 3t^2 + exp(-t); x(0) = 0", 2.0 - exp(-1.0)),
        ("x'' = t^1.5; x(0) = 1; x'(0) = 0", 1.0 + 1.0 / 8.75),
        ("x = t^3 + exp(-t)", 1.0 + exp(-1.0)),
    ] {
        assert_close(
            at(&mut *typed(text, "t_end=1e6").start().unwrap(), 1.0)[0],
            expected,
            1e-6,
            text,
        );
    }
}

/// Both rates at 1e8 make Newton's matrix singular to rounding error in the longest steps.
#[check(unsupported = test)]
fn a_slow_loss_beside_a_fast_balance_is_followed() {
    let [slow, fast] = [1e2, 1e8].map(|rate| {
        let flux = format!("{rate}(A*B - C)");
        let text = format!(
            "A' = -{flux} - 1e-11A; B' = -{flux}; C' = {flux}; A(0) = 2; B(0) = 0.5; C(0) = 0"
        );
        at(&mut *typed(&text, "t_end=1e11").start().unwrap(), 1e11)[0]
    });
    assert_close(fast, slow, 1e-7, "A");
}

#[check(unsupported = test)]
fn extreme_starts_are_solved() {
    solves("D^0.01 y = 1; y(0) = 0", 10.0, pow(10.0, 0.01) / tgamma(1.01));
    solves("y' = -y; y(0) = 1e200", 10.0, 1e200 * exp(-10.0));
    // The past holds the value at the start itself, which is 0.
    solves("y = t^0.1 + 0.5y(t-1)", 1.5, pow(1.5, 0.1) + 0.5 * pow(0.5, 0.1));
    // These leave 0 as a power of t: an output after a dead time, and the argument of a kink.
    solves("m = int(y(s), t-2, t-0.5); y = t^0.3", 1.5, 1.0 / 1.3);
    solves("y = 0.8t^1.3 + 0.2abs(y)", 2.0, pow(2.0, 1.3));
}

#[check(unsupported = test)]
fn a_damped_relay_comes_to_rest_and_leaves_when_it_is_pulled() {
    let text = "y'' = -sign(y) - y' + 2step(t-100); y(0) = 1; y'(0) = 0";
    let mut run = typed(text, "t_end=103").start().unwrap();
    assert!(at(&mut *run, 90.0).iter().all(|value| value.abs() < 1e-12));
    assert_close(at(&mut *run, 103.0)[0], 2.0 + exp(-3.0), 1e-7, text);
    assert_eq!(run.warnings(), []);
}
