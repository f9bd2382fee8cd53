//! Reads an expression at another time.

use super::builder::{Builder, Sample, Source, UNDER_INTEGRAL, place_in};
use crate::fault::Result;
use pathmem_graph::{Bank, Binary, Id, Interval, Node, Unary};

/// How far to follow `max`, `min` and `floor` into one another when bounding a delay.
const MAX_LAG_DEPTH: usize = 6;

impl Builder {
    /// The expression `present`, as it was at `time`.
    pub fn at(&mut self, present: Id, time: Id) -> Result<Id> {
        if time == self.t {
            return Ok(present);
        }
        self.map_inputs(present, &mut |builder, id, bank, _| match bank {
            Bank::Time => Ok(Some(time)),
            _ => builder.read(id, time).map(Some),
        })
    }

    /// An expression in s and in samples, as one in the present: what it is at s = t.
    pub fn in_present(&mut self, past: Id) -> Result<Id> {
        self.map_inputs(past, &mut |builder, _, bank, index| match bank {
            Bank::Dummy => Ok(Some(builder.t)),
            Bank::Past => {
                let Sample { signal, time } = builder.samples[index];
                let time = builder.in_present(time)?;
                builder.read(signal, time).map(Some)
            }
            _ => Ok(None),
        })
    }

    /// One input at `time`.
    pub fn read(&mut self, signal: Id, time: Id) -> Result<Id> {
        let time = self.graph.tidy(time);
        let reads = self.graph.reads(time);
        if time == self.t {
            return Ok(signal);
        }
        // A delay of a delay is one delay.
        if let Node::Input(Bank::Memory, index) = self.graph.node(signal)
            && let Source::Delay { signal, time: inner } = self.source(index)
            && self.graph.reads(inner).only(&[Bank::Time])
        {
            let time = self.graph.substitute(inner, &[(self.t, time)]);
            return self.read(signal, time);
        }
        if reads.any(&UNDER_INTEGRAL) {
            let bank =
                if reads.only(&[Bank::Dummy, Bank::Past]) { Bank::Past } else { Bank::Crossed };
            return Ok(self
                .graph
                .input(bank, place_in(&mut self.samples, Sample { signal, time })));
        }
        if self.is_ahead(time) {
            return Err(
                self.refuse("This needs the future. Only times up to the present can be read.")
            );
        }
        let earliest = self.range(time).low;
        self.note_read(signal, earliest)?;
        if let Some(found) = self.as_given_derivative(signal) {
            self.check_no_impulse(found)?;
            return Ok(self.given_at(found, time, earliest));
        }
        if let Some(fixed) = self.graph.value(time) {
            if !fixed.is_finite() {
                return Err(self.refuse("This time is not a finite number."));
            }
            if let Some(value) = self.fixed_value(signal, fixed) {
                return Ok(self.graph.constant(value));
            }
        }
        if self.is_before
            && let Some(past) = self.known_past(signal)
        {
            return Ok(self.graph.substitute(past, &[(self.t, time)]));
        }
        self.memory(Source::Delay { signal, time })
    }

    /// A signal at or before the start, if that is known without solving.
    pub fn fixed_value(&mut self, signal: Id, time: f64) -> Option<f64> {
        if let Node::Input(Bank::Memory, index) = self.graph.node(signal) {
            return matches!(self.source(index), Source::Convolution { .. }).then_some(0.0);
        }
        let (variable, order) = self.as_derivative(signal)?;
        match self.past_of(variable, order).filter(|_| time < self.start_time) {
            Some(past) => self.value_at(past, time),
            None => self.start_of(variable, order),
        }
    }

    /// Whether `time` is sure to pass the present: at the start, or by growing faster.
    pub fn is_ahead(&mut self, time: Id) -> bool {
        let start = self.start_time;
        let rounding = 4.0 * f64::EPSILON * start.abs();
        match self.graph.linear(time, [self.t]) {
            Some(([1.0], offset)) => offset > 0.0,
            Some(([rate], offset)) if rate > 1.0 => rate * start + offset >= start,
            _ => self.value_at(time, start).is_some_and(|first| first > start + rounding),
        }
    }

    /// Bounds on an expression over any run, or else over all time before it.
    pub fn range(&mut self, root: Id) -> Interval {
        self.range_with(root, Interval::ALL)
    }

    /// The same, given bounds on s.
    fn range_with(&mut self, root: Id, s: Interval) -> Interval {
        let root = self.written_out(root);
        let root = self.graph.tidy(root);
        let t = Interval::hull(&[
            self.start_time,
            if self.is_before { f64::NEG_INFINITY } else { f64::INFINITY },
        ]);
        Interval::of(&self.graph, root, &|bank| match bank {
            Bank::Time => t,
            Bank::Dummy => s,
            _ => Interval::ALL,
        })
    }

    /// The rate and the offset, if `root` is `rate s + offset`.
    pub fn line_in_s(&mut self, root: Id) -> Option<(f64, Id)> {
        let mut sum = self.graph.sum_of(root);
        let (rate, ageing) = (sum.take(self.s), sum.take(self.age));
        sum.add(ageing, self.t);
        let offset = self.graph.total(&sum);
        (!self.graph.reads(offset).any(&UNDER_INTEGRAL)).then_some((rate - ageing, offset))
    }

    /// A bound on the earliest `time` that an integral reads, as s goes between its limits.
    pub fn earliest_read(&mut self, time: Id, limits: [Id; 2]) -> f64 {
        if self.line_in_s(time).is_none() {
            let [from, to] = limits.map(|limit| self.range(limit));
            return self
                .range_with(time, Interval::hull(&[from.low, from.high, to.low, to.high]))
                .low;
        }
        let [first, last] = limits.map(|limit| {
            let edge = self.graph.substitute(time, &[(self.s, limit)]);
            self.range(edge).low
        });
        first.min(last)
    }

    /// A bound on `t - time` over any run, which may be infinite.
    pub fn longest_lag(&mut self, time: Id) -> f64 {
        let time = self.written_out(time);
        self.lag_within(time, MAX_LAG_DEPTH)
    }

    fn lag_within(&mut self, time: Id, depth: usize) -> f64 {
        let sum = self.graph.sum_of(time);
        if let ([(1.0, only)], 1..) = (&sum.terms[..], depth) {
            let term = self.graph.node(*only);
            let mut lag = |inner| self.lag_within(inner, depth - 1) - sum.constant;
            match term {
                Node::Binary(Binary::Max, a, b) => return lag(a).min(lag(b)),
                Node::Binary(Binary::Min, a, b) => return lag(a).max(lag(b)),
                Node::Unary(Unary::Floor, a) => return lag(a) + 1.0,
                Node::Unary(Unary::Ceil, a) => return lag(a),
                _ => {}
            }
        }
        let lag = self.graph.sub(self.t, time);
        let (lag, run) =
            (self.graph.tidy(lag), Interval { low: self.start_time, high: f64::INFINITY });
        Interval::of(&self.graph, lag, &|bank| if bank == Bank::Time { run } else { Interval::ALL })
            .high
    }
}
