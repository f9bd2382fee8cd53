//! Folds a formula's constants, and turns it into code for a small accumulator machine.

use super::ops::{Binary, Unary, gated};
use super::{Formula, Node};
use crate::Problem;
use core::f64::consts::{E, PI};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Leaf {
    Constant(f64),
    Variable(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Term {
    Leaf(Leaf),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

#[derive(Clone, Copy)]
struct Entry {
    term: Term,
    /// A bit for each variable that the term depends on.
    uses: u64,
    /// Values held at once while the term is worked out, if the harder side goes first.
    registers: usize,
    /// Whether the term has a factor `step(…)`.
    gate: bool,
}

/// A formula with its constants folded. Children come before their parents.
pub(super) struct Tree {
    entries: Vec<Entry>,
    pub root: usize,
}

impl Tree {
    pub fn new(formula: &Formula) -> Result<Self, Problem> {
        let mut tree = Self { entries: Vec::new(), root: 0 };
        let mut placed = Vec::new();
        for node in &formula.nodes {
            tree.root = match *node {
                Node::Number(value) => tree.constant(value),
                Node::Pi => tree.constant(PI),
                Node::Euler => tree.constant(E),
                Node::Own(index) => tree.constant(formula.names[index].value.unwrap_or(f64::NAN)),
                Node::Variable(index) => tree.push(Term::Leaf(Leaf::Variable(index))),
                Node::Unary(Unary::Gamma, a) if tree.uses(placed[a]) != 0 => {
                    return Err(Problem::new(
                        "the gamma function takes only a constant. For a product, write gamma*(…).",
                    ));
                }
                Node::Unary(op, a) => tree.unary(op, placed[a]),
                Node::Binary(op, a, b) => tree.binary(op, placed[a], placed[b]),
            };
            placed.push(tree.root);
        }
        Ok(tree)
    }

    pub fn term(&self, index: usize) -> Term {
        self.entries[index].term
    }

    pub fn uses(&self, index: usize) -> u64 {
        self.entries[index].uses
    }

    pub fn value(&self, index: usize) -> Option<f64> {
        match self.term(index) {
            Term::Leaf(Leaf::Constant(value)) => Some(value),
            _ => None,
        }
    }

    fn leaf(&self, index: usize) -> Option<Leaf> {
        match self.term(index) {
            Term::Leaf(leaf) => Some(leaf),
            _ => None,
        }
    }

    fn push(&mut self, term: Term) -> usize {
        let (uses, registers, gate) = match term {
            Term::Leaf(Leaf::Constant(_)) => (0, 1, false),
            Term::Leaf(Leaf::Variable(index)) => (1 << index.min(63), 1, false),
            Term::Unary(op, a) => {
                let a = self.entries[a];
                (a.uses, a.registers, op == Unary::Step || op == Unary::Neg && a.gate)
            }
            Term::Binary(op, a, b) => {
                let (a, b) = (self.entries[a], self.entries[b]);
                let registers = a.registers.max(b.registers).max(a.registers.min(b.registers) + 1);
                (a.uses | b.uses, registers, op == Binary::Gate)
            }
        };
        self.entries.push(Entry { term, uses, registers, gate });
        self.entries.len() - 1
    }

    pub fn constant(&mut self, value: f64) -> usize {
        self.push(Term::Leaf(Leaf::Constant(value)))
    }

    pub fn unary(&mut self, op: Unary, a: usize) -> usize {
        match self.value(a) {
            Some(value) => self.constant(op.value(value)),
            None => self.push(Term::Unary(op, a)),
        }
    }

    pub fn binary(&mut self, op: Binary, a: usize, b: usize) -> usize {
        use Binary::*;
        match (op, self.value(a), self.value(b)) {
            (Pow, Some(E), _) => self.unary(Unary::Exp, b),
            (Pow, _, Some(0.5)) => self.unary(Unary::Sqrt, a),
            (_, Some(a), Some(b)) => self.constant(op.value(a, b)),
            (Add | Sub, _, Some(0.0)) | (Mul | Div | Pow, _, Some(1.0)) => a,
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) => b,
            (Pow, _, Some(0.0)) => self.constant(1.0),
            (Pow, _, Some(power)) => self.unary(Unary::Power(power), a),
            (Mul, ..) if self.entries[a].gate || self.entries[b].gate => {
                self.push(Term::Binary(Gate, a, b))
            }
            _ => self.push(Term::Binary(op, a, b)),
        }
    }

    /// The code that works out the term at `index`.
    pub fn program(&self, index: usize) -> Program {
        let mut code = Vec::new();
        self.emit(index, &mut code);
        Program(code)
    }

    fn emit(&self, index: usize, code: &mut Vec<Instruction>) {
        let last = match self.term(index) {
            Term::Leaf(leaf) => Instruction::Load(leaf),
            Term::Unary(op, a) => {
                self.emit(a, code);
                Instruction::Apply(op)
            }
            Term::Binary(op, a, b) => {
                let (first, second, last) = match (self.leaf(a), self.leaf(b)) {
                    (_, Some(leaf)) => (a, None, Instruction::LeafRight(op, leaf)),
                    (Some(leaf), _) => (b, None, Instruction::LeafLeft(op, leaf)),
                    _ if self.entries[a].registers >= self.entries[b].registers => {
                        (a, Some(b), Instruction::PopLeft(op))
                    }
                    _ => (b, Some(a), Instruction::PopRight(op)),
                };
                self.emit(first, code);
                if let Some(second) = second {
                    self.emit(second, code);
                }
                last
            }
        };
        code.push(last);
    }
}

/// One step of the machine. A binary operation takes one side from the accumulator; the name
/// says where the other comes from, and which side that is.
#[derive(Clone, Copy, PartialEq)]
enum Instruction {
    /// Pushes the accumulator and replaces it.
    Load(Leaf),
    Apply(Unary),
    LeafLeft(Binary, Leaf),
    LeafRight(Binary, Leaf),
    PopLeft(Binary),
    PopRight(Binary),
}

/// Taking the harder side first, n registers serve any tree of fewer than 2ⁿ leaves.
const REGISTERS: usize = (crate::limits::MAX_FORMULA.ilog2() + 2) as usize;

/// What a program can compute with.
pub(super) trait Arithmetic: Copy {
    fn constant(value: f64) -> Self;
    fn unary(op: Unary, a: Self) -> Self;
    fn binary(op: Binary, a: Self, b: Self) -> Self;
}

#[derive(PartialEq)]
pub(super) struct Program(Vec<Instruction>);

impl Program {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn run<T: Arithmetic>(&self, variable: impl Fn(usize) -> T) -> T {
        let read = |leaf| match leaf {
            Leaf::Constant(value) => T::constant(value),
            Leaf::Variable(index) => variable(index),
        };
        let mut top = T::constant(0.0);
        let (mut stack, mut depth) = ([top; REGISTERS], 0);
        for instruction in &self.0 {
            top = match *instruction {
                Instruction::Load(leaf) => {
                    stack[depth] = top;
                    depth += 1;
                    read(leaf)
                }
                Instruction::Apply(op) => T::unary(op, top),
                Instruction::LeafLeft(op, leaf) => T::binary(op, read(leaf), top),
                Instruction::LeafRight(op, leaf) => T::binary(op, top, read(leaf)),
                Instruction::PopLeft(op) => {
                    depth -= 1;
                    T::binary(op, stack[depth], top)
                }
                Instruction::PopRight(op) => {
                    depth -= 1;
                    T::binary(op, top, stack[depth])
                }
            };
        }
        top
    }
}

impl Arithmetic for f64 {
    fn constant(value: f64) -> Self {
        value
    }
    fn unary(op: Unary, a: Self) -> Self {
        op.value(a)
    }
    #[inline]
    fn binary(op: Binary, a: Self, b: Self) -> Self {
        op.value(a, b)
    }
}

/// A value with its derivative and a bound on its rounding error.
#[derive(Clone, Copy)]
pub(super) struct Jet {
    pub value: f64,
    pub slope: f64,
    pub error: f64,
}

impl Jet {
    pub fn variable(value: f64) -> Self {
        Self { value, slope: 1.0, error: f64::EPSILON * value.abs() }
    }

    /// `value`, given its derivative in each input.
    fn chain(value: f64, inputs: &[(f64, Self)]) -> Self {
        let mut out = Self { value, slope: 0.0, error: f64::EPSILON * value.abs() };
        for (rate, input) in inputs {
            out.slope += gated(*rate, input.slope);
            out.error += gated(rate.abs(), input.error);
        }
        out
    }
}

impl Arithmetic for Jet {
    fn constant(value: f64) -> Self {
        Self { value, slope: 0.0, error: 0.0 }
    }
    fn unary(op: Unary, a: Self) -> Self {
        let value = op.value(a.value);
        Self::chain(value, &[(op.slope(a.value, value), a)])
    }
    fn binary(op: Binary, a: Self, b: Self) -> Self {
        let value = op.value(a.value, b.value);
        let [in_a, in_b] = op.slopes(a.value, b.value, value);
        Self::chain(value, &[(in_a, a), (in_b, b)])
    }
}
