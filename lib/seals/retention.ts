import { setTimeout as sleep } from "node:timers/promises";
import type { Database, Transaction } from "@/lib/platform/database";
import { hashOf, readEntries, statementOf } from "./format";
import { signatureCheck, type SealKeys } from "./keys";
import { lockChains, type Head } from "./sealer";

const BATCH = 2000;
const SEALS_AT_ONCE = 20;

/**
 * Deletes the call records older than `before`, and then their seals. It first signs what it is about to do,
 * which is how verification tells retention from removal. Small batches with pauses keep calls from waiting.
 */
export async function expireCalls(
  { prisma, pool }: Database,
  keys: SealKeys,
  before: Date,
  stopped: AbortSignal,
): Promise<void> {
  if (!(await prisma.toolCall.findFirst({ where: { time: { lt: before } }, select: { id: true } }))) return;
  await prisma.$transaction(async (transaction) => {
    const horizon = await lockHorizon(transaction, keys);
    if (horizon && before > horizon.before) await writeHorizon(transaction, keys, before, horizon);
  });

  for (let from = new Date(0), count = BATCH; count === BATCH; await sleep(50)) {
    if (stopped.aborted) return;
    // Going on from the last batch skips the index entries that are dead but not yet vacuumed.
    const { rows } = await pool.query<{ count: number; last: Date | null }>(
      `WITH deleted AS (
         DELETE FROM tool_calls WHERE ctid = ANY (ARRAY(
           SELECT ctid FROM tool_calls WHERE time >= $1 AND time < $2 ORDER BY time LIMIT ${BATCH} FOR UPDATE))
         RETURNING time)
       SELECT count(*)::int AS count, max(time) AS last FROM deleted`,
      [from, before],
    );
    count = rows[0]?.count ?? 0;
    from = rows[0]?.last ?? from;
  }
  while (!stopped.aborted && (await prisma.$transaction((transaction) => dropSeals(transaction, keys, before))));
}

/** Undefined when the stored horizon is forged: signing over it would wipe out the evidence. */
async function lockHorizon(transaction: Transaction, keys: SealKeys): Promise<(Head & { before: Date }) | undefined> {
  await lockChains(transaction);
  const stored = await transaction.auditHorizon.findFirst();
  if (!stored) return { before: new Date(0), seq: 0, hash: "" };
  const statement = statementOf({ ...stored, before: stored.before.toISOString() });
  return signatureCheck(keys.publicKey)(statement, stored.signature) ? stored : undefined;
}

async function writeHorizon(
  transaction: Transaction,
  keys: SealKeys,
  before: Date,
  { seq, hash }: Head,
): Promise<void> {
  const horizon = { before, seq, hash, signature: keys.sign(statementOf({ before: before.toISOString(), seq, hash })) };
  await transaction.auditHorizon.upsert({ where: { id: 1 }, create: { id: 1, ...horizon }, update: horizon });
}

/** Drops the oldest seals, as long as they are intact and all their records have expired. Whether there may be more. */
async function dropSeals(transaction: Transaction, keys: SealKeys, before: Date): Promise<boolean> {
  const horizon = await lockHorizon(transaction, keys);
  if (!horizon) return false;
  const isSigned = signatureCheck(keys.publicKey);
  const cutoff = before.toISOString();
  const where = { chain: "calls", seq: { gt: horizon.seq } };
  let head: Head = horizon;
  for (const seal of await transaction.auditSeal.findMany({ where, orderBy: { seq: "asc" }, take: SEALS_AT_ONCE })) {
    const hash = hashOf({ ...seal, chain: "calls", time: seal.time.toISOString(), closing: false });
    if (!isSigned(hash, seal.signature) || readEntries(seal.entries).some((entry) => entry.time >= cutoff)) break;
    // A gap is not passed over: the seal after it stays, and keeps showing it.
    if (seal.previous !== head.hash) break;
    head = { seq: seal.seq, hash };
  }
  if (head === horizon) return false;
  await writeHorizon(transaction, keys, horizon.before, head);
  await transaction.auditSeal.deleteMany({ where: { chain: "calls", seq: { lte: head.seq } } });
  return head.seq - horizon.seq === SEALS_AT_ONCE;
}
