import { History, Square } from "lucide-react";
import { useState } from "react";
import type { FieldValues } from "react-hook-form";
import { useFormStatus } from "@/components/kit/form/form-state";
import { validate, withoutCleared } from "@/components/kit/form/validation";
import { toHook } from "@/components/governance/hooks/hook-values";
import { Section } from "@/components/kit/page/section";
import { Button } from "@/components/kit/ui/button";
import { formatCount, plural } from "@/components/kit/ui/format";
import { Notice } from "@/components/kit/ui/notice";
import { Segmented } from "@/components/kit/ui/segmented";
import { hookSchema } from "@/lib/contracts/hooks";
import { canonicalJson, type JsonObject } from "@/lib/contracts/json";
import { ReplayReport } from "./replay-report";
import { useReplay } from "./replay-run";
import { stopOf, type Stop } from "./replay-words";

const DAY_MS = 86_400_000;
const PERIODS = [
  { value: "1", label: "24 hours" },
  { value: "7", label: "7 days" },
  { value: "30", label: "30 days" },
  { value: "all", label: "All" },
];

function Progress({ examined, total }: { examined: number; total: number }) {
  return (
    <div className="space-y-1.5">
      <div
        role="progressbar"
        aria-label="Replay"
        aria-valuemax={total}
        aria-valuenow={examined}
        className="h-1.5 overflow-hidden rounded-full bg-hover"
      >
        <div className="h-full bg-accent transition-[width]" style={{ width: `${(100 * examined) / (total || 1)}%` }} />
      </div>
      <p className="text-xs text-muted tabular-nums">
        {total === 0 ? "Starting" : `${formatCount(examined)} of ${plural(total, "call")}`}
      </p>
    </div>
  );
}

/** Runs the hook that the surrounding form describes over recorded calls. */
export function ReplaySection() {
  const { values, issues: shownIssues } = useFormStatus();
  const { state, start, cancel } = useReplay();
  const [days, setDays] = useState("7");
  const [replayed, setReplayed] = useState<{ identity: string; stop: Stop; problem?: string }>();

  const hook = { name: "Draft", ...toHook(withoutCleared(values) as FieldValues) } as JsonObject;
  // These change what the hook does when it is saved, but not what a replay finds.
  const identity = canonicalJson({ ...hook, mode: null, enabled: null, description: null, days });
  const isRunning = state?.type === "progress";

  function replay() {
    const [issue] = [...shownIssues, ...validate(hookSchema, hook).issues];
    const problem = issue && `${issue.path}: ${issue.message}`;
    setReplayed({ identity, stop: stopOf(hookSchema.safeParse(hook).data), problem });
    const since = days === "all" ? undefined : new Date(Date.now() - Number(days) * DAY_MS).toISOString();
    if (!problem) void start({ hook, since });
  }

  const problem = replayed?.problem ?? (state?.type === "error" ? state.message : undefined);
  return (
    <Section
      card
      title="Replay"
      description="See what this draft would have done to recorded calls. Nothing is called, changed or saved."
    >
      <div className="flex flex-wrap items-center justify-between gap-2">
        <Segmented label="Period to replay" options={PERIODS} value={days} onChange={setDays} />
        <Button icon={isRunning ? Square : History} onClick={isRunning ? cancel : replay}>
          {isRunning ? "Cancel replay" : "Replay"}
        </Button>
      </div>
      {isRunning && <Progress {...state} />}
      {problem && (
        <Notice tone="danger" title="The draft could not be replayed">
          {problem}
        </Notice>
      )}
      {!problem && state?.type === "cancelled" && <Notice>The replay was cancelled.</Notice>}
      {!problem && replayed && state?.type === "result" && (
        <>
          {replayed.identity !== identity && (
            <Notice tone="warning">The draft or the period has changed since this replay. Run it again.</Notice>
          )}
          <ReplayReport result={state.result} stop={replayed.stop} />
        </>
      )}
    </Section>
  );
}
