//! Melting and freezing in real units, against Chebyshev collocation of the heat equation.

use crate::case::{Case, Scale};
use crate::support::check;

#[check(unsupported = test)]
fn reference_cases_in_real_units() {
    for case in Case::all(include_str!("../reference/units.json")) {
        for (key, text, bound) in
            [("tol", "1e-8", 1e-5), ("tol", "1e-10", 1e-7), ("method", "direct", 1e-3)]
        {
            case.assert_within(&[(key, text)], Scale::Column, bound);
        }
    }
}
