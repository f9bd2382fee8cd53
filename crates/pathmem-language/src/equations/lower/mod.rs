//! From a [`Document`] to a system for the core.
//!
//! Each equation is [`evaluate`]d into a graph of real expressions, whose inputs are unknowns and
//! memory terms ([`builder`]). On the way, an [`integral`] is [`separate`]d into convolutions and
//! waves where it can be. Then [`reduce`] rewrites what a solver would find hard, and [`assemble`]
//! lays out the system.

mod assemble;
mod audit;
mod before;
mod builder;
mod convolution;
mod corners;
mod delay;
mod evaluate;
mod impulses;
mod integral;
mod jumps;
mod kernel;
mod local_form;
mod matching;
mod outputs;
mod reduce;
mod separate;
mod starts;
mod terms;

use super::document::{Document, Purpose, Role};
use super::system::Layout;
use crate::fault::{Refusal, Result};
use crate::syntax::mathml::Math;
use crate::syntax::tree::{NameId, Statement};
use assemble::{Assembler, Assembly, variable_name};
pub(super) use audit::Origin;
use builder::{Builder, Source};
use evaluate::Evaluator;
use local_form::LocalForms;
use pathmem::Func;
use pathmem_graph::Id;
use pathmem_text::excerpt;
use reduce::Equation;
use std::{ops::Range, sync::Arc};

/// Equations as a system, with what is needed to show how it was derived.
#[derive(Clone)]
pub(super) struct Lowered {
    pub layout: Arc<Layout>,
    pub start_time: f64,
    /// Where the text ends the run, if it does.
    pub end_time: Option<f64>,
    /// For each of the user's unknowns, whether it is complex.
    pub is_complex: Vec<bool>,
    /// For each of them, how many columns it has.
    pub widths: Vec<usize>,
    pub notes: Vec<String>,
    builder: Builder,
    /// As in [`Assembly`].
    terms: Vec<usize>,
    places: Vec<(Id, Id)>,
    named_terms: Vec<(Id, Id)>,
    /// What it was lowered from, besides the document.
    text: String,
    t0: Option<f64>,
}

/// One memory term, for showing.
pub(super) struct Derivation {
    pub span: Range<usize>,
    pub local_form: String,
    pub kernel: Option<Func>,
    pub why_stored: Option<&'static str>,
}

/// The value that the text gives each of `names`, if it is a real constant.
pub(super) fn stated_values(document: &Document, text: &str, names: &[NameId]) -> Vec<Option<f64>> {
    let mut evaluator = Evaluator::new(document, text, 0.0, vec![false; document.unknowns.len()]);
    let value = |name: &NameId| match document.role(*name) {
        Role::Constant(place) => evaluator.number(&document.statements[place].right).ok(),
        _ => None,
    };
    names.iter().map(value).collect()
}

/// Lowers `document`, for a run that starts at the key `t0` if that is set.
pub(super) fn lower(document: &Document, text: &str, t0: Option<f64>) -> Result<Lowered> {
    lower_without(document, text, t0, &[])
}

/// The same, but with the integrals of these origins left `unexpanded`.
fn lower_without(
    document: &Document,
    text: &str,
    t0: Option<f64>,
    unexpanded: &[Origin],
) -> Result<Lowered> {
    let mut notes = document.notes.clone();
    let start_time = starts::start_time(document, text, t0, &mut notes)?;
    // An unknown is complex if its start or its equation is, which may make others so in turn.
    let mut is_complex = vec![false; document.unknowns.len()];
    let mut work = Default::default();
    let (mut builder, equations, end_time) = loop {
        let mut evaluator = Evaluator::new(document, text, start_time, is_complex.clone());
        evaluator.builder.unexpanded = unexpanded.into();
        evaluator.builder.graph.work = work;
        let equations = real_equations(&mut evaluator)?;
        if evaluator.is_complex == is_complex {
            break (evaluator.builder, equations, evaluator.end_time);
        }
        (is_complex, work) = (evaluator.is_complex, evaluator.builder.graph.work);
    };
    let assembler =
        Assembler { document, builder: &mut builder, is_complex: &is_complex, notes: &mut notes };
    let Assembly { layout, terms, widths, places, named_terms } = assembler.assemble(equations)?;
    // Showing the terms is a task of its own.
    builder.graph.work = Default::default();
    notes.dedup();
    Ok(Lowered {
        layout: Arc::new(layout),
        start_time,
        end_time,
        is_complex,
        widths,
        notes,
        builder,
        terms,
        places,
        named_terms,
        text: text.into(),
        t0,
    })
}

/// The real and imaginary parts of each equation. They are void if an unknown proves complex.
fn real_equations(evaluator: &mut Evaluator<'_>) -> Result<Vec<Equation>> {
    let (document, assumed) = (evaluator.document, evaluator.is_complex.clone());
    evaluator.read_starts()?;
    evaluator.read_outputs()?;
    let statements: Vec<&Statement> = document.statements_for(Purpose::Equation).collect();
    let mut parts = Vec::new();
    for statement in &statements {
        let (left, right) = (evaluator.top(&statement.left)?, evaluator.top(&statement.right)?);
        let residual = left.sub(&mut evaluator.builder.graph, right);
        evaluator.builder.span = statement.span.clone();
        let residual = residual.try_map(|part| evaluator.builder.write_derivatives(part))?;
        parts.push(vec![residual.re, residual.im]);
    }
    let builder = &mut evaluator.builder;
    let owner = |variable: usize| Some(variable / 2).filter(|unknown| *unknown < parts.len());
    let unknowns = matching::pair(builder, &parts, &owner).map_err(|unknown| {
        let name = excerpt(document.name(document.unknowns[unknown]));
        Refusal::new(format!("No equation is left that settles {name}."))
    })?;
    let mut equations = Vec::new();
    let mut has_spread = true;
    while std::mem::take(&mut has_spread) {
        for ((unknown, part), statement) in unknowns.iter().zip(&parts).zip(&statements) {
            let looks_complex =
                statement.parts().any(|side| document.looks_complex(side, &evaluator.is_complex));
            if looks_complex || !builder.graph.is_zero(part[1]) {
                has_spread |= !std::mem::replace(&mut evaluator.is_complex[*unknown], true);
            }
        }
    }
    if evaluator.is_complex != assumed {
        return Ok(equations);
    }
    for ((unknown, part), statement) in unknowns.into_iter().zip(&parts).zip(statements) {
        builder.span = statement.span.clone();
        for (side, residual) in part.iter().enumerate().take(1 + usize::from(assumed[unknown])) {
            if builder.graph.value(*residual).is_some() {
                let name = excerpt(document.name(document.unknowns[unknown]));
                return Err(builder.refuse(format!(
                    "{name} is complex, but this settles only one of its parts."
                )));
            }
            let residual = builder.integrate_creep(*residual, 2 * unknown + side)?;
            equations.push(Equation {
                variable: 2 * unknown + side,
                residual: builder.differentiate_first_kind(residual)?,
            });
        }
        // In i y' = y, the real part of the equation settles the imaginary part of y.
        if assumed[unknown]
            && let [.., first, second] = &mut equations[..]
        {
            let own = |variable: usize| (variable / 2 == unknown).then_some(variable % 2);
            if matching::pair(builder, &[vec![first.residual], vec![second.residual]], &own)
                == Ok(vec![1, 0])
            {
                std::mem::swap(&mut first.residual, &mut second.residual);
            }
        }
    }
    equations.extend(builder.hidden_equations()?);
    Ok(equations)
}

impl Lowered {
    /// The same equations with the integrals of these origins on the stored past too, if that gives
    /// the same columns.
    pub fn with_stored_past(&self, document: &Document, origins: &[Origin]) -> Option<Self> {
        origins.iter().any(|origin| !self.builder.unexpanded.contains(origin)).then_some(())?;
        let unexpanded = [&self.builder.unexpanded, origins].concat();
        let lowered = lower_without(document, &self.text, self.t0, &unexpanded).ok()?;
        let names = |lowered: &Self| {
            lowered.layout.columns.iter().map(|column| column.name.clone()).collect::<Vec<_>>()
        };
        (names(&lowered) == names(self)).then_some(lowered)
    }

    pub fn derivations(&self, document: &Document) -> Vec<Derivation> {
        let variable = |variable: usize| match self.is_complex.get(variable / 2) {
            Some(true) => {
                let name = Math::name(document.name(document.unknowns[variable / 2]));
                name.subscripted(Math::upright(["re", "im"][variable % 2]))
            }
            _ => Math::name(&variable_name(document, &self.is_complex, variable)),
        };
        let time = document.name(document.time);
        let forms =
            LocalForms { builder: &self.builder, time, variable: &variable, terms: &self.terms };
        let mut builder = self.builder.clone();
        let derive = |&term: &usize| {
            let (source, span) = self.builder.sources[term].clone();
            let kernel = match source {
                Source::Convolution { kernel, .. } | Source::Waves { kernel, .. } => {
                    builder.function_of_age(kernel).ok()
                }
                _ => None,
            };
            Derivation {
                span,
                local_form: forms.of(term),
                kernel,
                why_stored: builder.why_stored(source),
            }
        };
        self.terms.iter().map(derive).collect()
    }
}
