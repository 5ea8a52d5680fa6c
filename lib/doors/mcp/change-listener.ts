import type { JsonObject } from "@/lib/contracts/json";
import type { Origin } from "@/lib/gateway/types";
import { notificationText, resultText, type RpcId } from "@/lib/gateway/wire/json-rpc";
import { isWithin } from "@/lib/gateway/wire/resource-uris";
import { META } from "@/lib/gateway/wire/revisions";
import { lockOutOf } from "@/lib/identity/deleted-users";
import { wasRevoked } from "@/lib/identity/keys";
import { callerOf } from "@/lib/identity/principal";
import { log } from "@/lib/platform/log";
import type { Client } from "./client";
import { EventStream } from "./event-stream";
import { listVersions, mayHaveChanged, type List, type ListVersions } from "./list-versions";
import type { MethodParts } from "./parts";
import { MAX_URI_LENGTH, subscribableAmong } from "./resource-routes";
import { OWN_META } from "./responder";

export interface Interest {
  readonly lists: readonly List[];
  /** An old client's resources are those of its session instead. */
  readonly uris: readonly string[];
  /** For a stateless client, the request that opened the stream. */
  readonly requestId?: RpcId;
}

interface Watch {
  readonly server: string;
  readonly uri: string;
  stop(): void;
}

/** One long-lived stream, on which a client hears that a list or a resource has changed. */
export class ChangeListener {
  readonly stream: EventStream;
  readonly sessionKey?: string;
  private origin: Origin;
  private seen: ListVersions;
  /** By server and URI. */
  private readonly watches = new Map<string, Watch>();
  private refreshing = Promise.resolve();
  private isEnded = false;

  constructor(
    private readonly parts: MethodParts,
    { origin, sessionKey }: Client,
    private readonly interest: Interest,
    onEnd: () => void,
  ) {
    this.origin = origin;
    this.sessionKey = sessionKey;
    this.seen = listVersions(parts);
    this.stream = new EventStream(() => {
      this.isEnded = true;
      for (const watch of this.watches.values()) watch.stop();
      onEnd();
    });
    this.refresh();
  }

  catchUp(versions: ListVersions): void {
    const { origin, seen } = this;
    const { snapshot } = (this.seen = versions);
    const { id } = origin.user;
    const isRevoked = wasRevoked(origin.keyId, seen.snapshot, snapshot);
    if (isRevoked || lockOutOf(snapshot, id)) return this.end();

    this.origin = { ...origin, ...callerOf(snapshot, id, origin.project) };
    for (const list of this.interest.lists)
      if (mayHaveChanged(list, id, seen, versions)) this.tell(`${list}/list_changed`);
    this.refresh();
  }

  /** Watches the resources that the client wants, and may have, now. */
  refresh(): void {
    this.refreshing = this.refreshing
      .then(() => this.watchResources())
      .catch((error) => log.warn({ err: error }, "a client's subscriptions were not updated"));
  }

  tell(event: string, params?: JsonObject): void {
    const { requestId } = this.interest;
    const stamped = requestId === undefined ? params : { ...params, _meta: { [META.subscription]: requestId } };
    this.stream.offer(notificationText(`notifications/${event}`, stamped));
  }

  end(): void {
    const { requestId } = this.interest;
    if (requestId !== undefined) {
      const _meta = { ...OWN_META, [META.subscription]: requestId };
      this.stream.send(resultText(requestId, { resultType: "complete", _meta }));
    }
    this.stream.end();
  }

  private async watchResources(): Promise<void> {
    const { parts, watches, sessionKey } = this;
    const session = sessionKey === undefined ? undefined : await parts.sessions.stateOf(sessionKey);
    if (session?.ended) return this.end();
    const servers = await subscribableAmong(parts, this.origin, session?.subscriptions ?? this.interest.uris);
    if (this.isEnded) return;
    const unwanted = new Set(watches.keys());
    for (const [uri, server] of servers) {
      const key = `${server} ${uri}`;
      if (unwanted.delete(key)) continue;
      const stop = parts.upstreams.watchResource(server, uri, (changed) => void this.updated(server, uri, changed));
      watches.set(key, { server, uri, stop });
    }
    for (const key of unwanted) {
      watches.get(key)?.stop();
      watches.delete(key);
    }
  }

  /** A grant can expire with no change to announce, so access is checked for each update. */
  private async updated(server: string, watched: string, uri: string): Promise<void> {
    if (uri !== watched && (uri.length > MAX_URI_LENGTH || this.hasCloserWatch(server, watched, uri))) return;
    const servers = await subscribableAmong(this.parts, this.origin, [watched, uri]).catch(() => undefined);
    // A sub-resource need not be listed, but one server does not speak for another's.
    if (servers?.get(watched) === server && (servers.get(uri) ?? server) === server)
      this.tell("resources/updated", { uri });
  }

  /** Of several subscriptions that cover an update, only the closest tells of it. */
  private hasCloserWatch(server: string, watched: string, uri: string): boolean {
    return [...this.watches.values()].some(
      (other) => other.server === server && other.uri.length > watched.length && isWithin(uri, other.uri),
    );
  }
}
