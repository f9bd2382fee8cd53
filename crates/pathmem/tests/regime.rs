//! The regime classifier, against what is known by other means.

use libm::{cos, exp, log, pow, sin, sqrt};
use pathmem::function::curve;
use pathmem::models::{Walker, Wave};
use pathmem::regime::{Regime, Survey, Verdict};
use pathmem::{Func, Method, exact};

fn judge(walker: &Walker) -> Verdict {
    Survey::new(walker).unwrap().finish()
}

fn on_wave(wave: Func, c1: f64, c2: f64) -> Walker {
    Walker { wave: Wave::Shape(wave), ..Walker::new(c1, c2) }
}

fn cosine() -> Func {
    curve(cos, |x| -sin(x))
}

#[test]
fn the_papers_cases_get_the_papers_labels() {
    assert_eq!(judge(&Walker::new(0.01, 0.1)).regime, Regime::Resting);
    let steady = judge(&Walker::new(0.1, 0.1));
    assert_eq!(steady.regime, Regime::Steady);
    assert!((steady.speed / exact::steady_speed(0.1, 0.1).unwrap() - 1.0).abs() < 5e-3);
    let chaotic = judge(&Walker::new(1.5, 0.01));
    assert_eq!(chaotic.regime, Regime::Chaotic);
    assert!(chaotic.lyapunov > 0.01 && chaotic.reversals > 0.0, "{chaotic:?}");
}

#[test]
fn the_resting_boundary_is_right_to_a_cell() {
    // A cell of the default map, which has 64 of them from C1 = 0.01 to 5.
    let cell = pow(500.0, 1.0 / 64.0);
    let mut survey = Survey::new(&Walker::new(0.1, 0.1)).unwrap();
    for c2 in [0.02, 0.07, 0.1, 0.2, 0.4, 0.7, 1.0, 1.5] {
        let threshold = 2.0 * c2 * c2;
        assert!((survey.threshold(c2).unwrap() / threshold - 1.0).abs() < 1e-12);
        for cells in [-8.0, -2.0, -1.0, -0.5, 0.5, 1.0, 2.0, 8.0] {
            survey.begin(threshold * pow(cell, cells), c2);
            let expected = if cells < 0.0 { Regime::Resting } else { Regime::Steady };
            assert_eq!(survey.finish().regime, expected, "C2 = {c2}, {cells} cells above");
        }
    }
}

/// The largest exponent of the Lorenz system with b = 1, from the gap between two orbits.
fn lorenz_exponent(sigma: f64, r: f64) -> f64 {
    const STEP: f64 = 0.005;
    let rate = |[x, y, z]: [f64; 3]| [sigma * (y - x), x * (r - z) - y, x * y - z];
    let shift = |p: [f64; 3], by: [f64; 3], h: f64| [0, 1, 2].map(|i| p[i] + h * by[i]);
    let step = |p| {
        let a = rate(p);
        let b = rate(shift(p, a, STEP / 2.0));
        let c = rate(shift(p, b, STEP / 2.0));
        let d = rate(shift(p, c, STEP));
        shift(p, [0, 1, 2].map(|i| a[i] + 2.0 * (b[i] + c[i]) + d[i]), STEP / 6.0)
    };
    let (mut orbit, mut twin, mut folds) = ([5.0, 0.0, r], [5.0 + 1e-7, 0.0, r], 0.0);
    for unit in 0..3100 {
        for _ in 0..200 {
            (orbit, twin) = (step(orbit), step(twin));
        }
        let gap = shift(twin, orbit, -1.0);
        let growth = sqrt(gap.iter().map(|part| part * part).sum()) / 1e-7;
        twin = shift(orbit, gap, 1.0 / growth);
        folds += if unit < 100 { 0.0 } else { log(growth) };
    }
    folds / 3000.0
}

/// On a cosine wave the walker is a Lorenz system with σ = 1/C2 and r = C1/C2², in the time C2 t.
#[test]
fn the_cosine_waves_exponent_is_that_of_its_lorenz_system() {
    for (c1, c2, regime) in
        [(1.0, 0.2, Regime::Chaotic), (0.5, 0.1, Regime::Chaotic), (0.5, 0.3, Regime::Steady)]
    {
        let verdict = judge(&on_wave(cosine(), c1, c2));
        let expected = c2 * lorenz_exponent(1.0 / c2, c1 / (c2 * c2));
        assert_eq!(verdict.regime, regime);
        assert!((verdict.lyapunov / expected - 1.0).abs() < 0.05, "{verdict:?} against {expected}");
    }
}

#[test]
fn periodic_labels_agree_with_a_long_accurate_run() {
    let lopsided = curve(|x| cos(x) + 0.3 * sin(2.0 * x), |x| 0.6 * cos(2.0 * x) - sin(x));
    let cases = [
        (Walker::new(0.12, 0.011), Regime::BackAndForth),
        (on_wave(lopsided, 0.164, 0.08), Regime::Oscillating),
    ];
    for (walker, regime) in cases {
        let verdict = judge(&walker);
        assert_eq!(verdict.regime, regime);
        assert!(verdict.lyapunov.abs() < 2e-3, "{verdict:?}");

        let mut run = walker.start(Method::Auto { tol: 1e-9 }, 10_400.0).unwrap();
        let mut state = [0.0; 2];
        let velocity = |i| {
            run.advance_to(10_000.0 + f64::from(i) / 10.0, &mut state).unwrap();
            state[1]
        };
        let v: Vec<f64> = (0..4000).map(velocity).collect();
        let (low, high) = v.iter().fold((f64::MAX, f64::MIN), |(l, h), v| (l.min(*v), h.max(*v)));
        let repeats =
            |lag: usize| (0..2000).all(|i| (v[i] - v[i + lag]).abs() < 0.02 * (high - low));
        assert!(high - low > 0.1 && (50..2000).any(repeats), "{regime:?} is not periodic");
        assert_eq!(low * high < 0.0, regime == Regime::BackAndForth);
    }
}

#[test]
fn a_typed_wave_has_its_own_threshold() {
    let hump = curve(|x| exp(-x * x), |x| -2.0 * x * exp(-x * x));
    let mut survey = Survey::new(&on_wave(hump, 0.04, 0.3)).unwrap();
    assert!((survey.threshold(0.3).unwrap() - 0.045).abs() < 1e-6);
    assert_eq!(survey.finish().regime, Regime::Resting);
    survey.begin(0.05, 0.3);
    assert_eq!(survey.finish().regime, Regime::Steady);
    for wave in [curve(|x| -cos(x), sin), curve(|x| cos(x - 0.1), |x| -sin(x - 0.1))] {
        assert_eq!(Survey::new(&on_wave(wave, 1.0, 1.0)).unwrap().threshold(1.0), None);
    }
}

#[test]
fn slicing_and_reuse_leave_the_verdict_alone() {
    let mut survey = Survey::new(&Walker::new(3.0, 0.02)).unwrap();
    assert_eq!(survey.work(500), None);
    survey.begin(1.0, 0.05);
    let slices = core::iter::repeat_with(|| survey.work(37));
    assert_eq!(slices.flatten().next(), Some(judge(&Walker::new(1.0, 0.05))));
}

#[test]
fn a_run_that_cannot_settle_is_undecided() {
    // At the threshold itself the speed falls as a power of time, too slowly to call.
    for (c1, c2) in [(0.5, 0.5), (1e6, 0.01), (1.0, 1e6), (f64::NAN, 1.0), (1.0, -1.0)] {
        let verdict = judge(&Walker::new(c1, c2));
        assert_eq!(verdict.regime, Regime::Undecided, "{c1}, {c2}");
        assert!((verdict.lyapunov + verdict.speed + verdict.swing).is_finite());
    }
}

#[test]
fn a_start_from_rest_is_nudged() {
    assert_eq!(judge(&Walker { v0: 0.0, ..Walker::new(0.1, 0.1) }).regime, Regime::Steady);
}
