//! Equations with nonlinear memory, solved at a flat cost per step.
//!
//! When the memory kernel of `y^(n) = L + ∫ N ds` is a sum of waves, the integral over the past
//! equals a sum of *modes* that each obey a local equation. Nothing of the past is stored, so a
//! step costs the same however long the run. The procedure is from Divya Jaganathan and Rahil N.
//! Valani, *Markovian Embedding of Nonlinear Memory via Spectral Representation*,
//! [doi:10.1016/j.cnsns.2025.109540](https://doi.org/10.1016/j.cnsns.2025.109540).
//!
//! # A system of your own
//!
//! A [`System`](system::System) has any number of unknowns, each of any order, and any number of
//! [`Memory`](memory::Memory) terms. Here are two of each:
//!
//! ```text
//! x' = -(1/π) ∫ y(s) / sqrt(t - s) ds,    x(0) = 1
//! y  =        ∫ x(s) / sqrt(t - s) ds
//! ```
//!
//! Two half integrals make a whole one, so `x'' = -x` and the solution is `x = cos t`.
//!
//! ```
//! use core::f64::consts::PI;
//! use pathmem::system::{Point, System, Unknown};
//! use pathmem::{Method, kernel::Fading, memory::Memory};
//!
//! struct HalfIntegrals;
//!
//! impl System for HalfIntegrals {
//!     // An unknown's order is the number of its starting values.
//!     fn unknowns(&self) -> Vec<Unknown> {
//!         vec![Unknown::new("x", &[1.0]), Unknown::new("y", &[])]
//!     }
//!
//!     fn memory(&self) -> Vec<Memory> {
//!         let inverse_root = Fading::damped_power(0.0, 0.0, 0.5);
//!         vec![Memory::convolution(inverse_root); 2]
//!     }
//!
//!     // What each integral remembers. The state is [x, x', y].
//!     fn signals(&self, at: &Point, out: &mut [f64]) {
//!         out.copy_from_slice(&[at.state[2], at.state[0]]);
//!     }
//!
//!     // Each equation's left side less its right side.
//!     fn residuals(&self, at: &Point, out: &mut [f64]) {
//!         out[0] = at.state[1] + at.memory[0] / PI;
//!         out[1] = at.state[2] - at.memory[1];
//!     }
//! }
//!
//! let mut run = pathmem::start(HalfIntegrals, Method::Auto { tol: 1e-10 }, (0.0, 10.0))?;
//! let mut sample = [0.0; 2];
//! run.advance_to(10.0, &mut sample)?;
//! assert!((sample[0] - 10.0_f64.cos()).abs() < 1e-9);
//! # Ok::<(), pathmem::Error>(())
//! ```
//!
//! The constructors of [`Memory`](memory::Memory) list the other kinds of term: kernels in
//! `y(t) - y(s)`, the paper's general spectral form, delays, and integrals over the stored past.
//!
//! # The built-in models
//!
//! Those in [`models`] are made the same way, and also choose their own modes.
//!
//! ```
//! use pathmem::{Method, exact, models::Walker};
//!
//! let mut run = Walker::new(0.1, 0.1).start(Method::Auto { tol: 1e-10 }, 500.0)?;
//! let mut state = [0.0; 2];
//! run.advance_to(500.0, &mut state)?;
//! assert!((state[1] - exact::steady_speed(0.1, 0.1).unwrap()).abs() < 1e-9);
//! # Ok::<(), pathmem::Error>(())
//! ```
#![no_std]

extern crate alloc;

mod budget;
mod clock;
mod collocation;
mod compat;
mod error;
pub mod exact;
pub mod function;
mod input;
mod integrate;
pub mod kernel;
mod lanes;
pub mod limits;
mod math;
pub mod memory;
pub mod models;
pub mod regime;
mod report;
mod simulation;
mod spectrum;
pub mod system;

pub use compat::{Model, Order, Scheme, Solver, State};
pub use error::{Error, ErrorKind, Result, Shortfall, Warning};
pub use function::{Func, Function, Stretch};
pub use input::Input;
pub use integrate::{Checks, start, start_checked};
pub use lanes::Lanes;
pub use num_complex::Complex64;
pub use simulation::{Axis, Grid, History, Method, Node, Simulation, Stats};
pub use spectrum::{Mode, Spectrum};
