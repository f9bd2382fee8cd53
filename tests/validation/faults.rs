//! The cases in `faults.json`: small typed equations that invite a silent error or a refusal.

use crate::case::{Case, Excuse, Scale, assert_all_pass};
use crate::support::check;
use pathmem::Shortfall;

const EXCUSES: &[(&str, Excuse)] = &[
    ("faults/hidden-unstable-root", Excuse::Warning(&[Shortfall::Regrowth])),
    ("faults/late-kernel-on-a-growing-signal", Excuse::Warning(&[Shortfall::Magnified])),
    ("faults/magnified-tail", Excuse::Warning(&[Shortfall::Magnified])),
    ("faults/basset-tail", Excuse::Warning(&[Shortfall::Magnified])),
    ("faults/dead-time-of-a-given-step", Excuse::Note(&["q", "before"])),
    ("faults/delayed-constant", Excuse::Note(&["feed", "constant"])),
];

#[check(unsupported = test)]
fn each_case_is_right_or_names_the_cause() {
    let cases = Case::all(include_str!("../reference/faults.json"));
    assert_eq!(cases.len(), 22);
    assert_all_pass(&cases, Scale::Value, EXCUSES);
}
