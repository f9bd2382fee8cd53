/** Fetches and starts the WebAssembly, once however many callers there are. */

import * as bindings from "#bindings";
import { unpack } from "./unpack.js";

/** The id of the element that carries the WebAssembly, as base64, in a one-file copy. */
export const INLINE_WASM_ID = "pathmem-wasm";

/** @type {Promise<WebAssembly.Module> | undefined} */
let started;

/**
 * The functions and classes that Rust exports. After a failure, the next call tries again.
 * @param {WebAssembly.Module} [module] Compiled code to use instead of fetching it.
 * @returns {Promise<typeof bindings>}
 */
export async function load(module) {
  await compiled(module);
  return bindings;
}

/**
 * The running code, in the form that can be sent to a worker.
 * @param {WebAssembly.Module} [module]
 * @returns {Promise<WebAssembly.Module>}
 */
export function compiled(module) {
  started ??= start(module).catch((cause) => {
    started = undefined;
    throw new Error(`Path Memory cannot start. ${explain(cause)}`, { cause });
  });
  return started;
}

/**
 * The bytes of the WebAssembly file.
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
export async function wasmBytes() {
  const inline = globalThis.document?.getElementById(INLINE_WASM_ID)?.textContent;
  if (inline) return Uint8Array.from(atob(inline), (character) => character.charCodeAt(0));
  // The build appends a hash of the file.
  const url = new URL("pathmem.wasm?v=", import.meta.url);
  if (url.protocol === "file:" && "process" in globalThis) {
    // Named through a variable, so that bundlers for the browser leave it alone.
    const files = "node:fs/promises";
    return (await import(/* webpackIgnore: true */ /* @vite-ignore */ files)).readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

/** @param {WebAssembly.Module | undefined} module */
async function start(module) {
  if (typeof WebAssembly === "undefined") throw new Error("no WebAssembly");
  module ??= await WebAssembly.compile(await wasmBytes());
  // A release build is an empty module that carries the real one, compressed.
  const [packed] = WebAssembly.Module.customSections(module, "lzma");
  if (packed) module = await WebAssembly.compile(unpack(packed));
  await bindings.default({ module_or_path: module });
  return module;
}

/**
 * Why the start failed, and what to do about it, in a reader's words.
 * @param {unknown} cause
 */
function explain(cause) {
  const detail = cause instanceof Error ? cause.message : String(cause);
  if (typeof WebAssembly === "undefined") {
    return "It needs WebAssembly, which is switched off in this browser. Allow it for this site, or use another browser.";
  }
  if (/content.security|\bCSP\b|unsafe-eval|disallowed/i.test(detail)) {
    return "This site's security policy blocks WebAssembly. Its owner can allow it with script-src 'wasm-unsafe-eval'.";
  }
  if (cause instanceof WebAssembly.CompileError) {
    return "Its file pathmem.wasm is damaged, or this browser is too old to run WebAssembly with SIMD. Reload the page, or use a newer browser.";
  }
  if (cause instanceof WebAssembly.LinkError) {
    return "Its WebAssembly file and its script are from different versions. Reload the page.";
  }
  return `Its WebAssembly file pathmem.wasm did not load (${detail}). Check the connection and reload. The file must be beside pathmem.js.`;
}
