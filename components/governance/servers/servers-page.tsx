"use client";

import { Server as ServerIcon, TriangleAlert } from "lucide-react";
import Link from "next/link";
import type { Column } from "@/components/kit/data/data-table";
import { useList } from "@/components/kit/data/queries";
import { useOpenRow } from "@/components/kit/data/url-state";
import { ImportButton } from "@/components/organization/configuration/imports/import-button";
import { PageHeader } from "@/components/kit/page/page-header";
import { NewResourceButton, ResourcePanel } from "@/components/kit/resource/resource-panel";
import { ResourceTable } from "@/components/kit/resource/resource-table";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { ToolChanges } from "@/components/governance/servers/tool-changes/tool-changes";
import { Badge } from "@/components/kit/ui/badge";
import { buttonClass } from "@/components/kit/ui/button";
import { DemoBadge } from "@/components/kit/ui/demo-badge";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { formatCount, plural } from "@/components/kit/ui/format";
import type { ServerView } from "@/lib/contracts/gateway/servers";
import { ServerFields } from "./server-fields";
import { ServerStatus } from "./server-status";
import { ServerTools } from "./server-tools";
import { addressOf, BLANK_SERVER, SERVERS, toServer, toServerValues } from "./server-values";

const COLUMNS: Column<ServerView>[] = [
  {
    header: "Name",
    cell: ({ name, builtin, warnings }) => (
      <>
        {name} {builtin === "demo" && <DemoBadge />}{" "}
        {warnings.length > 0 && (
          <Badge tone="warning" icon={TriangleAlert}>
            {plural(warnings.length, "warning")}
          </Badge>
        )}
      </>
    ),
    className: "md:w-1/4",
  },
  { header: "Address", cell: addressOf, className: "font-mono text-xs text-muted", wideOnly: true },
  {
    header: "Access",
    cell: ({ access }) => (access === "granted" ? "By grant" : "Everyone"),
    className: "w-28 text-muted",
    wideOnly: true,
  },
  { header: "Tools", cell: (server) => formatCount(server.tool_count), className: "w-16 text-right tabular-nums" },
  { header: "Status", cell: (server) => <ServerStatus server={server} />, className: "w-32" },
];

export function ServersPage() {
  const servers = useList<ServerView>(SERVERS.path, { refetchInterval: 5000 });
  const { open, close } = useOpenRow();
  return (
    <>
      <PageHeader
        title="Servers"
        description="The MCP servers behind the gateway. Clients get all their tools from one endpoint."
      >
        <Link href={`${GOVERNANCE}/servers/catalogs`} className={buttonClass()}>
          Tool catalogs
        </Link>
        <ImportButton kind="mcp-servers" />
        <NewResourceButton noun="server" />
      </PageHeader>
      <ToolChanges />
      <ResourceTable
        resource={SERVERS}
        query={servers}
        columns={COLUMNS}
        searchText={addressOf}
        empty={
          <EmptyState
            icon={ServerIcon}
            title="No servers yet"
            description="Add an MCP server by its URL or its command, and its tools appear here."
          >
            <NewResourceButton noun="server" />
          </EmptyState>
        }
      />
      <ResourcePanel
        wide
        resource={SERVERS}
        query={servers}
        blank={BLANK_SERVER}
        toValues={toServerValues}
        prepare={toServer}
        onSaved={(server, created) => (created ? open(server.name) : close())}
        aside={(server) => <ServerStatus server={server} />}
        tabs={(server, form) => [{ id: "tools", label: "Tools", content: <ServerTools server={server} /> }, form]}
      >
        {(existing) => <ServerFields existing={existing} />}
      </ResourcePanel>
    </>
  );
}
