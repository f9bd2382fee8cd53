//! Chromium and its driver.

use super::{system, tools};
use crate::paths;
use crate::process::{Run, command, version};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::PathBuf;
use std::process::Command;

const BROWSERS: [&str; 6] = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
];

/// Chromium or Chrome: the one that `CHROME` names, or else the first found.
pub fn chromium() -> Result<PathBuf> {
    find_or_install("CHROME", "Chromium or Chrome", || installed_browsers().next())
}

fn installed_browsers() -> impl Iterator<Item = PathBuf> {
    BROWSERS.iter().filter_map(|name| which::which(name).ok())
}

fn find_or_install(setting: &str, what: &str, find: fn() -> Option<PathBuf>) -> Result<PathBuf> {
    if let Some(chosen) = paths::setting(setting) {
        return which::which(&chosen)
            .with_context(|| format!("{setting} is {}, which is no program", chosen.display()));
    }
    let advice = || format!("the tests need {what}. Put it on PATH, or set {setting} to its path");
    if find().is_none() {
        ensure!(system::has_apt(), advice());
        system::install(&["chromium", "chromium-driver"], "about a minute")?;
    }
    find().with_context(advice)
}

/// A browser and a driver for it. A driver works only with its own major version.
fn driven_chromium() -> Result<(PathBuf, PathBuf)> {
    let driver =
        find_or_install("CHROMEDRIVER", "chromedriver", || which::which("chromedriver").ok())?;
    let major = |program: &PathBuf| version(program).map(|numbers| numbers[0]);
    let wanted = major(&driver);
    let matching = match paths::setting("CHROME") {
        None if !cfg!(windows) => installed_browsers().find(|browser| major(browser) == wanted),
        _ => None,
    };
    Ok((matching.map_or_else(chromium, Ok)?, driver))
}

/// Sets up a `cargo test` for WebAssembly to run its tests in headless Chromium.
pub fn equip_test_runner(cargo: &mut Command) -> Result<()> {
    let (browser, driver) = driven_chromium()?;
    let mut flags: Vec<&str> = include_str!("../../../../tests/browser/support/chromium-flags.txt")
        .split_whitespace()
        .collect();
    if command("id").arg("-u").read().is_ok_and(|id| id == "0") {
        flags.push("--no-sandbox");
    }
    // Rust's debug form of these strings is also their JSON form.
    let capabilities = format!(
        r#"{{"goog:chromeOptions": {{"binary": {:?}, "args": {flags:?}}}}}"#,
        browser.to_string_lossy()
    );
    let file = paths::target().join("webdriver.json");
    fs::create_dir_all(paths::target())?;
    fs::write(&file, capabilities)?;
    let runner = tools::wasm_bindgen("wasm-bindgen-test-runner")?;
    cargo
        .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER", runner)
        .env("CHROMEDRIVER", driver)
        .env("WASM_BINDGEN_USE_BROWSER", "1")
        .env("WASM_BINDGEN_TEST_WEBDRIVER_JSON", file)
        .env("WASM_BINDGEN_TEST_DRIVER_TIMEOUT", "60")
        .env("WASM_BINDGEN_TEST_TIMEOUT", "900");
    Ok(())
}
