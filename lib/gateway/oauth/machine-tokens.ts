import { LRUCache } from "lru-cache";
import type { Snapshot } from "@/lib/config/snapshot";
import type { Server } from "@/lib/contracts/gateway/servers";
import { log } from "@/lib/platform/log";
import { bearerOf, hasCome, newGrant, type Grant } from "./grants";
import { bind, type Binding, type Provider } from "./provider";
import { requestOwnToken } from "./provider-client";
import { ProviderError } from "./refusals";

const FAILURE_PAUSE_MS = 5000;
/** A server that refuses every token is looked at again every few seconds, which must not cost a token each time. */
const RELIST_PAUSE_MS = 30_000;

interface Held {
  grant?: Grant;
  request?: Promise<Grant | string>;
  failure?: { reason: string; until: number };
  relistedAt?: number;
}

/** The provider's settings, if the server is called with Gatehouse's own token. */
export function machineProviderOf(snapshot: Snapshot, { auth }: Server) {
  const spec = auth && snapshot.oauth_providers.get(auth.provider);
  return spec?.grant_type === "client_credentials" ? spec : undefined;
}

/** Gatehouse's own tokens, from `client_credentials`. A new one is always to be had, so each replica keeps its own. */
export class MachineTokens {
  /** By the provider's settings, so that a change of those starts anew. */
  readonly #held = new WeakMap<Provider, LRUCache<string, Held>>();

  /** Gives the reason instead when there is no token. `rejected` is the issue that the server has just refused. */
  async obtain(binding: Binding, scopes: readonly string[], rejected?: string): Promise<Grant | string> {
    const held = this.#find(binding, scopes);
    const { grant, failure } = held;
    const usable = grant && grant.issue !== rejected && !hasCome(grant.expiresAt) ? grant : undefined;
    if (usable && !hasCome(usable.refreshAt)) return usable;
    if (failure && !hasCome(failure.until)) return usable ?? failure.reason;
    held.request ??= this.#request(binding, scopes, held).finally(() => (held.request = undefined));
    return usable ?? held.request;
  }

  /** The headers with which to list a server's tools, if it takes such a token. Else the reason, or undefined. */
  async forListing(snapshot: Snapshot, { name, url }: Server, wasRefused: boolean) {
    // A link outlasts a change of its server's `auth`, and must get no token that is meant for another URL.
    const server = snapshot.servers.get(name);
    if (!server?.auth || server.url !== url || !machineProviderOf(snapshot, server)) return undefined;
    const binding = bind(snapshot, "", server, server.auth.provider);
    if (typeof binding === "string") return binding;
    const held = this.#find(binding, server.auth.scopes);
    const isReplaced = wasRefused && hasCome((held.relistedAt ?? 0) + RELIST_PAUSE_MS);
    if (isReplaced) held.relistedAt = Date.now();
    const found = await this.obtain(binding, server.auth.scopes, isReplaced ? held.grant?.issue : undefined);
    return typeof found === "string" ? found : bearerOf(found);
  }

  #find({ provider, server }: Binding, scopes: readonly string[]): Held {
    const all = this.#held.get(provider) ?? new LRUCache<string, Held>({ max: 1000 });
    this.#held.set(provider, all);
    const key = `${server.name} ${server.url} ${scopes.join(" ")}`;
    const held = all.get(key) ?? {};
    all.set(key, held);
    return held;
  }

  async #request({ provider }: Binding, scopes: readonly string[], held: Held): Promise<Grant | string> {
    try {
      const reply = await requestOwnToken(provider, scopes);
      return (held.grant = newGrant(provider, reply, scopes, held.grant));
    } catch (error) {
      const problem = error instanceof ProviderError ? error.message : "its reply could not be read";
      if (held.failure === undefined || hasCome(held.failure.until + 60_000)) {
        log.warn({ provider: provider.spec.id, problem }, "Gatehouse got no token of its own");
      }
      const reason = `The OAuth provider "${provider.spec.id}" gave Gatehouse no token: ${problem}`;
      held.failure = { reason, until: Date.now() + FAILURE_PAUSE_MS };
      return reason;
    }
  }
}
