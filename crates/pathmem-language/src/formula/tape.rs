//! Straight-line code that works out some expressions of a graph, and their derivatives.

use super::graph::{Bank, Graph, Id, Term};
use super::ops::{Binary, Unary, gated};

/// What a tape can compute with.
pub(super) trait Arithmetic: Copy {
    fn constant(value: f64) -> Self;
    fn unary(op: Unary, a: Self) -> Self;
    fn binary(op: Binary, a: Self, b: Self) -> Self;
}

impl Arithmetic for f64 {
    #[inline(always)]
    fn constant(value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn unary(op: Unary, a: Self) -> Self {
        op.value(a)
    }
    #[inline(always)]
    fn binary(op: Binary, a: Self, b: Self) -> Self {
        op.value(a, b)
    }
}

/// Fills one slot from earlier ones. The commonest operations have variants of their own, which
/// saves them a second dispatch.
#[derive(Clone, Copy)]
enum Instruction {
    Add(usize, usize),
    Sub(usize, usize),
    Mul(usize, usize),
    Div(usize, usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

/// Every value has a slot: first the constants, then the inputs, then one for each instruction.
pub(super) struct Tape {
    constants: Vec<f64>,
    inputs: Vec<(Bank, usize)>,
    code: Vec<Instruction>,
    outputs: Vec<usize>,
    /// For each slot, whether it depends on the time and nothing else.
    time_alone: Vec<bool>,
}

/// The most slots that are quick to clear.
pub(super) const FEW_SLOTS: usize = 24;

/// Lends `count` slots. They come from the stack, unless there are more than a formula can need.
pub(super) fn with_slots<T: Arithmetic>(count: usize, work: &mut dyn FnMut(&mut [T])) {
    #[inline(never)]
    fn stacked<T: Arithmetic, const N: usize>(count: usize, work: &mut dyn FnMut(&mut [T])) {
        work(&mut [T::constant(0.0); N][..count]);
    }
    match count {
        0..=8 => stacked::<T, 8>(count, work),
        9..=64 => stacked::<T, 64>(count, work),
        65..=512 => stacked::<T, 512>(count, work),
        513..=4096 => stacked::<T, 4096>(count, work),
        _ => work(&mut vec![T::constant(0.0); count]),
    }
}

impl Tape {
    pub fn new(graph: &Graph, outputs: &[Id]) -> Self {
        let parts = graph.parts(outputs);
        let group = |rank: usize| match graph.term(parts[rank]) {
            Term::Constant(_) => 0,
            Term::Input(..) => 1,
            _ => 2,
        };
        let mut ranks = Vec::with_capacity(parts.len());
        for wanted in 0..3 {
            ranks.extend((0..parts.len()).filter(|rank| group(*rank) == wanted));
        }
        let mut slots = vec![0; parts.len()];
        for (slot, rank) in ranks.iter().enumerate() {
            slots[*rank] = slot;
        }
        let slot = |id: Id| slots[parts.partition_point(|part| *part < id)];
        let mut tape = Self {
            constants: Vec::new(),
            inputs: Vec::new(),
            code: Vec::new(),
            outputs: outputs.iter().map(|id| slot(*id)).collect(),
            time_alone: ranks.iter().map(|rank| graph.reads(parts[*rank]).time_alone()).collect(),
        };
        for rank in ranks {
            match graph.term(parts[rank]) {
                Term::Constant(value) => tape.constants.push(value),
                Term::Input(bank, index) => tape.inputs.push((bank, index)),
                Term::Unary(Unary::Power(2.0), a) => {
                    tape.code.push(Instruction::Mul(slot(a), slot(a)));
                }
                Term::Unary(op, a) => tape.code.push(Instruction::Unary(op, slot(a))),
                Term::Binary(op, a, b) => tape.code.push(match op {
                    Binary::Add => Instruction::Add(slot(a), slot(b)),
                    Binary::Sub => Instruction::Sub(slot(a), slot(b)),
                    Binary::Mul => Instruction::Mul(slot(a), slot(b)),
                    Binary::Div => Instruction::Div(slot(a), slot(b)),
                    _ => Instruction::Binary(op, slot(a), slot(b)),
                }),
            }
        }
        tape
    }

    /// A measure of the work in one run, which is at least 1.
    pub fn cost(&self) -> usize {
        self.code.len() + 1
    }

    /// About how long a run takes on plain numbers. Steps count for the corners that they bring.
    pub fn nanoseconds(&self) -> usize {
        use Unary::*;
        let times = self.code.iter().map(|instruction| match instruction {
            Instruction::Unary(Neg | Abs | Sign | Step | Sqrt, _) => 4,
            Instruction::Unary(J0 | J1 | Gamma | Power(_) | Floor | Ceil, _) => 60,
            Instruction::Binary(Binary::Pow | Binary::Mod, ..) => 60,
            Instruction::Unary(..) | Instruction::Binary(Binary::Atan2, ..) => 25,
            _ => 2,
        });
        10 + self.slots() + times.sum::<usize>()
    }

    pub fn reads(&self, input: (Bank, usize)) -> bool {
        self.inputs.contains(&input)
    }

    #[inline(always)]
    pub fn slots(&self) -> usize {
        self.time_alone.len()
    }

    /// The slot of each output.
    #[inline(always)]
    pub fn outputs(&self) -> &[usize] {
        &self.outputs
    }

    /// Fills `slots`.
    pub fn run<T: Arithmetic>(&self, slots: &mut [T], input: &dyn Fn(Bank, usize) -> T) {
        let constants = self.constants.iter().map(|value| T::constant(*value));
        let inputs = self.inputs.iter().map(|(bank, index)| input(*bank, *index));
        for (slot, value) in slots.iter_mut().zip(constants.chain(inputs)) {
            *slot = value;
        }
        self.execute(slots);
    }

    /// The same for plain numbers, given the time, the state, the memory and the levels. This is
    /// the solver's inner loop, and a build for size inlines no iterator, so it counts by hand.
    pub fn evaluate(&self, slots: &mut [f64], banks: &[&[f64]; 4]) {
        let (constants, inputs, mut slot) = (&*self.constants, &*self.inputs, 0);
        while slot < constants.len() {
            slots[slot] = constants[slot];
            slot += 1;
        }
        while slot < constants.len() + inputs.len() {
            let (bank, index) = inputs[slot - constants.len()];
            let bank = banks[bank as usize];
            slots[slot] = if index < bank.len() { bank[index] } else { f64::NAN };
            slot += 1;
        }
        self.execute(slots);
    }

    #[inline(always)]
    fn execute<T: Arithmetic>(&self, slots: &mut [T]) {
        let (code, first, mut place) = (&*self.code, self.constants.len() + self.inputs.len(), 0);
        while place < code.len() {
            slots[first + place] = match code[place] {
                Instruction::Add(a, b) => T::binary(Binary::Add, slots[a], slots[b]),
                Instruction::Sub(a, b) => T::binary(Binary::Sub, slots[a], slots[b]),
                Instruction::Mul(a, b) if a == b => T::unary(Unary::Power(2.0), slots[a]),
                Instruction::Mul(a, b) => T::binary(Binary::Mul, slots[a], slots[b]),
                Instruction::Div(a, b) => T::binary(Binary::Div, slots[a], slots[b]),
                Instruction::Unary(op, a) => T::unary(op, slots[a]),
                Instruction::Binary(op, a, b) => T::binary(op, slots[a], slots[b]),
            };
            place += 1;
        }
    }

    /// The first output.
    pub fn first<T: Arithmetic>(&self, input: &dyn Fn(Bank, usize) -> T) -> T {
        self.value_in(self.outputs[0], input)
    }

    /// The value in one slot.
    pub fn value_in<T: Arithmetic>(&self, slot: usize, input: &dyn Fn(Bank, usize) -> T) -> T {
        let mut value = T::constant(0.0);
        with_slots(self.slots(), &mut |slots| {
            self.run(slots, input);
            value = slots[slot];
        });
        value
    }

    /// Differentiates one output in reverse, given the `values` of a run. `effects` is work space.
    /// Returns a bound on the output's rounding error, in which parts that read the time alone
    /// count only if the time is rounded.
    pub fn differentiate(
        &self,
        output: usize,
        values: &[f64],
        time_is_rounded: bool,
        effects: &mut [f64],
        write: &mut dyn FnMut(Bank, usize, f64),
    ) -> f64 {
        let (top, first_code) = (self.outputs[output], self.constants.len() + self.inputs.len());
        effects[..=top].fill(0.0);
        effects[top] = 1.0;
        let mut rounding = 0.0;
        let mut slot = top + 1;
        while slot > self.constants.len() {
            slot -= 1;
            let (effect, value) = (effects[slot], values[slot]);
            if effect == 0.0 {
                continue;
            }
            let size = (effect * value).abs();
            if size.is_finite() && (time_is_rounded || slot == top || !self.time_alone[slot]) {
                rounding += size;
            }
            let Some(place) = slot.checked_sub(first_code) else {
                let (bank, index) = self.inputs[slot - self.constants.len()];
                write(bank, index, effect);
                continue;
            };
            let (a, b, [in_a, in_b]) = match self.code[place] {
                Instruction::Add(a, b) => (a, b, [1.0, 1.0]),
                Instruction::Sub(a, b) => (a, b, [1.0, -1.0]),
                Instruction::Mul(a, b) => (a, b, [values[b], values[a]]),
                Instruction::Div(a, b) => (a, b, [1.0 / values[b], -value / values[b]]),
                Instruction::Unary(op, a) => (a, a, [op.slope(values[a], value), 0.0]),
                Instruction::Binary(op, a, b) => (a, b, op.slopes(values[a], values[b], value)),
            };
            effects[a] += gated(effect, in_a);
            effects[b] += gated(effect, in_b);
        }
        f64::EPSILON * rounding
    }
}
