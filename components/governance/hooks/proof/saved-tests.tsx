import { ListChecks, RotateCw } from "lucide-react";
import type { Column } from "@/components/kit/data/data-table";
import { useAction, useList } from "@/components/kit/data/queries";
import { NewResourceButton, ResourcePanel } from "@/components/kit/resource/resource-panel";
import { ResourceTable } from "@/components/kit/resource/resource-table";
import { Button } from "@/components/kit/ui/button";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { formatCount, plural } from "@/components/kit/ui/format";
import { Notice } from "@/components/kit/ui/notice";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import { api } from "@/components/kit/data/api-client";
import type { ResourceView } from "@/lib/contracts";
import { DEFAULT_PROJECT } from "@/lib/contracts/identity/people";
import { policyTestSchema, type PolicyTest, type TestReport } from "@/lib/contracts/proof/policy-tests";
import { useTestReport } from "./failing-tests";
import { TestFields, toTest } from "./test-fields";

type TestView = ResourceView<PolicyTest>;

const TESTS = { path: "/tests", noun: "test", schema: policyTestSchema, nameOf: (test: PolicyTest) => test.name };
const BLANK = { project: DEFAULT_PROJECT, expect: { outcome: "DENIED" } };

export function SavedTests() {
  const tests = useList<TestView>(TESTS.path);
  const kept = useTestReport().data;
  const rerun = useAction(() => api.post<TestReport>("/test-results"), { success: "The tests have run" });
  // A reviewer's run is not kept on the server.
  const results = (rerun.data && rerun.data.time > (kept?.time ?? "") ? rerun.data : kept)?.results ?? [];
  const byName = new Map(results.map((result) => [result.name, result]));

  const badge = ({ name }: TestView) => {
    const result = byName.get(name);
    if (result?.not_run) return <StatusBadge status="error" label="Not run" />;
    return (
      result && (result.passed ? <StatusBadge status="passed" /> : <StatusBadge status="rejected" label="Failed" />)
    );
  };
  const columns: Column<TestView>[] = [
    { header: "Name", cell: ({ name }) => name, className: "md:w-1/3" },
    { header: "Result", cell: badge, className: "w-24" },
    {
      header: "What happens",
      cell: ({ name }) => <span title={byName.get(name)?.message}>{byName.get(name)?.message}</span>,
      className: "text-muted",
      wideOnly: true,
    },
  ];

  return (
    <>
      <div className="flex flex-wrap items-center gap-2">
        <p role="status" className="min-w-0 flex-1 basis-72 text-muted">
          {results.length > 0 && (
            <span className="font-medium text-fg">
              {formatCount(results.filter(({ passed }) => passed).length)} of {plural(results.length, "test")}{" "}
              passed.{" "}
            </span>
          )}
          They run after every change, and on <code className="text-xs">gatehouse apply --dry-run</code>.
        </p>
        {results.length > 0 && (
          <Button icon={RotateCw} busy={rerun.isPending} onClick={() => rerun.mutate()}>
            Run again
          </Button>
        )}
        <NewResourceButton noun="test" />
      </div>
      <ResourceTable
        resource={TESTS}
        query={tests}
        columns={columns}
        searchText={({ tool, name }) => `${tool} ${byName.get(name)?.passed ? "passed" : "failed"}`}
        empty={
          <EmptyState
            icon={ListChecks}
            title="No saved tests"
            description="Open an audit record or run a call in the playground, and choose Save as test."
          />
        }
      />
      <ResourcePanel resource={TESTS} query={tests} blank={BLANK} prepare={toTest} aside={badge}>
        {(existing) => {
          const result = existing && byName.get(existing.name);
          return (
            <>
              {result && <Notice tone={result.passed ? "neutral" : "danger"}>{result.message}</Notice>}
              <TestFields isNew={!existing} />
            </>
          );
        }}
      </ResourcePanel>
    </>
  );
}
