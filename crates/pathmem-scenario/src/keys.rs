//! Every key, declared once. Names and defaults are part of format 1, and never change.

use crate::Group::{Map, Numerics, Physics, Setup, Start, View};
use crate::Kind::{Choice, Flag, Formula, Names, Number, Numbers, Preset};
use crate::Model::{self, Custom, Plane, Stefan, Walker};
use crate::limits::MAX_SWEEP_POINTS;
use crate::units::{ABSOLUTE_ZERO, material};
use crate::{Form, Key, Kind, Range};
use pathmem::limits::{MAX_PAPER_MODES, MAX_TOL, MIN_TOL};

/// What the key `panels` may name. `default` stands for the model's usual panels, and `race` for
/// `cost`, `stored` and `difference`.
#[rustfmt::skip]
pub const PANELS: &[&str] = &[
    "default", "scene", "trajectory", "velocity", "phase", "history", "heatmap", "snapshots",
    "histogram", "error", "forcing", "nodes", "race", "cost", "stored", "difference", "map",
    "equation", "sweep", "separation", "residual", "overlay", "kernel",
];

const ALL: &[Model] = &Model::ALL;
const BIG: f64 = 1e12;
/// The limit on `t_end`.
pub(crate) const LATEST_END: f64 = BIG;
const TINY: f64 = 1e-12;

const fn linear(min: f64, max: f64, slider: (f64, f64)) -> Range {
    Range { min, max, slider, log: false, whole: false }
}

const fn log(min: f64, max: f64, slider: (f64, f64)) -> Range {
    Range { log: true, ..linear(min, max, slider) }
}

const fn whole(range: Range) -> Range {
    Range { whole: true, ..range }
}

const POSITION: Range = linear(-BIG, BIG, (-10.0, 10.0));
const VELOCITY: Range = linear(-BIG, BIG, (-2.0, 2.0));
const MODES: f64 = MAX_PAPER_MODES as f64;
const ANY: Range = linear(f64::MIN, f64::MAX, (0.0, 1.0));
const WALKERS: &[Model] = &[Walker, Plane];
const PLANE_FORCE: &[&str] = &["x", "y", "vx", "vy", "t"];
const TEXT: Kind = Formula(&[]);
const STEP_HELP: &str = "The fixed step of the methods paper and direct, and of the cost race.";

/// Lays out the declarations as rows: `name = default, group, models, kind, label, help;`. A kind
/// of `TEXT` is followed by `=> Form`.
macro_rules! keys {
    ($($name:literal = $default:literal, $group:expr, $models:expr, $kind:expr $(=> $form:ident)?,
       $label:literal, $help:expr;)*) => {
        &[$(Key {
            name: $name, default: $default, group: $group, models: $models, kind: $kind,
            form: [$(Form::$form,)? Form::Plain][0], label: $label, help: $help,
        }),*]
    };
}

/// Every key, in the order of links and of controls.
pub static KEYS: &[Key] = keys! {
    "format" = "1", Setup, ALL, Number(whole(linear(1.0, 1.0, (1.0, 1.0)))),
        "Format", "The version of the scenario format.";
    "model" = "walker", Setup, ALL, Choice(Model::NAMES),
        "Model", "The equation to solve.";
    "preset" = "", Setup, ALL, Preset,
        "Preset", "A named scenario. Other keys override its values.";

    "c1" = "0.1", Physics, &[Walker, Plane], Number(log(0.0, 1e6, (0.001, 10.0))),
        "Wave strength C₁", "How hard the wave pushes the droplet.";
    "c2" = "0.1", Physics, &[Walker, Plane], Number(log(0.0, 1e6, (0.005, 2.0))),
        "Memory decay C₂", "The rate at which old waves fade. Less means a longer memory.";
    "wave" = "j0(x)", Physics, &[Walker], Formula(&["x"]),
        "Wave form W(x)", "The wave that each bounce leaves. It pushes with −W′.";
    "force" = "0", Physics, &[Walker], Formula(&["x", "v", "t"]),
        "Force F", "An outside force, in x, v and t.";
    "fx" = "0", Physics, &[Plane], Formula(PLANE_FORCE),
        "Force F along x", "An outside force on each droplet, in x, y, vx, vy and t.";
    "fy" = "0", Physics, &[Plane], Formula(PLANE_FORCE),
        "Force F along y", "An outside force on each droplet, in x, y, vx, vy and t.";
    "wavelength" = "", Physics, WALKERS, Number(log(TINY, BIG, (1e-3, 0.02))),
        "Wavelength", "The wavelength of the bath's waves. With any key of the bath, C₁ and C₂ follow.";
    "bounce_period" = "", Physics, WALKERS, Number(log(TINY, BIG, (0.005, 0.1))),
        "Bounce period", "The time from one bounce to the next.";
    "mass" = "", Physics, WALKERS, Number(log(TINY, BIG, (1e-8, 1e-6))),
        "Mass", "The droplet's mass.";
    "drag" = "", Physics, WALKERS, Number(log(TINY, BIG, (1e-7, 1e-5))),
        "Drag", "The mean drag on the droplet, divided by its speed.";
    "memory" = "", Physics, WALKERS, Number(log(TINY, BIG, (5.0, 500.0))),
        "Memory", "The number of bounces in which a wave fades by a factor e.";
    "free_speed" = "", Physics, WALKERS, Number(log(TINY, BIG, (1e-3, 0.03))),
        "Free speed", "The speed at which a lone droplet walks in a straight line.";

    "boundary" = "temperature", Physics, &[Stefan], Choice(&["temperature", "flux", "convective"]),
        "Wall condition", "Whether f is the wall's temperature, its heat flux, or the air or bath beyond it.";
    "f" = "1", Physics, &[Stefan], Formula(&["t"]),
        "Wall f(t)", "A formula in t, or a table. Without a material, the melting point is 0.";
    "transfer" = "", Physics, &[Stefan], Number(log(TINY, BIG, (0.1, 1e4))),
        "Heat transfer", "A convective wall passes this times the difference between f and itself.";
    "clip" = "false", Physics, &[Stefan], Flag,
        "Clip the wall", "Whether f is held at the melting point wherever it would cross it.";
    "process" = "", Physics, &[Stefan], Choice(&["melting", "freezing"]),
        "Process", "Which phase grows. In freezing the wall is cold, and a flux is the heat drawn out.";
    "material" = "", Physics, &[Stefan], Choice(material::NAMES),
        "Material", "Fills in the five properties. The run is then in metres, seconds and °C.";
    "conductivity" = "", Physics, &[Stefan], Number(log(TINY, BIG, (0.05, 500.0))),
        "Conductivity", "The thermal conductivity of the growing layer.";
    "density" = "", Physics, &[Stefan], Number(log(TINY, BIG, (500.0, 2e4))),
        "Density", "The density of the growing layer.";
    "heat_capacity" = "", Physics, &[Stefan], Number(log(TINY, BIG, (100.0, 5000.0))),
        "Heat capacity", "The specific heat capacity of the growing layer.";
    "latent_heat" = "", Physics, &[Stefan], Number(log(TINY, BIG, (1e4, 1e6))),
        "Latent heat", "The heat that melts one kilogram.";
    "melting_point" = "", Physics, &[Stefan], Number(linear(ABSOLUTE_ZERO, 1e6, (-50.0, 700.0))),
        "Melting point", "The temperature at the front.";

    "equations" = "", Physics, &[Custom], TEXT => Equations,
        "Equations", "The equations and their start, as they are printed.";
    "order" = "1", Physics, &[Custom], Number(whole(linear(0.0, 2.0, (0.0, 2.0)))),
        "Order", "Which derivative of y the right-hand side gives: 0, 1 or 2.";
    "rhs" = "1-m", Physics, &[Custom], Formula(&["y", "v", "m", "t"]),
        "Right-hand side", "A formula in t, y, v = y′ and the memory integral m.";
    "kernel" = "1", Physics, &[Custom], Formula(&["d"]),
        "Kernel K(d)", "The weight of the past, in the distance d = y(t) − y(s).";
    "source" = "1", Physics, &[Custom], Formula(&["y", "v", "t"]),
        "Source S", "What is remembered, in t, y and v at the past time.";
    "decay" = "0", Physics, &[Custom], Number(linear(0.0, BIG, (0.0, 2.0))),
        "Decay γ", "The memory fades as exp(−decay·u) with its age u.";
    "power" = "0", Physics, &[Custom], Number(linear(0.0, 1.0, (0.0, 0.95))),
        "Power p", "The memory fades as u^−power with its age u. It must be below 1.";
    "frequency" = "0", Physics, &[Custom], Number(linear(-BIG, BIG, (0.0, 5.0))),
        "Frequency ω", "The memory swings as cos(frequency·u) with its age u.";

    "x0" = "1", Start, &[Walker], Number(POSITION),
        "Start position", "Where the droplet is at t = 0.";
    "v0" = "1", Start, &[Walker], Number(VELOCITY),
        "Start velocity", "The droplet's velocity at t = 0.";
    "x0" = "0", Start, &[Plane], Numbers(POSITION),
        "Start x", "A value for each droplet.";
    "y0" = "0", Start, &[Plane], Numbers(POSITION),
        "Start y", "A value for each droplet.";
    "vx0" = "1", Start, &[Plane], Numbers(VELOCITY),
        "Start velocity along x", "A value for each droplet.";
    "vy0" = "0", Start, &[Plane], Numbers(VELOCITY),
        "Start velocity along y", "A value for each droplet.";
    "t0" = "0.25", Start, &[Stefan], Number(linear(0.0, BIG, (0.0, 1.0))),
        "Start time", "Without l0, the run starts from the similarity solution: no melt at 0.";
    "l0" = "", Start, &[Stefan], Number(linear(0.0, BIG, (0.05, 3.0))),
        "Start front", "The depth of the melt at t0. It goes with theta0.";
    "theta0" = "", Start, &[Stefan], Formula(&["x"]),
        "Start temperature", "The melt's temperature at t0, in x. It goes with l0.";
    "t0" = "0", Start, &[Custom], Number(linear(-BIG, BIG, (0.0, 10.0))),
        "Start time", "When the run starts.";
    "y0" = "0", Start, &[Custom], Number(linear(-BIG, BIG, (-2.0, 2.0))),
        "Start value", "y at t = 0, for order 1 or 2.";
    "v0" = "0", Start, &[Custom], Number(VELOCITY),
        "Start slope", "y′ at t = 0, for order 2.";
    "t_end" = "", Start, &[Walker, Plane], Number(log(TINY, LATEST_END, (10.0, 1e4))),
        "End time", "When the run ends. Without it, the page goes on for ever.";
    "t_end" = "", Start, &[Stefan], Number(log(TINY, LATEST_END, (0.5, 1e4))),
        "End time", "When the run ends. Without it, at t0 + 1 or at the end of the table.";
    "t_end" = "", Start, &[Custom], Number(log(TINY, LATEST_END, (1.0, 1e3))),
        "End time", "When the run ends. Without it, at 10.";

    "method" = "auto", Numerics, &[Walker, Stefan, Plane], Choice(&["auto", "paper", "direct"]),
        "Method", "auto meets tol; paper is the paper's scheme; direct sums over the stored past.";
    "method" = "auto", Numerics, &[Custom], Choice(&["auto", "direct"]),
        "Method", "auto meets tol; direct sums over the stored past.";
    "tol" = "1e-8", Numerics, ALL, Number(log(MIN_TOL, MAX_TOL, (1e-12, 1e-3))),
        "Tolerance", "The error that the method auto aims for.";
    "dt" = "0.01", Numerics, &[Walker, Plane, Custom], Number(log(TINY, BIG, (0.001, 0.5))),
        "Time step", STEP_HELP;
    "dt" = "0.001", Numerics, &[Stefan], Number(log(TINY, BIG, (1e-4, 0.05))),
        "Time step", STEP_HELP;
    "modes" = "30", Numerics, &[Walker], Number(whole(log(2.0, MODES, (4.0, 512.0)))),
        "Paper's M", "Its rule has M + 1 nodes. Half mirror the others, so about M/2 modes are evolved.";
    "modes" = "2000", Numerics, &[Stefan], Number(whole(log(2.0, MODES, (50.0, 8000.0)))),
        "Paper's M", "Its rule has M + 1 nodes. Half mirror the others, so about M/2 modes are evolved.";
    "modes" = "40", Numerics, &[Plane], Number(whole(log(2.0, MODES, (4.0, 512.0)))),
        "Directions", "The number of wave directions on half a circle, for the method paper.";
    "kmax" = "500", Numerics, &[Stefan], Number(log(TINY, BIG, (20.0, 2000.0))),
        "Cut-off K", "Where the method paper cuts off the real axis.";

    "ui" = "full", View, ALL, Choice(&["full", "compact", "none"]),
        "Interface", "How much is shown around the panels.";
    "panels" = "", View, ALL, Names,
        "Panels", "Which panels to show, in order.";
    "controls" = "", View, ALL, Names,
        "Controls", "Which inputs a reader gets: keys, presets, playback or none.";
    "theme" = "auto", View, ALL, Choice(&["auto", "light", "dark"]),
        "Theme", "auto follows the host page, or on a page of its own the reader's system.";
    "autoplay" = "true", View, ALL, Flag,
        "Autoplay", "Whether it opens moving. With at, the default is false.";
    "speed" = "1", View, ALL, Number(log(1e-6, 1e6, (0.1, 100.0))),
        "Speed", "A multiple of the usual pace of playback.";
    "at" = "", View, ALL, Number(linear(0.0, BIG, (0.0, 100.0))),
        "Open at", "The time at which it opens.";
    "depth" = "", View, &[Stefan], Number(log(TINY, BIG, (0.05, 5.0))),
        "Depth", "A depth, for the time at which the front reaches it.";
    "title" = "", View, ALL, TEXT => Text,
        "Title", "Your own title, in place of the preset's.";
    "caption" = "", View, ALL, TEXT => Text,
        "Caption", "Your own caption, in place of the preset's.";
    "compare" = "", View, ALL, TEXT => Comparisons,
        "Compare", "Another run on the same plots, as the keys that differ: c1:0.5,c2:0.2.";
    "overlay" = "", View, ALL, TEXT => Overlays,
        "Overlay", "A formula in t, or a table, drawn over the solution.";
    "axes" = "", View, ALL, TEXT => Scales,
        "Axes", "Which axes are log or linear, as in trajectory.y:log.";
    "zoom" = "", View, ALL, TEXT => Ranges,
        "Zoom", "The ranges of axes, as in trajectory.x:0..50.";
    "enlarge" = "", View, ALL, Choice(PANELS),
        "Enlarged panel", "The panel that fills the window.";
    "phase_x" = "", View, ALL, TEXT => Text,
        "Phase plane: x", "The column along the x axis of the phase portrait.";
    "phase_y" = "", View, ALL, TEXT => Text,
        "Phase plane: y", "The column along the y axis of the phase portrait.";
    "sweep" = "", View, ALL, TEXT => Text,
        "Sweep", "The key or constant that the panel sweep varies.";
    "sweep_min" = "", View, ALL, Number(ANY),
        "Sweep: from", "The least value of the sweep. Without it, that of the key's slider.";
    "sweep_max" = "", View, ALL, Number(ANY),
        "Sweep: to", "The greatest value of the sweep. Without it, that of the key's slider.";
    "sweep_scale" = "linear", View, ALL, Choice(&["linear", "log"]),
        "Sweep: scale", "How the sweep's values are spaced.";
    "sweep_points" = "129", View, ALL, Number(whole(log(2.0, MAX_SWEEP_POINTS as f64, (9.0, 1025.0)))),
        "Sweep: runs", "How many values the sweep runs.";
    "sweep_column" = "", View, ALL, TEXT => Text,
        "Sweep: column", "The column that the sweep plots.";
    "sweep_show" = "extremes", View, ALL, Choice(&["extremes", "values", "mean"]),
        "Sweep: show", "What is plotted of the late part of each run.";

    "map_c1_min" = "0.01", Map, &[Walker], Number(log(0.0, 1e3, (0.001, 10.0))),
        "Map: least C₁", "An edge of the regime map.";
    "map_c1_max" = "5", Map, &[Walker], Number(log(0.0, 1e3, (0.001, 10.0))),
        "Map: greatest C₁", "An edge of the regime map.";
    "map_c2_min" = "0.01", Map, &[Walker], Number(log(0.0, 1e3, (0.005, 2.0))),
        "Map: least C₂", "An edge of the regime map.";
    "map_c2_max" = "1", Map, &[Walker], Number(log(0.0, 1e3, (0.005, 2.0))),
        "Map: greatest C₂", "An edge of the regime map.";
    "map_cells" = "64", Map, &[Walker], Number(whole(log(2.0, 256.0, (8.0, 128.0)))),
        "Map: cells", "Cells along each side of the regime map.";
    "map_scale" = "log", Map, &[Walker], Choice(&["log", "linear"]),
        "Map: scale", "The scale of both axes of the regime map.";
};
