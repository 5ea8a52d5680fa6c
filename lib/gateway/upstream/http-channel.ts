import type { EventSourceMessage } from "eventsource-parser";
import type { RpcFault, RpcMessage } from "@/lib/gateway/wire/json-rpc";
import { RPC } from "@/lib/gateway/wire/revisions";
import { UNCOMPRESSED } from "./decoding";
import type { SessionCookies } from "./cookies";
import { deliverShared, readMessages } from "./deliver";
import {
  failure,
  httpFailure,
  NOT_MCP,
  type Channel,
  type Exchange,
  type Failure,
  type Headers,
  type Sink,
  type StreamEvents,
} from "./exchange";
import { sendAndForget, targetOf, Transfer, type Target, type TransferListener } from "./http-transfer";

const SESSION_HEADER = "mcp-session-id";
const POST_TIMEOUT_MS = 5000;
const GOODBYE_TIMEOUT_MS = 500;
/** How long a stream may stay open after its answer, before we give up on reusing its connection. */
const LINGER_MS = 1000;
const MIN_RESUME_MS = 100;
const CUT_SHORT = failure("unknown", "The server ended its stream before it answered", { hint: "dropped" });

/** Streamable HTTP, in either generation. */
export class HttpChannel implements Channel {
  readonly hasStreams = true;
  readonly target: Target;
  readonly cookies: SessionCookies;
  headers: Headers;
  private readonly listeners: StreamEvents[] = [];
  private standalone?: Transfer;

  constructor(
    url: string,
    headers: Headers,
    readonly sink: Sink,
  ) {
    this.target = targetOf(url, headers);
    this.cookies = this.target.cookies;
    this.headers = {
      ...UNCOMPRESSED,
      ...headers,
      "content-type": "application/json",
      accept: "application/json, text/event-stream",
    };
  }

  request(exchange: Exchange, body: string, headers?: Headers): void {
    new HttpRequest(this, exchange).send("POST", headers ? { ...this.headers, ...headers } : this.headers, body);
  }

  post(body: string, user?: string): Promise<void> {
    return sendAndForget(this.target, "POST", this.headers, body, POST_TIMEOUT_MS, user);
  }

  agree(revision: string): void {
    this.headers = { ...this.headers, "mcp-protocol-version": revision };
  }

  /** A session has one such stream, so those who ask while it is open share it. */
  listen(events: StreamEvents): void {
    if (this.listeners.push(events) > 1) return events.opened();
    let isStream = false;
    const ended = (isSupported: boolean) => this.listeners.splice(0).forEach((each) => each.ended(isSupported));
    this.standalone = new Transfer(this.target, "GET", this.streamHeaders(), null, {
      started: (_status, _headers, streams) => (isStream = streams) && events.opened(),
      event: ({ data }) => data && deliverShared(data, this.sink),
      ended: (status) => ended(isStream || status >= 500 || status === 409),
      failed: () => ended(true),
    }).start();
  }

  streamHeaders(): Headers {
    const { "content-type": _contentType, ...headers } = this.headers;
    return { ...headers, accept: "text/event-stream" };
  }

  async close(): Promise<void> {
    this.standalone?.stop();
    if (!this.headers[SESSION_HEADER]) return;
    await sendAndForget(this.target, "DELETE", this.streamHeaders(), null, GOODBYE_TIMEOUT_MS);
  }
}

/** Reads the answer to one request, whether it comes as JSON or as events. */
class HttpRequest implements TransferListener {
  private transfer?: Transfer;
  private timer?: NodeJS.Timeout;
  private isStream = false;
  private replyHeaders?: Record<string, unknown>;
  private isInitialize = false;
  private lastEventId?: string;
  private isResuming = false;
  private resumeMs = MIN_RESUME_MS;

  constructor(
    private readonly channel: HttpChannel,
    private readonly exchange: Exchange,
  ) {
    exchange.release = (abandoned) => this.release(abandoned);
  }

  get user(): string | undefined {
    return this.exchange.options.user;
  }

  get isFollowUp(): boolean {
    return this.isResuming;
  }

  send(method: "GET" | "POST", headers: Headers, body: string | null): void {
    // It is the one request that names no revision.
    this.isInitialize = !headers["mcp-protocol-version"];
    this.transfer = new Transfer(this.channel.target, method, headers, body, this);
    this.transfer.start();
  }

  started(status: number, headers: Record<string, unknown>, isStream: boolean): void {
    this.isStream = isStream;
    this.replyHeaders = headers;
    const { channel } = this;
    const session = headers[SESSION_HEADER];
    if (this.isInitialize && status < 300 && typeof session === "string")
      channel.headers = { ...channel.headers, [SESSION_HEADER]: session };
  }

  event({ id, event, data }: EventSourceMessage): void {
    if (id) this.lastEventId = id;
    if (!this.exchange.settled && data.trim() && (!event || event === "message")) this.deliver(readMessages(data));
  }

  retryAfter(ms: number): void {
    this.resumeMs = Math.min(Math.max(ms, MIN_RESUME_MS), 30_000);
  }

  ended(status: number, body: string): void {
    if (this.exchange.settled) return clearTimeout(this.timer);
    if (this.isStream) return this.failed(CUT_SHORT, true);
    // The request itself has been taken, so no refusal of the resumption may read as "not sent".
    if (this.isResuming) return this.exchange.settle(CUT_SHORT);
    if (status >= 300) return this.refused(status, body);
    this.deliver(readMessages(body));
    this.exchange.settle(NOT_MCP);
  }

  /** `isDeliberate`: the server closed its stream, to be asked again later. */
  failed(problem: Failure, isDeliberate = false): void {
    const { lastEventId, channel, exchange } = this;
    if (exchange.settled) return clearTimeout(this.timer);
    const canResume = problem.hint === "dropped" && lastEventId && channel.headers[SESSION_HEADER];
    if (!canResume) return exchange.settle(this.isResuming && problem.cause === "not_sent" ? CUT_SHORT : problem);
    if (isDeliberate && !this.isResuming) exchange.options.relay?.pause?.();
    this.isResuming = true;
    const headers = { ...channel.streamHeaders(), "last-event-id": lastEventId };
    this.timer = setTimeout(() => this.send("GET", headers, null), this.resumeMs);
  }

  private deliver(messages: RpcMessage[] | Failure): void {
    if (!Array.isArray(messages)) return this.exchange.settle(messages, this.isStream);
    for (const message of messages) this.channel.sink.receive(message, this.exchange);
  }

  private refused(status: number, body: string): void {
    const problem = httpFailure(status, this.replyHeaders);
    const messages = status === 401 || problem.lackedScopes ? undefined : readMessages(body);
    const error = Array.isArray(messages) && messages[0]?.kind === "error" ? messages[0] : undefined;
    const own = error?.id === this.exchange.id ? error : undefined;
    const words = error?.message ?? body;
    const hasEnded =
      !own && !problem.lackedScopes && SESSION_HEADER in this.channel.headers && endsSession(status, words);
    const isStale = hasEnded || (own ? isStaleAnswer(status, own) : isStaleRefusal(status, words));
    this.exchange.settle(isStale ? { ...problem, hint: "stale" } : (own ?? problem));
  }

  private release(abandoned: boolean): void {
    const { transfer } = this;
    clearTimeout(this.timer);
    if (!transfer || transfer.finished) return;
    if (abandoned) transfer.stop();
    else this.timer = setTimeout(() => transfer.stop(), LINGER_MS).unref();
  }
}

/** Many servers answer an unknown session with 400 instead of 404, each in words of its own. */
function isStaleRefusal(status: number, text: string): boolean {
  return status === 404 || (status === 400 && /session|not initialized|protocol version/i.test(text.slice(0, 500)));
}

/** Others answer it with 410, or with 401, 503 or any other status and words that leave no doubt. */
function endsSession(status: number, text: string): boolean {
  const words =
    /session[^.]{0,60}(not found|unknown|expired|invalid|terminated)|(unknown|invalid|expired|no valid) (mcp.)?session/i;
  return status === 410 || words.test(text.slice(0, 500));
}

/** An error with the request's id may be the tool's own, and then the request did run. So this takes few words. */
function isStaleAnswer(status: number, { code, message }: RpcFault): boolean {
  const words = /^(bad request.*(session|not initialized)|session (not found|expired)$)/i;
  return (status === 400 || status === 404) && (code === RPC.unsupportedRevision || words.test(message.slice(0, 500)));
}
