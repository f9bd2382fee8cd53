import assert from "node:assert/strict";
import { addressIs, download, drop, enter, frames, open, press, reaches, sample, scenario, until, withScript } from "./support/component.js";
import { browserTest } from "./support/harness.js";

const STEFAN = "?model=stefan&t0=0";

function paste(field, text) {
  return field.evaluate((node, pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", pasted);
    node.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

browserTest("a formula is typeset as understood, and its own name becomes a slider", async ({ page, url }) => {
  const app = await open(page, url);
  const field = page.locator("#key-force");
  await field.fill("");
  await field.pressSequentially("−k x²/2");
  await page.locator('[id="key-param.k"]').waitFor();
  await page.locator("[data-field=force] math mfrac msup").waitFor();
  assert.equal(await field.inputValue(), "−k x²/2");
  assert(await field.evaluate((node) => node.matches(":focus")), "a new slider must not interrupt the typing");

  await page.locator('[type=range][data-key="param.k"]').fill("0.25");
  await until(app, () => location.search.endsWith("&param.k=0.25"));
  await enter(page, "force", "0");
  assert.equal(await page.locator('[id="key-param.k"]').count(), 0);
  await addressIs(page, "");
});

browserTest("an error points at its place and offers the fix while the last good run goes on", async ({ page, url }) => {
  const app = await open(page, `${url}?force=0.01`);
  await reaches(app, 2);
  const { t } = await sample(app);
  await enter(page, "force", "π·0.1*sni(t)");
  assert.equal(await page.locator("#problem-force mark").textContent(), "sni");
  assert.equal(await page.locator("#key-force").getAttribute("aria-invalid"), "true");
  assert.equal(await page.locator("#key-force").inputValue(), "π·0.1*sni(t)");
  assert.equal((await scenario(app)).force, 0.01);
  assert((await sample(app)).t >= t);
  await reaches(app, t + 1);

  await page.locator("#problem-force button").click();
  assert.equal(await page.locator("#key-force").inputValue(), "π·0.1*sin(t)");
  assert.match((await scenario(app)).force, /sin\(t\)/);
});

browserTest("markup typed into a field stays text", async ({ page, url }) => {
  await open(page, url);
  for (const key of ["force", "c1"]) {
    await enter(page, key, '"><img src=x>');
    assert.notEqual(await page.locator(`#problem-${key}`).textContent(), "");
  }
  assert.equal(await page.locator("img").count(), 0);
});

browserTest("text past the limit on size is refused, and stays in its field", async ({ page, url }) => {
  const app = await open(page, url);
  const long = "x+".repeat(10_000) + "x";
  await enter(page, "force", long);
  await enter(page, "c1", "0.3");
  assert.match(await page.locator("#problem-force").textContent(), /limit/);
  assert.equal(await page.locator("#key-force").inputValue(), long);
  await enter(page, "force", "0.01");
  assert.equal(await page.locator("#problem-force").textContent(), "");
  assert.deepEqual(await scenario(app), { c1: 0.3, force: 0.01 });
});

browserTest("a wave that the solver refuses is explained, typed or linked", async ({ page, url }) => {
  const app = await open(page, `${url}?c1=0.3`);
  await enter(page, "wave", "abs(x)");
  assert.match(await page.locator("#problem-wave").textContent(), /wave/);
  assert.deepEqual(await scenario(app), { c1: 0.3 });
  await open(page, `${url}?c1=0.3&wave=abs(x)`);
  assert.match(await page.locator("#notices").textContent(), /wave/);
  assert.deepEqual(await scenario(app), { c1: 0.3 });
});

browserTest("two keys that need each other can be typed one after the other", async ({ page, url }) => {
  const app = await open(page, `${url}?model=stefan&autoplay=false`);
  await page.getByText("Start and duration").click();
  await enter(page, "l0", "2");
  assert.match(await page.locator("#start").innerText(), /theta0/);
  await enter(page, "theta0", "1-x/2");
  assert.equal(await page.locator(".problem:not(:empty)").count(), 0);
  assert.equal((await sample(app)).l, 2);
});

browserTest("a table pasted into the wall's field is previewed, run and linked", async ({ page, url }) => {
  const app = await open(page, url + STEFAN);
  await paste(page.locator("#key-f"), "time\twall\r\n0\t0,5\r\n1\t1,5\r\n2\t1\r\n");
  assert.match(await page.locator("#preview").textContent(), /3 rows, from t = 0 to 2/);
  assert.deepEqual(await page.locator("#preview td").allTextContents(), ["0", "0.5", "1", "1.5", "2", "1"]);
  await addressIs(page, "?model=stefan&f=table:0,0.5;1,1.5;2,1&t0=0");
  await reaches(app, 0.01);

  await page.locator("#table").fill("0,1\n2,1\n1,1");
  await page.locator("#problem-f").getByText(/row 3/i).waitFor();
  assert.equal(await page.locator("#table").inputValue(), "0,1\n2,1\n1,1");
  assert.equal((await scenario(app)).f, "table:0,0.5;1,1.5;2,1");

  await enter(page, "f", "2");
  assert.equal(await page.locator("#preview").textContent(), "");
});

browserTest("a table that ends before the run waits for an earlier end time", async ({ page, url }) => {
  const app = await open(page, `${url}${STEFAN}&t_end=5`);
  await paste(page.locator("#key-f"), "0,1\n2,1.5");
  assert.match(await page.locator("#side").innerText(), /row 2/i);
  assert.equal((await scenario(app)).f, undefined);
  await enter(page, "t_end", "2");
  assert.equal((await scenario(app)).f, "table:0,1;2,1.5");
});

browserTest("a UTF-16 file dropped on any tab becomes the wall", async ({ page, url }) => {
  const app = await open(page, url);
  await drop(app, "wall.csv", Buffer.from("\ufeffOven log\r\nt;°C\r\n0;1,5\r\n\r\n3;2,5\r\n", "utf16le"));
  await page.locator("#preview table").waitFor();
  assert.equal((await scenario(app)).f, "table:0,1.5;3,2.5");
});

browserTest("a table too long for a link says so, and saves as a file", async ({ page, url }) => {
  const app = await open(page, url + STEFAN);
  const rows = Array.from({ length: 100_000 }, (_, row) => `${row / 1e4},${1 + (row % 100) / 1000}`);
  await paste(page.locator("#key-f"), rows.join("\n"));
  assert.match(await page.locator("#preview").textContent(), /100000 rows/);
  assert.match(await page.locator("#notices").textContent(), /too long for a link/);
  assert.equal(await app.evaluate((node) => node.link), null);
  const { bytes } = await download(page, "Save scenario");
  await press(page, "Share");
  assert.match(await page.getByRole("dialog").textContent(), /too long for a link/);

  await open(page, url);
  await drop(app, "run.json", bytes);
  await page.getByText("100000 rows").waitFor();
});

browserTest("droplets are added, edited and removed, and the link records them", async ({ page, url }) => {
  const app = await open(page, `${url}?model=walker2d&autoplay=false`);
  assert(await page.getByLabel("Remove droplet 1").isDisabled());
  await press(page, "Add a droplet");
  const field = page.getByLabel("vy0 of droplet 2");
  await field.fill("−0,5");
  await field.press("Enter");
  const { y, y2, vy2 } = await sample(app);
  assert(Math.abs(y2 - y) > 2.4);
  assert.equal(vy2, -0.5);

  await press(page, "Remove droplet 1");
  assert.deepEqual(await sample(app), { t: 0, x: 0, y: y2, vx: 1, vy: -0.5 });
  await addressIs(page, `?model=walker2d&y0=${y2}&vy0=-0.5&autoplay=false`);

  for (let count = 1; count < 16; count++) await press(page, "Add a droplet");
  assert("x16" in (await sample(app)));
  assert(await page.locator("#add-droplet").isDisabled());
});

/** Presses on the droplet in the middle of `app`, and lets go far outside it. */
async function dragOut(page, app) {
  await until(app, (node) => Boolean(node.sample));
  await frames(page);
  await app.locator("canvas").hover();
  await page.mouse.down();
  await page.mouse.move(900, 700, { steps: 8 });
  await page.mouse.up();
}

browserTest("a drag that ends outside the element places the droplet", async ({ page, url, host }) => {
  const html = '<path-memory model="walker2d" ui="none" panels="scene" autoplay="false" style="width:600px"></path-memory>';
  const app = await open(page, host(withScript(url, html)));
  await dragOut(page, app);
  const { x0, y0 } = await scenario(app);
  assert(x0[0] > 0 && y0[0] < 0);
  await app.evaluate((node) => node.play());
  await reaches(app, 1);
});

browserTest("a drag whose end an iframe never hears is dropped when the pointer returns", async ({ page, url, host }) => {
  await page.goto(host(`<iframe title="Run" src="${url}?model=walker2d&ui=none&panels=scene&autoplay=false" width="600" height="300"></iframe>`));
  const app = page.frameLocator("iframe").locator("path-memory");
  await dragOut(page, app);
  await app.locator("canvas").hover({ position: { x: 50, y: 50 } });
  // The clock stands still for as long as a droplet is held.
  await app.evaluate((node) => node.play());
  await reaches(app, 1);
});

browserTest("the keyboard places and launches a droplet, and the link records it", async ({ page, url }) => {
  const app = await open(page, `${url}?model=walker2d`);
  await reaches(app, 1);
  await page.locator("[data-panel=scene] canvas").focus();
  for (const key of ["ArrowUp", "ArrowUp", "Enter"]) await page.keyboard.press(key);
  await until(app, () => /y0=\d/.test(location.search));
  assert.equal(await page.evaluate(() => scrollY), 0);
});

browserTest("a constant wall has a slider, and a formula has none", async ({ page, url }) => {
  const app = await open(page, `${url}?model=stefan`);
  const slider = page.getByLabel("Constant wall slider");
  await slider.fill("1");
  assert.equal((await scenario(app)).f, 10);
  await enter(page, "f", "1+t");
  assert.equal(await slider.isVisible(), false);
});
