//! The walker on a line, against the paper and against its own definition.

use crate::support::*;
use pathmem::exact::{steady_speed, walking_threshold};
use pathmem::{Lanes, Mode, Model, Order, Scheme, Shortfall, Solver, Spectrum, State};
use std::f64::consts::PI;

#[check(unsupported = test)]
fn the_papers_three_regimes() {
    for method in ["method=paper", "method=auto"] {
        assert!(solve(&format!("c1=0.01 c2=0.1 {method}"), 300.0)[1].abs() < 1e-6);
        let steady = solve(&format!("c1=0.1 c2=0.1 {method}"), 1000.0)[1];
        assert_close(steady, 0.250_966_887_881_321, 1e-7, method);

        let chaotic = format!("c1=1.5 c2=0.01 t_end=400 modes=256 {method}");
        let mut run = start(&chaotic);
        let speeds: Vec<f64> = times(0.0, 400.0, 800).map(|t| at(&mut *run, t)[1]).collect();
        let reversals = speeds.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count();
        assert!(reversals > 20, "{method}: {reversals} reversals");
        assert!(gap(&chaotic, &format!("{chaotic} v0=1.000001"), 100) > 1.0, "{method}");
    }
}

#[check(unsupported = test)]
fn steady_speeds_match_the_formula() {
    for (c1, c2) in [(0.3, 0.3), (0.05, 0.1), (1.0, 0.6), (9.0, 2.0)] {
        let speed = solve(&format!("c1={c1} c2={c2} tol=1e-11"), 1500.0)[1].abs();
        let formula = (c1 - 0.5 * c2 * c2 - 0.5 * f64::sqrt(c2 * c2 * (c2 * c2 + 4.0 * c1))).sqrt();
        assert_close(speed, formula, 1e-9, "the run");
        assert_close(steady_speed(c1, c2).unwrap(), formula, 1e-14, "the overlay");
    }
}

#[check(unsupported = test)]
fn walking_begins_at_the_threshold() {
    for c2 in [0.1, 0.5] {
        let speed = |ratio: f64| {
            solve(&format!("c1={} c2={c2} v0=0.001", ratio * 2.0 * c2 * c2), 20_000.0)[1].abs()
        };
        assert!(speed(0.98) < 1e-9);
        assert_close(
            speed(1.02),
            steady_speed(1.02 * walking_threshold(c2), c2).unwrap(),
            1e-7,
            "just above",
        );
        assert_eq!(steady_speed(0.98 * walking_threshold(c2), c2), None);
    }
}

/// The paper's own equations for H, with every node evolved and no symmetry assumed.
struct Unfolded;

impl Model for Unfolded {
    fn order(&self) -> Order {
        Order::Second
    }
    fn source(&self, _: State) -> impl Fn(Lanes) -> Lanes {
        |k| k.times_i() * (-1.0 / PI)
    }
    fn local(&self, at: State, memory: f64) -> f64 {
        0.1 * memory - at.v
    }
}

#[check(unsupported = test)]
fn re_h_is_even_and_im_h_is_odd() {
    let node = |n: i32| {
        let share = if n % 30 == 0 { 0.5 } else { 1.0 };
        Mode::real((f64::from(n) * PI / 30.0).cos(), -0.1, share * PI / 30.0)
    };
    let spectrum = Spectrum::new(&(0..=30).map(node).collect::<Vec<_>>());
    let first = State { t: 0.0, y: 1.0, v: 1.0 };
    let mut unfolded =
        Solver::new(Unfolded, spectrum, first, Scheme::Heun { dt: 0.01 }, 40.0).unwrap();
    let all = history(&mut unfolded, 40.0).nodes;
    let folded = history(&mut *start("method=paper modes=30 dt=0.01 t_end=40"), 40.0).nodes;
    assert_eq!((all.len(), folded.len()), (31, 31));
    assert!(all[25].value.re.abs() > 0.1 && all[25].value.im.abs() > 0.1);
    for ((node, mirror), folded) in all.iter().zip(all.iter().rev()).zip(&folded) {
        assert!((node.value - mirror.value.conj()).l1_norm() < 1e-12);
        assert!((node.value - folded.value).l1_norm() < 1e-11);
    }
}

#[check(unsupported = test)]
fn h_and_the_wave_equal_their_integrals_over_the_path() {
    let mut run = start("c1=1.5 c2=0.05 tol=1e-11");
    let path: Vec<f64> = (0..=4000).map(|n| at(&mut *run, f64::from(n) / 100.0)[0]).collect();
    let over_path = |term: &dyn Fn(f64) -> f64| {
        let faded = path
            .iter()
            .enumerate()
            .map(|(n, &x)| term(x) * (-0.05 * (40.0 - n as f64 / 100.0)).exp());
        simpson(&faded.collect::<Vec<_>>(), 0.01)
    };
    let history = history(&mut *run, 40.0);
    let nodes = history.nodes.iter().map(|node| (node.at, node.value));
    for (k, value) in nodes.chain(history.curve.iter().copied().step_by(20)) {
        assert_close(value.re, over_path(&|x| k / PI * (k * (path[4000] - x)).sin()), 1e-7, "Re H");
        assert_close(
            value.im,
            over_path(&|x| -k / PI * (k * (path[4000] - x)).cos()),
            1e-7,
            "Im H",
        );
    }
    // Far wider than the modes that the run evolves could draw.
    let mut wave = [0.0; 41];
    let mut direct = start("c1=1.5 c2=0.05 method=direct dt=0.01 t_end=40");
    at(&mut *direct, 40.0);
    for (run, allowed) in [(&mut run, 1e-5), (&mut direct, 0.05)] {
        assert!(run.profile(40.0, -200.0, 200.0, &mut wave).unwrap());
        for (n, &height) in wave.iter().enumerate() {
            assert_close(
                height,
                over_path(&|x| libm::j0(10.0 * n as f64 - 200.0 - x)),
                allowed,
                "the wave",
            );
        }
    }
}

#[check(unsupported = test)]
fn modes_rise_with_no_loss_and_then_level_off() {
    let keys = "c1=0.01 c2=0.01 tol=1e-11";
    let mut run = start(keys);
    let first = run.stats().modes;
    // The reference is the same embedding on 600 fixed nodes.
    assert_close(at(&mut *run, 2000.0)[0], 185.693_220_118_8, 1e-9, "x");
    at(&mut *run, 5000.0);
    let settled = run.stats();
    at(&mut *run, 50_000.0);
    assert!(settled.modes > 4 * first);
    assert_eq!((run.stats().modes, run.stats().stored), (settled.modes, settled.stored));
}

#[check(unsupported = test)]
fn the_cap_is_reported_with_its_time() {
    // Pushed at speed 10 with no forgetting. The 8192 nodes at the cap sum J1 to twice as far.
    let mut run = start("c1=0.01 c2=0 v0=10 force=10 tol=1e-6");
    at(&mut *run, 1550.0);
    assert_eq!(run.warnings(), []);
    at(&mut *run, 1700.0);
    let [warning] = run.warnings() else { panic!("{:?}", run.warnings()) };
    assert_eq!(
        (warning.cause, run.stats().modes),
        (Shortfall::ModeCap, pathmem::limits::MAX_MODES)
    );
    assert!((1550.0..1640.0).contains(&warning.since), "{warning}");
    assert!(warning.to_string().starts_with("Not resolved from t = 1"));
}

#[check(unsupported = test)]
fn the_papers_thirty_nodes_warn_before_they_mislead() {
    let (mut paper, mut auto) =
        (start("c1=0.01 c2=0.01 method=paper modes=30"), start("c1=0.01 c2=0.01"));
    let mut error = 0.0;
    for t in times(0.0, 2000.0, 100) {
        error = (at(&mut *paper, t)[0] - at(&mut *auto, t)[0]).abs();
        assert!(error < 1e-4 || !paper.warnings().is_empty(), "off by {error} at {t}, unannounced");
    }
    assert!(error > 0.02);
    assert_eq!(paper.warnings()[0].cause, Shortfall::Modes);
    assert!(paper.warnings()[0].since > 400.0);
}

fn random_walker(dice: &mut Dice) -> String {
    format!("c1={} c2={} t_end=15", dice.between(0.0, 1.0), dice.between(0.0, 0.8))
}

#[check(unsupported = test)]
fn embedded_agrees_with_direct() {
    let mut dice = Dice::new(1);
    for _ in 0..8 {
        let (v0, spring) = (dice.between(-2.0, 2.0), dice.between(0.0, 0.3));
        let keys =
            format!("{} v0={v0} force=0.1*sin(t)-{spring}*x-0.1*v^3", random_walker(&mut dice));
        let direct = |dt: f64| solve(&format!("{keys} method=direct dt={dt}"), 15.0)[0];
        let extrapolated = (4.0 * direct(0.01) - direct(0.02)) / 3.0;
        assert_close(solve(&keys, 15.0)[0], extrapolated, 2e-6, &keys);
        assert_close(
            solve(&format!("{keys} method=paper dt=0.001"), 15.0)[0],
            extrapolated,
            2e-5,
            &keys,
        );
    }
}

#[check(unsupported = test)]
fn mirrored_and_shifted_starts_give_mirrored_and_shifted_paths() {
    let mut dice = Dice::new(2);
    for _ in 0..20 {
        let (keys, x0, v0) =
            (random_walker(&mut dice), dice.between(-1e3, 1e3), dice.between(-2.0, 2.0));
        let from = |x0: f64, v0: f64| solve(&format!("{keys} x0={x0} v0={v0}"), 15.0);
        let (plain, mirrored, shifted) = (from(0.0, v0), from(0.0, -v0), from(x0, v0));
        assert_close(mirrored[0], -plain[0], 1e-11, &keys);
        assert_close(shifted[0] - x0, plain[0], 1e-11, &keys);
        assert_close(shifted[1], plain[1], 1e-11, &keys);
    }
}

#[check(unsupported = test)]
fn a_droplet_that_stops_leaves_no_subnormal_numbers_to_slow_the_run() {
    let mut run = start("c1=0.01 c2=0.5");
    assert_eq!(at(&mut *run, 20_000.0)[1], 0.0);
}
