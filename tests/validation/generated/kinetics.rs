//! The reaction A + B ⇌ C, which is stiff and nonlinear, conserves two sums, and has a closed form.

use super::wording::Wording;
use super::{Case, Expected};
use crate::support::{Dice, worst};

/// The limit on `t_end`.
const LATEST_END: f64 = 1e12;

pub fn case(dice: &mut Dice, wording: Wording) -> Case {
    let (on, off) = (dice.magnitude(1.0, 1e8), dice.magnitude(1e-2, 1e8));
    let (a, b, end) =
        (dice.magnitude(0.01, 10.0), dice.magnitude(0.01, 10.0), dice.magnitude(1.0, LATEST_END));
    // C' = on (C - low)(C - high), where the two roots differ by pace / on.
    let pace = (on * on * (a - b) * (a - b) + 2.0 * on * off * (a + b) + off * off).sqrt();
    let high = (on * (a + b) + off + pace) / (2.0 * on);
    let low = a * b / high;
    let product = |t: f64| {
        let spent = -(-pace * t).exp_m1();
        low * high * spent / (pace / on + low * spent)
    };
    let times = [0.1 / pace, 3.0 / pace, 1e-3, 1.0, end];
    let mut times: Vec<f64> = times.into_iter().filter(|t| *t <= end).collect();
    times.sort_by(f64::total_cmp);
    // Rates this fast need all the digits of the time.
    let wording = Wording { start: 0.0, ..wording };
    times.retain(|t| wording.time(*t) <= LATEST_END);

    let read = |name| wording.read(name, 0, "t");
    let rate = format!("{on}*{}*{} - {off}*{}", read("A"), read("B"), read("C"));
    let (mut statements, mut columns) = (Vec::new(), Vec::new());
    for (name, start, sign) in [("A", a, -1.0), ("B", b, -1.0), ("C", 0.0, 1.0)] {
        statements.push(format!("{} = {sign}*({rate})", wording.read(name, 1, "t")));
        statements.push(format!("{name}(0) = {}", wording.in_units(&start.to_string(), 0)));
        let values: Vec<f64> =
            times.iter().map(|t| wording.unit * (start + sign * product(*t))).collect();
        let size = worst(values.iter().copied().chain([wording.unit * start]));
        columns.push(Expected { name: name.into(), values, size });
    }
    Case {
        equations: statements.join("; "),
        t_end: wording.time(wording.overrun * end).min(LATEST_END),
        times: times.iter().map(|t| wording.time(*t)).collect(),
        columns,
    }
}
