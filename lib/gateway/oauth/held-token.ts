import type { Snapshot } from "@/lib/config/snapshot";
import type { Server } from "@/lib/contracts/gateway/servers";
import type { CredentialRequest } from "@/lib/gateway/call/credentials";
import type { Origin } from "@/lib/gateway/types";
import type { Credentials } from "./credentials";
import { bind } from "./provider";

/** Names the user's connection for this server, as notices of its changes do. */
export function slotOf(snapshot: Snapshot, { user }: Origin, server: Server): string | undefined {
  const binding = server.auth && bind(snapshot, user.id, server, server.auth.provider);
  return typeof binding === "object" ? binding.slot : undefined;
}

/** The headers with the user's token, renewed if it is due. Unlike a call, this does not ask them to connect. */
export async function heldToken(credentials: Credentials, { origin, server, auth }: CredentialRequest) {
  const { isConnected } = await credentials.inspect({ user: origin.user.id, server, auth, project: origin.project });
  const credential = isConnected ? await credentials.obtain({ origin, server, auth }) : undefined;
  return credential?.kind === "ready" ? credential.headers : undefined;
}
