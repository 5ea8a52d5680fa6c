import { hostHeaderValidationResponse, localhostAllowedHostnames } from "@modelcontextprotocol/server";
import { refusal } from "./node-adapter.ts";
import type { HttpTransportConfig, RequestHook } from "./transport.ts";

/** Keeps web pages out, also those that point a name of their own at this address, unless their origin is allowed. */
export function browserGuard(
  config: HttpTransportConfig,
  address: { hostname: string; loopback: boolean },
): RequestHook {
  const local = [...localhostAllowedHostnames(), address.hostname];
  const hosts = [...local, ...(config.allowedHosts ?? []).map((host) => host.toLowerCase())];
  const origins = (config.allowedOrigins ?? []).map((origin) => new URL(origin).origin);

  return ({ request, set }) => {
    const wrongHost = (address.loopback || config.allowedHosts) && hostHeaderValidationResponse(request, hosts);
    if (wrongHost) return wrongHost;

    const origin = request.headers.get("origin");
    if (origin === null) return undefined;
    if (origin === "null" || !origins.includes(origin)) {
      const isLocal = address.loopback && URL.canParse(origin) && local.includes(new URL(origin).hostname);
      return isLocal ? undefined : refusal(403, "This origin is not in the server's allowedOrigins");
    }

    Object.assign(set.headers, {
      "access-control-allow-origin": origin,
      "access-control-expose-headers": "mcp-session-id",
      vary: "origin",
    });
    if (request.method !== "OPTIONS") return undefined;
    const headers = {
      "access-control-allow-methods": "GET, POST, DELETE",
      "access-control-allow-headers": request.headers.get("access-control-request-headers") ?? "",
    };
    return new Response(null, { status: 204, headers });
  };
}
