//! Stepping the modes in the plane. Collocation holds the frame still for the step, and moves the
//! modes to the new centroid afterwards.

use super::directions::{along, angle, around, directions, interpolate};
use super::{PER_DROPLET, PlaneWaves};
use crate::collocation::{LAST, STAGES, StageMatrix, Stages, Step};
use crate::error::Shortfall;
use crate::lanes::{Lanes, total};
use crate::limits::MAX_DROPLETS;
use crate::math::fourier::good_size;
use crate::math::{larger, sqrt, turn};
use crate::memory::propagator::{Propagator, apply_to_lanes, reading_weights, weigh};
use crate::memory::reach::{Reach, STRIDE};
use crate::memory::resolution::Resolution;
use crate::memory::{Collocation, Form, LocalModes, Modes, Output, Report, Setting, Term};
use crate::simulation::{Axis, History, Node};
use alloc::{vec, vec::Vec};
use core::array::from_fn;
use num_complex::Complex64;
use wide::f64x2;

/// The directions in which the bound on the mode count is kept.
const BOUND_DIRECTIONS: usize = 16;
/// H is drawn through at least this many directions. Above the second count its own are enough.
const CURVE_POINTS: usize = 128;
const FINE_ENOUGH: usize = 512;

pub(super) struct PlaneModes {
    decay: f64,
    directions: Vec<Lanes>,
    resolution: Resolution,
    /// The signals that `resolution` has followed to.
    followed: Vec<f64>,
    propagator: Propagator,
    /// The centroid at the start of a collocation step.
    anchor: [f64; 2],
    /// For each pair of directions, the modes at the stages, taken about that point.
    stages: Vec<Stages<Lanes>>,
    /// The top Legendre term of their forcing, as each direction's share of the push.
    top_term: f64,
}

/// The mean position of the droplets that have `signals`, or with `first = 2` their mean velocity.
#[inline]
fn mean(signals: &[f64], first: usize) -> [f64; 2] {
    let droplets = signals.as_chunks::<PER_DROPLET>().0;
    [first, first + 1]
        .map(|at| droplets.iter().map(|droplet| droplet[at]).sum::<f64>() / droplets.len() as f64)
}

/// The centre of the frame that the modes are taken in.
pub(crate) fn centroid(signals: &[f64]) -> [f64; 2] {
    mean(signals, 0)
}

/// Each droplet's position from `centre`.
#[inline]
fn offsets(signals: &[f64], centre: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
    signals
        .as_chunks::<PER_DROPLET>()
        .0
        .iter()
        .map(move |at| [at[0] - centre[0], at[1] - centre[1]])
}

fn top_speed(signals: &[f64]) -> f64 {
    let squares =
        signals.as_chunks::<PER_DROPLET>().0.iter().map(|at| at[2] * at[2] + at[3] * at[3]);
    sqrt(squares.fold(0.0, larger))
}

impl PlaneModes {
    pub(super) fn new(waves: &PlaneWaves, Setting { tol, span, .. }: Setting) -> Self {
        let gain = waves.gain.map(|gain| gain * waves.droplets as f64);
        let reach = Reach::new(BOUND_DIRECTIONS, 1.0, waves.decay, tol, gain);
        let resolution = Resolution::new(waves.nodes, reach, span.0, waves.droplets);
        let directions = directions(resolution.size().next_multiple_of(2));
        Self {
            decay: waves.decay,
            stages: vec![[Lanes::ZERO; STAGES]; directions.len()],
            directions,
            resolution,
            followed: vec![0.0; PER_DROPLET * waves.droplets],
            propagator: Propagator::new(vec![((-waves.decay).into(), Complex64::ONE)]),
            anchor: [0.0; 2],
            top_term: 0.0,
        }
    }

    fn follow_to(&mut self, t: f64, signals: &[f64]) {
        let ([from, to], mut spread) =
            ([&self.followed[..], signals].map(centroid), [[0.0; 2]; MAX_DROPLETS]);
        spread.iter_mut().zip(offsets(signals, to)).for_each(|(slot, offset)| *slot = offset);
        self.resolution.follow(
            t,
            [to[0] - from[0], to[1] - from[1]],
            &spread[..signals.len() / PER_DROPLET],
        );
        self.followed.copy_from_slice(signals);
    }

    /// `exp(i k·(x - anchor))` at each stage, for one droplet's signals.
    fn phases(&self, k: Lanes, droplet: &[Stages]) -> Stages<Lanes> {
        from_fn(|stage| {
            Lanes::turn(along(k, [0, 1].map(|axis| droplet[axis][stage] - self.anchor[axis])))
        })
    }

    fn forcing(&self, k: Lanes, signals: &[Stages]) -> Stages<Lanes> {
        signals.chunks(PER_DROPLET).fold([Lanes::ZERO; STAGES], |sum, droplet| {
            let phases = self.phases(k, droplet);
            from_fn(|stage| sum[stage] + phases[stage].conj())
        })
    }

    /// The Legendre series of a pair of modes over the step.
    fn series(&self, step: &Step<'_>, start: Lanes, forcing: &Stages<Lanes>) -> Stages<Lanes> {
        let mut series = apply_to_lanes(&step.tableau.integral_series, forcing)
            .map(|term| term * step.leg.length);
        series[0] += start;
        self.propagator.resolvents[0].solve(series)
    }
}

impl Term for PlaneModes {
    fn report(&self) -> Report {
        Report {
            exponentials: self.propagator.terms.clone(),
            ..Report::new(Form::Wavenumbers, self.mode_count())
        }
    }

    fn mode_count(&self) -> usize {
        2 * self.directions.len()
    }

    fn start(&mut self, signals: &[f64]) {
        self.followed.copy_from_slice(signals);
        self.follow_to(self.resolution.time(), signals);
    }

    fn adapt(&mut self, _: f64, _: &[f64], modes: &mut Vec<Lanes>) {
        self.resolution.grow(|count| {
            (*modes, self.directions) = (interpolate(modes, count), directions(count));
            self.stages.resize(modes.len(), [Lanes::ZERO; STAGES]);
            true
        });
    }

    fn longest_step(&self, signals: &[f64]) -> f64 {
        STRIDE / top_speed(signals)
    }

    fn follow(&mut self, t: f64, signals: &[f64]) -> Option<Shortfall> {
        let moves = offsets(signals, [0.0; 2]).zip(offsets(&self.followed, [0.0; 2]));
        let squares = moves.map(|([x, y], [x0, y0])| (x - x0) * (x - x0) + (y - y0) * (y - y0));
        if self.resolution.is_due(t, sqrt(squares.fold(0.0, larger))) {
            self.follow_to(t, signals);
        }
        self.resolution.shortfall(signals.len() == PER_DROPLET)
    }

    fn history(&self, _: &[f64], modes: &[Lanes], out: &mut History) -> bool {
        let count = self.mode_count();
        let nodes = around(modes).into_iter().enumerate().map(|(index, value)| {
            let at = angle(index, count);
            Node { at, k: turn(at), value }
        });
        out.set_nodes(Axis::Direction, nodes);
        if count > FINE_ENOUGH || !self.resolution.interpolates() {
            out.join_nodes();
        } else {
            let fine = good_size((2 * count).max(CURVE_POINTS));
            let curve = around(&interpolate(modes, fine)).into_iter().enumerate();
            out.curve.extend(curve.map(|(index, value)| (angle(index, fine), value)));
        }
        true
    }
}

impl Collocation for PlaneModes {
    fn outputs_now(
        &mut self,
        _: f64,
        before: &[f64],
        signals: &[f64],
        modes: &[Lanes],
        out: &mut [f64],
    ) {
        for (out, offset) in out.chunks_mut(2).zip(offsets(signals, centroid(before))) {
            let pushes = self
                .directions
                .iter()
                .zip(modes)
                .map(|(&k, &mode)| k.scale((mode * Lanes::turn(along(k, offset))).im));
            let push = pushes.fold(Lanes::ZERO, |sum, push| sum + push);
            out.copy_from_slice(
                &[push.re, push.im].map(|part| total(part) / self.mode_count() as f64),
            );
        }
    }

    fn begin(&mut self, step: &Step<'_>, before: &[f64], _: &[Stages], _: &[Lanes]) {
        self.anchor = centroid(before);
        self.propagator.prepare(step);
    }

    fn solve(&mut self, step: &Step<'_>, signals: &[Stages], modes: &[Lanes], out: &mut [Output]) {
        let share = 1.0 / self.mode_count() as f64;
        let (mut tops, mut size) = (f64x2::ZERO, f64x2::ZERO);
        out.fill(Output::default());
        for (index, (&k, &start)) in self.directions.iter().zip(modes).enumerate() {
            let forcing = self.forcing(k, signals);
            let stages =
                apply_to_lanes(&step.tableau.synthesise, &self.series(step, start, &forcing));
            tops += weigh(&step.tableau.analyse[LAST], &forcing.map(|value| value - forcing[LAST]))
                .norm_sqr()
                .sqrt();
            size += stages[LAST].norm_sqr().sqrt();
            for (out, droplet) in out.chunks_mut(2).zip(signals.chunks(PER_DROPLET)) {
                for (stage, phase) in self.phases(k, droplet).into_iter().enumerate() {
                    let push = k.scale((stages[stage] * phase).im * share);
                    out[0].values[stage] += total(push.re);
                    out[1].values[stage] += total(push.im);
                }
            }
            self.stages[index] = stages;
        }
        self.top_term = total(tops) * share;
        out.iter_mut().for_each(|out| out.rounding = f64::EPSILON * total(size) * share);
    }

    /// Each droplet's response to its own position, in the waves as they stand. The waves that
    /// it makes within the step are left out.
    fn respond(&mut self, _: &Step<'_>, signals: &[Stages], _: &[Lanes], out: &mut [StageMatrix]) {
        let share = 1.0 / self.mode_count() as f64;
        for (&k, stages) in self.directions.iter().zip(&self.stages) {
            for (index, droplet) in signals.chunks(PER_DROPLET).enumerate() {
                for (stage, phase) in self.phases(k, droplet).into_iter().enumerate() {
                    let (bend, parts) = (stages[stage].real_product(phase) * share, [k.re, k.im]);
                    for (push, axis) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                        let entry = (2 * index + push) * signals.len() + PER_DROPLET * index + axis;
                        out[entry][stage][stage] += total(bend * parts[push] * parts[axis]);
                    }
                }
            }
        }
    }

    fn error(&self, _: &Step<'_>, out: &mut [f64]) {
        out.fill(self.propagator.error(self.top_term));
    }
}

impl Modes for PlaneModes {
    fn modes_at(
        &mut self,
        step: &Step<'_>,
        fraction: f64,
        signals: &[Stages],
        now: &[f64],
        from: &[Lanes],
        out: &mut [Lanes],
    ) {
        let ((of_start, of_series), centre) = (reading_weights(step, fraction), centroid(now));
        let shift = [0, 1].map(|axis| centre[axis] - self.anchor[axis]);
        for ((out, &start), &k) in out.iter_mut().zip(from).zip(&self.directions) {
            let series = self.series(step, start, &self.forcing(k, signals));
            *out = (start * of_start + weigh(&of_series, &series)) * Lanes::turn(along(k, shift));
        }
    }
}

impl LocalModes for PlaneModes {
    fn slopes(&self, signals: &[f64], modes: &[Lanes], slopes: &mut [Lanes], out: &mut [f64]) {
        let (drift, decay) = (mean(signals, 2), f64x2::splat(-self.decay));
        for ((slope, &mode), &k) in slopes.iter_mut().zip(modes).zip(&self.directions) {
            *slope = Lanes { re: decay, im: along(k, drift) } * mode;
        }
        let (share, is_alone) = (1.0 / self.mode_count() as f64, signals.len() == PER_DROPLET);
        for (out, offset) in
            out.as_chunks_mut::<2>().0.iter_mut().zip(offsets(signals, centroid(signals)))
        {
            let mut push = Lanes::ZERO;
            for ((slope, &mode), &k) in slopes.iter_mut().zip(modes).zip(&self.directions) {
                let phase = if is_alone { Lanes::ONE } else { Lanes::turn(along(k, offset)) };
                *slope += phase.conj();
                push += k.scale(mode.re * phase.im + mode.im * phase.re);
            }
            *out = [total(push.re) * share, total(push.im) * share];
        }
    }

    fn fastest_rate(&self, signals: &[f64]) -> f64 {
        self.decay + top_speed(signals)
    }

    fn favours_explicit_steps(&self) -> bool {
        true
    }
}
