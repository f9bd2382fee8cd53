//! What is read before the start, where it is more than one unknown's past.
//!
//! An integral inside another, or a named result, is evaluated a second time with
//! [`Builder::is_before`] set. Its integrals are then left as they were typed, over the given pasts.

use super::builder::{Builder, Sample, Source, derivative_at, place_in};
use super::evaluate::Evaluator;
use crate::complex::Value;
use crate::fault::Result;
use pathmem::memory::Memory;
use pathmem::{Func, Function, Stretch};
use pathmem_graph::{Bank, Binary, Id};
use std::collections::HashMap;
use std::sync::{Arc, Mutex};

/// About how often a term reads what is inside it: a delay, a window, and an infinite range.
const READS: [usize; 3] = [2, 30, 600];
/// The most such reads for one value of a past. A step asks for hundreds of values.
const MAX_READS: usize = 2000;
/// The most values of a past that are kept. Quadrature between fixed limits asks for the same again.
const MAX_KEPT: usize = 1 << 14;

/// Works out an expression, each time that it is called.
type Evaluate<'a, 'b> = &'a dyn Fn(&mut Evaluator<'b>) -> Result<Value>;

impl<'b> Evaluator<'b> {
    /// The expression before the start. It is NaN if it has no value there.
    pub fn before_start(&mut self, evaluate: Evaluate<'_, 'b>) -> Value {
        self.builder.is_before = true;
        let value = evaluate(self);
        self.builder.is_before = false;
        let nan = self.builder.graph.constant(f64::NAN);
        value.unwrap_or(Value { re: nan, im: nan })
    }

    /// The expression at `time`. If that `may_precede` the start, its memory gets a past.
    pub fn at_time(
        &mut self,
        evaluate: Evaluate<'_, 'b>,
        time: Id,
        may_precede: bool,
    ) -> Result<Value> {
        let mut value = evaluate(self)?;
        let span = self.builder.span.clone();
        if may_precede
            && !self.builder.is_before
            && [value.re, value.im].iter().any(|part| self.builder.has_integral(*part))
        {
            let (typed, builder) = (self.before_start(evaluate), &mut self.builder);
            let [re, im] = [(value.re, typed.re), (value.im, typed.im)].map(|(now, typed)| {
                if !builder.has_integral(now) {
                    return now;
                }
                let past = (!builder.is_steady(typed)).then(|| builder.past_expression(typed));
                builder.hide(now, past)
            });
            value = Value { re, im };
        }
        self.builder.span = span;
        value.try_map(|part| self.builder.at(part, time))
    }
}

impl Builder {
    fn has_integral(&self, root: Id) -> bool {
        self.graph.inputs(&[root]).into_iter().any(|(_, bank, index)| match bank {
            Bank::Memory => !matches!(self.source(index), Source::Delay { .. }),
            Bank::State => self.variables[derivative_at(index).0].rate.is_some(),
            _ => false,
        })
    }

    /// Whether `roots` read any unknown that has a past.
    pub fn reads_a_past(&self, roots: &[Id]) -> bool {
        let has_past = |variable: usize| self.variables[variable].pasts.iter().any(Option::is_some);
        let inputs = self.inputs_throughout(roots, &|_| true).into_iter();
        inputs.filter_map(|input| self.as_derivative(input.0)).any(|found| has_past(found.0))
    }

    /// Whether an expression before the start is the same at all times, and so is its starting value.
    fn is_steady(&self, root: Id) -> bool {
        let moves_along = |limit: Id| match self.graph.linear(limit, [self.t]) {
            Some(([rate], offset)) => rate == 1.0 || offset.is_infinite(),
            None => false,
        };
        let is_steady = |(_, bank, index): (Id, Bank, usize)| match bank {
            Bank::Memory => matches!(self.source(index), Source::Stored { integrand, from, to }
                if self.graph.reads(integrand).only(&[Bank::Age, Bank::Past]) && moves_along(from) && moves_along(to)),
            _ => true,
        };
        // With no unknown left, the pasts that were given have been put in their place.
        let inputs = self.inputs_throughout(&[root], &|_| true);
        inputs.iter().any(|input| input.1 == Bank::State)
            && inputs.into_iter().all(is_steady)
            && !self.graph.reads(root).any(&[Bank::Time])
            && !self.reads_a_past(&[root])
    }

    /// A signal before the start, as its past or else as its starting value, if that is known.
    fn past_or_start(&mut self, signal: Id) -> Option<Id> {
        self.before_start(signal).or_else(|| {
            let start = self.fixed_value(signal, self.start_time)?;
            Some(self.graph.constant(start))
        })
    }

    /// The same, if it is a plain expression in time.
    pub fn known_past(&mut self, signal: Id) -> Option<Id> {
        self.past_or_start(signal).filter(|past| !self.graph.reads(*past).more_than_time())
    }

    /// An integrand that lies before the start, with the pasts that are known in place.
    pub fn with_pasts(&mut self, integrand: Id) -> Id {
        let mut pairs = Vec::new();
        for (id, Sample { signal, time }) in self.samples_in(integrand) {
            let is_behind = self.line_in_s(time).is_some_and(|(rate, offset)| {
                rate == 1.0 && self.graph.value(offset).is_some_and(|offset| offset <= 0.0)
            });
            if let Some(past) = self.known_past(signal).filter(|_| is_behind || self.is_before) {
                pairs.push((id, self.graph.substitute(past, &[(self.t, time)])));
            }
        }
        self.graph.substitute(integrand, &pairs)
    }

    /// An expression before the start, with no unknown left in it. It is NaN if one is not known.
    pub fn past_expression(&mut self, typed: Id) -> Id {
        let (mut pairs, nan) = (Vec::new(), self.graph.constant(f64::NAN));
        for (id, bank, _) in self.inputs_throughout(&[typed], &|_| true) {
            if bank == Bank::State {
                let Some(past) = self.past_or_start(id) else { return nan };
                pairs.push((id, past));
            }
        }
        let past = self.replace_throughout(typed, &mut pairs).unwrap_or(nan);
        if self.graph.parts(&[past]).contains(&nan) { nan } else { past }
    }

    /// Checks that `signal` has a value back to the time `earliest`, and notes each given signal
    /// that then holds its starting value.
    pub fn note_read(&mut self, signal: Id, earliest: f64) -> Result<()> {
        if self.is_before || earliest >= self.start_time {
            return Ok(());
        }
        let past = self.before_start(signal).and_then(|past| self.graph.value(past));
        if self.has_integral(signal) || past.is_some_and(f64::is_nan) {
            return Err(self.refuse(
                "This reads a memory or a named result before the start, where its value cannot \
                 be worked out. Give it a name and a past of its own.",
            ));
        }
        let Some((variable, _)) = self.as_derivative(signal) else { return Ok(()) };
        let roots: Vec<Id> = self.variables[variable].formula.into_iter().chain([signal]).collect();
        for (id, ..) in self.inputs_throughout(&roots, &|_| true) {
            if let Some((variable, _)) = self.as_derivative(id)
                && self.past_of(variable, 0).is_none()
                && let Some(formula) = self.given(variable, 0)
            {
                self.is_before = true;
                let is_constant = self.range(formula).width() == 0.0;
                self.is_before = false;
                if !is_constant {
                    place_in(&mut self.held, variable / 2);
                }
            }
        }
        Ok(())
    }

    /// A past as a function of the time, for the solver.
    pub fn function_of_past(&mut self, past: Id) -> Result<Func> {
        let inputs = self.graph.inputs(&[past]).into_iter();
        let terms: Vec<_> = inputs.filter(|input| input.1 == Bank::Memory).collect();
        if terms.is_empty() {
            return self.function(past, 1);
        }
        self.reads_for(past, MAX_READS).ok_or_else(|| {
            self.refuse(
                "Before the start, these integrals inside one another would pass the limit on \
                 work. Give the inner one a name and a past of its own.",
            )
            .past_limit()
        })?;
        let outer = (std::mem::replace(&mut self.is_before, true), self.span.clone());
        let (mut handed, mut pairs, mut edges) = (Vec::new(), Vec::new(), past);
        for (place, (id, _, index)) in terms.into_iter().enumerate() {
            let term = self.hand_over(index)?;
            let signals = term.signals.iter().map(|signal| self.function_of_past(*signal));
            handed.push((term.memory, signals.collect::<Result<_>>()?));
            pairs.push((id, self.graph.input(Bank::State, place)));
            edges = self.with_edges(edges, self.source(index));
        }
        (self.is_before, self.span) = outer;
        let (formula, one) = (self.graph.substitute(past, &pairs), self.graph.one());
        let edges =
            self.map_inputs(edges, &mut |_, _, bank, _| Ok((bank != Bank::Time).then_some(one)))?;
        let (formula, edges) = (self.function(formula, pairs.len() + 1)?, self.function(edges, 1)?);
        Ok(Arc::new(Past { terms: handed, formula, edges, kept: Mutex::default() }))
    }

    /// How many reads one value of a past takes, unless that is more than `most`.
    fn reads_for(&self, root: Id, most: usize) -> Option<usize> {
        self.graph.inputs(&[root]).into_iter().try_fold(0, |total, (_, bank, index)| {
            let room = most - total;
            let reads = match bank {
                Bank::Memory => {
                    let mut source = self.source(index);
                    let each = READS[match source {
                        Source::Stored { from, to, .. }
                            if self.is_finite_throughout(from) && self.is_finite_throughout(to) =>
                        {
                            1
                        }
                        Source::Stored { .. } => 2,
                        _ => 0,
                    }];
                    let room = (room / each).checked_sub(1)?;
                    let inner = source.operands().into_iter().map(|id| self.reads_for(*id, room));
                    each * (1 + inner.sum::<Option<usize>>()?)
                }
                Bank::Past | Bank::Crossed => self.reads_for(self.samples[index].signal, room)?,
                _ => 0,
            };
            (reads <= room).then_some(total + reads)
        })
    }

    /// `sum`, plus an integrand at each of its limits.
    fn with_edges(&mut self, sum: Id, source: Source) -> Id {
        let Source::Stored { integrand, from, to } = source else { return sum };
        [from, to].into_iter().fold(sum, |sum, limit| {
            let placed = self.placing(limit);
            let edge = self.graph.substitute(integrand, &placed);
            self.graph.binary(Binary::Add, sum, edge)
        })
    }
}

/// A past that holds memory terms of given pasts.
struct Past {
    /// Each term, with its signals as functions of the time.
    terms: Vec<(Memory, Vec<Func>)>,
    /// A function of their outputs, and of the time.
    formula: Func,
    /// A function of the time that has its corners and pulses where this one does.
    edges: Func,
    /// Values by the bits of their times.
    kept: Mutex<HashMap<u64, f64>>,
}

impl Past {
    fn work_out(&self, time: f64) -> f64 {
        let output = |(memory, signals): &(Memory, Vec<Func>)| {
            let signals: Vec<f64> = signals.iter().map(|signal| signal.value(&[time])).collect();
            memory.of_past(time, &signals)
        };
        let arguments: Vec<f64> = self.terms.iter().map(output).chain([time]).collect();
        self.formula.value(&arguments)
    }
}

impl Function for Past {
    fn value(&self, time: &[f64]) -> f64 {
        let Ok(mut kept) = self.kept.lock() else { return f64::NAN };
        if kept.len() == MAX_KEPT {
            kept.clear();
        }
        *kept.entry(time[0].to_bits()).or_insert_with(|| self.work_out(time[0]))
    }

    /// The solver asks a past for its slope only to guide Newton's method, and can do without.
    fn slope(&self, _: &[f64]) -> f64 {
        0.0
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        self.edges.smooth_until(from, to)
    }
}
