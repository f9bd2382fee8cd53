//! Expressions as one [`Graph`], and the code that evaluates them for a solver.
//!
//! This is the back end of `pathmem-language`. It holds no text, and is built for speed where the
//! language is built for size. Its API serves that crate alone, and may change in any release.
//!
//! A graph folds constants and shares equal parts. It can be simplified (`algebra`), differentiated
//! (`derivative`) and bounded (`enclosure`). A [`Program`] holds its code (`tape`), with what a
//! solver must know besides values: corners and pulses in time (`guard`), jumps and kinks in the
//! state (`switches`), and narrow `features` in the state.

mod algebra;
mod beside;
mod compiled;
mod corners;
mod derivative;
mod digits;
mod enclosure;
mod features;
mod graph;
mod guard;
mod interpreter;
mod jet;
mod limit;
mod ops;
mod program;
mod rules;
mod switches;
mod tape;
mod work;

pub use algebra::{Sum, cancel};
pub use corners::Corner;
pub use derivative::Jumps;
pub use enclosure::Interval;
pub use graph::{Bank, Graph, Id, Node, Reads};
pub use interpreter::Interpreter;
pub use ops::{Binary, Unary};
pub use program::Program;
pub use work::Work;
