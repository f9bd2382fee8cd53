//! Expressions as one graph, with constants folded and equal parts shared.

use crate::ops::{Binary, Unary};
use crate::work::Work;
use core::f64::consts::E;
use core::mem::{Discriminant, discriminant};
use std::collections::{BinaryHeap, HashMap};
use std::hash::{BuildHasherDefault, Hasher};

/// The place of an expression in its [`Graph`]. Equal expressions have equal places.
pub type Id = usize;

/// The work of finding a node's place.
const LOOK_UP: usize = 4;
/// The work of listing one part, and of what is then done with it.
const VISIT: usize = 3;

/// A list of inputs of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bank {
    /// The time, or whatever else a formula is swept along.
    Time,
    /// The unknowns and their derivatives, or a formula's other variables.
    State,
    /// The outputs of memory terms.
    Memory,
    /// The levels at which switches are held.
    Level,
    /// The variable s of an integral. This bank and those below are replaced before anything is
    /// evaluated.
    Dummy,
    /// The age t − s.
    Age,
    /// A value at a time that depends on s and not on t.
    Past,
    /// A value at a time that depends on both.
    Crossed,
    /// A difference x(t) − x(s).
    Distance,
}

/// The banks that an expression reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reads(u16);

impl Reads {
    /// Whether it reads any of these.
    pub fn any(self, banks: &[Bank]) -> bool {
        banks.iter().any(|bank| self.0 >> *bank as u8 & 1 == 1)
    }

    /// Whether it reads nothing but these.
    pub fn only(self, banks: &[Bank]) -> bool {
        banks.iter().fold(self.0, |rest, bank| rest & !(1 << *bank as u8)) == 0
    }

    /// Whether it reads the time, and nothing else.
    pub fn time_alone(self) -> bool {
        self.0 == 1 << Bank::Time as u8
    }

    /// Whether it reads anything but the time.
    pub fn more_than_time(self) -> bool {
        !self.only(&[Bank::Time])
    }
}

/// The outermost part of an expression.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node {
    /// A number.
    Constant(f64),
    /// The input of this index in a bank.
    Input(Bank, usize),
    /// An operation, with its operand.
    Unary(Unary, Id),
    /// An operation, with its two operands.
    Binary(Binary, Id, Id),
}

/// A [`Node`] with its numbers as bits, so that it can be looked up.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Constant(u64),
    Input(Bank, usize),
    Power(u64, Id),
    Unary(Discriminant<Unary>, Id),
    Binary(Binary, Id, Id),
}

/// Hashes the few words of a [`Key`] by multiplying. With the standard hasher, a quarter of the time
/// of lowering would go on hashing.
#[derive(Default)]
struct KeyHasher(u64);

impl Hasher for KeyHasher {
    fn write(&mut self, bytes: &[u8]) {
        /// 2⁶⁴ over the golden ratio, as in Fibonacci hashing.
        const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
        for chunk in bytes.chunks(8) {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            // A product carries bits only upwards, and round numbers differ only at the top.
            let mixed = self.0 ^ u64::from_ne_bytes(word);
            self.0 = (mixed ^ mixed >> 32).wrapping_mul(SPREAD);
        }
    }

    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }
}

#[derive(Clone, Copy)]
struct Entry {
    node: Node,
    reads: Reads,
    /// Whether the node has a factor `step(…)`.
    gate: bool,
}

/// Expressions that share their equal parts. Operands come before the operations that use them.
#[derive(Clone, Default)]
pub struct Graph {
    entries: Vec<Entry>,
    places: HashMap<Key, Id, BuildHasherDefault<KeyHasher>>,
    /// The work done on it so far.
    pub work: Work,
}

impl Graph {
    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

    /// The outermost part of an expression.
    pub fn node(&self, id: Id) -> Node {
        self.entries[id].node
    }

    /// The banks that an expression reads.
    pub fn reads(&self, id: Id) -> Reads {
        self.entries[id].reads
    }

    /// The value of a constant.
    pub fn value(&self, id: Id) -> Option<f64> {
        match self.node(id) {
            Node::Constant(value) => Some(value),
            _ => None,
        }
    }

    fn place(&mut self, node: Node) -> Id {
        let (key, reads, gate) = match node {
            Node::Constant(value) => (Key::Constant(value.to_bits()), 0, false),
            Node::Input(bank, index) => (Key::Input(bank, index), 1 << bank as u8, false),
            Node::Unary(op, a) => {
                let key = match op {
                    Unary::Power(power) => Key::Power(power.to_bits(), a),
                    _ => Key::Unary(discriminant(&op), a),
                };
                let a = self.entries[a];
                (key, a.reads.0, op == Unary::Step || op == Unary::Neg && a.gate)
            }
            Node::Binary(op, a, b) => {
                let gate = matches!(op, Binary::Gate | Binary::GatedDiv);
                (Key::Binary(op, a, b), self.reads(a).0 | self.reads(b).0, gate)
            }
        };
        self.work.spend(LOOK_UP);
        *self.places.entry(key).or_insert_with(|| {
            self.entries.push(Entry { node, reads: Reads(reads), gate });
            self.entries.len() - 1
        })
    }

    /// The expression that is just `value`.
    pub fn constant(&mut self, value: f64) -> Id {
        self.place(Node::Constant(value))
    }

    /// The expression that is just this input.
    pub fn input(&mut self, bank: Bank, index: usize) -> Id {
        self.place(Node::Input(bank, index))
    }

    /// `op(a)`.
    pub fn unary(&mut self, op: Unary, a: Id) -> Id {
        match self.node(a) {
            Node::Constant(value) => self.constant(op.value(value)),
            Node::Unary(Unary::Neg, inner) if op == Unary::Neg => inner,
            _ => self.place(Node::Unary(op, a)),
        }
    }

    /// `op(a, b)`.
    pub fn binary(&mut self, op: Binary, a: Id, b: Id) -> Id {
        use Binary::*;
        match (op, self.value(a), self.value(b)) {
            (Pow, Some(E), _) => self.unary(Unary::Exp, b),
            (Pow, _, Some(0.5)) => self.unary(Unary::Sqrt, a),
            (_, Some(a), Some(b)) => self.constant(op.value(a, b)),
            (Add | Sub, _, Some(0.0)) | (Mul | Div | GatedDiv | Pow, _, Some(1.0)) => a,
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) => b,
            (Pow, _, Some(0.0)) => self.constant(1.0),
            (Pow, _, Some(power)) => self.unary(Unary::Power(power), a),
            (Mul, ..) if self.entries[a].gate || self.entries[b].gate => {
                self.place(Node::Binary(Gate, a, b))
            }
            (Div, ..) if self.entries[a].gate => self.place(Node::Binary(GatedDiv, a, b)),
            // Interval arithmetic knows that a square is never negative.
            (Mul, ..) if a == b => self.unary(Unary::Power(2.0), a),
            _ => self.place(Node::Binary(op, a, b)),
        }
    }

    /// `factor * a + offset`.
    pub fn affine(&mut self, factor: f64, a: Id, offset: f64) -> Id {
        let (factor, offset) = (self.constant(factor), self.constant(offset));
        let product = self.binary(Binary::Mul, factor, a);
        self.binary(Binary::Add, product, offset)
    }

    /// `roots` and all that they are made of, each once, with operands first.
    pub fn parts(&self, roots: &[Id]) -> Vec<Id> {
        let (mut waiting, mut parts) = (BinaryHeap::from(roots.to_vec()), Vec::new());
        while let Some(id) = waiting.pop() {
            if parts.last() == Some(&id) {
                continue;
            }
            parts.push(id);
            match self.node(id) {
                Node::Unary(_, a) => waiting.push(a),
                Node::Binary(_, a, b) => waiting.extend([a, b]),
                _ => {}
            }
        }
        self.work.spend(VISIT * parts.len());
        parts.reverse();
        parts
    }

    /// Copies of `roots`, built from the leaves up. `replace` sees each part's old place, and its
    /// node with the new operands. It may give another expression to stand for that part.
    pub fn rewrite(
        &mut self,
        roots: &[Id],
        replace: &mut dyn FnMut(&mut Self, Id, Node) -> Option<Id>,
    ) -> Vec<Id> {
        let (parts, mut copies) = (self.parts(roots), Vec::new());
        let rank = |id: Id| parts.partition_point(|part| *part < id);
        for &id in &parts {
            let node = match self.node(id) {
                Node::Unary(op, a) => Node::Unary(op, copies[rank(a)]),
                Node::Binary(op, a, b) => Node::Binary(op, copies[rank(a)], copies[rank(b)]),
                leaf => leaf,
            };
            copies.push(replace(self, id, node).unwrap_or_else(|| match node {
                Node::Unary(op, a) => self.unary(op, a),
                Node::Binary(op, a, b) => self.binary(op, a, b),
                _ => id,
            }));
        }
        roots.iter().map(|root| copies[rank(*root)]).collect()
    }
}
