//! The melting front, against exact solutions and conservation of energy.

use crate::support::*;
use pathmem::exact::Similarity;
use pathmem::{Complex64, Node, Shortfall};

const PAPER: &str = "model=stefan f=1 t0=0.25 t_end=1.25";

/// The largest relative error in l and in v against the similarity solution, and the most modes.
fn similarity_errors(keys: &str, wall: f64, times: impl Iterator<Item = f64>) -> ([f64; 2], usize) {
    let (mut run, exact) = (start(keys), Similarity::new(wall));
    let errors = times.fold([0.0_f64; 2], |worst, t| {
        let (values, l) = (at(&mut *run, t), exact.front_position(t));
        [
            worst[0].max((values[0] / l - 1.0).abs()),
            worst[1].max((values[1] * 2.0 * t / l - 1.0).abs()),
        ]
    });
    assert_eq!(run.warnings(), [], "{keys}");
    (errors, run.stats().peak_modes)
}

#[check(unsupported = test)]
fn the_similarity_constant() {
    assert_close(Similarity::new(1.0).alpha(), 0.620_062_633_313_596, 1e-15, "alpha");
}

#[check(unsupported = test)]
fn the_papers_run_is_within_4e_4_and_the_cutoff_is_why() {
    let error = |keys: &str| {
        gap(&format!("{PAPER} method=paper {keys}"), &format!("{PAPER} tol=1e-10"), 50)
    };
    let paper = error("modes=2000 kmax=500 dt=0.001");
    assert!((3e-4..4e-4).contains(&paper), "{paper}");
    assert_close(error("modes=2000 kmax=500 dt=0.0005") / paper, 1.0, 0.02, "half the step");
    assert_close(error("modes=4000 kmax=1000 dt=0.001") / paper, 0.5, 0.02, "twice the cutoff");
    let end = solve(&format!("{PAPER} method=paper"), 1.25)[0];
    assert_close(end, Similarity::new(1.0).front_position(1.25), 4e-4, "the defaults");
}

#[check(unsupported = test)]
fn too_few_modes_on_the_real_axis_are_reported() {
    for (keys, cause) in [
        ("modes=200", Shortfall::Modes),
        ("t_end=5", Shortfall::Modes),
        ("kmax=20", Shortfall::Cutoff),
    ] {
        let mut run = start(&format!("{PAPER} method=paper {keys}"));
        let end = run.span().1;
        at(&mut *run, end);
        assert_eq!(run.warnings()[0].cause, cause, "{keys}");
    }
}

#[check(unsupported = test)]
fn the_contour_meets_the_papers_case_on_few_modes() {
    let ([l, v], modes) =
        similarity_errors(&format!("{PAPER} tol=1e-10"), 1.0, times(0.25, 1.25, 997));
    assert!(l < 1e-10 && v < 1e-8 && modes <= 128, "{l:e} {v:e} {modes}");
    let long = times(-1.0, 4.0, 500).map(|power| 10.0_f64.powf(power)).filter(|&t| t > 0.25);
    let ([l, v], modes) = similarity_errors(&format!("{PAPER} tol=1e-10 t_end=10000"), 1.0, long);
    assert!(l < 1e-10 && v < 1e-8 && modes <= 200, "{l:e} {v:e} {modes}");
}

#[check(unsupported = test)]
fn any_wall_temperature_with_or_without_melt() {
    for wall in [0.001, 0.03, 1.0, 10.0, 100.0] {
        for (t0, first) in [(0.25, -0.5), (0.0, -4.0)] {
            let keys = format!("model=stefan f={wall} t0={t0} t_end=10");
            let ([l, v], _) = similarity_errors(
                &keys,
                wall,
                times(first, 1.0, 200).map(|power| 10.0_f64.powf(power)),
            );
            assert!(l < 3e-8 && v < 2e-6, "{keys}: {l:e} {v:e}");
        }
    }
}

#[check(unsupported = test)]
fn an_exponential_wall_melts_at_unit_speed() {
    for wall in ["f=exp(t)-1", "f=exp(t) boundary=flux"] {
        for start_keys in ["t0=0.5 l0=0.5 theta0=exp(0.5-x)-1", "t0=0"] {
            for (method, allowed) in
                [("tol=1e-10", 2e-10), ("method=paper", 1e-3), ("method=direct dt=0.002", 1e-4)]
            {
                let keys = format!("model=stefan {wall} {start_keys} {method}");
                let values = solve(&keys, 1.5);
                assert_close(values[0], 1.5, allowed, &keys);
                assert_close(values[1], 1.0, 50.0 * allowed, &keys);
            }
        }
    }
}

#[check(unsupported = test)]
fn the_first_instant_of_a_start_with_no_melt() {
    assert_eq!(at(&mut *start("model=stefan t0=0 f=exp(t)-1"), 0.0), [0.0, 1.0]);
    assert_eq!(at(&mut *start("model=stefan t0=0 f=3 boundary=flux"), 0.0), [0.0, 3.0]);
    let mut run = start("model=stefan t0=0 f=1");
    assert!(at(&mut *run, 0.0)[1].is_finite());
    for t in [1e-14, 1e-9] {
        assert_close(
            at(&mut *run, t)[0] / Similarity::new(1.0).front_position(t),
            1.0,
            1e-9,
            "early",
        );
    }
    assert_eq!(solve("model=stefan t0=0 f=0", 2.0), [0.0, 0.0]);
}

#[check(unsupported = test)]
fn embedded_agrees_with_direct() {
    let mut dice = Dice::new(3);
    for boundary in ["temperature", "flux"].repeat(3) {
        let [mean, swing, rate, l0, warmth] =
            [(0.5, 2.0), (0.0, 0.5), (1.0, 6.0), (0.6, 1.2), (0.0, 1.0)]
                .map(|(a, b)| dice.between(a, b));
        let keys = format!(
            "model=stefan boundary={boundary} f={mean}+{swing}*sin({rate}*t) t0=0 t_end=0.8 l0={l0} theta0={warmth}*({l0}-x)^3"
        );
        assert!(gap(&keys, &format!("{keys} method=direct dt=0.001"), 16) < 1e-5, "{keys}");
        assert!(gap(&keys, &format!("{keys} method=paper modes=3000"), 16) < 1e-3, "{keys}");
    }
}

/// The energy that the modes hold at `t`: `l + ∫ θ dx` under a flux and `l²/2 + ∫ x θ dx` under a
/// wall temperature `wall`. The integrals are the limits of the history function at k = 0.
fn energy(run: &mut dyn pathmem::Simulation, t: f64, wall: Option<f64>) -> f64 {
    let (l, nodes) = (at(run, t)[0], history(run, t).nodes);
    // Each of these is even in k, so a polynomial in k² extrapolates it.
    let moment = |node: &Node| {
        let unturned = node.value * wave(node.k, -l) * (0.5 * std::f64::consts::PI);
        match wall {
            Some(wall) => (wall - unturned) / (node.k * node.k),
            None => unturned * Complex64::I / node.k,
        }
    };
    let near = &nodes[..6];
    let extrapolated = near.iter().map(|node| {
        let others = near.iter().filter(|other| other.k != node.k).map(|other| other.k * other.k);
        moment(node)
            * others.map(|square| square / (square - node.k * node.k)).product::<Complex64>()
    });
    extrapolated.sum::<Complex64>().re + if wall.is_some() { 0.5 * l * l } else { l }
}

/// Either energy grows by `∫ f dt`.
#[check(unsupported = test)]
fn energy_is_balanced() {
    let mut dice = Dice::new(4);
    for _ in 0..8 {
        let [mean, swing, rate, l0, warmth] =
            [(0.5, 3.0), (0.0, 0.5), (0.5, 3.0), (0.2, 1.5), (0.0, 2.0)]
                .map(|(a, b)| dice.between(a, b));
        // The start fits neither the wall nor the front.
        let keys = format!(
            "model=stefan f={mean}+{swing}*cos({rate}*t) t0=0 t_end=30 l0={l0} theta0={warmth} tol=1e-10"
        );
        let supplied = 3.0 * mean + swing * (3.0 * rate).sin() / rate;
        let held = energy(&mut *start(&format!("{keys} boundary=flux")), 3.0, None);
        assert_close(held - l0 * (1.0 + warmth), supplied, 1e-7, &keys);
        let held = energy(&mut *start(&keys), 3.0, Some(mean + swing * (3.0 * rate).cos()));
        assert_close(held - 0.5 * l0 * l0 * (1.0 + warmth), supplied, 1e-7, &keys);
    }
}

#[check(unsupported = test)]
fn a_rough_start_melts_what_its_heat_allows() {
    for (theta0, held) in [
        ("1", 1.0),
        ("step(0.3-x)", 0.3),
        ("abs(x-0.5)", 0.25),
        ("sqrt(1-x)", 2.0 / 3.0),
        ("100*exp(-((x-0.4)/0.001)^2)", 0.1 * std::f64::consts::PI.sqrt()),
    ] {
        let l =
            solve(&format!("model=stefan boundary=flux f=0 t0=0 l0=1 theta0={theta0}"), 80.0)[0];
        assert_close(l, 1.0 + held, 4e-8, theta0);
    }
}

#[check(unsupported = test)]
fn extreme_walls_are_right_or_say_that_they_are_not() {
    for wall in [1e-10, 1e6] {
        let ([l, _], _) = similarity_errors(
            &format!("model=stefan f={wall} t0=0 t_end=1"),
            wall,
            times(0.0, 1.0, 20),
        );
        assert!(l < 3e-8, "f = {wall}: {l:e}");
    }
    // l = t, while the wall reaches 1e13.
    let mut run = start("model=stefan f=exp(t)-1 t0=0 t_end=30");
    for t in times(0.0, 30.0, 60) {
        let error = (at(&mut *run, t)[0] / t - 1.0).abs();
        assert!(error < 1e-7 || !run.warnings().is_empty(), "off by {error:e} at {t}, unannounced");
    }
    assert!(run.warnings()[0].cause == Shortfall::Heat && run.warnings()[0].since > 15.0);
}
