import { DataTable, type Column } from "@/components/kit/data/data-table";
import { useList } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { useUrlParam } from "@/components/kit/data/url-state";
import { Section } from "@/components/kit/page/section";
import { formatCount } from "@/components/kit/ui/format";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import type { ToolChange } from "@/lib/contracts/gateway/tool-changes";
import { ChangePanel } from "./change-panel";
import { ChangeStatus } from "./change-status";

const PART_NAMES: Record<string, string> = {
  inputSchema: "input schema",
  outputSchema: "output schema",
  auth: "OAuth scopes",
  ui: "app",
};

function partsOf({ changed }: ToolChange): string {
  const parts = new Set(changed.map((path) => path.split(".", 1)[0] ?? ""));
  return [...parts].map((part) => PART_NAMES[part] ?? part).join(", ");
}

const COLUMNS: Column<ToolChange>[] = [
  { header: "Tool", cell: ({ tool }) => tool, className: "md:w-1/4" },
  { header: "Changed", cell: partsOf, className: "text-muted", wideOnly: true },
  { header: "Noticed", cell: ({ since }) => <RelativeTime time={since} />, className: "w-28", wideOnly: true },
  {
    header: "Calls",
    cell: ({ kind, callers }) => kind === "tool" && formatCount(callers.reduce((sum, { calls }) => sum + calls, 0)),
    className: "w-16 text-right tabular-nums",
  },
  { header: "Status", cell: (change) => <ChangeStatus change={change} />, className: "w-32" },
];

const keyOf = ({ server, upstream_name }: ToolChange) => `${server}/${upstream_name}`;

/** The tools that their servers have added or redefined. Shows nothing while there are none. */
export function ToolChanges() {
  const query = useList<ToolChange>("/tool-changes", { refetchInterval: 5000 });
  const [openKey, setOpenKey] = useUrlParam("change");
  if (!query.error && !query.data?.length) return null;
  const open = query.data?.find((change) => keyOf(change) === openKey);
  return (
    <Section
      title="Changed tools"
      description="A server has added or redefined these since its tools were accepted. Agents follow what a definition says, so read each change."
    >
      <QueryView query={query}>
        {(changes) => (
          <DataTable
            label="Changed tools"
            rows={changes}
            columns={COLUMNS}
            rowKey={keyOf}
            openKey={openKey}
            onOpen={(change) => setOpenKey(keyOf(change))}
            pageSize={20}
          />
        )}
      </QueryView>
      {open && <ChangePanel key={openKey} latest={open} onClose={() => setOpenKey(null)} />}
    </Section>
  );
}
