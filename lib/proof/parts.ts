import type { Snapshot } from "@/lib/config/snapshot";
import type { Audited } from "@/lib/audit";
import type { Runners } from "@/lib/engine";
import type { startFunctions } from "@/lib/hooks/functions";
import type { Upstreams } from "@/lib/gateway/types";

export interface ProofParts extends Audited {
  readonly upstreams: Upstreams;
  readonly functions: Awaited<ReturnType<typeof startFunctions>>;
  runnersFor(snapshot: Snapshot): Runners;
}
