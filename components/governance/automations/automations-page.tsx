"use client";

import { Plus, Workflow } from "lucide-react";
import type { Column } from "@/components/kit/data/data-table";
import { useList } from "@/components/kit/data/queries";
import { useOpenRow, useUrlParam } from "@/components/kit/data/url-state";
import { PageHeader } from "@/components/kit/page/page-header";
import { UrlTabs } from "@/components/kit/page/url-tabs";
import { ResourceTable } from "@/components/kit/resource/resource-table";
import { useCan } from "@/components/kit/shell/viewer";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { formatTime } from "@/components/kit/ui/format";
import { MenuButton } from "@/components/kit/ui/menu";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import { DeliveryPanel } from "@/components/governance/webhooks/delivery-panel";
import type { AutomationView } from "@/lib/contracts/automations";
import { AutomationPanel, AUTOMATIONS } from "./automation-panel";
import { RunPanel } from "./run-panel";
import { Runs } from "./runs";
import { StandingBadge } from "./standing-badge";
import { TEMPLATES } from "./templates";
import { TRIGGER_LABELS } from "./trigger-fields";

const COLUMNS: Column<AutomationView>[] = [
  { header: "Name", cell: ({ name }) => name },
  { header: "State", cell: (automation) => <StandingBadge automation={automation} />, className: "w-40" },
  {
    header: "Trigger",
    cell: ({ trigger, next_run_at }) =>
      next_run_at ? `Next at ${formatTime(next_run_at)}` : TRIGGER_LABELS[trigger.type],
    className: "text-muted",
    wideOnly: true,
  },
  { header: "Steps", cell: ({ steps }) => steps.length, className: "w-20 text-muted", wideOnly: true },
  {
    header: "Last run",
    cell: ({ last_run }) =>
      last_run ? (
        <span className="flex items-center gap-2">
          <StatusBadge status={last_run.status} /> <RelativeTime time={last_run.time} />
        </span>
      ) : (
        <span className="text-muted">None</span>
      ),
    className: "w-60",
    wideOnly: true,
  },
];

function FirstAutomation() {
  const { create } = useOpenRow();
  const canWrite = useCan("write");
  const description = canWrite ? "Start from a template, or make your own." : "A super admin can add one.";
  return (
    <EmptyState icon={Workflow} title="No automations" description={description}>
      {canWrite && (
        <div className="grid max-w-2xl gap-2 sm:grid-cols-2">
          {TEMPLATES.map(({ name, label, description }) => (
            <button
              key={name}
              type="button"
              onClick={() => create(name)}
              className="flex flex-col rounded-lg border p-3 text-left hover:bg-subtle"
            >
              <span className="font-medium">{label}</span>
              <span className="text-xs leading-5 text-muted">{description}</span>
            </button>
          ))}
        </div>
      )}
    </EmptyState>
  );
}

export function AutomationsPage() {
  const automations = useList<AutomationView>(AUTOMATIONS.path, { refetchInterval: 5000 });
  const { create } = useOpenRow();
  const [run] = useUrlParam("run");
  const [delivery] = useUrlParam("delivery");
  const starts = [{ label: "Blank", name: undefined }, ...TEMPLATES];
  const table = (
    <ResourceTable
      resource={AUTOMATIONS}
      query={automations}
      columns={COLUMNS}
      searchText={({ description = "" }) => description}
      empty={<FirstAutomation />}
    />
  );
  return (
    <>
      <PageHeader
        title="Automations"
        description="Steps that run when an event arrives, on a schedule, or when a hook denies a call."
      >
        {useCan("write") && (
          <MenuButton
            variant="primary"
            icon={Plus}
            items={starts.map(({ label, name }) => ({ label, onSelect: () => create(name) }))}
          >
            New automation
          </MenuButton>
        )}
      </PageHeader>
      <UrlTabs
        tabs={[
          { id: "automations", label: "Automations", content: table },
          { id: "runs", label: "All runs", content: <Runs /> },
        ]}
      />
      {run ? (
        <RunPanel key={run} id={run} />
      ) : delivery ? (
        <DeliveryPanel key={delivery} id={delivery} />
      ) : (
        <AutomationPanel query={automations} />
      )}
    </>
  );
}
