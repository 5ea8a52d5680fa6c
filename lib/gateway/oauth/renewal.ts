import { setTimeout as sleep } from "node:timers/promises";
import { log } from "@/lib/platform/log";
import type { ConnectionStore } from "./connection-store";
import { newGrant, type Grant, type Holdings } from "./grants";
import type { Binding } from "./provider";
import { refreshTokens } from "./provider-client";
import type { Revocations } from "./revocations";
import { ProviderError } from "./token-reply";

const POLL_MS = 50;

/** Replaces a grant's access token once, however many calls on however many replicas want that. */
export class Renewals {
  readonly #running = new Map<string, Promise<string | undefined>>();

  constructor(
    private readonly store: ConnectionStore,
    private readonly revocations: Revocations,
  ) {}

  /** Resolves to why the provider failed for now, or to undefined once the stored connection no longer has `stale`. */
  renew(binding: Binding, stale: Grant): Promise<string | undefined> {
    let running = this.#running.get(stale.issue);
    if (!running) {
      running = this.#renew(binding, stale).finally(() => this.#running.delete(stale.issue));
      this.#running.set(stale.issue, running);
    }
    return running;
  }

  /** A refresh token that has been spent is lost unless its successor is stored. */
  async close(): Promise<void> {
    await Promise.allSettled(this.#running.values());
  }

  async #renew(binding: Binding, stale: Grant): Promise<string | undefined> {
    const { store } = this;
    const { slot } = binding;
    const holdsStale = (holdings?: Holdings) => holdings?.grants.some(({ issue }) => issue === stale.issue);
    for (let hasWaited = false; ; hasWaited = true) {
      const connection = await store.read(slot);
      if (!connection || !holdsStale(connection.holdings)) return undefined;
      // The holder of a connection's only grant has just tried, and a queue of further tries would not help.
      const hasOtherFailed = hasWaited && connection.lease === "free" && connection.holdings?.grants.length === 1;
      if (hasOtherFailed) return "it did not answer as expected";
      if (connection.lease !== "held" && (await store.takeLease(slot))) break;
      await sleep(POLL_MS);
    }
    // Another replica may have finished between the read and the lease.
    if (holdsStale((await store.read(slot))?.holdings)) return this.#refresh(binding, stale);
    await store.endLease(slot);
    return undefined;
  }

  async #refresh(binding: Binding, stale: Grant): Promise<string | undefined> {
    const { slot, provider, user } = binding;
    let fresh: Grant | undefined;
    try {
      const reply = stale.refreshToken ? await refreshTokens(provider, stale.refreshToken) : undefined;
      fresh = reply && newGrant(provider, reply, stale.scopes, stale);
    } catch (error) {
      if (!(error instanceof ProviderError)) throw error;
      log.warn({ provider: provider.spec.id, user, problem: error.message }, "a token was not refreshed");
      if (error.kind !== "dead_grant") {
        await this.store.endLease(slot);
        return error.message;
      }
    }

    const renewed = fresh;
    const isConnected = await this.store.endLease(slot, (holdings) => {
      const index = holdings.grants.findIndex(({ issue }) => issue === stale.issue);
      if (index === -1) return holdings;
      return renewed && { ...holdings, grants: holdings.grants.with(index, renewed) };
    });
    if (!isConnected && renewed) await this.revocations.add(binding, { grants: [renewed] });
    return undefined;
  }
}
