//! Decimal text to the nearest `f64`.
//!
//! The standard library's parser gives the same results, but its tables would add 14 kB to the
//! page's download.

/// Digits past these can only break a tie.
const MAX_DIGITS: i64 = 770;

/// A whole number in base 2³², least limb first.
struct Big(Vec<u32>);

impl Big {
    fn multiply_add(&mut self, factor: u32, addend: u32) {
        let mut carry = u64::from(addend);
        for limb in &mut self.0 {
            carry += u64::from(*limb) * u64::from(factor);
            (*limb, carry) = (carry as u32, carry >> 32);
        }
        if carry > 0 {
            self.0.push(carry as u32);
        }
    }

    /// Rounds down, and returns whether anything was lost.
    fn divide(&mut self, divisor: u32) -> bool {
        let mut rest = 0;
        for limb in self.0.iter_mut().rev() {
            let part = rest << 32 | u64::from(*limb);
            (*limb, rest) = ((part / u64::from(divisor)) as u32, part % u64::from(divisor));
        }
        if self.0.last() == Some(&0) {
            self.0.pop();
        }
        rest > 0
    }

    /// The nearest `f64` to this number times `2^scale`, ties going to even. With `inexact`, the
    /// number stands for one a little greater.
    fn round(&self, scale: i64, mut inexact: bool) -> f64 {
        let (below, top) = self.0.split_at(self.0.len().saturating_sub(3));
        let top = top.iter().rev().fold(0, |top, limb| top << 32 | u128::from(*limb));
        let scale = scale + 32 * below.len() as i64;
        // The place of the last bit that is kept, which subnormal numbers move up.
        let last = (i64::from(128 - top.leading_zeros()) - 53).max(-1074 - scale).clamp(1, 127);
        inexact |= below.iter().any(|limb| *limb > 0) || top & ((1 << (last - 1)) - 1) > 0;
        let (kept, is_half) = ((top >> last) as u64, top >> (last - 1) & 1 == 1);
        let rounded = kept + u64::from(is_half && (inexact || kept & 1 == 1));
        libm::scalbn(rounded as f64, (scale + last) as i32)
    }
}

fn unsigned(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

fn digit(byte: u8) -> Option<u32> {
    byte.is_ascii_digit().then(|| u32::from(byte - b'0'))
}

/// Reads the form `-12.5e-3`. A number too large for `f64` is infinite.
pub(crate) fn read(text: &str) -> Option<f64> {
    let (negative, mut rest) = unsigned(text.as_bytes());
    let (mut number, mut digits, mut exponent) = (Big(Vec::new()), 0, 0);
    let (mut has_digit, mut has_point, mut inexact) = (false, false, false);
    while let [byte, tail @ ..] = rest {
        rest = tail;
        if let Some(digit) = digit(*byte) {
            has_digit = true;
            exponent -= i64::from(has_point);
            if digits < MAX_DIGITS {
                number.multiply_add(10, digit);
                digits += i64::from(!number.0.is_empty());
            } else {
                (exponent, inexact) = (exponent + 1, inexact || digit > 0);
            }
        } else if *byte == b'.' && !has_point {
            has_point = true;
        } else {
            let (down, power) = unsigned(tail);
            (byte.eq_ignore_ascii_case(&b'e') && !power.is_empty()).then_some(())?;
            let next =
                |size: i64, byte: &u8| Some((10 * size + i64::from(digit(*byte)?)).min(1 << 40));
            let size = power.iter().try_fold(0, next)?;
            exponent += if down { -size } else { size };
            break;
        }
    }
    let size = match digits + exponent {
        _ if digits == 0 => 0.0,
        ..-330 => 0.0,
        311.. => f64::INFINITY,
        _ => {
            // Shift first, so that 64 bits or more survive the division: 10⁹ is below 2³².
            let limbs = 3 + (-exponent).max(0) as usize / 9;
            number.0 = [&vec![0; limbs][..], &number.0].concat();
            while exponent != 0 {
                let step = exponent.clamp(-9, 9);
                let factor = 10_u32.pow(step.unsigned_abs() as u32);
                if step > 0 {
                    number.multiply_add(factor, 0);
                } else {
                    inexact |= number.divide(factor);
                }
                exponent -= step;
            }
            number.round(-32 * limbs as i64, inexact)
        }
    };
    has_digit.then_some(if negative { -size } else { size })
}

/// As [`read`], for a number that must be finite.
pub(crate) fn finite(text: &str) -> Option<f64> {
    read(text).filter(|value| value.is_finite())
}

#[cfg(test)]
mod tests {
    fn agrees(text: &str) {
        let expected = text.parse::<f64>().ok();
        assert_eq!(super::read(text).map(f64::to_bits), expected.map(f64::to_bits), "{text}");
    }

    #[test]
    fn edge_cases_agree_with_the_standard_library() {
        let cases = "0 -0 +.5 5. . - e5 1e 1e+ 1e5.0 1..2 1x 1e5x --1 0e999999999999999999999 1e-400 \
            1e309 1e99999999999999999999 9007199254740993 9007199254740995 1e23 8.5e22 \
            1.7976931348623158e308 1.7976931348623159e308 2.2250738585072011e-308 4.9e-324 \
            2.4703282292062327e-324 2.4703282292062328e-324 1e-330 0.000123E+4 ";
        cases.split(' ').for_each(agrees);
        agrees(&format!("9007199254740993.{}1", "0".repeat(2000)));
        agrees(&format!("0.{}7e2001", "0".repeat(2000)));
    }

    #[test]
    fn random_numbers_and_ties_agree_with_the_standard_library() {
        let mut bits = 1_u64;
        for round in 0..20_000 {
            bits = bits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let number = f64::from_bits(bits >> if round % 9 == 0 { 12 } else { 0 });
            if number.is_finite() {
                agrees(&format!("{number:.*e}", round % 25));
            }
            agrees(&format!("{}e{}", bits >> (round % 64), (round % 700) as i32 - 360));
            // Exactly halfway between two doubles, and just past it.
            let places = round % 30;
            let tie = u128::from(bits >> 10 | 1 << 53 | 1) * 5_u128.pow(places as u32);
            agrees(&format!("{tie}e-{places}"));
            agrees(&format!("{tie}.0000000001e-{places}"));
        }
    }
}
