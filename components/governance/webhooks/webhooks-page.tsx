"use client";

import { Plus, Webhook } from "lucide-react";
import Link from "next/link";
import { pageLink } from "@/components/governance/automations/links";
import { StandingBadge } from "@/components/governance/automations/standing-badge";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { useList } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { useOpenRow, useUrlParam } from "@/components/kit/data/url-state";
import { PageHeader } from "@/components/kit/page/page-header";
import { SidePanel } from "@/components/kit/page/side-panel";
import { useCan } from "@/components/kit/shell/viewer";
import { buttonClass } from "@/components/kit/ui/button";
import { EmptyState } from "@/components/kit/ui/empty-state";
import type { AutomationView } from "@/lib/contracts/automations";
import { Deliveries } from "./deliveries";
import { DeliveryPanel } from "./delivery-panel";
import { ListenerDetails } from "./listener-details";

const COLUMNS: Column<AutomationView>[] = [
  { header: "Automation", cell: ({ name }) => name, className: "md:w-56" },
  { header: "State", cell: (automation) => <StandingBadge automation={automation} />, className: "w-40" },
  {
    header: "Auth",
    cell: ({ trigger }) => "auth" in trigger && trigger.auth.toUpperCase(),
    className: "w-20 text-muted",
    wideOnly: true,
  },
  { header: "URL", cell: ({ url }) => url, className: "font-mono text-xs text-muted", wideOnly: true },
];

export function WebhooksPage() {
  const automations = useList<AutomationView>("/automations");
  const { openId, open, close } = useOpenRow();
  const [delivery] = useUrlParam("delivery");
  const listeners = (automations.data ?? []).filter(({ url }) => url).sort((a, b) => a.name.localeCompare(b.name));
  const opened = listeners.find(({ name }) => name === openId);
  const empty = (
    <EmptyState
      icon={Webhook}
      title="No listeners"
      description="An automation with a webhook trigger gets a URL that other systems send events to."
    />
  );

  return (
    <>
      <PageHeader title="Webhooks" description="Signed events from other systems, each of which starts an automation.">
        {useCan("write") && (
          <Link href={pageLink("automations", { new: 1 })} className={buttonClass({ variant: "primary" })}>
            <Plus /> New listener
          </Link>
        )}
      </PageHeader>
      <QueryView query={automations}>
        {() => (
          <DataTable
            label="Listeners"
            rows={listeners}
            columns={COLUMNS}
            rowKey={({ name }) => name}
            openKey={openId}
            onOpen={({ name }) => open(name)}
            pageSize={20}
            empty={empty}
          />
        )}
      </QueryView>
      {listeners.length > 0 && <Deliveries />}
      {delivery && <DeliveryPanel key={delivery} id={delivery} />}
      {!delivery && opened && (
        <SidePanel
          wide
          title={opened.name}
          onClose={close}
          aside={
            <Link className="link text-xs" href={pageLink("automations", { open: opened.name, view: "settings" })}>
              Edit the automation
            </Link>
          }
        >
          <ListenerDetails automation={opened} />
        </SidePanel>
      )}
    </>
  );
}
