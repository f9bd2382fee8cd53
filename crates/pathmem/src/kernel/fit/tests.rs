use crate::Error;
use crate::budget::Budget;
use crate::function::{Func, Function, Stretch, curve};
use crate::kernel::{Exponentials, Fading, FadingTerm};
use crate::math::turn;
use alloc::sync::Arc;
use libm::{cos, exp, log, pow, sin, sqrt};
use num_complex::Complex64;

type Curve = fn(f64) -> f64;

/// A kernel, its slope, the run's length, and the most modes that it may take at a `tol` of 1e-8.
const KERNELS: [(Curve, Curve, f64, usize); 9] = [
    (|u| exp(-u * u), |u| -2.0 * u * exp(-u * u), 1e3, 8),
    (|u| exp(-u * u), |u| -2.0 * u * exp(-u * u), 1e-3, 5),
    (|u| u * u * exp(-u), |u| (2.0 - u) * u * exp(-u), 100.0, 8),
    (|u| pow(1.0 + u, -1.2), |u| -1.2 * pow(1.0 + u, -2.2), 1e4, 34),
    (|u| sin(u) / u, |u| (cos(u) - sin(u) / u) / u, 50.0, 14),
    (|u| exp(-sqrt(u)), |u| -0.5 * exp(-sqrt(u)) / sqrt(u), 1e3, 70),
    (log, f64::recip, 10.0, 72),
    (|u| exp(-u * u) / sqrt(u), |u| -(2.0 * u + 0.5 / u) * exp(-u * u) / sqrt(u), 100.0, 76),
    (|u| exp(u) / (1.0 + u), |u| u * exp(u) / pow(1.0 + u, 2.0), 40.0, 18),
];

fn stretched(value: Curve, slope: Curve, scale: f64) -> Fading {
    Fading::function("K", curve(move |u| value(u / scale), move |u| slope(u / scale) / scale))
}

fn sum(modes: &Exponentials, age: f64) -> f64 {
    let term = |&(rate, weight): &(Complex64, Complex64)| {
        (weight * turn(rate.im * age)).re * exp(rate.re * age)
    };
    modes.terms.iter().map(term).sum()
}

#[test]
fn the_error_is_small_against_the_kernel_so_far_at_any_scale() {
    for (case, (value, slope, length, most)) in KERNELS.into_iter().enumerate() {
        for scale in [1e-9, 1.0, 3e8] {
            let modes = stretched(value, slope, scale)
                .exponentials(1e-8, length * scale, &Budget::default())
                .unwrap();
            assert!(modes.terms.len() <= most, "{case} at {scale}: {}", modes.terms.len());
            // The kernel with a double zero has only its later size to compare with.
            let (mut error, mut mass) = (0.0, if case == 2 { 1e-2 } else { 0.0 });
            for u in (0..500).rev().map(|n| length * exp(-0.03 * f64::from(n))) {
                error += u * (sum(&modes, u * scale) - value(u)).abs();
                mass += u * value(u).abs();
                assert!(error < 5e-8 * mass, "{case} at {scale}: {:e} by {u}", error / mass);
            }
        }
    }
}

#[test]
fn a_far_tail_keeps_its_own_digits() {
    let fading = stretched(|u| pow(1.0 + u, -3.0), |u| -3.0 * pow(1.0 + u, -4.0), 1.0);
    let modes = fading.exponentials(1e-9, 1e6, &Budget::default()).unwrap();
    for age in [3.3, 7e2, 4e4, 9.9e5] {
        assert!((sum(&modes, age) / fading.value(age) - 1.0).abs() < 1e-8, "{age}");
    }
}

#[test]
fn the_value_and_slope_at_the_start_are_right() {
    let fading = stretched(|u| u * exp(-u * u), |u| (1.0 - 2.0 * u * u) * exp(-u * u), 1.0);
    let modes = fading.exponentials(1e-8, 30.0, &Budget::default()).unwrap();
    let slope: f64 = modes.terms.iter().map(|(rate, weight)| (rate * weight).re).sum();
    assert!(sum(&modes, 0.0).abs() < 1e-11 && (slope - 1.0).abs() < 1e-8);
}

#[test]
fn a_strong_singularity_keeps_its_integral() {
    let fading = stretched(|u| pow(u, -0.95), |u| -0.95 * pow(u, -1.95), 1.0);
    let modes = fading.exponentials(1e-8, 1.0, &Budget::default()).unwrap();
    for t in [1e-5, 0.02, 1.0] {
        let parts = modes.terms.iter().map(|(r, w)| w.re * libm::expm1(r.re * t) / r.re);
        assert!((parts.sum::<f64>() * 0.05 / pow(t, 0.05) - 1.0).abs() < 1e-8, "{t}");
    }
    let [near, far] = fading.weights([0.0, 1.0]);
    assert!((near + far - 20.0).abs() < 1e-10 && (far - 1.0 / 1.05).abs() < 1e-12);
    let diverges =
        stretched(f64::recip, |u| -1.0 / (u * u), 1.0).exponentials(1e-8, 1.0, &Budget::default());
    assert!(matches!(diverges, Err(Error::Invalid { .. })));
}

/// 1 up to an age of 1.5, and then 0.
struct Window;

impl Function for Window {
    fn value(&self, age: &[f64]) -> f64 {
        f64::from(age[0] < 1.5)
    }
    fn slope(&self, _: &[f64]) -> f64 {
        0.0
    }
    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        let corner = from < 1.5 && to >= 1.5;
        Stretch { end: if corner { 1.5 } else { to }, corner }
    }
}

#[test]
fn a_jump_is_named_and_bounds_the_lifetime() {
    let window = Fading::function("K", Arc::new(Window) as Func);
    let refusal = window.exponentials(1e-8, 10.0, &Budget::default()).unwrap_err();
    assert_eq!(refusal, Error::NoSpectrum { input: "K", reason: super::CORNER });
    assert_eq!(window.lifetime(1e-8, f64::INFINITY, &Budget::default()), 1.5);
    assert_eq!(window.exponentials(1e-8, 1.0, &Budget::default()).unwrap().terms.len(), 1);
    let [near, far] = window.weights([1.0, 2.0]);
    assert!((near - 0.375).abs() < 1e-15 && (far - 0.125).abs() < 1e-15);
}

#[test]
fn positive_powers_that_oscillate_have_plain_exponentials_too() {
    let rate = Complex64::new(-0.5, -40.0);
    for power in [0.5, 1.0, 2.0, 7.0] {
        let fading = Fading::sum("K", [FadingTerm::new(Complex64::I, power, rate)]).unwrap();
        let modes = fading.exponentials(1e-9, 1e3, &Budget::default()).unwrap();
        let peak = pow(2.0 * power / exp(1.0), power);
        for u in [0.01, 0.7, 3.0, 14.0, 61.0] {
            let right = pow(u, power) * exp(-0.5 * u) * sin(40.0 * u);
            assert!((sum(&modes, u) - right).abs() < 1e-8 * peak, "{power} at {u}");
        }
    }
}
