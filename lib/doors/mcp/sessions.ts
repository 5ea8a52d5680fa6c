import { LRUCache } from "lru-cache";
import { GatehouseError } from "@/lib/contracts/errors";
import type { Platform } from "@/lib/platform";
import type { Origin } from "@/lib/gateway/types";
import type { Abilities } from "@/lib/gateway/wire/capabilities";
import { RpcError } from "@/lib/gateway/wire/json-rpc";
import { RPC } from "@/lib/gateway/wire/revisions";
import { randomToken, sha256 } from "@/lib/platform/crypto";

const TOPIC = "mcp-session";
const SESSION_ID = /^(\d{1,4})\.[\w-]{43}$/;
const CACHED_SESSIONS = 50_000;
const DAY_MS = 24 * 3_600_000;
const KEPT_MS = { ended: DAY_MS, open: 30 * DAY_MS };
export const MAX_SUBSCRIPTIONS = 1000;

export function tooManySubscriptions(): RpcError {
  return new RpcError(RPC.invalidParams, `Past the limit of ${MAX_SUBSCRIPTIONS} subscriptions`);
}

interface SessionState {
  readonly logLevel?: string;
  readonly subscriptions: readonly string[];
  readonly ended: boolean;
}
const UNTOUCHED: SessionState = { subscriptions: [], ended: false };

/** A key that only the same user in the same project can arrive at. */
export function keyFor({ project, user }: Origin, ...parts: string[]): string {
  return sha256(JSON.stringify([project, user.id, ...parts]));
}

/** Undefined for an id that we cannot have made. */
export function abilitiesInSessionId(id: string): Abilities | undefined {
  const digits = SESSION_ID.exec(id)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/**
 * The sessions of clients that begin with `initialize`. The id says what the client can do, so any replica can serve
 * it. The little that a client can set is stored, and read once by each replica.
 */
export class Sessions {
  private readonly cache = new LRUCache<string, Promise<SessionState>>({ max: CACHED_SESSIONS });
  private readonly stops: (() => void)[];
  /** Called with the key of a session that has changed, or with none when any may have. */
  onChange?: (key?: string) => void;

  constructor(private readonly parts: Pick<Platform, "database" | "notifications">) {
    const { notifications } = parts;
    this.stops = [
      notifications.subscribe(TOPIC, (key) => this.forget(key)),
      notifications.onReconnect(() => this.forget()),
    ];
  }

  begin(origin: Origin, abilities: Abilities): string {
    const id = `${abilities}.${randomToken()}`;
    this.cache.set(keyFor(origin, id), Promise.resolve(UNTOUCHED));
    return id;
  }

  stateOf(key: string): Promise<SessionState> {
    let state = this.cache.get(key);
    if (!state) {
      this.cache.set(key, (state = this.read(key)));
      state.catch(() => this.cache.delete(key));
    }
    return state;
  }

  async update(key: string, change: { logLevel: string } | { ended: true }): Promise<void> {
    const data = { ...change, updatedAt: new Date() };
    await this.parts.database.prisma.mcpSession.upsert({ where: { key }, create: { key, ...data }, update: data });
    await this.announce(key);
  }

  async setSubscribed(key: string, uri: string, isSubscribed: boolean): Promise<void> {
    const stored = JSON.stringify(uri);
    const added = isSubscribed ? [stored] : [];
    const changed = await this.parts.database.prisma.$executeRaw`
      INSERT INTO mcp_sessions AS s (key, subscriptions) VALUES (${key}, ${added}::text[])
      ON CONFLICT (key) DO UPDATE
      SET subscriptions = array_remove(s.subscriptions, ${stored}) || ${added}::text[], updated_at = now()
      WHERE cardinality(array_remove(s.subscriptions, ${stored}) || ${added}::text[]) <= ${MAX_SUBSCRIPTIONS}`;
    if (!changed) throw tooManySubscriptions();
    await this.announce(key);
  }

  async sweep(): Promise<void> {
    const before = (ms: number) => ({ lt: new Date(Date.now() - ms) });
    await this.parts.database.prisma.mcpSession.deleteMany({
      where: { OR: [{ ended: true, updatedAt: before(KEPT_MS.ended) }, { updatedAt: before(KEPT_MS.open) }] },
    });
  }

  close(): void {
    for (const stop of this.stops) stop();
  }

  private async read(key: string): Promise<SessionState> {
    const row = await this.parts.database.busyPrisma.mcpSession.findUnique({ where: { key } }).catch((cause) => {
      throw new GatehouseError("unavailable", "The database cannot be reached", { cause });
    });
    if (!row) return UNTOUCHED;
    const subscriptions = row.subscriptions.map((uri) => JSON.parse(uri) as string);
    return { logLevel: row.logLevel ?? undefined, subscriptions, ended: row.ended };
  }

  private async announce(key: string): Promise<void> {
    this.forget(key);
    await this.parts.notifications.publish(TOPIC, key);
  }

  private forget(key?: string): void {
    if (key === undefined) this.cache.clear();
    else this.cache.delete(key);
    this.onChange?.(key);
  }
}
