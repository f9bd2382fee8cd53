//! Short ways to run a scenario and compare numbers.

use pathmem::{Complex64, History, Simulation};
use pathmem_scenario::{Run, Scenario};
pub use wasm_bindgen_test::wasm_bindgen_test as check;

/// A run from keys written as `key=value key=value`.
pub fn checked(keys: &str) -> Run {
    Form::Keys.checked(keys)
}

/// The same for typed equations.
pub fn typed(equations: &str, keys: &str) -> Run {
    let mut scenario = Scenario::new();
    scenario.set("equations", equations).unwrap();
    with_keys(scenario, keys).check().unwrap_or_else(|problem| panic!("{keys}: {problem}"))
}

fn with_keys(mut scenario: Scenario, keys: &str) -> Scenario {
    for pair in keys.split_whitespace() {
        let (key, value) = pair.split_once('=').expect(pair);
        scenario.set(key, value).expect(pair);
    }
    scenario
}

/// The two ways to give the solver an equation that the keys of `model=custom` describe.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// As `rhs`, `source` and their kin.
    Keys,
    /// Translated into the key `equations`.
    Typed,
}

impl Form {
    pub fn of(self, scenario: Scenario) -> Scenario {
        match self {
            Self::Keys => scenario,
            Self::Typed => scenario.with_equations(&scenario.equations_text()).unwrap(),
        }
    }

    /// Names a run in a message.
    pub fn describe(self, keys: &str) -> String {
        match self.of(with_keys(Scenario::new(), keys)).get("equations") {
            Some(text) if self == Self::Typed => format!("{keys}, typed as {text:?}"),
            _ => keys.into(),
        }
    }

    pub fn checked(self, keys: &str) -> Run {
        let run = self.of(with_keys(Scenario::new(), keys)).check();
        run.unwrap_or_else(|problem| panic!("{}: {problem}", self.describe(keys)))
    }

    pub fn start(self, keys: &str) -> Box<dyn Simulation> {
        let run = self.checked(keys).start();
        run.unwrap_or_else(|error| panic!("{}: {error}", self.describe(keys)))
    }

    /// Every column at `t`, from a run that must be resolved.
    #[track_caller]
    pub fn solve(self, keys: &str, t: f64) -> Vec<f64> {
        let mut run = self.start(&format!("t_end={t} {keys}"));
        let values = at(&mut *run, t);
        assert_eq!(run.warnings(), [], "{}", self.describe(keys));
        values
    }
}

pub fn start(keys: &str) -> Box<dyn Simulation> {
    Form::Keys.start(keys)
}

/// Every column at `t`.
#[track_caller]
pub fn at(run: &mut dyn Simulation, t: f64) -> Vec<f64> {
    let mut values = vec![0.0; run.columns().len()];
    run.advance_to(t, &mut values).unwrap();
    values
}

/// Every column at `t`, from a run that must be resolved.
#[track_caller]
pub fn solve(keys: &str, t: f64) -> Vec<f64> {
    Form::Keys.solve(keys, t)
}

pub fn history(run: &mut dyn Simulation, t: f64) -> History {
    let mut history = History::default();
    at(run, t);
    assert!(run.history(t, &mut history).unwrap());
    history
}

/// `count` evenly spaced times after `from`, up to `to`.
pub fn times(from: f64, to: f64, count: u32) -> impl Iterator<Item = f64> {
    (1..=count).map(move |n| to - (to - from) * f64::from(count - n) / f64::from(count))
}

/// The largest difference in the first column over `count` times up to the end of both runs.
pub fn gap(first: &str, second: &str, count: u32) -> f64 {
    let (mut first, mut second) = (start(first), start(second));
    let (from, to) = first.span();
    let gaps =
        times(from, to, count).map(|t| (at(&mut *first, t)[0] - at(&mut *second, t)[0]).abs());
    worst(gaps)
}

/// The largest magnitude. Unlike a fold with `max`, it is NaN if any value is, and so fails a bound.
pub fn worst(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).expect("there is no value to judge")
}

#[check(unsupported = test)]
fn the_worst_value_does_not_hide_nan() {
    assert_eq!(worst([1.0, -3.0]), 3.0);
    assert!(worst([1.0, -f64::NAN, f64::INFINITY]).is_nan());
}

#[track_caller]
pub fn assert_close(value: f64, expected: f64, allowed: f64, what: &str) {
    let error = (value - expected).abs();
    assert!(
        error <= allowed,
        "{what}: {value} is {error:.1e} from {expected}; {allowed:.1e} allowed"
    );
}

/// Simpson's rule on an odd number of values that are `step` apart.
pub fn simpson(values: &[f64], step: f64) -> f64 {
    assert_eq!(values.len() % 2, 1);
    values.windows(3).step_by(2).map(|v| (v[0] + 4.0 * v[1] + v[2]) * step / 3.0).sum()
}

/// Seeded random numbers.
#[derive(Clone)]
pub struct Dice(fastrand::Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    /// Rounded to four decimals, so that a failing case is easy to type.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        ((low + (high - low) * self.0.f64()) * 1e4).round() / 1e4
    }

    /// Evenly spread over the decades, and rounded to two digits.
    pub fn magnitude(&mut self, low: f64, high: f64) -> f64 {
        format!("{:.1e}", low * libm::pow(high / low, self.0.f64())).parse().unwrap()
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.0.f64() < probability
    }

    /// The same on every platform, which a draw of a `usize` is not.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.u32(..choices.len() as u32) as usize]
    }
}

/// `exp(i k distance)`
pub fn wave(k: Complex64, distance: f64) -> Complex64 {
    Complex64::new((k.re * distance).cos(), (k.re * distance).sin()) * (-k.im * distance).exp()
}

/// Makes two tests of each function of a [`Form`]: `keys::NAME` and `typed::NAME`.
macro_rules! in_both_forms {
    ($($test:ident),+ $(,)?) => {
        crate::support::in_both_forms!(keys = Keys: $($test)+);
        crate::support::in_both_forms!(typed = Typed: $($test)+);
    };
    ($module:ident = $form:ident: $($test:ident)+) => {
        mod $module {
            $(
                #[crate::support::check(unsupported = test)]
                fn $test() {
                    super::$test(crate::support::Form::$form);
                }
            )+
        }
    };
}
pub(crate) use in_both_forms;
