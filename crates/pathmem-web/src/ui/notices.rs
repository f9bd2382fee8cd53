//! Messages about the input, above the scene, and about the run, below it.

use crate::dom::{Action, Dom, ExportFile, Part, escape};
use crate::player::Player;
use pathmem_scenario::{Run, Ui};

/// More notices than this are counted, not listed.
const MOST_LISTED: usize = 5;

fn notice(class: &str, message: &str, button: &str) -> String {
    format!("<div class=\"notice {class}\"><p>{}</p>{button}</div>", escape(message))
}

/// Shows what was wrong with the input. `unlinked` means that the scenario is too long for a link.
pub fn show_input(dom: &Dom, messages: &[String], unlinked: bool) {
    let mut items = Vec::new();
    for (index, message) in messages.iter().enumerate().take(MOST_LISTED) {
        let dismiss = format!(
            "<button class=\"plain square\" {} aria-label=Dismiss>✕</button>",
            Action::Dismiss
        );
        items.push(notice("", message, if index == 0 { &dismiss } else { "" }));
    }
    if messages.len() > MOST_LISTED {
        items.push(notice("", &format!("And {} more.", messages.len() - MOST_LISTED), ""));
    }
    if unlinked {
        items.push(notice(
            "",
            "This table is too long for a link, so the address leaves it out. To keep or share \
             the run, save it as a file.",
            &format!("<button {}>Save scenario</button>", Action::Save(ExportFile::Scenario)),
        ));
    }
    dom.part(Part::Notices).children_from(&items);
}

/// Shows why the run stopped or cannot be trusted.
pub fn show_run(dom: &Dom, player: &Player) {
    // The solver's messages count in the run's own numbers, which in real units are not the clock's.
    let dated = |message: String, time: f64| match player.run().units() {
        Some(_) if message.contains("t = ") => {
            format!("{message} On the clock, that is {}.", player.time_quantity().brief(time))
        }
        _ => message,
    };
    let failure = player.failure().map(|error| ("bad", dated(error.to_string(), player.time())));
    let warnings =
        player.warnings().iter().map(|warning| ("", dated(warning.to_string(), warning.since)));
    let notices = failure.into_iter().chain(warnings).map(|(class, text)| notice(class, &text, ""));
    dom.part(Part::RunNotices).html(&notices.collect::<String>());
}

/// Shows what the run assumed. Nothing is wrong, so it is small print, which an embed folds away
/// and bare panels go without.
pub fn show_notes(dom: &Dom, run: &Run) {
    // The editor shows remarks, with their fixes.
    let edited = run.equations().filter(|_| run.view.ui == Ui::Full);
    let is_shown = |note: &String| {
        edited.is_some_and(|own| own.remarks().iter().any(|remark| remark.message == *note))
    };
    let notes = run.notes().iter().filter(|note| !is_shown(note));
    let notes: String = notes.map(|note| format!("<p>{}</p>", escape(note))).collect();
    dom.part(Part::Notes).html(&match run.view.ui {
        Ui::Full => notes,
        Ui::Compact if !notes.is_empty() => {
            format!("<details><summary>What this run assumes</summary>{notes}</details>")
        }
        _ => String::new(),
    });
}
