//! Unknowns that an equation gives outright: named results such as `E = x^2`, and given signals
//! such as `x = sin(t)`. Their derivatives and their pasts come from their formulas.

use super::Lowered;
use super::builder::{Builder, Sample, Variable, derivative_at};
use super::evaluate::{Evaluator, Scope};
use super::reduce::Equation;
use crate::equations::document::{Document, Purpose, Role};
use crate::fault::Result;
use crate::syntax::tree::{Expr, Statement};
use pathmem_graph::{Bank, Binary, Id, Jumps, Node, Unary};

/// The unknowns that `expr` mentions, itself or through its functions, as a set of bits.
fn unknowns_in(document: &Document, expr: &Expr) -> u64 {
    let (mut found, mut waiting) = (0, vec![expr]);
    let mut seen = vec![false; document.statements.len()];
    while let Some(expr) = waiting.pop() {
        expr.visit(&mut Vec::new(), &mut |part, bound| {
            let mention = part.mention().filter(|mention| !bound.contains(&mention.name));
            match mention.map(|mention| document.role(mention.name)) {
                Some(Role::Unknown(unknown)) => found |= 1 << unknown,
                Some(Role::Function(place)) if !std::mem::replace(&mut seen[place], true) => {
                    waiting.push(&document.statements[place].right);
                }
                _ => {}
            }
        });
    }
    found
}

const _: () = assert!(crate::limits::MAX_UNKNOWNS <= u64::BITS as usize);

/// The equations `name = …` that do not lead back to their own name, each after those that it reads.
fn outputs(document: &Document) -> Vec<(usize, &Statement)> {
    let mut found: Vec<(usize, &Statement, u64)> = Vec::new();
    for statement in document.statements_for(Purpose::Equation) {
        if let Some(head) = statement.head().filter(|head| head.primes == 0)
            && let Role::Unknown(unknown) = document.role(head.name)
            && head.arguments.iter().all(|at| at.lone_name() == Some(document.time))
        {
            found.push((unknown, statement, unknowns_in(document, &statement.right)));
        }
    }
    // Of two equations for one name, the one that reads less gives it.
    found.sort_by_key(|output| (output.0, output.2.count_ones()));
    found.dedup_by_key(|output| output.0);
    for through in 0..found.len() {
        let (unknown, _, reads) = found[through];
        let readers = found.iter_mut().filter(|output| output.2 >> unknown & 1 == 1);
        readers.for_each(|output| output.2 |= reads);
    }
    found.retain(|(unknown, _, reads)| reads >> unknown & 1 == 0);
    found.sort_by_key(|output| output.2.count_ones());
    found.into_iter().map(|(unknown, statement, _)| (unknown, statement)).collect()
}

impl Lowered {
    /// The equations of the given signals that are read before the start, and have no past.
    pub fn held_signals<'a>(&self, document: &'a Document) -> Vec<&'a Statement> {
        let held =
            outputs(document).into_iter().filter(|output| self.builder.held.contains(&output.0));
        held.map(|output| output.1).collect()
    }
}

impl Evaluator<'_> {
    /// Takes in the formula of each output. One that reads a given past gets its own from that.
    pub fn read_outputs(&mut self) -> Result<()> {
        for (unknown, statement) in outputs(self.document) {
            let value = self.top(&statement.right)?;
            let parts =
                [value.re, value.im].into_iter().take(1 + usize::from(self.is_complex[unknown]));
            let has_past = self.builder.reads_a_past(&[value.re, value.im]);
            let past = has_past.then(|| {
                self.before_start(&|this| this.value(&statement.right, &Scope::default()))
            });
            for (side, part) in parts.enumerate() {
                let builder = &mut self.builder;
                let Variable { starts, pasts, .. } = builder.variables[2 * unknown + side];
                let (formula, in_time) = (builder.without_outputs(part), builder.written_out(part));
                // With a start or a past of its own, a name may be settled by another equation.
                if starts.iter().all(Option::is_none) && pasts.iter().all(Option::is_none) {
                    let past = past.map(|past| builder.past_expression([past.re, past.im][side]));
                    let variable = &mut builder.variables[2 * unknown + side];
                    (variable.formula, variable.pasts[0]) = (Some(formula), past);
                } else if !builder.graph.reads(in_time).more_than_time()
                    && starts[1..].iter().all(Option::is_none)
                {
                    builder.variables[2 * unknown + side].formula = Some(in_time);
                }
            }
        }
        Ok(())
    }
}

impl Builder {
    /// A derivative of a given signal within the run, as an expression in time.
    pub fn given(&mut self, variable: usize, order: usize) -> Option<Id> {
        let formula = self.variables[variable].formula?;
        let is_given = !self.graph.reads(formula).more_than_time();
        is_given.then(|| self.slope_in_time(formula, order))
    }

    /// `root` with the formula of each named result in its place. Given signals stay.
    fn without_outputs(&mut self, root: Id) -> Id {
        self.map_derivatives(root, &mut |builder, variable, _| {
            let Variable { formula, is_hidden, .. } = builder.variables[variable];
            formula.filter(|formula| !is_hidden && builder.graph.reads(*formula).more_than_time())
        })
    }

    /// The same, with given signals written out too.
    pub fn written_out(&mut self, root: Id) -> Id {
        let root = self.without_outputs(root);
        self.map_derivatives(root, &mut Self::given)
    }

    /// `root` with each derivative replaced, where `replace` gives something for its variable and order.
    pub fn map_derivatives(
        &mut self,
        root: Id,
        replace: &mut dyn FnMut(&mut Self, usize, usize) -> Option<Id>,
    ) -> Id {
        let mut pairs = Vec::new();
        for (id, ..) in self.graph.inputs(&[root]) {
            let new =
                self.as_derivative(id).and_then(|(variable, order)| replace(self, variable, order));
            pairs.extend(new.map(|new| (id, new)));
        }
        self.graph.substitute(root, &pairs)
    }

    /// A hidden variable that equals `formula`, and `past` before the start.
    pub fn hide(&mut self, formula: Id, past: Option<Id>) -> Id {
        let is_same = |known: &Variable| {
            known.is_hidden && (known.formula, known.pasts[0]) == (Some(formula), past)
        };
        let variable =
            self.variables.iter().position(is_same).unwrap_or_else(|| self.add_variable());
        let hidden = &mut self.variables[variable];
        (hidden.formula, hidden.pasts[0], hidden.is_hidden) = (Some(formula), past, true);
        self.state(variable, 0)
    }

    /// `root` with each largest part in time alone that jumps made a given signal, so that its
    /// impulses can be listed.
    pub fn name_what_jumps(&mut self, root: Id) -> Id {
        let (mut parts, in_time) = (vec![root], [(self.t, self.graph.one())]);
        for id in self.graph.parts(&[root]) {
            if let Node::Binary(_, a, b) = self.graph.node(id)
                && self.graph.reads(id).more_than_time()
            {
                parts.extend([a, b]);
            }
        }
        let mut pairs = Vec::new();
        for part in parts {
            if self.graph.reads(part).time_alone()
                && !self.graph.work.is_spent()
                && self.graph.derivative(part, &in_time, Jumps::Refuse).is_none()
                && self.graph.derivative(part, &in_time, Jumps::Ignore).is_some()
            {
                pairs.push((part, self.hide(part, Some(part))));
            }
        }
        self.graph.substitute(root, &pairs)
    }

    /// The equations of the hidden variables that have formulas, other than given signals.
    pub fn hidden_equations(&mut self) -> Result<Vec<Equation>> {
        let mut equations = Vec::new();
        for variable in 0..self.variables.len() {
            if self.variables[variable].is_hidden
                && self.given(variable, 0).is_none()
                && let Some(formula) = self.variables[variable].formula.take()
            {
                let (value, formula) = (self.state(variable, 0), self.write_derivatives(formula)?);
                equations.push(Equation { variable, residual: self.graph.sub(value, formula) });
            }
        }
        Ok(equations)
    }

    /// The variable and the order, if `signal` stands in for a formula in time. The solver has no
    /// such input, so it is written out once its impulses have been taken.
    pub fn as_given_derivative(&mut self, signal: Id) -> Option<(usize, usize)> {
        let (variable, order) = self.as_derivative(signal)?;
        let is_stand_in = order > 0 || self.variables[variable].is_hidden;
        (is_stand_in && !self.is_before && self.given(variable, 0).is_some())
            .then_some((variable, order))
    }

    /// Such a derivative at `time`, which is never before `earliest`.
    pub fn given_at(&mut self, (variable, order): (usize, usize), time: Id, earliest: f64) -> Id {
        let zero = self.graph.zero();
        let [past, formula] = [self.past_of(variable, order), self.given(variable, order)]
            .map(|root| self.graph.substitute(root.unwrap_or(zero), &[(self.t, time)]));
        if earliest >= self.start_time || past == formula {
            return formula;
        }
        let elapsed = self.graph.affine(1.0, time, -self.start_time);
        let has_begun = self.graph.unary(Unary::Step, elapsed);
        let is_early = self.graph.affine(-1.0, has_begun, 1.0);
        let [past, formula] = [(is_early, past), (has_begun, formula)]
            .map(|(gate, value)| self.graph.binary(Binary::Gate, gate, value));
        self.graph.add(past, formula)
    }

    /// Refuses a derivative of a given signal that has an impulse within the run.
    pub fn check_no_impulse(&mut self, (variable, order): (usize, usize)) -> Result<()> {
        for lower in 0..order {
            if self.jumps(variable, lower, self.start_time)?.is_none_or(|jumps| !jumps.is_empty()) {
                return Err(self.has_impulse());
            }
        }
        Ok(())
    }

    /// `root` with the present derivatives of given signals written out, in its memory terms too.
    pub fn write_derivatives(&mut self, root: Id) -> Result<Id> {
        let mut pairs = Vec::new();
        for (id, _, index) in self.inputs_throughout(&[root], &|_| true) {
            if let Some(found) = self.as_given_derivative(id) {
                self.check_no_impulse(derivative_at(index))?;
                pairs.push((id, self.given_at(found, self.t, self.start_time)));
            }
        }
        let span = self.span.clone();
        let written =
            if pairs.is_empty() { root } else { self.replace_throughout(root, &mut pairs)? };
        self.span = span;
        Ok(written)
    }

    /// The same for an integrand, whose impulses have been taken.
    pub fn write_sampled_derivatives(&mut self, integrand: Id, limits: [Id; 2]) -> Result<Id> {
        let mut pairs = Vec::new();
        for (id, Sample { signal, time }) in self.samples_in(integrand) {
            if let Some(found) = self.as_given_derivative(signal) {
                let earliest = self.earliest_read(time, limits);
                pairs.push((id, self.given_at(found, time, earliest)));
            }
        }
        let integrand = self.graph.substitute(integrand, &pairs);
        self.write_derivatives(integrand)
    }

    /// The convolution of a signal that holds the derivative of a given one, if it does.
    pub fn convolve_given(&mut self, kernel: Id, signal: Id) -> Result<Option<Id>> {
        let inputs = self.graph.inputs(&[signal]);
        if inputs.iter().all(|input| self.as_given_derivative(input.0).is_none()) {
            return Ok(None);
        }
        let (past, start) = (self.at(signal, self.s)?, self.graph.constant(self.start_time));
        let integrand = self.graph.mul(kernel, past);
        self.integral(integrand, start, self.t).map(Some)
    }

    /// The value of a named result at the start, if the starts that were given settle it.
    pub fn first_value(&mut self, formula: Id) -> Option<f64> {
        let formula = self.written_out(formula);
        let mut pairs = Vec::new();
        for (id, bank, index) in self.graph.inputs(&[formula]) {
            let first = match bank {
                Bank::State => {
                    self.variables[derivative_at(index).0].starts[derivative_at(index).1]?
                }
                Bank::Memory if self.starts_from_nothing(index) => 0.0,
                Bank::Time => continue,
                _ => return None,
            };
            pairs.push((id, self.graph.constant(first)));
        }
        let value = self.graph.substitute(formula, &pairs);
        self.value_and_rounding(value, self.start_time).ok().map(|value| value.0)
    }
}
