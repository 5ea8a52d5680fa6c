import { oncePer, type Snapshot } from "@/lib/config/snapshot";
import type { Grant } from "@/lib/contracts/identity/people";
import type { Server } from "@/lib/contracts/gateway/servers";
import type { Caller } from "@/lib/engine";

const keyOf = (kind: "user" | "group", holder: string, server: string, tool = "") =>
  `${kind}\0${holder}\0${server}\0${tool}`;

/** When each holder's access to a server or a tool ends. */
const expiriesOf = oncePer((grants: ReadonlyMap<string, Grant>) => {
  const expiries = new Map<string, number>();
  for (const { user, group, server, tool, expires_at } of grants.values()) {
    const key = user === undefined ? keyOf("group", group ?? "", server, tool) : keyOf("user", user, server, tool);
    expiries.set(key, Math.max(expiries.get(key) ?? 0, expires_at ? Date.parse(expires_at) : Infinity));
  }
  return expiries;
});

/** Whether the server is open to the user: for one tool, or as a whole when none is named. */
export function isGranted(
  snapshot: Snapshot,
  { user }: Caller,
  server: Server,
  upstreamName?: string,
  now = Date.now(),
): boolean {
  if (server.access === "everyone") return true;
  const expiries = expiriesOf(snapshot.grants);
  const holds = (kind: "user" | "group", holder: string) =>
    [undefined, upstreamName].some((tool) => (expiries.get(keyOf(kind, holder, server.name, tool)) ?? 0) > now);
  return holds("user", user.id) || user.groups.some((group) => holds("group", group));
}
