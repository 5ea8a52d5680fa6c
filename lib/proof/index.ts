// Owns the ways to find out what a policy does before it matters: replay, hook health and saved tests.
import type { Snapshot } from "@/lib/config/snapshot";
import type { StatsRange } from "@/lib/contracts/audit/overview";
import type { TestSource } from "@/lib/contracts/proof/policy-tests";
import type { ReplayRequest } from "@/lib/contracts/proof/replay";
import { readHealth } from "./health";
import type { ProofParts } from "./parts";
import { Replays } from "./replay";
import { runTests } from "./tests/run-tests";
import { saveTest } from "./tests/save-test";
import { TestWatch } from "./tests/test-watch";

export async function startProof(parts: ProofParts) {
  const replays = new Replays(parts);
  const watch = new TestWatch(parts);
  return {
    replay: (request: ReplayRequest, signal: AbortSignal) => replays.start(request, signal),
    health: (range: StatsRange) => readHealth(parts, range),
    runTests: (snapshot: Snapshot) => runTests(parts, snapshot),
    testReport: (afresh?: boolean) => watch.report(afresh),
    saveTest: (actor: string, source: TestSource) => saveTest(parts, actor, source),
    close() {
      replays.close();
      return watch.close();
    },
  };
}
