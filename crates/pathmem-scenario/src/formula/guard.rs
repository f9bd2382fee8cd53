//! Finds how far a solver may step through a formula.
//!
//! Every operation that can make a corner or a pulse gets a guard on its argument. A corner is
//! a zero of that argument: `t - 5` in `step(t - 5)`. A pulse needs the argument to sweep
//! through the range in which the operation varies, so the guard bounds that sweep. Inner guards
//! run first, and each sees only the piece that those before it have cleared.

use super::enclosure::{Enclosure, Interval};
use super::ops::{Binary, Unary, sign};
use super::program::{Arithmetic, Jet, Program, Term, Tree};
use crate::Problem;
use core::f64::consts::PI;
use pathmem::Stretch;

/// The most instructions in all the guards of a formula.
const MAX_INSTRUCTIONS: usize = 1200;
/// The most pieces that a guard tries in its search for a zero.
const MAX_TRIALS: usize = 400;
/// The most instructions that all such trials may run in one call.
const ALLOWANCE: usize = 12_000;

#[derive(Clone, Copy, PartialEq)]
enum Rule {
    /// A zero of the argument is a corner.
    Corner,
    /// The argument is a divisor: a zero is a corner, and a near miss is a pulse.
    Pole,
    /// The argument is a phase.
    Phase,
    /// The argument is an exponent or the like: the operation varies most near 0, and not at
    /// all beyond the given size.
    Ramp(f64),
}

impl Rule {
    /// Whether eight samples are enough while the argument stays in `range`. They must not just
    /// see a pulse, but integrate it well: heat that a wall gives off reaches the front, and so
    /// the solver's error control, only much later.
    fn resolves(self, range: Interval) -> bool {
        let (width, gap) = (range.width(), range.gap());
        match self {
            Self::Corner => true,
            Self::Pole => width <= gap || gap > 1e50,
            Self::Phase => width <= 2.0 * PI,
            Self::Ramp(flat) => width <= (0.5 * gap).max(2.0) || gap > flat,
        }
    }
}

struct Guard {
    rule: Rule,
    argument: Program,
    swept: usize,
}

pub(super) struct Guards(Vec<Guard>);

/// The rules that the term at `index` calls for, each with the argument to watch.
fn rules(tree: &mut Tree, index: usize) -> Vec<(Rule, usize)> {
    use {Binary::*, Rule::*, Unary::*};
    const EXPONENT: Rule = Ramp(100.0);
    // Zero wherever `a` is whole.
    let wholeness = |tree: &mut Tree, a| {
        let pi = tree.constant(PI);
        let phase = tree.binary(Mul, pi, a);
        tree.unary(Sin, phase)
    };
    let exponent = |tree: &mut Tree, base, power| {
        let size = tree.unary(Abs, base);
        let log = tree.unary(Ln, size);
        tree.binary(Mul, power, log)
    };
    match tree.term(index) {
        Term::Leaf(_) | Term::Unary(Neg | Gamma, _) | Term::Binary(Add | Sub | Mul | Gate, ..) => {
            Vec::new()
        }
        Term::Unary(Sin | Cos | J0 | J1 | Sinc, a) => vec![(Phase, a)],
        Term::Unary(Tan, a) => vec![(Phase, a), (Pole, tree.unary(Cos, a))],
        Term::Unary(Exp | Sinh | Cosh | Tanh | Sech, a) => vec![(EXPONENT, a)],
        Term::Unary(Erf | Erfc, a) => vec![(Ramp(10.0), a)],
        Term::Unary(Atan | Asinh, a) => vec![(Ramp(1e17), a)],
        Term::Unary(Sqrt | Cbrt | Abs | Sign | Step, a) => vec![(Corner, a)],
        Term::Unary(Ln | Log10 | Log2, a) | Term::Binary(Div, _, a) => vec![(Pole, a)],
        Term::Unary(Floor | Ceil, a) => vec![(Corner, wholeness(tree, a))],
        Term::Unary(Asin | Acos, a) => {
            let (size, one) = (tree.unary(Abs, a), tree.constant(1.0));
            vec![(Corner, tree.binary(Sub, one, size))]
        }
        Term::Unary(Power(power), a) => {
            let mut rules = Vec::new();
            if power < 0.0 {
                rules.push((Pole, a));
            } else if power != libm::floor(power) {
                rules.push((Corner, a));
            }
            // A high power, as in cos(t)^200, is as sharp as an exponential.
            if !(-2.0..=12.0).contains(&power) {
                let power = tree.constant(power);
                rules.push((EXPONENT, exponent(tree, a, power)));
            }
            rules
        }
        Term::Binary(Pow, a, b) => vec![(Corner, a), (EXPONENT, exponent(tree, a, b))],
        Term::Binary(Min | Max, a, b) => vec![(Corner, tree.binary(Sub, a, b))],
        Term::Binary(Mod, a, b) => {
            let turns = tree.binary(Div, a, b);
            vec![(Corner, wholeness(tree, turns))]
        }
    }
}

impl Guards {
    pub fn new(tree: &mut Tree, swept: usize) -> Result<Self, Problem> {
        let (mut guards, mut instructions, alone) = (Vec::new(), 0, 1 << swept.min(63));
        for index in 0..=tree.root {
            for (rule, argument) in rules(tree, index) {
                // A corner that moves with the state is left to the solver's error control.
                let uses = tree.uses(argument);
                if uses == alone || uses & alone != 0 && matches!(rule, Rule::Phase | Rule::Ramp(_))
                {
                    let argument = tree.program(argument);
                    instructions += argument.len();
                    guards.push(Guard { rule, argument, swept });
                }
            }
            if instructions > MAX_INSTRUCTIONS {
                return Err(Problem::new(
                    "this formula nests too many functions: finding its corners would pass the \
                     limit on work.",
                ));
            }
        }
        Ok(Self(guards))
    }

    pub fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        // A few rounding errors at a point, and not nothing at 0.
        let hair = |at: f64| 4.0 * f64::EPSILON * at.abs().max(f64::EPSILON * (to - from));
        let start = from + hair(from);
        // Looking just past `to` finds a corner that rounding has put there.
        let (mut stretch, mut limit) = (Stretch::smooth(to), to + hair(to));
        let mut allowance = ALLOWANCE;
        for guard in &self.0 {
            if limit <= start {
                break;
            }
            let mut beside_pole = false;
            if matches!(guard.rule, Rule::Corner | Rule::Pole) {
                let Some(clear) = guard.leave_zero(start, limit, hair(from)) else { continue };
                let found = guard.first_zero(clear, limit, hair(0.0), &mut allowance);
                beside_pole = found.corner || clear > start || guard.starts_at_zero(from);
                if found.corner {
                    stretch = Stretch { end: found.end.min(to), corner: true };
                    limit = found.end - hair(found.end);
                }
            }
            if guard.rule != Rule::Corner && !beside_pole {
                let end = guard.resolved_until(start, limit);
                if end < limit {
                    (stretch, limit) = (Stretch::smooth(end.min(to)), end);
                }
            }
        }
        stretch
    }
}

impl Guard {
    /// Other variables count as 1, so that a pulse in `exp(-x² - (t/w)²)` is still seen.
    fn over(&self, from: f64, to: f64) -> Enclosure {
        self.argument.run(|index| {
            if index == self.swept {
                Enclosure::variable(from, to)
            } else {
                Enclosure::constant(1.0)
            }
        })
    }

    /// Whether the argument is zero to within its rounding error.
    fn starts_at_zero(&self, at: f64) -> bool {
        let jet = self.argument.run(|_| Jet::variable(at));
        jet.value.is_finite() && jet.value.abs() <= 2.0 * jet.error
    }

    /// The first point tried at which the argument has a sign to trust. Near a double zero, as
    /// in `max(t², 2t - 1)`, rounding flips the sign over a long way.
    fn leave_zero(&self, from: f64, to: f64, hair: f64) -> Option<f64> {
        let (mut at, mut stride) = (from, hair.max(f64::MIN_POSITIVE));
        while at < to {
            if !self.starts_at_zero(at) {
                return Some(at);
            }
            at += stride;
            stride *= 8.0;
        }
        None
    }

    /// Marches up to the first point at which the argument is zero or has changed sign, halving
    /// each piece that may hold one.
    fn first_zero(&self, from: f64, to: f64, finest: f64, allowance: &mut usize) -> Stretch {
        let (mut at, mut stride, mut may_grow) = (from, to - from, true);
        for _ in 0..MAX_TRIALS.min(*allowance / self.argument.len()) {
            *allowance -= self.argument.len();
            let end = if stride >= to - at { to } else { (at + stride).max(at.next_up()) };
            let Enclosure { ends, range, .. } = self.over(at, end);
            let undefined = ends[0].is_nan() && ends[1].is_nan();
            let overflown = ends[0].is_infinite() && ends[0] == ends[1];
            if undefined || overflown || !range.holds_zero() && sign(ends[0]) == sign(ends[1]) {
                if end == to {
                    return Stretch::smooth(to);
                }
                stride *= if may_grow { 2.0 } else { 1.0 };
                (at, may_grow) = (end, ends[1].abs() > 0.75 * ends[0].abs());
            } else if end <= at.next_up() || stride <= finest {
                return Stretch { end, corner: true };
            } else {
                (stride, may_grow) = (0.5 * (end - at), false);
            }
        }
        self.first_sign_change(at, to)
    }

    /// The search of last resort, for an argument whose terms cancel so nearly that intervals
    /// cannot keep up. Inner guards have seen to it that samples resolve the argument.
    fn first_sign_change(&self, from: f64, to: f64) -> Stretch {
        let side_of = |at: f64| self.argument.run(|_| at).partial_cmp(&0.0);
        let (side, mut before) = (side_of(from), from);
        for sample in 1..=16 {
            let mut after = to - (to - from) * f64::from(16 - sample) / 16.0;
            if side_of(after) != side {
                for _ in 0..64 {
                    let middle = 0.5 * (before + after);
                    *(if side_of(middle) == side { &mut before } else { &mut after }) = middle;
                }
                return Stretch { end: after, corner: true };
            }
            before = after;
        }
        Stretch::smooth(to)
    }

    /// Nearly the longest piece from `from` that meets the rule.
    fn resolved_until(&self, from: f64, to: f64) -> f64 {
        let resolved = |end: f64| {
            let Enclosure { ends, range, .. } = self.over(from, end);
            self.rule.resolves(range) || !ends[0].is_finite() && !ends[1].is_finite()
        };
        let (mut good, mut bad) = (to, to);
        while !resolved(good) {
            (good, bad) = (from + 0.125 * (good - from), good);
            // No piece will do, so the argument is singular here. The solver must judge.
            if good <= from || good - from < 1e-18 * (to - from) {
                return from + 1e-6 * (to - from);
            }
        }
        for _ in 0..if good < bad { 10 } else { 0 } {
            let middle = 0.5 * (good + bad);
            *(if resolved(middle) { &mut good } else { &mut bad }) = middle;
        }
        good
    }
}
