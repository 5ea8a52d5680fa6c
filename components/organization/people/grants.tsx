import { Ticket } from "lucide-react";
import type { FieldValues } from "react-hook-form";
import type { Column } from "@/components/kit/data/data-table";
import { useCatalog, useNames } from "@/components/kit/data/names";
import { useList } from "@/components/kit/data/queries";
import { ChoiceField, SelectField } from "@/components/kit/form/choice-fields";
import { FieldRow } from "@/components/kit/form/field";
import { useFormValue } from "@/components/kit/form/form-state";
import { DateTimeField, TextField } from "@/components/kit/form/text-field";
import { NewResourceButton, ResourcePanel } from "@/components/kit/resource/resource-panel";
import { ResourceTable } from "@/components/kit/resource/resource-table";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import type { ResourceView } from "@/lib/contracts";
import { grantSchema, type Grant, type UserView } from "@/lib/contracts/identity/people";

const GRANTS = { path: "/grants", noun: "grant", schema: grantSchema, nameOf: (grant: Grant) => grant.name };

function expiry({ expires_at }: Grant) {
  if (!expires_at) return <span className="text-muted">Never</span>;
  return Date.parse(expires_at) < Date.now() ? <StatusBadge status="expired" /> : <RelativeTime time={expires_at} />;
}

const COLUMNS: Column<ResourceView<Grant>>[] = [
  { header: "Name", cell: (grant) => grant.name },
  { header: "To", cell: (grant) => grant.user ?? `Group ${grant.group}`, wideOnly: true },
  { header: "Tools", cell: (grant) => `${grant.server}: ${grant.tool ?? "all tools"}`, wideOnly: true },
  { header: "Expires", cell: expiry, className: "w-32" },
];

const HOLDERS = [
  { value: "user", label: "One user" },
  { value: "group", label: "Everyone in a group" },
];

const toGrant = ({ holder, user = "", group = "", ...grant }: FieldValues) => ({
  ...grant,
  ...(holder === "user" ? { user } : { group }),
});

function GrantFields({ isNew }: { isNew: boolean }) {
  const [holder] = useFormValue<string>("holder");
  const [server] = useFormValue<string>("server");
  const users = useList<UserView>("/users").data ?? [];
  const tools = useCatalog().data?.filter((tool) => tool.server === server);
  return (
    <>
      <TextField name="name" label="Name" disabled={!isNew} placeholder="Support reads the CRM" />
      <ChoiceField name="holder" label="Granted to" options={HOLDERS} />
      {holder === "user" ? (
        <TextField name="user" label="User" suggestions={users.map((user) => user.id)} />
      ) : (
        <TextField name="group" label="Group" suggestions={users.flatMap((user) => user.groups)} />
      )}
      <FieldRow>
        <SelectField name="server" label="Server" options={useNames("servers")} />
        <TextField
          name="tool"
          label="Tool"
          mono
          fallback="all tools"
          help="Without the server's prefix."
          suggestions={tools?.map((tool) => tool.upstream_name)}
        />
      </FieldRow>
      <DateTimeField name="expires_at" label="Expires" fallback="never" empty={null} help="In your own time zone." />
    </>
  );
}

export function Grants() {
  const grants = useList<ResourceView<Grant>>(GRANTS.path);
  return (
    <>
      <ResourceTable
        resource={GRANTS}
        query={grants}
        columns={COLUMNS}
        searchText={({ user, group, server, tool }) => [user, group, server, tool].join(" ")}
        empty={
          <EmptyState
            icon={Ticket}
            title="No grants"
            description="Limit a server to those with a grant, then grant it to a user or a group here."
          >
            <NewResourceButton noun="grant" />
          </EmptyState>
        }
      />
      <ResourcePanel
        resource={GRANTS}
        query={grants}
        blank={{ holder: "user" }}
        toValues={(grant) => ({ ...grant, holder: grant.user ? "user" : "group" })}
        prepare={toGrant}
      >
        {(existing) => <GrantFields isNew={!existing} />}
      </ResourcePanel>
    </>
  );
}
