import { LRUCache } from "lru-cache";
import type { Configured } from "@/lib/config";
import { parseJson, stringifyJson } from "@/lib/contracts/json";
import type { Cipher } from "@/lib/platform/crypto";
import { storableText, type Transaction } from "@/lib/platform/database";
import { newId } from "@/lib/platform/ids";
import { accountName, scopesOf, type Grant, type Holdings } from "./grants";
import type { Binding } from "./provider";

export const CONNECTION_TOPIC = "connection";
/** Longer than a refresh can take, with both ways of sending the client's secret. */
const LEASE_SECONDS = 30;

export interface Connection {
  /** Undefined once the user must connect again. */
  readonly holdings: Holdings | undefined;
  /** Kept past that, so that one consent brings them all back. */
  readonly scopes: readonly string[];
  readonly lease: "free" | "held" | "abandoned";
}

export interface SavedConsent {
  readonly holdings: Holdings;
  readonly account: string | null;
  /** The connection that was there before. */
  readonly former: { readonly account: string | null } | null;
}

export const sealHoldings = (cipher: Cipher, slot: string, holdings: Holdings) =>
  cipher.encrypt(stringifyJson(holdings), `connection ${slot}`);
export const openHoldings = (cipher: Cipher, slot: string, sealed: string) =>
  parseJson(cipher.decrypt(sealed, `connection ${slot}`), 2) as unknown as Holdings;

/** The stored connections, and this replica's copies of those in use. */
export class ConnectionStore {
  readonly #cache = new LRUCache<string, Connection>({ max: 10_000, ttl: 60_000 });
  readonly #stops: (() => void)[];
  /** Counts what makes copies stale, so that a read which overlaps one is not kept. */
  #changes = 0;

  constructor(private readonly parts: Configured) {
    const forgetAll = () => {
      this.#changes++;
      this.#cache.clear();
    };
    this.#stops = [
      // Every revocation is a change of the configuration, which reaches each replica even if a notification is lost.
      parts.config.subscribe(forgetAll),
      parts.notifications.onReconnect(forgetAll),
      parts.notifications.subscribe(CONNECTION_TOPIC, (slot) => this.forget(slot)),
    ];
  }

  cached(slot: string): Connection | undefined {
    return this.#cache.get(slot);
  }

  forget(slot: string): void {
    this.#changes++;
    this.#cache.delete(slot);
  }

  async read(slot: string): Promise<Connection | undefined> {
    const changes = this.#changes;
    const { rows } = await this.parts.database.busyPool.query<Omit<Connection, "holdings"> & { sealed: string | null }>(
      `SELECT sealed, scopes,
         CASE WHEN refreshing_until IS NULL THEN 'free' WHEN refreshing_until > now() THEN 'held' ELSE 'abandoned' END AS lease
       FROM oauth_connections WHERE slot = $1`,
      [slot],
    );
    const [row] = rows;
    const connection = row && { scopes: row.scopes, lease: row.lease, holdings: this.#open(slot, row.sealed) };
    if (changes === this.#changes) this.#cache.set(slot, connection);
    return connection;
  }

  /** The right to refresh. It is a mark on the row, so no database connection is held while the provider answers. */
  async takeLease(slot: string): Promise<boolean> {
    const { rowCount } = await this.parts.database.busyPool.query(
      `UPDATE oauth_connections SET refreshing_until = now() + interval '${LEASE_SECONDS} seconds'
       WHERE slot = $1 AND (refreshing_until IS NULL OR refreshing_until <= now())`,
      [slot],
    );
    return rowCount === 1;
  }

  /** Ends the lease. `edit` gives undefined when the user must connect again. False: it was revoked meanwhile. */
  async endLease(slot: string, edit = (holdings: Holdings): Holdings | undefined => holdings): Promise<boolean> {
    const found = await this.parts.database.prisma.$transaction(async (transaction) => {
      const before = await this.#lock(transaction, slot);
      const after = before && edit(before);
      const data = after ? this.#columns(slot, after) : { sealed: null };
      await transaction.oauthConnection.updateMany({ where: { slot }, data: { ...data, refreshingUntil: null } });
      await this.parts.notifications.publish(CONNECTION_TOPIC, slot, transaction);
      return before !== undefined;
    });
    this.forget(slot);
    return found;
  }

  /** Notes something on a grant, if the connection still has it. */
  async amend(slot: string, issue: string, change: Partial<Grant>): Promise<void> {
    await this.parts.database.prisma.$transaction(async (transaction) => {
      const before = await this.#lock(transaction, slot);
      if (!before) return;
      const grants = before.grants.map((grant) => (grant.issue === issue ? { ...grant, ...change } : grant));
      await transaction.oauthConnection.update({ where: { slot }, data: this.#columns(slot, { ...before, grants }) });
      await this.parts.notifications.publish(CONNECTION_TOPIC, slot, transaction);
    });
    this.forget(slot);
  }

  /** Stores a consent. Call `forget` once the transaction has committed. */
  async save(transaction: Transaction, binding: Binding, edit: (before?: Holdings) => Holdings): Promise<SavedConsent> {
    const { slot, user, server, provider } = binding;
    const time = new Date();
    const names = { userId: user, server: server.name, provider: provider.spec.id, client: provider.client };
    const { count } = await transaction.oauthConnection.createMany({
      data: { id: newId(), slot, ...names, scopes: [], time },
      skipDuplicates: true,
    });
    const after = edit(await this.#lock(transaction, slot));
    const where = { slot };
    const former =
      count === 0 ? await transaction.oauthConnection.findUnique({ where, select: { account: true } }) : null;
    const { account } = await transaction.oauthConnection.update({
      where,
      data: { ...this.#columns(slot, after), time },
    });
    await this.parts.notifications.publish(CONNECTION_TOPIC, slot, transaction);
    return { holdings: after, account, former };
  }

  close(): void {
    for (const stop of this.#stops) stop();
  }

  async #lock(transaction: Transaction, slot: string): Promise<Holdings | undefined> {
    const [row] = await transaction.$queryRaw<{ sealed: string | null }[]>`
      SELECT sealed FROM oauth_connections WHERE slot = ${slot} FOR UPDATE`;
    return this.#open(slot, row?.sealed);
  }

  #open(slot: string, sealed: string | null | undefined): Holdings | undefined {
    return sealed ? openHoldings(this.parts.cipher, slot, sealed) : undefined;
  }

  #columns(slot: string, holdings: Holdings) {
    const account = accountName(holdings.userInfo);
    return {
      sealed: sealHoldings(this.parts.cipher, slot, holdings),
      scopes: scopesOf(holdings).map(storableText),
      account: account === undefined ? null : storableText(account.slice(0, 320)),
    };
  }
}
