//! Expressions made ready for a solver: their values, derivatives, corners and switches.

use crate::beside::Beside;
use crate::enclosure::Interval;
use crate::features::Features;
use crate::graph::{Bank, Graph, Id};
use crate::guard::Guards;
use crate::jet::Jet;
use crate::limit::limit;
use crate::switches::Switches;
use crate::tape::{Arithmetic, Tape, with_slots};
use pathmem::Stretch;
use pathmem::function::{NearCorner, Span, Switch};
use pathmem::system::{Point, Slopes};

/// The most slots that are quick to clear.
const FEW_SLOTS: usize = 16;

/// One input at a point. It is NaN if the point has no such input.
#[inline]
fn read(at: &Point<'_>, bank: Bank, index: usize) -> f64 {
    let values = match bank {
        Bank::Time => return at.t,
        Bank::State => at.state,
        Bank::Memory => at.memory,
        _ => at.levels,
    };
    values.get(index).copied().unwrap_or(f64::NAN)
}

/// Expressions that are worked out together.
pub(crate) struct Routine {
    pub free: Tape,
    /// The same with switches held at their levels, if there are any.
    held: Option<Tape>,
    has_corners: bool,
}

impl Routine {
    fn tape(&self, at: &Point<'_>) -> &Tape {
        match &self.held {
            Some(held) if !at.levels.is_empty() => held,
            _ => &self.free,
        }
    }

    /// The number of expressions.
    fn len(&self) -> usize {
        self.free.outputs().len()
    }

    /// The room that [`values_in`](Self::values_in) needs.
    pub fn slots(&self) -> usize {
        self.free.slots().max(self.held.as_ref().map_or(0, Tape::slots))
    }

    /// Fills `slots`, and says whether the time was taken as one number.
    #[inline(always)]
    fn run(&self, tape: &Tape, at: &Point<'_>, slots: &mut [f64]) -> bool {
        // Beside 0, one number holds all the digits.
        if let (true, Some(near)) = (self.has_corners, at.near)
            && near.corner != 0.0
            && run_beside(tape, at, near, slots)
        {
            return false;
        }
        tape.run_inlined(slots, |bank, index| read(at, bank, index));
        true
    }

    /// Writes the value of each expression. One that is 0/0 at this time takes its limit.
    pub fn values(&self, at: &Point<'_>, out: &mut [f64]) {
        match self.slots() {
            0..=FEW_SLOTS => _ = self.values_in(&mut [0.0; FEW_SLOTS], at, out),
            count => with_slots(count, &mut |slots| _ = self.values_in(slots, at, out)),
        }
    }

    /// The same in the work space `slots`. Says whether all values are finite.
    pub fn values_in(&self, slots: &mut [f64], at: &Point<'_>, out: &mut [f64]) -> bool {
        let (tape, mut is_finite) = (self.tape(at), true);
        self.run(tape, at, slots);
        for (value, &slot) in out.iter_mut().zip(tape.outputs()) {
            *value = slots[slot];
            if !value.is_finite() {
                if value.is_nan() {
                    *value = limit(&|shift| jet(tape, slot, at, shift).value);
                }
                is_finite &= value.is_finite();
            }
        }
        is_finite
    }

    /// The derivative in time of the first expression.
    pub fn slope(&self, at: &Point<'_>) -> f64 {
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
    pub fn bounds(&self, low: &Point<'_>, high: &Point<'_>) -> [f64; 2] {
        let range =
            |bank, index| Interval::hull(&[read(low, bank, index), read(high, bank, index)]);
        let Interval { low, high } = self.free.first(&range);
        [low, high]
    }

    /// Evaluates at `at`, and lends `work` a function that differentiates any one expression there.
    /// That takes the expression's index and its row, as [`Tape::differentiate`] does.
    pub fn differentiate(
        &self,
        at: &Point<'_>,
        columns: [usize; 4],
        work: &mut dyn FnMut(&mut Differentiate<'_>),
    ) {
        let tape = self.tape(at);
        with_slots(2 * tape.slots(), &mut |slots| {
            let (values, effects) = slots.split_at_mut(tape.slots());
            let time_is_rounded = self.run(tape, at, values);
            work(&mut |output, row| {
                tape.differentiate(output, values, time_is_rounded, effects, columns, row)
            });
        });
    }
}

/// Writes the derivatives of one expression in a row, and returns a bound on its rounding error.
type Differentiate<'a> = dyn FnMut(usize, &mut [f64]) -> f64 + 'a;

/// Fills `values` just beside a corner, unless no part of the tape turns there.
#[cold]
fn run_beside(tape: &Tape, at: &Point<'_>, near: NearCorner, values: &mut [f64]) -> bool {
    let mut turns = false;
    with_slots(tape.slots(), &mut |slots| {
        tape.run(slots, &|bank, index| match bank {
            Bank::Time => Beside::time(near),
            _ => Beside::constant(read(at, bank, index)),
        });
        for (value, slot) in values.iter_mut().zip(&*slots) {
            (*value, turns) = (slot.value(), turns || slot.turns);
        }
    });
    turns
}

/// The value and the slope in one slot, with the time moved by `shift`.
fn jet(tape: &Tape, slot: usize, at: &Point<'_>, shift: f64) -> Jet {
    tape.value_in(slot, &|bank, index| match bank {
        Bank::Time => Jet::variable(at.t + shift),
        _ => Jet::constant(read(at, bank, index)),
    })
}

/// The residuals and the signals of a system, which share their switches. A function of its own has
/// one residual and no signals.
pub struct Program {
    pub(crate) residuals: Routine,
    pub(crate) signals: Routine,
    pub(crate) switch_arguments: Routine,
    switches: Vec<Switch>,
    guards: Guards,
    features: Features,
}

impl Program {
    /// `None` if the expressions are too intricate to search for corners.
    pub fn new(graph: &mut Graph, residuals: &[Id], signals: &[Id]) -> Option<Self> {
        let roots = [residuals, signals].concat();
        let (guards, features) = (Guards::new(graph, &roots)?, Features::new(graph, &roots));
        let (switches, held) = Switches::hold(graph, &roots);
        let routine = |free: &[Id], held: &[Id]| Routine {
            free: Tape::new(graph, free),
            held: (free != held).then(|| Tape::new(graph, held)),
            has_corners: guards.has_corners(),
        };
        Some(Self {
            residuals: routine(residuals, &held[..residuals.len()]),
            signals: routine(signals, &held[residuals.len()..]),
            switch_arguments: routine(&switches.free_arguments, &switches.held_arguments),
            switches: switches.kinds,
            guards,
            features,
        })
    }

    /// As [`pathmem::Function::switches`].
    pub fn switches(&self) -> &[Switch] {
        &self.switches
    }

    /// As [`pathmem::Function::switch_arguments`].
    pub fn switch_arguments(&self, at: &Point<'_>, out: &mut [f64]) {
        self.switch_arguments.values(at, out);
    }

    /// The number of rows that [`linearise`](Self::linearise) writes.
    pub fn rows(&self) -> usize {
        self.residuals.len() + self.signals.len() + self.switches.len()
    }

    /// As [`System::linearise`](pathmem::system::System::linearise).
    pub fn linearise(&self, at: &Point<'_>, slopes: &mut Slopes) {
        // A system's matrix has no column for the time.
        let columns = [usize::MAX, 0, at.state.len(), at.state.len() + at.memory.len()];
        let (routines, mut row) = ([&self.residuals, &self.signals, &self.switch_arguments], 0);
        for routine in routines.into_iter().filter(|routine| routine.len() > 0) {
            routine.differentiate(at, columns, &mut |differentiate| {
                for output in 0..routine.len() {
                    let rounding = differentiate(output, slopes.row_mut(row));
                    slopes.set_rounding(row, rounding);
                    row += 1;
                }
            });
        }
    }

    /// As [`pathmem::Function::smooth_until`].
    pub fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        self.guards.smooth_until(from, to)
    }

    /// As [`pathmem::Function::resolves`].
    pub fn resolves(&self, from: &Point<'_>, to: &Point<'_>, span: Span) -> bool {
        self.features
            .are_sampled(&|bank, index| [read(from, bank, index), read(to, bank, index)], span)
    }
}
