//! The verdict on the modes, from a *look*: their comparison with the integrals as they were written.

use super::doubt::Doubt;
use super::magnification::Part;
use super::path::{Path, Reading};
use crate::error::Shortfall;
use crate::integrate::embedded::Embedded;
use crate::math::larger;
use crate::simulation::Simulation;
use alloc::vec::Vec;

/// An error in the unknowns of this many `tol` matters.
const MATTERS: f64 = 150.0;
/// An error that the stored past would not lessen brings a warning at this many `tol`.
const TOO_LARGE: f64 = 300.0;
/// The stored past does better if the modes miss by this many `tol` of the integrand's mass.
const WORSE_THAN_STORED: f64 = 10.0;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Sound,
    /// The modes are too far off, and the stored past is no better or is too long.
    Unsound,
    /// The terms hold little but their own error so far, as when a kernel rises from 0. That error
    /// will not matter if the unknowns outgrow it.
    Early,
    NeedsStoredPast,
}

pub(super) struct Findings {
    pub verdict: Verdict,
    /// The latest time at which the modes were known to be sound.
    pub sound_until: f64,
    /// The latest time at which a look found that they were not.
    pub failed_at: f64,
    /// The integrals that the stored past would do better, and the terms that stand for them.
    pub suspects: Vec<usize>,
    pub suspect_terms: Vec<usize>,
    /// The steps and the doubt at the latest look.
    pub steps: u64,
    pub doubt: f64,
    /// The largest share of a doubt that has proved to be error, up to 1.
    pub share: f64,
}

/// Whether a term itself has said that its modes no longer serve.
pub(super) fn has_misfit(run: &Embedded) -> bool {
    run.warnings()
        .iter()
        .any(|warning| matches!(warning.cause, Shortfall::Fit | Shortfall::ModeCap))
}

impl Findings {
    pub fn new(start: f64) -> Self {
        let (suspects, suspect_terms) = Default::default();
        Self {
            verdict: Verdict::Sound,
            sound_until: start,
            failed_at: start,
            suspects,
            suspect_terms,
            steps: 0,
            doubt: 0.0,
            share: 0.0,
        }
    }

    /// Looks at the end of `path`, where `run` stands.
    pub fn look(&mut self, path: &mut Path, run: &mut Embedded, doubt: &mut Doubt, tol: f64) {
        let earlier = core::mem::replace(&mut self.verdict, Verdict::Sound);
        (self.steps, self.doubt) = (path.steps, doubt.latest.unwrap_or_default().on_any);
        for (integral, reading) in path.read(run).into_iter().enumerate() {
            let is_suspect = self.suspects.contains(&integral);
            // Modes that gave only rounding error, and now cancel to exactly 0, have only been lucky.
            let verdict = if is_suspect && reading.is_blank {
                earlier
            } else {
                self.judge(&reading, run, doubt, tol)
            };
            if verdict >= Verdict::Early && !is_suspect {
                self.suspects.push(integral);
                let parts = doubt
                    .magnification
                    .parts
                    .iter()
                    .filter(|part| reading.slopes[part.column] > 0.0);
                self.suspect_terms.extend(parts.filter_map(|part| part.term));
            }
            self.verdict = self.verdict.max(verdict);
        }
        self.pass(run.time());
        if self.verdict != Verdict::Sound {
            self.failed_at = run.time();
        }
    }

    fn judge(&mut self, reading: &Reading, run: &Embedded, doubt: &mut Doubt, tol: f64) -> Verdict {
        let mut parts =
            doubt.magnification.parts.iter().filter(|part| reading.slopes[part.column] > 0.0);
        if let (Some(&Part { term: Some(only), .. }), None) = (parts.next(), parts.next())
            && run.equations.terms[only].mode_count() == 0
        {
            // Its kernel had no fit, so it is a sum over the stored past already.
            return Verdict::Sound;
        }
        let &Reading { gap, mass, ref slopes, .. } = reading;
        let weigh = |of_part: fn(&Part) -> f64| -> f64 {
            doubt.magnification.parts.iter().map(|part| slopes[part.column] * of_part(part)).sum()
        };
        let (bound, held) = (tol * weigh(|part| part.size), weigh(|part| part.peak));
        // Rounding error differs from step to step, so a small gap may be luck.
        let gap = if gap.is_nan() { gap } else { gap.max(bound * f64::EPSILON / tol) };
        // The gap is shared among the integral's parts by their sizes. With no quadrature, the bound stands.
        let share = if gap.is_nan() { 1.0 } else { gap / larger(bound, f64::MIN_POSITIVE) };
        let error = |part: &Part| if slopes[part.column] > 0.0 { share * part.size } else { 0.0 };
        let effect = doubt.effect(&run.equations.layout, error);
        self.share = larger(self.share, share.min(1.0));
        match effect.on_any > MATTERS && gap > WORSE_THAN_STORED * tol * mass {
            _ if has_misfit(run) && bound > 0.0 => Verdict::NeedsStoredPast,
            true if gap > tol * held => Verdict::Early,
            true => Verdict::NeedsStoredPast,
            false if effect.on_digits > TOO_LARGE => Verdict::Unsound,
            false => Verdict::Sound,
        }
    }

    /// Judges a step past the end of the path, where the error is taken to keep its share of the doubt.
    pub fn judge_unseen(&mut self, time: f64, doubt: &Doubt) {
        if self.share * doubt.latest.unwrap_or_default().on_digits > TOO_LARGE {
            self.verdict = self.verdict.max(Verdict::Unsound);
        }
        self.pass(time);
    }

    /// Notes that the verdict holds up to `time`.
    pub fn pass(&mut self, time: f64) {
        if self.verdict == Verdict::Sound {
            self.sound_until = time;
        }
    }
}
