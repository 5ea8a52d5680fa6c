import { messageOf } from "@/lib/contracts/errors";
import type { JsonObject } from "@/lib/contracts/json";
import { abilitiesFor } from "@/lib/gateway/wire/capabilities";
import {
  errorText,
  notificationText,
  objectOrEmpty,
  requestText,
  resultText,
  type RpcMessage,
  type RpcNotification,
  type RpcRequest,
} from "@/lib/gateway/wire/json-rpc";
import { RPC } from "@/lib/gateway/wire/revisions";
import { ChurnMap } from "@/lib/platform/churn-map";
import {
  CANCELLED,
  Exchange,
  failure,
  type Answer,
  type Channel,
  type ExchangeOptions,
  type Failure,
  type Sink,
} from "./exchange";

/** How long an abandoned request is taken to be still at work in the server. */
const ABANDONED_MS = 60_000;
const MAX_POSTING = 100;
const CLOSED = failure("unknown", "The connection to the server was closed");

/** Matches a server's answers, notifications and questions to our requests, over one channel. */
export class Session implements Sink {
  readonly channel: Channel;
  isModern = false;
  capabilities: JsonObject = {};
  serverInfo: JsonObject = {};
  instructions = "";
  /** Why it ended, once it has. */
  ending?: Failure;
  /** By who listens. `user`: whose request it came with, where that is known. */
  readonly listeners = new Map<object, (notification: RpcNotification, user?: string) => void>();
  onEnd?: () => void;
  private readonly pending = new ChurnMap<number, Exchange>();
  private nextId = 1;
  private posting = 0;
  /** Whether a client's request has timed out since the server last said anything. */
  private isSilent = false;
  private isRetired = false;
  private closing?: Promise<void>;
  /** `user` is unset when requests of several users were abandoned. */
  private abandoned?: { user?: string; until: number };

  constructor(open: (sink: Sink) => Channel) {
    this.channel = open(this);
  }

  /** Never rejects. */
  request(method: string, params: JsonObject, options: ExchangeOptions): Promise<Answer> {
    if (this.ending) return Promise.resolve({ ...this.ending, cause: "not_sent", hint: "stale" });
    if (options.signal?.aborted) return Promise.resolve({ ...CANCELLED, cause: "not_sent" });
    const id = this.nextId++;
    // Clients reuse their tokens, as they do their ids.
    if (options.relay?.wantsProgress)
      params = { ...params, _meta: { ...objectOrEmpty(params._meta), progressToken: id } };
    return new Promise((resolve) => {
      const exchange = new Exchange(id, options, (done, answer, abandoned) => {
        this.pending.delete(id);
        if (abandoned && method !== "initialize" && method !== "server/discover") this.cancel(done);
        if (options.user && answer.kind === "failure" && answer.cause === "timeout") this.isSilent = true;
        if (this.isRetired) this.retire();
        resolve(answer);
      });
      this.pending.set(id, exchange);
      this.channel.request(exchange, requestText(id, method, params), options.headers);
    });
  }

  receive(message: RpcMessage, via?: Exchange): void {
    this.isSilent = false;
    if (message.kind === "notification") return this.notified(message, via);
    if (message.kind === "request") return void this.answer(message, via);
    if (!via) return this.pending.get(Number(message.id ?? NaN))?.settle(message);
    if (message.id === null || Number(message.id) === via.id) via.settle(message);
  }

  lose(problem: Failure, id?: number): void {
    for (const exchange of this.pending.values()) if (id === undefined || exchange.id === id) exchange.settle(problem);
  }

  end(problem: Failure): void {
    if (this.ending) return;
    this.ending = problem;
    for (const exchange of this.pending.values()) exchange.settle(problem, true);
    this.closing = this.channel.close();
    this.onEnd?.();
  }

  /** After a request of our own has timed out: whether that cannot be put down to a client's request that is slow. */
  isStuck(): boolean {
    return this.isSilent || ![...this.pending.values()].some(({ options }) => options.user);
  }

  /** Takes no new work, and ends when the requests under way have. */
  retire(): void {
    this.isRetired = true;
    for (const { options } of this.pending.values()) if (options.timeoutMs !== undefined) return;
    this.end(CLOSED);
  }

  async close(): Promise<void> {
    this.end(CLOSED);
    await this.closing;
  }

  private cancel({ id, options: { user } }: Exchange): void {
    if (this.ending) return;
    if (user !== undefined) {
      const isOnlyUser = !this.abandoned || this.abandoned.until < Date.now() || this.abandoned.user === user;
      this.abandoned = { user: isOnlyUser ? user : undefined, until: Date.now() + ABANDONED_MS };
    }
    if (this.isModern && this.channel.hasStreams) return;
    void this.channel.post(notificationText("notifications/cancelled", { requestId: id }), user);
  }

  /** The request that a message on a shared stream is about, when it can be no other. A guess would cross users. */
  private soleRequest(): Exchange | undefined {
    let sole: Exchange | undefined;
    for (const exchange of this.pending.values()) {
      if (exchange.options.user === undefined) continue;
      if (sole) return undefined;
      sole = exchange;
    }
    const { abandoned } = this;
    return !abandoned || abandoned.until < Date.now() || abandoned.user === sole?.options.user ? sole : undefined;
  }

  private notified(notification: RpcNotification, via?: Exchange): void {
    const { method, params } = notification;
    if (method === "notifications/progress") {
      const relay = (via ?? this.pending.get(Number(params.progressToken)))?.options.relay;
      if (relay?.wantsProgress) relay.notify(method, params);
    } else if (method === "notifications/message") {
      // Where each request has a stream, a log that came on none of them may be about anybody's work.
      const relay = (via ?? (this.channel.hasStreams ? undefined : this.soleRequest()))?.options.relay;
      if (relay?.wantsLog(params.level)) relay.notify(method, params);
    } else {
      const user = (via ?? (this.channel.hasStreams ? undefined : this.soleRequest()))?.options.user;
      for (const listener of this.listeners.values()) listener(notification, user);
    }
  }

  private async answer({ id, method, params }: RpcRequest, via?: Exchange): Promise<void> {
    // Each answer may take a connection, so a flood of questions goes unanswered.
    if (this.posting >= MAX_POSTING) return;
    // Also over HTTP: many servers ask on the stream that belongs to no request, and their calls would fail.
    const exchange = via ?? this.soleRequest();
    const reply = async (text: string) => {
      this.posting++;
      if (!this.ending) await this.channel.post(text, exchange?.options.user);
      this.posting--;
    };
    if (method === "ping") return reply(resultText(id, {}));
    const relay = exchange?.options.relay;
    const needed = abilitiesFor(method, params);
    if (!exchange || !relay || needed === undefined || needed & ~relay.abilities) {
      const message = exchange ? "The client does not support this request" : "No single client is there to ask";
      return reply(errorText(id, { code: RPC.methodNotFound, message }));
    }
    try {
      const answers = await exchange.offTheClock(relay.ask({ question: { method, params } }));
      await reply(resultText(id, objectOrEmpty(answers.question)));
    } catch (error) {
      await reply(errorText(id, { code: RPC.internal, message: messageOf(error) }));
    }
  }
}
