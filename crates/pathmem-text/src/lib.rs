//! What every reader of typed input shares: numbers as people type them, and the [`Problem`] that
//! says what is wrong.

mod number;
mod problem;

pub use number::{
    ambiguous_comma, finite, format_number, is_blank, is_minus, may_be_thousands, narrow,
    read_decimal, round_to_digits, trim,
};
pub use problem::{Problem, excerpt, nearest, series};
