//! Lists of `name:value` pairs inside one value, as in `compare=c1:0.5,c2:0.2`.

use crate::json::quote;
use pathmem_text::{is_blank, trim};

/// The longest name that is looked for: `param.` and a name of the user's own, in any script.
const MAX_NAME_BYTES: usize = 200;

fn is_separator(c: char) -> bool {
    matches!(c, ',' | ';' | '|') || is_blank(c)
}

/// The name that opens `text`, and what follows its colon. The `table:` of a table is no name.
pub(crate) fn name(text: &str) -> Option<(&str, &str)> {
    let in_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | '-');
    text.starts_with(char::is_alphabetic).then_some(())?;
    let (end, _) = text.char_indices().take(MAX_NAME_BYTES).find(|(_, c)| !in_name(*c))?;
    let rest = text[end..].strip_prefix(':')?;
    (!text[..end].eq_ignore_ascii_case("table")).then_some((&text[..end], rest))
}

/// The value in quotes that opens `text`, and what follows it.
pub(crate) fn quoted(text: &str) -> Option<(String, &str)> {
    text.starts_with('"').then_some(())?;
    let mut strings = serde_json::Deserializer::from_str(text).into_iter();
    let serde_json::Value::String(value) = strings.next()?.ok()? else { return None };
    Some((value, &text[strings.byte_offset()..]))
}

/// The pairs on one line. A value runs up to the next name, unless it is in quotes as in JSON.
/// `None` if the line holds anything else.
pub(crate) fn read(line: &str, most: usize) -> Option<Vec<(&str, String)>> {
    let (mut pairs, mut rest) = (Vec::new(), line.trim_start_matches(is_separator));
    while !rest.is_empty() && pairs.len() <= most {
        let (key, after) = name(rest)?;
        let (value, after) = quoted(after.trim_start()).unwrap_or_else(|| {
            let ends = |(place, c): &(usize, char)| {
                is_separator(*c) && name(&after[place + c.len_utf8()..]).is_some()
            };
            let end = after.char_indices().find(ends).map_or(after.len(), |found| found.0);
            let value = after[..end].trim_end_matches(|c| c != '|' && is_separator(c));
            (trim(value).into(), &after[end..])
        });
        pairs.push((key, value));
        rest = after.trim_start_matches(is_separator);
    }
    Some(pairs)
}

/// A value in quotes. A `%` is escaped too, or a link would seem to be escaped twice.
pub(crate) fn in_quotes(value: &str) -> String {
    quote(value).replace('%', "\\u0025")
}

/// The line that [`read`] turns into `pairs`.
pub(crate) fn write(pairs: &[(String, String)]) -> String {
    let write = |(key, value): &(String, String)| {
        let bare = format!("{key}:{value}");
        let is_safe = !value.contains(['\n', '\r', '%', '"'])
            && read(&bare, 1).is_some_and(|again| again == [(&**key, value.clone())]);
        if is_safe { bare } else { format!("{key}:{}", in_quotes(value)) }
    };
    pairs.iter().map(write).collect::<Vec<_>>().join(",")
}
