import type { Snapshot } from "@/lib/config/snapshot";
import type { Audited } from "@/lib/audit";
import type { Runners } from "@/lib/engine";
import type { startFunctions } from "@/lib/hooks/functions";
import type { TokenStore } from "@/lib/hooks/tokens";
import type { Upstreams } from "@/lib/gateway/types";

export interface ProofParts extends Audited {
  readonly upstreams: Upstreams;
  readonly tokens: TokenStore;
  readonly functions: Awaited<ReturnType<typeof startFunctions>>;
  runnersFor(snapshot: Snapshot): Runners;
}
