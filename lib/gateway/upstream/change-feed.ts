import { setTimeout as delay } from "node:timers/promises";
import { objectOrEmpty, type RpcNotification } from "@/lib/gateway/wire/json-rpc";
import { isWithin } from "@/lib/gateway/wire/resource-uris";
import { modernRequest } from "./handshake";
import type { Session } from "./session";
import { SubscribedUris } from "./subscribed-uris";

const LISTS = ["tools", "prompts", "resources"] as const;
const SUBSCRIBE_TIMEOUT_MS = 10_000;
const OPENING_PATIENCE_MS = 250;
const REOPEN_MS = { first: 500, most: 60_000 };

export interface Watcher {
  readonly user: string;
  /** Is given the URI that has changed, which may be a sub-resource of the one that is watched. */
  readonly listener: (uri: string) => void;
}

interface FeedEvents {
  /** Without it, changes of lists are not asked for. */
  listsChanged?(): void;
  /** What was said in a gap is lost, and the server may have restarted. */
  interrupted(): void;
}

/** Hears a server say that a list or a resource has changed, in either generation and across lost sessions. */
export class ChangeFeed {
  private readonly watchers = new Map<string, Set<Watcher>>();
  private readonly subscribed = new SubscribedUris();
  private session?: Session;
  private stream?: AbortController;
  private acknowledged?: () => void;
  private reopening?: NodeJS.Timeout;
  private reopenMs = REOPEN_MS.first;
  /** Resolves when the stream is open, so that a listing made after it misses no change. */
  ready: Promise<unknown> = Promise.resolve();

  constructor(private readonly events: FeedEvents) {}

  get isWatched(): boolean {
    return this.watchers.size > 0;
  }

  attach(session: Session): void {
    if (this.session === session) return;
    this.session = session;
    session.listeners.set(this, (notification, user) => this.heard(notification, user));
    this.listen(session);
    for (const uri of this.watchers.keys()) this.tell("resources/subscribe", uri);
  }

  watch(uri: string, watcher: Watcher): () => void {
    const watchers = this.watchers.get(uri) ?? new Set();
    this.subscribed.add(uri, watcher.user);
    this.watchers.set(uri, watchers.add(watcher));
    if (watchers.size === 1) this.resubscribe("resources/subscribe", uri);
    return () => {
      if (!watchers.delete(watcher) || watchers.size > 0) return;
      this.watchers.delete(uri);
      this.resubscribe("resources/unsubscribe", uri);
    };
  }

  close(): void {
    this.session?.listeners.delete(this);
    this.session = undefined;
    clearTimeout(this.reopening);
    this.stream?.abort();
  }

  /** `caller`: the user whose request the notification came with. */
  private heard({ method, params: { uri } }: RpcNotification, caller?: string): void {
    if (method.endsWith("/list_changed")) this.events.listsChanged?.();
    if (method === "notifications/subscriptions/acknowledged") this.acknowledged?.();
    if (method !== "notifications/resources/updated" || typeof uri !== "string") return;
    const mayLearn = (user: string) => (caller ?? user) === user && this.subscribed.isOwn(uri, user);
    for (const [watched, watchers] of this.watchers) {
      if (!isWithin(uri, watched)) continue;
      // Of a URI that may be another user's, a watcher hears only that something under their own has changed.
      for (const { user, listener } of watchers) listener(uri === watched || mayLearn(user) ? uri : watched);
    }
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
    const lists = this.events.listsChanged ? LISTS : [];
    const changing = lists.filter((list) => objectOrEmpty(session.capabilities[list]).listChanged === true);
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
      this.events.interrupted();
    }, this.reopenMs / 2).unref();
  }
}
