import assert from "node:assert/strict";
import { enter, frames, reaches, sample, scenario, until } from "./support/component.js";
import { browserTest } from "./support/harness.js";

/** Opens a host page around an iframe. It keeps the messages that it gets in `heard`. */
async function embed({ page, url, host }, keys, attributes = "") {
  const listener = '<script>heard = []; addEventListener("message", (event) => heard.push(event.data))</script>';
  await page.goto(host(`${listener}<iframe title="Run" src="${url}?${keys}" width="700" height="500" ${attributes}></iframe>`));
  const frame = page.locator("iframe").first();
  const hears = async (name) => {
    await until(frame, (_, wanted) => window.heard.some((message) => message.pathmem === wanted), name);
    return page.evaluate((wanted) => window.heard.findLast((message) => message.pathmem === wanted), name);
  };
  await hears("ready");
  const send = (message) =>
    frame.evaluate((node, data) => {
      window.heard = [];
      node.contentWindow.postMessage(data, "*");
    }, message);
  return { frame, element: frame.contentFrame().locator("path-memory"), send, hears };
}

for (const sandbox of ["", 'sandbox="allow-scripts"']) {
  browserTest(`the parent drives an iframe and receives samples ${sandbox}`, async (session) => {
    const { element, send, hears } = await embed(session, "ui=compact&panels=scene&autoplay=false", sandbox);
    await send({ pathmem: "subscribe" });
    assert.deepEqual(await hears("sample"), { pathmem: "sample", t: 0, x: 1, v: 1 });
    await send({ pathmem: "set", keys: { x0: 3, c1: "bad" } });
    assert.match((await hears("warning")).message, /c1/);
    assert.equal((await hears("sample")).x, 3);

    await send({ pathmem: "play" });
    await hears("play");
    await reaches(element, 1);
    await send({ pathmem: "pause" });
    await hears("pause");
    await send({ pathmem: "restart" });
    await until(element, (node) => node.sample.t === 0);
    await send({ pathmem: "seek", t: 6 });
    await reaches(element, 6);
    await enter(element, "c2", "0.3");
    assert.equal((await hears("change")).scenario.c2, 0.3);
    assert.match(await element.evaluate(() => location.search), /^\?ui=compact&panels=scene&autoplay=false$/);
    assert.doesNotMatch(session.page.url(), /\?/);
  });
}

browserTest("malformed messages are refused, and those of other windows ignored", async (session) => {
  const { page } = session;
  const { element, send, hears } = await embed(session, "ui=none&autoplay=false");
  const before = await scenario(element);
  for (const stray of [null, 7, "play", [], { type: "play" }, { pathmem: 1 }]) await send(stray);
  for (const bad of [{ pathmem: "link" }, { pathmem: "set" }, { pathmem: "set", keys: [1] }, { pathmem: "seek", t: "5" }]) {
    await send(bad);
    assert((await hears("refused")).message.length > 10);
  }
  await page.evaluate(
    () =>
      new Promise((resolve) => {
        const sibling = Object.assign(document.createElement("iframe"), { onload: resolve });
        sibling.srcdoc = '<script>parent.frames[0].postMessage({ pathmem: "set", keys: { c1: 9 } }, "*")</script>';
        document.body.append(sibling);
      }),
  );
  await send({ pathmem: "step" });
  await until(element, (node) => node.sample.t > 0);
  await frames(page);
  assert.deepEqual(await scenario(element), before);
  assert.deepEqual(await page.evaluate(() => window.heard.filter((message) => message.pathmem === "sample")), []);
});

for (const ui of ["compact", "full"]) {
  browserTest(`ui=${ui} reports a height that needs no scrollbar, also as lti.frameResize`, async (session) => {
    const { page } = session;
    const { frame, element } = await embed(session, `ui=${ui}&autoplay=false`);
    await frame.evaluate((node) => {
      const follow = (message) => message.subject === "lti.frameResize" && (node.height = message.height);
      window.heard.forEach(follow);
      addEventListener("message", (event) => follow(event.data));
    });
    const fits = () =>
      until(element, (node) => {
        const { scrollHeight, scrollWidth } = document.documentElement;
        return scrollHeight <= innerHeight && scrollWidth <= innerWidth && node.offsetHeight >= innerHeight - 3;
      });
    await fits();
    const wide = await frame.getAttribute("height");
    await frame.evaluate((node) => (node.width = 340));
    await until(frame, (node, height) => Number(node.height) > Number(height), wide);
    await fits();
    const ours = await page.evaluate(() => window.heard.findLast((message) => message.pathmem === "height").height);
    assert.equal(ours, Number(await frame.getAttribute("height")));
  });
}

browserTest("in a frame that never resizes, the panels shrink to fit", async (session) => {
  const { element } = await embed(session, "ui=compact&panels=scene,trajectory,history");
  await until(element, () => document.documentElement.scrollHeight <= innerHeight);
  assert((await element.locator("#key-c2").boundingBox()).y < 500);
});

browserTest("it works with storage blocked", async (session) => {
  await session.page.context().addInitScript(() => {
    for (const name of ["localStorage", "sessionStorage", "indexedDB", "caches"]) {
      Object.defineProperty(window, name, {
        get() {
          throw new DOMException("Storage is blocked.", "SecurityError");
        },
      });
    }
  });
  const { element } = await embed(session, "model=stefan", 'sandbox="allow-scripts"');
  await reaches(element, 0.26);
  assert((await sample(element)).l > 0.62);
});

browserTest("commands posted before the WebAssembly has loaded are kept", async ({ page, url, host }) => {
  const posted = page.waitForEvent("console", (message) => message.text() === "posted");
  await page.route(/\.wasm/, (route) => posted.then(() => route.continue()));
  const post = "this.contentWindow.postMessage({ pathmem: 'set', keys: { c1: 0.7 } }, '*'); setTimeout(() => console.log('posted'), 100)";
  await page.goto(host(`<iframe title="Run" src="${url}?ui=none" onload="${post}"></iframe>`));
  await until(page.frameLocator("iframe").locator("path-memory"), (node) => node.scenario?.c1 === 0.7);
});
