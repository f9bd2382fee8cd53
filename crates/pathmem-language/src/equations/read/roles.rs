//! Settles what each statement is for, and what each name stands for.

use super::slips::check_product;
use crate::equations::document::{Document, Purpose, Role, parameters};
use crate::fault::{Refusal, Result};
use crate::limits::MAX_UNKNOWNS;
use crate::syntax::names::PI;
use crate::syntax::tree::{Expr, Kind, Mention, NameId, Statement};
use pathmem_text::{excerpt, series};

pub(super) fn assign(document: &mut Document, text: &str) -> Result<()> {
    document.roles =
        (0..document.names.len()).map(|name| usual_role(document, name, text)).collect();
    document.purposes =
        document.statements.iter().map(|statement| first_guess(document, statement)).collect();
    settle_definitions(document)?;
    find_unknowns(document);
    check_counts(document, text)
}

/// The role that a name has unless a statement gives it another.
fn usual_role(document: &Document, id: NameId, text: &str) -> Role {
    let name = &document.names[id];
    let follows_digit = |(at, _): (usize, &str)| text[..at].ends_with(|c: char| c.is_ascii_digit());
    let is_alone = |&(at, _): &(usize, &str)| !text[at + 1..].starts_with(char::is_alphanumeric);
    let is_base = |(at, _): (usize, &str)| {
        text[at + 1..].strip_prefix('^').is_some_and(|rest| !rest.starts_with(char::is_numeric))
    };
    match &*name.text {
        _ if id == document.time => Role::Time,
        _ if name.is_claimed() => Role::Free,
        _ if name.is(&PI) => Role::Pi,
        "e" => Role::Euler,
        "E" if text.match_indices('E').filter(is_alone).all(is_base) => Role::Euler,
        "i" => Role::Imaginary,
        // As Mathematica and Python write it.
        "I" if text.contains("==") && text.contains('[') => Role::Imaginary,
        "j" if text.match_indices('j').any(follows_digit) => Role::Imaginary,
        "t0" | "t_0" => Role::StartTime,
        _ => Role::Free,
    }
}

/// What a statement looks like by itself. A definition may yet prove to be an equation.
fn first_guess(document: &Document, statement: &Statement) -> Purpose {
    let (names, time) = (&document.names, document.time);
    let Some(head) = statement.head().filter(|head| head.name != time) else {
        return Purpose::Equation;
    };
    let is_fixed = |expr: &Expr| {
        !expr.any(&mut |part| {
            part.mention().is_some_and(|Mention { name, .. }| {
                let is_number =
                    matches!(document.role(*name), Role::Pi | Role::Euler | Role::StartTime);
                !is_number && !names[*name].has_value()
            })
        })
    };
    let is_upper_bound = |part: &Expr| matches!(&part.kind, Kind::Less { sides, .. } if sides[0].lone_name() == Some(time));
    let ends = |expr: &Expr| expr.any(&mut |part| is_upper_bound(part));
    // In "u = 2; k(u) = exp(-u)", u is a parameter all the same.
    let is_parameter = |expr: &Expr| {
        let is_used = |name| statement.right.mentions(name) && !names[head.name].is_primed;
        expr.lone_name().is_some_and(|name| is_used(name) && !names[name].is_start_time())
    };
    match &head.arguments[..] {
        [at] if ends(at) => Purpose::Past,
        [at] if at.lone_name() == Some(time) && statement.condition.as_ref().is_some_and(ends) => {
            if statement.right.has_calculus() || statement.right.mentions(head.name) {
                Purpose::Equation
            } else {
                Purpose::Past
            }
        }
        // Mathematica's y[t /; t < 0].
        [_, when] if ends(when) => Purpose::Past,
        [at] if is_fixed(at) && !is_parameter(at) => Purpose::Start,
        all if head.primes == 0 && all.iter().all(|at| at.lone_name().is_some()) => {
            Purpose::Definition
        }
        _ => Purpose::Equation,
    }
}

/// The name that `part` differentiates, if it is just a name.
fn differentiated(part: &Expr) -> Option<NameId> {
    match &part.kind {
        Kind::Name(mention) if mention.primes > 0 => Some(mention.name),
        Kind::Derivative { of, .. } | Kind::Fractional { of, .. } => {
            let mention = of.mention()?;
            mention.arguments.iter().all(|at| at.lone_name().is_some()).then_some(mention.name)
        }
        _ => None,
    }
}

/// The names that have a start or a past, or are differentiated and never defined as functions.
fn plain_unknowns(document: &Document) -> Vec<bool> {
    let mut is_unknown = vec![false; document.names.len()];
    let is_function = |name: NameId| {
        let defines = |statement: &Statement| {
            statement.head().is_some_and(|head| head.name == name && !head.arguments.is_empty())
        };
        document.statements_for(Purpose::Definition).any(defines)
    };
    document.visit(&mut |part, bound| {
        if let Some(name) = differentiated(part).filter(|name| !bound.contains(name)) {
            is_unknown[name] = is_unknown[name] || name != document.time && !is_function(name);
        }
    });
    let starts =
        document.statements_for(Purpose::Start).chain(document.statements_for(Purpose::Past));
    starts.filter_map(Statement::head).for_each(|head| is_unknown[head.name] = true);
    is_unknown
}

/// Accepts each definition that rests on nothing unknown. The others are equations.
fn settle_definitions(document: &mut Document) -> Result<()> {
    let is_unknown = plain_unknowns(document);
    let head_of = |document: &Document, place: usize| {
        document.statements[place].head().map_or(0, |head| head.name)
    };
    let mut open: Vec<usize> = (0..document.statements.len()).collect();
    open.retain(|place| document.purposes[*place] == Purpose::Definition);
    let mut is_open = vec![false; document.names.len()];
    open.iter().for_each(|place| is_open[head_of(document, *place)] = true);
    let mut has_progress = true;
    while std::mem::take(&mut has_progress) {
        open.retain(|&place| {
            let (statement, name) = (&document.statements[place], head_of(document, place));
            let varies = |name: NameId| is_unknown[name] || is_open[name];
            if is_unknown[name] || !is_open[name] || !is_settled(document, statement, &varies) {
                return true;
            }
            let is_constant = parameters(statement).is_empty();
            document.roles[name] =
                if is_constant { Role::Constant(place) } else { Role::Function(place) };
            (is_open[name], has_progress) = (false, true);
            false
        });
    }
    for place in open {
        let (statement, name) = (&document.statements[place], head_of(document, place));
        let is_taken = matches!(document.role(name), Role::Constant(_) | Role::Function(_));
        let is_of_time = parameters(statement).iter().all(|parameter| *parameter == document.time);
        let label = excerpt(document.name(name));
        if is_taken && is_settled(document, statement, &|name| is_unknown[name] || is_open[name]) {
            return Err(Refusal::at(&statement.span, format!("{label} is defined twice.")));
        } else if is_of_time || is_taken {
            document.purposes[place] = Purpose::Equation;
        } else if is_unknown[name] || statement.right.mentions(name) {
            let time = document.name(document.time);
            let message = format!(
                "A function may not call itself or have a start. If {label} is an unknown, write \
                 it as {label}({time})."
            );
            return Err(Refusal::at(&statement.left.span, message));
        } else {
            document.roles[name] = Role::Function(place);
        }
    }
    Ok(())
}

/// Whether the right side of a definition is known before any equation is solved.
fn is_settled(document: &Document, statement: &Statement, varies: &dyn Fn(NameId) -> bool) -> bool {
    let own = parameters(statement);
    let mut is_settled = !own.is_empty() || !statement.right.has_calculus();
    statement.right.visit(&mut own.clone(), &mut |part, bound| {
        let Some(mention) = part.mention().filter(|mention| !bound.contains(&mention.name)) else {
            return;
        };
        let is_sampled = document.role(mention.name) == Role::Free
            && sampling(document, mention, bound) == Some(0);
        let is_time = mention.name == document.time && own.is_empty();
        is_settled &= !(varies(mention.name) || is_sampled || is_time);
    });
    is_settled
}

/// How strongly a mention suggests a function of time: 0 for `y(s)`, and 1 for `y(t - s)`.
fn sampling(document: &Document, mention: &Mention, bound: &[NameId]) -> Option<u8> {
    let [at] = &mention.arguments[..] else { return None };
    let mut variables = bound.iter().chain([&document.time]);
    match at.lone_name() {
        Some(name) => variables.any(|variable| *variable == name).then_some(0),
        None => variables.any(|variable| at.mentions(*variable)).then_some(1),
    }
}

fn find_unknowns(document: &mut Document) {
    // With nothing else to solve, y(t) = sin(t) is the equation.
    if !document.purposes.contains(&Purpose::Equation) {
        for name in 0..document.names.len() {
            if let Role::Function(place) = document.role(name)
                && parameters(&document.statements[place]) == [document.time]
            {
                (document.roles[name], document.purposes[place]) = (Role::Free, Purpose::Equation);
            }
        }
    }
    let mut is_unknown = plain_unknowns(document);
    let mut order = Vec::new();
    for statement in document.statements_for(Purpose::Equation) {
        let head = statement.head().filter(|head| document.role(head.name) == Role::Free);
        let is_of_time =
            |head: &&Mention| head.arguments.iter().all(|at| at.lone_name() == Some(document.time));
        if let Some(head) = head.filter(is_of_time) {
            is_unknown[head.name] = true;
            order.push(head.name);
        }
        statement.left.visit(&mut Vec::new(), &mut |part, _| order.extend(differentiated(part)));
    }
    // If more are needed, they are the names that look most like functions of time.
    let mut ranks = vec![u8::MAX; document.names.len()];
    document.visit(&mut |part, bound| {
        let Some(mention) = part.mention().filter(|mention| !bound.contains(&mention.name)) else {
            return;
        };
        if document.role(mention.name) == Role::Free && !is_unknown[mention.name] {
            let has_value = u8::from(document.names[mention.name].value.is_some());
            let rank = 2 * sampling(document, mention, bound).unwrap_or(2) + has_value;
            ranks[mention.name] = ranks[mention.name].min(rank);
        }
    });
    let equations = document.statements_for(Purpose::Equation).count();
    for rank in 0..6 {
        let found = is_unknown.iter().filter(|is_unknown| **is_unknown).count();
        let mut likely: Vec<NameId> =
            (0..ranks.len()).filter(|name| ranks[*name] == rank).collect();
        // Of several, those with the letters that unknowns usually have.
        if found + likely.len() > equations {
            likely.retain(|name| document.names[*name].is(&["x", "y", "z", "u"]));
            if found + likely.len() != equations {
                break;
            }
        }
        likely.into_iter().for_each(|name| is_unknown[name] = true);
    }
    for name in order.into_iter().chain(0..document.names.len()) {
        if std::mem::take(&mut is_unknown[name]) {
            document.roles[name] = Role::Unknown(document.unknowns.len());
            document.unknowns.push(name);
        }
    }
}

fn check_counts(document: &Document, text: &str) -> Result<()> {
    let (equations, unknowns) =
        (document.statements_for(Purpose::Equation).count(), document.unknowns.len());
    if equations.max(unknowns) > MAX_UNKNOWNS {
        return Err(Refusal::new(format!(
            "The limit on unknowns and equations is {MAX_UNKNOWNS}."
        ))
        .past_limit());
    }
    if equations == 0 {
        return Err(Refusal::new("There is no equation yet. Write one such as y' = -int(y(s))."));
    }
    if equations == unknowns {
        return Ok(());
    }
    // The prime in ky' makes ky an unknown.
    let mut outcome = Ok(());
    document.visit(&mut |part, bound| {
        let is_doubtful =
            |mention: &&Mention| mention.primes > 0 && !document.names[mention.name].is_defined;
        if let Some(mention) = part.mention().filter(is_doubtful).filter(|_| outcome.is_ok()) {
            outcome = check_product(document, text, mention, bound, "");
        }
    });
    outcome?;
    let count =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let names: Vec<&str> =
        document.unknowns.iter().map(|name| document.name(*name)).take(8).collect();
    let listed =
        if names.is_empty() { String::new() } else { format!(" ({})", series(&names, "and")) };
    let message = format!(
        "There must be as many equations as unknowns, but there {} {} for {}{listed}.",
        if equations == 1 { "is" } else { "are" },
        count(equations, "equation"),
        count(unknowns, "unknown"),
    );
    let time = document.name(document.time);
    // "y = 1" or "y(t) = 1" beside an equation for y' is likely a start or a past.
    for statement in document.statements.iter().filter(|_| equations > unknowns) {
        let Some(head) = statement.head().filter(|head| head.primes == 0) else { continue };
        let is_plain = !statement.right.any(&mut |part| {
            part.mention()
                .is_some_and(|other| matches!(document.role(other.name), Role::Unknown(_)))
        });
        let is_of_time = head.arguments.iter().all(|at| at.lone_name() == Some(document.time));
        if document.names[head.name].is_primed && is_plain && is_of_time {
            let (span, name) = (&statement.left.span, &text[head.head.clone()]);
            let mut forms = [format!("{name}(0)"), format!("{name}({time}<0)")];
            forms.rotate_left(head.arguments.len().min(1));
            let message = format!(
                "{name} has an equation already. For a start write {name}(0), and for a past {name}({time}<0)."
            );
            return Err(forms
                .into_iter()
                .fold(Refusal::at(span, message), |refusal, form| refusal.replacing(span, form)));
        }
    }
    let advice = if equations > unknowns {
        format!(" To make z an unknown, write it as z({time}).")
    } else {
        String::new()
    };
    Err(Refusal::new(message + &advice))
}
