/** Ways to read the regime map. */

import { download, press, until } from "./component.js";

export const mapCanvas = (scope) => scope.locator("[data-panel=map] canvas");

/** Brings the map on screen and waits until its summary matches `pattern`. Resolves to the summary. */
export async function mapSays(scope, pattern) {
  const canvas = mapCanvas(scope);
  await canvas.scrollIntoViewIfNeeded();
  await until(canvas, (node, source) => new RegExp(source).test(node.ariaLabel), pattern.source);
  return canvas.getAttribute("aria-label");
}

export const finishedMap = (scope) => mapSays(scope, /\d+ × \d+ cells/);

/** Exports the map. Resolves to its comment lines, and an object for each cell. */
export async function exportedMap(page) {
  await press(page, "Export");
  const lines = (await download(page, "Regime map panel as CSV")).bytes.toString().trim().split(/\r?\n/);
  await press(page, "Close");
  const [names, ...rows] = lines.filter((line) => !line.includes("#")).map((line) => line.split(","));
  const cell = (row) => Object.fromEntries(names.map((name, i) => [name, name === "regime" ? row[i] : Number(row[i])]));
  return { comments: lines.filter((line) => line.includes("#")).join("\n"), cells: rows.map(cell) };
}

/**
 * Has a page report `cores`, and log its workers in `window.crew`: when each was started, how
 * many are alive, and when each cell came back.
 */
export function watchWorkers(page, cores) {
  return page.addInitScript((value) => {
    Object.defineProperty(navigator, "hardwareConcurrency", { value });
    const crew = (window.crew = { started: [], alive: new Set(), cells: [] });
    window.Worker = class extends Worker {
      constructor(...args) {
        super(...args);
        crew.started.push(performance.now());
        crew.alive.add(this);
        this.addEventListener("message", ({ data }) => typeof data === "string" || crew.cells.push(performance.now()));
      }

      terminate() {
        crew.alive.delete(this);
        super.terminate();
      }
    };
  }, cores);
}
