//! Finds how far a solver may step through a formula in time.
//!
//! Every operation that can make a corner or a pulse gets a guard on its argument. A corner is
//! a zero of that argument: `t - 5` in `step(t - 5)`. A pulse needs the argument to sweep
//! through the range in which the operation varies, so the guard bounds that sweep. Inner guards
//! run first, and each sees only the piece that those before it have cleared.

use crate::enclosure::Enclosure;
use crate::graph::{Graph, Id, Node};
use crate::jet::Jet;
use crate::ops::{Binary, Unary, sign};
use crate::rules::{Rule, rules};
use crate::tape::Tape;
use pathmem::Stretch;

/// The most instructions in all the guards of one expression.
const MAX_INSTRUCTIONS: usize = 1200;
/// The most pieces that a guard tries in its search for a zero.
const MAX_TRIALS: usize = 400;
/// The most instructions that all such trials may run in one call.
const ALLOWANCE: usize = 12_000;

struct Guard {
    rule: Rule,
    argument: Tape,
}

pub(crate) struct Guards(Vec<Guard>);

/// The terms of the sum `root` that read the time alone: `-t²` in `-x² - t²`.
fn time_part(graph: &mut Graph, root: Id) -> Id {
    let zero = graph.constant(0.0);
    let parts = graph.rewrite(&[root], &mut |graph, id, _| {
        let is_constant = |id| graph.value(id).is_some();
        match graph.node(id) {
            _ if !graph.reads(id).more_than_time() => Some(id),
            Node::Unary(Unary::Neg, _) | Node::Binary(Binary::Add | Binary::Sub, ..) => None,
            Node::Binary(Binary::Mul, a, b) if is_constant(a) || is_constant(b) => None,
            Node::Binary(Binary::Div, _, b) if is_constant(b) => None,
            _ => Some(zero),
        }
    });
    parts[0]
}

impl Guards {
    /// `None` if the guards would pass the limit on their size.
    pub fn new(graph: &mut Graph, roots: &[Id]) -> Option<Self> {
        let (mut guards, mut watched, mut instructions) = (Vec::new(), Vec::new(), 0);
        for id in graph.parts(roots) {
            for (rule, mut argument) in rules(graph, id) {
                // A corner that moves with the state is a switch, and the solver locates it.
                if matches!(rule, Rule::Phase | Rule::Ramp(_)) {
                    argument = time_part(graph, argument);
                }
                if graph.reads(argument).time_alone() && !watched.contains(&(rule, argument)) {
                    watched.push((rule, argument));
                    let argument = Tape::new(graph, &[argument]);
                    instructions += argument.cost();
                    guards.push(Guard { rule, argument });
                }
            }
            if instructions > MAX_INSTRUCTIONS * roots.len() {
                return None;
            }
        }
        Some(Self(guards))
    }

    /// Whether there can be a corner at any time.
    pub fn has_corners(&self) -> bool {
        self.0.iter().any(|guard| matches!(guard.rule, Rule::Corner | Rule::Pole))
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
                // An inner guard may have found this zero first, as in abs(t - 1)^-0.5.
                let ends_at_zero = stretch.corner && guard.starts_at_zero(stretch.end);
                beside_pole =
                    found.corner || ends_at_zero || clear > start || guard.starts_at_zero(from);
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
    fn over(&self, from: f64, to: f64) -> Enclosure {
        self.argument.first(&|_, _| Enclosure::variable(from, to))
    }

    /// Whether the argument is zero to within its rounding error.
    fn starts_at_zero(&self, at: f64) -> bool {
        let jet = self.argument.first(&|_, _| Jet::variable(at));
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
        for _ in 0..MAX_TRIALS.min(*allowance / self.argument.cost()) {
            *allowance -= self.argument.cost();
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
        let side_of = |at: f64| self.argument.first(&|_, _| at).partial_cmp(&0.0);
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
