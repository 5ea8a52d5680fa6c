import pg from "pg";
import { Batcher } from "@/lib/platform/batcher";
import type { Database } from "@/lib/platform/database";
import { SEALED_TABLES, type SealedRow } from "@/lib/seals/format";
import type { SealKeys } from "@/lib/seals/keys";

const CALL_COLUMNS = SEALED_TABLES.calls.columns;
const MAX_BATCH = 64;
const statements: string[] = [];

/** One prepared statement for each batch size: payloads then travel as plain parameters, with no escaping. */
function insertStatement(rows: number): string {
  const width = CALL_COLUMNS.length;
  const tuple = (row: number) => `(${CALL_COLUMNS.map((_, column) => `$${row * width + column + 3}`).join(",")})`;
  return (statements[rows] ??= `
    WITH receipt AS (INSERT INTO audit_receipts (chain, entries, mac) VALUES ('calls', $1, $2))
    INSERT INTO tool_calls (${CALL_COLUMNS.join(",")})
    VALUES ${Array.from({ length: rows }, (_, row) => tuple(row)).join(",")}
    ON CONFLICT (id) DO UPDATE SET ${CALL_COLUMNS.slice(2)
      .map((column) => `${column} = excluded.${column}`)
      .join(",")}`);
}

/** SQLSTATE classes of a row's own fault: bad data, a broken constraint, a limit. */
const ROW_FAULT = /^(21|22|23|54|P0)/;

export function createCallWriter({ busyPool }: Database, keys: SealKeys): Batcher<SealedRow> {
  return new Batcher<SealedRow>({
    maxBatch: MAX_BATCH,
    mayBlameOneItem: (error) => error instanceof pg.DatabaseError && ROW_FAULT.test(error.code ?? ""),
    async write(rows) {
      const { entries, mac } = keys.receiptFor("calls", rows);
      const values = ([entries, mac] as unknown[]).concat(...rows);
      const query = { name: `insert ${rows.length} calls`, text: insertStatement(rows.length), values };
      try {
        await busyPool.query(query);
      } catch (error) {
        // A pooled connection may have been cut. The statement is safe to repeat on a fresh one.
        if (/timeout/i.test(String(error))) throw error;
        await busyPool.query(query);
      }
      return undefined;
    },
  });
}
