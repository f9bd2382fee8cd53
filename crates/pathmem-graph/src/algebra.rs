//! Arithmetic on a graph that drops what is plainly zero, and sums seen as lists of terms.

use crate::graph::{Bank, Graph, Id, Node};
use crate::ops::{Binary, Unary};

/// The most steps taken to flatten one sum. Shared parts could make it endless.
const MAX_FLATTENING: usize = 20_000;
/// How many terms of a sum are looked through for one unit of work.
const SCANNED: usize = 32;
/// How deep in a product to look for a factor exp(…).
const EXPONENTIAL_DEPTH: usize = 4;

/// `constant + Σ coefficient × part`, in which no part is a sum or a constant.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    /// The part that reads no input.
    pub constant: f64,
    /// Each other part, after its coefficient.
    pub terms: Vec<(f64, Id)>,
}

/// Whether two coefficients cancel, to within rounding.
pub fn cancel(a: f64, b: f64) -> bool {
    (a + b).abs() <= 4.0 * f64::EPSILON * a.abs()
}

impl Sum {
    /// Adds `coefficient × part`.
    pub fn add(&mut self, coefficient: f64, part: Id) {
        match self.terms.iter().position(|term| term.1 == part) {
            Some(place) if cancel(self.terms[place].0, coefficient) => _ = self.terms.remove(place),
            Some(place) => self.terms[place].0 += coefficient,
            None if coefficient != 0.0 => self.terms.push((coefficient, part)),
            None => {}
        }
    }

    /// Adds `factor` times another sum.
    pub fn add_all(&mut self, factor: f64, other: &Self) {
        self.constant += factor * other.constant;
        for (coefficient, part) in &other.terms {
            self.add(factor * coefficient, *part);
        }
    }

    /// Removes `part`, and returns its coefficient.
    pub fn take(&mut self, part: Id) -> f64 {
        let place = self.terms.iter().position(|term| term.1 == part);
        place.map_or(0.0, |place| self.terms.remove(place).0)
    }
}

impl Graph {
    /// 0.
    pub fn zero(&mut self) -> Id {
        self.constant(0.0)
    }

    /// 1.
    pub fn one(&mut self) -> Id {
        self.constant(1.0)
    }

    /// Whether `a` is the constant 0.
    pub fn is_zero(&self, a: Id) -> bool {
        self.value(a) == Some(0.0)
    }

    /// `-a`.
    pub fn neg(&mut self, a: Id) -> Id {
        if self.is_zero(a) { a } else { self.unary(Unary::Neg, a) }
    }

    /// `a + b`.
    pub fn add(&mut self, a: Id, b: Id) -> Id {
        match (self.node(a), self.node(b)) {
            (_, Node::Unary(Unary::Neg, b)) => self.sub(a, b),
            (Node::Unary(Unary::Neg, a), _) => self.sub(b, a),
            _ => self.binary(Binary::Add, a, b),
        }
    }

    /// `a - b`.
    pub fn sub(&mut self, a: Id, b: Id) -> Id {
        match self.node(b) {
            _ if a == b && self.value(a).is_none() => self.zero(),
            _ if self.is_zero(a) => self.neg(b),
            Node::Unary(Unary::Neg, b) => self.binary(Binary::Add, a, b),
            _ => self.binary(Binary::Sub, a, b),
        }
    }

    /// `a b`.
    pub fn mul(&mut self, a: Id, b: Id) -> Id {
        match (self.value(a), self.value(b), self.node(a), self.node(b)) {
            (Some(0.0), None, ..) | (None, Some(0.0), ..) => self.zero(),
            (Some(-1.0), ..) => self.neg(b),
            (_, Some(-1.0), ..) => self.neg(a),
            (None, None, Node::Unary(Unary::Neg, a), _) => {
                let product = self.mul(a, b);
                self.neg(product)
            }
            (None, None, _, Node::Unary(Unary::Neg, _)) => self.mul(b, a),
            _ => self
                .merge_exponentials(a, b)
                .unwrap_or_else(|| self.binary(Binary::Mul, a.min(b), a.max(b))),
        }
    }

    /// Joins the factors of `exp(-t) × exp(t) m`, either of which could overflow by itself.
    fn merge_exponentials(&mut self, a: Id, b: Id) -> Option<Id> {
        if !self.reads(a).any(&[Bank::Memory]) && !self.reads(b).any(&[Bank::Memory]) {
            return None;
        }
        let (first, second) = (
            self.exponential_in(a, EXPONENTIAL_DEPTH)?,
            self.exponential_in(b, EXPONENTIAL_DEPTH)?,
        );
        let exponent = self.add(first.0, second.0);
        let exponent = self.tidy(exponent);
        let (exponential, rest) =
            (self.unary(Unary::Exp, exponent), self.binary(Binary::Mul, first.1, second.1));
        Some(self.binary(Binary::Mul, exponential, rest))
    }

    /// Splits a product into the exponent of a factor in time alone, and the rest.
    fn exponential_in(&mut self, product: Id, depth: usize) -> Option<(Id, Id)> {
        match self.node(product) {
            Node::Unary(Unary::Exp, exponent) if self.reads(exponent).time_alone() => {
                Some((exponent, self.one()))
            }
            Node::Unary(Unary::Neg, a) => {
                let (exponent, rest) = self.exponential_in(a, depth.checked_sub(1)?)?;
                Some((exponent, self.neg(rest)))
            }
            Node::Binary(Binary::Mul, a, b) => {
                [(a, b), (b, a)].into_iter().find_map(|(holder, other)| {
                    let (exponent, rest) = self.exponential_in(holder, depth.checked_sub(1)?)?;
                    Some((exponent, self.binary(Binary::Mul, rest, other)))
                })
            }
            _ => None,
        }
    }

    /// `a / b`.
    pub fn div(&mut self, a: Id, b: Id) -> Id {
        if self.is_zero(a) && !self.is_zero(b) { a } else { self.binary(Binary::Div, a, b) }
    }

    /// `factor a`.
    pub fn scale(&mut self, factor: f64, a: Id) -> Id {
        let factor = self.constant(factor);
        self.mul(factor, a)
    }

    /// `base` to a constant power.
    pub fn power(&mut self, base: Id, power: f64) -> Id {
        match self.node(base) {
            // |z|² is smooth where z vanishes.
            Node::Unary(Unary::Abs, inner) if power % 2.0 == 0.0 => self.power(inner, power),
            Node::Unary(Unary::Sqrt, inner)
                if power % 2.0 == 0.0 && self.is_sum_of_squares(inner) =>
            {
                self.power(inner, 0.5 * power)
            }
            _ => {
                let power = self.constant(power);
                self.binary(Binary::Pow, base, power)
            }
        }
    }

    fn is_sum_of_squares(&self, sum: Id) -> bool {
        let is_square = |part| matches!(self.node(part), Node::Unary(Unary::Power(2.0), _));
        matches!(self.node(sum), Node::Binary(Binary::Add, a, b) if is_square(a) && is_square(b))
    }

    /// The operation `node`, through the methods above.
    pub(crate) fn simplified(&mut self, node: Node) -> Option<Id> {
        Some(match node {
            Node::Unary(Unary::Neg, a) => self.neg(a),
            Node::Binary(Binary::Add, a, b) => self.add(a, b),
            Node::Binary(Binary::Sub, a, b) => self.sub(a, b),
            Node::Binary(Binary::Mul, a, b) => self.mul(a, b),
            Node::Binary(Binary::Gate, a, b) if self.is_zero(a) || self.is_zero(b) => self.zero(),
            Node::Binary(Binary::Div, a, b) => self.div(a, b),
            _ => return None,
        })
    }

    /// `root` with each part that is first in a pair replaced by the second.
    pub fn substitute(&mut self, root: Id, pairs: &[(Id, Id)]) -> Id {
        if pairs.is_empty() {
            return root;
        }
        self.rewrite(&[root], &mut |graph, id, node| match pairs.iter().find(|pair| pair.0 == id) {
            Some(pair) => Some(pair.1),
            None if node == graph.node(id) => Some(id),
            None => graph.simplified(node),
        })[0]
    }

    /// The inputs that `roots` read, each with its place in the graph.
    pub fn inputs(&self, roots: &[Id]) -> Vec<(Id, Bank, usize)> {
        let input = |id| match self.node(id) {
            Node::Input(bank, index) => Some((id, bank, index)),
            _ => None,
        };
        self.parts(roots).into_iter().filter_map(input).collect()
    }

    /// Flattens sums, signs and constant factors, and collects like terms.
    pub fn sum_of(&self, root: Id) -> Sum {
        let (mut sum, mut waiting, mut steps) = (Sum::default(), vec![(1.0, root)], 0);
        while let Some((factor, id)) = waiting.pop() {
            steps += 1;
            self.work.spend(1 + sum.terms.len() / SCANNED);
            match self.node(id) {
                Node::Constant(value) => sum.constant += factor * value,
                _ if steps > MAX_FLATTENING => sum.add(factor, id),
                Node::Unary(Unary::Neg, a) => waiting.push((-factor, a)),
                Node::Binary(Binary::Add, a, b) => waiting.extend([(factor, b), (factor, a)]),
                Node::Binary(Binary::Sub, a, b) => waiting.extend([(-factor, b), (factor, a)]),
                Node::Binary(op, a, b) => match (op, self.value(a), self.value(b)) {
                    (Binary::Mul, Some(value), _) => waiting.push((factor * value, b)),
                    (Binary::Mul, _, Some(value)) => waiting.push((factor * value, a)),
                    (Binary::Div, _, Some(value)) => waiting.push((factor / value, a)),
                    _ => sum.add(factor, id),
                },
                _ => sum.add(factor, id),
            }
        }
        sum
    }

    /// The expression that `sum` stands for.
    pub fn total(&mut self, sum: &Sum) -> Id {
        if sum.constant.is_infinite() {
            return self.constant(sum.constant);
        }
        let (mut total, constant) = (self.zero(), self.constant(sum.constant));
        for (coefficient, part) in &sum.terms {
            let term = self.scale(*coefficient, *part);
            total = self.add(total, term);
        }
        self.add(total, constant)
    }

    /// `root` with like terms collected, so that `t - (t - 1)` is 1.
    pub fn tidy(&mut self, root: Id) -> Id {
        self.total(&self.sum_of(root))
    }

    /// The coefficient of each of `variables` and the constant, if `root` is no more than that.
    pub fn linear<const N: usize>(&self, root: Id, variables: [Id; N]) -> Option<([f64; N], f64)> {
        let mut sum = self.sum_of(root);
        let coefficients = variables.map(|variable| sum.take(variable));
        sum.terms.is_empty().then_some((coefficients, sum.constant))
    }

    /// What `input` equals if `residual` is 0, provided that it has a constant coefficient there.
    pub fn solve_for(&mut self, residual: Id, input: Id) -> Option<Id> {
        let mut sum = self.sum_of(residual);
        let coefficient = sum.take(input);
        let others: Vec<Id> = sum.terms.iter().map(|term| term.1).collect();
        if coefficient == 0.0 || self.parts(&others).contains(&input) {
            return None;
        }
        let (zero, divisor) = (self.zero(), self.constant(coefficient));
        let rest = self.substitute(residual, &[(input, zero)]);
        let rest = self.neg(rest);
        Some(if cancel(coefficient, -1.0) { rest } else { self.div(rest, divisor) })
    }
}
