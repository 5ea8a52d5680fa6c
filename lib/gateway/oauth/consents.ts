import type { Snapshot } from "@/lib/config/snapshot";
import type { ConsentView } from "@/lib/contracts/gateway/connections";
import { GatehouseError } from "@/lib/contracts/errors";
import type { JsonObject } from "@/lib/contracts/json";
import type { Configured } from "@/lib/config";
import { scrubValues } from "@/lib/engine/scrub";
import type { Upstreams } from "@/lib/gateway/types";
import { lockOutOf } from "@/lib/identity/deleted-users";
import type { AdminPrincipal } from "@/lib/identity/principal";
import { log } from "@/lib/platform/log";
import { isReplaceable, type Clients } from "./clients";
import type { ConnectionEvents } from "./connection-events";
import type { ConnectionStore } from "./connection-store";
import type { Flow, FlowStore } from "./flow-store";
import { bearerOf, grantFor, hasLapsed, isSpent, suffices, withConsent, type Holdings } from "./grants";
import { bind, projectProblem, type Binding } from "./provider";
import { authorizationUrl, exchangeCode, fetchUserInfo } from "./provider-client";
import { errorCodeOf, ProviderError } from "./refusals";
import type { Revocations } from "./revocations";
import { covers, missingScopes } from "./scopes";

const SPENT = "This link has expired or has been used. Ask for a new one, such as by calling the tool again.";
const SETTINGS_CHANGED = "The settings of the server or its provider have changed since this link was made.";

export type Standing =
  | { readonly status: "pending"; readonly url: string }
  | { readonly status: "completed"; readonly userInfo?: JsonObject }
  | { readonly status: "failed"; readonly reason: string };

interface Parts {
  readonly store: ConnectionStore;
  readonly flows: FlowStore;
  readonly clients: Clients;
  readonly revocations: Revocations;
  readonly upstreams: Upstreams;
  readonly events: ConnectionEvents;
}

const failed = (message: string) => new GatehouseError("invalid_request", message);

/** The flow's binding, if all of it is still as it was. Else the reason. */
function rebind(snapshot: Snapshot, flow: Flow): Binding | string {
  const denial =
    lockOutOf(snapshot, flow.userId) ?? (flow.project && projectProblem(snapshot, flow.provider, flow.project));
  if (denial) return `${denial}.`;
  const server = snapshot.servers.get(flow.server);
  const binding = server && bind(snapshot, flow.userId, server, flow.provider);
  return typeof binding === "object" && binding.slot === flow.slot ? binding : SETTINGS_CHANGED;
}

/** Whether a connection has what a flow was opened for. */
function fulfils({ provider }: Binding, holdings: Holdings | undefined, { needed, stepUp }: Flow): boolean {
  const grant = grantFor(provider, holdings, needed);
  if (!grant || hasLapsed(grant) || (isSpent(grant) && grant.failure)) return false;
  return !stepUp || covers(provider, [...grant.scopes, ...(grant.challenged ?? [])], stepUp.lacked);
}

/** A user's way from a link to stored tokens. */
export class Consents {
  constructor(
    private readonly base: Configured,
    private readonly parts: Parts,
  ) {}

  /** Only the user whom a link is for, in a browser, learns where it leads. */
  async view(id: string, viewer: AdminPrincipal): Promise<ConsentView> {
    const flow = await this.parts.flows.find(id);
    if (flow?.status !== "pending" || flow.project !== null || flow.expiresAt <= new Date()) throw failed(SPENT);
    if (!viewer.sessionId || viewer.user !== flow.userId) {
      throw new GatehouseError(
        "forbidden",
        "This link was made for someone else. If it was sent to you, do not use it.",
      );
    }
    const binding = rebind(this.base.config.current, flow);
    if (typeof binding === "string") throw failed(binding);
    return {
      user: flow.userId,
      server: flow.server,
      server_host: new URL(binding.server.url ?? "").host,
      provider: flow.provider,
      scopes: [...flow.asked],
      url: authorizationUrl(binding.provider, flow.asked, flow),
    };
  }

  /** Handles the provider's redirect, and gives the flow that it completes. `viewer` is who is signed in there. */
  async finish(query: URLSearchParams, viewer: AdminPrincipal | undefined, address: string): Promise<Flow> {
    const flow = await this.parts.flows.claim(query.get("state") ?? "");
    if (!flow) throw failed(SPENT);
    try {
      await this.#redeem(flow, query, viewer, address);
    } catch (thrown) {
      const isProviders = thrown instanceof ProviderError;
      if (isProviders) log.warn({ provider: flow.provider, problem: thrown.message }, "a code was not exchanged");
      const error = isProviders ? failed(`The provider gave no token: ${thrown.message}.`) : thrown;
      await this.parts.flows.end(flow, error instanceof GatehouseError ? error.message : "Something went wrong.");
      throw error;
    }
    await this.parts.flows.end(flow);
    return flow;
  }

  /** A consent given through another link completes a flow as well. */
  async standing(flow: Flow): Promise<Standing> {
    const binding = rebind(this.base.config.current, flow);
    if (typeof binding === "string") return { status: "failed", reason: binding };
    const isOpen = flow.expiresAt > new Date();
    const pending = { status: "pending", url: authorizationUrl(binding.provider, flow.asked, flow) } as const;
    // Its tokens may be stored while the server's tools are still being read.
    if (flow.status === "exchanging" && isOpen) return pending;

    const { holdings } = (await this.parts.store.read(flow.slot)) ?? {};
    if (fulfils(binding, holdings, flow)) return { status: "completed", userInfo: holdings?.userInfo };
    if (flow.status === "pending" && isOpen) return pending;
    const reason = flow.status === "completed" ? "The connection has ended since." : "The link expired.";
    return { status: "failed", reason: flow.error ?? reason };
  }

  async #redeem(
    flow: Flow,
    query: URLSearchParams,
    viewer: AdminPrincipal | undefined,
    address: string,
  ): Promise<void> {
    // Checked again here, or the provider's URL could be passed to a victim in place of ours.
    if (flow.project === null && viewer?.user !== flow.userId) {
      throw new GatehouseError(
        "forbidden",
        "This browser is not signed in to Gatehouse as the user whom the link was made for.",
      );
    }
    const binding = rebind(await this.base.config.refresh(), flow);
    if (typeof binding === "string") throw failed(binding);
    const { provider, server, slot } = binding;
    const reply = await this.#exchange(binding, codeIn(query, binding), flow);
    const info = await fetchUserInfo(provider, reply);
    const secrets = [reply.accessToken, reply.refreshToken ?? [], reply.idToken ?? []].flat();
    const { asked, generation, stepUp } = flow;
    const userInfo = info && scrubValues(info, secrets);
    const consent = { reply, asked, userInfo, generation, challenged: stepUp?.challenged };

    const { store, flows, revocations, upstreams, events } = this.parts;
    const holdings = await this.base.database.prisma.$transaction(async (transaction) => {
      if (!(await flows.hold(transaction, flow))) return undefined;
      const saved = await store.save(transaction, binding, (before) => withConsent(provider, before, consent));
      await events.noteConsent(transaction, flow, saved, address);
      return saved.holdings;
    });
    store.forget(slot);
    const grant = holdings?.grants[0];
    if (!grant) {
      await revocations.add(binding, withConsent(provider, undefined, consent));
      throw failed("The connection was revoked while it was being made.");
    }
    if (server.auth?.provider === flow.provider) await upstreams.rediscover(server.name, bearerOf(grant));
    if (suffices(provider, grant, flow.needed)) return;
    const missing = missingScopes(provider, grant.scopes, flow.needed);
    throw failed(`The tool needs scopes that were not granted: ${missing.join(", ")}.`);
  }

  async #exchange({ provider }: Binding, code: string, flow: Flow) {
    const { clients } = this.parts;
    const client = await clients.of(provider, flow.generation);
    const reply = await exchangeCode(client.provider, code, flow).catch(async (error: unknown) => {
      if (!(error instanceof ProviderError) || error.kind !== "bad_client") {
        clients.doubt(provider, flow.generation);
        throw error;
      }
      await clients.note(client, true);
      if (!isReplaceable(provider)) throw error;
      throw failed("Gatehouse's client at the provider has expired. Ask for a new link, which will use a new one.");
    });
    await clients.note(client, false);
    return reply;
  }
}

function codeIn(query: URLSearchParams, { provider }: Binding): string {
  // All providers share one redirect URL, so one of them could pass the user on to another to get hold of its code.
  const { issuer, require_issuer } = provider.spec.oauth2 ?? {};
  const named = query.get("iss");
  if (issuer && named !== issuer && (named !== null || require_issuer)) {
    throw failed("The answer did not come from the provider that was asked.");
  }
  const code = query.get("code");
  const error = query.get("error");
  if (error === "access_denied") throw failed("Access was declined at the provider.");
  if (error !== null || !code) throw failed(`The provider answered ${errorCodeOf(error) ?? "without a code"}.`);
  return code;
}
