//! Tests of the crate's public interface, in one binary so that they link once.

mod branches;
mod corners;
mod equations;
mod equations_from_keys;
mod formulas;
mod invariants;
mod kinds;
mod links;
mod loggers;
mod presets;
mod properties;
mod scenarios;
mod tables;
mod units;
mod views;

use pathmem::Func;
use pathmem_scenario::{Formula, Scenario};

/// A formula in `t`, in which `k` is 3.
fn function(text: &str) -> Func {
    let parsed = Formula::parse(text, &["t"], &|name| (name == "k").then_some(3.0));
    parsed.and_then(|formula| formula.compile()).unwrap_or_else(|fault| panic!("{text}: {fault}"))
}

/// The scenario of a link that must have no fault.
fn linked(link: &str) -> Scenario {
    let (scenario, notices) = Scenario::from_link(link);
    assert_eq!(notices, [], "{link}");
    scenario
}

/// A scenario with these keys, unchecked.
fn typed(keys: &[(&str, &str)]) -> Scenario {
    let mut scenario = Scenario::new();
    for (key, text) in keys {
        scenario.set(key, text).unwrap();
    }
    scenario
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64, what: &str) {
    let allowed = tolerance * expected.abs().max(1.0);
    assert!((found - expected).abs() <= allowed, "{what}: found {found}, expected {expected}");
}

#[track_caller]
fn assert_says(message: &str, words: &[&str]) {
    for word in words {
        assert!(message.contains(word), "{word:?} is missing from: {message}");
    }
}
