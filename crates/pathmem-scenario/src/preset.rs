//! Named scenarios. Their names and physics are part of format 1, and never change.

use crate::Model::{self, Custom, Plane, Stefan, Walker};
use crate::Scenario;
use crate::number::{is_blank, trim};

/// A named scenario, with a word on what to watch.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Preset {
    /// The value of the key `preset`.
    pub name: &'static str,
    /// The model that it is for.
    pub model: Model,
    /// Its name for a reader.
    pub title: &'static str,
    /// What to watch.
    pub caption: &'static str,
    /// The keys that it sets, with their values.
    pub keys: &'static [(&'static str, &'static str)],
}

impl Preset {
    /// The preset of that name, in any letter case.
    pub fn find(name: &str) -> Option<&'static Self> {
        let name = trim(name).replace(|c| is_blank(c) || c == '_' || c == '+', "-");
        PRESETS.iter().find(|preset| preset.name.eq_ignore_ascii_case(&name))
    }

    /// The scenario that names this preset and nothing else.
    pub fn scenario(&self) -> Scenario {
        let mut scenario = Scenario::new();
        scenario.put("model", self.model.name());
        scenario.put("preset", self.name);
        scenario
    }

    pub(crate) fn get(&self, key: &str) -> Option<&'static str> {
        self.keys.iter().find(|entry| entry.0 == key).map(|entry| entry.1)
    }
}

/// Lays out the presets as rows: `model name, title, caption, { key = value, … }`.
macro_rules! presets {
    ($($model:ident $name:literal, $title:literal, $caption:literal,
       { $($key:literal = $value:literal),* })*) => {
        &[$(Preset {
            name: $name, model: $model, title: $title, caption: $caption,
            keys: &[$(($key, $value)),*],
        }),*]
    };
}

/// Every preset. The first of each model is the one it opens with.
pub static PRESETS: &[Preset] = presets! {
    Walker "steady-walker", "Steady walker",
        "The droplet slows to a crawl, then its own wave carries it up to the exact steady speed \
         (the paper's Fig.\u{a0}1c).",
        {}
    Walker "non-walker", "Non-walker",
        "Below C₁ = 2C₂² the wave is too weak, and the droplet comes to rest (Fig.\u{a0}1b).",
        { "c1" = "0.01", "t_end" = "200" }
    Walker "chaotic-walker", "Chaotic walker",
        "With a long memory the droplet meets its old waves and turns at irregular times (Fig.\u{a0}1d).",
        { "c1" = "1.5", "c2" = "0.01" }
    Walker "history-function", "History function",
        "The paper's 31 nodes hold the whole past: H(k) grows from zero and settles (Fig.\u{a0}2).",
        { "method" = "paper", "t_end" = "100", "panels" = "scene,snapshots,history,heatmap" }
    Walker "too-few-modes", "Too few modes",
        "At long memory 31 nodes run out, and the run says when. Switch the method to auto to \
         see the modes grow instead.",
        { "c1" = "0.01", "c2" = "0.01", "method" = "paper", "t_end" = "2000" }
    Walker "cost-race", "Cost race",
        "Two solvers, one run: the direct sum costs more with every step, and the modes do not.",
        { "t_end" = "300", "dt" = "0.02", "panels" = "scene,race" }
    Walker "regime-map", "Regime map",
        "Each cell is a whole run, sorted by how it ends. Pick one to watch it.",
        { "panels" = "scene,map,velocity,phase" }
    Walker "lorenz", "Cosine wave",
        "A cosine needs one mode, which makes the walker a Lorenz system. The phase portrait \
         shows its two wings.",
        { "c1" = "1", "c2" = "0.2", "wave" = "cos(x)" }
    Walker "gaussian-wave", "Gaussian wave",
        "A single hump has no troughs to be caught in: the droplet slides off it and walks on.",
        { "c1" = "0.5", "wave" = "exp(-x^2/2)", "x0" = "0", "v0" = "0.1" }
    Walker "damped-cosine", "Damped cosine",
        "The speed swings ever wider until the droplet turns round, so its path is a random walk \
         of runs and reversals.",
        { "c1" = "0.8", "c2" = "0.07", "wave" = "cos(x)*exp(-(x/w)^2)", "param.w" = "6" }
    Walker "harmonic-trap", "Harmonic trap",
        "A spring would bring a plain particle to rest. The walker swings in it for ever.",
        { "c1" = "0.5", "c2" = "0.2", "force" = "-k*x", "param.k" = "0.05", "v0" = "0" }
    Walker "double-well", "Double well",
        "The droplet stays in one well until its wave lifts it over the barrier, at irregular \
         times. The histogram fills on both sides.",
        { "c1" = "0.5", "c2" = "0.05", "force" = "k*x*(1-(x/a)^2)", "param.k" = "0.3",
          "param.a" = "8", "speed" = "2",
          "panels" = "scene,trajectory,histogram,phase,history,heatmap" }
    Walker "tilt", "Constant tilt",
        "The force pulls to the right, yet the droplet's wave carries it steadily to the left.",
        { "force" = "g", "param.g" = "0.02", "v0" = "-1" }

    Stefan "melting", "Constant wall",
        "The paper's case, on a contour in the complex plane: the front follows 2α√t to the \
         tolerance.",
        {}
    Stefan "paper-front", "The paper's scheme",
        "2,001 nodes on the real axis leave an error of 3e-4, which no smaller step removes (Fig.\u{a0}3).",
        { "method" = "paper", "panels" = "scene,trajectory,error,history" }
    Stefan "paper-history", "History function",
        "On the real axis H(k) swings fast and fades slowly, which is why it needs so many nodes \
         (Fig.\u{a0}4).",
        { "method" = "paper", "panels" = "scene,snapshots,history,heatmap" }
    Stefan "contour", "Contour or real axis",
        "Switch between the paper's real axis and the contour: there, far fewer modes give a far \
         smaller error.",
        { "tol" = "1e-10", "panels" = "scene,nodes,error,history" }
    Stefan "melting-race", "Cost race",
        "The direct solver keeps every past step and slows down. The modes do not grow in number.",
        { "t_end" = "5", "panels" = "scene,race" }
    Stefan "oscillating-wall", "Oscillating wall",
        "The front surges with each warm spell, later and more faintly as the melt deepens.",
        { "f" = "1+a*sin(w*t)", "param.a" = "0.8", "param.w" = "1.5", "t0" = "0", "t_end" = "20" }
    Stefan "uniform-front", "Uniform front",
        "A wall that warms as exp(t) − 1 drives the front at constant speed: l = t exactly.",
        { "f" = "exp(t)-1", "t0" = "0", "t_end" = "2" }
    Stefan "heat-flux", "Heater",
        "A steady flux first melts at a steady rate. Then more and more of it goes to warm the melt.",
        { "boundary" = "flux", "t0" = "0", "t_end" = "5" }
    Stefan "switched-on", "Wall switched on",
        "The melt starts cold, so the front waits until the heat has crossed it.",
        { "t0" = "0", "l0" = "1", "theta0" = "0", "t_end" = "2" }
    Stefan "heat-pulse", "Heat pulse",
        "A short burst at t = 1 spreads through the melt and reaches the front as a broad surge.",
        { "f" = "0.5+a*step(t-1)*step(1.1-t)", "param.a" = "8", "t0" = "0", "t_end" = "3" }
    Stefan "table-wall", "Wall from a table",
        "The wall warms, holds and cools along straight lines. Paste your own measurements in its \
         place.",
        { "f" = "table:0,0.2;1,1.5;3,1.5;4,0.1;6,0.1", "t0" = "0" }

    Plane "orbiting-pair", "Orbiting pair",
        "Each droplet is held by the first trough of the other's wave, and they circle at a fixed \
         distance.",
        { "c1" = "0.3", "c2" = "0.2", "x0" = "-2; 2", "vx0" = "0; 0.05", "vy0" = "0.3; -0.3" }
    Plane "straight-walker", "Straight walker",
        "One droplet settles on the same speed as on the line, with a wake behind it.",
        { "vx0" = "0.8", "vy0" = "0.6" }
    Plane "rotating-frame", "Rotating frame",
        "The Coriolis force bends the path, and the droplet's own wave locks it into a circle \
         whose radius is near the first zero of J₀.",
        { "c1" = "0.3", "fx" = "2*Omega*vy", "fy" = "-2*Omega*vx", "param.Omega" = "0.2",
          "vx0" = "0.5" }
    Plane "trap-circle", "Circle in a trap",
        "In a harmonic trap the droplet settles on a circle. Its own wave sets the radius, \
         near the first zero of J₀.",
        { "c1" = "0.3", "fx" = "-k*x", "fy" = "-k*y", "param.k" = "0.1", "x0" = "2",
          "vx0" = "0.2", "vy0" = "0.4" }
    Plane "trap-lemniscate", "Lemniscate in a trap",
        "In a weak trap the droplet finds a figure of eight, with no net angular momentum.",
        { "fx" = "-k*x", "fy" = "-k*y", "param.k" = "0.011", "x0" = "0.5", "vx0" = "0",
          "vy0" = "0.15", "speed" = "3" }
    Plane "promenading-pair", "Promenading pair",
        "Two droplets walk side by side, and the gap between them opens and closes.",
        { "c1" = "0.6", "c2" = "0.3", "x0" = "0; 0.3", "y0" = "-2.2; 2.2", "vx0" = "0.5; 0.5" }
    Plane "scattering-pair", "Scattering pair",
        "Two droplets approach, are turned aside by each other's waves without touching, and part.",
        { "c1" = "0.5", "c2" = "0.2", "x0" = "-12; 12", "y0" = "-2; 2", "vx0" = "0.6; -0.6",
          "t_end" = "70" }

    Custom "population", "Population with delay",
        "Crowding acts through the remembered population, so it overshoots and rings before it \
         settles.",
        { "rhs" = "r*y*(1-m)", "param.r" = "1", "source" = "decay*y", "decay" = "0.2",
          "y0" = "0.1", "t_end" = "60" }
    Custom "radiating-solid", "Radiating solid",
        "A surface heated by radiation warms like √t at first, then creeps up to 1 as it radiates \
         back.",
        { "order" = "0", "rhs" = "m", "source" = "(1-y^4)/sqrt(pi)", "power" = "0.5" }
    Custom "resonator", "Resonator with memory",
        "The memory rings at the resonator's own frequency, so energy beats back and forth as it \
         fades.",
        { "order" = "2", "rhs" = "-y-g*m", "param.g" = "0.05", "source" = "v", "decay" = "0.02",
          "frequency" = "1", "y0" = "1", "t_end" = "120" }
    Custom "basset-sphere", "Settling sphere",
        "y is the speed of a sinking sphere. Its old wake holds it back, so it nears 1 like 1/√t, \
         not exponentially.",
        { "rhs" = "1-y-b*m", "param.b" = "1", "source" = "v/sqrt(pi)", "power" = "0.5",
          "t_end" = "40" }
    Custom "fractional-relaxation", "Fractional relaxation",
        "Relaxation of order 1 − power: a steep start and a long tail. At power 0 it is a plain \
         exponential.",
        { "order" = "0", "source" = "y/gamma(1-power)", "power" = "0.5" }
};
