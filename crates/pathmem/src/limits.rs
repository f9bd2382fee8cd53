//! Limits on size and work.

/// The tightest tolerance: below it, rounding error decides.
pub const MIN_TOL: f64 = 1e-13;
/// The loosest tolerance.
pub const MAX_TOL: f64 = 1e-2;
/// The most complex modes that [`Method::Auto`](crate::Method::Auto) evolves.
pub const MAX_MODES: usize = 4096;
/// The same for a custom equation, whose modes are wavenumbers times decay rates.
pub const MAX_CUSTOM_MODES: usize = 16_384;
/// The largest M for [`Method::Paper`](crate::Method::Paper).
pub const MAX_PAPER_MODES: usize = 20_000;
/// The most steps in a run with a finite end.
pub const MAX_STEPS: u64 = 10_000_000;
/// The most steps of [`Method::Direct`](crate::Method::Direct), whose work grows as their square.
pub const MAX_DIRECT_STEPS: u64 = 100_000;
/// The most droplets in the plane.
pub const MAX_DROPLETS: usize = 16;
