import { createHash, randomUUID } from "node:crypto";

/** A server that lists this among its experimental capabilities gets, under this key of `_meta`, a name for the user. */
export const CALLER_KEY = "gatehouse/caller";

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/** Names the client of a message. `clientName` is what a stateless client calls itself. */
export type Identify = (message: { method: string; clientName?: string }) => string;

/** Short, safe to log, and never a credential or the id of another kind of client. */
function idOf(kind: "user" | "client", ...facts: unknown[]): string {
  return `${kind}:${createHash("sha256").update(JSON.stringify(facts)).digest("hex").slice(0, 32)}`;
}

/** A gateway is one connection for many users, so the one that it names comes before all that the transport knows. */
export function userBehindGateway(meta: Record<string, unknown> | undefined): string | undefined {
  const name = meta?.[CALLER_KEY];
  return typeof name === "string" ? idOf("user", name) : undefined;
}

/** For a connection that is one client's alone. */
export const always =
  (sessionId: string): Identify =>
  () =>
    sessionId;

/**
 * A client that begins with `initialize` is given a session id to send back. Nothing is kept under it, so any replica
 * serves it. The stateless revision has no such thing, so there a credential stands for the client, or else its address.
 */
export function httpClient({ headers }: Request, address: string | undefined, reply: Record<string, string>): Identify {
  return ({ method, clientName }) => {
    if (method === "initialize") return (reply["mcp-session-id"] ??= randomUUID());
    const session = headers.get("mcp-session-id") ?? "";
    if (UUID.test(session)) return session;
    const credentials = [headers.get("authorization"), headers.get("x-api-key")];
    return credentials.some(Boolean)
      ? idOf("client", credentials)
      : idOf("client", address, clientName, headers.get("user-agent"));
  };
}
