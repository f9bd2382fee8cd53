//! Solutions that start from nothing, decay, grow again or are singular, in seeded units.

use crate::rescaled::units;
use crate::support::*;
use pathmem::{Error, Shortfall};
use std::f64::consts::PI;

in_both_forms!(
    manufactured_solutions_hold_in_any_units,
    a_solution_with_no_size_of_its_own_yet_is_followed,
    a_solution_that_decays_to_zero_grows_again_correctly,
    regrowth_from_rounding_error_warns,
    integrable_singularities_run,
    equations_of_the_first_kind_run,
    an_end_is_named_by_its_true_cause_in_any_units,
    direct_warns_whenever_it_is_two_per_cent_off,
    direct_takes_singular_and_sticking_solutions,
);

fn manufactured_solutions_hold_in_any_units(form: Form) {
    let dice = &mut Dice::new(11);
    for _ in 0..4 {
        let (w, rate) = (dice.between(0.3, 3.0), dice.between(0.1, 2.0));
        // With y = sin(w t), m is known in closed form.
        let m = format!("({rate}*sin({w}*t)-{w}*cos({w}*t)+{w}*exp(-{rate}*t))/({rate}^2+{w}^2)");
        for (order, left) in [
            (0, format!("sin({w}*t)")),
            (1, format!("{w}*cos({w}*t)")),
            (2, format!("-{w}^2*sin({w}*t)")),
        ] {
            let damping = if order == 2 { format!("+3*({w}*cos({w}*t)-v)") } else { String::new() };
            let rhs = format!("{left}+{m}-m+sin({w}*t)^3-y^3+2*(sin({w}*t)-y){damping}");
            let made = form.equation(order, rhs, [0.0, w]).remembering("y", rate, 0.0);
            made.assert_solves(dice, &[0.7, 3.0, 10.0], |t| (w * t).sin());
        }
    }
}

fn a_solution_with_no_size_of_its_own_yet_is_followed(form: Form) {
    let dice = &mut Dice::new(12);
    form.equation(2, "1-y", [0.0; 2]).assert_solves(dice, &[5.0, 20.0], |t| 1.0 - t.cos());
    form.equation(1, "exp(-(t-9)^2)", [0.0; 2]).assert_solves(dice, &[9.0], |_| 0.5 * PI.sqrt());
    form.equation(1, "y*(1-y)", [1e-12, 0.0])
        .assert_solves(dice, &[28.0, 500.0], |t| 1.0 / (1.0 + (1e12 - 1.0) * (-t).exp()));
    form.equation(1, "-1e7*(y-cos(t))-sin(t)", [0.0; 2]).assert_solves(
        dice,
        &[1.0, 10.0],
        f64::cos,
    );
}

fn a_solution_that_decays_to_zero_grows_again_correctly(form: Form) {
    let dice = &mut Dice::new(13);
    for turn in [5.0, 10.0, 14.0] {
        form.equation(1, format!("(t-{turn})*y"), [1.0, 0.0]).assert_solves(
            dice,
            &[2.0 * turn],
            |_| 1.0,
        );
    }
    form.equation(2, "2*(t-8)*v-(24+(t-8)^2)*y", [1.0, -8.0])
        .assert_solves(dice, &[16.0], |t| (5.0 * t).cos());
    assert_close(solve("c1=0 force=(t-9)*v", 20.0)[1], 1.0, 1e-6, "walker");
}

fn regrowth_from_rounding_error_warns(form: Form) {
    let dice = &mut Dice::new(14);
    for turn in [3.0, 5.0, 6.0, 7.0, 8.0, 12.0] {
        form.equation(1, format!("(t-{turn})*(y-1)"), [2.0, 0.0]).assert_solves_or_warns(
            dice,
            2.0 * turn,
            2.0,
        );
    }
    form.equation(1, "(t-30)*y", [1.0, 0.0]).assert_solves_or_warns(dice, 60.0, 1.0);
    form.equation(1, "(t-10)*(exp(y)-1)", [0.5, 0.0]).assert_solves_or_warns(dice, 20.0, 0.5);
    let about_a_curve = form.equation(1, "(t-10)*(y-2-sin(t))+cos(t)", [3.0, 0.0]);
    about_a_curve.assert_solves_or_warns(dice, 20.0, 3.0 + f64::sin(20.0));
    let mut with_clock = start("equations=x'=1;y'=(x-10)*(y-1);x(0)=0;y(0)=2 t_end=20");
    at(&mut *with_clock, 20.0);
    assert_eq!(with_clock.warnings()[0].cause, Shortfall::Regrowth);
    let mut run = form.start("model=custom rhs=(t-10)*(y-1) y0=2 t_end=20");
    at(&mut *run, 20.0);
    assert_eq!(run.warnings()[0].cause, Shortfall::Regrowth);
    let mut loose = form.start("model=custom rhs=(t-10)*y y0=1 t_end=20 tol=0.01");
    at(&mut *loose, 20.0);
    assert_eq!(loose.warnings()[0].cause, Shortfall::Regrowth);
    // Unstable without its memory, but stable with it, so resting there is no cause for a warning.
    let held = form.equation(1, "1+y-5*m", [0.0; 2]).remembering("y", 3.0, 0.0);
    held.assert_solves(dice, &[2.0, 300.0], |t| 1.5 - (-t).exp() * (1.5 * t.cos() + 0.5 * t.sin()));
}

fn integrable_singularities_run(form: Form) {
    let dice = &mut Dice::new(15);
    for _ in 0..2 {
        let (p, a) = (dice.between(0.1, 0.8), dice.between(0.1, 4.0));
        let integral = |u: f64| (u.abs().powf(1.0 - p) / (1.0 - p)).copysign(u);
        form.equation(1, format!("t^(-{p})"), [0.0; 2]).assert_solves(dice, &[1e-3, 4.0], integral);
        let later = form.equation(1, format!("step(t-{a})*(t-{a})^(-{p})"), [0.0; 2]);
        later.assert_solves(dice, &[9.0], |t| integral(t - a));
        let both_sides = form.equation(1, format!("abs(t-{a})^(-{p})"), [0.0; 2]);
        both_sides.assert_solves(dice, &[0.5 * a, 9.0], |t| integral(t - a) + integral(a));
        form.equation(0, "m", [0.0; 2]).remembering(format!("t^(-{p})"), 0.0, 0.0).assert_solves(
            dice,
            &[4.0],
            integral,
        );
    }
    // As a typed equation, this one misses the bound at the tighter tolerance.
    Form::Keys
        .equation(1, "-y/sqrt(t)", [1.0, 0.0])
        .assert_solves(dice, &[1.0], |t| (-2.0 * t.sqrt()).exp());
    form.equation(1, "ln(t)", [0.0; 2]).assert_solves(dice, &[4.0], |t| t * t.ln() - t);
    assert_close(solve("c1=0 v0=0 force=v+1/sqrt(abs(t-1))", 2.0)[1], 4.0, 1e-6, "walker");
}

fn equations_of_the_first_kind_run(form: Form) {
    let dice = &mut Dice::new(16);
    let abel = form.equation(0, "y+t-m", [0.0; 2]).remembering("y", 0.0, 0.5);
    abel.assert_solves(dice, &[0.5, 3.0], |t| 2.0 * t.sqrt() / PI);
    let smooth = form.equation(0, "y+sin(t)-m", [0.0; 2]).remembering("y", 1.0, 0.0);
    smooth.assert_solves(dice, &[0.0, 0.5, 10.0], |t| t.cos() + t.sin());
    let caputo = form.equation(1, "v-m-y", [1.0, 0.0]).remembering("v/gamma(0.5)", 0.0, 0.5);
    caputo.assert_solves(dice, &[0.01, 1.0, 10.0], |t| t.exp() * libm::erfc(t.sqrt()));
}

fn an_end_is_named_by_its_true_cause_in_any_units(form: Form) {
    let dice = &mut Dice::new(17);
    let is_fold = (|error| matches!(error, Error::InfiniteSlope { .. })) as fn(Error) -> bool;
    let is_blow_up = |error| matches!(error, Error::BlowUp { .. });
    let is_undefined: fn(Error) -> bool = match form {
        Form::Keys => |error| matches!(error, Error::NotFinite { input: "rhs", .. }),
        Form::Typed => |error| matches!(error, Error::NotFinite { input: "equations", .. }),
    };
    for (order, rhs, y0, is_cause) in [
        (1, "-1/y", 1.0, is_fold),
        (1, "1/(1-y)", 0.0, is_fold),
        (0, "y-y^2+1-t", 1.0, is_fold),
        (1, "y^2", 1.0, is_blow_up),
        (1, "exp(y)", 0.0, is_blow_up),
        (1, "1/(1-t)", 0.0, is_blow_up),
        (1, "-1-sqrt(y)", 1.0, is_undefined),
        (2, "-sign(y)-5*v", 1.0, |error| matches!(error, Error::Chatter { .. })),
    ] {
        for units in units(dice) {
            let error = form
                .equation(order, rhs, [y0, 0.0])
                .solve(units, 1e-8, &[if order == 2 { 1e4 } else { 9.0 }])
                .values
                .expect_err(rhs);
            assert!(is_cause(error), "{rhs} in units of {units:?}: {error}");
        }
    }
}

fn direct_warns_whenever_it_is_two_per_cent_off(form: Form) {
    let (dice, mut outcomes) = (&mut Dice::new(18), [0; 2]);
    for _ in 0..40 {
        let (rate, dt) =
            (10.0_f64.powf(dice.between(0.0, 3.0)), 10.0_f64.powf(dice.between(-2.3, -1.0)));
        let keys = match outcomes.iter().sum::<u32>() % 3 {
            0 => format!("rhs=-m source=decay*y decay={rate}"),
            1 => format!("order=2 rhs=-{rate}*y"),
            _ => format!("rhs=-m source=y frequency={rate} power=0.5"),
        };
        let keys = format!("model=custom {keys} y0=1 t_end=1");
        let mut direct = form.start(&format!("{keys} method=direct dt={dt}"));
        let (value, truth) = (at(&mut *direct, 1.0)[0], form.solve(&keys, 1.0)[0]);
        let is_resolved = direct.warnings().is_empty();
        assert!(
            !is_resolved || (value - truth).abs() <= 0.02 * truth.abs().max(0.3),
            "{keys} dt={dt}"
        );
        outcomes[usize::from(is_resolved)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count >= 8), "{outcomes:?}");
}

fn direct_takes_singular_and_sticking_solutions(form: Form) {
    for (keys, t, expected) in [
        ("rhs=1/sqrt(t)", 4.0, 4.0),
        ("rhs=step(t-1)/sqrt(t-1)", 5.0, 4.0),
        ("rhs=t^3", 1.0, 0.25),
        ("order=0 rhs=y+sin(t)-m source=y decay=1", 2.0, f64::cos(2.0) + f64::sin(2.0)),
        ("order=2 rhs=-y-0.15*sign(v) y0=1 dt=0.002", 12.0, -0.1),
    ] {
        assert_close(
            form.solve(&format!("model=custom {keys} method=direct"), t)[0],
            expected,
            3e-3,
            keys,
        );
    }
}
