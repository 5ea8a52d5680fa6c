import { CONNECTION_TOPIC } from "@/lib/gateway/oauth/connection-store";
import { objectOrEmpty, RpcError, type RpcRequest } from "@/lib/gateway/wire/json-rpc";
import { RPC } from "@/lib/gateway/wire/revisions";
import type { HttpReply } from "@/lib/platform/exchange";
import { ChangeListener, type Interest } from "./change-listener";
import { acceptsStream, type Client } from "./client";
import { LISTS, listVersions } from "./list-versions";
import type { MethodParts } from "./parts";
import { badRequest } from "./read-body";
import { uriIn } from "./reads";
import { subscribableAmong } from "./resource-routes";
import { keyFor, MAX_SUBSCRIPTIONS, tooManySubscriptions } from "./sessions";

const GATHER_MS = 20;
const RENEW_MS = 30_000;
const MAX_STREAMS_PER_USER = 1000;

/** Opens the streams on which clients hear of changes, and tells them. */
export class ChangeStreams {
  private readonly byUser = new Map<string, Set<ChangeListener>>();
  private readonly stops: (() => void)[];
  private gathering?: NodeJS.Timeout;
  private isClosed = false;

  constructor(private readonly parts: MethodParts) {
    const gather = () => (this.gathering ??= setTimeout(() => this.announce(), GATHER_MS).unref());
    const renewing = setInterval(() => this.followTokens(), RENEW_MS).unref();
    this.stops = [
      parts.config.subscribe(gather),
      parts.upstreams.subscribe(gather),
      parts.notifications.subscribe(CONNECTION_TOPIC, (slot) => this.followTokens(slot)),
      () => clearInterval(renewing),
    ];
    parts.sessions.onChange = (key) => {
      for (const listener of this.listeners()) if (key === undefined || listener.sessionKey === key) listener.refresh();
    };
    gather();
  }

  /** `GET`, in the older revisions. */
  openLegacy(client: Client): HttpReply {
    return this.open(client, { lists: LISTS, uris: [] }).stream.reply;
  }

  /** `subscriptions/listen`. */
  async openModern(client: Client, { id, params }: RpcRequest): Promise<HttpReply> {
    const filter = objectOrEmpty(params.notifications);
    const wanted = Array.isArray(filter.resourceSubscriptions) ? filter.resourceSubscriptions : [];
    if (wanted.length > MAX_SUBSCRIPTIONS) throw tooManySubscriptions();
    const uris = [...(await subscribableAmong(this.parts, client.origin, wanted.map(uriIn))).keys()];
    const lists = LISTS.filter((list) => filter[`${list}ListChanged`] === true);
    const listener = this.open(client, { lists, uris, requestId: id });
    const notifications = Object.fromEntries(lists.map((list) => [`${list}ListChanged`, true]));
    listener.tell("subscriptions/acknowledged", {
      notifications: { ...notifications, ...(uris.length > 0 && { resourceSubscriptions: uris }) },
    });
    return listener.stream.reply;
  }

  close(): void {
    this.isClosed = true;
    for (const stop of this.stops) stop();
    clearTimeout(this.gathering);
    for (const listener of this.listeners()) listener.end();
  }

  private open(client: Client, interest: Interest): ChangeListener {
    const { http, origin } = client;
    const user = keyFor(origin);
    const own = this.byUser.get(user) ?? new Set();
    if (!acceptsStream(http)) throw badRequest("Accept must include text/event-stream", 406);
    if (this.isClosed) throw new RpcError(RPC.internal, "Gatehouse is stopping", undefined, 503);
    if (own.size >= MAX_STREAMS_PER_USER)
      throw badRequest(`Past the limit of ${MAX_STREAMS_PER_USER} open streams`, 429);

    const forget = () => own.delete(listener) && own.size === 0 && this.byUser.delete(user);
    const listener: ChangeListener = new ChangeListener(this.parts, client, interest, forget);
    this.byUser.set(user, own.add(listener));
    if (http.signal.aborted) listener.stream.end();
    http.signal.addEventListener("abort", () => listener.stream.end());
    return listener;
  }

  private listeners(): ChangeListener[] {
    return [...this.byUser.values()].flatMap((own) => [...own]);
  }

  /** A subscription made with a user's token begins, moves and ends with that token. */
  private followTokens(slot?: string): void {
    for (const listener of this.listeners()) {
      const { slots } = listener.watches;
      if (slot === undefined ? slots.size > 0 : slots.has(slot)) listener.refresh();
    }
  }

  private announce(): void {
    this.gathering = undefined;
    // Also with nobody listening: it serializes the tools before the first client lists them.
    const versions = listVersions(this.parts);
    for (const listener of this.listeners()) listener.catchUp(versions);
  }
}
