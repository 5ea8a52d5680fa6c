import { setTimeout as delay } from "node:timers/promises";
import type { JsonObject } from "@/lib/contracts/json";
import type { Server } from "@/lib/contracts/gateway/servers";
import { scrubValues } from "@/lib/engine/scrub";
import { credentialsOf } from "@/lib/gateway/call/server-credentials";
import { discoverOthers, discoverTools, type Lister } from "@/lib/gateway/catalog/discover";
import type { Discovery, Listing, Named } from "@/lib/gateway/catalog/listing";
import type { ListingStore } from "@/lib/gateway/catalog/listing-store";
import { StoredListing } from "@/lib/gateway/catalog/stored-listing";
import type { Subscriber, UpstreamReply, UpstreamRequest } from "@/lib/gateway/types";
import { log } from "@/lib/platform/log";
import type { Connection } from "./connection";
import { failure, type Failure, type Headers } from "./exchange";
import { forward } from "./forward";
import { currentInstructions, ownRequest } from "./handshake";
import type { Link, LinkState } from "./link";
import { Patience } from "./patience";
import { ServerClient } from "./server-client";
import { Session } from "./session";
import { SessionTools, type OwnSession } from "./session-tools";
import { userOf, type Sharing } from "./sharing";

const REDISCOVER_MS = 60_000;
const RETRY_MS = { first: 250, most: 3000, mostForCommand: 8000 };
const CHECK_AFTER_FAILURE_MS = 1000;
/** Gathers a burst of change notices, and keeps a server that never stops sending them from keeping us busy. */
const CHANGE_PAUSE_MS = 100;
const SETTLE_MS = 4500;
/** How long a slow list of prompts or resources may hold back the tools. */
const OTHERS_PATIENCE_MS = 1000;
const SIGN_IN_FIRST = "The server lists its tools only to a signed-in user: they appear once somebody has connected";

const tokensIn = (headers: Headers = {}) => Object.values(headers).map((value) => value.replace(/^bearer /i, ""));

/** The headers with Gatehouse's own OAuth token, or why there is none. Undefined for a server that takes no such token. */
export type OwnToken = (server: Server, wasRefused: boolean) => Promise<Headers | string | undefined>;

/** A server that is reached over HTTP or as a child process. Keeps its listing current, and itself connected. */
export class RemoteLink implements Link {
  readonly stored: StoredListing;
  state: LinkState = { status: "connecting", error: null };
  readonly loaded: Promise<void>;
  readonly settled: Promise<void>;
  readonly added: SessionTools["byUser"];
  readonly sharing: Sharing;
  private readonly client: ServerClient;
  private readonly patience: Patience;
  private readonly sessionTools: SessionTools;
  private readonly finished: Promise<void>;
  private running = Promise.resolve();
  private queued?: Promise<void>;
  private next?: { timer: NodeJS.Timeout; at: number };
  private retryMs = RETRY_MS.first;
  private isStopped = false;
  /** Set while the server is listed with Gatehouse's own token. */
  private own?: { headers: Headers; wasRefused?: boolean };

  constructor(
    private readonly server: Server,
    store: ListingStore,
    listingChanged: () => void,
    /** Storage must be tidied before this link reads it. */
    after: Promise<unknown>,
    private readonly ownToken: OwnToken,
  ) {
    this.stored = new StoredListing(server, store, listingChanged);
    let finished = () => {};
    this.finished = new Promise((resolve) => (finished = resolve));
    this.patience = new Patience(server.timeout_ms);
    this.sessionTools = new SessionTools({
      addedBy: (own) => this.addedBy(own).catch((error) => void this.warn(error)),
      changed: listingChanged,
    });
    this.client = new ServerClient(server, this.patience, {
      changed: () => this.schedule(CHANGE_PAUSE_MS),
      lost: (problem) => this.failed(problem),
      finished,
      began: (own) => this.sessionTools.follow(own, !!this.listing.ofSessions?.length),
      ended: (session) => this.sessionTools.forget(session),
    });
    this.added = this.sessionTools.byUser;
    this.sharing = this.client.sharing;
    this.running = this.loaded = after.then(() => this.reload()).catch((error) => this.warn(error));
    this.settled = this.rediscover();
  }

  get listing(): Listing {
    return this.stored.current;
  }

  async send(request: UpstreamRequest, tool?: JsonObject): Promise<UpstreamReply> {
    const reply = await forward(this.client, request, tool);
    const isSuspect = reply.kind === "failure" && reply.cause !== "unauthorized" && !request.signal?.aborted;
    if (isSuspect) this.schedule(CHECK_AFTER_FAILURE_MS);
    // The client's next request may be for a tool that this one has added.
    const listing = this.sessionTools.catchingUp(userOf(request.origin));
    if (listing) await listing;
    return reply;
  }

  adjust({ timeout_ms }: Server): void {
    this.patience.timeoutMs = timeout_ms;
  }

  async rediscover(headers?: Headers): Promise<void> {
    const attempt = headers ? this.discoverAsUser(headers).catch((error) => this.warn(error)) : this.enqueue();
    const isLate = await Promise.race([attempt, delay(SETTLE_MS, true, { ref: false })]);
    // A command that has not ended is still starting.
    if (isLate && this.state.status === "connecting" && !this.server.command) {
      this.state = { status: "unreachable", error: "The server has not answered yet" };
    }
  }

  reload(): Promise<void> {
    return this.stored.reload();
  }

  watch(subscriber: Subscriber, uri: string, listener: (uri: string) => void): () => void {
    return this.client.watch(subscriber, uri, listener);
  }

  retire(): Promise<void> {
    this.stop();
    this.client.retire();
    return this.finished;
  }

  async close(): Promise<void> {
    this.stop();
    await this.client.close();
    await Promise.all([this.running, this.stored.close()]);
  }

  private stop(): void {
    this.isStopped = true;
    void this.stored.close();
    clearTimeout(this.next?.timer);
  }

  /** Plans a discovery, unless one is planned for sooner. */
  private schedule(ms: number): void {
    const at = Date.now() + ms;
    if (this.isStopped || (this.next && this.next.at <= at)) return;
    clearTimeout(this.next?.timer);
    const discover = () => void this.enqueue().then(() => this.sessionTools.refreshAll());
    this.next = { at, timer: setTimeout(discover, ms).unref() };
  }

  /** A discovery that begins after this call. Callers share it. */
  private enqueue(): Promise<void> {
    return (this.queued ??= this.running =
      this.running.then(async () => {
        this.queued = undefined;
        clearTimeout(this.next?.timer);
        this.next = undefined;
        if (this.isStopped) return;
        this.client.endIdleSessions();
        await this.discover().catch((error) => {
          this.warn(error);
          this.schedule(RETRY_MS.most);
        });
      }));
  }

  private async discover(): Promise<void> {
    const headers = await this.ownToken(this.server, this.own?.wasRefused === true);
    if (typeof headers === "string") return this.failed(failure("not_sent", headers));
    this.own = headers && { headers };
    const lister = await this.listerOn(this.listingConnection());
    if ("kind" in lister) return this.failed(lister);
    await this.client.feed.ready;
    const found = await discoverTools(lister);
    if ("kind" in found) return this.failed(found);

    const listing = discoverOthers({ ...lister, capabilities: found.capabilities }, this.listing);
    const { prompts, resources, templates } = this.listing;
    const isSlow = await Promise.race([listing.then(() => false), delay(OTHERS_PATIENCE_MS, true, { ref: false })]);
    if (isSlow) await this.found({ ...found, prompts, resources, templates });
    const others = await listing;
    await this.found({ ...found, ...others, warnings: [...found.warnings, ...others.warnings] });
  }

  private listingConnection(): Connection {
    return this.client.connectionFor("", { headers: this.own?.headers });
  }

  private async found(discovery: Discovery): Promise<void> {
    await this.stored.save(this.withoutCredentials(discovery, tokensIn(this.own?.headers)));
    if (this.listingConnection().current) this.reached();
  }

  private async discoverAsUser(headers: Headers): Promise<void> {
    const lister = await this.listerOn(this.client.connectionFor("", { headers }));
    const found = "kind" in lister ? lister : await discoverTools(lister);
    if ("kind" in found) throw new Error(found.message);
    // Everyone gets these tools, so the user's token must not come back in them.
    await this.stored.saveUsersTools(this.withoutCredentials(found, tokensIn(headers)));
  }

  private async addedBy({ session, overrides }: OwnSession): Promise<Named[] | undefined> {
    const options = { timeoutMs: this.patience.forAnswerMs };
    const request: Lister["request"] = (method, params) => ownRequest(session, method, params, options);
    const found = await discoverTools({ serverInfo: {}, capabilities: session.capabilities, request });
    if ("kind" in found) return undefined;
    const { tools } = this.withoutCredentials(found, [...tokensIn(overrides.headers), ...credentialsOf(overrides)]);
    const known = new Set(this.listing.tools.map(({ name }) => name));
    // The change may be one for everyone, which the shared session has not shown yet.
    if (tools.some(({ name }) => !known.has(name))) await this.enqueue();
    return this.stored.saveSessionTools(tools);
  }

  /** A description or a resource's address may quote the server's connection string. */
  private withoutCredentials(discovery: Discovery, tokens: string[] = []): Discovery {
    const credentials = tokens.length > 0 ? tokens.concat(credentialsOf(this.server)) : credentialsOf(this.server);
    return scrubValues(discovery as unknown as JsonObject, credentials) as unknown as Discovery;
  }

  private async listerOn(connection: Connection): Promise<Lister | Failure> {
    const session = await connection.open();
    if (!(session instanceof Session)) return session;
    const options = { timeoutMs: this.patience.forAnswerMs, repeatable: true };
    return {
      // The first request may find that the session has expired, and open another.
      get serverInfo() {
        return (connection.current ?? session).serverInfo;
      },
      get capabilities() {
        return (connection.current ?? session).capabilities;
      },
      instructions: () => currentInstructions(connection.current ?? session, options, () => connection.greetAgain()),
      request: async (method, params) =>
        this.isStopped ? failure("not_sent", "Stopped") : this.client.request(connection, method, params, options),
    };
  }

  private reached(warning?: string): void {
    if (this.state.status === "unreachable") log.info({ server: this.server.name }, "a server is reachable again");
    this.state = { status: "healthy", error: null, warning };
    this.retryMs = RETRY_MS.first;
    this.schedule(REDISCOVER_MS);
  }

  private failed({ cause, message, detail, status }: Failure): void {
    if (this.isStopped) return;
    if (cause === "unauthorized" && this.own) this.own.wasRefused = true;
    else if (cause === "unauthorized" && this.server.auth) return this.reached(SIGN_IN_FIRST);
    if (status === 429 && this.state.status === "healthy") {
      // It is there, and serves those with accounts of their own.
      this.state = { ...this.state, limit: `Its tools could not be listed again. ${message}` };
      return this.schedule(RETRY_MS.most);
    }
    if (this.state.status !== "unreachable") log.warn({ server: this.server.name, message }, "a server is unreachable");
    const secrets = [...credentialsOf(this.server), ...tokensIn(this.own?.headers)];
    const quoted = detail && scrubValues(detail.slice(0, 10_000), secrets).slice(0, 300);
    this.state = { status: "unreachable", error: quoted ? `${message}: ${quoted}` : message };
    const { shared } = this.client;
    if (cause === "timeout" && shared.current?.isStuck()) shared.discard(shared.current);
    this.schedule(this.retryMs);
    this.retryMs = Math.min(this.retryMs * 2, this.server.command ? RETRY_MS.mostForCommand : RETRY_MS.most);
  }

  private warn(error: unknown): void {
    if (!this.isStopped) log.warn({ err: error, server: this.server.name }, "a server's tools were not updated");
  }
}
