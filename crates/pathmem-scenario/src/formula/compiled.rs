//! A formula as the solver sees it.

use super::Formula;
use super::guard::Guards;
use super::program::{Arithmetic, Jet, Program, Tree};
use crate::Problem;
use pathmem::{Function, Stretch};

pub(super) struct Compiled {
    program: Program,
    guards: Guards,
    swept: usize,
    constant: Option<f64>,
}

impl Compiled {
    pub fn new(formula: &Formula) -> Result<Self, Problem> {
        let mut tree = Tree::new(formula)?;
        let swept = formula.variables.len().saturating_sub(1);
        let (program, constant) = (tree.program(tree.root), tree.value(tree.root));
        Ok(Self { program, guards: Guards::new(&mut tree, swept)?, swept, constant })
    }

    /// The value and the slope, with the swept variable moved by `shift`.
    fn jet(&self, args: &[f64], shift: f64) -> Jet {
        self.program.run(|index| {
            let value = argument(args, index);
            if index == self.swept { Jet::variable(value + shift) } else { Jet::constant(value) }
        })
    }

    /// The limit of `part` at a point where it is 0/0, as `sin(x)/x` is at 0. NaN unless both
    /// sides lie on one smooth curve.
    #[cold]
    fn limit(&self, args: &[f64], part: fn(Jet) -> f64) -> f64 {
        // Weights of the points at ±h to ±4h: interpolation to the middle at orders 8 and 6,
        // and a seventh difference, which shows a jump or a pole.
        const WEIGHTS: [[f64; 3]; 4] = [
            [4.0 / 5.0, 3.0 / 4.0, 14.0],
            [-2.0 / 5.0, -3.0 / 10.0, -14.0],
            [4.0 / 35.0, 1.0 / 20.0, 6.0],
            [-1.0 / 70.0, 0.0, -1.0],
        ];
        for spacing in [1.0 / 64.0, 1.0 / 1024.0, 1.0 / 16384.0] {
            let (mut fine, mut coarse, mut odd, mut size, mut shift) = (0.0, 0.0, 0.0, 0.0, 0.0);
            for weights in WEIGHTS {
                shift += spacing;
                let (left, right) = (part(self.jet(args, -shift)), part(self.jet(args, shift)));
                if !(left + right).is_finite() {
                    return f64::NAN;
                }
                fine += weights[0] * (right + left);
                coarse += weights[1] * (right + left);
                odd += weights[2] * (right - left);
                size += left.abs() + right.abs();
            }
            if (fine - coarse).abs() + 0.1 * odd.abs() <= 1e-10 * size {
                return fine;
            }
        }
        f64::NAN
    }
}

fn argument(args: &[f64], index: usize) -> f64 {
    args.get(index).copied().unwrap_or(f64::NAN)
}

impl Function for Compiled {
    fn value(&self, args: &[f64]) -> f64 {
        let value = self.program.run(|index| argument(args, index));
        if value.is_nan() { self.limit(args, |jet| jet.value) } else { value }
    }

    fn slope(&self, args: &[f64]) -> f64 {
        let jet = self.jet(args, 0.0);
        if jet.value.is_nan() {
            self.limit(args, |jet| if jet.value.is_nan() { jet.value } else { jet.slope })
        } else {
            jet.slope
        }
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        self.guards.smooth_until(from, to)
    }

    fn constant(&self) -> Option<f64> {
        self.constant
    }
}
