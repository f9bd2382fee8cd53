//! A caller's function as a solver holds it.

use crate::function::{Func, Stretch};
use core::cell::Cell;

/// A named function whose last argument is time. A solver ends its steps at the function's
/// corners, and names it in the error if it is not finite.
#[derive(Clone)]
pub struct Input {
    name: &'static str,
    function: Func,
    constant: Option<f64>,
    failed: Cell<bool>,
}

impl Input {
    /// Wraps `function`.
    pub fn new(name: &'static str, function: &Func) -> Self {
        let constant = function.constant().filter(|value| value.is_finite());
        Self { name, function: function.clone(), constant, failed: Cell::new(false) }
    }

    /// The function's value.
    #[inline]
    pub fn value(&self, args: &[f64]) -> f64 {
        self.constant.unwrap_or_else(|| self.watch(args, self.function.value(args)))
    }

    /// The function's derivative in time.
    pub fn slope(&self, args: &[f64]) -> f64 {
        self.watch(args, self.function.slope(args))
    }

    /// Notes a result that is not finite through no fault of the arguments.
    fn watch(&self, args: &[f64], result: f64) -> f64 {
        if !result.is_finite() && args.iter().all(|arg| arg.abs() < 1e30) {
            self.failed.set(true);
        }
        result
    }

    pub(crate) fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        match self.constant {
            Some(_) => Stretch::smooth(to),
            None => self.function.smooth_until(from, to),
        }
    }
}

/// The name of an input that was not finite since the last call.
pub(crate) fn take_failure(inputs: &[Input]) -> Option<&'static str> {
    inputs.iter().fold(None, |found, input| {
        let failed = input.failed.replace(false);
        found.or(failed.then_some(input.name))
    })
}
