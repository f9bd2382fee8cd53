//! Writes a formula so that it means the same among equations.

use super::Formula;
use super::lex::{Kind, Token, tokens};
use crate::syntax::functions::function;
use crate::syntax::spelling::Plain;
use pathmem_text::format_number;

/// The text `typed`, which is `formula` if it could be read. `rename` is given each name, whether
/// it is the user's own, and whether it is applied to something, as in `y(s)`.
pub fn for_equations(
    typed: &str,
    formula: Option<&Formula>,
    rename: &mut dyn FnMut(&str, Option<bool>, bool) -> String,
) -> String {
    let plain = Plain::new(typed).text;
    let is_pasted = formula.is_some_and(|formula| formula.is_respelt);
    let text = if is_pasted { &plain } else { typed };
    let Ok(tokens) = tokens(text) else { return typed.into() };
    let mut out = String::new();
    for (place, pair) in tokens.windows(2).enumerate() {
        let (Token { kind, span }, next) = (&pair[0], &pair[1]);
        let (word, opens) =
            (&text[span.clone()], matches!(next.kind, Kind::Symbol('(' | '[' | '{')));
        let is_function =
            function(word).is_some() && (opens || !word.eq_ignore_ascii_case("gamma"));
        match kind {
            Kind::Number(value) => out.push_str(&format_number(*value)),
            Kind::Symbol(',') => out.push_str(", "),
            Kind::Name if !is_function => {
                let is_own =
                    formula.map(|formula| formula.names.iter().any(|own| own.name == word));
                // In text that could not be read, y(s) and y(t-1) stay as they are.
                let is_applied = opens && formula.is_none();
                out.push_str(&rename(word, is_own, is_applied));
                // Here a name before a bracket is always a factor, and in equations it need not be.
                let is_divisor = place > 0 && matches!(tokens[place - 1].kind, Kind::Symbol('/'));
                out.push_str(if opens && !is_applied && !is_divisor { "*" } else { "" });
            }
            _ => out.push_str(word),
        }
        // y^2(t+1) is a product too.
        let is_power = matches!(kind, Kind::Raised(_))
            || place > 0
                && tokens[place - 1].kind == Kind::Symbol('^')
                && matches!(kind, Kind::Number(_));
        let base = tokens[..place].iter().rev().find(|token| token.kind != Kind::Symbol('^'));
        let is_of_function = base.is_some_and(|base| function(&text[base.span.clone()]).is_some());
        out.push_str(if opens && is_power && !is_of_function { "*" } else { "" });
        let has_gap = next.span.start > span.end || *kind == Kind::Name && next.kind == Kind::Name;
        out.push_str(if has_gap && !out.ends_with([' ', '*']) { " " } else { "" });
    }
    out
}
