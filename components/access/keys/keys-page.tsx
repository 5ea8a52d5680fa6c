"use client";

import { KeyRound, Plus } from "lucide-react";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { useList } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { useOpenRow, useUrlParam } from "@/components/kit/data/url-state";
import { PageHeader } from "@/components/kit/page/page-header";
import { Section } from "@/components/kit/page/section";
import { useCan, useMe } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { ConfirmButton } from "@/components/kit/ui/confirm-button";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { humanize, matchesSearch } from "@/components/kit/ui/format";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { SearchInput } from "@/components/kit/ui/search-input";
import { api, itemPath } from "@/components/kit/data/api-client";
import type { KeyView } from "@/lib/contracts/identity";
import { KeyUsage } from "./key-usage";
import { NewKeyPanel } from "./new-key-panel";

function RevokeButton({ apiKey: { id, name, user } }: { apiKey: KeyView }) {
  const me = useMe();
  if (!useCan("write") && user !== me.user) return null;
  return (
    <ConfirmButton
      variant="ghost"
      size="sm"
      aria-label={`Revoke ${name}`}
      title={`Revoke ${name}?`}
      description="Whatever uses this key loses access at once. This cannot be undone."
      confirmLabel="Revoke key"
      success={`Revoked ${name}`}
      action={() => api.delete(itemPath("/keys", id))}
    >
      Revoke
    </ConfirmButton>
  );
}

const COLUMNS: Column<KeyView>[] = [
  { header: "Name", cell: (key) => key.name, className: "font-medium" },
  { header: "Key", cell: (key) => `…${key.hint}`, className: "w-20 font-mono text-xs text-muted" },
  {
    header: "Kind",
    cell: (key) => (key.role ? `Admin (${humanize(key.role).toLowerCase()})` : humanize(key.kind)),
    className: "w-40",
    wideOnly: true,
  },
  { header: "User", cell: (key) => key.user, wideOnly: true },
  { header: "Project", cell: (key) => key.project, className: "w-28", wideOnly: true },
  { header: "Made by", cell: (key) => key.created_by, className: "text-muted", wideOnly: true },
  { header: "Created", cell: (key) => <RelativeTime time={key.created_at} />, className: "w-24", wideOnly: true },
  { header: "Actions", cell: (key) => <RevokeButton apiKey={key} />, className: "w-22", hideHeader: true },
];

export function KeysPage() {
  const keys = useList<KeyView>("/keys");
  const { creating, create, close } = useOpenRow();
  const [search, setSearch] = useUrlParam("q");
  const canWrite = useCan("write");
  const newKey = canWrite && (
    <Button variant="primary" icon={Plus} onClick={() => create()}>
      New key
    </Button>
  );
  return (
    <>
      <PageHeader
        title="Keys"
        description="What agents, services and scripts present to Gatehouse. Only a hash of each is stored."
      >
        {newKey}
      </PageHeader>
      <QueryView query={keys}>
        {(all) =>
          all.length === 0 ? (
            <EmptyState
              icon={KeyRound}
              title="No keys"
              description={`${canWrite ? "Create" : "Ask a super admin for"} an agent key to connect an MCP client.`}
            >
              {newKey}
            </EmptyState>
          ) : (
            <>
              {(all.length >= 8 || search) && (
                <SearchInput label="Search keys" value={search} onChange={setSearch} className="sm:w-64" />
              )}
              <DataTable
                label="Keys"
                rows={all.filter((key) =>
                  matchesSearch(search, key.name, key.user, key.project, key.hint, key.created_by, ...key.makers),
                )}
                columns={COLUMNS}
                rowKey={(key) => key.id}
                pageSize={100}
                empty={<p className="text-muted">No key matches.</p>}
              />
            </>
          )
        }
      </QueryView>
      <Section
        card
        title="Connect an MCP client"
        description="One endpoint serves the tools of all servers. Put an agent key in place of YOUR_KEY."
      >
        <KeyUsage kind="agent" secret="YOUR_KEY" />
      </Section>
      {creating && canWrite && <NewKeyPanel onClose={close} />}
    </>
  );
}
