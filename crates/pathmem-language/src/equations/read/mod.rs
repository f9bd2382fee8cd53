//! From text to a [`Document`]: statements in which each name has a role.
//!
//! Whether `a(t - s)` is a product, a call or a delay depends on what `a` is. So the text is parsed
//! once with every such bracket as an argument. That settles the roles, and then it is parsed again.

mod brackets;
mod roles;
mod slips;
mod variables;

use super::document::Document;
use crate::fault::{Refusal, Result};
use crate::limits::{MAX_EQUATIONS, MAX_UNKNOWNS};
use crate::syntax::lex::{self, Token};
use crate::syntax::names::{Names, Overrides};
use crate::syntax::notation::Notation;
use crate::syntax::parse::{self, Context};
use crate::syntax::tree::{Expr, Kind, Statement};

/// Reads as much of `text` as it can, and gives the first fault.
pub(super) fn read(text: &str, overrides: Overrides<'_>) -> (Document, Result<()>) {
    let mut document = Document::default();
    let outcome = read_into(&mut document, text, overrides);
    (document, outcome)
}

fn read_into(document: &mut Document, text: &str, overrides: Overrides<'_>) -> Result<()> {
    if text.chars().nth(MAX_EQUATIONS).is_some() {
        return Err(Refusal::new(format!("The limit on length is {MAX_EQUATIONS} characters."))
            .past_limit());
    }
    let (lines, lexed) = lex::statements(text, &mut document.names, overrides);
    let mut notation = Notation { names: &mut document.names, overrides };
    let mut lines: Vec<_> = lines.iter().map(|line| notation.mark_calculus(line)).collect();
    for line in &lines {
        notation.note_head(line);
    }
    for line in &mut lines {
        notation.split_products(line, text, &mut document.notes);
        notation.note_primes(line);
    }
    let parsed;
    (document.statements, parsed) = parse_all(text, &document.names, &lines, &[]);
    let chosen = variables::choose(document);
    parsed.and(lexed).and(chosen)?;
    roles::assign(document, text)?;
    let products = brackets::find_products(document, text)?;
    if !products.is_empty() {
        let (statements, parsed) = parse_all(text, &document.names, &lines, &products);
        parsed?;
        document.statements = statements;
        variables::name_dummies(document)?;
    }
    let operators =
        lines.iter().flat_map(|line| line.windows(2)).filter_map(|pair| match pair[0].kind {
            lex::Kind::Name(name) if pair[1].kind.is_any("^") => Some(name),
            _ => None,
        });
    slips::check_names(document, text, &operators.collect::<Vec<_>>())
}

/// Every statement that can be parsed, and the first fault in the others.
fn parse_all(
    text: &str,
    names: &Names,
    lines: &[Vec<Token>],
    products: &[usize],
) -> (Vec<Statement>, Result<()>) {
    let context = Context { text, names, products };
    let (mut statements, mut outcome, mut serial) = (Vec::new(), Ok(()), 0);
    for line in lines {
        let sides = parse::sides(&context, line, serial);
        outcome = outcome.and(sides.and_then(|sides| add_statements(&mut statements, sides)));
        serial += line.len();
    }
    (statements, outcome)
}

/// Adds one statement for each side but the last, so that `y(0) = y'(0) = 1` is two.
fn add_statements(statements: &mut Vec<Statement>, mut sides: Vec<Expr>) -> Result<()> {
    let Some(right) = sides.pop() else { return Ok(()) };
    if let Some(first) = sides.first() {
        let span = first.span.start..right.span.end.max(first.span.end);
        if sides.len() > MAX_UNKNOWNS
            || sides.len() > 1 && !sides.iter().all(|side| side.mention().is_some())
        {
            return Err(Refusal::at(&span, "Put each equation on a line of its own."));
        }
        let statement =
            |left| Statement { left, right: right.clone(), condition: None, span: span.clone() };
        statements.extend(sides.into_iter().map(statement));
        return Ok(());
    }
    let is_comparison = |part: &Expr| matches!(part.kind, Kind::Less { .. });
    let is_chain = matches!(&right.kind, Kind::Product(links) if links.iter().all(|link| is_comparison(&link.1)));
    match statements.last_mut() {
        Some(last) if last.condition.is_none() && (is_comparison(&right) || is_chain) => {
            last.condition = Some(right);
            Ok(())
        }
        _ => Err(Refusal::at(&right.span, "This statement has no \"=\".")),
    }
}
