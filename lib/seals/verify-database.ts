import type pg from "pg";
import { CHAINS, type Chain, type Verification } from "@/lib/contracts/audit/seals";
import { inSnapshot } from "@/lib/platform/snapshot-read";
import { readEntries, SEALED_TABLES } from "./format";
import { signatureCheck, type SealKeys } from "./keys";
import type { Head } from "./sealer";
import { readTrail, timeText } from "./trail";
import { Verifier } from "./verifier";

export async function verifyDatabase(
  pool: pg.Pool,
  keys: SealKeys,
  made: ReadonlyMap<Chain, Head>,
): Promise<Verification> {
  const verifier = new Verifier(signatureCheck(keys.publicKey));

  async function* findUnsealed(client: pg.PoolClient) {
    // The sealed ids are gathered in Postgres, so that memory does not grow with the audit.
    await client.query("CREATE TEMPORARY TABLE sealed (chain text, id uuid)");
    for await (const items of readTrail(client, keys, made)) {
      for (const item of items) {
        verifier.take(item);
        if (item.type !== "seal") continue;
        const ids = readEntries(item.entries).map((entry) => entry.id);
        await client.query("INSERT INTO sealed SELECT $1, unnest($2::uuid[])", [item.chain, ids]);
      }
    }
    await client.query("ANALYZE sealed");
    for (const chain of CHAINS) {
      await client.query(`
        DECLARE unsealed_${chain} CURSOR FOR SELECT id, time FROM ${SEALED_TABLES[chain].table} AS record
        WHERE NOT EXISTS (SELECT FROM sealed WHERE sealed.id = record.id AND sealed.chain = '${chain}')`);
      for (let isMore = true; isMore;) {
        const { rows } = await client.query<{ id: string; time: unknown }>(`FETCH 5000 FROM unsealed_${chain}`);
        yield* rows.map((row) => ({ chain, ...row }));
        isMore = rows.length > 0;
      }
    }
  }

  for await (const { chain, id, time } of inSnapshot(pool, findUnsealed))
    verifier.noteInserted(chain, id, timeText(time));
  return verifier.finish();
}
