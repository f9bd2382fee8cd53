//! The shape of a step, which tells how far a singularity reaches.
//!
//! Beside a singularity a solution follows a power law, so steps of any length have one shape.
//! The length at which they first have another is the equation's own time scale.

use super::trial::Trial;
use crate::collocation::{STAGES, Stages};
use crate::math::peak;
use alloc::{vec, vec::Vec};

/// Two steps are alike if no value differs by more than this share of its largest in the step.
const ALIKE: f64 = 0.5;
/// A value has a shape if it is this many times the change in it that would go unnoticed.
const CLEAR: f64 = 30.0;

/// The highest derivatives and the signals at the stages, each over its largest.
pub(super) struct Shape(Vec<Stages>);

fn rows(trial: &Trial) -> impl Iterator<Item = &Stages> {
    trial.unknowns.iter().chain(&trial.signals)
}

fn scaled(values: &Stages) -> Stages {
    values.map(|value| value / peak(values))
}

impl Shape {
    pub fn new(trial: &Trial) -> Self {
        Self(vec![[0.0; STAGES]; rows(trial).count()])
    }

    /// A value that is not well above its `resolution` has no shape. It is kept as NaN, which is
    /// like any other.
    pub fn keep(&mut self, trial: &Trial, resolutions: impl Iterator<Item = f64>) {
        for ((kept, values), resolution) in self.0.iter_mut().zip(rows(trial)).zip(resolutions) {
            *kept =
                if peak(values) > CLEAR * resolution { scaled(values) } else { [f64::NAN; STAGES] };
        }
    }

    pub fn is_like(&self, trial: &Trial) -> bool {
        let mut pairs = self.0.iter().flatten().zip(rows(trial).flat_map(scaled));
        !pairs.any(|(kept, value)| (kept - value).abs() > ALIKE)
    }
}
