//! Typed formulas.
//!
//! Text is split into tokens ([`lex`]) and parsed into a tree ([`parse`]), which can be typeset
//! ([`mathml`]) or compiled ([`program`]). A compiled formula carries [`guard`]s, which use
//! interval arithmetic ([`enclosure`]) to tell a solver where it has corners and pulses.

mod compiled;
mod enclosure;
mod guard;
mod lex;
mod mathml;
mod ops;
mod parse;
mod program;

use crate::Problem;
use crate::number::{is_blank, trim};
use ops::{Binary, Unary};
use pathmem::Func;
use program::Tree;
use std::{ops::Range, sync::Arc};

pub(crate) use lex::{holds_name, is_name};

/// A node of the tree. Children are named by their index, and come before their parent.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Node {
    Number(f64),
    Pi,
    Euler,
    Variable(usize),
    Own(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

/// A name that is neither a variable nor built in.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OwnName {
    pub name: String,
    /// Where it first stands.
    pub span: Range<usize>,
    pub value: Option<f64>,
}

/// A formula that has been understood.
///
/// ```
/// use pathmem_scenario::Formula;
/// let own = |name: &str| (name == "k").then_some(3.0);
/// let function = Formula::parse("k t² − 1/2", &["t"], &own)?.compile()?;
/// assert_eq!((function.value(&[2.0]), function.slope(&[2.0])), (11.5, 12.0));
/// # Ok::<(), pathmem_scenario::Problem>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    text: String,
    variables: &'static [&'static str],
    /// The root is last.
    nodes: Vec<Node>,
    pub(crate) names: Vec<OwnName>,
}

impl Formula {
    /// Reads `text` as a function of `variables`. `values` gives the value of any other name.
    ///
    /// # Errors
    /// The first fault in the text, with its place and, where one is likely, a fix.
    pub fn parse(
        text: &str,
        variables: &'static [&'static str],
        values: &dyn Fn(&str) -> Option<f64>,
    ) -> Result<Self, Problem> {
        parse::parse(text, variables, values)
    }

    /// The function, which evaluates without allocating. Its last variable is the swept one.
    ///
    /// # Errors
    /// If a name has no value, or the formula is too intricate to search for corners.
    pub fn compile(&self) -> Result<Func, Problem> {
        if let Some(unset) = self.names.iter().find(|own| own.value.is_none()) {
            return Err(self.no_value(unset));
        }
        Ok(Arc::new(compiled::Compiled::new(self)?))
    }

    /// The formula as one MathML `<mrow>`. It is safe to place in a page.
    pub fn mathml(&self) -> String {
        mathml::write(self)
    }

    /// Whether the formula does the same sums as `text`, however the two are spelt.
    pub(crate) fn computes(&self, text: &str) -> bool {
        let code = |formula: &Self| Tree::new(formula).map(|tree| tree.program(tree.root));
        Self::parse(text, self.variables, &|_| None).is_ok_and(|other| code(&other) == code(self))
    }

    /// Whether the formula names `variable`.
    pub(crate) fn uses(&self, variable: &str) -> bool {
        let index = self.variables.iter().position(|known| *known == variable);
        index.is_some_and(|index| self.nodes.contains(&Node::Variable(index)))
    }

    /// The text without the spaces that it can do without.
    pub(crate) fn compact(&self) -> String {
        let mut short = String::new();
        let is_operator = |c: char| "+-*/^(),".contains(c);
        for word in self.text.split(is_blank).filter(|word| !word.is_empty()) {
            if !(short.is_empty() || short.ends_with(is_operator) || word.starts_with(is_operator))
            {
                short.push(' ');
            }
            short.push_str(word);
        }
        let value = |name: &str| self.names.iter().find(|own| own.name == name)?.value;
        match Self::parse(&short, self.variables, &value) {
            Ok(formula) if formula.nodes == self.nodes => short,
            _ => trim(&self.text).into(),
        }
    }

    /// What `name` probably stands for, if it looks like a slip and not like a new name.
    pub(crate) fn slip(&self, name: &str) -> Option<String> {
        let lower = name.to_ascii_lowercase();
        let stand_in = match (lower.as_str(), self.variables) {
            ("x" | "y" | "v" | "t" | "vx" | "vy", [only]) => Some(*only),
            ("x", _) if self.variables.contains(&"y") => Some("y"),
            ("y", _) if self.variables.contains(&"x") => Some("x"),
            ("vx" | "vy", _) => Some("v"),
            ("v", _) if self.variables.contains(&"vx") => Some("vx"),
            _ => None,
        };
        if let Some(variable) = stand_in.filter(|_| lower == name) {
            return Some(variable.into());
        }
        self.variables.iter().rev().find_map(|variable| {
            if let Some(digit @ ("2" | "3" | "4")) = lower.strip_prefix(variable) {
                return Some(format!("{variable}^{digit}"));
            }
            let head = &name[..lower.strip_suffix(variable)?.len()];
            if ops::function(head).is_some() {
                return Some(format!("{head}({variable})"));
            }
            let factor = head.len() == 1 || head == "pi" || mathml::greek(head).is_some();
            factor.then(|| format!("{head}*{variable}"))
        })
    }

    fn no_value(&self, own: &OwnName) -> Problem {
        let (name, span) = (crate::problem::excerpt(&own.name), own.span.clone());
        let variables = crate::problem::series(self.variables, "and");
        let give = format!("give it a value with param.{name}");
        match self.slip(&own.name) {
            Some(meant) => {
                let message = format!(
                    "{name} is unknown in this formula of {variables}. Write {meant}, or {give}."
                );
                Problem::at(span.clone(), message).replacing(&self.text, span, &meant)
            }
            None => Problem::at(span, format!("{name} is unknown. If it is your own, {give}.")),
        }
    }
}
