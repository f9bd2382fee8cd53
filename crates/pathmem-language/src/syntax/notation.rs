//! Recognises notation that looks like names: `dy/dt`, the `ds` of an integral, and products
//! printed without a gap, such as `xy`.

use super::lex::{Kind, Token, kind_at, past_bracket};
use crate::limits::MAX_ORDER;
use crate::syntax::functions::FUNCTIONS;
use crate::syntax::mathml::greek;
use crate::syntax::names::{Name, Names, Overrides, PI, is_name};
use crate::syntax::tree::NameId;

/// Words for an integral that take the integrand as their first argument.
pub(crate) const INTEGRALS: [&str; 7] =
    ["int", "Int", "integral", "Integral", "integrate", "Integrate", "NIntegrate"];

/// Words for a derivative, likewise.
const DERIVATIVES: [&str; 4] = ["caputo", "Caputo", "CaputoD", "diff"];

const PRIME: Kind = Kind::Symbol('\'');

pub(crate) struct Notation<'a> {
    pub names: &'a mut Names,
    pub overrides: Overrides<'a>,
}

/// Whether `text` can follow the d of a differential: a letter, with any index.
fn is_variable(text: &str) -> bool {
    let stem = &text[..text.find(|c: char| !c.is_alphabetic()).unwrap_or(text.len())];
    stem.chars().count() == 1 || greek(stem).is_some()
}

/// Whether `name` is a word for an integral or a derivative.
fn is_word(name: &Name) -> bool {
    name.is(&INTEGRALS) || name.is(&DERIVATIVES)
}

/// Whether `name`, which opens `call`, is an integral or a derivative, as in `D[y[t], t]`.
fn is_operator(name: &Name, call: &[Token]) -> bool {
    let is_nested = || {
        call.iter().filter(|token| token.kind.closes()).count() > 1
            && call.iter().any(|token| token.kind.is_any(","))
    };
    is_word(name) || name.is(&["D"]) && is_nested()
}

/// A whole power at `place`, as `^2` or `^{2}`, and the place after it.
fn whole_power(tokens: &[Token], place: usize) -> Option<(usize, usize)> {
    let end = past_bracket(tokens, place + 1).max(place + 2);
    let number = if end == place + 4 { place + 2 } else { end - 1 };
    match (kind_at(tokens, place), kind_at(tokens, number)) {
        (Kind::Symbol('^'), Kind::Number(power)) if power.fract() == 0.0 && power >= 1.0 => {
            Some(((power as usize).min(MAX_ORDER + 1), end))
        }
        _ => None,
    }
}

impl Notation<'_> {
    /// What follows the d, if the token at `place` is a name that starts with one.
    fn after_d(&self, tokens: &[Token], place: usize) -> Option<String> {
        let Kind::Name(name) = kind_at(tokens, place) else { return None };
        self.names[name].text.strip_prefix('d').map(String::from)
    }

    /// The variable of `ds` or `d s` at `place`, and the place after it.
    fn differential(&mut self, tokens: &[Token], place: usize) -> Option<(NameId, usize)> {
        let rest = self.after_d(tokens, place)?;
        match kind_at(tokens, place + 1) {
            Kind::Name(name) if rest.is_empty() && self.names[name].is_letter() => {
                Some((name, place + 2))
            }
            _ if is_variable(&rest) => Some((self.names.add(&rest, self.overrides), place + 1)),
            _ => None,
        }
    }

    /// The tokens that stand for `dy/dt` or its like at `start`, and the place after it.
    fn leibniz(&mut self, tokens: &[Token], start: usize) -> Option<(Vec<Token>, usize)> {
        let rest = self.after_d(tokens, start)?;
        // The order may be written as in d2y/dt2.
        let joined = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &rest[..rest.len() - joined.len()];
        let power = whole_power(tokens, start + 1).filter(|_| rest.is_empty());
        let (order, operand) = power.unwrap_or((digits.parse().unwrap_or(1), start + 1));
        let is_named = joined.is_empty() && matches!(kind_at(tokens, operand), Kind::Name(_));
        let bar = past_bracket(tokens, operand + usize::from(is_named));
        if !kind_at(tokens, bar).is_any("/") || !(joined.is_empty() || is_name(joined)) {
            return None;
        }
        let is_fenced = kind_at(tokens, bar + 1).closer().is_some();
        let (mut by, mut end) = self.differential(tokens, bar + 1 + usize::from(is_fenced))?;
        let variable = self.names[by].text.clone();
        if let Some(stem) = variable.strip_suffix(digits).filter(|_| !digits.is_empty()) {
            by = self.names.add(stem, self.overrides);
        } else if order > 1 {
            (_, end) = whole_power(tokens, end).filter(|power| power.0 == order)?;
        }
        if is_fenced && !kind_at(tokens, end).closes() || !(1..=MAX_ORDER + 1).contains(&order) {
            return None;
        }
        end += usize::from(is_fenced);
        let span = tokens[start].span.start..tokens[end - 1].span.end.max(tokens[start].span.end);
        let token = |kind| Token { kind, span: span.clone(), touches: false };
        let mut out = vec![token(Kind::Leibniz(order, by))];
        if !joined.is_empty() {
            out.push(token(Kind::Name(self.names.add(joined, self.overrides))));
        }
        out.extend_from_slice(&tokens[operand..bar]);
        // In dy/dt(0), the bracket says where the derivative is taken.
        if out.len() == 2 && kind_at(tokens, end).closer().is_some() {
            out[0] = token(out[1].kind);
            out.splice(1.., vec![token(PRIME); order]);
        }
        // The power in \frac{dy}{dt}^2 is that of the whole derivative.
        if out.len() > 1 && kind_at(tokens, end).is_any("^") {
            out.insert(0, token(Kind::Symbol('{')));
            out.push(token(Kind::Symbol('}')));
        }
        Some((out, end))
    }

    /// Marks the derivatives and the differentials of one statement.
    pub fn mark_calculus(&mut self, tokens: &[Token]) -> Vec<Token> {
        let (mut out, mut place, mut open_integrals) = (Vec::with_capacity(tokens.len()), 0, 0);
        let mut primed_variables = Vec::from_iter(self.names.find("t"));
        let mut is_written = vec![false; self.names.len()];
        for token in tokens {
            if let Kind::Name(name) = token.kind {
                is_written[name] = true;
            }
        }
        while let Some(token) = tokens.get(place) {
            if let Some((marked, end)) = self.leibniz(tokens, place) {
                out.extend(marked);
                place = end;
                continue;
            }
            // y(t = 0) is y(0).
            if let (Kind::Name(name), Kind::Symbol('=')) = (token.kind, kind_at(tokens, place + 1))
                && place > 1
                && tokens[place - 1].kind.is_any("(")
                && self.names[name].is(&["t", "x"])
            {
                place += 2;
                continue;
            }
            let found = if open_integrals > 0 { self.differential(tokens, place) } else { None };
            // With a constant d, "d y(s)" is a product.
            let stands = |name: NameId| is_written.get(name) == Some(&true);
            let found = found.filter(|&(name, end)| {
                let is_applied = kind_at(tokens, end).closer().is_some() && tokens[end].touches;
                let is_usual = self.names[name].is(&["s", "tau", "τ", "u"]);
                if end == place + 2 { !is_applied || is_usual } else { is_usual || stands(name) }
            });
            if let Some((mut name, mut end)) = found {
                if kind_at(tokens, end) == PRIME {
                    primed_variables.push(name);
                    (name, end) = (self.primed(name), end + 1);
                }
                let span = token.span.start..tokens[end - 1].span.end.max(token.span.end);
                out.push(Token { kind: Kind::Differential(name), span, touches: false });
                (place, open_integrals) = (end, open_integrals - 1);
                continue;
            }
            let is_word = matches!(token.kind, Kind::Name(name) if self.names[name].is(&INTEGRALS));
            open_integrals += usize::from(is_word || token.kind.is_any("∫"));
            out.push(token.clone());
            place += 1;
        }
        // The variable of an integral may be t′.
        out.dedup_by(|next, token| match token.kind {
            Kind::Name(name) if next.kind == PRIME && primed_variables.contains(&name) => {
                (token.kind, token.span.end) = (Kind::Name(self.primed(name)), next.span.end);
                true
            }
            _ => false,
        });
        out
    }

    fn primed(&mut self, name: NameId) -> NameId {
        let text = format!("{}′", self.names[name].text);
        self.names.add(&text, &|_| None)
    }

    /// Notes which name a statement gives a value or a definition.
    pub fn note_head(&mut self, tokens: &[Token]) {
        let sides = tokens.split_inclusive(|token| token.kind.is_any("="));
        for side in sides.filter(|side| kind_at(side, side.len() - 1).is_any("=")) {
            let Kind::Name(name) = side[0].kind else { continue };
            let (name, is_letter) = (&mut self.names[name], |kind| matches!(kind, Kind::Name(_)));
            if side.len() == 2 {
                name.is_stated = true;
            } else if past_bracket(side, 1) == side.len() - 1 && !is_operator(name, side) {
                let is_simple = side.len() == 5 && is_letter(side[2].kind);
                let is_free = name.builtin.is_none_or(|f| f.can_be_redefined() && is_simple);
                name.is_defined |= is_free;
            }
        }
    }

    pub fn note_primes(&mut self, tokens: &[Token]) {
        for (place, pair) in tokens.windows(2).enumerate() {
            match (pair[0].kind, pair[1].kind) {
                (Kind::Name(name), PRIME) => self.names[name].is_primed = true,
                (Kind::Leibniz(..), Kind::Name(name)) => {
                    let name = &mut self.names[name];
                    let is_fractional =
                        name.is(&["D", "I"]) && kind_at(tokens, place + 2).is_any("^_");
                    name.is_primed |= name.builtin.is_none() && !is_word(name) && !is_fractional;
                }
                _ => {}
            }
        }
    }

    /// The names that `text` is a product of, with the longest taken first. In LaTeX any letter
    /// is a name; elsewhere, only the time, π and what the user has declared. The name of a function
    /// is never taken apart, so `sint` is no product.
    fn factors(&self, mut text: &str, is_latex: bool) -> Option<Vec<String>> {
        let is_declared = |piece: &str| {
            let name = self.names.find(piece).map(|name| &self.names[name]);
            ["t", "i"].contains(&piece)
                || PI.contains(&piece)
                || name.is_some_and(|name| name.has_value() || name.is_defined)
        };
        let (mut factors, mut varies) = (Vec::new(), false);
        while !text.is_empty() {
            let known = (1..=text.len()).rev().find(|length| is_declared(&text[..*length]));
            let opens = |word: &str| {
                text.get(..word.len()).is_some_and(|head| head.eq_ignore_ascii_case(word))
            };
            if FUNCTIONS.iter().any(|(word, _)| word.len() > known.unwrap_or(0) && opens(word)) {
                return None;
            }
            let is_letter = is_latex && text.starts_with(char::is_alphabetic);
            let (piece, rest) = text.split_at(known.or(is_letter.then_some(1))?);
            let is_function =
                self.names.find(piece).is_some_and(|name| self.names[name].is_defined);
            varies |= piece == "t" || is_function;
            factors.push(piece.into());
            text = rest;
        }
        (varies && factors.len() > 1 && (!is_latex || factors.len() <= 3)).then_some(factors)
    }

    /// Splits each name that can only be a product, and says so in `notes`.
    pub fn split_products(
        &mut self,
        tokens: &mut Vec<Token>,
        source: &str,
        notes: &mut Vec<String>,
    ) {
        let is_latex = source.contains('\\');
        for place in (0..tokens.len()).rev() {
            let Token { kind: Kind::Name(id), span, .. } = tokens[place].clone() else { continue };
            let name = &self.names[id];
            let is_known = name.has_value() || name.is_defined || name.builtin.is_some();
            if is_known || is_word(name) || name.text.len() == 1 || greek(&name.text).is_some() {
                continue;
            }
            // What a power or a quotient would take of it is not plain to see.
            let is_operand = place > 0 && tokens[place - 1].kind.is_any("/^");
            let is_verbatim = source.get(span.clone()) == Some(&name.text) && name.text.is_ascii();
            let is_wrapped =
                source[..span.start].ends_with("rm{") || source[..span.start].ends_with("text{");
            if is_operand || !is_verbatim || is_wrapped {
                continue;
            }
            let is_exponential =
                name.is(&["te", "xe", "se"]) && kind_at(tokens, place + 1).is_any("^");
            let letters = || name.text.chars().map(String::from).collect();
            let factors =
                is_exponential.then(letters).or_else(|| self.factors(&name.text, is_latex));
            let Some(factors) = factors else { continue };
            let note = format!("{} is read as the product {}.", name.text, factors.join("·"));
            if !notes.contains(&note) {
                notes.push(note);
            }
            let mut start = span.start;
            let pieces = factors.iter().map(|factor| {
                start += factor.len();
                let kind = Kind::Name(self.names.add(factor, self.overrides));
                Token { kind, span: start - factor.len()..start, touches: true }
            });
            tokens.splice(place..=place, pieces.collect::<Vec<_>>());
        }
    }
}
