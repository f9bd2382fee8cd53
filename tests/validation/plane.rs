//! Droplets in the plane.

use crate::support::*;
use pathmem::{Grid, Shortfall};

fn list(values: impl Iterator<Item = f64>) -> String {
    values.map(|value| value.to_string()).collect::<Vec<_>>().join(";")
}

/// Keys for droplets given as `[x, y, vx, vy]`.
fn droplets(starts: &[[f64; 4]]) -> String {
    let [x, y, vx, vy] = [0, 1, 2, 3].map(|part| list(starts.iter().map(|start| start[part])));
    format!("model=walker2d x0={x} y0={y} vx0={vx} vy0={vy}")
}

fn rotate([x, y, vx, vy]: [f64; 4], angle: f64) -> [f64; 4] {
    let (sin, cos) = angle.sin_cos();
    [cos * x - sin * y, sin * x + cos * y, cos * vx - sin * vy, sin * vx + cos * vy]
}

fn random_starts(dice: &mut Dice, count: usize) -> Vec<[f64; 4]> {
    (0..count).map(|_| [6.0, 6.0, 0.5, 0.5].map(|size| dice.between(-size, size))).collect()
}

#[check(unsupported = test)]
fn a_straight_walker_is_the_walker_on_a_line() {
    let physics = "c1=0.1 c2=0.1 tol=1e-10";
    let mut plane = start(&format!("{} {physics}", droplets(&[[0.0, 0.0, 0.6, 0.8]])));
    let mut line = start(&format!("x0=0 v0=1 {physics}"));
    let mut modes = Vec::new();
    for t in [10.0, 1000.0, 10_000.0] {
        let (point, x) = (at(&mut *plane, t), at(&mut *line, t)[0]);
        assert_close(point[0].hypot(point[1]), x, 1e-8, "distance");
        assert_close(point[1] / point[0], 0.8 / 0.6, 1e-8, "heading");
        modes.push(plane.stats().modes);
    }
    assert_eq!(modes[1], modes[2]);
}

#[check(unsupported = test)]
fn rotating_the_start_rotates_the_result() {
    let mut dice = Dice::new(7);
    for count in [1, 2, 3, 16] {
        let (starts, angle) = (random_starts(&mut dice, count), dice.between(0.0, 6.0));
        let turned: Vec<_> = starts.iter().map(|&start| rotate(start, angle)).collect();
        let end = |starts| {
            solve(
                &format!("{} c1=0.2 c2=0.2 fx=-0.02*x fy=-0.02*y tol=1e-11", droplets(starts)),
                15.0,
            )
        };
        for (plain, turned) in end(&starts).chunks(4).zip(end(&turned).chunks(4)) {
            for (expected, &value) in
                rotate(plain.try_into().unwrap(), angle).into_iter().zip(turned)
            {
                assert_close(value, expected, 1e-9, &format!("{count} droplets"));
            }
        }
    }
}

#[check(unsupported = test)]
fn embedded_agrees_with_direct() {
    let keys = format!(
        "{} c1=0.3 c2=0.1 fx=0.2*vy fy=-0.2*vx",
        droplets(&random_starts(&mut Dice::new(8), 3))
    );
    let [coarse, fine] =
        [0.04, 0.02].map(|dt| solve(&format!("{keys} method=direct dt={dt}"), 12.0));
    for ((value, coarse), fine) in solve(&keys, 12.0).into_iter().zip(coarse).zip(fine) {
        assert_close(value, (4.0 * fine - coarse) / 3.0, 2e-6, &keys);
    }
}

/// The radial and tangential force balances on a circle of radius r at angular frequency ω, in a
/// trap of stiffness `spring`.
fn orbit_residual([c1, c2, spring]: [f64; 3], [r, omega]: [f64; 2]) -> [f64; 2] {
    let memory = |part: fn(f64) -> f64| {
        let term = |u: f64| {
            libm::j1(2.0 * r * (0.5 * omega * u).sin()) * part(0.5 * omega * u) * (-c2 * u).exp()
        };
        c1 * simpson(&(0..=16_000).map(|n| term(f64::from(n) / 200.0)).collect::<Vec<_>>(), 0.005)
    };
    [r * omega * omega + memory(f64::sin) - spring * r, r * omega - memory(f64::cos)]
}

#[check(unsupported = test)]
fn a_circular_orbit_satisfies_the_steady_orbit_equations() {
    let physics = [0.5, 0.4, 0.15];
    let solution = (0..12).fold([1.0, 0.35], |[r, omega]: [f64; 2], _| {
        let here = orbit_residual(physics, [r, omega]);
        let [by_r, by_omega] = [[r + 1e-6, omega], [r, omega + 1e-6]].map(|nudged| {
            let there = orbit_residual(physics, nudged);
            [0, 1].map(|i| (there[i] - here[i]) / 1e-6)
        });
        let cross = |a: [f64; 2], b: [f64; 2]| a[0] * b[1] - a[1] * b[0];
        [
            r - cross(here, by_omega) / cross(by_r, by_omega),
            omega - cross(by_r, here) / cross(by_r, by_omega),
        ]
    });
    let keys = format!(
        "{} c1=0.5 c2=0.4 fx=-0.15*x fy=-0.15*y tol=1e-11",
        droplets(&[[1.0, 0.0, 0.0, 0.3]])
    );
    let [x, y, vx, vy] = solve(&keys, 3000.0)[..] else { unreachable!() };
    assert!(solution[0] > 0.3);
    assert_close(x.hypot(y), solution[0], 1e-8, "radius");
    assert_close((x * vy - y * vx) / (x * x + y * y), solution[1], 1e-8, "frequency");
}

#[check(unsupported = test)]
fn modes_follow_droplets_that_drift_apart() {
    let keys = format!(
        "{} c1=0.1 c2=0.1 fx=3*tanh(x)",
        droplets(&[[-3.0, 0.0, -1.0, 0.2], [3.0, 1.0, 1.0, 0.0]])
    );
    let mut run = start(&keys);
    let first = run.stats().modes;
    let direct = |dt: f64| solve(&format!("{keys} method=direct dt={dt}"), 40.0)[5];
    assert_close(at(&mut *run, 40.0)[5], (4.0 * direct(0.02) - direct(0.04)) / 3.0, 2e-6, "y2");
    assert!(run.stats().modes > 3 * first && run.warnings().is_empty());

    let mut far = start(&format!(
        "{} fx=10*tanh(x)",
        droplets(&[[-3800.0, 0.0, 0.0, 0.0], [3800.0, 0.0, 0.0, 0.0]])
    ));
    at(&mut *far, 20.0);
    let [warning] = far.warnings() else { panic!("{:?}", far.warnings()) };
    assert!(warning.cause == Shortfall::ModeCap && warning.since > 1.0, "{warning}");
}

#[check(unsupported = test)]
fn the_surface_has_no_ghosts() {
    let keys = format!(
        "{} c1=0.2 c2=0.2 t_end=20",
        droplets(&[[-2.0, 0.0, 0.0, 0.3], [2.0, 0.0, 0.1, -0.3]])
    );
    let (mut run, mut direct) = (start(&keys), start(&format!("{keys} method=direct dt=0.02")));
    let path: Vec<_> = (0..=400).map(|n| at(&mut *run, f64::from(n) / 20.0)).collect();
    at(&mut *direct, 20.0);
    for grid in [
        Grid { centre: [0.0, 0.0], spacing: 1.5, columns: 6, rows: 5 },
        Grid { centre: [40.0, -25.0], spacing: 30.0, columns: 7, rows: 4 },
    ] {
        for (run, allowed) in [(&mut run, 1e-5), (&mut direct, 0.03)] {
            let mut heights = vec![0.0; grid.columns * grid.rows];
            assert!(run.surface(20.0, grid, &mut heights).unwrap());
            for (index, height) in heights.into_iter().enumerate() {
                let place =
                    |index: usize, of: usize| grid.spacing * (index as f64 - (of - 1) as f64 / 2.0);
                let x = grid.centre[0] + place(index % grid.columns, grid.columns);
                let y = grid.centre[1] + place(index / grid.columns, grid.rows);
                let waves = path.iter().enumerate().map(|(n, both)| {
                    let sum: f64 =
                        both.chunks(4).map(|at| libm::j0((x - at[0]).hypot(y - at[1]))).sum();
                    sum * (-0.2 * (20.0 - n as f64 / 20.0)).exp()
                });
                assert_close(height, simpson(&waves.collect::<Vec<_>>(), 0.05), allowed, "height");
            }
        }
    }
}
