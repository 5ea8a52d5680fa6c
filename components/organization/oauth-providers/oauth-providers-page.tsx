"use client";

import { Fingerprint, ScanSearch } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import { ConnectButton } from "@/components/access/connections/connect-button";
import type { Column } from "@/components/kit/data/data-table";
import { useList } from "@/components/kit/data/queries";
import { PageHeader } from "@/components/kit/page/page-header";
import { Section } from "@/components/kit/page/section";
import { NewResourceButton, ResourcePanel } from "@/components/kit/resource/resource-panel";
import { ResourceTable } from "@/components/kit/resource/resource-table";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { useCan } from "@/components/kit/shell/viewer";
import { Badge } from "@/components/kit/ui/badge";
import { Button } from "@/components/kit/ui/button";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { formatCount } from "@/components/kit/ui/format";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import type { OAuthProviderView } from "@/lib/contracts/gateway/oauth-providers";
import type { ServerView } from "@/lib/contracts/gateway/servers";
import { DiscoverDialog } from "./discover-dialog";
import { ProviderFields } from "./provider-fields";
import { BLANK_PROVIDER, KINDS, PROVIDERS, toProvider, toProviderValues } from "./provider-values";

const usersOf = (servers: ServerView[], provider: string) =>
  servers.filter((server) => [server, ...Object.values(server.tools)].some(({ auth }) => auth?.provider === provider));

const columnsWith = (servers: ServerView[]): Column<OAuthProviderView>[] => [
  {
    header: "Name",
    cell: ({ id, enabled, client_in_use }) => (
      <>
        {id} {enabled === false && <Badge>Off</Badge>}{" "}
        {client_in_use.status === "refused" && <StatusBadge status="failed" label="Client refused" />}
      </>
    ),
  },
  {
    header: "Kind",
    cell: ({ provider_id = "custom", discovered }) => (discovered ? "Discovered" : KINDS[provider_id].label),
    className: "w-28 text-muted",
  },
  {
    header: "Used by",
    cell: ({ id }) =>
      usersOf(servers, id)
        .map(({ name }) => name)
        .join(", ") || "No server yet",
    className: "text-muted",
    wideOnly: true,
  },
  {
    header: "Connections",
    cell: (each) => (each.grant_type === "client_credentials" ? "Not needed" : formatCount(each.connection_count)),
    className: "w-28 text-right tabular-nums",
  },
];

function TryIt({ provider, servers }: { provider: string; servers: ServerView[] }) {
  const connectable = servers.filter(({ auth }) => auth?.provider === provider);
  if (!useCan("write")) return null;
  return (
    <Section title="Try it" description="Connect your own account, with the settings as they are saved.">
      {connectable.length > 0 ? (
        <div className="flex flex-wrap gap-2">
          {connectable.map(({ name }) => (
            <ConnectButton key={name} server={name}>{`Connect ${name}`}</ConnectButton>
          ))}
        </div>
      ) : (
        <p className="text-muted">
          First choose this provider in the settings of a{" "}
          <Link href={`${GOVERNANCE}/servers`} className="underline">
            server
          </Link>
          .
        </p>
      )}
    </Section>
  );
}

export function OAuthProvidersPage() {
  const providers = useList<OAuthProviderView>(PROVIDERS.path);
  const servers = useList<ServerView>("/servers").data ?? [];
  const [discovering, setDiscovering] = useState(false);
  const canWrite = useCan("write");
  return (
    <>
      <PageHeader
        title="OAuth providers"
        description="Where people connect their own accounts, so that a server's tools act as them."
      >
        {canWrite && (
          <Button icon={ScanSearch} onClick={() => setDiscovering(true)}>
            Discover
          </Button>
        )}
        <NewResourceButton noun="provider" />
      </PageHeader>
      <ResourceTable
        resource={PROVIDERS}
        query={providers}
        columns={columnsWith(servers)}
        empty={
          <EmptyState
            icon={Fingerprint}
            title="No providers yet"
            description="Add Google, GitHub, Slack, Microsoft or any other, or discover the one that an MCP server names."
          >
            <NewResourceButton noun="provider" />
          </EmptyState>
        }
      />
      <ResourcePanel
        resource={PROVIDERS}
        query={providers}
        blank={BLANK_PROVIDER}
        toValues={toProviderValues}
        prepare={toProvider}
      >
        {(existing) => (
          <>
            <ProviderFields existing={existing} />
            {existing && existing.grant_type !== "client_credentials" && (
              <TryIt provider={existing.id} servers={servers} />
            )}
          </>
        )}
      </ResourcePanel>
      {discovering && <DiscoverDialog onClose={() => setDiscovering(false)} />}
    </>
  );
}
