//! Rewrites jumps and kinks in the state, so that a solver can hold each on one branch.

use crate::graph::{Bank, Graph, Id, Node};
use crate::ops::{Binary, Unary};
use pathmem::function::Switch;

/// The switches of some expressions, inner ones first.
#[derive(Default)]
pub(crate) struct Switches {
    pub kinds: Vec<Switch>,
    /// The argument of each, with inner switches following their own arguments.
    pub free_arguments: Vec<Id>,
    /// The same, with inner switches held at their levels.
    pub held_arguments: Vec<Id>,
}

/// The kind and the argument of the switch that `node` makes, if it makes one.
pub(crate) fn switch_of(graph: &mut Graph, node: Node) -> Option<(Switch, Id)> {
    Some(match node {
        Node::Unary(Unary::Step | Unary::Sign, a) => (Switch::Jump, a),
        Node::Unary(Unary::Abs, a) => (Switch::Kink, a),
        Node::Unary(Unary::Floor, a) => (Switch::Floor, a),
        Node::Unary(Unary::Ceil, a) => (Switch::Floor, graph.unary(Unary::Neg, a)),
        Node::Binary(Binary::Min | Binary::Max, a, b) => {
            (Switch::Kink, graph.binary(Binary::Sub, a, b))
        }
        Node::Binary(Binary::Mod, a, b) => (Switch::Floor, graph.binary(Binary::Div, a, b)),
        _ => return None,
    })
}

/// `node` on the branch that `level` names.
pub(crate) fn on_branch(graph: &mut Graph, node: Node, level: Id) -> Id {
    // A branch that is switched off may be undefined, and must not spoil the other.
    let blend = |graph: &mut Graph, at_one, at_zero| {
        let rest = graph.affine(-1.0, level, 1.0);
        let upper = graph.binary(Binary::Gate, level, at_one);
        let lower = graph.binary(Binary::Gate, rest, at_zero);
        graph.binary(Binary::Add, upper, lower)
    };
    match node {
        Node::Unary(Unary::Sign, _) => graph.affine(2.0, level, -1.0),
        Node::Unary(Unary::Abs, a) => {
            let sign = graph.affine(2.0, level, -1.0);
            graph.binary(Binary::Mul, sign, a)
        }
        Node::Unary(Unary::Ceil, _) => graph.unary(Unary::Neg, level),
        Node::Binary(Binary::Max, a, b) => blend(graph, a, b),
        Node::Binary(Binary::Min, a, b) => blend(graph, b, a),
        Node::Binary(Binary::Mod, a, b) => {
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
        let held = graph.rewrite(roots, &mut |graph, id, node| {
            let (kind, free) = switch_of(graph, graph.node(id))?;
            let (_, held) = switch_of(graph, node)?;
            if !graph.reads(free).more_than_time() {
                return None;
            }
            let level = found.level_for(kind, free, held);
            let level = graph.input(Bank::Level, level);
            Some(on_branch(graph, node, level))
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
