import type { JsonObject } from "@/lib/contracts/json";
import type { Origin } from "@/lib/gateway/types";
import { notificationText, resultText, type RpcId } from "@/lib/gateway/wire/json-rpc";
import { META } from "@/lib/gateway/wire/revisions";
import { lockOutOf } from "@/lib/identity/deleted-users";
import { wasRevoked } from "@/lib/identity/keys";
import { callerOf } from "@/lib/identity/principal";
import { log } from "@/lib/platform/log";
import type { Client } from "./client";
import { EventStream } from "./event-stream";
import { listVersions, mayHaveChanged, type List, type ListVersions } from "./list-versions";
import type { MethodParts } from "./parts";
import { ResourceWatches } from "./resource-watches";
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
  readonly watches: ResourceWatches;
  private origin: Origin;
  private seen: ListVersions;
  private refreshing = Promise.resolve();

  constructor(
    private readonly parts: MethodParts,
    { origin, sessionKey }: Client,
    private readonly interest: Interest,
    onEnd: () => void,
  ) {
    this.origin = origin;
    this.sessionKey = sessionKey;
    this.seen = listVersions(parts);
    this.watches = new ResourceWatches(
      parts,
      () => this.origin,
      (uri) => this.tell("resources/updated", { uri }),
    );
    this.stream = new EventStream(() => {
      this.watches.end();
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
      if (mayHaveChanged(list, origin, seen, versions)) this.tell(`${list}/list_changed`);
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
    const { parts, sessionKey } = this;
    const session = sessionKey === undefined ? undefined : await parts.sessions.stateOf(sessionKey);
    if (session?.ended) return this.end();
    await this.watches.set(session?.subscriptions ?? this.interest.uris);
  }
}
