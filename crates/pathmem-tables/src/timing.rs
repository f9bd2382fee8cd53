//! Which cells of a row tell its date and its clock time.

use crate::calendar::{DAY, DateOrder};
use crate::heading::{is_calendar, is_clock, is_date, is_part};
use crate::rows::{self, is_number};
use crate::stamp::{self, Date, Stamp, packed_clock};
use std::borrow::Cow;

/// The most words in a date with its time, as in "Mon 15 Jan 2024 10:00 PM CET".
const MAX_WORDS: usize = 7;

/// The days from 1954 to 2064, as spreadsheets count them.
const SERIAL_DAYS: std::ops::Range<f64> = 20_000.0..60_000.0;

pub(crate) type Cells<'a> = Vec<Cow<'a, str>>;

/// A cell as a date that exists or a clock time, unless it is a plain number.
pub(crate) fn written_stamp(cell: &str) -> Option<Stamp> {
    let exists = |date| DateOrder::ALL.iter().any(|order| order.day(date).is_some());
    (!is_number(cell)).then(|| Stamp::read(cell))?.filter(|stamp| stamp.date.is_none_or(exists))
}

fn days(cell: &str) -> Option<f64> {
    pathmem_text::finite(&cell.replace(',', ".")).filter(|days| days.abs() < 1e6)
}

/// The cells of a row. Where spaces part them, the words of a date and its time are one cell.
pub(crate) fn cells(row: &str, separator: char) -> Cells<'_> {
    let words = rows::cells(row, separator);
    let (mut cells, mut place) = (Vec::with_capacity(words.len()), 0);
    let mut is_sought = separator == ' ';
    while place < words.len() {
        let (mut length, mut has_date) = (1, false);
        for end in
            (place..words.len()).take(if is_sought && place < MAX_WORDS { MAX_WORDS } else { 0 })
        {
            // A number after a whole date is a value.
            if has_date && is_number(words[end]) {
                break;
            }
            let words = &words[place..=end];
            let stamp =
                words.iter().any(|word| !is_number(word)).then(|| written_stamp(&words.join(" ")));
            if let Some(stamp) = stamp
                .flatten()
                .filter(|stamp| stamp.date.is_some() || !is_number(words[end - place]))
            {
                (length, has_date, is_sought) = (words.len(), stamp.date.is_some(), false);
            }
        }
        cells.push(if length == 1 {
            words[place].into()
        } else {
            words[place..place + length].join(" ").into()
        });
        place += length;
    }
    cells
}

#[derive(Clone, Copy, PartialEq)]
enum Day {
    /// A date, a clock time or both in one cell.
    Cell(usize),
    /// A spreadsheet's count of days.
    Serial(usize),
    /// The year, the month and the day.
    Parts([usize; 3]),
}

#[derive(Clone, Copy, PartialEq)]
enum Clock {
    /// In the cell of the date, if anywhere.
    None,
    /// As in 18:00.
    Cell(usize),
    /// As in 1800.
    Packed(usize),
    /// A share of the day, as in a spreadsheet.
    Share(usize),
    /// The hour, the minute and the second.
    Parts([Option<usize>; 3]),
}

/// The columns that tell the time.
#[derive(Clone, Copy)]
pub(crate) struct Timing {
    day: Day,
    clock: Clock,
    /// A column of AM and PM.
    half: Option<usize>,
}

impl Timing {
    pub fn in_column(place: usize) -> Self {
        Self { day: Day::Cell(place), clock: Clock::None, half: None }
    }

    /// The first date in a row, or else its first clock time.
    pub fn written_in(row: &Cells) -> Option<usize> {
        let stamps: Vec<_> = row.iter().map(|cell| written_stamp(cell)).collect();
        let date = stamps.iter().position(|stamp| stamp.is_some_and(|stamp| stamp.date.is_some()));
        date.or_else(|| stamps.iter().position(Option::is_some))
    }

    /// A date that is written in plain numbers, and so is known only by its headings.
    pub fn headed_by(header: &Cells, row: &Cells) -> Option<Self> {
        let part = |index| header.iter().position(|heading| is_part(heading, index));
        let is_serial = |(heading, cell): (&Cow<str>, &Cow<str>)| {
            is_calendar(heading) && days(cell).is_some_and(|days| SERIAL_DAYS.contains(&days))
        };
        if let Some(place) = header.iter().zip(row).position(is_serial) {
            return Some(Self { day: Day::Serial(place), ..Self::in_column(0) });
        }
        let timing = match [0, 1, 2].map(part) {
            [Some(year), Some(month), Some(day)] => {
                Self { day: Day::Parts([year, month, day]), ..Self::in_column(0) }
            }
            _ => Self::in_column(header.iter().zip(row).position(|(heading, cell)| {
                // With eight or ten digits, a "time" may as well count seconds.
                let is_named = if cell.len() > 10 {
                    is_date(heading) || is_clock(heading)
                } else {
                    is_date(heading) && (cell.len() == 8 || !is_clock(heading))
                };
                cell.len() >= 8 && cell.bytes().all(|byte| byte.is_ascii_digit()) && is_named
            })?),
        };
        DateOrder::YearFirst.day(timing.read(row)?.date?).map(|_| timing)
    }

    /// Adds the columns of the clock, if the dates in `rows` have none of their own.
    pub fn with_clock(mut self, header: &Cells, rows: &[Cells]) -> Self {
        let stamps: Vec<_> = rows.iter().filter_map(|row| self.read(row)).collect();
        let (used, heading) =
            (self.places(), |place: usize| header.get(place).map_or("", |name| name));
        let all = |place: usize, test: &dyn Fn(&str) -> bool| {
            let cells =
                || rows.iter().filter_map(|row| row.get(place)).filter(|cell| !cell.is_empty());
            2 * cells().filter(|cell| test(cell)).count() > cells().count()
        };
        let width = rows.iter().map(Vec::len).max().unwrap_or(0);
        let free = || (0..width).filter(|place| !used.contains(place));
        if stamps
            .iter()
            .all(|stamp| stamp.date.is_some() && stamp.clock.unwrap_or(0.0) % DAY == 0.0)
        {
            // Further off, a clock tells of something else, such as the day's strongest gust.
            let is_beside = |place: usize| used.iter().any(|own| own.abs_diff(place) == 1);
            let is_ours = |place: &usize| {
                let name = heading(*place).to_lowercase();
                is_beside(*place) && !name.contains("sun") && !name.contains(" of ")
                    || is_clock(&name) && name.len() <= 10
            };
            let is_written =
                |cell: &str| written_stamp(cell).is_some_and(|stamp| stamp.date.is_none());
            let is_packed = |place: &usize| {
                let name = heading(*place);
                let has_zeros = rows.iter().filter_map(|row| row.get(*place)).any(|cell| {
                    cell.len() > 3 && cell.starts_with('0') && !cell.contains(['.', ','])
                });
                name.to_lowercase().contains("hhmm") || is_clock(name) && has_zeros
            };
            let is_share = |place: &usize| {
                let is_part_of_day =
                    |cell: &str| days(cell).is_some_and(|days| (0.0..1.0).contains(&days));
                matches!(self.day, Day::Serial(_))
                    && is_clock(heading(*place))
                    && all(*place, &is_part_of_day)
            };
            let is_hour = |cell: &str| pathmem_text::finite(cell).is_some_and(|hour| hour <= 24.0);
            let part = |index| free().find(|place| is_part(heading(*place), index));
            self.clock = if let Some(place) =
                free().filter(is_ours).find(|place| all(*place, &is_written))
            {
                Clock::Cell(place)
            } else if let Some(place) = free().find(is_packed) {
                Clock::Packed(place)
            } else if let Some(place) = free().find(is_share) {
                Clock::Share(place)
            } else if let Some(hour) = part(3).filter(|place| all(*place, &is_hour)) {
                Clock::Parts([Some(hour), part(4), part(5)])
            } else {
                Clock::None
            };
        }
        let is_half = |cell: &str| ["am", "pm"].iter().any(|half| cell.eq_ignore_ascii_case(half));
        self.half = free().find(|place| all(*place, &is_half));
        self
    }

    /// The columns that are used, with that of the date first.
    pub fn places(&self) -> Vec<usize> {
        let mut places = match self.day {
            Day::Cell(place) | Day::Serial(place) => vec![place],
            Day::Parts(places) => places.into(),
        };
        match self.clock {
            Clock::None => {}
            Clock::Cell(place) | Clock::Packed(place) | Clock::Share(place) => places.push(place),
            Clock::Parts(parts) => places.extend(parts.into_iter().flatten()),
        }
        places.extend(self.half);
        places
    }

    /// The time of a row. Its date is missing if it is left blank beside a clock.
    pub fn read(&self, row: &Cells) -> Option<Stamp> {
        let cell = |place: usize| row.get(place).map_or("", |cell| cell);
        let seconds = |place: usize| Some(libm::round(DAY * days(cell(place))?));
        let with_half = |place: usize| match self.half {
            Some(half) => Stamp::read(&[cell(place), cell(half)].join(" ")),
            None => Stamp::read(cell(place)),
        };
        let mut stamp = match (self.day, self.clock) {
            (Day::Cell(place), Clock::None) => return with_half(place),
            (Day::Cell(place), _) if cell(place).is_empty() => Stamp::default(),
            (Day::Cell(place), _) => Stamp::read(cell(place))?,
            (Day::Serial(_), _) => {
                Stamp { date: Some(Date::new(1899, 12, 30)), ..Stamp::default() }
            }
            (Day::Parts([year, month, day]), _) => {
                let month = cell(month)
                    .parse()
                    .ok()
                    .or_else(|| stamp::month(&cell(month).to_lowercase()))?;
                let date = Date::new(
                    cell(year).parse::<u16>().ok()?.into(),
                    month,
                    cell(day).parse().ok()?,
                );
                let date = Date { year: date.year.filter(|_| cell(year).len() > 2), ..date };
                Stamp { date: Some(date), ..Stamp::default() }
            }
        };
        stamp.clock = match self.clock {
            Clock::None => None,
            Clock::Share(place) => Some(seconds(place)?),
            Clock::Cell(place) => {
                let own = with_half(place)?;
                stamp.zone = own.zone.or(stamp.zone);
                Some(own.clock?)
            }
            Clock::Packed(place) => {
                let digits = cell(place);
                Some(packed_clock(&format!("{digits:0>0$}", if digits.len() > 4 { 6 } else { 4 }))?)
            }
            Clock::Parts(parts) => {
                let part = |place: Option<usize>| {
                    place.map_or(Some(0.0), |place| pathmem_text::finite(cell(place)))
                };
                let seconds = 3600.0 * part(parts[0])? + 60.0 * part(parts[1])? + part(parts[2])?;
                Some((0.0..=DAY).contains(&seconds).then_some(seconds)?)
            }
        };
        if let Day::Serial(place) = self.day {
            stamp.clock = Some(seconds(place)? + stamp.clock.unwrap_or(0.0));
        }
        Some(stamp)
    }
}
