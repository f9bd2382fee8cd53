//! Wave forms whose spectrum the solver has to find.

use crate::support::*;

#[check(unsupported = test)]
fn fitted_waves_agree_with_direct() {
    for wave in [
        "cos(x)*exp(-x^2/50)",
        "1/(1+x^2)",
        "sin(x)/x",
        "1/cosh(x)",
        "j0(1.5*x)",
        "cos(x)+0.3*sin(2.2*x)+1",
        "exp(-(x-0.5)^2)",
        "cos(x)+cos(1.05*x)",
        "-x^2/20",
        "exp(-8*x^2)",
    ] {
        let keys = format!("c1=0.3 c2=0.2 x0=0 v0=0.5 wave={wave}");
        let direct = |dt: f64| solve(&format!("{keys} method=direct dt={dt}"), 12.0)[0];
        assert_close(solve(&keys, 12.0)[0], (4.0 * direct(0.01) - direct(0.02)) / 3.0, 1e-5, wave);
    }
}

#[check(unsupported = test)]
fn a_fit_widens_with_the_path() {
    // Written so that it is not recognised as the built-in wave.
    let (fitted, built_in) = (
        "c1=0.01 c2=0.01 tol=1e-10 t_end=2000 wave=j0(x/2+x/2)",
        "c1=0.01 c2=0.01 tol=1e-12 t_end=2000",
    );
    assert!(gap(fitted, built_in, 20) < 2e-8);
    assert!(start(fitted).stats().modes > 1);
}

#[check(unsupported = test)]
fn a_cosine_is_one_mode_and_a_lorenz_system() {
    let mut run = start("c1=1 c2=0.3 x0=0 v0=0.5 wave=cos(x) tol=1e-11");
    let v = at(&mut *run, 20.0)[1];
    assert_eq!(run.stats().peak_modes, 1);
    let slope = |[v, y, z]: [f64; 3]| [y - v, v * z - 0.3 * y, 1.0 - v * y - 0.3 * z];
    let end = (0..200_000).fold([0.5, 0.0, 0.0], |state: [f64; 3], _| {
        let ahead = |slope: [f64; 3], h: f64| [0, 1, 2].map(|i| state[i] + h * slope[i]);
        ahead(slope(ahead(slope(state), 5e-5)), 1e-4)
    });
    assert_close(v, end[0], 1e-7, "v");
}

#[check(unsupported = test)]
fn a_fitted_wave_is_drawn_right_far_from_the_droplet() {
    let mut run = start("c1=0.5 c2=0.5 x0=0 v0=0 wave=exp(-x^2/2)");
    let mut wave = [0.0; 121];
    at(&mut *run, 4.0);
    assert!(run.profile(4.0, -60.0, 60.0, &mut wave).unwrap());
    for (n, height) in wave.into_iter().enumerate() {
        let x = n as f64 - 60.0;
        assert_close(height, 2.0 * (1.0 - (-2.0_f64).exp()) * (-x * x / 2.0).exp(), 1e-6, "height");
    }
}

#[check(unsupported = test)]
fn waves_with_no_spectrum_are_refused_with_the_reason() {
    for (wave, reason) in [
        ("exp(-abs(x))", "kink or a jump"),
        ("step(x)", "kink or a jump"),
        ("cos(x)*step(20-x)", "kink or a jump"),
        ("exp(x^4)", "grows too fast"),
        ("sqrt(x)", "not a finite number at x = -"),
        ("1/x", "no usable spectral representation"),
        ("tan(x)", "no usable spectral representation"),
        ("cos(100000*x)*exp(-x^2)", "oscillates too fast"),
    ] {
        let Err(error) = checked(&format!("wave={wave}")).start() else {
            panic!("{wave} was accepted")
        };
        let text = error.to_string();
        assert!(text.starts_with("wave ") && text.contains(reason), "{wave}: {text}");
    }
}

#[check(unsupported = test)]
fn a_wave_that_outgrows_its_fit_says_so() {
    let mut run =
        start("c1=0.01 c2=0 v0=1 force=1 wave=cos(x)*exp(-x^2/9)+0.1*cos(20*x)*exp(-(x-700)^2)");
    at(&mut *run, 700.0);
    assert_eq!(run.warnings()[0].cause, pathmem::Shortfall::Fit);
}
