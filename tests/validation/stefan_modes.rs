//! The Stefan history function and the temperature.

use crate::support::*;
use pathmem::Complex64;
use pathmem::exact::Similarity;
use std::f64::consts::PI;

/// `-(1/π) ∫ θ_x (exp(i k (l - x)) + exp(i k (l + x))) dx` for the similarity solution.
fn gradient_transform(exact: Similarity, k: Complex64, t: f64) -> Complex64 {
    let l = exact.front_position(t);
    let wall = exact.temperature(0.0, t);
    let terms: Vec<Complex64> = (0..=4000)
        .map(|n| {
            let x = l * f64::from(n) / 4000.0;
            let gradient =
                -wall * (-x * x / (4.0 * t)).exp() / ((PI * t).sqrt() * libm::erf(exact.alpha()));
            (wave(k, l - x) + wave(k, l + x)) * (-gradient / PI)
        })
        .collect();
    let part = |part: fn(&Complex64) -> f64| {
        simpson(&terms.iter().map(part).collect::<Vec<_>>(), l / 4000.0)
    };
    Complex64::new(part(|z| z.re), part(|z| z.im))
}

#[check(unsupported = test)]
fn h_is_the_transform_of_the_temperature_gradient() {
    let mut dice = Dice::new(5);
    for _ in 0..4 {
        let (wall, t) = (dice.between(0.1, 5.0), dice.between(0.5, 4.0));
        let (exact, keys) =
            (Similarity::new(wall), format!("model=stefan f={wall} t0=0.25 t_end=4 tol=1e-10"));
        let nodes = history(&mut *start(&keys), t).nodes;
        let near: Vec<_> =
            nodes.iter().filter(|node| node.at * exact.front_position(t) < 50.0).collect();
        assert!(near.len() > 20 && near.iter().all(|node| node.k.im > 0.0));
        for node in near {
            let error = (node.value - gradient_transform(exact, node.k, t)).l1_norm();
            assert!(error < 1e-8, "{keys}, t = {t}, k = {}: {error:e}", node.k);
        }
    }
}

#[check(unsupported = test)]
fn the_papers_h_is_that_transform_less_the_decayed_start() {
    let exact = Similarity::new(1.0);
    let nodes = history(&mut *start("model=stefan method=paper t_end=1.25"), 0.75).nodes;
    assert_eq!((nodes.len(), nodes[0].at, nodes[1000].at), (1001, 0.0, 500.0));
    for node in &nodes[..40] {
        let moved = exact.front_position(0.75) - exact.front_position(0.25);
        let start = gradient_transform(exact, node.k, 0.25)
            * wave(node.k, moved)
            * (-0.5 * node.at * node.at).exp();
        let error = (node.value + start - gradient_transform(exact, node.k, 0.75)).l1_norm();
        assert!(error < 1e-3, "k = {}: {error:e}", node.k);
    }
}

/// Asserts the temperature at `t` to the 1e-3 that is promised of it.
fn assert_temperature(
    run: &mut dyn pathmem::Simulation,
    t: f64,
    exact: &dyn Fn(f64, f64) -> f64,
    what: &str,
) {
    let (l, mut theta) = (at(run, t)[0], [0.0; 121]);
    assert!(run.profile(t, 0.0, 1.2 * l, &mut theta).unwrap());
    for (n, &value) in theta.iter().enumerate() {
        let x = l * n as f64 / 100.0;
        assert_close(value, exact(x, l).max(0.0), 1e-3, &format!("{what}, t = {t}, x = {x}"));
    }
}

#[check(unsupported = test)]
fn every_method_gives_the_temperature() {
    let exact = Similarity::new(1.0);
    for method in ["tol=1e-10", "tol=1e-4", "method=paper", "method=direct"] {
        let mut run = start(&format!("model=stefan t_end=1.25 {method}"));
        for t in [0.25, 0.2501, 0.3333, 1.25] {
            assert_temperature(&mut *run, t, &|x, _| exact.temperature(x, t), method);
        }
    }
    let mut run = start("model=stefan boundary=flux f=exp(t) t0=0");
    for t in [1e-6, 0.1, 0.7] {
        assert_temperature(&mut *run, t, &|x, _| (t - x).exp_m1(), "flux");
    }
}

#[check(unsupported = test)]
fn the_temperature_resolves_thin_layers() {
    let mut switched_on = start("model=stefan f=step(t-1) t0=0 l0=1 theta0=0 t_end=5");
    let mut warm = start("model=stefan f=0 boundary=flux t0=0 l0=1 theta0=1 t_end=5");
    for u in [3e-3_f64, 0.01] {
        let width = 2.0 * u.sqrt();
        assert_temperature(&mut *switched_on, 1.0 + u, &|x, _| libm::erfc(x / width), "wall");
        let exact =
            |x: f64, l: f64| 1.0 - libm::erfc((1.0 - x) / width) / libm::erfc((1.0 - l) / width);
        assert_temperature(&mut *warm, u, &exact, "front");
    }
}
