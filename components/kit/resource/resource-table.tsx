import { SearchX } from "lucide-react";
import type { ReactNode } from "react";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { QueryView, type Loadable } from "@/components/kit/data/query-view";
import { useOpenRow, useUrlParam } from "@/components/kit/data/url-state";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { humanize, matchesSearch } from "@/components/kit/ui/format";
import { SearchInput } from "@/components/kit/ui/search-input";
import type { Resource } from "./resource";

const SEARCH_FROM_ROWS = 8;

interface Props<Spec, View> {
  resource: Resource<Spec>;
  query: Loadable<View[]>;
  columns: Column<View>[];
  empty: ReactNode;
  /** Searched besides the name. */
  searchText?: (item: View) => string;
}

/** A collection by name, with search once it is long. A row opens the `ResourcePanel`. */
export function ResourceTable<Spec, View extends Spec>({
  resource,
  query,
  columns,
  empty,
  searchText,
}: Props<Spec, View>) {
  const { nameOf, noun } = resource;
  const { openId, open } = useOpenRow();
  const [search, setSearch] = useUrlParam("q");
  const visible = (items: View[]) =>
    items
      .filter((item) => matchesSearch(search, nameOf(item), searchText?.(item)))
      .sort((a, b) => nameOf(a).localeCompare(nameOf(b)));

  return (
    <QueryView query={query}>
      {(items) =>
        items.length === 0 ? (
          empty
        ) : (
          <div className="flex flex-col gap-3">
            {(items.length >= SEARCH_FROM_ROWS || search) && (
              <SearchInput label={`Search ${noun}s`} value={search} onChange={setSearch} className="sm:w-64" />
            )}
            <DataTable
              label={humanize(`${noun}s`)}
              rows={visible(items)}
              columns={columns}
              rowKey={nameOf}
              openKey={openId}
              onOpen={(item) => open(nameOf(item))}
              pageSize={100}
              empty={<EmptyState icon={SearchX} title="Nothing matches" description="Try fewer or other words." />}
            />
          </div>
        )
      }
    </QueryView>
  );
}
