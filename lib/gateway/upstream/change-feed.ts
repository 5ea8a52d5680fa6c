import { setTimeout as delay } from "node:timers/promises";
import { objectOrEmpty, type RpcNotification } from "@/lib/gateway/wire/json-rpc";
import { isWithin } from "@/lib/gateway/wire/resource-uris";
import { modernRequest } from "./handshake";
import type { Session } from "./session";

const LISTS = ["tools", "prompts", "resources"] as const;
const SUBSCRIBE_TIMEOUT_MS = 10_000;
const OPENING_PATIENCE_MS = 250;
const REOPEN_MS = { first: 500, most: 60_000 };

/** Hears a server say that a list or a resource has changed, in either generation and across lost sessions. */
export class ChangeFeed {
  private readonly watchers = new Map<string, Set<(uri: string) => void>>();
  private session?: Session;
  private stream?: AbortController;
  private acknowledged?: () => void;
  private reopening?: NodeJS.Timeout;
  private reopenMs = REOPEN_MS.first;
  /** Resolves when the stream is open, so that a listing made after it misses no change. */
  ready: Promise<unknown> = Promise.resolve();

  constructor(private readonly listsChanged: () => void) {}

  attach(session: Session): void {
    this.session = session;
    session.onNotification = (notification) => this.heard(notification);
    this.listen(session);
    for (const uri of this.watchers.keys()) this.tell("resources/subscribe", uri);
  }

  /** The listener is given the URI that has changed, which may be a sub-resource of this one. */
  watch(uri: string, listener: (uri: string) => void): () => void {
    const listeners = this.watchers.get(uri) ?? new Set();
    this.watchers.set(uri, listeners.add(listener));
    if (listeners.size === 1) this.resubscribe("resources/subscribe", uri);
    return () => {
      if (!listeners.delete(listener) || listeners.size > 0) return;
      this.watchers.delete(uri);
      this.resubscribe("resources/unsubscribe", uri);
    };
  }

  close(): void {
    this.session = undefined;
    clearTimeout(this.reopening);
  }

  private heard({ method, params: { uri } }: RpcNotification): void {
    if (method.endsWith("/list_changed")) this.listsChanged();
    if (method === "notifications/subscriptions/acknowledged") this.acknowledged?.();
    if (method !== "notifications/resources/updated" || typeof uri !== "string") return;
    for (const [watched, listeners] of this.watchers)
      if (isWithin(uri, watched)) for (const listener of listeners) listener(uri);
  }

  private resubscribe(method: string, uri: string): void {
    const { session } = this;
    if (!session?.isModern) return this.tell(method, uri);
    // The filter of a stream is fixed, so a new one takes over: once, for all the changes made together.
    clearTimeout(this.reopening);
    this.reopening = setTimeout(() => this.listen(session), 0);
  }

  private tell(method: string, uri: string): void {
    if (this.session?.isModern === false)
      void this.session.request(method, { uri }, { timeoutMs: SUBSCRIBE_TIMEOUT_MS });
  }

  private listen(session: Session): void {
    clearTimeout(this.reopening);
    if (session.ending) return;
    const previous = this.stream;
    const stream = (this.stream = new AbortController());
    const opening = new Promise<void>((resolve) => {
      const startedAt = Date.now();
      const ended = (isSupported: boolean) => {
        resolve();
        if (isSupported && this.stream === stream && this.session === session) this.reopen(session, startedAt);
      };
      if (session.isModern) this.listenModern(session, stream.signal, resolve, ended);
      else if (session.channel.listen) session.channel.listen({ opened: resolve, ended });
      else resolve();
    });
    this.ready = Promise.race([opening, delay(OPENING_PATIENCE_MS, undefined, { ref: false })]);
    void this.ready.then(() => previous?.abort());
  }

  private listenModern(session: Session, signal: AbortSignal, opened: () => void, ended: (again: boolean) => void) {
    const changing = LISTS.filter((list) => objectOrEmpty(session.capabilities[list]).listChanged === true);
    if (changing.length === 0 && this.watchers.size === 0) return ended(false);
    const notifications = {
      ...Object.fromEntries(changing.map((list) => [`${list}ListChanged`, true])),
      ...(this.watchers.size > 0 && { resourceSubscriptions: [...this.watchers.keys()] }),
    };
    this.acknowledged = opened;
    void modernRequest(session, "subscriptions/listen", { notifications }, { signal }).then((answer) =>
      ended(answer.kind !== "error"),
    );
  }

  private reopen(session: Session, startedAt: number): void {
    const wasSteady = Date.now() - startedAt > this.reopenMs * 4;
    this.reopenMs = wasSteady ? REOPEN_MS.first : Math.min(this.reopenMs * 2, REOPEN_MS.most);
    this.reopening = setTimeout(() => {
      this.listen(session);
      // What was said in the gap is lost, and the server may have restarted.
      this.listsChanged();
    }, this.reopenMs / 2).unref();
  }
}
