"use client";

import { DataTable, type Column } from "@/components/kit/data/data-table";
import { useList } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { Section } from "@/components/kit/page/section";
import { useCan, useMe } from "@/components/kit/shell/viewer";
import { ConfirmButton } from "@/components/kit/ui/confirm-button";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { api, itemPath } from "@/components/kit/data/api-client";
import type { SignedInClientView } from "@/lib/contracts/doors/sign-in";

const PATH = "/signed-in-clients";
const nameOf = (client: SignedInClientView) => client.name ?? "Unnamed client";

function RevokeButton({ client }: { client: SignedInClientView }) {
  const me = useMe();
  if (!useCan("write") && client.user !== me.user) return null;
  return (
    <ConfirmButton
      variant="ghost"
      size="sm"
      aria-label={`Revoke ${nameOf(client)} for ${client.user}`}
      title={`Revoke ${nameOf(client)}?`}
      description={`It stops calling tools as ${client.user} at once, and must be signed in again.`}
      confirmLabel="Revoke client"
      success={`Revoked ${nameOf(client)}`}
      action={() => api.delete(itemPath(PATH, client.id))}
    >
      Revoke
    </ConfirmButton>
  );
}

const USER_COLUMN: Column<SignedInClientView> = { header: "User", cell: (each) => each.user };
const COLUMNS: Column<SignedInClientView>[] = [
  { header: "Client", cell: (each) => <bdi className="font-medium">{nameOf(each)}</bdi> },
  { header: "Returns to", cell: (each) => each.destination, className: "text-muted", wideOnly: true },
  { header: "Signed in", cell: (each) => <RelativeTime time={each.time} />, className: "w-28", wideOnly: true },
  {
    header: "Renewed",
    cell: (each) => <RelativeTime time={each.renewed_at ?? each.time} />,
    className: "w-30",
    wideOnly: true,
  },
  { header: "Actions", cell: (each) => <RevokeButton client={each} />, className: "w-22", hideHeader: true },
];

export function SignedInClients() {
  const clients = useList<SignedInClientView>(PATH);
  const seesAll = useCan("read");
  const { base_url: baseUrl } = useMe();
  return (
    <Section
      title="Signed-in clients"
      description={`The MCP clients that ${seesAll ? "people have" : "you have"} allowed to call tools without a key.`}
    >
      <QueryView query={clients}>
        {(rows) => (
          <DataTable
            label="Signed-in clients"
            rows={rows}
            columns={seesAll ? [USER_COLUMN, ...COLUMNS] : COLUMNS}
            rowKey={(each) => each.id}
            pageSize={100}
            empty={
              <p className="wrap-anywhere text-muted">
                None yet. Paste <code>{baseUrl}/api/mcp</code> into an MCP client to sign it in.
              </p>
            }
          />
        )}
      </QueryView>
    </Section>
  );
}
