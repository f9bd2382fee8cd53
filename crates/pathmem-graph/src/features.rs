//! Finds narrow features in the state, such as a thin bump or a pole, between two samples.

use crate::enclosure::{Enclosure, Interval};
use crate::graph::{Bank, Graph, Id, Node};
use crate::ops::{Binary, Unary};
use crate::rules::{Rule, rules};
use crate::tape::{Tape, with_slots};
use pathmem::function::Span;

/// The operations whose arguments read the state and can make a feature.
pub(crate) struct Features {
    rules: Vec<Rule>,
    /// Two outputs for each rule: its argument, and what cancels a pole by vanishing with it.
    tape: Tape,
}

impl Features {
    pub fn new(graph: &mut Graph, roots: &[Id]) -> Self {
        let (mut watched, mut outputs, one) = (Vec::new(), Vec::new(), graph.constant(1.0));
        for id in graph.parts(roots) {
            let numerator = match graph.node(id) {
                // A logarithm's flanks are wide enough for error control to see.
                Node::Unary(Unary::Ln | Unary::Log10 | Unary::Log2, _) => continue,
                Node::Binary(Binary::Div | Binary::GatedDiv, a, _) => a,
                _ => one,
            };
            for (rule, argument) in rules(graph, id) {
                if rule != Rule::Corner && graph.reads(argument).more_than_time() {
                    watched.push(rule);
                    outputs.extend([argument, numerator]);
                }
            }
        }
        Self { rules: watched, tape: Tape::new(graph, &outputs) }
    }

    /// Whether nothing can hide between two samples, whose inputs `ends` gives.
    pub fn are_sampled(&self, ends: &dyn Fn(Bank, usize) -> [f64; 2], span: Span) -> bool {
        if self.rules.is_empty() {
            return true;
        }
        let (mut watches, mut are_sampled) =
            (self.rules.iter().zip(self.tape.outputs().chunks(2)), true);
        match span {
            Span::Box => with_slots(self.tape.slots(), &mut |slots| {
                self.tape.run(slots, &|bank, index| Interval::hull(&ends(bank, index)));
                are_sampled = watches.all(|(rule, outputs)| {
                    let range = slots[outputs[0]];
                    rule.is_sampled(range, range.gap() + range.width())
                });
            }),
            _ => with_slots(self.tape.slots(), &mut |slots| {
                self.tape.run(slots, &|bank, index| {
                    let [from, to] = ends(bank, index);
                    Enclosure::variable(from, to)
                });
                are_sampled = watches
                    .all(|(rule, outputs)| is_sampled(*rule, slots[outputs[0]], slots[outputs[1]]));
            }),
        }
        are_sampled
    }
}

/// Whether the two ends of a line show all that `rule` watches for along it.
fn is_sampled(rule: Rule, argument: Enclosure, numerator: Enclosure) -> bool {
    // No shorter step would help with these, so they are left to the solver.
    let is_singular = argument.may_jump() || !argument.ends.iter().all(|end| end.is_finite());
    let cancels = argument.range.holds_zero() && numerator.range.holds_zero();
    let nearest = argument.ends[0].abs().min(argument.ends[1].abs());
    is_singular || cancels || rule.is_sampled(argument.range, nearest)
}
