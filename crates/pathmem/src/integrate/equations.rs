//! A system with its memory terms in local form: the Markovian embedding.

use super::layout::Layout;
use crate::error::Result;
use crate::function::Stretch;
use crate::lanes::Lanes;
use crate::memory::{BoxedTerm, Setting, collocated_mut};
use crate::system::{Point, System};
use alloc::{rc::Rc, vec, vec::Vec};

/// Values below about 1e-150 vanish when this is added to them.
const FLUSH_OFFSET: f64 = 1e-134;

pub(crate) struct Equations {
    pub system: Rc<dyn System>,
    pub layout: Layout,
    pub terms: Vec<BoxedTerm>,
}

/// Everything about an embedded system at one instant.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub state: Vec<f64>,
    pub memory: Vec<f64>,
    /// The signals that `modes` go with. At a corner they are those of its near side.
    pub signals: Vec<f64>,
    /// The modes of each term.
    pub modes: Vec<Vec<Lanes>>,
}

impl Equations {
    /// The embedding of `system`, and the modes of each term at the start.
    pub fn embed(system: Rc<dyn System>, setting: Setting) -> Result<(Self, Vec<Vec<Lanes>>)> {
        let memory = system.memory();
        let layout = Layout::new(&*system, &memory)?;
        let embedded: Result<Vec<_>> = memory.iter().map(|term| term.0.embed(setting)).collect();
        let (terms, modes) = embedded?.into_iter().unzip();
        Ok((Self { system, layout, terms }, modes))
    }

    /// The embedding of `system`, and its start.
    pub fn new(system: Rc<dyn System>, setting: Setting) -> Result<(Self, Snapshot)> {
        let (equations, modes) = Self::embed(system, setting)?;
        let Self { system, layout, .. } = &equations;
        let (state, memory) = (layout.start.clone(), vec![0.0; layout.outputs]);
        let mut signals = vec![0.0; layout.signals];
        system.signals(&Point::new(setting.span.0, &state, &memory), &mut signals);
        Ok((equations, Snapshot { state, memory, signals, modes }))
    }

    /// Tells each term its part of the `signals` at the start.
    pub fn start_terms(&mut self, signals: &[f64]) {
        for (term, ports) in self.terms.iter_mut().zip(&self.layout.terms) {
            term.start(&signals[ports.signals.clone()]);
        }
    }

    /// Each term with its part of `signals`.
    pub fn terms_with<'a>(
        &'a self,
        signals: &'a [f64],
    ) -> impl Iterator<Item = (&'a BoxedTerm, &'a [f64])> {
        let terms = self.terms.iter().zip(&self.layout.terms);
        terms.map(|(term, ports)| (term, &signals[ports.signals.clone()]))
    }

    /// How far a step may go before an input or a delay has a corner.
    pub fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        self.terms.iter().fold(self.system.smooth_until(from, to), |stretch, term| {
            stretch.and(|end| term.smooth_until(from, end))
        })
    }

    /// The bound that the system and its terms put on an adaptive step.
    pub fn longest_step(&self, t: f64, now: &Snapshot) -> f64 {
        let own = self.system.longest_step(&Point::new(t, &now.state, &now.memory));
        let bounds =
            self.terms_with(&now.signals).map(|(term, signals)| term.longest_step(signals));
        bounds.fold(own, f64::min)
    }

    /// Writes the outputs of all terms at the instant of `now`, for the present `signals`.
    pub fn outputs_now(&mut self, t: f64, now: &Snapshot, signals: &[f64], out: &mut [f64]) {
        for ((term, ports), modes) in
            collocated_mut(&mut self.terms).zip(&self.layout.terms).zip(&now.modes)
        {
            let [before, signals] =
                [&now.signals[..], signals].map(|all| &all[ports.signals.clone()]);
            term.outputs_now(t, before, signals, modes, &mut out[ports.outputs.clone()]);
        }
    }

    pub fn mode_count(&self) -> usize {
        self.terms.iter().map(|term| term.mode_count()).sum()
    }
}

impl Snapshot {
    /// Makes room for as many modes as `other` has.
    pub fn resize_like(&mut self, other: &Self) {
        for (modes, other) in self.modes.iter_mut().zip(&other.modes) {
            modes.resize(other.len(), Lanes::ZERO);
        }
    }

    /// Rounds what is below 1e-150 to zero. Anything that decays for ever would otherwise end up
    /// subnormal, and make every later step many times slower.
    pub fn flush(&mut self) {
        for value in &mut self.state {
            *value = (*value + FLUSH_OFFSET) - FLUSH_OFFSET;
        }
        let offset = Lanes::new([num_complex::Complex64::new(FLUSH_OFFSET, FLUSH_OFFSET); 2]);
        for mode in self.modes.iter_mut().flatten() {
            *mode = (*mode + offset) - offset;
        }
    }
}
