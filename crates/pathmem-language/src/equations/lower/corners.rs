//! Shows the solver's quadrature where an integrand has its corners.
//!
//! It finds a corner by a change of sign between two samples, and only probes an infinite range. So
//! by itself it would miss a box or a tent far from age 0.

use super::builder::{Builder, place_in};
use pathmem::function::Switch;
use pathmem_graph::{Bank, Binary, Id, Interval, Unary};

/// The most corners whose meetings are listed. The solver's search for them limits their number.
const MAX_MEETING: usize = 24;

impl Builder {
    /// For each corner of an integrand that can be listed, a line in s that is 0 there. Those that
    /// the integrand holds already are left out, unless `all` are wanted.
    fn corner_lines(&mut self, integrand: Id, all: bool) -> Vec<Id> {
        let mut lines = Vec::new();
        for (kind, argument, level) in self.graph.switches(integrand) {
            let reads = self.graph.reads(argument);
            if kind != Switch::Floor && self.line_in_s(argument).is_some() {
                lines.extend(all.then_some(argument));
            } else if reads.only(&[Bank::Dummy]) || reads.only(&[Bank::Age]) {
                let input = if reads.any(&[Bank::Age]) { self.age } else { self.s };
                for corner in self.graph.corners(level, Interval::ALL).unwrap_or_default() {
                    lines.push(self.graph.affine(1.0, input, -corner.at));
                }
            }
        }
        lines
    }

    /// The s at which each corner lies, with those of the pasts that the integrand reads.
    fn corner_places(&mut self, integrand: Id) -> Vec<Id> {
        let (known, mut places) = (self.with_pasts(integrand), Vec::new());
        for line in self.corner_lines(known, true) {
            if let Some((rate, offset)) = self.line_in_s(line).filter(|line| line.0 != 0.0) {
                let place = self.graph.scale(-1.0 / rate, offset);
                place_in(&mut places, self.graph.tidy(place));
            }
        }
        places
    }

    /// The times at which two corners meet. A box that passes over another makes a pulse between them.
    fn meetings(&mut self, integrand: Id) -> Vec<Id> {
        let places = self.corner_places(integrand).into_iter().take(MAX_MEETING);
        let paths: Vec<_> = places.filter_map(|place| self.graph.linear(place, [self.t])).collect();
        let mut lines = Vec::new();
        for (([fast], behind), ([slow], ahead)) in
            paths.iter().flat_map(|a| paths.iter().map(move |b| (a, b)))
        {
            if fast > slow {
                let line = self.graph.affine(1.0, self.t, (behind - ahead) / (fast - slow));
                place_in(&mut lines, line);
            }
        }
        lines
    }

    /// The integrand, times a factor of 1 that switches at each of its corners, and where they meet.
    pub fn with_plain_corners(&mut self, integrand: Id) -> Id {
        let lines = [self.corner_lines(integrand, false), self.meetings(integrand)].concat();
        lines.into_iter().fold(integrand, |integrand, line| {
            let after = self.graph.unary(Unary::Step, line);
            let before = self.graph.affine(-1.0, after, 1.0);
            let one = self.graph.add(before, after);
            self.graph.mul(one, integrand)
        })
    }

    /// A place beyond every corner of `integrand`, if one limit is infinite and it has any.
    pub fn beyond_corners(&mut self, integrand: Id, limits: [Id; 2]) -> Option<Id> {
        let is_infinite = |limit: &Id| self.graph.value(*limit).is_some_and(f64::is_infinite);
        let side = limits.iter().position(is_infinite)?;
        let is_past = self.graph.value(limits[side])? < 0.0;
        let (op, near) = (if is_past { Binary::Min } else { Binary::Max }, limits[1 - side]);
        let places = self.corner_places(integrand).into_iter();
        let cut = places.fold(near, |cut, place| self.graph.binary(op, cut, place));
        // A fixed cut adds no corners of its own.
        let [bound, own] = [cut, near].map(|root| {
            let range = self.range(root);
            if is_past { range.low } else { range.high }
        });
        match bound.is_finite() {
            true => (bound != own).then(|| self.graph.constant(bound)),
            false => (cut != near).then_some(cut),
        }
    }
}
