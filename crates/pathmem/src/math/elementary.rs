//! `exp` and `exp(i x)` on two lanes.
//!
//! They are a third of the work of a Stefan step. The versions in `wide` spend most of their time
//! on infinities and subnormals, which modes never meet, and round differently from one processor
//! to another. These use only additions and multiplications, and are good to a few roundings.

use core::f64::consts::{FRAC_1_PI, LOG2_E, PI};
use wide::bytemuck::cast;
use wide::{f64x2, u64x2};

/// Adding this rounds a number to a whole one, and leaves that in the lowest bits.
const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;

/// `1 / n!`
const INVERSE_FACTORIALS: [f64; 22] = {
    let (mut table, mut factorial, mut n) = ([1.0; 22], 1.0, 2);
    while n < 22 {
        factorial *= n as f64;
        table[n] = 1.0 / factorial;
        n += 1;
    }
    table
};

/// `Σ x^j / n!` over the n listed from the highest j down, written out at any optimisation level.
macro_rules! series {
    ($x:expr; $top:literal $(, $n:literal)*) => {{
        let sum = f64x2::splat(INVERSE_FACTORIALS[$top]);
        $(let sum = sum * $x + f64x2::splat(INVERSE_FACTORIALS[$n]);)*
        sum
    }};
}

/// `[cos x, sin x]`. The error grows with the rounding error of x itself past `|x| = 1e8`.
#[inline(always)]
pub(crate) fn cos_sin(x: f64x2) -> [f64x2; 2] {
    // π in two parts. The first has 26 bits, so that its multiples are exact.
    const HIGH: f64 = f64::from_bits(PI.to_bits() & !0x7ff_ffff);
    const LOW: f64 = (PI - HIGH) + 1.224_646_799_147_353_2e-16;
    let shifted = x * FRAC_1_PI + ROUNDER;
    let half_turns = shifted - ROUNDER;
    let rest = (x - half_turns * HIGH) - half_turns * LOW;
    let sign: f64x2 = cast(cast::<_, u64x2>(shifted) << 63_u32);
    let square = -(rest * rest);
    let cos = series!(square; 20, 18, 16, 14, 12, 10, 8, 6, 4, 2, 0);
    let sin = series!(square; 21, 19, 17, 15, 13, 11, 9, 7, 5, 3, 1) * rest;
    [cos ^ sign, sin ^ sign]
}

/// `exp(x)`, for x from -700 to 700.
#[inline(always)]
pub(crate) fn exp(x: f64x2) -> f64x2 {
    const HIGH: f64 = f64::from_bits(core::f64::consts::LN_2.to_bits() & !0x7ff_ffff);
    const LOW: f64 = (core::f64::consts::LN_2 - HIGH) + 2.319_046_813_846_299_6e-17;
    let shifted = x * LOG2_E + (ROUNDER + 1023.0);
    let doublings = shifted - (ROUNDER + 1023.0);
    let rest = (x - doublings * HIGH) - doublings * LOW;
    let square = rest * rest;
    let small =
        series!(square; 12, 10, 8, 6, 4, 2, 0) + series!(square; 13, 11, 9, 7, 5, 3, 1) * rest;
    small * cast::<_, f64x2>(cast::<_, u64x2>(shifted) << 52_u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_agree_with_libm() {
        for n in -20_000..20_000 {
            let (angles, powers) = (
                [1e-3, 41.77].map(|unit| unit * f64::from(n)),
                [1e-4, 0.035].map(|unit| unit * f64::from(n)),
            );
            let [cos, sin] = cos_sin(angles.into()).map(f64x2::to_array);
            for lane in 0..2 {
                assert!(
                    (cos[lane] - libm::cos(angles[lane])).abs() < 5e-16,
                    "cos {}",
                    angles[lane]
                );
                assert!(
                    (sin[lane] - libm::sin(angles[lane])).abs() < 5e-16,
                    "sin {}",
                    angles[lane]
                );
                let ratio = exp(powers.into()).to_array()[lane] / libm::exp(powers[lane]);
                assert!((ratio - 1.0).abs() < 5e-16, "exp {}", powers[lane]);
            }
        }
    }
}
