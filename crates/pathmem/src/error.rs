//! Why a run fails, and why it may not be trusted.

use core::fmt;

/// The result of setting up or advancing a run.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// Why a run could not start or go on. An `input` is the name of a scenario key.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Error {
    /// `input` breaks `rule`.
    Invalid { input: &'static str, rule: &'static str },
    /// The function `input` is NaN or infinite where its swept argument is `at`.
    NotFinite { input: &'static str, variable: &'static str, at: f64 },
    /// The wave form or kernel `input` is no short sum of waves, for `reason`.
    NoSpectrum { input: &'static str, reason: &'static str },
    /// `input` takes the melt below the melting point at time `t`.
    BelowMelting { input: &'static str, t: f64 },
    /// In a run that may melt or freeze, `input` takes the layer across the melting point at `t`.
    CrossesMeltingPoint { input: &'static str, t: f64 },
    /// In a run in real units, `input` gives a temperature below absolute zero from time `t`.
    BelowAbsoluteZero { input: &'static str, t: f64 },
    /// The solution grows without bound near time `t`.
    BlowUp { t: f64 },
    /// No step from time `t`, however short, meets the tolerance.
    Stalled { t: f64 },
    /// The solution stays finite near time `t`, but a derivative of it does not.
    InfiniteSlope { t: f64 },
    /// A switch such as `sign(y)` flips ever faster near time `t`, without sticking.
    Chatter { t: f64 },
    /// A fixed time step made the scheme unstable by time `t`.
    Unstable { t: f64 },
    /// The run needs more than `limit` steps.
    TooManySteps { limit: u64 },
    /// A sample was asked for at a time `t` outside the latest step.
    OutsideStep { t: f64 },
    /// At time `t`, a delay or an integral reads a later time.
    NeedsFuture { t: f64 },
    /// At time `t`, an integral over the stored past has no value that can be found, for `reason`.
    NoIntegral { t: f64, reason: &'static str },
    /// A term would have to keep more than `limit` steps of the past.
    PastTooLong { limit: usize },
}

/// What sort of trouble an [`Error`], a [`Warning`] or a fault in some text is. Branch on this, and
/// never on a message, whose words may change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An input cannot be read, is out of range, or clashes with another.
    #[default]
    Invalid,
    /// The problem has no such key.
    UnknownKey,
    /// A limit on size or work is passed.
    Limit,
    /// A function, a delay or an integral has no value where the run needs one.
    Undefined,
    /// The run leaves the range of its model, as a melt does that freezes.
    Unphysical,
    /// The solution ends, or cannot be followed further.
    Singular,
    /// The modes or the steps do not resolve the solution.
    Unresolved,
    /// Nothing is wrong, but an input was read in a way that may not have been meant.
    Note,
}

impl Error {
    /// What sort of trouble it is.
    pub fn kind(&self) -> ErrorKind {
        use Error::*;
        match self {
            Invalid { .. } | NoSpectrum { .. } | OutsideStep { .. } => ErrorKind::Invalid,
            TooManySteps { .. } | PastTooLong { .. } => ErrorKind::Limit,
            NotFinite { .. } | NeedsFuture { .. } | NoIntegral { .. } => ErrorKind::Undefined,
            BelowMelting { .. } | CrossesMeltingPoint { .. } | BelowAbsoluteZero { .. } => {
                ErrorKind::Unphysical
            }
            BlowUp { .. } | Stalled { .. } | InfiniteSlope { .. } | Chatter { .. } => {
                ErrorKind::Singular
            }
            Unstable { .. } => ErrorKind::Unresolved,
        }
    }

    /// The time `t` that it names, if any.
    pub fn time(mut self) -> Option<f64> {
        self.time_mut().copied()
    }

    /// The same, for a caller that runs in other units to convert.
    pub fn time_mut(&mut self) -> Option<&mut f64> {
        use Error::*;
        match self {
            NotFinite { variable: "t", at: t, .. }
            | BelowMelting { t, .. }
            | CrossesMeltingPoint { t, .. }
            | BelowAbsoluteZero { t, .. }
            | BlowUp { t }
            | Stalled { t }
            | InfiniteSlope { t }
            | Chatter { t }
            | Unstable { t }
            | OutsideStep { t }
            | NeedsFuture { t }
            | NoIntegral { t, .. } => Some(t),
            _ => None,
        }
    }
}

/// A time rounded to six significant digits for a message.
struct Short(f64);

impl fmt::Display for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.0.abs();
        if size != 0.0 && !(1e-4..1e9).contains(&size) {
            return write!(f, "{:.3e}", self.0);
        }
        let decimals = (5.0 - libm::floor(libm::log10(size))).clamp(0.0, 9.0);
        let scale = libm::exp10(decimals);
        write!(f, "{}", libm::round(self.0 * scale) / scale)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Invalid { input, rule } => write!(f, "{input} {rule}."),
            Self::NotFinite { input, variable, at } => {
                write!(f, "{input} is not a finite number at {variable} = {}.", Short(at))
            }
            Self::NoSpectrum { input, reason } => {
                write!(f, "{input} has no usable spectral representation: {reason}.")
            }
            Self::BelowMelting { input, t } => write!(
                f,
                "{input} takes the melt below the melting point at t = {}. That is outside the \
                 model's range: it needs a temperature of 0 or more.",
                Short(t)
            ),
            Self::CrossesMeltingPoint { input, t } => write!(
                f,
                "{input} crosses the melting point at t = {}, which the one-phase model cannot \
                 follow. Check process{}.",
                Short(t),
                if input == "f" { ", or set clip=true to hold f at the melting point" } else { "" }
            ),
            Self::BelowAbsoluteZero { input, t } => write!(
                f,
                "{input} gives a temperature below absolute zero, −273.15 °C, from t = {}. Nothing \
                 can be that cold. Check its values and units.",
                Short(t)
            ),
            Self::BlowUp { t } => write!(f, "The solution blows up near t = {}.", Short(t)),
            Self::Stalled { t } => write!(
                f,
                "The run cannot go past t = {}: no step is short enough. The solution is \
                 singular there, or the equation has none.",
                Short(t)
            ),
            Self::InfiniteSlope { t } => write!(
                f,
                "The solution ends near t = {}: it stays finite, but its slope becomes infinite, \
                 as at a fold.",
                Short(t)
            ),
            Self::Chatter { t } => write!(
                f,
                "The run cannot go past t = {}: a switch such as step or sign flips too fast to \
                 follow. Smooth it, for instance with tanh, or end the run sooner.",
                Short(t)
            ),
            Self::Unstable { t } => write!(
                f,
                "The run blows up by t = {}. If dt is too large, a smaller one or method=auto \
                 will get further.",
                Short(t)
            ),
            Self::TooManySteps { limit } => write!(
                f,
                "The run needs more than the limit of {limit} steps. Shorten t_end, or raise dt \
                 or tol."
            ),
            Self::NeedsFuture { t } => write!(
                f,
                "At t = {} the equation needs the future: a delay or an integral reads a time \
                 later than t.",
                Short(t)
            ),
            Self::NoIntegral { t, reason } => {
                write!(f, "At t = {} an integral {reason}.", Short(t))
            }
            Self::PastTooLong { limit } => write!(
                f,
                "The run needs more than the limit of {limit} steps of stored past. Shorten \
                 t_end, or raise tol."
            ),
            Self::OutsideStep { t } => write!(f, "t = {} is outside the latest step.", Short(t)),
        }
    }
}

impl core::error::Error for Error {}

/// Fails with [`Error::Invalid`] unless `holds`.
pub(crate) fn require(holds: bool, input: &'static str, rule: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Invalid { input, rule }) }
}

/// Notice that a run goes on but is no longer resolved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Warning {
    /// Results before this time are unaffected.
    pub since: f64,
    /// What ran short.
    pub cause: Shortfall,
}

impl Warning {
    /// Always [`ErrorKind::Unresolved`]. The [`cause`](Self::cause) tells warnings apart.
    pub fn kind(&self) -> ErrorKind {
        ErrorKind::Unresolved
    }
}

/// What an unresolved run is short of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortfall {
    /// The automatic mode count reached its cap.
    ModeCap,
    /// The mode count that the caller chose is too small.
    Modes,
    /// The real axis is cut off too early, or the step is too long.
    Cutoff,
    /// The time step that the caller chose is too long.
    TimeStep,
    /// The wave form or kernel has no good fit over the distance now remembered.
    Fit,
    /// The melt is so hot that the little heat which reaches the front is lost in the error.
    Heat,
    /// The equation magnifies rounding error, as one of the first kind can.
    Rounding,
    /// An instability has magnified the solver's own error, as when a motion dies away and grows again.
    Regrowth,
    /// The equation magnifies the small error in an integral, as a large factor outside it can.
    Magnified,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = match self.cause {
            Shortfall::ModeCap => "the remembered path needs more modes than the cap allows",
            Shortfall::Modes => "the chosen modes are too few. Raise modes or use method=auto",
            Shortfall::Cutoff => {
                "the modes stop at too low a kmax, or dt is too large. Raise kmax and modes, \
                 lower dt, or use method=auto"
            }
            Shortfall::TimeStep => "dt is too large. Lower it or use method=auto",
            Shortfall::Fit => "the modes no longer fit the kernel over the remembered path",
            Shortfall::Heat => "the melt is too hot for the front to be found to this tol",
            Shortfall::Rounding => {
                "the equation magnifies rounding error beyond tol. Differentiate it, or raise tol"
            }
            Shortfall::Regrowth => {
                "an instability has magnified the solver's own error past tol, as when a motion \
                 dies away and grows again"
            }
            Shortfall::Magnified => {
                "the equation magnifies the small error in an integral far past tol"
            }
        };
        write!(f, "Not resolved from t = {}: {cause}.", Short(self.since))
    }
}

/// Room for one warning of each [`Shortfall`].
const MAX_WARNINGS: usize = 12;

/// The first warning of each kind, held without allocation.
#[derive(Clone, Debug)]
pub(crate) struct Warnings {
    list: [Warning; MAX_WARNINGS],
    count: usize,
}

impl Default for Warnings {
    fn default() -> Self {
        Self { list: [Warning { since: 0.0, cause: Shortfall::Modes }; MAX_WARNINGS], count: 0 }
    }
}

impl Warnings {
    pub fn add(&mut self, since: f64, cause: Shortfall) {
        if self.as_slice().iter().all(|warning| warning.cause != cause) {
            self.list[self.count] = Warning { since, cause };
            self.count += 1;
        }
    }

    pub fn add_all(&mut self, warnings: &[Warning]) {
        warnings.iter().for_each(|warning| self.add(warning.since, warning.cause));
    }

    pub fn as_slice(&self) -> &[Warning] {
        &self.list[..self.count]
    }
}
