/** What the canvases show, read back from their pixels and their readouts. */

import assert from "node:assert/strict";
import { download, frames, open, press, reaches, sample, scenario, until } from "./support/component.js";
import { browserTest } from "./support/harness.js";

const canvasOf = (page, panel) => page.locator(`[data-panel=${panel}] canvas`);

/** Opens `link` paused at time `t`, and waits until every panel has been drawn there. */
async function still(page, link, t) {
  const element = await open(page, `${link}&at=${t}`);
  await reaches(element, t);
  await frames(page, 20);
  return element;
}

/** The red, green and blue across a canvas, at `share` of its height. */
function rowOf(canvas, share) {
  return canvas.evaluate((node, down) => {
    const { data } = node.getContext("2d").getImageData(0, Math.round(down * node.height), node.width, 1);
    return Array.from({ length: node.width }, (_, x) => [...data.slice(4 * x, 4 * x + 3)]);
  }, share);
}

const picture = (canvas) => canvas.evaluate((node) => node.toDataURL());

/** Presses `key` on a canvas, and resolves to the numbers that are read out. */
async function readOut(page, canvas, key) {
  const spoken = page.locator("#spoken");
  const before = await spoken.textContent();
  await canvas.press(key);
  await until(spoken, (node, old) => node.textContent !== "" && node.textContent !== old, before);
  return (await spoken.textContent()).replaceAll("−", "-").match(/-?\d+(\.\d+)?/g).map(Number);
}

browserTest("the melt is drawn as wide as the front has gone, and cools towards it", async ({ page, url }) => {
  const melt = async (t) => {
    await still(page, `${url}?model=stefan&t_end=4`, t);
    const row = await rowOf(canvasOf(page, "scene"), 0.84);
    const ice = row.findIndex(([, green, blue], x) => x > 60 && green > 200 && blue > 220);
    // The wall's coil is as hot as the melt beside it, so the melt is found from the ice backwards.
    const wall = row.findLastIndex(([red, , blue], x) => x < ice && red < 70 && blue < 80);
    return row.slice(wall + 1, ice);
  };
  const [early, late] = [await melt(1), await melt(4)];
  assert(Math.abs(late.length / early.length - 2) < 0.02, `${early.length} and ${late.length} pixels`);
  const lightness = [0.05, 0.3, 0.6, 0.85].map((share) => late[Math.round(share * late.length)]).map(([r, g]) => r + 2 * g);
  assert.deepEqual(lightness, lightness.toSorted((a, b) => b - a));
});

browserTest("the wave in the scene is the exact one for a droplet at rest", async ({ page, url }) => {
  await still(page, `${url}?wave=cos(x)&c1=0.001&c2=0.1&x0=0&v0=0`, 20);
  const [x, height] = await readOut(page, canvasOf(page, "scene"), "ArrowRight");
  assert(x > 0.5);
  assert(Math.abs(height - 10 * (1 - Math.exp(-2)) * Math.cos(x)) < 0.02, `${height} at ${x}`);
});

browserTest("a plot reads out its values to keys and under the pointer", async ({ page, url }) => {
  await still(page, `${url}?model=stefan`, 1.25);
  const canvas = canvasOf(page, "trajectory");
  const [t, computed, exact] = await readOut(page, canvas, "ArrowLeft");
  assert(Math.abs(computed - 2 * 0.620062633 * Math.sqrt(t)) < 2e-4 && exact === computed, `${computed} at ${t}`);

  await canvas.press("Escape");
  await frames(page);
  const plain = await picture(canvas);
  await canvas.hover();
  await until(canvas, (node, before) => node.toDataURL() !== before, plain);
  await page.mouse.move(0, 0);
  await until(canvas, (node, before) => node.toDataURL() === before, plain);
});

browserTest("a tap leaves a readout on a plot", { hasTouch: true }, async ({ page, url }) => {
  await still(page, `${url}?panels=heatmap`, 200);
  const canvas = canvasOf(page, "heatmap");
  const plain = await picture(canvas);
  await canvas.tap();
  await frames(page);
  assert.notEqual(await picture(canvas), plain);
});

browserTest("a time looks the same whether it was sought or stepped to", async ({ page, url }) => {
  const pictures = async () => Promise.all((await page.locator("[data-panel] canvas").all()).map(picture));
  const element = await still(page, `${url}?preset=chaotic-walker`, 58.4);
  await element.evaluate((node) => node.step().then(() => node.step()));
  await reaches(element, 60);
  await frames(page, 20);
  const stepped = await pictures();
  await still(page, `${url}?preset=chaotic-walker`, 60);
  assert.deepEqual((await pictures()).map((sought, index) => sought === stepped[index]), Array(7).fill(true));
});

browserTest("a dragged droplet starts where it is dropped, heading the way it was dragged", async ({ page, url }) => {
  const element = await still(page, `${url}?model=walker2d&c1=0.1&c2=0.1&x0=0&y0=0&vx0=0&vy0=0`, 5);
  const { x, y, width, height } = await canvasOf(page, "scene").boundingBox();
  const middle = [x + width / 2, y + height / 2];
  await page.mouse.click(...middle);
  await frames(page);
  assert.equal((await sample(element)).t, 5, "a click launches nothing");

  await page.mouse.down();
  await page.mouse.move(middle[0] - 120, middle[1] - 90, { steps: 30 });
  await page.mouse.up();
  await until(element, (node) => Number(node.scenario.x0) < 0);
  const keys = await scenario(element);
  const [x0, y0, vx0, vy0] = [keys.x0, keys.y0, keys.vx0, keys.vy0].map(Number);
  assert(Math.abs(y0 / x0 + 0.75) < 0.02 && Math.abs(vy0 / vx0 + 0.75) < 0.05 && vx0 < 0, JSON.stringify(keys));
  assert(Math.abs(Math.hypot(vx0, vy0) - 0.251) < 0.002);
});

browserTest("the race ends, with the direct sum storing far more", async ({ page, url }) => {
  await open(page, `${url}?t_end=20&panels=race&autoplay=false`);
  await until(canvasOf(page, "cost"), (node) => /direct \(2000 steps.*embedded \(\d+ steps/.test(node.ariaLabel));
  await until(canvasOf(page, "stored"), (node) => /direct \(2\d{3}\).*embedded \(\d\d\)/.test(node.ariaLabel));
  await until(canvasOf(page, "difference"), (node) => /largest \d\.\d×10⁻[⁴⁵⁶]/.test(node.ariaLabel));
});

browserTest("an SVG holds the labelled axes and the heat map's image", async ({ page, url }) => {
  await still(page, `${url}?panels=heatmap`, 50);
  await press(page, "Export");
  const { bytes } = await download(page, "Spectral history panel as SVG");
  const found = await page.evaluate((text) => {
    const svg = new DOMParser().parseFromString(text, "image/svg+xml");
    const texts = [...svg.querySelectorAll("text")].map((node) => node.textContent.trim());
    return { texts, image: svg.querySelector("image").getAttribute("href").slice(0, 14) };
  }, bytes.toString());
  assert.equal(found.image, "data:image/png");
  for (const label of ["time t", "wavenumber k", "Re H", "50"]) assert(found.texts.includes(label), label);
});

browserTest("extreme and empty runs draw every panel", { viewport: { width: 320, height: 640 } }, async ({ page, url }) => {
  const panels = "panels=default,trajectory,velocity,forcing,snapshots";
  for (const [keys, t] of [
    ["c1=0&x0=0&v0=0", 5],
    ["x0=1e6&t_end=0.001", 0.001],
    ["model=stefan&f=0&t0=0", 0.5],
    ["model=stefan&f=0.001&t0=0&t_end=10000", 10000],
    ["model=stefan&method=direct", 0.5],
    ["model=custom&order=1&rhs=y&y0=1&t_end=200", 200],
    ["model=custom&order=1&rhs=0&source=0", 0.5],
    ["model=walker2d&x0=-200&x0=200&y0=0&y0=0", 5],
  ]) {
    await still(page, `${url}?${keys}&${panels}`, t);
    for (const canvas of await page.locator("[data-panel] canvas").all()) {
      assert.doesNotMatch(await canvas.getAttribute("aria-label"), /NaN|undefined|inf\b/, keys);
      const shades = await canvas.evaluate((node) => {
        return new Set(new Uint32Array(node.getContext("2d").getImageData(0, 0, node.width, node.height).data.buffer)).size;
      });
      assert(shades > 10, `${keys}: a panel is blank`);
    }
  }
});
