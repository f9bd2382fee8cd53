//! Functions that the caller supplies: wave forms, forces, wall temperatures, kernels.

use alloc::sync::Arc;

/// A real function of a few real arguments.
///
/// The last argument is the *swept* one: time where the function takes a time, else its only
/// argument. [`slope`](Self::slope) and [`smooth_until`](Self::smooth_until) refer to it.
pub trait Function: Send + Sync {
    /// The value, which may be NaN or infinite outside the function's domain.
    fn value(&self, args: &[f64]) -> f64;

    /// The derivative in the swept argument.
    fn slope(&self, args: &[f64]) -> f64;

    /// How far a solver may go from `from` towards a finite `to` in one piece.
    ///
    /// The stretch ends at the first jump or kink after `from`. It also ends early enough that
    /// eight or so samples inside it cannot miss a pulse. It always has `from < end <= to`.
    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        let _ = from;
        Stretch::smooth(to)
    }

    /// The value, if it is the same for all arguments.
    fn constant(&self) -> Option<f64> {
        None
    }
}

/// A piece of the swept argument's axis on which a [`Function`] is smooth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    /// Where the piece ends.
    pub end: f64,
    /// Whether the function or a derivative jumps there. The old branch then holds up to a few
    /// rounding errors before `end`, and the new one from a few rounding errors after it.
    pub corner: bool,
}

impl Stretch {
    /// A piece that ends at no corner.
    pub fn smooth(end: f64) -> Self {
        Self { end, corner: false }
    }
}

/// A shared [`Function`].
pub type Func = Arc<dyn Function>;

struct Constant(f64);

impl Function for Constant {
    fn value(&self, _: &[f64]) -> f64 {
        self.0
    }
    fn slope(&self, _: &[f64]) -> f64 {
        0.0
    }
    fn constant(&self) -> Option<f64> {
        Some(self.0)
    }
}

/// The function that is `value` everywhere.
pub fn constant(value: f64) -> Func {
    Arc::new(Constant(value))
}

struct Closures<V, S>(V, S);

impl<V, S> Function for Closures<V, S>
where
    V: Fn(&[f64]) -> f64 + Send + Sync,
    S: Fn(&[f64]) -> f64 + Send + Sync,
{
    fn value(&self, args: &[f64]) -> f64 {
        self.0(args)
    }
    fn slope(&self, args: &[f64]) -> f64 {
        self.1(args)
    }
}

/// A smooth function of one argument, from its value and its derivative.
pub fn curve(
    value: impl Fn(f64) -> f64 + Send + Sync + 'static,
    slope: impl Fn(f64) -> f64 + Send + Sync + 'static,
) -> Func {
    Arc::new(Closures(move |args: &[f64]| value(args[0]), move |args: &[f64]| slope(args[0])))
}

/// A smooth function of several arguments, for inputs whose derivative no solver asks for:
/// forces, right-hand sides and sources. Its slope is NaN.
pub fn field(value: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) -> Func {
    Arc::new(Closures(value, |_: &[f64]| f64::NAN))
}
