//! Tables whose times are dates or clock times, as loggers and weather services write them.

use crate::calendar::{self, DateOrder, Doubt};
use crate::cell::{Cell, Numbers};
use crate::columns::{Columns, TableChoice};
use crate::heading;
use crate::layout::{bare, find_header, find_timing, has_digit};
use crate::rows::{HEAD, Row, SEPARATORS, is_comment, is_gap, is_number, too_wide};
use crate::stamp::Stamp;
use crate::tidy::tidy;
use crate::timing::{Cells, Timing, cells, written_stamp};
use pathmem_text::{Problem, excerpt, series, trim};

pub(crate) struct Log<'a> {
    /// The rows from the first of data on.
    rows: &'a [Row<'a>],
    /// The cells of the first of those.
    head: Vec<Cells<'a>>,
    separator: (char, &'static str),
    header: Cells<'a>,
    /// For each column, its heading together with what stands under it, such as its unit.
    headings: Vec<String>,
    pub names: Vec<String>,
    timing: Timing,
}

/// The rows that have a value.
struct Measurements {
    /// Their numbers in the file.
    rows: Vec<usize>,
    stamps: Vec<Stamp>,
    values: Vec<f64>,
    /// How many others there were.
    skipped: usize,
}

impl<'a> Log<'a> {
    /// `None` if no column holds dates or clock times.
    pub fn find(rows: &'a [Row<'a>]) -> Option<Self> {
        let with = |separator: (char, &'static str)| {
            let split = |row: &Row<'a>| {
                if is_comment(row.1) { Vec::new() } else { cells(row.1, separator.0) }
            };
            let head: Vec<_> = rows.iter().take(HEAD).map(split).collect();
            find_timing(rows, &head, separator.0)
                .map(|(timing, data)| (separator, head, timing, data))
        };
        // Spaces also follow commas, so they must do twice as well to be taken for the separator.
        let found = SEPARATORS.into_iter().rev().filter_map(with);
        let (separator, mut head, timing, data) =
            found.max_by_key(|found| found.3.len() * if found.0.0 == ' ' { 1 } else { 2 })?;
        // A lone row with a date, further up, belongs to the preamble.
        let is_timed = |index: usize| {
            head.get(index)
                .is_some_and(|row| timing.read(row).is_some() || Timing::written_in(row).is_some())
        };
        let is_followed = |index: &&usize| {
            let next = (**index + 1..head.len()).find(|next| !head[*next].is_empty());
            next.is_some_and(|next| {
                is_timed(next)
                    || head[next].iter().any(|cell| is_number(cell))
                        && head[next].len() == head[**index].len()
            })
        };
        let is_headed = |index: &&usize| {
            let above = index.checked_sub(1).and_then(|above| head[above].get(timing.places()[0]));
            above.is_some_and(|name| heading::is_date(name) || heading::is_clock(name))
        };
        let mut first =
            *data.iter().find(|index| is_followed(index) || is_headed(index)).unwrap_or(&data[0]);
        // Rows above it with an event or a broken date are data too.
        let place = timing.places()[0];
        let is_data = |row: &Cells| {
            let opens = |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit());
            let is_alike = row.len() > 1
                && row.len() == head[data[0]].len()
                && row.iter().any(|cell| is_number(cell));
            row.len() > 1
                && timing.read(row).is_some()
                && (place == 0 || opens(&row[0]) || row[0] == head[data[0]][0])
                || is_alike && row.get(place).is_some_and(|cell| cell.is_empty() || opens(cell))
        };
        while first > 0 && is_data(&head[first - 1]) {
            first -= 1;
        }
        let head = head.split_off(first);
        let width = head.iter().map(Vec::len).max().unwrap_or(0);
        let (header, headings) =
            find_header(&rows[..first], separator.0, place, head[0].len().max(2), width);
        let timing = timing.with_clock(&header, &head);
        let names = heading::names(&header.iter().map(|name| &**name).collect::<Vec<_>>(), width);
        Some(Self { rows: &rows[first..], head, separator, header, headings, names, timing })
    }

    /// Whether the file has a column of plain times beside its dates, and means those.
    pub fn has_plain_times(&self, choice: &TableChoice) -> bool {
        let (used, numeric) = (self.timing.places(), self.numeric());
        if let Ok([Some(time), _]) = choice.places(&self.names) {
            return !used.contains(&time) && !self.holds_stamps(time);
        }
        let names: Vec<_> =
            numeric.iter().filter_map(|place| Some(&**self.header.get(*place)?)).collect();
        let stamps: Vec<_> = self.head.iter().filter_map(|row| self.timing.read(row)).collect();
        // Dates that stand still cannot be what tells the rows apart.
        let stands_still = stamps.windows(2).all(|pair| pair[0] == pair[1]);
        let comes_last = self.header.is_empty() && numeric.len() == 2 && numeric[1] < used[0];
        numeric.len() > 1 && (heading::has_plain_time(&names) || stands_still || comes_last)
    }

    fn column(&self, place: usize) -> impl Iterator<Item = &str> {
        self.head.iter().filter_map(move |row| row.get(place)).map(|cell| &**cell)
    }

    fn holds_stamps(&self, place: usize) -> bool {
        self.column(place).any(|cell| written_stamp(cell).is_some())
    }

    /// The columns of numbers that tell no part of the time.
    fn numeric(&self) -> Vec<usize> {
        let used = self.timing.places();
        let is_numeric = |place: &usize| self.column(*place).any(|cell| is_number(bare(cell)));
        (0..self.names.len()).filter(|place| !used.contains(place)).filter(is_numeric).collect()
    }

    /// Whether a column before the date counts the rows, or names the station.
    fn is_label(&self, place: usize) -> bool {
        let numbers: Vec<i64> = self.column(place).map_while(|cell| cell.parse().ok()).collect();
        let rises_by =
            |step| numbers.windows(2).all(|pair| pair[0].checked_add(step) == Some(pair[1]));
        heading::is_counter(&self.headings[place])
            || place < self.timing.places()[0]
                && numbers.len() > 1
                && (rises_by(1) || rises_by(0))
                && heading::rank(&self.headings[place]) >= 4
    }

    /// Settles the columns, and returns the places of the time and of the value.
    pub fn choose(&mut self, choice: &TableChoice) -> Result<[usize; 2], Problem> {
        let [time, value] = choice.places(&self.names)?;
        if let Some(time) = time.filter(|time| !self.timing.places().contains(time)) {
            self.timing = Timing::in_column(time).with_clock(&self.header, &self.head);
        }
        let (time, mut measured) = (self.timing.places()[0], self.numeric());
        measured.retain(|place| !self.is_label(*place));
        if self.header.is_empty() && measured.len() > 1 && value.is_none() {
            return Err(Problem::new(format!(
                "Row {} holds {} numbers, and no header names them. Choose the column of values. \
                 With decimal commas, separate cells by semicolons.",
                self.rows[0].0,
                measured.len()
            )));
        }
        let best = measured.into_iter().min_by_key(|place| {
            (
                heading::rank(&self.headings[*place]),
                heading::extreme(&self.headings[*place]),
                *place < time,
            )
        });
        let value = value
            .or(best)
            .ok_or_else(|| Problem::new("No column holds values beside the times."))?;
        Ok([time, value])
    }

    fn measurements(&self, value: usize) -> Result<Measurements, Problem> {
        let (mut rows, mut stamps, mut texts, mut skipped) =
            (Vec::new(), Vec::<Stamp>::new(), Vec::new(), 0);
        let (mut summary, mut date) = (None, None);
        let places = self.timing.places();
        for &(number, row) in self.rows.iter().filter(|row| !is_comment(row.1)) {
            let cells = cells(row, self.separator.0);
            let (text, stamp) =
                (cells.get(value).map_or("", |cell| bare(cell)), self.timing.read(&cells));
            // A date that is left blank is that of the last row which has one, even an event.
            let own_date = stamp.and_then(|stamp| stamp.date);
            date = own_date.or(date);
            let time = || {
                places
                    .iter()
                    .filter_map(|place| Some(&**cells.get(*place)?))
                    .collect::<Vec<_>>()
                    .join(" ")
            };
            let unreadable = |number, time: &str| {
                Problem::new(match trim(time) {
                    "" => format!("Row {number} is missing its time."),
                    time => format!("Row {number}: \"{}\" is not a date or a time.", excerpt(time)),
                })
            };
            let beyond = cells.iter().skip(self.header.len()).any(|cell| is_number(cell));
            match stamp {
                _ if cells == self.header => {}
                _ if !has_digit(text) || is_gap(text) => skipped += 1,
                // Rows of totals may follow the data, but not interrupt them.
                None if !has_digit(&time())
                    && cells.iter().any(|cell| cell.starts_with(char::is_alphabetic)) =>
                {
                    summary.get_or_insert_with(|| unreadable(number, &time()));
                    skipped += 1;
                }
                None => return Err(unreadable(number, &time())),
                Some(_) if beyond && self.separator.0 == ',' && !self.header.is_empty() => {
                    return Err(too_wide(number, self.header.len()));
                }
                Some(stamp) => {
                    summary.take().map_or(Ok(()), Err)?;
                    rows.push(number);
                    stamps.push(Stamp { date, ..stamp });
                    texts.push(text.to_owned());
                }
            }
        }
        let mut numbers = Numbers::default();
        for (text, row) in texts.iter().zip(&rows) {
            let fault = || {
                Problem::new(format!("Row {row}: the value \"{}\" is not a number.", excerpt(text)))
            };
            numbers.push(1, Cell::read(text).ok_or_else(fault)?, text);
        }
        let [_, values] = numbers.settle(self.separator.0, &rows)?;
        Ok(Measurements { rows, stamps, values, skipped })
    }

    /// The times and the values. If the order of the dates is in doubt, the orders go to `question`.
    pub fn read(
        &self,
        value: usize,
        order: Option<DateOrder>,
        question: &mut Vec<DateOrder>,
    ) -> Result<Columns, Problem> {
        let Measurements { rows, stamps, values, skipped } = self.measurements(value)?;
        let places = self.timing.places();
        let hinted = DateOrder::find(&self.headings[places[0]]);
        let quote = |index: usize| {
            let row = self.rows.iter().find(|row| row.0 == rows[index]).map_or("", |row| row.1);
            format!(
                "Row {}: \"{}\"",
                rows[index],
                excerpt(cells(row, self.separator.0).get(places[0]).map_or("", |cell| cell))
            )
        };
        if let Some(index) = (1..stamps.len()).find(|&i| {
            stamps[i].zone.is_some() != stamps[0].zone.is_some()
                && stamps[i].zone.or(stamps[0].zone) != Some(0)
        }) {
            return Err(Problem::new(format!(
                "{}: give every time a zone, or none.",
                quote(index)
            )));
        }
        let (times, order) = calendar::settle(&stamps, order, hinted).map_err(|doubt| match doubt {
            Doubt::NoSuchDate(index) => Problem::new(format!("{} is no date, read as the others are.", quote(index))),
            Doubt::Orders(orders) => {
                let labels: Vec<_> = orders.iter().map(|order| order.label()).collect();
                *question = orders;
                Problem::new(format!(
                    "{} is ambiguous: are the dates {}? Choose the order, or write them as 2024-01-31.",
                    quote(0),
                    series(&labels, "or")
                ))
            }
        })?;

        let names: Vec<_> =
            places.iter().map(|place| format!("\"{}\"", excerpt(&self.names[*place]))).collect();
        let names = series(&names.iter().map(String::as_str).collect::<Vec<_>>(), "and");
        let mut notes = vec![
            format!("Cells are separated by {}.", self.separator.1),
            format!("Times come from {names} and values from \"{}\".", excerpt(&self.names[value])),
        ];
        notes.extend(order.map(|order| format!("Dates are read {}.", order.label())));
        if stamps.iter().all(|stamp| stamp.date.is_none()) {
            notes.push("There are no dates, so rows are taken to be less than half a day apart at midnight.".into());
        }
        let in_cells = || {
            self.column(value)
                .find_map(|cell| heading::unit(&format!("T {}", &cell[bare(cell).len()..])))
        };
        let unit = heading::unit(&self.headings[value]).or_else(in_cells);
        let mut columns =
            Columns { times, values, rows, notes, unit, seconds: 1.0, is_dated: true };
        tidy(&mut columns, skipped)?;
        Ok(columns)
    }
}
