//! The kinds of embedded term, and the duties that each can serve.

use super::{Collocation, LocalModes, Modes, Response, StoredPast, Tangent, Term, Transfer};
use crate::collocation::{Stages, Step};
use crate::error::Result;
use alloc::boxed::Box;
use core::ops::{Deref, DerefMut};

/// An embedded memory term of any kind.
pub(crate) enum BoxedTerm {
    Modes(Box<dyn Modes>),
    Past(Box<dyn StoredPast>),
    /// For explicit schemes only.
    Tangent(Box<dyn Tangent>),
}

impl BoxedTerm {
    #[inline]
    pub fn local(&self) -> Option<&dyn LocalModes> {
        match self {
            Self::Modes(term) => Some(&**term),
            Self::Tangent(term) => Some(&**term),
            Self::Past(_) => None,
        }
    }

    pub fn collocation(&self) -> Option<&dyn Collocation> {
        match self {
            Self::Modes(term) => Some(&**term),
            Self::Past(term) => Some(&**term),
            Self::Tangent(_) => None,
        }
    }

    pub fn collocation_mut(&mut self) -> Option<&mut dyn Collocation> {
        match self {
            Self::Modes(term) => Some(&mut **term),
            Self::Past(term) => Some(&mut **term),
            Self::Tangent(_) => None,
        }
    }

    /// Notes that a collocation step stands. The arguments are those of [`StoredPast::store`].
    pub fn accept(
        &mut self,
        step: &Step<'_>,
        first: Option<&[f64]>,
        signals: &[Stages],
    ) -> Result<()> {
        match self {
            Self::Modes(term) => term.accept(step, signals),
            Self::Past(term) => term.store(step, first, signals)?,
            Self::Tangent(_) => {}
        }
        Ok(())
    }

    /// Makes its transfer function that of the end of the latest step, and says how far that holds.
    pub fn freeze(&mut self, t: f64, signals: &[f64]) -> Response {
        match self {
            Self::Past(term) => term.freeze(t, signals),
            _ => self.as_transfer().map_or(Response::Unknown, |_| Response::Linear),
        }
    }

    pub fn as_transfer(&self) -> Option<&dyn Transfer> {
        match self {
            Self::Modes(term) => term.as_transfer(),
            Self::Past(term) => Some(&**term),
            Self::Tangent(_) => None,
        }
    }
}

/// Each of `terms` for collocation. The driver starts no implicit scheme unless all can serve it.
pub(crate) fn collocated(terms: &[BoxedTerm]) -> impl Iterator<Item = &dyn Collocation> {
    terms.iter().map_while(BoxedTerm::collocation)
}

/// As [`collocated`].
pub(crate) fn collocated_mut(
    terms: &mut [BoxedTerm],
) -> impl Iterator<Item = &mut dyn Collocation> {
    terms.iter_mut().map_while(BoxedTerm::collocation_mut)
}

impl Deref for BoxedTerm {
    type Target = dyn Term;

    #[inline]
    fn deref(&self) -> &Self::Target {
        match self {
            Self::Modes(term) => &**term,
            Self::Past(term) => &**term,
            Self::Tangent(term) => &**term,
        }
    }
}

impl DerefMut for BoxedTerm {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        match self {
            Self::Modes(term) => &mut **term,
            Self::Past(term) => &mut **term,
            Self::Tangent(term) => &mut **term,
        }
    }
}
