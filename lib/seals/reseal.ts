import { CHAINS } from "@/lib/contracts/audit/seals";
import type { Transaction } from "@/lib/platform/database";
import { hashOf, statementOf } from "./format";
import { signatureCheck, type SealKeys } from "./keys";
import { timeText } from "./trail";

const SEALS_AT_ONCE = 100;

/**
 * Signs with `next` all that `previous` has signed, so that the old key is never trusted again. No hash changes, so
 * checkpoints that were saved elsewhere still hold. What was altered keeps its signature, and goes on failing.
 */
export async function signAgain(transaction: Transaction, previous: SealKeys, next: SealKeys) {
  const wasSigned = signatureCheck(previous.publicKey);
  const counts = { signed: 0, altered: 0 };

  const horizon = await transaction.auditHorizon.findFirst();
  if (horizon) {
    const statement = statementOf({ ...horizon, before: timeText(horizon.before) });
    if (!wasSigned(statement, horizon.signature)) counts.altered++;
    else await transaction.auditHorizon.updateMany({ data: { signature: next.sign(statement) } });
  }

  for (const chain of CHAINS) {
    for (let after = 0, isMore = true; isMore;) {
      const where = { chain, seq: { gt: after } };
      const seals = await transaction.auditSeal.findMany({ where, orderBy: { seq: "asc" }, take: SEALS_AT_ONCE });
      const intact = seals
        .map((seal) => ({ ...seal, hash: hashOf({ ...seal, chain, time: timeText(seal.time), closing: false }) }))
        .filter(({ hash, signature }) => wasSigned(hash, signature));
      const [numbers, signatures] = [intact.map(({ seq }) => seq), intact.map(({ hash }) => next.sign(hash))];
      await transaction.$executeRaw`
        UPDATE audit_seals SET signature = (${signatures}::text[])[array_position(${numbers}::int[], seq)]
        WHERE chain = ${chain} AND seq = ANY (${numbers}::int[])`;
      counts.signed += intact.length;
      counts.altered += seals.length - intact.length;
      after = seals.at(-1)?.seq ?? after;
      isMore = seals.length === SEALS_AT_ONCE;
    }
  }
  return counts;
}
