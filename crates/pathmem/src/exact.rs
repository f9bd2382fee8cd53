//! Closed-form results, for tests and for labelled overlays.

use core::f64::consts::PI;
use libm::{erf, exp, log1p, sqrt};

/// The C1 above which a droplet on the Bessel wave walks: `2 C2²`.
pub fn walking_threshold(c2: f64) -> f64 {
    2.0 * c2 * c2
}

/// The speed of steady walking on the Bessel wave, or `None` at and below the threshold.
///
/// `v² = (2 C1 - C2² - sqrt(C2⁴ + 4 C1 C2²)) / 2`
pub fn steady_speed(c1: f64, c2: f64) -> Option<f64> {
    let square = c2 * c2;
    // The same expression, with the cancellation near the threshold taken out.
    let sum = 2.0 * c1 - square + sqrt(square * square + 4.0 * c1 * square);
    let excess = c1 - walking_threshold(c2);
    (excess > 0.0).then(|| sqrt(2.0 * c1 * excess / sum))
}

/// Melting from a wall held at one temperature since t = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Similarity {
    wall: f64,
    alpha: f64,
}

impl Similarity {
    /// The solution for a wall temperature of 0 or more.
    pub fn new(wall: f64) -> Self {
        // The root lies below sqrt(wall / 2), and below sqrt(ln(1 + wall)) too.
        let (mut low, mut high) = (0.0, sqrt(log1p(wall)));
        for _ in 0..60 {
            let mid = 0.5 * (low + high);
            if sqrt(PI) * mid * exp(mid * mid) * erf(mid) < wall {
                low = mid;
            } else {
                high = mid;
            }
        }
        Self { wall, alpha: 0.5 * (low + high) }
    }

    /// The root α of `sqrt(π) α exp(α²) erf(α) = wall`.
    pub fn alpha(self) -> f64 {
        self.alpha
    }

    /// `l(t) = 2 α sqrt(t)`.
    pub fn front_position(self, t: f64) -> f64 {
        2.0 * self.alpha * sqrt(t)
    }

    /// `θ(x, t)` in the melt.
    pub fn temperature(self, x: f64, t: f64) -> f64 {
        self.wall * (1.0 - erf(0.5 * x / sqrt(t)) / erf(self.alpha))
    }
}
