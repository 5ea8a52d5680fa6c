import { LRUCache } from "lru-cache";
import { canonicalJson, type JsonObject } from "@/lib/contracts/json";
import type { Server } from "@/lib/contracts/gateway/servers";
import type { Subscriber, UpstreamRequest } from "@/lib/gateway/types";
import { sha256 } from "@/lib/platform/crypto";
import { ChangeFeed, type Watcher } from "./change-feed";
import { Connection } from "./connection";
import type { Overrides } from "./credentials";
import type { Answer, ExchangeOptions, Failure } from "./exchange";
import { ownRequest } from "./handshake";
import { openWithin } from "./open-within";
import { OwnFeed } from "./own-feed";
import type { Patience } from "./patience";
import { Session } from "./session";
import type { OwnSession } from "./session-tools";
import { hasSessionId, Sharing, userOf } from "./sharing";

const PERSONAL = { sessions: 1000, processes: 32, idleMs: 10 * 60_000 };

export interface ClientRequest extends ExchangeOptions {
  readonly timeoutMs: number;
  readonly repeatable: boolean;
  /** For the stateless revision alone. */
  readonly modernHeaders?: () => Record<string, string>;
  /** Asked again once a shared session has opened, because only that shows whether the server hands out ids. */
  readonly place?: () => Connection;
}

interface Identity {
  readonly key: string;
  readonly user: string;
  readonly overrides: Overrides;
}

interface ClientEvents {
  changed(): void;
  lost(problem: Failure): void;
  finished(): void;
  /** A user's own session, in which the server may keep state. Its first request waits for what this gives. */
  began(own: OwnSession): Promise<unknown>;
  ended(session: Session): void;
}

/** All our connections to one server: a shared one, and one for each user who brings credentials or must be kept apart. */
export class ServerClient {
  readonly feed: ChangeFeed;
  readonly shared: Connection;
  readonly sharing = new Sharing();
  private readonly personal: LRUCache<string, Connection>;
  /** Under the keys of `personal`, for those on which something is subscribed to. */
  private readonly ownFeeds = new Map<string, OwnFeed>();
  /** Retired ones too, until their last request has ended. */
  private readonly connections = new Set<Connection>();
  private readonly prepared = { logging: new WeakMap<Session, Promise<unknown>>(), listening: new WeakSet<Session>() };
  private readonly beginnings = new WeakMap<Session, Promise<unknown>>();
  private readonly probed = new WeakSet<Session>();

  constructor(
    private readonly server: Server,
    private readonly patience: Patience,
    private readonly events: ClientEvents,
  ) {
    this.feed = new ChangeFeed({ listsChanged: events.changed, interrupted: events.changed });
    const opened = (session: Session) => {
      this.sharing.noteSession(session);
      this.feed.attach(session);
    };
    this.shared = this.connect({}, { opened, lost: events.lost });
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

  /** The connection that a user's request takes. */
  placeFor(request: UpstreamRequest): Connection {
    const { server, origin } = request;
    const connection = this.connectionFor(userOf(origin), request, this.sharing.keepsApart(server));
    if (connection === this.shared) this.sharing.noteUser(origin.user.id);
    return connection;
  }

  /** Subscribes on the connection that the user's requests take. */
  watch({ server, origin, headers }: Subscriber, uri: string, listener: Watcher["listener"]): () => void {
    const watcher = { user: userOf(origin), listener };
    return this.sharing.place(server, (isPersonal) => this.subscribe(uri, watcher, { headers }, isPersonal));
  }

  private subscribe(uri: string, watcher: Watcher, overrides: Overrides, isPersonal: boolean): () => void {
    const identity = this.identityOf(watcher.user, overrides, isPersonal);
    if (!identity) return this.feed.watch(uri, watcher);
    const { personal, ownFeeds } = this;
    const { key } = identity;
    const own =
      ownFeeds.get(key) ??
      new OwnFeed({
        // Subscribers that took each other's place would never come to rest.
        connection: () => (personal.has(key) || personal.size < personal.max ? this.personalFor(identity) : undefined),
        probe: (connection) =>
          this.request(connection, "ping", {}, { timeoutMs: this.patience.forAnswerMs, repeatable: true }),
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
    if (overridden > 0) return { key: sha256(canonicalJson([user, overrides])), user, overrides };
    return isPersonal ? { key: user, user, overrides } : undefined;
  }

  private personalFor({ key, user, overrides }: Identity): Connection {
    let connection = this.personal.get(key);
    if (connection) return connection;
    connection = this.connect(overrides, {
      opened: (session) => {
        session.channel.cookies?.makePersonal();
        const keepsState = this.server.command || hasSessionId(session);
        if (user && keepsState) this.beginnings.set(session, this.events.began({ session, user, overrides }));
        this.ownFeeds.get(key)?.feed.attach(session);
      },
      lost: () => this.ownFeeds.get(key)?.revive(),
    });
    this.personal.set(key, connection);
    return connection;
  }

  /** Sends again, once, only what the server refused unread or what is safe to repeat. Never rejects. */
  async request(connection: Connection, method: string, params: JsonObject, request: ClientRequest): Promise<Answer> {
    for (let isRetry = false; ; isRetry = true) {
      const { current } = connection;
      const session = current ?? (await openWithin(connection, request));
      if (!(session instanceof Session)) return session;
      const placed = connection === this.shared && (isRetry || !current) ? request.place?.() : undefined;
      if (placed && placed !== connection) return this.request(placed, method, params, request);
      if (!current) await this.beginnings.get(session);
      if (request.relay && !session.isModern) await this.prepare(session, connection, request);
      const mirrored = session.isModern ? request.modernHeaders?.() : undefined;
      const options = mirrored ? { ...request, headers: { ...request.headers, ...mirrored } } : request;
      const answer = await ownRequest(session, method, params, options);
      if (answer.kind !== "failure") return answer;
      if (answer.hint === "stale") connection.discard(session);
      if (answer.cause === "timeout" && connection !== this.shared) void this.replaceIfStuck(connection, session);
      if (answer.status === 500 && !answer.hint && hasSessionId(session))
        void this.replaceIfBroken(connection, session);
      // After a 5xx, whatever its words, the request may have run.
      const wasUnread = answer.hint === "stale" && answer.cause !== "unknown";
      if (isRetry || !(wasUnread || (answer.hint && request.repeatable))) return answer;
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

  /** Discovery does this for the shared session. */
  private async replaceIfStuck(connection: Connection, session: Session): Promise<void> {
    if (this.probed.has(session)) return;
    this.probed.add(session);
    const answer = await ownRequest(session, "ping", {}, { timeoutMs: this.patience.forAnswerMs });
    this.probed.delete(session);
    if (answer.kind === "failure" && answer.cause === "timeout" && session.isStuck()) connection.discard(session);
  }

  /** Some servers just fail on a session that they have forgotten. Unlike `ping`, a list is known to work otherwise. */
  private async replaceIfBroken(connection: Connection, session: Session): Promise<void> {
    if (this.probed.has(session)) return;
    this.probed.add(session);
    const answer = await ownRequest(session, "tools/list", {}, { timeoutMs: this.patience.forAnswerMs });
    this.probed.delete(session);
    if (answer.kind === "failure" && answer.status === 500) connection.discard(session);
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
    const connection = new Connection(this.server, overrides, this.patience, {
      ...events,
      ended: this.events.ended,
      finished,
    });
    this.connections.add(connection);
    return connection;
  }
}
