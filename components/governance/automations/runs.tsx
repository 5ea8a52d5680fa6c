import { History } from "lucide-react";
import type { ReactNode } from "react";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { usePages } from "@/components/kit/data/queries";
import { LoadMore, QueryView } from "@/components/kit/data/query-view";
import { useUrlParam } from "@/components/kit/data/url-state";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { codeOptions } from "@/components/kit/ui/format";
import { Select } from "@/components/kit/ui/input";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import { RUN_STATUSES, type Run } from "@/lib/contracts/automations/runs";
import { automationPath } from "./links";

export const versionOf = ({ version }: Run) => (version === null ? "Draft" : `Version ${version}`);

function summaryOf({ error, steps, status }: Run): string {
  const current = steps.find((step) => step.status === "running" || step.status === "waiting");
  if (error || current) return error ?? `At step "${current?.id}"${current?.error ? `: ${current.error}` : ""}`;
  const ran = steps.filter((step) => step.status === "succeeded").length;
  return status === "succeeded"
    ? (steps.find((step) => step.warning)?.warning ?? `${ran} of ${steps.length} steps ran`)
    : "";
}

/** The history of one automation, or of all. A row opens the run. */
export function Runs({ automation, actions }: { automation?: string; actions?: ReactNode }) {
  const [status, setStatus] = useUrlParam("status");
  const [openId, open] = useUrlParam("run");
  const path = automation ? automationPath(automation, "/runs") : "/runs";
  const runs = usePages<Run>(path, { query: { status }, refetchInterval: 3000 });
  const columns: Column<Run>[] = [
    { header: "Started", cell: (run) => <RelativeTime time={run.time} />, className: "w-32" },
    { header: "Status", cell: (run) => <StatusBadge status={run.status} />, className: "w-30" },
    automation
      ? { header: "Version", cell: versionOf, className: "md:w-28" }
      : { header: "Automation", cell: (run) => run.automation, className: "md:w-56" },
    { header: "Detail", cell: summaryOf, className: "text-muted", wideOnly: true },
  ];
  const empty = status ? "Choose another status." : "A run appears here when a trigger fires or you start one by hand.";
  return (
    <div className="flex flex-col gap-3">
      <div className="flex flex-wrap justify-between gap-2">
        <Select
          aria-label="Status"
          value={status}
          onChange={setStatus}
          placeholder="Any status"
          options={codeOptions(RUN_STATUSES)}
          className="w-40"
        />
        {actions}
      </div>
      <QueryView query={runs}>
        {(rows) => (
          <DataTable
            label="Runs"
            rows={rows}
            columns={columns}
            rowKey={(run) => run.id}
            openKey={openId}
            onOpen={(run) => open(run.id)}
            empty={<EmptyState icon={History} title="No runs" description={empty} />}
          />
        )}
      </QueryView>
      <LoadMore query={runs} />
    </div>
  );
}
