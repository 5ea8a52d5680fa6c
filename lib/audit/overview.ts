import type { Snapshot } from "@/lib/config/snapshot";
import { OUTCOMES, type Outcome } from "@/lib/contracts/audit";
import { DEMO, type Overview, type StatsRange } from "@/lib/contracts/audit/overview";
import type { Database } from "@/lib/platform/database";
import { STAT_PERIOD_MS, type StatKind } from "./tally";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

const RANGES: Record<StatsRange, { stepMs: number; steps: number }> = {
  "1h": { stepMs: MINUTE, steps: 60 },
  "24h": { stepMs: HOUR / 2, steps: 48 },
  "7d": { stepMs: 3 * HOUR, steps: 56 },
  "30d": { stepMs: 12 * HOUR, steps: 60 },
};

const roundDown = (time: number, stepMs: number) => time - (time % stepMs);

/** The first period of this kind of count that falls in the range. */
export function rangeStart(range: StatsRange, kind: StatKind, now = Date.now()): Date {
  const { stepMs, steps } = RANGES[range];
  return new Date(roundDown(roundDown(now, stepMs) - (steps - 1) * stepMs, STAT_PERIOD_MS[kind]));
}

const noCalls = () => Object.fromEntries(OUTCOMES.map((outcome) => [outcome, 0])) as Record<Outcome, number>;

export async function readOverview(
  database: Database,
  snapshot: Snapshot,
  range: StatsRange,
): Promise<Omit<Overview, "warnings">> {
  const [calls, top_denials, realCall] = await Promise.all([
    countCalls(database, range),
    topDenials(database, snapshot, range),
    database.prisma.toolCall.findFirst({
      where: { door: { not: "playground" } },
      orderBy: { time: "desc" },
      select: { id: true },
    }),
  ]);
  return {
    ...calls,
    top_denials,
    checklist: {
      server: [...snapshot.servers.values()].some((server) => !server.builtin),
      hook: [...snapshot.hooks.keys()].some((name) => !name.startsWith(DEMO.hookPrefix)),
      key: [...snapshot.keys.values()].some((key) => key.kind !== "admin" && key.user !== DEMO.user),
      call: realCall !== null,
    },
    demo_installed: snapshot.servers.get(DEMO.server)?.builtin === "demo",
  };
}

async function countCalls(
  { pool }: Database,
  range: StatsRange,
): Promise<Pick<Overview, "totals" | "withheld" | "series">> {
  const { stepMs, steps } = RANGES[range];
  const start = rangeStart(range, "outcome");
  const { rows } = await pool.query<{ step: number; outcome: Outcome; detail: string; count: number }>(
    `SELECT floor(date_part('epoch', period - $1) * 1000 / $2) AS step, status AS outcome, detail,
            sum(count)::float8 AS count
     FROM call_stats WHERE kind = 'outcome' AND period >= $1 GROUP BY 1, 2, 3`,
    [start, stepMs],
  );
  const totals = noCalls();
  const series = Array.from({ length: steps }, (_, step) => ({
    time: new Date(start.getTime() + step * stepMs).toISOString(),
    counts: noCalls(),
  }));
  for (const { step, outcome, count } of rows) {
    // Another replica's clock may be a little ahead.
    const point = series[Math.min(step, steps - 1)];
    if (point) point.counts[outcome] += count;
    totals[outcome] += count;
  }
  const withheld = rows.reduce((sum, { detail, count }) => sum + (detail === "withheld" ? count : 0), 0);
  return { totals, withheld, series };
}

async function topDenials(
  { pool }: Database,
  { hooks }: Snapshot,
  range: StatsRange,
): Promise<Overview["top_denials"]> {
  // For the counts of 0.2.0, which do not say whether the tool ran.
  const postHooks = [...hooks.values()].filter(({ event }) => event === "post_tool_use").map(({ name }) => name);
  const { rows } = await pool.query<Overview["top_denials"][number]>(
    `SELECT nullif(subject, '') AS hook, detail AS tool, sum(count)::float8 AS count,
            coalesce(sum(count) FILTER (
              WHERE status = 'WITHHELD' OR status = 'DENIED' AND subject = ANY ($2)), 0)::float8 AS withheld
     FROM call_stats WHERE kind = 'denial' AND period >= $1 GROUP BY 1, 2 ORDER BY 3 DESC, 1, 2 LIMIT 10`,
    [rangeStart(range, "denial"), postHooks],
  );
  return rows;
}
