//! Rewrites differences that lose their digits near 0, such as `1 - exp(-u)`.
//!
//! A power of one is all rounding error at small ages, and no fit or quadrature can follow that.

use crate::formula::graph::{Graph, Id, Term};
use crate::formula::ops::Unary;

/// `exp(x) - 1`.
pub(super) fn expm1(graph: &mut Graph, x: Id) -> Id {
    let (half, whole) = (graph.scale(0.5, x), graph.unary(Unary::Exp, x));
    let (tanh, sum) = (graph.unary(Unary::Tanh, half), graph.affine(1.0, whole, 1.0));
    graph.mul(tanh, sum)
}

/// `root`, with each such difference under a power in a form that does not cancel.
pub(super) fn keep_digits(graph: &mut Graph, root: Id) -> Id {
    graph.rewrite(&[root], &mut |graph, _, term| {
        let Term::Unary(power @ (Unary::Power(_) | Unary::Sqrt), base) = term else { return None };
        let sum = graph.sum_of(base);
        let [(factor, part)] = sum.terms[..] else { return None };
        let less_one = match graph.term(part) {
            _ if factor != -sum.constant => return None,
            Term::Unary(Unary::Exp, x) => expm1(graph, x),
            Term::Unary(op @ (Unary::Cos | Unary::Cosh), x) => {
                let (sine, sign) =
                    if op == Unary::Cos { (Unary::Sin, -1.0) } else { (Unary::Sinh, 1.0) };
                let half = graph.scale(0.5, x);
                let sine = graph.unary(sine, half);
                let square = graph.power(sine, 2.0);
                graph.scale(2.0 * sign, square)
            }
            _ => return None,
        };
        let base = graph.scale(factor, less_one);
        Some(graph.unary(power, base))
    })[0]
}
