import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import { useState } from "react";
import { OutcomeBadge } from "@/components/governance/audit/outcome-badge";
import { api } from "@/components/kit/data/api-client";
import { QueryView } from "@/components/kit/data/query-view";
import { Section } from "@/components/kit/page/section";
import { Badge } from "@/components/kit/ui/badge";
import { buttonClass } from "@/components/kit/ui/button";
import { codeOptions } from "@/components/kit/ui/format";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { Segmented } from "@/components/kit/ui/segmented";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import type { CallRecord, HookStatus } from "@/lib/contracts/audit";
import type { Page } from "@/lib/contracts";
import type { Hook } from "@/lib/contracts/hooks";
import type { HookCounts } from "@/lib/contracts/proof/hook-health";
import { withholds } from "./health";
import { auditUrl } from "./links";

const MAX_CALLS = 10;
const STATUSES = codeOptions(["DENIED", "MUTATED", "ERROR", "TIMEOUT", "FILTER_ERROR"] satisfies HookStatus[]);
const POST_STATUSES = STATUSES.map((each) => (each.value === "DENIED" ? { ...each, label: "Withheld" } : each));
const UNLOCATED = { value: "UNLOCATED", label: "Not located" };

function CallRow({ call, hook }: { call: CallRecord; hook: string }) {
  const trace = call.hooks.find(({ name, status, unlocated }) => name === hook && (status !== "ALLOWED" || unlocated));
  return (
    <Link href={auditUrl({ open: call.id })} prefetch={false} className="block px-3 py-2 hover:bg-subtle">
      <span className="flex flex-wrap items-center gap-x-2">
        <code className="truncate text-xs font-medium">{call.tool}</code>
        <span className="min-w-0 flex-1 basis-32 truncate text-muted">{call.user}</span>
        {trace && !["ALLOWED", "DENIED", "MUTATED"].includes(trace.status) && <StatusBadge status={trace.status} />}
        {call.outcome === "DENIED" && call.ran && <OutcomeBadge outcome={call.outcome} ran />}
        {trace?.shadow && <Badge>Shadow</Badge>}
        <span className="shrink-0 text-xs max-sm:hidden">
          <RelativeTime time={call.time} />
        </span>
      </span>
      <span className="block truncate text-xs leading-5 text-muted">
        {[trace?.reason, trace?.changed.join(", ")].filter(Boolean).join(": ")}
      </span>
    </Link>
  );
}

/** The statuses with which the hook, once enforced, stops a call. */
const refusingStatuses = ({ failure_mode }: Hook): HookStatus[] =>
  failure_mode === "open" ? ["DENIED", "FILTER_ERROR"] : ["DENIED", "ERROR", "TIMEOUT", "FILTER_ERROR"];

async function latestCalls(hook: string, statuses: string[], signal: AbortSignal): Promise<CallRecord[]> {
  const pageOf = (status: string) =>
    api.get<Page<CallRecord>>("/audit/calls", { query: { hook, status, limit: MAX_CALLS }, signal });
  const found = (await Promise.all(statuses.map(pageOf))).flatMap(({ items }) => items);
  const calls = [...new Map(found.map((call) => [call.id, call])).values()];
  return calls.sort((one, other) => Date.parse(other.time) - Date.parse(one.time)).slice(0, MAX_CALLS);
}

/** The latest calls on which a hook acted, or in shadow mode would have. */
export function HookCalls({
  hook: spec,
  counts,
  hasUnlocated,
}: {
  hook: Hook;
  counts: HookCounts;
  hasUnlocated: boolean;
}) {
  const hook = spec.name;
  const usual = counts.refusals > 0 ? "DENIED" : (counts.commonest ?? "DENIED");
  const [status, setStatus] = useState<string>(hasUnlocated ? UNLOCATED.value : usual);
  const statuses = status === "DENIED" ? refusingStatuses(spec) : [status];
  const calls = useQuery({
    queryKey: ["/audit/calls", "hook", hook, statuses],
    queryFn: ({ signal }) => latestCalls(hook, statuses, signal),
  });
  // The audit log filters by one status, which would leave out the denials that are failures.
  const isMixed =
    statuses.length > 1 &&
    calls.data?.some(({ hooks }) => !hooks.some((each) => each.name === hook && each.status === status));
  const all = (
    <Link
      href={auditUrl(isMixed ? { hook } : { hook, status })}
      prefetch={false}
      className={buttonClass({ size: "sm" })}
    >
      Open in the audit log
    </Link>
  );
  return (
    <Section title="Latest calls" actions={all}>
      <Segmented
        label="What the hook did"
        options={[...(hasUnlocated ? [UNLOCATED] : []), ...(withholds(spec) ? POST_STATUSES : STATUSES)]}
        value={status}
        onChange={setStatus}
      />
      <QueryView query={calls}>
        {(items) =>
          items.length === 0 ? (
            <p className="text-muted">There are none of this kind.</p>
          ) : (
            <ul className="divide-y overflow-hidden rounded-lg border">
              {items.map((call) => (
                <li key={call.id}>
                  <CallRow call={call} hook={hook} />
                </li>
              ))}
            </ul>
          )
        }
      </QueryView>
    </Section>
  );
}
