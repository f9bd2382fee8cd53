//! Kernels in closed form: sums of powers times exponentials.

use super::{Exponentials, fit, power_law};
use crate::budget::Budget;
use crate::error::Result;
use crate::function::{Function, Stretch};
use crate::math::{modulus, turn};
use alloc::vec::Vec;
use num_complex::Complex64;

/// One term of a kernel in closed form: the real part of `weight u^power exp(rate u)`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FadingTerm {
    /// The factor in front.
    pub weight: Complex64,
    /// The power of the age, above -1.
    pub power: f64,
    /// The rate. A term with a positive real part grows.
    pub rate: Complex64,
}

impl FadingTerm {
    /// The term `Re weight u^power exp(rate u)`.
    pub fn new(weight: impl Into<Complex64>, power: f64, rate: impl Into<Complex64>) -> Self {
        Self { weight: weight.into(), power, rate: rate.into() }
    }

    pub(super) fn smooth_factor(&self, age: f64) -> f64 {
        libm::exp(self.rate.re * age) * (self.weight * turn(self.rate.im * age)).re
    }

    /// The age from which the term is negligible at `tol`, or infinity.
    pub(super) fn lifetime(&self, tol: f64) -> f64 {
        // `u^p exp(-u)` is below its peak by `(2/e)^-p exp(-u/2)` or more.
        let digits = libm::log(1e3 / tol);
        let decays = if self.power > 0.0 { 2.0 * (digits + self.power) } else { digits };
        if self.rate.re < 0.0 { decays / -self.rate.re } else { f64::INFINITY }
    }
}

impl Function for FadingTerm {
    fn value(&self, age: &[f64]) -> f64 {
        libm::pow(age[0], self.power) * self.smooth_factor(age[0])
    }

    fn slope(&self, age: &[f64]) -> f64 {
        let weight = self.weight * (self.rate * age[0] + self.power);
        Self::new(weight, self.power - 1.0, self.rate).value(age)
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        let is_gone = self.rate.re * from < -100.0;
        Stretch::smooth(if is_gone { to } else { to.min(from + 2.0 / modulus(self.rate)) })
    }
}

/// Adds up the terms that differ only in weight, or are each other's conjugates.
pub(super) fn merge(terms: Vec<FadingTerm>) -> Vec<FadingTerm> {
    let mut merged: Vec<FadingTerm> = Vec::new();
    for mut term in terms {
        if term.rate.im < 0.0 {
            (term.weight, term.rate) = (term.weight.conj(), term.rate.conj());
        } else if term.rate.im == 0.0 {
            term.weight.im = 0.0;
        }
        match merged.iter_mut().find(|like| (like.power, like.rate) == (term.power, term.rate)) {
            Some(like) => like.weight += term.weight,
            None => merged.push(term),
        }
    }
    merged.retain(|term| term.weight != Complex64::ZERO);
    merged
}

/// `K(u) = Re Σ weights[n] u^n exp(rate u)`
pub(crate) struct Chain {
    pub rate: Complex64,
    pub weights: Vec<Complex64>,
}

/// A sum of terms as chains, each perhaps convolved with a term of negative power, and the rest.
pub(super) fn chains(sum: &[FadingTerm]) -> (Vec<(Chain, Option<FadingTerm>)>, Vec<FadingTerm>) {
    let is_link = |term: &FadingTerm| term.power % 1.0 == 0.0;
    let (mut chains, mut rest) = (Vec::<(Chain, Option<FadingTerm>)>::new(), Vec::new());
    for term @ &FadingTerm { weight, power, rate } in sum {
        let (whole, mut chain) = (power as usize, Chain { rate, weights: Vec::new() });
        let joins = |other: &FadingTerm| other.rate == rate && other.power > 0.0 && is_link(other);
        if is_link(term) && sum.iter().any(joins) {
            let known =
                chains.iter().position(|(chain, tail)| chain.rate == rate && tail.is_none());
            let index = known.unwrap_or_else(|| {
                chains.push((chain, None));
                chains.len() - 1
            });
            let weights = &mut chains[index].0.weights;
            weights.resize(weights.len().max(whole + 1), Complex64::ZERO);
            weights[whole] = weight;
        } else if power > 0.0 && rate.im == 0.0 {
            // u^n convolved with u^(q - 1) is `B(n + 1, q) u^(n + q)`.
            let (n, q) = (whole as f64, power % 1.0);
            let beta =
                libm::exp(libm::lgamma(n + 1.0) - libm::lgamma(power + 1.0)) * libm::tgamma(q);
            chain.weights.resize(whole, Complex64::ZERO);
            chain.weights.push(weight);
            chains.push((chain, Some(FadingTerm::new(1.0 / beta, q - 1.0, rate))));
        } else {
            rest.push(*term);
        }
    }
    (chains, rest)
}

/// The terms as plain exponentials. A positive power has no such form, and is fitted.
pub(super) fn exponentials(
    input: &'static str,
    sum: &[FadingTerm],
    tol: f64,
    horizon: f64,
    budget: &Budget,
) -> Result<Exponentials> {
    let (mut terms, mut fit_error) = (Vec::new(), None);
    for &FadingTerm { weight, power, rate } in sum {
        if power <= 0.0 {
            let modes = power_law::modes(-rate.re, rate.im, -power, tol, horizon);
            terms.extend(
                modes.into_iter().map(|mode| FadingTerm::new(weight * mode.1, 0.0, mode.0)),
            );
            continue;
        }
        // Any oscillation only shifts the rates, so the fit need not follow it.
        // One that is still rising at the end is far smaller early on, and needs all its digits.
        let tol = if -rate.re * horizon < power { 0.0 } else { tol };
        let fitted =
            fit::exponentials(input, &FadingTerm::new(1.0, power, rate.re), tol, horizon, budget)?;
        fit_error = fitted.fit_error.map(|error| error.max(fit_error.unwrap_or(0.0)));
        for (own, factor) in fitted.terms {
            for (own, factor) in [(own, factor), (own.conj(), factor.conj())] {
                terms.push(FadingTerm::new(
                    0.5 * weight * factor,
                    0.0,
                    own + Complex64::I * rate.im,
                ));
            }
        }
    }
    let terms = merge(terms).into_iter().map(|term| (term.rate, term.weight)).collect();
    Ok(Exponentials { terms, fit_error })
}
