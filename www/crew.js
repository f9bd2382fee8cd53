/** Computes the regime map's cells in Web Workers or, where those are not allowed, in time slices. */

import { compiled, load } from "./load.js";
import { inSlices } from "./slices.js";

/** A worker with this name runs this same script, and answers instead of asking. */
const WORKER_NAME = "pathmem-map";
const MAX_WORKERS = 8;
/** Cells sent ahead to each worker, so that none waits while the page draws a frame. */
const AHEAD = 4;
/** A crew that is not asked for results for this many milliseconds is off screen, and rests. */
const IDLE = 2000;
/** A worker that has not started after this many milliseconds never will. */
const START_LIMIT = 20_000;
/** Milliseconds of work, and then of rest, when the page itself must do the work. */
const SLICE = 4;

/** @typedef {{ index: number, c1: number, c2: number }} Cell */

/** Works through a list of cells in order. Rust makes one per map, and collects as it draws. */
export class Crew {
  #link;
  /** @type {Cell[]} Next last. */
  #waiting = [];
  /** @type {Map<Worker, Cell[]>} What each worker has been sent; they answer in order. */
  #workers = new Map();
  /** @type {Set<Worker>} Those that have their code. */
  #ready = new Set();
  /** @type {number[]} */
  #results = [];
  #collectedAt = performance.now();
  #slicing = false;
  #closed = false;

  /**
   * @param {string} link The physics that all cells share.
   * @param {Float64Array} cells The index, C1 and C2 of each.
   */
  constructor(link, cells) {
    this.#link = link;
    for (let at = cells.length - 3; at >= 0; at -= 3) {
      this.#waiting.push({ index: cells[at], c1: cells[at + 1], c2: cells[at + 2] });
    }
    // With more than two cores, one is left to the page.
    const cores = navigator.hardwareConcurrency || 2;
    const count = Math.min(cores > 2 ? cores - 1 : cores, MAX_WORKERS);
    try {
      while (this.#workers.size < count) this.#hire();
    } catch {
      // Workers are missing or forbidden. With none, collect() starts the slices.
    }
  }

  /**
   * Keeps the work going, and takes the results since the last call.
   * @returns {Float64Array} For each cell, its index and then its measures.
   */
  collect() {
    this.#collectedAt = performance.now();
    for (const worker of this.#ready) this.#feed(worker);
    if (this.#workers.size === 0 && !this.#slicing) void this.#workInSlices();
    return Float64Array.from(this.#results.splice(0));
  }

  /** Stops at once. */
  close() {
    this.#closed = true;
    for (const worker of this.#workers.keys()) this.#dismiss(worker);
  }

  #isWanted() {
    return !this.#closed && performance.now() - this.#collectedAt < IDLE;
  }

  #hire() {
    const worker = startWorker();
    this.#workers.set(worker, []);
    const giveUp = () => this.#dismiss(worker);
    setTimeout(() => this.#ready.has(worker) || giveUp(), START_LIMIT);
    worker.onerror = (event) => {
      event.preventDefault();
      giveUp();
    };
    worker.onmessage = async ({ data }) => {
      if (data === "listening") return worker.postMessage({ module: await compiled(), link: this.#link });
      const sent = this.#workers.get(worker);
      if (!sent || data === "failed") return giveUp();
      if (data === "ready") this.#ready.add(worker);
      else this.#results.push(sent.splice(0, 1)[0].index, ...data);
      this.#feed(worker);
    };
  }

  /** @param {Worker} worker */
  #feed(worker) {
    const sent = this.#workers.get(worker) ?? [];
    while (sent.length < AHEAD && this.#isWanted()) {
      const cell = this.#waiting.pop();
      if (!cell) break;
      sent.push(cell);
      worker.postMessage(cell);
    }
  }

  /**
   * Ends a worker, and leaves its cells to the others.
   * @param {Worker} worker
   */
  #dismiss(worker) {
    worker.terminate();
    this.#waiting.push(...(this.#workers.get(worker) ?? []).reverse());
    this.#workers.delete(worker);
    this.#ready.delete(worker);
  }

  async #workInSlices() {
    this.#slicing = true;
    const surveyor = new (await load()).Surveyor(this.#link);
    /** @type {Cell | undefined} */
    let cell;
    const work = (/** @type {number} */ steps) => {
      if (!cell) {
        cell = this.#isWanted() ? this.#waiting.pop() : undefined;
        if (!cell) return true;
        surveyor.begin(cell.c1, cell.c2);
      }
      const measures = surveyor.work(steps);
      if (measures) {
        this.#results.push(cell.index, ...measures);
        cell = undefined;
      }
      return this.#closed;
    };
    const rest = () => new Promise((resolve) => setTimeout(resolve, SLICE));
    // The caller is in the middle of a frame.
    await rest();
    await inSlices(work, SLICE, rest);
    surveyor.free();
    this.#slicing = false;
  }
}

/** @type {string | undefined} */
let loader;

function startWorker() {
  const url = new URL(import.meta.url);
  if (url.origin === origin && origin !== "null") return new Worker(url, { type: "module", name: WORKER_NAME });
  // A worker's script must come from the page's origin, but it may import one that does not.
  const source = `import(${JSON.stringify(url)}).catch(() => postMessage("failed"))`;
  loader ??= URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  return new Worker(loader, { name: WORKER_NAME });
}

/** Answers a crew's messages, if this script is running as one of its workers. */
export function joinCrew() {
  if (!("WorkerGlobalScope" in globalThis) || self.name !== WORKER_NAME) return;
  const fail = () => postMessage("failed");
  self.onmessageerror = fail;
  self.onmessage = ({ data: { module, link } }) => load(module).then(({ Surveyor }) => serve(new Surveyor(link))).catch(fail);
  postMessage("listening");
}

/** @param {import("#bindings").Surveyor} surveyor */
function serve(surveyor) {
  self.onmessage = ({ data: { c1, c2 } }) => {
    surveyor.begin(c1, c2);
    let measures;
    while (!measures) measures = surveyor.work(1e6);
    postMessage(measures);
  };
  postMessage("ready");
}
