import type { HookWarning } from "@/lib/contracts/proof/hook-health";
import type { Database } from "@/lib/platform/database";
import { listOf } from "./scope";

/** For one hook: the outputs in which it could not locate a listed field's values. */
export interface Unlocated {
  readonly hook: string;
  readonly count: number;
  readonly withheld: number;
  readonly tools: string[];
}

export async function readUnlocated({ pool }: Database, since: Date): Promise<Unlocated[]> {
  const { rows } = await pool.query<Unlocated>(
    `SELECT subject AS hook, sum(count)::float8 AS count, array_agg(DISTINCT detail) AS tools,
            coalesce(sum(count) FILTER (WHERE status = 'WITHHELD'), 0)::float8 AS withheld
     FROM call_stats WHERE kind = 'unlocated' AND period >= $1 GROUP BY 1 ORDER BY 1`,
    [since],
  );
  return rows;
}

export function unlocatedWarning({ hook, count, withheld, tools }: Unlocated): HookWarning {
  const outputs = `${count.toLocaleString("en-US")} ${count === 1 ? "output" : "outputs"}`;
  const passed = (count - withheld).toLocaleString("en-US");
  return {
    kind: "unlocated",
    hook,
    message: `It could not locate a listed field's values in ${outputs} of ${listOf(tools)}: ${passed} went on with the values, and ${withheld.toLocaleString("en-US")} ${withheld === 1 ? "was" : "were"} withheld`,
    tools,
  };
}
