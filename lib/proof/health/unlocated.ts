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

const outputs = (count: number) => `${count.toLocaleString("en-US")} ${count === 1 ? "output" : "outputs"}`;

export function unlocatedWarning({ hook, count, withheld, tools }: Unlocated): HookWarning {
  const fates = [
    count > withheld ? `${outputs(count - withheld)} went on with the values unredacted.` : "",
    withheld > 0 ? `It withheld ${outputs(withheld)}.` : "",
  ];
  const message = `It could not locate a listed field's values in what ${listOf(tools)} returned. ${fates.join(" ").trim()}`;
  return { kind: "unlocated", hook, message, tools };
}
