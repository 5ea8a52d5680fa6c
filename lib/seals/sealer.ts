import { CHAINS, type Chain } from "@/lib/contracts/audit/seals";
import type { Database, Transaction } from "@/lib/platform/database";
import { log } from "@/lib/platform/log";
import { hashOf } from "./format";
import type { Receipt, SealKeys } from "./keys";

export interface Head {
  readonly seq: number;
  readonly hash: string;
}

const MAX_RECEIPTS = 2000;
const MAX_SEAL_BYTES = 500_000;
const LOG_EVERY_MS = 60_000;
const LAST_POSSIBLE_ID = 2n ** 63n - 1n;

/** Puts replicas' sealing and retention in one order. */
export async function lockChains(transaction: Transaction): Promise<void> {
  await transaction.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('gatehouse audit seals'))`;
}

/** Gathers receipts into signed seals, each naming the one before it. */
export class Sealer {
  /** The last seals that this process made. Building on them keeps a rollback of the database visible. */
  readonly made = new Map<Chain, Head>();
  readonly #loggedAt = new Map<Chain, number>();

  constructor(
    private readonly database: Database,
    private readonly keys: SealKeys,
  ) {}

  /** Seals what was committed before this call. */
  async sealAll(stopped?: AbortSignal): Promise<void> {
    const waiting = await this.database.prisma.auditReceipt.groupBy({ by: ["chain"], _max: { id: true } });
    for (const chain of CHAINS) {
      const lastId = waiting.find((each) => each.chain === chain)?._max.id;
      for (let isMore = Boolean(lastId); isMore && !stopped?.aborted;) {
        const sealed = await this.database.prisma.$transaction((transaction) =>
          this.#sealNext(transaction, chain, lastId ?? 0n),
        );
        isMore = sealed !== undefined && sealed.lastId !== lastId;
        if (sealed?.head) this.#remember(chain, sealed.head);
      }
    }
  }

  /** Seals every receipt, for a caller that has the database to itself. Gives the chains' heads. */
  async sealWithin(transaction: Transaction): Promise<Record<string, Head>> {
    const heads: Record<string, Head> = {};
    for (const chain of CHAINS) {
      while (await this.#sealNext(transaction, chain, LAST_POSSIBLE_ID));
      heads[chain] = await this.#headOf(transaction, chain);
    }
    return heads;
  }

  async #sealNext(
    transaction: Transaction,
    chain: Chain,
    upTo: bigint,
  ): Promise<{ lastId?: bigint; head?: Head } | undefined> {
    await lockChains(transaction);
    const receipts = await transaction.$queryRaw<(Receipt & { id: bigint })[]>`
      WITH taken AS (
        DELETE FROM audit_receipts WHERE id = ANY (ARRAY(
          SELECT id FROM (
            SELECT id, sum(octet_length(entries)) OVER (ORDER BY id) - octet_length(entries) AS bytes_before
            FROM audit_receipts WHERE chain = ${chain} AND id <= ${upTo} ORDER BY id LIMIT ${MAX_RECEIPTS}
          ) AS oldest WHERE bytes_before < ${MAX_SEAL_BYTES}))
        RETURNING id, chain, entries, mac)
      SELECT * FROM taken ORDER BY id`;
    if (receipts.length === 0) return undefined;

    const lastId = receipts.at(-1)?.id;
    const own = receipts.filter((receipt) => this.keys.isOwn(receipt));
    if (own.length < receipts.length)
      log.error({ chain }, "audit receipts that Gatehouse did not write were left unsealed");
    if (own.length === 0) return { lastId };

    const last = await this.#headOf(transaction, chain);
    const time = new Date();
    const seal = {
      chain,
      seq: last.seq + 1,
      previous: last.hash,
      entries: own.map((receipt) => receipt.entries).join(""),
    };
    const hash = hashOf({ ...seal, time: time.toISOString(), closing: false });
    await transaction.auditSeal.createMany({ data: { ...seal, time, hash, signature: this.keys.sign(hash) } });
    return { lastId, head: { seq: seal.seq, hash } };
  }

  async #headOf(transaction: Transaction, chain: Chain): Promise<Head> {
    const select = { seq: true, hash: true };
    const stored =
      (await transaction.auditSeal.findFirst({ where: { chain }, orderBy: { seq: "desc" }, select })) ??
      (chain === "calls" ? await transaction.auditHorizon.findFirst({ select }) : null);
    const made = this.made.get(chain);
    return made && made.seq > (stored?.seq ?? 0) ? made : (stored ?? { seq: 0, hash: "" });
  }

  #remember(chain: Chain, head: Head): void {
    if (head.seq > (this.made.get(chain)?.seq ?? 0)) this.made.set(chain, head);
    if (Date.now() - (this.#loggedAt.get(chain) ?? 0) < LOG_EVERY_MS) return;
    this.#loggedAt.set(chain, Date.now());
    log.info({ chain, ...head }, "audit checkpoint");
  }
}
