import type { IncomingMessage, ServerResponse } from "node:http";
import { REQUEST_ID_HEADER } from "@/lib/platform/exchange";
import type { ProcessSettings } from "@/lib/platform/settings";
import { errorReply } from "./errors";
import { NodeRequest, writeReply } from "./node-adapter";
import { foreignOrigin } from "./origin";

const MCP_URL = /^\/api\/mcp\/?(\?|$)/;
const EXPOSED = `mcp-session-id, mcp-protocol-version, www-authenticate, retry-after, ${REQUEST_ID_HEADER}`;

/**
 * Lets the pages of `GATEHOUSE_ALLOWED_ORIGINS` call the MCP endpoint and read its answers, refusals included. It never
 * allows credentials, so no cookie counts. The sign-in routes take none either, and are open to every origin.
 */
export function applyCors(
  incoming: IncomingMessage,
  response: ServerResponse,
  { allowedOrigins }: ProcessSettings,
): "answered" | undefined {
  const { origin } = incoming.headers;
  if (origin === undefined || !MCP_URL.test(incoming.url ?? "")) return undefined;
  const isAllowed = allowedOrigins.includes(origin);
  response.setHeader("vary", "origin");
  if (isAllowed)
    response.setHeader("access-control-allow-origin", origin).setHeader("access-control-expose-headers", EXPOSED);
  if (incoming.method !== "OPTIONS") return undefined;

  const headers = {
    "access-control-allow-methods": "GET, POST, DELETE",
    // No fixed list would do: a tool's schema names its own `Mcp-Param-` headers.
    "access-control-allow-headers": incoming.headers["access-control-request-headers"] ?? "",
    "access-control-max-age": "600",
  };
  const reply = isAllowed ? { status: 204, headers } : errorReply(foreignOrigin());
  writeReply(response, new NodeRequest(incoming, response, []), reply);
  return "answered";
}
