//! Everything drawn on a canvas. Views read the [`Player`] and never step the solver.
//!
//! A plot is a function from the player to [`chart::Chart`]s. A scene draws with a [`Pen`].
//! Either becomes a panel through one entry in [`PANELS`].

pub mod chart;
mod display;
pub mod number;
mod palette;
mod panels;
mod pen;
mod plot;
mod plots;
mod scenes;

pub use display::{Display, now, paint};
pub use palette::{Colour, Palette};
pub use panels::{Offer, PANELS, Panel, panels};
pub use pen::{Align, Pen, Point, Raster, Rect};

use crate::player::Player;

/// What the reader did to a view. Positions are CSS pixels from the canvas's top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input<'a> {
    /// The pointer moved.
    Move(f64, f64),
    /// A button or finger went down.
    Down(f64, f64),
    /// It came up.
    Up(f64, f64),
    /// The pointer left or was cancelled, or the canvas lost the focus.
    Leave,
    /// A key went down.
    Key {
        /// Its name, as in `KeyboardEvent.key`.
        key: &'a str,
        /// Whether Shift was held.
        shift: bool,
    },
    /// One of the view's [`actions`](View::actions) was chosen.
    Action(&'a str),
}

/// What a view made of an [`Input`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Response {
    /// Whether the view used the input, so that the browser should not.
    pub handled: bool,
    /// The CSS cursor to show; empty for the default.
    pub cursor: &'static str,
    /// Something for a screen reader to say.
    pub announce: Option<String>,
    /// Scenario keys to set.
    pub changes: Vec<(&'static str, Vec<f64>)>,
}

/// The contents of one canvas.
pub trait View {
    /// Draws over the background.
    fn draw(&mut self, pen: &Pen, player: &Player);

    /// Says in words what is shown.
    fn summary(&mut self, player: &Player) -> String;

    /// Answers the reader. The view is drawn again afterwards.
    fn input(&mut self, _player: &Player, _input: Input) -> Response {
        Response::default()
    }

    /// The picture as an SVG document, if it is a plot.
    fn svg(&mut self, _pen: &Pen, _player: &Player) -> Option<String> {
        None
    }

    /// The view's own data as CSV, if it has any beyond the player's.
    fn csv(&mut self) -> Option<String> {
        None
    }

    /// The id and label of each button that the view wants.
    fn actions(&self) -> Vec<(&'static str, String)> {
        Vec::new()
    }

    /// Asks that the next drawing be quick, as a plot shares its frame.
    fn hurry(&mut self) {}

    /// Whether the view needs drawing again though the player is still.
    fn is_outdated(&self, _player: &Player) -> bool {
        false
    }

    /// Whether it has work of its own under way, for which frames must keep coming.
    fn is_working(&self) -> bool {
        false
    }

    /// Whether the reader is holding something, for which the clock should wait.
    fn is_holding(&self) -> bool {
        false
    }
}
