// All that leans on Node's internals for speed. None of it changes an answer. `npm run bench -- tuning` shows what the
// two workarounds are worth, and is to be run for each new version of Node.
import { log } from "@/lib/platform/log";
import type { Environment } from "@/lib/platform/settings";

/** The major versions of Node that each is known to work on, and to be needed on. */
const NEEDED_ON = {
  acceptors: [20, 22, 24],
  heap: [20, 22, 24],
  // From Node 24, AsyncLocalStorage needs no hook on each promise.
  contexts: [20, 22],
};

export type Tuning = keyof typeof NEEDED_ON;

/** Gives what `apply` gives, or undefined when the tuning is not needed, is switched off, or fails. */
export async function tune<Result>(
  name: Tuning,
  { GATEHOUSE_SKIP_TUNING: skipped = "" }: Environment,
  apply: () => Result | Promise<Result>,
  nodeVersion = process.versions.node,
): Promise<Result | undefined> {
  if (!NEEDED_ON[name].includes(Number.parseInt(nodeVersion)) || skipped.split(/[\s,]+/).includes(name))
    return undefined;
  try {
    return await apply();
  } catch (error) {
    log.warn({ err: error, tuning: name }, "a tuning of Node failed, so Gatehouse may be slower under load");
    return undefined;
  }
}
