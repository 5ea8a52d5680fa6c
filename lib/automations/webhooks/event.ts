import { GatehouseError } from "@/lib/contracts/errors";
import { JsonDepthError, parseJson } from "@/lib/contracts/json";
import { LIMITS } from "@/lib/contracts/limits";
import type { HttpRequest } from "@/lib/platform/exchange";
import { Refusal } from "./refusal";

const TOLERANCE_S = 300;
const UUID_V4 = /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/i;

/** What a sender signs, exactly as it was sent. */
export interface SignedEvent {
  readonly timestamp: string;
  readonly eventId: string;
  readonly body: Buffer;
}

/** The one refusal whose hint quotes the body. */
export const NOT_JSON = "The body is not valid JSON";

const bad = (message: string, hint?: string) => new Refusal("invalid_request", message, () => hint);

export async function readBody(request: HttpRequest): Promise<Buffer> {
  try {
    return await request.body(LIMITS.webhookBodyBytes);
  } catch (error) {
    if (!(error instanceof GatehouseError)) throw error;
    const limit = LIMITS.webhookBodyBytes.toLocaleString("en");
    throw bad(
      error.code === "too_large" ? `The body is larger than the limit of 64 KiB (${limit} bytes)` : error.message,
    );
  }
}

export function readEvent(request: Pick<HttpRequest, "header">, body: Buffer, now = Date.now()): SignedEvent {
  const timestamp = request.header("webhook-timestamp");
  const eventId = request.header("webhook-event-id");
  if (!timestamp) throw bad("The Webhook-Timestamp header is missing");
  if (!eventId) throw bad("The Webhook-Event-Id header is missing");
  if (!/^\d{1,20}$/.test(timestamp))
    throw bad("Invalid timestamp: Webhook-Timestamp must be Unix time in whole seconds");
  const ahead = Number(timestamp) - Math.floor(now / 1000);
  if (Math.abs(ahead) > TOLERANCE_S) {
    const isInMilliseconds = Math.abs(Number(timestamp) - now) < 86_400_000;
    throw bad(
      "Invalid timestamp: Webhook-Timestamp must be within 5 minutes of the server's time",
      isInMilliseconds
        ? "The timestamp is in milliseconds. Send seconds."
        : `The timestamp is ${Math.abs(ahead)} s ${ahead > 0 ? "ahead" : "behind"}. Check the sender's clock, and sign each retry anew.`,
    );
  }
  if (!UUID_V4.test(eventId)) throw bad("Invalid event ID: Webhook-Event-Id must be a UUID v4");
  return { timestamp, eventId, body };
}

// It drops a byte-order mark.
const utf8 = new TextDecoder("utf-8", { fatal: true });

/** The body as text that is known to be JSON. */
export function jsonText(body: Buffer): string {
  try {
    const text = utf8.decode(body);
    parseJson(text);
    return text;
  } catch (error) {
    if (error instanceof JsonDepthError) throw bad(error.message);
    throw error instanceof SyntaxError
      ? bad(NOT_JSON, error.message)
      : bad("The body is not valid JSON: it is not UTF-8");
  }
}
