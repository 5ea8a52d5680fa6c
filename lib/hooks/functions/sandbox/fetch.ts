import { z } from "zod";
import { FUNCTION_LIMITS, parseAllowedHost } from "@/lib/contracts/hooks/functions";
import { sendRequest } from "@/lib/platform/outbound";
import type { Answer } from "./guest";

export const fetchRequestSchema = z.object({
  url: z.string(),
  method: z.string(),
  headers: z.array(z.tuple([z.string(), z.string()])),
  body: z.string().nullable(),
});

/** An entry without a port allows any. `*.example.org` allows its subdomains, and not `example.org` itself. */
export function isAllowedHost(url: URL, allowedHosts: readonly string[]): boolean {
  const port = Number(url.port || (url.protocol === "https:" ? 443 : 80));
  return allowedHosts.map(parseAllowedHost).some((allowed) => {
    if (!allowed || (allowed.port ?? port) !== port) return false;
    return allowed.subdomains ? url.hostname.endsWith(`.${allowed.host}`) : url.hostname === allowed.host;
  });
}

/** Rejects with a message for the function's author. */
export async function fetchFor(
  wanted: z.infer<typeof fetchRequestSchema>,
  allowedHosts: readonly string[],
  signal: AbortSignal,
): Promise<Answer["reply"]> {
  const url = URL.canParse(wanted.url) ? new URL(wanted.url) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw new Error("Expected an http:// or https:// URL");
  if (url.username || url.password) throw new Error("Put credentials in a header, not in the URL");
  if (!isAllowedHost(url, allowedHosts)) throw new Error(`${url.host} is not in the function's allowed_hosts`);
  // A shared proxy would route by it, past the list.
  if (wanted.headers.some(([name]) => name.toLowerCase() === "host")) throw new Error("The Host header cannot be set");

  const reply = await sendRequest({
    url,
    via: "admin",
    method: wanted.method.toUpperCase(),
    headers: Object.fromEntries(wanted.headers),
    body: wanted.body ?? undefined,
    timeoutMs: FUNCTION_LIMITS.timeoutMs,
    maxBytes: FUNCTION_LIMITS.fetchReplyBytes,
    signal,
  });
  const headers = Object.entries(reply.headers).map(([name, value]) => [name, [value].flat().join(", ")]);
  return { status: reply.status, headers: Object.fromEntries(headers), body: new TextDecoder().decode(reply.body) };
}
