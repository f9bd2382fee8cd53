//! Hands each memory term to the core, in the form that the core has for it.

use super::audit::Origin;
use super::builder::{Builder, SOLVED, Sample, Source};
use super::kernel::closed_form;
use crate::fault::{KEY, Result};
use pathmem::Func;
use pathmem::kernel::{Fading, FadingTerm};
use pathmem::memory::{Integral, Memory, Moment, Read, ReadAt};
use pathmem_graph::{Bank, Id, Node, Unary};

/// A memory term of the core, and the signals that it takes.
pub(super) struct Handed {
    pub memory: Memory,
    pub signals: Vec<Id>,
    /// For waves, the place among the signals of the path's speed, which is 0 until it is filled in.
    pub speed: Option<usize>,
}

impl Builder {
    pub fn hand_over(&mut self, index: usize) -> Result<Handed> {
        let mut source;
        (source, self.span) = self.sources[index].clone();
        if self.unexpanded.contains(&Origin::Term(self.span.clone()))
            && let Some(integrand) = self.integrand_of(source)?
        {
            source = Source::Stored {
                integrand,
                from: self.graph.constant(self.start_time),
                to: self.t,
            };
        }
        let mut signals = Vec::new();
        let memory = match source {
            Source::Convolution { kernel, signal } => {
                signals.push(signal);
                Memory::convolution_or_past(self.fading(kernel)?)
            }
            Source::Waves { kernel, signal, shape, path } => {
                signals.extend([signal, path, self.graph.zero()]);
                let (fading, is_exact) =
                    (self.fading(kernel)?, closed_form(&self.graph, kernel).is_some());
                match self.graph.node(shape) {
                    Node::Unary(Unary::J0, at) if at == self.age && is_exact => {
                        Memory::bessel_j0(fading)
                    }
                    Node::Unary(Unary::J1, at) if at == self.age && is_exact => {
                        Memory::bessel_j1(fading)
                    }
                    _ => Memory::waves_or_past(fading, KEY, self.function_of_age(shape)?),
                }
            }
            Source::Delay { signal, time } => {
                signals.push(signal);
                Memory::delay(self.moment(time, &mut signals)?, self.past_function(signal)?)
            }
            Source::Stored { integrand, from, to } => {
                self.quadrature(integrand, [from, to], &mut signals)?
            }
        };
        Ok(Handed { memory, signals, speed: matches!(source, Source::Waves { .. }).then_some(2) })
    }

    fn fading(&mut self, kernel: Id) -> Result<Fading> {
        // Singular pieces may cancel, as those of sin(u)/u do.
        match closed_form(&self.graph, kernel)
            .filter(|pieces| pieces.iter().all(|piece| piece.power > -1.0))
        {
            Some(pieces) => {
                let terms = pieces
                    .iter()
                    .map(|piece| FadingTerm::new(piece.weight, piece.power, piece.rate));
                Fading::sum(KEY, terms).map_err(|error| self.refuse(error.to_string()))
            }
            None => Ok(Fading::function(KEY, self.function_of_age(kernel)?)),
        }
    }

    fn past_function(&mut self, signal: Id) -> Result<Option<Func>> {
        let past = if self.is_before { Some(signal) } else { self.before_start(signal) };
        past.map(|past| self.function_of_past(past)).transpose()
    }

    /// A time that a term reads. If that depends on the solution, it joins `signals`.
    fn moment(&mut self, time: Id, signals: &mut Vec<Id>) -> Result<Moment> {
        let written = self.written_out(time);
        let time = if self.graph.reads(written).any(&SOLVED) { time } else { written };
        Ok(match self.graph.linear(time, [self.t]) {
            Some(([0.0], fixed)) => Moment::At(fixed),
            Some(([1.0], offset)) => Moment::Ago(0.0 - offset),
            _ if self.graph.reads(time).any(&SOLVED) => {
                signals.push(time);
                Moment::Signal { longest: self.longest_lag(time) }
            }
            _ => Moment::Varying { time: self.function(time, 1)?, longest: self.longest_lag(time) },
        })
    }

    /// The samples that an integrand reads, each after those that its time reads.
    fn samples_throughout(&self, root: Id, found: &mut Vec<(Id, Sample)>) {
        for (id, bank, index) in self.graph.inputs(&[root]) {
            if matches!(bank, Bank::Past | Bank::Crossed) && found.iter().all(|known| known.0 != id)
            {
                self.samples_throughout(self.samples[index].time, found);
                found.push((id, self.samples[index]));
            }
        }
    }

    pub fn quadrature(
        &mut self,
        integrand: Id,
        limits: [Id; 2],
        signals: &mut Vec<Id>,
    ) -> Result<Memory> {
        let (integrand, mut samples) = (self.with_plain_corners(integrand), Vec::new());
        self.samples_throughout(integrand, &mut samples);
        let roots: Vec<Id> =
            samples.iter().map(|(_, sample)| sample.time).chain([integrand]).collect();
        let inputs = self.graph.inputs(&roots).into_iter();
        signals.extend(inputs.filter(|input| SOLVED.contains(&input.1)).map(|input| input.0));
        let present = signals.len();
        // The integrand's arguments, but for the time, which is last.
        let arguments = signals
            .iter()
            .copied()
            .chain(samples.iter().map(|sample| sample.0))
            .chain([self.s, self.age]);
        let pairs: Vec<_> = arguments
            .enumerate()
            .map(|(place, id)| (id, self.graph.input(Bank::State, place)))
            .collect();
        let function = |builder: &mut Self, root| {
            let root = builder.graph.substitute(root, &pairs);
            builder.function(root, pairs.len() + 1)
        };
        let mut reads = Vec::new();
        for (_, Sample { signal, time }) in samples {
            let at = match self.graph.linear(time, [self.s, self.age]) {
                Some(([1.0, 0.0], offset)) => ReadAt::Behind(0.0 - offset),
                Some(([0.0, 1.0], 0.0)) => ReadAt::Age,
                _ => ReadAt::Time(function(self, time)?),
            };
            reads.push(Read::new(at, self.past_function(signal)?));
            signals.push(signal);
        }
        let (from, to) = (self.moment(limits[0], signals)?, self.moment(limits[1], signals)?);
        Ok(Memory::integral(Integral::new(function(self, integrand)?, from, to, present, reads)))
    }

    /// Why a term needs the whole past, if it does.
    pub fn why_stored(&mut self, source: Source) -> Option<&'static str> {
        let mut is_bounded =
            |time: Id| self.graph.value(time).is_some() || self.longest_lag(time).is_finite();
        match source {
            Source::Delay { time, .. } if !is_bounded(time) => {
                Some("Nothing bounds how far back this delay reads.")
            }
            Source::Stored { integrand, from, to } => {
                let is_fixed = |limit| self.graph.value(limit).is_some();
                let (is_from_start, is_constant) =
                    (is_fixed(from) && to == self.t, is_fixed(from) && is_fixed(to));
                let is_window =
                    self.longest_lag(from).is_finite() && self.longest_lag(to).is_finite();
                if self.graph.reads(integrand).any(&[Bank::Crossed]) {
                    Some("It reads an unknown at a time that depends on both t and s.")
                } else if is_window || is_constant {
                    None
                } else if is_from_start {
                    Some(
                        "Its integrand is no short sum of products of a present factor, a kernel and a past factor.",
                    )
                } else {
                    Some(
                        "Its span grows with the run, and is not the one from the start to the present.",
                    )
                }
            }
            _ => None,
        }
    }
}
