//! Play, pause, step, restart and seek, and what a change of keys does to them.

use super::app::App;
use crate::player::Player;
use pathmem_scenario::View;

/// What the reader asked of the clock, which outlasts any one player.
#[derive(Default)]
pub struct Playback {
    /// Whether the run should play. It stays set when the run ends by itself.
    wanted: bool,
    /// The time at which a paused run is held, though it may still be on its way there.
    held: Option<f64>,
}

impl App {
    /// Sets a newly opened run going, as its view keys say.
    pub(super) fn begin_playback(&mut self) {
        let view = &self.run.view;
        self.playback = Playback { wanted: view.autoplay && !self.reduces_motion(), held: view.at };
        self.resume();
    }

    /// Carries the state of the clock over a change of keys. A playing run starts again. A paused
    /// one returns to its time, so that a slider shows its effect on the whole picture.
    pub(super) fn continue_playback(&mut self, fresh: Option<Player>, before: &View) {
        let view = self.run.view.clone();
        if view.autoplay != before.autoplay && view.at == before.at {
            self.playback.wanted = view.autoplay && !self.reduces_motion();
            if self.playback.wanted { self.player.play() } else { self.player.pause() }
        }
        if let Some(player) = fresh {
            let time = self.playback.held.unwrap_or(self.player.time());
            let moved = time > self.player.span().0;
            self.playback.held = (moved && !self.playback.wanted).then_some(time);
            self.player = player;
            self.resume();
        }
        self.player.set_view(&self.run);
        self.player.set_speed(view.speed);
        if let Some(at) = view.at.filter(|_| view.at != before.at) {
            if !view.autoplay {
                self.pause();
            }
            self.playback.held = Some(at);
            self.player.seek(at);
        }
    }

    fn resume(&mut self) {
        self.frames.forget_run();
        self.player.set_speed(self.run.view.speed);
        if self.playback.wanted {
            self.player.play();
        }
        if let Some(time) = self.playback.held {
            self.player.seek(time);
        }
        if self.playback.wanted {
            self.playback.held = None;
        }
    }

    /// Lets go of the time at which the run was held, in the link too.
    pub(super) fn release(&mut self) {
        self.playback.held = None;
        if self.draft.good.get("at").is_some() {
            self.draft.good.remove("at");
            self.draft.typed.remove("at");
            if let Ok(run) = self.draft.good.check() {
                self.run = run;
            }
            self.show_links();
            self.write_address();
        }
        self.wake();
    }

    pub(super) fn play(&mut self) {
        self.playback.wanted = true;
        self.player.play();
        self.release();
    }

    pub(super) fn pause(&mut self) {
        self.playback.wanted = false;
        self.player.pause();
        self.wake();
    }

    /// The play button. Unlike a script's `pause()`, it also calls off a seek.
    pub(super) fn toggle(&mut self) {
        if self.player.is_moving() {
            self.player.abandon_seek();
            self.pause();
            self.release();
        } else {
            self.play();
        }
    }

    pub(super) fn step(&mut self) {
        self.playback.wanted = false;
        self.player.step();
        self.release();
    }

    pub(super) fn restart(&mut self) {
        self.player.restart();
        if self.playback.wanted {
            self.player.play();
        }
        self.release();
    }

    pub(super) fn seek(&mut self, time: f64) {
        self.playback.wanted = self.player.is_playing();
        self.player.seek(time);
        self.release();
        self.playback.held = (!self.playback.wanted).then_some(time);
    }
}
