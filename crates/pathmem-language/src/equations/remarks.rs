//! Remarks on text that has a sound reading, but one that was likely not meant.

use super::document::{Document, Role};
use super::lower::Lowered;
use crate::fault::{Fault, Refusal};
use crate::syntax::tree::{NameId, Statement};
use pathmem_text::{excerpt, format_number, nearest};
use std::ops::Range;

/// The most remarks on one text. Each fix holds a copy of it.
const MAX_REMARKS: usize = 8;

pub(super) fn find(document: &Document, text: &str, lowered: &Lowered) -> Vec<Fault> {
    let held = lowered.held_signals(document).into_iter();
    let held = held.map(|statement| held_signal(document, text, statement, lowered.start_time));
    let remarks =
        held.chain(delayed_constants(document, text)).chain(idle_constants(document, text));
    remarks.take(MAX_REMARKS).map(|remark| remark.into_remark(text)).collect()
}

/// `q = step(t)` has always been 1, where `q(t-3)` reads it before the start.
fn held_signal(document: &Document, text: &str, statement: &Statement, start: f64) -> Refusal {
    let name = document.name(statement.head().map_or(0, |head| head.name));
    let past = format!("{name}({}<{})", document.name(document.time), format_number(start));
    let message = format!(
        "{} is read before the start, where it holds its starting value and does not follow its \
         formula. Give it a past if that is not meant.",
        excerpt(name)
    );
    let formula = &text[statement.right.span.clone()];
    let remark = Refusal::at(&statement.span, message).adding(vec![format!("{past} = {formula}")]);
    remark.adding(vec![format!("{past} = 0")])
}

/// `feed(t-4)` is a product, if `feed` is a constant.
fn delayed_constants(document: &Document, text: &str) -> impl Iterator<Item = Refusal> {
    document.delayed_constants.iter().map(move |(whole, head): &(Range<usize>, Range<usize>)| {
        let (name, bracket) = (&text[head.clone()], &text[head.end..whole.end]);
        let message = format!(
            "{0} is a constant, so {1} is a product and no delay.",
            excerpt(name),
            excerpt(&text[whole.clone()])
        );
        let (before, after) = (text[..whole.start].trim_end(), &text[whole.end..]);
        let joint =
            if after.starts_with(|c: char| c.is_alphanumeric() || c == '(') { "*" } else { "" };
        let is_operand = before.ends_with('/') || after.trim_start().starts_with(['^', '²', '³']);
        let switched = format!("{name}*step{bracket}");
        let switched = if is_operand { format!("({switched})") } else { switched };
        let remark = Refusal::at(whole, message).replacing(whole, format!("{name}{joint}"));
        remark.replacing(whole, switched).replacing(whole, format!("{name}*{bracket}"))
    })
}

/// `C1 = 2` does nothing, if the equations read `C_1`.
fn idle_constants(document: &Document, text: &str) -> impl Iterator<Item = Refusal> {
    let is_used = document.used_names();
    let is_unset = |name: &NameId| is_used[*name] && document.role(*name) == Role::Free;
    let unset: Vec<&str> =
        (0..is_used.len()).filter(is_unset).map(|name| document.name(name)).collect();
    (0..is_used.len()).filter_map(move |name| {
        let Role::Constant(place) = document.role(name) else { return None };
        if is_used[name] || document.names[name].is_start_time() {
            return None;
        }
        let (Statement { left, span, .. }, label) =
            (&document.statements[place], document.name(name));
        let plain = |name: &str| name.replace('_', "").to_lowercase();
        let alike = unset.iter().copied().find(|other| plain(other) == plain(label));
        let meant = alike.or_else(|| nearest(label, &unset));
        let guess =
            meant.map(|meant| format!(" Did you mean {}?", excerpt(meant))).unwrap_or_default();
        let remark = Refusal::at(&left.span, format!("{} is never used.{guess}", excerpt(label)));
        let remark =
            meant.into_iter().fold(remark, |remark, meant| remark.replacing(&left.span, meant));
        // In "a = b = 1", the statement is another name's too.
        let is_shared = document.statements.iter().filter(|other| other.span == *span).count() > 1;
        let rest = text[span.end..].trim_start_matches([' ', ';', ',']);
        Some(if is_shared {
            remark
        } else {
            remark.replacing(&(span.start..text.len() - rest.len()), "")
        })
    })
}
