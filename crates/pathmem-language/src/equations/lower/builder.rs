//! A graph whose inputs stand for unknowns and for memory terms.

use super::audit::{Expansion, Origin};
use crate::fault::{Refusal, Result};
use crate::limits::{MAX_MEMORY_TERMS, MAX_ORDER};
use pathmem::function::Branches;
use pathmem_graph::{Bank, Graph, Id, Jumps, Node};
use std::ops::Range;

/// Inputs that change with the variable of an integral.
pub(super) const UNDER_INTEGRAL: [Bank; 5] =
    [Bank::Dummy, Bank::Age, Bank::Past, Bank::Crossed, Bank::Distance];
/// Inputs that an unknown's present value sets.
pub(super) const SOLVED: [Bank; 2] = [Bank::State, Bank::Memory];

/// Each variable has this many inputs in [`Bank::State`]: itself and its derivatives.
const DERIVATIVES: usize = MAX_ORDER + 1;
/// Rewriting a term leaves its old form behind, so the list of terms outgrows those in use.
const MAX_DRAFT_TERMS: usize = 8 * MAX_MEMORY_TERMS;
/// The most operations, drafts included. Functions that call each other could make any number.
const MAX_GRAPH: usize = 100_000;

/// A real function of time to solve for: a part of a user's unknown, or a hidden one.
#[derive(Clone, Debug, Default)]
pub(super) struct Variable {
    /// The starting value of each derivative, where one is given.
    pub starts: [Option<f64>; DERIVATIVES],
    /// Each derivative before the start, as an expression in time, where one is given.
    pub pasts: [Option<Id>; DERIVATIVES],
    /// For a hidden variable that stands for an integral, and so starts from 0: its derivative.
    pub rate: Option<Id>,
    /// What it equals, if an equation gives that outright.
    pub formula: Option<Id>,
    /// Whether that equation is not one of the user's.
    pub is_hidden: bool,
}

/// A memory term. A signal is an expression in the present, whose past the term reads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Source {
    /// `∫ kernel(t − s) signal(s) ds` from the start.
    Convolution {
        kernel: Id,
        signal: Id,
    },
    /// The same, with a factor `shape(path(t) − path(s))`. Both functions are in [`Bank::Age`].
    Waves {
        kernel: Id,
        signal: Id,
        shape: Id,
        path: Id,
    },
    Delay {
        signal: Id,
        time: Id,
    },
    /// Any other integral.
    Stored {
        integrand: Id,
        from: Id,
        to: Id,
    },
}

impl Source {
    /// The expressions that may read unknowns.
    pub fn operands(&mut self) -> Vec<&mut Id> {
        match self {
            Self::Convolution { signal, .. } => vec![signal],
            Self::Waves { signal, path, .. } => vec![signal, path],
            Self::Delay { signal, time } => vec![signal, time],
            Self::Stored { integrand, from, to } => vec![integrand, from, to],
        }
    }
}

/// A signal at some time, under an integral.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sample {
    pub signal: Id,
    pub time: Id,
}

/// The variable and the order of derivative that an index in [`Bank::State`] stands for.
pub(super) fn derivative_at(index: usize) -> (usize, usize) {
    (index / DERIVATIVES, index % DERIVATIVES)
}

#[derive(Clone)]
pub(super) struct Builder {
    pub graph: Graph,
    pub start_time: f64,
    /// The least s, while an integral up to the present is expanded. For any other it is −∞.
    pub earliest: f64,
    /// The inputs t, s and t − s.
    pub t: Id,
    pub s: Id,
    pub age: Id,
    pub variables: Vec<Variable>,
    /// What each input in [`Bank::Memory`] stands for, and the text that gave rise to it.
    pub sources: Vec<(Source, Range<usize>)>,
    /// What each input in [`Bank::Past`] or [`Bank::Crossed`] stands for.
    pub samples: Vec<Sample>,
    /// The x of each input x(t) − x(s) in [`Bank::Distance`].
    pub paths: Vec<Id>,
    /// The integrals that have been expanded, and those that must not be, since they failed an audit.
    pub expansions: Vec<Expansion>,
    pub unexpanded: Vec<Origin>,
    /// The text being lowered, for faults and for new terms.
    pub span: Range<usize>,
    /// Whether t stands for a time before the start.
    pub is_before: bool,
    /// The user's given signals that are read before the start, and have no past.
    pub held: Vec<usize>,
}

/// Gives what stands for an input, which comes with its bank and its index, if anything does.
type Replace<'a> = dyn FnMut(&mut Builder, Id, Bank, usize) -> Result<Option<Id>> + 'a;

pub(super) fn place_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

pub(super) fn too_many_terms() -> Refusal {
    Refusal::new(format!(
        "The limit on memory terms, once products are expanded, is {MAX_MEMORY_TERMS}."
    ))
    .past_limit()
}

impl Builder {
    pub fn new(variables: usize, start_time: f64) -> Self {
        let mut graph = Graph::default();
        let [t, s, age] = [Bank::Time, Bank::Dummy, Bank::Age].map(|bank| graph.input(bank, 0));
        let (sources, samples, paths) = Default::default();
        let variables = vec![Variable::default(); variables];
        Self {
            graph,
            start_time,
            earliest: f64::NEG_INFINITY,
            t,
            s,
            age,
            variables,
            sources,
            samples,
            paths,
            expansions: Vec::new(),
            unexpanded: Vec::new(),
            span: 0..0,
            is_before: false,
            held: Vec::new(),
        }
    }

    pub fn refuse(&self, message: impl Into<String>) -> Refusal {
        Refusal::at(&self.span, message)
    }

    pub fn diverges(&self) -> Refusal {
        self.refuse("This integral diverges at s = t: a power of t − s must be above −1.")
    }

    pub fn has_impulse(&self) -> Refusal {
        self.refuse("This has a jump, so its derivative would be an impulse.")
    }

    pub fn too_intricate(&self) -> Refusal {
        self.refuse("This is too intricate: working it out would pass the limit on work.")
            .past_limit()
    }

    pub fn check_size(&self) -> Result<()> {
        if self.graph.size() > MAX_GRAPH || self.graph.work.is_spent() {
            Err(self.too_intricate())
        } else {
            Ok(())
        }
    }

    pub fn derivative(&mut self, variable: usize, order: usize) -> Result<Id> {
        match self.variables[variable].rate {
            Some(rate) if order == 1 => Ok(rate),
            _ if order > MAX_ORDER => Err(self
                .refuse(format!("The limit on the order of a derivative is {MAX_ORDER}."))
                .past_limit()),
            _ => match self.variables[variable].formula {
                Some(formula) if order > 0 && self.graph.reads(formula).more_than_time() => {
                    let formula = self.name_what_jumps(formula);
                    (0..order).try_fold(formula, |formula, _| self.time_derivative(formula))
                }
                _ => Ok(self.state(variable, order)),
            },
        }
    }

    /// The input for a derivative whose order is known to be within the limit.
    pub fn state(&mut self, variable: usize, order: usize) -> Id {
        self.graph.input(Bank::State, variable * DERIVATIVES + order)
    }

    /// The variable and the order, if `id` is just one derivative.
    pub fn as_derivative(&self, id: Id) -> Option<(usize, usize)> {
        match self.graph.node(id) {
            Node::Input(Bank::State, index) => Some(derivative_at(index)),
            _ => None,
        }
    }

    pub fn add_variable(&mut self) -> usize {
        self.variables.push(Variable::default());
        self.variables.len() - 1
    }

    pub fn source(&self, index: usize) -> Source {
        self.sources[index].0
    }

    pub fn memory(&mut self, source: Source) -> Result<Id> {
        self.check_size()?;
        let known = self.sources.iter().position(|known| known.0 == source);
        if known.is_none() {
            if self.sources.len() == MAX_DRAFT_TERMS {
                return Err(too_many_terms());
            }
            self.sources.push((source, self.span.clone()));
        }
        Ok(self.graph.input(Bank::Memory, known.unwrap_or(self.sources.len() - 1)))
    }

    /// `root` with inputs replaced, where `replace` gives something for them.
    pub fn map_inputs(&mut self, root: Id, replace: &mut Replace<'_>) -> Result<Id> {
        self.check_size()?;
        let mut pairs = Vec::new();
        for (id, bank, index) in self.graph.inputs(&[root]) {
            pairs.extend(
                replace(self, id, bank, index)?.filter(|new| *new != id).map(|new| (id, new)),
            );
        }
        Ok(self.graph.substitute(root, &pairs))
    }

    /// The same with a list of replacements, which reach inside memory terms too. The list grows,
    /// so that each term is rewritten once.
    pub fn replace_throughout(&mut self, root: Id, pairs: &mut Vec<(Id, Id)>) -> Result<Id> {
        self.map_inputs(root, &mut |builder, id, bank, index| {
            if let Some(pair) = pairs.iter().find(|pair| pair.0 == id) {
                return Ok(Some(pair.1));
            }
            let new = match bank {
                Bank::Memory => {
                    let (mut source, span) = builder.sources[index].clone();
                    for operand in source.operands() {
                        *operand = builder.replace_throughout(*operand, pairs)?;
                    }
                    builder.span = span;
                    builder.memory(source)?
                }
                Bank::Past | Bank::Crossed => {
                    let Sample { signal, time } = builder.samples[index];
                    let sample = Sample {
                        signal: builder.replace_throughout(signal, pairs)?,
                        time: builder.replace_throughout(time, pairs)?,
                    };
                    builder.graph.input(bank, place_in(&mut builder.samples, sample))
                }
                _ => return Ok(None),
            };
            pairs.push((id, new));
            Ok(Some(new))
        })
    }

    /// Every input that `roots` read, directly or through the memory terms that `enter` lets in.
    pub fn inputs_throughout(
        &self,
        roots: &[Id],
        enter: &dyn Fn(usize) -> bool,
    ) -> Vec<(Id, Bank, usize)> {
        let (mut found, mut next) = (self.graph.inputs(roots), 0);
        while let Some(&(_, bank, index)) = found.get(next) {
            let inner: Vec<Id> = match bank {
                Bank::Memory if enter(index) => {
                    self.source(index).operands().into_iter().map(|id| *id).collect()
                }
                Bank::Past | Bank::Crossed => {
                    vec![self.samples[index].signal, self.samples[index].time]
                }
                Bank::State => {
                    let Variable { rate, formula, is_hidden, .. } =
                        self.variables[derivative_at(index).0];
                    Vec::from_iter(rate.or(formula.filter(|_| is_hidden)))
                }
                _ => Vec::new(),
            };
            for input in self.graph.inputs(&inner) {
                place_in(&mut found, input);
            }
            next += 1;
        }
        found
    }

    /// A derivative before the start, as an expression in time. `None` holds its starting value.
    pub fn past_of(&mut self, variable: usize, order: usize) -> Option<Id> {
        let Variable { starts, pasts, .. } = &self.variables[variable];
        let Some((given, past)) = (0..=order).rev().find_map(|lower| Some((lower, pasts[lower]?)))
        else {
            return (order > 0 && starts[order].is_none()).then(|| self.graph.zero());
        };
        Some(self.slope_in_time(past, order - given))
    }

    /// A derivative of an expression in time, between its jumps. It is NaN if there is none.
    pub fn slope_in_time(&mut self, root: Id, order: usize) -> Id {
        let (in_time, nan) = ([(self.t, self.graph.one())], self.graph.constant(f64::NAN));
        (0..order).fold(root, |root, _| {
            self.graph.derivative(root, &in_time, Jumps::Ignore).unwrap_or(nan)
        })
    }

    /// The past of any signal.
    pub fn before_start(&mut self, signal: Id) -> Option<Id> {
        let (variable, order) = self.as_derivative(signal)?;
        self.past_of(variable, order)
    }

    /// The value of an expression in time alone.
    pub fn value_at(&mut self, root: Id, time: f64) -> Option<f64> {
        let time = self.graph.constant(time);
        let value = self.graph.substitute(root, &[(self.t, time)]);
        self.graph.value(value)
    }

    /// The same with its limit where it is 0/0, and a bound on its rounding error.
    pub fn value_and_rounding(&mut self, root: Id, time: f64) -> Result<(f64, f64)> {
        let function = self.function(root, 1)?;
        let rounding = function.gradient(&[time], Branches::default(), None, &mut [0.0]);
        Ok((function.value(&[time]), rounding.unwrap_or(0.0)))
    }

    /// Whether a memory term is sure to be 0 at the start. A Caputo derivative need not be.
    pub fn starts_from_nothing(&self, index: usize) -> bool {
        matches!(self.source(index), Source::Convolution { kernel, .. } if self.singular_power(kernel).is_none())
    }

    /// The starting value of a derivative, if it is given, or its formula or its past gives it.
    pub fn start_of(&mut self, variable: usize, order: usize) -> Option<f64> {
        let Variable { starts, pasts, formula, .. } = self.variables[variable];
        if let (None, Some(formula)) = (starts[order], formula) {
            let formula = self.given(variable, order).or((order == 0).then_some(formula))?;
            return self.first_value(formula);
        }
        if starts[order].is_some() || pasts[..=order].iter().all(Option::is_none) {
            return starts[order];
        }
        let past = self.past_of(variable, order)?;
        self.value_at(past, self.start_time)
    }
}
