/** The regime map in the page. The classifier itself is tested in the validation suite. */

import assert from "node:assert/strict";
import { download, enter, frames, open, press, reaches, sample, scenario, until, withScript } from "./support/component.js";
import { browserTest } from "./support/harness.js";
import { exportedMap, finishedMap, mapCanvas, mapSays, watchWorkers } from "./support/map.js";

/** Short memory, where cells are quick. */
const QUICK = "panels=map&map_c2_min=0.2&map_c1_min=0.05";
/** Far more work than a test waits for. */
const HUGE = "panels=map&map_cells=256";

const crew = (scope) => scope.evaluate(() => ({ alive: window.crew.alive.size, cells: window.crew.cells.length }));
const edges = async (element) => {
  const keys = await scenario(element);
  return [keys.map_c2_min ?? 0.01, keys.map_c2_max ?? 1, keys.map_c1_min ?? 0.01, keys.map_c1_max ?? 5];
};

/** The page position that lies at these shares of the canvas's width and height. */
async function place(page, across, down) {
  const { x, y, width, height } = await mapCanvas(page).boundingBox();
  return [x + across * width, y + down * height];
}

browserTest("workers fill the map, and its resting edge follows C1 = 2 C2² to a cell", async ({ page, url }) => {
  await watchWorkers(page, 2);
  await open(page, `${url}?${QUICK}&map_cells=12`);
  assert.match(await finishedMap(page), /12 × 12 cells. \d+ resting. \d+ steady/);
  assert.deepEqual(await crew(page), { alive: 0, cells: 144 });

  const { comments, cells } = await exportedMap(page);
  assert.match(comments, /map_cells/);
  assert.match(comments, /144 of 144 cells/);
  assert.equal(cells.length, 144);
  const cellHeight = Math.log(5 / 0.05) / 12;
  for (const { c1, c2, regime, lyapunov } of cells) {
    const above = Math.log(c1 / (2 * c2 ** 2));
    if (Math.abs(above) > cellHeight) assert.equal(regime === "resting", above < 0, `${regime} at ${c1}, ${c2}`);
    if (regime === "resting") assert(lyapunov < 0);
  }
  await press(page, "Export");
  assert.equal((await download(page, "Regime map panel as PNG")).bytes.toString("latin1", 1, 4), "PNG");
  assert.match((await download(page, "Regime map panel as SVG")).bytes.toString(), /exact threshold/);
});

for (const [c1, c2, regime] of [[0.01, 0.1, "resting"], [0.1, 0.1, "steady"], [1.5, 0.01, "chaotic"]]) {
  browserTest(`the cells round the paper's ${regime} walker are ${regime}`, async ({ page, url }) => {
    const window = { map_c1_min: 0.999 * c1, map_c1_max: 1.001 * c1, map_c2_min: 0.999 * c2, map_c2_max: 1.001 * c2 };
    await open(page, `${url}?panels=map&map_cells=2&${new URLSearchParams(window)}`);
    assert.match(await finishedMap(page), new RegExp(`cells. 4 ${regime}\\.`));
  });
}

browserTest("it starts coarse, the run plays on, and it can be stopped and resumed", async ({ page, url }) => {
  await watchWorkers(page, 2);
  const element = await open(page, `${url}?${HUGE}`);
  await page.waitForFunction(() => window.crew.cells.length >= 64);
  await reaches(element, (await sample(element)).t + 1);
  await press(page, "Stop");
  await mapSays(page, /stopped at \d+%/);
  assert.equal((await crew(page)).alive, 0);

  const { cells } = await exportedMap(page);
  for (const [short, strong] of [[0, 0], [0, 1], [1, 0], [1, 1]]) {
    assert(cells.some(({ c1, c2 }) => (short ? c2 > 0.3 : c2 < 0.03) && (strong ? c1 > 1 : c1 < 0.05)), "a corner is bare");
  }
  const before = (await crew(page)).cells;
  await press(page, "Resume");
  await page.waitForFunction((count) => window.crew.cells.length > count + 8, before);
  await press(page, "Stop");
  const later = (await exportedMap(page)).cells;
  assert(later.length > cells.length);
  const kept = new Set(later.map((cell) => JSON.stringify(cell)));
  assert(cells.every((cell) => kept.has(JSON.stringify(cell))));
});

browserTest("a click or the keyboard runs a cell, and the map stays", async ({ page, url }) => {
  await watchWorkers(page, 2);
  const element = await open(page, `${url}?${QUICK}&map_cells=4`);
  await finishedMap(page);
  const { cells } = await exportedMap(page);
  const running = async () => {
    const { c1, c2 } = await scenario(element);
    return cells.findIndex((cell) => cell.c1 === c1 && cell.c2 === c2);
  };
  await page.mouse.click(...(await place(page, 0.15, 0.2)));
  assert.equal(await running(), 12, "the top left cell");
  await page.waitForURL(new RegExp(`c1=${cells[12].c1}&c2=${cells[12].c2}`));

  await page.mouse.move(0, 0);
  for (const key of ["ArrowRight", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown", "Enter"]) await mapCanvas(page).press(key);
  assert.equal(await running(), 1);
  await page.locator("#spoken").getByText(`C₁ = ${cells[1].c1}, C₂ = ${cells[1].c2}, resting`).waitFor({ state: "attached" });
  await frames(page, 30);
  assert.equal((await crew(page)).cells, 16);
});

browserTest("a tap runs a cell", { hasTouch: true, viewport: { width: 320, height: 640 } }, async ({ page, url }) => {
  const element = await open(page, `${url}?${QUICK}&map_cells=2`);
  await finishedMap(page);
  await page.touchscreen.tap(...(await place(page, 0.85, 0.75)));
  const { c1, c2 } = await scenario(element);
  assert(c1 < 0.5 && c2 > 0.45, `${c1}, ${c2}`);
});

browserTest("buttons, keys and a dragged box zoom it, and the link keeps the window", async ({ page, url }) => {
  const element = await open(page, `${url}?panels=map&map_cells=2&autoplay=false&at=3`);
  const whole = await edges(element);
  const isInside = (inner, outer) => inner.every((edge, i) => (i % 2 ? edge < outer[i] : edge > outer[i]));
  await reaches(element, 3);
  await press(page, "Zoom in");
  const closer = await edges(element);
  assert(isInside(closer, whole) && isInside([0.1, 0.1, 0.1, 0.1], closer), String(closer));
  await mapCanvas(page).press("-");
  assert(isInside(closer, await edges(element)));
  await press(page, "Reset");
  assert.deepEqual(await edges(element), whole);

  await frames(page);
  await page.mouse.move(...(await place(page, 0.9, 0.6)));
  await page.mouse.down();
  await page.mouse.move(...(await place(page, 0.6, 0.2)), { steps: 3 });
  await page.mouse.up();
  const boxed = await edges(element);
  assert(isInside(boxed, [0.1, 1, 0.05, 5]), String(boxed));
  assert.equal((await sample(element)).t, 3, "zooming restarted the run");

  await page.waitForURL(new RegExp(`map_c1_max=${boxed[3]}`));
  await page.reload();
  assert((await finishedMap(page)).includes(`C₁ from ${boxed[2]} to ${boxed[3]} against C₂ from ${boxed[0]} to ${boxed[1]}`));
});

browserTest("a host can move the window of a finished map while the run is paused", async ({ page, url }) => {
  await watchWorkers(page, 2);
  const element = await open(page, `${url}?${QUICK}&map_cells=2&autoplay=false`);
  await finishedMap(page);
  await element.evaluate((node) => node.set({ map_c1_max: 2, map_cells: 3 }));
  await mapSays(page, /to 2 against.*3 × 3 cells/);
  assert.equal((await crew(page)).cells, 4 + 9);
});

browserTest("the map follows the wave form", async ({ page, url }) => {
  await open(page, `${url}?${QUICK}&map_cells=8`);
  const resting = async () => /(\d+) resting/.exec(await finishedMap(page))[1];
  const withBessel = await resting();
  await enter(page, "wave", "cos(x)");
  await mapSays(page, new RegExp(`cells\\. (?!${withBessel} resting)`));
  for (const { c1, c2, regime } of (await exportedMap(page)).cells) {
    if (Math.abs(Math.log(c1 / c2 ** 2)) > 0.3) assert.equal(regime === "resting", c1 < c2 ** 2, `${regime} at ${c1}, ${c2}`);
  }
});

const EMBED = '<path-memory ui="compact" panels="map" map_cells="4" map_c2_min="0.2" map_c1_min="0.05"></path-memory>';

browserTest("embeds from another origin, sandboxed or not, use workers", async ({ page, url, host }) => {
  await watchWorkers(page, 2);
  await page.goto(host(withScript(url, EMBED)));
  const expected = await finishedMap(page);
  assert.equal((await crew(page)).cells, 16);

  await page.goto(host(`<iframe sandbox="allow-scripts" width="800" height="700" src="${url}?${QUICK}&map_cells=4&ui=compact"></iframe>`));
  const frame = page.frameLocator("iframe");
  assert.equal(await finishedMap(frame), expected);
  assert.equal((await crew(frame.locator("body"))).cells, 16);
});

browserTest("where workers are missing or forbidden, time slices give the same numbers", { allow: [/worker-src/] }, async ({ page, url, host }) => {
  const markup = withScript(url, EMBED.replace("compact", "full"));
  const mapAt = async (address) => {
    await page.goto(address);
    await finishedMap(page);
    return (await exportedMap(page)).cells;
  };
  await watchWorkers(page, 2);
  const expected = await mapAt(host(markup));
  assert.equal(expected.length, 16);
  assert.deepEqual(await mapAt(host(markup, { "content-security-policy": "worker-src 'none'" })), expected);
  assert.equal((await crew(page)).cells, 0);
  assert.deepEqual(await mapAt(host(`<script>delete window.Worker</script>${markup}`)), expected);

  const element = await open(page, host(`<script>delete window.Worker</script>${markup.replace('cells="4"', 'cells="256"')}`));
  await mapSays(page, /refining.*\d+ resting/);
  await reaches(element, (await sample(element)).t + 1);
});

browserTest("workers rest while the map is off screen, and end when it is removed", async ({ page, url, host }) => {
  await watchWorkers(page, 2);
  const element = await open(page, host(withScript(url, `${EMBED.replace('cells="4"', 'cells="256"')}<div style="height: 500vh"></div>`)));
  await page.waitForFunction(() => window.crew.cells.length > 0);
  await page.evaluate(() => scrollTo(0, 1e5));
  await page.waitForFunction(() => performance.now() - window.crew.cells.at(-1) > 1500);
  const resting = (await crew(page)).cells;
  assert(resting < 256 ** 2 && (await crew(page)).alive === 2);
  await page.evaluate(() => scrollTo(0, 0));
  await page.waitForFunction((count) => window.crew.cells.length > count + 8, resting);
  await element.evaluate((node) => node.remove());
  await until(page.locator("body"), () => window.crew.alive.size === 0);
});
