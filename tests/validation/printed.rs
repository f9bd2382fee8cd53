//! Problems from forums and other solvers' trackers, typed as they were printed.

use crate::case::{Case, Scale};
use crate::support::{assert_close, at, check};
use pathmem_scenario::Scenario;

fn cases() -> Vec<Case> {
    Case::all(include_str!("../reference/printed.json"))
}

#[check(unsupported = test)]
fn every_case_meets_its_reference() {
    assert_eq!(cases().len(), 24);
    for case in cases() {
        for (keys, bound) in [(&[("tol", "1e-10")][..], 1e-8), (&[], 1e-6)] {
            let outcome = case.assert_within(keys, Scale::Value, bound);
            assert_eq!(case.json["flat"], outcome.flat, "{}", case.name);
        }
    }
}

/// Long steps let Newton's method stray, and a stray iterate must never pass for a solution.
#[check(unsupported = test)]
fn the_brusselator_keeps_to_its_cycle_at_loose_tolerances() {
    let case = cases().into_iter().find(|case| case.name == "printed/brusselator").unwrap();
    for tol in [1e-3, 1e-4, 3e-5, 1e-5, 3e-6] {
        // The error in phase adds up over some twenty cycles.
        case.assert_within(&[("tol", &tol.to_string())], Scale::Value, 50.0 * tol);
    }
}

/// The direct sum costs the square of its steps, so it is followed only to each case's first time.
#[check(unsupported = test)]
fn the_direct_sum_agrees() {
    for mut case in cases().into_iter().filter(|case| case.name != "printed/brusselator") {
        case.times.truncate(1);
        let dt = (case.times[0] / 250.0).to_string();
        case.assert_within(&[("method", "direct"), ("dt", &dt)], Scale::Value, 1e-3);
    }
    let brusselator = |method| {
        let mut scenario = Scenario::from_link("preset=brusselator&dt=0.002").0;
        scenario.set("method", method).unwrap();
        at(&mut *scenario.check().unwrap().start().unwrap(), 2.0)[0]
    };
    assert_close(brusselator("direct"), brusselator("auto"), 1e-3, "brusselator");
}
