import type { Server, ToolAuth } from "@/lib/contracts/gateway/servers";
import type { Credential } from "@/lib/gateway/call/credentials";
import type { Clients } from "./clients";
import type { Connection } from "./connection-store";
import type { Delegate, Flow, FlowStore, StepUp } from "./flow-store";
import { scopesToAsk } from "./grants";
import { authsOf, type Binding } from "./provider";
import { authorizationUrl } from "./provider-client";
import { covers } from "./scopes";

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

export const refused = (reason: string, kind: "internal" | "denied" = "internal"): Authorization => ({
  kind: "refused",
  refusal: { kind, reason },
});

/** Makes the links that lead users to a consent. */
export class Links {
  constructor(private readonly parts: { baseUrl: string; flows: FlowStore; clients: Clients }) {}

  async make(binding: Binding, need: Need, connection?: Connection, stepUp?: StepUp): Promise<Authorization> {
    const { baseUrl, flows, clients } = this.parts;
    const { auth, nextUri, deliversLink } = need;
    const [project, service] = deliversLink ? [need.project ?? undefined, need.delegate] : [];
    const { provider, server } = binding;
    // Some providers end a user's older tokens with each consent. Asking for all that lapsed settles that.
    const held = connection && !connection.holdings ? connection.scopes : [];
    const lapsed = authsOf(server)
      .filter((each) => each.provider === auth.provider && covers(provider, held, each.scopes))
      .flatMap((each) => each.scopes);
    const wanted = [...auth.scopes, ...lapsed, ...(stepUp ? [...stepUp.kept, ...stepUp.lacked] : [])];
    const asked = scopesToAsk(provider, connection?.holdings, wanted);

    const client = await clients.forConsent(provider, asked);
    if (!client) {
      const what = `The OAuth provider "${auth.provider}" no longer takes Gatehouse's client, and registered no new one`;
      return refused(`${what}. If this lasts, an admin must discover the server's authorization again`);
    }
    const { generation, provider: as } = client;
    const by = generation > 0 ? { generation, clientId: as.spec.client_id } : undefined;
    const flow = await flows.open(binding, { needed: auth.scopes, asked, nextUri, service, stepUp, ...by }, project);
    const url = project ? authorizationUrl(provider, asked, flow) : `${baseUrl}/connect/${flow.id}`;
    return { kind: "authorize", url, flow };
  }
}
