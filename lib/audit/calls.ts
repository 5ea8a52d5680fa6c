import type pg from "pg";
import { validate as isUuid } from "uuid";
import type { CallFilter, CallRecord, HookTrace } from "@/lib/contracts/audit";
import type { Page } from "@/lib/contracts";
import { parseJson } from "@/lib/contracts/json";
import type { Database } from "@/lib/platform/database";
import { timePage } from "@/lib/platform/keyset";
import { inSnapshot } from "@/lib/platform/snapshot-read";
import { columnConditions, marksFor, NEWEST_FIRST, statement, type CallQuery } from "./call-conditions";
import { findMarked } from "./hook-search";

type StoredCall = Omit<CallRecord, "time" | "input" | "output" | "hooks" | "also_sent" | "restored_tokens"> & {
  time: Date;
  input: string | null;
  output: string | null;
  hooks: string;
  also_sent: string | null;
  restored_tokens: string | null;
};

const SELECT_CALLS = `
  SELECT id, time, user_id AS "user", project, tool, server, classification, door, method, key_id, run_id,
         execution_id, outcome, reason, duration_ms, input, input_state, output, output_state, hooks,
         initiator, ran, also_sent, restored_tokens
  FROM tool_calls`;

/** A stored result may wrap a value that was itself at the nesting limit. */
export const WRAPPING_DEPTH = 8;

function toRecord(row: StoredCall): CallRecord {
  const hooks = JSON.parse(row.hooks) as HookTrace[];
  return {
    ...row,
    time: row.time.toISOString(),
    input: parseJson(row.input ?? "null", WRAPPING_DEPTH),
    output: parseJson(row.output ?? "null", WRAPPING_DEPTH),
    hooks,
    ran: row.ran ?? inferRan(row, hooks),
    also_sent: parseJson(row.also_sent ?? "null", WRAPPING_DEPTH),
    restored_tokens: row.restored_tokens?.split(" ") ?? [],
  };
}

/** Releases up to 0.2.0 did not store it. Another gateway may or may not make a call that the hook server allowed. */
function inferRan({ outcome, door, output }: StoredCall, hooks: HookTrace[]): boolean | null {
  if (output !== null || hooks.some(({ event }) => event === "post_tool_use")) return true;
  if (outcome === "DENIED") return false;
  return door !== "hook_server" && (outcome === "ALLOWED" || outcome === "MUTATED") ? true : null;
}

export async function findCall({ pool }: Database, id: string): Promise<CallRecord | undefined> {
  if (!isUuid(id)) return undefined;
  const { rows } = await pool.query<StoredCall>(`${SELECT_CALLS} WHERE id = $1`, [id]);
  return rows.map(toRecord)[0];
}

/** Newest first. */
export async function listCalls({ pool }: Database, query: CallQuery): Promise<Page<CallRecord>> {
  return timePage((await findRows(pool, query, query.limit + 1)).map(toRecord), query.limit);
}

async function findRows(pool: pg.Pool, query: CallQuery, count: number): Promise<StoredCall[]> {
  const marks = marksFor(query);
  if (!marks) {
    const select = statement(
      (bind) => `${SELECT_CALLS} WHERE ${columnConditions(query, bind)} ${NEWEST_FIRST} LIMIT ${bind(count)}`,
    );
    return (await pool.query<StoredCall>(select)).rows;
  }
  // A record that changed between two steps of a search could make a page short, and so end its list early.
  const found = inSnapshot(pool, async function* (client) {
    const ids = await findMarked(client, { query, marks, count });
    yield* (await client.query<StoredCall>(`${SELECT_CALLS} WHERE id = ANY ($1) ${NEWEST_FIRST}`, [ids])).rows;
  });
  const rows: StoredCall[] = [];
  for await (const row of found) rows.push(row);
  return rows;
}

/** Every matching record, a page at a time, so that memory stays flat and no connection is held in between. */
export async function* readCalls(database: Database, filter: CallFilter, pageSize = 200): AsyncGenerator<CallRecord[]> {
  let cursor: string | undefined;
  do {
    const page = await listCalls(database, { ...filter, limit: pageSize, cursor });
    yield page.items;
    cursor = page.next_cursor ?? undefined;
  } while (cursor);
}
