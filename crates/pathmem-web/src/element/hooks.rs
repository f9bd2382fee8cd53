//! How the browser calls back: listeners, observers and timers, all undone on drop.

use super::app::App;
use crate::ui::dom::{object, window};
use js_sys::Function;
use std::{cell::RefCell, rc::Rc};
use wasm_bindgen::prelude::*;
use web_sys::{
    AbortController, EventTarget, IntersectionObserver, MutationObserver, ResizeObserver,
};

/// What a callback does, given the argument that the browser passes.
pub type Handler = fn(&mut App, JsValue);

/// Holds the app for as long as the component lives. Callbacks may outlive it, and then do nothing.
#[derive(Clone, Default)]
pub struct Slot(Rc<RefCell<Option<Box<App>>>>);

impl Slot {
    /// Puts the app in.
    pub fn fill(&self, app: App) {
        self.0.replace(Some(Box::new(app)));
    }

    /// Drops the app.
    pub fn empty(&self) {
        self.0.take();
    }

    /// Runs `action` on the app, unless it is gone or at work. Changing the DOM can fire events
    /// such as `focusout` on the spot; those are the app's own doing and are ignored.
    pub fn with(&self, action: &mut dyn FnMut(&mut App)) {
        if let Ok(mut app) = self.0.try_borrow_mut()
            && let Some(app) = app.as_mut()
        {
            action(app);
        }
    }

    /// Sends waiting events to the host, whose listeners may call back into the app.
    pub fn flush(&self) {
        let mut letters = None;
        self.with(&mut |app| letters = Some(app.outbox.take()));
        letters.inspect(|letters| letters.deliver());
    }
}

/// Work that is put off. Asking again replaces the earlier request.
#[derive(Clone, Copy)]
pub enum Timer {
    /// Applying what is being typed.
    Typing,
    /// Writing the address.
    Address,
    /// Measuring the layout.
    Measure,
}

/// Everything that the component has registered with the browser.
pub struct Hooks {
    slot: Slot,
    listeners: Option<AbortController>,
    timers: [Option<i32>; 3],
    /// Reports changes of size.
    pub resize: Option<ResizeObserver>,
    /// Reports entering and leaving the screen.
    pub intersection: Option<IntersectionObserver>,
    /// Reports changes of attributes.
    pub mutation: Option<MutationObserver>,
}

impl Hooks {
    /// Hooks that call the app in `slot`.
    pub fn new(slot: &Slot) -> Self {
        Self {
            slot: slot.clone(),
            listeners: AbortController::new().ok(),
            timers: [None; 3],
            resize: None,
            intersection: None,
            mutation: None,
        }
    }

    /// `handler` as a JavaScript function, which the garbage collector frees.
    pub fn callback(&self, handler: Handler) -> Function {
        let slot = self.slot.clone();
        let closure = Closure::<dyn Fn(JsValue)>::new(move |argument: JsValue| {
            slot.with(&mut |app| handler(app, argument.clone()));
            slot.flush();
        });
        closure.into_js_value().unchecked_into()
    }

    /// Calls `handler` for each of the events in `names`, which are separated by spaces.
    pub fn listen(&self, target: &EventTarget, names: &str, handler: Handler) {
        let Some(listeners) = &self.listeners else { return };
        let options = object(&[("signal", listeners.signal().into()), ("passive", false.into())]);
        let callback = self.callback(handler);
        for name in names.split(' ') {
            let _ = target.add_event_listener_with_callback_and_add_event_listener_options(
                name,
                &callback,
                options.unchecked_ref(),
            );
        }
    }

    /// Calls `done` or `failed` when `promise` settles.
    pub fn then(&self, promise: &JsValue, done: Handler, failed: Handler) {
        let then: Function = crate::ui::dom::property(promise, "then").unchecked_into();
        let _ = then.call2(promise, &self.callback(done), &self.callback(failed));
    }

    /// Calls `handler` after `milliseconds`.
    pub fn after(&mut self, timer: Timer, milliseconds: f64, handler: Handler) {
        self.cancel(timer);
        let callback = self.callback(handler);
        self.timers[timer as usize] = window()
            .set_timeout_with_callback_and_timeout_and_arguments_0(&callback, milliseconds as i32)
            .ok();
    }

    fn cancel(&mut self, timer: Timer) {
        if let Some(id) = self.timers[timer as usize].take() {
            window().clear_timeout_with_handle(id);
        }
    }
}

impl Drop for Hooks {
    fn drop(&mut self) {
        self.listeners.as_ref().inspect(|listeners| listeners.abort());
        self.resize.as_ref().inspect(|observer| observer.disconnect());
        self.intersection.as_ref().inspect(|observer| observer.disconnect());
        self.mutation.as_ref().inspect(|observer| observer.disconnect());
    }
}
