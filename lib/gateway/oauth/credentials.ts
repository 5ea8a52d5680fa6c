import type { Configured } from "@/lib/config";
import { oncePer } from "@/lib/config/snapshot";
import type { JsonObject } from "@/lib/contracts/json";
import { scrubValues } from "@/lib/engine/scrub";
import type { Credential, CredentialRequest, ReadyCredential, UserCredentials } from "@/lib/gateway/call/credentials";
import { lockOutOf } from "@/lib/identity/deleted-users";
import type { ConnectionEvents } from "./connection-events";
import type { ConnectionStore } from "./connection-store";
import type { FlowStore } from "./flow-store";
import { bearerOf, grantFor, hasLapsed, scopesOf, tokensOf, type Grant, type Holdings } from "./grants";
import { refused, type Authorization, type Links, type Need } from "./links";
import type { MachineTokens } from "./machine-tokens";
import { bind, projectProblem, type Binding } from "./provider";
import { splitScopes } from "./scopes";
import { stepUpProblem, widerGrant } from "./step-up";
import { claimsOf } from "./token-reply";
import type { UserTokens } from "./user-tokens";

interface Parts {
  readonly store: ConnectionStore;
  readonly flows: FlowStore;
  readonly links: Links;
  readonly users: UserTokens;
  readonly machines: MachineTokens;
  readonly events: ConnectionEvents;
}

const secretsOf = oncePer((holdings: Holdings) => tokensOf(holdings.grants));
const visibleClaims = oncePer(({ accessToken, refreshToken }: Grant) => {
  const claims = claimsOf(accessToken);
  return claims && refreshToken ? scrubValues(claims, [refreshToken]) : claims;
});

function needOf({ origin, server, auth }: CredentialRequest): Need {
  const { user, project, door, initiator, keyId } = origin;
  const deliversLink = door === "rest";
  const isOwn = !initiator || initiator === user.id;
  const delegate = isOwn ? undefined : { actor: initiator, keyId: deliversLink ? keyId : undefined };
  return { user: user.id, server, auth, project, delegate, deliversLink };
}

/** Finds the token for a call, or the link that leads to one. */
export class Credentials implements UserCredentials {
  readonly #sources = new WeakMap<ReadyCredential, { binding: Binding; grant: Grant }>();

  constructor(
    private readonly base: Configured,
    private readonly parts: Parts,
  ) {}

  async describe(request: CredentialRequest): Promise<readonly JsonObject[]> {
    const { holdings, grant, isConnected } = await this.inspect(needOf(request));
    const claims = grant && visibleClaims(grant);
    const oauth2: JsonObject = {
      scopes: [...(grant?.scopes ?? (holdings ? scopesOf(holdings) : isConnected ? request.auth.scopes : []))],
      ...(claims && { at: claims }),
      ...(holdings?.userInfo && { user_info: holdings.userInfo }),
    };
    return [{ provider_id: request.auth.provider, oauth2 }];
  }

  obtain(request: CredentialRequest, rejected?: ReadyCredential): Promise<Credential> {
    return this.authorize(needOf(request), rejected);
  }

  async stepUp(request: CredentialRequest, sent: ReadyCredential, lacked: readonly string[]): Promise<Credential> {
    const need = needOf(request);
    const binding = this.#bind(need);
    const { grant } = this.#sources.get(sent) ?? {};
    if ("kind" in binding) return binding;
    if (!grant) return refused("The server wants a scope that the token lacks");
    const { provider, slot } = binding;
    const connection = provider.isMachine ? undefined : await this.parts.store.read(slot);
    if (widerGrant(provider, connection?.holdings, grant, lacked)) return this.#find(binding, need, undefined, lacked);

    const problem = stepUpProblem(provider, grant, lacked);
    if (problem) return refused(problem);
    // The new token takes this one's place, so it must be able to do all that this one can.
    const kept = grant.asked ?? grant.scopes;
    if (provider.isMachine) return this.#own(binding, splitScopes([...kept, ...lacked]));
    const challenged = splitScopes([...(grant.challenged ?? []), ...lacked]);
    return this.parts.links.make(binding, need, connection, { tool: request.tool ?? "", lacked, kept, challenged });
  }

  async noteVerdict(sent: ReadyCredential, isAccepted: boolean): Promise<void> {
    const { binding, grant } = this.#sources.get(sent) ?? {};
    if (!binding || !grant || binding.provider.isMachine || !grant.isRejected === isAccepted) return;
    await this.parts.users.noteRejection(binding, grant, !isAccepted);
  }

  /** Why the connection may not be used, whatever is stored. */
  denial({ user, auth, project }: Need): string | undefined {
    const snapshot = this.base.config.current;
    return (
      lockOutOf(snapshot, user) ?? (project === null ? undefined : projectProblem(snapshot, auth.provider, project))
    );
  }

  /** What is stored, without a word to the provider. `isConnected`: as far as is known, no consent is missing. */
  async inspect(need: Need): Promise<{ isConnected: boolean; holdings?: Holdings; grant?: Grant }> {
    const binding = this.#bind(need);
    if ("kind" in binding) return { isConnected: false };
    if (binding.provider.isMachine) return { isConnected: true };
    const { holdings } = (await this.parts.users.connection(binding, need.auth.scopes)) ?? {};
    const grant = grantFor(binding.provider, holdings, need.auth.scopes);
    return { isConnected: grant !== undefined && !hasLapsed(grant), holdings, grant };
  }

  async authorize(need: Need, rejected?: ReadyCredential): Promise<Authorization> {
    const binding = this.#bind(need);
    if ("kind" in binding) return binding;
    const { grant } = (rejected && this.#sources.get(rejected)) ?? {};
    if (binding.provider.isMachine) return this.#own(binding, grant?.asked ?? need.auth.scopes, grant);
    const found = await this.#find(binding, need, grant);
    if (found.kind === "ready" && need.delegate) await this.parts.events.noteUse(binding, need.delegate, need.project);
    return found;
  }

  /** As `authorize`, but gives the link again if the server has just asked for more scopes for this tool. */
  async authorizeTool(need: Need, tool: string | undefined): Promise<Authorization> {
    const found = await this.authorize(need);
    const { binding, grant } = (found.kind === "ready" && this.#sources.get(found)) || {};
    if (!tool || !binding || !grant || binding.provider.isMachine) return found;
    const stepUp = await this.parts.flows.openStepUp(binding, tool);
    if (!stepUp || stepUpProblem(binding.provider, grant, stepUp.lacked)) return found;
    return this.parts.links.make(binding, need, await this.parts.store.read(binding.slot), stepUp);
  }

  /** A link for a new consent, whatever is stored. */
  async reconnect(need: Need): Promise<Authorization> {
    const binding = this.#bind(need);
    return "kind" in binding ? binding : this.parts.links.make(binding, need);
  }

  #bind(need: Need): Binding | Authorization {
    const denial = this.denial(need);
    if (denial) return refused(denial, "denied");
    const binding = bind(this.base.config.current, need.user, need.server, need.auth.provider);
    return typeof binding === "string" ? refused(binding) : binding;
  }

  async #find(binding: Binding, need: Need, rejected?: Grant, lacked?: readonly string[]): Promise<Authorization> {
    const { users, links } = this.parts;
    const found = await users.find(binding, lacked ?? need.auth.scopes, { rejected, isExact: lacked !== undefined });
    if (typeof found === "string") return refused(found);
    const { connection, grant } = found;
    return grant && connection?.holdings
      ? this.#ready(binding, grant, secretsOf(connection.holdings))
      : links.make(binding, need, connection);
  }

  async #own(binding: Binding, scopes: readonly string[], rejected?: Grant): Promise<Authorization> {
    const found = await this.parts.machines.obtain(binding, scopes, rejected?.issue);
    return typeof found === "string" ? refused(found) : this.#ready(binding, found, tokensOf([found]));
  }

  #ready(binding: Binding, grant: Grant, tokens: readonly string[]): ReadyCredential {
    const ready: ReadyCredential = { kind: "ready", headers: bearerOf(grant), tokens };
    this.#sources.set(ready, { binding, grant });
    return ready;
  }
}
