//! Seeded equations whose answers are known without the solver.
//!
//! Each seed gives one problem, which is solved in every [`Wording`]. A new construct of the
//! language joins [`feedback`] if its value has a closed form, and [`output`] if it needs quadrature.

mod feedback;
mod kernels;
mod kinetics;
mod manufactured;
mod output;
mod path;
mod wording;

use crate::support::{Dice, check, worst};
use pathmem_scenario::Scenario;
use wording::Wording;

/// An answer is right within this many `tol` of its column's size, as in the reference cases.
const ALLOWED: f64 = 1000.0;
/// A run counts as refused once the numbers that it holds, summed over its steps, pass this. That is
/// some seconds' work over a stored past.
const MAX_WORK: usize = 5_000_000;
/// The share of the problems that are reactions.
const REACTIONS: f64 = 0.08;

/// A problem as it is typed, with its answer.
pub struct Case {
    pub equations: String,
    pub t_end: f64,
    pub times: Vec<f64>,
    pub columns: Vec<Expected>,
}

/// One column at each of the times.
pub struct Expected {
    pub name: String,
    pub values: Vec<f64>,
    /// What its errors are measured against.
    pub size: f64,
}

/// How a run ended, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Right,
    Warned,
    Refused,
    SilentlyWrong,
}

impl Case {
    /// The largest error over its column's size, and the first warning.
    fn solve(&self, tol: f64) -> Result<(f64, Option<String>), Box<dyn std::error::Error>> {
        let mut scenario = Scenario::new();
        scenario.set("equations", &self.equations)?;
        scenario.set("t_end", &self.t_end.to_string())?;
        scenario.set("tol", &tol.to_string())?;
        let mut run = scenario.check()?.start()?;
        let names = run.columns();
        let (mut row, mut errors, mut work) = (vec![0.0; names.len()], Vec::new(), 0);
        for (index, t) in self.times.iter().enumerate() {
            while run.time() < *t {
                run.step()?;
                work += run.stats().stored;
                (work < MAX_WORK).then_some(()).ok_or("It crawls.")?;
            }
            run.sample(*t, &mut row)?;
            for Expected { name, values, size } in &self.columns {
                let column = names.iter().position(|column| column == name).expect(name);
                errors.push((row[column] - values[index]) / size);
            }
        }
        Ok((worst(errors), run.warnings().first().map(ToString::to_string)))
    }

    fn judge(&self, tol: f64) -> (Verdict, String) {
        let (verdict, why) = match self.solve(tol) {
            Err(error) => (Verdict::Refused, error.to_string()),
            Ok((error, Some(warning))) => {
                (Verdict::Warned, format!("{warning} Off by {error:.1e}"))
            }
            Ok((error, None)) if error <= ALLOWED * tol => (Verdict::Right, String::new()),
            Ok((error, None)) => (Verdict::SilentlyWrong, format!("Off by {error:.1e}")),
        };
        let Self { equations, t_end, times, .. } = self;
        let times = times.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
        (verdict, format!("{why}\n  {equations} | t_end={t_end} tol={tol:e} @ {times}"))
    }
}

/// The worst verdict on the problem of one seed over its wordings, with what to type to see it.
fn judge(seed: u64) -> (Verdict, String) {
    let mut dice = Dice::new(seed);
    let tol = dice.pick(&[1e-6, 1e-8, 1e-8, 1e-10]);
    let draw = if dice.chance(REACTIONS) { kinetics::case } else { manufactured::case };
    let wordings = Wording::all(&mut dice);
    let verdicts = wordings.map(|wording| draw(&mut dice.clone(), wording).judge(tol));
    let (verdict, why) = verdicts.into_iter().rev().max_by_key(|found| found.0).unwrap();
    (verdict, format!("Seed {seed}, {verdict:?}: {why}"))
}

#[check(unsupported = test)]
fn a_quick_share_is_right_with_no_warning() {
    // A browser gives the same bits, and is slower.
    let count = if cfg!(target_arch = "wasm32") { 5 } else { 60 };
    let faults = (0..count).map(judge).filter(|found| found.0 != Verdict::Right);
    assert_eq!(faults.map(|found| found.1).collect::<Vec<_>>(), [""; 0]);
}

#[check(unsupported = test)]
fn two_hundred_reactions_are_right_with_no_warning() {
    for seed in 0..200 {
        let mut dice = Dice::new(seed);
        let [plain, ..] = Wording::all(&mut dice);
        let (verdict, why) = kinetics::case(&mut dice, plain).judge(1e-8);
        assert_eq!(verdict, Verdict::Right, "{why}");
    }
}

#[test]
#[ignore = "takes minutes: run `cargo xtask generated`"]
fn thousands_give_no_silent_error_and_few_warnings() {
    const LEAST_RIGHT: f64 = 0.99;
    let number = |name| std::env::var(name).expect(name).parse::<u64>().expect(name);
    let (first, count) = (number("FIRST_SEED"), number("SEEDS"));
    let seeds = std::sync::Mutex::new(first..first + count);
    let verdicts = std::sync::Mutex::new(Vec::new());
    let work = || {
        for (verdict, why) in std::iter::from_fn(|| seeds.lock().unwrap().next()).map(judge) {
            if verdict != Verdict::Right {
                println!("{why}");
            }
            verdicts.lock().unwrap().push(verdict);
        }
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| (0..threads).for_each(|_| drop(scope.spawn(work))));
    let verdicts = verdicts.into_inner().unwrap();
    let [right, warned, refused, wrong] =
        [Verdict::Right, Verdict::Warned, Verdict::Refused, Verdict::SilentlyWrong]
            .map(|kind| verdicts.iter().filter(|verdict| **verdict == kind).count());
    println!(
        "Of {count}: {right} right, {warned} warned, {refused} refused, {wrong} silently wrong"
    );
    assert!(wrong == 0 && right as f64 >= LEAST_RIGHT * count as f64);
}
