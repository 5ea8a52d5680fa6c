import { validate as isUuid } from "uuid";
import { cancelForRun } from "@/lib/hooks/approvals/run-requests";
import { GatehouseError } from "@/lib/contracts/errors";
import { stringifyJson } from "@/lib/contracts/json";
import type { Configured } from "@/lib/config";
import { holdersOf } from "@/lib/identity/holders";
import type { AdminPrincipal } from "@/lib/identity/principal";
import { storableText, type Transaction } from "@/lib/platform/database";
import type { AutomationRun } from "@/lib/platform/generated/client";
import { emptyRuns } from "./history/sweep";
import { parseRecords } from "./step-records";

export async function runRow(client: Transaction, id: string): Promise<AutomationRun> {
  const row = isUuid(id) ? await client.automationRun.findUnique({ where: { id } }) : null;
  if (!row) throw new GatehouseError("not_found", "There is no such run");
  return row;
}

/** Cancels the unfinished runs among these, and gives how many. A step that is under way finishes. */
export async function cancelRuns(
  transaction: Transaction,
  which: { id: string } | { automation: string },
  why: string,
): Promise<number> {
  const where = { ...which, dueAt: { not: null } };
  const asking = await transaction.automationRun.findMany({
    where: { ...where, steps: { contains: '"type":"approval"' } },
    select: { id: true },
  });
  // Approvals before runs, which is the order in which a decision locks them.
  for (const { id } of asking) await cancelForRun(id, transaction);
  const data = { status: "cancelled", error: storableText(why), dueAt: null, finishedAt: new Date() };
  const idle = await transaction.automationRun.updateMany({
    where: { ...where, claim: null },
    data: { ...data, originals: null },
  });
  // A worker that holds a run drops its true values when it lets go.
  return idle.count + (await transaction.automationRun.updateMany({ where, data })).count;
}

export async function cancelRun({ database, config }: Configured, id: string, actor: string): Promise<void> {
  await database.prisma.$transaction(async (transaction) => {
    await runRow(transaction, id);
    const count = await cancelRuns(transaction, { id }, `Cancelled by ${actor}`);
    if (count === 0) throw new GatehouseError("conflict", "The run has already ended");
  });
  if (!config.current.settings.audit_payloads) await emptyRuns(database, id);
}

/** Goes on from the failed step, with the version that the run began with. */
export async function retryRun(
  { database, config }: Configured,
  id: string,
  skip: boolean,
  admin: AdminPrincipal,
): Promise<void> {
  const refuse = (message: string) => new GatehouseError("conflict", message);
  const row = await runRow(database.prisma, id);
  const records = parseRecords(row.steps);
  const failed = records.pop();
  if (row.status !== "failed" || !failed) throw refuse("Only a failed run can be retried");
  if (!config.current.automations.has(row.automation)) throw refuse("The automation has been deleted");
  if (failed.type === "approval") throw refuse("An approval can be neither retried nor skipped. Start a new run");
  if (row.removed === "not_kept")
    throw refuse("The run's payload and outputs were not kept, because audit_payloads was off. Start a new run");

  const warning = `${skip ? "Skipped" : "Retried"} by ${admin.actor} after: ${failed.error}`;
  records.push(
    skip
      ? { ...failed, status: "skipped", output: null, error: undefined, outcome_unknown: undefined, warning }
      : { id: failed.id, type: failed.type, status: "not_run", attempts: 0, warning },
  );
  const earlier = row.holders ? (JSON.parse(row.holders) as string[]) : [row.initiator ?? []].flat();
  const holders = JSON.stringify([...new Set([...earlier, ...holdersOf(admin)])]);
  const count = await database.prisma.$executeRaw`
    UPDATE automation_runs
    SET status = 'queued', steps = ${stringifyJson(records)}, holders = ${holders},
      error = NULL, finished_at = NULL, due_at = now()
    WHERE id = ${id}::uuid AND status = 'failed' AND steps = ${row.steps} AND removed IS DISTINCT FROM 'not_kept'`;
  if (count === 0) throw refuse("Someone else has just retried the run");
}

/** Ends the sleep of a run that waits for a decision. */
export async function resumeRun(transaction: Transaction, id: string): Promise<void> {
  await transaction.$executeRaw`UPDATE automation_runs SET due_at = now() WHERE id = ${id}::uuid AND status = 'waiting'`;
}
