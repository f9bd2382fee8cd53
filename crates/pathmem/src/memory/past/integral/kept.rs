//! Keeps the sums over a past that no longer changes, so that each part is summed only once.

use super::super::definition::ReadAt;
use super::panel::{Place, Shape};
use super::quadrature::{Quadrature, Total};
use super::range::Range;
use super::sampler::Sampler;
use crate::error::Result;
use alloc::collections::VecDeque;

/// The integral between two times since the start.
struct Part {
    from: f64,
    to: f64,
    total: Total,
}

/// Parts in order of time, with no gap between them. The integrand must not depend on `t`.
#[derive(Default)]
pub(super) struct Kept(VecDeque<Part>);

impl Kept {
    /// Sums what has settled between `low` and `high` since the last time, and lets go of what the
    /// range has left behind. It uses the panels of `range` as work space.
    pub fn update(
        &mut self,
        sampler: &mut Sampler,
        range: &mut Range,
        quadrature: &mut Quadrature,
        [low, high]: [Place; 2],
    ) -> Result<()> {
        let now = sampler.now;
        while self.0.front().is_some_and(|part| part.to < low.elapsed - now.ahead) {
            self.0.pop_front();
        }
        let lags = sampler.integral.reads.iter().map(|read| match read.at {
            ReadAt::Behind(lag) => lag,
            _ => 0.0,
        });
        let settled = now.stored + lags.fold(0.0, f64::min);
        let ends = [self.0.back().map_or(low.elapsed, |part| part.to), high.elapsed.min(settled)];
        range.panels.clear();
        range.cut(sampler, ends.map(|end| now.place(end)), 1)?;
        // A part is measured only against later ones, as those stay in a window for as long.
        let (first, mut later) = (self.0.len(), 0.0);
        for panel in range.panels.iter().rev() {
            let Shape::Even { ends: [from, to], .. } = panel.shape else { continue };
            let total = quadrature
                .integrate(sampler, &[*panel], later, None)
                .inspect_err(|_| self.0.truncate(first))?;
            later += total.mass;
            self.0.push_back(Part { from: from.elapsed, to: to.elapsed, total });
        }
        let last = self.0.len();
        (0..(last - first) / 2).for_each(|index| self.0.swap(first + index, last - 1 - index));
        Ok(())
    }

    /// The span and the sum of the parts that lie wholly between `low` and `high`, if any do.
    pub fn between(
        &self,
        sampler: &Sampler,
        [low, high]: [Place; 2],
    ) -> Option<([Place; 2], Total)> {
        let place = |elapsed| sampler.now.place(elapsed);
        let first = self.0.partition_point(|part| low.until(place(part.from)) < 0.0);
        let end = self.0.partition_point(|part| place(part.to).until(high) >= 0.0);
        (first < end).then(|| {
            let mut total = Total::default();
            self.0.range(first..end).for_each(|part| total += part.total);
            sampler.budget.spend(2 * (end - first));
            ([self.0[first].from, self.0[end - 1].to].map(place), total)
        })
    }
}
