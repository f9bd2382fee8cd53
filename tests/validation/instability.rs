//! An instability that magnifies the solver's error brings a warning, and no other does.

use crate::support::{at, check, times, typed};
use pathmem::Shortfall;

fn causes(text: &str, end: f64) -> Vec<Shortfall> {
    let mut run = typed(text, &format!("t_end={end}")).start().unwrap();
    at(&mut *run, end);
    run.warnings().iter().map(|warning| warning.cause).collect()
}

#[check(unsupported = test)]
fn a_sine_on_an_unstable_equation_is_right_until_the_warning() {
    for (text, end) in [
        ("y' = y(t-3pi/2); y(t<0) = sin(t)", 150.0),
        ("y' = 3(y-sin(t)) + cos(t); x' = -x; y(0) = 0; x(0) = 1", 15.0),
        ("y' = 2t*(y+y^3-sin(t)-sin(t)^3) + cos(t); x' = -x*y; y(0) = 0; x(0) = 1", 3.9),
        ("y'' = 2y - 3sin(t); y(0) = 0; y'(0) = 1", 30.0),
        ("y' = 2cos(t) - 1 + int(y(s)); y(0) = 0", 40.0),
        ("y' = 2cos(t) - cos(t-2) + int(y(s), t-2, t); y(t<=0) = sin(t)", 40.0),
        ("D^0.5 (y-x) = y - x; x = sin(t); y(0) = 0", 40.0),
    ] {
        let mut run = typed(text, &format!("t_end={end}")).start().unwrap();
        let column = run.columns().iter().position(|name| name == "y").unwrap();
        for t in times(0.0, end, 200) {
            let error = (at(&mut *run, t)[column] - t.sin()).abs();
            match run.warnings() {
                [] => assert!(error < 1e-5, "{text} is off by {error} at {t}"),
                [warning, ..] => {
                    assert!(
                        warning.cause == Shortfall::Regrowth && warning.since > 0.1 * end,
                        "{text}: {warning}"
                    );
                    break;
                }
            }
        }
    }
}

#[check(unsupported = test)]
fn long_steps_hide_no_instability() {
    for (text, end) in [
        ("y' = 1000(1-y) - 200t*y(t-0.03); y(0) = 1", 20.0),
        ("y' = 1000(x-y) - 200t*y(t-0.03); x' = 1-x*x; x(0) = 0; y(0) = 1", 8.0),
        ("y' = 1e9(1-y) - 2e14t*y(t-3e-8); y(0) = 1", 2e-5),
        ("y' = 1000(1-y) - 3e4t*int(y(s), t-0.04, t-0.02); y(0) = 1", 8.0),
        ("N' = (0.5+t/200)*N*(1-N(t-1)); N(0) = 0.5", 500.0),
    ] {
        assert_eq!(causes(text, end), [Shortfall::Regrowth], "{text}");
    }
}

#[check(unsupported = test)]
fn a_stable_stiff_delay_keeps_its_long_steps() {
    let mut run = typed("y' = 1000(1-y) - 500y(t-0.03); y(0) = 1", "t_end=1e6").start().unwrap();
    assert!((at(&mut *run, 1e6)[0] - 2.0 / 3.0).abs() < 1e-8);
    assert!(run.warnings().is_empty() && run.stats().steps < 200);
}

#[check(unsupported = test)]
fn growth_cycles_and_chaos_bring_no_warning() {
    let lorenz = "x' = 10(y-x); y' = x*(28-z) - y; z' = x*y - 8z/3; y(0) = 0; z(0) = 0";
    for (text, end) in [
        ("y' = y(t-1); y(0) = 1", 100.0),
        ("x' = y; y' = x; x(0) = 1; y(0) = 0", 100.0),
        ("y' = y(t-1); y(0) = 0", 100.0),
        ("x'' = 1000(1-x^2)*x' - x; x(0) = 2; x'(0) = 0", 3000.0),
        ("y' = 0.2y(t-17)/(1+y(t-17)^10) - 0.1y; y(0) = 1.2", 5000.0),
        (&format!("{lorenz}; x(0) = 1"), 200.0),
        (&format!("{lorenz}; x(0) = 1e-9"), 200.0),
    ] {
        assert_eq!(causes(text, end), [], "{text}");
    }
}
