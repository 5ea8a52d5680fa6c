"use client";

import { CircleAlert, Library } from "lucide-react";
import type { Column } from "@/components/kit/data/data-table";
import { useList } from "@/components/kit/data/queries";
import { useOpenRow } from "@/components/kit/data/url-state";
import { SwitchField } from "@/components/kit/form/choice-fields";
import { NumberField, SecretField, TextField } from "@/components/kit/form/text-field";
import { PageHeader } from "@/components/kit/page/page-header";
import { NewResourceButton, ResourcePanel } from "@/components/kit/resource/resource-panel";
import { ResourceTable } from "@/components/kit/resource/resource-table";
import { Badge } from "@/components/kit/ui/badge";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { formatCount } from "@/components/kit/ui/format";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import {
  MIN_FETCH_INTERVAL_S,
  toolCatalogSchema,
  type ToolCatalog,
  type ToolCatalogView,
} from "@/lib/contracts/hooks/tool-catalogs";
import { CatalogTools } from "./catalog-tools";

const CATALOGS = {
  path: "/tool-catalogs",
  noun: "catalog",
  schema: toolCatalogSchema,
  nameOf: (item: ToolCatalog) => item.name,
};

function LastFetch({ error, fetched_at }: ToolCatalogView) {
  if (!error) return fetched_at ? <RelativeTime time={fetched_at} /> : <span className="text-muted">Not yet</span>;
  return (
    <Badge tone="danger" icon={CircleAlert} title={error}>
      Failed
    </Badge>
  );
}

const COLUMNS: Column<ToolCatalogView>[] = [
  { header: "Name", cell: ({ name }) => name, className: "md:w-1/4" },
  { header: "Address", cell: ({ url }) => url, className: "font-mono text-xs text-muted", wideOnly: true },
  { header: "Tools", cell: ({ tool_count }) => formatCount(tool_count), className: "w-20 text-right tabular-nums" },
  { header: "Fetched", cell: (catalog) => <LastFetch {...catalog} />, className: "w-36" },
];

export function ToolCatalogsPage() {
  const catalogs = useList<ToolCatalogView>(CATALOGS.path, { refetchInterval: 2000 });
  const { open, close } = useOpenRow();
  return (
    <>
      <PageHeader
        title="Tool catalogs"
        description="The tools of another gateway that uses Gatehouse as its hook server, to pick from in rules and experiments."
      >
        <NewResourceButton noun="catalog" />
      </PageHeader>
      <ResourceTable
        resource={CATALOGS}
        query={catalogs}
        columns={COLUMNS}
        empty={
          <EmptyState
            icon={Library}
            title="No catalogs yet"
            description="Add the URL of an Arcade-compatible API, and its tools are fetched on a timer."
          >
            <NewResourceButton noun="catalog" />
          </EmptyState>
        }
      />
      <ResourcePanel
        wide
        resource={CATALOGS}
        query={catalogs}
        blank={{ enabled: true }}
        onSaved={(catalog, created) => (created ? open(catalog.name) : close())}
        tabs={(catalog, form) => [{ id: "tools", label: "Tools", content: <CatalogTools catalog={catalog} /> }, form]}
      >
        {(existing) => (
          <>
            <TextField name="name" label="Name" disabled={!!existing} help="Letters, digits, _ . and -" mono />
            <TextField name="url" label="URL" type="url" mono help={toolCatalogSchema.shape.url.description} />
            <SecretField
              name="api_key"
              label="API key"
              optional
              help={`Sent as a bearer token.${existing ? " Left empty, a stored key is kept unless the host changes." : ""}`}
            />
            <NumberField
              name="interval_s"
              label="Fetch every"
              unit="seconds"
              fallback={300}
              help={`At least ${MIN_FETCH_INTERVAL_S}.`}
            />
            <SwitchField name="enabled" label="Fetch on the timer" help={toolCatalogSchema.shape.enabled.description} />
          </>
        )}
      </ResourcePanel>
    </>
  );
}
