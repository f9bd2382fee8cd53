//! Building and serving the site.

use crate::process::{Run, command};
use crate::setup::compiler::{Compiler, Simd, TARGET};
use crate::setup::tools;
use crate::{bundle, pack, paths};
use anyhow::{Context, Result, bail};
use std::hash::{DefaultHasher, Hasher};
use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

/// Files that go into the site as they are.
const COPIED: [&str; 4] =
    ["LICENSE-APACHE", "LICENSE-MIT", "www/lecture.html", "www/types/pathmem.d.ts"];

/// How much a build is optimised.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    /// Quick to build and large. The solver is still optimised.
    Dev,
    /// As shipped.
    Release,
}

impl Profile {
    /// Reads `--dev` from the arguments, and returns the others.
    pub fn take<'a>(args: &[&'a str]) -> (Self, Vec<&'a str>) {
        let profile = if args.contains(&"--dev") { Self::Dev } else { Self::Release };
        let others = args.iter().copied().filter(|arg| !matches!(*arg, "--dev" | "--release"));
        (profile, others.collect())
    }
}

/// Writes the site to `dist/`.
pub fn build(profile: Profile) -> Result<()> {
    trunk("build", profile)?.run()?;
    eprintln!("==> The site is in {}", paths::root().join("dist").display());
    Ok(())
}

/// Serves the site on loopback until interrupted, rebuilding it when its source changes.
pub fn serve(args: &[&str]) -> Result<()> {
    let (profile, args) = Profile::take(args);
    let (mut port, mut open) = (None, false);
    let mut args = args.into_iter().flat_map(|arg| arg.split('='));
    while let Some(arg) = args.next() {
        match arg {
            "--open" => open = true,
            "--port" => {
                let number = args.next().and_then(|text| text.parse::<u16>().ok());
                port = Some(number.context("--port needs a number up to 65535")?);
            }
            _ => bail!("`serve` has no option `{arg}`; it takes --dev, --port N and --open"),
        }
    }
    let mut trunk = trunk("serve", profile)?;
    // Trunk would go on to serve an empty site after a failed first build.
    compile_page(profile)?;
    let port = free_port(port)?;
    // The served pages carry Trunk's reload script, so they stay out of dist/.
    trunk.args(["--port", &port.to_string(), "--dist"]).arg(paths::target().join("served"));
    trunk.args(open.then_some("--open"));
    eprintln!("==> Starting the server, which prints the page's address. Ctrl+C stops it.");
    // Trunk takes this process's place, so that whatever stops the command stops the server.
    #[cfg(unix)]
    return Err(std::os::unix::process::CommandExt::exec(&mut trunk)).context("cannot start Trunk");
    #[cfg(not(unix))]
    trunk.run()
}

/// The port asked for, or else 8080, or else any that is free.
fn free_port(asked: Option<u16>) -> Result<u16> {
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let listener = match asked {
        Some(port) => bind(port).with_context(|| format!("cannot serve on port {port}"))?,
        None => bind(8080).or_else(|_| bind(0))?,
    };
    Ok(listener.local_addr()?.port())
}

/// A Trunk command, with every tool that its hook needs installed.
fn trunk(subcommand: &str, profile: Profile) -> Result<Command> {
    Compiler::find()?;
    tools::wasm_bindgen("wasm-bindgen")?;
    let mut trunk = command(tools::trunk()?);
    trunk.args([subcommand, "--skip-version-check"]);
    trunk.args((profile == Profile::Release).then_some("--release"));
    // Trunk refuses the usual NO_COLOR=1.
    if env::var_os("NO_COLOR").is_some() {
        trunk.env("NO_COLOR", "true");
    }
    Ok(trunk)
}

/// Compiles a `cdylib` package to wasm, and writes it to `out` as `bindings.js`, `bindings.d.ts`
/// and `bindings_bg.wasm`.
pub fn compile(package: &str, profile: Profile, simd: Simd, out: &Path) -> Result<()> {
    let mut cargo = Compiler::find()?.cargo("build", simd)?;
    let mut bindgen = command(tools::wasm_bindgen("wasm-bindgen")?);
    cargo.args(["--lib", "--package", package]);
    let folder = match profile {
        Profile::Dev => {
            cargo.env("CARGO_PROFILE_DEV_DEBUG", "0");
            "debug"
        }
        Profile::Release => {
            cargo.arg("--release");
            bindgen.args(["--remove-name-section", "--remove-producers-section"]);
            "release"
        }
    };
    cargo.run()?;

    let name = format!("{}.wasm", package.replace('-', "_"));
    let wasm = simd.target_dir().join(TARGET).join(folder).join(name);
    let (stamp, fingerprint) = (out.join("source.hash"), hash(&fs::read(&wasm)?));
    if fs::read_to_string(&stamp).is_ok_and(|last| last == fingerprint) {
        return Ok(());
    }
    if out.exists() {
        fs::remove_dir_all(out)?;
    }
    bindgen.args(["--target=web", "--omit-default-module-path", "--out-name=bindings"]);
    bindgen.arg("--out-dir").arg(out).arg(wasm).run()?;
    Ok(fs::write(stamp, fingerprint)?)
}

/// Compiles the page's Rust into [`paths::bindings`].
pub fn compile_page(profile: Profile) -> Result<()> {
    compile("pathmem-web", profile, Simd::On, &paths::bindings())
}

/// Completes the site in Trunk's staging folder.
pub fn trunk_hook() -> Result<()> {
    let site = paths::setting("TRUNK_STAGING_DIR").context("only Trunk runs this command")?;
    let release = env::var("TRUNK_PROFILE").is_ok_and(|profile| profile == "release");
    compile_page(if release { Profile::Release } else { Profile::Dev })?;

    let mut wasm = fs::read(paths::bindings().join("bindings_bg.wasm"))?;
    let mut script = bundle::link(&paths::root().join("www/pathmem.js"))?;
    if release {
        pack::blank_import_hashes(&mut wasm, &mut script);
        wasm = pack::compress(&wasm)?;
    }
    // The names are stable, so the query keeps a cached script and its wasm together.
    let script = script.replace("pathmem.wasm?v=", &format!("pathmem.wasm?v={}", hash(&wasm)));
    fs::write(site.join("pathmem.js"), script)?;
    fs::write(site.join("pathmem.wasm"), wasm)?;
    // With this, Node reads pathmem.js as a module wherever the folder is copied.
    fs::write(site.join("package.json"), "{ \"type\": \"module\" }\n")?;
    for file in COPIED.map(|file| paths::root().join(file)) {
        fs::copy(&file, site.join(file.file_name().unwrap_or_default()))
            .with_context(|| format!("cannot copy {}", file.display()))?;
    }

    // Trunk leaves behind the tag of the Rust step that it skipped.
    let page = fs::read_to_string(site.join("index.html"))?;
    let lines = page.split_inclusive('\n').filter(|line| !line.contains("data-trunk-skip"));
    Ok(fs::write(site.join("index.html"), lines.collect::<String>())?)
}

fn hash(bytes: &[u8]) -> String {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    format!("{:016x}", hasher.finish())
}
