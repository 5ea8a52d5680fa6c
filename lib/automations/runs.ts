import { validate as isUuid } from "uuid";
import type { Automation, AutomationView } from "@/lib/contracts/automations";
import type { Run, RunStatus, StepRecord } from "@/lib/contracts/automations/runs";
import type { Page, PageQuery } from "@/lib/contracts";
import { parseJson, stringifyJson, type Json } from "@/lib/contracts/json";
import { storableText, type Database, type Transaction } from "@/lib/platform/database";
import { Prisma, type AutomationRun } from "@/lib/platform/generated/client";
import { newId } from "@/lib/platform/ids";
import { newestFirst, timePage } from "@/lib/platform/keyset";
import type { Definitions } from "./definitions";
import { editedSteps } from "./publishing";
import { runRow } from "./run-control";
import { parseRecords } from "./step-records";

interface NewRun {
  /** A run that exists under this id is not started again. */
  readonly id?: string;
  readonly trigger: string;
  readonly source: string | null;
  readonly initiator?: string;
  readonly holders?: readonly string[];
  /** The call that starts it: who is behind it, and either its key or who made that. */
  readonly cause?: { readonly callers: string[]; readonly keyMakers?: string[]; readonly keyId?: string | null };
  readonly payload: Json;
  /** Runs the unpublished steps. */
  readonly draft?: boolean;
}

/** Starts runs and reads them. */
export class Runs {
  constructor(
    private readonly database: Database,
    private readonly definitions: Definitions,
    readonly onQueued: () => void,
  ) {}

  async start(automation: Automation, run: NewRun, transaction?: Transaction): Promise<string> {
    const { id = newId() } = run;
    await (transaction ?? this.database.prisma).$executeRaw(await this.insertion(automation, { ...run, id }));
    this.onQueued();
    return id;
  }

  /** The statement that queues the run, for a caller that commits it with something else. */
  async insertion(automation: Automation, run: NewRun & { id: string }): Promise<Prisma.Sql> {
    const { id, trigger, source, initiator = null, holders, cause, payload, draft } = run;
    const keyId = cause?.keyId && isUuid(cause.keyId) ? cause.keyId : null;
    const definitionId = await this.definitions.store(draft ? editedSteps(automation) : automation.steps);
    return Prisma.sql`
      INSERT INTO automation_runs
        (id, time, automation, version, definition_id, trigger, source, initiator, holders,
         callers, key_makers, payload, due_at)
      VALUES (${id}::uuid, now(), ${automation.name}, ${draft ? null : automation.version}, ${definitionId},
        ${trigger}, ${source && storableText(source)}, ${initiator}, ${holders ? JSON.stringify(holders) : null},
        ${cause?.callers ?? []}::text[],
        coalesce((SELECT makers FROM api_keys WHERE id = ${keyId}::uuid), ${cause?.keyMakers ?? []}::text[]),
        ${stringifyJson(payload)}, now())
      ON CONFLICT (id) DO NOTHING`;
  }

  async find(id: string): Promise<Run> {
    return this.#view(await runRow(this.database.prisma, id));
  }

  async list({ automation, status, ...query }: PageQuery & { automation?: string; status?: RunStatus }) {
    const page = newestFirst(query);
    const rows = await this.database.prisma.automationRun.findMany({
      ...page,
      where: { ...page.where, automation, status },
    });
    const runs: Run[] = [];
    // One by one, so that each definition is read once.
    for (const row of rows) runs.push(await this.#view(row));
    return timePage(runs, query.limit) satisfies Page<Run>;
  }

  /** By the automation's name. */
  async latest(names: string[]): Promise<Map<string, AutomationView["last_run"]>> {
    const { rows } = await this.database.pool.query<{ name: string; id: string; status: RunStatus; time: Date }>(
      `SELECT name, id, status, time FROM unnest($1::text[]) name, LATERAL (
         SELECT id, status, time FROM automation_runs WHERE automation = name ORDER BY time DESC, id DESC LIMIT 1) run`,
      [names],
    );
    return new Map(rows.map(({ name, id, status, time }) => [name, { id, status, time: time.toISOString() }]));
  }

  async #view(row: AutomationRun): Promise<Run> {
    const records = parseRecords(row.steps);
    const steps = (await this.definitions.read(row.definitionId)).map(({ id, type }, index): StepRecord => {
      const record = records[index] ?? { id, type, status: "not_run", attempts: 0 };
      const wasCut = row.status === "cancelled" && ["waiting", "running"].includes(record.status);
      return wasCut ? { ...record, status: "cancelled", resume_at: undefined } : record;
    });
    return {
      id: row.id,
      time: row.time.toISOString(),
      automation: row.automation,
      version: row.version,
      status: row.status as RunStatus,
      trigger: row.trigger,
      source: row.source,
      payload: parseJson(row.payload),
      steps,
      error: row.error,
      removed: row.removed as Run["removed"],
      finished_at: row.finishedAt?.toISOString() ?? null,
    };
  }
}
