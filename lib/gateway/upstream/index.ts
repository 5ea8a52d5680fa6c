import type { Snapshot, SnapshotSource } from "@/lib/config/snapshot";
import { canonicalJson } from "@/lib/contracts/json";
import type { Server, ServerHealth } from "@/lib/contracts/gateway/servers";
import { inputSchemaWarnings } from "@/lib/gateway/call/input-schema";
import { buildCatalog, type BuiltCatalog } from "@/lib/gateway/catalog/build-catalog";
import { asIfForAll, NO_LISTING } from "@/lib/gateway/catalog/listing";
import { addressOf, LISTING_TOPIC, ListingStore } from "@/lib/gateway/catalog/listing-store";
import { sharingWarnings } from "@/lib/gateway/catalog/sharing-warning";
import type {
  BuiltinToolset,
  Catalog,
  Subscriber,
  UpstreamReply,
  UpstreamRequest,
  Upstreams,
} from "@/lib/gateway/types";
import type { Cipher } from "@/lib/platform/crypto";
import type { Database } from "@/lib/platform/database";
import { log } from "@/lib/platform/log";
import type { Notifications } from "@/lib/platform/notifications";
import type { ProcessSettings } from "@/lib/platform/settings";
import { withCallerName } from "./caller-name";
import { failure, type Headers } from "./exchange";
import { builtinLink, refusedLink, type Link } from "./link";
import { RemoteLink, type OwnToken } from "./remote-link";

interface UpstreamParts {
  readonly config: SnapshotSource;
  readonly database: Database;
  readonly cipher: Cipher;
  readonly notifications: Notifications;
  readonly settings: Pick<ProcessSettings, "allowStdio">;
  readonly builtin: (toolset: NonNullable<Server["builtin"]>) => BuiltinToolset;
  readonly ownToken: OwnToken;
}

/** Resolves as soon as the stored tools are on offer. Discovery goes on behind it. */
export async function startUpstreams(parts: UpstreamParts): Promise<Upstreams> {
  const upstreams = new LinkedServers(parts);
  await upstreams.loaded();
  return upstreams;
}

/** The settings whose change calls for new connections. */
function reachOf(server: Server): string {
  const { transport, protocol, headers, secrets, env, auth } = server;
  return canonicalJson({ address: addressOf(server), transport, protocol, headers, secrets, env, hasAuth: !!auth });
}

interface Watch {
  readonly subscriber: Subscriber;
  readonly uri: string;
  readonly listener: (uri: string) => void;
  stop?: () => void;
}

class LinkedServers implements Upstreams {
  private readonly store: ListingStore;
  private readonly entries = new Map<string, { server: Server; link: Link }>();
  private readonly retiring = new Set<Link>();
  private readonly listeners = new Set<() => void>();
  private readonly watches = new Set<Watch>();
  private readonly stops: (() => void)[];
  private readonly callerKey: Buffer;
  private tidying: Promise<unknown> = Promise.resolve();
  private built?: BuiltCatalog;

  constructor(private readonly parts: UpstreamParts) {
    const { config, database, notifications } = parts;
    this.store = new ListingStore(database, notifications);
    this.callerKey = parts.cipher.deriveKey("callers' names at servers");
    this.stops = [
      config.subscribe((snapshot, previous) => snapshot.servers !== previous.servers && this.apply(snapshot)),
      notifications.subscribe(LISTING_TOPIC, (name) => this.reload(name)),
      notifications.onReconnect(() => Promise.all(this.links().map((link) => link.reload?.()))),
    ];
    this.apply(config.current);
  }

  catalog(): Catalog {
    return this.build().catalog;
  }

  catalogFor(servers: Iterable<Server>): Catalog {
    const listingOf = (server: Server) => {
      const known = this.entries.get(server.name);
      // A saved test has no session, and must still meet the hooks of a tool that one adds.
      if (known && addressOf(known.server) === addressOf(server)) return asIfForAll(known.link.listing);
      return server.builtin ? this.open(server).listing : NO_LISTING;
    };
    return buildCatalog([...servers].map((server) => ({ server, listing: listingOf(server) }))).catalog;
  }

  health(server: string): ServerHealth {
    const entry = this.entries.get(server);
    if (!entry) return { status: "connecting", error: null, tool_count: 0, warnings: [] };
    const { link, server: settings } = entry;
    const { status, error, warning, limit } = link.state;
    const tool_count = link.listing.tools.length;
    const warnings = [
      ...(limit ? [limit] : []),
      ...(warning && tool_count === 0 ? [warning] : []),
      ...(link.sharing ? sharingWarnings(this.parts.config.current, settings, link.sharing) : []),
      ...(this.build().warnings.get(server) ?? []),
      ...(settings.check_input === "off" ? [] : inputSchemaWarnings(link.listing.tools)),
    ];
    return { status, error, tool_count, warnings };
  }

  send(request: UpstreamRequest): Promise<UpstreamReply> {
    const { server, method, params } = request;
    const entry = this.entries.get(server.name);
    // A call that hooks allowed for one server must not reach another that took its name meanwhile.
    if (!entry || (entry.server !== server && addressOf(entry.server) !== addressOf(server))) {
      return Promise.resolve(failure("not_sent", "The server has been moved or removed"));
    }
    const tool = method === "tools/call" ? this.catalog().find(server.name, String(params.name)) : undefined;
    return entry.link.send(withCallerName(request, entry.link.listing.capabilities, this.callerKey), tool?.definition);
  }

  async loaded(): Promise<void> {
    await Promise.all(this.links().map((link) => link.loaded));
  }

  async settled(): Promise<void> {
    await Promise.all([this.tidying, ...this.links().map((link) => link.settled)]);
  }

  async rediscover(server: string, headers?: Headers): Promise<void> {
    await this.entries.get(server)?.link.rediscover?.(headers);
  }

  async reload(server: string): Promise<void> {
    await this.entries.get(server)?.link.reload?.();
  }

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  watchResource(subscriber: Subscriber, uri: string, listener: (uri: string) => void): () => void {
    const watch: Watch = { subscriber, uri, listener };
    this.startWatch(watch);
    this.watches.add(watch);
    return () => this.watches.delete(watch) && watch.stop?.();
  }

  async close(): Promise<void> {
    for (const stop of this.stops) stop();
    await Promise.all([this.tidying, ...[...this.links(), ...this.retiring].map((link) => link.close?.())]);
  }

  /** A user's token and URIs must not follow the name to another server. */
  private startWatch(watch: Watch): void {
    const { subscriber, uri, listener } = watch;
    const entry = this.entries.get(subscriber.server.name);
    const isSame = entry && addressOf(entry.server) === addressOf(subscriber.server);
    watch.stop = isSame ? entry.link.watch?.(subscriber, uri, listener) : undefined;
  }

  private links(): Link[] {
    return [...this.entries.values()].map(({ link }) => link);
  }

  private build(): BuiltCatalog {
    if (this.built) return this.built;
    const sources = [...this.entries.values()].map(({ server, link }) => ({
      server,
      listing: link.listing,
      added: link.added,
    }));
    return (this.built = buildCatalog(sources));
  }

  private readonly changed = (): void => {
    this.built = undefined;
    for (const listener of this.listeners) listener();
  };

  private apply({ servers, version }: Snapshot): void {
    this.tidying = this.tidying
      .then(() => this.store.keepOnly(servers.values(), version))
      .catch((error) => log.warn({ err: error }, "the tools of removed servers were not deleted"));
    for (const [name, { link }] of this.entries) {
      if (servers.has(name)) continue;
      this.entries.delete(name);
      this.retire(link);
    }
    for (const [name, server] of servers) {
      const known = this.entries.get(name);
      if (known && (known.server === server || reachOf(known.server) === reachOf(server))) known.server = server;
      else this.relink(server, known);
      this.entries.get(name)?.link.adjust?.(server);
    }
    this.changed();
  }

  private relink(server: Server, known?: { server: Server; link: Link }): void {
    const link = this.open(server);
    this.entries.set(server.name, { server, link });
    if (known) this.retire(known.link);
    // New credentials for the same server must not hide its tools, not even for a moment.
    if (known && link instanceof RemoteLink && addressOf(known.server) === addressOf(server)) {
      link.stored.current = known.link.listing;
    }
    for (const watch of this.watches) if (watch.subscriber.server.name === server.name) this.startWatch(watch);
  }

  private open(server: Server): Link {
    const { builtin, settings } = this.parts;
    if (server.builtin) return builtinLink(builtin(server.builtin));
    if (server.command && !settings.allowStdio) {
      return refusedLink("Servers that are local commands are off: set GATEHOUSE_ALLOW_STDIO to allow them");
    }
    return new RemoteLink(server, this.store, this.changed, this.tidying, this.parts.ownToken);
  }

  private retire(link: Link): void {
    if (!link.retire) return;
    this.retiring.add(link);
    void link.retire().then(() => this.retiring.delete(link));
  }
}
