import { createHmac, randomUUID } from "node:crypto";
import type { IncomingHttpHeaders, ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import type { adminClient } from "@/lib/testing/admin-client";
import { listen } from "@/lib/testing/mcp/listen";

type Admin = ReturnType<typeof adminClient>;

export const SECRET = "a-secret-that-the-sender-knows";

export function signedHeaders(
  secret: string,
  body: string | Buffer,
  { eventId = randomUUID() as string, timestamp = String(Math.floor(Date.now() / 1000)) } = {},
) {
  return {
    "content-type": "application/json",
    "webhook-timestamp": timestamp,
    "webhook-event-id": eventId,
    "webhook-signature": createHmac("sha256", secret)
      .update(`${timestamp}.${eventId}.`)
      .update(body)
      .digest("base64url"),
  };
}

/** A header whose value is undefined is left out. */
export async function post(url: string, body: string | Buffer, headers: Record<string, string | undefined>) {
  const given = Object.entries(headers).filter((header): header is [string, string] => header[1] !== undefined);
  const response = await fetch(url, { method: "POST", headers: given, body: body as string });
  return { status: response.status, body: await response.json() };
}

export function sendEvent(url: string, payload: unknown, secret = SECRET) {
  const body = JSON.stringify(payload);
  return post(url, body, signedHeaders(secret, body));
}

/** Publishes an automation under a fresh name. Its trigger is a webhook with `SECRET`, unless `more` says otherwise. */
export function addAutomation(admin: Admin, steps: object[] = [], more: object = {}) {
  const trigger = { type: "webhook", secret: SECRET };
  return admin.api("POST", "/automations", { name: randomUUID(), published: true, trigger, steps, ...more });
}

/** Gives the run once it has one of these statuses. */
export async function runWhen(admin: Admin, id: string, statuses = ["succeeded", "failed", "cancelled"]) {
  for (const giveUpAt = Date.now() + 40_000; ; await sleep(20)) {
    const run = await admin.api("GET", `/runs/${id}`);
    if (statuses.includes(run.status)) return run;
    if (Date.now() > giveUpAt) throw new Error(`The run is not ${statuses}: ${JSON.stringify(run)}`);
  }
}

export async function startRun(admin: Admin, steps: object[], payload: unknown = {}): Promise<string> {
  const { name } = await addAutomation(admin, steps);
  return (await admin.api("POST", `/automations/${name}/runs`, { payload })).id;
}

export const runToEnd = async (admin: Admin, steps: object[], payload?: unknown) =>
  runWhen(admin, await startRun(admin, steps, payload));

interface Received {
  method?: string;
  url: string;
  headers: IncomingHttpHeaders;
  body: string;
}

/** An HTTP server that records its requests. It answers `{}` where `routes` has nothing for the path. */
export async function startTarget() {
  const requests: Received[] = [];
  const routes: Record<string, (response: ServerResponse, request: Received) => unknown> = {};
  const server = await listen(async (incoming, response) => {
    const request = {
      method: incoming.method,
      url: incoming.url ?? "",
      headers: incoming.headers,
      body: await text(incoming),
    };
    requests.push(request);
    await (routes[request.url] ?? (() => response.end("{}")))(response, request);
  });
  return {
    ...server,
    routes,
    requests,
    sentTo: (start: string) => requests.filter(({ url }) => url.startsWith(start)),
  };
}
