//! The cells of a table, read as numbers.

use pathmem_text::{Problem, ambiguous_comma, finite, is_blank, may_be_thousands, narrow};

/// A number, and what it shows of the file's decimal mark.
#[derive(Clone, Copy)]
pub(crate) enum Cell {
    /// No mark.
    Whole(f64),
    /// With the given decimal mark.
    Decimal(f64, Mark),
    /// Like 1,250: the value if the mark is a decimal one. Else it is a thousand times that.
    Unclear(f64, Mark),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

/// The digits of `whole` without the marks between its thousands, if they are well placed.
fn ungrouped(whole: &str) -> Option<String> {
    let mut groups = whole.split(|c| is_blank(c) || matches!(c, '.' | ',' | '\'' | '’'));
    let mut digits = groups.next()?.to_string();
    let lead = digits.trim_start_matches(['-', '+']);
    let leads = (1..=3).contains(&lead.len()) && !lead.starts_with('0');
    for group in groups {
        (leads && group.len() == 3).then(|| digits.push_str(group))?;
    }
    Some(digits)
}

impl Cell {
    pub fn read(text: &str) -> Option<Self> {
        let last_mark = text.rfind(['.', ',']);
        let (sign, mark) = match last_mark {
            Some(place) if text[place..].starts_with(',') => (',', Mark::Comma),
            _ => ('.', Mark::Point),
        };
        let value = match finite(text) {
            Some(value) => value,
            None if text.len() > 64 => return None,
            None if text.contains(|c| narrow(c) != c) => {
                return Self::read(&text.chars().map(narrow).collect::<String>());
            }
            None if !text.ends_with(|c: char| c.is_ascii_digit()) => return None,
            None => match text.split_once(sign) {
                Some((whole, rest)) if !rest.contains(sign) => {
                    finite(&[&ungrouped(whole)?, ".", rest].concat())?
                }
                _ => return finite(&ungrouped(text)?).map(Self::Whole),
            },
        };
        Some(match last_mark {
            None => Self::Whole(value),
            Some(_) if may_be_thousands(text, sign) => Self::Unclear(value, mark),
            Some(_) => Self::Decimal(value, mark),
        })
    }
}

/// Gathers the times and the values, and lets them decide together what a cell such as 1,250 means.
#[derive(Default)]
pub(crate) struct Numbers<'a> {
    columns: [Vec<f64>; 2],
    /// For each column, whether each mark was seen as a decimal one.
    seen: [[bool; 2]; 2],
    /// The index, the column, the mark and the text of each unclear cell.
    unclear: Vec<(usize, usize, Mark, &'a str)>,
}

impl<'a> Numbers<'a> {
    pub fn push(&mut self, side: usize, cell: Cell, text: &'a str) {
        let (Cell::Whole(value) | Cell::Decimal(value, _) | Cell::Unclear(value, _)) = cell;
        match cell {
            Cell::Whole(_) => {}
            Cell::Decimal(_, mark) => self.seen[side][mark as usize] = true,
            Cell::Unclear(_, mark) => {
                self.unclear.push((self.columns[side].len(), side, mark, text))
            }
        }
        self.columns[side].push(value + 0.0);
    }

    /// The two columns. `rows` has the number of each row in the file.
    pub fn settle(self, separator: char, rows: &[usize]) -> Result<[Vec<f64>; 2], Problem> {
        let Self { mut columns, seen, unclear } = self;
        for (index, side, mark, text) in unclear {
            let (same, other) = (mark as usize, 1 - mark as usize);
            let anywhere = |mark: usize| seen[0][mark] || seen[1][mark];
            let usual = mark == Mark::Point || separator == ';';
            if seen[side][other] && !anywhere(same) {
                columns[side][index] = libm::round(1000.0 * columns[side][index]);
            } else if !(seen[side][same] || !anywhere(other) && (usual || anywhere(same))) {
                let advice = match mark {
                    Mark::Comma => ambiguous_comma(text),
                    Mark::Point => format!("\"{text}\" is ambiguous among decimal commas."),
                };
                return Err(Problem::new(format!("Row {}: {advice}", rows[index])));
            }
        }
        Ok(columns)
    }
}
