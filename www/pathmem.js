/** The entry point. The build links it and its imports into `dist/pathmem.js`. */

import { parseLink, parseTable } from "./parse.js";
import { solve } from "./solve.js";

export { parseLink, parseTable, solve };
