//! Spots text in a formula that can only be an integral, a delay or a start.
//!
//! A formula reads only the present. Left alone, it would take `y(s)` as a product with a new
//! slider `s`, and so solve another equation than the one meant.

use super::lex::{Kind, Token, tokens};
use pathmem_text::{Problem, excerpt};

/// The first such text, with a message that names it.
pub fn find(
    text: &str,
    variables: &[&str],
    values: &dyn Fn(&str) -> Option<f64>,
) -> Option<Problem> {
    let is_kernel = variables == ["d"];
    if variables.len() < 2 && !is_kernel || text.len() > crate::limits::MAX_VALUE {
        return None;
    }
    let refuse = |span: std::ops::Range<usize>, what: &str| {
        let message = format!(
            "{} {what} Write the whole problem in the key equations.",
            excerpt(&text[span.clone()])
        );
        Some(Problem::at(span, message))
    };
    const INTEGRAL: &str = "is an integral, which this formula cannot hold.";
    if let Some((start, sign)) =
        ["∫", "\\int"].iter().find_map(|sign| Some((text.find(sign)?, sign)))
    {
        return refuse(start..start + sign.len(), INTEGRAL);
    }
    let tokens = tokens(text).ok()?;
    let word = |token: &Token| &text[token.span.clone()];
    let is_unset = |token: &Token, name: &str| word(token) == name && values(name).is_none();
    let is_memory_model = is_kernel
        || variables.ends_with(&["v", "t"]) && variables[0] == "y"
        || variables.contains(&"m");
    let is_state =
        |name: &str| name != "t" && variables.contains(&name) || is_kernel && name == "y";
    for (place, token) in tokens.iter().enumerate() {
        let rest = &tokens[place + 1..];
        let opens = rest.first().is_some_and(|next| matches!(next.kind, Kind::Symbol('(' | '[')));
        if opens && is_unset(token, "int") {
            return refuse(token.span.clone(), INTEGRAL);
        }
        let close = rest.iter().position(|token| matches!(token.kind, Kind::Symbol(')' | ']')));
        let Some(close) = close.filter(|_| opens && is_state(word(token))) else { continue };
        let (inside, span, name) =
            (&rest[1..close], token.span.start..rest[close].span.end, word(token));
        let is_time = |token: &Token| word(token).eq_ignore_ascii_case("t");
        let is_plain =
            |token: &Token| token.kind != Kind::Name || is_time(token) || word(token) == "s";
        let what = match inside {
            _ if inside.iter().any(|token| is_unset(token, "s")) && inside.iter().all(is_plain) => {
                format!(
                    "is the past of {name}, as under an integral. This formula reads only the present."
                )
            }
            [Token { kind: Kind::Number(0.0), .. }] => {
                format!("is the start of {name}. This formula reads only the present.")
            }
            [first, Token { kind: Kind::Symbol('-'), .. }, ..]
            | [first, Token { kind: Kind::Symbol('/'), .. }, Token { kind: Kind::Number(_), .. }]
                if is_time(first) =>
            {
                format!(
                    "is ambiguous. For a product, write {name}*(…). A delay does not fit in this formula."
                )
            }
            _ => continue,
        };
        return refuse(span, &what);
    }
    let is_age = |three: &&[Token]| {
        let pair = [word(&three[0]), word(&three[2])];
        three[1].kind == Kind::Symbol('-')
            && (pair == ["t", "s"] || pair == ["s", "t"])
            && values("s").is_none()
    };
    if let Some(age) = tokens.windows(3).find(is_age).filter(|_| is_memory_model) {
        let what = "is the age of a memory, which this formula cannot read.";
        return refuse(age[0].span.start..age[2].span.end, what);
    }
    let time = tokens.iter().find(|token| is_kernel && is_unset(token, "t"))?;
    refuse(
        time.span.clone(),
        "is a time, but this kernel is a function of the distance d = y(t) − y(s) alone.",
    )
}
