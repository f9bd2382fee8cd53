import assert from "node:assert/strict";
import { join } from "node:path";
import { enter, frames, open, press, reaches, sample, scenario, until, withScript } from "./support/component.js";
import { browserTest, ROOT } from "./support/harness.js";

const MODELS = ["walker", "stefan", "walker2d", "custom"];
const PHONE = { viewport: { width: 320, height: 640 }, hasTouch: true, isMobile: true };

const unfold = (page) => page.locator("details").evaluateAll((all) => all.forEach((node) => (node.open = true)));

async function audit(page, where) {
  if (!(await page.evaluate(() => "axe" in window))) {
    await page.addScriptTag({ path: join(ROOT, "node_modules/axe-core/axe.min.js") });
  }
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), [], where);
}

for (const colorScheme of ["light", "dark"]) {
  browserTest(`axe finds nothing serious in the ${colorScheme} theme`, { colorScheme }, async ({ page, url, host }) => {
    for (const keys of [...MODELS.map((model) => `model=${model}`), "preset=table-wall", "preset=regime-map&map_cells=4"]) {
      await open(page, `${url}?${keys}&autoplay=false`);
      await unfold(page);
      await audit(page, keys);
    }
    await open(page, `${url}?autoplay=false&misspelt=1`);
    await enter(page, "wave", "cos(x)" + "+cos(2x)/9".repeat(8));
    await enter(page, "force", "sni(x)");
    await audit(page, "messages");
    for (const name of ["Share", "Export", "Panels…"]) {
      await press(page, name);
      await audit(page, name);
      await page.keyboard.press("Escape");
    }
    await open(page, host(withScript(url, '<path-memory ui="compact" autoplay="false"></path-memory>'.repeat(2))));
    await audit(page, "embeds");
  });
}

browserTest("the keyboard reaches every control and works each kind", async ({ page, url }) => {
  const app = await open(page, `${url}?autoplay=false`);
  const { keyboard } = page;
  await keyboard.press("Space");
  await reaches(app, 0.5);
  await keyboard.press("Space");
  assert.equal(await app.evaluate((node) => node.playing), false);

  await unfold(page);
  const controls = page.locator(":is(button, input, select, summary, canvas, a):visible:not([tabindex='-1'])");
  for (let left = await controls.count(); left > 0; left--) {
    await keyboard.press("Tab");
    await app.evaluate((node) => node.shadowRoot.activeElement?.toggleAttribute("data-reached", true));
  }
  assert.deepEqual(await controls.evaluateAll((all) => all.filter((node) => !("reached" in node.dataset)).map((node) => node.outerHTML)), []);

  const slider = page.getByRole("slider", { name: /Wave strength/ });
  await slider.press("ArrowRight");
  await keyboard.press("ArrowRight");
  assert.equal((await scenario(app)).c1, 0.11);
  assert.equal(await slider.getAttribute("aria-valuetext"), "0.11");

  await page.getByRole("button", { name: "Share" }).press("Enter");
  assert(await page.getByRole("dialog", { name: "Share" }).isVisible());
  await keyboard.press("Escape");
  assert.equal(await app.evaluate((node) => node.shadowRoot.activeElement.ariaLabel), "Share");

  await page.getByRole("tab").first().press("ArrowRight");
  assert.equal(await app.evaluate((node) => node.shadowRoot.activeElement.dataset.arg), "stefan");
  assert("l" in (await sample(app)));
});

browserTest("each canvas has a summary that follows the run", async ({ page, url }) => {
  const summaries = () => page.locator("canvas").evaluateAll((all) => all.map((node) => node.ariaLabel));
  for (const model of MODELS) {
    const app = await open(page, `${url}?model=${model}&autoplay=false`);
    await frames(page);
    const before = await summaries();
    assert(before.length >= 4 && before.every((text) => text.length > 15), model);
    await app.evaluate((node) => node.seek(1));
    await until(page.locator("canvas").first(), (canvas, text) => canvas.ariaLabel !== text, before[0]);
  }
});

browserTest("with reduced motion nothing moves until asked", { reducedMotion: "reduce" }, async ({ page, url, host }) => {
  for (const address of [url, host(withScript(url, '<path-memory ui="none" autoplay></path-memory>'))]) {
    const app = await open(page, address);
    await frames(page, 20);
    assert.equal((await sample(app)).t, 0);
    await press(page, "Play");
    await reaches(app, 1);
  }
});

browserTest("at 320 px nothing sticks out, and the scene comes first", PHONE, async ({ page, url }) => {
  const overhang = () =>
    page.locator("#app :is(button, input, select, canvas, .form, .line, p, dialog):visible").evaluateAll((all) =>
      all.filter((node) => (node.getBoundingClientRect().right > 320.5 && !node.closest("#presets")) || (node.matches(".line") && node.scrollWidth > node.clientWidth + 1)).map((node) => node.outerHTML.slice(0, 200)),
    );
  for (const model of MODELS) {
    await open(page, `${url}?model=${model}&autoplay=false`);
    await unfold(page);
    assert.deepEqual(await overhang(), [], model);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
    const top = async (selector) => (await page.locator(selector).boundingBox()).y;
    assert((await top("#scene")) < (await top("#side")) && (await top("#side")) < (await top("#plots")));
  }
  for (const name of ["Share", "Export"]) {
    await page.getByRole("button", { name }).tap();
    assert.deepEqual(await overhang(), [], name);
    await page.getByRole("button", { name: "Close" }).tap();
  }
});

browserTest("at 320 px the status of an endless run has a whole row", PHONE, async ({ page, url }) => {
  await open(page, `${url}?autoplay=false`);
  assert((await page.locator("#status").boundingBox()).width > 270);
});

for (const [how, options] of [["hover", {}], ["tap", PHONE]]) {
  browserTest(`a plot gives a readout on ${how}`, options, async ({ page, url }) => {
    await reaches(await open(page, `${url}?t_end=50&at=50&panels=trajectory`), 50);
    const canvas = page.locator("canvas");
    await until(canvas, (node) => /50/.test(node.ariaLabel));
    await frames(page);
    const plain = await canvas.evaluate((node) => node.toDataURL());
    await canvas[how]();
    await frames(page);
    assert.notEqual(await canvas.evaluate((node) => node.toDataURL()), plain);
  });
}

browserTest("a finger drags a droplet, and scrolls the page from anywhere else", PHONE, async ({ page, url }) => {
  const app = await open(page, `${url}?model=walker2d&autoplay=false`);
  await frames(page);
  const session = await page.context().newCDPSession(page);
  async function swipeUp(x, y) {
    await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [{ x, y }] });
    for (let moved = 10; moved <= 80; moved += 10) {
      await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: [{ x, y: y - moved }] });
    }
    await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  }
  const { x, y, width, height } = await page.locator("[data-panel=scene] canvas").boundingBox();
  await swipeUp(x + width / 2, y + height / 2);
  await until(app, (node) => node.scenario.y0?.[0] > 0);
  assert.equal(await page.evaluate(() => scrollY), 0);
  await swipeUp(x + 20, y + height - 20);
  await until(app, () => scrollY > 0);
});
