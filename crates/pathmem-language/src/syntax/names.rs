//! The names in a text, and what is known of each before it is parsed.

use crate::syntax::functions::Builtin;
use crate::syntax::mathml::greek;
use crate::syntax::tree::NameId;
use std::{borrow::Cow, collections::HashMap};

/// Gives the value that a key `param.NAME` sets, if one does.
pub(crate) type Overrides<'a> = &'a dyn Fn(&str) -> Option<f64>;

/// No Greek letter has a longer name. Each head of a long word is looked up, so this saves much work.
const LONGEST_GREEK: usize = "epsilon".len();

/// The spellings of π.
pub(crate) const PI: [&str; 4] = ["pi", "Pi", "PI", "π"];

fn is_greek(c: char) -> bool {
    matches!(c, 'Α'..='Ω' | 'α'..='ω' | 'µ' | 'ϕ' | 'ϵ')
}

/// The length of the name that `text` starts with. A Greek letter is a name by itself, so that
/// `2πωt` is a product.
pub(crate) fn name_length(text: &str) -> usize {
    let word =
        |text: &str| text.bytes().take_while(|c| c.is_ascii_alphanumeric() || *c == b'_').count();
    match text.chars().next() {
        Some(c) if c.is_ascii_alphabetic() => word(text),
        Some(c @ ('π' | '√')) => c.len_utf8(),
        Some(c) if is_greek(c) => {
            let rest = &text[c.len_utf8()..];
            let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
            c.len_utf8() + if rest.starts_with('_') { word(rest) } else { digits }
        }
        _ => 0,
    }
}

/// Whether `text` could be a name of the user's own.
pub fn is_name(text: &str) -> bool {
    (1..=40).contains(&text.len()) && name_length(text) == text.len()
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Name {
    /// Its first spelling.
    pub text: String,
    /// The same with a Greek letter as a letter, since `tau` and `τ` are one name.
    identity: String,
    pub builtin: Option<Builtin>,
    /// The value of its key `param.NAME`.
    pub value: Option<f64>,
    /// Whether a statement opens with `name =`.
    pub is_stated: bool,
    /// Whether a statement opens with `name(…) =`.
    pub is_defined: bool,
    /// Whether it has a prime, or follows d/dt, anywhere.
    pub is_primed: bool,
}

impl Name {
    pub fn has_value(&self) -> bool {
        self.is_stated || self.value.is_some()
    }

    /// Whether the user has plainly made it a name of their own.
    pub fn is_claimed(&self) -> bool {
        self.has_value() || self.is_defined || self.is_primed
    }

    pub fn is(&self, spellings: &[&str]) -> bool {
        spellings.contains(&&*self.text)
    }

    /// Whether it is one letter, Latin or Greek, with any subscript.
    pub fn is_letter(&self) -> bool {
        self.identity.chars().nth(1).is_none_or(|c| !c.is_alphabetic())
    }

    pub fn is_start_time(&self) -> bool {
        self.is(&["t0", "t_0"])
    }
}

/// The names, and the place of each by its identity.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names(Vec<Name>, HashMap<String, NameId>);

fn identity(text: &str) -> Cow<'_, str> {
    let (stem, index) = text.split_at(text.bytes().take_while(u8::is_ascii_alphabetic).count());
    let is_whole = stem.len() <= LONGEST_GREEK && !index.starts_with(char::is_alphabetic);
    let letter = is_whole.then(|| greek(stem)).flatten();
    letter.map_or(text.into(), |letter| format!("{letter}{index}").into())
}

impl Names {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn find(&self, text: &str) -> Option<NameId> {
        self.1.get(&*identity(text)).copied()
    }

    pub fn add(&mut self, text: &str, overrides: Overrides<'_>) -> NameId {
        let Some(known) = self.find(text) else {
            let (identity, builtin, value) =
                (identity(text).into_owned(), Builtin::find(text), overrides(text));
            self.1.insert(identity.clone(), self.0.len());
            self.0.push(Name { text: text.into(), identity, builtin, value, ..Name::default() });
            return self.0.len() - 1;
        };
        known
    }
}

impl std::ops::Index<NameId> for Names {
    type Output = Name;

    fn index(&self, id: NameId) -> &Name {
        &self.0[id]
    }
}

impl std::ops::IndexMut<NameId> for Names {
    fn index_mut(&mut self, id: NameId) -> &mut Name {
        &mut self.0[id]
    }
}
