/** Every reference case gives the same bits in Chromium, Firefox and WebKitGTK as in Node. */

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { DIST, ROOT, launch } from "../browser/support/harness.js";
import { serve } from "../browser/support/server.js";
import { withFirefox, withWebKit } from "./browsers.js";
import { outcomes } from "./outcomes.js";

const PATIENCE = 300_000;

/** Chaos turns a difference in one last bit into another path. */
const CHAOTIC = [
  { name: "a long chaotic walk", scenario: { c1: 1.5, c2: 0.01 }, times: [500] },
  { name: "the paper's scheme", scenario: { c1: 1.5, c2: 0.01, method: "paper" }, times: [100] },
  { name: "the direct sum", scenario: { c1: 1.5, c2: 0.01, method: "direct", dt: 0.05 }, times: [40] },
];

/** The one kind of warning that a case with `may_warn` may give. */
const EXCUSES = {
  "hard/regrowth-1": /an instability has magnified/,
  "hard/far-bump-1": /the modes no longer fit/,
  "hard/direct-1": /: dt is too large/,
  "faults/hidden-unstable-root": /an instability has magnified/,
  "faults/basset-tail": /magnifies the small error in an integral/,
};

const REFERENCE = join(ROOT, "tests/reference");
const files = readdirSync(REFERENCE).filter((name) => name.endsWith(".json"));
const references = files.flatMap((name) => JSON.parse(readFileSync(join(REFERENCE, name), "utf8")));
const cases = [...references, ...CHAOTIC];

const { solve } = await import(pathToFileURL(join(DIST, "pathmem.js")));
const inNode = await outcomes(solve, cases);

/** Waits until the element has played for a while, and then solves the cases. */
const PAGE = `<!doctype html><meta charset="utf-8"><title>Engines</title><path-memory autoplay="true"></path-memory>
<script type="module">
  import { solve } from "./pathmem.js";
  import { outcomes } from "./outcomes.js";
  const report = (body) => fetch("report", { method: "POST", body: JSON.stringify(body) });
  const element = document.querySelector("path-memory");
  await new Promise((resolve, reject) => {
    element.addEventListener("sample", ({ detail }) => detail.t > 0.5 && resolve());
    element.addEventListener("error", ({ detail }) => reject(new Error(detail.message)));
  })
    .then(async () => {
      element.remove();
      await report({ engine: navigator.userAgent, found: await outcomes(solve, await (await fetch("cases.json")).json()) });
    })
    .catch((error) => report({ failure: String(error) }));
</script>`;

async function withChromium(address, use) {
  const session = await launch();
  try {
    await (await session.newPage()).goto(address);
    return await use();
  } finally {
    await session.close();
  }
}

test("Node solves every case, with no warning but the kind that it may give", () => {
  assert(references.length > 0);
  const refusals = cases.filter(({ name }) => inNode[name].refused).map(({ name }) => [name, inNode[name].refused]);
  const warnings = references.flatMap(({ name, may_warn }) =>
    (inNode[name].warnings ?? []).filter((warning) => !(may_warn && EXCUSES[name]?.test(warning))).map((warning) => [name, warning]));
  assert.deepEqual([...refusals, ...warnings], []);
});

for (const [name, withBrowser] of Object.entries({ Chromium: withChromium, Firefox: withFirefox, WebKitGTK: withWebKit })) {
  const skip = withBrowser === withWebKit && process.platform !== "linux" && "WebKitGTK is made for Linux";
  test(`${name} plays the page, and gives the same bits as Node`, { skip }, async (t) => {
    const site = await serve({ folder: DIST });
    t.after(() => site.close());
    site.add("outcomes.js", readFileSync(new URL("outcomes.js", import.meta.url)));
    site.add("cases.json", JSON.stringify(cases));
    const report = site.receive("report", PATIENCE);
    const { engine, found, failure } = JSON.parse(await withBrowser(site.add("engines.html", PAGE), () => report));
    assert.equal(failure, undefined);
    t.diagnostic(`${cases.length} cases in ${engine}`);
    assert.deepEqual(found, inNode);
  });
}
