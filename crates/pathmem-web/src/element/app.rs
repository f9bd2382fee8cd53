//! The component's state, and the path from a changed key to a run on screen.

use super::draft::{self, Draft, Settled, carry};
use super::frame::Frames;
use super::hooks::{Hooks, Slot};
use super::host::Outbox;
use super::playback::Playback;
use crate::player::Player;
use crate::ui::dom::{Dom, Node, window};
use crate::ui::layout::{self, Place};
use crate::ui::panels::{self, Panels};
use crate::ui::{droplets, equations, fields::Form, notices, presets, status};
use js_sys::Function;
use pathmem_scenario::{Model, Preset, Problem, Run, Scenario, Theme, Ui};
use wasm_bindgen::JsValue;

const DARK: &str = "(prefers-color-scheme: dark)";
const REDUCED_MOTION: &str = "(prefers-reduced-motion: reduce)";

/// One component. Its methods are spread over this folder by topic.
pub struct App {
    pub(super) host: Node,
    pub(super) dom: Dom,
    pub(super) place: Place,
    /// The address of the hosted page; empty in a one-file copy.
    pub(super) site: String,
    /// Makes a one-file copy from a link.
    pub(super) standalone: Function,
    pub(super) hooks: Hooks,
    pub(super) outbox: Outbox,

    pub(super) draft: Draft,
    /// The checked form of `draft.good`.
    pub(super) run: Run,
    pub(super) player: Player,
    pub(super) panels: Panels,
    pub(super) playback: Playback,
    pub(super) frames: Frames,

    /// What was wrong with the last link, file or set of attributes.
    pub(super) notices: Vec<String>,
    /// What the reader had on each tab that they left.
    shelved: Vec<Scenario>,
    /// The reader's own run, if a preset has replaced it.
    pub(super) own: Option<Scenario>,
    /// A field whose text has not been applied yet.
    pub(super) typing: Option<Node>,
    /// Whether a view has taken the pointer that is down.
    pub(super) dragging: bool,
    /// The time up to which the allowance for writing the address is spent, in milliseconds.
    pub(super) address_spent: f64,
    /// The last file made, which the browser may still be reading.
    pub(super) download: Option<String>,
}

fn matches(query: &str) -> bool {
    window().match_media(query).ok().flatten().is_some_and(|list| list.matches())
}

impl App {
    /// An app on the default run, which [`begin`](Self::begin) replaces.
    pub fn new(
        slot: &Slot,
        host: Node,
        dom: Dom,
        site: String,
        standalone: Function,
    ) -> Result<Self, Problem> {
        let framed = window().parent().ok().flatten().is_some_and(|parent| parent != window());
        let place = match (host.has_attribute("page"), framed) {
            (false, _) => Place::Element,
            (true, true) => Place::Frame,
            (true, false) => Place::Page,
        };
        let run = Scenario::new().check()?;
        let hooks = Hooks::new(slot);
        Ok(Self {
            outbox: Outbox::new(&host),
            frames: Frames::new(&hooks),
            player: draft::start(&run)?,
            host,
            dom,
            place,
            site,
            standalone,
            hooks,
            draft: Draft::default(),
            run,
            panels: Panels::default(),
            playback: Playback::default(),
            notices: Vec::new(),
            shelved: Vec::new(),
            own: None,
            typing: None,
            dragging: false,
            address_spent: f64::NEG_INFINITY,
            download: None,
        })
    }

    /// Connects to the browser and opens the first run.
    pub fn begin(&mut self, saved: Option<&str>) {
        self.watch_controls();
        self.watch_pointer();
        self.watch_files();
        self.watch_screen();
        self.watch_attributes();
        self.watch_address();
        self.watch_messages();
        for query in [DARK, REDUCED_MOTION] {
            if let Ok(Some(list)) = window().match_media(query) {
                self.hooks.listen(&list, "change", |app, _| app.follow_preferences());
            }
        }
        self.outbox.post("ready", JsValue::NULL);
        let (scenario, problems) = saved
            .and_then(|json| Scenario::from_json(json).ok())
            .or_else(|| self.read_address())
            .unwrap_or_else(|| self.read_attributes());
        self.open(scenario, problems);
        self.measure();
        self.greet_parent();
    }

    /// Whether the reader has asked for less motion.
    pub(super) fn reduces_motion(&self) -> bool {
        matches(REDUCED_MOTION)
    }

    /// Whether the dark colours are in use.
    pub(super) fn is_dark(&self) -> bool {
        match self.run.view.theme {
            Theme::Auto => matches(DARK),
            theme => theme == Theme::Dark,
        }
    }

    fn follow_preferences(&mut self) {
        if self.reduces_motion() {
            self.pause();
        }
        self.show(self.typing.clone().as_ref());
    }

    /// Opens a whole new scenario. `problems` are those of the text that it was read from.
    pub(super) fn open(&mut self, scenario: Scenario, problems: Vec<Problem>) {
        self.typing = None;
        self.notices = problems.into_iter().map(|problem| problem.message).collect();
        let mut draft = Draft::new(scenario);
        let settled = draft.settle(false);
        self.notices.extend(draft.problems.iter().map(|problem| problem.message.clone()));
        if let Some(Settled { run, player: Some(player) }) = settled {
            (self.draft, self.run, self.player) = (draft, run, player);
            self.begin_playback();
        }
        self.changed(None);
        for message in &self.notices {
            self.outbox.post_message("warning", message);
        }
    }

    /// `scenario` with the choices of view that outlast a change of preset or model.
    pub(super) fn dressed(&self, mut scenario: Scenario) -> Scenario {
        for key in ["ui", "theme", "controls", "autoplay"] {
            carry(&self.draft.good, &mut scenario, key);
        }
        if self.run.view.ui != Ui::Full {
            carry(&self.draft.good, &mut scenario, "panels");
        }
        scenario
    }

    /// Opens a scenario that the reader picked. If they had set the last one playing, this plays too.
    fn switch_to(&mut self, scenario: Scenario) {
        let playing = self.player.is_playing();
        self.open(self.dressed(scenario), Vec::new());
        if playing && self.run.view.at.is_none() {
            self.play();
        }
    }

    /// Goes to a model's tab, as the reader left it.
    pub(super) fn switch_model(&mut self, model: Model) {
        if model != self.run.model {
            let shelved = self.shelved.iter().position(|scenario| scenario.model() == model);
            let next = shelved.map_or_else(|| model.opening(), |at| self.shelved.swap_remove(at));
            self.shelved.push(self.draft.typed.clone());
            self.switch_to(next);
        }
    }

    /// Opens a preset. A run of the reader's own making is kept for [`Self::restore_own`].
    pub(super) fn choose(&mut self, preset: &Preset) {
        if presets::matching(&self.draft.good, &self.run).is_none()
            || !self.draft.problems.is_empty()
        {
            self.own = Some(self.draft.typed.clone());
        }
        self.switch_to(preset.scenario());
        self.dom.announce(preset.caption);
    }

    /// Goes back to the run that a preset replaced.
    pub(super) fn restore_own(&mut self) {
        if let Some(own) = self.own.take() {
            self.switch_to(own);
            self.dom.part("presets").find("button").inspect(|chip| chip.take_focus());
        }
    }

    /// Sets one key and applies it.
    pub(super) fn set(&mut self, key: &str, text: &str) {
        if draft::enter(&mut self.draft.typed, key, text).is_ok() {
            self.draft.oversized.retain(|problem| problem.key != key);
            self.apply(None);
        }
    }

    /// Applies the changes made to `draft.typed`. `busy` is the input that the reader is working.
    pub(super) fn apply(&mut self, busy: Option<&Node>) {
        if let Some(Settled { run, player }) = self.draft.settle(true) {
            let before = std::mem::replace(&mut self.run, run);
            self.continue_playback(player, &before.view);
        }
        self.changed(busy);
    }

    fn changed(&mut self, busy: Option<&Node>) {
        self.show(busy);
        self.write_address();
        self.tell_change();
    }

    /// Brings every part of the DOM up to date with the scenario.
    pub(super) fn show(&mut self, busy: Option<&Node>) {
        let (dom, run, dark) = (&self.dom, &self.run, self.is_dark());
        let has_own = self.own.as_ref().is_some_and(|own| own.model() == run.model);
        presets::show(dom, &self.draft.good, run, has_own, busy.is_some());
        let Draft { typed, problems, oversized, .. } = &self.draft;
        Form { typed, run, problems, oversized, busy }.show(dom);
        equations::show(dom, &self.draft.good, run);
        self.panels.show(dom, run, dark);
        status::prepare(dom, &self.player);
        layout::arrange(dom, run, self.place, run.view.autoplay && self.reduces_motion());
        layout::set_theme(dom, &run.view, self.place, dark);
        self.show_notices();
        self.show_links();
        self.relayout();
    }

    /// The problems that no field is there to show.
    fn homeless_problems(&self) -> impl Iterator<Item = &Problem> {
        self.draft.problems.iter().filter(|problem| {
            let listed = self.run.model == Model::Plane && droplets::KEYS.contains(&&*problem.key);
            let id = if listed { "add-droplet".into() } else { ["key-", &problem.key].concat() };
            self.dom.find(&id).is_none()
        })
    }

    /// Shows the notices.
    pub(super) fn show_notices(&self) {
        let mut messages = self.notices.clone();
        for problem in self.homeless_problems() {
            if !messages.contains(&problem.message) {
                messages.push(problem.message.clone());
            }
        }
        messages.extend(panels::absence(&self.run));
        let unlinked = self.place == Place::Page && self.query().is_none();
        notices::show_input(&self.dom, &messages, unlinked);
    }

    /// Clears the notices, and gives up the values that the reader has no field to mend.
    pub(super) fn dismiss(&mut self) {
        self.notices.clear();
        if self.homeless_problems().next().is_some() {
            self.draft.typed = self.draft.good.clone();
            self.draft.problems.clear();
        }
        self.show(None);
    }
}

impl Drop for App {
    fn drop(&mut self) {
        self.download.as_deref().inspect(|address| crate::ui::export::release(address));
        // A canvas keeps its pixels until it is collected, and phones cap their total.
        for hosted in &self.panels.hosted {
            hosted.display.canvas().set_width(0);
        }
    }
}
