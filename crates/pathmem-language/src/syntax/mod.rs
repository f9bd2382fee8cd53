//! From text to a syntax tree, and from the tree to print.

pub(crate) mod functions;
pub(crate) mod lex;
pub(crate) mod mathml;
pub(crate) mod names;
pub(crate) mod notation;
pub(crate) mod parse;
pub(crate) mod spelling;
pub(crate) mod tree;
