//! The run on screen and the keys that it came from. Nothing here touches the page.
//!
//! Every change of run passes through [`Session::open`], [`Session::apply`] or
//! [`Session::retrace`].

use super::draft;
use super::draft::{Draft, Settled, carry};
use super::history::{History, Way, carry_outlook};
use super::playback::{Playback, Transport};
use crate::compare;
use crate::form::Controls;
use crate::key::key;
use crate::models;
use crate::player::Player;
use crate::ui::{presets, share};
use pathmem_scenario::{Model, Problem, Run, Scenario, Ui};

/// What the reader is working on.
pub struct Session {
    pub draft: Draft,
    /// The checked form of `draft.good`.
    pub run: Run,
    pub player: Player,
    /// What was wrong with the last link, file or set of attributes.
    pub notices: Vec<String>,
    /// The reader's own run, if a preset has replaced it.
    pub own: Option<Scenario>,
    pub history: History,
    /// Whether it has left the default run, which is no step to go back to.
    is_opened: bool,
    playback: Playback,
    /// What the reader had on each tab that they left.
    shelved: Vec<Scenario>,
}

/// The ids of the panels that `run` has.
fn panels_of(run: &Run) -> Vec<&'static str> {
    models::of(run.model).panels(run).iter().map(|panel| panel.id).collect()
}

impl Session {
    /// A session on the default run, paused.
    pub fn new() -> Result<Self, Problem> {
        let run = Scenario::new().check()?;
        Ok(Self {
            player: draft::start(&run)?,
            draft: Draft::default(),
            run,
            notices: Vec::new(),
            own: None,
            history: History::default(),
            is_opened: false,
            playback: Playback::default(),
            shelved: Vec::new(),
        })
    }

    /// Opens a whole new scenario. `problems` are those of the text that it was read from, and
    /// `still` forbids playing unasked. Returns whether there is a new player.
    pub fn open(&mut self, scenario: Scenario, problems: Vec<Problem>, still: bool) -> bool {
        let before = self.draft.good.clone();
        let replaced = self.replace(scenario, problems, still);
        if std::mem::replace(&mut self.is_opened, true) {
            self.history.close();
            self.history.note(before, &self.draft.good, false);
        }
        replaced
    }

    fn replace(&mut self, scenario: Scenario, problems: Vec<Problem>, still: bool) -> bool {
        self.notices = problems.into_iter().map(|problem| problem.message).collect();
        let mut draft = Draft::new(scenario);
        let settled = draft.settle(false);
        self.notices.extend(draft.problems.iter().map(|problem| problem.message.clone()));
        let Some(Settled { run, player: Some(player) }) = settled else { return false };
        (self.draft, self.run, self.player) = (draft, run, player);
        compare::gather(&mut self.player, &self.draft.good, Vec::new(), panels_of);
        self.playback = Playback::begin(&mut self.player, &self.run.view, still);
        true
    }

    /// Applies the changes made to `draft.typed`. `unfinished` means that the reader is in the middle
    /// of them. Returns whether there is a new player.
    pub fn apply(&mut self, still: bool, unfinished: bool) -> bool {
        let before = self.draft.good.clone();
        let Some(settled) = self.draft.settle(true) else { return false };
        let Draft { typed, good, .. } = &mut self.draft;
        if typed.get(key!("compare")) == good.get(key!("compare")) {
            compare::carry_over(&before, good);
            carry(good, typed, key!("compare"));
        }
        self.history.note(before, good, unfinished);
        self.take_over(settled, still)
    }

    /// Undoes or redoes a change. Returns whether there is a new player, unless there is no such
    /// step.
    pub fn retrace(&mut self, way: Way, still: bool) -> Option<bool> {
        let present = &self.draft.good;
        let mut target = self.history.step(way, present)?;
        if target.model() != present.model()
            || target.word(key!("preset")) != present.word(key!("preset"))
        {
            return Some(self.replace(self.with_present_view(target), Vec::new(), still));
        }
        carry_outlook(present, &mut target);
        self.draft.typed = target;
        self.draft.oversized.clear();
        self.notices.clear();
        let settled = self.draft.settle(true)?;
        Some(self.take_over(settled, still))
    }

    /// A paused player of the same run with the same company, at its start.
    pub fn second_player(&self) -> Option<Player> {
        let mut player = draft::start(&self.run).ok()?;
        compare::gather(&mut player, &self.draft.good, Vec::new(), panels_of);
        Some(player)
    }

    fn take_over(&mut self, Settled { run, player }: Settled, still: bool) -> bool {
        let (before, replaced) = (std::mem::replace(&mut self.run, run), player.is_some());
        let ghosts = std::mem::take(&mut self.player.company.ghosts);
        self.playback.carry_over(&mut self.player, player, &self.run, &before.view, still);
        compare::gather(&mut self.player, &self.draft.good, ghosts, panels_of);
        replaced
    }

    /// Works the clock. Returns whether that took the key `at` out of the scenario.
    pub fn transport(&mut self, order: Transport) -> bool {
        self.playback.obey(&mut self.player, order);
        let released =
            !matches!(order, Transport::Pause) && self.draft.good.get(key!("at")).is_some();
        if released {
            self.draft.good.remove(key!("at"));
            self.draft.typed.remove(key!("at"));
            // The default of `autoplay` depends on `at`.
            if let Ok(run) = self.draft.good.check() {
                self.run = run;
            }
        }
        released
    }

    /// `scenario` with the choices of view that outlast a change of preset or model.
    pub fn with_present_view(&self, mut scenario: Scenario) -> Scenario {
        for key in [key!("ui"), key!("theme"), key!("controls"), key!("autoplay")] {
            carry(&self.draft.good, &mut scenario, key);
        }
        if self.run.view.ui != Ui::Full {
            carry(&self.draft.good, &mut scenario, key!("panels"));
        }
        scenario
    }

    /// Shelves the present scenario, and gives that of `model` as the reader left it.
    pub fn swap_tab(&mut self, model: Model) -> Scenario {
        let shelved = self.shelved.iter().position(|scenario| scenario.model() == model);
        let next = shelved.map_or_else(|| model.opening(), |at| self.shelved.swap_remove(at));
        // Undo may have led back to a tab that is still on the shelf.
        self.shelved.retain(|scenario| scenario.model() != self.run.model);
        self.shelved.push(self.draft.typed.clone());
        next
    }

    /// Keeps the present scenario as [`own`](Self::own), if it is of the reader's making.
    pub fn keep_own(&mut self) {
        if presets::matching(&self.draft.good, &self.run).is_none()
            || !self.draft.problems.is_empty()
        {
            self.own = Some(self.draft.typed.clone());
        }
    }

    /// The model's own controls.
    pub fn controls(&self) -> &'static dyn Controls {
        models::of(self.run.model).controls()
    }

    /// The keys of the run as they go in an address, unless they are too long.
    pub fn query(&self) -> Option<String> {
        // A row takes at least four characters, and writing out a long table takes time.
        let rows = self.run.table.as_ref().map_or(0, |table| table.times().len());
        (4 * rows <= pathmem_scenario::limits::MAX_LINK).then(|| share::query(&self.draft.good))?
    }
}
