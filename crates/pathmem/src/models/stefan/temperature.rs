//! The temperature in the melt, recovered from the modes.
//!
//! Each mode is a transform of today's temperature (see [`super::profile`]), so a Legendre series
//! can be fitted to them by least squares.

use super::Boundary;
use super::profile::{Profile, Quadrature, TERMS};
use crate::math::linear::LeastSquares;
use crate::math::modulus;
use core::array::from_fn;
use num_complex::Complex64;

/// Modes with `|k| l` above this say nothing more about a series of this length.
pub(super) const USEFUL: f64 = 40.0;

/// Fits the temperature to pairs `[k, G]`, for a front at `length` and a wall forcing `wall`.
pub(super) fn recover(
    transforms: &[[Complex64; 2]],
    boundary: Boundary,
    length: f64,
    wall: f64,
    quadrature: &Quadrature,
) -> Profile {
    let mut fit = LeastSquares::<TERMS>::new();
    // Of the very long waves, which all say the same, the last few are enough.
    let long_waves = transforms.iter().take_while(|[k, _]| modulus(*k) * length < 0.3).count();
    for &[k, value] in &transforms[long_waves.saturating_sub(4)..] {
        let row = quadrature.transforms(k, boundary, length, [0.0, length]);
        fit.add(row.map(|entry| entry.re), value.re);
        fit.add(row.map(|entry| entry.im), value.im);
    }
    fit.add([1.0; TERMS], 0.0);
    if boundary == Boundary::Temperature {
        fit.add(from_fn(|n| if n % 2 == 0 { 1.0 } else { -1.0 }), wall);
    }
    // The modes see the wall only faintly. Damping the high terms in proportion to the misfit keeps
    // a layer there that is too thin for the series from setting the series ringing.
    let size = transforms.iter().fold(1e-300, |size, [_, value]| modulus(*value).max(size));
    let damping = (fit.residual() / size).max(1e-13);
    for degree in 0..TERMS {
        fit.add(
            from_fn(|n| if n == degree { damping * (n * n + 1) as f64 / 16.0 } else { 0.0 }),
            0.0,
        );
    }
    Profile::from_series(length, fit.solve(), quadrature.clone())
}
