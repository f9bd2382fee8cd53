//! Limits on tables.

/// The most rows of data in a table.
pub const MAX_TABLE_ROWS: usize = 250_000;
/// The most bytes in a file or text that is read.
pub const MAX_TABLE_BYTES: usize = 32 << 20;
