/** Our methods and builds against each other. */

import { execFileSync } from "node:child_process";
import { cases, cheapest, compare, digits, load, race, reference, report, side, simd, wholeRun } from "./measure.js";

/** A steady walker that settles on 256 modes. */
const WIDE = "c1=0.01&c2=0.004";

const tight = (link, times) => [...new simd.Probe(`${link}&tol=1e-13`).solve(Float64Array.from(times))];

export function againstPaper() {
  const { link, times, expected } = reference("stefan/paper");
  const [auto, paper, check] = compare(["tol=1e-9", "method=paper", "tol=1e-5"].map((keys) => `${link}&${keys}`), times, expected);
  paper.ms -= check.ms;
  report("Stefan, auto against paper", paper.ms / auto.ms, { least: 10, holds: auto.error <= 1e-9 },
    side(`auto (${auto.modes} modes, ${auto.steps} steps)`, auto),
    side(`paper (${paper.modes} modes, less the run that checks it)`, paper));
}

export function againstDirect() {
  const link = "c1=0.1&c2=0.1&t_end=2000";
  const expected = tight(link, [2000]);
  const [auto] = compare([link], [2000], expected);
  const [direct] = compare([`${link}&method=direct&dt=0.1`], [2000], expected, 0);
  report("Steady walker to t = 2000, auto against direct", direct.ms / auto.ms, { least: 100, holds: auto.error <= direct.error },
    side("auto", auto), side("direct (dt = 0.1; measured, not extrapolated)", direct));
}

export function planeAgainstDirect() {
  const link = "model=walker2d&c1=0.2&c2=0.2&x0=-2&x0=2&y0=0&y0=0&vx0=0&vx0=0.1&vy0=0.3&vy0=-0.3&t_end=200";
  const expected = tight(link, [50, 200]);
  const [auto, fixed] = compare([link, `${link}&method=paper&dt=0.01&modes=40`], [50, 200], expected);
  const [direct] = compare([`${link}&method=direct&dt=0.01`], [50, 200], expected, 0);
  report("Two droplets, 20,000 steps, modes against the direct sum", direct.ms / fixed.ms, { least: 50 },
    side(`modes (${fixed.steps} steps)`, fixed), side(`direct (${direct.steps} steps)`, direct),
    side(`auto (${auto.steps} steps)`, auto));
}

export function settled(bindings, link, t) {
  const probe = new bindings.Probe(link);
  probe.solve(Float64Array.of(t));
  return probe;
}

export async function simdAgainstScalar() {
  const scalar = await load(process.env.PROBE_SCALAR);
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

export function wasmAgainstNative() {
  for (const [title, link, t] of [["walker", WIDE, 20000], ["Stefan", reference("typed/oscillating-wall").link, 20]]) {
    const probe = new simd.Probe(link);
    let [wasm, native] = [Infinity, Infinity];
    for (let round = 0; round < 4; round++) {
      wasm = Math.min(wasm, ...race([() => probe.solve(Float64Array.of(t))], 300));
      native = Math.min(native, Number(execFileSync(process.env.PROBE_NATIVE, [link, String(t)])));
    }
    report(`wasm against native, ${title}`, wasm / native, { most: 1.5 }, `wasm ${digits(wasm)} ms, native ${digits(native)} ms`);
  }
}

export function fittedWave() {
  // The same equation as the default, but in a form that is not recognised as J0 and so is fitted.
  const [link, times] = ["c1=0.01&c2=0.01&t_end=2000", [2000]];
  const [fitted, plain] = compare(["c1=0.005&c2=0.01&t_end=2000&wave=2*j0(x)", link], times, tight(link, times));
  report("A fitted wave against the built-in J0", fitted.ms / plain.ms, { holds: fitted.error <= 1e-6 },
    side(`fitted (${fitted.modes} modes)`, fitted), side(`built in (${plain.modes} modes)`, plain));
}

export function typedWalker() {
  const [typed, builtIn] = ["printed/walker", "walker/steady"].map(cheapest);
  report("The walker typed out against the built-in one", typed.ms / builtIn.ms, { most: 3 }, side("typed", typed), side("built in", builtIn));
}

export function auditCost() {
  const timed = cases.filter(({ name }) => name.startsWith("printed/")).map((problem) => {
    const [off, usual, full] = race(["off", "usual", "full"].map((checks) => () => wholeRun(problem, 1e-8, checks)), 1000);
    return { name: problem.name, off, usual: usual / off, full: full / off };
  });
  const mean = (key) => Math.exp(timed.reduce((sum, each) => sum + Math.log(each[key]), 0) / timed.length);
  const dearest = timed.toSorted((a, b) => b.usual - a.usual).slice(0, 5);
  report(`The checks of solve() on ${timed.length} printed cases, geometric mean`, mean("usual"), { most: 1.1 },
    ...dearest.map(({ name, off, usual }) => `${name}: ${digits(usual)}× of ${digits(off)} ms`));
  report("The same with the audit always on, as on the page", mean("full"), {});
}

/** Each kernel, and the length of the run that it is fitted for. */
const KERNELS = {
  "exp(-u^2)": 1000,
  "u^2*exp(-u)": 100,
  "1/(1+u)^1.2": 10000,
  "sin(u)/u": 200,
  "exp(-sqrt(u))": 1000,
  "log(u)": 10,
  "exp(-u^2)/sqrt(u)": 100,
  "exp(-(u-5)^2)": 100,
};

export function kernelFits() {
  const FRAME = 1000 / 60;
  for (const [kernel, end] of Object.entries(KERNELS)) {
    const equations = encodeURIComponent(`k(u) = ${kernel}; y' = -int(k(t-s)*y(s)); y(0) = 1`);
    let modes;
    const firstStep = () => {
      const probe = new simd.Probe(`model=custom&t_end=${end}&equations=${equations}`);
      probe.step(1);
      [modes] = probe.stats();
      probe.free();
    };
    const [ms] = race([firstStep], 500);
    report(`Fitting ${kernel} up to ${end}, against one frame`, ms / FRAME, { most: 2, holds: modes > 0 },
      `${digits(ms)} ms from the text to the first step, ${modes} modes`);
  }
}
