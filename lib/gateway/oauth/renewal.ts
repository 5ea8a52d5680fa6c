import { setTimeout as sleep } from "node:timers/promises";
import { log } from "@/lib/platform/log";
import { isReplaceable, type Clients } from "./clients";
import type { ConnectionStore } from "./connection-store";
import { renewedGrant, type Grant, type Holdings } from "./grants";
import type { Binding, Provider } from "./provider";
import { refreshTokens } from "./provider-client";
import { ProviderError } from "./refusals";
import type { Revocations } from "./revocations";

const POLL_MS = 50;
/** After so many refusals in a row that name no cause, the user is offered a new consent. */
const MAX_UNCLEAR = 3;

/** The refresh token is kept in each of these cases, since it may work again. */
function failureOf(provider: Provider, stale: Grant, { kind, message: reason }: ProviderError): Grant["failure"] {
  if (kind === "bad_client") return { reason, remedy: isReplaceable(provider) ? "consent" : "admin" };
  if (kind === "other") return { reason };
  const unclear = (stale.failure?.unclear ?? 0) + 1;
  return { reason, unclear, remedy: kind === "unauthorized" || unclear >= MAX_UNCLEAR ? "consent" : undefined };
}

/** Replaces a grant's access token once, however many calls on however many replicas want that. */
export class Renewals {
  readonly #running = new Map<string, Promise<boolean>>();

  constructor(
    private readonly store: ConnectionStore,
    private readonly revocations: Revocations,
    private readonly clients: Clients,
  ) {}

  /** True once the stored connection no longer has `stale`. Otherwise its `failure` says why. */
  renew(binding: Binding, stale: Grant): Promise<boolean> {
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

  async #renew(binding: Binding, stale: Grant): Promise<boolean> {
    const { store } = this;
    const { slot } = binding;
    const staleIn = (holdings?: Holdings) => holdings?.grants.find(({ issue }) => issue === stale.issue);
    for (let hasWaited = false; ; hasWaited = true) {
      const connection = await store.read(slot);
      if (!connection || !staleIn(connection.holdings)) return true;
      // The holder of a connection's only grant has just tried, and a queue of further tries would not help.
      const hasOtherFailed = hasWaited && connection.lease === "free" && connection.holdings?.grants.length === 1;
      if (hasOtherFailed) return false;
      if (connection.lease !== "held" && (await store.takeLease(slot))) break;
      await sleep(POLL_MS);
    }
    // Another replica may have finished between the read and the lease.
    const stored = staleIn((await store.read(slot))?.holdings);
    if (stored) return this.#refresh(binding, stored);
    await store.endLease(slot);
    return true;
  }

  async #refresh(binding: Binding, stale: Grant): Promise<boolean> {
    const { slot, provider, user } = binding;
    const client = await this.clients.of(provider, stale.generation);
    let renewed: Grant | undefined;
    let refusal: ProviderError | undefined;
    try {
      const reply = stale.refreshToken ? await refreshTokens(client.provider, stale.refreshToken) : undefined;
      renewed = reply && renewedGrant(provider, reply, stale);
    } catch (error) {
      if (!(error instanceof ProviderError)) throw error;
      log.warn({ provider: provider.spec.id, user, problem: error.message }, "a token was not refreshed");
      refusal = error;
    }

    const failure = refusal && refusal.kind !== "dead_grant" ? failureOf(provider, stale, refusal) : undefined;
    const isConnected = await this.store.endLease(slot, (holdings) => {
      const index = holdings.grants.findIndex(({ issue }) => issue === stale.issue);
      if (index === -1) return holdings;
      const next = failure ? { ...stale, failure } : renewed;
      return next && { ...holdings, grants: holdings.grants.with(index, next) };
    });
    if (!isConnected && renewed) await this.revocations.add(binding, { grants: [renewed] });
    if (renewed || refusal?.kind === "bad_client") await this.clients.note(client, !renewed);
    else this.clients.doubt(provider, stale.generation);
    return !failure;
  }
}
