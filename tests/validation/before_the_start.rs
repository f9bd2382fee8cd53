//! What typed equations read before the start, and what their jumps add, against closed forms.

use crate::printed_forms::{all_flat, solves};
use crate::support::check;
use libm::{cos, exp, pow, sin, sqrt};
use pathmem_scenario::Scenario;
use std::f64::consts::PI;

#[check(unsupported = test)]
fn a_memory_of_the_derivative_keeps_each_jump() {
    let faded = |rest: &str| format!("m = int(exp(s-t)*x'(s), -inf, t); x' = 0; {rest}");
    all_flat(&[
        (&faded("x(t<0) = if(t < -2, 0, 3) - step(t+0.3)"), 1.0, 3.0 * exp(-3.0) - exp(-1.3)),
        (&faded("x(t<0) = step(t)"), 1.0, exp(-1.0)),
        (&faded("x(t<0) = (t+1)/abs(t+1)"), 1.0, 2.0 * exp(-2.0)),
        (&faded("x(t<0) = step(4-t^2)*exp(t)"), 1.0, 0.5 * (exp(-5.0) + exp(-1.0))),
        (&faded("x(t<0) = floor(t)"), 1.0, 1.0 / (exp(1.0) - 1.0)),
        (&faded("x(t<5) = step(t-4.3)/2; x(5) = 1"), 6.0, 0.5 * (exp(-1.0) + exp(-1.7))),
        ("m = int(x'(s)/sqrt(t-s), -inf, t); x' = 1; x(0) = 2; x(t<0) = 0", 4.0, 5.0),
        ("m = int(exp(-s^2)*x'(t-s), 0, inf); x' = 0; x(t<0) = step(t+0.5)", 1.0, exp(-2.25)),
        ("m = int(exp(s-t)*x'(s-1)); x' = 0; x(t<0) = 0; x(0) = 1", 3.0, exp(-2.0)),
        ("m = im(int(x'(s), -1, t)); x' = 0; x(t<0) = 0; x(0) = 2i", 1.0, 2.0),
        (
            "m = int(exp(1e9(s-t))*x'(s), -inf, t); x' = 0; x(t<0) = 1e5 + step(t+1e-9)",
            1e-9,
            exp(-2.0),
        ),
        // A jump enters a window and leaves it, and one at the lower limit is outside.
        ("y' = int((t-s)*x'(s), t-3, t-2); x' = 0; y(0) = 0; x(t<0) = 0; x(0) = 1", 5.0, 2.5),
        ("m = int(x'(s), t-3.5, t); x' = 0; x(t<0) = floor(t)", 1.0, 3.0),
        ("m = int(x'(s)) + D^0.5 x; x' = 0; x(t<0) = 0; x(0) = 1", 1.0, 0.0),
    ]);
}

#[check(unsupported = test)]
fn higher_derivatives_and_factors_that_jump_too() {
    let faded = |of: &str, rest: &str| format!("m = int(exp(2(s-t))*{of}, -inf, t); {rest}");
    all_flat(&[
        (&faded("x''(s)", "x'' = 0; x(t<0) = abs(t+1)"), 1.0, 2.0 * exp(-4.0)),
        (&faded("x''(s)", "x'' = 0; x(t<0) = 0; x(0) = 1; x'(0) = 5"), 1.0, 3.0 * exp(-2.0)),
        (&faded("x(s)^2*x'(s)", "x' = 0; x(t<0) = 1; x(0) = 2"), 1.0, 7.0 / 3.0 * exp(-2.0)),
        (&faded("E'(s)", "E = x^3; x' = 0; x(t<0) = 1 + step(t+1)"), 1.0, 7.0 * exp(-4.0)),
        (&faded("tanh(x'(s))", "x' = 0; x(t<0) = 1; x(0) = 2"), 1.0, 0.0),
        // This past has a step, but no jump.
        (&faded("2x'(s)^2", "x' = 0; x(t<0) = step(t+0.1)*(t+0.1)"), 1.0, exp(-2.0) - exp(-2.2)),
    ]);
}

#[check(unsupported = test)]
fn given_signals_and_named_results_have_derivatives() {
    let lagged = 0.5 * (sin(5.0) + cos(5.0));
    all_flat(&[
        ("m' + m = x'; x = sin(t); m(0) = 0.5", 5.0, lagged),
        ("m = int(exp(s-t)*x'(s), -inf, t); x = sin(t); x(t<0) = sin(t)", 5.0, lagged),
        ("m = x'' + x'(t-1); x = 2p; p = t^3", 3.0, 60.0),
        ("m = D^0.5 x; x = sqrt(t)", 4.0, 0.5 * sqrt(PI)),
        ("m = D^1.5 x; x = t^3", 4.0, 64.0 / sqrt(PI)),
        ("m = D^0.5 x; x = step(t-1)", 5.0, 0.5 / sqrt(PI)),
        ("m = d/dt I^0.5 x; x = 1 + t", 4.0, 4.5 / sqrt(PI)),
        ("m = int(exp(s-t)*x'(s)); x = (t > 0) - step(t-2)", 3.0, exp(-3.0) - exp(-1.0)),
        ("m = int(exp(s-t)*x'(s)); x = floor(t)", 2.5, exp(-1.5) + exp(-0.5)),
        ("m = int(exp(s-t)*x'(s), -inf, t); x(t) = step(t)", 3.0, exp(-3.0)),
        ("m = int(x'(t-s)*y(s)); x = step(t-1); y' = 1; y(0) = 0", 3.0, 2.0),
        ("m = int(x'(s)); x = if(t < 1, sqrt(1-t), 3)", 2.0, 2.0),
        ("m = int(exp(s-t)*x'(s)); x = y + step(t-1); y' = 0; y(0) = 0", 3.0, exp(-2.0)),
        ("m = E'; E = y^2; y' = -y; y(0) = 1", 1.0, -2.0 * exp(-2.0)),
    ]);
}

#[check(unsupported = test)]
fn a_named_lag_keeps_its_flat_cost() {
    all_flat(&[
        ("y' = 2y(t-d) - 2y + 1 + 2d; d = 1 + c; c = 0.1sin(y); y(t<0) = t", 10.0, 10.0),
        ("m = int(y(t-s), 0, d); d = 1 + 0.1sin(t); y' = 0; y(0) = 1", 10.0, 1.0 + 0.1 * sin(10.0)),
        ("m = y(g); g = t - 2 - sin(t); y' = 1; y(t<0) = t", 10.0, 8.0 - sin(10.0)),
    ]);
}

#[check(unsupported = test)]
fn a_memory_inside_another_follows_the_past() {
    let (t, window) = (0.25, 1.0 - exp(-1.0));
    let growing = [
        ("m = int(w(s), t-1, t); w = int(y(s), t-1, t)", exp(t) * pow(window, 2.0)),
        ("m = int(W(s), t-1, t); W(u) = int(y(r), r, u-1, u)", exp(t) * pow(window, 2.0)),
        ("m = int(int(int(y(q), q, r-1, r), r, s-1, s), s, t-1, t)", exp(t) * pow(window, 3.0)),
        ("m = int(exp(s-t)*int(exp(r-s)*y(r), r, -inf, s), s, -inf, t)", 0.25 * exp(t)),
        ("m = int(int(y(r), r, 0, s), s, t-1, t)", exp(t) * window - 1.0),
        ("m = w(t-1); w = int(y(s), t-1, t)", exp(t - 1.0) * window),
        ("m = w(t-1); w = y(t-2)*y'", exp(2.0 * t - 4.0)),
        ("m = w(t-1); w = int(y(s)) + I^0.5 y", 0.0),
    ];
    for (text, expected) in growing {
        all_flat(&[(&format!("{text}; y' = y; y(t<0) = exp(t)"), t, expected)]);
    }
    all_flat(&[
        ("m = int(int(exp(r-s)*y(r), r, -inf, s), s, t-1, t); y' = 0; y(0) = 1", t, 1.0),
        ("m = int(int(x'(r), r, s-1, s), s, t-2, t); x' = 0; x(t<0) = step(t+1.2)", t, 1.0),
        ("y = 1 + int(int(y(r), r, s-1, s), s, t-1, t)/2", t, 2.0),
    ]);
}

#[check(unsupported = test)]
fn a_box_far_from_age_0_is_seen() {
    let cases = [
        ("int(max(0, 1-abs(t-s-500))*s*y(s), -inf, t); y(0) = 1", -497.0),
        ("int(max(0, 1-(s-500)^2)*y(t-s), 0, inf); y(0) = 3", 4.0),
        ("int(max(0, 1-(s-500)^2)*y(t-s), 0, 1000); y(0) = 3", 4.0),
        ("int((exp(s-t) + (300 < t-s)*(t-s < 301))*y(s), -inf, t); y(0) = 1", 2.0),
        ("int(y(s-1), -inf, t); y(t<0) = (abs(t+100) < 0.01)", 0.02),
        ("int(step(t-s-30-y(t))*step(31+y(t)-t+s), -inf, t); y(0) = 1", 1.0),
        ("int(step(s-50)*step(51-s), 0, inf); y(0) = 1", 1.0),
    ];
    for (text, expected) in cases {
        solves(&format!("m = {text}; y' = 0"), 3.0, expected);
    }
    // One box passes over another in a hundredth of the run.
    let passing = "y' = int((abs(t-s-30) < 0.05)*x(s), -inf, t); x(t<0) = (abs(t+17) < 0.05)";
    solves(&format!("{passing}; x' = 0; y(0) = 0"), 25.0, 0.01);
}

#[check(unsupported = test)]
fn the_fix_of_each_remark_gives_what_was_meant() {
    let cases = [
        ("h' = q(t-3); q = 2step(t); h(0) = 0", 0, 4.0),
        ("h' = q(t-3); q = 2p; p = 1 + t; h(0) = 0", 0, 5.0),
        ("h' = q(t-3); q = 1 + t; h(0) = 0", 1, 4.0),
        ("m = int(q(s), t-8, t); q = cos(t)", 0, sin(5.0) + sin(3.0)),
        ("m = int(exp(s-t)*x'(s), -inf, t); x = step(t)", 0, exp(-5.0)),
        ("c' = feed(t-4)(1+t); feed = 2; c(0) = 0", 0, 35.0),
        ("c' = feed(t-4)^2; feed = 2; c(0) = 0", 1, 4.0),
        ("c' = 3feed(t-4); feed = 2; c(0) = 0", 2, -45.0),
        ("y' = C_1; C1 = 2; y(0) = 0", 0, 10.0),
        ("y' = 1; b = 2; y(0) = 0", 0, 5.0),
    ];
    for (text, choice, expected) in cases {
        let remarks = |text: &str| {
            let mut scenario = Scenario::new();
            scenario.set("equations", text).unwrap();
            scenario.read_equations().result.unwrap().remarks().to_vec()
        };
        let [remark] = &remarks(text)[..] else { panic!("{text}: {:?}", remarks(text)) };
        let fixed = &remark.fixes[choice].text;
        solves(fixed, 5.0, expected);
        assert_eq!(remarks(fixed), [], "{fixed}");
    }
}
