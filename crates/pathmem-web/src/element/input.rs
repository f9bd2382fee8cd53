//! The reader's use of buttons, sliders and fields.

use super::app::App;
use super::draft::enter;
use super::hooks::Timer;
use crate::ui::dom::{Node, property, window};
use crate::ui::layout::Place;
use crate::ui::status::TIMELINE_STEPS;
use crate::ui::{dialog, droplets, export, fields, panels, share};
use crate::views::Input;
use js_sys::Function;
use pathmem_scenario::{Model, Preset, format_number};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Element, Event, HtmlDocument, KeyboardEvent};

/// The pause in typing after which the text is applied, in milliseconds.
const TYPING_PAUSE: f64 = 400.0;

/// The element that an event is aimed at.
pub fn target(event: &JsValue) -> Option<Node> {
    property(event, "target").dyn_into::<Element>().ok().map(Node::from)
}

impl App {
    /// Listens for all controls at the root, so that they can come and go freely.
    pub(super) fn watch_controls(&mut self) {
        let root = &self.dom.root;
        self.hooks.listen(root, "click", |app, event| {
            target(&event).inspect(|node| app.click(node, &event));
        });
        self.hooks.listen(root, "input change", |app, event| {
            let finished = event.unchecked_ref::<Event>().type_() == "change";
            target(&event).inspect(|node| app.edit(node, finished));
        });
        self.hooks.listen(root, "keydown", |app, event| {
            target(&event).inspect(|node| app.key(node, event.unchecked_ref()));
        });
        if self.place == Place::Page {
            self.hooks.listen(&window(), "keydown", |app, event| {
                let unfocused = target(&event).is_some_and(|node| node.tag_name() == "BODY");
                if unfocused {
                    app.space_bar(event.unchecked_ref());
                }
            });
        }
    }

    fn click(&mut self, node: &Node, event: &JsValue) {
        if node.id() == "dialog" {
            // The backdrop counts as part of the dialog.
            let inside = |offset, size: i32| {
                property(event, offset).as_f64().is_some_and(|at| (0.0..=size.into()).contains(&at))
            };
            if !(inside("offsetX", node.offset_width()) && inside("offsetY", node.scroll_height()))
            {
                dialog::close(&self.dom);
            }
        }
        let Some(button) = node.within("[data-do]") else { return };
        self.finish_typing();
        let argument = button.read("data-arg");
        match button.read("data-do").as_str() {
            "toggle" => self.toggle(),
            "step" => self.step(),
            "restart" => self.restart(),
            "model" => {
                let model = Model::ALL.into_iter().find(|model| model.name() == argument);
                model.inspect(|model| self.switch_model(*model));
            }
            "preset" => _ = Preset::find(&argument).inspect(|preset| self.choose(preset)),
            "own" => self.restore_own(),
            "method" => self.set("method", &argument),
            "theme" => self.set("theme", if self.is_dark() { "light" } else { "dark" }),
            "panel" => {
                panels::toggle(&mut self.draft.typed, &self.run, &argument);
                self.apply(None);
            }
            "usual-panels" => {
                self.draft.typed.remove("panels");
                self.apply(None);
            }
            "panels" => panels::open_chooser(&self.dom, &self.run),
            "view" => _ = self.tell_view(&button, Input::Action(&argument)),
            "fix" => {
                if let Some(input) =
                    button.within("[data-field]").and_then(|f| f.find("[type=text]"))
                {
                    input.set_value(&argument);
                    self.commit(&input, None);
                    input.take_focus();
                }
            }
            "add-droplet" => self.change_droplets(None),
            "remove-droplet" => self.change_droplets(argument.parse().ok()),
            "dismiss" => self.dismiss(),
            "share" => {
                share::open(&self.dom, &self.draft.good, self.player.time(), !self.site.is_empty());
                self.fill_share();
            }
            "copy" => self.copy(&argument),
            "project" => _ = self.dom.part("dialog").class_list().toggle("projected"),
            "export" => export::open(&self.dom, &mut self.panels, &self.player),
            "save" => self.save(&argument),
            "open" => self.dom.part("file").click(),
            "close" => dialog::close(&self.dom),
            _ => {}
        }
    }

    /// Reacts to a changed input. `finished` means that the reader has left it or let go.
    fn edit(&mut self, input: &Node, finished: bool) {
        if self.typing.as_ref() != Some(input) {
            self.finish_typing();
        }
        match (input.id().as_str(), input.read("type").as_str()) {
            ("file", _) if finished => {
                self.read_file(&property(&property(input, "files"), "0"));
                input.set_value("");
            }
            ("seek", _) if !finished => {
                let (start, end) = self.player.span();
                fields::set_slider(input, None);
                self.seek(
                    start + (end - start) * (input.input().value_as_number() / TIMELINE_STEPS),
                );
            }
            (_, "checkbox" | "radio") => self.fill_share(),
            ("table", _) | (_, "text") if finished => {
                self.typing = None;
                self.commit(input, None);
            }
            ("table", _) | (_, "text") => {
                self.typing = Some(input.clone());
                self.hooks.after(Timer::Typing, TYPING_PAUSE, |app, _| app.finish_typing());
            }
            // A select fires both events for one choice, and a slider `change` only on release.
            (_, kind) if finished != (kind == "range") => self.commit(input, Some(input)),
            _ => {}
        }
    }

    /// Applies text that is still waiting for a pause in the typing.
    pub(super) fn finish_typing(&mut self) {
        if let Some(input) = self.typing.take() {
            self.commit(&input, Some(&input));
        }
    }

    fn commit(&mut self, input: &Node, busy: Option<&Node>) {
        if input.id() == "table" {
            return self.type_table(&input.value());
        }
        let Some(key) = input.get_attribute("data-key") else { return };
        self.draft.oversized.retain(|problem| problem.key != key);
        let typed = &mut self.draft.typed;
        if input.has_attribute("data-list") {
            let _ = typed.set_list(&key, &droplets::column(&self.dom, &key));
        } else if input.read("type") == "range" {
            let _ = typed.set(&key, &fields::slider_value(input));
        } else {
            let text = input.value();
            // A field is often empty for a moment on the way to a new value, and always beside a table.
            if text.trim().is_empty() && (busy.is_some() || input.has_attribute("data-table")) {
                return;
            }
            self.draft.oversized.extend(enter(typed, &key, &text).err());
            typed.adopt_parameters();
        }
        self.apply(busy);
    }

    /// Removes the droplet with this number, counted from 1, or adds one.
    fn change_droplets(&mut self, removed: Option<usize>) {
        let mut starts = droplets::starts(&self.run);
        match removed {
            Some(number) if starts.len() > 1 && (1..=starts.len()).contains(&number) => {
                starts.remove(number - 1);
            }
            Some(_) => return,
            None => starts.push(droplets::next_start(&starts)),
        }
        for (column, key) in droplets::KEYS.iter().enumerate() {
            let values: Vec<_> = starts.iter().map(|start| format_number(start[column])).collect();
            let _ = self.draft.typed.set_list(key, &values);
        }
        self.apply(None);
        self.dom.find("add-droplet").inspect(|button| button.take_focus());
        self.dom.announce(&format!("Droplets: {}", starts.len()));
    }

    fn key(&mut self, node: &Node, event: &KeyboardEvent) {
        if event.ctrl_key() || event.meta_key() || event.alt_key() {
            return;
        }
        let key = event.key();
        if node.tag_name() == "CANVAS" {
            if self.tell_view(node, Input::Key { key: &key, shift: event.shift_key() }) {
                event.prevent_default();
            } else {
                self.space_bar(event);
            }
        } else if node.read("role") == "tab" {
            let count = Model::ALL.len();
            let at = Model::ALL.iter().position(|model| *model == self.run.model).unwrap_or(0);
            let next = match key.as_str() {
                "ArrowRight" => (at + 1) % count,
                "ArrowLeft" => (at + count - 1) % count,
                "Home" => 0,
                "End" => count - 1,
                _ => return,
            };
            event.prevent_default();
            self.switch_model(Model::ALL[next]);
            self.dom.part("tabs").find("[aria-selected=true]").inspect(|tab| tab.take_focus());
        }
        // A slide deck cannot see that the key went to a field, and would turn the page.
        let typed = matches!(node.tag_name().as_str(), "INPUT" | "TEXTAREA" | "SELECT");
        let pressed = matches!(key.as_str(), " " | "Enter") && node.tag_name() != "CANVAS";
        if event.default_prevented() || pressed || (typed && key != "Tab" && key != "Escape") {
            event.stop_propagation();
        }
    }

    fn space_bar(&mut self, event: &KeyboardEvent) {
        if event.key() == " " && !event.repeat() {
            event.prevent_default();
            self.toggle();
        }
    }

    /// Copies the text of the field `id`.
    fn copy(&mut self, id: &str) {
        let Some(field) = self.dom.find(id) else { return };
        field.input().select();
        // The older command also works over plain HTTP and in frames with no clipboard permission.
        let document = window().document().map(JsCast::unchecked_into::<HtmlDocument>);
        let copied = document.is_some_and(|document| document.exec_command("copy") == Ok(true));
        let done = |app: &mut App, _| dialog::say(&app.dom, "Copied.");
        let failed = |app: &mut App, _| {
            dialog::say(
                &app.dom,
                "The browser does not allow copying here. Copy the selected text.",
            );
        };
        let clipboard = property(&property(&window(), "navigator"), "clipboard");
        let write = || {
            let method = property(&clipboard, "writeText").dyn_into::<Function>().ok()?;
            method.call1(&clipboard, &field.value().into()).ok()
        };
        if copied {
            done(self, JsValue::NULL);
        } else if let Some(promise) = write() {
            self.hooks.then(&promise, done, failed);
        } else {
            failed(self, JsValue::NULL);
        }
    }
}
