//! What commit bf5a7cd added: systems, memory terms, kernels, typed equations and real units.

mod bounds;
mod own_types;
mod scenarios;
mod signatures;
mod values;
