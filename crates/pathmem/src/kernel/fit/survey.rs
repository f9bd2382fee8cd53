//! What a kernel looks like: its time scales, how it starts, and how large it is at each age.

use super::{Kernel, WORK};
use crate::error::{Error, Result};
use crate::function::Stretch;
use crate::kernel::quadrature::from_start;
use crate::kernel::scatter;
use crate::math::legendre::{gauss, polynomials};
use crate::math::sqrt;
use alloc::vec::Vec;
use core::array::from_fn;

/// The most smooth pieces that are followed one by one. Beyond them, which takes as many swings of
/// an oscillation, ages are only sampled.
const MAX_PIECES: usize = 1500;
/// The samples in each cell.
const SAMPLES: usize = 5;
/// The degree, plus one, of the polynomial that must resolve a regular start.
const START_NODES: usize = 16;
/// Tails down to `u^-TAIL_POWER` are fitted relative to their own size.
const TAIL_POWER: f64 = 4.0;
/// About the most values that it takes to find how a kernel starts.
const START_VALUES: usize = 3000;
/// The longest age in a run with no end, in units of the kernel's first time scale.
const ENDLESS: f64 = 1e9;

/// How much is asked of a fit at early ages.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    /// The earliest time that a singular start serves in full, as a share of its first time scale.
    earliest: f64,
    /// A kernel that starts from nothing is fitted relative to this share of what it rises to.
    onset: f64,
}

impl Demand {
    pub const STRICT: Self = Self { earliest: 1e-7, onset: 0.02 };
    /// For a late bump, whose modes cancel before it, and for a formula that cancels near 0.
    pub const LENIENT: Self = Self { earliest: 1e-4, onset: 1.0 };
}

/// A span of ages, at most an octave long, on which the kernel has no hidden feature.
pub(super) struct Cell {
    pub from: f64,
    pub to: f64,
    /// `(age, value)` at scattered ages.
    pub samples: [(f64, f64); SAMPLES],
    /// The largest of those values.
    pub size: f64,
    /// What an error is measured against here. It is at least `size`.
    pub envelope: f64,
    /// Whether the kernel has a kink or a jump at `to`.
    pub corner: bool,
}

/// How a kernel behaves at age 0.
#[derive(Clone, Copy)]
pub(super) enum Start {
    /// It is smooth, and the first cell begins at 0.
    Regular { value: f64, slope: f64 },
    /// It is not. The ages before the first cell count only by their integral, `mass`, whose error
    /// is measured against `envelope`. The kernel first changes its character at the age `scale`.
    Singular { mass: f64, envelope: f64, scale: f64 },
}

pub(super) struct Survey {
    pub cells: Vec<Cell>,
    pub start: Start,
    /// The age beyond which the kernel is negligible, or infinity.
    pub lifetime: f64,
    /// Whether another [`Demand`] would give another survey.
    pub depends_on_demand: bool,
}

impl Survey {
    pub fn new(
        input: &'static str,
        kernel: Kernel<'_>,
        tol: f64,
        horizon: f64,
        demand: Demand,
    ) -> Result<Self> {
        let out_of_work = Error::NoSpectrum { input, reason: WORK };
        if !kernel.affords(START_VALUES) {
            return Err(out_of_work);
        }
        let horizon = if horizon.is_finite() {
            horizon
        } else {
            ENDLESS * kernel.smooth_until(0.0, ENDLESS).end.min(sqrt(ENDLESS))
        };
        let scale = first_scale(kernel, horizon);
        let mut cells = march(kernel, scale, horizon).ok_or(out_of_work)?;
        let opening = Cell::new(kernel, 0.0, scale, false);
        let peak = first_peak(&opening, &cells);
        let earliest = demand.earliest * scale;
        let bottom = earliest * sqrt(tol);
        // Octaves down from the first scale, until a polynomial resolves all that is left.
        let (mut early, mut to) = (Vec::new(), scale);
        let regular = loop {
            let regular = regular_start(kernel, to, tol, demand.onset * peak);
            if regular.is_some() || to < bottom {
                break regular;
            }
            early.push(Cell::new(kernel, 0.5 * to, to, false));
            to *= 0.5;
        };
        if regular.is_some() {
            // The polynomial needs about as many samples as it has nodes.
            let edges = [0.0, 0.125 * to, 0.5 * to, to];
            early.extend((0..3).rev().map(|n| Cell::new(kernel, edges[n], edges[n + 1], false)));
        }
        if let Some(last) = early.first_mut() {
            last.corner = kernel.smooth_until(0.0, horizon) == Stretch { end: scale, corner: true };
        }
        cells.splice(..0, early.into_iter().rev());
        if let Some(&(at, _)) =
            cells.iter().flat_map(|cell| &cell.samples).find(|s| !s.1.is_finite())
        {
            return Err(Error::NotFinite { input, variable: "t - s", at });
        }
        let floor = match regular {
            Some(_) => {
                cells[..3].iter().fold(demand.onset * peak, |most, cell| most.max(cell.size))
            }
            None if cells[0].size < 1e-3 * opening.size => demand.onset * opening.size.max(peak),
            None => 0.0,
        };
        set_envelopes(&mut cells, floor);
        let start = match regular {
            Some(start) => start,
            None => {
                let diverges = "has a kernel whose integral diverges at s = t";
                singular_start(kernel, &mut cells, [earliest, scale], tol)
                    .ok_or(Error::Invalid { input, rule: diverges })?
            }
        };
        let last = cells.iter().rposition(|cell| cell.size > 1e-3 * tol * cell.envelope);
        let lifetime = cells.get(last.map_or(0, |last| last + 1)).map_or(f64::INFINITY, |c| c.from);
        let depends_on_demand = regular.is_none() || peak > floor;
        Ok(Self { cells, start, lifetime, depends_on_demand })
    }

    /// The longest age.
    pub fn horizon(&self) -> f64 {
        self.cells[self.cells.len() - 1].to
    }

    /// What an error at `age` is measured against.
    pub fn envelope(&self, age: f64) -> f64 {
        let index = self.cells.partition_point(|cell| cell.to < age);
        self.cells[index.min(self.cells.len() - 1)].envelope
    }

    /// Increasing ages within `span`, none of which the cells have sampled: `per_cell` in each, but
    /// at most `per_octave` in an octave, and few where the kernel has died out.
    pub fn ages(&self, span: [f64; 2], per_cell: usize, per_octave: usize) -> Vec<f64> {
        let mut ages = Vec::new();
        let first = self.cells.partition_point(|cell| cell.to <= span[0]);
        let mut rest = &self.cells[first..self.cells.partition_point(|cell| cell.from < span[1])];
        while let Some(first) = rest.first() {
            let octave;
            (octave, rest) =
                rest.split_at(rest.partition_point(|cell| cell.to <= 2.0 * first.from).max(1));
            let mut spread = |from: f64, to: f64, count: usize| {
                let (from, to) = (from.max(span[0]), to.min(span[1]));
                for index in 0..count {
                    let place = index as f64 + 0.2 + 0.6 * scatter(7 * ages.len());
                    ages.push(from + (to - from) * place / count as f64);
                }
            };
            let end = octave[octave.len() - 1].to;
            if first.from >= 2.0 * self.lifetime {
                spread(first.from, end, 2);
            } else if per_cell * octave.len() > per_octave {
                spread(first.from, end, per_octave);
            } else {
                octave.iter().for_each(|cell| spread(cell.from, cell.to, per_cell));
            }
        }
        ages
    }
}

impl Cell {
    fn new(kernel: Kernel<'_>, from: f64, to: f64, corner: bool) -> Self {
        let samples: [_; SAMPLES] = from_fn(|index| {
            let place = (index as f64 + 0.1 + 0.8 * scatter(index + 1)) / SAMPLES as f64;
            let age = from + (to - from) * place;
            (age, kernel.value(age))
        });
        let size = samples.iter().fold(0.0, |most: f64, sample| most.max(sample.1.abs()));
        Self { from, to, samples, size, envelope: size, corner }
    }
}

/// The end of the first smooth piece, or less if most of that piece's integral lies earlier.
fn first_scale(kernel: Kernel<'_>, horizon: f64) -> f64 {
    let end = kernel.smooth_until(0.0, horizon).end;
    let (mut heaviest, mut most, mut age) = (end, 0.0, 0.7 * end);
    for _ in 0..40 {
        let mass = age * kernel.value(age).abs();
        if mass > 2.0 * most && mass.is_finite() {
            (heaviest, most) = (age, mass);
        }
        age *= 0.25;
    }
    end.min(8.0 * heaviest)
}

/// The cells from `from` to `horizon`, unless the work runs out.
fn march(kernel: Kernel<'_>, mut from: f64, horizon: f64) -> Option<Vec<Cell>> {
    let mut cells = Vec::new();
    while from < horizon {
        kernel.affords(SAMPLES).then_some(())?;
        let (to, corner) = if cells.len() < MAX_PIECES {
            let piece = kernel.smooth_until(from, horizon.min(2.0 * from));
            (piece.end, piece.corner)
        } else {
            (horizon.min(1.1 * from), false)
        };
        cells.push(Cell::new(kernel, from, to, corner));
        from = to;
    }
    Some(cells)
}

/// The height of the peak to which the kernel first rises, or 0 if it never turns down.
fn first_peak(opening: &Cell, cells: &[Cell]) -> f64 {
    let mut peak = 0.0;
    for (_, value) in [opening].into_iter().chain(cells).flat_map(|cell| cell.samples) {
        if value.abs() < 0.5 * peak {
            return peak;
        }
        peak = value.abs().max(peak);
    }
    0.0
}

/// The value and the slope at 0, if a polynomial resolves the kernel from there to `end`.
fn regular_start(kernel: Kernel<'_>, end: f64, tol: f64, floor: f64) -> Option<Start> {
    let (mut series, mut size) = ([0.0; START_NODES], floor);
    for (node, weight) in gauss::<START_NODES>() {
        let value = kernel.value(0.5 * end * (1.0 + node));
        size = size.max(value.abs());
        for (n, polynomial) in polynomials::<START_NODES>(node).into_iter().enumerate() {
            series[n] += (n as f64 + 0.5) * weight * value * polynomial;
        }
    }
    let allowed = (1e-3 * tol).max(1e-13) * size;
    if !series[START_NODES - 3..].iter().all(|term| term.abs() <= allowed) {
        return None;
    }
    let (mut value, mut slope) = (0.0, 0.0);
    for (n, term) in series.into_iter().enumerate() {
        let signed = if n % 2 == 0 { term } else { -term };
        (value, slope) = (value + signed, slope - signed * (n * (n + 1)) as f64 / end);
    }
    // The formula's own numbers are better, where it has any at 0.
    let better =
        |own: f64, limit: f64, doubt: f64| if (own - limit).abs() <= doubt { own } else { limit };
    Some(Start::Regular {
        value: better(kernel.value(0.0), value, 10.0 * allowed),
        slope: better(kernel.slope(0.0), slope, 1e3 * allowed / end),
    })
}

/// Lets the envelope fall no faster than a power, and be at least `floor` until the kernel is.
fn set_envelopes(cells: &mut [Cell], floor: f64) {
    let (mut envelope, mut risen) = (floor.max(f64::MIN_POSITIVE), false);
    for cell in cells {
        if risen && cell.from > 0.0 {
            envelope *= libm::pow(cell.from / cell.to, TAIL_POWER);
        }
        risen |= cell.size >= floor;
        envelope = envelope.max(cell.size).max(f64::MIN_POSITIVE);
        cell.envelope = envelope;
    }
}

/// Before the earliest time, errors need only be small against the integral up to that time.
fn singular_start(
    kernel: Kernel<'_>,
    cells: &mut [Cell],
    [earliest, scale]: [f64; 2],
    tol: f64,
) -> Option<Start> {
    let early = cells.partition_point(|cell| cell.to <= earliest);
    let envelope: f64 =
        cells[..early].iter().map(|cell| cell.envelope * (cell.to - cell.from)).sum();
    let [mass, _] = from_start(kernel.function, cells[0].from, 0.01 * tol * envelope)?;
    let envelope = envelope + mass.abs();
    for cell in &mut cells[..early] {
        cell.envelope = cell.envelope.max(envelope / cell.to);
    }
    Some(Start::Singular { mass, envelope, scale })
}
