import { isJsonObject, parseJson, stringifyJson, type JsonObject } from "@/lib/contracts/json";
import { isLoopbackHost } from "@/lib/platform/addresses";
import { GRANT_TYPES } from "./metadata";

export const MAX_METADATA_BYTES = 16 * 1024;
const MAX_NAME_LENGTH = 80;

const KEPT_FIELDS = [
  "client_id",
  "redirect_uris",
  "token_endpoint_auth_method",
  "token_endpoint_auth_methods_supported",
  "token_endpoint_auth_signing_alg",
  "jwks",
  "jwks_uri",
];

/** One line, without the invisible characters that can reorder or hide the text around it. */
function plainName(name: unknown): string {
  if (typeof name !== "string") return "";
  const visible = name.replace(/\s+/g, " ").replace(/[\p{C}\p{Default_Ignorable_Code_Point}]/gu, "");
  return [...visible.trim()].slice(0, MAX_NAME_LENGTH).join("");
}

/**
 * Clients describe themselves loosely, and all get the same thing here. As native applications they may redirect to
 * HTTPS, to loopback on any port and to a scheme of their own, and they always need consent.
 */
export function plainClient(given: JsonObject): JsonObject {
  const name = plainName(given.client_name);
  return {
    ...Object.fromEntries(Object.entries(given).filter(([key, value]) => KEPT_FIELDS.includes(key) && value !== null)),
    ...(name && { client_name: name }),
    application_type: "native",
    grant_types: GRANT_TYPES,
    response_types: ["code"],
  };
}

export type Fetch = (url: string | URL | Request, init?: RequestInit) => Promise<Response>;

/** Fetches a client's metadata document, which is read like a registration, or its keys. */
export function fetchingPlainClients(fetch: Fetch): Fetch {
  return async (url, init) => {
    const response = await fetch(url, { headers: { accept: "application/json" }, signal: init?.signal });
    if (response.status !== 200) return response;
    const given = parseJson(await response.text());
    const plain = isJsonObject(given) && "client_id" in given ? plainClient(given) : given;
    const headers = { "cache-control": response.headers.get("cache-control") ?? "" };
    return new Response(stringifyJson(plain), { headers });
  };
}

/** Registered ids are random, so one that is a URL is that of a metadata document. */
export const publisherOf = (clientId: string) => URL.parse(clientId)?.host ?? null;

/** Where a code is sent, as a person should read it. Anyone can put any host after an app's own scheme. */
export function describeRedirect(uri: string): { destination: string; is_local: boolean } {
  const { protocol, host, hostname } = new URL(uri);
  return protocol === "https:" || protocol === "http:"
    ? { destination: host, is_local: isLoopbackHost(hostname) }
    : { destination: `${protocol}//${host}`, is_local: true };
}
