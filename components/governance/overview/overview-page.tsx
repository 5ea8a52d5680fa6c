"use client";

import { useApi } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { useUrlParam } from "@/components/kit/data/url-state";
import { PageHeader } from "@/components/kit/page/page-header";
import { FailingTests } from "@/components/governance/hooks/proof/failing-tests";
import { useCan } from "@/components/kit/shell/viewer";
import { Notice } from "@/components/kit/ui/notice";
import { Segmented } from "@/components/kit/ui/segmented";
import { statsRangeSchema, type Overview } from "@/lib/contracts/audit/overview";
import { Checklist } from "./checklist";
import { DemoNotice } from "./demo";
import { ServerHealth, TopDenials } from "./rankings";
import { Traffic } from "./traffic";

export function OverviewPage() {
  const [wanted, setRange] = useUrlParam("range", "24h");
  const range = statsRangeSchema.catch("24h").parse(wanted);
  const query = useApi<Overview>("/overview", { query: { range }, refetchInterval: 15_000 });
  const canWrite = useCan("write");
  return (
    <>
      <PageHeader title="Overview" description="What agents did with tools, and what your hooks did about it.">
        <Segmented label="Time range" options={statsRangeSchema.options} value={range} onChange={setRange} />
      </PageHeader>
      <FailingTests />
      <QueryView query={query}>
        {(overview) => (
          <>
            {overview.warnings.map((warning) => (
              <Notice key={warning} tone="warning">
                {warning}
              </Notice>
            ))}
            {overview.demo_installed && <DemoNotice />}
            {canWrite && <Checklist overview={overview} />}
            <Traffic overview={overview} range={range} />
            <div className="grid gap-5 md:grid-cols-2">
              <TopDenials overview={overview} />
              <ServerHealth />
            </div>
          </>
        )}
      </QueryView>
    </>
  );
}
