import { LRUCache } from "lru-cache";
import type { SecurityEvents } from "@/lib/audit/events";
import type { Transaction } from "@/lib/platform/database";
import type { SavedConsent } from "./connection-store";
import type { Delegate, Flow } from "./flow-store";
import type { Binding } from "./provider";

/** Each call has its own record, so the event only has to say that the use goes on. */
const USE_NOTED_FOR_MS = 24 * 3_600_000;

/** Seals who connects a user's account, and who other than the user acts with it. */
export class ConnectionEvents {
  readonly #noted = new LRUCache<string, Promise<void>>({ max: 100_000, ttl: USE_NOTED_FOR_MS });

  constructor(private readonly events: SecurityEvents) {}

  /** When this rejects, the token must not be used. */
  noteUse(
    { slot, user, server, provider }: Binding,
    { actor, keyId }: Delegate,
    project: string | null,
  ): Promise<void> {
    const use = `${slot} ${project} ${keyId ?? actor}`;
    const known = this.#noted.get(use);
    if (known) return known;
    const detail = { user, server: server.name, project, provider: provider.spec.id, key_id: keyId ?? null };
    const noted = this.events.record({ type: "connection_used", actor, detail });
    this.#noted.set(use, noted);
    noted.catch(() => this.#noted.delete(use));
    return noted;
  }

  /** `address` is that of the browser which came back from the provider. */
  noteConsent(transaction: Transaction, flow: Flow, { account, former }: SavedConsent, address: string): Promise<void> {
    const { userId: user, server, project, provider, service } = flow;
    const detail = { user, server, account, project, provider, key_id: service?.keyId ?? null };
    return this.events.record(
      {
        type: former ? "connection_replaced" : "connection_made",
        actor: service?.actor ?? (project === null ? user : `a service key of ${project}`),
        address,
        detail: former ? { ...detail, previous_account: former.account } : detail,
      },
      transaction,
    );
  }
}
