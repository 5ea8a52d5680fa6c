import { createHmac, randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";

export interface WebhookTarget {
  url: string;
  /** The HMAC secret of a Gatehouse listener, as it was shown. With it, requests are signed. */
  secret?: string;
  headers?: Record<string, string>;
  /** For each attempt. Default 5,000. */
  timeoutMs?: number;
}

const RETRY_WAITS_MS = [200, 1_000];

/** Rejects with the cause when the event could not be delivered. The cause never holds the URL, which may be secret. */
export async function sendWebhook(target: WebhookTarget, body: string): Promise<void> {
  // One id for every attempt, so that the listener acts once.
  const eventId = randomUUID();
  for (let attempt = 0; ; attempt++) {
    const status = await post(target, eventId, body);
    if (status !== undefined && (status < 300 || status === 409)) return;
    const wait = status === undefined || status === 429 || status >= 500 ? RETRY_WAITS_MS[attempt] : undefined;
    if (wait === undefined) throw new Error(status ? `The listener answered ${status}` : "The listener did not answer");
    await setTimeout(wait);
  }
}

async function post(target: WebhookTarget, eventId: string, body: string): Promise<number | undefined> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const headers = new Headers(target.headers);
  headers.set("content-type", "application/json");
  headers.set("webhook-timestamp", timestamp);
  headers.set("webhook-event-id", eventId);
  if (target.secret) {
    const hmac = createHmac("sha256", target.secret).update(`${timestamp}.${eventId}.${body}`);
    headers.set("webhook-signature", hmac.digest("base64url"));
  }
  try {
    const signal = AbortSignal.timeout(target.timeoutMs ?? 5_000);
    const response = await fetch(target.url, { method: "POST", headers, body, signal, redirect: "manual" });
    await response.body?.cancel();
    return response.status;
  } catch {
    return undefined;
  }
}
