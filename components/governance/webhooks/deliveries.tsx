import { Inbox } from "lucide-react";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { usePages } from "@/components/kit/data/queries";
import { LoadMore, QueryView } from "@/components/kit/data/query-view";
import { useUrlParam } from "@/components/kit/data/url-state";
import { Section } from "@/components/kit/page/section";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { codeOptions } from "@/components/kit/ui/format";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { Segmented } from "@/components/kit/ui/segmented";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import { DELIVERY_STATUSES, type Delivery } from "@/lib/contracts/automations/webhooks";

const STARTED = {
  sender: "Started a run",
  test: "A test, which started a run",
  replay: "A replay, which started a run",
};

/** Those of one listener, or of all. A row opens the delivery. */
export function Deliveries({ automation }: { automation?: string }) {
  const [show, setShow] = useUrlParam("show", "all");
  const [openId, open] = useUrlParam("delivery");
  const query = { automation, status: show === "all" ? undefined : show };
  const deliveries = usePages<Delivery>("/webhooks/deliveries", { query, refetchInterval: 3000 });
  const columns: Column<Delivery>[] = [
    { header: "Received", cell: ({ time }) => <RelativeTime time={time} />, className: "w-32" },
    { header: "Status", cell: ({ status }) => <StatusBadge status={status} />, className: "w-28" },
    automation
      ? { header: "From", cell: ({ from }) => from, className: "md:w-44" }
      : { header: "Automation", cell: (delivery) => delivery.automation, className: "md:w-56" },
    {
      header: "Detail",
      cell: ({ hint, reason, source }) => hint ?? reason ?? STARTED[source],
      className: "text-muted",
      wideOnly: true,
    },
  ];
  const empty = show === "all" ? "Send an event to a listener's URL, or try a test event." : `None is ${show}.`;
  return (
    <Section
      title="Deliveries"
      description="Kept for 7 days. Of the refused ones, only the latest."
      actions={
        <Segmented
          label="Deliveries to show"
          value={show}
          onChange={setShow}
          options={codeOptions(["all", ...DELIVERY_STATUSES])}
        />
      }
    >
      <QueryView query={deliveries}>
        {(rows) => (
          <DataTable
            label="Deliveries"
            rows={rows}
            columns={columns}
            rowKey={({ id }) => id}
            openKey={openId}
            onOpen={({ id }) => open(id)}
            empty={<EmptyState icon={Inbox} title="No deliveries" description={empty} />}
          />
        )}
      </QueryView>
      <LoadMore query={deliveries} />
    </Section>
  );
}
