//! Small numerical tools. Libraries for these need `std` or would outweigh the solver in a page.

pub(crate) mod dense;
pub(crate) mod elementary;
pub(crate) mod fourier;
pub(crate) mod growth;
pub(crate) mod legendre;
pub(crate) mod linear;
pub(crate) mod lu;
pub(crate) mod root;
pub(crate) mod winding;

use num_complex::Complex64;

/// `exp(i angle)`. All elementary functions come from `libm`, whose results do not vary with the
/// platform.
#[inline(never)]
pub(crate) fn turn(angle: f64) -> Complex64 {
    let (sin, cos) = libm::sincos(angle);
    Complex64::new(cos, sin)
}

/// `exp(z)`.
pub(crate) fn exp_complex(z: Complex64) -> Complex64 {
    turn(z.im) * libm::exp(z.re)
}

/// The square root, by the processor's instruction. `libm` has none for WebAssembly.
#[inline]
pub(crate) fn sqrt(x: f64) -> f64 {
    wide::f64x2::splat(x).sqrt().to_array()[0]
}

/// The sum of both lanes.
#[inline(always)]
pub(crate) fn total(lanes: wide::f64x2) -> f64 {
    let [a, b] = lanes.to_array();
    a + b
}

/// `|z|`, for numbers far from overflow.
pub(crate) fn modulus(z: Complex64) -> f64 {
    sqrt(z.norm_sqr())
}

/// Point `index` of `count` spaced evenly from `from` to `to`.
pub(crate) fn spaced(from: f64, to: f64, index: usize, count: usize) -> f64 {
    from + (to - from) * index as f64 / (count.max(2) - 1) as f64
}

/// The weights at `near` and `far` that integrate `u^-power` times a straight line between them.
/// `moments` holds `u^(1 - power)` at both.
pub(crate) fn product_weights(power: f64, [near, far]: [f64; 2], moments: [f64; 2]) -> [f64; 2] {
    let width = far - near;
    if width <= 1e-4 * near {
        // The closed form would cancel, and the weight is all but straight here.
        let ends = [moments[0] / near, moments[1] / far].map(|end| end * width / 6.0);
        return if width > 0.0 {
            [2.0 * ends[0] + ends[1], ends[0] + 2.0 * ends[1]]
        } else {
            [0.0; 2]
        };
    }
    let mass = (moments[1] - moments[0]) / (1.0 - power);
    let first = (far * moments[1] - near * moments[0]) / (2.0 - power);
    let at_far = (first - near * mass) / width;
    [mass - at_far, at_far]
}

/// `max` without its care for NaN, which is slow in WebAssembly. It gives `a` if either is NaN.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a < b { b } else { a }
}

/// The largest magnitude; infinite if any value is not finite.
#[inline]
pub(crate) fn peak(values: &[f64]) -> f64 {
    let (mut peak, mut sum) = (0.0, 0.0);
    for value in values {
        peak = larger(peak, value.abs());
        sum += value;
    }
    if sum.is_nan() { f64::INFINITY } else { peak }
}
