import { History } from "lucide-react";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { usePages } from "@/components/kit/data/queries";
import { LoadMore, QueryView } from "@/components/kit/data/query-view";
import { useOpenRow, useUrlParam } from "@/components/kit/data/url-state";
import { PanelBody, SidePanel } from "@/components/kit/page/side-panel";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { Facts } from "@/components/kit/ui/facts";
import { codeOptions, formatTime, humanize } from "@/components/kit/ui/format";
import { Select } from "@/components/kit/ui/input";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { SearchInput } from "@/components/kit/ui/search-input";
import type { ChangeRecord } from "@/lib/contracts/audit";
import { SECTION_NAMES } from "@/lib/contracts/config/document";
import { actorWithMakers } from "./actor";
import { ChangeBadge, ChangeDiff } from "./change-diff";

const SECTION_OPTIONS = codeOptions([...SECTION_NAMES, "keys", "passwords", "settings", "tool_definitions"].sort());

const COLUMNS: Column<ChangeRecord>[] = [
  { header: "Name", cell: (change) => change.name },
  { header: "Section", cell: (change) => humanize(change.section), className: "w-36 text-muted", wideOnly: true },
  { header: "Action", cell: (change) => <ChangeBadge change={change} />, className: "w-26" },
  { header: "By", cell: actorWithMakers, wideOnly: true },
  { header: "When", cell: (change) => <RelativeTime time={change.time} />, className: "w-22" },
];

export function Changes() {
  const [section, setSection] = useUrlParam("section");
  const [name, setName] = useUrlParam("name");
  const { openId, open, close } = useOpenRow();
  const changes = usePages<ChangeRecord>("/audit/changes", { query: { section, name } });
  const shown = changes.data?.find((change) => change.id === openId);
  const hint =
    section || name ? "Clear a filter. A name must match in full." : "Each change is recorded here with who made it.";

  return (
    <>
      <div className="grid grid-cols-2 gap-2 sm:flex">
        <Select
          aria-label="Section"
          placeholder="Any section"
          options={SECTION_OPTIONS}
          value={section}
          onChange={setSection}
        />
        <SearchInput
          label="Name"
          value={name}
          onChange={setName}
          suggestions={changes.data?.map((change) => change.name) ?? []}
        />
      </div>
      <QueryView query={changes}>
        {(rows) => (
          <DataTable
            label="Configuration changes"
            rows={rows}
            columns={COLUMNS}
            rowKey={(change) => change.id}
            openKey={openId}
            onOpen={(change) => open(change.id)}
            empty={<EmptyState icon={History} title="No changes" description={hint} />}
          />
        )}
      </QueryView>
      <LoadMore query={changes} />
      {shown && (
        <SidePanel title={shown.name} aside={<ChangeBadge change={shown} />} onClose={close}>
          <PanelBody>
            <Facts
              items={{ Section: humanize(shown.section), By: actorWithMakers(shown), When: formatTime(shown.time) }}
            />
            <ChangeDiff change={shown} />
            <p className="text-xs text-muted">A secret is recorded as null, or left out.</p>
          </PanelBody>
        </SidePanel>
      )}
    </>
  );
}
