//! Forcing with steps, kinks and short pulses.

use crate::support::*;

#[check(unsupported = test)]
fn a_wall_that_comes_on_late_repeats_one_that_is_on_from_the_start() {
    for melt in ["", "l0=1 theta0=0", "boundary=flux", "boundary=flux l0=1 theta0=0"] {
        let keys = format!("model=stefan t0=0 tol=1e-10 {melt}");
        let late = solve(&format!("{keys} f=step(t-3)"), 5.0);
        assert_close(late[0], solve(&format!("{keys} f=1"), 2.0)[0], 5e-10, melt);
    }
}

#[check(unsupported = test)]
fn a_short_pulse_of_heat_melts_exactly_its_worth() {
    let root_pi = std::f64::consts::PI.sqrt();
    for (f, heat) in [
        ("1000*step(t-5)*step(5.001-t)", 1.0),
        ("1000*exp(-((t-5)/0.001)^2)", root_pi),
        ("table:0,0;5,0;5.001,1000;5.002,0;400,0", 1.0),
        ("max(0,1-abs(t-5))", 1.0),
    ] {
        let keys = format!("model=stefan t0=0 l0=1 theta0=0 tol=1e-10 f={f}");
        assert_close(solve(&format!("{keys} boundary=flux"), 400.0)[0], 1.0 + heat, 2e-9, f);
        assert_close(solve(&keys, 400.0)[0], f64::sqrt(1.0 + 2.0 * heat), 2e-9, f);
    }
}

#[check(unsupported = test)]
fn every_method_takes_a_jump_in_the_wall() {
    for boundary in ["temperature", "flux"] {
        let keys = format!(
            "model=stefan boundary={boundary} f=1+step(t-0.5005)+abs(t-0.7003)-0.4503 t0=0.25 t_end=1.25"
        );
        assert!(gap(&keys, &format!("{keys} method=paper modes=3000"), 20) < 1.5e-3, "{boundary}");
        assert!(gap(&keys, &format!("{keys} method=direct dt=0.001"), 20) < 3e-5, "{boundary}");
    }
}

#[check(unsupported = test)]
fn a_kick_moves_a_free_droplet_by_its_impulse() {
    for (method, allowed) in
        [("tol=1e-10", 1e-9), ("method=paper", 1e-4), ("method=direct dt=0.02", 1e-3)]
    {
        let x =
            solve(&format!("c1=0 x0=0 v0=0 force=1000*step(t-5)*step(5.001-t) {method}"), 40.0)[0];
        assert_close(x, 1.0, allowed, method);
    }
}

#[check(unsupported = test)]
fn a_step_in_an_integral_equation_starts_it_afresh() {
    let keys = "model=custom order=0 source=y power=0.5 tol=1e-10";
    let mut late = start(&format!("{keys} rhs=step(t-2)-m t_end=5"));
    assert_eq!(at(&mut *late, 1.9), [0.0]);
    for u in [1e-4, 0.1, 3.0] {
        let exact =
            (std::f64::consts::PI * u).exp() * libm::erfc(f64::sqrt(std::f64::consts::PI * u));
        assert_close(at(&mut *late, 2.0 + u)[0], exact, 1e-9, "after the step");
    }
    let keys = "model=custom order=0 rhs=0.2+step(t-1)-m kernel=cos(d) decay=0.5 t_end=3";
    assert!(gap(keys, &format!("{keys} method=direct dt=0.002"), 7) < 1e-5);
}

#[check(unsupported = test)]
fn a_long_table_takes_a_step_a_row() {
    let rows: Vec<String> =
        (0..=2000).map(|n| format!("{},{}", f64::from(n) / 1000.0, 1 + n % 2)).collect();
    let mut run = start(&format!(
        "model=stefan boundary=flux t0=0 l0=1 theta0=0 t_end=2 f=table:{}",
        rows.join(";")
    ));
    let l = at(&mut *run, 2.0)[0];
    assert!(run.stats().steps < 2100, "{:?}", run.stats());
    // The zigzag averages out long before it reaches the front.
    assert_close(
        l,
        solve("model=stefan boundary=flux t0=0 l0=1 theta0=0 f=1.5", 2.0)[0],
        1e-7,
        "l",
    );
}

/// The pulse is a plain closure, which tells the solver nothing of where it is or how narrow.
/// Its tails must be above the tolerance, or no sample could tell either.
#[check(unsupported = test)]
fn error_control_sees_a_pulse_before_the_front_does() {
    use pathmem::function::{constant, curve};
    use pathmem::models::{Boundary, Melt, Stefan};
    for (width, tol) in [(0.1, 1e-8), (1e-2, 1e-10), (1e-3, 1e-9), (0.03, 1e-6)] {
        let pulse = move |t: f64| f64::powi(width, 3) / (width * width + (t - 5.0).powi(2)).powi(2);
        let heat_to = |t: f64| 0.5 * ((t / width).atan() + width * t / (width * width + t * t));
        let (heat, melt) =
            (heat_to(995.0) - heat_to(-5.0), Melt { length: 1.0, temperature: constant(0.0) });
        for (boundary, expected) in
            [(Boundary::Flux, 1.0 + heat), (Boundary::Temperature, f64::sqrt(1.0 + 2.0 * heat))]
        {
            let problem = Stefan {
                wall: curve(pulse, |_| f64::NAN),
                boundary,
                t0: 0.0,
                melt: Some(melt.clone()),
            };
            let l =
                at(&mut *problem.start(pathmem::Method::Auto { tol }, 1000.0).unwrap(), 1000.0)[0];
            assert_close(
                l,
                expected,
                5.0 * tol * expected,
                &format!("{boundary:?}, width {width}"),
            );
        }
    }
}
