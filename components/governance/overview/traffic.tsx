import dynamic from "next/dynamic";
import Link from "next/link";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { formatCount, humanize } from "@/components/kit/ui/format";
import { withQuery } from "@/components/kit/data/api-client";
import { OUTCOMES } from "@/lib/contracts/audit";
import type { Overview, StatsRange } from "@/lib/contracts/audit/overview";
import { OUTCOME_COLOURS } from "./outcome-colours";

const TrafficChart = dynamic(() => import("./traffic-chart"), { ssr: false });

export function Traffic({ overview: { totals, withheld, series }, range }: { overview: Overview; range: StatsRange }) {
  const total = OUTCOMES.reduce((sum, outcome) => sum + totals[outcome], 0);
  const shown = OUTCOMES.filter((outcome) => outcome !== "PENDING" || totals.PENDING > 0);
  return (
    <section aria-label="Calls by outcome" className="overflow-hidden rounded-lg border">
      <div className="-mr-px flex flex-wrap">
        {[undefined, ...shown].map((outcome) => (
          <Link
            key={outcome ?? "all"}
            href={withQuery(`${GOVERNANCE}/audit`, { outcome, since: series[0]?.time })}
            prefetch={false}
            className="flex-1 basis-28 border-r border-b px-4 py-3 -outline-offset-2 hover:bg-subtle"
          >
            <span className="flex items-center gap-1.5 text-xs font-medium text-muted">
              {outcome && <span className="size-2 rounded-xs" style={{ background: OUTCOME_COLOURS[outcome] }} />}
              {outcome ? humanize(outcome) : "All calls"}
            </span>
            <span className="mt-1 block text-2xl font-semibold tracking-tight tabular-nums">
              {formatCount(outcome ? totals[outcome] : total)}
            </span>
            {outcome === "DENIED" && withheld > 0 && (
              <span className="block text-xs text-muted">{formatCount(withheld)} ran, result withheld</span>
            )}
          </Link>
        ))}
      </div>
      <div className="h-60 p-3 pt-5">
        {total > 0 ? (
          <TrafficChart series={series} range={range} />
        ) : (
          <p className="grid h-full place-items-center text-muted">No calls in this period.</p>
        )}
      </div>
    </section>
  );
}
