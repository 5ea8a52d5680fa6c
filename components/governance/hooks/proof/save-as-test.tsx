import { BookmarkCheck, BookmarkPlus } from "lucide-react";
import Link from "next/link";
import { useAction } from "@/components/kit/data/queries";
import { useCan } from "@/components/kit/shell/viewer";
import { Button, buttonClass } from "@/components/kit/ui/button";
import { api } from "@/components/kit/data/api-client";
import type { CallRecord } from "@/lib/contracts/audit";
import type { DryRun, PlaygroundResult } from "@/lib/contracts/doors/playground";
import type { PolicyTest, TestSource } from "@/lib/contracts/proof/policy-tests";
import { testsUrl } from "./links";

function SaveAsTest({ source, size }: { source: TestSource; size?: "sm" }) {
  const save = useAction(() => api.post<PolicyTest>("/tests/from-call", source), { success: "Saved as a test" });
  if (!useCan("write")) return null;
  if (save.data) {
    return (
      <Link href={testsUrl(save.data.name)} prefetch={false} className={buttonClass({ size })}>
        <BookmarkCheck />
        Open the test
      </Link>
    );
  }
  return (
    <Button
      size={size}
      icon={BookmarkPlus}
      title="Expect this outcome after every change. The input and output become part of the configuration."
      busy={save.isPending}
      onClick={() => save.mutate()}
    >
      Save as test
    </Button>
  );
}

export function SaveCallAsTest({ call }: { call: CallRecord }) {
  const isToolCall = call.method === "tools/call" && call.server !== null;
  return isToolCall ? <SaveAsTest key={call.id} source={{ record_id: call.id }} /> : null;
}

export function SaveRunAsTest({ request, result }: { request: DryRun; result: PlaygroundResult }) {
  return <SaveAsTest size="sm" source={{ call: request, record_id: result.record_id ?? undefined }} />;
}
