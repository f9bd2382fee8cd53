//! Gives each integral the best form that holds for it.

use super::audit::{Expansion, Origin};
use super::builder::{Builder, Sample, Source, UNDER_INTEGRAL, place_in};
use super::kernel::{Piece, closed_form, envelope};
use super::separate::{Distances, Product};
use crate::fault::Result;
use num_complex::Complex64;
use pathmem_graph::{Bank, Binary, Id, Node, Unary};

/// The most operations in one integrand, counting a shared part each time that it is used.
const MAX_INTEGRAND: usize = 4000;
/// Its greatest depth, as it is walked by recursion.
const MAX_DEPTH: usize = 300;

impl Builder {
    /// The integral of a real integrand over s.
    pub fn integral(&mut self, integrand: Id, from: Id, to: Id) -> Result<Id> {
        if self.graph.is_zero(integrand) {
            return Ok(integrand);
        }
        self.check_integrand(integrand)?;
        let (integrand, [from, to]) = self.turn(integrand, [from, to])?;
        if from == self.t && self.graph.value(to).is_some_and(|to| to <= self.start_time) {
            let reversed = self.integral(integrand, to, from)?;
            return Ok(self.graph.neg(reversed));
        }
        for (_, Sample { signal, time }) in self.samples_in(integrand) {
            let earliest = self.earliest_read(time, [from, to]);
            self.note_read(signal, earliest)?;
        }
        let (integrand, impulses) = self.take_impulses(integrand, [from, to])?;
        let plain = self.plain_integral(integrand, from, to)?;
        Ok(self.graph.add(plain, impulses))
    }

    /// The same, with no regard to impulses.
    fn plain_integral(&mut self, integrand: Id, from: Id, to: Id) -> Result<Id> {
        match self.graph.value(from) {
            _ if from == to || self.graph.is_zero(integrand) => Ok(self.graph.zero()),
            _ if self.is_before => {
                let known = self.with_pasts(integrand);
                self.stored(known, from, to)
            }
            Some(first) if to == self.t && first <= self.start_time => {
                let (since, before) =
                    (self.since_start(integrand)?, self.before(integrand, first)?);
                Ok(self.graph.add(since, before))
            }
            _ => self.stored(integrand, from, to),
        }
    }

    fn check_integrand(&self, integrand: Id) -> Result<()> {
        let (parts, mut measures) = (self.graph.parts(&[integrand]), Vec::<(usize, usize)>::new());
        for &id in &parts {
            let of = |operand: Id| measures[parts.partition_point(|part| *part < operand)];
            let (size, depth) = match self.graph.node(id) {
                Node::Unary(_, a) => of(a),
                Node::Binary(_, a, b) => (of(a).0 + of(b).0, of(a).1.max(of(b).1)),
                _ => (0, 0),
            };
            if size > MAX_INTEGRAND || depth > MAX_DEPTH {
                return Err(self.too_intricate());
            }
            measures.push((size + 1, depth + 1));
        }
        Ok(())
    }

    pub fn samples_in(&self, integrand: Id) -> Vec<(Id, Sample)> {
        let inputs = self.graph.inputs(&[integrand]).into_iter();
        let samples = inputs.filter(|input| matches!(input.1, Bank::Past | Bank::Crossed));
        samples.map(|(id, _, index)| (id, self.samples[index])).collect()
    }

    /// Changes the variable, so that an integral of `y(t - s)` or `y(t + s)` is one of `y(s)`.
    fn turn(&mut self, integrand: Id, limits: [Id; 2]) -> Result<(Id, [Id; 2])> {
        let (samples, limits) =
            (self.samples_in(integrand), limits.map(|limit| self.graph.tidy(limit)));
        let mut rates = samples
            .iter()
            .map(|(_, sample)| self.graph.linear(sample.time, [self.t, self.s]).map(|line| line.0));
        let first = rates.next().flatten().filter(|first| rates.all(|other| other == Some(*first)));
        let Some([1.0, sign @ (1.0 | -1.0)]) = first else { return Ok((integrand, limits)) };
        let old = if sign < 0.0 {
            self.graph.sub(self.t, self.s)
        } else {
            self.graph.sub(self.s, self.t)
        };
        let mut pairs = vec![(self.s, old)];
        for (id, Sample { signal, time }) in samples {
            let time = self.graph.substitute(time, &pairs[..1]);
            pairs.push((id, self.read(signal, time)?));
        }
        let [from, to] = limits.map(|limit| {
            let shift = self.graph.scale(sign, limit);
            let moved = self.graph.add(self.t, shift);
            self.graph.tidy(moved)
        });
        Ok((
            self.graph.substitute(integrand, &pairs),
            if sign < 0.0 { [to, from] } else { [from, to] },
        ))
    }

    /// The integral from the start to the present: modes if it separates, else the stored past.
    fn since_start(&mut self, integrand: Id) -> Result<Id> {
        let start = self.graph.constant(self.start_time);
        let integrand = self.write_sampled_derivatives(integrand, [start, self.t])?;
        let marked = self.find_differences(integrand, Distances::Find)?;
        let products = self.separate(marked, self.start_time).unwrap_or_default();
        let is_singular = |product: &Product| {
            let size = envelope(&mut self.graph, product.kernel, self.age);
            let pieces = closed_form(&self.graph, size).unwrap_or_default();
            matches!(pieces[..], [Piece { power: ..=-1.0, .. }])
        };
        // A divergent kernel may be tamed by another factor, as in (y(t) - y(s))/(t - s)^1.5.
        let is_tamed = products.iter().any(is_singular);
        if is_tamed && matches!(&products[..], [only] if self.graph.value(only.wave).is_some()) {
            return Err(self.diverges());
        }
        let origin = Origin::Integral(self.span.clone());
        if is_tamed
            || self.unexpanded.contains(&origin)
            || products.is_empty()
            || !products.iter().all(|product| self.has_finite_wave(product))
        {
            return self.stored(integrand, start, self.t);
        }
        let mut sum = self.graph.zero();
        for mut product in self.gather(products) {
            let mut signal = self.in_present(product.past)?;
            let tilted = self.tilted(&product, signal);
            if tilted.is_none() {
                let opposite = self.graph.neg(product.tilt);
                let [now, then] =
                    [product.tilt, opposite].map(|exponent| self.graph.unary(Unary::Exp, exponent));
                (product.present, signal) =
                    (self.graph.mul(product.present, now), self.graph.mul(then, signal));
            }
            let memory = match (tilted, &self.graph.inputs(&[product.wave])[..]) {
                (Some(variable), _) => variable,
                (_, &[(distance, _, index)]) => {
                    self.waves(product, distance, self.paths[index], signal)?
                }
                _ => self.convolve(product.kernel, signal)?,
            };
            let term = self.graph.mul(product.present, memory);
            let term = self.graph.scale(product.coefficient, term);
            sum = self.graph.add(sum, term);
        }
        place_in(&mut self.expansions, Expansion { integrand, value: sum, origin });
        Ok(sum)
    }

    /// `z = ∫ exp(A(t) − A(s) + λ (t − s)) g(s) ds` as a hidden variable, with `z' = (A' + λ) z + g`.
    fn tilted(&mut self, product: &Product, signal: Id) -> Option<Id> {
        if self.graph.is_zero(product.tilt) || self.graph.value(product.wave).is_none() {
            return None;
        }
        let [Piece { weight, power: 0.0, rate }] = closed_form(&self.graph, product.kernel)?[..]
        else {
            return None;
        };
        let pace = self.time_derivative(product.tilt).ok()?;
        let variable = self.add_variable();
        self.variables[variable].starts[0] = Some(0.0);
        let (z, pace) = (self.state(variable, 0), self.graph.affine(1.0, pace, rate.re));
        let (growth, source) = (self.graph.mul(pace, z), self.graph.scale(weight.re, signal));
        self.variables[variable].rate = Some(self.graph.add(growth, source));
        Some(z)
    }

    fn has_finite_wave(&mut self, product: &Product) -> bool {
        let [(distance, ..)] = self.graph.inputs(&[product.wave])[..] else { return true };
        let shape = self.graph.substitute(product.wave, &[(distance, self.age)]);
        self.function_of_age(shape).is_ok_and(|shape| shape.value(&[0.0]).is_finite())
    }

    /// Joins products that differ in just one factor, so that they share a memory term.
    fn gather(&mut self, products: Vec<Product>) -> Vec<Product> {
        let mut gathered: Vec<Product> = Vec::new();
        for mut product in products {
            let differences = |other: &Product| {
                let same = [
                    other.present == product.present,
                    other.kernel == product.kernel,
                    other.past == product.past,
                ];
                // A Caputo derivative is recognised by its lone signal.
                let is_caputo = !same[2] && self.is_caputo(other) | self.is_caputo(&product);
                if other.wave != product.wave || other.tilt != product.tilt || is_caputo {
                    3
                } else {
                    same.iter().filter(|same| !**same).count()
                }
            };
            let Some(like) = gathered.iter().position(|other| differences(other) <= 1) else {
                gathered.push(product);
                continue;
            };
            let like = &mut gathered[like];
            let factors = [
                (&mut like.kernel, &mut product.kernel),
                (&mut like.past, &mut product.past),
                (&mut like.present, &mut product.present),
            ];
            match factors.into_iter().find(|(mine, theirs)| mine != theirs) {
                Some((mine, theirs)) => {
                    let (first, second) = (
                        self.graph.scale(like.coefficient, *mine),
                        self.graph.scale(product.coefficient, *theirs),
                    );
                    (*mine, like.coefficient) = (self.graph.add(first, second), 1.0);
                }
                None => like.coefficient += product.coefficient,
            }
        }
        gathered
    }

    fn is_caputo(&self, product: &Product) -> bool {
        let Node::Input(Bank::Past, index) = self.graph.node(product.past) else { return false };
        let is_derivative =
            self.as_derivative(self.samples[index].signal).is_some_and(|found| found.1 > 0);
        is_derivative && self.singular_power(product.kernel).is_some()
    }

    /// The p of a kernel that is just a multiple of `u^p`, for p below 0.
    pub fn singular_power(&self, kernel: Id) -> Option<f64> {
        match closed_form(&self.graph, kernel)?[..] {
            [Piece { power, rate: Complex64::ZERO, .. }] if power < 0.0 => Some(power),
            _ => None,
        }
    }

    fn waves(&mut self, product: Product, distance: Id, mut path: Id, signal: Id) -> Result<Id> {
        let (mut shape, kernel) =
            (self.graph.substitute(product.wave, &[(distance, self.age)]), product.kernel);
        match self.graph.node(shape) {
            // sin and cos of a difference come apart exactly, into two plain convolutions.
            Node::Unary(op @ (Unary::Sin | Unary::Cos), angle) => {
                if let Some(([rate], phase)) = self.graph.linear(angle, [self.age]) {
                    let (now, then) =
                        (self.graph.affine(rate, path, phase), self.graph.scale(rate, path));
                    let mut sum = self.graph.zero();
                    let pairs = match op {
                        Unary::Cos => {
                            [(1.0, Unary::Cos, Unary::Cos), (1.0, Unary::Sin, Unary::Sin)]
                        }
                        _ => [(1.0, Unary::Sin, Unary::Cos), (-1.0, Unary::Cos, Unary::Sin)],
                    };
                    for (sign, of_now, of_then) in pairs {
                        let (present, past) =
                            (self.graph.unary(of_now, now), self.graph.unary(of_then, then));
                        let past = self.graph.mul(past, signal);
                        let (present, memory) =
                            (self.graph.scale(sign, present), self.convolve(kernel, past)?);
                        let term = self.graph.mul(present, memory);
                        sum = self.graph.add(sum, term);
                    }
                    return Ok(sum);
                }
            }
            // Bessel waves have exact spectra, at a wavenumber of 1.
            Node::Unary(op @ (Unary::J0 | Unary::J1), angle) => {
                if let Some(([rate], 0.0)) = self.graph.linear(angle, [self.age]) {
                    (shape, path) = (self.graph.unary(op, self.age), self.graph.scale(rate, path));
                }
            }
            _ => {}
        }
        self.memory(Source::Waves { kernel, signal, shape, path })
    }

    /// The part of an integral from `first` up to the start, where the past is given.
    fn before(&mut self, integrand: Id, first: f64) -> Result<Id> {
        if first == self.start_time {
            return Ok(self.graph.zero());
        }
        let known = self.with_pasts(integrand);
        if self.graph.is_zero(known) {
            return Ok(known);
        }
        if first == f64::NEG_INFINITY
            && let Some(tail) = self.exact_tail(known)?
        {
            return Ok(tail);
        }
        let [from, to] = [first, self.start_time].map(|limit| self.graph.constant(limit));
        self.stored(known, from, to)
    }

    /// The integral from −∞ to the start, if it is a sum of `u^n exp(rate u)` for whole n.
    fn exact_tail(&mut self, integrand: Id) -> Result<Option<Id>> {
        let marked = self.find_differences(integrand, Distances::Leave)?;
        let (Some(products), mut tail) =
            (self.separate(marked, f64::NEG_INFINITY), self.graph.zero())
        else {
            return Ok(None);
        };
        for product in products {
            let (pieces, past) = (
                closed_form(&self.graph, product.kernel),
                self.graph.value(product.past).filter(|_| self.graph.is_zero(product.tilt)),
            );
            let (Some(pieces), Some(past)) = (pieces, past) else { return Ok(None) };
            for Piece { weight, power, rate } in pieces {
                if rate.re > 0.0 || rate.re == 0.0 && power >= 0.0 {
                    return Err(self.refuse(
                        "This integral diverges: its integrand does not fade towards −∞.",
                    ));
                }
                if power.fract() != 0.0 || power < 0.0 {
                    return Ok(None);
                }
                // Integration by parts, from the highest power down.
                let mut weight = -weight * product.coefficient * past / rate;
                for power in (0..=power as usize).rev().map(|power| power as f64) {
                    let term = self.piece_since_start(Piece { weight, power, rate });
                    let term = self.graph.mul(product.present, term);
                    (tail, weight) = (self.graph.add(tail, term), -weight * power / rate);
                }
            }
        }
        Ok(Some(tail))
    }

    /// The real part of a piece, at the age of the start.
    fn piece_since_start(&mut self, Piece { weight, power, rate }: Piece) -> Id {
        let age = self.elapsed();
        let graph = &mut self.graph;
        let (exponent, angle) = (graph.scale(rate.re, age), graph.scale(rate.im, age));
        let (cosine, sine) = (graph.unary(Unary::Cos, angle), graph.unary(Unary::Sin, angle));
        let (cosine, sine) = (graph.scale(weight.re, cosine), graph.scale(weight.im, sine));
        let (swing, fade, rise) =
            (graph.sub(cosine, sine), graph.unary(Unary::Exp, exponent), graph.power(age, power));
        let envelope = graph.mul(fade, rise);
        graph.mul(envelope, swing)
    }

    /// Quadrature over the stored past, with factors of the present taken outside.
    pub fn stored(&mut self, integrand: Id, from: Id, to: Id) -> Result<Id> {
        let integrand = self.write_sampled_derivatives(integrand, [from, to])?;
        for (_, sample) in self.samples_in(integrand) {
            for limit in [from, to] {
                let time = self.graph.substitute(sample.time, &[(self.s, limit)]);
                let time = self.graph.tidy(time);
                if self.is_ahead(time) {
                    return Err(self.refuse(
                        "This integral needs the future, as a Fredholm integral does. It may read \
                         an unknown only up to the present.",
                    ));
                }
            }
        }
        let marked = self.find_differences(integrand, Distances::Leave)?;
        let (outside, integrand) = match self.separate(marked, f64::NEG_INFINITY).as_deref() {
            Some([only]) => {
                let then = self.graph.substitute(only.tilt, &[(self.t, self.s)]);
                let exponent = self.graph.sub(only.tilt, then);
                let (tilt, rest) = (
                    self.graph.unary(Unary::Exp, exponent),
                    self.graph.mul(only.kernel, only.past),
                );
                (self.graph.scale(only.coefficient, only.present), self.graph.mul(tilt, rest))
            }
            _ => self.present_factors(marked),
        };
        let is_finite = |limit| self.graph.value(limit).is_none_or(f64::is_finite);
        let integral = match self.graph.value(integrand) {
            Some(value) if is_finite(from) && is_finite(to) => {
                let length = self.graph.sub(to, from);
                let length = self.graph.tidy(length);
                self.graph.scale(value, length)
            }
            _ => match self.beyond_corners(integrand, [from, to]) {
                Some(cut) => {
                    let first = self.memory(Source::Stored { integrand, from, to: cut })?;
                    let second = self.memory(Source::Stored { integrand, from: cut, to })?;
                    self.graph.add(first, second)
                }
                None => self.memory(Source::Stored { integrand, from, to })?,
            },
        };
        Ok(self.graph.mul(outside, integral))
    }

    /// Splits a product into its factors that do not change with s, and the rest.
    fn present_factors(&mut self, product: Id) -> (Id, Id) {
        let one = self.graph.one();
        match self.graph.node(product) {
            _ if !self.graph.reads(product).any(&UNDER_INTEGRAL) => (product, one),
            Node::Unary(Unary::Neg, a) => {
                let (outside, inside) = self.present_factors(a);
                (self.graph.neg(outside), inside)
            }
            Node::Binary(op @ (Binary::Mul | Binary::Div), a, b) => {
                let (a, b) = (self.present_factors(a), self.present_factors(b));
                (self.graph.binary(op, a.0, b.0), self.graph.binary(op, a.1, b.1))
            }
            _ => (one, product),
        }
    }
}
