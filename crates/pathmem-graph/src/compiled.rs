//! One expression as a function for the solver.

use crate::graph::{Bank, Graph, Id};
use crate::program::Program;
use pathmem::function::{Branches, Span, Switch};
use pathmem::system::Point;
use pathmem::{Func, Function, Stretch};
use std::sync::Arc;

impl Graph {
    /// The function of `arguments` numbers that `root` stands for. The last is its time, and those
    /// before are its state. `None` if it is too intricate to search for corners.
    pub fn compile(&mut self, root: Id, arguments: usize) -> Option<Func> {
        let (program, swept) = (Program::new(self, &[root], &[])?, arguments.saturating_sub(1));
        Some(Arc::new(Compiled { program, swept, constant: self.value(root) }))
    }
}

struct Compiled {
    program: Program,
    swept: usize,
    constant: Option<f64>,
}

impl Compiled {
    fn point<'a>(&self, args: &'a [f64], branches: Branches<'a>) -> Point<'a> {
        let mut point = Point::new(args.get(self.swept).copied().unwrap_or(f64::NAN), args, &[]);
        (point.near, point.levels) = (branches.near, branches.levels);
        point
    }
}

impl Function for Compiled {
    fn value(&self, args: &[f64]) -> f64 {
        self.value_on(args, Branches::default())
    }

    fn slope(&self, args: &[f64]) -> f64 {
        self.program.residuals.slope(&self.point(args, Branches::default()))
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        self.program.smooth_until(from, to)
    }

    fn constant(&self) -> Option<f64> {
        self.constant
    }

    fn switches(&self) -> &[Switch] {
        self.program.switches()
    }

    fn value_on(&self, args: &[f64], branches: Branches<'_>) -> f64 {
        let mut out = [0.0];
        self.program.residuals.values(&self.point(args, branches), &mut out);
        out[0]
    }

    fn switch_arguments(&self, args: &[f64], branches: Branches<'_>, out: &mut [f64]) {
        self.program.switch_arguments(&self.point(args, branches), out);
    }

    fn gradient(
        &self,
        args: &[f64],
        branches: Branches<'_>,
        switch: Option<usize>,
        out: &mut [f64],
    ) -> Option<f64> {
        let (routine, row) = match switch {
            Some(row) if row >= self.program.switches().len() => return None,
            Some(row) => (&self.program.switch_arguments, row),
            None => (&self.program.residuals, 0),
        };
        out.fill(0.0);
        let (columns, mut rounding) = ([self.swept, 0, 0, self.swept + 1], None);
        routine.differentiate(&self.point(args, branches), columns, &mut |differentiate| {
            rounding = Some(differentiate(row, out));
        });
        rounding
    }

    fn resolves(&self, from: &[f64], to: &[f64], span: Span) -> bool {
        let [from, to] = [from, to].map(|args| self.point(args, Branches::default()));
        self.program.resolves(&from, &to, span)
    }

    fn bounds(&self, low: &[f64], high: &[f64]) -> Option<[f64; 2]> {
        let [low, high] = [low, high].map(|args| self.point(args, Branches::default()));
        Some(self.program.residuals.bounds(&low, &high))
    }

    fn reads(&self, argument: usize) -> bool {
        let input = if argument == self.swept { (Bank::Time, 0) } else { (Bank::State, argument) };
        self.program.residuals.free.reads(input)
    }

    fn cost(&self) -> usize {
        self.program.residuals.free.nanoseconds()
    }
}
