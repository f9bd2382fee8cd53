//! Convolutions from the start, fractional operators, and derivatives in time.

use super::builder::{Builder, Source, derivative_at};
use super::kernel::{Piece, cascade, closed_form, reach};
use crate::fault::Result;
use num_complex::Complex64;
use pathmem::Func;
use pathmem_graph::{Bank, Binary, Id, Jumps, Unary};

impl Builder {
    /// A function of the age, as the solver takes it.
    pub fn function_of_age(&mut self, kernel: Id) -> Result<Func> {
        let in_time = self.graph.substitute(kernel, &[(self.age, self.t)]);
        self.function(in_time, 1)
    }

    pub fn function(&mut self, root: Id, arguments: usize) -> Result<Func> {
        self.check_size()?;
        let root = self.graph.keep_digits(root);
        self.graph.compile(root, arguments).ok_or_else(|| self.too_intricate())
    }

    /// `t - t0`.
    pub fn elapsed(&mut self) -> Id {
        self.graph.affine(1.0, self.t, -self.start_time)
    }

    /// `∫ kernel(t − s) signal(s) ds` from the start.
    pub fn convolve(&mut self, kernel: Id, signal: Id) -> Result<Id> {
        if self.graph.is_zero(signal) {
            return Ok(signal);
        }
        if let Some(term) = self.convolve_given(kernel, signal)? {
            return Ok(term);
        }
        let pieces = closed_form(&self.graph, kernel);
        if let Some(&[Piece { weight, power, rate: Complex64::ZERO }]) = pieces.as_deref() {
            let term = self.convolve_power(power, signal)?;
            return Ok(self.graph.scale(weight.re, term));
        }
        if let (None, Some(stages)) = (pieces, cascade(&self.graph, kernel)) {
            return stages.into_iter().try_fold(signal, |signal, (weight, rate)| {
                let exponent = self.graph.scale(rate, self.age);
                let kernel = self.graph.unary(Unary::Exp, exponent);
                let stage = self.convolve(kernel, signal)?;
                Ok(self.graph.scale(weight, stage))
            });
        }
        let Some(reach) = reach(&self.graph, kernel) else {
            return self.memory(Source::Convolution { kernel, signal });
        };
        let (start, oldest) =
            (self.graph.constant(self.start_time), self.graph.affine(1.0, self.t, -reach));
        let (from, past) =
            (self.graph.binary(Binary::Max, start, oldest), self.at(signal, self.s)?);
        let integrand = self.graph.mul(kernel, past);
        self.memory(Source::Stored { integrand, from, to: self.t })
    }

    /// The convolution with `u^power`. Constant factors go outside, so that equal terms are shared.
    pub fn convolve_power(&mut self, power: f64, signal: Id) -> Result<Id> {
        if power <= -1.0 {
            return Err(self.diverges());
        }
        if let Some(value) = self.graph.value(signal) {
            let elapsed = self.elapsed();
            let area = self.graph.power(elapsed, power + 1.0);
            return Ok(self.graph.scale(value / (power + 1.0), area));
        }
        let (factor, signal) = match self.graph.sum_of(signal) {
            sum if sum.constant == 0.0 && sum.terms.len() == 1 => sum.terms[0],
            _ => (1.0, signal),
        };
        let kernel = self.graph.power(self.age, power);
        let term = match self.convolve_given(kernel, signal)? {
            Some(term) => term,
            None => self.memory(Source::Convolution { kernel, signal })?,
        };
        Ok(self.graph.scale(factor, term))
    }

    /// The Riemann–Liouville integral of an order of 0 or more.
    pub fn fractional_integral(&mut self, order: f64, signal: Id) -> Result<Id> {
        // An order that is lost in rounding is none.
        if order - 1.0 == -1.0 || self.graph.is_zero(signal) {
            return Ok(signal);
        }
        if self.is_before {
            return Ok(self.graph.zero());
        }
        let integral = self.convolve_power(order - 1.0, signal)?;
        Ok(self.graph.scale(1.0 / libm::tgamma(order), integral))
    }

    /// The Caputo derivative. Each term of a sum gets its own, so that an unknown's is recognised.
    pub fn caputo(&mut self, order: f64, of: Id) -> Result<Id> {
        let (whole, of) = (libm::ceil(order), self.name_what_jumps(of));
        let derivative = (0..whole as usize).try_fold(of, |of, _| self.time_derivative(of))?;
        let (parts, constant) = {
            let sum = self.graph.sum_of(derivative);
            (sum.terms, self.graph.constant(sum.constant))
        };
        let mut total = self.fractional_integral(whole - order, constant)?;
        for (coefficient, part) in parts {
            let term = self.fractional_integral(whole - order, part)?;
            let term = self.graph.scale(coefficient, term);
            total = self.graph.add(total, term);
        }
        Ok(total)
    }

    pub fn time_derivative(&mut self, root: Id) -> Result<Id> {
        self.check_size()?;
        let mut rates = Vec::new();
        for (id, bank, index) in self.graph.inputs(&[root]) {
            let rate = match bank {
                Bank::State => {
                    self.derivative(derivative_at(index).0, derivative_at(index).1 + 1)?
                }
                Bank::Memory => self.memory_derivative(self.source(index))?,
                _ => self.graph.one(),
            };
            rates.push((id, rate));
        }
        let derivative = self.graph.derivative(root, &rates, Jumps::Refuse);
        self.check_size()?;
        derivative.ok_or_else(|| self.has_impulse())
    }

    /// K(0) and K′, if the kernel is finite at 0 and has no jump.
    pub fn kernel_start(&mut self, kernel: Id) -> Option<(f64, Id)> {
        let first = self.function_of_age(kernel).ok()?.value(&[0.0]);
        let in_age = [(self.age, self.graph.one())];
        first.is_finite().then_some(first).zip(self.graph.derivative(
            kernel,
            &in_age,
            Jumps::Refuse,
        ))
    }

    /// For an integral of F from a fixed time to the present: F at s = t, and the integral of ∂F/∂t
    /// unless that is 0. `None` if F is singular at s = t, or reads an unknown's present.
    pub fn leibniz_rule(&mut self, source: Source) -> Option<(Id, Option<Source>)> {
        let Source::Stored { integrand, from, to } = source else { return None };
        let is_plain =
            self.graph.reads(integrand).only(&[Bank::Time, Bank::Dummy, Bank::Age, Bank::Past]);
        if !is_plain || to != self.t || self.graph.value(from).is_none() {
            return None;
        }
        let (zero, one) = (self.graph.zero(), self.graph.one());
        let edge = self.graph.substitute(integrand, &[(self.age, zero)]);
        let edge = self.in_present(edge).ok()?;
        self.is_finite_throughout(edge).then_some(())?;
        let integrand =
            self.graph.derivative(integrand, &[(self.t, one), (self.age, one)], Jumps::Refuse)?;
        Some((edge, (integrand != zero).then_some(Source::Stored { integrand, from, to })))
    }

    fn memory_derivative(&mut self, source: Source) -> Result<Id> {
        let (edge, rest) = match source {
            Source::Convolution { kernel, signal } => match self.kernel_start(kernel) {
                Some((first, slope)) => {
                    (self.graph.scale(first, signal), self.convolve(slope, signal)?)
                }
                // The derivative of a singular kernel cannot be integrated, so the signal takes it.
                None => {
                    let (start, elapsed) = (self.graph.constant(self.start_time), self.elapsed());
                    let oldest = self.graph.substitute(kernel, &[(self.age, elapsed)]);
                    let (first, slope) = (self.at(signal, start)?, self.time_derivative(signal)?);
                    (self.graph.mul(oldest, first), self.convolve(kernel, slope)?)
                }
            },
            Source::Delay { signal, time } => {
                let (slope, pace) = (self.time_derivative(signal)?, self.time_derivative(time)?);
                let then = self.at(slope, time)?;
                return Ok(self.graph.mul(then, pace));
            }
            _ => {
                let message = "The derivative of this integral cannot be worked out here. Work it \
                               out by hand, and write that.";
                let (edge, rest) = self.leibniz_rule(source).ok_or_else(|| self.refuse(message))?;
                (edge, if let Some(rest) = rest { self.memory(rest)? } else { self.graph.zero() })
            }
        };
        Ok(self.graph.add(edge, rest))
    }
}
