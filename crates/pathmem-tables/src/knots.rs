//! Measured values, joined by straight lines.

use crate::columns::Columns;
use crate::heading::HeadingUnit;
use crate::limits::MAX_TABLE_ROWS;
use crate::rows::too_long;
use pathmem::{Function, Stretch};
use pathmem_text::{Problem, format_number};

/// Opens the one-line form of a table.
pub(crate) const PREFIX: &str = "table:";

/// A function of time, given at knots and linear between them.
///
/// Two rows with the same time make a step. Outside its rows, a table keeps its end values.
///
/// ```
/// use pathmem_tables::Table;
/// let table = Table::from_text("time;wall\n0;1\n2;1,5\n")?;
/// assert_eq!(table.to_text(), "table:0,1;2,1.5");
/// # Ok::<(), pathmem_text::Problem>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    times: Vec<f64>,
    values: Vec<f64>,
    /// The times at which the line bends or jumps.
    corners: Vec<f64>,
    /// The numbers of the first and last rows, as the user's file counts them.
    end_rows: [usize; 2],
    notes: Vec<String>,
    unit: Option<HeadingUnit>,
    /// The length of the times' unit in seconds.
    seconds: f64,
    is_dated: bool,
}

/// The times at which the line through the knots bends or jumps, and its two ends.
fn corners(times: &[f64], values: &[f64]) -> Vec<f64> {
    let bends = |&index: &usize| {
        let (t, f) = (&times[index - 1..=index + 1], &values[index - 1..=index + 1]);
        let chord = f[0] + (f[2] - f[0]) * ((t[1] - t[0]) / (t[2] - t[0]));
        t[0] == t[1] || t[1] == t[2] || (chord - f[1]).abs() > 2.0 * f64::EPSILON * f[1].abs()
    };
    let last = times.len() - 1;
    let inner = (1..last).filter(bends).map(|index| times[index]);
    [times[0]].into_iter().chain(inner).chain([times[last]]).collect()
}

impl Table {
    /// A table from its two columns.
    ///
    /// # Errors
    /// Unless there are two or more rows of finite numbers, in order of time.
    pub fn new(times: Vec<f64>, values: Vec<f64>) -> Result<Self, Problem> {
        Self::checked(Columns { times, values, seconds: 1.0, ..Columns::default() })
    }

    pub(crate) fn checked(columns: Columns) -> Result<Self, Problem> {
        let Columns { times, values, rows, mut notes, unit, seconds, is_dated } = columns;
        let row = |index: usize| rows.get(index).copied().unwrap_or(index + 1);
        let count = times.len().max(values.len());
        if count > MAX_TABLE_ROWS {
            return Err(too_long());
        }
        let mut steps = 0;
        for index in 0..count {
            let fault = |what: &str| Err(Problem::new(format!("Row {} {what}", row(index))));
            let usable = |cell: Option<&f64>| cell.is_some_and(|number| number.abs() <= 1e150);
            if !usable(times.get(index)) || !usable(values.get(index)) {
                return fault("needs a time and a value, both finite and below 1e150.");
            }
            match times[..=index] {
                [.., before, time] if time < before => {
                    let (time, before) = (format_number(time), format_number(before));
                    return fault(&format!(
                        "goes back in time, from {before} to {time}. Sort the rows by time."
                    ));
                }
                [.., first, _, time] if time == first => {
                    return fault("is the third with the same time. A step takes only two.");
                }
                [.., before, time] if time == before && values[index] != values[index - 1] => {
                    steps += 1;
                }
                _ => {}
            }
        }
        if count < 2 || times[0] == times[count - 1] {
            return Err(Problem::new("A table needs at least two rows with different times."));
        }
        if steps > 0 {
            notes.push(format!("Steps, read from rows that share a time: {steps}."));
        }
        let end_rows = [row(0), row(count - 1)];
        let corners = corners(&times, &values);
        Ok(Self { times, values, corners, end_rows, notes, unit, seconds, is_dated })
    }

    /// The table with an increasing function applied to its times, and any to its values.
    pub fn mapped(&self, time: impl Fn(f64) -> f64, value: impl Fn(f64) -> f64) -> Self {
        let map = |column: &[f64], function: &dyn Fn(f64) -> f64| {
            column.iter().map(|x| function(*x)).collect()
        };
        let (times, corners) = (map(&self.times, &time), map(&self.corners, &time));
        Self { times, corners, values: map(&self.values, &value), notes: Vec::new(), ..*self }
    }

    /// The table cut off at 0 from below, with a knot wherever it crosses 0.
    pub fn not_negative(&self) -> Self {
        let (mut times, mut values) = (vec![self.times[0]], vec![self.values[0].max(0.0)]);
        for (t, f) in self.times.windows(2).zip(self.values.windows(2)) {
            let crossing = t[0] + (t[1] - t[0]) * (f[0] / (f[0] - f[1]));
            if f[0] * f[1] < 0.0 && t[0] < crossing && crossing < t[1] {
                times.push(crossing);
                values.push(0.0);
            }
            times.push(t[1]);
            values.push(f[1].max(0.0));
        }
        Self { corners: corners(&times, &values), times, values, notes: Vec::new(), ..*self }
    }

    /// The first column.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The second column.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Sentences on how the file was read, to show with a preview.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The unit of the values, if the file's heading gave one. In a file with dates, °F and K have
    /// become °C.
    pub fn unit(&self) -> Option<HeadingUnit> {
        self.unit
    }

    /// Whether the file had dates or clock times, which have become seconds since its first row.
    pub fn is_dated(&self) -> bool {
        self.is_dated
    }

    /// The table in seconds and °C, if its headings name other units, such as minutes or °F.
    pub fn converted(&self) -> Option<Self> {
        let is_other = matches!(self.unit, Some(HeadingUnit::Fahrenheit | HeadingUnit::Kelvin));
        let convert = |value: &f64| self.unit.map_or(*value, |unit| unit.convert(*value));
        let converted = || {
            Self::checked(Columns {
                times: self.times.iter().map(|time| time * self.seconds).collect(),
                values: self.values.iter().map(convert).collect(),
                notes: vec![
                    "The columns were converted from their headings' units to s and °C.".into(),
                ],
                unit: if is_other { Some(HeadingUnit::Celsius) } else { self.unit },
                seconds: 1.0,
                ..Columns::default()
            })
        };
        (is_other || self.seconds != 1.0).then(converted)?.ok()
    }

    /// The table on one line, exactly.
    pub fn to_text(&self) -> String {
        let mut text = String::from(PREFIX);
        for (time, value) in self.times.iter().zip(&self.values) {
            text.extend([&format_number(*time), ",", &format_number(*value), ";"]);
        }
        text.pop();
        text
    }

    /// The time of the last row.
    pub fn last_time(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// The numbers of the first and last rows, as the user's file counts them.
    pub fn end_rows(&self) -> [usize; 2] {
        self.end_rows
    }

    /// A knot at or before `t`, and the slope that holds from there.
    fn piece(&self, t: f64) -> (usize, f64) {
        match self.times.partition_point(|time| *time <= t) {
            0 => (0, 0.0),
            next if next == self.times.len() && t > self.last_time() => (next - 1, 0.0),
            next => {
                // The last row has no piece after it, so it takes the slope before it.
                let end = next.min(self.times.len() - 1);
                let slope = (self.values[end] - self.values[end - 1])
                    / (self.times[end] - self.times[end - 1]);
                (next - 1, if slope.is_finite() { slope } else { 0.0 })
            }
        }
    }
}

impl Function for Table {
    fn value(&self, args: &[f64]) -> f64 {
        let t = args.last().copied().unwrap_or(f64::NAN);
        let (knot, slope) = self.piece(t);
        self.values[knot] + slope * (t - self.times[knot])
    }

    fn slope(&self, args: &[f64]) -> f64 {
        args.last().map_or(f64::NAN, |t| self.piece(*t).1)
    }

    fn smooth_until(&self, from: f64, to: f64) -> Stretch {
        match self.corners.get(self.corners.partition_point(|corner| *corner <= from)) {
            Some(&end) if end <= to => Stretch { end, corner: true },
            _ => Stretch::smooth(to),
        }
    }

    fn constant(&self) -> Option<f64> {
        let first = self.values[0];
        (self.corners.len() == 2 && self.values.last() == Some(&first)).then_some(first)
    }
}
