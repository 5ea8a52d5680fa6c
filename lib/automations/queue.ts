import { randomUUID } from "node:crypto";
import type { RunStatus } from "@/lib/contracts/automations/runs";
import { Batcher } from "@/lib/platform/batcher";
import type { Database } from "@/lib/platform/database";
import type { HistoryColumns, StoredHistory } from "./history/run-history";

/** A claimed run is due again this long after its worker was last heard from. */
export const LEASE_MS = 10_000;
const LEASE_END = `now() + interval '${LEASE_MS} milliseconds'`;
const QUERY_TIMEOUT_MS = 10_000;

export interface ClaimedRun extends StoredHistory {
  readonly claim: string;
  readonly automation: string;
  readonly definition_id: string;
  readonly trigger: string;
  readonly initiator: string | null;
  /** The admins who started or retried it. Neither they nor the next two approve what the run asks for. */
  readonly holders: readonly string[];
  /** Who is behind the denied or held call that started it. */
  readonly callers: readonly string[];
  /** Who made that call's key, or knows the secret that its event was signed with. */
  readonly key_makers: readonly string[];
  readonly scrubs: number;
}

/** Any status but `running` also lets go of the run. */
export interface Progress {
  readonly status: Exclude<RunStatus, "cancelled">;
  readonly error?: string;
  readonly dueInMs?: number;
}

/** It is written only if the run has been scrubbed `scrubs` times, and no more. */
export type Save = Omit<Progress, "error"> & HistoryColumns & Pick<ClaimedRun, "scrubs">;

const CLAIM = `
  UPDATE automation_runs SET status = 'running', claim = $4, due_at = ${LEASE_END}
  WHERE id = ANY (ARRAY(
    SELECT due.id FROM unnest($1::text[], $2::int[]) AS room (automation, size), LATERAL (
      SELECT id FROM automation_runs
      WHERE automation = room.automation AND due_at <= now() AND id <> ALL ($3::uuid[])
      ORDER BY due_at LIMIT room.size FOR UPDATE SKIP LOCKED
    ) due))
  RETURNING id, claim, automation, definition_id, trigger, initiator, payload, steps, originals, removed, scrubs,
    callers, key_makers, coalesce(holders::json, to_json(array_remove(ARRAY[initiator], NULL))) AS holders`;

// It skips the rows that a save has locked, so the two cannot deadlock. A save renews the lease as well.
const RENEW = `
  UPDATE automation_runs SET due_at = CASE WHEN status = 'running' THEN ${LEASE_END} END
  WHERE id = ANY (ARRAY(
    SELECT id FROM automation_runs WHERE id = ANY ($1::uuid[]) AND claim = ANY ($2::uuid[]) FOR UPDATE SKIP LOCKED))
  RETURNING id`;

// A cancelled run stays cancelled, but still gets the result of the step that was under way.
const SAVE = `
  UPDATE automation_runs run SET
    steps = saved.steps,
    payload = coalesce(saved.payload, run.payload),
    removed = saved.removed,
    originals = CASE WHEN run.status <> 'cancelled' OR saved.status = 'running' THEN saved.originals END,
    claim = CASE WHEN saved.status = 'running' THEN run.claim END,
    status = CASE WHEN run.status = 'cancelled' THEN run.status ELSE saved.status END,
    error = CASE WHEN run.status = 'cancelled' THEN run.error ELSE saved.error END,
    finished_at = coalesce(run.finished_at, CASE WHEN saved.due_in_ms IS NULL THEN now() END),
    due_at = CASE WHEN run.status <> 'cancelled' THEN now() + saved.due_in_ms * interval '1 millisecond' END
  FROM unnest($1::uuid[], $2::uuid[], $3::text[], $4::text[], $5::text[], $6::float8[], $7::text[], $8::text[], $9::text[], $10::int[])
    AS saved (id, claim, status, steps, error, due_in_ms, payload, removed, originals, scrubs)
  WHERE run.id = ANY ($1::uuid[]) AND run.id = saved.id AND run.claim = saved.claim AND run.scrubs = saved.scrubs
  RETURNING run.id, run.status`;

const SAVED = [
  "id",
  "claim",
  "status",
  "steps",
  "error",
  "dueInMs",
  "payload",
  "removed",
  "originals",
  "scrubs",
] as const;

/** The runs table as a job queue. Each write names its claim, so a worker that has lost a run changes nothing. */
export class RunQueue {
  readonly #database: Database;
  readonly #saves: Batcher<Pick<ClaimedRun, "id" | "claim"> & Save, RunStatus | undefined>;

  constructor(database: Database) {
    this.#database = database;
    this.#saves = new Batcher({
      maxBatch: 64,
      write: async (saves) => {
        const values = SAVED.map((column) => saves.map((save) => save[column]));
        const rows = await this.#query<{ id: string; status: RunStatus }>(SAVE, values);
        const statuses = new Map(rows.map(({ id, status }) => [id, status]));
        return saves.map(({ id }) => statuses.get(id));
      },
    });
  }

  /** Takes due runs, oldest first: as many of each automation as it has room for. */
  async claim(room: ReadonlyMap<string, number>, held: readonly string[]): Promise<ClaimedRun[]> {
    const runs = await this.#query<ClaimedRun>(CLAIM, [[...room.keys()], [...room.values()], held, randomUUID()]);
    return runs.sort((left, right) => (left.id < right.id ? -1 : 1));
  }

  /** Gives the ids whose leases were extended. */
  async renew(runs: readonly ClaimedRun[]): Promise<string[]> {
    const values = [runs.map(({ id }) => id), runs.map(({ claim }) => claim)];
    return (await this.#database.busyPool.query<{ id: string }>(RENEW, values)).rows.map(({ id }) => id);
  }

  /** Gives the run's status now, or undefined when nothing was written. */
  save({ id, claim }: ClaimedRun, progress: Save): Promise<RunStatus | undefined> {
    const dueInMs = progress.status === "running" ? LEASE_MS : progress.dueInMs;
    return this.#saves.add({ id, claim, ...progress, dueInMs });
  }

  async #query<Row extends object>(text: string, values: unknown[]): Promise<Row[]> {
    const query = { text, values, query_timeout: QUERY_TIMEOUT_MS };
    return (await this.#database.pool.query<Row>(query)).rows;
  }
}
