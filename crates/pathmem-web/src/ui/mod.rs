//! The component's DOM: one module for each part of the page.
//!
//! These modules write what they are given and decide nothing about the run. Controls carry
//! `data-do` (an action) or `data-key` (a scenario key), which [`crate::element`] acts on.

pub mod csv;
pub mod dialog;
pub mod dom;
pub mod droplets;
pub mod equations;
pub mod export;
pub mod fields;
pub mod layout;
pub mod notices;
pub mod panels;
pub mod presets;
pub mod share;
pub mod status;
pub mod table;
mod typeset;
