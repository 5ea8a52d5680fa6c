import { ChevronRight } from "lucide-react";
import Link from "next/link";
import { formatDuration, formatTime, plural } from "@/components/kit/ui/format";
import { JsonView } from "@/components/kit/ui/json-view";
import { Notice } from "@/components/kit/ui/notice";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import type { StepRecord } from "@/lib/contracts/automations/runs";
import type { StepType } from "@/lib/contracts/automations/steps";
import type { Json } from "@/lib/contracts/json";
import { pageLink } from "./links";
import { STEP_KINDS } from "./step-kinds";

function Value({ label, step, value }: { label: string; step: StepRecord; value: Json | undefined }) {
  if (value === undefined) return null;
  return (
    <div className="flex min-w-0 flex-col gap-1">
      <span className="text-xs font-medium text-muted">{label}</span>
      <JsonView label={`${label} of ${step.id}`} value={value} />
    </div>
  );
}

function Details({ step }: { step: StepRecord }) {
  const { status, error, warning, resume_at, call_id, approval_id } = step;
  if (status === "not_run" || (status === "skipped" && !warning)) {
    return <p className="text-muted">{status === "skipped" ? "Its condition was false." : "It has not run."}</p>;
  }
  return (
    <>
      {error && <Notice tone={status === "failed" ? "danger" : "warning"}>{error}</Notice>}
      {warning && <Notice tone="warning">{warning}</Notice>}
      {resume_at && (error || !approval_id) && (
        <p className="text-muted">
          {error ? "Next attempt" : "Until"}: {formatTime(resume_at)}
        </p>
      )}
      <div className="grid gap-3 sm:auto-cols-fr sm:grid-flow-col">
        <Value label="Input" step={step} value={step.input} />
        <Value label="Output" step={step} value={step.output} />
      </div>
      <div className="flex gap-4 empty:hidden">
        {call_id && (
          <Link className="link" href={pageLink("audit", { open: call_id })}>
            The call and its hooks
          </Link>
        )}
        {approval_id && (
          <Link className="link" href={pageLink("approvals", { open: approval_id })}>
            The approval
          </Link>
        )}
      </div>
    </>
  );
}

export function RunSteps({ steps }: { steps: StepRecord[] }) {
  if (steps.length === 0) return <p className="text-muted">This version has no steps.</p>;
  return (
    <ol className="divide-y rounded-lg border">
      {steps.map((step) => {
        const took = Date.parse(step.finished_at ?? "") - Date.parse(step.started_at ?? "");
        const notes = [step.attempts > 1 && plural(step.attempts, "attempt"), took > 0 && formatDuration(took)];
        return (
          <li key={step.id} aria-label={step.id}>
            <details
              open={["failed", "waiting"].includes(step.status) || !!step.warning}
              className="[&[open]>summary>svg]:rotate-90"
            >
              <summary className="flex h-10 list-none items-center gap-2 rounded-lg px-2.5">
                <ChevronRight className="text-muted transition-transform" />
                <code className="truncate text-xs font-medium">{step.id}</code>
                <span className="truncate text-muted max-sm:hidden">{STEP_KINDS[step.type as StepType].label}</span>
                <span className="ml-auto text-xs whitespace-nowrap text-muted">{notes.filter(Boolean).join(", ")}</span>
                <StatusBadge status={step.status} />
              </summary>
              <div className="flex flex-col gap-3 px-3 pb-3">
                <Details step={step} />
              </div>
            </details>
          </li>
        );
      })}
    </ol>
  );
}
