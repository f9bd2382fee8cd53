//! What a caller says of a delay or of an integral over the stored past.

use crate::clock::Leg;
use crate::error::{Error, Result, require};
use crate::function::{Func, Stretch};
use crate::kernel::Fading;
use alloc::vec::Vec;

/// Why an integral has no value, for [`Error::NoIntegral`].
pub(super) const DIVERGES: &str = "diverges";
pub(super) const ENDLESS: &str = "diverges: it does not die out towards its infinite limit";
pub(super) const SLOW_TAIL: &str = "dies out too slowly towards its infinite limit to be summed within the limit on work, or diverges";
pub(super) const TOO_ROUGH: &str =
    "varies too fast, or over too long a past, to be summed within the limit on work";

/// On its way to a vanishing delay, Newton's method may take a time that depends on the state into
/// the future by this fraction of the step.
pub(super) const OVERSHOOT: f64 = 0.1;

/// How far in the future such a time may still be once the step `leg` has converged to `tol`.
pub(super) fn converged_overshoot(leg: &Leg, tol: f64) -> f64 {
    const TOLERANCES: f64 = 100.0;
    TOLERANCES * tol * leg.to.abs().max(leg.length)
}

/// A time that a delay reads, or a limit of an integral.
///
/// Where it varies, `longest` is a bound on how far it lies before `t`. With a finite bound the
/// term lets go of the older past, and is flat. Give infinity if no bound is known.
#[derive(Clone)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Moment {
    /// This long before `t`.
    Ago(f64),
    /// A fixed time. As a limit of an integral it may be infinite.
    At(f64),
    /// The value of `time`, a function of `[t]`.
    Varying { time: Func, longest: f64 },
    /// The value of a further signal, so that it may depend on the state.
    Signal { longest: f64 },
}

impl Moment {
    pub(super) fn signals(&self) -> usize {
        usize::from(matches!(self, Self::Signal { .. }))
    }

    /// A bound on how far this moment lies before `t`.
    pub(super) fn longest(&self) -> f64 {
        match *self {
            Self::At(_) => f64::INFINITY,
            Self::Ago(lag) => lag,
            Self::Varying { longest, .. } | Self::Signal { longest } => longest,
        }
    }

    /// The time itself. `signal` gives the value of the signal, if there is one.
    pub(super) fn time(&self, t: f64, signal: impl FnOnce() -> f64) -> f64 {
        match self {
            Self::Ago(lag) => t - lag,
            Self::At(time) => *time,
            Self::Varying { time, .. } => time.value(&[t]),
            Self::Signal { .. } => signal(),
        }
    }

    fn is_number(&self) -> bool {
        match *self {
            Self::Ago(number) | Self::At(number) => !number.is_nan(),
            Self::Varying { longest, .. } | Self::Signal { longest } => !longest.is_nan(),
        }
    }
}

/// The description behind [`Memory::delay`](crate::memory::Memory::delay).
#[derive(Clone)]
pub(super) struct Delay {
    pub moment: Moment,
    pub before: Option<Func>,
}

impl Delay {
    pub fn check(&self, start: f64) -> Result<()> {
        match self.moment {
            Moment::Ago(lag) if lag < 0.0 => Err(Error::NeedsFuture { t: start }),
            Moment::At(time) if time > start => Err(Error::NeedsFuture { t: start }),
            Moment::Ago(number) | Moment::At(number) => {
                require(number.is_finite(), "A delay", "must be a finite number")
            }
            _ => require(self.moment.is_number(), "The bound on a delay", "must be a number"),
        }
    }
}

/// The time at which an integrand reads a signal.
#[derive(Clone)]
#[non_exhaustive]
pub enum ReadAt {
    /// At `s` less this lag, which is usually 0.
    Behind(f64),
    /// At the time `t - s`.
    Age,
    /// At the value of a function of the integrand's own arguments. It may use the reads that come
    /// before this one.
    Time(Func),
}

/// A stored signal that an integrand reads.
#[derive(Clone)]
pub struct Read {
    pub(super) at: ReadAt,
    pub(super) before: Option<Func>,
    /// Its index among the term's signals.
    pub(super) signal: usize,
}

impl Read {
    /// `before` is the signal before the start, as for [`delay`](crate::memory::Memory::delay).
    pub fn new(at: ReadAt, before: Option<Func>) -> Self {
        Self { at, before, signal: 0 }
    }
}

/// An integral over `s` of any function of the present and the past.
#[derive(Clone)]
pub struct Integral {
    pub(super) integrand: Func,
    /// A further factor in `t - s`, whose corners and narrow features are known in advance.
    pub(super) kernel: Option<Fading>,
    /// The further work that it takes the integrand to find that it is not resolved.
    pub(super) miss_work: usize,
    pub(super) limits: [Moment; 2],
    /// The index of each limit's signal, if it has one.
    pub(super) limit_signals: [usize; 2],
    /// The indices of the signals that the integrand reads at `t`.
    pub(super) present: Vec<usize>,
    pub(super) reads: Vec<Read>,
    pub(super) signal_count: usize,
}

impl Integral {
    /// The integral of `integrand` over `s`, between the limits `from` and `to`.
    ///
    /// The term's signals are `present` that are read at `t`, then one for each of `reads`, then one
    /// for each limit that is a [`Moment::Signal`]. The integrand's arguments are
    /// `[present…, reads…, s, u, t]`, where `u` is `t - s` to full relative precision.
    ///
    /// The integrand may be weakly singular at either limit. Its
    /// [`switches`](crate::Function::switches) show where it has jumps and kinks, and
    /// [`resolves`](crate::Function::resolves) shows where it has narrow features.
    pub fn new(
        integrand: Func,
        from: Moment,
        to: Moment,
        present: usize,
        mut reads: Vec<Read>,
    ) -> Self {
        for (read, signal) in reads.iter_mut().zip(present..) {
            read.signal = signal;
        }
        let first = present + reads.len();
        Self {
            integrand,
            kernel: None,
            miss_work: 0,
            limit_signals: [first, first + from.signals()],
            signal_count: first + from.signals() + to.signals(),
            limits: [from, to],
            present: (0..present).collect(),
            reads,
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let is_sound = |read: &Read| !matches!(read.at, ReadAt::Behind(lag) if !lag.is_finite());
        require(self.reads.iter().all(is_sound), "A delay", "must be a finite number")?;
        require(
            self.limits.iter().all(Moment::is_number),
            "An integral's limit",
            "must be a number",
        )
    }

    /// The number of the integrand's arguments. The last three are `s`, `u` and `t`.
    pub(super) fn arguments(&self) -> usize {
        self.present.len() + self.reads.len() + 3
    }

    /// The integrand, times the kernel if there is one.
    #[inline]
    pub(super) fn value(&self, arguments: &[f64]) -> f64 {
        let age = arguments[arguments.len() - 2];
        let value = self.integrand.value(arguments);
        self.kernel.as_ref().map_or(value, |kernel| value * kernel.value(age))
    }

    /// The work of one [`value`](Self::value), with that of finding its arguments in the stored steps.
    pub(super) fn cost(&self) -> usize {
        /// That of a polynomial, or of the times in a row of arguments.
        const LOOK_UP: usize = 8;
        let reads = self.reads.iter().map(|read| match &read.at {
            ReadAt::Time(time) => 4 * (LOOK_UP + time.cost()),
            _ => LOOK_UP,
        });
        let kernel = self.kernel.as_ref().map_or(0, Fading::cost);
        LOOK_UP + self.integrand.cost() + kernel + reads.sum::<usize>()
    }

    /// Whether what each `s` adds stays the same as `t` goes on.
    pub(super) fn is_timeless(&self) -> bool {
        let count = self.arguments();
        self.present.is_empty()
            && self.kernel.is_none()
            && self.reads.iter().all(|read| matches!(read.at, ReadAt::Behind(_)))
            && !(count - 2..count).any(|argument| self.integrand.reads(argument))
    }

    /// Whether a limit depends on the state.
    pub(super) fn has_free_limit(&self) -> bool {
        self.limits.iter().any(|limit| limit.signals() > 0)
    }

    /// The index of the limit that is infinite, if one is.
    pub(super) fn infinite_side(&self) -> Option<usize> {
        self.limits.iter().position(|limit| matches!(limit, Moment::At(time) if time.is_infinite()))
    }

    /// Whether the times that are read may depend on the state.
    pub(super) fn has_free_times(&self) -> bool {
        self.has_free_limit() || self.reads.iter().any(|read| matches!(read.at, ReadAt::Time(_)))
    }

    /// Whether the present signals can change what the far past adds.
    pub(super) fn is_all_open(&self) -> bool {
        self.has_free_times() || !self.present.is_empty()
    }

    /// How far the integrand and the limits are smooth in `t` alone.
    pub(super) fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        let own = self.integrand.smooth_until(from, to);
        self.limits.iter().fold(own, |stretch, limit| match limit {
            Moment::Varying { time, .. } => stretch.and(|end| time.smooth_until(from, end)),
            _ => stretch,
        })
    }

    /// How much of a run that begins at `start` must be kept for `read`.
    pub(super) fn lookback(&self, read: &Read, start: f64) -> f64 {
        match (&read.at, &self.limits) {
            (ReadAt::Behind(lag), [Moment::At(a), Moment::At(b)]) if a.max(*b) - lag <= start => {
                0.0
            }
            (ReadAt::Age, [Moment::At(a), Moment::At(b)]) => a.max(*b),
            (ReadAt::Behind(lag), [a, b]) => a.longest().max(b.longest()) + lag,
            _ => f64::INFINITY,
        }
    }
}
