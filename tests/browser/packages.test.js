/** The npm package and the core crate, used from other projects. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { ROOT } from "./support/harness.js";

const STEADY_SPEED = 0.250966887881321;

/** Installing from git builds a release. Optimising it would only add minutes. */
const QUICK_RELEASE = { CARGO_PROFILE_RELEASE_OPT_LEVEL: "0", CARGO_PROFILE_RELEASE_LTO: "off", CARGO_PROFILE_RELEASE_CODEGEN_UNITS: "16" };

function run(cwd, program, ...args) {
  const env = { ...process.env, ...QUICK_RELEASE, CARGO_TARGET_DIR: join(ROOT, "target/downstream") };
  const shell = process.platform === "win32" && program === "npm";
  return execFileSync(program, args, { cwd, env, shell, encoding: "utf8", stdio: "pipe" }).trim();
}

/** A new folder outside the repository, holding `files`. */
function project(t, files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "pathmem-"));
  t.after(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

const assertSteady = (printed) => assert(Math.abs(Number(printed) - STEADY_SPEED) < 1e-6, printed);

const SOLVE = `const run = await solve({ c1: 0.1, c2: 0.1 }, { times: [1000] });
  console.log(String(run.columns.v[0]));`;

test("the npm package installs, solves and has types", (t) => {
  const folder = project(t, {
    "package.json": '{ "type": "module" }',
    "main.js": `import { solve } from "pathmem"; ${SOLVE}`,
    "typed.ts": `import { parseLink, parseTable, solve } from "pathmem";
      const { scenario } = await parseLink("?c1=1");
      const run = await solve({ ...scenario, model: "stefan", f: await parseTable(new Uint8Array()), "param.k": 2 });
      export const steps: number = run.stats.steps + run.t[0] + run.columns.l[0];
      document.querySelector("path-memory")?.play();
      // @ts-expect-error
      await solve({}, { times: 5 });`,
  });
  // The packing script would rebuild dist/ under the other tests.
  const source = project(t);
  const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  writeFileSync(join(source, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  for (const name of ["dist", "LICENSE-MIT", "LICENSE-APACHE"]) cpSync(join(ROOT, name), join(source, name), { recursive: true });
  const archive = run(source, "npm", "pack", "--silent", "--pack-destination", folder);
  run(folder, "npm", "install", "--offline", "--no-audit", `./${archive}`);
  assertSteady(run(folder, process.execPath, "main.js"));
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  run(folder, process.execPath, tsc, "--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "typed.ts");
});

/**
 * The address of a repository of the files as they stand, so that changes not yet committed are
 * tested too. Its place is fixed because Cargo keeps a clone for every address that it has seen.
 */
function snapshot() {
  const repository = join(ROOT, "target/downstream/repository");
  rmSync(repository, { recursive: true, force: true });
  mkdirSync(repository, { recursive: true });
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"];
  const git = (...args) => run(repository, "git", ...identity, ...args);
  git("init");
  git("--work-tree", ROOT, "add", "--all");
  git("commit", "--message", "Snapshot");
  return pathToFileURL(repository).href;
}

test("the npm package installs from git, with its code and its notices", (t) => {
  const folder = project(t, { "package.json": '{ "type": "module" }', "main.js": `import { solve } from "pathmem"; ${SOLVE}` });
  run(folder, "npm", "install", "--prefer-offline", "--no-audit", `git+${snapshot()}`);
  assertSteady(run(folder, process.execPath, "main.js"));
  assert(existsSync(join(folder, "node_modules/pathmem/dist/THIRD-PARTY-NOTICES.txt")));
});

test("a copy of dist/ solves in Node from any folder", (t) => {
  const folder = project(t, { "main.mjs": `import { solve } from "./a b%23 é/pathmem.js"; ${SOLVE}` });
  cpSync(join(ROOT, "dist"), join(folder, "a b# é"), { recursive: true });
  assertSteady(run(folder, process.execPath, "main.mjs"));
});

/** Runs the example of docs/hosting.md in a project that has the core crate from `source`. */
function useCrate(t, source) {
  const [, example] = /```rust\r?\n([^]*?)```/.exec(readFileSync(join(ROOT, "docs/hosting.md"), "utf8"));
  const folder = project(t, {
    "Cargo.toml": `[package]\nname = "downstream"\nedition = "2024"\n[dependencies]\npathmem = { ${source} }\n`,
    "src/main.rs": example,
  });
  // With the same versions of its dependencies, nothing has to be downloaded.
  copyFileSync(join(ROOT, "Cargo.lock"), join(folder, "Cargo.lock"));
  assertSteady(run(folder, "cargo", "run", "--quiet"));
}

test("the core crate works from cargo package, with both licences", (t) => {
  run(ROOT, "cargo", "package", "--package", "pathmem", "--allow-dirty", "--no-verify", "--locked");
  const name = run(ROOT, "cargo", "pkgid", "pathmem").replace(/.*[#@]/, "pathmem-");
  const folder = project(t);
  run(folder, "tar", "xzf", join(ROOT, `target/downstream/package/${name}.crate`));
  for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) {
    assert.equal(readFileSync(join(folder, name, licence), "utf8"), readFileSync(join(ROOT, licence), "utf8"));
  }
  useCrate(t, `path = ${JSON.stringify(join(folder, name))}`);
});

for (const part of ["graph", "language", "scenario", "tables", "text"]) {
  test(`the ${part} crate packs both licences, and every file that it or its tests include`, () => {
    const folder = join(ROOT, `crates/pathmem-${part}`);
    const listed = run(ROOT, "cargo", "package", "--package", `pathmem-${part}`, "--list", "--allow-dirty").split(/\r?\n/);
    const packed = listed.map((name) => join(folder, name));
    for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) {
      assert(listed.includes(licence), licence);
      assert.equal(readFileSync(join(folder, licence), "utf8"), readFileSync(join(ROOT, licence), "utf8"));
    }
    for (const file of packed.filter((name) => name.endsWith(".rs"))) {
      for (const [, path] of readFileSync(file, "utf8").matchAll(/include_(?:str|bytes)!\(\s*"([^"]+)"/g)) {
        assert(packed.includes(join(dirname(file), path)), `${file} includes ${path}`);
      }
    }
  });
}

test("the core crate works as a git dependency", (t) => {
  useCrate(t, `git = "${snapshot()}"`);
});
