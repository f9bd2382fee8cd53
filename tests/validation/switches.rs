//! Jumps, kinks and narrow features in the state, at seeded places and in seeded units.

use crate::support::*;
use std::f64::consts::{LN_2, PI};

in_both_forms!(
    a_jump_is_met_wherever_it_lies,
    a_steep_rise_or_a_narrow_bump_is_not_stepped_over,
    a_graze_counts,
    every_kind_of_switch_is_an_event,
    dry_friction_sticks_and_slips,
);

fn a_jump_is_met_wherever_it_lies(form: Form) {
    let dice = &mut Dice::new(1);
    for _ in 0..12 {
        let a = dice.between(0.001, 4.0);
        form.equation(1, format!("1+step(y-{a})"), [0.0; 2])
            .assert_solves(dice, &[5.0], |t| 2.0 * t - a);
        let window = format!("1-0.5*step(y-{a})*step({a}+0.01-y)");
        form.equation(1, window, [0.0; 2]).assert_solves(dice, &[9.0], |t| t - 0.01);
        let delayed =
            form.equation(1, "1-m", [0.0; 2]).remembering(format!("step(y-{a})"), 0.0, 0.0);
        delayed.assert_solves(dice, &[a + 1.0], |t| t - 0.5);
    }
}

fn a_steep_rise_or_a_narrow_bump_is_not_stepped_over(form: Form) {
    let dice = &mut Dice::new(2);
    for _ in 0..4 {
        let (a, width) = (dice.between(1.0, 4.0), 10.0_f64.powf(dice.between(-4.0, -1.0)));
        let rise = form.equation(1, format!("1.5+0.5*tanh(1e4*(y-{a}))"), [0.0; 2]);
        rise.assert_solves(dice, &[5.0], |t| 2.0 * t - a + 0.5e-4 * LN_2);
        let bump = form.equation(1, format!("1/(1+exp(-((y-{a})/{width})^2))"), [0.0; 2]);
        bump.assert_solves(dice, &[9.0], |t| t - width * PI.sqrt());
    }
}

fn a_graze_counts(form: Form) {
    let dice = &mut Dice::new(3);
    for _ in 0..20 {
        let level = 1.0 - 10.0_f64.powf(dice.between(-6.0, -1.0));
        let time_above = form.equation(0, "m", [0.0; 2]).remembering(
            format!("step(sin(t)+0*y-{level})"),
            0.0,
            0.0,
        );
        time_above.assert_solves(dice, &[3.0], |_| PI - 2.0 * f64::asin(level));
    }
}

fn every_kind_of_switch_is_an_event(form: Form) {
    let dice = &mut Dice::new(4);
    form.equation(1, "1+floor(y)", [0.0; 2]).assert_solves(dice, &[2.0], |_| 3.0 + 4.0 / 6.0);
    form.equation(1, "1+mod(y,1)", [0.0; 2])
        .assert_solves(dice, &[3.0], |t| 3.0 + (t - 4.0 * LN_2).exp());
    form.equation(2, "-v*abs(v)", [0.0, -1.0]).assert_solves(dice, &[1.0, 50.0], |t| -t.ln_1p());
    form.equation(2, "-max(y,0)", [0.0, 1.0]).assert_solves(dice, &[5.0], |t| PI - t);
    form.equation(1, "min(1,2-y)", [0.0; 2]).assert_solves(dice, &[3.0], |t| 2.0 - (1.0 - t).exp());
    form.equation(2, "-sign(y)", [0.5, 0.0])
        .assert_solves(dice, &[2.0, 40.0], |t| 0.5 * (0.5 * PI * t).cos());
    // The branch being held is undefined past the switch.
    form.equation(1, "-sqrt(max(y,0))", [1.0, 0.0])
        .assert_solves(dice, &[1.0, 3.0], |t| (1.0 - 0.5 * t).max(0.0).powi(2));
}

/// A mass on a spring with dry friction, let go from 1. Each half swing is a cosine.
fn with_friction(friction: f64, t: f64) -> f64 {
    let (mut y, mut begun) = (1.0_f64, 0.0);
    while y.abs() > friction {
        let centre = friction.copysign(y);
        if t < begun + PI {
            return centre + (y - centre) * (t - begun).cos();
        }
        (y, begun) = (2.0 * centre - y, begun + PI);
    }
    y
}

fn dry_friction_sticks_and_slips(form: Form) {
    let dice = &mut Dice::new(5);
    for _ in 0..4 {
        let mu = dice.between(0.03, 0.4);
        for rhs in [format!("-y-{mu}*sign(v)"), format!("-y-{mu}*step(v)+{mu}*step(-v)")] {
            form.equation(2, rhs, [1.0, 0.0])
                .assert_solves(dice, &[1.0, 5.0, 11.0, 100.0], |t| with_friction(mu, t));
        }
        let pushed = |order| form.equation(order, format!("t-{mu}*sign(v)"), [0.0; 2]);
        pushed(2).assert_solves(dice, &[0.5 * mu, 3.0], |t| (t - mu).max(0.0).powi(3) / 6.0);
        pushed(1).assert_solves(dice, &[0.5 * mu, 3.0], |t| (t - mu).max(0.0).powi(2) / 2.0);
    }
    // It catches a moving target, follows it, and is left behind at t = 2.
    let chase = form.equation(1, "-sign(y-t^2/4)", [0.1, 0.0]);
    chase.assert_solves(dice, &[1.0, 2.0, 5.0], |t| if t < 2.0 { 0.25 * t * t } else { t - 1.0 });
}

#[check(unsupported = test)]
fn walkers_meet_switches_too() {
    let stop = 1.0 - LN_2;
    assert_close(solve("c1=0 x0=0 force=-sign(v)", 5.0)[0], stop, 1e-8, "line");
    assert_close(
        solve("model=walker2d c1=0 fx=-sign(vx) fy=-sign(vy)", 5.0)[0],
        stop,
        1e-8,
        "plane",
    );
    let through_bump = solve("c1=0 x0=0 force=v+100*exp(-((x-20)/0.01)^2)", 30.0)[1];
    assert_close(through_bump, (1.0 + 2.0 * PI.sqrt()).sqrt(), 1e-7, "bump");
    // The waves are too weak to pull the droplet free again.
    let [early, late] = [5.0, 10.0].map(|t| solve("v0=0.1 force=1-2*step(v)", t));
    assert_close(late[0], early[0], 1e-12, "stuck");
    assert_close(late[1], 0.0, 1e-12, "speed");
}

#[check(unsupported = test)]
fn waves_are_the_same_under_both_schemes() {
    // A switch that is never met calls for collocation, and changes nothing else.
    for (keys, switch) in [
        ("c1=0.5 c2=0.1", "force=step(x-1e6)"),
        ("c1=0.3 wave=cos(x)*exp(-x^2/9)", "force=step(x-1e6)"),
        ("model=walker2d c1=0.3 x0=-2;2 y0=0;1 vx0=0;0.1 vy0=0.3;-0.3", "fx=step(x-1e6)"),
    ] {
        let keys = format!("{keys} t_end=30 tol=1e-10");
        assert_close(gap(&keys, &format!("{keys} {switch}"), 17), 0.0, 1e-8, &keys);
    }
}
