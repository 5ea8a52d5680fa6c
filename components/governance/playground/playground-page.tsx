"use client";

import { useApi } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { useUrlParam } from "@/components/kit/data/url-state";
import { PageHeader } from "@/components/kit/page/page-header";
import { Notice } from "@/components/kit/ui/notice";
import { itemPath } from "@/components/kit/data/api-client";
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
        <QueryView query={record}>
          {(call) => (
            <>
              {(call.input_state !== "whole" || call.output_state !== "whole") && (
                <Notice>
                  This starts from an audit record, which lacks what hooks changed or withheld and what was too long to
                  keep. Put that back to see the same decisions.
                </Notice>
              )}
              <Workbench key={call.id} start={callFromRecord(call)} />
            </>
          )}
        </QueryView>
      ) : (
        <Workbench key={tool} start={{ tool: tool || undefined }} />
      )}
    </>
  );
}
