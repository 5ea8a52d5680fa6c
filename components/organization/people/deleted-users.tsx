import { UserX } from "lucide-react";
import { useState } from "react";
import { DataTable, type Column } from "@/components/kit/data/data-table";
import { useList } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { useCan } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { ConfirmButton } from "@/components/kit/ui/confirm-button";
import { EmptyState } from "@/components/kit/ui/empty-state";
import { plural } from "@/components/kit/ui/format";
import { RelativeTime } from "@/components/kit/ui/relative-time";
import { api } from "@/components/kit/data/api-client";
import type { DeletedUserView } from "@/lib/contracts/identity/people";
import { KeysMadeDialog } from "./keys-made";

const COLUMNS: Column<DeletedUserView>[] = [
  { header: "User", cell: (user) => user.id, className: "font-medium" },
  { header: "Deleted by", cell: (user) => user.deleted_by, className: "text-muted", wideOnly: true },
  { header: "When", cell: (user) => <RelativeTime time={user.deleted_at} />, className: "w-24", wideOnly: true },
];

function AddAgainButton({ id }: { id: string }) {
  return (
    <ConfirmButton
      variant="ghost"
      size="sm"
      aria-label={`Add ${id} again`}
      title={`Add ${id} again?`}
      description="Calls in their name and single sign-on work again. They start as a member, with no groups, grants or keys."
      confirmLabel="Add user"
      success={`Added ${id}`}
      action={() => api.post("/users", { id })}
    >
      Add again
    </ConfirmButton>
  );
}

export function DeletedUsers() {
  const users = useList<DeletedUserView>("/deleted-users");
  const canWrite = useCan("write");
  const [maker, setMaker] = useState<string>();
  const actions: Column<DeletedUserView> = {
    header: "Actions",
    hideHeader: true,
    className: "w-52 text-right",
    cell: ({ id, keys_made }) => (
      <>
        {keys_made > 0 && (
          <Button variant="ghost" size="sm" onClick={() => setMaker(id)}>
            Made {plural(keys_made, "key")}
          </Button>
        )}
        {canWrite && <AddAgainButton id={id} />}
      </>
    ),
  };
  return (
    <>
      <p className="text-muted">Every call and sign-in under these ids is refused until you add the user again.</p>
      <QueryView query={users}>
        {(rows) => (
          <DataTable
            label="Deleted users"
            rows={rows}
            columns={[...COLUMNS, actions]}
            rowKey={(user) => user.id}
            pageSize={100}
            empty={<EmptyState icon={UserX} title="Nobody is deleted" description="Delete a user from their panel." />}
          />
        )}
      </QueryView>
      {maker && <KeysMadeDialog user={maker} onClose={() => setMaker(undefined)} />}
    </>
  );
}
