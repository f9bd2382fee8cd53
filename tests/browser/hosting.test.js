/** The built site on a static host, and as one file. */

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { unpack } from "../../www/unpack.js";
import { download, press, reaches } from "./support/component.js";
import { DIST, ROOT, browserTest } from "./support/harness.js";
import { finishedMap } from "./support/map.js";

const FIRST_LOAD_LIMIT = 300_000;

const moving = (page) => reaches(page.locator("path-memory"), 0.5);

/** The compressed module inside the wasm file. A `--dev` build has none. */
const [packed] = WebAssembly.Module.customSections(new WebAssembly.Module(readFileSync(join(DIST, "pathmem.wasm"))), "lzma");
const releaseOnly = { skip: process.env.PATHMEM_PROFILE === "dev" && "this is for a release build" };

browserTest("the first load stays within 300 kB gzipped, all from the site's own folder", async ({ page, url, t }) => {
  const responses = [];
  page.context().on("response", (response) => responses.push(response.url()));
  await page.goto(url);
  await moving(page);
  await page.waitForLoadState("networkidle");

  assert.deepEqual(responses.filter((address) => !address.startsWith(url)), []);
  const names = responses.map((address) => address.slice(url.length).split("?")[0] || "index.html");
  assert(names.includes("pathmem.wasm"));
  // Level 6 is the usual setting of servers, and compresses a little less than the best.
  const sizes = names.map((name) => gzipSync(readFileSync(join(DIST, name)), { level: 6 }).length);
  const total = sizes.reduce((sum, size) => sum + size);
  t.diagnostic(`first load: ${total} bytes (${names.map((name, i) => `${name} ${sizes[i]}`).join(", ")})`);
  if (releaseOnly.skip) return t.skip(releaseOnly.skip);
  assert(total <= FIRST_LOAD_LIMIT, `the first load is ${total} bytes`);
});

test("the packed module unpacks to what was compiled, and damage is noticed", releaseOnly, () => {
  const compiled = readFileSync(join(ROOT, "target/bindings/bindings_bg.wasm"));
  const withoutHashes = (bytes) => Buffer.from(bytes).toString("latin1").replace(/(__wbg_\w*?_[\da-f]{3})[\da-f]{13}/g, "$1");
  assert(withoutHashes(unpack(packed)) === withoutHashes(compiled));
  for (const at of [100, packed.byteLength >> 1, packed.byteLength - 1]) {
    const damaged = new Uint8Array(packed.slice(0));
    damaged[at] ^= 16;
    assert.throws(() => unpack(damaged.buffer), WebAssembly.CompileError);
  }
});

test("the site names no folder of the machine that built it", releaseOnly, () => {
  const files = [Buffer.from(unpack(packed)), ...readdirSync(DIST).map((name) => readFileSync(join(DIST, name)))];
  for (const folder of [join(ROOT, "crates"), join(homedir(), ".cargo")]) {
    assert(!files.some((file) => file.includes(folder)), folder);
  }
});

browserTest("a host that does not know the wasm media type still works", async ({ page, site }) => {
  const copy = (name, headers) => site.add(`plain/${name}`, readFileSync(join(DIST, name)), headers);
  copy("pathmem.js");
  copy("pathmem.wasm", { "content-type": "text/plain" });
  await page.goto(copy("index.html"));
  await moving(page);
});

const FAILURES = {
  "is missing": [(page) => page.route(/\.wasm/, (route) => route.fulfill({ status: 404 })), /did not load.*404/],
  "is cut off": [(page) => page.route(/\.wasm/, (route) => route.abort()), /did not load/],
  "is an error page": [(page) => page.route(/\.wasm/, (route) => route.fulfill({ body: "<html>" })), /damaged/],
  "is switched off": [(page) => page.addInitScript(() => delete globalThis.WebAssembly), /switched off/],
  "is forbidden by the host's policy": [() => {}, /security policy/, { "content-security-policy": "script-src *" }],
};

for (const [what, [sabotage, explanation, headers]] of Object.entries(FAILURES)) {
  browserTest(`the reader and the caller are told when the wasm ${what}`, { allow: [/^console/] }, async ({ page, url, host }) => {
    await sabotage(page);
    await page.goto(host(`<script type="module" src="${url}pathmem.js"></script><path-memory></path-memory>`, headers));
    await page.getByText(explanation).waitFor();
    const message = await page.evaluate(async (module) => (await import(module)).solve().catch((error) => error.message), `${url}pathmem.js`);
    assert.match(message, explanation);
  });
}

browserTest("solve works again once the wasm can be loaded", { allow: [/Failed to load/] }, async ({ page, url, host }) => {
  await page.route(/\.wasm/, (route) => route.abort(), { times: 1 });
  await page.goto(host(""));
  const outcomes = await page.evaluate(async (module) => {
    const { solve } = await import(module);
    const attempt = () => solve({ t_end: 1 }).then(() => "solved", () => "failed");
    return [await attempt(), await attempt()];
  }, `${url}pathmem.js`);
  assert.deepEqual(outcomes, ["failed", "solved"]);
});

browserTest("one HTML file holds the run, works offline and can be saved again", async ({ page, url, t }) => {
  const folder = mkdtempSync(join(tmpdir(), "pathmem-"));
  t.after(() => rmSync(folder, { recursive: true }));
  await page.goto(`${url}?c1=0.37&force=-0.01*x&panels=scene,map&map_cells=2`);

  for (const name of ["first.html", "second.html"]) {
    await moving(page);
    await press(page, "Export");
    await (await download(page, "Download as one HTML file")).file.saveAs(join(folder, name));
    await page.context().setOffline(true);
    await page.goto(pathToFileURL(join(folder, name)).href);
    await moving(page);
    const scenario = await page.locator("path-memory").evaluate((element) => element.scenario);
    assert.deepEqual([Number(scenario.c1), scenario.force], [0.37, "-0.01*x"]);
    await finishedMap(page);
  }
});

browserTest("every figure of the lecture runs, and only the one with too few modes complains", async ({ page, url, site }) => {
  const before = site.requests.length;
  await page.goto(`${url}lecture.html`);
  const figures = await page.locator("path-memory").all();
  assert(figures.length >= 5);
  for (const figure of figures) {
    await figure.scrollIntoViewIfNeeded();
    await reaches(figure, 1);
    assert.equal(await figure.locator("#notices").textContent(), "");
    if (await figure.getAttribute("modes")) {
      await figure.evaluate((element) => element.seek(400));
      await figure.getByText("modes are too few").first().waitFor();
    } else {
      assert.equal(await figure.locator("#run-notices").textContent(), "");
    }
  }
  assert.equal(site.requests.slice(before).filter((path) => path.endsWith(".wasm")).length, 1);
  await page.setViewportSize({ width: 320, height: 640 });
  await page.waitForFunction(() => document.documentElement.scrollWidth <= 320);
});
