//! Symbolic differentiation.

use crate::graph::{Graph, Id, Node};
use crate::ops::{Binary, Unary};
use core::f64::consts::{FRAC_2_SQRT_PI, LN_2, LN_10};

/// What to make of a jump, whose derivative is an impulse.
#[derive(Clone, Copy, PartialEq)]
pub enum Jumps {
    /// The expression has no derivative.
    Refuse,
    /// The derivative is that between the jumps.
    Ignore,
}

impl Graph {
    /// The derivative of `root`, given that of each input which varies. `None` if it has none.
    pub fn derivative(&mut self, root: Id, inputs: &[(Id, Id)], jumps: Jumps) -> Option<Id> {
        let (parts, zero, mut slopes) = (self.parts(&[root]), self.zero(), Vec::new());
        for &id in &parts {
            let of = |operand: Id| slopes[parts.partition_point(|part| *part < operand)];
            let slope = match self.node(id) {
                Node::Unary(op, a) if of(a) != zero => {
                    let outer = unary_slope(self, op, a, id, jumps)?;
                    self.mul(outer, of(a))
                }
                Node::Binary(op, a, b) if of(a) != zero || of(b) != zero => {
                    binary_slope(self, op, [a, b], [of(a), of(b)], id, jumps)?
                }
                _ => inputs.iter().find(|input| input.0 == id).map_or(zero, |input| input.1),
            };
            slopes.push(slope);
        }
        slopes.pop()
    }
}

/// The derivative of `y = op(x)` in `x`.
fn unary_slope(graph: &mut Graph, op: Unary, x: Id, y: Id, jumps: Jumps) -> Option<Id> {
    use Unary::*;
    let scaled = |graph: &mut Graph, factor, op, x| {
        let value = graph.unary(op, x);
        graph.scale(factor, value)
    };
    // (1 + sign x²)^power.
    let quadratic = |graph: &mut Graph, sign, power| {
        let square = graph.power(x, 2.0);
        let sum = graph.affine(sign, square, 1.0);
        graph.power(sum, power)
    };
    Some(match op {
        Neg => graph.constant(-1.0),
        Sin => graph.unary(Cos, x),
        Cos => scaled(graph, -1.0, Sin, x),
        Tan | Tanh => {
            let secant = graph.unary(if op == Tan { Cos } else { Sech }, x);
            graph.power(secant, if op == Tan { -2.0 } else { 2.0 })
        }
        Asin => quadratic(graph, -1.0, -0.5),
        Acos => {
            let arcsine = quadratic(graph, -1.0, -0.5);
            graph.neg(arcsine)
        }
        Atan => quadratic(graph, 1.0, -1.0),
        Asinh => quadratic(graph, 1.0, -0.5),
        Sinh => graph.unary(Cosh, x),
        Cosh => graph.unary(Sinh, x),
        Sech => {
            let factor = scaled(graph, -1.0, Tanh, x);
            graph.mul(factor, y)
        }
        Exp => y,
        Ln => graph.power(x, -1.0),
        Log10 => scaled(graph, 1.0 / LN_10, Power(-1.0), x),
        Log2 => scaled(graph, 1.0 / LN_2, Power(-1.0), x),
        Sqrt => scaled(graph, 0.5, Power(-1.0), y),
        Cbrt => scaled(graph, 1.0 / 3.0, Power(-2.0), y),
        Abs => graph.unary(Sign, x),
        Erf | Erfc => {
            let exponent = scaled(graph, -1.0, Power(2.0), x);
            scaled(graph, if op == Erf { FRAC_2_SQRT_PI } else { -FRAC_2_SQRT_PI }, Exp, exponent)
        }
        J0 => scaled(graph, -1.0, J1, x),
        J1 => {
            let (first, second) = (graph.unary(J0, x), graph.div(y, x));
            graph.sub(first, second)
        }
        Sinc => {
            let cosine = graph.unary(Cos, x);
            let difference = graph.sub(cosine, y);
            graph.div(difference, x)
        }
        Power(power) => {
            let lower = graph.power(x, power - 1.0);
            graph.scale(power, lower)
        }
        Sign | Step | Floor | Ceil if jumps == Jumps::Ignore => graph.zero(),
        Sign | Step | Floor | Ceil | Gamma => return None,
    })
}

/// The derivative of `y = op(a, b)`, where `a` and `b` have the derivatives `da` and `db`.
fn binary_slope(
    graph: &mut Graph,
    op: Binary,
    [a, b]: [Id; 2],
    [da, db]: [Id; 2],
    y: Id,
    jumps: Jumps,
) -> Option<Id> {
    use Binary::*;
    let one = graph.one();
    let (in_a, in_b) = match op {
        Add => (one, one),
        Sub => (one, graph.neg(one)),
        Mul => (b, a),
        // A branch that is switched off may be undefined, and so may its derivative.
        Gate => {
            let [first, second] = [(da, b), (a, db)].map(|(a, b)| {
                graph
                    .simplified(Node::Binary(Gate, a, b))
                    .unwrap_or_else(|| graph.binary(Gate, a, b))
            });
            return Some(graph.add(first, second));
        }
        Div | GatedDiv => {
            let carried = graph.mul(y, db);
            let difference = graph.sub(da, carried);
            return Some(graph.div(difference, b));
        }
        Pow => {
            let (lower, log) = (graph.affine(1.0, b, -1.0), graph.unary(Unary::Ln, a));
            let lower = graph.binary(Pow, a, lower);
            (graph.mul(b, lower), graph.mul(y, log))
        }
        Min | Max => {
            let lead = if op == Max { graph.sub(a, b) } else { graph.sub(b, a) };
            let is_first = graph.unary(Unary::Step, lead);
            (is_first, graph.sub(one, is_first))
        }
        Mod if jumps == Jumps::Ignore && graph.is_zero(db) => return Some(da),
        Mod => return None,
        Atan2 => {
            let (first, second) = (graph.power(a, 2.0), graph.power(b, 2.0));
            let (size, minus_a) = (graph.add(first, second), graph.neg(a));
            (graph.div(b, size), graph.div(minus_a, size))
        }
    };
    let (first, second) = (graph.mul(in_a, da), graph.mul(in_b, db));
    Some(graph.add(first, second))
}
