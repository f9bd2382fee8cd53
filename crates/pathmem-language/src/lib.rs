//! Text to mathematics: a [`Formula`] becomes a function, and [`equations`] become a system that
//! [`pathmem`] can solve.

mod complex;
pub mod equations;
mod fault;
pub mod formula;
pub mod limits;
mod number;
mod syntax;

pub use formula::Formula;
pub use number::parse_number;
