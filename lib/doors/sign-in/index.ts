import type { IncomingMessage, ServerResponse } from "node:http";
import { ERROR_STATUS, GatehouseError } from "@/lib/contracts/errors";
import type { Configured } from "@/lib/config";
import type { Sessions } from "@/lib/identity/sessions";
import { log } from "@/lib/platform/log";
import { boundedFetch } from "@/lib/platform/outbound";
import { repeat } from "@/lib/platform/repeat";
import { AccessTokens } from "./access-tokens";
import type { AuthorizationServer } from "./authorization-server";
import { MAX_METADATA_BYTES, type Fetch } from "./clients";
import { dropExpired } from "./grants";
import { challengeOf, ENDPOINTS, metadataDocuments } from "./metadata";

const CLIENT_ENDPOINTS = [ENDPOINTS.token, ENDPOINTS.registration, ENDPOINTS.revocation];
/** The second form is where the browser comes back after the consent page. */
const BROWSER_ENDPOINT = new RegExp(`^${ENDPOINTS.authorization}(/[\\w-]+)?$`);

/** These endpoints take no cookies, so a client that runs in a page may call them. */
const CORS = new Map([
  ["access-control-allow-origin", "*"],
  ["access-control-allow-methods", "GET, POST"],
  ["access-control-allow-headers", "authorization, content-type, mcp-protocol-version, *"],
]);

function sendJson(response: ServerResponse, status: number, value: object): void {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(value));
}

function sendError(response: ServerResponse, error: unknown): void {
  if (error instanceof GatehouseError) {
    response.setHeader("connection", "close");
    return sendJson(response, ERROR_STATUS[error.code], { error: "invalid_request", error_description: error.message });
  }
  log.warn({ err: error }, "a client's sign-in was not answered");
  response.destroy();
}

/** Browser sign-in for MCP clients. `fetch` gets the URLs that clients choose. */
export async function startClientAuth(
  parts: Configured & { sessions: Sessions },
  fetch: Fetch = boundedFetch({ via: "public", timeoutMs: 2500, maxBytes: MAX_METADATA_BYTES }),
) {
  const { settings, config, database, serving } = parts;
  const tokens = new AccessTokens(parts);
  const upkeep = serving ? repeat("dropping expired sign-ins", 600_000, () => dropExpired(database)) : undefined;

  let loading: Promise<AuthorizationServer> | undefined;
  /** Loaded on first use: calls and metadata need none of it. */
  const server = () =>
    (loading ??= import("./authorization-server").then((module) =>
      module.createAuthorizationServer({ ...parts, tokens, fetch }),
    ));

  async function answer(incoming: IncomingMessage, response: ServerResponse, path: string): Promise<void> {
    const document = metadataDocuments(settings.baseUrl, config.current.settings).get(path);
    const method = CLIENT_ENDPOINTS.includes(path) ? "POST" : "GET";
    if (!BROWSER_ENDPOINT.test(path)) response.setHeaders(CORS);
    if (incoming.method === "OPTIONS") return void response.writeHead(204).end();
    if (!document && path.startsWith("/.well-known/")) throw new GatehouseError("not_found", "No such document");
    if (incoming.method !== method) {
      response.setHeader("allow", method);
      throw new GatehouseError("method_not_allowed", `Use ${method} here`);
    }
    if (document) sendJson(response, 200, document);
    else await (await server()).serve(incoming, response);
  }

  return {
    tokens,
    server,
    /** The `WWW-Authenticate` header of a 401 from `/api/mcp`. */
    challenge: challengeOf(settings.baseUrl),
    /** Takes the requests that are for the authorization server. */
    serve(incoming: IncomingMessage, response: ServerResponse): boolean {
      const [path = ""] = (incoming.url ?? "").split("?", 1);
      const isOurs = path.startsWith("/.well-known/") || CLIENT_ENDPOINTS.includes(path) || BROWSER_ENDPOINT.test(path);
      if (isOurs) answer(incoming, response, path).catch((error) => sendError(response, error));
      return isOurs;
    },
    close: async () => upkeep?.stop(),
  };
}
