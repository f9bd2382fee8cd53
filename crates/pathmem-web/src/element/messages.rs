//! The conversation between an iframe and its parent. Each message is `{ pathmem: name, … }`.

use super::app::App;
use crate::ui::dom::{object, property, set_property, window};
use crate::ui::layout::Place;
use js_sys::Object;
use wasm_bindgen::{JsCast, JsValue};

fn post(message: &JsValue, origin: &str) {
    if let Ok(Some(parent)) = window().parent() {
        let _ = parent.post_message(message, origin);
    }
}

/// Posts the event `name` to the parent, with the members of `detail`.
pub fn send(name: &str, detail: &JsValue, origin: &str) {
    let message = Object::assign(&Object::new(), detail.unchecked_ref::<Object>());
    set_property(&message, "pathmem", &name.into());
    post(&message, origin);
}

impl App {
    /// Listens to the parent, if the component is the whole of an iframe.
    pub(super) fn watch_messages(&mut self) {
        if self.place == Place::Frame {
            self.hooks.listen(&window(), "message", Self::message);
        }
    }

    /// Tells the parent that commands are heard from now on.
    pub(super) fn greet_parent(&self) {
        if self.place == Place::Frame {
            send("ready", &JsValue::NULL, "*");
        }
    }

    /// Tells the parent the height that shows everything, in our words and in those of LTI.
    pub(super) fn report_height(&mut self, height: f64) {
        // One more pixel covers the fraction that a measured height drops.
        let height = height + 1.0;
        if height > 1.0 && std::mem::replace(&mut self.frames.told.height, height) != height {
            send("height", &object(&[("height", height.into())]), "*");
            post(&object(&[("subject", "lti.frameResize".into()), ("height", height.into())]), "*");
        }
    }

    fn message(&mut self, event: JsValue) {
        let parent = window().parent().ok().flatten().map(JsValue::from);
        let data = property(&event, "data");
        if parent != Some(property(&event, "source")) || !data.is_object() {
            return;
        }
        // Messages meant for other scripts are none of our business.
        let Some(name) = property(&data, "pathmem").as_string() else { return };
        // A parent opened from a file, or sandboxed, has no origin to name.
        let named = |origin: &String| origin.starts_with("http");
        let origin = property(&event, "origin").as_string().filter(named).unwrap_or("*".into());
        let outcome = match name.as_str() {
            "subscribe" => {
                self.outbox.subscriber = Some(origin.clone());
                self.frames.forget_run();
                self.tell_change();
                self.tell_sample();
                Ok(JsValue::NULL)
            }
            "unsubscribe" => {
                self.outbox.subscriber = None;
                Ok(JsValue::NULL)
            }
            "set" => self.command("set", &property(&data, "keys")),
            "seek" => self.command("seek", &property(&data, "t")),
            "play" | "pause" | "step" | "restart" => self.command(&name, &JsValue::UNDEFINED),
            _ => Err("The commands are set, play, pause, step, restart, seek, subscribe and \
                      unsubscribe."
                .into()),
        };
        if let Err(message) = outcome {
            send("refused", &object(&[("message", message.into())]), &origin);
        }
    }
}
