// Owns the governed call, and what it calls: the catalog of tools, the connections to servers, users' OAuth tokens and
// the built-in tools.
import type { Audited } from "@/lib/audit";
import { listCalls } from "@/lib/audit/calls";
import type { Cleanup } from "@/lib/platform/cleanup";
import { createBuiltinToolsets } from "./builtin";
import { Gateway, type GatewayParts } from "./call/gateway";
import { startBroker } from "./oauth";
import { MachineTokens } from "./oauth/machine-tokens";
import { startUpstreams } from "./upstream";

export async function startGateway(
  parts: Audited & Pick<GatewayParts, "tracer" | "runnersFor" | "tokens">,
  cleanup: Cleanup,
) {
  const builtin = createBuiltinToolsets({
    async lastRefusal({ user, project }) {
      // Earlier refusals were of whoever had the id before.
      const since = parts.config.current.deletions.get(user.id)?.deleted_at;
      return (await listCalls(parts.database, { user: user.id, project, since, outcome: "DENIED", limit: 1 })).items[0];
    },
  });
  const machines = new MachineTokens();
  const upstreams = cleanup.add(
    await startUpstreams({
      ...parts,
      builtin,
      ownToken: (server, wasRefused) => machines.forListing(parts.config.current, server, wasRefused),
    }),
  );
  const broker = cleanup.add(await startBroker({ ...parts, upstreams, machines }));
  const maxCallsPerServer = Math.ceil(parts.settings.maxInFlight * 0.75);
  const gateway = new Gateway({ ...parts, upstreams, credentials: broker.credentials, maxCallsPerServer });
  return { upstreams, broker, gateway };
}
