//! Complex values, as pairs of real expressions.

use crate::syntax::functions::{Builtin, Callable};
use core::f64::consts::{FRAC_PI_2, PI};
use pathmem_graph::{Binary, Graph, Id, Unary};

/// Whole powers up to this are products, which are smooth at 0.
const MAX_WHOLE_POWER: f64 = 64.0;

/// A real value is one whose imaginary part is the constant 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Value {
    pub re: Id,
    pub im: Id,
}

impl Value {
    pub fn real(graph: &mut Graph, re: Id) -> Self {
        Self { re, im: graph.zero() }
    }

    pub fn number(graph: &mut Graph, value: f64) -> Self {
        Self { re: graph.constant(value), im: graph.zero() }
    }

    pub fn as_real(self, graph: &Graph) -> Option<Id> {
        graph.is_zero(self.im).then_some(self.re)
    }

    /// A linear operation on each part.
    pub fn try_map<E>(self, mut each: impl FnMut(Id) -> Result<Id, E>) -> Result<Self, E> {
        Ok(Self { re: each(self.re)?, im: each(self.im)? })
    }

    pub fn neg(self, graph: &mut Graph) -> Self {
        Self { re: graph.neg(self.re), im: graph.neg(self.im) }
    }

    pub fn add(self, graph: &mut Graph, other: Self) -> Self {
        Self { re: graph.add(self.re, other.re), im: graph.add(self.im, other.im) }
    }

    pub fn sub(self, graph: &mut Graph, other: Self) -> Self {
        Self { re: graph.sub(self.re, other.re), im: graph.sub(self.im, other.im) }
    }

    pub fn mul(self, graph: &mut Graph, other: Self) -> Self {
        if let (Some(a), Some(b)) = (self.as_real(graph), other.as_real(graph)) {
            return Self { re: graph.mul(a, b), ..self };
        }
        let (rr, ii) = (graph.mul(self.re, other.re), graph.mul(self.im, other.im));
        let (ri, ir) = (graph.mul(self.re, other.im), graph.mul(self.im, other.re));
        Self { re: graph.sub(rr, ii), im: graph.add(ri, ir) }
    }

    pub fn div(self, graph: &mut Graph, other: Self) -> Self {
        match other.as_real(graph) {
            Some(divisor) if graph.is_zero(self.im) => {
                Self { re: graph.div(self.re, divisor), ..self }
            }
            Some(divisor) => {
                Self { re: graph.div(self.re, divisor), im: graph.div(self.im, divisor) }
            }
            None => {
                let (conjugate, size) = (other.conj(graph), other.square_size(graph));
                let size = Self::real(graph, size);
                self.mul(graph, conjugate).div(graph, size)
            }
        }
    }

    fn conj(self, graph: &mut Graph) -> Self {
        Self { im: graph.neg(self.im), ..self }
    }

    fn square_size(self, graph: &mut Graph) -> Id {
        let (re, im) = (graph.power(self.re, 2.0), graph.power(self.im, 2.0));
        graph.add(re, im)
    }

    pub fn pow(self, graph: &mut Graph, exponent: Self) -> Self {
        let constant = exponent.as_real(graph).and_then(|power| graph.value(power));
        match (self.as_real(graph), exponent.as_real(graph), constant) {
            (Some(base), _, Some(power)) => Self { re: graph.power(base, power), ..self },
            (Some(base), Some(power), _) => {
                Self { re: graph.binary(Binary::Pow, base, power), ..self }
            }
            (_, _, Some(power)) if power.fract() == 0.0 && power.abs() <= MAX_WHOLE_POWER => {
                let one = Self::number(graph, 1.0);
                let product =
                    (0..power.abs() as usize).fold(one, |product, _| product.mul(graph, self));
                if power < 0.0 { one.div(graph, product) } else { product }
            }
            _ => {
                // The size keeps its real power as it is, so that a power law is seen to be one.
                let (size, angle) = self.polar(graph);
                let (log, zero) = (graph.unary(Unary::Ln, size), graph.zero());
                let turn = Self { re: zero, im: angle }.mul(graph, exponent);
                let spin = Self { re: zero, im: graph.mul(log, exponent.im) };
                let power = Self { re: graph.binary(Binary::Pow, size, exponent.re), im: zero };
                turn.add(graph, spin).exp(graph).mul(graph, power)
            }
        }
    }

    fn exp(self, graph: &mut Graph) -> Self {
        self.pair(graph, [Unary::Exp, Unary::Cos], [Unary::Exp, Unary::Sin])
    }

    /// `f(re) g(im) + i h(re) k(im)`, given `[f, g]` and `[h, k]`.
    fn pair(self, graph: &mut Graph, re: [Unary; 2], im: [Unary; 2]) -> Self {
        let [re, im] = [re, im].map(|[first, second]| {
            let (first, second) = (graph.unary(first, self.re), graph.unary(second, self.im));
            graph.mul(first, second)
        });
        Self { re, im }
    }

    fn log(self, graph: &mut Graph) -> Self {
        let (size, angle) = self.polar(graph);
        Self { re: graph.unary(Unary::Ln, size), im: angle }
    }

    /// The size and the angle. On an axis they need no squares, which could underflow.
    fn polar(self, graph: &mut Graph) -> (Id, Id) {
        let (part, [behind, ahead]) = if graph.is_zero(self.im) {
            (self.re, [PI, 0.0])
        } else if graph.is_zero(self.re) {
            (self.im, [-FRAC_PI_2, FRAC_PI_2])
        } else {
            let square = self.square_size(graph);
            return (
                graph.unary(Unary::Sqrt, square),
                graph.binary(Binary::Atan2, self.im, self.re),
            );
        };
        let side = graph.unary(Unary::Step, part);
        (graph.unary(Unary::Abs, part), graph.affine(ahead - behind, side, behind))
    }

    /// `None` if the function takes only real numbers, and this is none.
    fn unary(self, graph: &mut Graph, op: Unary) -> Option<Self> {
        use Unary::*;
        if let Some(re) = self.as_real(graph) {
            return Some(Self { re: graph.unary(op, re), ..self });
        }
        let ratio = |graph: &mut Graph, above, below| {
            let below = self.unary(graph, below)?;
            Some(self.unary(graph, above)?.div(graph, below))
        };
        Some(match op {
            Exp => self.exp(graph),
            Ln => self.log(graph),
            Sin => self.pair(graph, [Sin, Cosh], [Cos, Sinh]),
            Cos => self.pair(graph, [Cos, Cosh], [Sin, Sinh]).conj(graph),
            Sinh => self.pair(graph, [Sinh, Cos], [Cosh, Sin]),
            Cosh => self.pair(graph, [Cosh, Cos], [Sinh, Sin]),
            Tan => ratio(graph, Sin, Cos)?,
            Tanh => ratio(graph, Sinh, Cosh)?,
            Sech => Self::call(graph, Builtin::Reciprocal(Cosh), &[self])?,
            Sqrt => {
                let half = Self::number(graph, 0.5);
                self.pow(graph, half)
            }
            Abs => {
                let size = self.square_size(graph);
                let size = graph.unary(Sqrt, size);
                Self::real(graph, size)
            }
            _ => return None,
        })
    }

    /// A built-in function. `None` if it takes only real numbers, and an argument is none.
    pub fn call(graph: &mut Graph, builtin: Builtin, arguments: &[Self]) -> Option<Self> {
        let (z, one) = (arguments[0], Self::number(graph, 1.0));
        let re = match builtin {
            Builtin::Plain(Callable::One(op)) => return z.unary(graph, op),
            Builtin::Plain(Callable::Two(Binary::Pow)) => return Some(z.pow(graph, arguments[1])),
            Builtin::Reciprocal(op) => {
                return z.unary(graph, op).map(|below| one.div(graph, below));
            }
            Builtin::Conj => return Some(z.conj(graph)),
            Builtin::If => {
                let (holds, fails) = (z.as_real(graph)?, one.sub(graph, z).re);
                let mut choose = |then, otherwise| {
                    let mut gate = |gate, part| {
                        if graph.is_zero(part) {
                            part
                        } else {
                            graph.binary(Binary::Gate, gate, part)
                        }
                    };
                    let (then, otherwise) = (gate(holds, then), gate(fails, otherwise));
                    graph.add(then, otherwise)
                };
                let (then, otherwise) = (arguments[1], arguments[2]);
                return Some(Self {
                    re: choose(then.re, otherwise.re),
                    im: choose(then.im, otherwise.im),
                });
            }
            Builtin::Re => z.re,
            Builtin::Im => z.im,
            Builtin::Arg => graph.binary(Binary::Atan2, z.im, z.re),
            Builtin::Plain(Callable::Two(op)) => {
                let fold = |left, right: &Self| {
                    right.as_real(graph).map(|right| graph.binary(op, left, right))
                };
                let first = (z.im == one.im).then_some(z.re)?;
                arguments[1..].iter().try_fold(first, fold)?
            }
            _ => composed(graph, builtin, z.as_real(graph)?),
        };
        Some(Self::real(graph, re))
    }
}

/// Functions made of others, in forms that keep their digits near 0.
fn composed(graph: &mut Graph, builtin: Builtin, x: Id) -> Id {
    match builtin {
        Builtin::Acosh => {
            let half = graph.affine(0.5, x, -0.5);
            let root = graph.unary(Unary::Sqrt, half);
            let angle = graph.unary(Unary::Asinh, root);
            graph.scale(2.0, angle)
        }
        Builtin::Expm1 => graph.expm1(x),
        // Both are asinh(x / √…): atanh x with 1 − x², and half of ln(1 + x) with 4(1 + x).
        _ => {
            let (above, below) = (graph.affine(1.0, x, 1.0), graph.affine(-1.0, x, 1.0));
            let is_log = builtin == Builtin::Log1p;
            let radicand = if is_log { graph.scale(4.0, above) } else { graph.mul(above, below) };
            let root = graph.unary(Unary::Sqrt, radicand);
            let ratio = graph.div(x, root);
            let angle = graph.unary(Unary::Asinh, ratio);
            graph.scale(if is_log { 2.0 } else { 1.0 }, angle)
        }
    }
}
