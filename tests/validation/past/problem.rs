//! One equation with stored memory, built straight on the core, in any units.

use crate::support::{at, times};
use pathmem::function::Branches;
use pathmem::kernel::Fading;
use pathmem::memory::{Integral, Memory, Moment, Read, ReadAt};
use pathmem::system::{Point, Slopes, System, Unknown};
use pathmem::{Func, Method, Result, Simulation, Stretch};
use pathmem_scenario::{Formula, Scenario};

/// A run of typed `equations` up to `end`.
pub fn typed(equations: &str, end: f64, tol: f64) -> Result<Box<dyn Simulation>> {
    let mut scenario = Scenario::new();
    for (key, value) in
        [("equations", equations), ("t_end", &end.to_string()), ("tol", &tol.to_string())]
    {
        scenario.set(key, value).expect(key);
    }
    scenario.check().unwrap_or_else(|problem| panic!("{equations}: {problem}")).start()
}

/// Why such a run cannot reach its end.
#[track_caller]
pub fn refusal(equations: &str, end: f64) -> String {
    let outcome = typed(equations, end, 1e-8).and_then(|mut run| run.advance_to(end, &mut []));
    outcome.expect_err(equations).to_string()
}

/// The units of time and of the unknown.
#[derive(Clone, Copy, Debug)]
pub struct Units(pub f64, pub f64);

pub const PLAIN: Units = Units(1.0, 1.0);
const ODD: [Units; 2] = [Units(1.3e-9, 0.7e9), Units(0.9e9, 1.1e-9)];

impl Units {
    /// Compiles `text`, which is written without units, for arguments and a result that have them.
    fn compile(self, text: &str, names: &[&'static str], result: f64) -> Func {
        let Self(time, value) = self;
        let words = text.split_inclusive(|c: char| !c.is_alphanumeric());
        let scaled = words.map(|word| {
            let name = word.trim_end_matches(|c: char| !c.is_alphanumeric());
            let unit = match name {
                "s" | "u" | "t" => time,
                "v" => value / time,
                "w" => value / (time * time),
                _ => value,
            };
            match names.contains(&name) && unit != 1.0 {
                true => format!("({name}/{unit:e}){}", &word[name.len()..]),
                false => word.into(),
            }
        });
        let text = format!("{result:e}*({})", scaled.collect::<String>());
        let formula = Formula::parse(&text, names.to_vec().leak(), &|_| None);
        formula.and_then(|formula| formula.compile()).unwrap_or_else(|why| panic!("{text}: {why}"))
    }
}

/// A [`Moment`] in words. The numbers beside the formulas bound the delay.
#[derive(Clone, Copy, Debug)]
pub enum When {
    Ago(f64),
    At(f64),
    Varying(&'static str, f64),
    State(&'static str, f64),
}

/// A [`ReadAt`] in words.
#[derive(Clone, Copy, Debug)]
pub enum Where {
    Behind(f64),
    Age,
    Time(&'static str),
}

#[derive(Clone, Debug)]
enum Part {
    Delay(&'static str, When),
    /// A kernel in `u`, and perhaps a wave in `d`.
    Kernel(&'static str, Option<&'static str>),
    Integral(&'static str, [When; 2], Vec<(&'static str, Where)>),
}

/// An equation for `y`, whose derivatives are `v` and `w`. Its memory terms are `m` and `n`, and
/// any further ones are added to `n`. An integrand reads `y(t)` as `p`, and its signals as `a`, `b`.
#[derive(Clone, Debug)]
pub struct Problem {
    residual: &'static str,
    start: Vec<f64>,
    span: (f64, f64),
    past: Option<&'static str>,
    parts: Vec<Part>,
}

impl Problem {
    /// `residual = 0` from 0 to `end`, with one starting value for each order.
    pub fn new(residual: &'static str, start: &[f64], end: f64) -> Self {
        Self { residual, start: start.into(), span: (0.0, end), past: None, parts: Vec::new() }
    }

    pub fn from(self, start: f64) -> Self {
        Self { span: (start, self.span.1), ..self }
    }

    pub fn until(self, end: f64) -> Self {
        Self { span: (self.span.0, end), ..self }
    }

    /// Gives every signal this past.
    pub fn past(self, past: &'static str) -> Self {
        Self { past: Some(past), ..self }
    }

    pub fn delay(mut self, signal: &'static str, when: When) -> Self {
        self.parts.push(Part::Delay(signal, when));
        self
    }

    pub fn integral(
        mut self,
        integrand: &'static str,
        limits: [When; 2],
        reads: &[(&'static str, Where)],
    ) -> Self {
        self.parts.push(Part::Integral(integrand, limits, reads.into()));
        self
    }

    /// Adds `∫ kernel y ds`, or `∫ kernel wave(y(t) - y(s)) ds`, as modes if it has them.
    pub fn kernel(mut self, kernel: &'static str, wave: Option<&'static str>) -> Self {
        self.parts.push(Part::Kernel(kernel, wave));
        self
    }

    /// Adds an integral from the start to `t`, in which `a` is `y(s)`.
    pub fn volterra(self, integrand: &'static str) -> Self {
        let limits = [When::At(self.span.0), When::Ago(0.0)];
        self.integral(integrand, limits, &[("y", Where::Behind(0.0))])
    }

    pub fn start(&self, method: Method, units: Units) -> Result<Box<dyn Simulation>> {
        let Units(time, value) = units;
        let state = &["y", "v", "w"][..=self.start.len()];
        let of_state = |text, unit| units.compile(text, &[state, &["t"]].concat(), unit);
        let before = || self.past.map(|past| units.compile(past, &["t"], value));
        let (mut signals, mut memory) = (Vec::new(), Vec::new());
        let moment = |when, signals: &mut Vec<Func>| match when {
            When::Ago(lag) => Moment::Ago(lag * time),
            When::At(t) => Moment::At(t * time),
            When::Varying(text, longest) => {
                Moment::Varying { time: units.compile(text, &["t"], time), longest: longest * time }
            }
            When::State(text, longest) => {
                signals.push(of_state(text, time));
                Moment::Signal { longest: longest * time }
            }
        };
        for part in &self.parts {
            memory.push(match part {
                Part::Delay(signal, when) => {
                    signals.push(of_state(signal, value));
                    Memory::delay(moment(*when, &mut signals), before())
                }
                Part::Kernel(kernel, wave) => {
                    let fading =
                        Fading::function("kernel", units.compile(kernel, &["u"], 1.0 / time));
                    let sources = if wave.is_some() { &["1", "y", "y"][..] } else { &["y"] };
                    signals.extend(sources.iter().map(|source| of_state(source, value)));
                    match wave.map(|wave| units.compile(wave, &["d"], 1.0)) {
                        Some(wave) => Memory::waves_or_past(fading, "wave", wave),
                        None => Memory::convolution_or_past(fading),
                    }
                }
                Part::Integral(integrand, limits, reads) => {
                    let has_present =
                        integrand.split(|c: char| !c.is_alphabetic()).any(|word| word == "p");
                    let present = &["p"][..usize::from(has_present)];
                    let names = [present, &["a", "b"][..reads.len()], &["s", "u", "t"]].concat();
                    signals.extend(present.iter().map(|_| of_state("y", value)));
                    signals.extend(reads.iter().map(|read| of_state(read.0, value)));
                    let reads = reads.iter().map(|read| match read.1 {
                        Where::Behind(lag) => ReadAt::Behind(lag * time),
                        Where::Age => ReadAt::Age,
                        Where::Time(text) => ReadAt::Time(units.compile(text, &names, time)),
                    });
                    let reads = reads.map(|at| Read::new(at, before())).collect();
                    let [from, to] = limits.map(|limit| moment(limit, &mut signals));
                    let integrand = units.compile(integrand, &names, value / time);
                    Memory::integral(Integral::new(integrand, from, to, present.len(), reads))
                }
            });
        }
        let residual = units.compile(self.residual, &[state, &["m", "n", "t"]].concat(), 1.0);
        let orders = self.start.iter().zip(0..);
        let start = orders.map(|(start, order)| start * value / libm::pow(time, order.into()));
        let mut unknown = Unknown::new("y", &start.collect::<Vec<_>>());
        unknown.guess = if self.start.is_empty() { 0.5 * value } else { 0.0 };
        let method = match method {
            Method::Direct { dt } => Method::Direct { dt: dt * time },
            other => other,
        };
        let system = Equation { unknown, memory, signals, residual };
        pathmem::start(system, method, (self.span.0 * time, self.span.1 * time))
    }

    /// The largest error in `y` at `points`, against the largest value there, and the steps taken.
    #[track_caller]
    pub fn error(&self, method: Method, units: Units, points: &[(f64, f64)]) -> (f64, u64) {
        let what = format!("{self:?} by {method:?} in {units:?}");
        let mut run = self.start(method, units).unwrap_or_else(|why| panic!("{what}: {why}"));
        let (mut worst, mut y) = (0.0, vec![0.0; run.columns().len()]);
        for &(t, exact) in points {
            run.advance_to(t * units.0, &mut y).unwrap_or_else(|why| panic!("{what}: {why}"));
            assert!(y[0].is_finite(), "{what}");
            worst = (y[0] / units.1 - exact).abs().max(worst);
        }
        // The direct method is run with coarse steps on purpose, and may say so.
        assert!(run.warnings().is_empty() || matches!(method, Method::Direct { .. }), "{what}");
        (worst / points.iter().fold(0.0, |size, point| point.1.abs().max(size)), run.stats().steps)
    }

    /// `exact` at times spread over the run.
    pub fn points(&self, exact: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
        times(self.span.0, self.span.1, 7).map(|t| (t, exact(t))).collect()
    }

    /// Checks that the error follows the tolerance to within the factor `slack`, that at most
    /// `steps` are taken at 1e-10, and that neither changes much with the units.
    #[track_caller]
    pub fn meets(&self, points: &[(f64, f64)], slack: f64, steps: u64) -> &Self {
        for (tol, units) in [(1e-6, PLAIN), (1e-10, PLAIN), (1e-10, ODD[0]), (1e-10, ODD[1])] {
            let (error, taken) = self.error(Method::Auto { tol }, units, points);
            let what = format!("{self:?} at {tol:e} in {units:?}: {error:e} in {taken} steps");
            assert!(error <= slack * tol && taken <= steps, "{what}");
        }
        self
    }

    /// Checks that the direct method is of the second order, from steps of `dt` down.
    #[track_caller]
    pub fn converges(&self, points: &[(f64, f64)], dt: f64) -> &Self {
        let error = |dt, units| self.error(Method::Direct { dt }, units, points).0;
        let (coarse, fine) = (error(dt, PLAIN), error(dt / 4.0, ODD[0]));
        assert!(fine < 2e-3 && fine < (coarse / 8.0).max(1e-7), "{self:?}: {coarse:e}, {fine:e}");
        self
    }

    /// Both checks, against a closed form.
    #[track_caller]
    pub fn solves(&self, exact: impl Fn(f64) -> f64, steps: u64) {
        let points = self.points(exact);
        self.meets(&points, 10.0, steps).converges(&points, (self.span.1 - self.span.0) / 100.0);
    }

    /// The run at its end.
    #[track_caller]
    pub fn finished(&self, tol: f64) -> Box<dyn Simulation> {
        let mut run = self.start(Method::Auto { tol }, PLAIN).unwrap();
        at(&mut *run, self.span.1);
        run
    }
}

struct Equation {
    unknown: Unknown,
    memory: Vec<Memory>,
    signals: Vec<Func>,
    residual: Func,
}

/// The state, then `more`, and after those zeros.
fn arguments(at: &Point<'_>, more: &[f64]) -> [f64; 6] {
    let mut values = at.state.iter().chain(more);
    core::array::from_fn(|_| values.next().copied().unwrap_or(0.0))
}

fn residual_arguments(at: &Point<'_>) -> [f64; 6] {
    arguments(at, &[at.memory[0], at.memory[1..].iter().sum(), at.t])
}

impl System for Equation {
    fn unknowns(&self) -> Vec<Unknown> {
        vec![self.unknown.clone()]
    }

    fn memory(&self) -> Vec<Memory> {
        self.memory.clone()
    }

    fn signals(&self, at: &Point<'_>, out: &mut [f64]) {
        for (out, signal) in out.iter_mut().zip(&self.signals) {
            *out = signal.value(&arguments(at, &[at.t]));
        }
    }

    fn residuals(&self, at: &Point<'_>, out: &mut [f64]) {
        out[0] = self.residual.value(&residual_arguments(at));
    }

    fn linearise(&self, at: &Point<'_>, out: &mut Slopes) -> bool {
        let (slots, mut gradient) = (at.state.len(), [0.0; 8]);
        for (row, function) in [&self.residual].into_iter().chain(&self.signals).enumerate() {
            let (values, columns) = match row {
                0 => (residual_arguments(at), slots + at.memory.len()),
                _ => (arguments(at, &[at.t]), slots),
            };
            let rounding = function.gradient(&values, Branches::default(), None, &mut gradient);
            out.set_rounding(row, rounding.unwrap());
            for (column, slope) in out.row_mut(row)[..columns].iter_mut().enumerate() {
                *slope = gradient[column.min(slots + 1)];
            }
        }
        true
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        self.residual.smooth_until(from, to)
    }
}
