//! A solver that follows `smooth_until` meets every corner and every pulse.

use crate::{assert_close, function, presets::at};
use pathmem::{Function, Stretch};
use pathmem_scenario::Formula;
use std::f64::consts::PI;

/// The pieces that cover an interval when each step is as long as it may be.
pub fn pieces(f: &dyn Function, mut from: f64, to: f64) -> Vec<Stretch> {
    let mut pieces = Vec::new();
    while from < to {
        let piece = f.smooth_until(from, to);
        assert!(from < piece.end && piece.end <= to, "{piece:?} from {from}");
        assert!(pieces.len() < 5000, "crawling at {from}");
        pieces.push(piece);
        from = piece.end;
    }
    pieces
}

#[test]
fn corners_are_found_to_rounding_error() {
    let cases: &[(&str, &[f64])] = &[
        ("step(t-5)", &[5.0]),
        ("step(t-5)*step(5.001-t)", &[5.0, 5.001]),
        ("step((t-5)*(5.000001-t))", &[5.0, 5.000_001]),
        ("step(sin(t))", &[PI, 2.0 * PI, 3.0 * PI]),
        ("abs(cos(t/2))", &[PI, 3.0 * PI]),
        ("sign(t^2-2)", &[std::f64::consts::SQRT_2]),
        ("min(t, 3)+max(t/3, 2)", &[3.0, 6.0]),
        ("max(0, 1-abs(t-4)*1000)", &[3.999, 4.0, 4.001]),
        ("abs(abs(t-5)-1)", &[4.0, 5.0, 6.0]),
        ("sqrt((t-1/3)^2)", &[1.0 / 3.0]),
        ("sqrt(sin(t/2)^2)", &[2.0 * PI]),
        ("step(t-2)*(t-2)^1.5", &[2.0]),
        ("step(t-2)*sqrt(t-2)", &[2.0]),
        ("floor(t/3)", &[3.0, 6.0, 9.0]),
        ("step(1-mod(t, 4))", &[1.0, 4.0, 5.0, 8.0, 9.0]),
        ("step(step(t-3)-0.5)", &[3.0]),
        ("exp(100 step(t-3))", &[3.0]),
        ("sin(t step(t-3))", &[3.0]),
        ("step(exp(-((t-5)/0.001)^2)-exp(-1))", &[4.999, 5.001]),
        ("step(t-10)", &[10.0]),
        ("step(t)+abs(t)+sqrt(t)+t^0.3", &[]),
        ("abs(2+sin(t))+max(t, t)+max(sin(t), sin(t))", &[]),
        ("step(t^2-10t+25.0001)", &[]),
    ];
    for (text, expected) in cases {
        let pieces = pieces(&*function(text), 0.0, 10.0);
        let found: Vec<_> = pieces.iter().filter(|piece| piece.corner).map(|p| p.end).collect();
        assert_eq!(found.len(), expected.len(), "{text}: {found:?}");
        for (found, expected) in found.iter().zip(*expected) {
            assert_close(*found, *expected, 1e-15, text);
        }
    }
}

#[test]
fn eight_samples_a_piece_see_every_pulse() {
    let cases = [
        "100*exp(-((t-5)/0.001)^2)",
        "100 e^(-1e12 (t-pi)^2)",
        "100*2^(-((t-5)/0.001)^2)",
        "100 exp(-1e6 (t^2-10t+25))",
        "100/(1+((t-5)/0.001)^2)",
        "100 (1+1e6 (t-5)^2)^-1.5",
        "100 sech(1000(t-5))^2",
        "100/cosh(1000(t-5))",
        "50 (tanh(1e4 (t-5))-tanh(1e4 (t-5.001)))",
        "50 (erf(1e4 (t-5))-erf(1e4 (t-5.001)))",
        "32 (atan(1e5 (t-5))-atan(1e5 (t-5.001)))",
        "100/(1+exp(-1e4 (t-5)))/(1+exp(1e4 (t-5.001)))",
        "100 sin(t/4)^100000",
        "100 exp(1e5 (cos(t-7)-1))",
        "100 step(t-5)*(t-5)*1000*exp(1-1000(t-5))",
        "100 exp(-1000 abs(t-5))",
        "100 max(0, 1-1e6 (t-5)^2)",
    ];
    for text in cases {
        let f = function(text);
        for end in [10.0, 7.3, 40.0] {
            let (mut from, mut highest) = (0.0, 0.0_f64);
            let pieces = pieces(&*f, from, end);
            for piece in &pieces {
                for sample in 0..8 {
                    let t = from + (piece.end - from) * (f64::from(sample) + 0.5) / 8.0;
                    highest = highest.max(f.value(&[t]));
                }
                from = piece.end;
            }
            assert!(highest > 60.0, "{text}: saw only {highest}");
            assert!(pieces.len() < 500, "{text}: {} pieces", pieces.len());
        }
    }
}

#[test]
fn ordinary_formulas_leave_the_step_to_the_solver() {
    for text in ["1", "exp(t)-1", "1+0.5sin(pi t/2)", "t^3-t", "1/(1+t)", "sqrt(t)", "sin(t)/t"] {
        assert_eq!(function(text).smooth_until(0.0, 0.9), Stretch::smooth(0.9), "{text}");
    }
    for text in ["exp(-t)", "1-exp(-t^2)", "tanh(t)", "1/(1+t^2)", "ln(1+t)", "exp(-1/t)"] {
        let count = pieces(&*function(text), 0.0, 1e6).len();
        assert!(count < 50, "{text}: {count} pieces");
    }
}

#[test]
fn rounding_noise_at_a_double_zero_is_crossed() {
    for text in ["max(t^2, 2t-1)", "abs(t^2-6t+9)", "min(t, sin(t))", "sqrt(1-cos(t))", "abs(t-t)"]
    {
        let count = pieces(&*function(text), 0.0, 10.0).len();
        assert!(count < 20, "{text}: {count} pieces");
    }
}

#[test]
fn terms_that_cancel_do_not_slow_the_search() {
    let f = function("step(j1(t)^2-j1(t)*j1(t)+1e-13(3-t))");
    let found = pieces(&*f, 0.0, 10.0);
    let corner = found.iter().find(|piece| piece.corner).unwrap();
    assert!(found.len() < 10, "{found:?}");
    assert_close(corner.end, 3.0, 1e-3, "corner");

    let stairs: Vec<_> = (1..=150).rev().map(|n| format!("step(t-{n})")).collect();
    let ends = pieces(&*function(&stairs.join("+")), 0.0, 150.0).into_iter().map(|piece| piece.end);
    assert!(ends.eq((1..=150).map(f64::from)));
}

#[test]
fn only_the_swept_variable_makes_corners() {
    let force = |text| Formula::parse(text, &["x", "t"], &|_| None).unwrap().compile().unwrap();
    assert_eq!(force("abs(x)+step(t-x)").smooth_until(0.0, 9.0), Stretch::smooth(9.0));
    assert_eq!(force("x*step(t-2)").smooth_until(0.0, 9.0), Stretch { end: 2.0, corner: true });
    assert!(force("exp(-x^2-1e6(t-5)^2)").smooth_until(0.0, 9.0).end < 5.0);
    let kink = function("exp(-abs(t))").smooth_until(-1.3, 2.0);
    assert!(kink.corner && kink.end.abs() < 1e-30);
}

/// The same heat, in a pulse far shorter than any step that the solver would choose.
#[test]
fn a_short_pulse_is_not_stepped_over() {
    let kick = |force: &str| at(&format!("non-walker&c1=0&v0=0&x0=0&force={force}"), 60.0)[0];
    assert_close(kick("1000*step(t-5)*step(5.001-t)"), 1.0, 1e-7, "square");
    assert_close(kick("1000/sqrt(pi)*exp(-((t-5)/0.001)^2)"), 1.0, 1e-7, "bell");

    let front = |f: &str| at(&format!("heat-flux&t_end=8&f={f}"), 8.0)[0];
    let square = front("1+1000*step(t-5)*step(5.001-t)");
    assert!(square > front("1") + 0.05);
    assert_close(front("table:0,1;5,1;5,1001;5.001,1001;5.001,1;8,1"), square, 1e-7, "table");
    assert_close(front("1+1e4/sqrt(pi)*exp(-((t-5.0005)/1e-4)^2)"), square, 1e-6, "bell");
}

#[test]
fn a_smooth_pulse_at_the_wall_keeps_its_accuracy() {
    for pulse in ["100*exp(-((t-5)/0.001)^2)", "100/(1+((t-5)/0.001)^2)", "50*sech(1e3*(t-5))"] {
        let front = |tol: &str| at(&format!("melting&t0=0&t_end=8&f=1+{pulse}&tol={tol}"), 8.0)[0];
        let reference = front("1e-12");
        for tol in ["1e-7", "1e-8", "1e-9"] {
            assert_close(front(tol), reference, 5e-8, pulse);
        }
    }
}
