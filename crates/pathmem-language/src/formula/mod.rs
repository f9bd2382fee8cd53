//! Typed formulas.
//!
//! Text is split into tokens (`lex`) and parsed (`parse`) into a tree (`syntax`), which can
//! be typeset (`mathml`) or compiled.

mod lex;
pub mod memory_notation;
mod parse;
mod rewrite;
mod syntax;

use crate::syntax::functions::function;
use crate::syntax::mathml::{self, Math};
use crate::syntax::spelling::Plain;
use core::f64::consts::{E, PI};
use pathmem::Func;
use pathmem_graph::{Bank, Graph, Id, Unary};
use pathmem_text::{Problem, is_blank, trim};
use syntax::Node;

pub use crate::syntax::names::is_name;
pub use lex::count_name;
pub use rewrite::for_equations;
pub use syntax::OwnName;

/// A formula that has been understood.
///
/// ```
/// use pathmem_language::Formula;
/// let own = |name: &str| (name == "k").then_some(3.0);
/// let function = Formula::parse("k t² − 1/2", &["t"], &own)?.compile()?;
/// assert_eq!((function.value(&[2.0]), function.slope(&[2.0])), (11.5, 12.0));
/// # Ok::<(), pathmem_text::Problem>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    text: String,
    variables: &'static [&'static str],
    /// The root is last.
    nodes: Vec<Node>,
    /// The names of the user's own, in order of first use.
    pub names: Vec<OwnName>,
    /// Whether the text was understood only in its plain spelling.
    is_respelt: bool,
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
        if let Some(problem) = memory_notation::find(text, variables, values) {
            return Err(problem);
        }
        let mut is_respelt = false;
        let (nodes, names) = parse::parse(text, variables, values).or_else(|problem| {
            if text.len() > crate::limits::MAX_VALUE {
                return Err(problem);
            }
            // It may have been pasted from elsewhere.
            let plain = Plain::new(text);
            if let Some(problem) = memory_notation::find(&plain.text, variables, values) {
                let span = plain.source_of(problem.span.unwrap_or_default());
                return Err(Problem::at(span, problem.message));
            }
            let (nodes, mut names) =
                parse::parse(&plain.text, variables, values).map_err(|_| problem)?;
            is_respelt = true;
            for own in &mut names {
                own.span = plain.source_of(own.span.clone());
            }
            Ok((nodes, names))
        })?;
        Ok(Self { text: text.into(), variables, nodes, names, is_respelt })
    }

    /// The function, which evaluates without allocating. Its last variable is the swept one.
    ///
    /// # Errors
    /// If a name has no value, or the formula is too intricate to search for corners.
    pub fn compile(&self) -> Result<Func, Problem> {
        if let Some(unset) = self.names.iter().find(|own| own.value.is_none()) {
            return Err(self.no_value(unset));
        }
        let mut graph = Graph::default();
        let root = self.place_in(&mut graph)?;
        graph.compile(root, self.variables.len()).ok_or_else(|| {
            Problem::new(
                "this formula nests too many functions: finding its corners would pass the limit \
                 on work.",
            )
            .past_limit()
        })
    }

    /// Adds the formula to `graph`, with its last variable as the time.
    fn place_in(&self, graph: &mut Graph) -> Result<Id, Problem> {
        let mut placed = Vec::new();
        for node in &self.nodes {
            placed.push(match *node {
                Node::Number(value) => graph.constant(value),
                Node::Pi => graph.constant(PI),
                Node::Euler => graph.constant(E),
                Node::Own(index) => graph.constant(self.names[index].value.unwrap_or(f64::NAN)),
                Node::Variable(index) if index + 1 == self.variables.len() => {
                    graph.input(Bank::Time, 0)
                }
                Node::Variable(index) => graph.input(Bank::State, index),
                Node::Unary(Unary::Gamma, a) if graph.value(placed[a]).is_none() => {
                    return Err(Problem::new(
                        "the gamma function takes only a constant. For a product, write gamma*(…).",
                    ));
                }
                Node::Unary(op, a) => graph.unary(op, placed[a]),
                Node::Binary(op, a, b) => graph.binary(op, placed[a], placed[b]),
            });
        }
        Ok(placed[placed.len() - 1])
    }

    /// The formula as one MathML `<mrow>`. It is safe to place in a page.
    pub fn mathml(&self) -> String {
        let mut pieces: Vec<Math> = Vec::new();
        for node in &self.nodes {
            // Each node is the operand of just one other.
            let mut take = |index: usize| std::mem::take(&mut pieces[index]);
            let piece = match *node {
                Node::Number(value) => Math::number(value),
                Node::Pi => Math::name("π"),
                Node::Euler => Math::upright("e"),
                Node::Variable(index) => Math::name(self.variables[index]),
                Node::Own(index) => Math::name(&self.names[index].name),
                Node::Unary(op, a) => Math::unary(op, take(a)),
                Node::Binary(op, a, b) => Math::binary(op, take(a), take(b)),
            };
            pieces.push(piece);
        }
        pieces.pop().unwrap_or_default().row()
    }

    /// Whether the formula does the same sums as `text`, however the two are spelt.
    pub fn computes(&self, text: &str) -> bool {
        let mut graph = Graph::default();
        let other = Self::parse(text, self.variables, &|_| None);
        other.is_ok_and(|other| other.place_in(&mut graph) == self.place_in(&mut graph))
    }

    /// Whether the formula names `variable`.
    pub fn uses(&self, variable: &str) -> bool {
        let index = self.variables.iter().position(|known| *known == variable);
        index.is_some_and(|index| self.nodes.contains(&Node::Variable(index)))
    }

    /// The text without the spaces that it can do without.
    pub fn compact(&self) -> String {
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
    pub fn slip(&self, name: &str) -> Option<String> {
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
            if function(head).is_some() {
                return Some(format!("{head}({variable})"));
            }
            let factor = head.len() == 1 || head == "pi" || mathml::greek(head).is_some();
            factor.then(|| format!("{head}*{variable}"))
        })
    }

    fn no_value(&self, own: &OwnName) -> Problem {
        let (name, span) = (pathmem_text::excerpt(&own.name), own.span.clone());
        let variables = pathmem_text::series(self.variables, "and");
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
