//! A formula as it was written.

use pathmem_graph::{Binary, Unary};
use std::ops::Range;

/// A node of the tree. Children are named by their index, and come before their parent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Node {
    Number(f64),
    Pi,
    Euler,
    Variable(usize),
    Own(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

/// A name that is neither a variable nor built in.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OwnName {
    /// As it is spelt.
    pub name: String,
    /// Where it first stands.
    pub span: Range<usize>,
    /// Its value, if it has been given one.
    pub value: Option<f64>,
}
