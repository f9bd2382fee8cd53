//! The component behind both the full page and `<path-memory>`.
//!
//! `www/element.js` makes one [`Component`] for each element. Every input, whether from the reader,
//! the address, an attribute or a message, ends as a change to the [`draft`]. [`app`] turns that
//! into a run and shows it through [`crate::ui`], and [`frame`] moves it on.

mod address;
mod app;
mod attributes;
mod draft;
mod files;
mod frame;
mod hooks;
mod host;
mod input;
mod messages;
mod playback;
mod pointer;

use crate::ui::dom::{Dom, Node};
use app::App;
use hooks::Slot;
use js_sys::{Error, Function};
use wasm_bindgen::prelude::*;
use web_sys::{Element, ShadowRoot};

/// A running component. Freeing it stops its frames, observers and listeners.
#[wasm_bindgen]
pub struct Component {
    slot: Slot,
}

#[wasm_bindgen]
impl Component {
    /// Builds the component in `root`, the shadow tree of `host`. `site` is the address of the
    /// hosted page, or empty in a one-file copy, and `standalone` makes such a copy from a link.
    /// `saved` is what an earlier component of the same element gave for `read("json")`.
    #[wasm_bindgen(constructor)]
    pub fn new(
        host: Element,
        root: ShadowRoot,
        site: String,
        standalone: Function,
        saved: Option<String>,
    ) -> Result<Component, Error> {
        let slot = Slot::default();
        let app = App::new(&slot, Node::from(host), Dom::mount(root), site, standalone)
            .map_err(|problem| Error::new(&problem.message))?;
        slot.fill(app);
        slot.with(&mut |app| app.begin(saved.as_deref()));
        Ok(Self { slot })
    }

    /// Carries out one of the element's methods. Gives the warnings, as an array of text.
    pub fn command(&self, name: &str, argument: JsValue) -> Result<JsValue, Error> {
        let mut outcome = Ok(JsValue::UNDEFINED);
        self.slot.with(&mut |app| outcome = app.command(name, &argument));
        outcome.map_err(|message| Error::new(&message))
    }

    /// Reads one of the element's properties.
    pub fn read(&self, name: &str) -> JsValue {
        let mut value = JsValue::UNDEFINED;
        self.slot.with(&mut |app| value = app.read(name));
        value
    }

    /// Sends the events that are waiting, `ready` among them.
    pub fn flush(&self) {
        self.slot.flush();
    }
}

impl Drop for Component {
    fn drop(&mut self) {
        self.slot.empty();
    }
}
