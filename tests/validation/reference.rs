//! The reference cases. Each names the method behind its values. All but one share nothing with the
//! embedding: `walker/long-memory` comes from another program's embedding, on 600 nodes.

use crate::case::{Case, Scale};
use crate::support::check;

/// Holds each case to `tol` itself, far inside the agreed bounds of 1e-7 at `tol = 1e-10` and 1e-4
/// at the default. The stored values have 13 digits and an error of their own.
fn check_family(prefix: &str, cases_expected: usize) {
    let mut family = Case::all(include_str!("../reference/cases.json"));
    family.retain(|case| case.name.starts_with(prefix));
    assert_eq!(family.len(), cases_expected);
    for case in family {
        for (keys, tol) in [(&[("tol", "1e-10")][..], 1e-10), (&[], 1e-8)] {
            let allowed = 2.0 * tol + case.json["reference_error"].as_f64().unwrap();
            case.assert_within(keys, Scale::Value, allowed);
        }
    }
}

#[check(unsupported = test)]
fn walker_cases() {
    check_family("walker/", 4);
}

#[check(unsupported = test)]
fn stefan_cases() {
    check_family("stefan/", 3);
}

#[check(unsupported = test)]
fn typed_cases() {
    check_family("typed/", 9);
}

#[check(unsupported = test)]
fn custom_cases() {
    check_family("custom/", 5);
}

#[check(unsupported = test)]
fn plane_cases() {
    check_family("plane/", 3);
}
