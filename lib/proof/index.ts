import type { Core } from "@/lib/core";
import type { Snapshot } from "@/lib/config/snapshot";
import type { TestResult } from "@/lib/contracts/policy-tests";
import type { Runners } from "@/lib/engine/types";
import type { startFunctions } from "@/lib/functions";
import type { Gateway } from "@/lib/gateway/call/gateway";
import type { Upstreams } from "@/lib/gateway/types";

export async function startProof(
  _parts: Core & {
    gateway: Gateway;
    upstreams: Upstreams;
    functions: Awaited<ReturnType<typeof startFunctions>>;
    runnersFor(snapshot: Snapshot): Runners;
  },
) {
  return { runTests: async (_snapshot: Snapshot): Promise<TestResult[]> => [], close: async () => undefined };
}
