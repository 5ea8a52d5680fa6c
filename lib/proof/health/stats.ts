import type { HookStatus } from "@/lib/contracts/audit";
import type { Hook } from "@/lib/contracts/hooks";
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

/** A shadow hook's failures are judged by its failure mode of now, as that is what enforcing it would apply. */
function refuses({ mode, status }: Row, hook: Hook): boolean {
  if (status === "ALLOWED" || status === "MUTATED" || mode === "failed_open") return false;
  return mode === "enforce" || hook.failure_mode === "closed" || status === "DENIED" || status === "FILTER_ERROR";
}

function countsOf(hook: Hook, rows: readonly Row[]): HookCounts {
  const withStatus = (...wanted: HookStatus[]) => sum(rows.filter(({ status }) => wanted.includes(status)));
  return {
    matches: sum(rows),
    mutations: withStatus("MUTATED"),
    denials: withStatus("DENIED"),
    errors: withStatus("ERROR", "TIMEOUT", "FILTER_ERROR"),
    refusals: sum(rows.filter((row) => refuses(row, hook))),
    commonest: rows.filter(({ status }) => status !== "ALLOWED").sort((a, b) => b.count - a.count)[0]?.status ?? null,
  };
}

/** One entry for each hook, in their order. */
export async function readHookStats(
  { pool }: Database,
  hooks: readonly Hook[],
  since: Date,
): Promise<Omit<HookStats, "unlocated">[]> {
  const { rows } = await pool.query<Row>(
    `SELECT subject AS name, detail AS mode, status,
            sum(count)::float8 AS count, sum(total_ms) AS total_ms, max(max_ms) AS max_ms
     FROM call_stats WHERE kind = 'hook' AND period >= $1 GROUP BY 1, 2, 3`,
    [since],
  );
  const byName = new Map(hooks.map((hook) => [hook.name, { hook, own: [] as Row[] }]));
  for (const row of rows) byName.get(row.name)?.own.push(row);

  return Array.from(byName, ([name, { hook, own }]) => ({
    name,
    enforced: countsOf(
      hook,
      own.filter(({ mode }) => mode !== "shadow"),
    ),
    shadow: countsOf(
      hook,
      own.filter(({ mode }) => mode === "shadow"),
    ),
    failed_open: sum(own.filter(({ mode }) => mode === "failed_open")),
    average_ms: own.length > 0 ? sum(own, "total_ms") / sum(own) : null,
    max_ms: own.length > 0 ? Math.max(...own.map(({ max_ms }) => max_ms)) : null,
  }));
}
