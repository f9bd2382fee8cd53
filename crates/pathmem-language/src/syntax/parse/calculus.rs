//! Parses integrals and derivatives, in each way that they are printed.

use super::Parser;
use crate::fault::{Refusal, Result};
use crate::syntax::lex::{Kind as Tok, kind_at, past_bracket};
use crate::syntax::notation::INTEGRALS;
use crate::syntax::tree::{Expr, Integral, Kind, Mention, NameId};

impl Parser<'_> {
    /// Whether the token at `place` is one of `words`, which the user has not made their own.
    fn is_word(&self, place: usize, words: &[&str]) -> bool {
        let is_free = |name: NameId| self.names[name].is(words) && !self.names[name].is_claimed();
        matches!(kind_at(self.tokens, place), Tok::Name(name) if is_free(name))
    }

    fn is_integral(&self, place: usize) -> bool {
        match kind_at(self.tokens, place) {
            // Each integral scans ahead for others, so a lone letter is passed over quickly.
            Tok::Name(name) => self.names[name].text.len() > 2 && self.is_word(place, &INTEGRALS),
            kind => kind == Tok::Symbol('∫'),
        }
    }

    /// The place of the `D` or `I` of a fractional operator that comes next, as in `{}_0^C D^a`.
    fn fractional_sign(&self) -> Option<usize> {
        let kind = |place| kind_at(self.tokens, place);
        let is_empty_group = self.kind().is_any("{") && self.ahead(1).is_any("}");
        let mut place = self.next + 2 * usize::from(is_empty_group);
        while kind(place).is_any("^_") {
            if self.is_word(place + 1, &["CD", "cD"]) {
                return Some(place + 1);
            }
            let end = past_bracket(self.tokens, place + 1).max(place + 2);
            let is_usual = |at| {
                kind(at).is_any("{}")
                    || kind(at) == Tok::Number(0.0)
                    || self.is_word(at, &["C", "c"])
            };
            place = (place + 1..end).all(is_usual).then_some(end)?;
        }
        (self.is_word(place, &["D", "I"]) && kind(place + 1).is_any("^_")).then_some(place)
    }

    /// Whether an integral, a differential or a derivative's operator comes next.
    pub(super) fn starts_calculus(&self) -> bool {
        let is_marked = matches!(self.kind(), Tok::Differential(_) | Tok::Leibniz(..));
        let is_caputo = self.is_word(self.next, &["caputo", "Caputo"]);
        is_marked || is_caputo || self.is_integral(self.next) || self.fractional_sign().is_some()
    }

    /// Reads an integral or a derivative, if one comes next.
    pub(super) fn calculus(&mut self) -> Result<Option<Expr>> {
        let (start, is_called) = (self.next, self.ahead(1).closer().is_some());
        let has_list = || self.has_comma(start + 1);
        let expr = if self.is_integral(start) {
            self.integral()?
        } else if let Tok::Leibniz(order, by) = self.kind() {
            self.next += 1;
            let order = self.order(order, start)?;
            let operand = self.operand()?;
            self.derivative(start, operand, order, Some(by))
        } else if let Some(sign) = self.fractional_sign() {
            self.fractional(sign)?
        } else if is_called && self.is_word(start, &["caputo", "Caputo", "CaputoD"]) {
            self.derivative_call(true)?
        } else if is_called
            && (self.is_word(start, &["diff"]) || self.is_word(start, &["D"]) && has_list())
        {
            self.derivative_call(false)?
        } else {
            return Ok(None);
        };
        Ok(Some(expr))
    }

    /// Whether the bracket that opens at `place` holds a list.
    fn has_comma(&self, place: usize) -> bool {
        let (mut at, end) = (place + 1, past_bracket(self.tokens, place));
        while at < end && !kind_at(self.tokens, at).is_any(",") {
            at = past_bracket(self.tokens, at).max(at + 1);
        }
        at < end
    }

    /// What an operator acts on: one factor, with its power.
    fn operand(&mut self) -> Result<Expr> {
        if self.starts_factor() || matches!(self.kind(), Tok::Number(_)) {
            return self.signed();
        }
        let span = self.since(self.next - 1);
        let message = "What this operator acts on must come next, as in D^0.5 y or D^(1/2) y. To \
                       make D or I a constant, give it a value.";
        Err(Refusal::at(&span, message))
    }

    /// A derivative of `of`, which goes into primes if `of` is a name at the time `by`.
    pub(super) fn derivative(
        &self,
        start: usize,
        of: Expr,
        order: usize,
        by: Option<NameId>,
    ) -> Expr {
        let is_at_variable = |mention: &Mention| match &mention.arguments[..] {
            [at] => at.lone_name().is_some() && (by.is_none() || by == at.lone_name()),
            _ => false,
        };
        match of.kind {
            Kind::Name(mention) if by.is_none() && is_at_variable(&mention) => {
                let primes = mention.primes + order;
                self.node(start, Kind::Name(Mention { primes, ..mention }))
            }
            _ => self.node(start, Kind::Derivative { of: Box::new(of), order, by }),
        }
    }

    /// A limit or an order after `_` or `^`: one number or name, or a bracket.
    fn script(&mut self) -> Result<Expr> {
        let start = self.next;
        let is_negative = self.take('-');
        let (first, whole) = (self.next, self.tokens);
        if self.kind().closer().is_none() {
            self.tokens = &whole[..whole.len().min(first + 1)];
        } else {
            self.tokens = &whole[..past_bracket(whole, first)];
        }
        let script = self.signed();
        self.tokens = whole;
        Ok(if is_negative { self.node(start, Kind::Sum(vec![(true, script?)])) } else { script? })
    }

    fn fractional(&mut self, sign: usize) -> Result<Expr> {
        let (start, is_integral, mut order) = (self.next, self.is_word(sign, &["I"]), None);
        self.next = sign + 1;
        loop {
            if order.is_none() && self.take('^') {
                order = Some(self.script()?);
            } else if self.take('_') {
                // The subscript names the variable or the start, and only the usual ones will do.
                let end = past_bracket(self.tokens, self.next).max(self.next + 1);
                let is_other = |at| matches!(kind_at(self.tokens, at), Tok::Number(n) if n != 0.0);
                if end > self.tokens.len() || (self.next..end).any(is_other) {
                    let message =
                        "A fractional operator always reaches back to the start of the run.";
                    return Err(Refusal::at(&self.span(), message));
                }
                self.next = end;
            } else {
                break;
            }
        }
        let missing = || Refusal::at(&self.since(start), "The order is missing, as in D^0.5 y.");
        let order = Box::new(order.ok_or_else(missing)?);
        let of = Box::new(self.operand()?);
        Ok(self.node(start, Kind::Fractional { of, order, is_integral }))
    }

    /// The arguments of a call, with those of a final `(s, a, b)` or `s = a..b` set out in line.
    fn flat_arguments(&mut self) -> Result<Vec<Expr>> {
        self.bracket(self.kind().closer().unwrap_or(')'), &mut |parser| {
            let mut arguments = vec![parser.comparison()?];
            while parser.take(',') || arguments.len() == 2 && parser.take('=') {
                if parser.kind().closer().is_some() && parser.has_comma(parser.next) {
                    arguments.extend(parser.arguments()?);
                } else {
                    arguments.push(parser.sum()?);
                }
            }
            Ok(arguments)
        })
    }

    /// `caputo(y, a)` or `diff(y, t, 2)`, and Mathematica's forms of them.
    fn derivative_call(&mut self, is_caputo: bool) -> Result<Expr> {
        let start = self.next;
        self.next += 1;
        let mut rest = self.flat_arguments()?;
        let of = rest.remove(0);
        let whole = |order: &Expr| match order.kind {
            Kind::Number(order) if order.fract() == 0.0 && order <= 1e3 => Some(order as usize),
            _ => None,
        };
        let found = match &rest[..] {
            [order] | [_, order] if is_caputo => {
                let (of, order) = (Box::new(of), Box::new(order.clone()));
                return Ok(self.node(start, Kind::Fractional { of, order, is_integral: false }));
            }
            _ if is_caputo => None,
            [] => Some((1, None)),
            [only] => {
                whole(only).map(|order| (order, None)).or(only.lone_name().map(|by| (1, Some(by))))
            }
            [by, again] if by.lone_name() == again.lone_name() => {
                by.lone_name().map(|by| (2, Some(by)))
            }
            [by, order] => whole(order).zip(by.lone_name().map(Some)),
            _ => None,
        };
        let usage = if is_caputo {
            "Write caputo(y, order)."
        } else {
            "Write diff(y, t) or diff(y, t, 2)."
        };
        let (order, by) = found.ok_or_else(|| Refusal::at(&self.since(start), usage))?;
        Ok(self.derivative(start, of, self.order(order, start)?, by))
    }

    fn integral(&mut self) -> Result<Expr> {
        let (start, is_word) = (self.next, !self.kind().is_any("∫"));
        self.next += 1;
        let (mut from, mut to) = (None, None);
        loop {
            if from.is_none() && self.take('_') {
                from = Some(self.script()?);
            } else if to.is_none() && self.take('^') {
                to = Some(self.script()?);
            } else {
                break;
            }
        }
        if from.is_some() != to.is_some() {
            let message = "An integral takes both limits or none, as in ∫_0^t.";
            return Err(Refusal::at(&self.since(start), message));
        }
        if to.is_some()
            && self.kind().is_any("+-")
            && self.touches()
            && !self.tokens[self.next - 1].kind.closes()
        {
            let message =
                "It is not clear where this limit ends. Put it in braces, as in ∫_0^{t-1}.";
            return Err(Refusal::at(&self.since(start), message));
        }
        let limits = from.zip(to).map(<[Expr; 2]>::from);
        let (differential, end) = (self.find_differential(), past_bracket(self.tokens, self.next));
        let reach = if is_word { self.product_end(end, false) } else { self.tokens.len() };
        let is_call = limits.is_none()
            && self.kind().is_any("([")
            && (self.has_comma(self.next)
                || differential.is_none_or(|at| at < end && is_word || at >= reach));
        let integral = if is_call {
            self.integral_call(start, differential.filter(|at| *at < end))?
        } else if let Some(differential) = differential {
            self.printed_integral(differential, limits)?
        } else {
            Integral { integrand: self.product()?, dummy: None, limits }
        };
        Ok(self.node(start, Kind::Integral(Box::new(integral))))
    }

    /// The place of the differential that closes the integral whose integrand comes next.
    fn find_differential(&self) -> Option<usize> {
        let (mut place, mut brackets, mut inner) = (self.next, 0, 0);
        loop {
            match kind_at(self.tokens, place) {
                Tok::End | Tok::Symbol('=') => return None,
                Tok::Differential(_) if inner == 0 => return Some(place),
                Tok::Differential(_) => inner -= 1,
                kind if kind.closes() && brackets == 0 => return None,
                kind if kind.closes() => brackets -= 1,
                kind if kind.closer().is_some() => brackets += 1,
                Tok::Name(_)
                    if self.is_integral(place) && kind_at(self.tokens, place + 1).is_any("([") =>
                {
                    place = past_bracket(self.tokens, place + 1) - 1;
                }
                _ => inner += usize::from(self.is_integral(place)),
            }
            place += 1;
        }
    }

    /// Where the product that goes on at `place` ends.
    fn product_end(&self, mut place: usize, takes_integrals: bool) -> usize {
        loop {
            let kind = kind_at(self.tokens, place);
            let is_sign = kind.is_any("+-") && !kind_at(self.tokens, place - 1).is_any("*/^_");
            let is_end = kind == Tok::End || kind.closes() || kind.is_any("=,<>≤≥");
            if is_sign || is_end || !takes_integrals && self.is_integral(place) {
                return place;
            }
            place = past_bracket(self.tokens, place).max(place + 1);
        }
    }

    fn variable_at(&self, differential: Option<usize>) -> Option<NameId> {
        match kind_at(self.tokens, differential?) {
            Tok::Differential(name) => Some(name),
            _ => None,
        }
    }

    /// An integrand that ends at its differential, or goes on past it as in `ds/(t - s)`.
    fn printed_integral(
        &mut self,
        differential: usize,
        limits: Option<[Expr; 2]>,
    ) -> Result<Integral> {
        let dummy = self.variable_at(Some(differential));
        let mut end = self.next;
        while end <= differential {
            end = past_bracket(self.tokens, end).max(end + 1);
        }
        let further = self.product_end(end, differential == self.next);
        if self.tokens[end..further].iter().any(|token| Some(token.kind) == dummy.map(Tok::Name)) {
            end = further;
        }
        let (whole, outer) = (self.tokens, self.differential.replace(differential));
        let in_bars = std::mem::take(&mut self.in_bars);
        self.tokens = &whole[..end];
        let integrand = self.sum()?;
        if self.next < end {
            return Err(self.unexpected());
        }
        (self.tokens, self.differential, self.in_bars) = (whole, outer, in_bars);
        Ok(Integral { integrand, dummy, limits })
    }

    fn integral_call(&mut self, start: usize, differential: Option<usize>) -> Result<Integral> {
        let outer = std::mem::replace(&mut self.differential, differential);
        let mut rest = self.flat_arguments()?;
        self.differential = outer;
        let (integrand, mut dummy) = (rest.remove(0), self.variable_at(differential));
        if rest.len() % 2 == 1 {
            dummy = rest.remove(0).lone_name();
            if dummy.is_none() {
                rest.push(integrand.clone());
            }
        }
        if !matches!(rest.len(), 0 | 2) {
            let message = "Write int(f), int(f, from, to) or int(f, s, from, to).";
            return Err(Refusal::at(&self.since(start), message));
        }
        Ok(Integral { integrand, dummy, limits: rest.try_into().ok() })
    }
}
