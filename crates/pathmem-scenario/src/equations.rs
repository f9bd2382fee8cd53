//! Equations with memory, typed as they are printed.
//!
//! ```
//! use pathmem_scenario::Scenario;
//!
//! let mut scenario = Scenario::new();
//! scenario.set("equations", "y' = -∫₀ᵗ y(s) ds;  y(0) = 1")?;
//! let mut y = [0.0];
//! scenario.check()?.start()?.advance_to(2.0, &mut y)?;
//! assert!((y[0] - 2.0_f64.cos()).abs() < 1e-7);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An editor gets each line typeset, and each fault with its fixes, through
//! [`Scenario::read_equations`](crate::Scenario::read_equations).

pub use pathmem_language::equations::{
    EXAMPLES, Entry, Equations, Example, Fault, Fix, Reading, Term, UnknownName, VOCABULARY,
};
