//! The project's commands. Each installs the tools it needs.

mod bench;
mod generated;
mod paths;
mod process;
mod setup;
mod site;
mod test;
mod wasm;

use anyhow::{Result, bail};
use process::Run;
use setup::compiler::{Compiler, Simd};
use std::process::ExitCode;

const USAGE: &str = "\
Usage: cargo xtask <command>

  serve [--dev] [--port N] [--open]  Build the page, serve it on loopback and rebuild on change
  build [--dev]                      Write the static site to dist/
  test [--dev] [STAGE...]            Run every check, or only the stages named
  generated [COUNT [FIRST_SEED]]     Solve 5,000 generated equations, or COUNT, and count the verdicts
  bench [NAME...]                    Measure speed against the project's targets
  wasm <cargo command> [ARG...]      Run cargo for WebAssembly, as in `wasm check -p pathmem-web`
  trunk <Trunk command> [ARG...]     Run Trunk, as in `trunk serve`, and install it if need be

--dev builds quickly, without the optimisations of a release.";

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    match dispatch(&args) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn dispatch(args: &[&str]) -> Result<()> {
    match args {
        ["wasm", command, rest @ ..] => {
            let mut cargo = Compiler::find()?.cargo(command, Simd::On)?;
            if matches!(*command, "test" | "bench") {
                setup::browser::equip_test_runner(&mut cargo)?;
            }
            cargo.args(rest).run()
        }
        [] | ["help"] | [.., "--help" | "-h"] => {
            println!(
                "{USAGE}\n\nTest stages: {}.\nBenchmarks: {}.",
                test::stage_names(),
                bench::names()
            );
            Ok(())
        }
        ["serve", rest @ ..] => site::serve::run(rest),
        ["build", rest @ ..] => match wasm::Profile::take(rest) {
            (profile, rest) if rest.is_empty() => site::build(profile),
            (_, rest) => bail!("`build` has no option `{}`\n\n{USAGE}", rest[0]),
        },
        ["test", rest @ ..] => test::run(rest),
        ["generated", rest @ ..] => generated::run(rest),
        ["bench", rest @ ..] => bench::run(rest),
        ["trunk", rest @ ..] => site::trunk::trunk()?.args(rest).run(),
        ["trunk-hook"] => site::trunk::hook(),
        _ => bail!("`{}` is not a command\n\n{USAGE}", args.join(" ")),
    }
}
