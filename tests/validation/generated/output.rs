//! Integrals that do not act back on `y`, each with its value on the path by quadrature.

use super::kernels::{FADED, Kernel, Kind};
use super::path::Path;
use super::wording::{Ages, Wording};
use crate::support::Dice;
use pathmem::Complex64;
use std::f64::consts::FRAC_PI_2;

/// An integral of differences of `y` cannot be better than `y` is, which on an offset of 30 can be
/// far less than its own size suggests. So this share of its response to `y` counts towards that
/// size, which allows it the effect of one `tol` in `y`.
const INHERITED: f64 = 1.0 / super::ALLOWED;
const NUDGE: f64 = 1e-6;

/// What an integrand reads: `y` at t, at s, and one unit of time before s, and s itself.
#[derive(Clone, Copy)]
struct Readings {
    now: f64,
    then: f64,
    earlier: f64,
    s: f64,
}

/// A factor of an integrand, with the [`Readings`] written as `N`, `T`, `E` and `S`.
type Factor = (&'static str, fn(Readings) -> f64);

const FACTORS: &[Factor] = &[
    ("T", |y| y.then),
    ("T^2*N", |y| y.then * y.then * y.now),
    ("sin(T)*cos(S)", |y| y.then.sin() * y.s.cos()),
    ("T*exp(3*S)", |y| y.then * (3.0 * y.s).exp()),
    ("T*E", |y| y.then * y.earlier),
    ("(N-T)^3", |y| (y.now - y.then).powi(3)),
    ("(N-E)^6", |y| (y.now - y.earlier).powi(6)),
    ("sin(2*(N-T))", |y| (2.0 * (y.now - y.then)).sin()),
    ("j1(3*(N-T))", |y| libm::j1(3.0 * (y.now - y.then))),
    ("exp(-9*(N-T)^2)", |y| (-9.0 * (y.now - y.then).powi(2)).exp()),
    ("tanh(N-T)*T", |y| (y.now - y.then).tanh() * y.then),
    ("1/(1+(N*T)^2)", |y| 1.0 / (1.0 + (y.now * y.then).powi(2))),
];

pub struct Output {
    kernel: Kernel,
    factor: Factor,
    ages: Ages,
}

impl Output {
    pub fn draw(dice: &mut Dice, path: &Path) -> Self {
        let ages = Ages::draw(dice);
        let kinds = match ages {
            Ages::All => &[Kind::Fades][..],
            _ => &[Kind::Fades, Kind::Lasts, Kind::Rough],
        };
        let factor = if path.is_complex { FACTORS[0] } else { dice.pick(FACTORS) };
        Self { kernel: Kernel::draw(dice, kinds), factor, ages }
    }

    pub fn text(&self, wording: Wording) -> String {
        wording.integral("t", self.ages, |age, s| {
            let y = |time: &str| wording.read("y", 0, time);
            let factor = self.factor.0.replace('N', &y("t")).replace('T', &y(s));
            let factor =
                factor.replace('E', &y(&wording.before(s, "1"))).replace('S', &wording.clock(s));
            format!("{}*{factor}", self.kernel.text(age))
        })
    }

    /// The integral at `t`, and the size that its error is measured against.
    pub fn at(&self, path: &Path, t: f64) -> (Complex64, f64) {
        let (least, most) = match self.ages {
            Ages::SinceStart => (0.0, t),
            Ages::Between(least, most) => (least, most),
            Ages::All => (0.0, FADED),
        };
        // Corners lie at whole ages, and where a reading crosses the start.
        let corners = (1..FADED as u32).map(f64::from).chain([t, t - 1.0]);
        let mut edges: Vec<f64> = corners.filter(|age| least < *age && *age < most).collect();
        edges.extend([least, most]);
        edges.sort_by(f64::total_cmp);
        let (mut sum, mut mass, now) = (Complex64::ZERO, 0.0, path.at(t).re);
        for (age, weight) in edges.windows(2).flat_map(|edges| tanh_sinh(edges[0], edges[1])) {
            let (s, then) = (t - age, path.at(t - age));
            let readings = Readings { now, then: then.re, earlier: path.at(s - 1.0).re, s };
            let factor = if path.is_complex { then } else { self.factor.1(readings).into() };
            let term = factor * (weight * self.kernel.at(age));
            let moved = Readings { now: now * (1.0 + NUDGE), ..readings };
            let response = (self.factor.1(moved) - self.factor.1(readings)) / NUDGE;
            let inherited = INHERITED * (response * weight * self.kernel.at(age)).abs();
            (sum, mass) = (sum + term, mass + term.l1_norm() + inherited);
        }
        (sum, mass)
    }
}

/// A memory of the derivative of a given signal, which follows the path and jumps by 1.
pub struct Strain {
    smooth: Output,
    jumps_at: f64,
}

impl Strain {
    pub fn draw(dice: &mut Dice) -> Self {
        let kernel = Kernel::draw(dice, &[Kind::Fades, Kind::Lasts]);
        let smooth = Output { kernel, factor: FACTORS[0], ages: Ages::SinceStart };
        Self { smooth, jumps_at: dice.between(0.5, 4.0) }
    }

    pub fn statements(&self, path: &Path, wording: Wording) -> [String; 2] {
        let now = wording.clock("t");
        let signal = format!("{} + step({now}-{})", path.text(&now), self.jumps_at);
        let integrand = |age: &str, s: &str| {
            format!("{}*{}", self.smooth.kernel.text(age), wording.read("x", 1, s))
        };
        [
            format!("x = {}", wording.in_units(&signal, 0)),
            format!("q = {}", wording.integral("t", Ages::SinceStart, integrand)),
        ]
    }

    /// As [`Output::at`].
    pub fn at(&self, path: &Path, t: f64) -> (Complex64, f64) {
        let (sum, mass) = self.smooth.at(&path.derivative(1.0), t);
        let of_jump =
            if t > self.jumps_at { self.smooth.kernel.at(t - self.jumps_at) } else { 0.0 };
        (sum + of_jump, mass + of_jump.abs())
    }
}

/// The nodes and weights of Takahasi and Mori's rule, which allows a singularity at either end.
fn tanh_sinh(from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    /// With these, the rule is good to 1e-13 on the integrands here, `u^-0.9` among them.
    const STEP: f64 = 1.0 / 40.0;
    const NODES: i32 = 220;
    (-NODES..NODES * 2 / 3).map(move |index| {
        let x = STEP * f64::from(index);
        let angle = FRAC_PI_2 * x.sinh();
        let weight = STEP * FRAC_PI_2 * x.cosh() / (2.0 * angle.cosh().powi(2));
        (from + (to - from) / (1.0 + (-2.0 * angle).exp()), (to - from) * weight)
    })
}
