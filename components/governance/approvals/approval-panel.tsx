import { useQuery } from "@tanstack/react-query";
import Link from "next/link";
import type { ReactNode } from "react";
import { QueryView } from "@/components/kit/data/query-view";
import { Section } from "@/components/kit/page/section";
import { PanelBody, SidePanel } from "@/components/kit/page/side-panel";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { useCan } from "@/components/kit/shell/viewer";
import { Facts } from "@/components/kit/ui/facts";
import { formatTime, humanize, revealHidden } from "@/components/kit/ui/format";
import { JsonView } from "@/components/kit/ui/json-view";
import { Notice } from "@/components/kit/ui/notice";
import { api, itemPath, withQuery, type Query } from "@/components/kit/data/api-client";
import type { Approval, ApprovalDetail } from "@/lib/contracts/hooks/approvals";
import { ApprovalStatus, subjectOf } from "./approval-status";
import { DecisionForm } from "./decision-form";
import { TokenValues } from "./token-values";

const canStillChange = ({ status, kind, used_by, calls }: ApprovalDetail) =>
  status === "pending" || (status === "approved" && kind === "call" && !calls.some(({ id }) => id === used_by));

function To({ page, query, children }: { page: string; query: Query; children: ReactNode }) {
  return (
    <Link href={withQuery(`${GOVERNANCE}/${page}`, query)} prefetch={false} className="text-accent underline">
      {children}
    </Link>
  );
}

function Decided({ approval: { status, kind, used_by, decided_by, decided_at, reason } }: { approval: Approval }) {
  if (!decided_by || !decided_at) return null;
  const title = `${status === "rejected" ? "Rejected" : "Approved"} by ${decided_by}, ${formatTime(decided_at)}`;
  return (
    <Notice title={title}>
      {reason && <p>{reason}</p>}
      {status === "approved" && kind === "call" && !used_by && (
        <p>The next call with this input will go through, once.</p>
      )}
    </Notice>
  );
}

function Details({ approval }: { approval: ApprovalDetail }) {
  const { user, hook, status, run_id, automation, calls, used_by } = approval;
  const lasts = status === "pending" || (approval.kind === "call" && !used_by);
  const runId = run_id ?? calls.find((call) => call.run_id)?.run_id;
  return (
    <>
      <Decided approval={approval} />
      {approval.message && <p className="whitespace-pre-wrap wrap-anywhere">{revealHidden(approval.message)}</p>}
      <Facts
        items={{
          User: user && (
            <To page="audit" query={{ user }}>
              {revealHidden(user)}
            </To>
          ),
          "Asked by": approval.initiators.filter((admin) => admin !== user).join(", "),
          "Key made by": approval.key_makers.join(", "),
          Project: approval.project,
          Classification: approval.classification && humanize(approval.classification),
          "Held by": hook && (
            <To page="hooks" query={{ open: hook }}>
              {hook}
            </To>
          ),
          Run: runId && (
            <To page="automations" query={{ run: runId }}>
              {automation ? `The run of ${automation}` : "The run that made the call"}
            </To>
          ),
          Asked: formatTime(approval.time),
          [status === "expired" ? "Expired" : "Lasts until"]:
            (lasts || status === "expired") && formatTime(approval.expires_at),
          Calls: calls.length > 0 && (
            <ul>
              {calls.map(({ id }) => (
                <li key={id}>
                  <To page="audit" query={{ open: id }}>
                    {id === used_by ? "The call that it let through" : "The call that asked"}
                  </To>
                </li>
              ))}
            </ul>
          ),
        }}
      />
      {approval.kind === "call" && (
        <Section
          title="Input"
          description="An approval covers one call by this user with exactly this input. [REDACTED] stands for what a later hook takes out, and _also_sent for what the client sends besides the arguments."
        >
          {approval.input ? (
            <JsonView label="input" value={approval.input} />
          ) : (
            <p className="text-muted">It was deleted after the decision, because payloads are not kept.</p>
          )}
        </Section>
      )}
      <TokenValues key={approval.id} approval={approval} />
    </>
  );
}

export function ApprovalPanel({ id, onClose }: { id: string; onClose: () => void }) {
  const path = itemPath("/approvals", id);
  const query = useQuery({
    queryKey: [path],
    queryFn: ({ signal }) => api.get<ApprovalDetail>(path, { signal }),
    refetchInterval: ({ state }) => (state.data && canStillChange(state.data) ? 2000 : false),
  });
  const canDecide = useCan("decide");
  const approval = query.data;
  return (
    <SidePanel
      title={approval ? subjectOf(approval) : "Approval"}
      aside={approval && <ApprovalStatus approval={approval} />}
      onClose={onClose}
    >
      <PanelBody>
        <QueryView query={query}>{(found) => <Details approval={found} />}</QueryView>
      </PanelBody>
      {canDecide && approval?.status === "pending" && <DecisionForm approval={approval} />}
    </SidePanel>
  );
}
