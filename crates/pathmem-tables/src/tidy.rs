//! Puts the rows of a dated table in order, in seconds and °C.

use crate::columns::{Columns, skipped_note};
use crate::heading::HeadingUnit;
use pathmem_text::Problem;

/// What weather services write for a missing value, with either sign.
const MISSING: [f64; 6] = [999.0, 999.9, 9999.0, 9999.9, 99_999.0, 7999.0];

/// Drops marks of missing values and repeated rows, puts the oldest row first at 0, and converts
/// temperatures to °C.
pub(crate) fn tidy(columns: &mut Columns, mut skipped: usize) -> Result<(), Problem> {
    let Columns { times, values, rows, notes, unit, .. } = columns;
    let is_code = |value: f64| MISSING.contains(&value.abs());
    let largest = values
        .iter()
        .filter(|value| !is_code(**value))
        .fold(0.0, |most, value| value.abs().max(most));
    let is_missing = |value: f64| is_code(value) && value.abs() > 2.0 * largest && largest > 0.0;
    let mut kept: Vec<usize> =
        (0..times.len()).filter(|index| !is_missing(values[*index])).collect();
    if let Some(code) = values.iter().find(|value| is_missing(**value)) {
        notes.push(format!("{code} is taken to mark a missing value."));
        skipped += times.len() - kept.len();
    }
    notes.extend(skipped_note(skipped));
    kept.dedup_by_key(|index| (times[*index], values[*index]));
    if kept.len() > 1
        && kept.is_sorted_by_key(|index| -times[*index])
        && times[kept[0]] > times[kept[kept.len() - 1]]
    {
        kept.reverse();
        notes.push("The newest row comes first, so the rows were turned round.".into());
    }
    if let Some(pair) = kept.windows(2).find(|pair| times[pair[1]] < times[pair[0]]) {
        let is_short = times[pair[0]] - times[pair[1]] <= 3600.0;
        let advice = if is_short {
            "If the clocks were put back, export the times in UTC or with their zone."
        } else {
            "Sort the rows by time."
        };
        return Err(Problem::new(format!("Row {} goes back in time. {advice}", rows[pair[1]])));
    }
    let start = kept.first().map_or(0.0, |first| times[*first]);
    let convert = |value| unit.map_or(value, |unit| unit.convert(value));
    *values = kept.iter().map(|index| convert(values[*index])).collect();
    *times = kept.iter().map(|index| times[*index] - start).collect();
    *rows = kept.iter().map(|index| rows[*index]).collect();
    notes.extend(rows.first().map(|row| format!("Times are in seconds since row {row}.")));
    if let Some(old @ (HeadingUnit::Fahrenheit | HeadingUnit::Kelvin)) = *unit {
        notes.push(format!("Values were converted from {} to °C.", old.symbol()));
        *unit = Some(HeadingUnit::Celsius);
    }
    Ok(())
}
