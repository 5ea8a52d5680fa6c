import type { Door, Outcome, PayloadState } from "@/lib/contracts/audit";
import type { Classification } from "@/lib/contracts/gateway/tools";
import type { Database } from "@/lib/platform/database";

/** An audit record with its JSON still as text, so that only what a hook reads is parsed. */
export interface RecordedCall {
  readonly id: string;
  /** Milliseconds since the epoch. */
  readonly time: number;
  readonly user: string;
  readonly project: string;
  readonly tool: string;
  readonly server: string | null;
  readonly classification: Classification | null;
  readonly door: Door;
  readonly method: string;
  readonly outcome: Outcome;
  readonly ran: boolean | null;
  readonly reason: string | null;
  readonly input: string | null;
  readonly input_state: PayloadState;
  readonly output: string | null;
  readonly output_state: PayloadState;
  readonly hooks: string;
}

export interface Period {
  readonly since: Date;
  readonly until: Date;
}

/** With payloads of at most 64 KiB each way, the two pages in memory stay under 128 MiB. */
const PAGE_SIZE = 500;
const FIRST_ID = "00000000-0000-0000-0000-000000000000";

export async function countCalls({ pool }: Database, { since, until }: Period): Promise<number> {
  const { rows } = await pool.query<{ count: number }>(
    "SELECT count(*)::float8 AS count FROM tool_calls WHERE time >= $1 AND time < $2",
    [since, until],
  );
  return rows[0]?.count ?? 0;
}

/** Oldest first. Postgres reads the next page while the caller works on this one. */
export async function* recordedCalls(
  { pool }: Database,
  { since, until }: Period,
  withOutput: boolean,
): AsyncGenerator<RecordedCall[]> {
  const text = `
    SELECT id, (extract(epoch FROM call.time) * 1000)::float8 AS time, user_id AS "user", project, tool, server,
           classification, door, method, outcome, ran, reason, input, input_state,
           ${withOutput ? "output" : "NULL AS output"}, output_state, hooks
    FROM tool_calls call WHERE (call.time, id) > ($1, $2) AND call.time < $3
    ORDER BY call.time, id LIMIT ${PAGE_SIZE}`;
  const pageAfter = (time: Date, id: string) => {
    const page = pool.query<RecordedCall>(text, [time, id, until]);
    // A replay that is cancelled never awaits its last page.
    page.catch(() => undefined);
    return page;
  };

  let next: ReturnType<typeof pageAfter> | undefined = pageAfter(since, FIRST_ID);
  while (next) {
    const rows: RecordedCall[] = (await next).rows;
    const last = rows[PAGE_SIZE - 1];
    next = last && pageAfter(new Date(last.time), last.id);
    yield rows;
  }
}
