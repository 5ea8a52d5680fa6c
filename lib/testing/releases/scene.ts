import { createHmac, randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import path from "node:path";
import { parseDocument, resolveEnvironment } from "@/lib/config/document-text";
import { startUpstream } from "@/lib/testing/mcp";

export const PASSWORD = "the fixture's password";

export const fileOf = (release: string, extension: string) => path.join(import.meta.dirname, `${release}.${extension}`);

export function documentOf(release: string, upstreamUrl: string) {
  return resolveEnvironment(parseDocument(readFileSync(fileOf(release, "yaml"))), {
    UPSTREAM: new URL(upstreamUrl).origin,
  });
}

/** The server that the documents call `hr`. */
export const startHr = () =>
  startUpstream({
    tools: { lookup: (input) => ({ ...input, ssn: "900-12-3456" }), remove: () => "removed", personal: () => "" },
  });

export function sendEvent(listenerUrl: string, email: string) {
  const [time, id, body] = [String(Math.floor(Date.now() / 1000)), randomUUID(), JSON.stringify({ email })];
  const signature = createHmac("sha256", "fixture-webhook-secret").update(`${time}.${id}.${body}`).digest("base64url");
  const headers = { "webhook-timestamp": time, "webhook-event-id": id, "webhook-signature": signature };
  return fetch(listenerUrl, { method: "POST", headers: { ...headers, "content-type": "application/json" }, body });
}
