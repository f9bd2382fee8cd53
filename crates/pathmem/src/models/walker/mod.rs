//! The walking droplet on a line.

mod direct;
mod surface;

use super::{check_numbers, report_from};
use crate::embedding::{Model, Order, State};
use crate::error::Result;
use crate::function::{Func, constant};
use crate::input::Input;
use crate::lanes::Lanes;
use crate::limits::MAX_MODES;
use crate::simulation::{History, Method, Simulation};
use crate::solver::{Scheme, Solver, scalar_columns};
use crate::waves::{Kernel, Nodes, Rule, STRIDE, Shape, Waves};
use alloc::{boxed::Box, string::String, vec, vec::Vec};
use core::f64::consts::PI;
use num_complex::Complex64;
use surface::Surface;

/// The standing wave `W(x)` that each bounce leaves.
#[derive(Clone)]
pub enum Wave {
    /// `J0(x)`, as in the paper.
    Bessel,
    /// Any smooth function of `[x]`. Its spectrum is found and checked when a run starts.
    Shape(Func),
}

/// A droplet pushed by the waves of all its earlier bounces:
///
/// ```text
/// x'' = -x' - C1 ∫ W'(x(t) - x(s)) exp(-C2 (t - s)) ds + force(x, v, t)
/// ```
///
/// The modes evolved are A, with `dA/dt = (i k v - C2) A + 1`. The paper's H is `-i k A / π`.
/// Columns: `x`, `v`.
#[derive(Clone)]
pub struct Walker {
    /// C1, the strength of the waves.
    pub c1: f64,
    /// C2, the rate at which they fade.
    pub c2: f64,
    /// The position at t = 0.
    pub x0: f64,
    /// The velocity at t = 0.
    pub v0: f64,
    /// The wave form.
    pub wave: Wave,
    /// An outside force, a function of `[x, v, t]`.
    pub force: Func,
}

/// The walker's local terms.
struct Droplet {
    c1: f64,
    c2: f64,
    bandwidth: f64,
    force: [Input; 1],
}

impl Model for Droplet {
    fn order(&self) -> Order {
        Order::Second
    }

    fn source(&self, _: State) -> impl Fn(Lanes) -> Lanes {
        |_| Lanes::ONE
    }

    fn local(&self, at: State, memory: f64) -> f64 {
        self.c1 * memory - at.v + self.force[0].value(&[at.y, at.v, at.t])
    }

    fn inputs(&self) -> &[Input] {
        &self.force
    }

    /// Keeps the drag and every mode inside the explicit scheme's region of stability.
    fn longest_step(&self, at: State) -> f64 {
        STRIDE / (self.c2 + self.bandwidth * at.v.abs()).max(1.0)
    }
}

impl Walker {
    /// The paper's droplet: a Bessel wave, no force, and `x = v = 1` at the start.
    pub fn new(c1: f64, c2: f64) -> Self {
        Self { c1, c2, x0: 1.0, v0: 1.0, wave: Wave::Bessel, force: constant(0.0) }
    }

    /// Starts a run from t = 0 to `t_end`, which may be infinite.
    pub fn start(&self, method: Method, t_end: f64) -> Result<Box<dyn Simulation>> {
        method.check(t_end)?;
        check_numbers(0.0, &[("c1", self.c1), ("c2", self.c2)])?;
        check_numbers(f64::MIN, &[("x0", self.x0), ("v0", self.v0)])?;
        let (shape, nodes, scheme) = match method {
            Method::Auto { tol } => {
                let nodes = Nodes::Automatic { tol, max_modes: MAX_MODES };
                (self.shape(tol)?, nodes, Scheme::Explicit { tol })
            }
            Method::Paper { dt, modes, .. } => {
                let rule = match self.wave {
                    Wave::Bessel => Rule { size: modes, ends: true },
                    Wave::Shape(_) => Rule::gauss(modes.next_multiple_of(2)),
                };
                (self.shape(1e-6)?, Nodes::Fixed(rule), Scheme::Heun { dt })
            }
            Method::Direct { dt } => return Ok(Box::new(direct::DirectRun::new(self, dt, t_end)?)),
        };
        Ok(Box::new(self.embed(shape, nodes, scheme, t_end)?))
    }

    /// The spectral representation of the wave.
    pub(crate) fn shape(&self, tol: f64) -> Result<Shape> {
        match &self.wave {
            Wave::Bessel => Ok(Shape::Bessel),
            Wave::Shape(function) => Shape::fit("wave", "x", function, tol),
        }
    }

    fn embed(&self, shape: Shape, nodes: Nodes, scheme: Scheme, t_end: f64) -> Result<WalkerRun> {
        let Self { c1, c2, .. } = *self;
        let model = Droplet {
            c1,
            c2,
            bandwidth: shape.bandwidth(),
            force: [Input::new("force", &self.force)],
        };
        let start = State { t: 0.0, y: self.x0, v: self.v0 };
        let kernel = Kernel {
            input: "wave",
            shape,
            slope: true,
            rates: vec![((-c2).into(), 1.0)],
            gain: c1,
        };
        let (waves, spectrum) = Waves::new(kernel, nodes, start)?;
        let solver = Solver::new(model, spectrum, start, scheme, t_end)?;
        Ok(WalkerRun { solver, waves, surface: Surface::default() })
    }
}

/// The embedded walker.
struct WalkerRun {
    solver: Solver<Droplet>,
    waves: Waves,
    surface: Surface,
}

impl Simulation for WalkerRun {
    report_from!(solver);

    fn columns(&self) -> Vec<String> {
        scalar_columns("x", Order::Second)
    }

    fn step(&mut self) -> Result<()> {
        self.waves.step(&mut self.solver)
    }

    fn history(&mut self, t: f64, out: &mut History) -> Result<bool> {
        let (_, modes, spectrum) = self.solver.modes_at(t)?;
        self.waves.history(modes, spectrum, |k| Complex64::new(0.0, -k / PI), out);
        Ok(true)
    }

    fn profile(&mut self, t: f64, from: f64, to: f64, out: &mut [f64]) -> Result<bool> {
        let (at, modes, spectrum) = self.solver.modes_at(t)?;
        let (shape, rule) = (&self.waves.kernel.shape, self.waves.rule);
        let mut values = self.waves.sum_rates(modes, spectrum.len());
        let view = [from - at.y, to - at.y];
        let size = self.surface.prepare(shape, rule.size, view)?;
        if shape.is_continuous() {
            values = rule.interpolate(&values, size);
        }
        self.surface.draw(&values, view, out);
        Ok(true)
    }
}
