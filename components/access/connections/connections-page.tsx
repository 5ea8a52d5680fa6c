"use client";

import { Link2 } from "lucide-react";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { useList } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { useOpenRow, useUrlParam } from "@/components/kit/data/url-state";
import { PageHeader } from "@/components/kit/page/page-header";
import { Section } from "@/components/kit/page/section";
import { PanelBody, SidePanel } from "@/components/kit/page/side-panel";
import { useCan, useMe } from "@/components/kit/shell/viewer";
import { ConfirmButton } from "@/components/kit/ui/confirm-button";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { Facts } from "@/components/kit/ui/facts";
import { formatTime, humanize, matchesSearch } from "@/components/kit/ui/format";
import { Notice } from "@/components/kit/ui/notice";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { SearchInput } from "@/components/kit/ui/search-input";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import { api, itemPath } from "@/components/kit/data/api-client";
import type { Connectable, ConnectionView } from "@/lib/contracts/gateway/connections";
import { ConnectButton } from "./connect-button";
import { Scopes } from "./scopes";

function Status({ connection: { status } }: { connection: ConnectionView }) {
  if (status === "active") return <StatusBadge status="connected" />;
  return <StatusBadge status="failed" label={humanize(status)} />;
}

function RevokeButton({ connection: { id, user, server } }: { connection: ConnectionView }) {
  const me = useMe();
  if (!useCan("write") && user !== me.user) return null;
  return (
    <ConfirmButton
      variant="ghost"
      size="sm"
      aria-label={`Revoke ${server} for ${user}`}
      title={`Revoke the connection to ${server}?`}
      description={`Its tools stop acting for ${user} at once. The next call asks for consent again.`}
      confirmLabel="Revoke connection"
      success={`Revoked the connection to ${server}`}
      action={() => api.delete(itemPath("/connections", id))}
    >
      Revoke
    </ConfirmButton>
  );
}

const USER_COLUMN: Column<ConnectionView> = { header: "User", cell: (each) => each.user };
const SERVER_COLUMN: Column<ConnectionView> = {
  header: "Server",
  cell: (each) => each.server,
  className: "w-24 md:w-36",
};
const COLUMNS: Column<ConnectionView>[] = [
  {
    header: "Account",
    cell: ({ account, provider }) => (account ? `${account} at ${provider}` : provider),
    className: "text-muted",
    wideOnly: true,
  },
  { header: "Connected", cell: (each) => <RelativeTime time={each.time} />, className: "w-28", wideOnly: true },
  { header: "Status", cell: (each) => <Status connection={each} />, className: "w-34", wideOnly: true },
  { header: "Actions", cell: (each) => <RevokeButton connection={each} />, className: "w-22", hideHeader: true },
];

function ConnectionPanel({ connection, onClose }: { connection: ConnectionView; onClose: () => void }) {
  const { user, server, provider, account, scopes, problem, time } = connection;
  const isOwn = useMe().user === user;
  return (
    <SidePanel title={server} aside={<Status connection={connection} />} onClose={onClose}>
      <PanelBody>
        {problem && (
          <Notice tone="warning" action={isOwn && <ConnectButton server={server}>Connect again</ConnectButton>}>
            {problem}.
          </Notice>
        )}
        <Facts
          items={{
            User: user,
            Provider: provider,
            Account: account,
            Connected: formatTime(time),
            Scopes: scopes.length > 0 ? <Scopes scopes={scopes} /> : "None",
          }}
        />
      </PanelBody>
    </SidePanel>
  );
}

function NotConnected() {
  const servers = useList<Connectable>("/connections/servers").data?.filter((each) => !each.connected) ?? [];
  if (servers.length === 0) return null;
  return (
    <Section card title="Connect ahead" description="These servers will ask for your account when you first use them.">
      <div className="flex flex-wrap gap-2">
        {servers.map(({ server }) => (
          <ConnectButton key={server} server={server}>{`Connect ${server}`}</ConnectButton>
        ))}
      </div>
    </Section>
  );
}

export function ConnectionsPage() {
  const connections = useList<ConnectionView>("/connections");
  const seesAll = useCan("read");
  const [search, setSearch] = useUrlParam("q");
  const { openId, open, close } = useOpenRow();
  const opened = connections.data?.find(({ id }) => id === openId);
  return (
    <>
      <PageHeader
        title="Connections"
        description={`The accounts with which tools act for ${seesAll ? "people" : "you"}. Agents never see their tokens.`}
      />
      <QueryView query={connections}>
        {(all) =>
          all.length === 0 ? (
            <EmptyState
              icon={Link2}
              title="No connections"
              description="When a tool needs someone's own account, its first call answers with a link to connect it."
            />
          ) : (
            <>
              {(all.length >= 8 || search) && (
                <SearchInput label="Search connections" value={search} onChange={setSearch} className="sm:w-64" />
              )}
              <DataTable
                label="Connections"
                rows={all.filter((each) => matchesSearch(search, each.user, each.server, each.provider, each.account))}
                columns={seesAll ? [USER_COLUMN, SERVER_COLUMN, ...COLUMNS] : [SERVER_COLUMN, ...COLUMNS]}
                rowKey={(each) => each.id}
                openKey={openId}
                onOpen={(each) => open(each.id)}
                pageSize={100}
                empty={<p className="text-muted">No connection matches.</p>}
              />
            </>
          )
        }
      </QueryView>
      <NotConnected />
      {opened && <ConnectionPanel connection={opened} onClose={close} />}
    </>
  );
}
