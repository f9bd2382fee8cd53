//! What a jump adds to a memory of the derivative.
//!
//! The solver's derivatives are plain functions, which know nothing of a jump. So each impulse
//! becomes a term of its own, beside the integral.

use super::builder::{Builder, Sample, UNDER_INTEGRAL};
use super::jumps::Jump;
use crate::fault::{Refusal, Result};
use pathmem_graph::{Binary, Id, Jumps, Unary};
use pathmem_text::format_number;

/// An integral, and one sample in it that has impulses.
#[derive(Clone, Copy)]
struct Struck {
    integrand: Id,
    limits: [Id; 2],
    input: Id,
    sample: Sample,
}

impl Builder {
    /// Splits an integral into an integrand whose derivatives are plain functions, and what their
    /// impulses add. An impulse at the upper limit counts, and one at the lower does not.
    pub fn take_impulses(&mut self, integrand: Id, limits: [Id; 2]) -> Result<(Id, Id)> {
        let mut added = self.graph.zero();
        for (input, sample) in self.samples_in(integrand) {
            let Some((variable, order @ 1..)) = self.as_derivative(sample.signal) else { continue };
            let struck = Struck { integrand, limits, input, sample };
            let since = self.earliest_read(sample.time, limits);
            for lower in 0..order {
                let Some(jumps) = self.jumps(variable, lower, since)? else {
                    let below = self.state(variable, order - 1);
                    return self.by_parts(struck, below);
                };
                for jump in jumps {
                    let term = self.impulse(struck, jump, order - 1 - lower)?;
                    added = self.graph.add(added, term);
                }
            }
        }
        Ok((integrand, added))
    }

    /// The factor of the sample in the integrand, if it has one, over the rate at which the
    /// sample's time moves with s. With it come that rate, and the time at s = 0.
    fn weight(&mut self, struck: Struck) -> Option<(Id, f64, Id)> {
        let (rate, offset) = self.line_in_s(struck.sample.time).filter(|line| line.0 != 0.0)?;
        let in_sample = [(struck.input, self.graph.one())];
        let weight = self.graph.derivative(struck.integrand, &in_sample, Jumps::Refuse)?;
        let is_linear = !self.graph.parts(&[weight]).contains(&struck.input);
        is_linear.then(|| (self.graph.scale(1.0 / rate, weight), rate, offset))
    }

    /// The derivative in s of a weight that reads no sample.
    fn slope_in_s(&mut self, weight: Id, jumps: Jumps) -> Option<Id> {
        let rates = [(self.s, self.graph.one()), (self.age, self.graph.constant(-1.0))];
        self.graph.derivative(weight, &rates, jumps).filter(|_| self.samples_in(weight).is_empty())
    }

    /// The replacements that put s at `place`.
    pub fn placing(&mut self, place: Id) -> Vec<(Id, Id)> {
        vec![(self.s, place), (self.age, self.graph.sub(self.t, place))]
    }

    /// Whether every constant in an expression is finite.
    pub fn is_finite_throughout(&self, root: Id) -> bool {
        let is_finite = |part: &Id| self.graph.value(*part).is_none_or(f64::is_finite);
        self.graph.parts(&[root]).iter().all(is_finite)
    }

    fn no_value(&self, jump: Jump) -> Refusal {
        self.refuse(format!(
            "This reads a derivative across a jump at the time {}, and the impulse there gives it \
             no value. Smooth the jump, or start the integral after it.",
            format_number(jump.time)
        ))
    }

    /// What `jump` adds, where the sample holds the derivative of order `order` of its impulse.
    fn impulse(&mut self, struck: Struck, jump: Jump, order: usize) -> Result<Id> {
        let Some((mut weight, rate, offset)) = self.weight(struck) else {
            // A bounded function of the derivative, such as its sign, is not moved by an impulse.
            let peak = self.graph.constant(jump.size * f64::INFINITY);
            let saturated = self.graph.substitute(struck.integrand, &[(struck.input, peak)]);
            let is_bounded = self.is_finite_throughout(saturated);
            return is_bounded.then(|| self.graph.zero()).ok_or_else(|| self.no_value(jump));
        };
        let place = self.graph.affine(-1.0 / rate, offset, jump.time / rate);
        let [early, late] = struck.limits.map(|limit| self.has_reached(limit, place));
        let is_inside = self.graph.sub(late, early);
        if self.graph.is_zero(is_inside) {
            return Ok(is_inside);
        }
        // Within the run, the integral would itself have an impulse.
        if !jump.size.is_finite() || order > 0 && jump.time > self.start_time {
            return Err(self.no_value(jump));
        }
        for _ in 0..order {
            let slope =
                self.slope_in_s(weight, Jumps::Ignore).ok_or_else(|| self.no_value(jump))?;
            weight = self.graph.scale(-1.0 / rate, slope);
        }
        // A factor that jumps too, as x does in x x′, is averaged along a ramp, on which s goes
        // from 0 to 1.
        let (placed, mut pairs) = (self.placing(place), Vec::new());
        for (id, Sample { signal, time }) in self.samples_in(weight) {
            let time = match time == struck.sample.time {
                true => self.graph.constant(jump.time),
                false => self.graph.substitute(time, &placed),
            };
            pairs.push((id, self.on_ramp(signal, time)?.ok_or_else(|| self.no_value(jump))?));
        }
        let mut mean = self.graph.substitute(weight, &[placed, pairs].concat());
        if self.graph.reads(mean).any(&UNDER_INTEGRAL) {
            let [from, to] = [0.0, 1.0].map(|limit| self.graph.constant(limit));
            mean = self.stored(mean, from, to)?;
        }
        let term = self.graph.scale(jump.size * rate.signum(), mean);
        Ok(match self.graph.value(is_inside) {
            Some(count) => self.graph.scale(count, term),
            None => self.graph.binary(Binary::Gate, is_inside, term),
        })
    }

    /// 1 once `limit` has reached `place`, and else 0.
    fn has_reached(&mut self, limit: Id, place: Id) -> Id {
        let lead = self.graph.sub(limit, place);
        let lead = self.graph.tidy(lead);
        let step = self.graph.unary(Unary::Step, lead);
        let range = self.range(step);
        if range.low == range.high { self.graph.constant(range.low) } else { step }
    }

    /// A signal as it passes through any jump at `time`. `None` if that is not known.
    fn on_ramp(&mut self, signal: Id, time: Id) -> Result<Option<Id>> {
        let time = self.graph.tidy(time);
        let Some((variable, order)) = self.as_derivative(signal) else { return Ok(None) };
        let after = match self.graph.value(time) {
            Some(time) if time == self.start_time => self.start_of(variable, order),
            Some(time) if time < self.start_time => {
                let past = self.known_past(signal);
                past.and_then(|past| self.value_at(past, time.next_up()))
            }
            Some(time) if self.variables[variable].formula.is_some() => {
                let formula = self.given(variable, order);
                formula.and_then(|formula| self.value_at(formula, time.next_up()))
            }
            // Within the run, what has a start is continuous.
            Some(_) if self.start_of(variable, order).is_none() => None,
            _ => {
                let latest = self.graph.binary(Binary::Min, time, self.t);
                return self.read(signal, latest).map(Some);
            }
        };
        let (Some(after), Some(time)) = (after, self.graph.value(time)) else { return Ok(None) };
        let mut size = 0.0;
        for lower in 0..=order {
            let jumps = self.jumps(variable, lower, time.next_down().next_down())?;
            match jumps.map(|jumps| jumps.into_iter().find(|jump| jump.time == time)) {
                Some(Some(jump)) if lower == order => size = jump.size,
                Some(None) => {}
                _ => return Ok(None),
            }
        }
        Ok(Some(self.graph.affine(size, self.s, after - size)))
    }

    /// Where the jumps are too many to list, the weight takes the derivative from the sample, which
    /// leaves the signal `below`.
    fn by_parts(&mut self, struck: Struck, below: Id) -> Result<(Id, Id)> {
        let refusal = self.refuse(
            "This reads the derivative of something that jumps again and again. Its kernel must \
             then be smooth, and finite at each limit.",
        );
        let Some((weight, ..)) = self.weight(struck) else { return Err(refusal) };
        let Some(slope) = self.slope_in_s(weight, Jumps::Refuse) else { return Err(refusal) };
        let (zero, past) = (self.graph.zero(), self.read(below, struck.sample.time)?);
        let (rest, moved) = (
            self.graph.substitute(struck.integrand, &[(struck.input, zero)]),
            self.graph.mul(slope, past),
        );
        let integrand = self.graph.sub(rest, moved);
        let (integrand, mut added) = self.take_impulses(integrand, struck.limits)?;
        for (sign, limit) in [-1.0, 1.0].into_iter().zip(struck.limits) {
            let placed = self.placing(limit);
            let [edge, time] =
                [weight, struck.sample.time].map(|root| self.graph.substitute(root, &placed));
            if self.value_at(edge, self.start_time) == Some(0.0)
                && !self.is_finite_throughout(limit)
            {
                continue;
            } else if !self.is_finite_throughout(edge) || !self.is_finite_throughout(limit) {
                return Err(refusal);
            }
            let (edge, value) = (self.graph.scale(sign, edge), self.read(below, time)?);
            let term = self.graph.mul(edge, value);
            added = self.graph.add(added, term);
        }
        Ok((integrand, added))
    }
}
