//! Arithmetic just beside a corner, for times closer to it than one number can tell.
//!
//! Each value is held as what it is at the corner, plus its change since. A part that vanishes at
//! the corner to within rounding is taken as exactly 0 there, so its change keeps all its digits.

use crate::ops::{Binary, Unary, gated};
use crate::tape::Arithmetic;
use pathmem::function::NearCorner;

#[derive(Clone, Copy)]
pub(crate) struct Beside {
    at_corner: f64,
    change: f64,
    /// A bound on the error of `at_corner`.
    error: f64,
    /// Whether this value, or a part of it, has a corner of its own here.
    pub turns: bool,
}

impl Beside {
    pub fn time(near: NearCorner) -> Self {
        // A search finds a corner to within a few rounding errors.
        let error = 4.0 * f64::EPSILON * near.corner.abs();
        Self { at_corner: near.corner, change: near.offset, error, turns: false }
    }

    pub fn value(self) -> f64 {
        self.at_corner + self.change
    }

    /// A value that is no longer close to what it was at the corner.
    fn far(value: f64, turns: bool) -> Self {
        Self { turns, ..Self::constant(value) }
    }

    fn new(at_corner: f64, change: f64, inherited_error: f64, turns: bool) -> Self {
        let error = inherited_error + f64::EPSILON * at_corner.abs();
        if change != 0.0 && error.is_finite() && at_corner.abs() <= 2.0 * error {
            return Self { at_corner: 0.0, change, error: 0.0, turns: true };
        }
        Self { at_corner, change, error, turns }
    }

    fn floor(a: Self) -> Self {
        let whole = libm::round(a.at_corner);
        let rest = Self::binary(Binary::Sub, a, Self::constant(whole));
        Self::far(whole + libm::floor(rest.value()), rest.turns)
    }

    fn smooth(op: Unary, a: Self) -> Self {
        let (at_corner, value) = (op.value(a.at_corner), op.value(a.value()));
        let slope = op.slope(a.at_corner, at_corner);
        let error = gated(slope.abs(), a.error);
        let difference = value - at_corner;
        // The slope halfway gives a small change to more digits than the difference does.
        let halfway = a.at_corner + 0.5 * a.change;
        let estimate = gated(op.slope(halfway, op.value(halfway)), a.change);
        let rounding = 2.0 * (error + f64::EPSILON * at_corner.abs());
        let change = if (estimate - difference).abs() <= rounding { estimate } else { difference };
        let out = Self::new(at_corner, change, error, a.turns);
        let is_close = out.at_corner == 0.0 || change.abs() <= 0.5 * at_corner.abs();
        if is_close && difference.is_finite() { out } else { Self::far(value, a.turns) }
    }
}

impl Arithmetic for Beside {
    fn constant(value: f64) -> Self {
        Self { at_corner: value, change: 0.0, error: 0.0, turns: false }
    }

    fn unary(op: Unary, a: Self) -> Self {
        use Unary::*;
        let negated = |a: Self| Self { at_corner: -a.at_corner, change: -a.change, ..a };
        match op {
            _ if a.change == 0.0 => Self::far(op.value(a.at_corner), a.turns),
            Neg => negated(a),
            Step | Sign => Self::far(op.value(a.value()), a.turns),
            Floor => Self::floor(a),
            Ceil => negated(Self::floor(negated(a))),
            Tan => Self::binary(Binary::Div, Self::smooth(Sin, a), Self::smooth(Cos, a)),
            _ => Self::smooth(op, a),
        }
    }

    fn binary(op: Binary, a: Self, b: Self) -> Self {
        use Binary::*;
        let turns = a.turns || b.turns;
        let plain = Self::far(op.value(a.value(), b.value()), turns);
        if a.change == 0.0 && b.change == 0.0 {
            return plain;
        }
        match op {
            Add | Sub => {
                let at_corner = op.value(a.at_corner, b.at_corner);
                Self::new(at_corner, op.value(a.change, b.change), a.error + b.error, turns)
            }
            Mul | Gate if plain.at_corner == 0.0 || !plain.at_corner.is_finite() => plain,
            Mul | Gate => {
                let change = a.at_corner * b.change + a.change * b.value();
                let error = a.at_corner.abs() * b.error + a.error * b.at_corner.abs();
                Self::new(a.at_corner * b.at_corner, change, error, turns)
            }
            GatedDiv if a.value() == 0.0 => plain,
            Div | GatedDiv => Self::binary(Mul, a, Self::unary(Unary::Power(-1.0), b)),
            Pow | Atan2 => plain,
            Min | Max => {
                let lead = Self::binary(Sub, a, b);
                let chosen = if (lead.value() > 0.0) == (op == Max) { a } else { b };
                if lead.value().is_nan() { plain } else { Self { turns: lead.turns, ..chosen } }
            }
            Mod => {
                let whole = Self::floor(Self::binary(Div, a, b));
                Self::binary(Sub, a, Self::binary(Mul, b, whole))
            }
        }
    }
}
