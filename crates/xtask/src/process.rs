//! Running other programs.

use crate::paths;
use anyhow::{Context, Result, ensure};
use std::ffi::OsStr;
use std::process::{Command, Stdio};

/// A command that runs in the top folder of the repository.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    // The look-up also finds `npm.cmd` and the like on Windows.
    let found = which::which(&program).unwrap_or_else(|_| program.as_ref().into());
    let mut command = Command::new(found);
    command.current_dir(paths::root());
    command
}

/// Runs a command, and turns its failure into an error that names it.
pub trait Run {
    /// Runs it with its output on the terminal.
    fn run(&mut self) -> Result<()>;

    /// Runs it quietly and returns what it printed.
    fn read(&mut self) -> Result<String>;
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        let status = self.status().with_context(|| format!("cannot start `{}`", describe(self)))?;
        ensure!(status.success(), "`{}` failed ({status})", describe(self));
        Ok(())
    }

    fn read(&mut self) -> Result<String> {
        let output = self.stdin(Stdio::null()).output();
        let output = output.with_context(|| format!("cannot start `{}`", describe(self)))?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "`{}` failed: {}", describe(self), complaint.trim());
        Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }
}

fn describe(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    words.map(OsStr::to_string_lossy).collect::<Vec<_>>().join(" ")
}

/// The numbers of the version that `program --version` reports, if it runs.
pub fn version(program: impl AsRef<OsStr>) -> Option<Vec<u32>> {
    parse_version(&command(program).arg("--version").read().ok()?)
}

/// The first dotted number in a text. Versions in this form compare in order.
pub fn parse_version(text: &str) -> Option<Vec<u32>> {
    text.split(|c: char| !c.is_ascii_digit() && c != '.')
        .filter(|word| word.contains('.'))
        .find_map(|word| word.split('.').map(|part| part.parse().ok()).collect())
}

#[cfg(test)]
mod tests {
    use super::parse_version;

    #[test]
    fn versions_are_read_as_tools_print_them() {
        assert_eq!(parse_version("v20.19.2"), Some(vec![20, 19, 2]));
        assert_eq!(parse_version("rustc 1.97.0-nightly (ab12 2026-05-25)"), Some(vec![1, 97, 0]));
        assert_eq!(parse_version("Chromium 156.0.8.1 on Linux 12"), Some(vec![156, 0, 8, 1]));
        assert_eq!(parse_version("no such command."), None);
        assert!(parse_version("1.100.0") > parse_version("1.89"));
    }
}
