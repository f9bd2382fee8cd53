/** The built site under a sub-path, a second origin to embed it from, and Chromium. */

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { serve } from "./server.js";

export const ROOT = fileURLToPath(new URL("../../../", import.meta.url));
export const DIST = join(ROOT, "dist");

/** How long any one wait may take. It is generous, for loaded machines. */
const PATIENCE = 60_000;

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
  const candidates = names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)));
  const found = process.env.CHROME || candidates.find((path) => existsSync(path));
  assert(found, "Chromium is not on PATH. Set CHROME to it, or run: cargo xtask test browser");
  return found;
}

/**
 * Starts the servers and the browser. Resolves to an object with:
 * - `url`: the address of the site, ending in a slash; `site` and `other`: the two servers;
 * - `host(html, headers)`: serves a page on the second origin and returns its address;
 * - `newPage(options)`: a page in a context of its own, with Playwright's context options. Its
 *   `problems` collects console errors and warnings, exceptions and third-party requests;
 * - `browser` and `close()`.
 */
export async function launch() {
  assert(existsSync(join(DIST, "pathmem.js")), "There is no site. Run: cargo xtask build");
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: readFileSync(new URL("chromium-flags.txt", import.meta.url), "utf8").trim().split(/\s+/),
    chromiumSandbox: false,
  });
  const site = await serve({ folder: DIST, prefix: "/courses/path-memory/" });
  const other = await serve({ hostname: "localhost" });
  let hosted = 0;

  return {
    url: site.url,
    site,
    other,
    browser,
    host(html, headers) {
      const head = '<!doctype html><html lang="en"><meta charset="utf-8"><title>Notes</title>';
      const viewport = '<meta name="viewport" content="width=device-width, initial-scale=1">';
      const page = /^<!doctype/i.test(html) ? html : head + viewport + html;
      return other.add(`notes-${++hosted}.html`, page, headers);
    },
    async newPage(options = {}) {
      const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
      context.setDefaultTimeout(PATIENCE);
      const problems = [];
      context.on("weberror", (error) => problems.push(`exception: ${error.error().stack ?? error.error()}`));
      context.on("console", (message) => {
        // Chromium gives this advice when a test reads a canvas back.
        if (message.text().includes("willReadFrequently")) return;
        if (["error", "warning"].includes(message.type())) problems.push(`console: ${message.text()}`);
      });
      const isThirdParty = (url) => /^(http|ws)/.test(url.protocol) && !["127.0.0.1", "localhost"].includes(url.hostname);
      await context.route(isThirdParty, (route) => {
        problems.push(`third-party request: ${route.request().url()}`);
        return route.abort();
      });
      return Object.assign(await context.newPage(), { problems });
    },
    async close() {
      await browser.close();
      await Promise.all([site.close(), other.close()]);
    },
  };
}

let shared;

/**
 * Declares a test. `body` gets what `launch` gives, plus a fresh `page` and the test context `t`.
 * The test fails on any problem in that page that no pattern in `options.allow` matches. Other
 * options, such as `viewport` or `colorScheme`, go to the browser context.
 */
export function browserTest(name, ...rest) {
  const body = rest.pop();
  const { allow = [], ...options } = rest[0] ?? {};
  if (!shared) {
    shared = launch();
    after(async () => (await shared).close());
  }
  test(name, { timeout: 5 * PATIENCE }, async (t) => {
    const session = await shared;
    const page = await session.newPage(options);
    try {
      await body({ ...session, page, t });
    } catch (error) {
      page.problems.forEach((problem) => t.diagnostic(problem));
      throw error;
    } finally {
      await page.context().close();
    }
    assert.deepEqual(page.problems.filter((problem) => !allow.some((pattern) => pattern.test(problem))), []);
  });
}
