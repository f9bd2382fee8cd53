/** Timing and reporting. Both sides of a ratio are timed in one run, and each counts its least time. */

import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";

/** The error that each side of a race must reach. */
const TARGET = 1e-8;
/** The tolerances tried on our side. */
const TOLS = [1e-5, 3e-6, 1e-6, 3e-7, 1e-7, 3e-8, 1e-8, 3e-9, 1e-9, 3e-10, 1e-10, 3e-11, 1e-11, 3e-12, 1e-12];

const REFERENCE = new URL("../../reference/", import.meta.url);
export const cases = readdirSync(REFERENCE)
  .filter((name) => name.endsWith(".json"))
  .flatMap((name) => JSON.parse(readFileSync(new URL(name, REFERENCE), "utf8")));

export const linkOf = (keys) => Object.entries(keys).map(([key, value]) => `${key}=${encodeURIComponent(value)}`).join("&");

/** A reference case, with its `link` and the `expected` values of its first column. */
export function reference(name) {
  const found = cases.find((each) => each.name === name);
  if (!found) throw new Error(`tests/reference has no case ${name}`);
  return { ...found, link: linkOf(found.scenario), expected: Object.values(found.expect)[0] };
}

/** The probe that was built into `folder`. */
export async function load(folder) {
  const source = readFileSync(`${folder}/bindings.js`, "utf8");
  const bindings = await import(`data:text/javascript,${encodeURIComponent(source)}#${pathToFileURL(folder)}`);
  const { memory } = bindings.initSync({ module: readFileSync(`${folder}/bindings_bg.wasm`) });
  return { ...bindings, memory };
}

export const simd = await load(process.env.PROBE_SIMD);

/** The least milliseconds of each job, run in turn for about `budget` milliseconds. */
export function race(jobs, budget = 2000) {
  const least = jobs.map(() => Infinity);
  const began = performance.now();
  do {
    jobs.forEach((job, index) => {
      const start = performance.now();
      job();
      least[index] = Math.min(least[index], performance.now() - start);
    });
  } while (performance.now() - began < budget);
  return least;
}

const largestError = (values, expected) => Math.max(...expected.map((value, i) => Math.abs(values[i] - value) / Math.max(1, Math.abs(value))));

/** Times whole runs of the links, with each one's largest error relative to max(1, |expected|). */
export function compare(links, times, expected, budget) {
  const runs = links.map((link) => ({ link, probe: new simd.Probe(link) }));
  const jobs = runs.map((run) => () => (run.values = run.probe.solve(Float64Array.from(times))));
  return race(jobs, budget).map((ms, index) => {
    const { link, probe, values } = runs[index];
    const [modes, steps] = probe.stats();
    probe.free();
    return { link, ms, modes, steps, error: largestError(values, expected) };
  });
}

/** Runs a case from its text to its answer, so that parsing and fitting count. */
export function wholeRun({ scenario, times, expect }, tol, checks) {
  const probe = simd.Probe.ofKeys(Object.entries({ ...scenario, tol }).flat().map(String), checks);
  const [rows, columns, [modes, steps]] = [probe.advance(Float64Array.from(times)), probe.columns(), probe.stats()];
  probe.free();
  const values = Object.keys(expect).flatMap((name) => times.map((_, i) => rows[i * columns.length + columns.indexOf(name)]));
  return { setting: `tol ${tol}, ${modes} modes, ${steps} steps`, error: largestError(values, Object.values(expect).flat()) };
}

/** Our time for a reference case, at the cheapest tolerance that reaches the target. */
export function cheapest(name) {
  const problem = reference(name);
  const good = [];
  // A tighter tolerance is nearly always dearer, so the first three that reach the target compete.
  for (const tol of TOLS) {
    const run = wholeRun(problem, tol);
    if (run.error <= TARGET && good.push({ tol, ...run }) === 3) break;
  }
  if (good.length === 0) throw new Error(`no tolerance reaches ${TARGET} on ${name}`);
  const times = race(good.map(({ tol }) => () => wholeRun(problem, tol)));
  return good.map((run, i) => ({ ...run, ms: times[i] })).sort((a, b) => a.ms - b.ms)[0];
}

function ask(program, args, name) {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1" };
  return JSON.parse(execFileSync(program, [...args, JSON.stringify(reference(name))], { env, encoding: "utf8" }));
}

/** The same as `cheapest`, for the case's rival in Python or in Rust. */
export const pythonRival = (name) => ask(process.env.PYTHON, [fileURLToPath(new URL("../rivals/rivals.py", import.meta.url))], name);
export const rustRival = (name) => ask(process.env.RUST_RIVALS, [], name);

export const digits = (value) => Number(value.toPrecision(3));
export const side = (name, { ms, error, setting }) => `${name}${setting ? ` (${setting})` : ""} ${digits(ms)} ms, error ${error.toExponential(1)}`;

/** Prints a ratio against its target, if it has one. A miss fails the command. */
export function report(title, ratio, { least = 0, most = Infinity, holds = true }, ...details) {
  const met = holds && ratio >= least && ratio <= most;
  const target = least ? `at least ${least}` : most < Infinity ? `at most ${most}` : "no target";
  console.log(`${met ? "ok  " : "MISS"} ${title}: ${digits(ratio)}× (${target})`);
  for (const detail of details) console.log(`       ${detail}`);
  if (!met) process.exitCode = 1;
}
