//! Typesets what stands in for each memory term.

use super::builder::{Builder, Sample, Source, derivative_at};
use crate::syntax::mathml::Math;
use pathmem_graph::{Bank, Binary, Id, Node, Unary};
use pathmem_text::round_to_digits;

/// The most operations shown of one expression. The rest is an ellipsis.
const MAX_SHOWN: usize = 80;

pub(super) struct LocalForms<'a> {
    pub builder: &'a Builder,
    pub time: &'a str,
    /// Typesets the name of a variable.
    pub variable: &'a dyn Fn(usize) -> Math,
    /// The places among the builder's sources of the terms in use.
    pub terms: &'a [usize],
}

/// Worked-out constants have more digits than a reader wants.
fn number(value: f64) -> Math {
    Math::number(round_to_digits(value, 5))
}

fn times(a: Math, b: Math) -> Math {
    Math::binary(Binary::Mul, a, b)
}

fn indexed(letter: &str, index: &str) -> Math {
    Math::name(letter).subscripted(Math::name(index))
}

impl LocalForms<'_> {
    /// `m`, or `m₂` where there are several terms.
    fn output(&self, source: usize) -> Math {
        match self.terms.iter().position(|term| *term == source) {
            Some(place) if self.terms.len() > 1 => Math::name(&format!("m{}", place + 1)),
            _ => Math::name("m"),
        }
    }

    fn expr(&self, root: Id) -> Math {
        self.part(root, &mut MAX_SHOWN.clone())
    }

    fn part(&self, id: Id, room: &mut usize) -> Math {
        let Some(less) = room.checked_sub(1) else { return Math::upright("…") };
        *room = less;
        let graph = &self.builder.graph;
        match graph.node(id) {
            Node::Constant(value) => number(value),
            Node::Input(Bank::State, index) => {
                (self.variable)(derivative_at(index).0).primed(derivative_at(index).1)
            }
            Node::Input(Bank::Memory, index) => self.output(index),
            Node::Input(Bank::Past | Bank::Crossed, index) => {
                let Sample { signal, time } = self.builder.samples[index];
                self.part(signal, room).applied(vec![self.part(time, room)])
            }
            Node::Input(Bank::Dummy, _) => Math::name("s"),
            Node::Input(Bank::Age, _) => {
                Math::binary(Binary::Sub, Math::name(self.time), Math::name("s"))
            }
            Node::Input(..) => Math::name(self.time),
            Node::Unary(op, a) => Math::unary(op, self.part(a, room)),
            Node::Binary(op, a, b) => {
                let (op, a, b) = match (op, graph.value(b)) {
                    (Binary::Mul, Some(_)) => (op, self.part(b, room), self.part(a, room)),
                    (Binary::Add, Some(value)) if value < 0.0 => {
                        (Binary::Sub, self.part(a, room), number(-value))
                    }
                    _ => (op, self.part(a, room), self.part(b, room)),
                };
                Math::binary(op, a, b)
            }
        }
    }

    /// `m = Re Σ w H`, with `H' = rate H + signal`.
    fn modes(&self, source: usize, index: &str, rate: Math, signal: Id) -> Math {
        let sum =
            Math::sum_over(Math::name(index), times(indexed("w", index), indexed("H", index)));
        let output = self.output(source).related("=", times(Math::upright("Re"), sum));
        let slope = Math::binary(Binary::Add, times(rate, indexed("H", index)), self.expr(signal));
        output.beside(indexed("H", index).primed(1).related("=", slope))
    }

    pub fn of(&self, source: usize) -> String {
        let output = self.output(source);
        let form = match self.builder.sources[source].0 {
            Source::Convolution { kernel, signal }
                if self.builder.graph.value(kernel).is_some() =>
            {
                output.primed(1).related("=", self.expr(signal))
            }
            Source::Convolution { kernel, signal } => match self.decay_rate(kernel) {
                Some(rate) => {
                    let (op, size) =
                        (if rate < 0.0 { Binary::Sub } else { Binary::Add }, rate.abs());
                    let change = if size == 1.0 {
                        output.clone()
                    } else {
                        times(number(size), output.clone())
                    };
                    output.primed(1).related("=", Math::binary(op, self.expr(signal), change))
                }
                None => self.modes(source, "j", indexed("λ", "j"), signal),
            },
            Source::Waves { signal, path, .. } => {
                let turning =
                    times(times(Math::upright("i"), indexed("k", "j")), self.expr(path).primed(1));
                self.modes(
                    source,
                    "j",
                    Math::binary(Binary::Add, indexed("λ", "j"), turning),
                    signal,
                )
            }
            Source::Delay { signal, time } => {
                output.related("=", self.expr(signal).applied(vec![self.expr(time)]))
            }
            Source::Stored { integrand, from, to } => {
                let limits = [self.expr(from), self.expr(to)];
                output.related("=", Math::integral(limits, self.expr(integrand), Math::name("s")))
            }
        };
        form.row()
    }

    /// The rate of a kernel that is just one exponential.
    fn decay_rate(&self, kernel: Id) -> Option<f64> {
        let Node::Unary(Unary::Exp, exponent) = self.builder.graph.node(kernel) else {
            return None;
        };
        let ([rate], 0.0) = self.builder.graph.linear(exponent, [self.builder.age])? else {
            return None;
        };
        Some(rate)
    }
}
