//! The error of a collocation step, and the error allowed.
//!
//! Errors are read from the Legendre series of each polynomial: from its top terms, and from how
//! far it misses the known value at the start of the step.

use super::jacobian::Jacobian;
use super::newton::CONVERGED;
use super::settle::Known;
use super::sizes::{Size, Sizes};
use super::trial::Trial;
use crate::collocation::{Stages, Step};
use crate::integrate::equations::Equations;
use crate::integrate::layout::{Layout, Place};
use crate::math::{larger, peak, sqrt};
use crate::memory::{SignalUse, collocated};
use alloc::{vec, vec::Vec};

/// The top term of a series stands in for the first term left out, which is smaller. Integrated
/// over a step of length 1, that one is less than the top term over this.
const INTEGRAL_GAIN: f64 = 50.0;
/// Each further integration divides it by at least this.
const FURTHER_GAIN: f64 = 10.0;
/// A term can vanish by chance, so each is backed by this fraction of the one below it.
const BACKING: f64 = 0.02;
/// A highest derivative that is output has its top term held to this many times `tol`. It may be
/// singular, so it never costs more than [`SHOWN_LIMIT`] times the error allowed for its integral.
const SHOWN_SLOPE: f64 = 300.0;
const SHOWN_LIMIT: f64 = 1e-4;
/// A series whose terms fall by less than this factor belongs to a function that is not smooth,
/// and understates the error. The penalties are for any step, and for the first after a corner,
/// which may hide most of an integrable singularity before its first stage.
const ROUGH_DECAY: f64 = 0.6;
const ROUGH_PENALTIES: [f64; 2] = [4.0, 30.0];
/// In a singular step, a value is measured against its peak times the step's shortness times one
/// of these. That bounds the integral of its error, even where the value itself is unbounded.
const SINGULAR_SHOWN: f64 = 1e-7;
const SINGULAR_INTEGRATED: f64 = 1e-4;
/// A signal that has decayed is measured against this fraction of its peak. Any error that still
/// matters then shows in the unknowns.
const SIGNAL_FLOOR: f64 = 1e-4;
/// So is an unknown, against this fraction, if the system cannot bound its own rounding error.
const BLIND_FLOOR: f64 = 1e-6;
/// Smaller values are about to be flushed to zero.
pub(super) const LEAST_SIZE: f64 = 1e-135;
/// A series magnifies the rounding error of its values by up to this much.
const NOISE_GAIN: f64 = 4.0;
/// The error allowed in the level of a stuck switch, in units of `tol`. It only times the release,
/// whose effect on the solution is of the second order.
pub(super) const LEVEL_ERROR: f64 = 100.0;
/// Newton's method gets at least this relative accuracy, however short the step.
const LEAST_ACCURACY: f64 = 1e-2;
/// Rounding error counts as swamping a value when its bound, which is cautious, passes this many `tol`.
const SWAMPED: f64 = 1e3;

/// Rounding error excuses nothing if it may move an integrated value by this share of its peak in one step.
/// Newton's matrix has then lost most of its digits too, as in a very long step of a fast reaction.
const MOST_NOISE: f64 = 1e-5;

/// An iteration has strayed if a value passes its peak by the first of these factors, while its
/// rounding error leaps by the second. A true solution that grows takes its rounding error along.
const STRAY_GROWTH: f64 = 2.0;
const STRAY_NOISE: f64 = 1e4;

/// The misfit of a kernel brings a warning when it moves a value by this many `tol` in one step.
const MISFIT: f64 = 10.0;

/// What the Legendre series of a polynomial says of its error.
struct Tail {
    /// The size of the top term.
    top: f64,
    /// The factor from one term to the next, up to 1.
    decay: f64,
    /// How far the polynomial misses its known start.
    miss: Option<f64>,
}

impl Tail {
    /// `slack` is the error that `start` itself may have.
    fn new(step: &Step<'_>, values: &Stages, start: Option<f64>, slack: f64) -> Self {
        let series = step.tableau.series(values);
        let backed = |n: usize| larger(series[n].abs(), BACKING * series[n - 1].abs());
        let (top, lower) = (backed(7), larger(backed(5), series[6].abs()));
        let at_start = series.chunks(2).map(|pair| pair[0] - pair[1]).sum::<f64>();
        let miss = start.map(|start| larger((at_start - start).abs() - slack, 0.0));
        Self { top, decay: if top < lower { sqrt(top / lower) } else { 1.0 }, miss }
    }

    /// The error of the polynomial, as it counts under an integral.
    fn integrated(&self, follows_corner: bool) -> f64 {
        let penalty = if self.decay > ROUGH_DECAY {
            ROUGH_PENALTIES[usize::from(follows_corner)]
        } else {
            1.0
        };
        larger(self.top * penalty, self.miss.unwrap_or(0.0))
    }

    /// The first term left out, or the miss at the start if that is more.
    fn next_term(&self) -> f64 {
        larger(2.0 * self.top * self.decay, self.miss.unwrap_or(0.0))
    }

    /// The error at any one time. A known start gives the polynomial one more degree, unless it
    /// misses that start by more than its next term explains.
    fn pointwise(&self) -> f64 {
        let next = self.top * self.decay;
        match self.miss {
            Some(miss) => larger(next * (3.0 * self.decay).min(1.0), 0.5 * miss - 3.0 * next),
            None => 2.0 * next,
        }
    }
}

/// The errors allowed in one of Newton's unknowns.
#[derive(Clone, Copy, Debug, Default)]
struct Allowed {
    /// For its effect on the rest of the run.
    lasting: f64,
    /// For output inside the step; infinite if it is not output.
    shown: f64,
    /// In Newton's method.
    correction: f64,
    /// What is put down to rounding error.
    noise: f64,
}

pub(super) struct Accuracy {
    pub sizes: Sizes,
    /// The error allowed in each slot below a highest derivative, and in each unknown of order 0.
    pub slot_errors: Vec<f64>,
    /// About the error that the attempt leaves in each unknown's value at the end of the step.
    pub end_errors: Vec<f64>,
    tol: f64,
    is_shown: Vec<bool>,
    signal_uses: Vec<SignalUse>,
    allowed: Vec<Allowed>,
    /// The error at the end of the latest step and of the present attempt: for each of the
    /// system's unknowns, then for each signal.
    slack: [Vec<f64>; 2],
    output_errors: Vec<f64>,
    /// The rounding error of each unknown in the latest step.
    earlier_noise: Vec<f64>,
    /// For each unknown, whether it has ever been far above the rounding error that has added up in it.
    has_digits: Vec<bool>,
}

impl Accuracy {
    pub fn new(equations: &Equations, unknowns: usize, tol: f64) -> Self {
        let Equations { layout, terms, .. } = equations;
        let uses = collocated(terms).zip(&layout.terms).flat_map(|(term, ports)| {
            (0..ports.signals.len()).map(|signal| term.signal_use(signal))
        });
        let slack = vec![0.0; layout.unknowns.len() + layout.signals];
        Self {
            sizes: Sizes::new(layout),
            slot_errors: vec![0.0; layout.slots()],
            end_errors: vec![0.0; layout.unknowns.len()],
            tol,
            is_shown: layout.unknowns.iter().map(|place| layout.shows(place.highest)).collect(),
            signal_uses: uses.collect(),
            allowed: vec![Allowed::default(); unknowns],
            slack: [slack.clone(), slack],
            output_errors: vec![0.0; layout.outputs],
            earlier_noise: vec![0.0; unknowns],
            has_digits: layout
                .unknowns
                .iter()
                .map(|place| place.order() > 0 && layout.start[place.first] != 0.0)
                .collect(),
        }
    }

    /// Sets the errors allowed, for the present values of `trial`.
    pub fn update(
        &mut self,
        layout: &Layout,
        length: f64,
        start: &[f64],
        trial: &Trial,
        jacobian: &Jacobian,
    ) {
        self.sizes.measure(layout, start, &trial.slots);
        let floor = if jacobian.knows_rounding { 0.0 } else { BLIND_FLOOR };
        for (index, place) in layout.unknowns.iter().enumerate() {
            self.allowed[index] = match place.order() {
                0 => self.allow_value(place, self.is_shown[index], floor, start[place.first]),
                _ => {
                    let singular = match SINGULAR_SHOWN * self.sizes.shortness {
                        floor if floor > 1.0 && !is_mended(layout, place, jacobian) => 1.0,
                        floor => floor,
                    };
                    self.allow_derivative(
                        place,
                        self.is_shown[index],
                        larger(floor, singular),
                        (start, length),
                    )
                }
            };
            let noise = jacobian.noise[index];
            let is_swamped = place.order() > 0
                && self.has_digits[index]
                && place.over(noise, length) > MOST_NOISE * self.sizes.slots[place.first].peak;
            self.allowed[index].noise = if is_swamped { 0.0 } else { noise };
        }
        let level = LEVEL_ERROR * self.tol;
        for (allowed, &noise) in
            self.allowed.iter_mut().zip(&jacobian.noise).skip(layout.unknowns.len())
        {
            *allowed = Allowed { lasting: f64::INFINITY, shown: level, correction: level, noise };
        }
    }

    /// `tol` times a size, or times `floor` of its peak if that is more.
    fn relative(&self, size: Size, floor: f64) -> f64 {
        self.tol
            * larger(larger(size.now, floor * size.typical()), larger(size.least(), LEAST_SIZE))
    }

    fn allow_value(&mut self, place: &Place, is_shown: bool, floor: f64, start: f64) -> Allowed {
        let size = self.sizes.slots[place.first];
        let allowed = |size: Size, rate: f64| {
            let relative = self.relative(size, larger(floor, rate * self.sizes.shortness));
            larger(relative, self.tol * place.least_size)
        };
        let [shown, lasting] =
            [SINGULAR_SHOWN, SINGULAR_INTEGRATED].map(|rate| allowed(size.held_back(start), rate));
        let correction = allowed(size, SINGULAR_SHOWN)
            .min(LEAST_ACCURACY * larger(size.now, larger(size.typical(), LEAST_SIZE)));
        self.slot_errors[place.first] = correction;
        Allowed {
            lasting: INTEGRAL_GAIN * lasting,
            shown: if is_shown { shown } else { f64::INFINITY },
            correction,
            noise: 0.0,
        }
    }

    fn allow_derivative(
        &mut self,
        place: &Place,
        is_shown: bool,
        floor: f64,
        (start, length): (&[f64], f64),
    ) -> Allowed {
        let (mut lasting, mut gain) = (f64::INFINITY, INTEGRAL_GAIN / length);
        // How far each slot would get on the derivatives that it starts with.
        let mut reach = start[place.highest].abs();
        for slot in (place.first..place.highest).rev() {
            reach = start[slot].abs() + length * reach;
            let least = if slot == place.first { self.tol * place.least_size } else { 0.0 };
            self.slot_errors[slot] =
                larger(self.relative(self.sizes.slots[slot].held_back(reach), floor), least);
            lasting = lasting.min(gain * self.slot_errors[slot]);
            gain *= FURTHER_GAIN / length;
        }
        let slope = self.sizes.slots[place.highest].now;
        let shown = if is_shown {
            larger(SHOWN_SLOPE * self.tol * slope, SHOWN_LIMIT * lasting)
        } else {
            f64::INFINITY
        };
        // A correction enters the integral in full, and not diminished as the top term does.
        let correction = (lasting.min(shown) / INTEGRAL_GAIN)
            .min(larger(slope, lasting / INTEGRAL_GAIN * LEAST_ACCURACY));
        Allowed { lasting, shown, correction, noise: 0.0 }
    }

    /// Newton's latest correction over the error allowed. Rounding error counts as converged, unless
    /// the correction would leave nothing of a value that has digits.
    pub fn correction_size(&self, layout: &Layout, trial: &Trial, jacobian: &Jacobian) -> f64 {
        (0..trial.count).fold(0.0, |most, index| {
            let correction = peak(&jacobian.correction[index]);
            let is_wild = layout.unknowns.get(index).is_some_and(|place| {
                let known = self.sizes.slots[place.first].typical();
                self.has_digits[index] && place.over(correction, jacobian.length()) > known
            });
            let is_noise = !is_wild && jacobian.holds_roughly(trial, index);
            let noise = if is_noise { self.allowed[index].noise } else { 0.0 };
            larger(most, correction / larger(self.allowed[index].correction, noise / CONVERGED))
        })
    }

    /// Whether the latest correction of an unknown is `factor` times what it can plausibly be,
    /// going by the values before that correction. One that has been 0 so far may be anything.
    pub fn has_run_away(
        &self,
        layout: &Layout,
        length: f64,
        jacobian: &Jacobian,
        factor: f64,
    ) -> bool {
        layout.unknowns.iter().zip(&jacobian.correction).zip(&jacobian.noise).any(
            |((place, correction), &noise)| {
                // Each slot's size over the step, as a size of the highest derivative.
                let sizes = self.sizes.slots[place.first..=place.highest].iter();
                let plausible = sizes
                    .fold(0.0, |most, size| larger(most / length, larger(size.now, size.peak)));
                self.sizes.slots[place.first].peak > 0.0
                    && plausible > NOISE_GAIN * noise
                    && peak(correction) > factor * plausible
            },
        )
    }

    /// Whether the iteration has strayed to where its matrix is nearly singular. The bound on rounding
    /// error is then so large that it would excuse any values at all.
    pub fn has_strayed(&self, layout: &Layout, jacobian: &Jacobian) -> bool {
        let has_strayed = |(index, place): (usize, &Place)| {
            let (size, noise) = (self.sizes.slots[place.highest], jacobian.noise[index]);
            size.peak > 0.0
                && size.now > STRAY_GROWTH * size.peak
                && noise > STRAY_NOISE * self.earlier_noise[index]
                && noise > CONVERGED * self.allowed[index].correction
        };
        self.sizes.shortness == 0.0 && layout.unknowns.iter().enumerate().any(has_strayed)
    }

    /// As [`correction_size`](Self::correction_size), for what the memory terms have still to converge.
    pub fn memory_lag(&mut self, layout: &Layout, trial: &Trial, jacobian: &mut Jacobian) -> f64 {
        for (error, output) in self.output_errors.iter_mut().zip(&trial.outputs) {
            *error = larger(output.unconverged - output.rounding, 0.0);
        }
        self.weigh_output_errors(layout, jacobian, |allowed| allowed.correction)
    }

    /// The effect of `output_errors` on the unknowns, over the errors that `allowed` picks.
    fn weigh_output_errors(
        &self,
        layout: &Layout,
        jacobian: &mut Jacobian,
        allowed: fn(&Allowed) -> f64,
    ) -> f64 {
        if self.output_errors.iter().all(|&error| error == 0.0) {
            return 0.0;
        }
        jacobian.propagate(layout, &self.output_errors, |_, _| 0.0);
        let ratios = jacobian.propagated().zip(&self.allowed).zip(&jacobian.noise);
        ratios.fold(0.0, |most, ((error, own), noise)| {
            larger(most, error / larger(allowed(own), NOISE_GAIN * noise))
        })
    }

    /// The error of a solved attempt over the error allowed.
    pub fn error(
        &mut self,
        equations: &Equations,
        step: &Step<'_>,
        known: Option<Known<'_>>,
        follows_corner: bool,
        trial: &Trial,
        jacobian: &mut Jacobian,
    ) -> f64 {
        let (Equations { layout, terms, .. }, count) = (equations, equations.layout.unknowns.len());
        self.sizes.measure_solved(&trial.slots, &trial.signals);
        let mut worst = 0.0;
        for (index, values) in trial.unknowns[..trial.count].iter().enumerate() {
            let (Allowed { lasting, shown, correction, noise }, place) =
                (self.allowed[index], layout.unknowns.get(index));
            let start = known.zip(place).map(|(known, place)| known.state[place.highest]);
            let tail = Tail::new(step, values, start, start.map_or(0.0, |_| self.slack[0][index]));
            let error = match place.map(|place| place.order()) {
                Some(0) => larger(tail.pointwise() / shown, tail.next_term() / lasting),
                Some(_) => larger(tail.integrated(follows_corner) / lasting, tail.top / shown),
                None => tail.pointwise() / shown,
            };
            let noise = NOISE_GAIN * noise;
            worst = larger(worst, error.min(larger(tail.top, tail.miss.unwrap_or(0.0)) / noise));
            if let Some(place) = place {
                self.slack[1][index] = tail.top * tail.decay + noise + CONVERGED * correction;
                let left_over =
                    tail.top * tail.decay * tail.decay * tail.decay + jacobian.noise[index];
                self.end_errors[index] = place.over(left_over, step.leg.length / INTEGRAL_GAIN);
            }
        }
        let is_forgiven = follows_corner
            && self.sizes.shortness > 0.0
            && layout.unknowns.iter().any(|place| is_mended(layout, place, jacobian));
        for signal in 0..layout.signals {
            let start = known.map(|known| known.signals[signal]);
            let error = self.signal_error(step, signal, count, start, trial, jacobian);
            worst = larger(worst, if is_forgiven { 0.0 } else { error });
        }
        self.output_errors.fill(0.0);
        for (term, ports) in collocated(terms).zip(&layout.terms) {
            term.error(step, &mut self.output_errors[ports.outputs.clone()]);
        }
        let is_finite = peak(trial.slots.as_flattened())
            + peak(trial.signals.as_flattened())
            + peak(&self.output_errors)
            < f64::INFINITY;
        let of_terms = self.weigh_output_errors(layout, jacobian, |allowed| {
            allowed.lasting.min(INTEGRAL_GAIN * allowed.shown)
        });
        if is_finite { larger(worst, of_terms) } else { f64::NAN }
    }

    fn signal_error(
        &mut self,
        step: &Step<'_>,
        signal: usize,
        count: usize,
        start: Option<f64>,
        trial: &Trial,
        jacobian: &Jacobian,
    ) -> f64 {
        let (size, shortness) = (self.sizes.signals[signal], self.sizes.shortness);
        let allowed = |rate: f64| self.relative(size, larger(SIGNAL_FLOOR, rate * shortness));
        let tail = || Tail::new(step, &trial.signals[signal], start, self.slack[0][count + signal]);
        let (tail, error) = match self.signal_uses[signal] {
            SignalUse::Unwatched => return 0.0,
            SignalUse::Integrated => {
                let tail = tail();
                let error = tail.next_term() / (INTEGRAL_GAIN * allowed(SINGULAR_INTEGRATED));
                (tail, error)
            }
            SignalUse::Stored => {
                let tail = tail();
                let error = tail.pointwise() / allowed(SINGULAR_SHOWN);
                (tail, error)
            }
        };
        let noise = NOISE_GAIN * jacobian.signal_noise[signal];
        self.slack[1][count + signal] =
            tail.top * tail.decay + noise + CONVERGED * self.tol * size.now;
        error.min(larger(tail.top, tail.miss.unwrap_or(0.0)) / noise)
    }

    /// The change that would go unnoticed in each of Newton's unknowns, and then in each signal.
    pub fn resolutions(&self, jacobian: &Jacobian) -> impl Iterator<Item = f64> {
        let unknowns = self.allowed.iter().map(|allowed| larger(allowed.noise, allowed.correction));
        unknowns.chain(jacobian.signal_noise.iter().copied())
    }

    /// Whether some unknown of the attempt is excused from the tolerance by its rounding error.
    pub fn leans_on_noise(&self) -> bool {
        self.allowed.iter().any(|allowed| allowed.noise > allowed.correction)
    }

    /// Whether rounding error alone may put an output of order 0 far outside the tolerance.
    pub fn is_swamped_by_rounding(&self, layout: &Layout, jacobian: &Jacobian) -> bool {
        let places = layout.unknowns.iter().enumerate();
        places.filter(|&(index, place)| place.order() == 0 && self.is_shown[index]).any(
            |(index, place)| {
                let allowed = self.relative(self.sizes.slots[place.first], 1.0);
                self.sizes.is_under_way() && jacobian.noise[index] > SWAMPED * allowed
            },
        )
    }

    /// Whether the misfit of the memory terms alone may put the solution far outside the tolerance.
    pub fn is_swamped_by_misfit(&mut self, equations: &Equations, jacobian: &mut Jacobian) -> bool {
        self.output_errors.fill(0.0);
        for (term, ports) in collocated(&equations.terms).zip(&equations.layout.terms) {
            term.misfit(&mut self.output_errors[ports.outputs.clone()]);
        }
        if self.sizes.shortness > 0.0 || self.output_errors.iter().all(|&error| error == 0.0) {
            return false;
        }
        jacobian.propagate(&equations.layout, &self.output_errors, |_, _| 0.0);
        let length = jacobian.length();
        equations.layout.unknowns.iter().zip(jacobian.propagated()).any(|(place, error)| {
            let error = place.over(error, length);
            let size = self.sizes.slots[place.first];
            size.typical() > 0.0
                && error > MISFIT * larger(self.relative(size, 1.0), self.tol * place.least_size)
        })
    }

    /// Notes that the attempt stands.
    pub fn accept(&mut self, layout: &Layout, length: f64, jacobian: &Jacobian) {
        self.earlier_noise.copy_from_slice(&jacobian.noise);
        self.sizes.accept(length);
        for ((has_digits, place), &noise) in
            self.has_digits.iter_mut().zip(&layout.unknowns).zip(&jacobian.noise)
        {
            let peak = self.sizes.slots[place.first].peak;
            *has_digits |= place.over(noise, self.sizes.age) < MOST_NOISE * peak;
        }
        self.slack.swap(0, 1);
    }
}

/// Whether only memory fixes the highest derivative of an unknown, as with a Caputo derivative
/// written as an integral of y'. Such a y' can be too singular at the start for any step to resolve.
/// But the equation then holds y itself to its past, and later steps mend the error of the first.
fn is_mended(layout: &Layout, place: &Place, jacobian: &Jacobian) -> bool {
    let is_absent = |row: usize| jacobian.size(row, place.highest) == 0.0;
    place.order() > 0 && (0..layout.unknowns.len()).all(is_absent)
}
