import net from "node:net";
import type { OAuthProvider } from "@/lib/contracts/gateway/oauth-providers";
import { addressProblem, isLoopbackHost, urlProblem, type Trust } from "@/lib/platform/addresses";

type Source = OAuthProvider["discovered"];

export const bareHost = (url: string) => new URL(url).hostname.replace(/^\[|\]$/g, "");

/** A URL from a server's metadata is no admin's. It may be private only on the private host of that very server. */
export function trustOf(discovered: Source, url: string): Trust {
  if (!discovered) return "admin";
  const [host, serverHost] = [bareHost(url), bareHost(discovered.server_url)];
  const isSameHost = host === serverHost || (isLoopbackHost(host) && isLoopbackHost(serverHost));
  return discovered.private_host && isSameHost ? "admin" : "public";
}

/** What can be told of an endpoint before it is dialled. A host name is judged again each time it is. */
export function endpointProblem(discovered: Source, url: string): string | undefined {
  if (!URL.canParse(url) || !/^https?:$/.test(new URL(url).protocol)) return "It is not an http:// or https:// URL";
  if (trustOf(discovered, url) === "admin") return urlProblem(url);
  const host = bareHost(url);
  const problem = net.isIP(host) ? addressProblem(host, "public") : undefined;
  if (problem || isLoopbackHost(host)) return problem ?? `${host} is not a public address`;
  return new URL(url).protocol === "https:" ? undefined : "A URL from a server's metadata must use https";
}
