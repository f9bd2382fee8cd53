//! A watch for an instability that could magnify the solver's own error.
//!
//! The equations are linearised and frozen, and parted into *loops*: sets of unknowns and memory terms
//! that all act on each other. A loop is unstable if its characteristic determinant has a root that
//! would outgrow the solution itself in the time since the start. In a nonlinear loop the root must
//! also be far faster than the motion, since frozen roots say nothing of a cycle or of chaos.

use super::magnification::finite;
use crate::integrate::embedded::Embedded;
use crate::integrate::equations::Equations;
use crate::math::larger;
use crate::math::winding::{Phase, may_have_root, slowest_root};
use crate::memory::Response;
use crate::simulation::Simulation;
use crate::system::{Point, Slopes};
use alloc::{vec, vec::Vec};
use core::ops::Range;
use num_complex::Complex64;

/// A root counts once it has had time for this many powers of e. That leaves room for one more
/// look before an error of `tol` could grow to one that brings a warning.
const LEAST_GROWTH: f64 = 3.0;
/// In a nonlinear loop, a root must be this many times faster than the motion.
const FASTER_THAN_MOTION: f64 = 10.0;
/// The motion is averaged over about this fraction of the time since the start.
const RECENT: f64 = 0.25;
/// A look is due when the time since the start, or the count of steps, has grown by its factor.
const AGE_RATIO: f64 = 2.0;
const STEP_RATIO: f64 = 1.5;
/// The most unknowns and terms in a loop that is watched. The work grows as their cube.
const MAX_LOOP: usize = 64;
/// The state is moved by this fraction of its size to see whether a derivative changes.
const NUDGE: f64 = 0.01;
/// A derivative that changes by less than this fraction is constant.
const CONSTANT: f64 = 1e-9;

/// An unstable root.
#[derive(Clone, Copy)]
pub(super) struct Root {
    /// A bound on its magnitude.
    pub size: f64,
    /// The latest time at which there was none.
    pub since: f64,
}

/// What an unknown has been doing.
#[derive(Clone, Copy)]
struct Motion {
    range: [f64; 2],
    /// The distance travelled recently.
    distance: f64,
    /// Its peak at the latest look.
    earlier_peak: f64,
}

impl Motion {
    fn peak(self) -> f64 {
        larger(-self.range[0], self.range[1])
    }
}

/// An unknown or a memory term, with its rows and its columns in a matrix of [`Slopes`].
struct Node {
    rows: Range<usize>,
    columns: Range<usize>,
    response: Response,
}

pub(super) struct Stability {
    /// The unknowns, then the terms.
    nodes: Vec<Node>,
    motions: Vec<Motion>,
    age: f64,
    /// The age and the steps at the latest look.
    looked: (f64, u64),
    root: Option<Root>,
    /// The derivatives at that look, and beside it.
    slopes: Slopes,
    beside: Slopes,
    /// Whether that look found every loop linear, and stable for the whole run.
    is_clear: bool,
    /// Work space: which node acts on which, one loop, its matrix, a term's transfers and a state.
    reaches: Vec<bool>,
    members: Vec<usize>,
    matrix: Phase,
    transfers: Vec<Complex64>,
    nudged: Vec<f64>,
}

impl Stability {
    pub fn new(run: &Embedded) -> Self {
        let Equations { system, layout, .. } = &run.equations;
        let (count, slots, switches) =
            (layout.unknowns.len(), layout.slots(), system.switches().len());
        let node = |rows, columns| Node { rows, columns, response: Response::Linear };
        let unknowns = layout
            .unknowns
            .iter()
            .zip(0..)
            .map(|(place, row)| node(row..row + 1, place.first..place.highest + 1));
        let terms = layout.terms.iter().map(|ports| {
            node(
                count + ports.signals.start..count + ports.signals.end,
                slots + ports.outputs.start..slots + ports.outputs.end,
            )
        });
        let nodes: Vec<Node> = unknowns.chain(terms).collect();
        let motion = |place: &crate::integrate::layout::Place| {
            let start = run.now().state[place.first];
            Motion { range: [start; 2], distance: 0.0, earlier_peak: start.abs() }
        };
        let slopes =
            Slopes::new(count + layout.signals + switches, slots + layout.outputs + switches);
        Self {
            motions: layout.unknowns.iter().map(motion).collect(),
            age: 0.0,
            looked: (0.0, 0),
            root: None,
            beside: slopes.clone(),
            slopes,
            is_clear: false,
            reaches: vec![false; nodes.len() * nodes.len()],
            members: Vec::with_capacity(nodes.len()),
            matrix: Phase::new(nodes.len().min(MAX_LOOP)),
            transfers: vec![Complex64::ZERO; layout.signals],
            nudged: vec![0.0; slots + layout.outputs],
            nodes,
        }
    }

    /// A watch that finds nothing.
    pub fn switched_off(self) -> Self {
        Self { nodes: Vec::new(), ..self }
    }

    /// The slowest unstable root at the latest look, of the loop in which that is fastest.
    pub fn root(&self) -> Option<Root> {
        self.root
    }

    /// What the error of an unknown is measured against. While it grows to new heights, as before a
    /// blow-up, an error that only shifts it slightly in time does not count.
    pub fn size_of(&self, run: &Embedded, index: usize) -> f64 {
        let (places, state) = (&run.equations.layout.unknowns, &run.now().state);
        let place = places[index];
        let group =
            places.iter().zip(&self.motions).filter(|(other, _)| other.group == place.group);
        let peak = group.map(|(_, motion)| motion.peak()).fold(place.least_size, larger);
        let is_rising = place.order() > 0 && state[place.first].abs() >= peak;
        if is_rising { larger(peak, state[place.first + 1].abs() * self.age) } else { peak }
    }

    /// Notes the latest step of `run`, and looks for a root if that is due.
    pub fn follow(&mut self, run: &mut Embedded) {
        if !run.stepper().is_implicit() || !super::can_judge(run) {
            return;
        }
        let (age, steps, [previous, now]) =
            (run.time() - run.span().0, run.clock.steps(), run.latest_ends());
        let kept = libm::pow(self.age / age, 1.0 / RECENT);
        for (motion, place) in self.motions.iter_mut().zip(&run.equations.layout.unknowns) {
            let (value, [low, high]) = (now.state[place.first], motion.range);
            motion.range = [low.min(value), high.max(value)];
            motion.distance = kept * motion.distance + (value - previous.state[place.first]).abs();
        }
        self.age = age;
        let is_due =
            age >= AGE_RATIO * self.looked.0 || steps as f64 >= STEP_RATIO * self.looked.1 as f64;
        if is_due || run.clock.finished() {
            let since = self.root.map_or(run.span().0 + self.looked.0, |root| root.since);
            self.root = self.look(run).map(|size| Root { size, since });
            self.looked = (age, steps);
            self.motions.iter_mut().for_each(|motion| motion.earlier_peak = motion.peak());
        }
    }

    /// The size of an unstable root, if there is one.
    fn look(&mut self, run: &mut Embedded) -> Option<f64> {
        let latest = run.stepper().slopes()?;
        if self.is_clear && latest.parts().0 == self.slopes.parts().0 {
            return None;
        }
        self.slopes.copy_from(latest);
        let knows_linearity = self.linearise_beside(run);
        let mut terms = self.nodes.iter_mut().skip(self.motions.len());
        run.freeze_terms(|response| {
            terms.next().into_iter().for_each(|node| node.response = response)
        });
        self.find_reaches();
        let (count, mut fastest) = (self.nodes.len(), None::<f64>);
        self.is_clear = true;
        for first in 0..self.motions.len().min(count) {
            let is_mate = |other: &usize| {
                self.reaches[first * count + other] && self.reaches[other * count + first]
            };
            self.members.clear();
            self.members.extend((0..count).filter(is_mate));
            if self.members.first() == Some(&first) && self.members.len() <= MAX_LOOP {
                let own = if knows_linearity && self.is_linear() {
                    Response::Linear
                } else {
                    Response::Nonlinear
                };
                let response = self
                    .members
                    .iter()
                    .map(|member| self.nodes[*member].response)
                    .fold(own, Response::max);
                let size = self.root_of_loop(run, response);
                fastest = size.into_iter().chain(fastest).reduce(f64::max);
            }
        }
        fastest
    }

    /// Takes the derivatives at a nearby state. Returns whether the system gives them.
    fn linearise_beside(&mut self, run: &Embedded) -> bool {
        let (now, Some(leg)) = (run.now(), run.clock.latest()) else { return false };
        for (nudged, value) in self.nudged.iter_mut().zip(now.state.iter().chain(&now.memory)) {
            *nudged = value * (1.0 + NUDGE);
        }
        let (state, memory) = self.nudged.split_at(now.state.len());
        self.beside.clear();
        let at = Point { near: leg.near(1.0), ..Point::new(leg.time(1.0), state, memory) };
        run.equations.system.linearise(&at, &mut self.beside)
    }

    /// The entries by which node `from` acts on node `to`.
    fn entries(&self, from: usize, to: usize) -> impl Iterator<Item = (usize, usize)> {
        let columns = self.nodes[from].columns.clone();
        self.nodes[to]
            .rows
            .clone()
            .flat_map(move |row| columns.clone().map(move |column| (row, column)))
    }

    /// Warshall's algorithm, for which nodes act on which by any path.
    fn find_reaches(&mut self) {
        let count = self.nodes.len();
        for index in 0..count * count {
            let acts = self
                .entries(index / count, index % count)
                .any(|(row, column)| finite(self.slopes.row(row)[column]) != 0.0);
            self.reaches[index] = acts;
        }
        for (via, from) in (0..count).flat_map(|via| (0..count).map(move |from| (via, from))) {
            if self.reaches[from * count + via] {
                (0..count).for_each(|to| {
                    self.reaches[from * count + to] |= self.reaches[via * count + to]
                });
            }
        }
    }

    fn is_linear(&self) -> bool {
        let is_constant = |(row, column): (usize, usize)| {
            let [here, beside] = [&self.slopes, &self.beside].map(|slopes| slopes.row(row)[column]);
            (here - beside).abs() <= CONSTANT * here.abs()
        };
        self.members
            .iter()
            .all(|&to| self.members.iter().all(|&from| self.entries(from, to).all(is_constant)))
    }

    fn root_of_loop(&mut self, run: &Embedded, response: Response) -> Option<f64> {
        (response != Response::Unknown).then_some(())?;
        let motions = || self.members.iter().filter_map(|member| self.motions.get(*member));
        let degree: usize =
            self.members.iter().map(|member| self.nodes[*member].columns.len() - 1).sum();
        // One equation of the first order can neither cycle nor be chaotic.
        let is_tame = response <= Response::Varying || self.members.len() == 1 && degree <= 1;
        let growths = motions().map(|motion| libm::log(motion.peak() / motion.earlier_peak));
        let growth = growths.filter(|growth| growth.is_finite()).reduce(f64::min).unwrap_or(0.0);
        let paces = motions().map(|motion| motion.distance / (motion.range[1] - motion.range[0]));
        let pace = if is_tame { 0.0 } else { paces.fold(0.0, f64::max) / (RECENT * self.age) };
        let least = LEAST_GROWTH / self.age
            + growth / (self.age - self.looked.0)
            + FASTER_THAN_MOTION * pace;
        let duration = run.span().1 - run.span().0;
        let phase = &mut |at| self.phase(&run.equations, at);
        // A loop that is stable for the whole run needs no further look until it changes.
        let is_clear = response == Response::Linear
            && duration.is_finite()
            && !may_have_root(phase, LEAST_GROWTH / duration, degree);
        let root = if is_clear { None } else { slowest_root(phase, least, degree) };
        self.is_clear &= is_clear;
        root
    }

    /// The direction of the loop's characteristic determinant, for a change that goes as `exp(rate t)`.
    fn phase(&mut self, equations: &Equations, rate: Complex64) -> Complex64 {
        let (size, unknowns) = (self.members.len(), self.motions.len());
        let matrix = self.matrix.begin(size);
        for (place, (entries, &to)) in matrix.chunks_mut(size).zip(&self.members).enumerate() {
            let (rows, is_term) = (self.nodes[to].rows.clone(), to >= unknowns);
            let weights = &mut self.transfers[..if is_term { rows.len() } else { 0 }];
            if is_term && let Some(term) = equations.terms[to - unknowns].as_transfer() {
                term.transfer(rate, weights);
            }
            for (entry, &from) in entries.iter_mut().zip(&self.members) {
                let by_row = rows.clone().map(|row| {
                    let slopes =
                        self.slopes.row(row)[self.nodes[from].columns.clone()].iter().rev();
                    slopes.fold(Complex64::ZERO, |sum, slope| sum * rate + finite(*slope))
                });
                *entry = by_row
                    .enumerate()
                    .map(|(row, sum)| weights.get(row).map_or(sum, |weight| -weight * sum))
                    .sum();
            }
            entries[place] += f64::from(is_term);
        }
        self.matrix.of_determinant()
    }
}
