import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import { GatehouseError, messageOf } from "@/lib/contracts/errors";
import { isJsonObject, parseJson, stringifyJson } from "@/lib/contracts/json";
import { formatBytes } from "@/lib/contracts/limits";
import { MAX_METADATA_BYTES, plainClient } from "./clients";
import { ENDPOINTS, resourceOf, SCOPE } from "./metadata";

const AUTHORIZATION_PARAMS = [
  "client_id",
  "redirect_uri",
  "response_type",
  "state",
  "code_challenge",
  "code_challenge_method",
  "resource",
];

/** There is one resource and one scope. Any spelling of the first is taken, and any wish for the second. */
function plainParams(given: URLSearchParams, baseUrl: string): [string, string][] {
  const isOurs = (resource: string) =>
    [baseUrl, resourceOf(baseUrl)].includes(URL.parse(resource)?.href.replace(/\/$/, "") ?? "");
  return [...given].filter(([name, value]) => name !== "scope" && !(name === "resource" && isOurs(value)));
}

function plainUrl(url: string, baseUrl: string): string {
  const { pathname, searchParams } = new URL(url, baseUrl);
  if (pathname !== ENDPOINTS.authorization) return pathname;
  const kept = plainParams(searchParams, baseUrl).filter(
    ([name, value]) => AUTHORIZATION_PARAMS.includes(name) || (name === "prompt" && value === "none"),
  );
  return `${pathname}?${new URLSearchParams([...kept, ["scope", SCOPE]])}`;
}

function plainRegistration(text: string): string {
  try {
    const given = parseJson(text);
    return stringifyJson(isJsonObject(given) ? plainClient(given) : given);
  } catch (error) {
    throw new GatehouseError("invalid_request", `The body is not JSON: ${messageOf(error)}`);
  }
}

async function readText(incoming: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of incoming.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_METADATA_BYTES) {
      throw new GatehouseError("too_large", `The body is larger than ${formatBytes(MAX_METADATA_BYTES)}`);
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

/** The request as the library should see it: sent to the public URL, whatever it claims, and in its strict terms. */
export async function plainRequest(incoming: IncomingMessage, baseUrl: string): Promise<IncomingMessage> {
  const url = plainUrl(incoming.url ?? "/", baseUrl);
  const text = await readText(incoming);
  const body = Buffer.from(
    url === ENDPOINTS.registration
      ? plainRegistration(text)
      : String(new URLSearchParams(plainParams(new URLSearchParams(text), baseUrl))),
  );
  const { host, protocol } = new URL(baseUrl);
  const { authorization, cookie, "content-type": type } = incoming.headers;
  const headers = {
    host,
    "x-forwarded-proto": protocol.slice(0, -1),
    accept: url.startsWith(ENDPOINTS.authorization) ? "text/html" : "application/json",
    "content-length": String(body.length),
    "content-type": type,
    authorization,
    cookie,
  };
  const { method, socket } = incoming;
  return Object.assign(Readable.from([body]), { method, url, headers, socket }) as unknown as IncomingMessage;
}
