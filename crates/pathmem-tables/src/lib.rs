//! Measured values, from a file to a function of time.
//!
//! A file is decoded, and cut into `rows` and `cell`s. If a column holds dates or clock times it is
//! read as `dated`, and otherwise as `numeric`. Either gives the `columns` of a [`Table`].

mod calendar;
mod cell;
mod columns;
mod dated;
mod decode;
mod heading;
mod knots;
mod layout;
pub mod limits;
mod numeric;
mod reading;
mod rows;
mod stamp;
mod tidy;
mod timing;

pub use calendar::DateOrder;
pub use columns::TableChoice;
pub use decode::decode_text;
pub use heading::{ABSOLUTE_ZERO, HeadingUnit};
pub use knots::Table;
pub use reading::TableReading;
