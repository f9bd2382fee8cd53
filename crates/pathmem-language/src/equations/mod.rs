//! Equations with memory, typed as they are printed.
//!
//! The text is *read* into a document, in which each name has a role, and then *lowered* to a
//! [`System`](pathmem::system::System). An editor gets both stages through a [`Reading`].

mod document;
mod guide;
mod lower;
mod read;
mod remarks;
mod system;
mod typeset;

pub use crate::fault::{Fault, Fix};
pub use guide::{EXAMPLES, Entry, Example, VOCABULARY};

use crate::limits::MAX_PARAMETERS;
use crate::syntax::names::Overrides;
use document::{Document, Purpose, Role};
use lower::{Derivation, Lowered};
use pathmem::{Checks, Func, Method, Simulation};
use std::{ops::Range, sync::Arc};
use typeset::Typesetter;

/// Equations that have been understood, and can be solved.
#[derive(Clone)]
pub struct Equations {
    document: Arc<Document>,
    lowered: Arc<Lowered>,
    remarks: Vec<Fault>,
}

/// A text as far as it could be read.
#[non_exhaustive]
pub struct Reading {
    /// One MathML `<mrow>` for each statement that could be parsed. It is safe to place in a page.
    pub lines: Vec<String>,
    /// The equations, or the first fault.
    pub result: Result<Equations, Fault>,
}

/// One of the user's unknowns.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownName {
    /// Its name.
    pub name: String,
    /// Whether it has a real and an imaginary part.
    pub is_complex: bool,
    /// Its columns: `y` and `y'`, or `re_y`, `im_y`, `re_y'` and `im_y'`.
    pub columns: Vec<String>,
}

/// One memory term of the system. An integral may give several.
#[derive(Clone)]
#[non_exhaustive]
pub struct Term {
    /// The bytes of the text that it comes from.
    pub span: Range<usize>,
    /// That text, as MathML.
    pub mathml: String,
    /// What stands in for it, as MathML.
    pub local_form: String,
    /// Its factor K(t − s), as a function of the age t − s.
    pub kernel: Option<Func>,
    /// A sentence on why it needs the whole past, if it does.
    pub why_stored: Option<&'static str>,
}

impl Equations {
    /// Reads and lowers `text`. `t0` is the start time, if it is set from outside.
    pub fn new(text: &str, overrides: Overrides<'_>, t0: Option<f64>) -> Result<Self, Fault> {
        let (document, outcome) = read::read(text, overrides);
        let lowered = outcome.and_then(|()| lower::lower(&document, text, t0));
        Ok(Self::from_parts(text, document, lowered.map_err(|refusal| refusal.in_text(text))?))
    }

    fn from_parts(text: &str, document: Document, mut lowered: Lowered) -> Self {
        let remarks = remarks::find(&document, text, &lowered);
        lowered.notes.extend(remarks.iter().map(|remark| remark.message.clone()));
        Self { document: document.into(), lowered: lowered.into(), remarks }
    }

    /// What was read in a way that may not have been meant, with fixes. None of it stops a run, and
    /// each message is among the run's notes too.
    pub fn remarks(&self) -> &[Fault] {
        &self.remarks
    }

    /// The name of the time: `t`, or `x` where the unknown is written `y(x)`.
    pub fn time(&self) -> &str {
        self.document.name(self.document.time)
    }

    /// When the run starts.
    pub fn start_time(&self) -> f64 {
        self.lowered.start_time
    }

    /// The unknowns, in the order of their columns.
    pub fn unknowns(&self) -> Vec<UnknownName> {
        let mut columns = self.lowered.layout.columns.iter().map(|column| column.name.clone());
        let describe = |(place, name): (usize, &usize)| UnknownName {
            name: self.document.name(*name).into(),
            is_complex: self.lowered.is_complex[place],
            columns: columns.by_ref().take(self.lowered.widths[place]).collect(),
        };
        self.document.unknowns.iter().enumerate().map(describe).collect()
    }

    /// The memory terms, in the order of [`Simulation::memory_reports`].
    pub fn terms(&self) -> Vec<Term> {
        let typesetter = Typesetter { document: &self.document, start_time: self.start_time() };
        let describe = |Derivation { span, local_form, kernel, why_stored }| {
            let mut mathml = None;
            for statement in &self.document.statements {
                if statement.span == span {
                    mathml.get_or_insert_with(|| typesetter.statement(statement));
                }
                statement.parts().any(|side| {
                    side.any(&mut |part| {
                        if part.span == span {
                            mathml.get_or_insert_with(|| typesetter.expr(part));
                        }
                        mathml.is_some()
                    })
                });
            }
            Term { span, mathml: mathml.unwrap_or_default().row(), local_form, kernel, why_stored }
        };
        self.lowered.derivations(&self.document).into_iter().map(describe).collect()
    }

    /// Where the text ends the run, as `0 < t < 5` does.
    pub fn end_time(&self) -> Option<f64> {
        self.lowered.end_time
    }

    /// Sentences on what was assumed.
    pub fn notes(&self) -> &[String] {
        &self.lowered.notes
    }

    /// Starts a run that ends at `t_end`.
    pub fn solve(
        &self,
        method: Method,
        t_end: f64,
        checks: Checks,
    ) -> pathmem::Result<Box<dyn Simulation>> {
        pathmem::start_checked(
            system::Typed::of(self.clone()),
            method,
            (self.start_time(), t_end),
            checks,
        )
    }
}

impl Reading {
    /// As [`Equations::new`], but a name with no value counts as 1.
    pub fn new(text: &str, overrides: Overrides<'_>, t0: Option<f64>) -> Self {
        let (mut document, outcome) = read::read(text, overrides);
        for name in 0..document.names.len() {
            if document.role(name) == Role::Free {
                document.names[name].value.get_or_insert(1.0);
            }
        }
        let lowered = outcome.and_then(|()| lower::lower(&document, text, t0));
        let start_time = lowered.as_ref().map_or(t0.unwrap_or(0.0), |lowered| lowered.start_time);
        let typesetter = Typesetter { document: &document, start_time };
        let lines = document
            .statements
            .iter()
            .map(|statement| typesetter.statement(statement).row())
            .collect();
        let result = lowered.map(|lowered| Equations::from_parts(text, document, lowered));
        Self { lines, result: result.map_err(|refusal| refusal.in_text(text)) }
    }
}

/// The names in `text` that get sliders, each with the value that the text gives it.
pub fn constants(text: &str, overrides: Overrides<'_>) -> Vec<(String, Option<f64>)> {
    let (document, Ok(())) = read::read(text, overrides) else { return Vec::new() };
    let names = document.sliders();
    let values = lower::stated_values(&document, text, &names);
    // Past the limit on sliders, a constant that the text settles goes without one.
    let needs_key =
        |name: &usize| !document.names[*name].is_stated || document.names[*name].value.is_some();
    let mut room =
        MAX_PARAMETERS.saturating_sub(names.iter().filter(|name| needs_key(name)).count());
    let mut sliders = Vec::new();
    for (name, value) in names.iter().zip(values) {
        if needs_key(name) || value.is_some() && room > 0 {
            room -= usize::from(!needs_key(name));
            sliders.push((document.name(*name).into(), value));
        }
    }
    sliders
}

/// `text` with its first start, or else its first past, changed a little. `nudge` moves a number.
pub fn move_start(
    text: &str,
    overrides: Overrides<'_>,
    nudge: &dyn Fn(f64) -> f64,
) -> Option<String> {
    let (document, Ok(())) = read::read(text, overrides) else { return None };
    let given =
        document.statements_for(Purpose::Start).chain(document.statements_for(Purpose::Past));
    let span = given.map(|statement| statement.right.span.clone()).next()?;
    let moved = match crate::number::parse_number(&text[span.clone()]) {
        Ok(value) => pathmem_text::format_number(nudge(value)),
        Err(_) => format!("{}*({})", pathmem_text::format_number(nudge(1.0)), &text[span.clone()]),
    };
    Some([&text[..span.start], &moved, &text[span.end..]].concat())
}
