//! Text to mathematics: a [`Formula`] becomes a function, and [`equations`] become a system that
//! [`pathmem`] can solve.

pub mod equations;
pub mod formula;
pub mod limits;
mod number;

pub use formula::Formula;
pub use number::parse_number;
