//! Turns a column of dates into seconds, and lets the whole column settle the order of their parts.

use crate::stamp::{Date, Stamp};

pub(crate) const DAY: f64 = 86_400.0;
/// Two-digit years from this one on are of the last century, as in POSIX.
const FIRST_OLD_YEAR: u32 = 69;
/// With two-digit years, a gap this long is more likely a day that was taken for the year.
const YEAR_OR_SO: f64 = 300.0 * DAY;

/// The order of the numbers in a date such as 01/02/03.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// Day, month, year.
    DayFirst,
    /// Month, day, year.
    MonthFirst,
    /// Year, month, day.
    YearFirst,
}

impl DateOrder {
    pub(crate) const ALL: [Self; 3] = [Self::DayFirst, Self::MonthFirst, Self::YearFirst];

    /// A few words for a reader.
    pub fn label(self) -> &'static str {
        ["day first", "month first", "year first"][self as usize]
    }

    /// The order that `text` names: `dmy`, `mdy` or `ymd`, or a pattern in it such as `dd/mm/yyyy`.
    pub fn find(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase().replace(['/', '.', '-', ' '], "");
        let spellings = [("dmy", "ddmmyy"), ("mdy", "mmddyy"), ("ymd", "yymmdd")];
        let place =
            spellings.iter().position(|(name, pattern)| text == *name || text.contains(pattern));
        place.map(|place| Self::ALL[place])
    }

    /// The day's number in the Gregorian calendar, if the date exists when read in this order.
    /// A date that shows its own order is read in that.
    pub(crate) fn day(self, date: Date) -> Option<i64> {
        let order = match (date.year, date.month) {
            (Some(0), _) => Self::YearFirst,
            (_, Some(0)) => Self::MonthFirst,
            (Some(_), Some(_)) => Self::DayFirst,
            _ => self,
        };
        let places = [[2, 1, 0], [2, 0, 1], [0, 1, 2]][order as usize];
        let fits = |known: Option<usize>, place| known.is_none_or(|known| known == place);
        (fits(date.year, places[0]) && fits(date.month, places[1])).then_some(())?;
        let [year, month, day] = places.map(|place| date.numbers[place]);
        let century = if date.year.is_some() {
            0
        } else if year < FIRST_OLD_YEAR {
            2000
        } else {
            1900
        };
        let year = i64::from(year + century);
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let lengths = [31, 28 + u32::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
        let month = month.checked_sub(1)? as usize;
        (1..=*lengths.get(month)?).contains(&day).then_some(())?;
        let leap_days = (year - 1) / 4 - (year - 1) / 100 + (year - 1) / 400;
        Some(365 * year + leap_days + i64::from(lengths[..month].iter().sum::<u32>() + day))
    }
}

/// Why a column of dates gives no times.
pub(crate) enum Doubt {
    /// The date at this index exists in no order that suits those before it.
    NoSuchDate(usize),
    /// Each of these orders is possible, and they give different times.
    Orders(Vec<DateOrder>),
}

/// Whether a reading, given as its order and its times, is a likely one.
type Preference<'a> = &'a dyn Fn(DateOrder, &[f64]) -> bool;

/// Seconds since the first stamp, or else the index of a date that does not exist.
fn seconds(stamps: &[Stamp], order: DateOrder) -> Result<Vec<f64>, usize> {
    let (mut times, mut day, mut first) = (Vec::with_capacity(stamps.len()), 0, None);
    for (index, stamp) in stamps.iter().enumerate() {
        let clock = stamp.clock.unwrap_or(0.0) - f64::from(stamp.zone.unwrap_or(0));
        day = match (stamp.date, index.checked_sub(1).and_then(|last| stamps[last].clock)) {
            (Some(date), _) => order.day(date).ok_or(index)?,
            // A clock with no date that falls by half a day or more has passed midnight.
            (None, Some(last)) if last - stamp.clock.unwrap_or(0.0) >= 0.5 * DAY => day + 1,
            (None, _) => day,
        };
        let (first_day, first_clock) = *first.get_or_insert((day, clock));
        // Rounding to nanoseconds removes the error of the subtraction.
        times.push((day - first_day) as f64 * DAY + libm::round(1e9 * (clock - first_clock)) / 1e9);
    }
    Ok(times)
}

fn gaps(times: &[f64]) -> impl Iterator<Item = f64> {
    times.windows(2).map(|pair| pair[1] - pair[0])
}

fn widest_gap(times: &[f64]) -> f64 {
    gaps(times).map(f64::abs).fold(0.0, f64::max)
}

/// Whether the rows come several a day, with no gap much longer than the mean.
fn is_steady_log(times: &[f64]) -> bool {
    let mean = gaps(times).map(f64::abs).sum::<f64>() / (times.len() - 1) as f64;
    times.len() > 2 && widest_gap(times) < (2.0 * mean).min(0.5 * DAY)
}

/// The times in seconds since the first, and the order if it made a difference. `wanted` is the
/// user's word, and `hinted` that of the heading.
pub(crate) fn settle(
    stamps: &[Stamp],
    wanted: Option<DateOrder>,
    hinted: Option<DateOrder>,
) -> Result<(Vec<f64>, Option<DateOrder>), Doubt> {
    let (mut readings, mut furthest) = (Vec::new(), 0);
    for order in DateOrder::ALL.into_iter().filter(|order| wanted.is_none_or(|own| own == *order)) {
        match seconds(stamps, order) {
            Ok(times) => readings.push((order, times)),
            Err(index) => furthest = furthest.max(index),
        }
    }
    let Some((_, first)) = readings.first() else { return Err(Doubt::NoSuchDate(furthest)) };
    let matters = readings.len() == 1 || readings.iter().any(|reading| reading.1 != *first);

    let dates = || stamps.iter().filter_map(|stamp| stamp.date);
    let has_short_years = dates().any(|date| date.year.is_none());
    let is_european = dates().any(|date| date.dotted || date.month == Some(1));
    // Each preference rules out readings, unless it would rule out all.
    let preferences: [Preference; 7] = [
        &|order, _| hinted == Some(order),
        &|_, times| gaps(times).all(|gap| gap >= 0.0) || gaps(times).all(|gap| gap <= 0.0),
        &|_, times| has_short_years && widest_gap(times) < YEAR_OR_SO,
        &|_, times| times.is_sorted(),
        &|_, times| is_steady_log(times),
        &|order, _| is_european && order == DateOrder::DayFirst,
        // Where no order sorts the rows, the one with the smallest jumps finds the true fault.
        &|_, times| {
            !times.is_sorted() && widest_gap(times) < 20.0 * DAY && gaps(times).any(|gap| gap > 0.0)
        },
    ];
    for is_liked in preferences {
        if readings.iter().any(|(order, times)| is_liked(*order, times)) {
            readings.retain(|(order, times)| is_liked(*order, times));
        }
    }
    if readings.iter().any(|reading| reading.1 != readings[0].1) {
        return Err(Doubt::Orders(readings.into_iter().map(|reading| reading.0).collect()));
    }
    let is_clear = readings.len() == 1;
    let (order, times) = readings.swap_remove(0);
    Ok((times, (matters && is_clear).then_some(order)))
}
