import type { Cipher } from "./crypto";
import type { Transaction } from "./database";

/**
 * Each column that holds what `Cipher.encrypt` gives, with the files of `lib` that write it. A test fails when a file
 * is missing. A column that is missing would still open after a rotation, but stay under the old key alone.
 */
export const ENCRYPTED_COLUMNS = {
  "approvals.input": ["hooks/approvals/call-requests.ts"],
  "automation_definitions.steps": ["automations/definitions.ts"],
  "automation_runs.originals": ["automations/history/run-history.ts"],
  "mcp_letters.content": ["doors/mcp/mailbox.ts"],
  "oauth_clients.sealed": ["gateway/oauth/clients.ts"],
  "oauth_connections.sealed": ["gateway/oauth/connection-store.ts"],
  "oauth_flows.sealed": ["gateway/oauth/flow-store.ts"],
  "oauth_revocations.sealed": ["gateway/oauth/connection-store.ts"],
  "resources.secrets": ["config/write-draft.ts"],
  "rest_executions.answer": ["doors/rest/idempotency.ts"],
  "sign_in_records.payload": ["doors/sign-in/adapter.ts"],
  "token_values.sealed": ["hooks/tokens/values.ts"],
  "webhook_deliveries.originals": ["automations/history/stored-body.ts"],
};

/** One value can be as large as a tool's result. */
const ROWS_AT_ONCE = 20;

/** Puts every stored value under `next`, and counts them. Nothing else may be writing. */
export async function rewrapColumns(transaction: Transaction, previous: Cipher, next: Cipher): Promise<number> {
  const rewrap = (name: string, value: string) => {
    try {
      return next.rewrap(value, previous);
    } catch (error) {
      throw new Error(`A value in ${name} was altered: delete or restore it. Nothing was changed`, { cause: error });
    }
  };
  let count = 0;
  for (const name of Object.keys(ENCRYPTED_COLUMNS)) {
    const [table, column] = name.split(".");
    await transaction.$executeRawUnsafe(
      `DECLARE stored CURSOR FOR SELECT ctid::text AS place, ${column} AS value FROM ${table} WHERE ${column} IS NOT NULL`,
    );
    for (let isMore = true; isMore;) {
      const rows = await transaction.$queryRawUnsafe<{ place: string; value: string }[]>(
        `FETCH ${ROWS_AT_ONCE} FROM stored`,
      );
      count += await transaction.$executeRawUnsafe(
        `UPDATE ${table} SET ${column} = ($2::text[])[array_position($1::text[]::tid[], ctid)]
         WHERE ctid = ANY ($1::text[]::tid[])`,
        rows.map((row) => row.place),
        rows.map((row) => rewrap(name, row.value)),
      );
      isMore = rows.length === ROWS_AT_ONCE;
    }
    await transaction.$executeRawUnsafe("CLOSE stored");
  }
  return count;
}
