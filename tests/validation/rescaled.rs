//! A custom equation with a known answer, solved as written and in other units.

use crate::support::{Dice, Form, assert_close, worst};
use pathmem::Error;

/// The tolerances tried, and how many times each an error may be.
const TOLS: [f64; 2] = [1e-7, 1e-10];
const MULTIPLE: f64 = 10.0;
/// Other units may cost this many times the steps.
const COST: u64 = 3;

/// `y^(order) = rhs`, where the memory `m` has no kernel.
#[derive(Clone, Debug)]
pub struct Equation {
    pub form: Form,
    pub order: i32,
    pub rhs: String,
    pub start: [f64; 2],
    pub source: Option<String>,
    pub decay: f64,
    pub power: f64,
}

/// What came of a run.
pub struct Outcome {
    pub values: Result<Vec<f64>, Error>,
    pub is_resolved: bool,
    pub steps: u64,
}

impl Form {
    pub fn equation(self, order: i32, rhs: impl Into<String>, start: [f64; 2]) -> Equation {
        Equation { form: self, order, rhs: rhs.into(), start, source: None, decay: 0.0, power: 0.0 }
    }
}

/// Units of y and of t: first none, then two seeded pairs from 1e-9 to 1e9.
pub fn units(dice: &mut Dice) -> [[f64; 2]; 3] {
    let mut pair = || {
        let size = dice.between(-9.0, 9.0);
        // A starting slope, which is in units of y over t, may not pass 1e12.
        [size, dice.between(-9.0, 9.0).max(size - 10.0)].map(|power| 10.0_f64.powf(power))
    };
    [[1.0; 2], pair(), pair()]
}

impl Equation {
    pub fn remembering(self, source: impl Into<String>, decay: f64, power: f64) -> Self {
        Self { source: Some(source.into()), decay, power, ..self }
    }

    /// The keys of the same equation with y in units of `1 / size` and t in units of `1 / time`.
    fn keys(&self, [size, time]: [f64; 2]) -> String {
        let rescale = |formula: &str| -> String {
            let words = formula.split_inclusive(|c: char| !c.is_ascii_alphabetic());
            let word = |piece: &str| {
                let (name, rest) = piece
                    .split_at(piece.trim_end_matches(|c: char| !c.is_ascii_alphabetic()).len());
                match name {
                    "y" => format!("(y/{size:e}){rest}"),
                    "t" => format!("(t/{time:e}){rest}"),
                    "v" => format!("(v/{:e}){rest}", size / time),
                    "m" => format!("(m/{:e}){rest}", time.powf(1.0 - self.power)),
                    _ => piece.into(),
                }
            };
            words.map(word).collect()
        };
        let Self { order, start: [y0, v0], decay, power, .. } = self;
        format!(
            "model=custom order={order} rhs={:e}*({}) source={} y0={:e} v0={:e} decay={:e} power={power}",
            size / time.powi(*order),
            rescale(&self.rhs),
            rescale(self.source.as_deref().unwrap_or("1")),
            y0 * size,
            v0 * size / time,
            decay / time
        )
    }

    /// Solves in `units`, and gives y at `times` in the equation's own units.
    pub fn solve(&self, units: [f64; 2], tol: f64, times: &[f64]) -> Outcome {
        let end = times[times.len() - 1] * units[1];
        let mut run = self.form.start(&format!("{} tol={tol} t_end={end:e}", self.keys(units)));
        let mut row = [0.0];
        let values = times
            .iter()
            .map(|t| run.advance_to(t * units[1], &mut row).map(|()| row[0] / units[0]));
        Outcome {
            values: values.collect(),
            is_resolved: run.warnings().is_empty(),
            steps: run.stats().steps,
        }
    }

    /// Holds the solution to `exact` in all units, at a cost that hardly depends on them.
    #[track_caller]
    pub fn assert_solves(&self, dice: &mut Dice, times: &[f64], exact: impl Fn(f64) -> f64) {
        let size = worst(times.iter().map(|&t| exact(t)));
        for tol in TOLS {
            let mut plain_steps = None;
            for units in units(dice) {
                let Outcome { values, is_resolved, steps } = self.solve(units, tol, times);
                let what = self.form.describe(&format!("{} tol={tol}", self.keys(units)));
                for (&t, value) in times.iter().zip(values.expect(&what)) {
                    assert_close(value, exact(t), MULTIPLE * tol * size, &what);
                }
                assert!(is_resolved, "{what}");
                assert!(steps <= COST * *plain_steps.get_or_insert(steps), "{what}: {steps} steps");
            }
        }
    }

    /// Holds the solution at `t` to `exact` in all units, unless the run warns.
    #[track_caller]
    pub fn assert_solves_or_warns(&self, dice: &mut Dice, t: f64, exact: f64) {
        for (tol, units) in TOLS.into_iter().flat_map(|tol| units(dice).map(|units| (tol, units))) {
            let Outcome { values, is_resolved, .. } = self.solve(units, tol, &[t]);
            if is_resolved {
                let what = self.form.describe(&format!("{} tol={tol}", self.keys(units)));
                assert_close(values.expect(&what)[0], exact, 100.0 * tol * exact, &what);
            }
        }
    }
}
