import type { CancelSignal } from "@/lib/contracts/cancellation";
import { messageOf } from "@/lib/contracts/errors";
import { JsonDepthError } from "@/lib/contracts/json";
import { formatBytes, LIMITS } from "@/lib/contracts/limits";
import type { Relay, UpstreamReply } from "@/lib/gateway/types";
import type { RpcMessage, RpcResponse } from "@/lib/gateway/wire/json-rpc";
import { lackedScopesIn } from "./challenge";
import type { SessionCookies } from "./cookies";

export type Headers = Readonly<Record<string, string>>;

export type Failure = Extract<UpstreamReply, { kind: "failure" }> & {
  /** `stale`: refused unread, as the session or revision is no longer known. `dropped`: the connection broke. */
  readonly hint?: "stale" | "dropped";
  readonly status?: number;
  /** For admins alone, because it may quote the server. */
  readonly detail?: string;
  /** The server's own words on why it wants us to wait. They reach a client only through the post hooks. */
  readonly said?: string;
};
export type Answer = RpcResponse | Failure;

export function failure(cause: Failure["cause"], message: string, more?: Partial<Failure>): Failure {
  return { kind: "failure", cause, message, ...more };
}

export const TOO_LARGE = failure(
  "unknown",
  `The server's answer is larger than the limit of ${formatBytes(LIMITS.toolResultBytes)}`,
);
export const NOT_MCP = failure("unknown", "The server's answer is not an MCP message");
export const CANCELLED = failure("unknown", "The client cancelled the request");

export function unreadable(error: unknown): Failure {
  return error instanceof JsonDepthError
    ? failure("unknown", `The server's answer is refused: ${error.message}`)
    : NOT_MCP;
}

export function networkFailure(error: Error, wasSent: boolean): Failure {
  const code = "code" in error && typeof error.code === "string" ? ` (${error.code})` : "";
  const detail = messageOf(error);
  if (!wasSent) return failure("not_sent", `Could not connect to the server${code}`, { detail });
  return failure("unknown", `The connection to the server was lost${code}`, { hint: "dropped", detail });
}

export function httpFailure(status: number, headers?: Readonly<Record<string, unknown>>): Failure {
  const lackedScopes = status === 401 || status === 403 ? lackedScopesIn(headers?.["www-authenticate"]) : undefined;
  if (lackedScopes) {
    const message = `The server answered HTTP ${status}: the token lacks a scope`;
    return failure(status === 401 ? "unauthorized" : "not_sent", message, { status, lackedScopes });
  }
  if (status === 407) return failure("not_sent", "The proxy wants a login, or refused it (HTTP 407)", { status });
  const cause = status === 401 ? "unauthorized" : status >= 300 && status < 500 ? "not_sent" : "unknown";
  return failure(cause, `The server answered HTTP ${status}`, { status });
}

/** Who a request is for, and how it ends early. */
export interface ExchangeOptions {
  /** Left out, it waits until the session ends. */
  readonly timeoutMs?: number;
  readonly signal?: CancelSignal;
  readonly relay?: Relay;
  readonly user?: string;
  readonly headers?: Headers;
}

/** One request that waits for its answer. */
export class Exchange {
  settled = false;
  /** Set by the channel, to free what it holds for this request. */
  release?: (abandoned: boolean) => void;
  private timer?: NodeJS.Timeout;
  private pauses = 0;
  private deadline = 0;
  private remainingMs = 0;

  constructor(
    readonly id: number,
    readonly options: ExchangeOptions,
    private readonly done: (exchange: Exchange, answer: Answer, abandoned: boolean) => void,
  ) {
    this.startClock(options.timeoutMs ?? 0);
    options.signal?.addEventListener("abort", this);
  }

  /** `abandoned`: we stopped waiting, so the server may still be at work. */
  settle(answer: Answer, abandoned = false): void {
    if (this.settled) return;
    this.settled = true;
    clearTimeout(this.timer);
    this.options.signal?.removeEventListener("abort", this);
    this.release?.(abandoned);
    this.done(this, answer, abandoned);
  }

  /** The signal's listener. */
  handleEvent(): void {
    this.settle(CANCELLED, true);
  }

  /** A person's time to answer does not count against the server. */
  async offTheClock<Value>(waiting: Promise<Value>): Promise<Value> {
    if (this.pauses++ === 0) this.remainingMs = this.deadline - Date.now();
    clearTimeout(this.timer);
    try {
      return await waiting;
    } finally {
      if (--this.pauses === 0 && !this.settled) this.startClock(Math.max(this.remainingMs, 0));
    }
  }

  private startClock(ms: number): void {
    this.deadline = Date.now() + ms;
    if (this.options.timeoutMs !== undefined) this.timer = setTimeout(timeOut, ms, this);
  }
}

function timeOut(exchange: Exchange): void {
  exchange.settle(timedOut(exchange.options.timeoutMs ?? 0), true);
}

function timedOut(ms: number): Failure {
  return failure("timeout", `The server did not answer within ${ms} ms`);
}

/** Where a channel delivers what it reads. */
export interface Sink {
  /** `via`: the request on whose own stream it came. */
  receive(message: RpcMessage, via?: Exchange): void;
  /** A message could not be read. `id` is the request that it answered, if that is known. */
  lose(problem: Failure, id?: number): void;
  /** The channel is finished. */
  end(problem: Failure): void;
}

/** A way to carry messages to a server and back. */
export interface Channel {
  /** Whether each request has a stream of its own, so that closing it says something about that request alone. */
  readonly hasStreams: boolean;
  request(exchange: Exchange, body: string, headers?: Headers): void;
  readonly cookies?: SessionCookies;
  /** Sends a notification or a response. `user`: whose request it is about. Never rejects. */
  post(body: string, user?: string): Promise<void>;
  /** Called with the revision that the handshake settled on. */
  agree?(revision: string): void;
  /** Opens the stream of messages that belong to no request, where that is a thing apart. */
  listen?(events: StreamEvents): void;
  close(): Promise<void>;
}

export interface StreamEvents {
  opened(): void;
  ended(isSupported: boolean): void;
}
