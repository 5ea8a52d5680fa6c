import { validate as isUuid } from "uuid";
import type { Platform } from "@/lib/platform";
import type { AutomationRun } from "@/lib/platform/generated/client";
import { mayGoOn, RunHistory, type StoredHistory } from "./run-history";
import { scrub } from "./scrub";
import { fingerprintsOf, openBody, scrubDelivery } from "./stored-body";

/** A request's time is a replica's, and that of the run which announces it is the database's. */
const CLOCK_MARGIN_MS = 600_000;

/**
 * Removes the values from a run and from every copy of its data: the deliveries of its event, its requests for
 * approval, and the other runs that those started. Each row is written by itself, so nothing can deadlock with it.
 */
export async function scrubCopies(parts: Platform, runId: string, values: readonly string[]): Promise<void> {
  const [runs, deliveries] = [new Set([runId]), new Set<string>()];
  for (const id of runs) {
    const select = { trigger: true, source: true };
    const { trigger, source } = (await parts.database.prisma.automationRun.findUnique({ where: { id }, select })) ?? {};
    const related = await scrubRequests(parts, id, values);
    if (trigger === "approval_requested" && source) related.push(await requesterOf(parts, source));
    if (trigger === "webhook" && source && !deliveries.has(source)) {
      // First, so that a copy which arrives from now on finds it scrubbed.
      await scrubDelivery(parts, source, values);
      for (const copy of await copiesOf(parts, source)) {
        await scrubDelivery(parts, copy.id, values);
        deliveries.add(copy.id);
        related.push(copy.run_id);
      }
    }
    for (const other of related) if (other) runs.add(other);
  }
  // Its own row last: once that knows the values, nothing would start this again after a crash.
  for (const id of [...runs].reverse()) await scrubRun(parts, id, values);
}

/** Gives the runs that announced the requests. */
async function scrubRequests({ database: { prisma } }: Platform, runId: string, values: readonly string[]) {
  const announcing: (string | null | undefined)[] = [];
  const select = { id: true, time: true, message: true };
  for (const { id, time, message } of await prisma.approval.findMany({ where: { runId }, select })) {
    const scrubbed = message && scrub(message, values);
    if (scrubbed === message) continue;
    await prisma.approval.updateMany({ where: { id }, data: { message: scrubbed } });
    const around = { gt: new Date(+time - CLOCK_MARGIN_MS), lt: new Date(+time + CLOCK_MARGIN_MS) };
    const where = { trigger: "approval_requested", source: id, time: around };
    for (const run of await prisma.automationRun.findMany({ where, select: { id: true } })) announcing.push(run.id);
  }
  return announcing;
}

async function requesterOf({ database }: Platform, id: string) {
  return (await database.prisma.approval.findUnique({ where: { id }, select: { runId: true } }))?.runId;
}

/** The event's first delivery, the duplicates and refusals with its id or its body, and the replays of all those. */
async function copiesOf({ database, cipher }: Platform, id: string) {
  const find = (id: string) => database.prisma.webhookDelivery.findUnique({ where: { id } });
  const row = await find(id);
  const body = row && openBody(cipher, row)?.body;
  if (!body) return [];
  const first = row.replayOf ? ((await find(row.replayOf)) ?? { ...row, id: row.replayOf }) : row;
  const { listenerId, eventId, automation } = first;
  const { rows } = await database.pool.query<{ id: string; run_id: string | null }>(
    `WITH event AS (
       SELECT $1::uuid AS id
       UNION SELECT id FROM webhook_deliveries WHERE listener_id = $2 AND used_id = $3
       UNION SELECT id FROM webhook_deliveries WHERE status IN ('duplicate', 'refused') AND automation = $4
         AND (lower(event_id) = lower($5) OR body = $6 OR fingerprint = ANY ($7)))
     SELECT id, run_id FROM webhook_deliveries
     WHERE id = ANY (ARRAY(SELECT id FROM event)) OR replay_of = ANY (ARRAY(SELECT id FROM event))`,
    [
      first.id,
      listenerId,
      eventId && isUuid(eventId) ? eventId : null,
      automation,
      eventId,
      body,
      fingerprintsOf(cipher, body),
    ],
  );
  return rows;
}

function scrubRun({ database, cipher }: Platform, id: string, values: readonly string[]): Promise<void> {
  return database.prisma.$transaction(async (transaction) => {
    const [row] = await transaction.$queryRaw<(StoredHistory & Pick<AutomationRun, "status" | "error" | "claim">)[]>`
      SELECT id, payload, steps, originals, removed, status, error, claim FROM automation_runs
      WHERE id = ${id}::uuid FOR UPDATE`;
    if (!row || row.removed === "not_kept") return;
    const history = new RunHistory(cipher, row);
    history.learn(values);
    const standing = {
      mayGoOn: row.claim !== null || mayGoOn(row.status, history.records),
      error: row.error ?? undefined,
    };
    // The count makes a worker that holds the run read these values before its next write.
    await transaction.automationRun.updateMany({
      where: { id },
      data: { ...history.columns(standing), scrubs: { increment: 1 } },
    });
  });
}
