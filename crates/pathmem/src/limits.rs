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
/// The most switches in the state that a run may have ahead of it, at its present pace.
pub const MAX_SWITCHES: u64 = 1_000_000;
/// The most steps of [`Method::Direct`](crate::Method::Direct), whose work grows as their square.
pub const MAX_DIRECT_STEPS: u64 = 100_000;
/// The most droplets in the plane.
pub const MAX_DROPLETS: usize = 16;
/// The most steps of one signal that a delay keeps, at 96 bytes each.
pub const MAX_STORED_STEPS: usize = 500_000;
/// The most stored steps that an integral sums over. Each step of the run sums over them all.
pub const MAX_INTEGRATED_STEPS: usize = 5000;
/// The most steps of its path that a run keeps for its audit.
pub const MAX_AUDITED_STEPS: u64 = 1000;
/// The most panels that all such integrals can sum in one step, if their integrands are the simplest.
pub const MAX_PANELS_PER_STEP: usize = 400_000;
/// The most work on integrals and fits in one [`step`](crate::Simulation::step), or at the start. It is
/// counted and never timed, and a unit is about a [nanosecond](crate::Function::cost).
pub const MAX_WORK_PER_STEP: usize = 300 * MAX_PANELS_PER_STEP;
