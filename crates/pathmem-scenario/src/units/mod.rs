//! Real units: what a run's numbers stand for, and how to show them.

pub(crate) mod bath;
pub(crate) mod material;

pub(crate) use pathmem_tables::ABSOLUTE_ZERO;

/// A kind of measurement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// A position or a depth.
    Length,
    /// A time.
    Time,
    /// A velocity.
    Speed,
    /// A temperature, in °C.
    Temperature,
    /// A heat flux.
    Flux,
}

/// A unit to show numbers in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unit {
    /// Its symbol, such as `mm`.
    pub symbol: &'static str,
    /// What to multiply one of the run's numbers by.
    pub factor: f64,
}

/// What the numbers of a run stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Units {
    /// The run's unit of length, in metres.
    pub length: f64,
    /// Its unit of time, in seconds.
    pub time: f64,
}

const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;

impl Quantity {
    /// What a column of a melting run or of droplets measures.
    pub fn of_column(column: &str) -> Self {
        match column {
            "t" => Self::Time,
            _ if column.starts_with('v') => Self::Speed,
            _ => Self::Length,
        }
    }

    /// Each unit with its size in SI and the least value, in SI, that it suits.
    #[rustfmt::skip]
    fn ladder(self) -> &'static [(&'static str, f64, f64)] {
        match self {
            Self::Length => &[("µm", 1e-6, 0.0), ("mm", 1e-3, 5e-4), ("cm", 1e-2, 0.1), ("m", 1.0, 2.0)],
            Self::Time => &[
                ("ms", 1e-3, 0.0), ("s", 1.0, 0.5), ("min", 60.0, 600.0), ("h", HOUR, 2.0 * HOUR),
                ("days", DAY, 4.0 * DAY), ("years", 365.25 * DAY, 1000.0 * DAY),
            ],
            Self::Speed => &[
                ("mm/day", 1e-3 / DAY, 0.0), ("mm/h", 1e-3 / HOUR, 2e-7), ("mm/s", 1e-3, 2e-4),
                ("m/s", 1.0, 1.0),
            ],
            Self::Temperature => &[("°C", 1.0, 0.0)],
            Self::Flux => &[("W/m²", 1.0, 0.0), ("kW/m²", 1e3, 1e4)],
        }
    }
}

impl Units {
    pub(crate) const SI: Self = Self { length: 1.0, time: 1.0 };

    /// The SI unit, as exports use it. Temperatures are in °C.
    pub fn si(self, quantity: Quantity) -> Unit {
        let (symbol, factor) = match quantity {
            Quantity::Length => ("m", self.length),
            Quantity::Time => ("s", self.time),
            Quantity::Speed => ("m/s", self.length / self.time),
            Quantity::Temperature => ("°C", 1.0),
            Quantity::Flux => ("W/m²", 1.0),
        };
        Unit { symbol, factor }
    }

    /// The unit that suits an axis or a readout whose numbers, as the run gives them, reach `largest`.
    pub fn fitting(self, quantity: Quantity, largest: f64) -> Unit {
        let (to_si, ladder) = (self.si(quantity).factor, quantity.ladder());
        let suits = ladder.iter().rfind(|unit| unit.2 <= (largest * to_si).abs());
        let (symbol, size, _) = *suits.unwrap_or(&ladder[0]);
        Unit { symbol, factor: to_si / size }
    }
}
