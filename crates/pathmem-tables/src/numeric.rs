//! Finds the separator, the header and the two wanted columns in a table whose times are numbers.

use crate::cell::{Cell, Numbers};
use crate::columns::{Columns, TableChoice, skipped_note};
use crate::heading::{self, headed, time_column};
use crate::rows::{HEAD, MAX_COLUMNS, Row, SEPARATORS};
use crate::rows::{cells, count_numbers, filled, is_comment, is_gap, is_number, too_wide};
use crate::timing::written_stamp;
use pathmem_text::{Problem, excerpt};

pub(crate) struct Sheet<'a> {
    /// The rows of data.
    rows: Vec<Row<'a>>,
    separator: char,
    /// The places of the time and of the value.
    pub columns: [usize; 2],
    /// The name of each column.
    pub names: Vec<String>,
    /// Why the columns are not to be trusted until the user has chosen them.
    pub doubt: Option<Problem>,
    /// No row may have more cells than this.
    width: usize,
    notes: Vec<String>,
}

fn opens_with_number(cells: &[&str]) -> bool {
    cells.iter().find(|cell| !cell.is_empty()).is_some_and(|cell| is_number(cell))
}

/// The column of times, and a reason to doubt it: that all there is are row numbers and
/// measurements.
fn find_time(
    header: &[&str],
    row: &[&str],
    numeric: &[usize],
    value: Option<usize>,
) -> (usize, Option<Problem>) {
    let name = |place: usize| header.get(place).copied().unwrap_or_default();
    let free = || numeric.iter().copied().filter(|place| Some(*place) != value);
    if let Some(place) = time_column(header) {
        return (place, None);
    }
    // The last column of numbers is left for the values.
    let titled = || free().filter(|place| !name(*place).is_empty());
    let leading = || titled().filter(|place| value.is_some() || Some(place) != numeric.last());
    if let Some(place) = leading().find(|place| heading::is_elapsed(name(*place))) {
        return (place, None);
    }
    let place = leading().find(|place| !heading::is_counter(name(*place)));
    let place = place.or(titled().next()).unwrap_or(numeric[0]);
    let is_unread = |i: &usize| {
        row.get(*i).is_some_and(|cell| !is_number(cell) && written_stamp(cell).is_none())
    };
    let unread = (0..header.len()).filter(is_unread).find(|i| heading::is_date(header[*i]));
    let reason = if let Some(date) = unread {
        format!(
            "The dates in \"{}\" cannot be read. Write them as 2024-01-31 18:00.",
            excerpt(name(date))
        )
    } else if heading::is_measurement(name(place)) || heading::is_counter(name(place)) {
        "No column holds times, and a row number or a measurement is not taken for them. Head the \
         column of times t, or choose it."
            .into()
    } else {
        return (place, None);
    };
    (place, Some(Problem::new(reason)))
}

impl<'a> Sheet<'a> {
    /// Rows in the form `0,1;2,1.5`.
    pub fn one_line(text: &'a str) -> Result<Self, Problem> {
        let mut rows = filled(&mut text.split(';'))?;
        rows.retain(|row| !is_comment(row.1));
        let (names, notes) = (heading::names(&[], 2), Vec::new());
        Ok(Self { rows, separator: ',', columns: [0, 1], names, doubt: None, width: 2, notes })
    }

    pub fn new(rows: &[Row<'a>], choice: &TableChoice) -> Result<Self, Problem> {
        let mut rows: Vec<_> = rows.iter().copied().filter(|row| !is_comment(row.1)).collect();
        let head = &rows[..rows.len().min(HEAD)];
        // A separator is the better the more rows it splits into numbers, and nothing else.
        let score = |separator: char| -> usize {
            let points = |row: &Row| {
                let cells = cells(row.1, separator);
                let (numbers, filled) =
                    (count_numbers(&cells), cells.iter().filter(|c| !c.is_empty()));
                match numbers {
                    0 | 1 => 0,
                    // Tabs and semicolons are never part of a number, as a comma may be.
                    _ if separator == '\t' || separator == ';' => 3,
                    _ if numbers == filled.count() => 2,
                    _ => 1,
                }
            };
            head.iter().map(points).sum()
        };
        let best = SEPARATORS.iter().rev().max_by_key(|entry| score(entry.0));
        let (separator, separators) = *best.unwrap_or(&SEPARATORS[0]);
        let head: Vec<_> = head.iter().map(|row| cells(row.1, separator)).collect();
        let find = |strict: bool| {
            head.iter()
                .position(|row| count_numbers(row) > 1 && (!strict || opens_with_number(row)))
        };
        let Some(full) = find(true).or_else(|| find(false)) else {
            let lone = head
                .iter()
                .position(|row| row.iter().any(|cell| cell.contains(|c: char| c.is_ascii_digit())));
            let place = lone.map_or(String::new(), |index| {
                format!(" Row {} reads \"{}\".", rows[index].0, excerpt(rows[index].1))
            });
            return Err(Problem::new(format!(
                "No row holds two numbers. A table needs a column of times and one of values.{place}"
            )));
        };

        let has_data =
            |index: usize| head[index].iter().any(|cell| is_number(cell) || is_gap(cell));
        let is_header = |index: &usize| head[*index].len() > 1 && !has_data(*index);
        let headers = || (0..full).rev().filter(is_header).take(2);
        let named = headers().find(|index| time_column(&head[*index]).is_some());
        let header = named.or_else(|| headers().next());
        // Broken rows above the first whole one are data too, and must be reported.
        let below = headers().next().map(|index| index + 1);
        let is_data = |&index: &usize| {
            let adjoins = rows[index].0 + (full - index) == rows[full].0;
            let is_alike = adjoins && head[index].len() == head[full].len();
            let is_cut = opens_with_number(&head[index]) && rows[index].1.contains(separator);
            has_data(index) && (below.is_some() || is_alike || is_cut)
        };
        let first = (below.unwrap_or(0)..full).find(is_data).unwrap_or(full);

        let numeric: Vec<_> = (0..head[full].len()).filter(|i| is_number(head[full][*i])).collect();
        let mut notes = vec![format!("Cells are separated by {separators}.")];
        let (mut columns, mut width) = ([numeric[0], numeric[1]], head[full].len());
        // Headings with spaces in them cannot be matched to columns that spaces separate.
        let fits = |names: &[&str]| separator != ' ' || names.len() == width;
        let header = header.map(|index| &head[index][..]).filter(|names| fits(names));
        let names = heading::names(header.unwrap_or_default(), width);
        let [time, value] = choice.places(&names)?;
        let mut doubt = None;
        if let Some(header) = header {
            let time = time.unwrap_or_else(|| {
                let (place, reason) = find_time(header, &head[full], &numeric, value);
                doubt = reason;
                place
            });
            let value = value
                .or_else(|| headed(header, &["f", "F", "wall", "temp", "flux", "T"], Some(time)));
            let others = || numeric.iter().copied().filter(|place| *place != time);
            let next = others().find(|place| *place > time).or_else(|| others().next());
            columns = [time, value.or(next).unwrap_or(columns[1])];
            width = if separator == ',' { header.len() } else { MAX_COLUMNS };
            let [time, value] = columns.map(|i| excerpt(header.get(i).unwrap_or(&"")));
            notes.push(format!("Times come from \"{time}\" and values from \"{value}\"."));
        } else {
            let other = |taken| if taken == Some(numeric[0]) { numeric[1] } else { numeric[0] };
            let time = time.unwrap_or_else(|| other(value));
            columns = [time, value.unwrap_or_else(|| other(Some(time)))];
            doubt = (numeric.len() > 2 && value.is_none()).then(|| {
                Problem::new(format!(
                    "Row {} holds {} numbers. Choose two columns, or name the wanted ones t and f \
                     in a header. With decimal commas, separate cells by semicolons.",
                    rows[full].0,
                    numeric.len()
                ))
            });
        }
        if first > 0 {
            notes.push(format!("The data start at row {}.", rows[first].0));
        }
        rows.drain(..first);
        Ok(Self { rows, separator, columns, names, doubt, width, notes })
    }

    /// The two wanted cells of a row, each with its text. `None` for an event: a row with words
    /// in another cell, and no value.
    fn read_row(&self, (number, row): Row<'a>) -> Result<Option<[(Cell, &'a str); 2]>, Problem> {
        let cells = cells(row, self.separator);
        if cells.len() > self.width && count_numbers(&cells[self.width..]) > 0 {
            return Err(too_wide(number, self.width));
        }
        let is_word = |(place, cell): (usize, &&str)| {
            !self.columns.contains(&place) && cell.starts_with(char::is_alphabetic)
        };
        let has_value = cells.get(self.columns[1]).is_some_and(|cell| !cell.is_empty());
        if !has_value && cells.iter().enumerate().any(is_word) {
            return Ok(None);
        }
        let read = |side: usize| {
            let (text, what) =
                (*cells.get(self.columns[side]).unwrap_or(&""), ["time", "value"][side]);
            Cell::read(text).map(|cell| (cell, text)).ok_or_else(|| {
                Problem::new(match text {
                    "" => format!("Row {number} is missing its {what}."),
                    _ => format!("Row {number}: the {what} \"{}\" is not a number.", excerpt(text)),
                })
            })
        };
        Ok(Some([read(0)?, read(1)?]))
    }

    /// The times and the values.
    pub fn read(&self) -> Result<Columns, Problem> {
        let mut numbers = Numbers::default();
        let (mut rows, mut notes) = (Vec::new(), self.notes.clone());
        for row in &self.rows {
            if let Some(pair) = self.read_row(*row)? {
                pair.into_iter()
                    .enumerate()
                    .for_each(|(side, (cell, text))| numbers.push(side, cell, text));
                rows.push(row.0);
            }
        }
        notes.extend(skipped_note(self.rows.len() - rows.len()));
        let [times, values] = numbers.settle(self.separator, &rows)?;
        let [time, value] =
            self.columns.map(|place| self.names.get(place).map_or("", String::as_str));
        let (unit, seconds) = (heading::unit(value), heading::seconds(time).unwrap_or(1.0));
        Ok(Columns { times, values, rows, notes, unit, seconds, is_dated: false })
    }
}
