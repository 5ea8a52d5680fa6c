import { rangeStart } from "@/lib/audit/overview";
import { GatehouseError } from "@/lib/contracts/errors";
import type { StatsRange } from "@/lib/contracts/audit/overview";
import { optionsOf } from "@/lib/contracts/hooks/patterns";
import type { VariantStats } from "@/lib/contracts/hooks/patterns/experiment";
import type { Audited } from "@/lib/audit";

const BY_VARIANT = `
  SELECT variant, users, calls, calls - sent AS denied, errors,
    errors / nullif(sent, 0) AS error_rate, total_ms / nullif(sent, 0) AS mean_ms, max_ms
  FROM (
    SELECT detail AS variant, count(DISTINCT user_id)::float8 AS users, sum(count)::float8 AS calls,
      coalesce(sum(count) FILTER (WHERE status <> 'DENIED'), 0)::float8 AS sent,
      coalesce(sum(count) FILTER (WHERE status = 'FAILED'), 0)::float8 AS errors,
      sum(total_ms) FILTER (WHERE status <> 'DENIED') AS total_ms,
      max(max_ms) FILTER (WHERE status <> 'DENIED') AS max_ms
    FROM call_stats WHERE kind = 'variant' AND subject = $1 AND period >= $2 GROUP BY detail
  ) totals ORDER BY variant`;

const UNUSED = { users: 0, calls: 0, denied: 0, errors: 0, error_rate: null, mean_ms: null, max_ms: null };

/** The experiment's variants in their order, then any that were removed but had calls in the range. */
export async function readVariantStats(
  { config, audit, database }: Audited,
  name: string,
  range: StatsRange,
): Promise<VariantStats[]> {
  const hook = config.current.hooks.get(name);
  if (hook?.pattern !== "experiment") throw new GatehouseError("not_found", `There is no experiment "${name}"`);
  await audit.flushCounts();
  const { rows } = await database.pool.query<VariantStats>(BY_VARIANT, [name, rangeStart(range, "variant")]);
  const current = optionsOf("experiment", hook).variants.map((variant) => variant.name);
  return [...new Set([...current, ...rows.map(({ variant }) => variant)])].map(
    (variant) => rows.find((row) => row.variant === variant) ?? { variant, ...UNUSED },
  );
}
