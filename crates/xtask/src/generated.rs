//! `cargo xtask generated`: thousands of seeded equations, of which the tests run only a share.

use crate::process::{Run, command};
use anyhow::{Result, ensure};

const USUAL_COUNT: &str = "5000";

/// Most of the time goes on formulas, and on the quadrature of the tests themselves.
const OPTIMISED: [&str; 2] = [
    "--config=profile.dev.package.pathmem-graph.opt-level=3",
    "--config=profile.dev.package.pathmem-validation.opt-level=1",
];

/// Prints each equation that is not solved rightly, and then the counts.
pub fn run(args: &[&str]) -> Result<()> {
    let are_numbers = args.iter().all(|arg| arg.parse::<u32>().is_ok());
    ensure!(
        args.len() <= 2 && are_numbers,
        "`generated` takes a count and a first seed, as whole numbers"
    );
    let mut cargo = command("cargo");
    cargo.env("SEEDS", args.first().unwrap_or(&USUAL_COUNT));
    cargo.env("FIRST_SEED", args.get(1).unwrap_or(&"0"));
    cargo.args(["test", "--package=pathmem-validation"]).args(OPTIMISED);
    cargo.args(["generated::thousands", "--", "--ignored", "--nocapture"]).run()
}
