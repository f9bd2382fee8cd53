//! Equations with nonlinear memory, solved at a flat cost per step.
#![no_std]

extern crate alloc;

mod error;
pub mod exact;
pub mod function;
pub mod limits;
mod simulation;

pub use error::{Error, Result, Shortfall, Warning};
pub use function::{Func, Function, Stretch};
pub use num_complex::Complex64;
pub use simulation::{Axis, Grid, History, Method, Node, Simulation, Stats};
