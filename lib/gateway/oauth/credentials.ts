import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import type { Configured } from "@/lib/config";
import { oncePer } from "@/lib/config/snapshot";
import type { JsonObject } from "@/lib/contracts/json";
import type { Server, ToolAuth } from "@/lib/contracts/gateway/servers";
import { scrubValues } from "@/lib/engine/scrub";
import type { Credential, CredentialRequest, UserCredentials } from "@/lib/gateway/call/credentials";
import { lockOutOf } from "@/lib/identity/deleted-users";
import type { ConnectionEvents } from "./connection-events";
import type { Connection, ConnectionStore } from "./connection-store";
import type { Delegate, Flow, FlowStore } from "./flow-store";
import { grantFor, scopesOf, scopesToAsk, tokensOf, type Grant, type Holdings } from "./grants";
import { authsOf, bind, projectProblem, type Binding } from "./provider";
import { authorizationUrl } from "./provider-client";
import type { Renewals } from "./renewal";
import { covers } from "./scopes";
import { claimsOf } from "./token-reply";

/** How long a call whose token still works waits for a slow refresh, and how long a failed one is not repeated. */
const EARLY_REFRESH = { patienceMs: 2000, pauseMs: 5000 };

type Ready = Extract<Credential, { kind: "ready" }>;
export type Authorization =
  | Exclude<Credential, { kind: "authorize" }>
  | { readonly kind: "authorize"; readonly url: string; readonly flow: Flow };

export interface Need {
  readonly user: string;
  readonly server: Server;
  readonly auth: ToolAuth;
  /** The call's project. Null in the dashboard, where people connect for all projects at once. */
  readonly project: string | null;
  /** Set when it is not the user who asks. */
  readonly delegate?: Delegate;
  /** Whether the delegate delivers the link itself, which then leads straight to the provider. */
  readonly deliversLink?: boolean;
  readonly nextUri?: string;
}

export const bearerOf = ({ accessToken }: Grant) => ({ authorization: `Bearer ${accessToken}` });

const refused = (reason: string, kind: "internal" | "denied" = "internal"): Authorization => ({
  kind: "refused",
  refusal: { kind, reason },
});
const hasCome = (time: number | undefined) => time !== undefined && time <= Date.now();
const secretsOf = oncePer((holdings: Holdings) => tokensOf(holdings.grants));
const visibleClaims = oncePer(({ accessToken, refreshToken }: Grant) => {
  const claims = claimsOf(accessToken);
  return claims && refreshToken ? scrubValues(claims, [refreshToken]) : claims;
});

/** Finds the token for a call, or the link that leads to one. */
export class Credentials implements UserCredentials {
  readonly #grantOf = new WeakMap<Ready, Grant>();
  /** The grants, by issue, whose early refresh is not to be waited for. */
  readonly #postponed = new LRUCache<string, true>({ max: 10_000, ttl: EARLY_REFRESH.pauseMs });

  constructor(
    private readonly base: Configured,
    private readonly parts: { store: ConnectionStore; flows: FlowStore; renewals: Renewals; events: ConnectionEvents },
  ) {}

  async describe({ origin, server, auth }: CredentialRequest): Promise<readonly JsonObject[]> {
    const { holdings, grant } = await this.inspect({ user: origin.user.id, server, auth, project: origin.project });
    const claims = grant && visibleClaims(grant);
    const oauth2: JsonObject = {
      scopes: [...(grant?.scopes ?? (holdings ? scopesOf(holdings) : []))],
      ...(claims && { at: claims }),
      ...(holdings?.userInfo && { user_info: holdings.userInfo }),
    };
    return [{ provider_id: auth.provider, oauth2 }];
  }

  obtain({ origin, server, auth }: CredentialRequest, rejected?: Ready): Promise<Credential> {
    const { user, project, door, initiator, keyId } = origin;
    const deliversLink = door === "rest";
    const isOwn = !initiator || initiator === user.id;
    const delegate = isOwn ? undefined : { actor: initiator, keyId: deliversLink ? keyId : undefined };
    return this.authorize({ user: user.id, server, auth, project, delegate, deliversLink }, rejected);
  }

  /** Why the connection may not be used, whatever is stored. */
  denial({ user, auth, project }: Need): string | undefined {
    const snapshot = this.base.config.current;
    return (
      lockOutOf(snapshot, user) ?? (project === null ? undefined : projectProblem(snapshot, auth.provider, project))
    );
  }

  /** What is stored, without a word to the provider. `grant` is set if one has the scopes. */
  async inspect(need: Need): Promise<{ holdings?: Holdings; grant?: Grant }> {
    const { user, server, auth } = need;
    const binding = bind(this.base.config.current, user, server, auth.provider);
    if (typeof binding === "string" || this.denial(need)) return {};
    const { holdings } = (await this.#connection(binding, auth.scopes)) ?? {};
    return { holdings, grant: grantFor(binding.provider, holdings, auth.scopes) };
  }

  async authorize(need: Need, rejected?: Ready): Promise<Authorization> {
    const { user, server, auth } = need;
    const denial = this.denial(need);
    if (denial) return refused(denial, "denied");
    const binding = bind(this.base.config.current, user, server, auth.provider);
    if (typeof binding === "string") return refused(binding);
    const found = await this.#find(binding, need, rejected);
    if (found.kind === "ready" && need.delegate) await this.parts.events.noteUse(binding, need.delegate, need.project);
    return found;
  }

  async #find(binding: Binding, need: Need, rejected?: Ready): Promise<Authorization> {
    const { auth } = need;
    const unusable = rejected && this.#grantOf.get(rejected)?.issue;

    let connection = await this.#connection(binding, auth.scopes);
    let grant = grantFor(binding.provider, connection?.holdings, auth.scopes);
    if (grant && (grant.issue === unusable || hasCome(grant.expiresAt))) {
      const problem = await this.parts.renewals.renew(binding, grant);
      if (problem)
        return refused(`The OAuth provider "${auth.provider}" did not renew the token: ${problem}. Try again later`);
    } else if (grant?.refreshToken && hasCome(grant.refreshAt) && !this.#postponed.has(grant.issue)) {
      await this.#renewEarly(binding, grant);
    } else if (grant && connection?.holdings) {
      return this.#ready(connection.holdings, grant);
    } else {
      return this.#ask(binding, need, connection);
    }

    connection = await this.parts.store.read(binding.slot);
    grant = grantFor(binding.provider, connection?.holdings, auth.scopes);
    return grant && connection?.holdings
      ? this.#ready(connection.holdings, grant)
      : this.#ask(binding, need, connection);
  }

  /** A copy is believed only when it suffices: the user may have just consented on another replica. */
  async #connection({ slot, provider }: Binding, needed: readonly string[]): Promise<Connection | undefined> {
    const cached = this.parts.store.cached(slot);
    return grantFor(provider, cached?.holdings, needed) ? cached : this.parts.store.read(slot);
  }

  async #renewEarly(binding: Binding, grant: Grant): Promise<void> {
    const renewed = this.parts.renewals.renew(binding, grant).then(
      (problem) => !problem,
      () => false,
    );
    const isRenewed = await Promise.race([renewed, sleep(EARLY_REFRESH.patienceMs, false, { ref: false })]);
    if (!isRenewed) this.#postponed.set(grant.issue, true);
  }

  #ready(holdings: Holdings, grant: Grant): Ready {
    const ready: Ready = { kind: "ready", headers: bearerOf(grant), tokens: secretsOf(holdings) };
    this.#grantOf.set(ready, grant);
    return ready;
  }

  async #ask(binding: Binding, need: Need, connection?: Connection): Promise<Authorization> {
    const { auth, nextUri, deliversLink } = need;
    const [project, service] = deliversLink ? [need.project ?? undefined, need.delegate] : [];
    const { provider, server } = binding;
    // Some providers end a user's older tokens with each consent. Asking for all that lapsed settles that.
    const held = connection && !connection.holdings ? connection.scopes : [];
    const lapsed = authsOf(server)
      .filter((each) => each.provider === auth.provider && covers(provider, held, each.scopes))
      .flatMap((each) => each.scopes);
    const asked = scopesToAsk(provider, connection?.holdings, [...auth.scopes, ...lapsed]);
    const flow = await this.parts.flows.open(binding, { needed: auth.scopes, asked, nextUri, service }, project);
    const url = project ? authorizationUrl(provider, asked, flow) : `${this.base.settings.baseUrl}/connect/${flow.id}`;
    return { kind: "authorize", url, flow };
  }
}
