//! `cargo xtask bench`: speed against the project's targets.
//!
//! A benchmark is a Node script in `tests/bench` that prints its figures, and fails on a miss.

use crate::process::{Run, command};
use crate::setup::compiler::Simd;
use crate::setup::{browser, node::node, python};
use crate::wasm::{self, Profile};
use crate::{paths, site};
use anyhow::{Result, bail, ensure};
use std::path::PathBuf;

/// The benchmarks that drive the release build of the page in Chromium.
const IN_PAGE: [&str; 3] = ["load", "frames", "map"];

/// The name for all the solver's rows together.
const SOLVER: &str = "solver";

/// What a row of the solver's benchmark compares with, and so must be built or installed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Other {
    Itself,
    Scalar,
    Native,
    Python,
    Rust,
}

/// The rows of `tests/bench/solver/main.js`.
const ROWS: &[(&str, Other)] = &[
    ("paper", Other::Itself),
    ("scipy-walker", Other::Python),
    ("scipy-stefan", Other::Python),
    ("diffsol", Other::Rust),
    ("linear-pair", Other::Python),
    ("mackey-glass", Other::Rust),
    ("brusselator", Other::Python),
    ("typed-walker", Other::Itself),
    ("audit", Other::Itself),
    ("kernel-fits", Other::Itself),
    ("fitted-wave", Other::Itself),
    ("simd", Other::Scalar),
    ("native", Other::Native),
    ("flat", Other::Itself),
    ("flat-equations", Other::Itself),
    ("table", Other::Itself),
    ("hourly", Other::Itself),
    ("direct", Other::Itself),
    ("plane-direct", Other::Itself),
];

/// The names that [`run`] takes, as a phrase.
pub fn names() -> String {
    let rows: Vec<&str> = ROWS.iter().map(|(name, _)| *name).collect();
    format!("{}, {SOLVER}, or one of the solver's rows: {}", IN_PAGE.join(", "), rows.join(", "))
}

/// Runs the benchmarks and rows named, or all.
pub fn run(chosen: &[&str]) -> Result<()> {
    let is_known =
        |name| name == SOLVER || IN_PAGE.contains(&name) || ROWS.iter().any(|row| row.0 == name);
    if let Some(unknown) = chosen.iter().find(|name| !is_known(**name)) {
        bail!("`{unknown}` is not a benchmark. The benchmarks are {}", names());
    }
    let is_chosen = |name| chosen.is_empty() || chosen.contains(&name);
    let rows: Vec<_> =
        ROWS.iter().copied().filter(|row| is_chosen(SOLVER) || is_chosen(row.0)).collect();

    let mut missed = Vec::new();
    let mut attempt = |name, benchmark: &dyn Fn() -> Result<()>| {
        eprintln!("\n==> Benchmark {name}");
        if let Err(error) = benchmark() {
            eprintln!("error: {error:#}");
            missed.push(name);
        }
    };
    if !rows.is_empty() {
        attempt(SOLVER, &|| solver(&rows));
    }
    for name in IN_PAGE.into_iter().filter(|name| is_chosen(name)) {
        attempt(name, &|| in_page(name));
    }
    ensure!(missed.is_empty(), "these failed or missed a target: {}", missed.join(", "));
    Ok(())
}

fn in_page(name: &str) -> Result<()> {
    let mut node = node()?;
    node.env("CHROME", browser::chromium()?);
    site::build(Profile::Release)?;
    node.arg(format!("tests/bench/{name}.js")).run()
}

fn solver(rows: &[(&str, Other)]) -> Result<()> {
    let needs = |other| rows.iter().any(|row| row.1 == other);
    let mut node = node()?;
    node.env("PROBE_SIMD", probe("simd", Simd::On)?);
    if needs(Other::Scalar) {
        node.env("PROBE_SCALAR", probe("scalar", Simd::Off)?);
    }
    if needs(Other::Native) {
        command("cargo").args(["build", "--release", "--package=pathmem-probe", "--bins"]).run()?;
        node.env("PROBE_NATIVE", paths::target().join("release/native-probe"));
    }
    if needs(Other::Python) {
        node.env("PYTHON", python::with_rivals()?);
    }
    if needs(Other::Rust) {
        node.env("RUST_RIVALS", rust_rivals()?);
    }
    node.arg("tests/bench/solver/main.js").args(rows.iter().map(|row| row.0)).run()
}

/// Builds the solver alone for wasm, and returns its folder.
fn probe(name: &str, simd: Simd) -> Result<PathBuf> {
    let folder = paths::target().join("probe").join(name);
    wasm::compile("pathmem-probe", Profile::Release, simd, &folder)?;
    Ok(folder)
}

/// Builds the rivals' program. Its dependencies take minutes, so they are kept with the tools.
fn rust_rivals() -> Result<PathBuf> {
    let folder = paths::cache()?.join("rust-rivals");
    let mut cargo = command("cargo");
    cargo.args(["build", "--release", "--locked", "--manifest-path=tests/bench/rivals/Cargo.toml"]);
    cargo.arg("--target-dir").arg(&folder).run()?;
    Ok(folder.join("release/rivals"))
}
