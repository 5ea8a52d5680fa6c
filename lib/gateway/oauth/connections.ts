import { validate as isUuid } from "uuid";
import type { Page } from "@/lib/contracts";
import {
  CONNECTIONS_PAGE,
  type Connectable,
  type ConnectionQuery,
  type ConnectionView,
  type ConnectRequest,
  type ConnectResult,
} from "@/lib/contracts/gateway/connections";
import { GatehouseError, invalid } from "@/lib/contracts/errors";
import { DEFAULT_PROJECT } from "@/lib/contracts/identity/people";
import { can } from "@/lib/contracts/identity/permissions";
import type { Server } from "@/lib/contracts/gateway/servers";
import type { Configured } from "@/lib/config";
import { oncePer } from "@/lib/config/snapshot";
import type { Gateway } from "@/lib/gateway/call/gateway";
import type { Upstreams } from "@/lib/gateway/types";
import { startedBy } from "@/lib/identity/holders";
import { callerOf, type AdminPrincipal } from "@/lib/identity/principal";
import type { OauthConnection } from "@/lib/platform/generated/client";
import { newestFirst, timePage } from "@/lib/platform/keyset";
import type { Clients } from "./clients";
import { openHoldings } from "./connection-store";
import type { Credentials } from "./credentials";
import { machineProviderOf } from "./machine-tokens";
import { bind, type Provider } from "./provider";
import { revokeConnections } from "./revocations";
import { statusOf } from "./status";

type Parts = Configured & {
  gateway: Gateway;
  upstreams: Upstreams;
  broker: { credentials: Credentials; clients: Clients };
};

function viewsOf({ config, cipher, broker }: Parts, rows: OauthConnection[]): Promise<ConnectionView[]> {
  const clientsOf = oncePer((provider: Provider) => broker.clients.all(provider));
  return Promise.all(
    rows.map(async (row) => {
      const { id, slot, userId, server, provider, account, scopes, sealed, time } = row;
      const holdings = sealed ? openHoldings(cipher, slot, sealed) : undefined;
      const status = await statusOf(config.current, row, holdings, clientsOf);
      return { id, user: userId, server, provider, account, scopes, ...status, time: time.toISOString() };
    }),
  );
}

async function isActive(parts: Parts, user: string, server: Server, provider: string): Promise<boolean> {
  const binding = bind(parts.config.current, user, server, provider);
  if (typeof binding === "string") return false;
  const rows = await parts.database.prisma.oauthConnection.findMany({ where: { slot: binding.slot } });
  return (await viewsOf(parts, rows))[0]?.status === "active";
}

const takesAccounts = ({ config }: Parts, server: Server) => !machineProviderOf(config.current, server);

export async function listConnections(
  parts: Parts,
  viewer: AdminPrincipal,
  { user, server, provider, ...page }: ConnectionQuery,
): Promise<Page<ConnectionView>> {
  const { where, ...order } = newestFirst(page);
  const visible = can(viewer.role, "read") ? {} : { userId: viewer.user ?? "" };
  const rows = await parts.database.prisma.oauthConnection.findMany({
    where: { AND: [where, visible, { userId: user, server, provider }] },
    ...order,
  });
  return timePage(await viewsOf(parts, rows), page.limit);
}

/** As a change of the configuration, so that it is in the change log and in force on every replica. */
export async function revokeConnection(parts: Parts, viewer: AdminPrincipal, id: string): Promise<void> {
  await parts.config.change(viewer, async ({ transaction, notes }) => {
    const row = isUuid(id) ? await transaction.oauthConnection.findUnique({ where: { id } }) : null;
    const isOwn = row?.userId === viewer.user;
    if (!row || !(isOwn || can(viewer.role, "read")))
      throw new GatehouseError("not_found", "There is no such connection");
    if (!isOwn && !can(viewer.role, "write")) {
      throw new GatehouseError("forbidden", `The ${viewer.role} role may revoke only their own connections`);
    }
    const [before = null] = await viewsOf(parts, [row]);
    await revokeConnections(transaction, { slot: row.slot }, "The connection was revoked.");
    const name = `${row.userId} to ${row.server}`;
    notes.push({ section: "connections", name, action: "delete", before, after: null, changed: [] });
  });
}

/** A super admin may connect to any server, since some show their tools only then. */
async function mayConnect({ config, gateway }: Parts, viewer: AdminPrincipal, user: string, server: Server) {
  return can(viewer.role, "write") || gateway.mayUseServer(callerOf(config.current, user, DEFAULT_PROJECT), server);
}

/** The servers to which the viewer could connect their own account. */
export async function connectableServers(parts: Parts, viewer: AdminPrincipal): Promise<Connectable[]> {
  const { user } = viewer;
  const found: Connectable[] = [];
  for (const server of parts.config.current.servers.values()) {
    const { auth } = server;
    if (!auth || !user || !takesAccounts(parts, server) || !(await mayConnect(parts, viewer, user, server))) continue;
    const { isConnected } = await parts.broker.credentials.inspect({ user, server, auth, project: null });
    const connected = isConnected && (await isActive(parts, user, server, auth.provider));
    found.push({ server: server.name, provider: auth.provider, connected });
  }
  return found;
}

/** Connects before any call has asked for it. */
export async function connect(parts: Parts, viewer: AdminPrincipal, request: ConnectRequest): Promise<ConnectResult> {
  const { config, settings, broker, upstreams } = parts;
  const user = request.user ?? viewer.user;
  if (!user) throw invalid([{ path: "user", message: "Required with a key that belongs to no user" }]);
  if (user !== viewer.user && !can(viewer.role, "write")) {
    throw new GatehouseError("forbidden", `The ${viewer.role} role may connect only their own account`);
  }
  const server = config.current.servers.get(request.server);
  if (!server?.auth || !takesAccounts(parts, server) || !(await mayConnect(parts, viewer, user, server))) {
    throw new GatehouseError("not_found", `There is no server "${request.server}" that uses people's own accounts`);
  }

  const nextUri = settings.baseUrl + CONNECTIONS_PAGE;
  const { initiator } = startedBy(viewer);
  const delegate = initiator === user ? undefined : { actor: initiator, keyId: viewer.keyId };
  const need = { user, server, auth: server.auth, project: null, delegate, nextUri };
  let found = await broker.credentials.authorize(need);
  if (found.kind !== "authorize" && !(await isActive(parts, user, server, server.auth.provider))) {
    found = await broker.credentials.reconnect(need);
  }
  if (found.kind === "refused") {
    throw new GatehouseError(found.refusal.kind === "denied" ? "conflict" : "upstream_failed", found.refusal.reason);
  }
  if (found.kind === "authorize") return { url: found.url };
  await upstreams.rediscover(server.name, found.headers);
  return { url: null };
}
