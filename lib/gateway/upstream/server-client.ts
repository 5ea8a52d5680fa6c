import { LRUCache } from "lru-cache";
import { canonicalJson, type JsonObject } from "@/lib/contracts/json";
import type { Server } from "@/lib/contracts/gateway/servers";
import { sha256 } from "@/lib/platform/crypto";
import { ChangeFeed, type Watcher } from "./change-feed";
import { Connection } from "./connection";
import type { Overrides } from "./credentials";
import { CANCELLED, failure, type Answer, type ExchangeOptions, type Failure } from "./exchange";
import { ownRequest } from "./handshake";
import { OwnFeed } from "./own-feed";
import { Session } from "./session";

const PERSONAL = { sessions: 1000, processes: 32, idleMs: 10 * 60_000 };
const PROBE = { timeoutMs: 10_000, repeatable: true };

export interface ClientRequest extends ExchangeOptions {
  readonly timeoutMs: number;
  readonly repeatable: boolean;
  /** For the stateless revision alone. */
  readonly modernHeaders?: () => Record<string, string>;
}

interface Identity {
  readonly key: string;
  readonly overrides: Overrides;
}

/** All our connections to one server: a shared one, and one for each user who brings credentials or must be kept apart. */
export class ServerClient {
  readonly feed: ChangeFeed;
  readonly shared: Connection;
  private readonly personal: LRUCache<string, Connection>;
  /** Under the keys of `personal`, for those on which something is subscribed to. */
  private readonly ownFeeds = new Map<string, OwnFeed>();
  /** Retired ones too, until their last request has ended. */
  private readonly connections = new Set<Connection>();
  private readonly prepared = { logging: new WeakMap<Session, Promise<unknown>>(), listening: new WeakSet<Session>() };

  constructor(
    private readonly server: Server,
    private readonly events: { changed(): void; lost(problem: Failure): void; finished(): void },
  ) {
    this.feed = new ChangeFeed({ listsChanged: events.changed, interrupted: events.changed });
    this.shared = this.connect({}, { opened: (session) => this.feed.attach(session), lost: events.lost });
    this.personal = new LRUCache({
      max: server.command ? PERSONAL.processes : PERSONAL.sessions,
      ttl: PERSONAL.idleMs,
      updateAgeOnGet: true,
      dispose: (connection) => connection.retire(),
    });
  }

  connectionFor(user: string, overrides: Overrides, isPersonal = false): Connection {
    const identity = this.identityOf(user, overrides, isPersonal);
    return identity ? this.personalFor(identity) : this.shared;
  }

  /** Subscribes on the connection that the user's requests take. */
  watch(uri: string, watcher: Watcher, overrides: Overrides, isPersonal: boolean): () => void {
    const identity = this.identityOf(watcher.user, overrides, isPersonal);
    if (!identity) return this.feed.watch(uri, watcher);
    const { personal, ownFeeds } = this;
    const { key } = identity;
    const own =
      ownFeeds.get(key) ??
      new OwnFeed({
        // Subscribers that took each other's place would never come to rest.
        connection: () => (personal.has(key) || personal.size < personal.max ? this.personalFor(identity) : undefined),
        probe: (connection) => this.request(connection, "ping", {}, PROBE),
      });
    const isFirst = !own.feed.isWatched;
    const stop = own.feed.watch(uri, watcher);
    ownFeeds.set(key, own);
    if (isFirst) own.keepOpen();
    return () => {
      stop();
      if (!own.feed.isWatched && ownFeeds.get(key) === own && ownFeeds.delete(key)) own.close();
    };
  }

  /** Undefined when the shared connection will do. */
  private identityOf(user: string, { headers, secrets }: Overrides, isPersonal: boolean): Identity | undefined {
    // Once retired, the shared connection refuses everything.
    if ((!isPersonal && !headers && !secrets) || this.shared.isRetired) return undefined;
    const overrides = { headers: this.server.command ? {} : { ...headers }, secrets: { ...secrets } };
    const overridden = Object.keys(overrides.headers).length + Object.keys(overrides.secrets).length;
    return isPersonal || overridden > 0 ? { key: sha256(canonicalJson([user, overrides])), overrides } : undefined;
  }

  private personalFor({ key, overrides }: Identity): Connection {
    let connection = this.personal.get(key);
    if (connection) return connection;
    connection = this.connect(overrides, {
      opened: (session) => this.ownFeeds.get(key)?.feed.attach(session),
      lost: () => this.ownFeeds.get(key)?.revive(),
    });
    this.personal.set(key, connection);
    return connection;
  }

  /** Sends again, once, only what the server refused unread or what is safe to repeat. Never rejects. */
  async request(connection: Connection, method: string, params: JsonObject, request: ClientRequest): Promise<Answer> {
    for (let isRetry = false; ; isRetry = true) {
      const session = connection.current ?? (await openWithin(connection, request));
      if (!(session instanceof Session)) return session;
      if (request.relay && !session.isModern) await this.prepare(session, connection, request);
      const mirrored = session.isModern ? request.modernHeaders?.() : undefined;
      const options = mirrored ? { ...request, headers: { ...request.headers, ...mirrored } } : request;
      const answer = await ownRequest(session, method, params, options);
      if (answer.kind !== "failure") return answer;
      if (answer.hint === "stale") connection.discard(session);
      if (!isRetry && answer.hint === "stale") continue;
      if (!isRetry && answer.hint === "dropped" && request.repeatable) continue;
      return answer;
    }
  }

  endIdleSessions(): void {
    this.personal.purgeStale();
    for (const own of this.ownFeeds.values()) own.keepOpen();
  }

  /** Lets the requests under way finish. */
  retire(): void {
    this.closeFeeds();
    this.personal.clear();
    this.shared.retire();
  }

  async close(): Promise<void> {
    this.closeFeeds();
    await Promise.all([...this.connections].map((connection) => connection.close()));
  }

  private closeFeeds(): void {
    for (const feed of [this.feed, ...this.ownFeeds.values()]) feed.close();
  }

  /** An old server logs only when told to, and may ask its questions on the stream that belongs to no request. */
  private prepare(session: Session, connection: Connection, { relay, timeoutMs }: ClientRequest) {
    const { logging, listening } = this.prepared;
    if (relay?.abilities && connection !== this.shared && !listening.has(session)) {
      listening.add(session);
      session.channel.listen?.({ opened() {}, ended: (again) => again && listening.delete(session) });
    }
    if (!relay?.logLevel || !session.capabilities.logging) return undefined;
    // Each client's own level is applied here, because they share the session.
    if (!logging.has(session))
      logging.set(session, session.request("logging/setLevel", { level: "debug" }, { timeoutMs }));
    return logging.get(session);
  }

  private connect(overrides: Overrides, events: { opened(session: Session): void; lost(problem: Failure): void }) {
    const finished = () => {
      this.connections.delete(connection);
      if (this.connections.size === 0) this.events.finished();
    };
    const connection = new Connection(this.server, overrides, { ...events, finished });
    this.connections.add(connection);
    return connection;
  }
}

/** Many requests may wait for one handshake, each for no longer than its own time. */
function openWithin(connection: Connection, { timeoutMs, signal }: ClientRequest): Promise<Session | Failure> {
  return new Promise((resolve) => {
    const finish = (outcome: Session | Failure) => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", cancel);
      resolve(outcome);
    };
    const cancel = () => finish({ ...CANCELLED, cause: "not_sent" });
    const late = failure("timeout", `The server did not begin a session within ${timeoutMs} ms`);
    const timer = setTimeout(finish, timeoutMs, late);
    signal?.addEventListener("abort", cancel);
    void connection.open().then(finish);
  });
}
