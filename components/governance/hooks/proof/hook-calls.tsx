import Link from "next/link";
import { useState } from "react";
import { useApi } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { Section } from "@/components/kit/page/section";
import { Badge } from "@/components/kit/ui/badge";
import { buttonClass } from "@/components/kit/ui/button";
import { codeOptions } from "@/components/kit/ui/format";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { Segmented } from "@/components/kit/ui/segmented";
import type { CallRecord, HookStatus } from "@/lib/contracts/audit";
import type { Page } from "@/lib/contracts";
import { auditUrl } from "./links";

const STATUSES = codeOptions(["DENIED", "MUTATED", "ERROR", "TIMEOUT", "FILTER_ERROR"] satisfies HookStatus[]);

function CallRow({ call, hook }: { call: CallRecord; hook: string }) {
  const trace = call.hooks.find(({ name, status }) => name === hook && status !== "ALLOWED");
  return (
    <Link href={auditUrl({ open: call.id })} prefetch={false} className="block px-3 py-2 hover:bg-subtle">
      <span className="flex items-center gap-2">
        <code className="truncate text-xs font-medium">{call.tool}</code>
        <span className="min-w-0 flex-1 truncate text-muted">{call.user}</span>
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

/** The latest calls on which a hook acted, or in shadow mode would have. */
export function HookCalls({ hook, first }: { hook: string; first: HookStatus }) {
  const [status, setStatus] = useState<string>(first);
  const calls = useApi<Page<CallRecord>>("/audit/calls", { query: { hook, status, limit: 10 } });
  const all = (
    <Link href={auditUrl({ hook, status })} prefetch={false} className={buttonClass({ size: "sm" })}>
      Open in the audit log
    </Link>
  );
  return (
    <Section title="Latest calls" actions={all}>
      <Segmented label="What the hook did" options={STATUSES} value={status} onChange={setStatus} />
      <QueryView query={calls}>
        {({ items }) =>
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
