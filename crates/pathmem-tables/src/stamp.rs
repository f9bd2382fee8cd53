//! One cell of a table, read as a date, a clock time or both.

use pathmem_text::{finite, is_blank, narrow};

/// The most bytes in a date with its time and zone, all spelt out.
const MAX_STAMP: usize = 80;
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero gennaio januari janeiro",
    "february februar février fevrier febrero febbraio februari fevereiro",
    "march märz maerz mrz mars marzo maart mrt março",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
];
/// Words that say nothing of the time. Each may be cut short.
const FILLERS: &str = "monday tuesday wednesday thursday friday saturday sunday montag dienstag \
    mittwoch donnerstag freitag samstag sonntag at of de uhr st nd rd th min 年 月 日";
/// Time zones, each with its hours ahead of UTC.
#[rustfmt::skip]
const ZONES: [(&str, i32); 15] = [
    ("z ut utc gmt wet lst", 0), ("cet mez bst west", 1), ("cest mesz eet", 2), ("eest", 3),
    ("jst", 9), ("aest", 10), ("aedt", 11), ("nzst", 12), ("nzdt", 13), ("edt", -4),
    ("est cdt", -5), ("cst mdt", -6), ("mst pdt", -7), ("pst akdt", -8), ("akst", -9),
];

/// A date whose three numbers may still be read in more than one order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Date {
    pub numbers: [u32; 3],
    /// The place of a year of four digits.
    pub year: Option<usize>,
    /// The place of a month that was given by name.
    pub month: Option<usize>,
    /// Whether full stops part the numbers.
    pub dotted: bool,
}

impl Date {
    pub fn new(year: u32, month: u32, day: u32) -> Self {
        Self { numbers: [year, month, day], year: Some(0), month: Some(1), dotted: false }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Stamp {
    pub date: Option<Date>,
    /// Seconds since midnight.
    pub clock: Option<f64>,
    /// Seconds ahead of UTC.
    pub zone: Option<i32>,
}

/// What is left of a cell, in lower case.
#[derive(Clone, Copy)]
struct Rest<'a>(&'a str);

impl<'a> Rest<'a> {
    fn run(&mut self, wanted: fn(char) -> bool) -> &'a str {
        let (run, rest) = self.0.split_at(self.0.find(|c| !wanted(c)).unwrap_or(self.0.len()));
        self.0 = rest;
        run
    }

    fn digits(&mut self) -> &'a str {
        self.run(|c| c.is_ascii_digit())
    }

    fn take(&mut self, marks: &[&str]) -> bool {
        let rest = marks.iter().find_map(|mark| self.0.strip_prefix(mark));
        self.0 = rest.unwrap_or(self.0);
        rest.is_some()
    }

    /// One of `marks` and then minutes or seconds. Nothing is taken unless both are there.
    fn sixtieths(&mut self, marks: &[&str]) -> Option<f64> {
        let mut ahead = *self;
        let digits =
            ahead.take(marks).then(|| ahead.digits()).filter(|digits| digits.len() <= 2)?;
        // 60 is a leap second.
        let value = finite(digits).filter(|value| *value <= 60.0)?;
        *self = ahead;
        Some(value)
    }

    /// The rest of a clock time whose hours have been taken. After a whole date, a full stop may
    /// stand for the colon.
    fn clock(&mut self, hours: &str, after_date: bool) -> Option<f64> {
        let marks: &[&str] = if after_date { &[":", "h", "min", ".", "-"] } else { &[":", "h"] };
        let mut ahead = *self;
        let (hours, minutes) = (finite(hours)?, ahead.sixtieths(marks));
        let seconds = minutes
            .and_then(|_| ahead.sixtieths(if self.0.starts_with(':') { &[":"] } else { marks }));
        let mut fraction = 0.0;
        let has_decimals = ahead
            .0
            .strip_prefix(['.', ','])
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        if minutes.is_some() && has_decimals && ahead.take(&[".", ","]) {
            fraction = finite(&format!("0.{}", ahead.digits()))?;
            if seconds.is_none() {
                // A stopwatch: minutes, seconds and their decimals.
                *self = ahead;
                return Some(60.0 * hours + minutes? + fraction);
            }
        }
        let mut word = Rest(ahead.0.trim_start());
        let half = word.run(|c| c.is_alphabetic() || c == '.').replace('.', "");
        let hours = match &*half {
            "am" | "a" | "pm" | "p" if hours <= 12.0 => {
                ahead = word;
                hours % 12.0 + if half.starts_with('p') { 12.0 } else { 0.0 }
            }
            _ => minutes.map(|_| hours)?,
        };
        *self = ahead;
        Some(3600.0 * hours + 60.0 * minutes.unwrap_or(0.0) + seconds.unwrap_or(0.0) + fraction)
    }

    /// An offset such as +01:00, -0500 or +1.
    fn offset(&mut self) -> Option<i32> {
        let sign = if self.take(&["-"]) { -1 } else { self.take(&["+"]).then_some(1)? };
        let digits = self.digits();
        let (hours, minutes): (i32, i32) = match digits.len() {
            1 | 2 => (digits.parse().ok()?, self.sixtieths(&[":"]).unwrap_or(0.0) as i32),
            4 => (digits[..2].parse().ok()?, digits[2..].parse().ok()?),
            _ => return None,
        };
        (hours <= 14).then_some(sign * (3600 * hours + 60 * minutes))
    }
}

/// Seconds since midnight from digits alone: HH, HHMM or HHMMSS.
pub(crate) fn packed_clock(digits: &str) -> Option<f64> {
    matches!(digits.len(), 2 | 4 | 6).then_some(())?;
    let part = |place: usize| {
        digits.get(2 * place..2 * place + 2).map_or(Some(0), |two| two.parse::<u32>().ok())
    };
    let [hours, minutes, seconds] = [part(0)?, part(1)?, part(2)?];
    (hours <= 24 && minutes < 60 && seconds <= 60)
        .then(|| f64::from(3600 * hours + 60 * minutes + seconds))
}

/// A date from digits alone, YYYYMMDD, and the digits after it.
fn packed_date(digits: &str) -> Option<(Date, &str)> {
    let [year, month, day] = [0..4, 4..6, 6..8].map(|range| digits.get(range)?.parse().ok());
    (1800..2200).contains(&year?).then_some((Date::new(year?, month?, day?), &digits[8..]))
}

pub(crate) fn month(word: &str) -> Option<u32> {
    let starts = |names: &&str| names.split(' ').any(|name| name.starts_with(word));
    (word.len() >= 3).then(|| MONTHS.iter().position(starts))?.map(|index| index as u32 + 1)
}

impl Stamp {
    /// Reads a cell. Digits alone count as a date, so the caller must rule out plain numbers.
    pub fn read(cell: &str) -> Option<Self> {
        (cell.len() <= MAX_STAMP && cell.contains(|c: char| narrow(c).is_ascii_digit()))
            .then_some(())?;
        let plain = |c| if is_blank(c) && c != '\t' { ' ' } else { narrow(c) };
        let text: String = cell.chars().map(plain).flat_map(char::to_lowercase).collect();
        let (mut rest, mut stamp) = (Rest(&text), Self::default());
        let mut date = Date { numbers: [0; 3], year: None, month: None, dotted: false };
        // How many parts of the date there are so far, and the mark that follows each.
        let (mut count, mut marks) = (0, [None; 3]);
        while let Some(next) = rest.0.chars().next() {
            let mut number = None;
            if next.is_ascii_digit() {
                let (is_first, digits) = (rest.0.len() == text.len(), rest.digits());
                let may_be_hours =
                    stamp.clock.is_none() && (digits.len() <= 2 || is_first && digits.len() <= 5);
                if let Some(clock) = may_be_hours.then(|| rest.clock(digits, count == 3)).flatten()
                {
                    stamp.clock = Some(clock);
                } else if count == 0 && digits.len() >= 8 {
                    let (packed, clock) = packed_date(digits)?;
                    (date, count) = (packed, 3);
                    let clock = if clock.is_empty()
                        && rest.take(&["t", ":", " ", "_"])
                        && !rest.0.contains(':')
                    {
                        rest.digits()
                    } else {
                        clock
                    };
                    stamp.clock = if clock.is_empty() { None } else { Some(packed_clock(clock)?) };
                } else if count == 3
                    && stamp.clock.is_none()
                    && text[..text.len() - rest.0.len() - digits.len()].ends_with('t')
                {
                    stamp.clock = Some(packed_clock(digits)?);
                } else {
                    matches!(digits.len(), 1 | 2 | 4).then_some(())?;
                    date.year = if digits.len() == 4 { Some(count) } else { date.year };
                    number = digits.parse().ok();
                }
            } else if next.is_alphabetic() {
                let word = rest.run(char::is_alphabetic);
                let zone = ZONES.iter().find(|zone| zone.0.split(' ').any(|name| name == word));
                if let Some((_, hours)) = zone {
                    stamp.zone = stamp.zone.or(Some(3600 * hours));
                } else if let Some(month) = month(word) {
                    (number, date.month) = (Some(month), Some(count));
                } else if !FILLERS.split(' ').any(|filler| filler.starts_with(word)) {
                    return None;
                }
            } else if matches!(next, '+' | '-')
                && stamp.clock.is_some()
                && count % 3 == 0
                && !rest.0.starts_with("- ")
            {
                stamp.zone = Some(rest.offset()?);
            } else {
                rest.take(&[" ", "-", "/", ".", ",", ":", "_", "(", ")", "[", "]"]).then_some(())?;
            }
            if let Some(number) = number {
                *date.numbers.get_mut(count)? = number;
                marks[count] = rest.0.chars().next();
                count += 1;
            }
        }
        date.dotted = marks[0] == Some('.');
        // Without a month's name, a list of numbers such as "1, 9.5" must not pass for a date.
        let is_joined = match (count, marks[0], marks[1]) {
            (_, Some('年'), Some('月')) | (2, Some('-' | '/'), _) => true,
            (_, first @ Some('-' | '/' | '.' | '_'), second) => first == second,
            _ => false,
        };
        stamp.date = match (count, date.year) {
            (0, _) => stamp.clock.map(|_| None)?,
            _ if !is_joined && date.month.is_none() => return None,
            // A month stands for its first day.
            (2, Some(year)) if stamp.clock.is_none() && !date.dotted => {
                Some(Date::new(date.numbers[year], date.numbers[1 - year], 1))
            }
            (3, _) if stamp.clock.is_none_or(|clock| clock <= 86_400.0) => Some(date),
            _ => return None,
        };
        Some(stamp)
    }
}
