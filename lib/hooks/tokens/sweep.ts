import type pg from "pg";

const BATCH = 5000;
/** For this long after its value has gone, a token is still kept from being written back. */
export const REMEMBERED_DAYS = 30;

const due = (table: string, condition = "true") =>
  `ctid = ANY (ARRAY(SELECT ctid FROM ${table} WHERE due_at <= now() AND ${condition} LIMIT ${BATCH} FOR UPDATE SKIP LOCKED))`;

const STATEMENTS = [
  `UPDATE token_values SET sealed = NULL, due_at = due_at + interval '${REMEMBERED_DAYS} days'
   WHERE ${due("token_values", "sealed IS NOT NULL")}`,
  `DELETE FROM token_values WHERE ${due("token_values", "sealed IS NULL")}`,
  `DELETE FROM given_placeholders WHERE ${due("given_placeholders")}`,
  `DELETE FROM token_handovers WHERE ${due("token_handovers")}`,
];

export async function sweepTokens(pool: pg.Pool, stopped?: AbortSignal): Promise<void> {
  for (const statement of STATEMENTS) {
    while (!stopped?.aborted && (await pool.query(statement)).rowCount === BATCH);
  }
}
