//! Passes pointer and key input to the views, and applies the changes that they ask for.

use super::app::App;
use super::input::target;
use crate::ui::dom::Node;
use crate::views::Input;
use pathmem_scenario::{Group, Key, format_number};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Event, PointerEvent};

impl App {
    /// Listens for pointers over the canvases. The wheel is left to the page.
    pub(super) fn watch_pointer(&mut self) {
        let body = self.dom.part("body");
        let names = "pointerdown pointermove pointerup pointercancel pointerout focusout";
        self.hooks.listen(&body, names, Self::pointer);
        // A finger scrolls the page, unless it has landed on something that a view lets it drag.
        self.hooks.listen(&body, "touchstart", |app, event| {
            let event = event.unchecked_ref::<Event>();
            if app.dragging && event.cancelable() {
                event.prevent_default();
            }
        });
    }

    fn pointer(&mut self, event: JsValue) {
        let Some(canvas) = target(&event).filter(|node| node.tag_name() == "CANVAS") else {
            return;
        };
        let event = event.unchecked_ref::<PointerEvent>();
        let name = event.type_();
        if name == "focusout" || name == "pointercancel" {
            // Pressing on one canvas takes the focus from another, and must not end its own drag.
            self.dragging &= name == "focusout";
            self.tell_view(&canvas, Input::Leave);
            return;
        }
        let Some(hosted) = self.panels.around(&canvas).filter(|_| event.is_primary()) else {
            return;
        };
        let (x, y) = hosted.locate(event);
        match name.as_str() {
            "pointerdown" if event.button() == 0 => {
                self.dragging = self.tell_view(&canvas, Input::Down(x, y));
                if self.dragging {
                    let _ = canvas.set_pointer_capture(event.pointer_id());
                }
            }
            // The button came up where the page could not hear it.
            "pointermove" if self.dragging && event.buttons() == 0 => {
                self.dragging = false;
                self.tell_view(&canvas, Input::Leave);
            }
            "pointermove" => _ = self.tell_view(&canvas, Input::Move(x, y)),
            "pointerup" if event.button() == 0 => {
                self.dragging = false;
                self.tell_view(&canvas, Input::Up(x, y));
            }
            // A readout stays when the finger that was covering it lifts.
            "pointerout" if event.pointer_type() != "touch" && !self.dragging => {
                self.tell_view(&canvas, Input::Leave);
            }
            _ => {}
        }
    }

    /// Gives `input` to the view whose panel holds `node`. Returns whether the view used it.
    pub(super) fn tell_view(&mut self, node: &Node, input: Input) -> bool {
        let Some(hosted) = self.panels.around(node) else { return false };
        let response = hosted.display.input(&self.player, input);
        hosted.canvas().css("cursor", response.cursor);
        if response.handled {
            hosted.show_actions();
        }
        if let Some(text) = &response.announce {
            self.dom.announce(text);
        }
        let mut new_start = false;
        for (name, values) in &response.changes {
            let values: Vec<_> = values.iter().map(|value| format_number(*value)).collect();
            let _ = self.draft.typed.set_list(name, &values);
            new_start |=
                Key::find(name, self.run.model).is_some_and(|key| key.group == Group::Start);
        }
        if new_start {
            // A droplet that has just been placed should be seen where it was put.
            self.restart();
        }
        if !response.changes.is_empty() {
            self.apply(None);
        }
        self.redraw();
        response.handled
    }
}
