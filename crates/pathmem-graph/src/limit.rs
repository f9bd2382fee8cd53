//! The value of a formula where it is 0/0, as `sin(x)/x` is at 0.

/// The limit of `at` towards 0. NaN unless both sides lie on one smooth curve.
#[cold]
pub(crate) fn limit(at: &dyn Fn(f64) -> f64) -> f64 {
    // Weights of the points at ±h to ±4h: interpolation to the middle at orders 8 and 6,
    // and a seventh difference, which shows a jump or a pole.
    const WEIGHTS: [[f64; 3]; 4] = [
        [4.0 / 5.0, 3.0 / 4.0, 14.0],
        [-2.0 / 5.0, -3.0 / 10.0, -14.0],
        [4.0 / 35.0, 1.0 / 20.0, 6.0],
        [-1.0 / 70.0, 0.0, -1.0],
    ];
    // The scale of the curve is not known, so each spacing is 16 times finer than the last.
    for spacing in (0..12).map(|step| libm::ldexp(1.0, -6 - 4 * step)) {
        let (mut fine, mut coarse, mut odd, mut size, mut shift) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for weights in WEIGHTS {
            shift += spacing;
            let (left, right) = (at(-shift), at(shift));
            if !(left + right).is_finite() {
                return f64::NAN;
            }
            fine += weights[0] * (right + left);
            coarse += weights[1] * (right + left);
            odd += weights[2] * (right - left);
            size += left.abs() + right.abs();
        }
        if (fine - coarse).abs() + 0.1 * odd.abs() <= 1e-10 * size {
            return fine;
        }
    }
    f64::NAN
}
