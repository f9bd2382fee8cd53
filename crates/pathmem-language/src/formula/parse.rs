//! Parses tokens by recursive descent.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed | power }
//! signed  = ("+" | "-") signed | power
//! power   = atom [ raised digits | "^" signed ]
//! atom    = number | name | function "(" sum { "," sum } ")" | "(" sum ")" | "|" sum "|"
//! ```

use super::lex::{self, Kind, Token};
use super::syntax::{Node, OwnName};
use crate::limits::{MAX_FORMULA, MAX_NESTING, MAX_PARAMETERS};
use crate::syntax::functions::{Callable, FUNCTIONS, function};
use pathmem_graph::{Binary, Unary};
use pathmem_text::{Problem, excerpt, nearest};
use std::ops::Range;

/// The index of the node that was read.
type Parsed = Result<usize, Problem>;

struct Parser<'a> {
    text: &'a str,
    values: &'a dyn Fn(&str) -> Option<f64>,
    tokens: Vec<Token>,
    next: usize,
    depth: usize,
    /// Whether a `|` would close an absolute value.
    in_bars: bool,
    /// The names met so far, as a look-up can be slow.
    resolved: Vec<(&'a str, Node)>,
    variables: &'static [&'static str],
    nodes: Vec<Node>,
    names: Vec<OwnName>,
}

/// The nodes of the tree, with the root last, and the user's own names.
pub(super) fn parse(
    text: &str,
    variables: &'static [&'static str],
    values: &dyn Fn(&str) -> Option<f64>,
) -> Result<(Vec<Node>, Vec<OwnName>), Problem> {
    if text.chars().nth(MAX_FORMULA).is_some() {
        return Err(Problem::new(format!(
            "a formula's length is limited to {MAX_FORMULA} characters."
        ))
        .past_limit());
    }
    let tokens = lex::tokens(text)?;
    let (resolved, nodes, names) = Default::default();
    let mut parser = Parser {
        text,
        values,
        tokens,
        next: 0,
        depth: 0,
        in_bars: false,
        resolved,
        variables,
        nodes,
        names,
    };
    parser.sum()?;
    match parser.kind() {
        Kind::End => Ok((parser.nodes, parser.names)),
        _ => Err(parser.unexpected()),
    }
}

fn closer(kind: Kind) -> Option<char> {
    match kind {
        Kind::Symbol('(') => Some(')'),
        Kind::Symbol('[') => Some(']'),
        Kind::Symbol('{') => Some('}'),
        _ => None,
    }
}

impl<'a> Parser<'a> {
    fn kind(&self) -> Kind {
        self.tokens[self.next].kind
    }

    fn span(&self) -> Range<usize> {
        self.tokens[self.next].span.clone()
    }

    fn word(&self) -> &'a str {
        &self.text[self.span()]
    }

    /// Where the latest token ends.
    fn end(&self) -> usize {
        self.tokens[..self.next].last().map_or(0, |token| token.span.end)
    }

    fn take(&mut self, symbol: char) -> bool {
        let found = self.kind() == Kind::Symbol(symbol);
        self.next += usize::from(found);
        found
    }

    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// A fault at `span`, mended by putting `with` there.
    fn mend(&self, span: Range<usize>, message: String, with: &str) -> Problem {
        Problem::at(span.clone(), message).replacing(self.text, span, with)
    }

    /// The fault of a token that follows a whole expression.
    fn unexpected(&self) -> Problem {
        let word = excerpt(self.word());
        match self.kind() {
            Kind::Symbol(')' | ']' | '}') => {
                self.mend(self.span(), format!("this \"{word}\" closes no bracket."), "")
            }
            Kind::Symbol(',') => {
                Problem::at(self.span(), "a comma belongs only between a function's arguments.")
            }
            _ => Problem::at(self.span(), format!("\"{word}\" is out of place.")),
        }
    }

    fn sum(&mut self) -> Parsed {
        let mut left = self.product()?;
        while let Kind::Symbol(sign @ ('+' | '-')) = self.kind() {
            self.next += 1;
            let right = self.product()?;
            let op = if sign == '+' { Binary::Add } else { Binary::Sub };
            left = self.push(Node::Binary(op, left, right));
        }
        Ok(left)
    }

    fn starts_factor(&self) -> bool {
        let opens_bars = self.kind() == Kind::Symbol('|') && !self.in_bars;
        self.kind() == Kind::Name || closer(self.kind()).is_some() || opens_bars
    }

    fn product(&mut self) -> Parsed {
        let mut left = self.signed()?;
        loop {
            let (op, right) = if self.take('*') {
                (Binary::Mul, self.signed()?)
            } else if self.take('/') {
                let start = self.span().start;
                let divisor = self.signed()?;
                if self.starts_factor() {
                    return Err(self.unclear_reach(start, "divide by"));
                }
                (Binary::Div, divisor)
            } else if self.starts_factor() {
                (Binary::Mul, self.signed()?)
            } else if let Kind::Number(_) = self.kind() {
                let message = format!("an operator is missing before {}.", excerpt(self.word()));
                let gap = self.end()..self.span().start;
                return Err(Problem::at(self.span(), message).replacing(self.text, gap, "*"));
            } else {
                return Ok(left);
            };
            left = self.push(Node::Binary(op, left, right));
        }
    }

    /// The fault in `1/2x` and `e^2x`, where the operand from `start` has a factor next to it.
    fn unclear_reach(&mut self, start: usize, action: &str) -> Problem {
        let (first, second) = (&self.text[start..self.end()], self.span().start);
        while self.starts_factor() {
            if let Err(problem) = self.signed() {
                return problem;
            }
        }
        let span = start..self.end();
        let whole = format!("({})", &self.text[span.clone()]);
        let (first, second) = (excerpt(first), excerpt(&self.text[second..span.end]));
        let message = format!(
            "this implied product is ambiguous. Write {} to {action} all of it, or \
             {first}*{second} to {action} {first} alone.",
            excerpt(&whole)
        );
        self.mend(span, message, &whole)
    }

    fn signed(&mut self) -> Parsed {
        if self.depth > MAX_NESTING {
            let message = format!("nesting is limited to a depth of {MAX_NESTING}.");
            return Err(Problem::at(self.span(), message).past_limit());
        }
        self.depth += 1;
        let node = if self.take('-') {
            let operand = self.signed()?;
            self.push(Node::Unary(Unary::Neg, operand))
        } else if self.take('+') {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(node)
    }

    fn power(&mut self) -> Parsed {
        let base = self.atom()?;
        let exponent = if let Kind::Raised(power) = self.kind() {
            self.next += 1;
            self.push(Node::Number(power))
        } else if self.take('^') {
            let start = self.span().start;
            let exponent = self.signed()?;
            let bracketed = self.text[..self.end()].ends_with([')', ']', '}']);
            if self.kind() == Kind::Name && function(self.word()).is_none() && !bracketed {
                let touching = self.end() == self.span().start;
                if touching || self.nodes[base] == Node::Euler {
                    return Err(self.unclear_reach(start, "raise to"));
                }
            }
            exponent
        } else {
            return Ok(base);
        };
        Ok(self.push(Node::Binary(Binary::Pow, base, exponent)))
    }

    fn atom(&mut self) -> Parsed {
        match self.kind() {
            Kind::Number(value) => {
                self.next += 1;
                Ok(self.push(Node::Number(value)))
            }
            Kind::Name => self.name(),
            Kind::Symbol('|') => {
                let inner = self.bracket('|', None)?;
                Ok(self.push(Node::Unary(Unary::Abs, inner)))
            }
            Kind::End if self.next == 0 => Err(Problem::new("the formula is empty.")),
            Kind::End => {
                let last = self.tokens[self.next - 1].span.clone();
                let message = format!("something must follow \"{}\".", &self.text[last.clone()]);
                Err(self.mend(last, message, ""))
            }
            kind => match closer(kind) {
                Some(close) => self.bracket(close, None),
                None => {
                    let message = format!("a value is missing before \"{}\".", self.word());
                    Err(Problem::at(self.span(), message))
                }
            },
        }
    }

    /// Reads from an opening bracket to `close`. With `join`, the bracket holds the arguments
    /// of a function of two or more.
    fn bracket(&mut self, close: char, join: Option<Binary>) -> Parsed {
        let open = self.span();
        self.next += 1;
        let outer = std::mem::replace(&mut self.in_bars, close == '|');
        let mut node = self.sum()?;
        if let Some(op) = join {
            let mut count = 1;
            while self.take(',') {
                let argument = self.sum()?;
                node = self.push(Node::Binary(op, node, argument));
                count += 1;
            }
            if count == 1 || count > 2 && !matches!(op, Binary::Min | Binary::Max) {
                let message = "this function takes two arguments, with a comma between them.";
                return Err(Problem::at(open.start..self.span().end, message));
            }
        }
        self.in_bars = outer;
        if self.take(close) {
            return Ok(node);
        }
        let closing = close.to_string();
        Err(match self.kind() {
            Kind::End | Kind::Symbol(')' | ']' | '}') => {
                let opening = &self.text[open.clone()];
                let message = format!("this \"{opening}\" is not closed by a \"{close}\".");
                Problem::at(open, message).replacing(self.text, self.span(), &closing)
            }
            _ => self.unexpected(),
        })
    }

    fn name(&mut self) -> Parsed {
        let (name, span) = (self.word(), self.span());
        self.next += 1;
        let called = closer(self.kind());
        match function(name) {
            // Without a bracket, gamma is free to be a damping rate.
            Some(Callable::One(Unary::Gamma)) if called.is_none() => {}
            Some(callable) => return self.call(callable, span),
            None => {}
        }
        let node = match self.resolved.iter().find(|known| known.0 == name) {
            Some(known) => known.1,
            None => self.resolve(name, span.clone())?,
        };
        self.resolved.push((name, node));
        let node = self.push(node);
        let Some(close) = called else { return Ok(node) };
        let product = format!("{name}*");
        match self.nodes[node] {
            Node::Own(index) if self.names[index].value.is_none() => {
                let known: Vec<&str> = FUNCTIONS.iter().map(|entry| entry.0).collect();
                let meant = match name {
                    "H" | "u" | "θ" | "Θ" => Some("step"),
                    _ => nearest(name, &known),
                };
                let advice = match meant {
                    Some(meant) => format!("Did you mean {meant}?"),
                    None => format!("For a product, write {}(…).", excerpt(&product)),
                };
                let message = format!("{} is not a known function. {advice}", excerpt(name));
                Err(self.mend(span, message, meant.unwrap_or(&product)))
            }
            // y(1 - y) is a product, but y(t - 1) would be read by most as a delay.
            Node::Variable(_) if !name.eq_ignore_ascii_case("t") && self.opens_with_time(close) => {
                let message = format!(
                    "{name}(t…) is ambiguous. Write {name} alone for its present value, or \
                     {name}*(…) for a product."
                );
                Err(Problem::at(span, message))
            }
            _ => Ok(node),
        }
    }

    fn opens_with_time(&self, close: char) -> bool {
        let [_, first, second, ..] = &self.tokens[self.next..] else { return false };
        let follows = matches!(second.kind, Kind::Symbol(c) if c == close || c == '-' || c == '+');
        follows && self.text[first.span.clone()].eq_ignore_ascii_case("t")
    }

    /// Finds what a name stands for. Letter case counts only where it must: `T` is the time,
    /// unless it has a value or stands next to `t`, as in `sin(2 pi t/T)`.
    fn resolve(&mut self, name: &str, span: Range<usize>) -> Result<Node, Problem> {
        let stands =
            |word: &str| self.tokens.iter().any(|token| &self.text[token.span.clone()] == word);
        let has_value = || (self.values)(name).is_some();
        let means = |known: &str| {
            let distinct = || known.len() == 1 && (stands(known) || has_value());
            known == name || known.eq_ignore_ascii_case(name) && !distinct()
        };
        if let Some(index) = self.variables.iter().position(|known| means(known)) {
            return Ok(Node::Variable(index));
        }
        if name == "π" || means("pi") {
            return Ok(Node::Pi);
        }
        let is_euler = match name {
            "e" => !has_value() || stands("E"),
            _ => means("e") && self.kind() == Kind::Symbol('^'),
        };
        if is_euler {
            return Ok(Node::Euler);
        }
        let names = &mut self.names;
        if let Some(index) = names.iter().position(|own| own.name == name) {
            return Ok(Node::Own(index));
        }
        if !super::is_name(name)
            || ["nan", "inf", "infinity"].contains(&&*name.to_ascii_lowercase())
        {
            return Err(Problem::at(span, format!("\"{}\" cannot be a name.", excerpt(name))));
        }
        if names.len() == MAX_PARAMETERS {
            return Err(Problem::at(
                span,
                format!("names of your own are limited to {MAX_PARAMETERS}."),
            )
            .past_limit());
        }
        names.push(OwnName { name: name.into(), span, value: (self.values)(name) });
        Ok(Node::Own(names.len() - 1))
    }

    /// Reads what follows the name of a function, which stands at `span`.
    fn call(&mut self, callable: Callable, span: Range<usize>) -> Parsed {
        let name = &self.text[span.clone()];
        let power = match self.tokens[self.next..] {
            [Token { kind: Kind::Raised(power), .. }, ..] => Some((power, 1)),
            [
                Token { kind: Kind::Symbol('^'), .. },
                Token { kind: Kind::Number(power), .. },
                ..,
            ] => Some((power, 2)),
            _ => None,
        };
        // sin²(x) is a square, but sin⁻¹(x) may be an inverse.
        let power = power.filter(|(power, _)| *power > 0.0);
        self.next += power.map_or(0, |(_, tokens)| tokens);
        let Some(close) = closer(self.kind()) else {
            let message = format!("{name} needs its argument in brackets, as in {name}(…).");
            let (problem, gap) = (Problem::at(span, message), self.end());
            let is_argument = matches!(self.kind(), Kind::Name | Kind::Number(_));
            let start = self.span().start;
            return Err(if is_argument && self.signed().is_ok() {
                while self.kind() == Kind::Name && function(self.word()).is_none() {
                    self.next += 1;
                }
                let argument = format!("({})", &self.text[start..self.end()]);
                problem.replacing(self.text, gap..self.end(), &argument)
            } else {
                problem
            });
        };
        let node = match callable {
            Callable::One(op) => {
                let argument = self.bracket(close, None)?;
                self.push(Node::Unary(op, argument))
            }
            Callable::Two(op) => self.bracket(close, Some(op))?,
        };
        let Some((power, _)) = power else { return Ok(node) };
        let exponent = self.push(Node::Number(power));
        Ok(self.push(Node::Binary(Binary::Pow, node, exponent)))
    }
}
