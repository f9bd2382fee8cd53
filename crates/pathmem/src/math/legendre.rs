//! Legendre polynomials and Gauss quadrature on [-1, 1].

use core::array::from_fn;

/// `P_0(x)` to `P_(N-1)(x)`.
#[inline(never)]
pub(crate) fn polynomials<const N: usize>(x: f64) -> [f64; N] {
    let mut values = [1.0; N];
    values[1] = x;
    for n in 2..N {
        let ratio = (n - 1) as f64 / n as f64;
        values[n] = x * values[n - 1] + ratio * (x * values[n - 1] - values[n - 2]);
    }
    values
}

/// Their integrals from -1 to `x`.
#[inline(never)]
pub(crate) fn antiderivatives<const N: usize>(x: f64) -> [f64; N] {
    let values = polynomials::<N>(x);
    from_fn(|n| if n == 0 { x + 1.0 } else { (x * values[n] - values[n - 1]) / (n + 1) as f64 })
}

/// The `(node, weight)` pairs of the N-point Gauss rule, in increasing order.
pub(crate) fn gauss<const N: usize>() -> [(f64, f64); N] {
    let degree = N as f64;
    from_fn(|index| {
        let mut x = -libm::cos(core::f64::consts::PI * (index as f64 + 0.75) / (degree + 0.5));
        let mut slope = 1.0;
        for _ in 0..5 {
            let values = polynomials::<N>(x);
            let top = ((2.0 * degree - 1.0) * x * values[N - 1] - (degree - 1.0) * values[N - 2])
                / degree;
            slope = degree * (values[N - 1] - x * top) / (1.0 - x * x);
            x -= top / slope;
        }
        (x, 2.0 / ((1.0 - x * x) * slope * slope))
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn gauss_integrates_a_cosine() {
        let sum: f64 = super::gauss::<32>().iter().map(|(x, w)| w * libm::cos(16.0 * x)).sum();
        assert!((sum - libm::sin(16.0) / 8.0).abs() < 2e-15);
    }
}
