import type { JsonObject } from "@/lib/contracts/json";
import type { Origin } from "@/lib/gateway/types";
import { notificationText, resultText, type RpcId } from "@/lib/gateway/wire/json-rpc";
import { META } from "@/lib/gateway/wire/revisions";
import { wasRevoked } from "@/lib/identity/keys";
import { callerOf } from "@/lib/identity/principal";
import { log } from "@/lib/platform/log";
import type { Client } from "./client";
import { EventStream } from "./event-stream";
import { listVersions, mayHaveChanged, type List, type ListVersions } from "./list-versions";
import type { MethodParts } from "./parts";
import { subscribableAmong } from "./resource-routes";
import { OWN_META } from "./responder";

export interface Interest {
  readonly lists: readonly List[];
  /** An old client's resources are those of its session instead. */
  readonly uris: readonly string[];
  /** For a stateless client, the request that opened the stream. */
  readonly requestId?: RpcId;
}

/** One long-lived stream, on which a client hears that a list or a resource has changed. */
export class ChangeListener {
  readonly stream: EventStream;
  readonly sessionKey?: string;
  private origin: Origin;
  private seen: ListVersions;
  /** The way to stop each, by server and URI. */
  private readonly watches = new Map<string, () => void>();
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
      for (const stop of this.watches.values()) stop();
      onEnd();
    });
    this.refresh();
  }

  catchUp(versions: ListVersions): void {
    const { origin, seen } = this;
    const { snapshot } = (this.seen = versions);
    const { id } = origin.user;
    const isRevoked = wasRevoked(origin.keyId, seen.snapshot, snapshot);
    if (isRevoked || snapshot.users.get(id)?.status === "suspended") return this.end();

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
      if (!unwanted.delete(key))
        watches.set(
          key,
          parts.upstreams.watchResource(server, uri, () => void this.updated(server, uri)),
        );
    }
    for (const key of unwanted) {
      watches.get(key)?.();
      watches.delete(key);
    }
  }

  /** A grant can expire with no change to announce, so access is checked for each update. */
  private async updated(server: string, uri: string): Promise<void> {
    const servers = await subscribableAmong(this.parts, this.origin, [uri]).catch(() => undefined);
    if (servers?.get(uri) === server) this.tell("resources/updated", { uri });
  }
}
