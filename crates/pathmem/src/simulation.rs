//! What every model offers once it is running.

use crate::error::{Result, Warning, require};
use crate::report::Report;
use alloc::{string::String, vec::Vec};
use num_complex::Complex64;

/// How a model is discretised.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// Modes and steps are chosen to meet a tolerance.
    Auto {
        /// The error allowed, between [`MIN_TOL`](crate::limits::MIN_TOL) and
        /// [`MAX_TOL`](crate::limits::MAX_TOL).
        tol: f64,
    },
    /// The paper's second-order scheme on fixed nodes.
    Paper {
        /// The time step.
        dt: f64,
        /// The paper's M: the rule has M + 1 nodes, and symmetry leaves about half to evolve.
        /// In the plane, the number of directions on half a circle.
        modes: usize,
        /// Where the real axis is cut off. Only the Stefan problem reads it.
        kmax: f64,
    },
    /// A second-order sum over the stored past, with no modes.
    Direct {
        /// The time step.
        dt: f64,
    },
}

impl Method {
    /// Checks the settings, and that a fixed-step run over `span` stays within its step limit.
    pub(crate) fn check(self, span: f64) -> Result<()> {
        use crate::limits::*;
        require(span > 0.0, "t_end", "must be later than the start of the run")?;
        let (dt, limit) = match self {
            Self::Auto { tol } => {
                let allowed = (MIN_TOL..=MAX_TOL).contains(&tol);
                return require(allowed, "tol", "must be between 1e-13 and 0.01");
            }
            Self::Paper { dt, modes, kmax } => {
                let allowed = (2..=MAX_PAPER_MODES).contains(&modes);
                require(allowed, "modes", "must be between 2 and 20000")?;
                require(kmax > 0.0 && kmax.is_finite(), "kmax", "must be above 0")?;
                (dt, MAX_STEPS)
            }
            Self::Direct { dt } => (dt, MAX_DIRECT_STEPS),
        };
        require(dt > 0.0 && dt.is_finite(), "dt", "must be above 0")?;
        if span.is_finite() && span / dt > limit as f64 + 0.5 {
            return Err(crate::Error::TooManySteps { limit });
        }
        Ok(())
    }
}

/// The size of a run so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Complex modes being evolved now.
    pub modes: usize,
    /// The most complex modes evolved at once.
    pub peak_modes: usize,
    /// Accepted steps.
    pub steps: u64,
    /// Evaluations of the right-hand side, rejected steps included and samples left out.
    pub evaluations: u64,
    /// Real numbers that hold the state and its past.
    pub stored: usize,
    /// Whether the cost of a step stays the same however long the run.
    pub flat: bool,
}

/// What the horizontal axis of a [`History`] means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Axis {
    /// A real wavenumber k, best drawn on a linear scale.
    #[default]
    Wavenumber,
    /// |k| along a contour in the complex plane, best drawn on a log scale.
    Contour,
    /// The direction of a unit wave vector, from 0 to 2π.
    Direction,
    /// The decay rate of a mode, best drawn on a log scale. There may be only one, and then it
    /// may be 0.
    Rate,
}

/// One mode of the history function.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Node {
    /// Its place on the [`Axis`].
    pub at: f64,
    /// Its spectral variable: a wavenumber, a unit wave vector or a decay rate.
    pub k: Complex64,
    /// H(k, t).
    pub value: Complex64,
}

/// The history function H(k, t) at one time. Reuse one to avoid allocation.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct History {
    /// The meaning of [`Node::at`].
    pub axis: Axis,
    /// The modes in increasing order of `at`. Walkers include the mirror images that symmetry
    /// gives; the Stefan problem has Re k ≥ 0 only, as in the paper's figure.
    pub nodes: Vec<Node>,
    /// H on a grid fine enough to join with straight lines, as `(at, H)` in increasing order.
    /// Empty when H exists only at separate nodes, as for a cosine wave.
    pub curve: Vec<(f64, Complex64)>,
}

impl History {
    /// Replaces the content with separate nodes, given in any order.
    pub(crate) fn set_nodes(&mut self, axis: Axis, nodes: impl IntoIterator<Item = Node>) {
        self.axis = axis;
        self.curve.clear();
        self.nodes.clear();
        self.nodes.extend(nodes);
        self.sort_nodes();
    }

    /// An insertion sort: it is small, and the models list their nodes in order.
    fn sort_nodes(&mut self) {
        for end in 1..self.nodes.len() {
            let at = self.nodes[end].at;
            let place = self.nodes[..end].iter().rposition(|node| node.at <= at);
            for i in (place.map_or(0, |place| place + 1)..end).rev() {
                self.nodes.swap(i, i + 1);
            }
        }
    }

    /// Makes the curve pass straight from node to node.
    pub(crate) fn join_nodes(&mut self) {
        self.curve.extend(self.nodes.iter().map(|node| (node.at, node.value)));
    }
}

/// Evenly spaced points in the plane. Values on it are stored row by row, with y increasing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// The middle of the grid.
    pub centre: [f64; 2],
    /// The distance between neighbours.
    pub spacing: f64,
    /// Points along x.
    pub columns: usize,
    /// Points along y.
    pub rows: usize,
}

/// A running model.
///
/// The solver picks its own steps. To read time `t`, call [`step`](Self::step) while
/// [`time`](Self::time) is below `t`, then any of the methods that take a time. Reading never
/// changes the run, so results do not depend on when or how often they are read.
pub trait Simulation {
    /// The names of the values that [`sample`](Self::sample) writes.
    fn columns(&self) -> Vec<String>;

    /// The start and end of the run. The end may be infinite.
    fn span(&self) -> (f64, f64);

    /// The end of the latest step.
    fn time(&self) -> f64;

    /// Takes one step, or does nothing at the end of the run. It allocates only when the mode
    /// count rises, a stored past grows or a check has work to do. After an error, [`time`](Self::time) is the last time reached.
    ///
    /// A step that takes much work is spread over several calls, and only the last moves the time.
    fn step(&mut self) -> Result<()>;

    /// Writes one finite value per column for a time in the latest step.
    fn sample(&mut self, t: f64, out: &mut [f64]) -> Result<()>;

    /// The size of the run so far.
    fn stats(&self) -> Stats;

    /// Why the run is not resolved; empty while it is.
    fn warnings(&self) -> &[Warning];

    /// Writes the history function. Returns `false` if the method has none.
    fn history(&mut self, t: f64, out: &mut History) -> Result<bool> {
        let _ = (t, out);
        Ok(false)
    }

    /// How each memory term is being solved, in the order of [`System::memory`]. Empty if the
    /// method has no modes.
    ///
    /// [`System::memory`]: crate::system::System::memory
    fn memory_reports(&self) -> Vec<Report> {
        Vec::new()
    }

    /// As [`history`](Self::history), for the memory term of index `term`.
    fn history_of(&mut self, term: usize, t: f64, out: &mut History) -> Result<bool> {
        if term == 0 { self.history(t, out) } else { Ok(false) }
    }

    /// Writes the field at evenly spaced points from `from` to `to`, both included: the wave
    /// height for the walker on a line, and the temperature for the Stefan problem (0 beyond the
    /// front). Returns `false` if the model has no such field.
    fn profile(&mut self, t: f64, from: f64, to: f64, out: &mut [f64]) -> Result<bool> {
        let _ = (t, from, to, out);
        Ok(false)
    }

    /// Writes the wave height on a grid in the plane. Returns `false` if the model has none.
    fn surface(&mut self, t: f64, grid: Grid, out: &mut [f64]) -> Result<bool> {
        let _ = (t, grid, out);
        Ok(false)
    }

    /// Steps as far as needed and samples at `t`.
    fn advance_to(&mut self, t: f64, out: &mut [f64]) -> Result<()> {
        while self.time() < t.min(self.span().1) {
            self.step()?;
        }
        self.sample(t, out)
    }
}
