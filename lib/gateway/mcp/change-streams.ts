import { oncePer, type Snapshot } from "@/lib/config/snapshot";
import { stringifyJson, type JsonObject } from "@/lib/contracts/json";
import type { Catalog, Origin } from "@/lib/gateway/types";
import { notificationText, objectOrEmpty, resultText, RpcError, type RpcRequest } from "@/lib/gateway/wire/json-rpc";
import { META, RPC } from "@/lib/gateway/wire/revisions";
import { sha256 } from "@/lib/platform/crypto";
import type { HttpReply } from "@/lib/platform/exchange";
import { log } from "@/lib/platform/log";
import type { Client } from "./client";
import { EventStream } from "./event-stream";
import type { EndpointParts } from "./parts";
import { uriIn } from "./reads";
import { ownerOf, usableOfferings } from "./resource-routes";
import { OWN_META } from "./responder";
import { keyFor, MAX_SUBSCRIPTIONS, type Sessions } from "./sessions";
import { toolTexts } from "./tool-list";

const LISTS = ["tools", "prompts", "resources"] as const;
type List = (typeof LISTS)[number];
const GATHER_MS = 20;
const MAX_STREAMS_PER_USER = 1000;

/** Empty for a list that nobody would get anything from. */
const digestsOf = oncePer(({ offered, prompts, offerings }: Catalog): Record<List, string> => {
  const digest = (texts: string[]) => (texts.length > 0 ? sha256(texts.join()) : "");
  const resources = [...offerings.values()].flatMap((offering) => [...offering.resources, ...offering.templates]);
  return {
    tools: digest([...offered.values()].map((tool) => toolTexts(tool).modern)),
    prompts: digest([...prompts.values()].map(({ name, definition }) => name + stringifyJson(definition))),
    resources: digest(resources.map((resource) => stringifyJson(resource))),
  };
});

const keyIdsOf = oncePer((keys: Snapshot["keys"]) => new Set([...keys.values()].map((key) => key.id)));

interface Listener {
  origin: Origin;
  readonly user: string;
  readonly stream: EventStream;
  readonly lists: readonly List[];
  /** What it was last told about. */
  seen: { snapshot: Snapshot; digests: Record<List, string> };
  /** The resources to watch: fixed for a stateless client, and its session's for an old one. */
  uris: readonly string[];
  readonly sessionKey?: string;
  /** For a stateless client, the request that opened the stream. */
  readonly request?: RpcRequest;
  readonly watches: Map<string, () => void>;
  refreshing: Promise<void>;
}

/** The long-lived streams on which clients hear that a list or a resource has changed. */
export class ChangeStreams {
  private readonly listeners = new Set<Listener>();
  private readonly perUser = new Map<string, number>();
  private readonly stops: (() => void)[];
  private gathering?: NodeJS.Timeout;

  constructor(
    private readonly parts: EndpointParts,
    private readonly sessions: Sessions,
  ) {
    const gather = () => (this.gathering ??= setTimeout(() => this.announce(), GATHER_MS).unref());
    this.stops = [parts.config.subscribe(gather), parts.upstreams.subscribe(gather)];
    sessions.onChange = (key) => {
      for (const listener of this.listeners)
        if (key === undefined || listener.sessionKey === key) this.refresh(listener);
    };
  }

  /** `GET`, in the older revisions. */
  openLegacy(client: Client): HttpReply {
    return this.open(client, LISTS, []).stream.reply;
  }

  /** `subscriptions/listen`. */
  async openModern(client: Client, request: RpcRequest): Promise<HttpReply> {
    const filter = objectOrEmpty(request.params.notifications);
    const wanted = Array.isArray(filter.resourceSubscriptions) ? filter.resourceSubscriptions : [];
    if (wanted.length > MAX_SUBSCRIPTIONS)
      throw new RpcError(RPC.invalidParams, `Past the limit of ${MAX_SUBSCRIPTIONS} subscriptions`);
    const uris = [...(await this.serversOf(client.origin, wanted.map(uriIn))).keys()];
    const lists = LISTS.filter((list) => filter[`${list}ListChanged`] === true);
    const listener = this.open(client, lists, uris, request);
    const notifications = Object.fromEntries(lists.map((list) => [`${list}ListChanged`, true]));
    this.tell(listener, "subscriptions/acknowledged", {
      notifications: { ...notifications, ...(uris.length > 0 && { resourceSubscriptions: uris }) },
    });
    return listener.stream.reply;
  }

  close(): void {
    for (const stop of this.stops) stop();
    clearTimeout(this.gathering);
    for (const listener of this.listeners) this.end(listener);
  }

  private open(
    { origin, http, sessionKey }: Client,
    lists: readonly List[],
    uris: string[],
    request?: RpcRequest,
  ): Listener {
    const user = keyFor(origin);
    const count = this.perUser.get(user) ?? 0;
    if (count >= MAX_STREAMS_PER_USER) {
      throw new RpcError(RPC.invalidRequest, `Past the limit of ${MAX_STREAMS_PER_USER} open streams`, undefined, 429);
    }
    const stream = new EventStream(() => this.forget(listener));
    const listener: Listener = {
      ...{ origin, user, stream, lists, uris, sessionKey, request },
      ...{ seen: this.present(), watches: new Map(), refreshing: Promise.resolve() },
    };
    this.perUser.set(user, count + 1);
    this.listeners.add(listener);
    if (http.signal.aborted) stream.end();
    http.signal.addEventListener("abort", () => stream.end());
    this.refresh(listener);
    return listener;
  }

  private forget(listener: Listener): void {
    this.listeners.delete(listener);
    for (const stop of listener.watches.values()) stop();
    const others = (this.perUser.get(listener.user) ?? 1) - 1;
    if (others > 0) this.perUser.set(listener.user, others);
    else this.perUser.delete(listener.user);
  }

  private present(): Listener["seen"] {
    return { snapshot: this.parts.config.current, digests: digestsOf(this.parts.upstreams.catalog()) };
  }

  /** Runs no hook to learn whether a caller's own list differs: a needless notice only costs it one listing. */
  private announce(): void {
    this.gathering = undefined;
    for (const listener of this.listeners) {
      const { origin, seen } = listener;
      const { snapshot, digests } = (listener.seen = this.present());
      const user = snapshot.users.get(origin.user.id);
      const hasKey = ({ keys }: Snapshot) => keyIdsOf(keys).has(origin.keyId ?? "");
      if (user?.status === "suspended" || (hasKey(seen.snapshot) && !hasKey(snapshot))) {
        this.end(listener);
        continue;
      }
      const isUserChanged = user !== seen.snapshot.users.get(origin.user.id);
      if (isUserChanged)
        listener.origin = { ...origin, user: user ?? { id: origin.user.id, groups: [], attributes: {} } };
      const sections = ["servers", "grants", "hooks", "extensions"] as const;
      const isAccessChanged = isUserChanged || sections.some((section) => snapshot[section] !== seen.snapshot[section]);
      for (const list of listener.lists) {
        if (digests[list] !== seen.digests[list] || (isAccessChanged && digests[list]))
          this.tell(listener, `${list}/list_changed`);
      }
      this.refresh(listener);
    }
  }

  private refresh(listener: Listener): void {
    listener.refreshing = listener.refreshing
      .then(() => this.watchResources(listener))
      .catch((error) => log.warn({ err: error }, "a client's subscriptions were not updated"));
  }

  private async watchResources(listener: Listener): Promise<void> {
    const state = listener.sessionKey === undefined ? undefined : await this.sessions.stateOf(listener.sessionKey);
    if (state?.ended) return this.end(listener);
    const servers = await this.serversOf(listener.origin, state?.subscriptions ?? listener.uris);
    if (!this.listeners.has(listener)) return;
    const { watches } = listener;
    const stale = new Set(watches.keys());
    for (const [uri, server] of servers) {
      const key = `${server} ${uri}`;
      if (!stale.delete(key))
        watches.set(
          key,
          this.parts.upstreams.watchResource(server, uri, () => void this.updated(listener, uri)),
        );
    }
    for (const key of stale) {
      watches.get(key)?.();
      watches.delete(key);
    }
  }

  /** A grant can expire with no change to announce, so access is checked for each update. */
  private async updated(listener: Listener, uri: string): Promise<void> {
    const servers = await this.serversOf(listener.origin, [uri]).catch(() => undefined);
    if (servers?.has(uri)) this.tell(listener, "resources/updated", { uri });
  }

  /** The server of each URI that this caller may subscribe to. */
  private async serversOf(origin: Origin, uris: readonly string[]): Promise<Map<string, string>> {
    const offerings = uris.length > 0 ? await usableOfferings(this.parts, origin) : [];
    return new Map(
      uris.flatMap((uri) => {
        const owner = ownerOf(offerings, uri);
        return owner && objectOrEmpty(owner.capabilities.resources).subscribe ? [[uri, owner.server.name]] : [];
      }),
    );
  }

  private tell({ stream, request }: Listener, event: string, params?: JsonObject): void {
    const stamped = request ? { ...params, _meta: { [META.subscription]: request.id } } : params;
    stream.offer(notificationText(`notifications/${event}`, stamped as JsonObject));
  }

  private end({ stream, request }: Listener): void {
    if (request)
      stream.send(
        resultText(request.id, { resultType: "complete", _meta: { ...OWN_META, [META.subscription]: request.id } }),
      );
    stream.end();
  }
}
