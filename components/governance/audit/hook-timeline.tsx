import Link from "next/link";
import { ApprovalLink } from "@/components/governance/approvals/approval-link";
import { EVENTS } from "@/components/governance/hooks/events";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { Badge } from "@/components/kit/ui/badge";
import { formatDuration } from "@/components/kit/ui/format";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import { withQuery } from "@/components/kit/data/api-client";
import type { HookTrace } from "@/lib/contracts/audit";

const MAX_PATHS = 12;

function Step({ hook }: { hook: HookTrace }) {
  const details = [
    EVENTS[hook.event].label,
    formatDuration(hook.duration_ms),
    hook.rule && `Rule ${hook.rule}`,
    hook.variant && `Variant ${hook.variant}`,
    hook.function_version && `Function version ${hook.function_version}`,
  ];
  return (
    <li className="relative ml-1 space-y-1 border-l border-line-strong pb-4 pl-4 last:border-transparent last:pb-0">
      <span className="absolute top-0 -left-[5px] h-5 bg-surface pt-1.5">
        <span className="block size-[9px] rounded-full border-2 border-muted" />
      </span>
      <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
        <Link
          href={withQuery(`${GOVERNANCE}/hooks`, { open: hook.name })}
          prefetch={false}
          className="font-medium wrap-anywhere hover:underline"
        >
          {hook.name}
        </Link>
        <StatusBadge status={hook.status} />
        {hook.shadow && <Badge>Shadow: no effect</Badge>}
        {hook.failed_open && <Badge tone="warning">Failed open</Badge>}
        {hook.unlocated && <Badge tone="warning">Values not located</Badge>}
        <span className="text-xs text-muted sm:ml-auto">{details.filter(Boolean).join(" · ")}</span>
      </div>
      {hook.reason && <p className="text-muted wrap-anywhere">{hook.reason}</p>}
      {hook.approval_id && <ApprovalLink id={hook.approval_id} />}
      {hook.changed.length > 0 && (
        <p className="flex flex-wrap gap-1 text-xs text-muted">
          {hook.changed.slice(0, MAX_PATHS).map((path, index) => (
            <code key={index} className="rounded bg-hover px-1 text-fg wrap-anywhere">
              {path || "(all of it)"}
            </code>
          ))}
          {hook.changed.length > MAX_PATHS && `and ${hook.changed.length - MAX_PATHS} more`}
        </p>
      )}
    </li>
  );
}

/** What each hook did to a call, in the order they ran. */
export function HookTimeline({ hooks }: { hooks: HookTrace[] }) {
  if (hooks.length === 0) return <p className="text-muted">No hook ran on this call.</p>;
  return (
    <ol aria-label="Hook timeline">
      {hooks.map((hook, index) => (
        <Step key={index} hook={hook} />
      ))}
    </ol>
  );
}
