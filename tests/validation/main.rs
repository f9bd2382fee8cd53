//! The validation suite. Every test runs natively, and in Chromium through wasm-bindgen-test.

mod allocation;
mod case;
mod before_the_start;
mod convergence;
mod custom;
mod failures;
mod faults;
mod forcing;
mod format_1;
mod hard;
mod kernels_in_distance;
mod kernels_in_time;
mod manual;
mod past;
mod plane;
mod printed;
mod printed_forms;
mod reference;
mod rescaled;
mod rewritten;
mod sampling;
mod scales;
mod spectral;
mod stefan;
mod stefan_convective;
mod stefan_hard;
mod stefan_modes;
mod support;
mod switches;
mod units;
mod walker;
mod wave_forms;

wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);
