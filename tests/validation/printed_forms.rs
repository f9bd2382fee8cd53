//! Typed equations of each kind and in many spellings, against closed forms.

use crate::support::{assert_close, at, check};
use libm::{cos, cosh, erfc, exp, pow, sin, sqrt, tgamma};
use pathmem_scenario::Scenario;
use std::f64::consts::{E, PI};

/// Checks the first column at `t`, and says whether the cost was flat.
pub fn solves(text: &str, t: f64, expected: f64) -> bool {
    let mut scenario = Scenario::new();
    for (key, value) in [("equations", text), ("t_end", &t.to_string()), ("tol", "1e-10")] {
        scenario.set(key, value).unwrap();
    }
    let run = scenario.check().unwrap_or_else(|problem| panic!("{text}: {problem}"));
    let mut run = run.start().unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_close(at(&mut *run, t)[0], expected, 1e-8 * expected.abs().max(1.0), text);
    assert_eq!(run.warnings(), [], "{text}");
    run.stats().flat
}

pub fn all_flat(cases: &[(&str, f64, f64)]) {
    for &(text, t, expected) in cases {
        assert!(solves(text, t, expected), "{text} is not flat");
    }
}

/// The solution of y'' + y' + y = 0 from y = 1 at rest.
fn damped(t: f64) -> f64 {
    let angle = sqrt(0.75) * t;
    exp(-0.5 * t) * (cos(angle) + sin(angle) / sqrt(3.0))
}

/// The Mittag-Leffler function, by its series.
fn mittag_leffler(a: f64, b: f64, z: f64) -> f64 {
    let powers = (0..(150.0 / a) as u32).map(f64::from);
    powers.map(|k| pow(z, k) / tgamma(a * k + b)).sum()
}

#[check(unsupported = test)]
fn one_equation_in_many_spellings() {
    let spellings = [
        r"\frac{dy}{dt} = -\int_0^t e^{-(t-s)} y(s)\,ds, \quad y(0)=1",
        r"\dot y = -\int_{0}^{t} \exp\left(-(t-\tau)\right) y(\tau) \, \mathrm{d}\tau; y(0)=1",
        r"\dot{y}(t) = -\int_0^te^{s-t}y(s)ds \\ y(0) = 1",
        r"$$y'(t) = -\int_0^t \frac{y(s)\,ds}{e^{t-s}}$$; $y(t=0)=1$",
        "ẏ = −∫₀ᵗ e^(s−t) y(s) ds; y(0)=1",
        "y'(t) = -∫_0^t ds exp(-s) y(t-s) with y(0) = 1",
        "y' = -∫_0^t e^(-(t-t')) y(t') dt'; y(0)=1",
        "{D[y[t], t] == -Integrate[Exp[-(t-s)] y[s], {s,0,t}], y[0]==1}",
        "diff(y,t) = -int(exp(s-t).*y(s), s, 0, t); y(0)=1",
        "y' = -integrate(np.exp(-(t-s))*y(s), (s,0,t)); y(0)=1",
        "y' = -int(exp(-(t-s))*y(s), s=0..t); y(0)=1",
        "gamma = 1; y' = -int(exp(-gamma(t-s)) y(s)); y(0)=1",
        "Γ(u) = exp(-u); y' = -int(Γ(t-τ) y(τ)); y(0)=1",
        "y'(x) = -∫_0^x exp(t-x) y(t) dt; y(0)=1",
        "G(a,b) = exp(b-a)\r\ny' =\r\n  -int(G(t,s)*y(s))  # memory\r\ny(0) = 1.",
        "y' = ∫_t^0 k(t-s) y(s) ds; k(u) = -g'(u); g(u) = exp(-u); y(0) = 1",
        "y' = -int((cosh(t-s) - sinh(t-s))*y(s)); y(0)=1",
        "y' = -∫_{-∞}^t exp(s-t) y(s) ds + exp(-t); y(t<0)=1",
        "y' = -int(exp(-s)*y(t-s), 0, inf); y(t<0)=0; y(0)=1",
        "y = 1 - int((1-exp(-(t-s)))*y(s))",
        "d²y/dt² + dy/dt + y = 0; y(0)=1; dy/dt(0) = 0",
        r"\frac{d^2 y}{d t^2} + \frac{d}{dt} y = -y; y(0)=1, y'(0)=0",
    ];
    all_flat(&spellings.map(|text| (text, 5.0, damped(5.0))));
}

#[check(unsupported = test)]
fn products_are_told_from_calls_and_delays() {
    let logistic = 1.0 / (1.0 + exp(-2.0));
    all_flat(&[
        ("N' = r N(1-N/K); N(0) = 0,5; r = K = 1", 2.0, logistic),
        ("I' = βSI; S' = -βSI; β=1; S(0) = 1 - I(0); I(0) = 0.5", 2.0, logistic),
        ("i' = s*i; s' = -s*i; s(0) = i(0) = 0.5", 2.0, logistic),
        (r"\dot y = kxy; \dot x = -kxy; k = 1; x(0)=y(0)=\frac12", 2.0, logistic),
        ("D = 2; y' = -D^2 y; y(0) = 1", 1.0, exp(-4.0)),
        ("y' = -y(0) y²(t); y(0) = 2", 1.0, 0.4),
        ("y' = cos t + sin 2t; y(0) = 0", 1.0, sin(1.0) + 0.5 * (1.0 - cos(2.0))),
        ("y' = if(t < 1, 2, 0) + (t > 1); y(0) = 0", 3.0, 4.0),
        ("y^(4)(t) = y; y(t<0) = cos(t)", 3.0, cos(3.0)),
        ("y = 1 + ∫_1^t y(s) ds", 2.0, E),
    ]);
}

#[check(unsupported = test)]
fn implicit_algebraic_and_first_kind_equations() {
    all_flat(&[
        ("y' + y'^3 = 2; y(0) = 0", 3.0, 3.0),
        ("y^2 = 1 + t", 3.0, 2.0),
        ("x' = y; x + y = 1; x(0) = 0", 2.0, 1.0 - exp(-2.0)),
        ("x' + y' = y - x; x' - y' = x + y; x(0) = 0; y(0) = 1", 2.0, sin(2.0)),
        ("y' = -1e6*(y - cos(t)) + int(y(s)) - 2sin(t); y(0) = 1", 5.0, cos(5.0)),
        ("d/dt(y^2) = 2; y(0) = 1", 4.0, 3.0),
        ("int((t-s)*y(s)) = t^3/6", 2.0, 2.0),
        ("t^2 = int(sin(t-s)*y(s))", 2.0, 6.0),
        ("int(exp(t-s)*y(s)^2) = exp(2t) - exp(t)", 1.0, E),
        ("int((2+t^2-s^2)*y(s)) = t^2", 1.0, exp(-0.5)),
        ("int(j0(t-s)*y(s)) = sin(t)", 5.0, libm::j0(5.0)),
        ("int(y(s)/sqrt(t-s)) = t", 2.0, 2.0 * sqrt(2.0) / PI),
        ("int(y(s)/sqrt(t-s)) = 1 + t", 4.0, 4.5 / PI),
        ("I^1.5 y = t^2", 4.0, 4.0 / tgamma(1.5)),
    ]);
}

#[check(unsupported = test)]
fn fractional_operators() {
    let half_order = [
        "caputo(y, 1-b) = -y; b = 0.5; y(0) = 1",
        r"{}^{C}D_t^{1/2} y(t) = -y(t); y(0) = 1",
        "y = 1 - I^0.5 y",
        "y = 1 - 1/sqrt(pi) ∫_0^t y(s)/sqrt(t-s) ds",
        "1/gamma(0.5)*int(y'(s)/(t-s)^0.5) = -y; y(0) = 1",
        "d/dt int((y(s)-1)/sqrt(pi*(t-s))) = -y; y(0) = 1",
        "(1+t) D^(1/2)(y - 1) = -y*(1+t); y(0) = 1",
    ];
    all_flat(&half_order.map(|text| (text, 4.0, exp(4.0) * erfc(2.0))));
    for a in [0.1, 0.9, 1.001, 1.99, 2.5, 3.7] {
        let expected = mittag_leffler(a, 1.0, -pow(0.9, a));
        all_flat(&[
            (&format!("D^{a} y = -y; y(t<0) = 1"), 0.9, expected),
            (&format!("y = 1 - I^{a} y"), 0.9, expected),
        ]);
    }
    all_flat(&[
        ("D^1.5 y = -y; y(0) = 0; y'(0) = 1", 3.0, 3.0 * mittag_leffler(1.5, 2.0, -pow(3.0, 1.5))),
        (
            "D^0.7 x = y; D^0.7 y = -x; x(0) = 1; y(0) = 0",
            2.0,
            mittag_leffler(1.4, 1.0, -pow(2.0, 1.4)),
        ),
        ("D^0.5 y = y(t-1) - y + 2t - 1 + 2t^1.5/gamma(2.5); y(t<0) = 1 + t^2", 3.0, 10.0),
        ("D^0.5 z = i z; z(0) = 1", 2.0, exp(-2.0)),
        ("y'' + D^0.5 y = 2 + 2t^1.5/gamma(2.5); y(0) = y'(0) = 0", 3.0, 9.0),
        (
            "D^1.7 y + D^1.2 y + D^0.4 y = p(0.3) + p(0.8) + p(1.6) + p(0.6)/2
             p(a) = 2t^a/gamma(1+a); y(0) = y'(0) = 1",
            3.0,
            13.0,
        ),
    ]);
}

#[check(unsupported = test)]
fn delays_and_windows() {
    all_flat(&[
        ("y' = -y(t-1); y(0) = 1", 3.0, -1.0 / 6.0),
        ("y'(t) = -y(t-τ); y(t) = 1 for -tau ≤ t ≤ 0; tau = 1", 3.0, -1.0 / 6.0),
        ("y'[t] == -y[t-1]; y[t /; t <= 0] == 1", 3.0, -1.0 / 6.0),
        ("y' = y + y'(t-1); y(t<0) = 1", 2.0, E + E * E),
        ("y'' = y'(t-pi/2) - 2y; y(t<0) = sin(t)", 10.0, sin(10.0)),
        (
            "g(t) = t-1-sin(t)^2; y' = cos(t) + sin(g(t)) - y(g(t)); y(t<0) = sin(t)",
            10.0,
            sin(10.0),
        ),
        ("y' = -y(floor(t))/2; y(0) = 1", 3.0, 0.125),
        ("y = y(t-1)/2 + 1; y(t<0) = 0", 2.5, 1.75),
        ("y' = ∫_{-1}^0 y(t+s) ds/(1-exp(-1)); y(t<0) = exp(t)", 3.0, exp(3.0)),
        ("y' = 2∫_{t-1}^t exp(s-t) y(s) ds/(1-exp(-2)); y(t<0) = exp(t)", 3.0, exp(3.0)),
        ("y' = 4∫_0^∞ s exp(-s) y(t-s) ds; y(t<0) = exp(t)", 3.0, exp(3.0)),
        ("y' = 1 + 2∫_{-∞}^t (t-s)^2 exp(s-t) cos(t-s) y(s) ds; y(t<0) = 1", 3.0, 1.0),
        ("y = 1 - if(t<1, t - t^2/2, 1/2) + int(max(0, 1-(t-s))*y(s))", 4.0, 1.0),
        ("y' = 1 + t - t^2/2 + int(y(s-1)); y(t<0) = t", 3.0, 3.0),
    ]);
}

#[check(unsupported = test)]
fn integrands_that_separate() {
    let third_order = (exp(-3.0) + 2.0 * exp(1.5) * cos(sqrt(6.75))) / 3.0;
    all_flat(&[
        ("y' = 1 - exp(-t)*int(exp(s)*y(s)); y(0) = 1", 2000.0, 1.0),
        ("y' = 1 - int(exp(-t)*exp(s)*y(s)); y(0) = 1", 2000.0, 1.0),
        ("y = (1 + exp(-t^2))/2 + int(s*exp(s^2-t^2)*y(s))", 40.0, 1.0),
        ("y = t + int((sin(t)*cos(s) - cos(t)*sin(s))*y(s))", 3.0, 7.5),
        ("y = 1 - sin(2t) + sin(t) + int(cos(t+s)*y(s))", 3.0, 1.0),
        ("y = 1 + int((t-s)^3*y(s))/6", 5.0, 0.5 * (cosh(5.0) + cos(5.0))),
        ("y' = 1 - 4t^3/3 + int((t + s + y(t))*y(s)); y(0) = 0", 1.5, 1.5),
        ("y = 1 - pi*t/2 + int(y(s)*s/sqrt(s*(t-s)))", 1.0, 1.0),
        ("y = 1 - t*ln(t) + t + int(ln(t-s)*y(s))", 2.0, 1.0),
        ("y' = -∫_0^t ∫_0^s y(r) dr ds; y(0) = 1", 3.0, third_order),
        ("y' = cos(t) + int(sin(y(t)-y(s))); y(0) = 0", 5.0, 5.0),
        ("y' = j0(2t) - 2int(j1(2(y(s)-y(t)))); y(0) = 0", 3.0, 3.0),
        ("y' = 1 - sqrt(pi)/2*erf(t) + int(exp(-(y(s)-y(t))^2)); y(0) = 0", 3.0, 3.0),
        ("y' = 1 - t^4/4 + int((y(t)-y(s))^3); y(0) = 0", 1.0, 1.0),
    ]);
}

#[check(unsupported = test)]
fn terms_that_need_the_whole_past() {
    let cases = [
        ("y = 1 - ln(1+2t) + ln(1+t) + int(y(s)/(1+t+s))", 3.0, 1.0),
        ("y = (sin(t) + t*cos(t))/2 + int(y(t-s)*y(s))", 3.0, sin(3.0)),
        ("y = t - 3t^2/8 + int(y(s), t/2, t)", 2.0, 2.0),
        ("y' = 1 - 2sqrt(t) + int((y(t)-y(s))/(t-s)^1.5); y(0) = 0", 1.0, 1.0),
        ("int(y(s)/sqrt(t^2-s^2)) = t", 1.0, 1.0),
        ("y' = y(t/2)*exp(t/2)/2 + y/2; y(0) = 1", 3.0, exp(3.0)),
        ("y' = y*y(ln(y))/t; y(t<1) = 1", 5.0, exp(5.0 / E)),
        ("y' = cos(t)*y(y-2); y(t<0) = 1", 3.0, 1.0 + sin(3.0)),
        ("int(sin(t*(t-s))*y(s)) = 2t*sinc(t^2/2)^2*t^2/4", 1.0, 1.0),
        (
            "a(t) = 0.5 - 0.1t; int(y'(s)/(t-s)^a(t))/gamma(1-a(t)) + y' = 1 + t^(1-a(t))/gamma(2-a(t)); y(0) = 0",
            1.0,
            1.0,
        ),
    ];
    for (text, t, expected) in cases {
        assert!(!solves(text, t, expected), "{text} claims to be flat");
    }
}

#[check(unsupported = test)]
fn complex_unknowns() {
    all_flat(&[
        ("i c' = c; c(0) = 1; P = abs(c)^2", 3.0, cos(3.0)),
        ("z' = i*|z|^2*z; z(0) = 2", 1.0, 2.0 * cos(4.0)),
        ("z' = conj(z) + im(z); z(0) = 1 + i", 1.0, E + libm::sinh(1.0)),
        ("c' = -int(exp(-1.5j*(t-s))*c(s)); c(0) = 1", 8.0, 0.8 * cos(4.0) + 0.2 * cos(16.0)),
        ("c = 1 - t/(1 + i t) + int(c(s)/(1 + i(t-s))^2)", 5.0, 1.0),
    ]);
}

#[check(unsupported = test)]
fn no_scale_of_time_is_favoured() {
    for scale in [1e-9, 1e9] {
        let cases = [
            ("T^2 y' = -int(exp(-(t-s)/T)*y(s)); y(0) = 1", 5.0, damped(5.0)),
            ("sqrt(T) D^0.5 y = -y; y(0) = 1", 4.0, exp(4.0) * erfc(2.0)),
            ("T y' = -y(t-T); y(0) = 1", 3.0, -1.0 / 6.0),
            ("y = 1 - int((t-s)*y(s))/T^2", 3.0, cos(3.0)),
            ("int(cos((t-s)/T)*y(s)) = t", 1.0, 1.5),
            ("y = 1 - atan(t/T) + int(T*y(s)/(T^2 + (t-s)^2))", 3.0, 1.0),
        ];
        for (text, t, expected) in cases {
            all_flat(&[(&format!("{text}; T = {scale:e}"), t * scale, expected)]);
        }
    }
}
