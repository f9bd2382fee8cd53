//! Scenarios as JSON files.

use crate::limits::{MAX_KEYS, MAX_TABLE_BYTES, MAX_TABLE_ROWS};
use crate::{Form, Key, Problem, Scenario, Table, Value, format_number};
use pathmem_text::{is_blank, read_decimal};
use serde_json::Value as Json;

/// The most values in a file: the two columns of a table, and a list for every other key.
const MAX_VALUES: usize = 2 * MAX_TABLE_ROWS + 20 * MAX_KEYS;

/// Text as a JSON string. With "<" escaped, it is safe inside a script element too.
pub(crate) fn quote(text: &str) -> String {
    Json::from(text).to_string().replace('<', "\\u003c")
}

/// Mends what hand editing leaves in JSON: a comma before a closing bracket, odd blanks, and line
/// breaks inside strings. `None` if there are too many values to be worth parsing.
fn mend(text: &str) -> Option<String> {
    let (mut mended, mut values) = (String::with_capacity(text.len()), 0);
    let (mut in_string, mut escaped) = (false, false);
    for (place, c) in text.char_indices() {
        let closes = || text[place + 1..].trim_start_matches(is_blank).starts_with([']', '}']);
        match c {
            '\0'..' ' if in_string => mended.push_str(&format!("\\u{:04x}", u32::from(c))),
            ',' if !in_string && closes() => {}
            c if !in_string && is_blank(c) && c != '\n' => mended.push(' '),
            c => mended.push(c),
        }
        values += usize::from(c == ',' && !in_string);
        in_string ^= c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
    }
    (values < MAX_VALUES).then_some(mended)
}

/// A single value as text, which is how a scenario keeps it.
fn text(json: &Json) -> Option<String> {
    match json {
        Json::String(text) => Some(text.clone()),
        Json::Number(number) => number.as_f64().map(format_number),
        Json::Bool(flag) => Some(flag.to_string()),
        _ => None,
    }
}

/// A table in the form `{ "t": […], "f": […] }`.
fn table(json: &Json) -> Option<Result<Table, Problem>> {
    let number = |cell: &Json| cell.as_f64().or_else(|| read_decimal(cell.as_str()?));
    let column = |name| {
        let cells = json.get(name)?.as_array()?;
        Some(cells.iter().map(|cell| number(cell).unwrap_or(f64::NAN)).collect())
    };
    Some(Table::new(column("t")?, column("f")?))
}

/// The text of one item of `key`.
fn item(key: &str, json: &Json) -> Result<String, Problem> {
    let is_comparison = Key::spell(key).is_ok_and(|key| Key::form_of(&key) == Form::Comparisons);
    let refusal = || Problem::of(key, "its value must be a number, text or a list of them.");
    match (table(json), json.as_object()) {
        (Some(table), _) => Ok(table.map_err(|problem| problem.about(key))?.to_text()),
        (None, Some(changes)) if is_comparison => {
            let pair = |(key, value)| Some((String::clone(key), text(value)?));
            Ok(crate::pairs::write(
                &changes.iter().map(pair).collect::<Option<Vec<_>>>().ok_or_else(refusal)?,
            ))
        }
        _ => text(json).ok_or_else(refusal),
    }
}

impl Scenario {
    /// The scenario as a JSON object: the format, the model, and the keys that differ from the
    /// defaults. JavaScript's `solve` takes the same object.
    pub fn to_json(&self) -> String {
        let mut json = format!("{{\n  \"format\": 1,\n  \"model\": \"{}\"", self.model().name());
        for (key, value) in self.essentials() {
            let text = match &value {
                _ if key == "model" || key == "format" => continue,
                Value::Number(number) => format_number(*number),
                Value::Flag(flag) => flag.to_string(),
                Value::Text(text) => quote(text),
                Value::Numbers(_) => format!("[{}]", value.items().join(", ")),
                Value::Names(names) => {
                    format!(
                        "[{}]",
                        names.iter().map(|name| quote(name)).collect::<Vec<_>>().join(", ")
                    )
                }
            };
            json.extend([",\n  ", &quote(&key), ": ", &text]);
        }
        json + "\n}\n"
    }

    /// Reads a JSON object. As with a link, bad keys are left out, each with a notice.
    ///
    /// # Errors
    /// If the text is no JSON object, or is too large.
    pub fn from_json(text: &str) -> Result<(Self, Vec<Problem>), Problem> {
        let too_large =
            || Problem::new("The file passes the limit on a scenario's size.").past_limit();
        let no_scenario = |line: usize| {
            Problem::new(format!(
                "This is not a scenario, which is one JSON object: see line {line}."
            ))
        };
        let mended = (text.len() <= MAX_TABLE_BYTES).then(|| mend(text)).flatten();
        let members = match serde_json::from_str(&mended.ok_or_else(too_large)?) {
            Ok(Json::Object(members)) if members.len() > MAX_KEYS => return Err(too_large()),
            Ok(Json::Object(members)) => members,
            Ok(_) => return Err(no_scenario(1)),
            Err(error) => return Err(no_scenario(error.line())),
        };
        let (mut scenario, mut notices) = (Self::new(), Vec::new());
        for (key, value) in &members {
            let outcome = match value {
                Json::Null => Ok(()),
                Json::Array(items) => {
                    let items: Result<Vec<_>, _> =
                        items.iter().map(|json| item(key, json)).collect();
                    items.and_then(|items| scenario.set_list(key, &items))
                }
                single => item(key, single).and_then(|text| scenario.set(key, &text)),
            };
            notices.extend(outcome.err());
        }
        notices.append(&mut scenario.repair());
        Ok((scenario, notices))
    }
}
