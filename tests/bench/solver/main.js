/**
 * The solver's speed in wasm against its targets. Usage: main.js ROW...
 * `cargo xtask bench` builds what the rows need, and gives its paths in the environment.
 */

import { cpus } from "node:os";
import * as growth from "./growth.js";
import * as methods from "./methods.js";
import * as rivals from "./rivals.js";

const ROWS = {
  paper: methods.againstPaper,
  "scipy-walker": rivals.scipyWalker,
  "scipy-stefan": rivals.scipyStefan,
  diffsol: rivals.diffsol,
  "linear-pair": rivals.linearPair,
  "mackey-glass": rivals.mackeyGlass,
  brusselator: rivals.brusselator,
  "typed-walker": methods.typedWalker,
  audit: methods.auditCost,
  "kernel-fits": methods.kernelFits,
  "fitted-wave": methods.fittedWave,
  simd: methods.simdAgainstScalar,
  native: methods.wasmAgainstNative,
  flat: growth.flatInTime,
  "flat-equations": growth.flatEquations,
  table: growth.longTable,
  hourly: growth.hourlyRows,
  direct: methods.againstDirect,
  "plane-direct": methods.planeAgainstDirect,
};

console.log(`Node ${process.version} on ${cpus()[0].model}. Errors are relative to max(1, |value|).`);
for (const name of process.argv.slice(2)) {
  try {
    await ROWS[name]();
  } catch (error) {
    console.log(`FAIL ${name}: ${error}`);
    process.exitCode = 1;
  }
}
