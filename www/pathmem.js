/** The entry point. The build links it and its imports into `dist/pathmem.js`. */

import { load } from "./load.js";

await load();
