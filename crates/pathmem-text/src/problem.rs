//! What is wrong with an input, and how to mend it.

use pathmem::ErrorKind;
use std::{fmt, ops::Range};

/// A fault in an input, or a notice about how it was read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// What sort of trouble it is.
    pub kind: ErrorKind,
    /// The name of the input at fault, which in a scenario is a key. Empty if there is no one such.
    pub key: String,
    /// Whole sentences of plain text, which name the key.
    pub message: String,
    /// The bytes of the key's value that are at fault.
    pub span: Option<Range<usize>>,
    /// A whole new value for the key, which is probably what was meant.
    pub suggestion: Option<String>,
}

impl Problem {
    /// A fault of no one input.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    /// A fault of `key`, whose name opens the message.
    pub fn of(key: &str, message: impl Into<String>) -> Self {
        Self::new(message).about(key)
    }

    /// The same fault, laid to `key`, whose name opens the message.
    pub fn about(self, key: &str) -> Self {
        Self { key: key.into(), message: format!("{}: {}", excerpt(key), self.message), ..self }
    }

    /// A fault of the bytes `span`.
    pub fn at(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span: Some(span), ..Self::new(message) }
    }

    /// The same fault, of another kind than [`Invalid`](ErrorKind::Invalid).
    pub fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// The same fault, of the kind [`Limit`](ErrorKind::Limit).
    pub fn past_limit(self) -> Self {
        self.of_kind(ErrorKind::Limit)
    }

    /// The same fault, found in one `item` of a list. Its place in the item is dropped.
    pub fn in_item(&self, item: &str) -> Self {
        Self::new(format!("in \"{}\", {self}", excerpt(item))).of_kind(self.kind)
    }

    /// The same fault with another suggestion, or with none.
    pub fn suggesting(self, suggestion: Option<String>) -> Self {
        Self { suggestion, ..self }
    }

    /// Suggests `text` with the bytes `span` replaced.
    pub fn replacing(self, text: &str, span: Range<usize>, with: &str) -> Self {
        Self { suggestion: Some([&text[..span.start], with, &text[span.end..]].concat()), ..self }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Problem {}

impl From<pathmem::Error> for Problem {
    fn from(error: pathmem::Error) -> Self {
        use pathmem::Error::*;
        let key = match error {
            Invalid { input, .. }
            | NotFinite { input, .. }
            | NoSpectrum { input, .. }
            | CrossesMeltingPoint { input, .. }
            | BelowAbsoluteZero { input, .. }
            | BelowMelting { input, .. } => input,
            _ => "",
        };
        Self { kind: error.kind(), key: key.into(), ..Self::new(error.to_string()) }
    }
}

/// The start of a user's text, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    let mut chars = text.chars().map(|c| if c < ' ' { ' ' } else { c });
    let mut short: String = chars.by_ref().take(40).collect();
    short.extend(chars.next().map(|_| '…'));
    short
}

/// Joins words as in "a, b or c", given `last` = "or".
pub fn series(words: &[&str], last: &str) -> String {
    match words {
        [others @ .., end] if !others.is_empty() => format!("{} {last} {end}", others.join(", ")),
        _ => words.concat(),
    }
}

/// The word that `typed` is most likely a slip for.
pub fn nearest<'a>(typed: &str, words: &[&'a str]) -> Option<&'a str> {
    let allowed = match typed.len() {
        2..=5 => 1,
        6..=24 => 2,
        _ => return None,
    };
    let typed = typed.to_ascii_lowercase();
    let scored = words.iter().map(|word| (edits(typed.as_bytes(), word.as_bytes()), *word));
    scored.filter(|(count, _)| *count <= allowed).min_by_key(|(count, _)| *count).map(|best| best.1)
}

/// Insertions, deletions, changes and swaps of neighbours that turn `a` into `b`.
fn edits(a: &[u8], b: &[u8]) -> usize {
    let width = b.len() + 1;
    let mut cost = vec![0; (a.len() + 1) * width];
    for i in 0..=a.len() {
        for j in 0..width {
            let here = i * width + j;
            cost[here] = i + j;
            if i > 0 && j > 0 {
                let change = cost[here - width - 1] + usize::from(a[i - 1] != b[j - 1]);
                cost[here] = change.min(cost[here - 1] + 1).min(cost[here - width] + 1);
            }
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                cost[here] = cost[here].min(cost[here - 2 * width - 2] + 1);
            }
        }
    }
    cost[cost.len() - 1]
}
