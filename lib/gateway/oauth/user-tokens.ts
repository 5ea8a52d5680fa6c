import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import { log } from "@/lib/platform/log";
import type { Connection, ConnectionStore } from "./connection-store";
import { grantFor, hasCome, type Grant } from "./grants";
import type { Binding } from "./provider";
import type { Renewals } from "./renewal";
import { covers } from "./scopes";

/** How long a call whose token still works waits for a slow refresh, and how long a failed one is not repeated. */
const EARLY_REFRESH = { patienceMs: 2000, pauseMs: 5000 };

/** Picks a user's token from their connection, and renews it when that is due. */
export class UserTokens {
  /** The grants, by issue, whose early refresh is not to be waited for. */
  readonly #postponed = new LRUCache<string, true>({ max: 10_000, ttl: EARLY_REFRESH.pauseMs });

  constructor(
    private readonly store: ConnectionStore,
    private readonly renewals: Renewals,
  ) {}

  /** A copy is believed only when it suffices: the user may have just consented on another replica. */
  async connection({ slot, provider }: Binding, needed: readonly string[]): Promise<Connection | undefined> {
    const cached = this.store.cached(slot);
    return grantFor(provider, cached?.holdings, needed) ? cached : this.store.read(slot);
  }

  /**
   * Without `grant`, the user must consent. A text says why there is no token for now.
   * `rejected` has just been answered with 401. With `isExact`, it is not enough that the scopes were asked for.
   */
  async find(
    binding: Binding,
    needed: readonly string[],
    { rejected, isExact }: { rejected?: Grant; isExact: boolean },
  ): Promise<{ connection?: Connection; grant?: Grant } | string> {
    const { provider, slot } = binding;
    const pick = (connection?: Connection) => {
      const holdings = connection?.holdings;
      const grant = isExact
        ? holdings?.grants.find(({ scopes }) => covers(provider, scopes, needed))
        : grantFor(provider, holdings, needed);
      return { connection, grant };
    };
    const found = pick(await this.connection(binding, needed));
    const { grant } = found;
    if (!grant) return found;

    const isRefused = grant.issue === rejected?.issue || (grant.isRejected && grant.failure);
    if (!isRefused && !hasCome(grant.expiresAt)) {
      if (!grant.refreshToken || !hasCome(grant.refreshAt) || this.#postponed.has(grant.issue)) return found;
      await this.#renewEarly(binding, grant);
      return pick(await this.store.read(slot));
    }
    await this.renewals.renew(binding, grant);
    const after = pick(await this.store.read(slot));
    if (after.grant?.issue !== grant.issue) return after;

    if (rejected && !after.grant.isRejected) await this.noteRejection(binding, grant, true);
    const { reason = "it did not answer as expected", remedy } = after.grant.failure ?? {};
    if (remedy === "consent") return { connection: after.connection };
    const advice = remedy === "admin" ? "An admin must correct the client's id or secret" : "Try again later";
    return `The OAuth provider "${provider.spec.id}" did not renew the token: ${reason}. ${advice}`;
  }

  /** Never rejects: it only keeps the connection's status true, and the call may have run. */
  async noteRejection({ slot }: Binding, { issue }: Grant, isRejected: boolean): Promise<void> {
    await this.store
      .amend(slot, issue, { isRejected })
      .catch((error: unknown) => log.warn({ err: error }, "a connection's status was not stored"));
  }

  async #renewEarly(binding: Binding, grant: Grant): Promise<void> {
    const renewed = this.renewals.renew(binding, grant).catch(() => false);
    const isRenewed = await Promise.race([renewed, sleep(EARLY_REFRESH.patienceMs, false, { ref: false })]);
    if (!isRenewed) this.#postponed.set(grant.issue, true);
  }
}
