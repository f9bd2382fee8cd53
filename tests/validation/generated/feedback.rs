//! Terms that act back on `y`, each with its value on the path in closed form.

use super::kernels::{Kernel, Kind};
use super::path::{Path, Piece, exp};
use super::wording::{Ages, Wording};
use crate::support::Dice;
use pathmem::Complex64;

/// What a term is drawn for.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub path: &'a Path,
    pub wording: Wording,
    /// Whether the equation fixes `y'`, so that a term may read it.
    pub has_slope: bool,
}

pub struct Feedback {
    pub text: String,
    pub on_path: String,
    /// A bound on how much the term changes when `y` changes by 1.
    pub gain: f64,
    /// A function that the text calls.
    pub definition: Option<String>,
}

impl Feedback {
    fn new(text: String, on_path: String, gain: f64) -> Option<Self> {
        Some(Self { text, on_path, gain, definition: None })
    }

    /// A term that suits `setting`. It may define a function called `name`.
    pub fn draw(dice: &mut Dice, setting: Setting<'_>, name: &str) -> Self {
        loop {
            let drawn = match dice.pick(&[0, 1, 1, 2, 2, 3, 4, 4, 5, 6]) {
                0 => setting.present(dice),
                1 => setting.delay(dice),
                2 => setting.exponential_kernel(dice),
                3 => setting.power_kernel(dice),
                4 => setting.any_kernel(dice, name),
                5 => setting.wave(dice),
                _ => setting.window_in_window(dice),
            };
            if let Some(feedback) = drawn {
                return feedback;
            }
        }
    }
}

impl Setting<'_> {
    fn y(self, time: &str) -> String {
        self.wording.read("y", 0, time)
    }

    fn known(self, time: &str) -> String {
        self.path.text(&self.wording.clock(time))
    }

    /// A term that only reads `y` at some times. `term` is given the way to read it.
    fn pointwise(self, term: impl Fn(&dyn Fn(&str) -> String) -> String) -> Option<Feedback> {
        Feedback::new(term(&|time| self.y(time)), term(&|time| self.known(time)), 1.0)
    }

    fn present(self, dice: &mut Dice) -> Option<Feedback> {
        let functions = if self.path.is_complex { ["conj", "re"] } else { ["sin", "abs"] };
        let function = dice.pick(&functions);
        self.pointwise(|y| format!("{function}({})", y("t")))
    }

    fn delay(self, dice: &mut Dice) -> Option<Feedback> {
        let (lag, now, kind) =
            (dice.magnitude(0.02, 3.0), self.wording.clock("t"), dice.pick(&[0, 0, 1, 2, 3]));
        self.pointwise(|y| {
            let lag = match kind {
                1 => format!("{lag}*(1+0.2sin({now}))"),
                2 => format!("{now}/2"),
                // A slope that is infinite would give this term an infinite gain.
                3 if !self.path.is_complex && self.path.has_finite_slope() => {
                    format!("{lag}*(1+0.05sin({}))", y("t"))
                }
                _ => lag.to_string(),
            };
            y(&self.wording.before("t", &lag))
        })
    }

    /// The integral of `exp(-decay u) y(t - u)` over these ages, for a path of waves.
    fn filtered(self, path: &Path, decay: f64, ages: Ages) -> Path {
        let (least, most) = match ages {
            Ages::Between(least, most) => (least, Some(most)),
            _ => (0.0, None),
        };
        path.map(|piece| {
            let rate = piece.rate + decay;
            let beyond = |age: f64| exp(-rate * age) / rate;
            let factor = beyond(least) - most.map_or(Complex64::ZERO, beyond);
            Piece { weight: piece.weight * factor, ..piece }
        })
    }

    fn exponential_kernel(self, dice: &mut Dice) -> Option<Feedback> {
        (!self.path.has_powers()).then_some(())?;
        let (decay, ages) = (dice.magnitude(0.5, 1e4), Ages::draw(dice));
        let integrand = |age: &str, s: &str| format!("exp(-{decay}*{age})*{}", self.y(s));
        let (filtered, now) = (self.filtered(self.path, decay, ages), self.wording.clock("t"));
        let mut on_path = filtered.text(&now);
        if matches!(ages, Ages::SinceStart) {
            on_path = format!("({on_path}-exp(-{decay}*{now})*{})", filtered.text("0"));
        }
        Feedback::new(self.wording.integral("t", ages, integrand), on_path, 1.0 / decay)
    }

    fn window_in_window(self, dice: &mut Dice) -> Option<Feedback> {
        (!self.path.has_powers()).then_some(())?;
        let [outer, inner] = [0; 2].map(|_| Ages::Between(0.0, dice.between(0.2, 1.0)));
        let window = |now: &str, ages, signal: &dyn Fn(&str) -> String| {
            self.wording.integral(now, ages, |age, s| format!("exp(-{age})*{}", signal(s)))
        };
        let text = window("t", outer, &|s| window(s, inner, &|r| self.y(r)));
        let filtered = self.filtered(&self.filtered(self.path, 1.0, inner), 1.0, outer);
        Feedback::new(text, filtered.text(&self.wording.clock("t")), 1.0)
    }

    fn power_kernel(self, dice: &mut Dice) -> Option<Feedback> {
        self.path.has_powers().then_some(())?;
        let order = dice.between(0.05, 1.6);
        let integrand =
            |age: &str, s: &str| format!("{age}^({order}-1)*{}/gamma({order})", self.y(s));
        let text = match dice.chance(0.5) {
            true => self.wording.fractional(-order),
            false => self.wording.integral("t", Ages::SinceStart, integrand),
        };
        let on_path = self.path.derivative(-order).text(&self.wording.clock("t"));
        Feedback::new(text, on_path, 6.0_f64.powf(order))
    }

    /// The integrand is the derivative of `K(t - s) y(s)` by s, so any kernel has a closed form.
    fn any_kernel(self, dice: &mut Dice, name: &str) -> Option<Feedback> {
        self.has_slope.then_some(())?;
        let (wording, ages) = (self.wording, Ages::draw(dice));
        let kinds = if matches!(ages, Ages::All) {
            &[Kind::Fades][..]
        } else {
            &[Kind::Fades, Kind::Lasts]
        };
        let kernel = Kernel::draw(dice, kinds);
        let integrand = |age: &str, s: &str| {
            format!("{name}({age})*{}-{name}'({age})*{}", wording.read("y", 1, s), self.y(s))
        };
        let edge = |age: &str| {
            format!(
                "{}*{}",
                kernel.text(&format!("({age})")),
                self.known(&wording.before("t", age))
            )
        };
        let on_path = match ages {
            Ages::SinceStart => format!("({}-{})", edge("0"), edge(&wording.clock("t"))),
            Ages::Between(least, most) => {
                format!("({}-{})", edge(&least.to_string()), edge(&most.to_string()))
            }
            Ages::All => edge("0"),
        };
        let definition = Some(format!("{name}(u) = {}", kernel.text("u")));
        Some(Feedback {
            text: wording.integral("t", ages, integrand),
            on_path,
            gain: 2.0,
            definition,
        })
    }

    /// `W(y(t) - y(s)) y'(s)`, whose integral is that of W over the distance covered.
    fn wave(self, dice: &mut Dice) -> Option<Feedback> {
        (self.has_slope && !self.path.is_complex).then_some(())?;
        let (wave, integral) = dice.pick(&[
            ("cos(X)", "sin(X)"),
            ("j1(X)", "(1-j0(X))"),
            ("exp(-X^2)", "sqrt(pi)/2*erf(X)"),
            ("1/(1+X^2)", "atan(X)"),
            ("X^2/4", "X^3/12"),
        ]);
        let integrand = |_: &str, s: &str| {
            let distance = format!("({}-{})", self.y("t"), self.y(s));
            format!("{}*{}", wave.replace('X', &distance), self.wording.read("y", 1, s))
        };
        let covered = format!("({}-{})", self.known("t"), self.path.text("0"));
        let text = self.wording.integral("t", Ages::SinceStart, integrand);
        Feedback::new(text, integral.replace('X', &covered), 2.0)
    }
}
