//! Many runs across the range of one key: the keys of the panel `sweep`.

use crate::{Group, Key, Kind, Problem, Range, Scenario, format_number};
use pathmem_text::excerpt;
use pathmem_text::round_to_digits;

/// Digits kept in a point's value, so that links show 0.3 and not 0.30000000000000004.
const DIGITS: usize = 12;

/// What a sweep plots of the late part of each run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Statistic {
    /// The local maxima and minima, or the last value if there are none.
    Extremes,
    /// Evenly spaced values.
    Values,
    /// The mean.
    Mean,
}

/// The runs of a bifurcation diagram.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sweep {
    /// The key that is varied, such as `c1` or `param.k`.
    pub key: String,
    /// A few words for the axis.
    pub label: String,
    /// The least and the greatest value.
    pub range: [f64; 2],
    /// Whether the points are evenly spaced in the logarithm.
    pub log: bool,
    /// How many runs there are.
    pub points: usize,
    /// The column to plot. `None` leaves the choice to the page.
    pub column: Option<String>,
    /// What to plot of it.
    pub statistic: Statistic,
    whole: bool,
}

impl Sweep {
    /// The key's value at a point from 0 to `points - 1`.
    pub fn value(&self, point: usize) -> f64 {
        let ([low, high], part) = (self.range, point as f64 / (self.points - 1) as f64);
        let value = match self.log {
            true => low * libm::pow(high / low, part),
            false => (1.0 - part) * low + part * high,
        };
        if self.whole { libm::round(value) } else { round_to_digits(value, DIGITS) }
            .clamp(low, high)
    }
}

impl Scenario {
    /// The keys that a sweep can vary: the numbers in force, and the user's own names.
    pub fn sweep_keys(&self) -> Vec<String> {
        let is_number = |key: &&Key| {
            matches!(key.kind, Kind::Number(_)) && key.shapes_run() && key.group != Group::Setup
        };
        let declared = self.keys().into_iter().filter(is_number).map(|key| key.name.into());
        declared.chain(self.run_parameters().into_iter().map(|own| own.key)).collect()
    }

    /// The sweep, if the key `sweep` is set. Without `sweep_min` and `sweep_max`, it covers the
    /// key's slider.
    ///
    /// # Errors
    /// If the key is no number of this run, or the range is not one that it takes.
    pub fn sweep(&self) -> Result<Option<Sweep>, Problem> {
        let Some(typed) = self.words("sweep") else { return Ok(None) };
        let (keys, own) = (self.sweep_keys(), format!("param.{typed}"));
        // A name of the user's own may go without "param.", and then comes before a key.
        let find = |wanted: &str| keys.iter().find(|key| *key == wanted);
        let in_any_case = |wanted: &str| keys.iter().find(|key| key.eq_ignore_ascii_case(wanted));
        let key = find(&own).or(find(&typed)).or(in_any_case(&typed)).or(in_any_case(&own));
        let key = key.cloned().ok_or_else(|| {
            let (typed, keys) = (excerpt(&typed), keys.join(", "));
            Problem::of(
                "sweep",
                format!("\"{typed}\" is no number of this run. Use one of {keys}."),
            )
        })?;
        let (label, allowed) = self.range_of(&key);
        let log = self.word("sweep_scale") == "log";
        let low = self.number("sweep_min").unwrap_or(match allowed.slider {
            (low, high) if log && low <= 0.0 => high / 1000.0,
            (low, _) => low,
        });
        let high = self.number("sweep_max").unwrap_or(allowed.slider.1);
        let fault = |keys, message: String| Err(Problem::of(self.blame(keys), message));
        if low >= high {
            let [low, high] = [low, high].map(format_number);
            return fault(&["sweep_min", "sweep_max"], format!("{low} must be below {high}."));
        } else if log && low <= 0.0 {
            return fault(&["sweep_min", "sweep_scale"], "a log scale must start above 0.".into());
        } else if low < allowed.min {
            return fault(
                &["sweep_min"],
                format!("{key} is at least {}.", format_number(allowed.min)),
            );
        } else if high > allowed.max {
            return fault(
                &["sweep_max"],
                format!("{key} is at most {}.", format_number(allowed.max)),
            );
        }
        let statistic = match &*self.word("sweep_show") {
            "values" => Statistic::Values,
            "mean" => Statistic::Mean,
            _ => Statistic::Extremes,
        };
        let points = self.numbers("sweep_points").first().map_or(2, |points| *points as usize);
        let (column, whole) = (self.words("sweep_column"), allowed.whole);
        Ok(Some(Sweep { key, label, range: [low, high], log, points, column, statistic, whole }))
    }

    /// The run at one value of a sweep, without view keys.
    pub fn sweep_point(&self, sweep: &Sweep, value: f64) -> Self {
        let mut point = self.without_view();
        point.put(&sweep.key, &format_number(value));
        point
    }

    /// The label and the range of one of [`sweep_keys`](Self::sweep_keys).
    fn range_of(&self, key: &str) -> (String, Range) {
        if let Some((declared, range)) = Key::find(key, self.model()).zip(self.range(key)) {
            return (declared.label.into(), range);
        }
        let own = self.run_parameters().into_iter().find(|own| own.key == key);
        let (name, slider) = own.map(|own| (own.name, own.slider)).unwrap_or_default();
        (name, Range { min: f64::MIN, max: f64::MAX, slider, log: false, whole: false })
    }
}
