/** The text area for equations, what is derived from it, and the horizon of a chaotic run. */

import assert from "node:assert/strict";
import { enter, open, press, reaches, sample, scenario, until, withScript } from "./support/component.js";
import { browserTest } from "./support/harness.js";

const link = (url, equations, rest = "") => `${url}?equations=${encodeURIComponent(equations)}&${rest}`;
const runs = (app, text) => until(app, (node, wanted) => node.scenario.equations?.includes(wanted), text);
const shows = (page, panel, pattern) =>
  until(page.locator(`[data-panel=${panel}] canvas`), (node, source) => new RegExp(source).test(node.ariaLabel), pattern.source);

browserTest("typed equations are typeset, offered their start, solved, and given sliders", async ({ page, url }) => {
  const app = await open(page, `${url}?model=custom&at=2`);
  const area = page.locator("#key-equations");
  await area.fill("y' = -k*int(y(s))");
  assert.match(await page.locator(".understood").textContent(), /k.*∫/);
  await page.locator("#problem-equations button").first().waitFor();
  assert.equal((await scenario(app)).equations, undefined, "the last good run goes on");
  await press(page, "Add y(0) = 0");
  assert.equal(await area.inputValue(), "y' = -k*int(y(s))\ny(0) = 0");

  await area.fill("y' = -k*int(y(s))\ny(0) = 1");
  await runs(app, "y(0) = 1");
  assert(await area.evaluate((node) => node.matches(":focus")));
  await enter(page, "param.k", "4");
  await reaches(app, 2);
  assert(Math.abs((await sample(app)).y - Math.cos(4)) < 1e-6);
});

browserTest("a doubtful reading runs, and one click gives what was meant", async ({ page, url }) => {
  const text = "h' = q(t-3) + feed(t-4) + C_1\nq = 2step(t)\nfeed = 3; C1 = 5\nh(0) = 0";
  const app = await open(page, link(url, text, "param.C_1=1&at=5"));
  assert.equal(await page.locator(".remarks p").count(), 3);
  for (const [label, written] of [
    ["Add q(t<0) = 2step(t)", "q(t<0)"],
    ["Write feed*step(t-4)", "feed*step"],
    ["Write C_1", "C_1 = 5"],
  ]) {
    await press(page, label);
    await runs(app, written);
  }
  assert(await page.locator(".remarks").isHidden());
  await reaches(app, 5);
  assert(Math.abs((await sample(app)).h - (4 + 3 + 25)) < 1e-6);
});

browserTest("a fault is marked in its line, and leaves the run and its sliders working", async ({ page, url }) => {
  const app = await open(page, link(url, "y' = -a*y\ny(0) = 1\na = 2", "at=1"));
  await page.locator("#key-equations").fill("y(0) = 1\ny' = -a*sni(y)\na = 2");
  assert.equal(await page.locator("#problem-equations mark").textContent(), "sni");
  assert.match(await page.locator("#problem-equations").textContent(), /^Line 2/);
  assert.equal(await page.locator('[id="key-param.a"]').inputValue(), "2");
  await enter(page, "param.a", "3");
  await reaches(app, 1);
  assert(Math.abs((await sample(app)).y - Math.exp(-3)) < 1e-7);
  await page.locator("#problem-equations button").first().click();
  await runs(app, "sin(y)");
  assert.match(await page.locator("#help-equations").textContent(), /a = 3/);

  for (const text of ['</textarea><img src=x> = "', "y+".repeat(100_000)]) {
    await page.locator("#key-equations").fill(text);
    await page.locator("#key-equations").blur();
    assert.notEqual(await page.locator("#problem-equations").textContent(), "");
    assert.equal(await page.locator("#key-equations").inputValue(), text);
  }
  assert.equal(await page.locator("img").count(), 0);
});

browserTest("a name that was assumed on the way does not change what is typed later", async ({ page, url }) => {
  const app = await open(page, link(url, "y' = -y; y(0) = 1", "autoplay=false"));
  await page.locator("#key-equations").fill("y' = -D*y; y(0) = 1");
  await page.locator('[id="key-param.D"]').waitFor();
  await page.locator("#key-equations").fill("D^0.5 y = -y; y(0) = 1");
  await runs(app, "D^0.5");
  assert.equal((await scenario(app))["param.D"], undefined);
});

browserTest("an old link opens in the editor, and keeps its numbers through a fault and an edit", async ({ page, url }) => {
  const keys = "model=custom&order=2&rhs=-y-g*m&source=v&decay=0.5&y0=1&param.g=2&t_end=8&at=8";
  const app = await open(page, `${url}?${keys}`);
  await reaches(app, 8);
  const [{ y }, area] = [await sample(app), page.locator("#key-equations")];
  const text = await area.inputValue();
  assert.match(text, /^y'' = .*int\(/);
  await area.fill(`${text} +`);
  await page.locator("#problem-equations span").first().waitFor();
  assert.equal((await sample(app)).y, y);
  await area.fill(`${text}\n`);
  await runs(app, "int(");
  await reaches(app, 8);
  assert(Math.abs((await sample(app)).y - y) < 1e-6);
});

browserTest("a fault typed into a preset changes none of its keys", async ({ page, url }) => {
  for (const preset of ["population", "epidemic"]) {
    const app = await open(page, `${url}?preset=${preset}&autoplay=false`);
    const keys = await scenario(app);
    await page.locator("#key-equations").fill("y' = (");
    await page.locator("#problem-equations span").first().waitFor();
    assert.deepEqual(await scenario(app), keys);
  }
});

browserTest("an integral typed into an old key is offered in its right form", async ({ page, url }) => {
  const app = await open(page, `${url}?model=custom&rhs=-m&y0=1`);
  await app.evaluate((node) => node.set({ source: "exp(-(t-s))*y(s)" }));
  await press(page, "Solve these equations");
  await runs(app, "y(s)");
});

browserTest("every example runs, and the local form names its modes or its growing cost", async ({ page, url }) => {
  const app = await open(page, `${url}?model=custom&autoplay=false`);
  await page.getByText("Examples and functions").click();
  for (const example of await page.getByRole("group", { name: "Examples" }).getByRole("button").all()) {
    await example.click();
    assert.equal(await page.locator("#problem-equations").textContent(), "");
    assert.match(await page.locator(".term p").first().textContent(), /mode/);
  }
  await press(page, "A kernel of your own");
  assert.match(await page.locator(".term p").textContent(), /^\d+ modes: .*fitted.*error is \d/);
  await shows(page, "kernel", /sum of the modes.*decay rate/);

  await page.locator("#key-equations").fill("y' = -int(exp(s-t)*y(s)) + int(sin(t*s*y(s)))\ny(0) = 1");
  await runs(app, "t*s");
  const growing = page.locator(".term[data-grows]");
  assert.match(await growing.textContent(), /sin.*cost of a step grows/);
  assert.match(await page.locator("#modes").textContent(), /cost grows/);
});

browserTest("every unknown is drawn, and the phase plane can be chosen", async ({ page, url }) => {
  const app = await open(page, link(url, "a' = b; b' = c; c' = -a - 2b - 2c; a(0) = 1; b(0) = 0; c(0) = 0", "at=5"));
  await reaches(app, 5);
  await shows(page, "scene", /a: .*b: .*c: /);
  await shows(page, "phase", /b against solution a/);
  await page.getByLabel("Phase plane: up").selectOption("c");
  await shows(page, "phase", /c against solution a/);
  assert.equal((await scenario(app)).phase_y, "c");
});

browserTest("an embed offers the fields that its author named, old or new", async ({ page, url, host }) => {
  const embed = (keys) => open(page, host(withScript(url, `<path-memory ui="compact" at="1" ${keys}></path-memory>`)));
  let app = await embed('model="custom" controls="rhs"');
  assert.equal(await page.locator("#key-equations").count(), 0);
  await enter(page, "rhs", "3");
  await until(app, (node) => Math.abs(node.sample.y - 3) < 1e-9);
  for (const keys of ['model="custom" controls="equations"', 'preset="mackey-glass" controls="rhs"']) {
    app = await embed(keys);
    await page.locator("#key-equations").fill("y' = 2; y(0) = 0");
    await until(app, (node) => Math.abs(node.sample.y - 2) < 1e-9);
  }
});

browserTest("a chaotic run says calmly up to when its path can be trusted", async ({ page, url }) => {
  await open(page, `${url}?preset=chaotic-walker&at=200`);
  const words = await page.getByText(/Path trusted to t = /).textContent();
  const horizon = Number(words.split("=")[1]);
  assert(horizon > 60 && horizon < 130, words);
  assert.equal(await page.locator(".notice").count(), 0);
  // The veil over what follows is drawn though the clock stands still.
  await until(page.locator("[data-panel=trajectory] canvas"), (canvas) => {
    const { width, height } = canvas;
    const row = new Uint32Array(canvas.getContext("2d").getImageData(0.75 * width, 0.75 * height, 0.1 * width, 1).data.buffer);
    return row.every((pixel) => pixel !== 0xffffffff);
  });
});
