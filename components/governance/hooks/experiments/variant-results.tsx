import { useState } from "react";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { useApi } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { Section } from "@/components/kit/page/section";
import { formatCount, formatDuration } from "@/components/kit/ui/format";
import { Segmented } from "@/components/kit/ui/segmented";
import { itemPath } from "@/components/kit/data/api-client";
import type { Page } from "@/lib/contracts";
import { statsRangeSchema } from "@/lib/contracts/audit/overview";
import type { VariantStats } from "@/lib/contracts/hooks/patterns/experiment";

const NUMBER = "text-right tabular-nums max-sm:px-1.5";
const duration = (ms: number | null) => (ms === null ? "–" : formatDuration(ms));

const COLUMNS: Column<VariantStats>[] = [
  { header: "Variant", cell: ({ variant }) => variant, className: "w-1/4 font-medium" },
  { header: "Users", cell: ({ users }) => formatCount(users), className: NUMBER },
  { header: "Calls", cell: ({ calls }) => formatCount(calls), className: NUMBER },
  {
    header: "Errors",
    cell: ({ error_rate: rate }) => (rate === null ? "–" : `${(100 * rate).toFixed(1)}%`),
    className: NUMBER,
  },
  { header: "Mean", cell: ({ mean_ms }) => duration(mean_ms), className: NUMBER },
  { header: "Slowest", cell: ({ max_ms }) => duration(max_ms), className: NUMBER, wideOnly: true },
];

/** How each variant of a saved experiment has fared. */
export function VariantResults({ hook }: { hook: string }) {
  const [range, setRange] = useState("24h");
  const stats = useApi<Page<VariantStats>>(`${itemPath("/hooks", hook)}/variants`, {
    query: { range },
    refetchInterval: 10_000,
  });
  return (
    <Section
      title="Results"
      description="Errors and latency are of whole calls, leaving out those that a hook denied."
      actions={<Segmented label="Time range" value={range} options={statsRangeSchema.options} onChange={setRange} />}
    >
      <QueryView query={stats}>
        {({ items }) => (
          <DataTable label="Results by variant" rows={items} columns={COLUMNS} rowKey={({ variant }) => variant} />
        )}
      </QueryView>
    </Section>
  );
}
