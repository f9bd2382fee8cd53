//! Rewrites jumps and kinks in the state, so that a solver can hold each on one branch.

use super::graph::{Bank, Graph, Id, Term};
use super::ops::{Binary, Unary};
use pathmem::function::Switch;

/// The switches of some expressions, inner ones first.
#[derive(Default)]
pub(super) struct Switches {
    pub kinds: Vec<Switch>,
    /// The argument of each, with inner switches following their own arguments.
    pub free_arguments: Vec<Id>,
    /// The same, with inner switches held at their levels.
    pub held_arguments: Vec<Id>,
}

/// The kind and the argument of the switch that `term` makes, if it makes one.
pub(super) fn switch_of(graph: &mut Graph, term: Term) -> Option<(Switch, Id)> {
    Some(match term {
        Term::Unary(Unary::Step | Unary::Sign, a) => (Switch::Jump, a),
        Term::Unary(Unary::Abs, a) => (Switch::Kink, a),
        Term::Unary(Unary::Floor, a) => (Switch::Floor, a),
        Term::Unary(Unary::Ceil, a) => (Switch::Floor, graph.unary(Unary::Neg, a)),
        Term::Binary(Binary::Min | Binary::Max, a, b) => {
            (Switch::Kink, graph.binary(Binary::Sub, a, b))
        }
        Term::Binary(Binary::Mod, a, b) => (Switch::Floor, graph.binary(Binary::Div, a, b)),
        _ => return None,
    })
}

/// `term` on the branch that `level` names.
pub(super) fn on_branch(graph: &mut Graph, term: Term, level: Id) -> Id {
    // A branch that is switched off may be undefined, and must not spoil the other.
    let blend = |graph: &mut Graph, at_one, at_zero| {
        let rest = graph.affine(-1.0, level, 1.0);
        let upper = graph.binary(Binary::Gate, level, at_one);
        let lower = graph.binary(Binary::Gate, rest, at_zero);
        graph.binary(Binary::Add, upper, lower)
    };
    match term {
        Term::Unary(Unary::Sign, _) => graph.affine(2.0, level, -1.0),
        Term::Unary(Unary::Abs, a) => {
            let sign = graph.affine(2.0, level, -1.0);
            graph.binary(Binary::Mul, sign, a)
        }
        Term::Unary(Unary::Ceil, _) => graph.unary(Unary::Neg, level),
        Term::Binary(Binary::Max, a, b) => blend(graph, a, b),
        Term::Binary(Binary::Min, a, b) => blend(graph, b, a),
        Term::Binary(Binary::Mod, a, b) => {
            let whole = graph.binary(Binary::Mul, b, level);
            graph.binary(Binary::Sub, a, whole)
        }
        _ => level,
    }
}

impl Switches {
    /// Finds the switches in `roots`, and returns them with copies of `roots` that read levels.
    pub fn hold(graph: &mut Graph, roots: &[Id]) -> (Self, Vec<Id>) {
        let mut found = Self::default();
        let held = graph.rewrite(roots, &mut |graph, id, term| {
            let (kind, free) = switch_of(graph, graph.term(id))?;
            let (_, held) = switch_of(graph, term)?;
            if !graph.reads(free).more_than_time() {
                return None;
            }
            let level = found.level_for(kind, free, held);
            let level = graph.input(Bank::Level, level);
            Some(on_branch(graph, term, level))
        });
        (found, held)
    }

    /// `sign(v)` and `abs(v)` switch together, so they share one level.
    fn level_for(&mut self, kind: Switch, free: Id, held: Id) -> usize {
        let is_shared = |(known, argument): (&Switch, &Id)| {
            *argument == free && (*known == Switch::Floor) == (kind == Switch::Floor)
        };
        if let Some(level) = self.kinds.iter().zip(&self.free_arguments).position(is_shared) {
            if kind == Switch::Jump {
                self.kinds[level] = kind;
            }
            return level;
        }
        self.kinds.push(kind);
        self.free_arguments.push(free);
        self.held_arguments.push(held);
        self.kinds.len() - 1
    }
}
