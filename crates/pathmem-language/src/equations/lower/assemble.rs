//! Lays equations out as a system for the core.

use super::builder::{Builder, derivative_at, too_many_terms};
use super::reduce::Equation;
use crate::equations::document::{Document, Purpose};
use crate::equations::system::Layout;
use crate::fault::{Refusal, Result};
use crate::limits::{MAX_MEMORY_TERMS, MAX_ORDER, MAX_REAL_UNKNOWNS};
use crate::syntax::tree::Statement;
use pathmem::system::{Column, Unknown};
use pathmem_graph::{Bank, Graph, Id, Program};
use pathmem_text::{format_number, series};

/// How far a start may be from what the equation gives, as a share of either. People round.
const START_TOLERANCE: f64 = 1e-3;

pub(super) struct Assembler<'a> {
    pub document: &'a Document,
    pub builder: &'a mut Builder,
    pub is_complex: &'a [bool],
    pub notes: &'a mut Vec<String>,
}

/// A system, and where its parts came from.
pub(super) struct Assembly {
    pub layout: Layout,
    /// The place of each memory term among the builder's sources.
    pub terms: Vec<usize>,
    /// How many columns each of the user's unknowns has.
    pub widths: Vec<usize>,
    /// Each input of the builder that the system has, with the input that it is there.
    pub places: Vec<(Id, Id)>,
    /// Each term that a signal reads, with the unknown that names it.
    pub named_terms: Vec<(Id, Id)>,
}

impl Assembler<'_> {
    pub fn assemble(mut self, mut equations: Vec<Equation>) -> Result<Assembly> {
        let mut missing = Vec::new();
        let mut start = |builder: &mut Builder, variable, order| {
            builder.start_of(variable, order).unwrap_or_else(|| {
                missing.push((variable / 2, order));
                0.0
            })
        };
        let fractional = self.builder.integrate_caputo(&mut equations, &mut start)?;
        let (terms, orders) = self.survey(&mut equations)?;
        let handed =
            terms.iter().map(|term| self.builder.hand_over(*term)).collect::<Result<Vec<_>>>()?;
        let (mut memory, mut signals, mut speeds) = (Vec::new(), Vec::new(), Vec::new());
        for term in handed {
            speeds.extend(term.speed.map(|place| signals.len() + place));
            signals.extend(term.signals);
            memory.push(term.memory);
        }
        let named_terms = self.name_inner_terms(&mut equations, &mut signals);
        if equations.len() > MAX_REAL_UNKNOWNS {
            let message = format!(
                "The limit on real unknowns is {MAX_REAL_UNKNOWNS}. A complex unknown counts twice, \
                 and a memory inside another or a fractional derivative may add one."
            );
            return Err(Refusal::new(message).past_limit());
        }
        equations.sort_by_key(|equation| equation.variable);
        let order_of = |variable: usize| orders.get(variable).copied().unwrap_or(0);
        let mut unknowns = Vec::new();
        for &Equation { variable, .. } in &equations {
            let starts: Vec<f64> =
                (0..order_of(variable)).map(|order| start(self.builder, variable, order)).collect();
            let mut unknown = Unknown::new(self.name(variable, 0), &starts);
            unknown.guess = self
                .builder
                .start_of(variable, starts.len())
                .filter(|guess| guess.is_finite())
                .unwrap_or(0.0);
            let is_imaginary = self.is_own(variable) && variable % 2 == 1;
            unknown.measured_with = (is_imaginary && order_of(variable - 1) == starts.len())
                .then(|| unknowns.len() - 1);
            unknowns.push(unknown);
        }
        self.check_starts(missing, &unknowns)?;
        let tops: Vec<Id> = equations
            .iter()
            .map(|equation| self.builder.state(equation.variable, order_of(equation.variable)))
            .collect();
        for equation in
            equations.iter().filter(|equation| equation.variable < 2 * self.is_complex.len())
        {
            self.check_spare_starts(
                *equation,
                order_of(equation.variable),
                &tops,
                fractional.contains(&equation.variable),
            )?;
        }
        let mut residuals: Vec<Id> = equations.iter().map(|equation| equation.residual).collect();
        let has_orders = unknowns.iter().all(|unknown| unknown.order() > 0);
        let is_explicit =
            has_orders && self.make_explicit(&mut residuals, &mut signals, &speeds, &tops);

        let (mut places, mut first_slots) = (Vec::new(), vec![0; self.builder.variables.len()]);
        for &Equation { variable, .. } in &equations {
            first_slots[variable] = places.len();
            for order in 0..=order_of(variable) {
                places.push((
                    self.builder.state(variable, order),
                    self.builder.graph.input(Bank::State, places.len()),
                ));
            }
        }
        self.builder.check_size()?;
        let graph = &mut self.builder.graph;
        places.extend(terms.iter().enumerate().map(|(place, term)| {
            (graph.input(Bank::Memory, *term), graph.input(Bank::Memory, place))
        }));
        let placed = place(graph, &[&residuals[..], &signals].concat(), &places);
        let (residuals, signals) = placed.split_at(residuals.len());
        let program =
            Program::new(graph, residuals, signals).ok_or_else(|| self.builder.too_intricate())?;

        let (mut columns, mut widths) = (Vec::new(), Vec::new());
        for (unknown, is_complex) in self.is_complex.iter().enumerate() {
            let (parts, before) =
                (2 * unknown..=2 * unknown + usize::from(*is_complex), columns.len());
            let shown = |variable| {
                (order_of(variable) + usize::from(fractional.contains(&variable))).max(1)
            };
            for order in 0..parts.clone().map(shown).min().unwrap_or(1) {
                columns.extend(parts.clone().map(|variable| {
                    Column::new(self.name(variable, order), first_slots[variable] + order)
                }));
            }
            widths.push(columns.len() - before);
        }
        let mut layout = Layout { unknowns, memory, columns, program, is_explicit };
        layout.improve_guesses(self.builder.start_time);
        Ok(Assembly { layout, terms, widths, places, named_terms })
    }

    /// Whether a variable is a part of one of the user's unknowns.
    fn is_own(&self, variable: usize) -> bool {
        variable < 2 * self.is_complex.len()
    }

    fn name(&self, variable: usize, order: usize) -> String {
        variable_name(self.document, self.is_complex, variable) + &"'".repeat(order)
    }

    /// The memory terms in use and the order of each variable. Adds the equations of hidden rates.
    fn survey(&mut self, equations: &mut Vec<Equation>) -> Result<(Vec<usize>, Vec<usize>)> {
        let residuals: Vec<Id> = equations.iter().map(|equation| equation.residual).collect();
        let (mut terms, mut orders) = (Vec::new(), vec![0; self.builder.variables.len()]);
        for (_, bank, index) in self.builder.inputs_throughout(&residuals, &|_| true) {
            let (variable, order) = derivative_at(index);
            match bank {
                Bank::Memory => terms.push(index),
                Bank::State => match self.builder.variables[variable].rate {
                    Some(rate) => {
                        let top = self.builder.state(variable, 1);
                        equations.push(Equation {
                            variable,
                            residual: self.builder.graph.sub(top, rate),
                        });
                        orders[variable] = 1;
                    }
                    _ => orders[variable] = orders[variable].max(order),
                },
                _ => {}
            }
        }
        terms.sort_by_key(|term| (self.builder.sources[*term].1.start, *term));
        if terms.len() > MAX_MEMORY_TERMS { Err(too_many_terms()) } else { Ok((terms, orders)) }
    }

    /// A signal may not read a memory term, so each term that one does becomes an unknown.
    fn name_inner_terms(
        &mut self,
        equations: &mut Vec<Equation>,
        signals: &mut [Id],
    ) -> Vec<(Id, Id)> {
        let mut pairs = Vec::new();
        for (term, ..) in
            self.builder.graph.inputs(signals).into_iter().filter(|input| input.1 == Bank::Memory)
        {
            let variable = self.builder.add_variable();
            let value = self.builder.state(variable, 0);
            equations.push(Equation { variable, residual: self.builder.graph.sub(value, term) });
            pairs.push((term, value));
        }
        signals
            .iter_mut()
            .for_each(|signal| *signal = self.builder.graph.substitute(*signal, &pairs));
        pairs
    }

    /// `y'(0)`, for the user's unknown.
    fn start_label(&self, unknown: usize, order: usize) -> String {
        let name = self.document.name(self.document.unknowns[unknown]);
        format!("{name}{}({})", "'".repeat(order), format_number(self.builder.start_time))
    }

    /// The bytes of the first place that names one of the user's unknowns.
    fn first_mention(&self, unknown: usize) -> std::ops::Range<usize> {
        let mut found = None;
        self.document.visit(&mut |part, _| {
            let mention =
                part.mention().filter(|mention| mention.name == self.document.unknowns[unknown]);
            found = found.take().or(mention.map(|mention| mention.head.clone()));
        });
        found.unwrap_or_default()
    }

    fn check_starts(&self, mut missing: Vec<(usize, usize)>, unknowns: &[Unknown]) -> Result<()> {
        if let Some(unknown) =
            unknowns.iter().find(|unknown| unknown.start.iter().any(|start| !start.is_finite()))
        {
            return Err(Refusal::new(format!(
                "The past of {} gives it no finite start.",
                unknown.name
            )));
        }
        missing.sort_unstable();
        missing.dedup();
        let Some(&(first, _)) = missing.first() else { return Ok(()) };
        let labels: Vec<String> =
            missing.iter().map(|(unknown, order)| self.start_label(*unknown, *order)).collect();
        let listed = series(&labels.iter().take(8).map(String::as_str).collect::<Vec<_>>(), "and");
        let refusal =
            Refusal::at(&self.first_mention(first), format!("A start is missing: give {listed}."));
        // "y0 = 1" was likely meant as the start.
        let line = |(label, &(unknown, order)): (&String, &(usize, usize))| {
            let (names, name) =
                (&self.document.names, self.document.name(self.document.unknowns[unknown]));
            let is_stated = |constant: &String| {
                names.find(constant).is_some_and(|found| names[found].is_stated)
            };
            let constant = [format!("{name}0"), format!("{name}_0")].into_iter().find(is_stated);
            format!("{label} = {}", constant.filter(|_| order == 0).as_deref().unwrap_or("0"))
        };
        Err(refusal.adding(labels.iter().zip(&missing).map(line).collect()))
    }

    /// A start for the highest derivative is a first guess, and must agree with the equation.
    fn check_spare_starts(
        &mut self,
        equation: Equation,
        order: usize,
        tops: &[Id],
        is_fractional: bool,
    ) -> Result<()> {
        let (variable, unknown) = (equation.variable, equation.variable / 2);
        let starts = self.builder.variables[variable].starts;
        let refuse = |order: usize, message: String| {
            let gives = |statement: &&Statement| {
                statement.head().is_some_and(|head| {
                    head.name == self.document.unknowns[unknown] && head.primes == order
                })
            };
            let span = self
                .document
                .statements_for(Purpose::Start)
                .find(gives)
                .map_or(0..0, |start| start.span.clone());
            Refusal::at(&span, message)
        };
        // A slider may have taken a term or an order away, so its start is kept for later.
        let may_vary = is_fractional || !self.document.sliders().is_empty();
        if let Some(spare) = (order + 1..=MAX_ORDER).find(|order| starts[*order].is_some()) {
            let label = self.start_label(unknown, spare);
            let message = format!("{label} is not needed at this order of the equation");
            if !may_vary {
                return Err(refuse(spare, message + "."));
            }
            self.notes.push(message + ", and is left out.");
        }
        let (Some(given), false) = (starts[order], is_fractional) else { return Ok(()) };
        let top = self.builder.state(variable, order);
        let Some(implied) = self.implied_start(equation.residual, top, tops) else { return Ok(()) };
        let size = starts.iter().flatten().fold(implied.abs(), |size, start| size.max(start.abs()));
        if (implied - given).abs() <= START_TOLERANCE * size
            || given == 0.0 && implied.abs() < f64::EPSILON.sqrt()
        {
            return Ok(());
        }
        let label = self.start_label(unknown, order);
        let fact = format!("The equation itself gives {label} = {}", format_number(implied + 0.0));
        if may_vary && order > 0 {
            self.notes.push(fact + ", so the start given for it is left out.");
            return Ok(());
        }
        Err(refuse(order, fact + ", so this start cannot hold."))
    }

    /// The value of `top` at the start, if its equation gives that plainly.
    fn implied_start(&mut self, residual: Id, top: Id, tops: &[Id]) -> Option<f64> {
        let value = self.builder.graph.solve_for(residual, top)?;
        let mut pairs = Vec::new();
        for (id, bank, index) in self.builder.graph.inputs(&[value]) {
            let is_plain = match bank {
                Bank::Time => continue,
                Bank::Memory => self.builder.starts_from_nothing(index),
                _ => !tops.contains(&id),
            };
            let first =
                self.builder.fixed_value(id, self.builder.start_time).filter(|_| is_plain)?;
            pairs.push((id, self.builder.graph.constant(first)));
        }
        let value = self.builder.graph.substitute(value, &pairs);
        self.builder.value_at(value, self.builder.start_time).filter(|value| value.is_finite())
    }

    /// Rewrites each equation as its highest derivative less the rest, if all of them allow it.
    /// Waves then get the speeds of their paths, which are at `speeds` among the signals.
    fn make_explicit(
        &mut self,
        residuals: &mut [Id],
        signals: &mut Vec<Id>,
        speeds: &[usize],
        tops: &[Id],
    ) -> bool {
        let builder = &mut *self.builder;
        let solved = residuals
            .iter()
            .zip(tops)
            .map(|(residual, top)| builder.graph.solve_for(*residual, *top));
        let Some(rates) = solved.collect::<Option<Vec<Id>>>() else { return false };
        let mut with_speeds = signals.clone();
        for &place in speeds {
            let Ok(speed) = builder.time_derivative(signals[place - 1]) else { return false };
            with_speeds[place] = speed;
        }
        let inputs = builder.graph.inputs(&[&rates[..], &with_speeds].concat());
        let reads_memory =
            with_speeds.iter().any(|signal| builder.graph.reads(*signal).any(&[Bank::Memory]));
        let is_highest = |input: &(Id, Bank, usize)| {
            let found = builder.as_derivative(input.0);
            tops.iter()
                .filter_map(|top| builder.as_derivative(*top))
                .any(|top| found.is_some_and(|found| found.0 == top.0 && found.1 >= top.1))
        };
        if reads_memory || inputs.iter().any(is_highest) {
            return false;
        }
        *signals = with_speeds;
        for ((residual, top), rate) in residuals.iter_mut().zip(tops).zip(rates) {
            *residual = builder.graph.sub(*top, rate);
        }
        true
    }
}

/// `roots` with each of the builder's inputs in its place in the system.
pub(super) fn place(graph: &mut Graph, roots: &[Id], places: &[(Id, Id)]) -> Vec<Id> {
    graph.rewrite(roots, &mut |_, id, _| places.iter().find(|pair| pair.0 == id).map(|pair| pair.1))
}

/// `y`, or `re_y` and `im_y`, or `z1` and so on for hidden variables.
pub(super) fn variable_name(document: &Document, is_complex: &[bool], variable: usize) -> String {
    match is_complex.get(variable / 2) {
        Some(false) => document.name(document.unknowns[variable / 2]).into(),
        Some(true) => format!(
            "{}_{}",
            ["re", "im"][variable % 2],
            document.name(document.unknowns[variable / 2])
        ),
        None => format!("z{}", variable + 1 - 2 * is_complex.len()),
    }
}
