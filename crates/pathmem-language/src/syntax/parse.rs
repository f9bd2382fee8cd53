//! Parses the tokens of one statement by recursive descent.
//!
//! ```text
//! statement  = comparison { "=" comparison }
//! comparison = sum { ("<" | ">" | "≤" | "≥") sum }
//! sum        = product { ("+" | "-") product }
//! product    = signed { ("*" | "/") signed | power }
//! signed     = ("+" | "-") signed | power
//! power      = atom { "'" | "!" } [ "^" signed ]
//! atom       = number | name { "'" } [ "(" arguments ")" ] | "(" comparison ")" | "|" sum "|"
//!            | an integral or a derivative
//! ```

mod calculus;

use super::lex::{Kind as Tok, Token, kind_at, past_bracket, too_deep};
use crate::fault::{Refusal, Result};
use crate::limits::{MAX_NESTING, MAX_ORDER};
use crate::syntax::functions::{Builtin, Callable};
use crate::syntax::mathml::greek;
use crate::syntax::names::Names;
use crate::syntax::tree::{Expr, Kind, Mention, NameId};
use pathmem_graph::{Binary, Unary};
use pathmem_text::excerpt;
use std::ops::Range;

/// What a statement is parsed with.
pub(crate) struct Context<'a> {
    pub text: &'a str,
    pub names: &'a Names,
    /// The serial numbers of names whose bracket is a factor, and holds no argument.
    pub products: &'a [usize],
}

struct Parser<'a> {
    context: &'a Context<'a>,
    names: &'a Names,
    /// The tokens up to the end of the statement, or of the integrand being read.
    tokens: &'a [Token],
    first_serial: usize,
    next: usize,
    depth: usize,
    /// Whether a `|` would close an absolute value.
    in_bars: bool,
    /// The place of the differential that belongs to the integrand being read.
    differential: Option<usize>,
}

/// The sides of a statement, between its equals signs.
pub(crate) fn sides(
    context: &Context<'_>,
    tokens: &[Token],
    first_serial: usize,
) -> Result<Vec<Expr>> {
    let (names, differential) = (context.names, None);
    let mut parser = Parser {
        context,
        names,
        tokens,
        first_serial,
        next: 0,
        depth: 0,
        in_bars: false,
        differential,
    };
    let mut sides = vec![parser.comparison()?];
    while parser.take('=') {
        sides.push(parser.comparison()?);
    }
    if parser.kind() == Tok::End { Ok(sides) } else { Err(parser.unexpected()) }
}

fn less(lesser: Expr, greater: Expr, or_equal: bool) -> Expr {
    let span = lesser.span.start.min(greater.span.start)..lesser.span.end.max(greater.span.end);
    Expr { kind: Kind::Less { sides: Box::new([lesser, greater]), or_equal }, span }
}

impl Parser<'_> {
    fn kind(&self) -> Tok {
        self.ahead(0)
    }

    fn ahead(&self, count: usize) -> Tok {
        kind_at(self.tokens, self.next + count)
    }

    fn touches(&self) -> bool {
        self.tokens.get(self.next).is_some_and(|token| token.touches)
    }

    /// The bytes of the next token, or of the last if there is none.
    fn span(&self) -> Range<usize> {
        self.tokens.get(self.next).or(self.tokens.last()).map_or(0..0, |token| token.span.clone())
    }

    /// The bytes of the tokens from `start` up to the next.
    fn since(&self, start: usize) -> Range<usize> {
        let spans = self.tokens[start..self.next].iter().map(|token| token.span.clone());
        spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(self.span())
    }

    fn quote(&self, span: &Range<usize>) -> String {
        excerpt(&self.context.text[span.clone()])
    }

    fn node(&self, start: usize, kind: Kind) -> Expr {
        Expr { kind, span: self.since(start) }
    }

    fn take(&mut self, symbol: char) -> bool {
        let found = self.kind() == Tok::Symbol(symbol);
        self.next += usize::from(found);
        found
    }

    /// The fault of a token that follows a whole expression.
    fn unexpected(&self) -> Refusal {
        let (span, word) = (self.span(), self.quote(&self.span()));
        match self.kind() {
            kind if kind.closes() => {
                Refusal::at(&span, format!("This \"{word}\" closes no bracket."))
                    .replacing(&span, "")
            }
            Tok::Symbol(',') => {
                Refusal::at(&span, "A comma belongs between statements or a function's arguments.")
            }
            _ => Refusal::at(&span, format!("\"{word}\" is out of place.")),
        }
    }

    fn comparison(&mut self) -> Result<Expr> {
        let (start, mut left, mut links) = (self.next, self.sum()?, Vec::new());
        // The middle of a chain is copied, so one chain inside another could double without end.
        let is_plain =
            |middle: &Expr| !middle.any(&mut |part| matches!(part.kind, Kind::Less { .. }));
        if self.kind() == Tok::Symbol('∈') && self.ahead(1).closer().is_some() && is_plain(&left)
        {
            self.next += 2;
            let from = self.sum()?;
            let to = if self.take(',') { self.sum()? } else { return Err(self.unexpected()) };
            self.next += usize::from(self.kind().closes());
            links = vec![(false, less(from, left.clone(), true)), (false, less(left, to, true))];
            return Ok(self.node(start, Kind::Product(links)));
        }
        while let Tok::Symbol(sign @ ('<' | '>' | '≤' | '≥')) = self.kind() {
            if links.len() == 2 || links.len() == 1 && !is_plain(&left) {
                return Err(self.unexpected());
            }
            self.next += 1;
            let (right, or_equal) = (self.sum()?, matches!(sign, '≤' | '≥'));
            let link = match sign {
                '<' | '≤' => less(left, right.clone(), or_equal),
                _ => less(right.clone(), left, or_equal),
            };
            links.push((false, link));
            left = right;
        }
        Ok(match links.len() {
            0 => left,
            1 => links.remove(0).1,
            _ => self.node(start, Kind::Product(links)),
        })
    }

    fn sum(&mut self) -> Result<Expr> {
        let (start, first) = (self.next, self.product()?);
        if !self.kind().is_any("+-") {
            return Ok(first);
        }
        let mut terms = vec![(false, first)];
        while let Tok::Symbol(sign @ ('+' | '-')) = self.kind() {
            self.next += 1;
            terms.push((sign == '-', self.product()?));
        }
        Ok(self.node(start, Kind::Sum(terms)))
    }

    fn starts_factor(&self) -> bool {
        match self.kind() {
            Tok::Name(_) | Tok::Differential(_) | Tok::Leibniz(..) | Tok::Symbol('∫') => true,
            Tok::Symbol('|') => !self.in_bars,
            kind => kind.closer().is_some(),
        }
    }

    fn product(&mut self) -> Result<Expr> {
        let (start, mut factors, mut divides) = (self.next, Vec::new(), false);
        loop {
            let first = self.next;
            if self.differential == Some(first) && !divides {
                self.next += 1;
            } else {
                factors.push((divides, self.signed()?));
            }
            if divides && self.starts_factor() && !self.ends_divisor(&factors) {
                return Err(self.unclear_reach(first, "divide by"));
            }
            divides = self.take('/');
            if divides || self.take('*') || self.starts_factor() {
                continue;
            }
            if let Tok::Number(_) = self.kind() {
                let span = self.span();
                let message = format!("An operator is missing before {}.", self.quote(&span));
                return Err(Refusal::at(&span, message).replacing(&span, "*…"));
            }
            break;
        }
        if factors.first().is_none_or(|first| first.0) {
            factors.insert(0, (false, self.node(start, Kind::Number(1.0))));
        }
        Ok(if factors.len() == 1 {
            factors.remove(0).1
        } else {
            self.node(start, Kind::Product(factors))
        })
    }

    /// Whether nobody would take the factor that comes next as a part of the divisor before it.
    fn ends_divisor(&self, factors: &[(bool, Expr)]) -> bool {
        let is_number = |factor: &(bool, Expr)| match &factor.1.kind {
            Kind::Sum(terms) => terms.len() == 1 && matches!(terms[0].1.kind, Kind::Number(_)),
            kind => matches!(kind, Kind::Number(_)),
        };
        let is_fraction =
            factors.iter().rev().take(2).filter(|factor| is_number(factor)).count() == 2;
        let is_pi = matches!(self.kind(), Tok::Name(name) if self.names[name].is(&["pi", "π"]));
        let divisor = &factors[factors.len() - 1].1;
        let has_bracket = self.context.text[divisor.span.clone()].contains([')', ']', '}']);
        self.starts_calculus() || !self.touches() && (has_bracket || is_fraction && !is_pi)
    }

    /// The fault in `1/2x` and `e^2x`, where the operand from `start` has a factor next to it.
    fn unclear_reach(&mut self, start: usize, action: &str) -> Refusal {
        let first = self.since(start);
        while self.starts_factor() && !self.starts_calculus() {
            if let Err(refusal) = self.signed() {
                return refusal;
            }
        }
        let span = self.since(start);
        let (whole, alone) = (self.quote(&span), self.quote(&first));
        let message = format!(
            "This implied product is ambiguous. Write ({whole}) to {action} all of it, or put * \
             after {alone} to {action} that alone."
        );
        Refusal::at(&span, message).replacing(&span, "(…)").replacing(&first, "…*")
    }

    fn signed(&mut self) -> Result<Expr> {
        if self.depth > MAX_NESTING {
            return Err(too_deep(&self.span()));
        }
        self.depth += 1;
        let start = self.next;
        let expr = if self.take('-') {
            let operand = self.signed()?;
            self.node(start, Kind::Sum(vec![(true, operand)]))
        } else if self.take('+') {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn primes(&mut self) -> Result<usize> {
        let start = self.next;
        while self.take('\'') {}
        self.order(self.next - start, start)
    }

    /// Checks the order of a derivative that was written from `start` on.
    fn order(&self, order: usize, start: usize) -> Result<usize> {
        if order > MAX_ORDER {
            let message = format!("The limit on the order of a derivative is {MAX_ORDER}.");
            return Err(Refusal::at(&self.since(start), message).past_limit());
        }
        Ok(order)
    }

    fn power(&mut self) -> Result<Expr> {
        let (start, mut base) = (self.next, self.atom()?);
        if let order @ 1.. = self.primes()? {
            base = self.derivative(start, base, order, None);
        }
        if self.take('!') {
            let one = self.node(start, Kind::Number(1.0));
            let next = self.node(start, Kind::Sum(vec![(false, base), (false, one)]));
            base = self.node(start, Kind::Call(Builtin::one(Unary::Gamma), vec![next]));
        }
        if !self.take('^') {
            return Ok(base);
        }
        if self.kind().is_any("*") || self.kind().is_any("{") && self.ahead(1).is_any("*") {
            self.next = past_bracket(self.tokens, self.next).max(self.next + 1);
            return Ok(self.node(start, Kind::Call(Builtin::Conj, vec![base])));
        }
        let (first, exponent) = (self.next, self.signed()?);
        if self.starts_factor() && !self.ends_exponent(&base) {
            return Err(self.unclear_reach(first, "raise to"));
        }
        Ok(self.node(start, Kind::Power(Box::new([base, exponent]))))
    }

    /// Whether nobody would take the factor that comes next as a part of the exponent before it.
    fn ends_exponent(&self, base: &Expr) -> bool {
        let is_exponential = matches!(base.kind, Kind::Number(_))
            || base.lone_name().is_some_and(|name| {
                self.names[name].is(&["e", "E"]) && !self.names[name].is_claimed()
            });
        let is_applied = self.ahead(1).closer().is_some() || self.ahead(1).is_any("'");
        let is_call = matches!(self.kind(), Tok::Name(_)) && is_applied && !self.touches();
        let is_bracketed = self.tokens[self.next - 1].kind.closes();
        !is_exponential || is_bracketed || is_call || self.starts_calculus()
    }

    fn atom(&mut self) -> Result<Expr> {
        let start = self.next;
        if let Some(expr) = self.calculus()? {
            return Ok(expr);
        }
        match self.kind() {
            Tok::Number(value) => {
                self.next += 1;
                Ok(self.node(start, Kind::Number(value)))
            }
            Tok::Name(name) => self.name(name),
            Tok::Symbol('|') => {
                let inner = self.bracket('|', &mut Self::sum)?;
                Ok(self.node(start, Kind::Call(Builtin::one(Unary::Abs), vec![inner])))
            }
            Tok::Differential(_) => Err(self.unexpected()),
            Tok::End => {
                let message = format!("Something must follow \"{}\".", self.quote(&self.span()));
                Err(Refusal::at(&self.span(), message))
            }
            kind => match kind.closer() {
                Some(close) => {
                    let inner = self.bracket(close, &mut Self::comparison)?;
                    Ok(self.node(start, inner.kind))
                }
                None => {
                    let message =
                        format!("A value is missing before \"{}\".", self.quote(&self.span()));
                    Err(Refusal::at(&self.span(), message))
                }
            },
        }
    }

    /// Reads from an opening bracket to `close`.
    fn bracket<T>(
        &mut self,
        close: char,
        inside: &mut dyn FnMut(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let open = self.span();
        self.next += 1;
        let outer = std::mem::replace(&mut self.in_bars, close == '|');
        let contents = inside(self)?;
        self.in_bars = outer;
        if self.take(close) {
            return Ok(contents);
        }
        let message = format!("This \"{}\" is not closed by a \"{close}\".", self.quote(&open));
        let (refusal, here) = (Refusal::at(&open, message), self.span());
        Err(match self.kind() {
            Tok::End => refusal.replacing(&(here.end..here.end), close),
            Tok::Symbol('=') => refusal,
            kind if kind.closes() => refusal.replacing(&here, close),
            _ => self.unexpected(),
        })
    }

    /// Reads a list in the brackets that open next.
    fn arguments(&mut self) -> Result<Vec<Expr>> {
        self.bracket(self.kind().closer().unwrap_or(')'), &mut |parser| {
            let mut arguments = vec![parser.comparison()?];
            while parser.take(',') {
                arguments.push(parser.comparison()?);
            }
            Ok(arguments)
        })
    }

    /// Whether a name's arguments could open at `place`. Braces are LaTeX's, and hold a factor,
    /// except in `y{\left(t\right)}`.
    fn opens_arguments(&self, place: usize) -> bool {
        let wraps = || {
            let is_whole =
                past_bracket(self.tokens, place + 1) + 1 == past_bracket(self.tokens, place);
            kind_at(self.tokens, place + 1).is_any("(") && is_whole
        };
        let kind = kind_at(self.tokens, place);
        kind.is_any("([") || kind.is_any("{") && wraps()
    }

    /// The number in a power such as `^2` or `^{2}` that comes next, and the place after it.
    fn plain_power(&self) -> Option<(f64, usize)> {
        match [0, 1, 2, 3].map(|count| self.ahead(count)) {
            [Tok::Symbol('^'), Tok::Number(power), ..] => Some((power, self.next + 2)),
            [Tok::Symbol('^'), Tok::Symbol('{'), Tok::Number(power), Tok::Symbol('}')] => {
                Some((power, self.next + 4))
            }
            _ => None,
        }
    }

    /// Takes the order of a derivative written as in `y^{(4)}` or `y^(4)(t)`.
    fn raised_order(&mut self) -> usize {
        use Tok::{Number, Symbol};
        let (order, length) = match [0, 1, 2, 3, 4, 5, 6].map(|count| self.ahead(count)) {
            [Symbol('^'), Symbol('{'), Symbol('('), Number(order), Symbol(')'), Symbol('}'), _] => {
                (order, 6)
            }
            [Symbol('^'), Symbol('('), Number(order), Symbol(')'), Symbol('('), _, Symbol(')')] => {
                (order, 4)
            }
            _ => return 0,
        };
        if order.fract() != 0.0 || order > 1e3 {
            return 0;
        }
        self.next += length;
        order as usize
    }

    fn name(&mut self, name: NameId) -> Result<Expr> {
        let (start, serial) = (self.next, self.first_serial + self.next);
        self.next += 1;
        if let Some(builtin) = self.builtin(name, start) {
            return self.call(builtin, start);
        }
        let primes = self.primes()? + self.raised_order();
        let (primes, head) = (self.order(primes, start)?, self.since(start));
        let mut mention = Mention { name, primes, arguments: Vec::new(), head, serial };
        if self.context.products.contains(&serial) {
            return Ok(self.node(start, Kind::Name(mention)));
        }
        // y²(s) is the square of y(s).
        let power = self.plain_power().filter(|power| self.opens_arguments(power.1));
        self.next = power.map_or(self.next, |power| power.1);
        if self.opens_arguments(self.next) {
            mention.arguments = self.arguments()?;
        }
        Ok(self.raised(start, Kind::Name(mention), power))
    }

    fn raised(&self, start: usize, base: Kind, power: Option<(f64, usize)>) -> Expr {
        let base = self.node(start, base);
        let Some((power, _)) = power else { return base };
        self.node(start, Kind::Power(Box::new([base, self.node(start, Kind::Number(power))])))
    }

    /// The function that the name at `start` calls, unless it is the user's own name there.
    fn builtin(&self, name: NameId, start: usize) -> Option<Builtin> {
        let (known, builtin) = (&self.names[name], self.names[name].builtin?);
        let written = &self.context.text[self.tokens[start].span.clone()];
        let opens = self.plain_power().map_or(self.next, |power| power.1);
        let is_called = kind_at(self.tokens, opens).closer().is_some();
        if known.is_defined
            || known.is_primed
            || self.context.products.contains(&(self.first_serial + start))
        {
            return None;
        }
        if builtin == Builtin::one(Unary::Gamma) {
            // Most often it is a rate, as in exp(-gamma(t - s)).
            let is_letter = written.contains('γ') || written.starts_with("\\g");
            let varies = |token: &Token| {
                let Tok::Name(name) = token.kind else { return false };
                let name = &self.names[name];
                name.is_primed
                    || name.is_defined
                    || !name.has_value() && name.is(&["t", "s", "x", "tau", "τ"])
            };
            let is_rate = known.has_value()
                && self.tokens[opens..past_bracket(self.tokens, opens)].iter().any(varies);
            return (is_called && !is_letter && !is_rate && opens == self.next).then_some(builtin);
        }
        (is_called || !known.has_value()).then_some(builtin)
    }

    /// Reads what follows the name of a function, which stands at `start`.
    fn call(&mut self, builtin: Builtin, start: usize) -> Result<Expr> {
        let (head, name) = (self.since(start), self.quote(&self.since(start)));
        let power = self.plain_power();
        self.next = power.map_or(self.next, |power| power.1);
        let first = self.next;
        let arguments = match self.kind() {
            kind if kind.closer().is_some() => self.arguments()?,
            Tok::Name(_) | Tok::Number(_) | Tok::Symbol('|') if builtin.goes_bare() => {
                vec![self.bare_argument()?]
            }
            _ => {
                let message = format!("{name} needs its argument in brackets, as in {name}(…).");
                return Err(Refusal::at(&head, message));
            }
        };
        let expected = builtin.arguments();
        if !expected.contains(&arguments.len()) {
            let count = ["one argument", "two arguments", "three arguments"][expected.start() - 1];
            return Err(Refusal::at(&self.since(first), format!("{name} takes {count}.")));
        }
        let is_extreme =
            matches!(builtin, Builtin::Plain(Callable::Two(Binary::Min | Binary::Max)));
        let is_tight = |three: &[Token]| {
            let is_number = |token: &Token| matches!(token.kind, Tok::Number(_));
            is_number(&three[0])
                && three[1].kind.is_any(",")
                && is_number(&three[2])
                && three[2].touches
        };
        if is_extreme
            && arguments.len() > 2
            && self.tokens[first..self.next].windows(3).any(is_tight)
        {
            let message = "A comma between two digits is ambiguous here. Write a point for one \
                           number, or put a space after the comma for two.";
            return Err(Refusal::at(&self.since(first), message));
        }
        Ok(self.raised(start, Kind::Call(builtin, arguments), power))
    }

    /// The argument in `sin 2t` or `cos ωt`: numbers and Greek letters, then one factor more.
    fn bare_argument(&mut self) -> Result<Expr> {
        let (start, mut factors) = (self.next, Vec::new());
        let follows = |parser: &Self| {
            let is_own =
                matches!(parser.kind(), Tok::Name(name) if parser.names[name].builtin.is_none());
            is_own && !parser.starts_calculus()
        };
        loop {
            let is_coefficient = match self.kind() {
                Tok::Name(name) => {
                    let name = &self.names[name];
                    let stem = name.text.split('_').next().unwrap_or_default();
                    let is_greek = !stem.is_ascii() || greek(stem).is_some() || stem == "pi";
                    is_greek && !name.is_defined && !name.is_primed
                }
                kind => matches!(kind, Tok::Number(_)),
            };
            factors.push((false, self.signed()?));
            let is_applied = self.ahead(1).is_any("(['");
            if !follows(self) || !(is_coefficient && !is_applied || self.touches()) {
                break;
            }
        }
        let span = self.since(start);
        let is_root = self.context.text[..span.start].ends_with('√');
        let is_unclear = self.kind().is_any("/") || follows(self) && !self.ahead(1).is_any("(['");
        if is_unclear && !is_root || is_root && factors.len() > 1 {
            let message =
                "It is not clear where this function's argument ends. Put it in brackets.";
            return Err(Refusal::at(&span, message).replacing(&span, "(…)"));
        }
        Ok(if factors.len() == 1 {
            factors.remove(0).1
        } else {
            self.node(start, Kind::Product(factors))
        })
    }
}
