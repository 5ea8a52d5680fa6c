import { ShieldAlert } from "lucide-react";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { usePages } from "@/components/kit/data/queries";
import { LoadMore, QueryView } from "@/components/kit/data/query-view";
import { useOpenRow, useUrlParam } from "@/components/kit/data/url-state";
import { PanelBody, SidePanel } from "@/components/kit/page/side-panel";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { Facts } from "@/components/kit/ui/facts";
import { formatTime, humanize } from "@/components/kit/ui/format";
import { Select } from "@/components/kit/ui/input";
import { JsonView } from "@/components/kit/ui/json-view";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { EVENT_TYPES, type EventType, type SecurityEvent } from "@/lib/contracts/audit/events";
import { actorWithMakers } from "./actor";

const TYPE_OPTIONS = Object.entries(EVENT_TYPES).map(([value, label]) => ({ value, label }));

const titleOf = ({ type }: SecurityEvent) => EVENT_TYPES[type as EventType] ?? humanize(type);

/** The first words of the detail, without the ids that only a program would read. */
function summaryOf({ detail }: SecurityEvent): string {
  const words = Object.entries(detail).filter(([name, value]) => typeof value === "string" && !/(^|_)id$/.test(name));
  return words
    .slice(0, 3)
    .map(([, value]) => value)
    .join(" · ");
}

const COLUMNS: Column<SecurityEvent>[] = [
  { header: "Event", cell: titleOf, className: "md:w-48" },
  { header: "By", cell: actorWithMakers },
  { header: "About", cell: summaryOf, className: "text-muted", wideOnly: true },
  { header: "When", cell: (event) => <RelativeTime time={event.time} />, className: "w-22" },
];

export function Events() {
  const [type, setType] = useUrlParam("type");
  const { openId, open, close } = useOpenRow();
  const events = usePages<SecurityEvent>("/audit/events", { query: { type } });
  const shown = events.data?.find((event) => event.id === openId);
  const hint = type
    ? "Choose another type."
    : "Decisions on approvals, uses of people's connections and test runs of functions are recorded here.";

  return (
    <>
      <div className="sm:flex">
        <Select aria-label="Type" placeholder="Any type" options={TYPE_OPTIONS} value={type} onChange={setType} />
      </div>
      <QueryView query={events}>
        {(rows) => (
          <DataTable
            label="Security events"
            rows={rows}
            columns={COLUMNS}
            rowKey={(event) => event.id}
            openKey={openId}
            onOpen={(event) => open(event.id)}
            empty={<EmptyState icon={ShieldAlert} title="No events" description={hint} />}
          />
        )}
      </QueryView>
      <LoadMore query={events} />
      {shown && (
        <SidePanel title={titleOf(shown)} onClose={close}>
          <PanelBody>
            <Facts items={{ By: actorWithMakers(shown), From: shown.address, When: formatTime(shown.time) }} />
            <JsonView label="detail" value={shown.detail} />
          </PanelBody>
        </SidePanel>
      )}
    </>
  );
}
