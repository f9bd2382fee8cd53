//! The cases in `hard.json`: textbook problems that a solver can get wrong with no warning.

use crate::case::{Case, Excuse, Scale, assert_all_pass};
use crate::support::check;
use pathmem::Shortfall;

const EXCUSES: &[(&str, Excuse)] = &[
    ("hard/regrowth-1", Excuse::Warning(&[Shortfall::Regrowth])),
    ("hard/far-bump-1", Excuse::Warning(&[Shortfall::Fit])),
    ("hard/direct-1", Excuse::Warning(&[Shortfall::TimeStep])),
];

#[check(unsupported = test)]
fn each_case_is_right_or_says_that_it_is_not() {
    let cases = Case::all(include_str!("../reference/hard.json"));
    assert_eq!(cases.len(), 23);
    assert_all_pass(&cases, Scale::Column, EXCUSES);
}
