//! Splits a formula into tokens.

use crate::syntax::functions::{Callable, function};
use crate::syntax::names::name_length;
use pathmem_text::{Problem, ambiguous_comma, is_blank, is_minus, may_be_thousands};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Number(f64),
    /// A whole power in raised digits.
    Raised(f64),
    Name,
    /// One of `+ - * / ^ , | ( ) [ ] { }`, whichever way it was written.
    Symbol(char),
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
}

/// How often the formula `text` holds `name`, in just that spelling.
pub fn count_name(text: &str, name: &str) -> usize {
    if text.len() > crate::limits::MAX_EQUATIONS || !text.contains(name) {
        return 0;
    }
    let tokens = tokens(text).unwrap_or_default();
    tokens.into_iter().filter(|token| &text[token.span.clone()] == name).count()
}

fn run(text: &str, wanted: fn(char) -> bool) -> usize {
    text.find(|c| !wanted(c)).unwrap_or(text.len())
}

fn digits(text: &str) -> usize {
    run(text, |c| c.is_ascii_digit())
}

fn raised(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺".chars().zip("0123456789-+".chars()).find(|pair| pair.0 == c).map(|pair| pair.1)
}

/// What a comma between two digits means inside the present bracket.
#[derive(Clone, Copy, PartialEq)]
enum Comma {
    Decimal,
    Separator,
    Unclear,
}

/// The meaning of commas in a list of arguments that starts at `rest`.
fn comma_in_arguments(rest: &str) -> Comma {
    let (mut depth, mut commas) = (0, 0);
    for c in rest.chars() {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' if depth == 0 => break,
            ')' | ']' | '}' => depth -= 1,
            ';' if depth == 0 => return Comma::Decimal,
            ',' if depth == 0 => commas += 1,
            _ => {}
        }
    }
    if commas == 1 { Comma::Separator } else { Comma::Unclear }
}

fn number(text: &str, start: usize, comma: Comma) -> Result<Token, Problem> {
    let mut end = start + digits(&text[start..]);
    let fraction = text.get(end + 1..).map_or(0, digits);
    let has_comma = text[end..].starts_with(',') && fraction > 0;
    if has_comma && comma == Comma::Unclear {
        let span = start..end + 1 + fraction;
        let typed = &text[span.clone()];
        let (decimal, two) = (typed.replace(',', "."), typed.replace(',', ", "));
        let message = format!(
            "\"{typed}\" is ambiguous here. Write {decimal} for one number, or {two} for two."
        );
        return Err(Problem::at(span.clone(), message).replacing(text, span, &decimal));
    }
    if text[end..].starts_with('.') || has_comma && comma == Comma::Decimal {
        end += 1 + fraction;
    }
    if let Some(exponent) = text[end..].strip_prefix(['e', 'E']) {
        let unsigned = exponent.strip_prefix(|c| c == '+' || is_minus(c)).unwrap_or(exponent);
        if digits(unsigned) > 0 {
            end = text.len() - unsigned.len() + digits(unsigned);
        }
    }
    let typed = &text[start..end];
    if may_be_thousands(typed, ',') {
        return Err(Problem::at(start..end, ambiguous_comma(typed)));
    }
    match pathmem_text::read_decimal(&typed.replace(',', ".").replace(is_minus, "-")) {
        Some(value) if value.is_finite() => {
            Ok(Token { kind: Kind::Number(value), span: start..end })
        }
        Some(_) => Err(Problem::at(start..end, "this number is too large.")),
        None => Err(Problem::at(start..end, "a decimal point needs a digit next to it.")),
    }
}

fn stray(text: &str, start: usize, c: char) -> Problem {
    let span = start..start + c.len_utf8();
    let problem = |message: &str| Problem::at(span.clone(), message);
    match c {
        '=' => {
            let unwanted = 0..text.len() - text[span.end..].trim_start().len();
            problem("type only what stands to the right of \"=\".").replacing(text, unwanted, "")
        }
        '<' | '>' | '≤' | '≥' | '?' => problem("for a condition use step, as in step(t - 1)."),
        '\'' | '′' | '’' => problem("write v for the first derivative."),
        '\\' => problem("formulas are plain text, not LaTeX.").replacing(text, span.clone(), ""),
        '%' => problem("for a remainder write mod(a, b)."),
        c if c < ' ' => problem("a control character has no meaning in a formula."),
        _ => problem(&format!("\"{c}\" has no meaning in a formula.")),
    }
}

/// The tokens of `text`, closed by [`Kind::End`].
pub(crate) fn tokens(text: &str) -> Result<Vec<Token>, Problem> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut commas = Vec::new();
    let mut start = 0;
    while let Some(c) = text[start..].chars().next() {
        let rest = &text[start..];
        let symbol = |symbol| (Kind::Symbol(symbol), c.len_utf8());
        let (kind, length) = match c {
            c if is_blank(c) => {
                start += c.len_utf8();
                continue;
            }
            '0'..='9' | '.' => {
                let token = number(text, start, commas.last().copied().unwrap_or(Comma::Decimal))?;
                (token.kind, token.span.len())
            }
            '*' if rest.starts_with("**") => (Kind::Symbol('^'), 2),
            '*' | '·' | '×' | '⋅' | '∗' | '∙' => symbol('*'),
            '/' | '÷' | '∕' | '⁄' => symbol('/'),
            ',' | ';' => symbol(','),
            '+' | '^' | '|' => symbol(c),
            '(' | '[' | '{' => {
                let callee = tokens.last().and_then(|last| function(&text[last.span.clone()]));
                commas.push(match callee {
                    Some(Callable::Two(_)) => comma_in_arguments(&rest[1..]),
                    _ => Comma::Decimal,
                });
                symbol(c)
            }
            ')' | ']' | '}' => {
                commas.pop();
                symbol(c)
            }
            c if is_minus(c) => symbol('-'),
            c if raised(c).is_some() => {
                let length = run(rest, |c| raised(c).is_some());
                let plain: String = rest.chars().map_while(raised).collect();
                let power = pathmem_text::finite(&plain);
                let fault = || Problem::at(start..start + length, "this power is not a number.");
                (Kind::Raised(power.ok_or_else(fault)?), length)
            }
            _ => match name_length(rest) {
                0 => return Err(stray(text, start, c)),
                length => (Kind::Name, length),
            },
        };
        tokens.push(Token { kind, span: start..start + length });
        start += length;
    }
    let end = tokens.last().map_or(0, |last| last.span.end);
    tokens.push(Token { kind: Kind::End, span: end..end });
    Ok(tokens)
}
