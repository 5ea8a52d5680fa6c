import { setTimeout as sleep } from "node:timers/promises";
import type { Snapshot } from "@/lib/config/snapshot";
import type { Configured } from "@/lib/config";
import type { Database } from "@/lib/platform/database";
import { GRANT_PREFIX } from "./steps/access";

const RUN_DAYS = 30;
const RUNS_KEPT = 100_000;
const BATCH = 2000;

/** Deletes in small batches with pauses, so that nothing on the busy path waits for it. */
export async function deleteWhere(
  { pool }: Database,
  table: "automation_runs" | "webhook_deliveries",
  condition: string,
  values: unknown[],
  stopped?: AbortSignal,
): Promise<void> {
  const batch = `SELECT id FROM ${table} WHERE ${condition} LIMIT ${BATCH} FOR UPDATE SKIP LOCKED`;
  while (!stopped?.aborted) {
    const { rowCount } = await pool.query(`DELETE FROM ${table} WHERE id = ANY (ARRAY(${batch}))`, values);
    if (rowCount !== BATCH) return;
    await sleep(50);
  }
}

/** An unfinished run is never deleted. */
export async function deleteOldRuns({ database, config }: Configured, stopped?: AbortSignal, kept = RUNS_KEPT) {
  const longAgo = `now() - interval '${RUN_DAYS} days'`;
  await deleteWhere(database, "automation_runs", `time < ${longAgo} AND finished_at < ${longAgo}`, [], stopped);
  for (const automation of config.current.automations.keys()) {
    const [edge] = await database.prisma.automationRun.findMany({
      where: { automation },
      orderBy: [{ time: "desc" }, { id: "desc" }],
      select: { time: true },
      skip: kept - 1,
      take: 1,
    });
    const condition = "automation = $1 AND time < $2 AND finished_at IS NOT NULL";
    if (edge) await deleteWhere(database, "automation_runs", condition, [automation, edge.time], stopped);
  }
  // What is left of a run that was cancelled under a worker that then died.
  await database.pool.query(`
    UPDATE automation_runs SET originals = NULL
    WHERE status = 'cancelled' AND originals IS NOT NULL AND finished_at < now() - interval '1 hour'`);
  await database.pool.query(`
    DELETE FROM automation_definitions definition WHERE used_at < ${longAgo}
    AND NOT EXISTS (SELECT FROM automation_runs WHERE definition_id = definition.id)`);
}

function expiredGrants({ grants }: Snapshot): string[] {
  return [...grants.values()]
    .filter(({ name, expires_at }) => name.startsWith(GRANT_PREFIX) && Date.parse(expires_at ?? "") <= Date.now())
    .map(({ name }) => name);
}

/** An expired grant already gives nothing. This keeps the list short. */
export async function deleteExpiredGrants({ config }: Configured): Promise<void> {
  if (expiredGrants(config.current).length === 0) return;
  await config.change("automations (expired grants)", (draft) => {
    for (const name of expiredGrants(draft.base)) draft.remove("grants", name);
  });
}
