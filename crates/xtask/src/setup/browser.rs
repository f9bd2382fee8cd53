//! The browsers of the tests, and their drivers.

use super::system::{self, Need};
use super::tools;
use crate::paths;
use crate::process::{Run, command, version};
use anyhow::{Context, Result};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const BROWSERS: [&str; 6] = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
];

const FIREFOXES: [&str; 4] = [
    "firefox-esr",
    "firefox",
    "/Applications/Firefox.app/Contents/MacOS/firefox",
    r"C:\Program Files\Mozilla Firefox\firefox.exe",
];

/// Chromium or Chrome: the one that `CHROME` names, or else the first found.
pub fn chromium() -> Result<PathBuf> {
    find_or_install("CHROME", "Chromium or Chrome", Need::Chromium, || installed(&BROWSERS).next())
}

/// Firefox: the one that `FIREFOX` names, or else the first found.
pub fn firefox() -> Result<PathBuf> {
    find_or_install("FIREFOX", "Firefox", Need::Firefox, || installed(&FIREFOXES).next())
}

/// WebKitGTK's driver, which finds its own browser. That needs a display, so Xvfb must be there.
pub fn webkit_driver() -> Result<PathBuf> {
    find_or_install("WEBKIT_DRIVER", "WebKitWebDriver and Xvfb", Need::WebKit, || {
        which::which("Xvfb").and_then(|_| which::which("WebKitWebDriver")).ok()
    })
}

fn installed(names: &[&str]) -> impl Iterator<Item = PathBuf> {
    names.iter().filter_map(|name| which::which(name).ok()).filter(|program| !is_snap(program))
}

/// Whether a program is a snap, or one of Ubuntu's scripts that start one. A snap has a private
/// temporary folder, so it cannot see the profile and files that a test makes for it.
fn is_snap(program: &Path) -> bool {
    let is_script = program.metadata().is_ok_and(|file| file.len() < 100_000);
    program.starts_with("/snap")
        || is_script && fs::read_to_string(program).is_ok_and(|text| text.contains("/snap/bin/"))
}

fn find_or_install(
    setting: &str,
    what: &str,
    need: Need,
    find: fn() -> Option<PathBuf>,
) -> Result<PathBuf> {
    if let Some(chosen) = paths::setting(setting) {
        return which::which(&chosen)
            .with_context(|| format!("{setting} is {}, which is no program", chosen.display()));
    }
    let advice = || format!("the tests need {what}. Put it on PATH, or set {setting} to its path");
    if find().is_none() {
        system::provide(need)
            .with_context(|| format!("the tests need {what}, and not as a snap"))?;
    }
    find().with_context(advice)
}

/// A browser and a driver for it. A driver works only with its own major version.
fn driven_chromium() -> Result<(PathBuf, PathBuf)> {
    let driver = find_or_install("CHROMEDRIVER", "chromedriver", Need::Chromium, || {
        installed(&["chromedriver"]).next()
    })?;
    let major = |program: &PathBuf| version(program).map(|numbers| numbers[0]);
    let wanted = major(&driver);
    let matching = match paths::setting("CHROME") {
        None if !cfg!(windows) => installed(&BROWSERS).find(|browser| major(browser) == wanted),
        _ => None,
    };
    Ok((matching.map_or_else(chromium, Ok)?, driver))
}

/// The tests keep the page busy, and by default the driver gives up on it after half a minute.
const PATIENCE: &str = r#""timeouts": {"script": 900000, "pageLoad": 900000}"#;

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
        r#"{{{PATIENCE}, "goog:chromeOptions": {{"binary": {:?}, "args": {flags:?}}}}}"#,
        browser.to_string_lossy()
    );
    let file = paths::target().join("webdriver.json");
    fs::create_dir_all(paths::target())?;
    fs::write(&file, capabilities)?;
    let runner = tools::wasm_test_runner()?;
    cargo
        .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER", runner)
        .env("CHROMEDRIVER", driver)
        .env("WASM_BINDGEN_USE_BROWSER", "1")
        .env("WASM_BINDGEN_TEST_WEBDRIVER_JSON", file)
        .env("WASM_BINDGEN_TEST_DRIVER_TIMEOUT", "60")
        .env("WASM_BINDGEN_TEST_TIMEOUT", "900");
    Ok(())
}
