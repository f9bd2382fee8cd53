//! One expression as a function for the solver.

use super::graph::{Bank, Graph, Id};
use super::program::{Inputs, Program, Routine, Sink};
use pathmem::function::{Branches, Span, Switch};
use pathmem::{Func, Function, Stretch};
use pathmem_text::Problem;
use std::sync::Arc;

/// The function of `arguments` numbers that `root` stands for. The last is its time, and those
/// before are its state.
pub(crate) fn compile(graph: &mut Graph, root: Id, arguments: usize) -> Result<Func, Problem> {
    let program = Program::new(graph, [&[root]])?;
    Ok(Arc::new(Compiled {
        program,
        swept: arguments.saturating_sub(1),
        constant: graph.value(root),
    }))
}

struct Compiled {
    program: Program<1>,
    swept: usize,
    constant: Option<f64>,
}

impl Compiled {
    #[inline(always)]
    fn routine(&self) -> &Routine {
        &self.program.routines[0]
    }

    #[inline(always)]
    fn inputs<'a>(&self, args: &'a [f64], branches: Branches<'a>) -> Inputs<'a> {
        let time = if self.swept < args.len() { args[self.swept] } else { f64::NAN };
        Inputs { time, near: branches.near, state: args, memory: &[], levels: branches.levels }
    }
}

/// Lays out a gradient as [`Function::gradient`] does.
struct Gradient<'a> {
    out: &'a mut [f64],
    swept: usize,
    rounding: f64,
}

impl Sink for Gradient<'_> {
    fn slope(&mut self, _: usize, bank: Bank, index: usize, slope: f64) {
        let place = match bank {
            Bank::Time => self.swept,
            Bank::Level => self.swept + 1 + index,
            _ => index,
        };
        if let Some(entry) = self.out.get_mut(place) {
            *entry = slope;
        }
    }

    fn rounding(&mut self, _: usize, bound: f64) {
        self.rounding = bound;
    }
}

impl Function for Compiled {
    fn value(&self, args: &[f64]) -> f64 {
        self.value_on(args, Branches::default())
    }

    fn slope(&self, args: &[f64]) -> f64 {
        self.routine().slope(&self.inputs(args, Branches::default()))
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        self.program.smooth_until(from, to)
    }

    fn constant(&self) -> Option<f64> {
        self.constant
    }

    fn switches(&self) -> &[Switch] {
        &self.program.switches
    }

    fn value_on(&self, args: &[f64], branches: Branches<'_>) -> f64 {
        let mut out = [0.0];
        self.routine().values(&self.inputs(args, branches), &mut out);
        out[0]
    }

    fn switch_arguments(&self, args: &[f64], branches: Branches<'_>, out: &mut [f64]) {
        self.program.switch_arguments.values(&self.inputs(args, branches), out);
    }

    fn gradient(
        &self,
        args: &[f64],
        branches: Branches<'_>,
        switch: Option<usize>,
        out: &mut [f64],
    ) -> Option<f64> {
        let (routine, row) = match switch {
            Some(row) if row >= self.program.switches.len() => return None,
            Some(row) => (&self.program.switch_arguments, row),
            None => (self.routine(), 0),
        };
        out.fill(0.0);
        let mut gradient = Gradient { out, swept: self.swept, rounding: 0.0 };
        routine.differentiate(&self.inputs(args, branches), row..row + 1, &mut gradient);
        Some(gradient.rounding)
    }

    fn resolves(&self, from: &[f64], to: &[f64], span: Span) -> bool {
        let [from, to] = [from, to].map(|args| self.inputs(args, Branches::default()));
        self.program.resolves(&from, &to, span)
    }

    fn bounds(&self, low: &[f64], high: &[f64]) -> Option<[f64; 2]> {
        let [low, high] = [low, high].map(|args| self.inputs(args, Branches::default()));
        Some(self.routine().bounds(&low, &high))
    }

    fn reads(&self, argument: usize) -> bool {
        let input = if argument == self.swept { (Bank::Time, 0) } else { (Bank::State, argument) };
        self.routine().free.reads(input)
    }

    fn cost(&self) -> usize {
        self.routine().free.nanoseconds()
    }
}
