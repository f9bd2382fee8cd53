//! Delays and integrals over the stored past, against closed forms and published answers.

mod cost;
mod delays;
mod failures;
mod fallback;
mod infinite;
mod integrals;
mod problem;
mod resting;
mod work;
