import { randomUUID } from "node:crypto";
import { validate as isUuid } from "uuid";
import type { Platform } from "@/lib/platform";
import { OAUTH_CALLBACK_PATH } from "@/lib/contracts/gateway/oauth-providers";
import { randomToken, sha256 } from "@/lib/platform/crypto";
import { storableText, type Transaction } from "@/lib/platform/database";
import type { OauthFlow } from "@/lib/platform/generated/client";
import type { Binding } from "./provider";
import type { Proof } from "./provider-client";

export const FLOW_TOPIC = "consent";
const MINUTE_MS = 60_000;
const LIFETIME_MS = 15 * MINUTE_MS;
/** A link that is handed out again still leaves time to follow it. */
const SHARED_FOR_MS = 5 * MINUTE_MS;
/** So that a late look at a flow learns how it ended. */
const KEPT_MS = 60 * MINUTE_MS;

export interface Wish {
  /** What the call needs. */
  readonly needed: readonly string[];
  /** What the provider is asked for. */
  readonly asked: readonly string[];
  /** Where the browser goes afterwards. */
  readonly nextUri?: string;
  /** The service that delivers the link, and so chooses who follows it. */
  readonly service?: Delegate;
  readonly stepUp?: StepUp;
  /** The client that asks, if it is not the configured one. */
  readonly generation?: number;
  readonly clientId?: string;
}

/** A consent for scopes that a server said were missing. */
export interface StepUp {
  readonly tool: string;
  readonly lacked: readonly string[];
  /** Those of the token that did not suffice. */
  readonly kept: readonly string[];
  /** `lacked`, and those of earlier step-ups. */
  readonly challenged: readonly string[];
}

/** Someone who acts in a user's name: a service key, an admin or an automation. */
export interface Delegate {
  readonly actor: string;
  readonly keyId?: string;
}

export type Flow = Omit<OauthFlow, "sealed"> & Wish & Proof;

/** The consents that have been asked for. */
export class FlowStore {
  constructor(private readonly parts: Platform) {}

  /** Calls that want the same share one flow. With `project`, a service delivers the link. */
  async open({ slot, user, server, provider }: Binding, wish: Wish, project?: string): Promise<Flow> {
    const { database, cipher, settings } = this.parts;
    const flows = database.prisma.oauthFlow;
    const { needed, asked, nextUri, service, stepUp, generation } = wish;
    const shareKey = sha256(
      JSON.stringify([slot, needed, asked, nextUri, project, provider.pkce, service, stepUp, generation]),
    );
    for (;;) {
      const shared = await flows.findUnique({ where: { shareKey } });
      if (shared && shared.expiresAt.getTime() > Date.now() + LIFETIME_MS - SHARED_FOR_MS) return this.#read(shared);
      if (shared) await flows.updateMany({ where: { id: shared.id }, data: { shareKey: null } });

      const id = randomUUID();
      const proof: Proof = {
        redirectUri: settings.baseUrl + OAUTH_CALLBACK_PATH,
        state: randomToken(),
        verifier: provider.pkce ? randomToken() : undefined,
      };
      const [made] = await flows.createManyAndReturn({
        data: {
          ...{ id, shareKey, slot, project, userId: user, server: server.name, provider: provider.spec.id },
          stateHash: sha256(proof.state),
          sealed: cipher.encrypt(JSON.stringify({ ...wish, ...proof }), `flow ${id}`),
          expiresAt: new Date(Date.now() + LIFETIME_MS),
        },
        skipDuplicates: true,
      });
      if (made) return this.#read(made);
    }
  }

  async find(id: string): Promise<Flow | undefined> {
    const row = isUuid(id) && (await this.parts.database.prisma.oauthFlow.findUnique({ where: { id } }));
    return row ? this.#read(row) : undefined;
  }

  /** The newest step-up for a tool that the user has yet to answer. */
  async openStepUp({ slot, user }: Binding, tool: string): Promise<StepUp | undefined> {
    const rows = await this.parts.database.prisma.oauthFlow.findMany({
      where: { userId: user, slot, status: "pending", expiresAt: { gt: new Date() } },
      orderBy: { expiresAt: "desc" },
    });
    return rows.map((row) => this.#read(row).stepUp).find((stepUp) => stepUp?.tool === tool);
  }

  /** Gives a flow to the first caller that brings its state in time, and to no other. */
  async claim(state: string): Promise<Flow | undefined> {
    const [row] = await this.parts.database.prisma.oauthFlow.updateManyAndReturn({
      where: { stateHash: sha256(state), status: "pending", expiresAt: { gt: new Date() } },
      data: { status: "exchanging", shareKey: null, expiresAt: new Date(Date.now() + MINUTE_MS) },
    });
    return row && this.#read(row);
  }

  /** Whether a claimed flow is still wanted. If so, nothing can revoke it until the transaction ends. */
  async hold(transaction: Transaction, { id }: Flow): Promise<boolean> {
    const rows = await transaction.$queryRaw<unknown[]>`
      SELECT 1 FROM oauth_flows WHERE id = ${id}::uuid AND status = 'exchanging' FOR UPDATE`;
    return rows.length > 0;
  }

  async end({ id, slot }: Flow, error?: string): Promise<void> {
    await this.parts.database.prisma.oauthFlow.updateMany({
      where: { id, status: "exchanging" },
      data: error ? { status: "failed", error: storableText(error) } : { status: "completed" },
    });
    await this.parts.notifications.publish(FLOW_TOPIC, slot);
  }

  async tidy(): Promise<void> {
    const where = { expiresAt: { lt: new Date(Date.now() - KEPT_MS) } };
    await this.parts.database.prisma.oauthFlow.deleteMany({ where });
  }

  #read({ sealed, ...row }: OauthFlow): Flow {
    return { ...row, ...(JSON.parse(this.parts.cipher.decrypt(sealed, `flow ${row.id}`)) as Wish & Proof) };
  }
}
