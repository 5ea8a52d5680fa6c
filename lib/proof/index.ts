// Owns the ways to find out what a policy does before it matters: replay, hook health and saved tests.
import type { Snapshot } from "@/lib/config/snapshot";
import type { StatsRange } from "@/lib/contracts/audit/overview";
import type { TestSource } from "@/lib/contracts/proof/policy-tests";
import type { ReplayRequest } from "@/lib/contracts/proof/replay";
import type { DryRun } from "@/lib/contracts/doors/playground";
import type { View } from "@/lib/gateway/call/view";
import { tryCall } from "./dry-run";
import { readHealth } from "./health";
import type { ProofParts } from "./parts";
import { Replays } from "./replay";
import { runTests } from "./tests/run-tests";
import { saveTest } from "./tests/save-test";
import { TestWatch } from "./tests/test-watch";
import type { Tester } from "./trial";

export async function startProof(parts: ProofParts) {
  const replays = new Replays(parts);
  const watch = new TestWatch(parts);
  return {
    dryRun: (view: View, call: DryRun, tester: Tester) => tryCall(parts, view, call, tester),
    replay: (request: ReplayRequest, tester: Tester, signal: AbortSignal) => replays.start(request, tester, signal),
    health: (range: StatsRange) => readHealth(parts, range),
    runTests: (snapshot: Snapshot, tester: Tester) => runTests(parts, snapshot, tester),
    testReport: () => watch.report(),
    rerunTests: (tester: Tester) => watch.rerun(tester),
    saveTest: (tester: Tester, source: TestSource) => saveTest(parts, tester, source),
    close() {
      replays.close();
      return watch.close();
    },
  };
}
