/** The regime map: two workers against one, the first picture, and the whole default map. */

import { launch } from "../browser/support/harness.js";
import { watchWorkers } from "../browser/support/map.js";

const TARGET = 1.7;
/** Each pass has four times the cells of the one before. This is the second. */
const COARSE = 8 * 8;

const session = await launch();

/** Seconds from the start of the first worker until the coarse picture, and until the last cell. */
async function survey({ workers, side, keys }) {
  const page = await session.newPage();
  await watchWorkers(page, workers);
  await page.goto(`${session.url}?map_cells=${side}&${keys}`);
  await page.waitForFunction((all) => window.crew.cells.length >= all, side ** 2, { polling: 500, timeout: 1_800_000 });
  const { started, cells } = await page.evaluate(() => window.crew);
  await page.context().close();
  const seconds = (count) => (cells[count - 1] - started[0]) / 1000;
  return { first: seconds(COARSE / 4), coarse: seconds(COARSE), all: seconds(side ** 2) };
}

try {
  // The run is paused: on two cores, its drawing would take time from two workers but not from one.
  const keys = "panels=map&autoplay=false";
  const best = [Infinity, Infinity];
  for (let round = 0; round < 3; round++) {
    for (const workers of [1, 2]) best[workers - 1] = Math.min(best[workers - 1], (await survey({ workers, side: 24, keys })).all);
  }
  const ratio = best[0] / best[1];
  const playing = await survey({ workers: 2, side: 64, keys: "panels=map,scene" });
  const row = (name, value) => console.log(`${name.padEnd(52)} ${value}`);
  row("24 × 24, one worker (best of 3)", `${best[0].toFixed(2)} s`);
  row("24 × 24, two workers (best of 3)", `${best[1].toFixed(2)} s`);
  row(`Two workers against one (target ${TARGET}×)`, `${ratio.toFixed(2)}× ${ratio >= TARGET ? "ok" : "MISSED"}`);
  row("First picture, 4 × 4, two workers, run playing", `${playing.first.toFixed(2)} s`);
  row("Second picture, 8 × 8", `${playing.coarse.toFixed(2)} s`);
  row("64 × 64", `${playing.all.toFixed(1)} s`);
  if (ratio < TARGET) process.exitCode = 1;
} finally {
  await session.close();
}
