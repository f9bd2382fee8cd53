// The solver's speed in wasm against its targets. `cargo xtask bench solver` builds what it needs:
//   node solver.js SIMD_FOLDER SCALAR_FOLDER NATIVE_PROBE PYTHON
// Both sides of a ratio are timed in turn in this one run, and each counts its least time.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath, pathToFileURL } from "node:url";

const [simdFolder, scalarFolder, nativeProbe, python] = process.argv.slice(2);
const cases = JSON.parse(readFileSync(new URL("../reference/cases.json", import.meta.url), "utf8"));

async function load(folder) {
  const source = readFileSync(`${folder}/bindings.js`, "utf8");
  const bindings = await import(`data:text/javascript,${encodeURIComponent(source)}#${pathToFileURL(folder)}`);
  const { memory } = bindings.initSync({ module: readFileSync(`${folder}/bindings_bg.wasm`) });
  return { ...bindings, memory };
}
const [simd, scalar] = [await load(simdFolder), await load(scalarFolder)];

/** The least milliseconds of each job, run in turn for about `budget` milliseconds. */
function race(jobs, budget = 2000) {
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

/** Times whole runs of the links, with each one's largest error relative to max(1, |expected|). */
function compare(links, times, expected, budget) {
  const runs = links.map((link) => ({ link, probe: new simd.Probe(link) }));
  const jobs = runs.map((run) => () => (run.values = run.probe.solve(Float64Array.from(times))));
  return race(jobs, budget).map((ms, index) => {
    const { link, probe, values } = runs[index];
    const errors = expected.map((value, i) => Math.abs(values[i] - value) / Math.max(1, Math.abs(value)));
    const [modes, steps] = probe.stats();
    probe.free();
    return { link, ms, modes, steps, error: Math.max(...errors) };
  });
}

function reference(name) {
  const { scenario, times, expect } = cases.find((each) => each.name === name);
  const link = Object.entries(scenario).map(([key, value]) => `${key}=${value}`).join("&");
  return { link, times, expected: Object.values(expect)[0] };
}

const tight = (link, times) => [...new simd.Probe(`${link}&tol=1e-13`).solve(Float64Array.from(times))];
const digits = (value) => Number(value.toPrecision(3));
const side = (name, { ms, error }) => `${name} ${digits(ms)} ms, error ${error.toExponential(1)}`;

function report(title, ratio, { least = 0, most = Infinity, holds = true }, ...details) {
  const met = holds && ratio >= least && ratio <= most;
  const target = least ? `at least ${least}` : `at most ${most}`;
  console.log(`${met ? "ok  " : "MISS"} ${title}: ${digits(ratio)}× (${target})`);
  for (const detail of details) console.log(`       ${detail}`);
  if (!met) process.exitCode = 1;
}

function againstPaper() {
  const { link, times, expected } = reference("stefan/paper");
  const [auto, paper, check] = compare(["tol=1e-9", "method=paper", "tol=1e-5"].map((keys) => `${link}&${keys}`), times, expected);
  paper.ms -= check.ms;
  report("Stefan, auto against paper", paper.ms / auto.ms, { least: 10, holds: auto.error <= 1e-9 },
    side(`auto (${auto.modes} modes, ${auto.steps} steps)`, auto),
    side(`paper (${paper.modes} modes, less the run that checks it)`, paper));
}

function againstDirect() {
  const link = "c1=0.1&c2=0.1&t_end=2000";
  const expected = tight(link, [2000]);
  const [auto] = compare([link], [2000], expected);
  const [direct] = compare([`${link}&method=direct&dt=0.1`], [2000], expected, 0);
  report("Steady walker to t = 2000, auto against direct", direct.ms / auto.ms, { least: 100, holds: auto.error <= direct.error },
    side("auto", auto), side("direct (dt = 0.1; measured, not extrapolated)", direct));
}

function planeAgainstDirect() {
  const link = "model=walker2d&c1=0.2&c2=0.2&x0=-2&x0=2&y0=0&y0=0&vx0=0&vx0=0.1&vy0=0.3&vy0=-0.3&t_end=200";
  const expected = tight(link, [50, 200]);
  const [auto, fixed] = compare([link, `${link}&method=paper&dt=0.01&modes=40`], [50, 200], expected);
  const [direct] = compare([`${link}&method=direct&dt=0.01`], [50, 200], expected, 0);
  report("Two droplets, 20,000 steps, modes against the direct sum", direct.ms / fixed.ms, { least: 50 },
    side(`modes (${fixed.steps} steps)`, fixed), side(`direct (${direct.steps} steps)`, direct),
    side(`auto (${auto.steps} steps)`, auto));
}

function againstSciPy() {
  const script = fileURLToPath(new URL("rivals.py", import.meta.url));
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1" };
  const rivals = JSON.parse(execFileSync(python, [script], { env, encoding: "utf8" }));
  for (const [title, name, rival, least] of [
    ["Long-memory walker against DOP853", "walker/long-memory", rivals.walker, 20],
    ["Oscillating wall against Radau on collocation", "typed/oscillating-wall", rivals.front, 10],
  ]) {
    const { link, times, expected } = reference(name);
    const tols = [1e-5, 3e-6, 1e-6, 3e-7, 1e-7, 3e-8, 1e-8, 1e-9];
    const runs = compare(tols.map((tol) => `${link}&tol=${tol}`), times, expected);
    const [best] = runs.filter((run) => run.error <= 1e-8).sort((a, b) => a.ms - b.ms);
    report(title, rival.ms / best.ms, { least },
      side(`auto (tol ${tols[runs.indexOf(best)]}, ${best.modes} modes, ${best.steps} steps)`, best),
      side(`SciPy ${rivals.version} (tol ${rival.tol}, size ${rival.size})`, rival));
  }
}

/** A steady walker that settles on 256 modes. */
const WIDE = "c1=0.01&c2=0.004";

function settled(bindings, link, t) {
  const probe = new bindings.Probe(link);
  probe.solve(Float64Array.of(t));
  return probe;
}

function simdAgainstScalar() {
  const probes = [simd, scalar].map((bindings) => settled(bindings, WIDE, 20000));
  const [rounds, steps, [modes]] = [200000, 200, probes[0].stats()];
  const [wide, narrow, peak] = race([...probes.map((probe) => () => probe.step(steps)), () => simd.arithmetic(rounds)]);
  const perMode = (ms) => `${digits((1e6 * ms) / steps / modes)} ns per mode and step`;
  // Per mode: 12 slopes of 13 operations, 58 stage terms of 4, and 76 for the error estimate.
  const operations = 12 * 13 + 58 * 4 + 76;
  const [same, other] = probes.map((probe) => probe.solve(Float64Array.of(3000))[0]);
  report(`SIMD against scalar, ${modes} modes`, narrow / wide, { least: 1.6, holds: modes === 256 && same === other },
    `SIMD ${perMode(wide)}; scalar ${perMode(narrow)}; results ${same === other ? "identical" : "DIFFER"}`,
    `limit: ${operations} operations at this machine's ${digits((48e-6 * rounds) / peak)} a nanosecond take ${digits((operations * peak * 1e6) / (48 * rounds))} ns`);
}

function wasmAgainstNative() {
  for (const [title, link, t] of [["walker", WIDE, 20000], ["Stefan", reference("typed/oscillating-wall").link, 20]]) {
    const probe = new simd.Probe(link);
    let [wasm, native] = [Infinity, Infinity];
    for (let round = 0; round < 4; round++) {
      wasm = Math.min(wasm, ...race([() => probe.solve(Float64Array.of(t))], 300));
      native = Math.min(native, Number(execFileSync(nativeProbe, [link, String(t)])));
    }
    report(`wasm against native, ${title}`, wasm / native, { most: 1.5 }, `wasm ${digits(wasm)} ms, native ${digits(native)} ms`);
  }
}

function flatInTime() {
  const link = "c1=0.01&c2=0.01";
  // Each timed batch carries both runs on, so they are set back to keep their ages ten apart.
  const [short, long, steps] = [20000, 200000, 200];
  const early = settled(simd, link, short);
  const before = simd.memory.buffer.byteLength;
  const late = settled(simd, link, long);
  const grown = simd.memory.buffer.byteLength / before;
  let least = [Infinity, Infinity];
  for (let round = 0; round < 20; round++) {
    early.solve(Float64Array.of(short));
    least = race([early, late].map((probe) => () => probe.step(steps)), 3).map((ms, i) => Math.min(ms, least[i]));
  }
  const stored = [early, late].map((probe) => probe.stats()[2]);
  report("Cost per step at ten times the run length", least[1] / least[0], { most: 1.1 },
    least.map((ms, i) => `${digits((1e3 * ms) / steps)} µs at t = ${[short, long][i]}`).join(", "));
  report("Memory at ten times the run length", Math.max(stored[1] / stored[0], grown), { most: 1.1 },
    `${stored.join(" and ")} numbers stored; wasm memory ${digits(grown)}×`);
}

function typedInput() {
  const link = "c1=0.01&c2=0.01&t_end=2000";
  const [typed, plain] = compare([`${link}&wave=J0( x )`, link], [2000], tight(link, [2000]));
  report("Typed wave j0(x) against the default", typed.ms / plain.ms, { most: 1.1 }, side("typed", typed), side("default", plain));
  const [few, many] = [10000, 100000].map((rows) => {
    const table = Array.from({ length: rows }, (_, n) => `${n / 1000},${(1 + 0.5 * Math.sin(n / 700)).toFixed(3)}`);
    const end = (rows - 1) / 1000;
    return compare([`model=stefan&t0=0&t_end=${end}&f=table:${table.join(";")}`], [end], [0], 0)[0];
  });
  report("A table of 100,000 rows against one of 10,000", many.ms / few.ms, { most: 12 }, `${digits(many.ms)} ms and ${digits(few.ms)} ms`);
}

console.log(`Node ${process.version} on ${cpus()[0].model}. Errors are relative to max(1, |value|).`);
const all = { againstPaper, againstSciPy, simdAgainstScalar, wasmAgainstNative, flatInTime, typedInput, againstDirect, planeAgainstDirect };
for (const [name, benchmark] of Object.entries(all)) {
  if (name.match(process.env.ONLY ?? "")) benchmark();
}
