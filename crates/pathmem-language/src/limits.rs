//! Limits on formulas and equations.

/// The most characters in a formula.
pub const MAX_FORMULA: usize = 2000;
/// The most bytes in a formula or any other short value.
pub const MAX_VALUE: usize = 4 * MAX_FORMULA;
/// The most characters in equations.
pub const MAX_EQUATIONS: usize = 16_000;
/// The most different names in equations.
pub const MAX_EQUATION_NAMES: usize = 512;
/// The most unknowns in equations.
pub const MAX_UNKNOWNS: usize = 64;
/// The most real unknowns that are solved for, with imaginary parts and hidden ones.
pub const MAX_REAL_UNKNOWNS: usize = 128;
/// The highest order of a derivative or a fractional integral.
pub const MAX_ORDER: usize = 12;
/// The most memory terms, once each integral is expanded.
pub const MAX_MEMORY_TERMS: usize = 128;
/// The most products that one integrand is expanded into. One with more uses the stored past.
pub const MAX_PRODUCTS: usize = 64;
/// The deepest nesting of brackets, signs and powers in a formula.
pub const MAX_NESTING: usize = 48;
/// The most names of the user's own that take their values from outside.
pub const MAX_PARAMETERS: usize = 32;
