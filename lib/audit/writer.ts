import pg from "pg";
import { Batcher } from "@/lib/platform/batcher";
import type { Database } from "@/lib/platform/database";
import { DETAIL_COLUMNS, SEALED_TABLES } from "@/lib/seals/format";
import type { SealKeys } from "@/lib/seals/keys";
import type { CallRow } from "./entry";

const CALL_COLUMNS = [...SEALED_TABLES.calls.columns, ...DETAIL_COLUMNS];
const MAX_BATCH = 64;
const REPLACE = `ON CONFLICT (id) DO UPDATE SET ${CALL_COLUMNS.slice(2)
  .map((column) => `${column} = excluded.${column}`)
  .join(",")}`;
const statements = new Map<string, string>();

export interface Write extends CallRow {
  /** Whether it takes the place of a `PENDING` record. Batches without one use a cheaper statement. */
  readonly replaces: boolean;
}

export interface Statement {
  readonly text: string;
  readonly values: unknown[];
}

/** A record, with what must be committed together with it. Sending a statement twice must change nothing more. */
export interface JointWrite extends Write {
  readonly statements: readonly Statement[];
}

/** One prepared statement for each batch size: payloads then travel as plain parameters, with no escaping. */
function queryFor(rows: number, replaces: boolean, values: unknown[]): pg.QueryConfig {
  const name = `${replaces ? "upsert" : "insert"} ${rows} calls`;
  let text = statements.get(name);
  if (!text) {
    const tuple = (row: number) =>
      `(${CALL_COLUMNS.map((_, column) => `$${row * CALL_COLUMNS.length + column + 3}`).join(",")})`;
    text = `
      WITH receipt AS (INSERT INTO audit_receipts (chain, entries, mac) VALUES ('calls', $1, $2))
      INSERT INTO tool_calls (${CALL_COLUMNS.join(",")})
      VALUES ${Array.from({ length: rows }, (_, row) => tuple(row)).join(",")} ${replaces ? REPLACE : ""}`;
    statements.set(name, text);
  }
  return { name, text, values };
}

/** SQLSTATE classes of a row's own fault: bad data, a broken constraint, a limit. */
const ROW_FAULT = /^(21|22|23|54|P0)/;

function writerOf<Item extends Write>(
  keys: SealKeys,
  commit: (records: pg.QueryConfig, writes: Item[]) => Promise<void>,
): Batcher<Item> {
  return new Batcher<Item>({
    maxBatch: MAX_BATCH,
    mayBlameOneItem: (error) => error instanceof pg.DatabaseError && ROW_FAULT.test(error.code ?? ""),
    async write(writes) {
      const rows = writes.map((write) => write.row);
      const { entries, mac } = keys.receiptFor("calls", rows);
      const values = [entries, mac] as unknown[];
      for (const { row, details } of writes) values.push(...row, ...details);
      const send = (replaces: boolean) => commit(queryFor(rows.length, replaces, values), writes);
      try {
        await send(writes.some((write) => write.replaces));
      } catch (error) {
        // The connection may have been cut, before or after the commit. Replacing is right either way.
        if (/timeout/i.test(String(error))) throw error;
        await send(true);
      }
      return undefined;
    },
  });
}

export function createCallWriter({ auditConnection }: Database, keys: SealKeys): Batcher<Write> {
  return writerOf(keys, (records) => auditConnection.run(records));
}

/** On another connection, so that the records that go alone never wait for a transaction or for another table. */
export function createJointWriter({ busyPool }: Database, keys: SealKeys): Batcher<JointWrite> {
  return writerOf<JointWrite>(keys, async (records, writes) => {
    const client = await busyPool.connect();
    try {
      await client.query("BEGIN");
      await client.query(records);
      for (const { text, values } of writes.flatMap((write) => write.statements)) await client.query(text, values);
      await client.query("COMMIT");
      client.release();
    } catch (error) {
      // Closing the connection rolls back, also when it no longer answers.
      client.release(true);
      throw error;
    }
  });
}
