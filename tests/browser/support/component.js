/** Ways to drive the component and to wait for it. Waits are for states or frames, never for time. */

import { readFile } from "node:fs/promises";

/** Opens `address` and waits for the first component. Resolves to its locator. */
export async function open(page, address) {
  await page.goto(address);
  const element = page.locator("path-memory").first();
  await until(element, (node) => Boolean(node.sample));
  return element;
}

/** Waits until `holds(node, argument)` is true in the page, for the node that `locator` finds. */
export async function until(locator, holds, argument) {
  const deadline = Date.now() + 60_000;
  while (!(await locator.evaluate(holds, argument))) {
    if (Date.now() > deadline) throw new Error(`Never true: ${holds} with ${JSON.stringify(argument)}`);
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
}

/** Waits until the clock has reached `t`. */
export const reaches = (element, t) => until(element, (node, goal) => node.sample?.t >= goal, t);

/** The time and the state. */
export const sample = (element) => element.evaluate((node) => node.sample);

/** The keys of the run on screen. */
export const scenario = (element) => element.evaluate((node) => node.scenario);

/** Lets `count` animation frames pass. */
export function frames(page, count = 10) {
  return page.evaluate(async (left) => {
    while (left--) await new Promise(requestAnimationFrame);
  }, count);
}

/** Waits until the keys in the address are `query`. */
export const addressIs = (page, query) => until(page.locator("body"), (_, keys) => location.search === keys, query);

/** Types `text` into the field of `key` and presses Enter. */
export async function enter(scope, key, text) {
  const field = scope.locator(`[id="key-${key}"]`);
  await field.fill(text);
  await field.press("Enter");
}

/** Presses the button called `name`. */
export const press = (scope, name) => scope.getByRole("button", { name, exact: true }).click();

/** Presses the button called `name`, and resolves to the file that it saves. */
export async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return { name: file.suggestedFilename(), bytes: await readFile(await file.path()), file };
}

/** Drops a file on the component. */
export function drop(element, name, bytes) {
  return element.locator("#shell").evaluate(
    (shell, [fileName, base64]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], fileName));
      shell.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, Buffer.from(bytes).toString("base64")],
  );
}

/** A host page's markup, with the script tag that defines the element. */
export const withScript = (url, html) => `<script type="module" src="${url}pathmem.js"></script>${html}`;
