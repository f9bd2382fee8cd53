//! Short lists for an editor to offer: whole examples, and the words of the language.

/// A problem to start from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Example {
    /// What it shows.
    pub title: &'static str,
    /// A value for the key `equations`.
    pub text: &'static str,
    /// An end time that suits it.
    pub t_end: f64,
}

/// One thing that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// How it is typed.
    pub write: &'static str,
    /// What it means.
    pub meaning: &'static str,
}

const fn example(title: &'static str, text: &'static str, t_end: f64) -> Example {
    Example { title, text, t_end }
}

const fn entry(write: &'static str, meaning: &'static str) -> Entry {
    Entry { write, meaning }
}

/// One example of each kind of memory.
pub const EXAMPLES: &[Example] = &[
    example("A kernel of your own", "y' = -int(exp(-(t-s)^2) * y(s))\ny(0) = 1", 12.0),
    example(
        "Two unknowns",
        "x' = y - int(exp(-(t-s)/2) * x(s))\ny' = -x\nx(0) = 1; y(0) = 0",
        30.0,
    ),
    example("A fractional derivative", "D^a y = -y\ny(0) = 1; y'(0) = 0\na = 1.7", 25.0),
    example("A delay", "y' = r*y*(1 - y(t-1))\ny(t<0) = 0.1\nr = 1.8", 30.0),
    example("A window", "y' = -k*int(y(s), t-1, t)\ny(t<0) = 1\nk = 4", 20.0),
    example("An integral equation", "k(u) = u^2*exp(-u)/2\ny = k(t) + int(k(t-s) * y(s))", 12.0),
    example("A complex unknown", "c' = -int(exp(-(0.2 + i)*(t-s)) * c(s))\nc(0) = 1", 25.0),
];

/// The terms and the functions.
pub const VOCABULARY: &[Entry] = &[
    entry("y', y'', dy/dt", "Derivatives"),
    entry("y(0) = 1", "A start"),
    entry("y(t<0) = 1", "The past before the start"),
    entry("int(K(t-s) * y(s))", "An integral over s, from the start to t"),
    entry("int(y(s), t-1, t)", "An integral with other limits"),
    entry("D^0.5 y", "A Caputo derivative"),
    entry("I^0.5 y", "A Riemann–Liouville integral"),
    entry("y(t-1)", "A delay"),
    entry("k(u) = exp(-u)", "A function of your own"),
    entry("tau = 17", "A constant, with a slider"),
    entry("i, re, im, conj, abs", "Complex numbers"),
    entry("exp, ln, sqrt, sin, cos, tanh", "Common functions"),
    entry("erf, gamma, j0, j1, sinc", "Special functions"),
    entry("step, sign, min, max, floor, if(t < 1, a, b)", "Jumps and kinks"),
];
