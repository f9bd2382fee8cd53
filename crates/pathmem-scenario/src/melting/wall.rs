//! The key `f`, measured from the melting point towards the side that makes the layer grow.

use crate::Table;
use pathmem::function::{Branches, NearCorner};
use pathmem::{Func, Function, Stretch};
use std::sync::Arc;

/// Evenly spaced times at which a formula is sampled for its size.
const SAMPLES: u32 = 1024;
/// A crossing by less than this share of the temperatures involved is rounding error.
const ROUNDING: f64 = 1e-13;

/// `gain · (inner(stretch · x) − zero) + offset`, with the corners of `corners`.
#[derive(Clone)]
pub(crate) struct Rescaled {
    pub inner: Func,
    pub corners: Func,
    pub stretch: f64,
    pub zero: f64,
    pub gain: f64,
    pub offset: f64,
    /// If not 0, the difference from `zero` is cut off where its sign is not this one.
    pub side: f64,
}

impl Rescaled {
    /// `gain · (inner(stretch · x) − zero)`.
    pub fn new(inner: &Func, stretch: f64, zero: f64, gain: f64) -> Self {
        Self {
            inner: inner.clone(),
            corners: inner.clone(),
            stretch,
            zero,
            gain,
            offset: 0.0,
            side: 0.0,
        }
    }

    fn is_cut(&self, inner: f64) -> bool {
        self.side * (inner - self.zero) < 0.0
    }

    fn apply(&self, inner: f64) -> f64 {
        self.offset + if self.is_cut(inner) { 0.0 } else { self.gain * (inner - self.zero) }
    }
}

impl Function for Rescaled {
    fn value(&self, args: &[f64]) -> f64 {
        self.apply(self.inner.value(&[self.stretch * args[0]]))
    }

    fn value_on(&self, args: &[f64], branches: Branches<'_>) -> f64 {
        let stretched = |near: NearCorner| {
            NearCorner::new(self.stretch * near.corner, self.stretch * near.offset)
        };
        let branches = Branches::new(branches.levels, branches.near.map(stretched));
        self.apply(self.inner.value_on(&[self.stretch * args[0]], branches))
    }

    fn slope(&self, args: &[f64]) -> f64 {
        let at = [self.stretch * args[0]];
        if self.side != 0.0 && self.is_cut(self.inner.value(&at)) {
            0.0
        } else {
            self.gain * self.stretch * self.inner.slope(&at)
        }
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        let piece = self.corners.smooth_until(self.stretch * from, self.stretch * to);
        Stretch { end: (piece.end / self.stretch).max(from.next_up()).min(to), ..piece }
    }

    fn constant(&self) -> Option<f64> {
        self.inner.constant().map(|value| self.apply(value))
    }
}

#[derive(Clone)]
pub(crate) enum Source {
    /// `corners` also has a corner wherever `function` crosses the wall's zero.
    Formula {
        function: Func,
        corners: Func,
    },
    Table(Arc<Table>),
}

#[derive(Clone)]
pub(crate) struct Wall {
    pub source: Source,
    /// The value at which nothing grows: the melting point, or no flux.
    pub zero: f64,
    /// 1 if values above `zero` make the layer grow, and -1 if those below do.
    pub side: f64,
    pub clip: bool,
}

impl Wall {
    /// The wall as typed, but clipped if that was asked for.
    pub fn as_given(&self) -> Func {
        match &self.source {
            Source::Formula { function, .. } if !self.clip => function.clone(),
            Source::Table(table) if !self.clip => table.clone(),
            _ => Arc::new(Rescaled {
                offset: self.zero,
                ..Rescaled::new(&self.drive(0.0, 1.0, 1.0), 1.0, 0.0, self.side)
            }),
        }
    }

    /// `gain` times the distance from `zero` on the growing side, as a function of the time since
    /// `origin` in units of `unit`. Only a table takes an origin other than 0.
    pub fn drive(&self, origin: f64, unit: f64, gain: f64) -> Func {
        match &self.source {
            Source::Formula { function, corners } => {
                let plain = Rescaled::new(function, unit, self.zero, self.side * gain);
                Arc::new(if self.clip {
                    Rescaled { corners: corners.clone(), side: self.side, ..plain }
                } else {
                    plain
                })
            }
            Source::Table(table) => {
                let drive =
                    table.mapped(|t| (t - origin) / unit, |f| self.side * gain * (f - self.zero));
                Arc::new(if self.clip { drive.not_negative() } else { drive })
            }
        }
    }

    /// The unclipped distance from `zero` on the growing side.
    fn excess(&self, t: f64) -> f64 {
        let value = match &self.source {
            Source::Formula { function, .. } => function.value(&[t]),
            Source::Table(table) => table.value(&[t]),
        };
        self.side * (value - self.zero)
    }

    /// The rows of a table within the span, and the span's ends.
    fn knots(table: &Table, [start, end]: [f64; 2]) -> impl Iterator<Item = f64> {
        let inner = table.times().iter().copied().filter(move |t| start < *t && *t < end);
        [start].into_iter().chain(inner).chain([end])
    }

    fn samples(&self, [start, end]: [f64; 2]) -> impl Iterator<Item = f64> {
        let times =
            (0..=SAMPLES).map(move |i| start + (end - start) * f64::from(i) / f64::from(SAMPLES));
        times.map(|t| self.excess(t)).filter(|value| value.is_finite())
    }

    /// The greatest excess: exactly for a table, and from samples for a formula.
    pub fn peak(&self, span: [f64; 2]) -> f64 {
        match &self.source {
            Source::Table(table) => {
                Self::knots(table, span).map(|t| self.excess(t)).fold(0.0, f64::max)
            }
            Source::Formula { .. } => self.samples(span).fold(0.0, f64::max),
        }
    }

    /// Roughly the mean excess, with the wrong side counted as 0.
    pub fn mean(&self, span: [f64; 2]) -> f64 {
        self.samples(span).map(|value| value.max(0.0)).sum::<f64>() / f64::from(SAMPLES + 1)
    }

    /// When it is first on the wrong side of `zero`. Only so many smooth `pieces` of a formula are searched.
    pub fn crossing(&self, [start, end]: [f64; 2], pieces: usize) -> Option<f64> {
        let is_wrong = |t: f64| self.excess(t) < -ROUNDING * self.zero.abs().max(1.0);
        match &self.source {
            Source::Table(table) => {
                let knots: Vec<_> = Self::knots(table, [start, end]).collect();
                let wrong = knots
                    .iter()
                    .position(|t| is_wrong(*t) || *t > start && is_wrong(t.next_down()))?;
                let Some(last) = wrong.checked_sub(1).map(|index| knots[index]) else {
                    return Some(start);
                };
                let (before, after) = (self.excess(last), self.excess(knots[wrong].next_down()));
                Some(
                    last + (knots[wrong] - last)
                        * if after < 0.0 { before / (before - after) } else { 1.0 },
                )
            }
            Source::Formula { corners, .. } => {
                let next = |from: &f64| (*from < end).then(|| corners.smooth_until(*from, end).end);
                let ends: Vec<_> =
                    std::iter::successors(Some(start), next).take(pieces + 1).collect();
                ends.windows(2)
                    .find(|piece| is_wrong(0.5 * (piece[0] + piece[1])))
                    .map(|piece| piece[0])
            }
        }
    }
}
