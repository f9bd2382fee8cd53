//! Rewrites differences that lose their digits near 0, such as `1 - exp(-u)`.
//!
//! A power of one is all rounding error at small ages, and no fit or quadrature can follow that.

use crate::graph::{Graph, Id, Node};
use crate::ops::Unary;

impl Graph {
    /// `exp(x) - 1`.
    pub fn expm1(&mut self, x: Id) -> Id {
        let (half, whole) = (self.scale(0.5, x), self.unary(Unary::Exp, x));
        let (tanh, sum) = (self.unary(Unary::Tanh, half), self.affine(1.0, whole, 1.0));
        self.mul(tanh, sum)
    }

    /// `root`, with each such difference under a power in a form that does not cancel.
    pub fn keep_digits(&mut self, root: Id) -> Id {
        self.rewrite(&[root], &mut |graph, _, node| {
            let Node::Unary(power @ (Unary::Power(_) | Unary::Sqrt), base) = node else {
                return None;
            };
            let sum = graph.sum_of(base);
            let [(factor, part)] = sum.terms[..] else { return None };
            let less_one = match graph.node(part) {
                _ if factor != -sum.constant => return None,
                Node::Unary(Unary::Exp, x) => graph.expm1(x),
                Node::Unary(op @ (Unary::Cos | Unary::Cosh), x) => {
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
}
