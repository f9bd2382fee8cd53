//! Splits equations into statements, and each statement into tokens.

use crate::fault::{Refusal, Result};
use crate::limits::{MAX_EQUATION_NAMES, MAX_MEMORY_TERMS, MAX_NESTING};
use crate::syntax::functions::Builtin;
use crate::syntax::names::{Names, Overrides, is_name, name_length};
use crate::syntax::spelling::Plain;
use crate::syntax::tree::NameId;
use pathmem_text::{ambiguous_comma, excerpt, is_blank, may_be_thousands, read_decimal};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Number(f64),
    Name(NameId),
    /// An operator, a bracket, a prime, a comma or `∫`.
    Symbol(char),
    /// The `ds` that closes an integral.
    Differential(NameId),
    /// `d/dt`, with its order. What it acts on comes next.
    Leibniz(usize, NameId),
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
    /// Whether no gap parts it from the token before.
    pub touches: bool,
}

impl Kind {
    /// The bracket that closes this one, if it opens one.
    pub fn closer(self) -> Option<char> {
        match self {
            Self::Symbol('(') => Some(')'),
            Self::Symbol('[') => Some(']'),
            Self::Symbol('{') => Some('}'),
            _ => None,
        }
    }

    pub fn closes(self) -> bool {
        matches!(self, Self::Symbol(')' | ']' | '}'))
    }

    pub fn is_any(self, symbols: &str) -> bool {
        matches!(self, Self::Symbol(c) if symbols.contains(c))
    }
}

pub(crate) fn kind_at(tokens: &[Token], place: usize) -> Kind {
    tokens.get(place).map_or(Kind::End, |token| token.kind)
}

/// The place just past the bracket that opens at `place`, or `place` if none opens there.
pub(crate) fn past_bracket(tokens: &[Token], place: usize) -> usize {
    let mut open = 0;
    for (at, token) in tokens.iter().enumerate().skip(place) {
        open += isize::from(token.kind.closer().is_some());
        if open == 0 {
            return at;
        }
        open -= isize::from(token.kind.closes());
        if open == 0 {
            return at + 1;
        }
    }
    tokens.len().max(place)
}

pub(crate) fn too_deep(span: &Range<usize>) -> Refusal {
    Refusal::at(span, format!("The limit on nesting is a depth of {MAX_NESTING}.")).past_limit()
}

/// Words that only join statements.
const JOINERS: [&str; 6] = ["with", "and", "where", "for", "when", "subject"];

struct Lexer<'a> {
    plain: &'a Plain,
    names: &'a mut Names,
    overrides: Overrides<'a>,
    tokens: Vec<Token>,
    /// For each open bracket, whether a comma between digits parts two arguments there.
    lists: Vec<bool>,
}

/// The tokens of each statement, up to any fault.
pub(crate) fn statements(
    text: &str,
    names: &mut Names,
    overrides: Overrides<'_>,
) -> (Vec<Vec<Token>>, Result<()>) {
    let plain = Plain::new(text);
    let mut lexer =
        Lexer { plain: &plain, names, overrides, tokens: Vec::new(), lists: Vec::new() };
    let outcome = lexer.run();
    let mut tokens = lexer.tokens;
    if outcome.is_err() {
        tokens.truncate(tokens.iter().rposition(|token| token.kind.is_any("\n;")).unwrap_or(0));
    }
    (split(&tokens), outcome)
}

impl Lexer<'_> {
    fn run(&mut self) -> Result<()> {
        let (text, mut start, mut touches) = (&self.plain.text, 0, false);
        let mut integrals = 0;
        while let Some(c) = text[start..].chars().next() {
            let rest = &text[start..];
            let (kind, length) = match c {
                '\n' | '\r' | '\u{2028}' => (Kind::Symbol('\n'), c.len_utf8()),
                '#' => (Kind::End, rest.find(['\n', '\r']).unwrap_or(rest.len())),
                c if is_blank(c) => (Kind::End, c.len_utf8()),
                '.' if rest.starts_with("..") => (Kind::Symbol(','), 2),
                // A full stop, as at the end of a displayed equation.
                '.' if rest[1..].trim_start_matches(' ').chars().next().is_none_or(|c| c < ' ') => {
                    (Kind::End, 1)
                }
                '0'..='9' | '.' => self.number(start)?,
                '∞' => (Kind::Number(f64::INFINITY), c.len_utf8()),
                c if "+-*/^_,;|=<>≤≥∈'!∫()[]{}".contains(c) => {
                    (Kind::Symbol(c), c.len_utf8())
                }
                _ => self.word(start, c)?,
            };
            if kind != Kind::End {
                self.follow_brackets(kind);
                let span = self.plain.source_of(start..start + length);
                integrals += usize::from(kind.is_any("∫"));
                // Later stages scan ahead from each of these, so their limits come first.
                if self.lists.len() > MAX_NESTING + 1 {
                    return Err(too_deep(&span));
                } else if integrals > MAX_MEMORY_TERMS {
                    return Err(Refusal::at(
                        &span,
                        format!("The limit on integrals is {MAX_MEMORY_TERMS}."),
                    )
                    .past_limit());
                }
                self.tokens.push(Token { kind, span, touches });
            }
            (start, touches) = (start + length, kind != Kind::End);
        }
        Ok(())
    }

    fn follow_brackets(&mut self, kind: Kind) {
        if kind.closer().is_some() {
            let is_list = match self.tokens.last().map(|token| token.kind) {
                Some(Kind::Name(name)) => {
                    self.names[name].builtin.is_none_or(|builtin| *builtin.arguments().end() > 1)
                }
                before => before.is_some_and(|kind| kind.is_any("∫∈")),
            };
            self.lists.push(is_list);
        } else if kind.closes() {
            self.lists.pop();
        } else if let (Kind::Symbol(','), Some(is_list)) = (kind, self.lists.last_mut()) {
            *is_list = true;
        }
    }

    fn number(&self, start: usize) -> Result<(Kind, usize)> {
        let text = &self.plain.text[start..];
        let digits = |from: usize| text.bytes().skip(from).take_while(u8::is_ascii_digit).count();
        let mut end = digits(0);
        let after = &text[end..];
        let is_point = after.starts_with('.') && !after.starts_with("..");
        let is_comma = after.starts_with(',') && digits(end + 1) > 0;
        if is_point || is_comma && self.lists.last() != Some(&true) {
            end += 1 + digits(end + 1);
        }
        if text[end..].starts_with(['e', 'E']) {
            let unsigned = end + 1 + usize::from(text[end + 1..].starts_with(['+', '-']));
            end = if digits(unsigned) > 0 { unsigned + digits(unsigned) } else { end };
        }
        let (typed, span) = (&text[..end], self.plain.source_of(start..start + end));
        if may_be_thousands(typed, ',') {
            let refusal = Refusal::at(&span, ambiguous_comma(typed));
            let [decimal, whole] = [".", ""].map(|mark| typed.replace(',', mark));
            return Err(refusal.replacing(&span, decimal).replacing(&span, whole));
        }
        match read_decimal(&typed.replace(',', ".")) {
            Some(value) if value.is_finite() => Ok((Kind::Number(value), end)),
            Some(_) => Err(Refusal::at(&span, "This number is too large.")),
            None => Err(Refusal::at(&span, "A decimal point needs a digit next to it.")),
        }
    }

    fn word(&mut self, start: usize, first: char) -> Result<(Kind, usize)> {
        let rest = &self.plain.text[start..];
        let mut word = &rest[..name_length(rest)];
        if word.is_empty() {
            return Err(self.stray(start, first));
        }
        // In D_t^a and D^a_t the subscript names the variable, and is no part of a name.
        let is_operator = ["D_", "D_t", "D_x", "D_C", "I_", "I_t", "CD_t"].contains(&word);
        if is_operator && rest[word.len()..].trim_start().starts_with(['^', '{', '*']) {
            word = word.split('_').next().unwrap_or(word);
        }
        let is_sign = |token: &Token| matches!(token.kind, Kind::Name(name) if self.names[name].is(&["D", "I"]));
        if matches!(&self.tokens[..], [.., sign, last] if last.kind.is_any("^") && is_sign(sign)) {
            word = word.strip_suffix("_t").unwrap_or(word);
        }
        // Mathematica marks a function's parameter as x_.
        let (length, word) = (word.len(), word.trim_end_matches('_'));
        let span = self.plain.source_of(start..start + length);
        let is_called = rest[length..].trim_start().starts_with(['(', '[']);
        let follows_subject = self.plain.text[..start].trim_end().ends_with("subject");
        let kind = match word {
            _ if JOINERS.contains(&word) => Kind::Symbol(','),
            "to" if follows_subject => Kind::End,
            "if" if !rest[length..].starts_with('(') => Kind::Symbol(','),
            "in" if is_called => Kind::Symbol('∈'),
            "inf" | "Inf" | "infinity" | "Infinity" | "oo" => Kind::Number(f64::INFINITY),
            _ if !is_name(word) || word.eq_ignore_ascii_case("nan") => {
                return Err(Refusal::at(&span, format!("\"{}\" cannot be a name.", excerpt(word))));
            }
            _ if self.names.len() >= MAX_EQUATION_NAMES => {
                let message = format!("The limit on different names is {MAX_EQUATION_NAMES}.");
                return Err(Refusal::at(&span, message).past_limit());
            }
            _ => {
                let name = self.names.add(word, self.overrides);
                // γ and gamma are one name, which is a function only where it is spelt out.
                self.names[name].builtin = self.names[name].builtin.or(Builtin::find(word));
                Kind::Name(name)
            }
        };
        Ok((kind, length))
    }

    fn stray(&self, start: usize, c: char) -> Refusal {
        let span = self.plain.source_of(start..start + c.len_utf8());
        let message = match c {
            '\\' => {
                let name = &self.plain.text[start + 1..];
                let name =
                    &name[..name.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(name.len())];
                format!("The LaTeX command \\{} is not known.", excerpt(name))
            }
            '%' => "A comment starts with #. For a remainder, write mod(a, b).".into(),
            '?' | ':' => "For a choice, write if(t < 1, a, b).".into(),
            '∑' => "Write out the terms of a sum.".into(),
            c if c < ' ' => "A control character has no meaning in an equation.".into(),
            _ => format!("\"{c}\" has no meaning in an equation."),
        };
        Refusal::at(&span, message)
    }
}

/// Whether `next` carries on the unfinished statement `before`, from another line.
fn continues(before: &[Token], next: &[Token]) -> bool {
    let count = |test: fn(Kind) -> bool| before.iter().filter(|token| test(token.kind)).count();
    let is_open = || count(|kind| kind.closer().is_some()) > count(Kind::closes);
    let has_equals = |tokens: &[Token]| tokens.iter().any(|token| token.kind.is_any("="));
    let is_cut = before.last().is_some_and(|last| last.kind.is_any("+-*/^="))
        || kind_at(next, 0).is_any("+-*/=");
    !(has_equals(next) && has_equals(before)) && (is_cut || is_open())
}

/// Parts statements at semicolons, at line ends, and at commas outside brackets.
fn split(mut tokens: &[Token]) -> Vec<Vec<Token>> {
    // Mathematica lists equations in braces.
    let is_filled = |token: &Token| !token.kind.is_any("\n;");
    let first = tokens.iter().position(is_filled).unwrap_or(0);
    let last = tokens.iter().rposition(is_filled).unwrap_or(0);
    let is_list = kind_at(tokens, first).is_any("{[") && past_bracket(tokens, first) == last + 1;
    if is_list && first < last && tokens[last].kind.closes() {
        tokens = &tokens[first + 1..last];
    }
    let mut joined: Vec<Vec<Token>> = Vec::new();
    for part in tokens.split(|token| token.kind.is_any(";")) {
        let first_line = joined.len();
        for line in part.split(|token| token.kind.is_any("\n")).filter(|line| !line.is_empty()) {
            match joined[first_line..].last_mut() {
                Some(before) if continues(before, line) => before.extend_from_slice(line),
                _ => joined.push(line.to_vec()),
            }
        }
    }
    let mut statements = Vec::new();
    for line in &joined {
        let mut open = 0;
        let parts = line.split(|token| {
            open += isize::from(token.kind.closer().is_some()) - isize::from(token.kind.closes());
            open == 0 && token.kind.is_any(",")
        });
        statements.extend(parts.filter(|part| !part.is_empty()).map(<[Token]>::to_vec));
    }
    statements
}
