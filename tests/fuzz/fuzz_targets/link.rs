//! Fuzzes the link parser.
#![no_main]

#[allow(dead_code, reason = "each target checks one of the invariants")]
#[path = "../../../crates/pathmem-scenario/tests/suite/invariants.rs"]
mod invariants;

libfuzzer_sys::fuzz_target!(|text: &str| invariants::link(text));
