import type { Core } from "@/lib/core";
import type { Upstreams } from "@/lib/gateway/types";
import { repeat } from "@/lib/platform/repeat";
import { ConnectionStore } from "./connection-store";
import { Consents } from "./consents";
import { Credentials } from "./credentials";
import { FlowStore } from "./flow-store";
import { Renewals } from "./renewal";
import { Revocations } from "./revocations";

const TIDY_MS = 30_000;

export type Broker = Awaited<ReturnType<typeof startBroker>>;

/** Keeps each user's tokens for the servers that act with the user's own account. */
export async function startBroker({ upstreams, ...core }: Core & { upstreams: Upstreams }) {
  const store = new ConnectionStore(core);
  const flows = new FlowStore(core);
  const revocations = new Revocations(core);
  const renewals = new Renewals(store, revocations);

  const tidying = core.serving
    ? repeat("tidying consents", TIDY_MS, () => Promise.all([flows.tidy(), revocations.send()]))
    : undefined;
  const unsubscribe = core.config.subscribe(({ oauth_providers }) => {
    if (core.serving && oauth_providers.size > 0) void revocations.send();
  });

  return {
    flows,
    credentials: new Credentials(core, { store, flows, renewals }),
    consents: new Consents(core, { store, flows, revocations, upstreams }),
    async close() {
      unsubscribe();
      await renewals.close();
      await Promise.all([revocations.close(), tidying?.stop()]);
      store.close();
    },
  };
}
