//! Numbers that may need working out, as `pi/4` does.

use crate::formula::Formula;
use pathmem_text::{
    ambiguous_comma, excerpt, is_blank, may_be_thousands, narrow, read_decimal, trim,
};

/// The most bytes in a number.
const MAX_NUMBER: usize = 400;

/// Reads a finite number.
///
/// Besides the plain forms it takes a decimal comma, the Unicode minus, stray spaces, a
/// fraction and a multiple of pi.
///
/// ```
/// use pathmem_language::parse_number;
/// assert_eq!(parse_number(" −0,5 "), Ok(-0.5));
/// assert_eq!(parse_number("1/4"), Ok(0.25));
/// assert!(parse_number("1,000").is_err());
/// ```
///
/// # Errors
/// A sentence that quotes the text and says what is wrong with it.
pub fn parse_number(text: &str) -> Result<f64, String> {
    let text = trim(text);
    let refuse = |kind: &str| Err(format!("\"{}\" is not a {kind}.", excerpt(text)));
    if text.len() > MAX_NUMBER {
        return refuse("number of usable length");
    }
    let mut plain = String::new();
    for c in text.chars() {
        // A gap may follow a sign, or stand where a link lost the + of an exponent.
        if !(is_blank(c) && plain.ends_with(['-', '+', 'e'])) {
            plain.push(narrow(c).to_ascii_lowercase());
        }
    }
    if may_be_thousands(&plain, ',') {
        return Err(ambiguous_comma(&plain));
    }
    let worked_out = || {
        let wanted = plain.contains(['/', 'π', '^']) || plain.contains("pi");
        wanted.then(|| Formula::parse(text, &[], &|_| None).ok()?.compile().ok()?.constant())?
    };
    match read_decimal(&plain.replacen(',', ".", 1)).or_else(worked_out) {
        // Adding zero turns -0 into 0, so that equal numbers make equal links.
        Some(value) if value.is_finite() => Ok(value + 0.0),
        Some(_) => refuse("finite number"),
        None => refuse("number"),
    }
}
