import { formatDuration } from "@/components/kit/ui/format";
import { StatusBadge } from "@/components/kit/ui/status-badge";

/** What a hook would have recorded for a test run of a function, or a test request to an extension. */
export function TrialOutcome({ status, reason, duration_ms }: { status: string; reason: string; duration_ms: number }) {
  return (
    <div role="group" aria-label="Outcome" className="flex flex-col gap-1.5">
      <p className="flex items-center gap-2">
        <StatusBadge status={status} />
        <span className="text-xs text-muted tabular-nums">{formatDuration(duration_ms)}</span>
      </p>
      {reason && <p className="wrap-anywhere">{reason}</p>}
    </div>
  );
}
