import { ArrowUp, ScrollText } from "lucide-react";
import { useRef } from "react";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { LoadMore, QueryView } from "@/components/kit/data/query-view";
import { useOpenRow, useUrlParam } from "@/components/kit/data/url-state";
import { Button } from "@/components/kit/ui/button";
import { DemoBadge } from "@/components/kit/ui/demo-badge";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { formatDuration } from "@/components/kit/ui/format";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { Switch } from "@/components/kit/ui/switch";
import type { CallRecord } from "@/lib/contracts/audit";
import { DEMO } from "@/lib/contracts/audit/overview";
import { CallFilters, useCallFilter } from "./call-filters";
import { CallPanel } from "./call-panel";
import { LIVE_WINDOW, useLiveCalls } from "./live-calls";
import { OutcomeBadge } from "./outcome-badge";

function actingHooks({ hooks }: CallRecord): string {
  const acting = hooks.filter((hook) => hook.status !== "ALLOWED");
  return acting.map((hook) => (hook.shadow ? `${hook.name} (shadow)` : hook.name)).join(", ");
}

const COLUMNS: Column<CallRecord>[] = [
  {
    header: "Tool",
    cell: (call) => <code className="text-xs">{call.tool}</code>,
    className: "md:w-[28%]",
  },
  { header: "Outcome", cell: (call) => <OutcomeBadge {...call} />, className: "w-34" },
  {
    header: "User",
    cell: (call) => (
      <>
        {call.user} {call.user === DEMO.user && <DemoBadge />}
        {call.initiator && call.initiator !== call.user && (
          <span title={call.initiator} className="block truncate text-xs text-muted">
            by {call.initiator}
          </span>
        )}
      </>
    ),
    wideOnly: true,
  },
  { header: "Hooks that acted", cell: actingHooks, className: "text-muted", wideOnly: true },
  {
    header: "Took",
    cell: (call) => formatDuration(call.duration_ms),
    className: "w-20 text-right text-muted tabular-nums",
    wideOnly: true,
  },
  { header: "When", cell: (call) => <RelativeTime time={call.time} />, className: "w-20 text-right" },
];

export function Calls() {
  const filter = useCallFilter();
  const [live, setLive] = useUrlParam("live");
  const { openId, open, close } = useOpenRow();
  const table = useRef<HTMLDivElement>(null);
  const { calls, waiting, stalled } = useLiveCalls(filter, !!live, table);
  const filtered = Object.keys(filter).length > 0;

  return (
    <div className="flex flex-col gap-3">
      <CallFilters />
      <div className="flex h-7 items-center gap-3">
        <label className="flex items-center gap-2 font-medium">
          <Switch checked={!!live} onCheckedChange={(on) => setLive(on ? "1" : null)} />
          Live
        </label>
        {waiting > 0 ? (
          <Button size="sm" icon={ArrowUp} onClick={() => calls.refetch()}>
            Show {waiting === LIVE_WINDOW ? `${waiting}+` : waiting} new
          </Button>
        ) : (
          live && (
            <span className="truncate text-xs text-muted">
              {stalled ? "Cannot reach Gatehouse. Retrying." : "The list holds still while you read it."}
            </span>
          )
        )}
      </div>
      <div ref={table} className="flex flex-col gap-3">
        <QueryView query={calls}>
          {(rows) => (
            <DataTable
              label="Tool calls"
              rows={rows}
              columns={COLUMNS}
              rowKey={(call) => call.id}
              openKey={openId}
              onOpen={(call) => open(call.id)}
              empty={
                <EmptyState
                  icon={ScrollText}
                  title={filtered ? "No calls match" : "No calls yet"}
                  description={
                    filtered
                      ? "Clear a filter. Tool and user must match in full."
                      : "Connect an MCP client with a key, or call a tool in the playground."
                  }
                />
              }
            />
          )}
        </QueryView>
        <LoadMore query={calls} />
      </div>
      {openId && <CallPanel id={openId} onClose={close} />}
    </div>
  );
}
