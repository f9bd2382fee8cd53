//! The integrals as they were typed, for the solver to check their expansions against.

use super::Lowered;
use super::builder::{Builder, Source};
use super::separate::Distances;
use crate::equations::system::Layout;
use crate::fault::Result;
use pathmem::system::Unknown;
use pathmem_graph::{Bank, Id, Program};
use std::ops::Range;

/// Where an audited integral comes from, as the bytes of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::equations) enum Origin {
    /// It was typed there.
    Integral(Range<usize>),
    /// It is a term that the rewriting of that text gave, as of a derivative or a fractional operator.
    Term(Range<usize>),
}

/// An integral from the start to the present, and the expansion that stands for it.
#[derive(Clone, PartialEq)]
pub(super) struct Expansion {
    pub integrand: Id,
    pub value: Id,
    pub origin: Origin,
}

impl Builder {
    /// The integrand of a term that has modes.
    pub fn integrand_of(&mut self, source: Source) -> Result<Option<Id>> {
        let (kernel, signal) = match source {
            Source::Convolution { kernel, signal } => (kernel, signal),
            Source::Waves { kernel, signal, shape, path } => {
                let then = self.at(path, self.s)?;
                let distance = self.graph.sub(path, then);
                let wave = self.graph.substitute(shape, &[(self.age, distance)]);
                (self.graph.mul(kernel, wave), signal)
            }
            _ => return Ok(None),
        };
        let past = self.at(signal, self.s)?;
        Ok(Some(self.graph.mul(kernel, past)))
    }
}

impl Lowered {
    /// The system of [`System::audit`](pathmem::system::System::audit), with the origin of each integral.
    pub fn audit(&self) -> Option<(Layout, Vec<Origin>)> {
        let mut builder = self.builder.clone();
        let mut expansions = std::mem::take(&mut builder.expansions);
        expansions.retain(|typed| self.is_solved_for(&builder, typed));
        for &term in &self.terms {
            let (value, (source, span)) =
                (builder.graph.input(Bank::Memory, term), builder.sources[term].clone());
            let holds_it = |typed: &Expansion| builder.graph.parts(&[typed.value]).contains(&value);
            let origin = Origin::Term(span);
            if !expansions.iter().any(holds_it) && !builder.unexpanded.contains(&origin) {
                let integrand = builder.integrand_of(source).ok()?;
                expansions.extend(integrand.map(|integrand| Expansion {
                    integrand,
                    value,
                    origin,
                }));
            }
        }
        let (limits, mut signals) =
            ([builder.graph.constant(self.start_time), builder.t], Vec::new());
        let mut memory = Vec::new();
        for expansion in &expansions {
            let (integrand, mut own) =
                (builder.find_differences(expansion.integrand, Distances::Leave).ok()?, Vec::new());
            memory.push(builder.quadrature(integrand, limits, &mut own).ok()?);
            signals.extend(
                own.into_iter().map(|signal| builder.graph.substitute(signal, &self.named_terms)),
            );
        }
        let values = expansions.iter().map(|expansion| expansion.value);
        let placed = super::assemble::place(
            &mut builder.graph,
            &values.chain(signals).collect::<Vec<_>>(),
            &self.places,
        );
        let (values, signals) = placed.split_at(expansions.len());
        let layout = Layout {
            unknowns: vec![Unknown::new("", &[]); values.len()],
            memory,
            columns: Vec::new(),
            program: Program::new(&mut builder.graph, values, signals)?,
            is_explicit: false,
        };
        Some((layout, expansions.into_iter().map(|expansion| expansion.origin).collect()))
    }

    /// Whether the system holds all that an integral and its expansion read. Rewriting may have
    /// removed some, as the slope under a Caputo derivative.
    fn is_solved_for(
        &self,
        builder: &Builder,
        Expansion { integrand, value, .. }: &Expansion,
    ) -> bool {
        let inputs = builder.inputs_throughout(&[*integrand, *value], &|_| false);
        let mut solved =
            inputs.iter().filter(|input| matches!(input.1, Bank::State | Bank::Memory));
        solved.all(|input| self.places.iter().any(|place| place.0 == input.0))
    }

    /// Whether the system has anything for an audit to check.
    pub fn has_expansion(&self) -> bool {
        let has_modes = |term: &usize| {
            matches!(self.builder.source(*term), Source::Convolution { .. } | Source::Waves { .. })
        };
        !self.builder.expansions.is_empty() || self.terms.iter().any(has_modes)
    }
}
