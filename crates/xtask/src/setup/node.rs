//! Node and the npm packages of the tests.

use super::announce;
use crate::paths;
use crate::process::{Run, command, version};
use anyhow::{Result, ensure};
use std::fs;
use std::process::Command;

/// A `node` command, with the packages of `package-lock.json` installed.
pub fn node() -> Result<Command> {
    ensure!(version("node") >= Some(vec![20]), "this needs Node 20 or later on PATH, with npm");
    let lock = fs::read(paths::root().join("package-lock.json"))?;
    let stamp = paths::root().join("node_modules/.installed-lock.json");
    if fs::read(&stamp).ok().as_ref() != Some(&lock) {
        announce("the npm packages of the tests", "about 10 seconds", || {
            let options = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
            command("npm").arg("ci").args(options).run()
        })?;
        fs::write(stamp, lock)?;
    }
    Ok(command("node"))
}
