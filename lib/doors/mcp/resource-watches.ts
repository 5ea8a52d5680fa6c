import { canonicalJson } from "@/lib/contracts/json";
import { addressOf } from "@/lib/gateway/catalog/listing-store";
import { heldToken, slotOf } from "@/lib/gateway/oauth/held-token";
import type { Origin, Subscriber } from "@/lib/gateway/types";
import { isWithin } from "@/lib/gateway/wire/resource-uris";
import type { EndpointParts } from "./parts";
import { qualified } from "./resource-claims";
import { MAX_URI_LENGTH, subscribableAmong } from "./resource-routes";

/** Past this many updates waiting to be checked, more are dropped. */
const MAX_QUEUED = 1000;

interface Watch {
  readonly server: string;
  /** Changes when the subscription belongs on another connection. */
  readonly way: string;
  stop(): void;
}

/** The resources that one stream watches, each on the connection on which its user would read it. */
export class ResourceWatches {
  /** The user's OAuth connections that these depend on. */
  slots: ReadonlySet<string> = new Set();
  /** By URI. */
  private watches = new Map<string, Watch>();
  private isEnded = false;
  private queue = Promise.resolve();
  private queued = 0;

  constructor(
    private readonly parts: EndpointParts,
    private readonly origin: () => Origin,
    private readonly tell: (uri: string) => void,
  ) {}

  /** Watches those of the URIs that the user may have now, and no others. */
  async set(uris: readonly string[]): Promise<void> {
    const routes = await subscribableAmong(this.parts, this.origin(), uris);
    const subscribers = await this.subscribersAt(
      new Set([...routes.values()].map(({ offering }) => offering.server.name)),
    );
    if (this.isEnded) return;
    const previous = this.watches;
    this.watches = new Map();
    for (const [uri, route] of routes) {
      const { name } = route.offering.server;
      const subscriber = subscribers.get(name);
      if (!subscriber) continue;
      const { server, origin, headers = {} } = subscriber;
      const way = canonicalJson([name, addressOf(server), server.sessions, origin.project, headers]);
      const kept = previous.get(uri);
      if (kept?.way === way && previous.delete(uri)) this.watches.set(uri, kept);
      else this.watches.set(uri, this.watch(subscriber, uri, route.uri, way));
    }
    for (const { stop } of previous.values()) stop();
  }

  end(): void {
    this.isEnded = true;
    for (const { stop } of this.watches.values()) stop();
  }

  /** A server that takes users' own tokens is left out until the user has connected. */
  private async subscribersAt(names: ReadonlySet<string>): Promise<Map<string, Subscriber>> {
    const { config, broker } = this.parts;
    const origin = this.origin();
    const subscribers = new Map<string, Subscriber>();
    const servers = [...names].flatMap((name) => config.current.servers.get(name) ?? []);
    this.slots = new Set(servers.flatMap((server) => slotOf(config.current, origin, server) ?? []));
    for (const server of servers) {
      const { auth } = server;
      const headers = auth && (await heldToken(broker.credentials, { origin, server, auth }));
      if (headers || !auth) subscribers.set(server.name, { server, origin, headers });
    }
    return subscribers;
  }

  private watch(subscriber: Subscriber, watched: string, uri: string, way: string): Watch {
    const server = subscriber.server.name;
    const listener = (changed: string) =>
      this.enqueue(server, watched, watched === uri ? changed : qualified(server, changed));
    return { server, way, stop: this.parts.upstreams.watchResource(subscriber, uri, listener) };
  }

  /** In turn, because finding the server of one URI may take longer than that of the next. */
  private enqueue(server: string, watched: string, uri: string): void {
    if (this.queued >= MAX_QUEUED) return;
    this.queued++;
    this.queue = this.queue.then(() => this.updated(server, watched, uri)).finally(() => this.queued--);
  }

  /** A grant can expire with no change to announce, so access is checked for each update. */
  private async updated(server: string, watched: string, uri: string): Promise<void> {
    if (uri !== watched && (uri.length > MAX_URI_LENGTH || this.hasCloserWatch(server, watched, uri))) return;
    const routes = await subscribableAmong(this.parts, this.origin(), [watched, uri]).catch(() => undefined);
    const serverOf = (each: string) => routes?.get(each)?.offering.server.name;
    // A sub-resource need not be listed, but one server does not speak for another's.
    if (serverOf(watched) === server && (serverOf(uri) ?? server) === server) this.tell(uri);
  }

  /** Of several subscriptions that cover an update, only the closest tells of it. */
  private hasCloserWatch(server: string, watched: string, uri: string): boolean {
    return [...this.watches].some(
      ([other, watch]) => watch.server === server && other.length > watched.length && isWithin(uri, other),
    );
  }
}
