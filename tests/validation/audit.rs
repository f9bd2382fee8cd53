//! The audit of the modes against the integrals as they were typed.

use crate::printed_forms::solves;
use crate::support::{assert_close, at, check, times, typed};
use libm::{erf, exp, sqrt};
use pathmem::memory::{Integral, Memory, Moment, Read, ReadAt};
use pathmem::system::{Point, Slopes, System, Unknown};
use pathmem::{Checks, Method, Shortfall, function::field, kernel::Fading};
use std::f64::consts::PI;

#[check(unsupported = test)]
fn an_expansion_that_cancels_gives_way_to_the_stored_past() {
    // Each is the integral of cos(s)^4 or sin(s)^2, whatever the offset.
    let fourth = |t: f64| 3.0 * t / 8.0 + (2.0 * t).sin() / 4.0 + (4.0 * t).sin() / 32.0;
    for offset in [1e3, 1e5] {
        let text = format!("m = int((x(t)-z(s))^4); x = {offset}+0t; z = {offset}+cos(t)");
        assert!(!solves(&text, 3.0, fourth(3.0)));
    }
    let text = "m = int(exp(s^2-t^2)*2s*(x(t)-z(s))^4); x = 1000+0t; z = 1001+0t";
    solves(text, 2.0, 1.0 - exp(-4.0));
    let fed_back = "y' = -y + int((x(t)-z(s))^4); x = 1000+0t; z = 1001+0t; y(0) = 0";
    solves(fed_back, 2.0, 1.0 + exp(-2.0));
}

#[check(unsupported = test)]
fn a_fit_that_is_magnified_gives_way_to_the_stored_past() {
    // The integral of exp(-(u-c)^2 - r u) over ages up to t.
    let bump = |c: f64, r: f64, t: f64| {
        let centre = c - r / 2.0;
        exp(r * r / 4.0 - r * c) * sqrt(PI) / 2.0 * (erf(t - centre) + erf(centre))
    };
    let growing = "m = int(exp(-(t-s-5)^2)*y(s)); y' = 4y; y(0) = 1";
    solves(growing, 9.0, exp(36.0) * bump(5.0, 4.0, 9.0));
    let outside = "m = exp(3t)*int(exp(-(t-s)^2)*y(s)); y' = -3y; y(0) = 1";
    solves(outside, 12.0, bump(0.0, -3.0, 12.0));
    solves("m = int(exp(-(x(t)-x(s))^2)*exp(t-s)); x' = 1; x(0) = 0", 30.0, bump(0.0, -1.0, 30.0));
}

#[check(unsupported = test)]
fn a_kernel_that_rises_from_nothing_keeps_its_modes() {
    let text = "m = int(exp(-1/(4(t-s)))/(t-s)^1.5*y(s)); y' = 0; y(0) = 1";
    let mut run = typed(text, "t_end=300").start().unwrap();
    for t in times(0.0, 1.0, 50) {
        assert_close(at(&mut *run, t)[0], 2.0 * sqrt(PI) * libm::erfc(0.5 / sqrt(t)), 1e-7, text);
        assert!(run.stats().flat && run.warnings().is_empty());
    }
}

#[check(unsupported = test)]
fn the_full_audit_changes_no_bit_of_a_sound_run() {
    for text in [
        "x'' + x' = 1.5int(j1(x(t)-x(s))*exp(-0.01(t-s))); x(0) = 1; x'(0) = 1",
        "y' = -int(exp(-(t-s)^2)*y(s)) + sign(1-y)*sin(t); y(0) = 1",
        "D^0.6 y = -y(t-1) + int(exp(s-t)*y(s-1)); y(0) = 1",
    ] {
        let [off, usual, full] = [Checks::Off, Checks::Usual, Checks::Full].map(|checks| {
            let mut run = typed(text, "t_end=100").start_checked(checks).unwrap();
            (at(&mut *run, 100.0), run.stats(), run.warnings().len())
        });
        assert_eq!([&usual, &full], [&off; 2], "{text}");
    }
}

#[check(unsupported = test)]
fn a_late_doubt_is_looked_into_and_one_past_the_limit_warns() {
    // The factor outside grows from t = 6 or t = 2,000, after few steps or after thousands.
    let text = |onset: f64| {
        format!("m = exp(max(0, t-{onset}))*int(exp(-(t-s)^2/9)*y(s)); y = (t<{onset})*cos(5t)")
    };
    let expected = |onset: f64| {
        let stored = text(onset).replace("y(s)", "y(s)*(1+1e-30sin(t*s))");
        at(&mut *typed(&stored, "t_end=30").start().unwrap(), 30.0)[0]
    };
    let mut run = typed(&text(6.0), "t_end=30").start().unwrap();
    assert_close(at(&mut *run, 30.0)[0], expected(6.0), 1e-7, "early");
    assert_eq!(run.warnings(), []);

    let mut run = typed(&text(2000.0), "t_end=2024").start().unwrap();
    at(&mut *run, 2024.0);
    let warning = run.warnings()[0];
    assert!(warning.cause == Shortfall::Magnified && warning.since > 2000.0, "{warning}");
}

/// `y' = -∫ exp(s - t) y ds`, which claims that its kernel is `exp(decay (s - t))`. With `is_audit`
/// it is the audit of that.
struct Claim {
    decay: f64,
    is_audit: bool,
}

impl System for Claim {
    fn unknowns(&self) -> Vec<Unknown> {
        vec![Unknown::new("y", &[1.0])]
    }

    fn memory(&self) -> Vec<Memory> {
        let decay = self.decay;
        let integrand = field(move |arguments| arguments[0] * exp(-decay * arguments[2]));
        let reads = vec![Read::new(ReadAt::Behind(0.0), None)];
        vec![match self.is_audit {
            true => Memory::integral(Integral::new(
                integrand,
                Moment::At(0.0),
                Moment::Ago(0.0),
                0,
                reads,
            )),
            false => Memory::convolution(Fading::exponential(1.0)),
        }]
    }

    fn signals(&self, at: &Point<'_>, out: &mut [f64]) {
        out[0] = at.state[0];
    }

    fn residuals(&self, at: &Point<'_>, out: &mut [f64]) {
        out[0] = at.memory[0] + if self.is_audit { 0.0 } else { at.state[1] };
    }

    fn linearise(&self, _: &Point<'_>, out: &mut Slopes) -> bool {
        out.row_mut(0)[2] = f64::from(self.is_audit);
        self.is_audit
    }

    fn has_audit(&self) -> bool {
        true
    }

    fn audit(&self) -> Option<Box<dyn System>> {
        Some(Box::new(Self { is_audit: true, ..*self }))
    }
}

#[check(unsupported = test)]
fn only_the_full_audit_sees_a_fault_that_no_bound_suggests() {
    let warnings = |decay, checks| {
        let (claim, method) = (Claim { decay, is_audit: false }, Method::Auto { tol: 1e-8 });
        let mut run = pathmem::start_checked(claim, method, (0.0, 10.0), checks).unwrap();
        at(&mut *run, 10.0);
        run.warnings().iter().map(|warning| warning.cause).collect::<Vec<_>>()
    };
    assert_eq!(warnings(1.0, Checks::Full), []);
    assert_eq!(warnings(1.001, Checks::Full), [Shortfall::Magnified]);
    assert_eq!(warnings(1.001, Checks::Usual), []);
}
