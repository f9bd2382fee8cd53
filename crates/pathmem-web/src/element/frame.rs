//! The animation loop. It runs only while something is moving and someone can see it.

use super::app::App;
use super::hooks::{Hooks, Timer};
use crate::ui::dom::{property, window};
use crate::ui::layout::{self, Place};
use crate::ui::{notices, status};
use crate::views::now;
use js_sys::{Array, Function};
use std::cell::Cell;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{IntersectionObserver, MediaQueryList, ResizeObserver};

/// The solver's time per frame in milliseconds, shared by all the components that are running.
const BUDGET: f64 = 2.0;
/// Milliseconds between updates of the status line. Faster is unreadable.
const STATUS_PERIOD: f64 = 125.0;
/// Milliseconds between updates of the canvases' text summaries.
const SUMMARY_PERIOD: f64 = 1000.0;
/// The frames given to a component off screen to draw one still picture, for print.
const STILL_FRAMES: u8 = 8;

thread_local! {
    /// The stamp of this frame, the components advanced in it so far, and those in the one before.
    static CROWD: Cell<(f64, u32, u32)> = const { Cell::new((0.0, 0, 1)) };
}

/// Counts one more component in the frame `stamp`, and tells how many share the budget.
fn crowd(stamp: f64) -> f64 {
    let (current, count, before) = CROWD.get();
    let (count, before) = if stamp == current { (count, before) } else { (0, count) };
    CROWD.set((stamp, count + 1, before));
    f64::from(before.max(1))
}

/// The state of the loop.
pub struct Frames {
    callback: Function,
    requested: Option<i32>,
    /// The stamp of the last frame, unless the loop has rested since.
    previous: Option<f64>,
    on_screen: bool,
    stills: u8,
    status_shown: f64,
    summary_shown: f64,
    /// Whether the last frame wrote the status line.
    wrote: bool,
    /// Changes when the pixel ratio leaves its present value.
    ratio: Option<MediaQueryList>,
    /// What the host has been told of this run.
    pub(super) told: super::host::Told,
}

impl Frames {
    /// A loop at rest.
    pub fn new(hooks: &Hooks) -> Self {
        Self {
            callback: hooks.callback(App::frame),
            requested: None,
            previous: None,
            on_screen: false,
            stills: 0,
            status_shown: 0.0,
            summary_shown: 0.0,
            wrote: false,
            ratio: None,
            told: Default::default(),
        }
    }

    /// Notes that a new run has replaced the old.
    pub fn forget_run(&mut self) {
        self.told.forget_run();
    }

    fn request(&mut self) {
        if self.requested.is_none() {
            self.requested = window().request_animation_frame(&self.callback).ok();
        }
    }
}

impl Drop for Frames {
    fn drop(&mut self) {
        if let Some(id) = self.requested {
            let _ = window().cancel_animation_frame(id);
        }
        self.ratio.as_ref().inspect(|list| list.set_onchange(None));
    }
}

impl App {
    /// Follows visibility, size and pixel ratio.
    pub(super) fn watch_screen(&mut self) {
        let seen = self.hooks.callback(|app, entries| {
            let latest = entries.unchecked_into::<Array>().at(-1);
            app.frames.on_screen = property(&latest, "isIntersecting").is_truthy();
            app.frames.previous = None;
            app.relayout();
        });
        self.hooks.intersection = IntersectionObserver::new(&seen).ok();
        self.hooks.resize = ResizeObserver::new(&self.hooks.callback(|app, _| app.relayout())).ok();
        let app = self.dom.part("app");
        self.hooks.intersection.as_ref().inspect(|observer| observer.observe(&app));
        if let Some(observer) = &self.hooks.resize {
            observer.observe(&self.host);
            observer.observe(&app);
            observer.observe(&self.dom.part("side"));
        }
        self.hooks.listen(&window(), "resize", |app, _| app.relayout());
        if let Some(document) = window().document() {
            self.hooks.listen(&document, "visibilitychange", |app, _| {
                app.frames.previous = None;
                app.wake();
            });
        }
        self.watch_ratio();
    }

    fn watch_ratio(&mut self) {
        let query = format!("(resolution: {}dppx)", window().device_pixel_ratio());
        let changed = self.hooks.callback(|app, _| {
            app.watch_ratio();
            app.relayout();
        });
        self.frames.ratio.take().inspect(|list| list.set_onchange(None));
        self.frames.ratio = window().match_media(&query).ok().flatten();
        self.frames.ratio.as_ref().inspect(|list| list.set_onchange(Some(&changed)));
    }

    /// Measures the layout soon. Not at once: changing sizes inside a resize observer is an error.
    pub(super) fn relayout(&mut self) {
        self.hooks.after(Timer::Measure, 0.0, |app, _| app.measure());
        self.wake();
    }

    /// Fits the component to its box, and the canvases to the component.
    pub(super) fn measure(&mut self) {
        let height = layout::fit(&self.dom, &self.host, &self.run.view, self.place);
        layout::expose_overflow(&self.dom);
        if self.place == Place::Frame {
            self.report_height(height);
        }
        if self.panels.measure(&self.dom) {
            // Resizing clears a canvas, so the next frame would be too late.
            self.panels.paint(&mut self.player, true);
            self.panels.describe(&self.player);
        }
        self.wake();
    }

    /// Shows a change of state, and makes sure that a frame follows.
    pub(super) fn wake(&mut self) {
        self.frames.stills = STILL_FRAMES;
        self.frames.request();
        self.report();
    }

    /// Asks for a frame for a view that has had input.
    pub(super) fn redraw(&mut self) {
        self.frames.request();
    }

    fn report(&mut self) {
        self.frames.status_shown = now();
        status::show(&self.dom, &self.player);
        notices::show_run(&self.dom, &self.player);
        self.panels.hosted.iter().for_each(|hosted| hosted.show_actions());
        self.tell_state();
    }

    fn frame(&mut self, stamp: JsValue) {
        self.frames.requested = None;
        let stamp = stamp.as_f64().unwrap_or_default();
        let hidden = window().document().is_some_and(|document| document.hidden());
        let seen = self.frames.on_screen && !hidden;
        let was_busy = self.player.is_busy();
        if seen {
            let elapsed = self.frames.previous.map_or(0.0, |previous| stamp - previous);
            self.player.set_budget(BUDGET / crowd(stamp));
            self.player.advance(elapsed / 1000.0);
        }
        // New text costs the browser a layout, so it takes the plots' turn. Never twice running, or
        // slow frames would leave them none.
        let time = now();
        let writing = !self.frames.wrote && time - self.frames.status_shown >= STATUS_PERIOD;
        self.frames.wrote = writing;
        let unfinished = self.panels.paint(&mut self.player, !writing);
        self.frames.stills = self.frames.stills.saturating_sub(1);
        let again = if seen {
            unfinished || self.player.is_busy()
        } else {
            unfinished && self.frames.stills > 0
        };

        self.tell_sample();
        let settled = !again || was_busy != self.player.is_busy();
        if settled || writing {
            self.report();
        }
        if settled || (writing && time - self.frames.summary_shown >= SUMMARY_PERIOD) {
            self.frames.summary_shown = time;
            self.panels.describe(&self.player);
        }
        self.frames.previous = (again && seen).then_some(stamp);
        if again {
            self.frames.request();
        }
    }
}
