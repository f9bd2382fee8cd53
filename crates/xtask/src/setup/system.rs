//! Debian packages.

use super::announce;
use crate::process::{Run, command};
use anyhow::{Result, bail};
use std::process::Command;

/// Whether this system installs packages with APT.
pub fn has_apt() -> bool {
    which::which("apt-get").is_ok()
}

/// Installs packages or, without the right to, fails with the command that would.
pub fn install(packages: &[&str], estimate: &str) -> Result<()> {
    let names = packages.join(" ");
    let is_root = command("id").arg("-u").read().is_ok_and(|id| id == "0");
    if !is_root && command("sudo").args(["-n", "true"]).read().is_err() {
        bail!(
            "some system packages are missing, and installing them needs root. Run this, then \
             try again:\n\n    sudo apt-get update && sudo apt-get install \
             --no-install-recommends {names}\n"
        );
    }
    let apt = || -> Command {
        let mut apt = command(if is_root { "env" } else { "sudo" });
        apt.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]);
        apt.args(["-o", "DPkg::Lock::Timeout=300"]);
        apt
    };
    announce(&format!("the system packages {names}"), estimate, || {
        // One unreachable source fails the update, though the others may hold all that is needed.
        if let Err(error) = apt().arg("update").run() {
            eprintln!("warning: {error}");
        }
        // With --no-remove, APT stops rather than replace a compiler that the user installed.
        let options = ["install", "--yes", "--no-remove", "--no-install-recommends"];
        apt().args(options).args(packages).read().map(drop)
    })
}
