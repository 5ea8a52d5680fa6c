import { useQueryClient } from "@tanstack/react-query";
import { RefreshCw, TriangleAlert, Wrench } from "lucide-react";
import { useEffect, useState } from "react";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { useCatalog } from "@/components/kit/data/names";
import { useAction } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { ServerAuthorization } from "@/components/organization/oauth-providers/server-authorization";
import { PanelBody } from "@/components/kit/page/side-panel";
import { useCan } from "@/components/kit/shell/viewer";
import { Badge } from "@/components/kit/ui/badge";
import { Button } from "@/components/kit/ui/button";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { codeOptions, humanize, matchesSearch, revealHidden } from "@/components/kit/ui/format";
import { Select } from "@/components/kit/ui/input";
import { Notice } from "@/components/kit/ui/notice";
import { SavingSelect } from "@/components/kit/ui/saving-select";
import { SearchInput } from "@/components/kit/ui/search-input";
import { Switch } from "@/components/kit/ui/switch";
import { api, itemPath } from "@/components/kit/data/api-client";
import type { ServerView } from "@/lib/contracts/gateway/servers";
import { CLASSIFICATIONS, type CatalogToolView } from "@/lib/contracts/gateway/tools";
import { isStarting } from "./server-status";
import { SERVERS } from "./server-values";
import { ToolDialog } from "./tool-dialog";

const MAX_WARNINGS = 10;
const CLASSIFICATION_OPTIONS = codeOptions(CLASSIFICATIONS);

const patchTool = (tool: CatalogToolView, settings: object) =>
  api.patch(itemPath(SERVERS.path, tool.server), { tools: { [tool.upstream_name]: settings } });

function ClassificationCell({ tool }: { tool: CatalogToolView }) {
  const change = useAction((classification: string) => patchTool(tool, { classification }));
  if (!useCan("write")) return humanize(tool.classification);
  return (
    <SavingSelect
      label={`Classification of ${tool.name}`}
      options={CLASSIFICATION_OPTIONS}
      value={change.isPending ? change.variables : tool.classification}
      onSave={(next) => change.mutate(next)}
    />
  );
}

function EnabledCell({ tool }: { tool: CatalogToolView }) {
  const change = useAction((enabled: boolean) => patchTool(tool, { enabled }));
  if (!useCan("write")) return <Badge>{tool.enabled ? "On" : "Off"}</Badge>;
  return (
    <Switch
      aria-label={`Enable ${tool.name}`}
      checked={change.isPending ? change.variables : tool.enabled}
      onCheckedChange={(on) => change.mutate(on)}
    />
  );
}

const COLUMNS: Column<CatalogToolView>[] = [
  {
    header: "Tool",
    cell: (tool) => (
      <>
        <span className="flex flex-wrap items-center gap-x-1">
          <code className="truncate text-xs">{tool.name}</code>
          {tool.problem && (
            <Badge tone="warning" icon={TriangleAlert} title={tool.problem}>
              Withheld
            </Badge>
          )}
          {tool.session_only && <Badge title="Only users whose own session has added it get it">Per session</Badge>}
          {tool.unchecked.length > 0 && (
            <Badge tone="warning" icon={TriangleAlert} title="Parts of its input schema are not checked">
              Partly checked
            </Badge>
          )}
        </span>
        <span className="block truncate text-xs font-normal text-muted">
          {revealHidden(tool.description.slice(0, 200))}
        </span>
      </>
    ),
  },
  {
    header: "Classification",
    cell: (tool) => <ClassificationCell tool={tool} />,
    className: "w-34 max-sm:px-1 sm:w-44",
  },
  { header: "Enabled", cell: (tool) => <EnabledCell tool={tool} />, className: "w-18 text-right" },
];

export function ServerTools({ server }: { server: ServerView }) {
  const catalog = useCatalog(server.name);
  const client = useQueryClient();
  const canWrite = useCan("write");
  const [search, setSearch] = useState("");
  const [classification, setClassification] = useState("");
  const [openName, setOpenName] = useState<string>();
  const discover = useAction(() => api.post(`${itemPath(SERVERS.path, server.name)}/discover`));
  const opened = catalog.data?.find((tool) => tool.upstream_name === openName);

  // The catalog is too large to poll; the server's health, which is polled, tells when to read it again.
  useEffect(
    () => void client.invalidateQueries({ queryKey: ["/catalog"] }, { cancelRefetch: false }),
    [client, server.status, server.tool_count],
  );

  const matches = (tool: CatalogToolView) =>
    (!classification || tool.classification === classification) && matchesSearch(search, tool.name, tool.description);
  const noTools =
    server.status === "healthy"
      ? "The server answered and lists no tools."
      : isStarting(server)
        ? "The command is starting. It may have to download its server first."
        : "They appear once the server answers. Check its settings.";

  return (
    <PanelBody>
      {server.error && (
        <Notice tone="warning" title="Gatehouse cannot reach this server, and keeps trying">
          {server.error}
        </Notice>
      )}
      <ServerAuthorization server={server} />
      {server.warnings.length > 0 && (
        <Notice tone="warning">
          {server.warnings.slice(0, MAX_WARNINGS).map((warning) => (
            <p key={warning}>{warning}</p>
          ))}
          {server.warnings.length > MAX_WARNINGS && `and ${server.warnings.length - MAX_WARNINGS} more`}
        </Notice>
      )}
      <div className="-mb-2 flex flex-wrap gap-2">
        <SearchInput label="Search tools" value={search} onChange={setSearch} className="flex-1 basis-48" />
        <Select
          aria-label="Show classification"
          placeholder="Any classification"
          options={CLASSIFICATION_OPTIONS}
          value={classification}
          onChange={setClassification}
        />
        {canWrite && (
          <Button icon={RefreshCw} busy={discover.isPending} onClick={() => discover.mutate()}>
            Discover again
          </Button>
        )}
      </div>
      <QueryView query={catalog}>
        {(tools) => (
          <DataTable
            label="Tools"
            rows={tools.filter(matches)}
            columns={COLUMNS}
            rowKey={(tool) => tool.upstream_name}
            onOpen={(tool) => setOpenName(tool.upstream_name)}
            pageSize={50}
            empty={
              <EmptyState
                icon={Wrench}
                title="No tools"
                description={tools.length > 0 ? "None matches. Try other words." : noTools}
              />
            }
          />
        )}
      </QueryView>
      {opened && <ToolDialog server={server} tool={opened} onClose={() => setOpenName(undefined)} />}
    </PanelBody>
  );
}
