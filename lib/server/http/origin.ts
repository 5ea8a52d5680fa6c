import net from "node:net";
import { GatehouseError } from "@/lib/contracts/errors";
import { isLoopbackHost } from "@/lib/platform/addresses";
import type { HttpRequest } from "@/lib/platform/exchange";
import type { ProcessSettings } from "@/lib/platform/settings";

const parseUrl = (text: string) => (URL.canParse(text) ? new URL(text) : undefined);

/** A browser attaches the session cookie by itself, so a write must come from one of our own pages. */
export function refuseCrossSiteWrite(request: HttpRequest, { baseUrl }: ProcessSettings): void {
  if (request.method === "GET" || request.method === "HEAD") return;
  const site = request.header("sec-fetch-site");
  const origin = request.header("origin");
  const isOwnOrigin = origin === undefined || origin === baseUrl || parseUrl(origin)?.host === request.header("host");
  if (!isOwnOrigin || (site !== undefined && site !== "same-origin" && site !== "none")) {
    throw new GatehouseError("forbidden", "A page on another site cannot make changes here");
  }
}

export function foreignOrigin(): GatehouseError {
  return new GatehouseError(
    "forbidden",
    "Requests from this Origin are not allowed: add it to GATEHOUSE_ALLOWED_ORIGINS",
  );
}

function isAllowedOrigin(origin: string, { baseUrl, allowedOrigins }: ProcessSettings): boolean {
  return origin === baseUrl || allowedOrigins.includes(origin) || isLoopbackHost(parseUrl(origin)?.hostname ?? "");
}

let lastGoodHost: string | undefined;

/** MCP's defence against DNS rebinding and against pages on other sites. */
export function refuseForeignBrowser(request: HttpRequest, settings: ProcessSettings): void {
  const origin = request.header("origin");
  if (origin !== undefined && !isAllowedOrigin(origin, settings)) throw foreignOrigin();
  const host = request.header("host") ?? "";
  const checked = `${settings.baseUrl} ${host}`;
  if (checked === lastGoodHost) return;

  const name = parseUrl(`http://${host}`)?.hostname ?? "";
  // Rebinding needs a DNS name. A server that others can reach has names, such as a container's, that we cannot know.
  const isSafe = isLoopbackHost(name) || net.isIP(name) !== 0 || name === new URL(settings.baseUrl).hostname;
  if (!isSafe && isLoopbackHost(settings.host) && !settings.allowedHosts.includes(name)) {
    throw new GatehouseError(
      "forbidden",
      "The Host header does not name this server: add the name to GATEHOUSE_ALLOWED_HOSTS, or set GATEHOUSE_URL",
    );
  }
  if (isSafe) lastGoodHost = checked;
}
