//! A problem that is made to have a chosen solution.
//!
//! Each term of the equation is written less its value on the chosen path, so the path solves it.
//! The feedback is too weak to outweigh the damping, so an error in a run is the solver's own.

use super::feedback::{Feedback, Setting};
use super::output::{Output, Strain};
use super::path::{Path, number};
use super::wording::Wording;
use super::{Case, Expected};
use crate::support::{Dice, worst};
use pathmem::Complex64;

const TIMES: [f64; 4] = [0.3, 1.7, 3.2, 5.0];
/// The gain of each feedback term, as a share of the damping.
const WEAK: f64 = 0.2;

/// `(order, coefficient)` for each derivative in an operator whose roots all decay, and whose
/// response to any frequency is at least about `damping`.
fn operator(order: f64, damping: f64) -> Vec<(f64, f64)> {
    match order {
        0.0 => vec![(0.0, damping)],
        2.0 => vec![(2.0, 1.0), (1.0, damping + 1.0), (0.0, damping)],
        3.0 => vec![(3.0, 1.0), (2.0, damping + 2.0), (1.0, 2.0 * damping + 1.0), (0.0, damping)],
        _ => vec![(order, 1.0), (0.0, damping)],
    }
}

pub fn case(dice: &mut Dice, wording: Wording) -> Case {
    let (low, high) = (dice.between(0.05, 0.95), dice.between(1.05, 1.4));
    let order = dice.pick(&[0.0, 1.0, 1.0, 1.0, 2.0, 3.0, low, low, high]);
    let (offset, is_complex) = (dice.pick(&[0.0, 0.0, 1.0, 30.0]), dice.chance(0.12));
    let path = match order.fract() == 0.0 && dice.chance(0.75) {
        true => Path::waves(dice, offset, is_complex),
        false => Path::powers(dice, offset, if order == 0.0 { low } else { order }, is_complex),
    };
    let damping =
        if dice.chance(0.25) { dice.magnitude(10.0, 1e6) } else { dice.between(0.5, 3.0) };
    let now = wording.clock("t");

    let derivative = |order: f64| match order.fract() {
        0.0 => wording.read("y", order as usize, "t"),
        _ => wording.fractional(order),
    };
    let term = |(order, coefficient): (f64, f64)| {
        format!("{coefficient}*({}-{})", derivative(order), path.derivative(order).text(&now))
    };
    let left: Vec<String> = operator(order, damping).into_iter().map(term).collect();

    let (mut right, mut statements) = (Vec::new(), Vec::new());
    let setting = Setting { path: &path, wording, has_slope: order >= 1.0 && order.fract() == 0.0 };
    for name in &["F", "G"][..dice.pick(&[1, 1, 2])] {
        let Feedback { text, on_path, gain, definition } = Feedback::draw(dice, setting, name);
        right.push(format!("({})*({text}-{on_path})", dice.pick(&[WEAK, -WEAK]) * damping / gain));
        statements.extend(definition);
    }
    if is_complex {
        // A turn leaves the damping as it is, and makes a real path's equation complex too.
        right.push(term((0.0, WEAK * damping)) + "*i");
    }
    if dice.chance(0.25) {
        // A second unknown follows y and pushes it. It should stay at 1.
        let (z, pace) = (wording.read("z", 0, "t"), dice.magnitude(0.1, 1e5));
        let slope = wording.read("z", 1, "t");
        statements.push(format!("{slope} = {pace}*(1-{z}+{})", term((0.0, 1.0))));
        statements.push(format!("z({}) = {}", wording.start, wording.in_units("1", 0)));
        right.push(format!("{}*({z}-1)", WEAK * damping));
    }
    statements.insert(0, format!("{} = {}", left.join(" + "), right.join(" + ")));
    statements.extend(starts(&path, order, wording));

    let mut columns = expect("y", is_complex, &TIMES.map(|t| (path.at(t) * wording.unit, 0.0)));
    if dice.chance(0.7) {
        let output = Output::draw(dice, &path);
        statements.push(format!("m = {}", output.text(wording)));
        columns.extend(expect("m", is_complex, &TIMES.map(|t| output.at(&path, t))));
    }
    if !path.has_powers() && !is_complex && dice.chance(0.15) {
        let strain = Strain::draw(dice);
        statements.extend(strain.statements(&path, wording));
        columns.extend(expect("q", false, &TIMES.map(|t| strain.at(&path, t))));
    }
    Case {
        equations: statements.join("; "),
        t_end: wording.time(wording.overrun * TIMES[3]),
        times: TIMES.map(|t| wording.time(t)).into(),
        columns,
    }
}

/// Waves are given as a past, and powers by their starting values.
fn starts(path: &Path, order: f64, wording: Wording) -> Vec<String> {
    let start = wording.start;
    if !path.has_powers() {
        return vec![format!(
            "y(t<={start}) = {}",
            wording.in_units(&path.text(&wording.clock("t")), 0)
        )];
    }
    let line = |order: usize| {
        let value = number(path.derivative(order as f64).at(0.0));
        format!("y{}({start}) = {}", "'".repeat(order), wording.in_units(&value, order))
    };
    (0..(order.ceil() as usize).max(1)).map(line).collect()
}

/// The columns of an unknown, from its values. Each comes with the least size to measure against.
fn expect(name: &str, is_complex: bool, values: &[(Complex64, f64)]) -> Vec<Expected> {
    let size = worst(values.iter().flat_map(|(value, size)| [value.re, value.im, *size]));
    let column = |prefix: &str, part: fn(&(Complex64, f64)) -> f64| Expected {
        name: format!("{prefix}{name}"),
        values: values.iter().map(part).collect(),
        size: size.max(f64::MIN_POSITIVE),
    };
    match is_complex {
        true => vec![column("re_", |value| value.0.re), column("im_", |value| value.0.im)],
        false => vec![column("", |value| value.0.re)],
    }
}
