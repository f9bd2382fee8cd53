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

    /// For a function that only holds the place of another: why no model may start with it.
    #[doc(hidden)]
    fn refusal(&self) -> Option<crate::Error> {
        None
    }

    /// The jumps and kinks that depend on an argument other than the swept one. A solver locates
    /// them as events. Inner ones come before those that contain them.
    fn switches(&self) -> &[Switch] {
        &[]
    }

    /// The value on the given branches.
    fn value_on(&self, args: &[f64], branches: Branches<'_>) -> f64 {
        let _ = branches;
        self.value(args)
    }

    /// Writes the argument of each of the [`switches`](Self::switches).
    fn switch_arguments(&self, args: &[f64], branches: Branches<'_>, out: &mut [f64]) {
        let _ = (args, branches, out);
    }

    /// Writes exact derivatives of the value, or of the argument of `switch`: one for each of
    /// `args` and then one for each level. Returns a bound on the rounding error of that quantity,
    /// or `None` if the function cannot differentiate itself.
    fn gradient(
        &self,
        args: &[f64],
        branches: Branches<'_>,
        switch: Option<usize>,
        out: &mut [f64],
    ) -> Option<f64> {
        let _ = (args, branches, switch, out);
        None
    }

    /// Whether no narrow feature, such as a thin bump or a pole, can hide between two samples of
    /// the arguments. See [`System::resolves`](crate::system::System::resolves).
    fn resolves(&self, from: &[f64], to: &[f64], span: Span) -> bool {
        let _ = (from, to, span);
        true
    }

    /// The least and the greatest value that it can have while each argument lies between its
    /// entries in `low` and `high`, if it knows. The bounds may be loose, or infinite.
    fn bounds(&self, low: &[f64], high: &[f64]) -> Option<[f64; 2]> {
        let _ = (low, high);
        self.constant().map(|value| [value; 2])
    }

    /// Whether the value may depend on the argument of this index.
    fn reads(&self, argument: usize) -> bool {
        let _ = argument;
        true
    }

    /// The work of one [`value`](Self::value), in about nanoseconds. It counts against the
    /// [limit on work](crate::limits::MAX_WORK_PER_STEP), and so must not come from a clock.
    fn cost(&self) -> usize {
        20
    }
}

/// A jump or a kink whose place depends on the state.
///
/// Each has an *argument* and a whole-numbered *level*, and a formula is smooth while its levels
/// stay fixed. With `L` for the level, `step(g)` is `L`, `sign(g)` is `2L - 1`, `abs(g)` is
/// `(2L - 1) g`, `max(a, b)` is `b + L (a - b)` with `g = a - b`, and `floor(g)` is `L`.
///
/// While a solution sticks at a jump, as with dry friction, the level lies between two whole
/// numbers. A formula must then blend its two branches, as those above do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Switch {
    /// The level is 0 for a negative argument and otherwise 1. The formula jumps.
    Jump,
    /// The same levels, but the formula is continuous.
    Kink,
    /// The level is the argument rounded down.
    Floor,
}

impl Switch {
    /// The level that goes with `argument`.
    pub fn level_of(self, argument: f64) -> f64 {
        match self {
            Self::Floor if argument.is_finite() => libm::floor(argument),
            _ => f64::from(argument >= 0.0),
        }
    }
}

/// Which branch of a formula to take, where its arguments alone might not settle that.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Branches<'a> {
    /// The level at which to hold each [`Switch`]. If empty, each follows its argument.
    pub levels: &'a [f64],
    /// The swept argument to more digits than one number holds.
    pub near: Option<NearCorner>,
}

impl<'a> Branches<'a> {
    /// Branches with these fields.
    pub fn new(levels: &'a [f64], near: Option<NearCorner>) -> Self {
        Self { levels, near }
    }
}

/// A time just beside a corner, as the corner plus a small offset that is never 0.
///
/// `1 / sqrt(t - 1)` gathers 3e-8 of its integral within one rounding error of `t = 1`. To resolve
/// that, a formula takes each part of itself that vanishes at `corner`, to within rounding, as
/// exactly 0 there, and works out its value from `offset` alone.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NearCorner {
    /// A time that [`Function::smooth_until`] gave as a corner, or an end of the run.
    pub corner: f64,
    /// The time since then, which is negative before the corner.
    pub offset: f64,
}

impl NearCorner {
    /// The time `corner + offset`.
    pub fn new(corner: f64, offset: f64) -> Self {
        Self { corner, offset }
    }
}

/// What lies between two samples that are checked for hidden features.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Span {
    /// The straight line from one to the other.
    Line,
    /// The whole box that has them as its lowest and highest corners.
    Box,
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

    /// The piece on which another function is smooth too. `smooth_until` gives that function's
    /// piece, when told where this one ends.
    pub fn and(self, smooth_until: impl FnOnce(f64) -> Self) -> Self {
        let other = smooth_until(self.end);
        let corner = other.corner || (self.corner && other.end >= self.end);
        Self { end: other.end.min(self.end), corner }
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
