//! What the host page can ask of the component, and the events that it hears.
//!
//! The element's methods and an iframe's [messages](super::messages) both come here.

use super::app::App;
use crate::api::{set_value, to_object};
use crate::ui::dom::{Node, object, property, set_property};
use js_sys::{Array, Object};
use pathmem_scenario::{Problem, Scenario};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::CustomEvent;

/// The most keys taken in one call: several times as many as there are.
const MAX_KEYS: u32 = 200;

/// Events on their way to the host. They wait until the app is free to be called again.
pub struct Outbox {
    host: Node,
    /// The origin of the parent frame, once it has asked for events.
    pub subscriber: Option<String>,
    events: Vec<(&'static str, JsValue)>,
}

impl Outbox {
    /// An empty outbox for the element `host`.
    pub fn new(host: &Node) -> Self {
        Self { host: host.clone(), subscriber: None, events: Vec::new() }
    }

    /// Queues an event.
    pub fn post(&mut self, name: &'static str, detail: JsValue) {
        self.events.push((name, detail));
    }

    /// Queues an event whose detail is `{ message }`.
    pub fn post_message(&mut self, name: &'static str, message: &str) {
        self.post(name, object(&[("message", message.into())]));
    }

    /// Takes out what is waiting.
    pub fn take(&mut self) -> Self {
        let events = std::mem::take(&mut self.events);
        Self { host: self.host.clone(), subscriber: self.subscriber.clone(), events }
    }

    /// Fires the events on the element, and posts them to a parent that has subscribed.
    pub fn deliver(&self) {
        for (name, detail) in &self.events {
            if let Some(origin) = &self.subscriber {
                super::messages::send(name, detail, origin);
            }
            let options = object(&[("detail", detail.clone())]);
            if let Ok(event) = CustomEvent::new_with_event_init_dict(name, options.unchecked_ref())
            {
                let _ = self.host.dispatch_event(&event);
            }
        }
    }
}

/// What the host has heard, so that it hears each thing once.
#[derive(Default)]
pub struct Told {
    playing: bool,
    ended: bool,
    warnings: usize,
    time: Option<f64>,
    /// The height last reported to a parent frame.
    pub height: f64,
}

impl Told {
    /// Notes that a new run has replaced the old.
    pub fn forget_run(&mut self) {
        (self.ended, self.warnings, self.time) = (false, 0, None);
    }
}

impl App {
    /// Carries out a method. Gives its warnings, or why it was refused.
    pub fn command(&mut self, name: &str, argument: &JsValue) -> Result<JsValue, String> {
        self.catch_up_with_attributes();
        self.finish_typing();
        let mut warnings = Vec::new();
        match name {
            "play" => self.play(),
            "pause" => self.pause(),
            "step" => self.step(),
            "restart" => self.restart(),
            "seek" => {
                let time = argument.as_f64().filter(|time| time.is_finite());
                self.seek(time.ok_or("seek needs a time, as a finite number.")?);
            }
            "set" | "scenario" => warnings = self.set_keys(argument, name == "scenario")?,
            "link" => {
                let link = argument.as_string().ok_or("link must be text.")?;
                let (mut scenario, mut problems) = Scenario::from_link(&link);
                self.add_view_attributes(&mut scenario);
                problems.extend(scenario.repair());
                self.open(scenario, problems);
            }
            _ => return Err("There is no such command.".into()),
        }
        Ok(warnings.iter().map(JsValue::from).collect::<Array>().into())
    }

    /// Sets the keys of the object `keys`, in a new scenario if `afresh`.
    fn set_keys(&mut self, keys: &JsValue, afresh: bool) -> Result<Vec<String>, String> {
        if !keys.is_object() || Array::is_array(keys) {
            return Err("The keys must be an object, such as { c1: 0.3 }.".into());
        }
        let names = Object::keys(keys.unchecked_ref::<Object>());
        if names.length() > MAX_KEYS {
            return Err(format!("There are more than the limit of {MAX_KEYS} keys."));
        }
        let names: Vec<String> = names.iter().filter_map(|name| name.as_string()).collect();
        let assign = |scenario: &mut Scenario| -> Vec<Problem> {
            names
                .iter()
                .filter_map(|name| set_value(scenario, name, &property(keys, name)).err())
                .collect()
        };
        let mut given = Scenario::new();
        let mut problems = assign(&mut given);
        let other_model = given.get("model").is_some() && given.model() != self.run.model;
        if !(afresh || other_model || given.get("preset").is_some()) {
            assign(&mut self.draft.typed);
            return Ok(self.apply_for_host(&names, problems));
        }
        if afresh {
            self.add_view_attributes(&mut given);
        } else {
            given = self.dressed(Scenario::new());
            assign(&mut given);
        }
        problems.extend(given.repair());
        self.open(given, problems);
        Ok(self.notices.clone())
    }

    /// Applies keys that the host has changed, and warns it of those refused. `names` are
    /// the keys, and `unknown` the problems of those that could not be set at all.
    pub(super) fn apply_for_host(
        &mut self,
        names: &[String],
        unknown: Vec<Problem>,
    ) -> Vec<String> {
        let earlier = self.draft.problems.clone();
        self.notices = unknown.into_iter().map(|problem| problem.message).collect();
        self.apply(None);
        let is_news = |problem: &&Problem| {
            !earlier.contains(problem)
                || names.iter().any(|name| name.eq_ignore_ascii_case(&problem.key))
        };
        let refused =
            self.draft.problems.iter().filter(is_news).map(|problem| problem.message.clone());
        let warnings: Vec<_> = self.notices.iter().cloned().chain(refused).collect();
        for message in &warnings {
            self.outbox.post_message("warning", message);
        }
        warnings
    }

    /// Reads a property.
    pub fn read(&mut self, name: &str) -> JsValue {
        self.catch_up_with_attributes();
        match name {
            "scenario" => to_object(&self.draft.good),
            "json" => self.draft.good.to_json().into(),
            "link" => self.query().map_or(JsValue::NULL, |query| (self.page() + &query).into()),
            "playing" => self.player.is_playing().into(),
            "sample" => self.sample(),
            _ => JsValue::UNDEFINED,
        }
    }

    /// The time and each column's value, as `{ t, x, v }`.
    fn sample(&self) -> JsValue {
        let sample = object(&[("t", self.player.time().into())]);
        for (name, value) in self.player.columns().iter().zip(self.player.values()) {
            set_property(&sample, name, &(*value).into());
        }
        sample
    }

    /// Queues a sample if the clock has moved.
    pub(super) fn tell_sample(&mut self) {
        let time = Some(self.player.time());
        if std::mem::replace(&mut self.frames.told.time, time) != time {
            self.outbox.post("sample", self.sample());
        }
    }

    /// Queues an event for each change in the state of the run.
    pub(super) fn tell_state(&mut self) {
        let (told, player) = (&mut self.frames.told, &self.player);
        if std::mem::replace(&mut told.playing, player.is_playing()) != told.playing {
            self.outbox.post(if told.playing { "play" } else { "pause" }, JsValue::NULL);
        }
        for warning in player.warnings().iter().skip(told.warnings) {
            self.outbox.post_message("warning", &warning.to_string());
        }
        told.warnings = player.warnings().len();
        if !std::mem::replace(&mut told.ended, player.has_ended()) && told.ended {
            match player.failure() {
                Some(error) => self.outbox.post_message("error", &error.to_string()),
                None => self.outbox.post("ended", JsValue::NULL),
            }
        }
    }

    /// Queues `change`, with the scenario.
    pub(super) fn tell_change(&mut self) {
        self.outbox.post("change", object(&[("scenario", to_object(&self.draft.good))]));
    }
}
