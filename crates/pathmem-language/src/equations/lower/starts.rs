//! The start time, the starting values, and the past.

use super::builder::Variable;
use super::evaluate::Evaluator;
use crate::equations::document::{Document, Purpose, Role};
use crate::fault::{Refusal, Result};
use crate::syntax::tree::{Expr, Kind, Statement};
use pathmem_graph::Bank;
use pathmem_text::format_number;

/// When the run starts: at the key `t0` if that is set, or else where the text says.
pub(super) fn start_time(
    document: &Document,
    text: &str,
    key: Option<f64>,
    notes: &mut Vec<String>,
) -> Result<f64> {
    let mut evaluator =
        Evaluator::new(document, text, key.unwrap_or(0.0), vec![false; document.unknowns.len()]);
    let stated = document.statements.iter().find(|statement| {
        statement.left.lone_name().is_some_and(|name| {
            document.names[name].is_start_time() && matches!(document.role(name), Role::Constant(_))
        })
    });
    let first_start = document
        .statements_for(Purpose::Start)
        .find_map(|statement| statement.head()?.arguments.first());
    let first_past =
        document.statements_for(Purpose::Past).find_map(|past| end_of_past(document, past));
    let mut lower_limits = Vec::new();
    document.visit(&mut |part, _| {
        if let Kind::Integral(integral) = &part.kind
            && let Some([from, to]) = &integral.limits
            && to.lone_name() == Some(document.time)
        {
            lower_limits.push(from);
        }
    });
    let written = match stated.map(|statement| &statement.left).or(first_start).or(first_past) {
        Some(time) => Some(evaluator.number(time)?),
        // An integral from 1 to t can be worked out no earlier than t = 1.
        None => lower_limits
            .iter()
            .filter_map(|from| evaluator.number(from).ok())
            .filter(|from| from.is_finite())
            .reduce(f64::max),
    };
    match (key, written) {
        (Some(key), Some(time)) if stated.is_some() && key != time => Err(Refusal::at(
            &stated.map_or(0..0, |stated| stated.span.clone()),
            format!("The key t0 is {}, which differs from this.", format_number(key)),
        )),
        (None, Some(time)) if time != 0.0 && time.is_finite() => {
            let name = document.name(document.time);
            notes.push(format!(
                "The run starts at {name} = {}, as the equations imply.",
                format_number(time)
            ));
            Ok(time)
        }
        _ => Ok(key.unwrap_or(0.0)),
    }
}

/// A bound on the time in a condition: the 0 of `t < 0` is an upper one.
fn bound<'a>(document: &Document, condition: &'a Expr, is_upper: bool) -> Option<&'a Expr> {
    let mut found = None;
    condition.any(&mut |part| {
        if let Kind::Less { sides, .. } = &part.kind
            && sides[usize::from(!is_upper)].lone_name() == Some(document.time)
        {
            found = Some(&sides[usize::from(is_upper)]);
        }
        found.is_some()
    });
    found
}

fn end_of_past<'a>(document: &Document, statement: &'a Statement) -> Option<&'a Expr> {
    let mut conditions = statement.head()?.arguments.iter().chain(&statement.condition);
    conditions.find_map(|condition| bound(document, condition, true))
}

impl Evaluator<'_> {
    /// Takes in every start and every past. One may rest on another, as in `S(0) = 1 - I(0)`.
    pub fn read_starts(&mut self) -> Result<()> {
        let document = self.document;
        for (statement, purpose) in document.statements.iter().zip(&document.purposes) {
            self.check_time(statement, *purpose)?;
        }
        let given =
            |purpose| document.statements_for(purpose).map(move |statement| (statement, purpose));
        let mut open: Vec<_> = given(Purpose::Start).chain(given(Purpose::Past)).collect();
        while let Some(&(first, purpose)) = open.first() {
            let count = open.len();
            for (statement, purpose) in std::mem::take(&mut open) {
                if !self.read_start(statement, purpose)? {
                    open.push((statement, purpose));
                }
            }
            if open.len() == count {
                let message = match purpose {
                    Purpose::Start => "A start must be a constant.",
                    _ => "A past may read only the time, and constants.",
                };
                return Err(Refusal::at(&first.right.span, message));
            }
        }
        Ok(())
    }

    /// Checks that a start, a past or a condition speaks of the start of the run.
    fn check_time(&mut self, statement: &Statement, purpose: Purpose) -> Result<()> {
        let (name, start) = (self.document.name(self.document.time), self.builder.start_time);
        let written = match (purpose, &statement.condition) {
            (Purpose::Past, _) => end_of_past(self.document, statement),
            (_, Some(condition)) => {
                let lower =
                    bound(self.document, condition, false).map(|lower| self.number(lower).ok());
                if purpose != Purpose::Equation || lower != Some(Some(start)) {
                    let message = format!(
                        "A condition may give a past, or the span of the whole run. For a formula \
                         in pieces, write if({name} < 1, a, b)."
                    );
                    return Err(Refusal::at(&condition.span, message));
                }
                let upper =
                    bound(self.document, condition, true).and_then(|upper| self.number(upper).ok());
                self.end_time =
                    upper.filter(|end| end.is_finite() && *end > start).or(self.end_time);
                None
            }
            (Purpose::Start, None) => statement.head().and_then(|head| head.arguments.first()),
            _ => None,
        };
        match written.map(|time| self.number(time)).transpose()? {
            Some(time) if time != start => {
                let message = format!(
                    "This is given at {name} = {}, but the run starts at t0 = {}. Every start and \
                     past must be given there: boundary values cannot be solved for.",
                    format_number(time),
                    format_number(start)
                );
                let refusal = Refusal::at(&statement.left.span, message);
                // With t0 moved, y(0) was likely still meant as the start.
                Err(match written.filter(|_| time == 0.0) {
                    Some(zero) => refusal.replacing(&zero.span, format_number(start)),
                    None => refusal,
                })
            }
            _ => Ok(()),
        }
    }

    /// Says whether the statement's value is known yet.
    fn read_start(&mut self, statement: &Statement, purpose: Purpose) -> Result<bool> {
        let Some(head) = statement.head() else { return Ok(true) };
        let Role::Unknown(unknown) = self.document.role(head.name) else { return Ok(true) };
        let (value, graph) = (self.top(&statement.right)?, &self.builder.graph);
        let allowed: &[Bank] = if purpose == Purpose::Past { &[Bank::Time] } else { &[] };
        if !graph.reads(value.re).only(allowed) || !graph.reads(value.im).only(allowed) {
            return Ok(false);
        }
        self.is_complex[unknown] |= value.as_real(graph).is_none()
            || self.document.looks_complex(&statement.right, &self.is_complex);
        for (variable, part) in [(2 * unknown, value.re), (2 * unknown + 1, value.im)] {
            let Variable { starts, pasts, .. } = &mut self.builder.variables[variable];
            let is_repeated = match (purpose, graph.value(part)) {
                (_, Some(number)) if !number.is_finite() => {
                    return Err(Refusal::at(&statement.right.span, "This is not a finite number."));
                }
                (Purpose::Start, number) => {
                    std::mem::replace(&mut starts[head.primes], number).is_some()
                }
                _ => pasts[head.primes].replace(part).is_some(),
            };
            if is_repeated {
                return Err(Refusal::at(&statement.left.span, "This is given twice."));
            }
        }
        Ok(true)
    }
}
