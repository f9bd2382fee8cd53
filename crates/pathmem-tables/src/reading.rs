//! Reads a file or pasted text as a table, and tells how.

use crate::dated::Log;
use crate::decode::decode_text;
use crate::knots::PREFIX;
use crate::limits::MAX_TABLE_BYTES;
use crate::numeric::Sheet;
use crate::{DateOrder, Table, TableChoice, rows};
use pathmem_text::{Problem, finite, trim};

/// A table, with what a page needs to show how it was read and to let the user change that.
///
/// ```
/// use pathmem_tables::{DateOrder, TableChoice, TableReading};
/// let text = "date,rain,temp\n01/02/2024,0,4\n02/02/2024,3,5\n";
/// let mut choice = TableChoice::default();
/// let question = TableReading::from_text(text, &choice).date_orders;
/// assert_eq!(question, [DateOrder::DayFirst, DateOrder::MonthFirst]);
///
/// choice.date_order = Some(DateOrder::DayFirst);
/// let reading = TableReading::from_text(text, &choice);
/// assert_eq!(reading.value.as_deref(), Some("temp"));
/// assert_eq!(reading.table?.times(), [0.0, 86400.0]);
/// # Ok::<(), pathmem_text::Problem>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TableReading {
    /// The table, or why there is none. The other fields are filled as far as the file was read.
    pub table: Result<Table, Problem>,
    /// The name of every column, no two alike. One without a heading is "column 3".
    pub columns: Vec<String>,
    /// The column of the times. Of a date and a clock, it is the date.
    pub time: Option<String>,
    /// The column of the values.
    pub value: Option<String>,
    /// If the dates could be read in several orders, those among which the user must choose.
    pub date_orders: Vec<DateOrder>,
}

fn too_large() -> Problem {
    Problem::new(format!("A table's size is limited to {} MiB.", MAX_TABLE_BYTES >> 20))
        .past_limit()
}

fn one_line_form(text: &str) -> Option<&str> {
    let (start, rest) = trim(text).split_at_checked(PREFIX.len())?;
    (start.eq_ignore_ascii_case(PREFIX) && !rest.contains(['\n', '\r'])).then_some(rest)
}

impl TableReading {
    /// Reads a CSV or TSV file in any common encoding.
    pub fn from_bytes(bytes: &[u8], choice: &TableChoice) -> Self {
        if bytes.len() > MAX_TABLE_BYTES {
            return Self::failed(too_large());
        }
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Self::failed(Problem::new(
                "This is a workbook or an archive. Save the table as CSV.",
            ));
        }
        Self::from_text(&decode_text(bytes), choice)
    }

    /// Reads pasted rows, or the one-line form that [`Table::to_text`] writes.
    pub fn from_text(text: &str, choice: &TableChoice) -> Self {
        if text.len() > MAX_TABLE_BYTES {
            return Self::failed(too_large());
        }
        if let Some(rows) = one_line_form(text) {
            return Self::numeric(Sheet::one_line(rows));
        }
        let rows = match rows::lines(text) {
            Ok(rows) => rows,
            Err(problem) => return Self::failed(problem),
        };
        let numeric = || Self::numeric(Sheet::new(&rows, choice));
        let Some(log) = Log::find(&rows) else { return numeric() };
        let plain = log.has_plain_times(choice).then(numeric);
        plain
            .filter(|plain| plain.table.is_ok() || choice.time.is_some())
            .unwrap_or_else(|| Self::dated(log, choice))
    }

    fn failed(problem: Problem) -> Self {
        Self {
            table: Err(problem),
            columns: Vec::new(),
            time: None,
            value: None,
            date_orders: Vec::new(),
        }
    }

    fn new(table: Result<Table, Problem>, columns: Vec<String>, places: [usize; 2]) -> Self {
        let [time, value] = places.map(|place| columns.get(place).cloned());
        Self { table, columns, time, value, date_orders: Vec::new() }
    }

    fn numeric(sheet: Result<Sheet, Problem>) -> Self {
        match sheet {
            Err(problem) => Self::failed(problem),
            Ok(Sheet { doubt: Some(doubt), names, .. }) => {
                Self { columns: names, ..Self::failed(doubt) }
            }
            Ok(sheet) => {
                Self::new(sheet.read().and_then(Table::checked), sheet.names, sheet.columns)
            }
        }
    }

    fn dated(mut log: Log, choice: &TableChoice) -> Self {
        match log.choose(choice) {
            Err(problem) => Self { columns: log.names, ..Self::failed(problem) },
            Ok(places) => {
                let mut date_orders = Vec::new();
                let table = log
                    .read(places[1], choice.date_order, &mut date_orders)
                    .and_then(Table::checked);
                Self { date_orders, ..Self::new(table, log.names, places) }
            }
        }
    }
}

impl Table {
    /// Reads a CSV or TSV file in any common encoding. [`TableReading`] offers more control.
    ///
    /// # Errors
    /// As [`from_text`](Self::from_text).
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Problem> {
        TableReading::from_bytes(bytes, &TableChoice::default()).table
    }

    /// Reads pasted rows, or the one-line form that [`to_text`](Self::to_text) writes.
    ///
    /// # Errors
    /// A message that names the first row that is incomplete, unclear or out of order.
    pub fn from_text(text: &str) -> Result<Self, Problem> {
        TableReading::from_text(text, &TableChoice::default()).table
    }

    /// Whether `text` is a table and not a formula.
    pub fn is_table(text: &str) -> bool {
        one_line_form(text).is_some() || trim(text).contains(['\n', '\r'])
    }

    /// The first and the last time of the table in `text`, without reading all of a one-line table.
    pub fn span_of(text: &str) -> Option<[f64; 2]> {
        let time = |row: Option<&str>| finite(row?.split(',').next()?);
        let quick = one_line_form(text)
            .and_then(|rows| Some([time(rows.split(';').next())?, time(rows.rsplit(';').next())?]));
        quick.or_else(|| {
            let table = Self::is_table(text).then(|| Self::from_text(text))?.ok()?;
            Some([table.times()[0], table.last_time()])
        })
    }
}
