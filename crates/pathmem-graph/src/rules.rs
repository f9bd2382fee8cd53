//! Which operations can make a corner or a pulse, and what to watch for each.

use crate::enclosure::Interval;
use crate::graph::{Graph, Id, Node};
use crate::ops::{Binary, Unary};
use core::f64::consts::PI;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rule {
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
    pub fn resolves(self, range: Interval) -> bool {
        let (width, gap) = (range.width(), range.gap());
        match self {
            Self::Corner => true,
            Self::Pole => width <= gap || gap > 1e50,
            Self::Phase => width <= 2.0 * PI,
            Self::Ramp(flat) => width <= (0.5 * gap).max(2.0) || gap > flat,
        }
    }

    /// Whether samples show every feature in `range`, if the one whose argument is nearest to 0
    /// has the size `nearest`. Error control does the rest, so seeing a feature's flank is enough.
    pub fn is_sampled(self, range: Interval, nearest: f64) -> bool {
        let gap = range.gap();
        match self {
            Self::Corner => true,
            Self::Pole => nearest <= 4.0 * gap,
            Self::Phase => range.width() <= PI,
            Self::Ramp(flat) => nearest <= 2.0 * gap + 2.0 || gap > flat,
        }
    }
}

/// The rules that the node at `id` calls for, each with the argument to watch.
pub(crate) fn rules(graph: &mut Graph, id: Id) -> Vec<(Rule, Id)> {
    use {Binary::*, Rule::*, Unary::*};
    const EXPONENT: Rule = Ramp(100.0);
    // Zero wherever `a` is whole.
    let wholeness = |graph: &mut Graph, a| {
        let pi = graph.constant(PI);
        let phase = graph.binary(Mul, pi, a);
        graph.unary(Sin, phase)
    };
    let exponent = |graph: &mut Graph, base, power| {
        let size = graph.unary(Abs, base);
        let log = graph.unary(Ln, size);
        graph.binary(Mul, power, log)
    };
    match graph.node(id) {
        Node::Constant(_) | Node::Input(..) => Vec::new(),
        Node::Unary(Neg | Gamma, _) | Node::Binary(Add | Sub | Mul | Gate | Atan2, ..) => {
            Vec::new()
        }
        Node::Unary(Sin | Cos | J0 | J1 | Sinc, a) => vec![(Phase, a)],
        Node::Unary(Tan, a) => vec![(Phase, a), (Pole, graph.unary(Cos, a))],
        Node::Unary(Exp | Sinh | Cosh | Tanh | Sech, a) => vec![(EXPONENT, a)],
        Node::Unary(Erf | Erfc, a) => vec![(Ramp(10.0), a)],
        Node::Unary(Atan | Asinh, a) => vec![(Ramp(1e17), a)],
        Node::Unary(Sqrt | Cbrt | Abs | Sign | Step, a) => vec![(Corner, a)],
        Node::Unary(Ln | Log10 | Log2, a) | Node::Binary(Div | GatedDiv, _, a) => vec![(Pole, a)],
        Node::Unary(Floor | Ceil, a) => vec![(Corner, wholeness(graph, a))],
        Node::Unary(Asin | Acos, a) => {
            let (size, one) = (graph.unary(Abs, a), graph.constant(1.0));
            vec![(Corner, graph.binary(Sub, one, size))]
        }
        Node::Unary(Power(power), a) => {
            let mut rules = Vec::new();
            if power < 0.0 {
                rules.push((Pole, a));
            } else if power != libm::floor(power) {
                rules.push((Corner, a));
            }
            // A high power, as in cos(t)^200, is as sharp as an exponential.
            if !(-2.0..=12.0).contains(&power) {
                let power = graph.constant(power);
                rules.push((EXPONENT, exponent(graph, a, power)));
            }
            rules
        }
        Node::Binary(Pow, a, b) => vec![(Corner, a), (EXPONENT, exponent(graph, a, b))],
        Node::Binary(Min | Max, a, b) => vec![(Corner, graph.binary(Sub, a, b))],
        Node::Binary(Mod, a, b) => {
            let turns = graph.binary(Div, a, b);
            vec![(Corner, wholeness(graph, turns))]
        }
    }
}
