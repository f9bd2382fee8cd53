/** Does long work without holding up the page. */

/** The most steps between looks at the clock. */
const MAX_BATCH = 64;

/**
 * Calls `work` until it is done, letting other events run between slices.
 * @param {(steps: number) => boolean} work Takes some steps, and returns whether it is done.
 * @param {number} slice Milliseconds of work between pauses.
 * @param {() => Promise<unknown>} pause It may reject, to stop the work.
 */
export async function inSlices(work, slice, pause) {
  let batch = 1;
  let before = performance.now();
  let pauseAt = before + slice;
  while (!work(batch)) {
    const now = performance.now();
    batch = now - before < 1 ? Math.min(2 * batch, MAX_BATCH) : 1;
    before = now;
    if (now >= pauseAt) {
      await pause();
      before = performance.now();
      pauseAt = before + slice;
    }
  }
}

/**
 * Lets waiting events run. A timer would be delayed by 4 ms, and by a second in a hidden tab.
 * @returns {Promise<unknown>}
 */
export function nextTask() {
  return new Promise((resolve) => {
    const { setImmediate } = /** @type {{ setImmediate?: (callback: typeof resolve) => void }} */ (globalThis);
    if (setImmediate) return setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}
