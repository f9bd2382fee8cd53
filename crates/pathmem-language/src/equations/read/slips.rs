//! Refuses names that are likelier slips than constants, such as `kx` for `k*x`.

use crate::equations::document::{Document, Role};
use crate::fault::{Refusal, Result};
use crate::syntax::functions::Builtin;
use crate::syntax::mathml::greek;
use crate::syntax::tree::{Kind, Mention, NameId};
use pathmem_text::excerpt;

/// `raised` lists the names that have a `^` after them.
pub(super) fn check_names(document: &mut Document, text: &str, raised: &[NameId]) -> Result<()> {
    let (mut has_time, mut dummies, mut unset) = (false, Vec::new(), Vec::new());
    document.visit(&mut |part, bound| match &part.kind {
        Kind::Integral(integral) => dummies.extend(integral.dummy),
        Kind::Derivative { by: Some(_), .. } => has_time = true,
        Kind::Name(mention) if !bound.contains(&mention.name) => {
            has_time |= mention.name == document.time;
            if document.role(mention.name) == Role::Free
                && document.names[mention.name].value.is_none()
            {
                unset.push((mention, bound.to_vec()));
            }
        }
        _ => {}
    });
    for (mention, bound) in unset {
        let (name, span) = (&document.names[mention.name], &mention.head);
        let (label, time) = (excerpt(&name.text), document.name(document.time));
        let give = format!("give it a value, as in {label} = 1");
        if name.is(&["D", "I"]) && raised.contains(&mention.name) {
            let message =
                format!("{label} is both an operator and a name here. Choose another name.");
            return Err(Refusal::at(span, message));
        } else if name.text.ends_with('′') {
            return Err(Refusal::at(span, format!("{label} stands outside any integral over it.")));
        } else if dummies.contains(&mention.name) {
            let message =
                format!("{label} stands outside its integral. Move it inside, or {give}.");
            return Err(Refusal::at(span, message));
        } else if name.is(&["t"]) || name.is(&["x"]) && !has_time {
            let message = format!(
                "The time is called {time} here, and {label} has no value. Write {time}, or {give}."
            );
            return Err(Refusal::at(span, message).replacing(span, time));
        }
        check_product(document, text, mention, &bound, &format!(", or {give}"))?;
    }
    for name in 0..document.names.len() {
        let known = &document.names[name];
        let is_set = known.value.is_some() && document.role(name) == Role::Free;
        if known.is(&["D", "I"]) && is_set && raised.contains(&name) {
            document
                .notes
                .push(format!("{0} has a value, so {0}^… is a power and no operator.", known.text));
        }
    }
    Ok(())
}

/// Refuses a name that looks like a product or a call. `otherwise` ends the advice.
pub(super) fn check_product(
    document: &Document,
    text: &str,
    mention: &Mention,
    bound: &[NameId],
    otherwise: &str,
) -> Result<()> {
    let word = document.name(mention.name);
    let span = mention.head.start..mention.head.start + word.len();
    let Some(meant) = slip(document, word, bound).filter(|_| text.get(span.clone()) == Some(word))
    else {
        return Ok(());
    };
    let refusal = Refusal::at(&span, format!("{word} is unknown. Write {meant}{otherwise}."));
    // After these, the product needs a bracket, and a power or a prime would be unclear.
    let is_operand = text[..span.start].trim_end().ends_with(['/', '^']);
    let ends_term =
        text[span.end..].trim_start().chars().next().is_none_or(|c| "+-*/);,=".contains(c));
    Err(match (is_operand, ends_term) {
        (false, _) => refusal.replacing(&span, meant),
        (true, true) => refusal.replacing(&span, format!("({meant})")),
        (true, false) => refusal,
    })
}

/// What a name such as `kx` or `sint` probably stands for.
fn slip(document: &Document, word: &str, bound: &[NameId]) -> Option<String> {
    if greek(word).is_some() {
        return None;
    }
    let mut variables = document.unknowns.iter().chain(bound).chain([&document.time]);
    variables.find_map(|variable| {
        let variable = document.name(*variable);
        let head = word.strip_suffix(variable).filter(|head| !head.is_empty())?;
        if Builtin::find(head).is_some() {
            return Some(format!("{head}({variable})"));
        }
        let is_factor = head.len() == 1 || head == "pi" || greek(head).is_some();
        let rest = || slip(document, head, bound).filter(|_| head.len() <= 3);
        is_factor.then(|| head.into()).or_else(rest).map(|head| format!("{head}*{variable}"))
    })
}
