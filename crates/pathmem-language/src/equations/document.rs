//! Statements in which each name has a role.

use crate::syntax::names::Names;
use crate::syntax::tree::{Expr, Kind, NameId, Statement};
use std::ops::Range;

/// What a name stands for, wherever no integral or function binds it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Role {
    /// A constant that the text gives no value.
    #[default]
    Free,
    Time,
    /// The time at which the run starts, as `t0`.
    StartTime,
    Pi,
    Euler,
    Imaginary,
    /// Its place in [`Document::unknowns`].
    Unknown(usize),
    /// The place of the statement that defines it.
    Function(usize),
    /// The same.
    Constant(usize),
}

/// What a statement is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Purpose {
    Equation,
    /// A value at the start: `y(0) = 1`.
    Start,
    /// The values before the start: `y(t<0) = 1`.
    Past,
    /// A function or a constant.
    Definition,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Document {
    pub names: Names,
    pub statements: Vec<Statement>,
    /// The name of the time.
    pub time: NameId,
    /// One for each name.
    pub roles: Vec<Role>,
    /// One for each statement.
    pub purposes: Vec<Purpose>,
    /// In the order of their equations, as far as those tell.
    pub unknowns: Vec<NameId>,
    /// Sentences on what was assumed.
    pub notes: Vec<String>,
    /// The bytes of each product such as `feed(t-4)`, which looks like a delay, and those of its name.
    pub delayed_constants: Vec<(Range<usize>, Range<usize>)>,
}

impl Document {
    pub fn name(&self, name: NameId) -> &str {
        &self.names[name].text
    }

    pub fn role(&self, name: NameId) -> Role {
        self.roles.get(name).copied().unwrap_or_default()
    }

    pub fn statements_for(&self, purpose: Purpose) -> impl Iterator<Item = &Statement> {
        let pairs = self.statements.iter().zip(&self.purposes);
        pairs.filter(move |pair| *pair.1 == purpose).map(|pair| pair.0)
    }

    /// Visits each part of each statement, with the variables that are bound there. The left side
    /// of a definition is left out, as it only names things.
    pub fn visit<'a>(&'a self, see: &mut dyn FnMut(&'a Expr, &[NameId])) {
        for (statement, purpose) in self.statements.iter().zip(&self.purposes) {
            if *purpose == Purpose::Definition {
                statement.right.visit(&mut parameters(statement), see);
            } else {
                statement.parts().for_each(|part| part.visit(&mut Vec::new(), see));
            }
        }
    }

    /// Whether `expr` reads the imaginary unit, or an unknown that `is_complex`, outside any `abs`,
    /// `re` or `im`. A slider at 0 does not change the answer, as it would that of its value.
    pub fn looks_complex(&self, expr: &Expr, is_complex: &[bool]) -> bool {
        let mut seen = vec![false; self.statements.len()];
        let mut waiting = vec![expr];
        while let Some(expr) = waiting.pop() {
            match &expr.kind {
                Kind::Call(builtin, _) if builtin.is_always_real() => {}
                Kind::Name(mention) => match self.role(mention.name) {
                    Role::Imaginary => return true,
                    Role::Unknown(unknown) if is_complex[unknown] => return true,
                    Role::Constant(place) if !std::mem::replace(&mut seen[place], true) => {
                        waiting.push(&self.statements[place].right);
                    }
                    _ => {}
                },
                _ => {
                    expr.any_operand(&mut |operand| {
                        waiting.push(operand);
                        false
                    });
                }
            }
        }
        false
    }

    /// For each name, whether anything reads it.
    pub fn used_names(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.names.len()];
        self.visit(&mut |part, bound| {
            if let Some(mention) = part.mention().filter(|mention| !bound.contains(&mention.name)) {
                is_used[mention.name] = true;
            }
        });
        is_used
    }

    /// The names that get sliders, in order of first use. A constant that is worked out from
    /// others, or that is complex, gets none unless a key overrides it.
    pub fn sliders(&self) -> Vec<NameId> {
        let is_used = self.used_names();
        let is_derived = |part: &Expr| match &part.kind {
            Kind::Name(mention) => !matches!(self.role(mention.name), Role::Pi | Role::Euler),
            _ => false,
        };
        let is_slider = |name: &NameId| match self.role(*name) {
            Role::Free => is_used[*name],
            Role::Constant(place) => {
                let is_plain = !self.statements[place].right.any(&mut |part| is_derived(part));
                (is_plain || self.names[*name].value.is_some())
                    && !self.names[*name].is_start_time()
            }
            _ => false,
        };
        (0..self.names.len()).filter(is_slider).collect()
    }
}

/// The names of the parameters on the left of a definition.
pub(super) fn parameters(statement: &Statement) -> Vec<NameId> {
    let arguments = statement.head().map_or(&[][..], |head| &head.arguments);
    arguments.iter().filter_map(Expr::lone_name).collect()
}
