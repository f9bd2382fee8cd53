//! Ways to type one problem that must all give its answer.
//!
//! A problem is drawn without units, and starts at 0. A wording writes each part of it in the
//! user's time and the user's units, and divides those out again.

use crate::support::Dice;

#[derive(Clone, Copy)]
pub struct Wording {
    /// The size of the unknowns, and the length of one unit of time.
    pub unit: f64,
    pub time_unit: f64,
    /// The time at which the run starts.
    pub start: f64,
    /// How many times longer the run is than the part that is checked.
    pub overrun: f64,
    /// Whether to write `dy/dt`, `caputo(y, a)`, and integrals over the age with `∫`.
    pub is_respelt: bool,
}

/// The ages `t - s` that an integral covers.
#[derive(Clone, Copy)]
pub enum Ages {
    SinceStart,
    Between(f64, f64),
    All,
}

impl Ages {
    pub fn draw(dice: &mut Dice) -> Self {
        let least = dice.pick(&[0.0, 0.0, 0.5]);
        let window = Self::Between(least, least + dice.between(0.3, 3.0));
        // The stored past is by far the slowest, so it gets the smaller share.
        if dice.chance(0.75) { Self::SinceStart } else { dice.pick(&[window, window, Self::All]) }
    }
}

/// `text` times `factor`.
fn scaled(text: &str, factor: f64) -> String {
    if factor == 1.0 { text.into() } else { format!("({factor:e}*{text})") }
}

impl Wording {
    /// The plain wording, then one with a later end, one in other units and one spelt otherwise.
    pub fn all(dice: &mut Dice) -> [Self; 4] {
        let plain = Self { unit: 1.0, time_unit: 1.0, start: 0.0, overrun: 1.0, is_respelt: false };
        let (unit, time_unit) = (dice.magnitude(1e-9, 1e9), dice.magnitude(1e-8, 1e8));
        [
            plain,
            Self { overrun: dice.magnitude(10.0, 1e7), ..plain },
            Self { unit, time_unit, ..plain },
            Self { is_respelt: true, start: dice.pick(&[0.0, 2.5, -4.0]), ..plain },
        ]
    }

    /// The user's time at the problem's time `t`.
    pub fn time(self, t: f64) -> f64 {
        self.start + self.time_unit * t
    }

    /// The problem's time, at the user's `time`.
    pub fn clock(self, time: &str) -> String {
        self.duration(&format!("({time}-({}))", self.start).replace("-(0)", ""))
    }

    /// A span of the user's time, in the problem's.
    pub fn duration(self, span: &str) -> String {
        scaled(span, 1.0 / self.time_unit)
    }

    /// The user's time that lies `lag` before `time`.
    pub fn before(self, time: &str, lag: &str) -> String {
        format!("{time}-{}", scaled(&format!("({lag})"), self.time_unit))
    }

    /// A value of the derivative of this `order`, in the user's units.
    pub fn in_units(self, value: &str, order: usize) -> String {
        scaled(&format!("({value})"), self.unit / self.time_unit.powi(order as i32))
    }

    /// A derivative of the unknown `name` at `time`.
    pub fn read(self, name: &str, order: usize, time: &str) -> String {
        let text = match (self.is_respelt && time == "t", order) {
            (true, 1) => format!("(d{name}/dt)"),
            (true, 2..) => format!("({name}^({order})(t))"),
            _ => format!("{name}{}({time})", "'".repeat(order)),
        };
        scaled(&text, self.time_unit.powi(order as i32) / self.unit)
    }

    /// The Caputo derivative of `y`, or for an `order` below 0 its fractional integral.
    pub fn fractional(self, order: f64) -> String {
        let text = match (order < 0.0, self.is_respelt) {
            (true, _) => format!("(I^{} y)", -order),
            (false, true) => format!("caputo(y, {order})"),
            (false, false) => format!("(D^{order} y)"),
        };
        scaled(&text, libm::pow(self.time_unit, order) / self.unit)
    }

    /// An integral up to the time `t`, or up to `s` if it lies inside another. `integrand` is given
    /// the problem's age and the user's time.
    pub fn integral(
        self,
        now: &str,
        ages: Ages,
        integrand: impl Fn(&str, &str) -> String,
    ) -> String {
        let variable = if now == "t" { "s" } else { "r" };
        let text = if self.is_respelt && now == "t" && !integrand("", "").contains("int(") {
            let (least, most) = match ages {
                Ages::SinceStart => (0.0, self.clock("t")),
                Ages::Between(least, most) => (least, most.to_string()),
                Ages::All => (0.0, "∞".into()),
            };
            format!("(∫_{{{least}}}^{{{most}}} ({}) ds)", integrand("s", "t-s"))
        } else {
            let [from, to] = match ages {
                Ages::SinceStart => [self.start.to_string(), now.into()],
                Ages::Between(least, most) => {
                    [most, least].map(|age| self.before(now, &age.to_string()))
                }
                Ages::All => ["-inf".into(), now.into()],
            };
            let age = self.duration(&format!("({now}-{variable})"));
            format!("int({}, {variable}, {from}, {to})", integrand(&age, variable))
        };
        self.duration(&text)
    }
}
