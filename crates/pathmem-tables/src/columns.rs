//! Which columns of a file are wanted, and what was found in them.

use crate::calendar::DateOrder;
use crate::heading::HeadingUnit;
use pathmem_text::{Problem, excerpt, trim};

/// The user's choices in reading a table. What is `None` is worked out from the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableChoice {
    /// The name of the column of times, or its start. Of a date and a clock, either will do.
    pub time: Option<String>,
    /// The name of the column of values, or its start.
    pub value: Option<String>,
    /// How a date such as 01/02/2024 is read.
    pub date_order: Option<DateOrder>,
}

impl TableChoice {
    /// The places of the chosen time and value among `names`.
    pub(crate) fn places(&self, names: &[String]) -> Result<[Option<usize>; 2], Problem> {
        let [time, value] = [&self.time, &self.value]
            .map(|wanted| wanted.as_deref().map(|wanted| place(names, trim(wanted))).transpose());
        match [time?, value?] {
            [Some(time), Some(value)] if time == value => {
                Err(Problem::new("The time and the value need different columns."))
            }
            places => Ok(places),
        }
    }
}

fn place(names: &[String], wanted: &str) -> Result<usize, Problem> {
    let lower = wanted.to_lowercase();
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|name| name == wanted, &|name| name.to_lowercase() == lower, &|name| {
            name.to_lowercase().starts_with(&lower)
        }];
    let only = |test: &&dyn Fn(&str) -> bool| {
        let mut found = (0..names.len()).filter(|place| test(&names[*place]));
        found.next().filter(|_| found.next().is_none())
    };
    tests.iter().find_map(only).ok_or_else(|| {
        let names: Vec<_> = names.iter().map(|name| format!("\"{}\"", excerpt(name))).collect();
        Problem::new(format!(
            "No one column is named \"{}\". There are {}.",
            excerpt(wanted),
            names.join(", ")
        ))
    })
}

/// The two columns as they were read.
#[derive(Default)]
pub(crate) struct Columns {
    pub times: Vec<f64>,
    pub values: Vec<f64>,
    /// The number of each row in the file.
    pub rows: Vec<usize>,
    pub notes: Vec<String>,
    pub unit: Option<HeadingUnit>,
    /// The length of the times' unit in seconds, as far as their heading says.
    pub seconds: f64,
    pub is_dated: bool,
}

pub(crate) fn skipped_note(count: usize) -> Option<String> {
    match count {
        0 => None,
        1 => Some("1 row with no value was skipped.".into()),
        _ => Some(format!("{count} rows with no value were skipped.")),
    }
}
