import { setTimeout as sleep } from "node:timers/promises";
import { oncePer } from "@/lib/config/snapshot";
import { denialSchema } from "@/lib/contracts/hooks/contextual-access";
import { messageOf } from "@/lib/contracts/errors";
import type { Endpoint, Extension } from "@/lib/contracts/hooks/extensions";
import { isJsonObject, parseJson, stringifyJson, type Json } from "@/lib/contracts/json";
import { LIMITS } from "@/lib/contracts/limits";
import { scrubValues } from "@/lib/engine/scrub";
import type { Verdict } from "@/lib/engine";
import { createDispatcher, dispatchers, OutboundError, sendRequest } from "@/lib/platform/outbound";

/** An override is no larger than what it may replace. */
const MAX_REPLY_BYTES: Record<Endpoint, number> = {
  access: LIMITS.toolResultBytes,
  pre: LIMITS.requestBytes,
  post: LIMITS.toolResultBytes,
  health: 64 * 1024,
};
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;

export type Failure = Extract<Verdict, { action: "fail" }>;
export const failure = (reason: string, status: Failure["status"] = "ERROR"): Failure => ({
  action: "fail",
  status,
  reason,
});

export interface Reply {
  readonly status: number;
  /** The text itself when it is not JSON. */
  readonly body: Json;
}

/** What came of one request: an answer to read, a denial, or a failure. */
export type Exchange = { readonly reply?: Reply } & (
  | { readonly outcome?: undefined; readonly reply: Reply }
  | { readonly outcome: Failure | Extract<Verdict, { action: "deny" }>; readonly isTransient?: boolean }
);

export const credentialsOf = oncePer(({ auth }: Extension): readonly string[] =>
  auth?.type === "bearer" && auth.token ? [auth.token] : [],
);

/** By item, so that a new certificate never finds a connection that the old one opened. */
const dispatcherOf = oncePer(({ auth }: Extension) => {
  if (auth?.type === "mtls") return createDispatcher("admin", { cert: auth.cert, key: auth.key ?? "", ca: auth.ca });
  return auth?.ca ? createDispatcher("admin", { ca: auth.ca }) : dispatchers.admin;
});

/** One attempt. Never rejects. */
export async function exchange(
  extension: Extension,
  endpoint: Endpoint,
  body: object | undefined,
  { timeoutMs = extension.timeout_ms, traceparent }: { timeoutMs?: number; traceparent?: string } = {},
): Promise<Exchange> {
  const [token] = credentialsOf(extension);
  const text = body && stringifyJson(body);
  try {
    const received = await sendRequest({
      url: extension.endpoints[endpoint] ?? "",
      via: dispatcherOf(extension),
      method: body ? "POST" : "GET",
      headers: {
        accept: "application/json",
        ...(body && { "content-type": "application/json" }),
        ...(token && { authorization: `Bearer ${token}` }),
        ...(traceparent && { traceparent }),
      },
      body: text,
      timeoutMs,
      maxBytes: MAX_REPLY_BYTES[endpoint],
    });
    return judge({ status: received.status, body: readBody(received.body) }, extension);
  } catch (error) {
    const kind = error instanceof OutboundError ? error.kind : undefined;
    const outcome = failure(messageOf(error).trim(), kind === "timeout" ? "TIMEOUT" : "ERROR");
    return { outcome, isTransient: kind === "timeout" || kind === "connection" };
  }
}

export async function exchangeWithRetries(...args: Parameters<typeof exchange>): Promise<Exchange> {
  const [{ retries }] = args;
  for (let attempt = 0; ; attempt++) {
    const sent = await exchange(...args);
    if (!sent.outcome || !sent.isTransient) return sent;
    if (attempt === retries) {
      const reason = `${sent.outcome.reason} (${attempt + 1} attempts)`;
      return attempt === 0 ? sent : { ...sent, outcome: { ...sent.outcome, reason } };
    }
    // The random part keeps calls that failed together from coming back together.
    await sleep(Math.min(FIRST_PAUSE_MS * 2 ** attempt, LONGEST_PAUSE_MS) * (1 + Math.random() / 2));
  }
}

function readBody(bytes: Buffer): Json {
  const text = new TextDecoder().decode(bytes);
  try {
    return parseJson(text, 4);
  } catch (error) {
    if (error instanceof SyntaxError) return text;
    throw error;
  }
}

function judge(reply: Reply, extension: Extension): Exchange {
  const { status, body } = reply;
  const denial = denialSchema.safeParse(body).data;
  // The contract's error bodies may carry a `code` too, but say `error` where a denial says `error_message`.
  const error = isJsonObject(body) && typeof body.error === "string" ? body.error : undefined;
  const isErrorStatus = status === 400 || status === 401 || status >= 500;
  const isContractError = isErrorStatus && error !== undefined && !denial?.error_message;
  if (denial && !isContractError) {
    const kind = denial.code === "RATE_LIMIT_EXCEEDED" ? "rate_limited" : "denied";
    const reason = scrubValues(denial.error_message ?? "", credentialsOf(extension));
    return { reply, outcome: { action: "deny", kind, reason } };
  }
  if (status >= 200 && status < 300) return { reply };
  const said = error === undefined ? "" : `: ${error}`;
  const reason = scrubValues(`The extension answered HTTP ${status}${said}`, credentialsOf(extension));
  return { reply, outcome: failure(reason), isTransient: status >= 500 };
}
