//! Rewrites equations into forms of the second kind, which a solver handles best.

use super::audit::Expansion;
use super::builder::{Builder, Source, derivative_at};
use crate::fault::Result;
use crate::limits::MAX_ORDER;
use core::f64::consts::PI;
use pathmem_graph::{Bank, Id};

/// How many rounding errors from 0 a value may be, and still be taken as 0.
pub(super) const ROUNDINGS: f64 = 1e3;

/// A real equation, and the variable that it settles.
#[derive(Clone, Copy)]
pub(super) struct Equation {
    pub variable: usize,
    pub residual: Id,
}

/// A convolution of `u^power` with a derivative: a multiple of a Caputo derivative.
#[derive(Clone, Copy)]
struct Caputo {
    index: usize,
    input: Id,
    variable: usize,
    whole_order: usize,
    power: f64,
}

impl Builder {
    /// An equation of the first kind reads its unknown only under integrals. Where their kernels
    /// are smooth, it is differentiated until the unknown stands outside them too.
    pub fn differentiate_first_kind(&mut self, mut residual: Id) -> Result<Id> {
        for _ in 0..MAX_ORDER {
            let (mut at_start, zero) = (Vec::new(), self.graph.zero());
            let mut is_smooth = true;
            for (id, bank, index) in self.graph.inputs(&[residual]) {
                match bank {
                    Bank::Time => continue,
                    Bank::State if self.variables[derivative_at(index).0].rate.is_some() => {}
                    Bank::Memory => match self.source(index) {
                        Source::Convolution { kernel, .. } => {
                            is_smooth &= self.kernel_start(kernel).is_some()
                        }
                        // Collocation is unstable if the integrand vanishes at s = t, and else it is sound.
                        source @ Source::Stored { from, .. }
                            if self.graph.value(from) == Some(self.start_time)
                                && self
                                    .leibniz_rule(source)
                                    .is_some_and(|(edge, _)| self.graph.is_zero(edge)) => {}
                        _ => return Ok(residual),
                    },
                    _ => return Ok(residual),
                }
                at_start.push((id, zero));
            }
            let forcing = self.graph.substitute(residual, &at_start);
            let (first, rounding) = self.value_and_rounding(forcing, self.start_time)?;
            let is_open = first.is_finite() && first.abs() > ROUNDINGS * rounding;
            if !is_smooth {
                let inverted = if is_open { self.invert_abel(residual) } else { None };
                return Ok(inverted.unwrap_or(residual));
            }
            if is_open {
                return Err(self.refuse(
                    "This equation of the first kind has no solution. Its integral vanishes at the \
                     start, or does so to a higher order than its other terms.",
                ));
            }
            match self.time_derivative(residual) {
                Ok(derivative) if first.is_finite() => residual = derivative,
                _ => break,
            }
        }
        Ok(residual)
    }

    /// Integrates `∫ J(t − s) y'(s) ds` by parts in the equation that settles y, where J starts from
    /// a finite value with an infinite slope, as a creep function does. So does y, which a solver
    /// can follow, while y' would be infinite.
    pub fn integrate_creep(&mut self, residual: Id, variable: usize) -> Result<Id> {
        let Some(start) = self.variables[variable].starts[0] else { return Ok(residual) };
        let (value, rate, mut pairs) =
            (self.state(variable, 0), self.state(variable, 1), Vec::new());
        for (id, bank, index) in self.graph.inputs(&[residual]) {
            if bank == Bank::Memory
                && let Source::Convolution { kernel, signal } = self.source(index)
                && signal == rate
                && let Some((first, slope)) = self.kernel_start(kernel)
                && first != 0.0
                && !self.function_of_age(slope)?.value(&[0.0]).is_finite()
            {
                // Were the start not to fit, this would let y jump away from it.
                let rounding = ROUNDINGS * f64::EPSILON * (first * start).abs();
                if self.first_value(residual).is_none_or(|misfit| misfit.abs() > rounding) {
                    return Ok(residual);
                }
                let elapsed = self.elapsed();
                let oldest = self.graph.substitute(kernel, &[(self.age, elapsed)]);
                let (now, then) = (self.graph.scale(first, value), self.graph.scale(start, oldest));
                let (edges, rest) = (self.graph.sub(now, then), self.convolve(slope, value)?);
                pairs.push((id, self.graph.add(edges, rest)));
            }
        }
        Ok(self.graph.substitute(residual, &pairs))
    }

    /// Abel's equation `∫ (t − s)^p g(s) ds = f(t)` in closed form. Where f does not vanish at the
    /// start, g is infinite there, and collocation could not begin.
    fn invert_abel(&mut self, residual: Id) -> Option<Id> {
        let inputs = self.graph.inputs(&[residual]).into_iter();
        let [(integral, Bank::Memory, index)] =
            inputs.filter(|input| input.1 != Bank::Time).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let Source::Convolution { kernel, signal } = self.source(index) else { return None };
        // A Caputo derivative has a form of its own, in which nothing is infinite.
        self.as_derivative(signal).is_none_or(|found| found.1 == 0).then_some(())?;
        let (power, forcing) =
            (self.singular_power(kernel)?, self.graph.solve_for(residual, integral)?);
        let smoothed = self.convolve_power(-1.0 - power, forcing).ok()?;
        let solution = self.time_derivative(smoothed).ok()?;
        let solution = self.graph.scale(libm::sin(-PI * power) / PI, solution);
        Some(self.graph.sub(signal, solution))
    }

    fn caputo_terms(&self, roots: &[Id]) -> Vec<Caputo> {
        let caputo = |(input, bank, index): (Id, Bank, usize)| {
            let Source::Convolution { kernel, signal } =
                self.sources.get(index).filter(|_| bank == Bank::Memory)?.0
            else {
                return None;
            };
            let (variable, whole_order) = self.as_derivative(signal).filter(|found| found.1 > 0)?;

            Some(Caputo {
                index,
                input,
                variable,
                whole_order,
                power: self.singular_power(kernel)?,
            })
        };
        self.inputs_throughout(roots, &|_| true).into_iter().filter_map(caputo).collect()
    }

    /// Where the highest derivative of y is a Caputo derivative of order a, the unknown becomes
    /// w = D^a y, from which a fractional integral gives y. The whole derivative inside D^a is
    /// singular at the start, and w is not.
    ///
    /// `start` gives the starting value of a derivative. Returns the variables so treated.
    pub fn integrate_caputo(
        &mut self,
        equations: &mut Vec<Equation>,
        start: &mut dyn FnMut(&mut Self, usize, usize) -> f64,
    ) -> Result<Vec<usize>> {
        let residuals: Vec<Id> = equations.iter().map(|equation| equation.residual).collect();
        let terms = self.caputo_terms(&residuals);
        if terms.is_empty() {
            return Ok(Vec::new());
        }
        let elsewhere = self
            .inputs_throughout(&residuals, &|index| terms.iter().all(|term| term.index != index));
        let (mut pairs, mut treated) = (Vec::new(), Vec::new());
        for place in 0..residuals.len() {
            let variable = equations[place].variable;
            let own = || terms.iter().filter(|term| term.variable == variable);
            let order = |term: &Caputo| term.whole_order as f64 - term.power;
            let Some(top) = own().max_by(|a, b| order(a).total_cmp(&order(b))) else { continue };
            let is_higher = |&(id, ..): &(Id, Bank, usize)| {
                self.as_derivative(id)
                    .is_some_and(|found| found.0 == variable && found.1 >= top.whole_order)
            };
            if elsewhere.iter().any(is_higher) {
                continue;
            }
            let hidden = self.add_variable();
            let w = self.state(hidden, 0);
            for term in own().filter(|term| term.whole_order == top.whole_order) {
                self.span = self.sources[term.index].1.clone();
                let derivative = self.fractional_integral(term.power - top.power, w)?;
                pairs.push((
                    term.input,
                    self.graph.scale(libm::tgamma(1.0 + term.power), derivative),
                ));
            }
            self.span = self.sources[top.index].1.clone();
            let (below, growth) = (
                self.state(variable, top.whole_order - 1),
                self.fractional_integral(-top.power, w)?,
            );
            let first = start(self, variable, top.whole_order - 1);
            let value = self.graph.affine(1.0, growth, first);
            equations[place].variable = hidden;
            equations.push(Equation { variable, residual: self.graph.sub(below, value) });
            treated.push(variable);
        }
        let first_hidden = self.variables.len() - treated.len();
        self.replace_in(equations, pairs)?;
        for hidden in first_hidden..first_hidden + treated.len() {
            self.eliminate(equations, hidden)?;
        }
        Ok(treated)
    }

    fn replace_in(&mut self, equations: &mut [Equation], mut pairs: Vec<(Id, Id)>) -> Result<()> {
        for equation in equations {
            equation.residual = self.replace_throughout(equation.residual, &mut pairs)?;
        }
        for index in 0..self.expansions.len() {
            let Expansion { integrand, value, .. } = self.expansions[index];
            self.expansions[index].integrand = self.replace_throughout(integrand, &mut pairs)?;
            self.expansions[index].value = self.replace_throughout(value, &mut pairs)?;
        }
        for variable in 0..self.variables.len() {
            if let Some(rate) = self.variables[variable].rate {
                self.variables[variable].rate = Some(self.replace_throughout(rate, &mut pairs)?);
            }
        }
        Ok(())
    }

    /// Drops a hidden variable of order 0, if its equation gives it outright. It stays where it
    /// saves naming convolutions.
    fn eliminate(&mut self, equations: &mut Vec<Equation>, hidden: usize) -> Result<()> {
        let input = self.state(hidden, 0);
        let Some(place) = equations.iter().position(|equation| equation.variable == hidden) else {
            return Ok(());
        };
        let Some(value) = self.graph.solve_for(equations[place].residual, input) else {
            return Ok(());
        };
        let is_convolution = |&(_, bank, index): &(Id, Bank, usize)| {
            bank == Bank::Memory && matches!(self.source(index), Source::Convolution { .. })
        };
        let inputs = self.inputs_throughout(&[value], &|_| true);
        if inputs.iter().any(|found| found.0 == input || is_convolution(found)) {
            return Ok(());
        }
        equations.remove(place);
        self.replace_in(equations, vec![(input, value)])
    }
}
