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

const ALL = { ...USUAL, ...LONG };

/** Runs the benchmarks that are named, or else the usual ones. */
export async function benchSpeed(named: readonly string[]): Promise<void> {
  const unknown = named.find((name) => !Object.hasOwn(ALL, name));
  if (unknown) {
    console.error(
      `There is no benchmark "${unknown}". Choose from: accuracy, false-alarms, ${Object.keys(ALL).join(", ")}`,
    );
    process.exit(2);
  }

  console.log(`Node ${process.version}, ${cpus().length} cores (${cpus()[0]?.model})`);
  for (const name of named.length > 0 ? named : Object.keys(USUAL)) await ALL[name]?.();
}
