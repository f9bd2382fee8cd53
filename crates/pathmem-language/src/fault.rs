//! What is wrong with typed equations, and ways to mend it.

use pathmem::ErrorKind;
use pathmem_text::Problem;
use std::ops::Range;

/// What a [`Problem`] calls the text.
pub(crate) const KEY: &str = "equations";

/// Why equations cannot be solved as they stand, or a [remark](crate::equations::Equations::remarks) on them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// What sort of trouble it is. A remark is a [`Note`](ErrorKind::Note).
    pub kind: ErrorKind,
    /// Whole sentences of plain text.
    pub message: String,
    /// The bytes of the text that are at fault.
    pub span: Option<Range<usize>>,
    /// What may have been meant, the likeliest first.
    pub fixes: Vec<Fix>,
}

/// One way to mend a [`Fault`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// A few words for a button, such as "Write y(s)".
    pub label: String,
    /// The whole new text.
    pub text: String,
}

impl From<Fault> for Problem {
    fn from(fault: Fault) -> Self {
        let mut problem = Self::of(KEY, fault.message).of_kind(fault.kind);
        problem.span = fault.span;
        problem.suggesting(fault.fixes.into_iter().next().map(|fix| fix.text))
    }
}

pub(crate) type Result<T> = std::result::Result<T, Refusal>;

/// A [`Fault`] whose fixes are still edits, as the code that finds it need not hold the text.
#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    kind: ErrorKind,
    message: String,
    span: Option<Range<usize>>,
    edits: Vec<Edit>,
}

#[derive(Clone, Debug)]
enum Edit {
    /// Puts text in place of some bytes. A `…` in it stands for those bytes.
    Replace(Range<usize>, String),
    /// Adds lines at the end.
    Append(Vec<String>),
}

impl Refusal {
    pub fn new(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Invalid, message: message.into(), span: None, edits: Vec::new() }
    }

    pub fn at(span: &Range<usize>, message: impl Into<String>) -> Self {
        Self { span: Some(span.clone()), ..Self::new(message) }
    }

    pub fn past_limit(self) -> Self {
        Self { kind: ErrorKind::Limit, ..self }
    }

    /// Offers `with` in place of the bytes `span`. A `…` in it stands for those bytes.
    pub fn replacing(mut self, span: &Range<usize>, with: impl Into<String>) -> Self {
        self.edits.push(Edit::Replace(span.clone(), with.into()));
        self
    }

    /// Offers more lines.
    pub fn adding(mut self, lines: Vec<String>) -> Self {
        self.edits.push(Edit::Append(lines));
        self
    }

    pub fn into_remark(self, text: &str) -> Fault {
        Fault { kind: ErrorKind::Note, ..self.in_text(text) }
    }

    pub fn in_text(self, text: &str) -> Fault {
        let fix = |edit| match edit {
            Edit::Replace(span, with) => {
                let (old, new) = (&text[span.clone()], with.replace('…', &text[span.clone()]));
                let label = match &*new {
                    "" => format!("Remove {}", pathmem_text::excerpt(old)),
                    _ => format!("Write {}", pathmem_text::excerpt(&new)),
                };
                Fix { label, text: [&text[..span.start], &new, &text[span.end..]].concat() }
            }
            Edit::Append(lines) => Fix {
                label: format!("Add {}", pathmem_text::excerpt(&lines.join(", "))),
                text: format!("{}\n{}", text.trim_end(), lines.join("\n")),
            },
        };
        let fixes = self.edits.into_iter().map(fix).collect();
        Fault { kind: self.kind, message: self.message, span: self.span, fixes }
    }
}
