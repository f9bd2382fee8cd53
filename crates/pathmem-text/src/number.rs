//! Numbers as people type them.

/// Whether `c` shows as a gap or as nothing.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// Whether `c` is a minus sign, or a dash that an editor made of one.
pub fn is_minus(c: char) -> bool {
    matches!(c, '-' | '−' | '\u{2010}'..='\u{2014}' | '－')
}

/// The ASCII form of a dash, or of a full-width character from an East Asian keyboard.
pub fn narrow(c: char) -> char {
    match c {
        c if is_minus(c) => '-',
        '！'..='～' => char::from((u32::from(c) - 0xfee0) as u8),
        c => c,
    }
}

/// `text` without blanks at its ends.
pub fn trim(text: &str) -> &str {
    text.trim_matches(is_blank)
}

/// Whether `text` has the form of 1,250 where `mark` is the comma: a mark that could as well
/// set off thousands as decimals.
pub fn may_be_thousands(text: &str, mark: char) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['-', '+']).split_once(mark).is_some_and(|(whole, rest)| {
        let leads = (1..=3).contains(&whole.len()) && !whole.starts_with('0');
        leads && rest.len() == 3 && digits(whole) && digits(rest)
    })
}

/// The message for a number such as 1,250.
pub fn ambiguous_comma(text: &str) -> String {
    let (decimal, whole) = (text.replace(',', "."), text.replace(',', ""));
    format!("\"{text}\" is ambiguous. Write {decimal} or {whole}.")
}

/// Reads the form `-12.5e-3`, and no words such as `inf`. A number too large for `f64` is infinite.
pub fn read_decimal(text: &str) -> Option<f64> {
    text.ends_with(|c: char| c.is_ascii_digit() || c == '.').then(|| text.parse().ok())?
}

/// As [`read_decimal`], for a number that must be finite.
pub fn finite(text: &str) -> Option<f64> {
    read_decimal(text).filter(|value| value.is_finite())
}

/// `value` with only so many significant digits.
pub fn round_to_digits(value: f64, digits: usize) -> f64 {
    read_decimal(&format!("{value:.*e}", digits - 1)).unwrap_or(value)
}

/// The shortest text that reads back as exactly `value`.
pub fn format_number(value: f64) -> String {
    if value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}
