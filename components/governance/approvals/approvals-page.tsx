"use client";

import { Stamp } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { useApi, useList, usePages } from "@/components/kit/data/queries";
import { LoadMore, QueryView } from "@/components/kit/data/query-view";
import { useOpenRow } from "@/components/kit/data/url-state";
import { PageHeader } from "@/components/kit/page/page-header";
import { UrlTabs } from "@/components/kit/page/url-tabs";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { useCan } from "@/components/kit/shell/viewer";
import { buttonClass } from "@/components/kit/ui/button";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { revealHidden } from "@/components/kit/ui/format";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import type { Approval } from "@/lib/contracts/hooks/approvals";
import type { Settings } from "@/lib/contracts/config/settings";
import { stringifyJson } from "@/lib/contracts/json";
import { ApprovalPanel } from "./approval-panel";
import { ApprovalStatus, subjectOf } from "./approval-status";

const PREVIEW_LENGTH = 200;

const SUBJECT: Column<Approval> = { header: "Tool or step", cell: subjectOf };
const USER: Column<Approval> = { header: "For", cell: ({ user }) => user ?? "An automation", className: "text-muted" };
const ASKED: Column<Approval> = {
  header: "Asked",
  cell: ({ time }) => <RelativeTime time={time} />,
  className: "w-32",
  wideOnly: true,
};
const PREVIEW: Column<Approval> = {
  header: "Input or message",
  cell: ({ message, input }) =>
    message ??
    (input && <code className="text-xs">{revealHidden(stringifyJson(input).slice(0, PREVIEW_LENGTH))}</code>),
  className: "w-2/5 text-muted",
  wideOnly: true,
};
const DECISION: Column<Approval>[] = [
  { header: "Status", cell: (approval) => <ApprovalStatus approval={approval} />, className: "w-36" },
  { header: "Decided by", cell: (approval) => approval.decided_by, className: "text-muted", wideOnly: true },
];

function Table(props: { label: string; rows: Approval[]; columns: Column<Approval>[]; empty: ReactNode }) {
  const { openId, open } = useOpenRow();
  return <DataTable {...props} rowKey={({ id }) => id} openKey={openId} onOpen={({ id }) => open(id)} />;
}

function Nothing({ title }: { title: string }) {
  return (
    <EmptyState
      icon={Stamp}
      title={title}
      description="Calls held by an approval hook appear here, and so do the approval steps of automations."
    >
      {useCan("write") && (
        <Link href={`${GOVERNANCE}/hooks?new=require_approval`} className={buttonClass()}>
          Add an approval hook
        </Link>
      )}
    </EmptyState>
  );
}

function Pending() {
  const pending = useList<Approval>("/approvals", { query: { status: "pending" }, refetchInterval: 2000 });
  return (
    <QueryView query={pending}>
      {(rows) => (
        <Table
          label="Pending approvals"
          // Oldest first, so that an arrival does not move the row under the pointer.
          rows={rows.toReversed()}
          columns={[SUBJECT, USER, PREVIEW, ASKED]}
          empty={<Nothing title="Nothing is waiting" />}
        />
      )}
    </QueryView>
  );
}

function History() {
  const all = usePages<Approval>("/approvals");
  return (
    <>
      <QueryView query={all}>
        {(rows) => (
          <Table
            label="All approvals"
            rows={rows}
            columns={[SUBJECT, USER, ...DECISION, ASKED]}
            empty={<Nothing title="Nobody has been asked yet" />}
          />
        )}
      </QueryView>
      <LoadMore query={all} />
    </>
  );
}

export function ApprovalsPage() {
  const { openId, close } = useOpenRow();
  const settings = useApi<Settings>("/settings").data;
  const rule = settings?.key_makers_may_approve
    ? "Admins may approve a call that came with a key or webhook secret they made, so possibly their own."
    : "Nobody approves their own call.";
  return (
    <>
      <PageHeader title="Approvals" description={`Calls and runs that wait for a person. ${settings ? rule : ""}`} />
      <UrlTabs
        tabs={[
          { id: "pending", label: "Pending", content: <Pending /> },
          { id: "history", label: "History", content: <History /> },
        ]}
      />
      {openId && <ApprovalPanel key={openId} id={openId} onClose={close} />}
    </>
  );
}
