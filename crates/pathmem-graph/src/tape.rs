//! Straight-line code that works out some expressions of a graph, and their derivatives.

use crate::graph::{Bank, Graph, Id, Node};
use crate::ops::{Binary, Unary, gated};

/// What a tape can compute with.
pub(crate) trait Arithmetic: Copy {
    fn constant(value: f64) -> Self;
    fn unary(op: Unary, a: Self) -> Self;
    fn binary(op: Binary, a: Self, b: Self) -> Self;
}

impl Arithmetic for f64 {
    fn constant(value: f64) -> Self {
        value
    }
    // These two leave no call in the solver's inner loop where the operation is known.
    #[inline(always)]
    fn unary(op: Unary, a: Self) -> Self {
        match op {
            Unary::Neg => -a,
            Unary::Power(2.0) => a * a,
            _ => op.value(a),
        }
    }
    #[inline(always)]
    fn binary(op: Binary, a: Self, b: Self) -> Self {
        op.value(a, b)
    }
}

/// Fills one slot from earlier ones. The commonest operations have variants of their own, which
/// saves them a second dispatch.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
enum Instruction {
    Add(usize, usize),
    Sub(usize, usize),
    Mul(usize, usize),
    Div(usize, usize),
    Neg(usize),
    Square(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

impl Instruction {
    fn unary(op: Unary, a: usize) -> Self {
        match op {
            Unary::Neg => Self::Neg(a),
            Unary::Power(2.0) => Self::Square(a),
            _ => Self::Unary(op, a),
        }
    }

    fn binary(op: Binary, a: usize, b: usize) -> Self {
        match op {
            Binary::Add => Self::Add(a, b),
            Binary::Sub => Self::Sub(a, b),
            Binary::Mul => Self::Mul(a, b),
            Binary::Div => Self::Div(a, b),
            _ => Self::Binary(op, a, b),
        }
    }
}

/// Every value has a slot: first the constants, then the inputs, then one for each instruction.
#[derive(Debug, Default)]
pub(crate) struct Tape {
    constants: Vec<f64>,
    inputs: Vec<(Bank, usize)>,
    code: Vec<Instruction>,
    outputs: Vec<usize>,
    /// For each slot, whether it depends on the time and nothing else.
    time_alone: Vec<bool>,
}

/// Lends `count` slots. They come from the stack, unless there are more than a formula can need.
pub(crate) fn with_slots<T: Arithmetic>(count: usize, work: &mut dyn FnMut(&mut [T])) {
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
        let (parts, mut tape) = (graph.parts(outputs), Self::default());
        for &id in &parts {
            match graph.node(id) {
                Node::Constant(value) => tape.constants.push(value),
                Node::Input(bank, index) => tape.inputs.push((bank, index)),
                _ => {}
            }
        }
        // The next free slot for a constant, an input and an instruction.
        let mut next = [0, tape.constants.len(), tape.first_instruction()];
        let mut slots = Vec::with_capacity(parts.len());
        let rank = |id: Id| parts.partition_point(|part| *part < id);
        tape.time_alone = vec![false; parts.len()];
        for &id in &parts {
            let group = match graph.node(id) {
                Node::Constant(_) => 0,
                Node::Input(..) => 1,
                Node::Unary(op, a) => {
                    tape.code.push(Instruction::unary(op, slots[rank(a)]));
                    2
                }
                Node::Binary(op, a, b) => {
                    tape.code.push(Instruction::binary(op, slots[rank(a)], slots[rank(b)]));
                    2
                }
            };
            slots.push(next[group]);
            tape.time_alone[next[group]] = graph.reads(id).time_alone();
            next[group] += 1;
        }
        tape.outputs = outputs.iter().map(|id| slots[rank(*id)]).collect();
        tape
    }

    fn first_instruction(&self) -> usize {
        self.constants.len() + self.inputs.len()
    }

    /// A measure of the work in one run, which is at least 1.
    pub fn cost(&self) -> usize {
        self.code.len() + 1
    }

    /// About how long a run takes on plain numbers. Steps count for the corners that they bring.
    pub fn nanoseconds(&self) -> usize {
        use Unary::*;
        let times = self.code.iter().map(|instruction| match instruction {
            Instruction::Neg(_) | Instruction::Unary(Abs | Sign | Step | Sqrt, _) => 4,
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

    pub fn slots(&self) -> usize {
        self.time_alone.len()
    }

    /// The slot of each output.
    pub fn outputs(&self) -> &[usize] {
        &self.outputs
    }

    /// Fills `slots`.
    pub fn run<T: Arithmetic>(&self, slots: &mut [T], input: &dyn Fn(Bank, usize) -> T) {
        self.run_inlined(slots, input);
    }

    /// The same with no call for each input, for the solver's inner loop.
    #[inline(always)]
    pub fn run_inlined<T: Arithmetic>(&self, slots: &mut [T], input: impl Fn(Bank, usize) -> T) {
        let (constants, rest) = slots.split_at_mut(self.constants.len());
        for (slot, value) in constants.iter_mut().zip(&self.constants) {
            *slot = T::constant(*value);
        }
        for (slot, &(bank, index)) in rest.iter_mut().zip(&self.inputs) {
            *slot = input(bank, index);
        }
        for (slot, instruction) in (self.first_instruction()..).zip(&self.code) {
            slots[slot] = match *instruction {
                Instruction::Add(a, b) => T::binary(Binary::Add, slots[a], slots[b]),
                Instruction::Sub(a, b) => T::binary(Binary::Sub, slots[a], slots[b]),
                Instruction::Mul(a, b) => T::binary(Binary::Mul, slots[a], slots[b]),
                Instruction::Div(a, b) => T::binary(Binary::Div, slots[a], slots[b]),
                Instruction::Neg(a) => T::unary(Unary::Neg, slots[a]),
                Instruction::Square(a) => T::unary(Unary::Power(2.0), slots[a]),
                Instruction::Unary(op, a) => T::unary(op, slots[a]),
                Instruction::Binary(op, a, b) => T::binary(op, slots[a], slots[b]),
            };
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
    /// Each derivative that is not 0 goes in `row`, where the inputs of the time, the state, the
    /// memory and the levels begin at these `columns`.
    ///
    /// Returns a bound on the output's rounding error, in which parts that read the time alone
    /// count only if the time is rounded.
    pub fn differentiate(
        &self,
        output: usize,
        values: &[f64],
        time_is_rounded: bool,
        effects: &mut [f64],
        columns: [usize; 4],
        row: &mut [f64],
    ) -> f64 {
        let (top, first_code) = (self.outputs[output], self.first_instruction());
        effects[..=top].fill(0.0);
        effects[top] = 1.0;
        let mut rounding = 0.0;
        for slot in (self.constants.len()..top + 1).rev() {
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
                if let Some(entry) = row.get_mut(columns[bank as usize] + index) {
                    *entry = effect;
                }
                continue;
            };
            let (a, b, [in_a, in_b]) = match self.code[place] {
                Instruction::Add(a, b) => (a, b, [1.0, 1.0]),
                Instruction::Sub(a, b) => (a, b, [1.0, -1.0]),
                Instruction::Mul(a, b) => (a, b, [values[b], values[a]]),
                Instruction::Div(a, b) => (a, b, [1.0 / values[b], -value / values[b]]),
                Instruction::Neg(a) => (a, a, [-1.0, 0.0]),
                Instruction::Square(a) => (a, a, [values[a]; 2]),
                Instruction::Unary(op, a) => (a, a, [op.slope(values[a], value), 0.0]),
                Instruction::Binary(op, a, b) => (a, b, op.slopes(values[a], values[b], value)),
            };
            effects[a] += gated(effect, in_a);
            effects[b] += gated(effect, in_b);
        }
        f64::EPSILON * rounding
    }
}
