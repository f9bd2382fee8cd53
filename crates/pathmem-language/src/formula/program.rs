//! Expressions made ready for a solver: their values, derivatives, corners and switches.

use super::beside::Beside;
use super::enclosure::Interval;
use super::features::Features;
use super::graph::{Bank, Graph, Id};
use super::guard::Guards;
use super::jet::Jet;
use super::limit::limit;
use super::switches::Switches;
use super::tape::{Arithmetic, FEW_SLOTS, Tape, with_slots};
use pathmem::Stretch;
use pathmem::function::{NearCorner, Span, Switch};
use pathmem_text::Problem;

/// What expressions are evaluated at.
#[derive(Clone, Copy)]
pub(crate) struct Inputs<'a> {
    pub time: f64,
    pub near: Option<NearCorner>,
    pub state: &'a [f64],
    pub memory: &'a [f64],
    /// If empty, each switch follows its argument.
    pub levels: &'a [f64],
}

impl Inputs<'_> {
    fn read(&self, bank: Bank, index: usize) -> f64 {
        let values = match bank {
            Bank::Time => return self.time,
            Bank::State => self.state,
            Bank::Memory => self.memory,
            _ => self.levels,
        };
        values.get(index).copied().unwrap_or(f64::NAN)
    }
}

/// Expressions that are worked out together.
pub(crate) struct Routine {
    pub(super) free: Tape,
    /// The same with switches held at their levels, if there are any.
    held: Option<Tape>,
    has_corners: bool,
}

impl Routine {
    #[inline(always)]
    fn tape(&self, at: &Inputs<'_>) -> &Tape {
        match &self.held {
            Some(held) if !at.levels.is_empty() => held,
            _ => &self.free,
        }
    }

    /// Fills `values`, and says whether the time was taken as one number.
    #[inline(always)]
    fn run(&self, tape: &Tape, at: &Inputs<'_>, values: &mut [f64]) -> bool {
        // Beside 0, one number holds all the digits.
        if let (true, Some(near)) = (self.has_corners, at.near)
            && near.corner != 0.0
            && run_beside(tape, at, near, values)
        {
            return false;
        }
        tape.evaluate(values, &[&[at.time], at.state, at.memory, at.levels]);
        true
    }

    /// Writes the value of each expression, and says whether all are finite. One that is 0/0 at
    /// this time takes its limit.
    pub fn values(&self, at: &Inputs<'_>, out: &mut [f64]) -> bool {
        let tape = self.tape(at);
        if tape.slots() <= FEW_SLOTS {
            return self.values_with(tape, at, &mut [0.0; FEW_SLOTS], out);
        }
        let mut is_finite = true;
        with_slots(tape.slots(), &mut |values| is_finite = self.values_with(tape, at, values, out));
        is_finite
    }

    fn values_with(
        &self,
        tape: &Tape,
        at: &Inputs<'_>,
        values: &mut [f64],
        out: &mut [f64],
    ) -> bool {
        self.run(tape, at, values);
        let (outputs, mut place, mut is_finite) = (tape.outputs(), 0, true);
        while place < outputs.len() && place < out.len() {
            let slot = outputs[place];
            let value = if values[slot].is_nan() {
                limit(&|shift| jet(tape, slot, at, shift).value)
            } else {
                values[slot]
            };
            (out[place], is_finite, place) = (value, is_finite && value.is_finite(), place + 1);
        }
        is_finite
    }

    /// The derivative in time of the first expression.
    pub fn slope(&self, at: &Inputs<'_>) -> f64 {
        let slot = self.free.outputs()[0];
        let here = jet(&self.free, slot, at, 0.0);
        if !here.value.is_nan() {
            return here.slope;
        }
        limit(&|shift| {
            let there = jet(&self.free, slot, at, shift);
            if there.value.is_nan() { there.value } else { there.slope }
        })
    }

    /// Bounds on the first expression, over the box that has these corners.
    pub fn bounds(&self, low: &Inputs<'_>, high: &Inputs<'_>) -> [f64; 2] {
        let range = |bank, index| Interval::hull(&[low.read(bank, index), high.read(bank, index)]);
        let Interval { low, high } = self.free.first(&range);
        [low, high]
    }

    /// Differentiates each expression in `rows`, and tells `sink` what is not 0.
    pub fn differentiate(
        &self,
        at: &Inputs<'_>,
        rows: std::ops::Range<usize>,
        sink: &mut dyn Sink,
    ) {
        let tape = self.tape(at);
        with_slots(2 * tape.slots(), &mut |slots| {
            let (values, effects) = slots.split_at_mut(tape.slots());
            let time_is_rounded = self.run(tape, at, values);
            for row in rows.clone() {
                let write = &mut |bank, index, slope| sink.slope(row, bank, index, slope);
                let bound = tape.differentiate(row, values, time_is_rounded, effects, write);
                sink.rounding(row, bound);
            }
        });
    }
}

/// Takes the derivatives of a [`Routine`].
pub(crate) trait Sink {
    fn slope(&mut self, row: usize, bank: Bank, index: usize, slope: f64);

    /// Takes a bound on the rounding error of a row's value.
    fn rounding(&mut self, row: usize, bound: f64);
}

/// Fills `values` just beside a corner, unless no part of the tape turns there.
#[cold]
fn run_beside(tape: &Tape, at: &Inputs<'_>, near: NearCorner, values: &mut [f64]) -> bool {
    let mut turns = false;
    with_slots(tape.slots(), &mut |slots| {
        tape.run(slots, &|bank, index| match bank {
            Bank::Time => Beside::time(near),
            _ => Beside::constant(at.read(bank, index)),
        });
        for (value, slot) in values.iter_mut().zip(&*slots) {
            (*value, turns) = (slot.value(), turns || slot.turns);
        }
    });
    turns
}

/// The value and the slope in one slot, with the time moved by `shift`.
fn jet(tape: &Tape, slot: usize, at: &Inputs<'_>, shift: f64) -> Jet {
    tape.value_in(slot, &|bank, index| match bank {
        Bank::Time => Jet::variable(at.time + shift),
        _ => Jet::constant(at.read(bank, index)),
    })
}

/// `N` lists of expressions that share their switches.
pub(crate) struct Program<const N: usize> {
    pub routines: [Routine; N],
    pub switches: Vec<Switch>,
    pub switch_arguments: Routine,
    guards: Guards,
    features: Features,
}

impl<const N: usize> Program<N> {
    /// # Errors
    /// If the expressions are too intricate to search for corners.
    pub fn new(graph: &mut Graph, lists: [&[Id]; N]) -> Result<Self, Problem> {
        let roots = lists.concat();
        let (guards, features) = (Guards::new(graph, &roots)?, Features::new(graph, &roots));
        let (switches, held) = Switches::hold(graph, &roots);
        let routine = |free: &[Id], held: &[Id]| Routine {
            free: Tape::new(graph, free),
            held: (free != held).then(|| Tape::new(graph, held)),
            has_corners: guards.has_corners(),
        };
        let mut held = &held[..];
        let routines =
            lists.map(|free| routine(free, held.split_off(..free.len()).unwrap_or(free)));
        let switch_arguments = routine(&switches.free_arguments, &switches.held_arguments);
        Ok(Self { routines, switches: switches.kinds, switch_arguments, guards, features })
    }

    /// As [`pathmem::Function::smooth_until`].
    pub fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        self.guards.smooth_until(from, to)
    }

    /// As [`pathmem::Function::resolves`].
    pub fn resolves(&self, from: &Inputs<'_>, to: &Inputs<'_>, span: Span) -> bool {
        self.features
            .are_sampled(&|bank, index| [from.read(bank, index), to.read(bank, index)], span)
    }
}
