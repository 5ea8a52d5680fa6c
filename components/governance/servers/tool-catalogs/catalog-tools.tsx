import { RefreshCw, SearchX } from "lucide-react";
import { useEffect, useState } from "react";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { useAction } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { PanelBody } from "@/components/kit/page/side-panel";
import { useCan } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { matchesSearch } from "@/components/kit/ui/format";
import { Notice } from "@/components/kit/ui/notice";
import { SearchInput } from "@/components/kit/ui/search-input";
import { api, itemPath } from "@/components/kit/data/api-client";
import type { CatalogEntry, ToolCatalogView } from "@/lib/contracts/hooks/tool-catalogs";
import { useCatalogEntries } from "./catalog-entries";

const fullName = ({ toolkit, name }: CatalogEntry) => `${toolkit}.${name}`;
const whole = (text: string) => <span title={text}>{text}</span>;

const COLUMNS: Column<CatalogEntry>[] = [
  { header: "Tool", cell: (tool) => whole(fullName(tool)), className: "font-mono text-xs" },
  { header: "Version", cell: ({ version }) => version, className: "w-20 text-muted" },
  {
    header: "Arguments",
    cell: ({ parameters }) => whole(parameters.join(", ")),
    className: "font-mono text-xs text-muted",
    wideOnly: true,
  },
  { header: "Description", cell: ({ description }) => whole(description), className: "text-muted", wideOnly: true },
];

export function CatalogTools({ catalog: { name, error, fetched_at } }: { catalog: ToolCatalogView }) {
  const [search, setSearch] = useState("");
  const entries = useCatalogEntries(name);
  const fetchNow = useAction(() => api.post(`${itemPath("/tool-catalogs", name)}/fetch`));
  const canWrite = useCan("write");
  const { refetch } = entries;
  useEffect(() => void refetch(), [fetched_at, refetch]);

  const visible = (tools: CatalogEntry[]) =>
    tools.filter((tool) => matchesSearch(search, fullName(tool), tool.description)).toReversed();
  const empty = search
    ? { title: "Nothing matches", description: "Try fewer or other words." }
    : { title: "No tools yet", description: "They appear here once a fetch succeeds." };

  return (
    <PanelBody>
      {error && (
        <Notice tone="danger" title="The last fetch failed">
          {error}
        </Notice>
      )}
      <div className="flex gap-2">
        <SearchInput label="Search tools" value={search} onChange={setSearch} className="flex-1" />
        {canWrite && (
          <Button icon={RefreshCw} busy={fetchNow.isPending} onClick={() => fetchNow.mutate()}>
            Fetch now
          </Button>
        )}
      </div>
      <QueryView query={entries}>
        {(tools) => (
          <DataTable
            label="Tools"
            rows={visible(tools)}
            columns={COLUMNS}
            rowKey={(tool) => `${fullName(tool)}@${tool.version}`}
            pageSize={100}
            empty={<EmptyState icon={SearchX} {...empty} />}
          />
        )}
      </QueryView>
    </PanelBody>
  );
}
