/** Real units, measured tables and the laboratory's bath, as a reader meets them on the page. */

import assert from "node:assert/strict";
import { addressIs, download, drop, enter, open, press, reaches, sample, scenario, until } from "./support/component.js";
import { browserTest } from "./support/harness.js";

const MELTING = "?model=stefan&autoplay=false";
const summary = (page, panel, pattern) =>
  until(page.locator(`[data-panel=${panel}] canvas`), (canvas, source) => new RegExp(source).test(canvas.ariaLabel), pattern.source);
const answer = (page, pattern) => page.locator("#answer").getByText(pattern).waitFor();

/** The series that Export saves: its text, and its last row. */
async function series(page) {
  await press(page, "Export");
  const text = (await download(page, "Series as CSV")).bytes.toString();
  return { text, row: text.trim().split("\n").at(-1).split(",").map(Number) };
}

browserTest("the default start is named, and a flux, a table or a melt of one's own starts at 0", async ({ page, url }) => {
  const choices = [
    () => page.locator("#key-boundary").selectOption("flux"),
    (app) => drop(app, "wall.csv", "0,1\n2,1.5\n"),
    () => enter(page, "f", "table:0,1;2,1.5"),
    () => page.getByText("Start and duration").click().then(() => enter(page, "l0", "2")).then(() => enter(page, "theta0", "1-x/2")),
  ];
  for (const choose of choices) {
    const app = await open(page, url + MELTING);
    assert.match(await page.locator("#notes").textContent(), /starts at t0 = 0\.25 from the similarity solution/);
    await choose(app);
    await until(app, (node) => node.scenario.t0 === 0 && node.sample.t === 0);
    assert.doesNotMatch(await page.locator("#notes").textContent(), /similarity/);
  }
});

browserTest("a link's melt that starts at the default time can be started at 0", async ({ page, url }) => {
  const app = await open(page, `${url}${MELTING}&l0=1&theta0=1-x`);
  await press(page, "Start at t = 0");
  await until(app, (node) => node.scenario.t0 === 0 && node.sample.t === 0);
  assert.equal(await page.locator(".notice, #notes p").count(), 0);
});

browserTest("a dimensionless run says so, and one click reads its wall as °C", async ({ page, url }) => {
  await open(page, `${url}?model=stefan&f=10&autoplay=false`);
  await page.getByText("This run is dimensionless").click();
  assert.match(await page.locator("#remarks").innerText(), /79 °C for water/);
  await press(page, "Use real units");
  await addressIs(page, "?model=stefan&f=10&material=water&t_end=3600&autoplay=false");
  assert.match(await page.locator("#remarks").textContent(), /Stefan number 0\.126/);
  assert.equal(await page.locator("[for=key-f]").textContent(), "Wall f(t) (°C)");
  assert.equal(await page.locator("#key-t_end").inputValue(), "1 h");
});

browserTest("converting keeps the run, and so its Stefan number", async ({ page, url }) => {
  await open(page, url + MELTING);
  await page.getByText("This run is dimensionless").click();
  await press(page, "Convert this run");
  assert.match(await page.locator("#remarks").textContent(), /Stefan number 1\.00/);
});

browserTest("the clock, the plots and the answer take fitting units, and the export SI", async ({ page, url }) => {
  const app = await open(page, `${url}?preset=ice-block&at=7200`);
  await reaches(app, 7200);
  await page.locator("#time").getByText("t = 2.000 h").waitFor();
  await summary(page, "trajectory", /from 0 s to 4 h\..*now 15\.\d+ mm/);
  await answer(page, /20 mm at t\s=\s3\.33\d h\./);
  await enter(page, "depth", "4 cm");
  await answer(page, /40 mm at t\s=\s13\.3\d h, after this run ends/);
  assert.equal((await scenario(app)).depth, 0.04);

  await press(page, "Export");
  assert.match((await download(page, "Front panel as SVG")).bytes.toString(), /front l \(mm\).*time t \(h\)|time t \(h\).*front l \(mm\)/s);
  await press(page, "Close");
  const { text, row } = await series(page);
  assert.match(text, /# units: SI \(t in s and l in m and v in m\/s\)/);
  assert(Math.abs(row[0] - 7200) < 20 && Math.abs(row[1] - 0.0155) < 1e-4, String(row));
});

browserTest("a material fills in its properties, which can then be the reader's own", async ({ page, url }) => {
  const app = await open(page, `${url}?preset=ice-block&autoplay=false`);
  await page.getByLabel("Material").selectOption("gallium");
  assert.equal(await page.locator("#key-f").inputValue(), "39.76");
  await page.getByLabel("Material").selectOption("own");
  assert.equal(await page.locator("#key-latent_heat").inputValue(), "80100");
  await enter(page, "latent_heat", "4090");
  assert.equal((await scenario(app)).latent_heat, 4090);
  assert.match(await page.locator("#remarks").textContent(), /Stefan number 1\.00/);
});

browserTest("freezing grows the solid, also behind a convective wall", async ({ page, url }) => {
  const app = await open(page, `${url}?preset=ice-block&at=3600`);
  await summary(page, "scene", /layer of water grows from a wall into the ice/);
  await page.getByLabel("Process").selectOption("freezing");
  await summary(page, "scene", /layer of ice grows from a wall into the water\. At t = 60 min/);
  assert.equal((await scenario(app)).f, -10);
  const held = (await sample(app)).l;
  await page.getByLabel("Wall condition").selectOption("convective");
  assert.equal(await page.locator("#key-transfer").inputValue(), "20");
  await reaches(app, 3600);
  const { l } = await sample(app);
  assert(l > 0 && l < 0.5 * held, `${l} ${held}`);
});

browserTest("a wall that crosses the melting point is dated, and can be clipped", async ({ page, url }) => {
  const app = await open(page, `${url}?model=stefan&material=water&f=5-t/1800&t_end=14400&at=14400`);
  assert.match(await page.locator("#remarks .notice").textContent(), /From t = 2\.5 h, f is below the melting point/);
  await press(page, "Clip it at the melting point");
  await until(app, () => location.search.includes("clip=true"));
  await reaches(app, 14400);
  assert.equal(await page.locator(".notice").count(), 0);
});

browserTest("a flag shows as its value, however it is written", async ({ page, url, host }) => {
  for (const clip of ["clip=Yes", "clip"]) {
    await page.goto(host(`<script type="module" src="${url}pathmem.js"></script><path-memory model=stefan f=1-t ui=full ${clip}></path-memory>`));
    assert.equal(await page.locator("#key-clip").inputValue(), "true");
    assert.equal(await page.locator("#remarks .notice").count(), 0);
  }
});

browserTest("a wall that starts on the cold side offers freezing", async ({ page, url }) => {
  const app = await open(page, `${url}?preset=ice-block`);
  await enter(page, "f", "-5");
  await press(page, "Freeze instead");
  await reaches(app, 1);
  assert.equal(await page.locator("#title").textContent(), "Freezing front");
  assert.equal(await page.locator(".notice, .problem:not(:empty)").count(), 0);
});

browserTest("a logger's file asks what it must, shows how it was read, and offers real units", async ({ page, url }) => {
  const app = await open(page, url);
  const file = "#,Date,<b>Air</b> (°C),Soil (°C)\n1,01/02/2024,-4,-1\n2,02/02/2024,,\n3,03/02/2024,-6,-2\n";
  await drop(app, "logger.csv", file);
  await press(page, "day first");
  assert.match(await page.locator("#table-choices").textContent(), /headed °C, but the run is dimensionless/);
  assert.match(await page.locator("#preview").textContent(), /1 row/);
  assert.equal(await page.getByLabel("Time column").inputValue(), "Date");
  assert.equal(await page.getByLabel("Value column").inputValue(), "<b>Air</b> (°C)");

  await press(page.locator("#table-choices"), "Use real units");
  const { f, material, process } = await scenario(app);
  assert.deepEqual([f, material, process], ["table:0,-4;172800,-6", "water", "freezing"]);
  assert.match(await page.locator("#preview").textContent(), /from t = 0 s to 2 days/);
  await page.getByLabel("Value column").selectOption("Soil (°C)");
  assert.equal((await scenario(app)).f, "table:0,-1;172800,-2");
  await press(page, "month first");
  assert.equal((await scenario(app)).f, "table:0,-1;5184000,-2");
  await reaches(app, 1);
});

browserTest("a table's own units are converted, by whichever way the run gets real ones", async ({ page, url }) => {
  for (const goReal of [() => press(page.locator("#remarks"), "Use real units"), () => page.getByLabel("Material").selectOption("water")]) {
    const app = await open(page, url + MELTING);
    await drop(app, "wall.csv", "hours,wall (°F)\n0,41\n2,50\n");
    await page.getByText("This table is headed °F").waitFor();
    await goReal();
    assert.equal((await scenario(app)).f, "table:0,5;7200,10");
    assert.equal(await page.locator("#table-choices .notice").count(), 0);
  }
});

browserTest("ten years of hourly rows load, and play while the page goes on answering", async ({ page, url }) => {
  const app = await open(page, `${url}?preset=ice-block`);
  const row = (_, hour) => `${new Date(Date.UTC(2010, 0, 1, hour)).toISOString()},${(8 + 5 * Math.sin(hour / 3.82)).toFixed(1)}`;
  await drop(app, "station.csv", `time,temperature\n${Array.from({ length: 87_660 }, row).join("\n")}`);
  await page.getByText("87660 rows").waitFor();
  await reaches(app, 86_400);
  await press(page, "Pause");
  assert.match(await page.locator("#time").textContent(), /years/);
  assert((await sample(app)).t < 3e8, "it is solved a frame at a time");
});

browserTest("a bath is entered as a laboratory would, and its run is shown in mm and s", async ({ page, url }) => {
  const app = await open(page, `${url}?at=100`);
  await page.getByLabel("Enter the bath in laboratory units").check();
  assert.equal(await page.locator("#key-wavelength").inputValue(), "5.2 mm");
  assert.deepEqual(await page.locator(".derived b").allTextContents(), ["0.02431", "0.02349"]);
  await enter(page, "memory", "35");
  assert.equal(await page.locator("#implied-c2").textContent(), "0.04698");
  await reaches(app, 100);
  await summary(page, "scene", /At t = 4\.698 s it is at x = [\d.]+ mm, moving right at speed [\d.]+ mm\/s/);

  const { x } = await sample(app);
  const { row } = await series(page);
  assert(Math.abs(row[0] - 4.6985) < 1e-3 && Math.abs(row[1] - (x * 5.2e-3) / (2 * Math.PI)) < 1e-12, String(row));
  await press(page, "Close");
  await page.getByLabel("Enter the bath in laboratory units").uncheck();
  assert.match(await page.locator("#key-c2").inputValue(), /^0\.04698/);
});
