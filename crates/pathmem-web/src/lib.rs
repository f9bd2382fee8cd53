//! The Path Memory page, its element and its JavaScript API.

pub mod api;
mod element;
mod map;
pub mod player;
mod ui;
pub mod views;

use wasm_bindgen::prelude::*;

/// Sends the message of a panic to the console, where WebAssembly alone would say "unreachable".
#[wasm_bindgen(start)]
fn report_panics() {
    std::panic::set_hook(Box::new(|panic| web_sys::console::error_1(&panic.to_string().into())));
}
