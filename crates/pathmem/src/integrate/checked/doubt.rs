//! A cheap bound on the error that the modes cause.
//!
//! The *doubt* of a step is the error of the unknowns, in units of `tol`, if all that the modes sum
//! were off by `tol` and none of that cancelled.

use super::magnification::{Magnification, Part};
use crate::integrate::embedded::Embedded;
use crate::integrate::layout::Layout;
use crate::math::larger;
use crate::simulation::Simulation;
use crate::system::{Point, Slopes};
use alloc::{vec, vec::Vec};

/// A doubt of this size calls for a look. A fit may be off by ten times `tol` at some ages.
pub(super) const IN_DOUBT: f64 = 30.0;
/// An unknown whose doubt has never been below this share of it is a difference that should be 0.
/// It has no digits to lose.
const HAS_DIGITS: f64 = 1e-3;

/// The largest error of an unknown, in units of `tol`.
#[derive(Clone, Copy, Default)]
pub(super) struct Effect {
    pub on_any: f64,
    /// The same among the unknowns that have digits.
    pub on_digits: f64,
}

pub(super) struct Doubt {
    pub magnification: Magnification,
    /// `None` for a step that cannot be judged, as a singular one.
    pub latest: Option<Effect>,
    /// Room for the derivatives of an explicit scheme, which takes none of its own.
    slopes: Slopes,
    has_digits: Vec<bool>,
    tol: f64,
}

impl Doubt {
    pub fn new(run: &Embedded, tol: f64) -> Self {
        let layout = &run.equations.layout;
        let rows = layout.unknowns.len() + layout.signals;
        Self {
            magnification: Magnification::new(run),
            latest: None,
            slopes: Slopes::new(rows, layout.slots() + layout.outputs),
            has_digits: vec![false; layout.unknowns.len()],
            tol,
        }
    }

    /// Notes the latest step of `run`.
    pub fn follow(&mut self, run: &Embedded) {
        let slopes = run.stepper().slopes().unwrap_or_else(|| {
            self.slopes.clear();
            let at = Point::new(run.time(), &run.now().state, &run.now().memory);
            run.equations.system.linearise(&at, &mut self.slopes);
            &self.slopes
        });
        self.latest = None;
        if !super::can_judge(run) {
            return;
        }
        let (magnification, layout) = (&mut self.magnification, &run.equations.layout);
        magnification.follow(run, slopes);
        let mut doubt_at = |share: f64| {
            let is_regular = magnification.factor(run, slopes, share);
            is_regular.then(|| magnification.effects(layout, |part| part.size).fold(0.0, larger))
        };
        let Some(usual) = doubt_at(1.0) else { return };
        // The pace may meet an unstable root by chance, which magnifies without end. Half of it will not.
        if usual > IN_DOUBT && doubt_at(0.5).is_none_or(|slower| slower > usual) {
            doubt_at(1.0);
        }
        self.latest = Some(self.weigh(layout, |part| part.size, true));
    }

    /// The effect in that step if each part is off by `tol` times `size`.
    pub fn effect(&mut self, layout: &Layout, size: impl Fn(&Part) -> f64) -> Effect {
        self.weigh(layout, size, false)
    }

    fn weigh(&mut self, layout: &Layout, size: impl Fn(&Part) -> f64, is_bound: bool) -> Effect {
        let mut most = Effect::default();
        for (has_digits, effect) in
            self.has_digits.iter_mut().zip(self.magnification.effects(layout, size))
        {
            *has_digits |= is_bound && effect > 0.0 && effect * self.tol < HAS_DIGITS;
            most.on_any = larger(most.on_any, effect);
            most.on_digits = larger(most.on_digits, if *has_digits { effect } else { 0.0 });
        }
        most
    }
}
