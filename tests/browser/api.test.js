/** solve, parseLink and parseTable, from the built module, in Node and in the browser. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { parseLink, parseTable, solve } from "../../dist/pathmem.js";
import { browserTest } from "./support/harness.js";

const STEADY = { model: "walker", c1: 0.1, c2: 0.1, t_end: 50 };
/** Billions of operations: it ends in a test only by being aborted. */
const HEAVY = { model: "walker", method: "direct", dt: 0.01, t_end: 1000 };

const close = (actual, expected, tolerance) =>
  assert(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);

test("the module exports what is documented and no more", async () => {
  assert.deepEqual(Object.keys(await import("../../dist/pathmem.js")), ["parseLink", "parseTable", "solve"]);
});

test("solve gives the documented result", async () => {
  const run = await solve(STEADY, { times: [1, 10, 50] });
  assert.deepEqual(run.t, Float64Array.of(1, 10, 50));
  assert(run.columns.x instanceof Float64Array);
  [1.633229340678, 2.346494840148, 11.97259566567].forEach((x, i) => close(run.columns.x[i], x, 1e-5));
  assert.deepEqual(Object.keys(run.stats), ["modes", "steps", "flat"]);
  assert(run.stats.modes > 0 && run.stats.steps > 0);
  assert.deepEqual(run.warnings, []);
  assert.deepEqual(run.notes, []);
});

test("typed equations say whether their cost is flat", async () => {
  const flat = await solve({ equations: ["y' = -int(y(s))", "y(0) = 1"] }, { times: [2] });
  close(flat.columns.y[0], Math.cos(2), 1e-7);
  const growing = await solve({ equations: "y' = int(sin(t*s*y(s))); y(0) = 1", t_end: 1 });
  assert.deepEqual([flat.stats.flat, growing.stats.flat], [true, false]);
});

test("check finds how far the path can be trusted, whatever the times, and changes nothing else", async () => {
  const chaotic = { preset: "chaotic-walker", t_end: 200 };
  const { trustedUntil, ...checked } = await solve(chaotic, { check: true });
  assert(trustedUntil > 60 && trustedUntil < 130, `${trustedUntil}`);
  assert.deepEqual(checked, await solve(chaotic));
  assert.equal((await solve(chaotic, { check: true, times: [1] })).trustedUntil, trustedUntil);
  for (const keys of [{}, { tol: 1e-13 }, { tol: 1e-2 }, { method: "paper" }]) {
    assert.equal((await solve({ ...STEADY, ...keys }, { check: true })).trustedUntil, 50, JSON.stringify(keys));
  }
  await assert.rejects(solve(STEADY, { check: "yes" }), /check must be/);
});

test("a list may hold tables beside formulas", async () => {
  await solve({ ...STEADY, overlay: [{ t: [0, 1], f: [1, 2] }, "sin(t)"] });
  await assert.rejects(solve({ overlay: [{ t: [0, 1], f: [1, NaN] }] }), /overlay: .*row 2/i);
});

test("each model names its columns", async () => {
  for (const [scenario, names] of [
    [{}, "x v"],
    [{ model: "stefan" }, "l v"],
    [{ model: "walker2d", x0: [-2, 2], y0: new Float64Array(2), vx0: [0, 0], vy0: ["0.3", -0.3], t_end: 1 }, "x y vx vy x2 y2 vx2 vy2"],
    [{ model: "custom", order: 0, rhs: "1-m", t_end: 1 }, "y"],
  ]) {
    assert.equal(Object.keys((await solve(scenario)).columns).join(" "), names);
  }
});

test("without times, an even grid covers the run", async () => {
  const { t, columns } = await solve({ model: "stefan", t0: 0.25, t_end: 1.25 });
  assert.deepEqual([t.length, t[0], t.at(-1)], [1001, 0.25, 1.25]);
  t.forEach((time, i) => {
    close(time, 0.25 + i / 1000, 1e-14);
    close(columns.l[i], 2 * 0.620062633313596 * Math.sqrt(time), 1e-6);
  });
});

test("times may come in any order, repeat or be none, and do not change the run", async () => {
  const sorted = await solve(STEADY, { times: [0, 1, 10] });
  const mixed = await solve(STEADY, { times: [10, 0, "1", 10] });
  const none = await solve(STEADY, { times: [] });
  assert.deepEqual([...mixed.t], [10, 0, 1, 10]);
  assert.deepEqual([...mixed.columns.x], [2, 0, 1, 2].map((i) => sorted.columns.x[i]));
  assert.equal(none.columns.x.length, 0);
  assert.deepEqual(none.stats, sorted.stats);
});

test("the last time is the end of a run that names none, and rounding past the end is forgiven", async () => {
  close((await solve({ c1: 0.1, c2: 0.1 }, { times: [5000] })).columns.v[0], 0.250966887881321, 1e-6);
  assert.deepEqual([...(await solve({ x0: 3 }, { times: [0] })).columns.x], [3]);
  assert.equal((await solve({ t_end: 0.3 }, { times: [3 * 0.1] })).t[0], 3 * 0.1);
});

test("numbers may be text, and null means the default", async () => {
  assert.deepEqual(await solve({ c1: "0,1", C2: " 1E-1 ", t_end: "50", x0: null, v0: undefined }), await solve(STEADY));
});

test("a call keeps the values it was given", async () => {
  const [scenario, times] = [{ ...STEADY }, [5]];
  const first = solve(scenario, { times });
  scenario.c1 = 1;
  times[0] = 7;
  assert.deepEqual(await first, await solve(STEADY, { times: [5] }));
});

test("bad input is refused by name, and the module keeps working", async () => {
  const expected = await solve(STEADY);
  const refused = [
    [[{ c1: "fast" }], /c1/],
    [[{ c1: NaN }], /c1/],
    [[{ c1: {} }], /c1/],
    [[{ c1: () => 1 }], /c1/],
    [[{ c1: [] }], /c1/],
    [[{ c1: [1, 2] }], /c1/],
    [[{ c3: 1 }], /c3/],
    [[{ model: "pendulum" }], /model/],
    [[{ t_end: Infinity }], /t_end/],
    [[{ force: "sin(" }], /force/],
    [[{ model: "stefan", f: { t: [0, 1], f: [1] } }], /\bf\b|table/],
    [[{ model: "custom", order: 1, rhs: "y^2", y0: 1, t_end: 2 }], /t = (1|0\.99)/],
    [["?c1=1"], /parseLink/],
    [[null], /object/],
    [[parseLink("")], /object/],
    [[STEADY, [1, 2]], /options/],
    [[STEADY, { time: [1] }], /time is not an option/],
    [[STEADY, { times: 5 }], /times must be an array/],
    [[STEADY, { times: [1, null] }], /times\[1\]/],
    [[STEADY, { times: [1, Infinity] }], /times\[1\]/],
    [[STEADY, { times: [51] }], /times\[0\] is 51, outside the run/],
    [[{ model: "stefan" }, { times: [1, 1e13] }], /times: 1e13 .* the limit on t_end/],
    [[{}, { times: [-1] }], /times\[0\] is -1, outside the run/],
    [[STEADY, { times: new Array(2 ** 32 - 1) }], /times has more than the limit/],
  ];
  for (const [args, message] of refused) {
    await assert.rejects(solve(...args), (error) => {
      assert(error instanceof Error);
      assert.match(error.message, message);
      return true;
    });
  }
  assert.deepEqual(await solve(STEADY), expected);
});

test("too few modes give a warning", async () => {
  const run = await solve({ method: "paper", modes: 30, c1: 0.01, c2: 0.01, t_end: 2000 });
  assert.match(run.warnings.join(), /modes/);
});

test("a heavy run lets timers and other runs through, and can be aborted", async () => {
  const controller = new AbortController();
  const heavy = solve(HEAVY, { signal: controller.signal });
  await new Promise((resolve) => setTimeout(resolve, 30));
  const beside = await solve(STEADY);
  controller.abort();
  await assert.rejects(heavy, { name: "AbortError" });
  await assert.rejects(solve(STEADY, { signal: controller.signal }), { name: "AbortError" });
  assert.deepEqual(beside, await solve(STEADY));
});

test("parseLink keeps the good keys, warns of the bad, and feeds solve", async () => {
  const { scenario, warnings } = await parseLink("https://example.org/pathmem/?c1=0.3&c2=slow&colour=red&t_end=5");
  assert.deepEqual(scenario, { c1: 0.3, t_end: 5 });
  assert.equal(warnings.length, 2);
  assert.match(warnings.join(), /c2/);
  assert.match(warnings.join(), /colour/);
  assert.deepEqual(await solve(scenario), await solve({ c1: 0.3, t_end: 5 }));
  assert.deepEqual((await parseLink(new URLSearchParams({ c1: 2 }))).scenario, { c1: 2 });
  assert.deepEqual((await parseLink("?model=walker2d&x0=-2&x0=2")).scenario.x0, [-2, 2]);
  await assert.rejects(parseLink(7), TypeError);
});

test("every link of the format-1 corpus gives its recorded result", async () => {
  const lines = readFileSync(new URL("../format-1/links.tsv", import.meta.url), "utf8").split(/\r?\n/);
  const rows = lines.filter((line) => line.includes("\t")).map((line) => line.split("\t"));
  assert(rows.length > 20);
  for (const [link, time, ...expected] of rows) {
    const { scenario, warnings } = await parseLink(link);
    assert.deepEqual(warnings, [], link);
    const values = Object.values((await solve(scenario, { times: [time] })).columns);
    assert.equal(values.length, expected.length, link);
    values.forEach(([value], i) => close(value, Number(expected[i]), 1e-5 * Math.max(1, Math.abs(value))));
  }
});

test("parseTable takes the columns and the order of dates that it is told to", async () => {
  const file = "date,rain,temp\n01/02/2024,0,4\n02/02/2024,,\n03/02/2024,3,5\n";
  await assert.rejects(parseTable(file), /day.*month/is);
  const { t, f, columns, notes } = await parseTable(file, { dates: "dmy" });
  assert.deepEqual([[...t], [...f], columns], [[0, 172800], [4, 5], { time: "date", value: "temp" }]);
  assert.match(notes.join(" "), /1 row/);
  assert.deepEqual([...(await parseTable(file, { value: "rain", dates: "mdy" })).f], [0, 3]);
  await assert.rejects(parseTable(file, { value: "snow" }), /snow/);
  await assert.rejects(parseTable(file, { dates: "iso" }), /dmy/);
  await assert.rejects(parseTable(file, { time: 0 }), TypeError);
});

test("parseTable reads a file in any form, and its result is a wall", async () => {
  const text = "time;wall\r\n0;1\r\n1;1,5\r\n2;0,5\r\n";
  const bytes = new TextEncoder().encode(text);
  const table = { t: Float64Array.of(0, 1, 2), f: Float64Array.of(1, 1.5, 0.5) };
  for (const form of [text, bytes, bytes.buffer, Buffer.from(text), Buffer.from(`\ufeff${text}`, "utf16le"), new Blob([text])]) {
    const { t, f } = await parseTable(form);
    assert.deepEqual({ t, f }, table);
  }
  await assert.rejects(parseTable("0,1\n2,1\n1,1\n"), /row 3/i);

  const melt = (f) => solve({ model: "stefan", f, t0: 0, t_end: 2 }, { times: [2] });
  const fromTable = await melt(table);
  assert.deepEqual(await melt([[0, 1], [1, 1.5], [2, 0.5]]), fromTable);
  close(fromTable.columns.l[0], (await melt("min(1+t/2, 2.5-t)")).columns.l[0], 1e-6);
});

browserTest("a chaotic run has the same bits in the browser as in Node", async ({ page, url, host }) => {
  const link = "?c1=1.5&c2=0.01&t_end=400";
  await page.goto(host(""));
  const inBrowser = await page.evaluate(async ([module, link]) => {
    const { parseLink, solve } = await import(module);
    return [...(await solve((await parseLink(link)).scenario)).columns.x];
  }, [`${url}pathmem.js`, link]);
  assert.deepEqual(inBrowser, [...(await solve((await parseLink(link)).scenario)).columns.x]);
});

browserTest("frames are drawn while a heavy run is being solved", async ({ page, url, host }) => {
  await page.goto(host(""));
  const outcome = await page.evaluate(async ([module, scenario]) => {
    const { solve } = await import(module);
    await solve({ t_end: 1 });
    const controller = new AbortController();
    const run = solve(scenario, { signal: controller.signal });
    for (let frame = 0; frame < 10; frame++) await new Promise(requestAnimationFrame);
    controller.abort();
    return run.then(() => "finished first", (error) => error.name);
  }, [`${url}pathmem.js`, HEAVY]);
  assert.equal(outcome, "AbortError");
});
