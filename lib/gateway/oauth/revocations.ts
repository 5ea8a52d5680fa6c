import { randomUUID } from "node:crypto";
import type { Configured } from "@/lib/config";
import type { Transaction } from "@/lib/platform/database";
import type { Prisma } from "@/lib/platform/generated/client";
import { log } from "@/lib/platform/log";
import type { Clients } from "./clients";
import { openHoldings, sealHoldings } from "./connection-store";
import type { Holdings } from "./grants";
import { providerOf, type Binding } from "./provider";
import { revokeToken } from "./provider-client";

const MAX_ATTEMPTS = 10;
const AT_ONCE = 20;

type Whose = Pick<
  Prisma.OauthConnectionWhereInput & Prisma.OauthFlowWhereInput,
  "slot" | "userId" | "server" | "provider"
>;

/** Ends connections and the consents under way for them. Their providers are told once the transaction has committed. */
export async function revokeConnections(transaction: Transaction, where: Whose, reason: string): Promise<void> {
  // Flows first: a callback that is storing its tokens holds its flow's row, so its connection is seen below.
  await transaction.oauthFlow.updateMany({
    where: { ...where, status: { in: ["pending", "exchanging"] } },
    data: { status: "failed", error: reason, shareKey: null },
  });
  const found = await transaction.oauthConnection.findMany({ where, select: { id: true } });
  if (found.length === 0) return;
  await transaction.$executeRaw`
    WITH gone AS (DELETE FROM oauth_connections WHERE id = ANY(${found.map(({ id }) => id)}::uuid[]) RETURNING *)
    INSERT INTO oauth_revocations (id, slot, user_id, provider, client, sealed)
    SELECT id, slot, user_id, provider, client, sealed FROM gone WHERE sealed IS NOT NULL`;
}

interface Due {
  id: string;
  slot: string;
  userId: string;
  provider: string;
  client: string;
  sealed: string;
  attempts: number;
}

/** Tells providers about revoked tokens, and tries again with growing pauses while one is away. */
export class Revocations {
  #sending: Promise<void> = Promise.resolve();
  #next: Promise<void> | undefined;
  #isClosed = false;

  constructor(
    private readonly parts: Configured,
    private readonly clients: Clients,
  ) {}

  /** For tokens that arrived after their connection had ended. */
  async add({ slot, user, provider }: Binding, holdings: Holdings): Promise<void> {
    const sealed = sealHoldings(this.parts.cipher, slot, holdings);
    await this.parts.database.prisma.oauthRevocation.create({
      data: { id: randomUUID(), slot, userId: user, provider: provider.spec.id, client: provider.client, sealed },
    });
    void this.send();
  }

  /** Never rejects. Callers share a run that begins after their call. */
  send(): Promise<void> {
    return (this.#next ??= this.#sending =
      this.#sending.then(async () => {
        this.#next = undefined;
        await this.#sendDue().catch((error) => log.warn({ err: error }, "revoked tokens were not reported"));
      }));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#sending;
  }

  async #sendDue(): Promise<void> {
    const { prisma } = this.parts.database;
    while (!this.#isClosed) {
      const due = await prisma.$queryRaw<Due[]>`
        UPDATE oauth_revocations SET attempts = attempts + 1, due_at = now() + interval '1 minute' * power(2, attempts)
        WHERE id IN (SELECT id FROM oauth_revocations WHERE due_at <= now() + interval '1 second' LIMIT ${AT_ONCE} FOR UPDATE SKIP LOCKED)
        RETURNING id, slot, user_id AS "userId", provider, client, sealed, attempts`;
      if (due.length === 0) return;
      await Promise.all(
        due.map(async (row) => {
          const isTold = await this.#tell(row);
          if (!isTold) log.warn({ provider: row.provider, user: row.userId }, "a provider did not take a revocation");
          if (isTold || row.attempts >= MAX_ATTEMPTS)
            await prisma.oauthRevocation.deleteMany({ where: { id: row.id } });
        }),
      );
    }
  }

  async #tell({ slot, userId, client, sealed, provider: id }: Due): Promise<boolean> {
    const { config, cipher, database } = this.parts;
    const spec = config.current.oauth_providers.get(id);
    const provider = spec && providerOf(spec);
    if (provider?.client !== client) return true;
    // There, revoking one token ends the user's connections to other servers as well.
    const others = { userId, client, sealed: { not: null } };
    if (provider.isIncremental && (await database.prisma.oauthConnection.count({ where: others })) > 0) return true;

    for (const { refreshToken, accessToken, generation } of openHoldings(cipher, slot, sealed).grants) {
      const { provider: as } = await this.clients.of(provider, generation);
      if (refreshToken && !(await revokeToken(as, refreshToken, "refresh_token"))) return false;
      if (!(await revokeToken(as, accessToken, "access_token"))) return false;
    }
    return true;
  }
}
