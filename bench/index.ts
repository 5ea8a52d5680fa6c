import { cpus } from "node:os";
import { benchAudit } from "./audit";
import { benchCalls } from "./calls";
import { benchChanges } from "./changes";
import { benchFunctions } from "./functions";
import { benchOverload } from "./overload";
import { benchPatterns } from "./patterns";
import { benchReplay } from "./replay";
import { benchRest } from "./rest";
import { benchSizes } from "./sizes";
import { benchSoak } from "./soak";
import { benchTuning } from "./tuning";
import { benchWebhooks } from "./webhooks";

type Benchmarks = Record<string, () => Promise<void>>;

const USUAL: Benchmarks = {
  calls: benchCalls,
  sizes: benchSizes,
  overload: benchOverload,
  changes: benchChanges,
  patterns: benchPatterns,
  functions: benchFunctions,
  rest: benchRest,
  webhooks: benchWebhooks,
  replay: benchReplay,
};
/** Each takes five to ten minutes, and runs only when named. */
const LONG: Benchmarks = { audit: benchAudit, soak: benchSoak, tuning: benchTuning };

const all = { ...USUAL, ...LONG };
const named = process.argv.slice(2);
const unknown = named.find((name) => !Object.hasOwn(all, name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(all).join(", ")}`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} cores (${cpus()[0]?.model})`);
for (const name of named.length > 0 ? named : Object.keys(USUAL)) await all[name]?.();
