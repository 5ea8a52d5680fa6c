import type { Snapshot } from "@/lib/config/snapshot";
import type { ConnectionView } from "@/lib/contracts/gateway/connections";
import { lockOutOf } from "@/lib/identity/deleted-users";
import type { OauthConnection } from "@/lib/platform/generated/client";
import { isReplaceable, type Client } from "./clients";
import { hasLapsed, isSpent, suffices, type Grant, type Holdings } from "./grants";
import { authsOf, bind, type Provider } from "./provider";

type Status = Pick<ConnectionView, "status" | "problem">;

const ACTIVE: Status = { status: "active", problem: null };
const expired = (problem: string): Status => ({ status: "expired", problem });
const unavailable = (problem: string): Status => ({ status: "unavailable", problem });
const ENDED = expired("The provider has ended it");
const CLIENT_REFUSED = "The provider refuses the client's id or secret. An admin must correct them";

function statusOfGrant(provider: Provider, grant: Grant, client: Client | undefined): Status {
  if (!isSpent(grant)) return ACTIVE;
  if (client?.isDead && grant.refreshToken) {
    return isReplaceable(provider)
      ? expired("The client that it was made with has expired")
      : unavailable(CLIENT_REFUSED);
  }
  if (hasLapsed(grant)) return expired("Its token has ended, and cannot be renewed");
  if (grant.failure) return unavailable(`The provider did not renew its token: ${grant.failure.reason}`);
  return grant.isRejected ? unavailable("The server refuses its token") : ACTIVE;
}

/** Whether a call could work with a connection, from all that is known without asking the provider. */
export async function statusOf(
  snapshot: Snapshot,
  row: Pick<OauthConnection, "userId" | "server" | "provider" | "slot">,
  holdings: Holdings | undefined,
  clientsOf: (provider: Provider) => Promise<readonly Client[]>,
): Promise<Status> {
  if (!holdings) return ENDED;
  const server = snapshot.servers.get(row.server);
  if (!server) return unavailable(`There is no server "${row.server}"`);
  const binding = lockOutOf(snapshot, row.userId) ?? bind(snapshot, row.userId, server, row.provider);
  if (typeof binding === "string") return unavailable(binding);
  if (binding.slot !== row.slot) return expired("The settings of the server or its provider have changed");

  const { provider } = binding;
  const needs = authsOf(server).filter((auth) => auth.provider === row.provider);
  const useful = holdings.grants.filter((grant) => needs.some(({ scopes }) => suffices(provider, grant, scopes)));
  const clients = await clientsOf(provider);
  const statuses = useful.map((grant) => statusOfGrant(provider, grant, clients[grant.generation ?? 0]));
  return statuses.includes(ACTIVE) ? ACTIVE : (statuses[0] ?? expired("It lacks scopes that the server's tools need"));
}
