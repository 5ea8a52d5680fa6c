import { FlaskConical } from "lucide-react";
import Link from "next/link";
import { useApi } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { Section } from "@/components/kit/page/section";
import { PanelBody, PanelFooter, SidePanel } from "@/components/kit/page/side-panel";
import { SaveCallAsTest } from "@/components/governance/hooks/proof/save-as-test";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { useCan } from "@/components/kit/shell/viewer";
import { buttonClass } from "@/components/kit/ui/button";
import { Facts } from "@/components/kit/ui/facts";
import { formatDuration, formatTime, humanize } from "@/components/kit/ui/format";
import { JsonView } from "@/components/kit/ui/json-view";
import { Notice } from "@/components/kit/ui/notice";
import { Snippet } from "@/components/kit/ui/snippet";
import { itemPath, withQuery } from "@/components/kit/data/api-client";
import type { CallRecord, Door, PayloadState } from "@/lib/contracts/audit";
import { formatBytes, LIMITS } from "@/lib/contracts/limits";
import { HookTimeline } from "./hook-timeline";
import { OutcomeBadge } from "./outcome-badge";
import { ToolResultView } from "./tool-result";

const MAX_TOKENS = 24;

const DOORS: Record<Door, string> = {
  mcp: "MCP",
  rest: "REST API",
  automation: "Automation",
  playground: "Playground",
  hook_server: "Hook server",
};

const PAYLOAD_NOTES: Record<PayloadState, string | undefined> = {
  whole: undefined,
  changed: "As the hooks left it. Credentials, and copies of redacted values, are not kept.",
  cut: `Only the first ${formatBytes(LIMITS.auditPayloadBytes)} were kept.`,
  omitted: "Not stored: it was denied or held, there was none, or payloads are not kept.",
};

function Payload({ call, side }: { call: CallRecord; side: "input" | "output" }) {
  const state = call[`${side}_state`];
  const View = side === "input" ? JsonView : ToolResultView;
  return (
    <Section title={humanize(side)} description={PAYLOAD_NOTES[state]}>
      {state === "cut" ? (
        <Snippet label={side} text={String(call[side])} />
      ) : (
        state !== "omitted" && <View label={side} value={call[side]} />
      )}
    </Section>
  );
}

function CallDetails({ call }: { call: CallRecord }) {
  return (
    <>
      {call.reason && <Notice tone={call.outcome === "DENIED" ? "danger" : "warning"}>{call.reason}</Notice>}
      {call.outcome === "PENDING" && <Notice>The call was sent to its server, and no result is known.</Notice>}
      <Facts
        items={{
          When: formatTime(call.time),
          Took: formatDuration(call.duration_ms),
          User: call.user,
          "Made by": call.initiator,
          Project: call.project,
          Server: call.server,
          "Reached the tool": call.ran === null ? "Not known" : call.ran ? "Yes" : "No",
          Classification: call.classification && humanize(call.classification),
          "Came through": call.method === "tools/call" ? DOORS[call.door] : `${DOORS[call.door]} (${call.method})`,
          Run: call.run_id && (
            <Link href={withQuery(`${GOVERNANCE}/automations`, { run: call.run_id })} className="link">
              Open the automation run
            </Link>
          ),
          "Execution id": call.execution_id && <code className="text-xs">{call.execution_id}</code>,
          Record: <code className="text-xs">{call.id}</code>,
        }}
      />
      <Section title="Hooks">
        <HookTimeline hooks={call.hooks} />
      </Section>
      <Payload call={call} side="input" />
      {call.restored_tokens.length > 0 && (
        <Section title="Restored tokens" description="The tool got the real values of these. The record keeps none.">
          <p className="flex flex-wrap gap-1 text-xs">
            {call.restored_tokens.slice(0, MAX_TOKENS).map((token) => (
              <code key={token} className="rounded bg-hover px-1 wrap-anywhere">
                {token}
              </code>
            ))}
            {call.restored_tokens.length > MAX_TOKENS && `and ${call.restored_tokens.length - MAX_TOKENS} more`}
          </p>
        </Section>
      )}
      {call.also_sent !== null && (
        <Section
          title="Also sent"
          description="The request's _meta, and the client's answers to the server's questions."
        >
          <JsonView label="also sent" value={call.also_sent} />
        </Section>
      )}
      <Payload call={call} side="output" />
    </>
  );
}

export function CallPanel({ id, onClose }: { id: string; onClose: () => void }) {
  const query = useApi<CallRecord>(itemPath("/audit/calls", id));
  const canWrite = useCan("write");
  const call = query.data;
  return (
    <SidePanel title={call?.tool ?? "Tool call"} aside={call && <OutcomeBadge {...call} />} onClose={onClose}>
      <PanelBody>
        <QueryView query={query}>{(record) => <CallDetails call={record} />}</QueryView>
      </PanelBody>
      {canWrite && call?.method === "tools/call" && (
        <PanelFooter>
          <SaveCallAsTest call={call} />
          <Link href={withQuery(`${GOVERNANCE}/playground`, { call: id, mode: "dry-run" })} className={buttonClass()}>
            <FlaskConical />
            Open in playground
          </Link>
        </PanelFooter>
      )}
    </SidePanel>
  );
}
