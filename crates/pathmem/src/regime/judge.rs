//! From measures to a regime, by comparing the last two quarters of the run.

use super::{Regime, Verdict};
use crate::math::sqrt;
use alloc::vec::Vec;

/// The most blocks in a run.
const MAX_BLOCKS: usize = 512;

/// Measures over a stretch of time.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub length: f64,
    /// The least and the greatest v.
    low: f64,
    high: f64,
    /// Integrals over time: of |v|, of v², and of the logarithm of the disturbance.
    distance: f64,
    energy: f64,
    growth: f64,
    /// The sum of the changes in v, whatever their signs.
    variation: f64,
    reversals: f64,
}

impl Block {
    pub const EMPTY: Self = Self {
        length: 0.0,
        low: f64::INFINITY,
        high: f64::NEG_INFINITY,
        distance: 0.0,
        energy: 0.0,
        growth: 0.0,
        variation: 0.0,
        reversals: 0.0,
    };

    /// Adds a step, given v at its two ends and the logarithm of the disturbance.
    pub fn add(&mut self, length: f64, [before, after]: [f64; 2], growth: f64) {
        *self = self.join(&Self {
            length,
            low: after,
            high: after,
            distance: 0.5 * length * (before.abs() + after.abs()),
            energy: 0.5 * length * (before * before + after * after),
            growth: length * growth,
            variation: (after - before).abs(),
            reversals: f64::from(u8::from(before * after < 0.0)),
        });
    }

    fn join(self, other: &Self) -> Self {
        Self {
            length: self.length + other.length,
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            distance: self.distance + other.distance,
            energy: self.energy + other.energy,
            growth: self.growth + other.growth,
            variation: self.variation + other.variation,
            reversals: self.reversals + other.reversals,
        }
    }

    fn range(&self) -> f64 {
        self.high - self.low
    }

    fn top_speed(&self) -> f64 {
        self.high.max(-self.low)
    }

    /// The mean logarithm of the disturbance. Unlike its value at one time, it does not swing
    /// with the phase of an orbit.
    fn level(&self) -> f64 {
        self.growth / self.length
    }
}

pub(super) struct Record {
    pub block_length: f64,
    c2: f64,
    blocks: Vec<Block>,
}

impl Record {
    /// A block lasts one memory time, within reason.
    pub fn new(c2: f64) -> Self {
        Self { block_length: (1.0 / c2).clamp(25.0, 200.0), c2, blocks: Vec::new() }
    }

    pub fn push(&mut self, block: Block) {
        self.blocks.push(block);
    }

    pub fn is_full(&self) -> bool {
        self.blocks.len() >= MAX_BLOCKS
    }

    /// What the run looks like so far. Chaos counts only once it has `lasted`.
    pub fn verdict(&self, lasted: bool) -> Verdict {
        let whole = |blocks: &[Block]| blocks.iter().fold(Block::EMPTY, Block::join);
        let (count, duration) = (self.blocks.len(), whole(&self.blocks).length);
        let quarter = count / 4;
        if quarter == 0 {
            return Verdict { duration, ..Verdict::default() };
        }
        let half = &self.blocks[count - 2 * quarter..];
        let (earlier, later) = (whole(&half[..quarter]), whole(&half[quarter..]));
        let (both, first, last) = (earlier.join(&later), &half[0], &half[half.len() - 1]);

        // The disturbance grew by `folds` factors of e between the middles of two blocks.
        let folds = last.level() - first.level();
        let lyapunov = folds / (both.length - 0.5 * (first.length + last.length));
        let speed = both.distance / both.length;
        let trend = later.range() / earlier.range();
        let shrinking = folds < 0.0 && later.level() < earlier.level();

        let regime = if shrinking && later.top_speed() <= 0.3 * earlier.top_speed() + 1e-12 {
            // Until the memory has filled, rest is stable even where it will not stay so.
            if duration * self.c2 >= 6.0 { Regime::Resting } else { Regime::Undecided }
        } else if shrinking && later.range() < if trend < 0.5 { 1e-2 } else { 1e-4 } * speed {
            Regime::Steady
        } else if later.variation < 4.0 * later.range()
            || later.range() < 1e-3 * speed
            || count < 12
        {
            // Too few swings to tell a cycle from a drift.
            Regime::Undecided
        } else if folds.abs() < 0.2 && repeats(&earlier, &later) {
            if both.reversals > 0.0 { Regime::BackAndForth } else { Regime::Oscillating }
        } else {
            // Leaving an unstable state also stretches, but its range of v grows as it does.
            let early_folds = half[quarter].level() - first.level();
            let stretching = folds > 10.0 && early_folds.min(folds - early_folds) > 0.2 * folds;
            let sustained = (0.7..1.4).contains(&trend) && last.range() > 0.1 * both.range();
            let lasted = lasted || self.is_full();
            if stretching && sustained && lasted { Regime::Chaotic } else { Regime::Undecided }
        };
        Verdict {
            regime,
            lyapunov,
            speed,
            swing: sqrt((both.energy / both.length - speed * speed).max(0.0)),
            reversals: both.reversals / both.length,
            duration,
        }
    }
}

/// Whether v has the same extremes in two stretches.
fn repeats(earlier: &Block, later: &Block) -> bool {
    (later.high - earlier.high).abs() + (later.low - earlier.low).abs() < 0.02 * later.range()
}
