//! Typed equations that are right only once they are rewritten, against closed forms.

use crate::printed_forms::{all_flat, solves};
use crate::support::{assert_close, at, check};
use libm::{cos, erfc, exp, pow, sqrt, tgamma};
use std::f64::consts::PI;

#[check(unsupported = test)]
fn a_built_in_name_is_never_a_product() {
    all_flat(&[
        ("p' = cos(pi*t); p(0) = 0", 0.5, 1.0 / PI),
        ("p' = cos(pit); p(0) = 0", 0.5, 1.0 / PI),
        ("P' = Pi + PI; I' = 1; P(0) = I(0) = 0", 1.0, 2.0 * PI),
        (
            "q = d/dt I^0.3 y; y' = 1; y(0) = 2",
            4.0,
            (2.0 + 4.0 / 0.3) * pow(4.0, -0.7) / tgamma(0.3),
        ),
        ("q = d/dt D^0.5 y; y'' = 1; y(0) = y'(0) = 0", 4.0, 4.0 / sqrt(PI)),
        ("q = d/dt caputo(y, 0.5); y'' = 1; y(0) = y'(0) = 0", 4.0, 4.0 / sqrt(PI)),
    ]);
}

#[check(unsupported = test)]
fn complex_powers_of_the_age() {
    all_flat(&[
        ("m = int(s/sqrt(i*(t-s)))", 4.0, 32.0 / 3.0 * sqrt(0.5)),
        ("m = int(((1+i)*t - (1+i)*s)^-0.3)", 1.0, pow(2.0, -0.15) * cos(0.075 * PI) / 0.7),
        ("m = int(sqrt(2i*(t-s))^-1.5)", 1.0, 4.0 * pow(2.0, -0.75) * cos(0.375 * PI)),
        ("m = int((t-s)^(-0.5+i))", 1.0, 0.4),
        ("m = im((t-2)^(0.5+i)) + im(ln(-i*t))", 1.0, exp(-PI) - 0.5 * PI),
    ]);
}

#[check(unsupported = test)]
fn high_powers_of_a_difference_keep_their_digits() {
    // With v = 1 − exp(−u), the integral of vⁿ is Σ vᵏ/k over all k above n.
    let area = |n: u32, u: f64| -> f64 {
        (n + 1..2000).map(f64::from).map(|k| pow(1.0 - exp(-u), k) / k).sum()
    };
    all_flat(&[
        ("m = int((1-exp(s-t))^10)", 3.0, area(10, 3.0)),
        ("m = 1e20*int((1-exp((s-t)/100))^10)", 1.0, 1e22 * area(10, 0.01)),
        ("m = int(exp(s-t)*(exp(s-t)-1)^20)", 3.0, pow(1.0 - exp(-3.0), 21.0) / 21.0),
        ("m = int(exp(s-t)*(1-exp(s-t))^9.5)", 3.0, pow(1.0 - exp(-3.0), 10.5) / 10.5),
    ]);
    solves("m = int(sin(t-s)*(1-cos(t-s))^10, t/2, t)", 4.0, pow(1.0 - cos(2.0), 11.0) / 11.0);
}

#[check(unsupported = test)]
fn a_creep_function_gives_its_relaxation() {
    // For J = 1 + √u, the Laplace transform gives y = exp(z²) erfc(z), with z = Γ(3/2) √t.
    let relaxed = exp(PI) * erfc(sqrt(PI));
    let texts = [
        "1 = J(t) + int(J(t-s)*y'(s)); y(0) = 1",
        "1 = int(J(t-s)*y'(s), -inf, t); y(0) = 1; y(t<0) = 0",
        "y(0)*J(t) + int(J(t-s)*y'(s)) = q; m = y; q = step(t); y(0) = 1",
    ];
    for text in texts {
        all_flat(&[(&format!("{text}; J(u) = 1 + sqrt(u)"), 4.0, relaxed)]);
    }
}

#[check(unsupported = test)]
fn a_fitted_creep_function_is_stable_at_the_default_tolerance() {
    // The value is from Laplace inversion.
    for t_end in ["1000", "3000", "1e4"] {
        let mut scenario = pathmem_scenario::Scenario::new();
        let text = "1 = J(t) + int(J(t-s)*y'(s)); J(u) = 1 + (u/(500+u))^0.3; y(0) = 1";
        scenario.set("equations", text).unwrap();
        scenario.set("t_end", t_end).unwrap();
        let mut run = scenario.check().unwrap().start().unwrap();
        assert_close(at(&mut *run, 1000.0)[0], 0.527_222_435_7, 1e-8, t_end);
    }
}
