import type { HookStatus } from "@/lib/contracts/audit";
import type { HookCounts, HookStats } from "@/lib/contracts/proof/hook-health";
import type { Database } from "@/lib/platform/database";

interface Row {
  name: string;
  mode: "enforce" | "shadow" | "failed_open";
  status: HookStatus;
  count: number;
  total_ms: number;
  max_ms: number;
}

const sum = (rows: readonly Row[], key: "count" | "total_ms" = "count") => rows.reduce((all, row) => all + row[key], 0);

function countsOf(rows: readonly Row[]): HookCounts {
  const withStatus = (...wanted: HookStatus[]) => sum(rows.filter(({ status }) => wanted.includes(status)));
  return {
    matches: sum(rows),
    mutations: withStatus("MUTATED"),
    denials: withStatus("DENIED"),
    errors: withStatus("ERROR", "TIMEOUT", "FILTER_ERROR"),
    commonest: rows.filter(({ status }) => status !== "ALLOWED").sort((a, b) => b.count - a.count)[0]?.status ?? null,
  };
}

/** One entry for each name, in their order. */
export async function readHookStats({ pool }: Database, names: readonly string[], since: Date): Promise<HookStats[]> {
  const { rows } = await pool.query<Row>(
    `SELECT subject AS name, detail AS mode, status,
            sum(count)::float8 AS count, sum(total_ms) AS total_ms, max(max_ms) AS max_ms
     FROM call_stats WHERE kind = 'hook' AND period >= $1 GROUP BY 1, 2, 3`,
    [since],
  );
  const byName = new Map(names.map((name) => [name, [] as Row[]]));
  for (const row of rows) byName.get(row.name)?.push(row);

  return Array.from(byName, ([name, own]) => ({
    name,
    enforced: countsOf(own.filter(({ mode }) => mode !== "shadow")),
    shadow: countsOf(own.filter(({ mode }) => mode === "shadow")),
    failed_open: sum(own.filter(({ mode }) => mode === "failed_open")),
    average_ms: own.length > 0 ? sum(own, "total_ms") / sum(own) : null,
    max_ms: own.length > 0 ? Math.max(...own.map(({ max_ms }) => max_ms)) : null,
  }));
}
