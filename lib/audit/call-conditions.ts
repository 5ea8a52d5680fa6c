import { HOOK_STATUSES, type CallFilter } from "@/lib/contracts/audit";
import type { PageQuery } from "@/lib/contracts";
import { decodeTimeCursor } from "@/lib/platform/keyset";
import { hookMark } from "./entry";

export type CallQuery = CallFilter & PageQuery & { project?: string };

export const NEWEST_FIRST = "ORDER BY time DESC, id DESC";

/** Makes a value a parameter, and gives its placeholder. */
export type Bind = (value: unknown) => string;

export function statement(write: (bind: Bind) => string): { text: string; values: unknown[] } {
  const values: unknown[] = [];
  return { text: write((value) => `$${values.push(value)}`), values };
}

const all = (conditions: (string | undefined)[]) => conditions.filter(Boolean).join(" AND ") || "TRUE";

/** `since` is inclusive and `until` exclusive. */
export function timeConditions({ since, until, cursor }: CallQuery, bind: Bind): string {
  const after = cursor === undefined ? undefined : decodeTimeCursor(cursor);
  return all([
    since && `time >= ${bind(new Date(since))}`,
    until && `time < ${bind(new Date(until))}`,
    after && `(time, id) < (${bind(after.time)}, ${bind(after.id)})`,
  ]);
}

/** All of a query but its `hook` and `status`. */
export function columnConditions(query: CallQuery, bind: Bind): string {
  return all([
    query.tool && `tool = ${bind(query.tool)}`,
    query.unknown_tool === undefined ? undefined : `server IS ${query.unknown_tool ? "" : "NOT "}NULL`,
    query.user && `user_id = ${bind(query.user)}`,
    query.project && `project = ${bind(query.project)}`,
    query.outcome && `outcome = ${bind(query.outcome)}`,
    query.run && `run_id = ${bind(query.run)}`,
    timeConditions(query, bind),
  ]);
}

/** The `hook_marks` of which a record must have one. */
export function marksFor({ hook, status }: CallFilter): string[] | undefined {
  if (hook === undefined) return status && [status];
  return (status ? [status] : HOOK_STATUSES).map((each) => hookMark(each, hook));
}
