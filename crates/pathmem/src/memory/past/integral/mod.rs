//! Integrals over the stored steps, to the tolerance.
//!
//! The [`range`] is cut wherever two stored polynomials meet. A [`sampler`] evaluates the integrand
//! on each [`panel`] and looks for [`corners`] in it, and the [`quadrature`] refines the panels that
//! need it. The [`term`] does that for each stage of a step. Sums that cannot change are [`kept`],
//! an infinite range ends in a [`tail`], and a solution may [`rest`] on a jump.

mod corners;
mod echoes;
mod kept;
mod panel;
mod quadrature;
mod range;
mod rest;
mod sampler;
mod tail;
mod term;

pub(super) use term::IntegralTerm;
