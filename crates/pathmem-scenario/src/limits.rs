//! Limits on what may be typed. The solver's own are in [`pathmem::limits`].

pub use pathmem_language::limits::*;
pub use pathmem_tables::limits::*;

/// The most bytes that the key `equations` holds.
pub const MAX_EQUATIONS_BYTES: usize = 64_000;
/// The longest link worth sharing: servers and mail programs cut longer ones.
pub const MAX_LINK: usize = 8000;
/// The most keys, repeats included, read from one link or file.
pub const MAX_KEYS: usize = 400;
/// The most output times in one request.
pub const MAX_SAMPLES: usize = 1_000_000;
/// The most runs to compare with the main one.
pub const MAX_COMPARISONS: usize = 8;
/// The most formulas and tables drawn over the solution.
pub const MAX_OVERLAYS: usize = 8;
/// The most characters in a title, a label or the name of a column.
pub const MAX_TITLE: usize = 200;
/// The most characters in a caption.
pub const MAX_CAPTION: usize = 2000;
/// The most runs in a sweep.
pub const MAX_SWEEP_POINTS: usize = 2000;
