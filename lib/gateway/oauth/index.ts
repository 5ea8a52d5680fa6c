import type { Audited } from "@/lib/audit";
import type { Upstreams } from "@/lib/gateway/types";
import { repeat } from "@/lib/platform/repeat";
import { Clients } from "./clients";
import { ConnectionEvents } from "./connection-events";
import { ConnectionStore } from "./connection-store";
import { Consents } from "./consents";
import { Credentials } from "./credentials";
import { FlowStore } from "./flow-store";
import { Links } from "./links";
import { machineProviderOf, type MachineTokens } from "./machine-tokens";
import { Renewals } from "./renewal";
import { Revocations } from "./revocations";
import { UserTokens } from "./user-tokens";

const TIDY_MS = 30_000;

export type Broker = Awaited<ReturnType<typeof startBroker>>;

/** Keeps each user's tokens for the servers that act with the user's own account. */
export async function startBroker({
  upstreams,
  machines,
  ...parts
}: Audited & { upstreams: Upstreams; machines: MachineTokens }) {
  const store = new ConnectionStore(parts);
  const flows = new FlowStore(parts);
  const clients = new Clients(parts);
  const revocations = new Revocations(parts, clients);
  const renewals = new Renewals(store, revocations, clients);
  const users = new UserTokens(store, renewals);
  const links = new Links({ baseUrl: parts.settings.baseUrl, flows, clients });
  const events = new ConnectionEvents(parts.audit.events);

  const tidying = parts.serving
    ? repeat("tidying consents", TIDY_MS, () => Promise.all([flows.tidy(), revocations.send()]))
    : undefined;
  const unsubscribe = parts.config.subscribe((snapshot, previous) => {
    if (!parts.serving || snapshot.oauth_providers.size === 0) return;
    void revocations.send();
    for (const server of snapshot.servers.values()) {
      const before = previous.servers.get(server.name);
      const isChanged = before && machineProviderOf(snapshot, server) !== machineProviderOf(previous, before);
      if (isChanged) void upstreams.rediscover(server.name);
    }
  });

  return {
    flows,
    clients,
    credentials: new Credentials(parts, { store, flows, links, users, machines, events }),
    consents: new Consents(parts, { store, flows, clients, revocations, upstreams, events }),
    async close() {
      unsubscribe();
      await renewals.close();
      await Promise.all([revocations.close(), tidying?.stop()]);
      store.close();
    },
  };
}
