/** Takes a screenshot of the built site. */

import { parseArgs } from "node:util";
import { launch } from "./harness.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    size: { type: "string", default: "1280x800" },
    scale: { type: "string", default: "1" },
    wait: { type: "string", default: "3" },
    dark: { type: "boolean" },
    full: { type: "boolean" },
  },
});
if (positionals.length === 0 || positionals.length % 2 !== 0) {
  console.error("Usage: screenshot.js [--size WxH] [--scale N] [--wait SECONDS] [--dark] [--full] (LINK FILE)...");
  process.exit(2);
}

const [width, height] = values.size.split("x").map(Number);
const session = await launch();
try {
  for (let i = 0; i < positionals.length; i += 2) {
    const page = await session.newPage({
      viewport: { width, height },
      deviceScaleFactor: Number(values.scale),
      colorScheme: values.dark ? "dark" : "light",
    });
    await page.goto(session.url + positionals[i]);
    await page.waitForTimeout(1000 * Number(values.wait));
    await page.screenshot({ path: positionals[i + 1], fullPage: values.full });
    page.problems.forEach((problem) => console.error(problem));
    await page.context().close();
  }
} finally {
  await session.close();
}
