import { Users as UsersIcon } from "lucide-react";
import { useState } from "react";
import type { Column } from "@/components/kit/data/data-table";
import { useList } from "@/components/kit/data/queries";
import { useOpenRow } from "@/components/kit/data/url-state";
import { ChoiceField } from "@/components/kit/form/choice-fields";
import { FieldRow } from "@/components/kit/form/field";
import { KeyValueField } from "@/components/kit/form/key-value-field";
import { ListField } from "@/components/kit/form/list-field";
import { TextField } from "@/components/kit/form/text-field";
import { ResourcePanel } from "@/components/kit/resource/resource-panel";
import { ResourceTable } from "@/components/kit/resource/resource-table";
import { useCan, useMe } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { DemoBadge } from "@/components/kit/ui/demo-badge";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { humanize, plural } from "@/components/kit/ui/format";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import { DEMO } from "@/lib/contracts/audit/overview";
import { ROLES, userSchema, type User, type UserView } from "@/lib/contracts/identity/people";
import { KeysMadeDialog } from "./keys-made";
import { PasswordLinkTab } from "./password-link";
import { ROLE_OPTIONS } from "./roles";

const USERS = { path: "/users", noun: "user", schema: userSchema, nameOf: (user: User) => user.id };

const COLUMNS: Column<UserView>[] = [
  {
    header: "User",
    cell: ({ id }) => (
      <>
        {id} {id === DEMO.user && <DemoBadge />}
      </>
    ),
    className: "md:w-1/3",
  },
  { header: "Name", cell: (user) => user.name, wideOnly: true },
  { header: "Role", cell: (user) => humanize(user.role), className: "w-32", wideOnly: true },
  { header: "Groups", cell: (user) => user.groups.join(", "), className: "text-muted", wideOnly: true },
  { header: "Status", cell: (user) => <StatusBadge status={user.status} />, className: "w-32" },
];

const STATUSES = [
  { value: "active", label: "Active", description: "Can sign in and call tools." },
  {
    value: "suspended",
    label: "Suspended",
    description: "Their sessions and the keys in their name stop. Other keys that they made work until revoked.",
  },
];

function UserFields({ isNew, groups }: { isNew: boolean; groups: string[] }) {
  return (
    <>
      <FieldRow>
        <TextField name="id" label="Email or id" disabled={!isNew} help="An email address for someone who signs in." />
        <TextField name="name" label="Name" optional />
      </FieldRow>
      <ChoiceField name="role" label="Role" options={ROLE_OPTIONS} />
      {!isNew && <ChoiceField name="status" label="Status" options={STATUSES} />}
      <ListField
        name="groups"
        label="Groups"
        optional
        suggestions={groups}
        help="For grants, and for filters as ctx.user.groups."
      />
      <KeyValueField
        name="attributes"
        label="Attributes"
        values="json"
        optional
        addLabel="Add attribute"
        help='For filters, as ctx.user.attributes. Put a number in quotes ("42") to keep it as text.'
      />
    </>
  );
}

const hasLostAccess = (before: User, now: User | undefined) =>
  !now ||
  (before.status === "active" && now.status !== "active") ||
  ROLES.indexOf(now.role) > ROLES.indexOf(before.role);

/** Whose keys to ask about. It is set when the user last opened is suspended, demoted or deleted and has made some. */
function useKeyMaker(users: UserView[] | undefined, openId: string | null) {
  const [maker, setMaker] = useState<string>();
  const [seen, setSeen] = useState<UserView>();
  const latest = users?.find(({ id }) => id === (openId ?? seen?.id));
  if (users && latest !== seen) {
    const current = users.find(({ id }) => id === seen?.id);
    if (seen && (current ?? seen).keys_made > 0 && hasLostAccess(seen, current)) setMaker(seen.id);
    setSeen(latest);
  }
  return [maker, setMaker] as const;
}

export function Users() {
  const users = useList<UserView>(USERS.path);
  const me = useMe();
  const canWrite = useCan("write");
  const { openId, open, close } = useOpenRow();
  const [maker, setMaker] = useKeyMaker(users.data, openId);
  return (
    <>
      <ResourceTable
        resource={USERS}
        query={users}
        columns={COLUMNS}
        searchText={(user) => [user.name, ...user.groups].join(" ")}
        empty={
          <EmptyState icon={UsersIcon} title="No users" description="Add someone, then send them an invitation link." />
        }
      />
      <ResourcePanel
        resource={USERS}
        query={users}
        blank={{ role: "member" }}
        canDelete={(user) => user.id !== me.user}
        onSaved={(user, created) => (created && user.id.includes("@") ? open(user.id, "sign-in") : close())}
        aside={({ id, keys_made }) =>
          keys_made > 0 && (
            <Button size="sm" onClick={() => setMaker(id)}>
              Made {plural(keys_made, "key")}
            </Button>
          )
        }
        tabs={
          canWrite
            ? (user, form) => [form, { id: "sign-in", label: "Sign-in", content: <PasswordLinkTab user={user} /> }]
            : undefined
        }
      >
        {(existing) => <UserFields isNew={!existing} groups={users.data?.flatMap((user) => user.groups) ?? []} />}
      </ResourcePanel>
      {maker && <KeysMadeDialog user={maker} onClose={() => setMaker(undefined)} />}
    </>
  );
}
