import { setTimeout as sleep } from "node:timers/promises";
import type { Settings } from "@/lib/contracts/settings";
import type { Database } from "@/lib/platform/database";

const DAY_MS = 86_400_000;
const BATCH = 2000;
/** Counts are kept a little longer than the longest range that a chart shows. */
const COUNT_DAYS = 31;

/** Deletes in small batches with pauses, so that calls being recorded never wait for it. */
export async function deleteExpired({ pool }: Database, settings: Settings, stopped: AbortSignal): Promise<void> {
  const before = (days: number) => new Date(Date.now() - days * DAY_MS);
  const days = settings.audit_retention_days;
  await pool.query("DELETE FROM call_stats WHERE kind IN ('outcome', 'denial', 'hook', 'variant') AND period < $1", [
    before(Math.min(days ?? COUNT_DAYS, COUNT_DAYS)),
  ]);

  while (days !== null && !stopped.aborted) {
    const { rowCount } = await pool.query(
      `DELETE FROM tool_calls WHERE id IN (
         SELECT id FROM tool_calls WHERE time < $1 ORDER BY time, id LIMIT ${BATCH} FOR UPDATE SKIP LOCKED)`,
      [before(days)],
    );
    if (rowCount !== BATCH) return;
    await sleep(50);
  }
}
