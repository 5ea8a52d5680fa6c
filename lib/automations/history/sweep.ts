import { setTimeout as sleep } from "node:timers/promises";
import { parseRecords } from "@/lib/automations/step-records";
import { NOT_JSON } from "@/lib/automations/webhooks/event";
import type { Configured } from "@/lib/config";
import { parseJson } from "@/lib/contracts/json";
import type { Database } from "@/lib/platform/database";
import { dropMessages, withoutPayloads } from "./without-payloads";

const RUNS_AT_ONCE = 100;
const DELIVERIES_AT_ONCE = 2000;

/** While `audit_payloads` is off, empties what was stored before, and the runs that were cancelled. */
export async function sweepPayloads({ database, config }: Configured, stopped: AbortSignal): Promise<void> {
  while (!config.current.settings.audit_payloads && !stopped.aborted) {
    const isMore = [await emptyRuns(database), await emptyDeliveries(database)].includes(true);
    if (!isMore) return;
    await sleep(50);
  }
}

interface Finished {
  readonly id: string;
  /** Changes with every write to the row. */
  readonly version: string;
  readonly payload: string;
  readonly steps: string;
}

/** Gives whether there may be more. */
export async function emptyRuns(database: Database, only?: string): Promise<boolean> {
  const { rows } = await database.pool.query<Finished>(
    `SELECT id, xmin::text AS version, payload, steps FROM automation_runs
     WHERE finished_at IS NOT NULL AND removed IS DISTINCT FROM 'not_kept' AND ($1::uuid IS NULL OR id = $1)
     ORDER BY finished_at LIMIT ${RUNS_AT_ONCE}`,
    [only],
  );
  if (rows.length === 0) return false;
  const ids = rows.map(({ id }) => id);
  await dropMessages(database, ids);
  const emptied = rows.map((row) => withoutPayloads(parseJson(row.payload), parseRecords(row.steps)));
  // A run that was written meanwhile, such as by a retry, is left for the next time.
  await database.pool.query(
    `UPDATE automation_runs run
     SET payload = 'null', steps = emptied.steps, originals = NULL, removed = 'not_kept',
       error = CASE WHEN run.status = 'failed' THEN emptied.error ELSE run.error END
     FROM unnest($1::uuid[], $2::text[], $3::text[], $4::text[]) AS emptied (id, version, steps, error)
     WHERE run.id = ANY (ARRAY(SELECT id FROM automation_runs WHERE id = ANY ($1::uuid[]) FOR UPDATE SKIP LOCKED))
       AND run.id = emptied.id AND run.xmin::text = emptied.version`,
    [ids, rows.map(({ version }) => version), emptied.map(({ steps }) => steps), emptied.map(({ error }) => error)],
  );
  return rows.length === RUNS_AT_ONCE;
}

async function emptyDeliveries({ pool }: Database): Promise<boolean> {
  const { rowCount } = await pool.query(
    `UPDATE webhook_deliveries
     SET body = NULL, originals = NULL, fingerprint = NULL, removed = 'not_kept', hint = CASE WHEN reason <> $1 THEN hint END
     WHERE id = ANY (ARRAY(
       SELECT id FROM webhook_deliveries WHERE body IS NOT NULL
       ORDER BY time LIMIT ${DELIVERIES_AT_ONCE} FOR UPDATE SKIP LOCKED))`,
    [NOT_JSON],
  );
  return rowCount === DELIVERIES_AT_ONCE;
}
