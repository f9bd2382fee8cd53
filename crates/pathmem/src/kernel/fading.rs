//! How a memory fades with its age.

use super::closed_form::{self, Chain, FadingTerm};
use super::{fit, quadrature, sort_by_key};
use crate::budget::Budget;
use crate::error::{Result, require};
use crate::function::{Func, Function, Stretch};
use crate::math::product_weights;
use alloc::{vec, vec::Vec};
use num_complex::Complex64;

/// The highest power of the age. Each takes a mode, and its factorial must not overflow.
const MAX_POWER: f64 = 100.0;

/// The factor `K(u)` of a memory kernel, where `u = t - s` is the age of a memory.
#[derive(Clone)]
pub struct Fading {
    name: &'static str,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    Sum(Vec<FadingTerm>),
    Function(Func),
}

/// `K(u) = Re Σ weight exp(rate u)` for all ages up to some horizon.
#[derive(Clone, Debug)]
pub(crate) struct Exponentials {
    /// `(rate, weight)`, in order of faster decay. Of two conjugate terms only one is listed.
    /// There is always one, even for a kernel that is zero.
    pub terms: Vec<(Complex64, Complex64)>,
    /// `∫ |error| / ∫ |K|`, or `None` if the terms come from a closed form.
    pub fit_error: Option<f64>,
}

/// A chain convolved with a kernel that needs none. Either may be absent.
pub(crate) struct Branch {
    pub chain: Option<Chain>,
    pub then: Option<Fading>,
}

impl Fading {
    /// `exp(-decay u)`.
    pub fn exponential(decay: f64) -> Self {
        Self::damped_power(decay, 0.0, 0.0)
    }

    /// `u^-power exp(-decay u) cos(frequency u)`, for a power from 0 to below 1.
    pub fn damped_power(decay: f64, frequency: f64, power: f64) -> Self {
        let term = FadingTerm::new(1.0, -power, Complex64::new(-decay, frequency));
        Self { name: "kernel", kind: Kind::Sum(vec![term]) }
    }

    /// A sum of terms in closed form. Errors call it `name`.
    ///
    /// Fails unless every number is finite and every power is above -1 and at most 100.
    pub fn sum(name: &'static str, terms: impl IntoIterator<Item = FadingTerm>) -> Result<Self> {
        let terms: Vec<_> = terms.into_iter().collect();
        for term in &terms {
            let finite = term.weight.is_finite() && term.rate.is_finite() && term.power.is_finite();
            require(finite, name, "has a kernel whose constants are not all finite numbers")?;
            require(term.power <= MAX_POWER, name, "has a kernel with a power of t - s above 100")?;
            require(term.power > -1.0, name, "has a kernel whose integral diverges at s = t")?;
        }
        Ok(Self { name, kind: Kind::Sum(closed_form::merge(terms)) })
    }

    /// Any other function of the age, to which modes are fitted. Errors call it `name`.
    ///
    /// It may be singular or undefined at 0, if its integral exists. It needs a
    /// [`slope`](crate::Function::slope), and its [`smooth_until`](crate::Function::smooth_until)
    /// must show any corners and narrow features.
    pub fn function(name: &'static str, function: Func) -> Self {
        Self { name, kind: Kind::Function(function) }
    }

    /// The modes that give the kernel to `tol` for ages up to `horizon`, which may be infinite.
    ///
    /// Fails with [`NoSpectrum`](crate::Error::NoSpectrum) if there are none.
    pub(crate) fn exponentials(
        &self,
        tol: f64,
        horizon: f64,
        budget: &Budget,
    ) -> Result<Exponentials> {
        let mut modes = match &self.kind {
            Kind::Sum(terms) => closed_form::exponentials(self.name, terms, tol, horizon, budget),
            Kind::Function(function) => {
                fit::exponentials(self.name, &**function, tol, horizon, budget)
            }
        }?;
        if modes.terms.is_empty() {
            modes.terms.push((Complex64::ZERO, Complex64::ZERO));
        }
        sort_by_key(&mut modes.terms, |term| -term.0.re);
        Ok(modes)
    }

    /// The kernel as a sum of branches, if it has positive powers of the age. Those have no exact
    /// form as plain exponentials.
    pub(crate) fn branches(&self) -> Option<Vec<Branch>> {
        let Kind::Sum(terms) = &self.kind else { return None };
        let (chains, rest) = closed_form::chains(terms);
        let part = |terms| Self { name: self.name, kind: Kind::Sum(terms) };
        (!chains.is_empty()).then(|| {
            let chains = chains.into_iter().map(|(chain, tail)| Branch {
                chain: Some(chain),
                then: tail.map(|term| part(vec![term])),
            });
            let rest = (!rest.is_empty()).then(|| Branch { chain: None, then: Some(part(rest)) });
            chains.chain(rest).collect()
        })
    }

    /// The age from which the kernel is zero, or negligible at `tol`, up to `horizon`. It is
    /// infinite if there is none, as for a tail that falls like a power.
    pub(crate) fn lifetime(&self, tol: f64, horizon: f64, budget: &Budget) -> f64 {
        match &self.kind {
            Kind::Sum(terms) => terms.iter().map(|term| term.lifetime(tol)).fold(0.0, f64::max),
            Kind::Function(function) => fit::lifetime(&**function, tol, horizon, budget),
        }
    }

    /// How far the kernel is smooth, from one age towards another.
    pub(crate) fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        match &self.kind {
            Kind::Sum(_) => Stretch::smooth(to),
            Kind::Function(function) => function.smooth_until(from, to),
        }
    }

    /// The kernel at an age above 0.
    pub fn value(&self, age: f64) -> f64 {
        match &self.kind {
            Kind::Sum(terms) => terms.iter().map(|term| term.value(&[age])).sum(),
            Kind::Function(function) => function.value(&[age]),
        }
    }

    /// The work of one [`value`](Self::value).
    pub(crate) fn cost(&self) -> usize {
        match &self.kind {
            Kind::Sum(terms) => terms.iter().map(Function::cost).sum(),
            Kind::Function(function) => function.cost(),
        }
    }

    /// The weights at two ages that integrate the kernel times a smooth function between them, to
    /// the second order. They use no modes.
    pub(crate) fn weights(&self, ages: [f64; 2]) -> [f64; 2] {
        let terms = match &self.kind {
            Kind::Sum(terms) => terms,
            Kind::Function(function) => return quadrature::hat_weights(&**function, ages),
        };
        terms.iter().fold([0.0; 2], |sum, term| {
            let moments = ages.map(|age| libm::pow(age, 1.0 + term.power));
            let weights = product_weights(-term.power, ages, moments);
            [0, 1].map(|end| sum[end] + weights[end] * term.smooth_factor(ages[end]))
        })
    }
}
