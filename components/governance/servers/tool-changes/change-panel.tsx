import Link from "next/link";
import { useState } from "react";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { useAction } from "@/components/kit/data/queries";
import { Section } from "@/components/kit/page/section";
import { PanelBody, PanelFooter, SidePanel } from "@/components/kit/page/side-panel";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { useCan } from "@/components/kit/shell/viewer";
import { Button, buttonClass } from "@/components/kit/ui/button";
import { Facts } from "@/components/kit/ui/facts";
import { formatCount, formatTime, humanize } from "@/components/kit/ui/format";
import { JsonDiff } from "@/components/kit/ui/json-diff";
import { Notice } from "@/components/kit/ui/notice";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { api, withQuery } from "@/components/kit/data/api-client";
import type { ToolChange } from "@/lib/contracts/gateway/tool-changes";
import { ChangeStatus } from "./change-status";
import { withVisibleText } from "./visible-text";

const CALLER_COLUMNS: Column<ToolChange["callers"][number]>[] = [
  { header: "User", cell: ({ user }) => user },
  { header: "Calls", cell: ({ calls }) => formatCount(calls), className: "w-16 text-right tabular-nums" },
  { header: "Denied", cell: ({ denied }) => formatCount(denied), className: "w-20 text-right tabular-nums" },
  {
    header: "Last call",
    cell: ({ last_call }) => <RelativeTime time={last_call} />,
    className: "w-28",
    wideOnly: true,
  },
];

const CLIENTS_GET = {
  tool: { quarantined: "Cannot see or call it until it is accepted", flagged: "Already get the new definition" },
  instructions: {
    quarantined: "Get no instructions from this server until these are accepted",
    flagged: "Get the new instructions when they connect",
  },
};

export function ChangePanel({ latest, onClose }: { latest: ToolChange; onClose: () => void }) {
  // What is accepted must be what was read, so a newer definition never takes its place unasked.
  const [read, setRead] = useState(latest);
  const isOutdated = read.fingerprint !== latest.fingerprint;
  const change = isOutdated ? read : latest;
  const { tool, server, upstream_name, fingerprint, since, classification } = change;
  const isTool = change.kind === "tool";
  const mayAccept = useCan("write");
  const accept = useAction(
    () => api.post("/tool-changes/accept", { changes: [{ server, upstream_name, fingerprint }] }).then(onClose),
    { success: isTool ? `Accepted the new definition of ${tool}` : `Accepted the new instructions of ${server}` },
  );

  return (
    <SidePanel title={tool} aside={<ChangeStatus change={change} />} onClose={onClose}>
      <PanelBody>
        {isOutdated && (
          <Notice
            tone="warning"
            action={
              <Button size="sm" onClick={() => setRead(latest)}>
                Show the latest
              </Button>
            }
          >
            The server has changed {isTool ? "this tool" : "its instructions"} again.
          </Notice>
        )}
        {change.classification_once_accepted !== classification && (
          <Notice tone="warning" title="Accepting lowers its classification">
            It stays {humanize(classification)} until you accept, and then becomes{" "}
            {humanize(change.classification_once_accepted)}. Set a classification on the tool to keep one.
          </Notice>
        )}
        <Facts
          items={{
            Server: server,
            Noticed: formatTime(since),
            Clients: CLIENTS_GET[change.kind][change.quarantined ? "quarantined" : "flagged"],
          }}
        />
        <Section title="What changed" description="From the accepted definition to the one that the server lists now.">
          <JsonDiff before={withVisibleText(change.accepted)} after={withVisibleText(change.current)} />
        </Section>
        {isTool && (
          <Section
            title="Who called it since"
            actions={
              change.callers.length > 0 && (
                <Link href={withQuery(`${GOVERNANCE}/audit`, { tool, since })} className={buttonClass({ size: "sm" })}>
                  See the calls
                </Link>
              )
            }
          >
            <DataTable
              label="Callers"
              rows={change.callers}
              columns={CALLER_COLUMNS}
              rowKey={({ user }) => user}
              empty={<p className="text-muted">Nobody.</p>}
            />
          </Section>
        )}
      </PanelBody>
      {mayAccept && (
        <PanelFooter>
          <Link href={withQuery(`${GOVERNANCE}/servers`, { open: server })} className={buttonClass()}>
            {isTool ? "Disable or classify" : "Open the server"}
          </Link>
          <Button variant="primary" disabled={isOutdated} busy={accept.isPending} onClick={() => accept.mutate()}>
            Accept change
          </Button>
        </PanelFooter>
      )}
    </SidePanel>
  );
}
