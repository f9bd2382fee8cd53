//! Custom equations beyond the reference cases.

use crate::support::*;

in_both_forms!(
    every_power_integrates_exactly,
    oscillating_memory_integrates_exactly,
    embedded_agrees_with_direct,
    modes_rise_for_a_kernel_with_oscillating_memory,
    stiff_tiny_and_implicit_equations,
);

fn every_power_integrates_exactly(form: Form) {
    for power in [1e-6, 0.01, 0.25, 0.5, 0.75, 0.9, 0.99] {
        let mut run =
            form.start(&format!("model=custom order=0 rhs=m power={power} t_end=1000 tol=1e-10"));
        for t in [1e-4, 0.03, 1.0, 1000.0] {
            let exact = f64::powf(t, 1.0 - power) / (1.0 - power);
            assert_close(
                at(&mut *run, t)[0],
                exact,
                5e-10 * exact.max(1.0),
                &format!("power {power}, t = {t}"),
            );
        }
    }
}

fn oscillating_memory_integrates_exactly(form: Form) {
    let mut run = form.start("model=custom order=0 rhs=m decay=0.3 frequency=7 t_end=20 tol=1e-10");
    for t in times(0.0, 20.0, 50) {
        let exact =
            (0.3 + (-0.3 * t).exp() * (7.0 * (7.0 * t).sin() - 0.3 * (7.0 * t).cos())) / 49.09;
        assert_close(at(&mut *run, t)[0], exact, 1e-10, "m");
    }
    // ∫ u^(-1/2) exp(-u) cos(2u) du over all u is Re sqrt(π / (1 - 2i)).
    let limit = (std::f64::consts::PI * (5.0_f64.sqrt() + 1.0) / 10.0).sqrt();
    assert_close(
        form.solve("model=custom order=0 rhs=m power=0.5 decay=1 frequency=2 tol=1e-10", 40.0)[0],
        limit,
        1e-10,
        "limit",
    );
}

fn embedded_agrees_with_direct(form: Form) {
    let mut dice = Dice::new(6);
    for kernel in ["1", "cos(d)+0.5*sin(2*d)", "exp(-d^2)", "tanh(d)", "d", "1+d^2", "exp(d)"] {
        for (order, rhs) in [(0, "sin(t)-0.3*m"), (1, "sin(t)-y-0.3*m"), (2, "-y-0.2*v-0.3*m")] {
            let [decay, frequency, power] =
                [1.0, 3.0, 0.6].map(|top| dice.between(-0.5 * top, top).max(0.0));
            // The direct method has its full order only for a smooth solution.
            let (power, y0) = if order == 0 { (0.0, 0.0) } else { (power, 0.5) };
            let keys = format!(
                "model=custom order={order} rhs={rhs} kernel={kernel} source=t*cos(y) decay={decay} frequency={frequency} power={power} y0={y0}"
            );
            let direct = |dt: f64| form.solve(&format!("{keys} method=direct dt={dt}"), 2.0)[0];
            assert_close(
                form.solve(&format!("{keys} tol=1e-7"), 2.0)[0],
                (4.0 * direct(0.01) - direct(0.02)) / 3.0,
                2e-6,
                &keys,
            );
        }
    }
}

fn modes_rise_for_a_kernel_with_oscillating_memory(form: Form) {
    let keys = "model=custom order=1 rhs=3+0.2*m kernel=j1(d) decay=0.1 frequency=1 t_end=20";
    let mut run = form.start(keys);
    let first = run.stats().modes;
    let direct = |dt: f64| form.solve(&format!("{keys} method=direct dt={dt}"), 20.0)[0];
    assert_close(at(&mut *run, 20.0)[0], (4.0 * direct(0.02) - direct(0.04)) / 3.0, 2e-6, "y");
    assert!(run.stats().modes > 2 * first);
}

fn stiff_tiny_and_implicit_equations(form: Form) {
    assert_close(
        form.solve("model=custom order=1 rhs=-1e6*(y-cos(t))", 3.0)[0],
        3.0_f64.cos() + 1e-6 * 3.0_f64.sin(),
        1e-8,
        "stiff",
    );
    let grown = 1.0 / (1.0 + (1e12 - 1.0) * (-28.0_f64).exp());
    assert_close(
        form.solve("model=custom order=1 rhs=y*(1-y) y0=1e-12", 28.0)[0],
        grown,
        1e-7,
        "tiny start",
    );
    assert_close(
        form.solve("model=custom order=1 rhs=2-v^3", 2.0)[0],
        2.0,
        1e-9,
        "v on both sides",
    );
    assert_close(
        form.solve("model=custom order=0 rhs=cos(y)", 1.0)[0],
        0.739_085_133_215_160_7,
        1e-10,
        "y on both sides",
    );
    assert_eq!(form.solve("model=custom order=2 rhs=-y-m source=y", 5.0), [0.0, 0.0]);
}
