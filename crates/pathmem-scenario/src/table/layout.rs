//! Finds the separator, the header and the two wanted columns in a saved table.

use super::cell::{Cell, Mark};
use crate::Problem;
use crate::limits::MAX_TABLE_ROWS;
use crate::number::{ambiguous_comma, is_blank, trim};
use crate::problem::excerpt;

/// In order of preference. A space stands for any run of blanks.
const SEPARATORS: [(char, &str); 5] =
    [('\t', "tabs"), (';', "semicolons"), (',', "commas"), ('|', "bars"), (' ', "spaces")];
/// The rows that are searched for the header and the separator.
const HEAD: usize = 500;
/// The most columns that are looked at.
const MAX_COLUMNS: usize = 256;

/// A row that is not blank, with its number in the file.
type Row<'a> = (usize, &'a str);

pub(super) struct Sheet<'a> {
    /// The rows of data.
    rows: Vec<Row<'a>>,
    separator: char,
    /// The places of the time and of the value.
    columns: [usize; 2],
    /// No row may have more cells than this.
    width: usize,
    notes: Vec<String>,
}

/// The cells of a row, unquoted, without the empty ones at its end.
fn cells(row: &str, separator: char) -> Vec<&str> {
    let mut quoted = false;
    let parts = |c: char| {
        quoted ^= c == '"';
        !quoted && (c == separator || separator == ' ' && c == '\t')
    };
    let cells = row.split(parts).filter(|cell| separator != ' ' || !cell.is_empty());
    let bare = |c| is_blank(c) || matches!(c, '"' | '\'' | '=');
    let mut cells: Vec<_> = cells.take(MAX_COLUMNS).map(|cell| cell.trim_matches(bare)).collect();
    while cells.last() == Some(&"") {
        cells.pop();
    }
    cells
}

fn is_number(cell: &str) -> bool {
    Cell::read(cell).is_some()
}

/// Whether `text` starts with a program's word for a number that it does not have.
fn is_gap(text: &str) -> bool {
    let word = text.split([',', ';', '\t', ' ']).next().unwrap_or_default();
    let is_error = word.starts_with('#') && word.ends_with(['!', '?']);
    is_error || ["#n/a", "nan", "inf", "na", "n/a"].iter().any(|gap| gap.eq_ignore_ascii_case(word))
}

fn count_numbers(cells: &[&str]) -> usize {
    cells.iter().filter(|cell| is_number(cell)).count()
}

fn opens_with_number(cells: &[&str]) -> bool {
    cells.iter().find(|cell| !cell.is_empty()).is_some_and(|cell| is_number(cell))
}

/// Numbers the rows, and leaves out blank ones and comments.
fn filled<'a>(rows: &mut dyn Iterator<Item = &'a str>) -> Result<Vec<Row<'a>>, Problem> {
    let mut kept = Vec::new();
    for (index, row) in rows.enumerate() {
        let content = row.trim_start_matches(|c| is_blank(c) || ",;|\"\0\x1a".contains(c));
        let comment = trim(row).starts_with(['#', '%', '`']) && !is_gap(content);
        if !content.is_empty() && !comment {
            kept.push((index + 1, row.trim_end_matches(['\0', '\x1a'])));
        }
        if kept.len() > MAX_TABLE_ROWS + HEAD {
            return Err(super::too_long());
        }
    }
    Ok(kept)
}

/// The first column whose heading starts with one of `words`, trying them in order. A word of
/// one letter must be the whole of the heading's first word, in the same case.
fn headed(header: &[&str], words: &[&str], except: Option<usize>) -> Option<usize> {
    words.iter().find_map(|word| {
        (0..header.len()).filter(|place| Some(*place) != except).find(|place| {
            let first = header[*place].split(|c: char| !c.is_ascii_alphanumeric()).next();
            first == Some(word)
                || word.len() > 1 && header[*place].to_ascii_lowercase().starts_with(word)
        })
    })
}

fn time_column(header: &[&str]) -> Option<usize> {
    headed(header, &["t", "time", "zeit", "temps", "tiempo"], None)
}

impl<'a> Sheet<'a> {
    /// Rows in the form `0,1;2,1.5`.
    pub fn one_line(text: &'a str) -> Result<Self, Problem> {
        let rows = filled(&mut text.split(';'))?;
        Ok(Self { rows, separator: ',', columns: [0, 1], width: 2, notes: Vec::new() })
    }

    pub fn new(text: &'a str) -> Result<Self, Problem> {
        let lines = text.split('\n').map(|line| line.trim_end_matches('\r'));
        let mut rows =
            filled(&mut lines.flat_map(|line| line.split(['\r', '\u{85}', '\u{2028}'])))?;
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
        let fits = |names: &&Vec<&str>| separator != ' ' || names.len() == width;
        match header.map(|index| &head[index]).filter(fits) {
            Some(names) => {
                let titled = |place: &usize| names.get(*place).is_some_and(|name| !name.is_empty());
                let time = time_column(names).or_else(|| numeric.iter().copied().find(titled));
                let time = time.unwrap_or(columns[0]);
                let value = headed(names, &["f", "F", "wall", "temp", "flux", "T"], Some(time));
                let others = || numeric.iter().copied().filter(|place| *place != time);
                let next = others().find(|place| *place > time).or_else(|| others().next());
                columns = [time, value.or(next).unwrap_or(columns[1])];
                width = if separator == ',' { names.len() } else { MAX_COLUMNS };
                let [time, value] = columns.map(|i| excerpt(names.get(i).unwrap_or(&"")));
                notes.push(format!("Times come from \"{time}\" and values from \"{value}\"."));
            }
            None if numeric.len() > 2 => {
                return Err(Problem::new(format!(
                    "Row {} holds {} numbers. Keep two columns, or name the wanted ones t and f in \
                     a header. With decimal commas, separate cells by semicolons.",
                    rows[full].0,
                    numeric.len()
                )));
            }
            None => {}
        }
        if first > 0 {
            notes.push(format!("The data start at row {}.", rows[first].0));
        }
        rows.drain(..first);
        Ok(Self { rows, separator, columns, width, notes })
    }

    pub fn row_number(&self, index: usize) -> usize {
        self.rows[index].0
    }

    pub fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }

    /// The two wanted cells of a row, each with its text.
    fn read(&self, (number, row): Row<'a>) -> Result<[(Cell, &'a str); 2], Problem> {
        let cells = cells(row, self.separator);
        if cells.len() > self.width && count_numbers(&cells[self.width..]) > 0 {
            return Err(Problem::new(format!(
                "Row {number} has more than {} cells. With decimal commas, separate cells by \
                 semicolons.",
                self.width
            )));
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
        Ok([read(0)?, read(1)?])
    }

    /// The times and the values. The other cells decide what a cell such as 1,250 means.
    pub fn numbers(&self) -> Result<[Vec<f64>; 2], Problem> {
        let mut columns = [Vec::new(), Vec::new()];
        let (mut seen, mut unclear) = ([[false; 2]; 2], Vec::new());
        for (index, row) in self.rows.iter().enumerate() {
            for (side, (cell, text)) in self.read(*row)?.into_iter().enumerate() {
                let (Cell::Whole(value) | Cell::Decimal(value, _) | Cell::Unclear(value, _)) = cell;
                columns[side].push(value + 0.0);
                match cell {
                    Cell::Whole(_) => {}
                    Cell::Decimal(_, mark) => seen[side][mark as usize] = true,
                    Cell::Unclear(_, mark) => unclear.push((index, side, mark, text)),
                }
            }
        }
        for (index, side, mark, text) in unclear {
            let (same, other) = (mark as usize, 1 - mark as usize);
            let anywhere = |mark: usize| seen[0][mark] || seen[1][mark];
            let usual = mark == Mark::Point || self.separator == ';';
            if seen[side][other] && !anywhere(same) {
                columns[side][index] = libm::round(1000.0 * columns[side][index]);
            } else if !(seen[side][same] || !anywhere(other) && (usual || anywhere(same))) {
                let advice = match mark {
                    Mark::Comma => ambiguous_comma(text),
                    Mark::Point => format!("\"{text}\" is ambiguous among decimal commas."),
                };
                return Err(Problem::new(format!("Row {}: {advice}", self.row_number(index))));
            }
        }
        Ok(columns)
    }
}
