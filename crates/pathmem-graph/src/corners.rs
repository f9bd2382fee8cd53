//! Lists the corners of an expression over a whole range, which may be infinite.

use crate::enclosure::{BOUNDING, Enclosure, Interval};
use crate::graph::{Bank, Graph, Id, Node};
use crate::ops::Unary;
use crate::switches::{on_branch, switch_of};
use crate::tape::Tape;
use pathmem::function::Switch;

/// An infinite range is searched this far, where a cube is still a number.
const FARTHEST: f64 = 1e100;
/// The most corners of one switch. One with more is taken to go on switching for ever.
const MAX_CORNERS: usize = 64;
/// The most pieces tried for one switch. Each corner takes two for each bit of its place.
const MAX_TRIALS: usize = MAX_CORNERS * 2 * 64;

/// A place where a switch changes its level.
#[derive(Clone, Copy)]
pub struct Corner {
    /// The place itself.
    pub at: f64,
    /// The nearest places on each side at which the level is sure.
    pub sides: [f64; 2],
}

impl Corner {
    fn between(sides: [f64; 2]) -> Self {
        // Of the few numbers there, the one that was meant has the roundest digits.
        let places = [sides[0], sides[0].next_up(), sides[1]].into_iter();
        let at = places.max_by_key(|at| at.abs().to_bits().trailing_zeros()).unwrap_or(sides[1]);
        Self { at: at + 0.0, sides }
    }
}

/// The number halfway between two others, in the order of all numbers.
fn middle(low: f64, high: f64) -> f64 {
    let rank = |x: f64| x.abs().to_bits().cast_signed() * if x < 0.0 { -1 } else { 1 };
    let rank = rank(low).midpoint(rank(high));
    f64::from_bits(rank.unsigned_abs()).copysign(rank as f64)
}

impl Graph {
    /// The kind and the argument of each switch in `root`, with the level that names its branch.
    pub fn switches(&mut self, root: Id) -> Vec<(Switch, Id, Id)> {
        self.parts(&[root]).into_iter().filter_map(|id| self.switch_at(id)).collect()
    }

    fn switch_at(&mut self, id: Id) -> Option<(Switch, Id, Id)> {
        let (kind, argument) = switch_of(self, self.node(id))?;
        let level = match self.node(id) {
            Node::Unary(Unary::Sign, _) => self.affine(0.5, id, 0.5),
            _ if kind == Switch::Floor => self.unary(Unary::Floor, argument),
            _ => self.unary(Unary::Step, argument),
        };
        Some((kind, argument, level))
    }

    /// Where `level`, which reads one input, changes within `range`. `None` if that is too often.
    pub fn corners(&self, level: Id, range: Interval) -> Option<Vec<Corner>> {
        self.work.spend(0)?;
        let (tape, mut found) = (Tape::new(self, &[level]), Vec::<Corner>::new());
        let mut waiting = vec![[range.low.max(-FARTHEST), range.high.min(FARTHEST)]];
        for _ in 0..MAX_TRIALS {
            let Some([low, high]) = waiting.pop() else { return Some(found) };
            self.work.spend(BOUNDING * tape.cost())?;
            let Enclosure { ends, range, .. } = tape.first(&|_, _| Enclosure::variable(low, high));
            if low >= high || range.low == range.high || ends.iter().all(|end| end.is_nan()) {
                continue;
            }
            if low.next_up() < high {
                waiting.extend([[middle(low, high), high], [low, middle(low, high)]]);
            } else if ends[0] != ends[1] {
                let last = found.pop_if(|last| last.sides[1] == low);
                found.push(Corner::between([last.map_or(low, |last| last.sides[0]), high]));
                (found.len() <= MAX_CORNERS).then_some(())?;
            }
        }
        None
    }

    /// An expression in time, with each switch held on the branch that it takes at `time`.
    pub fn on_branches_at(&mut self, root: Id, time: f64) -> Id {
        let (t, time) = (self.input(Bank::Time, 0), self.constant(time));
        let levels: Vec<Id> = self.switches(root).iter().map(|switch| switch.2).collect();
        let mut held = self.rewrite(&levels, &mut |_, id, _| (id == t).then_some(time)).into_iter();
        self.rewrite(&[root], &mut |graph, id, node| {
            graph.switch_at(id)?;
            Some(on_branch(graph, node, held.next()?))
        })[0]
    }
}
