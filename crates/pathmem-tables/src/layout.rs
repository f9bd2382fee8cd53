//! Finds the column of dates and the header, among the first rows of a file.

use crate::heading;
use crate::rows::{Row, is_comment, is_number};
use crate::timing::{Cells, Timing, cells, written_stamp};
use pathmem_text::{narrow, trim};

/// How far above the data the header may be. Rows of units and rules lie between.
const HEADER_REACH: usize = 4;

/// A cell without the unit that follows its number.
pub(crate) fn bare(cell: &str) -> &str {
    let number = cell.trim_end_matches(['C', 'F', 'K', '°', 'º', '℃', '℉', ' ', '\u{a0}']);
    if number.is_empty() { cell } else { number }
}

pub(crate) fn has_digit(cell: &str) -> bool {
    cell.contains(|c: char| narrow(c).is_ascii_digit())
}

/// The cells of a row that may be a header, which some programs write as a comment.
fn header_cells(row: &str, separator: char) -> Cells<'_> {
    let rest = trim(row).trim_start_matches(['#', '%']);
    let is_own_cell = separator != ' ' && rest.starts_with(separator) || !is_comment(row);
    let mut cells = cells(if is_own_cell { row } else { rest }, separator);
    // Where spaces part the cells, they also part "Temp (°C)".
    for place in (1..cells.len()).rev().filter(|_| separator == ' ') {
        if cells[place].starts_with(['(', '[', '°']) {
            let unit = cells.remove(place);
            cells[place - 1] = [&*cells[place - 1], &unit].join(" ").into();
        }
    }
    cells
}

/// The columns of the time with one separator, and the rows of `head` that have a time and a number.
pub(crate) fn find_timing(
    rows: &[Row],
    head: &[Cells],
    separator: char,
) -> Option<(Timing, Vec<usize>)> {
    let mut votes = Vec::new();
    for place in head.iter().filter_map(Timing::written_in) {
        votes.resize(votes.len().max(place + 1), 0);
        votes[place] += 1;
    }
    // A date that is written only once a day has fewer votes than the clock beside it.
    let most = (0..votes.len()).max_by_key(|place| votes[*place]);
    let is_date = |place: &usize| {
        let has = |row: &Cells, place: usize| row.get(place).and_then(|cell| written_stamp(cell));
        head.iter().any(|row| {
            has(row, *place).is_some_and(|stamp| stamp.date.is_some())
                && has(row, place + 1).is_some_and(|stamp| stamp.date.is_none())
        })
    };
    let written = most.map(|place| place.checked_sub(1).filter(is_date).unwrap_or(place));
    let headed = (1..head.len()).filter(|index| !head[*index].is_empty()).find_map(|index| {
        let above = (index.saturating_sub(HEADER_REACH)..index)
            .filter(|above| !head[*above].iter().any(|cell| is_number(cell)));
        above.into_iter().find_map(|above| {
            Timing::headed_by(&header_cells(rows[above].1, separator), &head[index])
        })
    });
    let timed = |timing: Timing| {
        let places = timing.places();
        let has_value =
            |row: &Cells| (0..row.len()).any(|i| !places.contains(&i) && is_number(bare(&row[i])));
        let is_data =
            |index: &usize| timing.read(&head[*index]).is_some() && has_value(&head[*index]);
        (timing, (0..head.len()).filter(is_data).collect::<Vec<_>>())
    };
    let has_date = |timing: &Timing, index: usize| {
        timing.read(&head[index]).is_some_and(|stamp| stamp.date.is_some())
    };
    let found = headed.into_iter().chain(written.map(Timing::in_column)).map(timed);
    // A date above rows of plain numbers only says when they were taken.
    let prevails = |timing: &Timing, first: usize| {
        let with_digits = head[first..].iter().filter(|row| row.iter().any(|cell| has_digit(cell)));
        let (timed, others): (Vec<_>, Vec<_>) = with_digits
            .partition(|row| timing.read(row).is_some() || Timing::written_in(row).is_some());
        timed.len() > others.len()
    };
    let found =
        found.filter(|(timing, data)| data.first().is_some_and(|first| prevails(timing, *first)));
    found.max_by_key(|(timing, data)| (data.len(), has_date(timing, data[0])))
}

/// The header above the data, and each column's heading together with the rows under it.
pub(crate) fn find_header<'a>(
    above: &[Row<'a>],
    separator: char,
    time: usize,
    least: usize,
    width: usize,
) -> (Cells<'a>, Vec<String>) {
    let is_time =
        |name: &str| heading::is_date(name) || heading::is_clock(name) || heading::is_part(name, 0);
    let mut block: Vec<Cells> = Vec::new();
    for row in above.iter().rev().take(HEADER_REACH) {
        let mut cells = header_cells(row.1, separator);
        if separator == ' '
            && cells.len() == width + 1
            && cells.get(time + 1).is_some_and(|name| is_time(name))
        {
            // The date and the time under these two words are one cell.
            let clock = cells.remove(time + 1);
            cells[time] = [&*cells[time], &clock].join(" ").into();
        }
        let is_named = cells.get(time).is_some_and(|name| is_time(name));
        let is_words =
            !cells.iter().any(|cell| is_number(cell)) || is_named && cells.len() >= least;
        let fits = if separator == ' ' { cells.len() == width } else { cells.len() > 1 };
        if fits && is_words && !cells.iter().any(|cell| written_stamp(cell).is_some()) {
            block.insert(0, cells);
        } else if !block.is_empty() {
            break;
        }
    }
    let is_full = |cells: &Cells| cells.len() >= least;
    let is_named =
        |cells: &Cells| is_full(cells) && cells.get(time).is_some_and(|name| is_time(name));
    let top = block.iter().position(is_named).or_else(|| block.iter().position(is_full));
    let block = &block[top.unwrap_or(block.len().saturating_sub(1))..];
    let heading = |place: usize| {
        let mut cells = block
            .iter()
            .filter_map(|cells| cells.get(place))
            .filter(|cell| cell.contains(|c| c != '-'));
        let name = cells.next().map(|name| name.to_string()).unwrap_or_default();
        cells.next().map_or(name.clone(), |unit| format!("{name} ({unit})"))
    };
    let header = block.first().cloned().unwrap_or_default();
    let headings = (0..width.max(header.len())).map(heading).collect();
    (header, headings)
}
