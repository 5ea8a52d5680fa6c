import { isJsonObject, type JsonObject } from "@/lib/contracts/json";
import type { Origin } from "@/lib/gateway/types";
import { abilitiesOf, APPS, type Abilities } from "@/lib/gateway/wire/capabilities";
import { objectOrEmpty, RpcError, type RpcRequest } from "@/lib/gateway/wire/json-rpc";
import { decodeHeaderValue, mirroredName } from "@/lib/gateway/wire/mirrored-headers";
import { LEGACY_REVISIONS, LOG_LEVELS, META, MODERN_REVISION, RPC } from "@/lib/gateway/wire/revisions";
import type { HttpRequest } from "@/lib/platform/exchange";
import { abilitiesInSessionId, keyFor, type Sessions } from "./sessions";

export const SESSION_HEADER = "mcp-session-id";
export const REVISION_HEADER = "mcp-protocol-version";
const SESSION_NOT_FOUND = -32001;

/** The sender of one request. */
export interface Client {
  readonly origin: Origin;
  readonly http: HttpRequest;
  readonly isModern: boolean;
  readonly abilities: Abilities;
  readonly logLevel?: string;
  readonly sessionKey?: string;
}

export function acceptsStream(http: HttpRequest): boolean {
  return /text\/event-stream|\*\/\*/i.test(http.header("accept") ?? "*/*");
}

export function namesStream(http: HttpRequest): boolean {
  return /text\/event-stream/i.test(http.header("accept") ?? "");
}

export function prefersStream(http: HttpRequest): boolean {
  return http.header("accept")?.startsWith("text/event-stream") ?? false;
}

export function headerMismatch(header: string): RpcError {
  return new RpcError(RPC.headerMismatch, `The ${header} header is missing or disagrees with the body`, undefined, 400);
}

function unsupported(requested: string): RpcError {
  const data = { supported: [MODERN_REVISION], requested };
  return new RpcError(RPC.unsupportedRevision, "Unsupported protocol version", data, 400);
}

export function isModernRequest(http: HttpRequest, params: JsonObject): boolean {
  return objectOrEmpty(params._meta)[META.revision] !== undefined || http.header(REVISION_HEADER) === MODERN_REVISION;
}

export function modernClient(http: HttpRequest, origin: Origin, { method, params }: RpcRequest): Client {
  const {
    [META.revision]: revision,
    [META.capabilities]: capabilities,
    [META.logLevel]: logLevel,
  } = objectOrEmpty(params._meta);
  const invalid = (key: string) => new RpcError(RPC.invalidParams, `_meta has no valid ${key}`, undefined, 400);
  if (typeof revision !== "string") throw invalid(META.revision);
  if (!isJsonObject(capabilities)) throw invalid(META.capabilities);
  if (logLevel !== undefined && !LOG_LEVELS.includes(logLevel)) throw invalid(META.logLevel);
  if (http.header(REVISION_HEADER) !== revision) throw headerMismatch("MCP-Protocol-Version");
  if (revision !== MODERN_REVISION) throw unsupported(revision);
  if (http.header("mcp-method") !== method) throw headerMismatch("Mcp-Method");
  const name = mirroredName(method, params);
  const named = http.header("mcp-name");
  if (name !== undefined && (named === undefined || decodeHeaderValue(named) !== name))
    throw headerMismatch("Mcp-Name");
  return {
    origin,
    http,
    isModern: true,
    abilities: abilitiesOf(capabilities),
    logLevel: logLevel as string | undefined,
  };
}

/** A client without a session is served too, but cannot be asked anything. */
export async function legacyClient(http: HttpRequest, origin: Origin, sessions: Sessions): Promise<Client> {
  const revision = http.header(REVISION_HEADER);
  if (revision !== undefined && !LEGACY_REVISIONS.some((known) => known === revision)) throw unsupported(revision);
  const id = http.header(SESSION_HEADER);
  if (!id) return { origin, http, isModern: false, abilities: 0 };

  const abilities = abilitiesInSessionId(id);
  const sessionKey = keyFor(origin, id);
  const state = abilities === undefined ? undefined : await sessions.stateOf(sessionKey);
  if (abilities === undefined || !state || state.ended)
    throw new RpcError(SESSION_NOT_FOUND, "Session not found", undefined, 404);
  return {
    origin,
    http,
    isModern: false,
    abilities: acceptsStream(http) ? abilities : abilities & APPS,
    logLevel: state.logLevel,
    sessionKey,
  };
}
