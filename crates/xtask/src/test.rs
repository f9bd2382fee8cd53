//! `cargo xtask test`: every check, in named stages.

use crate::paths;
use crate::process::{Run, command};
use crate::setup::compiler::{Compiler, Simd};
use crate::setup::{browser, node::node, tools};
use crate::site;
use crate::wasm::{self, Profile};
use anyhow::{Result, bail, ensure};
use std::fs;
use std::process::Command;
use std::time::Instant;

type Stage = (&'static str, fn(Profile) -> Result<()>);

const STAGES: [Stage; 11] = [
    ("fmt", format),
    ("clippy", clippy),
    ("no-std", no_std),
    ("doc", doc),
    ("eslint", eslint),
    ("native", native),
    ("wasm", wasm),
    ("tsc", tsc),
    ("browser", browser_tests),
    ("engines", engines),
    ("trunk", trunk),
];

/// The names of the stages, in order.
pub fn stage_names() -> String {
    STAGES.map(|(name, _)| name).join(", ")
}

/// Runs the stages named, or all. A failure does not stop the later ones.
pub fn run(args: &[&str]) -> Result<()> {
    let (profile, chosen) = Profile::take(args);
    if let Some(unknown) = chosen.iter().find(|name| STAGES.iter().all(|stage| stage.0 != **name)) {
        bail!("`{unknown}` is not a test stage. The stages are {}", stage_names());
    }
    let (mut summary, mut failed) = (String::new(), Vec::new());
    for (name, stage) in STAGES {
        if !chosen.is_empty() && !chosen.contains(&name) {
            continue;
        }
        eprintln!("\n==> Stage {name}");
        let start = Instant::now();
        let result = stage(profile);
        if let Err(error) = &result {
            eprintln!("error: {error:#}");
            failed.push(name);
        }
        let verdict = if result.is_ok() { "ok" } else { "FAILED" };
        summary += &format!("{name:<8} {verdict:<6} {:>4} s\n", start.elapsed().as_secs());
    }
    let failures = failed.len();
    println!("\n{summary}stages: {} passed, {failures} failed", summary.lines().count() - failures);
    ensure!(failed.is_empty(), "to repeat what failed, run: cargo xtask test {}", failed.join(" "));
    Ok(())
}

fn format(_: Profile) -> Result<()> {
    tools::component("rustfmt", "fmt")?;
    for folder in [".", "crates/xtask/bindgen", "tests/bench/rivals"] {
        command("cargo")
            .args(["fmt", "--all", "--check"])
            .current_dir(paths::root().join(folder))
            .run()?;
    }
    Ok(())
}

fn clippy(_: Profile) -> Result<()> {
    tools::component("clippy", "clippy")?;
    let strict = ["--locked", "--all-targets", "--", "--deny", "warnings"];
    command("cargo").args(["clippy", "--workspace"]).args(strict).run()?;
    let mut for_wasm = Compiler::find()?.cargo("clippy", Simd::On)?;
    for_wasm.args(["--workspace", "--exclude", "xtask"]).args(strict).run()
}

/// Compiles the core under a crate that has its own panic handler. That fails with a duplicate
/// if the core or any of its dependencies links the standard library.
fn no_std(_: Profile) -> Result<()> {
    let folder = paths::target().join("no-std");
    fs::create_dir_all(folder.join("src"))?;
    let core = paths::root().join("crates/pathmem");
    let manifest = format!(
        "[package]\nname = \"without-std\"\nedition = \"2024\"\n[workspace]\n\
         [dependencies]\npathmem.path = {core:?}\n"
    );
    let source = "#![no_std]\npub use pathmem::*;\n\
        #[panic_handler]\nfn halt(_: &core::panic::PanicInfo) -> ! { loop {} }\n";
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("src/lib.rs"), source)?;
    fs::copy(paths::root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    command("cargo").arg("build").current_dir(folder).run()
}

fn doc(_: Profile) -> Result<()> {
    let libraries = ["", "-graph", "-language", "-scenario", "-tables", "-text"];
    let packages = libraries.map(|suffix| format!("--package=pathmem{suffix}"));
    let mut cargo = command("cargo");
    cargo.args(["doc", "--locked", "--no-deps"]).args(packages);
    cargo.env("RUSTDOCFLAGS", "--deny warnings").run()
}

fn eslint(_: Profile) -> Result<()> {
    node()?.args(["node_modules/eslint/bin/eslint.js", "--max-warnings=0"]).run()
}

fn native(_: Profile) -> Result<()> {
    command("cargo").args(["test", "--locked", "--workspace", "--no-fail-fast"]).run()
}

fn wasm(_: Profile) -> Result<()> {
    let mut cargo = Compiler::find()?.cargo("test", Simd::On)?;
    browser::equip_test_runner(&mut cargo)?;
    cargo.args(["--locked", "--package", "pathmem-validation", "--tests"]).run()
}

fn tsc(profile: Profile) -> Result<()> {
    // The scripts are checked against the types of the Rust that they call.
    wasm::compile_page(profile)?;
    node()?.args(["node_modules/typescript/bin/tsc", "--project", "www"]).run()
}

fn browser_tests(profile: Profile) -> Result<()> {
    let mut node = node()?;
    node.env("CHROME", browser::chromium()?);
    node.env("PATHMEM_PROFILE", if profile == Profile::Dev { "dev" } else { "release" });
    site::build(profile)?;
    run_node_tests(node, "tests/browser")
}

/// Solves every reference case in Node, Chromium, Firefox and WebKitGTK, and compares the bits.
fn engines(profile: Profile) -> Result<()> {
    let mut node = node()?;
    node.env("CHROME", browser::chromium()?).env("FIREFOX", browser::firefox()?);
    // WebKitGTK is made for Linux. Elsewhere its test reports that it was skipped.
    if cfg!(target_os = "linux") {
        node.env("WEBKIT_DRIVER", browser::webkit_driver()?);
    }
    site::build(profile)?;
    run_node_tests(node, "tests/engines")
}

/// Checks that Trunk builds the same site as `cargo xtask build`.
fn trunk(profile: Profile) -> Result<()> {
    let (ours, trunks) = (paths::root().join("dist"), paths::target().join("trunk-dist"));
    let mut trunk = site::trunk::trunk()?;
    trunk.args(["build", "--dist"]).arg(&trunks);
    trunk.args((profile == Profile::Release).then_some("--release")).run()?;
    site::build(profile)?;
    for file in paths::files_under(&ours)? {
        let name = file.strip_prefix(&ours)?;
        let same = fs::read(trunks.join(name)).ok() == Some(fs::read(&file)?);
        ensure!(same, "Trunk's {} differs from that in dist/", name.display());
    }
    Ok(())
}

fn run_node_tests(mut node: Command, folder: &str) -> Result<()> {
    let mut files = paths::files_under(&paths::root().join(folder))?;
    files.retain(|file| file.to_string_lossy().ends_with(".test.js"));
    // One browser at a time: animations that compete for the processor make waits unreliable.
    node.args(["--test", "--test-concurrency=1", "--test-reporter=spec"]).args(files).run()
}
