import { oncePer } from "@/lib/config/snapshot";
import type { Catalog } from "@/lib/gateway/types";
import type { Client } from "./client";
import { giversOf, noteGiver } from "./givers";
import type { EndpointParts } from "./parts";
import { keyFor } from "./sessions";

// A client passes on an app's requests without saying which app made them, so we remember which it has opened.

const OPEN_MS = 24 * 3_600_000;
/** The surer sign first: a client may read every page ahead. */
const SIGNS = ["called", "read"] as const;
type Sign = (typeof SIGNS)[number];

export const serversWithApps = oncePer(
  ({ offerings }: Catalog) => new Set([...offerings].flatMap(([name, { pages }]) => (pages.length > 0 ? name : []))),
);

const keyOf = ({ origin, sessionKey }: Client, sign: Sign, server: string) =>
  keyFor(origin, "app", sessionKey ?? origin.keyId ?? "", sign, server);

export async function noteOpened(parts: EndpointParts, client: Client, sign: Sign, server: string): Promise<void> {
  if (serversWithApps(parts.upstreams.catalog()).size > 1)
    await noteGiver(parts.database, server, [keyOf(client, sign, server)]);
}

/** The one of these servers whose app the client has opened. Undefined for several: a guess would cross servers. */
export async function soleOpened(
  { database }: EndpointParts,
  client: Client,
  servers: readonly string[],
): Promise<string | undefined> {
  for (const sign of SIGNS) {
    const keys = servers.map((server) => keyOf(client, sign, server));
    const opened = [...(await giversOf(database, keys, OPEN_MS)).values()];
    if (opened.length > 0) return opened.length === 1 ? opened[0] : undefined;
  }
  return undefined;
}
