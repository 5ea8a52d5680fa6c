import type pg from "pg";
import { CHAINS, type Chain } from "@/lib/contracts/audit/seals";
import {
  DETAIL_COLUMNS,
  hashOf,
  isPending,
  readEntries,
  SEALED_TABLES,
  type Horizon,
  type Seal,
  type TrailItem,
} from "./format";
import type { Receipt, SealKeys } from "./keys";
import type { Head } from "./sealer";

const SEALS_AT_ONCE = 20;
const RECORDS_AT_ONCE = 250;

/** A tampered time may be one that a `Date` cannot hold. */
export const timeText = (time: unknown) =>
  time instanceof Date && !Number.isNaN(time.getTime()) ? time.toISOString() : String(time);

/** The whole audit as it is stored, in small batches. `made` are seals that must exist, whatever the database says. */
export async function* readTrail(
  client: pg.PoolClient,
  keys: SealKeys,
  made: ReadonlyMap<Chain, Head>,
): AsyncGenerator<TrailItem[]> {
  const [horizon] = (await client.query<Horizon>("SELECT before, seq, hash, signature FROM audit_horizon")).rows;
  if (horizon) yield [{ ...horizon, type: "horizon", before: timeText(horizon.before) }];

  for (const chain of CHAINS) {
    let head: Head = (chain === "calls" && horizon) || { seq: 0, hash: "" };
    for (let isMore = true; isMore;) {
      const { rows } = await client.query<Seal>(
        "SELECT chain, seq, time, previous, entries, signature FROM audit_seals WHERE chain = $1 AND seq > $2 ORDER BY seq LIMIT $3",
        [chain, head.seq, SEALS_AT_ONCE],
      );
      for (const row of rows) {
        const seal: Seal = { ...row, type: "seal", time: timeText(row.time), closing: false };
        yield* withRecords(client, seal);
        head = { seq: seal.seq, hash: hashOf(seal) };
      }
      isMore = rows.length === SEALS_AT_ONCE;
    }
    const known = made.get(chain);
    yield* withRecords(client, await closingSeal(client, keys, chain, known && known.seq > head.seq ? known : head));
  }
}

async function closingSeal(client: pg.PoolClient, keys: SealKeys, chain: Chain, head: Head): Promise<Seal> {
  const { rows } = await client.query<Receipt>(
    "SELECT chain, entries, mac FROM audit_receipts WHERE chain = $1 ORDER BY id",
    [chain],
  );
  const entries = rows.map((receipt) => (keys.isOwn(receipt) ? receipt.entries : "")).join("");
  const seal = {
    chain,
    seq: head.seq + 1,
    time: new Date().toISOString(),
    previous: head.hash,
    closing: true,
    entries,
  };
  return { ...seal, type: "seal", signature: keys.sign(hashOf(seal)) };
}

async function* withRecords(client: pg.PoolClient, seal: Seal): AsyncGenerator<TrailItem[]> {
  yield [seal];
  const { table, columns } = SEALED_TABLES[seal.chain];
  const detailColumns = seal.chain === "calls" ? DETAIL_COLUMNS : [];
  const entries = readEntries(seal.entries);
  const ids = [...new Set(entries.map((entry) => entry.id))];
  const finished = new Set(entries.filter((entry) => !entry.pending).map((entry) => entry.id));
  for (let start = 0; start < ids.length; start += RECORDS_AT_ONCE) {
    const { rows } = await client.query<{ id: string; [column: string]: unknown }>(
      `SELECT ${[...columns, ...detailColumns].map((column) => `"${column}"`).join(", ")} FROM ${table} WHERE id = ANY ($1) ORDER BY id`,
      [ids.slice(start, start + RECORDS_AT_ONCE)],
    );
    // A call that has finished since follows the seal of its last record.
    const here = rows.filter((row) => finished.has(row.id) || isPending(Object.values(row)));
    yield here.map((stored) => {
      const pick = (names: readonly string[]) => Object.fromEntries(names.map((name) => [name, stored[name]]));
      const details = detailColumns.filter((name) => stored[name] !== null);
      const row = { ...pick(columns), time: timeText(stored.time) };
      return details.length > 0 ? { type: "record", row, details: pick(details) } : { type: "record", row };
    });
  }
}
