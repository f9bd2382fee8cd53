//! Cuts a saved table into rows and cells.

use crate::cell::Cell;
use crate::limits::MAX_TABLE_ROWS;
use pathmem_text::{Problem, is_blank, trim};

/// In order of preference. A space stands for any run of blanks.
pub(crate) const SEPARATORS: [(char, &str); 5] =
    [('\t', "tabs"), (';', "semicolons"), (',', "commas"), ('|', "bars"), (' ', "spaces")];
/// The rows that are searched for the header and the separator.
pub(crate) const HEAD: usize = 500;
/// The most columns that are looked at.
pub(crate) const MAX_COLUMNS: usize = 256;

/// The most bytes in the further lines of a cell in quotes.
const MAX_QUOTED: usize = 2000;
const LINE_ENDS: [char; 4] = ['\n', '\r', '\u{85}', '\u{2028}'];

/// A row that is not blank, with its number in the file.
pub(crate) type Row<'a> = (usize, &'a str);

/// The cells of a row, unquoted, without the empty ones at its end.
pub(crate) fn cells(row: &str, separator: char) -> Vec<&str> {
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

pub(crate) fn is_number(cell: &str) -> bool {
    Cell::read(cell).is_some()
}

/// Whether `text` starts with a program's word for a number that it does not have.
pub(crate) fn is_gap(text: &str) -> bool {
    let word = text.split([',', ';', '\t', ' ']).next().unwrap_or_default();
    let is_error = word.starts_with('#') && word.ends_with(['!', '?']);
    is_error || ["#n/a", "nan", "inf", "na", "n/a"].iter().any(|gap| gap.eq_ignore_ascii_case(word))
}

pub(crate) fn count_numbers(cells: &[&str]) -> usize {
    cells.iter().filter(|cell| is_number(cell)).count()
}

/// Numbers the rows, and leaves out blank ones.
pub(crate) fn filled<'a>(rows: &mut dyn Iterator<Item = &'a str>) -> Result<Vec<Row<'a>>, Problem> {
    let mut kept = Vec::new();
    for (index, row) in rows.enumerate() {
        let content = row.trim_start_matches(|c| is_blank(c) || ",;|\"\0\x1a".contains(c));
        if !content.is_empty() {
            kept.push((index + 1, row.trim_end_matches(['\0', '\x1a'])));
        }
        if kept.len() > MAX_TABLE_ROWS + HEAD {
            return Err(too_long());
        }
    }
    Ok(kept)
}

/// The rows of a file, whatever its line ends. A cell in quotes may hold a few of those.
pub(crate) fn lines(text: &str) -> Result<Vec<Row<'_>>, Problem> {
    let mut rest = Some(text);
    filled(&mut std::iter::from_fn(|| {
        let text = rest?;
        let line_end =
            |from: usize| text[from..].find(LINE_ENDS).map_or(text.len(), |end| from + end);
        let end = line_end(0);
        let end = closing_quote(text, end).map_or(end, line_end);
        // Some programs double the return before a line feed.
        let after = ["\r\r\n", "\r\n"].iter().find_map(|ending| text[end..].strip_prefix(ending));
        rest = after.or_else(|| text[end..].strip_prefix(LINE_ENDS));
        Some(&text[..end])
    }))
}

/// Where a cell in quotes ends, if it is still open at `line_end`.
fn closing_quote(text: &str, line_end: usize) -> Option<usize> {
    let is_separator = |c: char| SEPARATORS[..3].iter().any(|separator| separator.0 == c);
    let opening = text[..line_end].rfind('"')?;
    let is_open = text[..line_end].matches('"').count() % 2 == 1
        && (opening == 0 || text[..opening].ends_with(is_separator));
    let closing = line_end
        + is_open
            .then(|| text[line_end..].bytes().take(MAX_QUOTED).position(|byte| byte == b'"'))??;
    let after = text[closing + 1..].chars().next();
    let is_end = after.is_none_or(|c| is_separator(c) || LINE_ENDS.contains(&c));
    (is_end && !text[..closing].ends_with(is_separator)).then_some(closing)
}

pub(crate) fn is_comment(row: &str) -> bool {
    trim(row).starts_with(['#', '%', '`']) && !is_gap(trim(row))
}

pub(crate) fn too_long() -> Problem {
    Problem::new(format!("A table is limited to {MAX_TABLE_ROWS} rows.")).past_limit()
}

/// The fault of a row that has numbers beyond its last column.
pub(crate) fn too_wide(row: usize, width: usize) -> Problem {
    Problem::new(format!(
        "Row {row} has more than {width} cells. With decimal commas, separate cells by semicolons."
    ))
}
