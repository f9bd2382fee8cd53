//! Lists the jumps of an unknown that are known before it is solved.

use super::builder::Builder;
use super::reduce::ROUNDINGS;
use crate::fault::Result;
use pathmem::function::Switch;
use pathmem_graph::{Corner, Id, Interval};

/// At `time` a function rises by `size`, so its derivative has an impulse of that size there.
#[derive(Clone, Copy)]
pub(super) struct Jump {
    pub time: f64,
    pub size: f64,
}

impl Builder {
    /// The jumps of one derivative after the time `since`: in its past, at the start, and in the run
    /// if a formula gives it. `None` if there are too many to list.
    pub fn jumps(
        &mut self,
        variable: usize,
        order: usize,
        since: f64,
    ) -> Result<Option<Vec<Jump>>> {
        let (start, mut jumps) = (self.start_time, Vec::new());
        if since < start
            && let Some(past) = self.past_of(variable, order)
        {
            let before = Interval { low: since, high: start.next_down() };
            let Some(found) = self.jumps_in(past, before)? else { return Ok(None) };
            jumps = found;
            if let Some(first) = self.start_of(variable, order) {
                let sides =
                    [self.graph.on_branches_at(past, before.high), self.graph.constant(first)];
                jumps.extend(self.jump_between(sides, start)?);
            }
        }
        if let Some(formula) = self.given(variable, order).filter(|_| !self.is_before) {
            let run = Interval { low: start, high: f64::INFINITY };
            let Some(found) = self.jumps_in(formula, run)? else { return Ok(None) };
            // That of (t > 0) comes after its value at the start.
            let after_start = |jump: Jump| Jump { time: jump.time.max(start.next_up()), ..jump };
            jumps.extend(found.into_iter().map(after_start));
        }
        jumps.retain(|jump| jump.time > since);
        Ok(Some(jumps))
    }

    /// The jumps of an expression in time.
    fn jumps_in(&mut self, root: Id, range: Interval) -> Result<Option<Vec<Jump>>> {
        let mut corners = Vec::new();
        for (kind, _, level) in self.graph.switches(root) {
            match self.graph.corners(level, range) {
                Some(found) => corners.extend(found),
                None if kind == Switch::Kink => {}
                None => return self.check_size().map(|()| None),
            }
        }
        corners.sort_by(|a, b| a.sides[0].total_cmp(&b.sides[0]));
        corners.dedup_by(|next, last| {
            let touches = next.sides[0] <= last.sides[1];
            if touches {
                last.sides[1] = last.sides[1].max(next.sides[1]);
            }
            touches
        });
        let mut jumps = Vec::new();
        for Corner { at, sides } in corners {
            let sides = sides.map(|side| self.graph.on_branches_at(root, side));
            jumps.extend(self.jump_between(sides, at)?);
        }
        Ok(Some(jumps))
    }

    /// The jump from one expression to another at `time`, unless it is only rounding.
    fn jump_between(&mut self, sides: [Id; 2], time: f64) -> Result<Option<Jump>> {
        let difference = self.graph.sub(sides[1], sides[0]);
        let (size, rounding) = self.value_and_rounding(difference, time)?;
        let is_rounding = rounding.is_finite() && size.abs() <= ROUNDINGS * rounding;
        Ok((size != 0.0 && !is_rounding).then_some(Jump { time, size }))
    }
}
