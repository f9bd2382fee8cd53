//! Adaptive quadrature: refines the worst panel until each meets the tolerance or is down to noise.

use super::super::definition::DIVERGES;
use super::corners::{CornerFinder, Finding};
use super::panel::{NODES, Panel, Place, Rule, SAMPLES, Shape, TIP_RATIO};
use super::sampler::{SPARE, Sampler};
use super::tail::Taper;
use crate::error::{Error, Result};
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Ordering;
use core::ops::AddAssign;

/// The error allowed in a panel, in tolerances. It is small because an equation of the first kind
/// differentiates the integral, and its error too.
const SAFETY: f64 = 1e-3;
/// The share of the whole integral against which each panel's error may be measured.
const SHARE: f64 = 1.0 / 16.0;
/// By this many halvings a panel is as narrow as rounding allows.
const MAX_HALVINGS: u8 = 50;
/// Two corners are not sought closer together than this many halvings of a panel.
const MAX_GRAZE_HALVINGS: u8 = 24;
/// A panel that is halved this often and still holds more than [`POLE_SHARE`] of the integral lies
/// on a pole. The inverse square root holds less than a thousandth by then.
const POLE_HALVINGS: u8 = 30;
const POLE_SHARE: f64 = 1e-3;
/// Narrow features are sought down to this fraction of a singular panel's width.
const FINEST_FEATURE: f64 = 1e-15;
/// Nearer than this fraction, a singularity is taken to follow its power law.
const DEEPEST: f64 = 1e-60;
/// Noise below this fraction of the integrand is no reason to stop short of a singularity.
const QUIET: f64 = 1e-12;
/// A singularity `d^p` counts as integrable if `p + 1` is above this.
const LEAST_EXPONENT: f64 = 1e-3;
/// A divergence that is less than this many tolerances of the integral comes from the error in a
/// signal, as with `y(s) / s` where `y(0) = 0`.
const SPURIOUS_TOLERANCES: f64 = 1e3;

/// A sample that stands for less than this fraction of its time may fall on a singularity, or just
/// past one, by rounding alone.
const UNPLACEABLE: f64 = 64.0 * f64::EPSILON;
/// Smaller numbers are close enough to underflow to have lost digits.
pub(super) const UNDERFLOW: f64 = 1e-290;

/// The estimate of a panel's error goes as this power of its width.
const ERROR_ORDER: f64 = 13.0;
/// The work on a panel apart from its samples.
const PANEL_WORK: usize = 150;

/// A sum over panels.
#[derive(Clone, Copy, Default)]
pub(super) struct Total {
    pub value: f64,
    /// The same under the quadrature's taper, if it has one.
    pub tapered: f64,
    /// The integral of the integrand's size.
    pub mass: f64,
    /// The error of the panels that noise kept from meeting the tolerance.
    pub noise: f64,
    /// Under a taper: about how many equal panels would just have met the tolerance.
    pub panels_needed: f64,
}

impl AddAssign for Total {
    fn add_assign(&mut self, other: Self) {
        self.value += other.value;
        self.tapered += other.tapered;
        self.mass += other.mass;
        self.noise += other.noise;
    }
}

impl Total {
    pub fn rounding(&self) -> f64 {
        f64::EPSILON * self.mass + self.noise + if self.mass > 0.0 { UNDERFLOW } else { 0.0 }
    }
}

/// What one pass over a panel has found.
struct Estimate {
    panel: Panel,
    value: f64,
    tapered: f64,
    mass: f64,
    /// Infinite if something is known to hide between the samples.
    error: f64,
    corner: Option<Place>,
    /// Whether it is a tip whose power law has no integral.
    diverges: bool,
}

impl Ord for Estimate {
    fn cmp(&self, other: &Self) -> Ordering {
        self.error.total_cmp(&other.error)
    }
}

impl PartialOrd for Estimate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Estimate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Estimate {}

pub(super) struct Quadrature {
    pub rule: Rule,
    corners: CornerFinder,
    tol: f64,
    /// The panels that are not good enough yet, worst first.
    waiting: BinaryHeap<Estimate>,
    /// While this is set, each sum is also taken under it.
    pub taper: Option<Taper>,
}

impl Quadrature {
    pub fn new(sampler: &Sampler, tol: f64) -> Self {
        let corners = CornerFinder::new(sampler);
        Self { rule: Rule::new(), corners, tol, waiting: BinaryHeap::new(), taper: None }
    }

    pub fn seeks_corners(&self) -> bool {
        !self.corners.is_idle()
    }

    /// The integral over `panels`. Those that it ends up with are added to `used`. `beside` is the
    /// mass of the rest of the integral, as far as that is known.
    pub fn integrate(
        &mut self,
        sampler: &mut Sampler,
        panels: &[Panel],
        beside: f64,
        mut used: Option<&mut Vec<Panel>>,
    ) -> Result<Total> {
        let mut total = Total { mass: beside, ..Total::default() };
        let (tol, has_taper) = (self.tol, self.taper.is_some());
        let mut add = |total: &mut Total, estimate: &Estimate| {
            if has_taper {
                let excess = (estimate.error / allowed(tol, estimate, total)).min(1.0);
                total.panels_needed += libm::pow(excess, 1.0 / ERROR_ORDER);
            }
            total.value += estimate.value;
            total.tapered += estimate.tapered;
            total.mass += estimate.mass;
            if let Some(used) = &mut used {
                used.push(estimate.panel);
            }
        };
        self.waiting.clear();
        // The recent past usually weighs most, and once it is known less is asked of the rest.
        for panel in panels.iter().rev() {
            let estimate = self.estimate(sampler, panel)?;
            match self.is_good(&estimate, &total) {
                true => add(&mut total, &estimate),
                false => self.waiting.push(estimate),
            }
        }
        while let Some(estimate) = self.waiting.pop() {
            if self.is_good(&estimate, &total) || self.is_final(sampler, &estimate, &mut total)? {
                add(&mut total, &estimate);
                continue;
            }
            let panel = estimate.panel;
            for part in estimate.corner.map_or_else(|| panel.split(), |place| panel.cut_at(place)) {
                let estimate = self.estimate(sampler, &part)?;
                match self.is_good(&estimate, &total) {
                    true => add(&mut total, &estimate),
                    false => self.waiting.push(estimate),
                }
            }
        }
        Ok(Total { mass: total.mass - beside, ..total })
    }

    #[inline]
    fn is_good(&self, estimate: &Estimate, total: &Total) -> bool {
        estimate.error <= allowed(self.tol, estimate, total)
    }

    /// Whether refining a panel that misses the tolerance would gain nothing.
    fn is_final(
        &self,
        sampler: &mut Sampler,
        estimate: &Estimate,
        total: &mut Total,
    ) -> Result<bool> {
        let Estimate { panel, mass, error, .. } = *estimate;
        let diverges = Err(Error::NoIntegral { t: sampler.now.t, reason: DIVERGES });
        let mut probe = |place: Place| {
            sampler.fill(SPARE, &[place], panel.inside);
            (sampler.value(SPARE).abs(), sampler.value_noise(place))
        };
        if let Shape::Tip { anchor, far, reach } = panel.shape {
            // A form such as `t² - s²` cancels near its zero. Stop where its noise has grown to
            // the size of what the power law leaves out.
            let ((size, noise), depth) = (probe(anchor.shifted(far)), far / reach);
            let is_spurious = mass <= SPURIOUS_TOLERANCES * self.tol * total.mass;
            let is_final = noise > size * (TIP_RATIO * depth).max(QUIET)
                || depth < if estimate.diverges && is_spurious { FINEST_FEATURE } else { DEEPEST };
            if is_final && estimate.diverges && !is_spurious && noise < size {
                return diverges;
            }
            total.noise += if is_final { noise * far.abs() } else { 0.0 };
            return Ok(is_final);
        }
        if panel.halvings < MAX_HALVINGS {
            if error.is_infinite() {
                return Ok(false);
            }
            let (places, weights) = self.rule.samples(panel.shape);
            let noise = probe(places[NODES / 2]).1 * weights[NODES / 2 - 1] * NODES as f64;
            if error > noise || noise.is_nan() {
                return Ok(false);
            }
        }
        if panel.halvings >= POLE_HALVINGS && mass > POLE_SHARE * total.mass {
            return diverges;
        }
        total.noise += error.min(mass);
        Ok(true)
    }

    fn estimate(&mut self, sampler: &mut Sampler, panel: &Panel) -> Result<Estimate> {
        sampler.budget.spend(PANEL_WORK);
        sampler.check_budget()?;
        let (places, weights) = self.rule.samples(panel.shape);
        sampler.fill(0, &places, panel.inside);
        let mut estimate = Estimate {
            panel: *panel,
            value: 0.0,
            tapered: 0.0,
            mass: 0.0,
            error: f64::INFINITY,
            corner: None,
            diverges: false,
        };
        let finding = self.corners.search(sampler, &places, panel.inside);
        if let Shape::Tip { anchor, far, reach } = panel.shape {
            let hides = far / reach > FINEST_FEATURE
                && (matches!(finding, Finding::Corner(_)) || !sampler.resolves_box(SAMPLES - 2));
            let ends = [far, TIP_RATIO * far].map(|by| anchor.shifted(by));
            sampler.fill(0, &ends, panel.inside);
            let inner = finite(sampler, ends[0], 0, far.abs())?;
            let outer = finite(sampler, ends[1], 1, far.abs())?;
            let exponent = 1.0 + libm::log(outer / inner) / libm::log(TIP_RATIO);
            estimate.diverges = exponent <= LEAST_EXPONENT;
            estimate.value =
                inner * far.abs() / if exponent > LEAST_EXPONENT { exponent } else { 1.0 };
            estimate.tapered = self.taper.map_or(0.0, |taper| estimate.value * taper.at(anchor));
            estimate.mass = estimate.value.abs();
            estimate.error = if hides { f64::INFINITY } else { estimate.mass };
            return Ok(estimate);
        }
        if let Finding::Corner(place) = finding {
            estimate.corner = Some(place);
            return Ok(estimate);
        }
        let mut terms = weights;
        for (node, term) in terms.iter_mut().enumerate() {
            *term *= finite(sampler, places[node + 1], node + 1, weights[node])?;
            estimate.value += *term;
            estimate.mass += term.abs();
        }
        if let Some(taper) = self.taper {
            sampler.budget.spend(NODES * Taper::COST);
            let pairs = terms.iter().zip(&places[1..]);
            estimate.tapered = pairs.map(|(term, &place)| term * taper.at(place)).sum();
        }
        if matches!(finding, Finding::Graze) && panel.halvings < MAX_GRAZE_HALVINGS {
            return Ok(estimate);
        }
        if sampler.resolves_box(0) {
            estimate.error = self.rule.error(&terms, estimate.mass);
        } else if sampler.resolves_lines() {
            // Some sample shows each feature, but that may be a sample at an end.
            let ends = [0, SAMPLES - 1].map(|row| sampler.value(row));
            estimate.error = self.rule.error(&terms, estimate.mass)
                + self.rule.error_at_ends(&terms, &weights, ends);
        } else if estimate.mass == 0.0 && sampler.bounds_in_box() == Some([0.0; 2]) {
            // What hides here is multiplied by 0.
            estimate.error = 0.0;
        }
        Ok(estimate)
    }
}

/// The error allowed in a panel.
#[inline]
fn allowed(tol: f64, estimate: &Estimate, total: &Total) -> f64 {
    SAFETY * tol * (estimate.mass + SHARE * total.mass) + UNDERFLOW
}

/// The integrand in `row`, which holds the arguments at `place` and stands for this `width`.
#[inline]
fn finite(sampler: &mut Sampler, place: Place, row: usize, width: f64) -> Result<f64> {
    match sampler.value(row) {
        value if value.is_finite() => Ok(value),
        _ if width <= UNPLACEABLE * place.size() => Ok(0.0),
        _ => sampler.rescue(place, row),
    }
}
