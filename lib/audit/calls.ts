import { validate as isUuid } from "uuid";
import { HOOK_STATUSES, type CallFilter, type CallRecord, type HookTrace } from "@/lib/contracts/audit";
import type { Page, PageQuery } from "@/lib/contracts/common";
import { parseJson } from "@/lib/contracts/json";
import type { Database } from "@/lib/platform/database";
import { decodeTimeCursor, timePage } from "@/lib/platform/keyset";
import { hookMark } from "./entry";

type StoredCall = Omit<CallRecord, "time" | "input" | "output" | "hooks"> & {
  time: Date;
  input: string | null;
  output: string | null;
  hooks: string;
};

const SELECT_CALLS = `
  SELECT id, time, user_id AS "user", project, tool, server, classification, door, method, key_id, run_id,
         execution_id, outcome, reason, duration_ms, input, input_state, output, output_state, hooks
  FROM tool_calls`;

/** A stored result may wrap a value that was itself at the nesting limit. */
const WRAPPING_DEPTH = 8;

function toRecord(row: StoredCall): CallRecord {
  return {
    ...row,
    time: row.time.toISOString(),
    input: parseJson(row.input ?? "null", WRAPPING_DEPTH),
    output: parseJson(row.output ?? "null", WRAPPING_DEPTH),
    hooks: JSON.parse(row.hooks) as HookTrace[],
  };
}

export async function findCall({ pool }: Database, id: string): Promise<CallRecord | undefined> {
  if (!isUuid(id)) return undefined;
  const { rows } = await pool.query<StoredCall>(`${SELECT_CALLS} WHERE id = $1`, [id]);
  return rows.map(toRecord)[0];
}

export type CallQuery = CallFilter & PageQuery & { project?: string };

/** How many of the newest records are tried before the index of hook marks is used. */
const RECENT_RECORDS = 30_000;
const NEWEST_FIRST = "ORDER BY time DESC, id DESC";

/** Newest first. `since` is inclusive and `until` exclusive. */
export async function listCalls({ pool }: Database, query: CallQuery): Promise<Page<CallRecord>> {
  const values: unknown[] = [];
  const bind = (value: unknown) => `$${values.push(value)}`;
  const after = query.cursor === undefined ? undefined : decodeTimeCursor(query.cursor);
  const conditions = [
    "TRUE",
    query.tool && `tool = ${bind(query.tool)}`,
    query.user && `user_id = ${bind(query.user)}`,
    query.project && `project = ${bind(query.project)}`,
    query.outcome && `outcome = ${bind(query.outcome)}`,
    query.run && `run_id = ${bind(query.run)}`,
    query.since && `time >= ${bind(new Date(query.since))}`,
    query.until && `time < ${bind(new Date(query.until))}`,
    after && `(time, id) < (${bind(after.time)}, ${bind(after.id)})`,
  ].filter(Boolean);
  const matching = `SELECT id, time, hook_marks FROM tool_calls WHERE ${conditions.join(" AND ")}`;
  const onePage = `${NEWEST_FIRST} LIMIT ${bind(query.limit + 1)}`;
  const read = async (sql: string) => (await pool.query<StoredCall>(sql, values)).rows.map(toRecord);
  const readFrom = (candidates: string, condition: string) =>
    read(
      `${SELECT_CALLS} WHERE id IN (SELECT id FROM (${candidates}) AS found WHERE ${condition} ${onePage}) ${NEWEST_FIRST}`,
    );

  const marks = marksFor(query);
  if (!marks) return timePage(await read(`${SELECT_CALLS} WHERE ${conditions.join(" AND ")} ${onePage}`), query.limit);

  // Left to itself, Postgres takes a hook's records to be spread evenly, and reads the whole table when they are not.
  // So a short look at the newest comes first, and then the index, which `OFFSET 0` keeps from being planned away.
  const hasMark = `hook_marks && ${bind(marks)}`;
  const recent = await readFrom(`${matching} ${NEWEST_FIRST} LIMIT ${RECENT_RECORDS}`, hasMark);
  const found = recent.length > query.limit ? recent : await readFrom(`${matching} AND ${hasMark} OFFSET 0`, "TRUE");
  return timePage(found, query.limit);
}

function marksFor({ hook, status }: CallFilter): string[] | undefined {
  if (hook === undefined) return status && [status];
  return (status ? [status] : HOOK_STATUSES).map((each) => hookMark(each, hook));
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
