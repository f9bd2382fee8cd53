//! A user's own `System` and `Source`, and the new methods of `Function` and `Simulation`.

use crate::assert_close;
use pathmem::function::{Branches, Span, Switch, constant, curve, field};
use pathmem::kernel::{Fading, FadingTerm};
use pathmem::memory::{Form, Integral, Memory, Moment, Read, ReadAt, Report, Source};
use pathmem::models::Walker;
use pathmem::system::{Column, Point, Slopes, System, Unknown};
use pathmem::{
    Complex64, Function, History, Lanes, Method, Mode, Result, Simulation, Spectrum, Stats,
    Stretch, Warning,
};
use std::{cell::Cell, rc::Rc, sync::Arc};

const AUTO: Method = Method::Auto { tol: 1e-10 };

/// `y' = -m` from `y(0) = 1`, where `m` is the output of a term whose last signal is `y`, and whose
/// others are 0. It has only the required methods.
pub struct Relaxation(Memory);

impl System for Relaxation {
    fn unknowns(&self) -> Vec<Unknown> {
        vec![Unknown::new("y", &[1.0])]
    }
    fn memory(&self) -> Vec<Memory> {
        vec![self.0.clone()]
    }
    fn signals(&self, at: &Point<'_>, out: &mut [f64]) {
        out.fill(0.0);
        out[out.len() - 1] = at.state[0];
    }
    fn residuals(&self, at: &Point<'_>, out: &mut [f64]) {
        out[0] = at.state[1] + at.memory[0];
    }
}

/// `y' = 1 + step(y - 1)` from 0, with every method of the trait. Its counter makes it neither
/// `Send` nor `Sync`, and it is not `Clone`: a system need not be.
struct Ramp(Rc<Cell<u64>>);

impl System for Ramp {
    fn unknowns(&self) -> Vec<Unknown> {
        let mut y = Unknown::new("y", &[0.0]);
        (y.guess, y.least_size, y.measured_with) = (1.0, 1.0, None);
        vec![y]
    }
    fn memory(&self) -> Vec<Memory> {
        Vec::new()
    }
    fn signals(&self, _: &Point<'_>, _: &mut [f64]) {}
    fn residuals(&self, at: &Point<'_>, out: &mut [f64]) {
        self.0.set(self.0.get() + 1);
        out[0] = at.state[1] - 1.0 - Gate.value_on(at.state, Branches::new(at.levels, at.near));
    }
    fn columns(&self) -> Vec<Column> {
        vec![Column::new("height", 0), Column::new("speed", 1)]
    }
    fn is_explicit(&self) -> bool {
        true
    }
    // The rows are the residual and the switch. The columns are y, y' and the level.
    fn linearise(&self, at: &Point<'_>, out: &mut Slopes) -> bool {
        out.row_mut(0).copy_from_slice(&[0.0, 1.0, -1.0]);
        out.set_rounding(0, 4.0 * f64::EPSILON);
        out.add_term(1, 0, 1.0, at.state[0]);
        true
    }
    fn smooth_until(&self, _: f64, to: f64) -> Stretch {
        Stretch::smooth(to)
    }
    fn switches(&self) -> Vec<Switch> {
        Gate.switches().to_vec()
    }
    fn switch_arguments(&self, at: &Point<'_>, out: &mut [f64]) {
        Gate.switch_arguments(at.state, Branches::default(), out);
    }
    fn resolves(&self, _: &Point<'_>, _: &Point<'_>, _: Span) -> bool {
        true
    }
    fn longest_step(&self, _: &Point<'_>) -> f64 {
        0.25
    }
    fn first_step(&self) -> Option<f64> {
        Some(0.125)
    }
    fn take_failed_input(&self) -> Option<&'static str> {
        None
    }
}

/// `step(x - 1)` of the first argument, with every new method of the trait.
struct Gate;

impl Function for Gate {
    fn value(&self, args: &[f64]) -> f64 {
        Switch::Jump.level_of(args[0] - 1.0)
    }
    fn slope(&self, _: &[f64]) -> f64 {
        0.0
    }
    fn switches(&self) -> &[Switch] {
        &[Switch::Jump]
    }
    fn value_on(&self, args: &[f64], branches: Branches<'_>) -> f64 {
        branches.levels.first().copied().unwrap_or_else(|| self.value(args))
    }
    fn switch_arguments(&self, args: &[f64], _: Branches<'_>, out: &mut [f64]) {
        out[0] = args[0] - 1.0;
    }
    fn gradient(
        &self,
        args: &[f64],
        _: Branches<'_>,
        switch: Option<usize>,
        out: &mut [f64],
    ) -> Option<f64> {
        out.fill(0.0);
        out[if switch.is_some() { 0 } else { args.len() }] = 1.0;
        Some(f64::EPSILON)
    }
    fn resolves(&self, _: &[f64], _: &[f64], _: Span) -> bool {
        true
    }
}

/// Feeds its second signal to each mode. It has only the required methods.
#[derive(Clone)]
pub struct Feed;

impl Source for Feed {
    fn signals(&self) -> usize {
        2
    }
    fn write(&self, signals: &[f64], _: &[Lanes], out: &mut [Lanes]) {
        out.fill(Lanes::real(signals[1]));
    }
}

/// The same, with every method of the trait.
#[derive(Clone)]
struct FullFeed;

impl Source for FullFeed {
    fn signals(&self) -> usize {
        Feed.signals()
    }
    fn write(&self, signals: &[f64], k: &[Lanes], out: &mut [Lanes]) {
        Feed.write(signals, k, out);
    }
    fn state_signals(&self) -> usize {
        Feed.state_signals()
    }
    fn linearise(
        &self,
        signals: &[f64],
        k: &[Lanes],
        out: &mut [Lanes],
        slopes: &mut [Lanes],
    ) -> bool {
        self.write(signals, k, out);
        slopes.chunks_mut(2).for_each(|pair| pair.copy_from_slice(&[Lanes::ZERO, Lanes::ONE]));
        true
    }
    fn start(&self, k: Complex64) -> Complex64 {
        Feed.start(k)
    }
    fn tail(&self, signals: &[f64]) -> f64 {
        Feed.tail(signals)
    }
    fn adapt(&mut self, t: f64, signals: &[f64], spectrum: &mut Spectrum, modes: &mut [Lanes]) {
        Feed.adapt(t, signals, spectrum, modes);
    }
}

/// Passes on the required methods of the trait, and the new ones.
struct Wrapper(Box<dyn Simulation>);

impl Simulation for Wrapper {
    fn columns(&self) -> Vec<String> {
        self.0.columns()
    }
    fn span(&self) -> (f64, f64) {
        self.0.span()
    }
    fn time(&self) -> f64 {
        self.0.time()
    }
    fn step(&mut self) -> Result<()> {
        self.0.step()
    }
    fn sample(&mut self, t: f64, out: &mut [f64]) -> Result<()> {
        self.0.sample(t, out)
    }
    fn stats(&self) -> Stats {
        self.0.stats()
    }
    fn warnings(&self) -> &[Warning] {
        self.0.warnings()
    }
    fn memory_reports(&self) -> Vec<Report> {
        self.0.memory_reports()
    }
    fn history_of(&mut self, term: usize, t: f64, out: &mut History) -> Result<bool> {
        self.0.history_of(term, t, out)
    }
}

/// The value of `y` at t = 2 in a [`Relaxation`].
fn relaxed(memory: Memory) -> Result<f64> {
    let mut y = [0.0];
    pathmem::start(Relaxation(memory), AUTO, (0.0, 2.0))?.advance_to(2.0, &mut y)?;
    Ok(y[0])
}

#[test]
fn each_form_of_one_kernel_meets_the_exact_solution() -> Result<()> {
    let kernel = curve(|age| (-2.0 * age).exp(), |age| -2.0 * (-2.0 * age).exp());
    let spectrum = Spectrum::new(&[Mode::real(0.0, -2.0, 1.0)]);
    // The arguments are y(s), s, t - s and t.
    let integrand = field(|args| args[0] * (-2.0 * args[2]).exp());
    let reads = vec![Read::new(ReadAt::Behind(0.0), None)];
    for memory in [
        Memory::convolution(Fading::exponential(2.0)),
        Memory::convolution(Fading::damped_power(2.0, 0.0, 0.0)),
        Memory::convolution(Fading::sum("K", [FadingTerm::new(1.0, 0.0, -2.0)])?),
        Memory::convolution_or_past(Fading::function("K", kernel)),
        Memory::integral(Integral::new(integrand, Moment::At(0.0), Moment::Ago(0.0), 0, reads)),
        Memory::spectral(spectrum.clone(), Feed),
        Memory::spectral(spectrum, FullFeed),
    ] {
        // With the kernel exp(-2 (t - s)), y = (1 + t) exp(-t).
        assert_close(relaxed(memory)?, 3.0 * (-2.0_f64).exp(), 1e-8);
    }
    Ok(())
}

#[test]
fn a_delay_reads_the_past_that_it_is_given() -> Result<()> {
    assert_close(relaxed(Memory::delay(Moment::Ago(1.0), None))?, -0.5, 1e-8);
    assert_close(relaxed(Memory::delay(Moment::Ago(1.0), Some(constant(0.0))))?, 0.0, 1e-8);
    Ok(())
}

#[test]
fn wave_terms_keep_their_numbers_of_signals_and_outputs() {
    let fading = || Fading::exponential(1.0);
    let counts = |memory: Memory| (memory.signals(), memory.outputs());
    assert_eq!(counts(Memory::bessel_j1(fading())), (3, 1));
    assert_eq!(counts(Memory::waves(fading(), "W", curve(f64::sin, f64::cos))), (3, 1));
    assert_eq!(counts(Memory::plane_waves(2, 1.0)), (8, 4));
}

#[test]
fn a_system_with_every_method_steps_over_its_switch() -> Result<()> {
    let calls = Rc::new(Cell::new(0));
    let mut run = pathmem::start(Ramp(calls.clone()), AUTO, (0.0, 2.0))?;
    let mut sample = [0.0; 2];
    run.advance_to(2.0, &mut sample)?;
    assert_eq!(run.columns(), ["height", "speed"]);
    assert_close(sample[0], 3.0, 1e-8);
    assert_close(sample[1], 2.0, 1e-8);
    assert!(run.stats().steps >= 8 && calls.get() > 0);
    Ok(())
}

#[test]
fn a_function_with_a_switch_drives_a_model() -> Result<()> {
    // Past x = 1 the force balances the drag.
    let walker = Walker { force: Arc::new(Gate), x0: 0.0, v0: 2.0, ..Walker::new(0.0, 0.1) };
    let mut state = [0.0; 2];
    walker.start(AUTO, 3.0)?.advance_to(3.0, &mut state)?;
    assert_close(state[0], 4.0 - 2.0_f64.ln(), 1e-8);
    Ok(())
}

#[test]
fn a_simulation_tells_of_each_memory_term() -> Result<()> {
    let system = Relaxation(Memory::convolution(Fading::exponential(2.0)));
    let mut run = Wrapper(pathmem::start(system, AUTO, (0.0, 1.0))?);
    run.step()?;
    assert_eq!(run.memory_reports()[0].form, Form::ExactModes);
    assert!(run.history_of(0, run.time(), &mut History::default())? && run.stats().flat);
    Ok(())
}
