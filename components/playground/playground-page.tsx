"use client";

import { useApi } from "@/components/data/queries";
import { QueryView } from "@/components/data/query-view";
import { useUrlParam } from "@/components/data/url-state";
import { PageHeader } from "@/components/page/page-header";
import { itemPath } from "@/lib/api-client";
import type { CallRecord } from "@/lib/contracts/audit";
import { callFromRecord } from "./pasted-call";
import { Workbench } from "./workbench";

export function PlaygroundPage() {
  const [recordId] = useUrlParam("call");
  const [tool] = useUrlParam("tool");
  const record = useApi<CallRecord>(itemPath("/audit/calls", recordId), { enabled: !!recordId });
  return (
    <>
      <PageHeader
        title="Playground"
        description="Call a tool as any user, or dry-run a call, and see what each hook does."
      />
      {recordId ? (
        <QueryView query={record}>{(call) => <Workbench key={call.id} start={callFromRecord(call)} />}</QueryView>
      ) : (
        <Workbench key={tool} start={{ tool: tool || undefined }} />
      )}
    </>
  );
}
