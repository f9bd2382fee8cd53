import assert from "node:assert/strict";
import jsQR from "jsqr";
import { addressIs, enter, frames, open, press, reaches, sample, scenario, until } from "./support/component.js";
import { browserTest } from "./support/harness.js";

const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };
const clipboard = (page) => page.evaluate(() => navigator.clipboard.readText());

browserTest("the address holds the run, and opening it restores the run", async ({ page, url }) => {
  const app = await open(page, url);
  await enter(page, "c1", "1.5");
  await enter(page, "force", "0.01 + sin(t)");
  await addressIs(page, "?c1=1.5&force=0.01+sin(t)");
  const at30 = async () => {
    await app.evaluate((node) => node.pause().then(() => node.restart()).then(() => node.seek(30)));
    await reaches(app, 30);
    return sample(app);
  };
  const expected = await at30();
  await open(page, page.url());
  assert.equal(await page.locator("#key-c1").inputValue(), "1.5");
  assert.deepEqual(await at30(), expected);
});

browserTest("dragging a slider adds no history and keeps within browsers' rate limits", async ({ page, url }) => {
  const app = await open(page, url);
  const { added, writes, span } = await app.evaluate(async (node) => {
    const [length, replace, times] = [history.length, history.replaceState, []];
    history.replaceState = (...rest) => (times.push(performance.now()), replace.apply(history, rest));
    const slider = node.shadowRoot.querySelector("[type=range][data-key=c1]");
    for (let move = 60; move >= 0; move--) {
      slider.value = -0.02 * move;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      await new Promise(requestAnimationFrame);
    }
    return { added: history.length - length, writes: times.length, span: times.at(-1) - times[0] };
  });
  assert.equal(added, 0);
  // At this rate, half a minute holds fewer than the hundred that Safari allows.
  assert(writes > 1 && writes <= 9 + span / 340, `${writes} writes in ${span} ms`);
  await addressIs(page, "?c1=1");
});

browserTest("a bad key keeps the rest, and a notice names it as text", async ({ page, url }) => {
  const app = await open(page, `${url}?C1=0,3&c2=<img src=x>&focre=1&utm_source=mail`);
  assert.deepEqual(await scenario(app), { c1: 0.3 });
  const notices = await page.locator("#notices").textContent();
  assert.match(notices, /c2=<img src=x>/);
  assert.match(notices, /focre/);
  assert.doesNotMatch(notices, /utm_source/);
  assert.equal(await page.locator("img").count(), 0);
  await press(page, "Dismiss");
  assert.equal(await page.locator("#notices").textContent(), "");
});

browserTest("a newer format says so", async ({ page, url }) => {
  await open(page, `${url}?format=2&c1=0.3`);
  assert.match(await page.locator("#notices").textContent(), /format.*newer/is);
});

browserTest("keys after # are read, also when edited by hand", async ({ page, url }) => {
  const app = await open(page, `${url}#c1=0.3`);
  assert.deepEqual(await scenario(app), { c1: 0.3 });
  await addressIs(page, "?c1=0.3");
  await page.evaluate(() => (location.hash = "c2=0.2"));
  await addressIs(page, "?c1=0.3&c2=0.2");
});

browserTest("Share copies the link, paused at the present time if asked", CLIPBOARD, async ({ page, url }) => {
  const app = await open(page, `${url}?c1=0.3&at=12.5`);
  await reaches(app, 12.5);
  const expected = await sample(app);
  await press(page, "Restart");
  await addressIs(page, "?c1=0.3");
  await app.evaluate((node) => node.seek(12.5));
  await reaches(app, 12.5);

  await press(page, "Share");
  await press(page, "Copy link");
  assert.equal(await clipboard(page), `${url}?c1=0.3`);
  await page.getByLabel("Open paused at t = 12.5").check();
  await press(page, "Copy link");
  await open(page, await clipboard(page));
  await reaches(app, 12.5);
  await frames(page);
  assert.deepEqual(await sample(app), expected);
});

browserTest("Share shows that a link opens paused, and can take that out", async ({ page, url }) => {
  await reaches(await open(page, `${url}?c1=0.3&at=40`), 40);
  await press(page, "Share");
  const [paused, link] = [page.getByLabel("Open paused at t = 40"), page.locator("#share-link")];
  assert(await paused.isChecked());
  assert.equal(await link.inputValue(), `${url}?c1=0.3&at=40`);
  await paused.uncheck();
  assert.equal(await link.inputValue(), `${url}?c1=0.3`);
});

browserTest("the QR code reads back as the link, in the dark theme too", async ({ page, url }) => {
  await open(page, `${url}?force=0.1+sin(t)&theme=dark`);
  await press(page, "Share");
  const code = page.getByRole("img", { name: "QR code of the link" });
  const small = (await code.boundingBox()).width;
  await code.click();
  assert((await code.boundingBox()).width > 3 * small, "it can fill the screen");
  const { side, pixels } = await page.evaluate(async (base64) => {
    const image = await createImageBitmap(await (await fetch(`data:image/png;base64,${base64}`)).blob());
    const pen = new OffscreenCanvas(300, 300).getContext("2d");
    pen.drawImage(image, 0, 0, 300, 300);
    return { side: 300, pixels: [...pen.getImageData(0, 0, 300, 300).data] };
  }, (await code.screenshot()).toString("base64"));
  const read = jsQR(Uint8ClampedArray.from(pixels), side, side, { inversionAttempts: "dontInvert" });
  assert.equal(read?.data, `${url}?force=0.1+sin(t)&theme=dark`);
});

browserTest("an element's embed code leaves a link where its script is stripped out", async ({ page, url, host }) => {
  await open(page, `${url}?c1=0.3&force=-k*x`);
  await press(page, "Share");
  await page.getByLabel("As an element").check();
  const code = await page.locator("#share-code").inputValue();
  const fallback = page.locator("path-memory > a");
  await open(page, host(code));
  assert.equal(await fallback.isVisible(), false);
  await page.goto(host(code.replace(/<script.*<\/script>/, "")));
  await fallback.click();
  await page.waitForURL(/c1=0\.3/);
  await page.locator("canvas").first().waitFor();
  assert.equal((await scenario(page.locator("path-memory"))).force, "-k*x");
});

for (const kind of ["As an iframe", "As an element"]) {
  for (const keys of ["force=-K*x+k&param.K=0.2&param.k=0.01", "model=walker2d&x0=0&x0=3"]) {
    browserTest(`embed code ${kind.toLowerCase()} runs ${keys} on another origin`, CLIPBOARD, async ({ page, url, host }) => {
      const app = await open(page, `${url}?${keys}&at=5`);
      await reaches(app, 5);
      const expected = await sample(app);
      await press(page, "Share");
      await page.getByLabel(kind).check();
      await press(page, "Copy embed code");
      await page.goto(host(await clipboard(page)));
      const embed = (kind.includes("iframe") ? page.frameLocator("iframe") : page).locator("path-memory");
      await until(embed, (node) => node.sample?.t === 5);
      assert.deepEqual(await sample(embed), expected);
      assert.equal(await embed.locator("#notices").textContent(), "");
    });
  }
}
