//! Interval arithmetic: bounds on a formula and its slope over a piece of the swept axis.
//!
//! Bounds are not rounded outwards, so they hold to rounding error, which is all that a search
//! for corners can ask.

use crate::graph::{Bank, Graph, Id};
use crate::ops::{Binary, Unary, gated};
use crate::tape::{Arithmetic, Tape};
use core::f64::consts::PI;

/// The work of bounding one operation, which takes two values and two slopes.
pub(crate) const BOUNDING: usize = 4;

/// A range of numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// The least of them.
    pub low: f64,
    /// The greatest.
    pub high: f64,
}

impl Interval {
    /// The whole line.
    pub const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    const fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    /// The least interval that holds `values`, or the whole line if one is NaN.
    pub fn hull(values: &[f64]) -> Self {
        let mut out = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };
        for &value in values {
            if value.is_nan() {
                return Self::ALL;
            }
            out.low = if value < out.low { value } else { out.low };
            out.high = if value > out.high { value } else { out.high };
        }
        out
    }

    /// Bounds on the expression `root`, given bounds on each bank of inputs.
    pub fn of(graph: &Graph, root: Id, input: &dyn Fn(Bank) -> Self) -> Self {
        let tape = Tape::new(graph, &[root]);
        graph.work.spend(BOUNDING * tape.cost());
        tape.first(&|bank, _| input(bank))
    }

    /// `high - low`.
    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub(crate) fn holds_zero(self) -> bool {
        self.low <= 0.0 && 0.0 <= self.high
    }

    /// The least absolute value.
    pub(crate) fn gap(self) -> f64 {
        self.low.max(-self.high).max(0.0)
    }

    fn plus(self, other: Self) -> Self {
        Self::hull(&[self.low + other.low, self.high + other.high])
    }

    fn minus(self, other: Self) -> Self {
        Self::hull(&[self.low - other.high, self.high - other.low])
    }

    fn times(self, other: Self) -> Self {
        let (a, b) = (self, other);
        let (low, high) = (|x| gated(a.low, x), |x| gated(a.high, x));
        Self::hull(&[low(b.low), low(b.high), high(b.low), high(b.high)])
    }

    fn over(self, other: Self) -> Self {
        if other.holds_zero() {
            return Self::ALL;
        }
        let (a, b) = (self, other);
        Self::hull(&[a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high])
    }

    /// Widened by `margin` on each side, but not past ±1.
    fn padded(self, margin: f64) -> Self {
        Self { low: (self.low - margin).max(-1.0), high: (self.high + margin).min(1.0) }
    }
}

/// What is known of a function on a piece, which is taken to be the interval from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Enclosure {
    pub ends: [f64; 2],
    pub range: Interval,
    slope: Interval,
}

impl Enclosure {
    pub fn variable(from: f64, to: f64) -> Self {
        let range = Interval::hull(&[from, to]);
        Self { ends: [from, to], range, slope: Interval::point(to - from) }
    }

    /// Whether nothing bounds the slope, as across a jump or a pole.
    pub fn may_jump(self) -> bool {
        self.slope == Interval::ALL
    }

    /// Narrows the range by the mean value theorem. This undoes the growth of plain intervals
    /// where the variable occurs more than once.
    fn new(ends: [f64; 2], range: Interval, slope: Interval) -> Self {
        let known = Interval::hull(&ends);
        // The furthest that a curve between the two ends can stray beyond them.
        let stray = (-slope.low).min(slope.high).max(0.0);
        let low = range.low.max(known.low - stray).min(known.low);
        let high = range.high.min(known.high + stray).max(known.high);
        Self { ends, range: Interval { low, high }, slope }
    }
}

/// Bounds on a function and on its derivative, for arguments in `x`.
fn bounds(op: Unary, x: Interval) -> (Interval, Interval) {
    use Unary::*;
    let (first, last) = (op.value(x.low), op.value(x.high));
    let (values, has_zero) = (Interval::hull(&[first, last]), x.holds_zero());
    let slopes = [op.slope(x.low, first), op.slope(x.high, last)];
    match op {
        // These and all their derivatives lie within ±1, which bounds the sag of a chord.
        Sin | Cos | J0 | J1 | Sinc => {
            let sag = x.width() * x.width() / 8.0;
            (values.padded(sag), Interval::hull(&slopes).padded(sag))
        }
        Sign | Step | Floor | Ceil if first == last => (values, Interval::point(0.0)),
        Sign | Step | Floor | Ceil => (values, Interval::ALL),
        Tan if x.width() >= PI || first > last => (Interval::ALL, Interval::ALL),
        Tan => (values, Interval::hull(&[1.0, slopes[0], slopes[1]])),
        Power(power) if power < 0.0 && has_zero => (Interval::ALL, Interval::ALL),
        // |sech'| is below sech, and has the sign of -x.
        Sech => {
            let top = if has_zero { 1.0 } else { values.high };
            let signs = Interval::hull(&[-x.low.signum(), -x.high.signum()]);
            (Interval { high: top, ..values }, signs.times(Interval { low: 0.0, high: top }))
        }
        // The rest, and their derivatives, are monotonic on each side of 0.
        _ if has_zero => {
            let middle = op.value(0.0);
            let slopes = [slopes[0], slopes[1], op.slope(0.0, middle)];
            (Interval::hull(&[first, last, middle]), Interval::hull(&slopes))
        }
        _ => (values, Interval::hull(&slopes)),
    }
}

impl Arithmetic for Interval {
    fn constant(value: f64) -> Self {
        Self::point(value)
    }

    fn unary(op: Unary, a: Self) -> Self {
        use Unary::*;
        match op {
            Sin | Cos | J0 | J1 | Sinc | Tan | Sech => bounds(op, a).0,
            Power(power) if power < 0.0 && a.holds_zero() => Self::ALL,
            _ if a.holds_zero() => Self::hull(&[op.value(a.low), op.value(0.0), op.value(a.high)]),
            _ => Self::hull(&[op.value(a.low), op.value(a.high)]),
        }
    }

    fn binary(op: Binary, a: Self, b: Self) -> Self {
        use Binary::*;
        match op {
            Add => a.plus(b),
            Sub => a.minus(b),
            Mul | Gate => a.times(b),
            Div | GatedDiv => a.over(b),
            Min | Max => Self::hull(&[op.value(a.low, b.low), op.value(a.high, b.high)]),
            Pow => Self::unary(Unary::Exp, b.times(Self::unary(Unary::Ln, a))),
            // Off its cut along the negative axis, the angle is greatest and least at corners.
            Atan2 if a.low >= 0.0 || a.high < 0.0 || b.low >= 0.0 => {
                let corners = [a.low, a.high].map(|y| [b.low, b.high].map(|x| op.value(y, x)));
                Self::hull(corners.as_flattened())
            }
            Atan2 => Self { low: -PI, high: PI },
            Mod => a.minus(b.times(Self::unary(Unary::Floor, a.over(b)))),
        }
    }
}

impl Arithmetic for Enclosure {
    fn constant(value: f64) -> Self {
        Self { ends: [value; 2], range: Interval::point(value), slope: Interval::point(0.0) }
    }

    fn unary(op: Unary, a: Self) -> Self {
        let (range, slope) = bounds(op, a.range);
        Self::new(a.ends.map(|end| op.value(end)), range, slope.times(a.slope))
    }

    fn binary(op: Binary, a: Self, b: Self) -> Self {
        use Binary::*;
        let (range, slope) = match op {
            Add => (a.range.plus(b.range), a.slope.plus(b.slope)),
            Sub => (a.range.minus(b.range), a.slope.minus(b.slope)),
            Gate if a.range == Interval::point(0.0) || b.range == Interval::point(0.0) => {
                return Self::constant(0.0);
            }
            Mul | Gate => {
                (a.range.times(b.range), a.slope.times(b.range).plus(a.range.times(b.slope)))
            }
            GatedDiv if a.range == Interval::point(0.0) => return Self::constant(0.0),
            Div | GatedDiv => {
                let range = a.range.over(b.range);
                (range, a.slope.minus(range.times(b.slope)).over(b.range))
            }
            Min | Max => {
                let lead = Self::binary(Sub, a, b).range;
                if lead.low >= 0.0 || lead.high <= 0.0 {
                    return if (lead.low >= 0.0) == (op == Max) { a } else { b };
                }
                let (low, high) = (a.range.low, a.range.high);
                let range = [op.value(low, b.range.low), op.value(high, b.range.high)];
                let slopes = [a.slope.low, a.slope.high, b.slope.low, b.slope.high];
                (Interval::hull(&range), Interval::hull(&slopes))
            }
            Pow => {
                let out = Self::unary(Unary::Exp, Self::binary(Mul, b, Self::unary(Unary::Ln, a)));
                (out.range, out.slope)
            }
            Atan2 => (Interval::binary(op, a.range, b.range), Interval::ALL),
            Mod => {
                let turns = Self::unary(Unary::Floor, Self::binary(Div, a, b));
                let out = Self::binary(Sub, a, Self::binary(Mul, b, turns));
                (out.range, out.slope)
            }
        };
        Self::new([op.value(a.ends[0], b.ends[0]), op.value(a.ends[1], b.ends[1])], range, slope)
    }
}
