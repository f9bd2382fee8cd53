//! A program written against the releases of both library crates. The top modules hold commit
//! a50a35c, and a folder holds what each later release added.
//!
//! It names every public item with its exact type, matches every exhaustive enum without a
//! wildcard, writes every struct literal that the release allowed, and implements every trait.
//! If it stops compiling or passing, so would a user's program: change the library, not this.
#![cfg(test)]
#![allow(deprecated, reason = "a released program may use what has since been replaced")]
#![allow(clippy::type_complexity, reason = "signatures are spelt out to hold them fixed")]

#[macro_use]
mod bounds;
mod models;
mod own_types;
mod scenarios;
mod signatures;
#[macro_use]
mod values;

// A release comes after the macros that it uses.
mod bf5a7cd;

#[track_caller]
fn assert_close(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected}");
}
