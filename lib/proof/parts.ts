import type { Snapshot } from "@/lib/config/snapshot";
import type { Core } from "@/lib/core";
import type { Runners } from "@/lib/engine";
import type { startFunctions } from "@/lib/hooks/functions";
import type { Upstreams } from "@/lib/gateway/types";

export interface ProofParts extends Core {
  readonly upstreams: Upstreams;
  readonly functions: Awaited<ReturnType<typeof startFunctions>>;
  runnersFor(snapshot: Snapshot): Runners;
}
