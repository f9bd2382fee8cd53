//! Expressions as one graph, with constants folded and equal parts shared.

use super::ops::{Binary, Unary};
use super::work::Work;
use core::f64::consts::E;
use core::mem::{Discriminant, discriminant};
use std::collections::{BinaryHeap, HashMap};

/// The place of an expression in its [`Graph`]. Equal expressions have equal places.
pub(crate) type Id = usize;

/// The work of finding a term's place.
const LOOK_UP: usize = 4;
/// The work of listing one part, and of what is then done with it.
const VISIT: usize = 3;

/// A list of inputs of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Bank {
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
pub(crate) struct Reads(u16);

impl Reads {
    pub fn any(self, banks: &[Bank]) -> bool {
        banks.iter().any(|bank| self.0 >> *bank as u8 & 1 == 1)
    }

    /// Whether it reads nothing but these.
    pub fn only(self, banks: &[Bank]) -> bool {
        banks.iter().fold(self.0, |rest, bank| rest & !(1 << *bank as u8)) == 0
    }

    pub fn time_alone(self) -> bool {
        self.0 == 1 << Bank::Time as u8
    }

    pub fn more_than_time(self) -> bool {
        !self.only(&[Bank::Time])
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Term {
    Constant(f64),
    Input(Bank, usize),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
}

/// A [`Term`] with its numbers as bits, so that it can be looked up.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Constant(u64),
    Input(Bank, usize),
    Power(u64, Id),
    Unary(Discriminant<Unary>, Id),
    Binary(Binary, Id, Id),
}

#[derive(Clone, Copy)]
struct Entry {
    term: Term,
    reads: Reads,
    /// Whether the term has a factor `step(…)`.
    gate: bool,
}

/// Operands come before the operations that use them.
#[derive(Clone, Default)]
pub(crate) struct Graph {
    entries: Vec<Entry>,
    places: HashMap<Key, Id>,
    pub work: Work,
}

impl Graph {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn term(&self, id: Id) -> Term {
        self.entries[id].term
    }

    pub fn reads(&self, id: Id) -> Reads {
        self.entries[id].reads
    }

    /// The value of a constant.
    pub fn value(&self, id: Id) -> Option<f64> {
        match self.term(id) {
            Term::Constant(value) => Some(value),
            _ => None,
        }
    }

    fn place(&mut self, term: Term) -> Id {
        let (key, reads, gate) = match term {
            Term::Constant(value) => (Key::Constant(value.to_bits()), 0, false),
            Term::Input(bank, index) => (Key::Input(bank, index), 1 << bank as u8, false),
            Term::Unary(op, a) => {
                let key = match op {
                    Unary::Power(power) => Key::Power(power.to_bits(), a),
                    _ => Key::Unary(discriminant(&op), a),
                };
                let a = self.entries[a];
                (key, a.reads.0, op == Unary::Step || op == Unary::Neg && a.gate)
            }
            Term::Binary(op, a, b) => {
                let gate = matches!(op, Binary::Gate | Binary::GatedDiv);
                (Key::Binary(op, a, b), self.reads(a).0 | self.reads(b).0, gate)
            }
        };
        self.work.spend(LOOK_UP);
        *self.places.entry(key).or_insert_with(|| {
            self.entries.push(Entry { term, reads: Reads(reads), gate });
            self.entries.len() - 1
        })
    }

    pub fn constant(&mut self, value: f64) -> Id {
        self.place(Term::Constant(value))
    }

    pub fn input(&mut self, bank: Bank, index: usize) -> Id {
        self.place(Term::Input(bank, index))
    }

    pub fn unary(&mut self, op: Unary, a: Id) -> Id {
        match self.term(a) {
            Term::Constant(value) => self.constant(op.value(value)),
            Term::Unary(Unary::Neg, inner) if op == Unary::Neg => inner,
            _ => self.place(Term::Unary(op, a)),
        }
    }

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
                self.place(Term::Binary(Gate, a, b))
            }
            (Div, ..) if self.entries[a].gate => self.place(Term::Binary(GatedDiv, a, b)),
            // Interval arithmetic knows that a square is never negative.
            (Mul, ..) if a == b => self.unary(Unary::Power(2.0), a),
            _ => self.place(Term::Binary(op, a, b)),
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
            match self.term(id) {
                Term::Unary(_, a) => waiting.push(a),
                Term::Binary(_, a, b) => waiting.extend([a, b]),
                _ => {}
            }
        }
        self.work.spend(VISIT * parts.len());
        parts.reverse();
        parts
    }

    /// Copies of `roots`, built from the leaves up. `replace` sees each part's old place, and its
    /// term with the new operands. It may give another expression to stand for that part.
    pub fn rewrite(
        &mut self,
        roots: &[Id],
        replace: &mut dyn FnMut(&mut Self, Id, Term) -> Option<Id>,
    ) -> Vec<Id> {
        let (parts, mut copies) = (self.parts(roots), Vec::new());
        let rank = |id: Id| parts.partition_point(|part| *part < id);
        for &id in &parts {
            let term = match self.term(id) {
                Term::Unary(op, a) => Term::Unary(op, copies[rank(a)]),
                Term::Binary(op, a, b) => Term::Binary(op, copies[rank(a)], copies[rank(b)]),
                leaf => leaf,
            };
            copies.push(replace(self, id, term).unwrap_or_else(|| match term {
                Term::Unary(op, a) => self.unary(op, a),
                Term::Binary(op, a, b) => self.binary(op, a, b),
                _ => id,
            }));
        }
        roots.iter().map(|root| copies[rank(*root)]).collect()
    }
}
