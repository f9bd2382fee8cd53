//! The solution that a problem is made to have.

use crate::support::Dice;
use pathmem::Complex64;

pub fn exp(z: Complex64) -> Complex64 {
    Complex64::new(z.im.cos(), z.im.sin()) * z.re.exp()
}

/// A number as it is typed.
pub fn number(z: Complex64) -> String {
    if z.im == 0.0 { format!("({:?})", z.re) } else { format!("({:?}{:+?}i)", z.re, z.im) }
}

/// `weight t^power exp(rate t)`, of which either the power or the rate is 0.
#[derive(Clone, Copy)]
pub struct Piece {
    pub weight: Complex64,
    pub power: f64,
    pub rate: Complex64,
}

/// A sum of pieces, or its real part. Before the start a power holds its value there.
#[derive(Clone)]
pub struct Path {
    pub pieces: Vec<Piece>,
    pub is_complex: bool,
}

impl Path {
    /// Two waves about an offset. They are smooth at the start, and bounded before it.
    pub fn waves(dice: &mut Dice, offset: f64, is_complex: bool) -> Self {
        let mut wave = |growth| Piece {
            weight: Complex64::new(dice.between(-0.4, 0.4), dice.between(0.1, 0.4)),
            power: 0.0,
            rate: Complex64::new(growth, dice.between(0.3, 3.0)),
        };
        Self { pieces: vec![power(offset, 0.0), wave(0.0), wave(0.1)], is_complex }
    }

    /// Two powers of the time, neither below `least`, and an offset.
    pub fn powers(dice: &mut Dice, offset: f64, least: f64, is_complex: bool) -> Self {
        let mut pieces = vec![power(offset, 0.0)];
        for (sign, more) in [(1.0, dice.pick(&[0.0, 0.3])), (-0.5, dice.between(0.5, 1.5))] {
            // Each is about 1 at the end of the run.
            let piece = power(sign * libm::pow(0.2, least + more), least + more);
            let turn = Complex64::new(1.0, if is_complex { sign } else { 0.0 });
            pieces.push(Piece { weight: piece.weight * turn, ..piece });
        }
        Self { pieces, is_complex }
    }

    pub fn has_powers(&self) -> bool {
        self.pieces.iter().any(|piece| piece.power != 0.0)
    }

    pub fn has_finite_slope(&self) -> bool {
        self.pieces.iter().all(|piece| piece.power == 0.0 || piece.power >= 1.0)
    }

    pub fn map(&self, change: impl Fn(Piece) -> Piece) -> Self {
        let pieces = self.pieces.iter().map(|piece| change(*piece));
        Self { pieces: pieces.filter(|piece| piece.weight != 0.0.into()).collect(), ..*self }
    }

    /// The Caputo derivative, or the integral for an `order` below 0. Waves take whole orders only.
    pub fn derivative(&self, order: f64) -> Self {
        self.map(|Piece { weight, power, rate }| match rate == 0.0.into() {
            false => Piece { weight: weight * rate.powi(order as i32), power, rate },
            true if power == 0.0 && order > 0.0 => self::power(0.0, 0.0),
            true => {
                let factor = libm::tgamma(power + 1.0) / libm::tgamma(power + 1.0 - order);
                Piece { weight: weight * factor, power: power - order, rate }
            }
        })
    }

    pub fn at(&self, t: f64) -> Complex64 {
        let value =
            |piece: &Piece| piece.weight * t.max(0.0).powf(piece.power) * exp(piece.rate * t);
        let sum: Complex64 = self.pieces.iter().map(value).sum();
        if self.is_complex { sum } else { sum.re.into() }
    }

    /// The path as it is typed, at the time `t`.
    pub fn text(&self, t: &str) -> String {
        let text = |&Piece { weight, power, rate }: &Piece| {
            let whole = number(if self.is_complex { weight } else { weight.re.into() });
            match rate == 0.0.into() {
                true if power == 0.0 => whole,
                true => format!("{whole}*max({t}, 0)^{power}"),
                false if self.is_complex => format!("{whole}*exp({}*{t})", number(rate)),
                false => {
                    let (size, phase) = (weight.norm_sqr().sqrt(), weight.im.atan2(weight.re));
                    format!("{size:?}*exp({}*{t})*cos({}*{t}{phase:+?})", rate.re, rate.im)
                }
            }
        };
        let terms: Vec<String> = self.pieces.iter().map(text).collect();
        if terms.is_empty() { "0".into() } else { format!("({})", terms.join("+")) }
    }
}

fn power(weight: f64, power: f64) -> Piece {
    Piece { weight: weight.into(), power, rate: 0.0.into() }
}
