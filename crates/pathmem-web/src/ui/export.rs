//! Export: the list of files on offer, and handing one to the browser.

use super::dialog;
use super::dom::{Dom, Node, escape, object, window};
use super::panels::Panels;
use crate::player::Player;
use js_sys::Array;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Blob, Url};

fn item(title: &str, detail: &str, buttons: &str) -> String {
    format!("<div class=item><span>{title}<small>{detail}</small></span>{buttons}</div>")
}

fn button(file: &str, format: &str, label: &str) -> String {
    format!("<button data-do=save data-arg={file} aria-label=\"{label}\">{format}</button>")
}

/// Opens the dialog.
pub fn open(dom: &Dom, panels: &mut Panels, player: &Player) {
    let mut markup = String::from("<h3>Numbers</h3>");
    let series = button("series", "CSV", "Series as CSV");
    markup += &item("Series", "The run so far, at full precision.", &series);
    if player.history().is_some() {
        let history = button("history", "CSV", "History function as CSV");
        markup += &item("History function", "H at every node, at the present time.", &history);
    }

    markup += "<h3>Pictures</h3><div class=columns>";
    for hosted in &mut panels.hosted {
        let panel = hosted.display.panel();
        let title = escape(panel.title(player.run()));
        let formats = [
            ("csv", "CSV", hosted.display.csv().is_some()),
            ("svg", "SVG", hosted.display.svg(player).is_some()),
            ("png", "PNG", true),
        ];
        let mut buttons = String::new();
        for (extension, format, _) in formats.iter().filter(|(.., offered)| *offered) {
            let file = [panel.id, ".", extension].concat();
            buttons += &button(&file, format, &format!("{title} panel as {format}"));
        }
        markup += &item(&title, "", &buttons);
    }

    markup += "</div><h3>The whole run</h3>";
    let scenario = "<button data-do=open>Open…</button>".to_owned()
        + &button("json", "JSON", "Scenario as JSON");
    markup += &item("Scenario", "Every setting. Open it here, or drop it on the page.", &scenario);
    let page = button("html", "HTML", "Download as one HTML file");
    markup += &item("Download as one HTML file", "A page with this run that works offline.", &page);
    dialog::open(dom, "Export", &markup);
}

/// An address for `text`, to be given to [`save`] and then to [`release`].
pub fn address_of(text: &JsValue, media_type: &str) -> Option<String> {
    let options = object(&[("type", media_type.into())]);
    let blob = Blob::new_with_str_sequence_and_options(&Array::of1(text), options.unchecked_ref());
    Url::create_object_url_with_blob(&blob.ok()?).ok()
}

/// Frees the memory behind an address.
pub fn release(address: &str) {
    let _ = Url::revoke_object_url(address);
}

/// Has the browser save what is at `address` as the file `name`.
pub fn save(dom: &Dom, name: &str, address: &str) {
    let Some(link) = Node::create("a") else { return };
    link.set("href", address);
    link.set("download", name);
    link.click();
    // A sandbox drops a download without a word, and nothing tells whether it has.
    let sandboxed =
        window().origin() == "null" && window().parent().ok().flatten() != Some(window());
    let advice = " If nothing arrives, this frame blocks downloads: open the link in its own tab.";
    dialog::say(dom, &format!("Saved {name}.{}", if sandboxed { advice } else { "" }));
}
