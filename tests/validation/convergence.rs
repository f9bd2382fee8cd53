//! The measured order in time of each fixed-step scheme, and what `tol` delivers.

use crate::support::*;

/// The order from three runs, each with half the step of the one before.
fn order(keys: &str, dt: f64, t: f64) -> f64 {
    let [coarse, middle, fine] = [1.0, 0.5, 0.25]
        .map(|part| at(&mut *start(&format!("{keys} dt={} t_end={t}", part * dt)), t)[0]);
    ((coarse - middle) / (middle - fine)).log2()
}

#[check(unsupported = test)]
fn the_fixed_step_schemes_are_of_the_second_order() {
    let front = "model=stefan t0=0.5 l0=0.5 theta0=exp(0.5-x)-1";
    for (keys, dt, t) in [
        ("c1=0.5 method=paper", 0.04, 10.0),
        ("c1=0.5 method=direct", 0.04, 10.0),
        ("model=walker2d c1=0.3 fx=-0.1*x fy=0.1*vx method=paper", 0.04, 10.0),
        ("model=walker2d c1=0.3 fx=-0.1*x fy=0.1*vx method=direct", 0.04, 10.0),
        ("model=stefan method=direct", 0.002, 0.75),
        (&format!("{front} f=exp(t)-1 method=direct"), 0.002, 1.0),
        (&format!("{front} f=exp(t) boundary=flux method=direct"), 0.002, 1.0),
        ("model=custom order=2 rhs=-y-m source=v power=0.5 y0=1 method=direct", 0.02, 4.0),
    ] {
        assert_close(order(keys, dt, t), 2.0, 0.15, keys);
    }
}

/// ETD2RK treats `i k v H` explicitly. Summed over modes with `k² dt` above 1, the error of that
/// term goes as `dt^(3/2)`, so the scheme has its second order only when no mode is that stiff.
#[check(unsupported = test)]
fn the_papers_stefan_scheme_loses_half_an_order_on_stiff_modes() {
    // A cold melt keeps g smooth at the start, which leaves stiffness as the only cause.
    let keys = "model=stefan t0=0 l0=0.5 theta0=0 f=t method=paper";
    assert_close(order(&format!("{keys} kmax=20 modes=100"), 2e-4, 1.0), 2.0, 0.15, "not stiff");
    assert_close(order(&format!("{keys} kmax=500 modes=2000"), 2e-3, 1.0), 1.5, 0.15, "stiff");
}

#[check(unsupported = test)]
fn output_between_steps_follows_tol() {
    for keys in [
        "c1=0.3 c2=0.1 t_end=60",
        "model=walker2d c1=0.3 fx=-0.05*x fy=-0.05*y x0=2 vx0=0 vy0=0.5 t_end=30",
        "model=stefan f=1+0.5*sin(3*t) t0=0 t_end=5",
        "model=stefan f=1 t0=0 l0=0.5 theta0=1-2*x t_end=2",
        "model=custom order=0 rhs=m source=1-y^4 power=0.5 t_end=5",
        "model=custom order=1 rhs=y*(1-m) source=0.2*y decay=0.2 y0=0.1 t_end=40",
        "model=custom order=2 rhs=1-v-m source=v power=0.5 t_end=10",
    ] {
        let mut truth = start(&format!("{keys} tol=1e-13"));
        let end = truth.span().1;
        let truth: Vec<_> = times(0.0, end, 499).map(|t| (t, at(&mut *truth, t)[0])).collect();
        for tol in [1e-4, 1e-6, 1e-8, 1e-10] {
            let mut run = start(&format!("{keys} tol={tol}"));
            for &(t, expected) in &truth {
                assert_close(
                    at(&mut *run, t)[0],
                    expected,
                    5.0 * tol * expected.abs().max(1.0),
                    &format!("{keys} tol={tol} t={t}"),
                );
            }
        }
    }
}

/// Step counts do not depend on the machine, so a loss of efficiency shows here.
#[check(unsupported = test)]
fn work_stays_within_its_budget() {
    for (keys, steps, evaluations) in [
        ("c1=0.01 c2=0.01 t_end=2000", 520, 6500),
        ("model=stefan t_end=1.25 tol=1e-10", 10, 450),
        ("model=stefan f=1+0.5*sin(pi*t/2) t0=0 t_end=20", 72, 3300),
    ] {
        let mut run = start(keys);
        let end = run.span().1;
        at(&mut *run, end);
        assert!(
            run.stats().steps <= steps && run.stats().evaluations <= evaluations,
            "{keys}: {:?}",
            run.stats()
        );
    }
}
