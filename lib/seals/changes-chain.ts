import type { Transaction } from "@/lib/platform/database";
import { SEALED_TABLES } from "./format";
import type { SealKeys } from "./keys";

export type ChangeRow = Record<Exclude<(typeof SEALED_TABLES.changes.columns)[number], "before" | "after">, string> &
  Record<"before" | "after", string | null>;

/** Writes the rows with their receipt, so that they are sealed if the transaction commits. */
export async function appendChanges(transaction: Transaction, keys: SealKeys, rows: ChangeRow[]): Promise<void> {
  const values = rows.map((row) => SEALED_TABLES.changes.columns.map((column) => row[column]));
  await transaction.configChange.createMany({ data: rows });
  await transaction.auditReceipt.createMany({ data: keys.receiptFor("changes", values) });
}
