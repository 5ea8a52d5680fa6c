import { DataTable, type Column } from "@/components/kit/data/data-table";
import { useAction, useList } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { useCan } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { humanize, plural } from "@/components/kit/ui/format";
import { Modal } from "@/components/kit/ui/modal";
import { api, itemPath } from "@/components/kit/data/api-client";
import type { KeyView } from "@/lib/contracts/identity";

const COLUMNS: Column<KeyView>[] = [
  { header: "Name", cell: (key) => key.name, className: "font-medium" },
  { header: "Kind", cell: (key) => humanize(key.role ?? key.kind), className: "w-28" },
  { header: "For", cell: (key) => key.user ?? key.project ?? "No user", wideOnly: true },
];

const REVOKING = "Whatever uses a revoked key loses access at once, for good. To choose among them, use the Keys page.";

/** The keys that a user made, directly or with another of their keys. A super admin is offered to revoke them. */
export function KeysMadeDialog({ user, onClose }: { user: string; onClose: () => void }) {
  const keys = useList<KeyView>("/keys", { query: { created_by: user } });
  const revoke = useAction(() => api.post(`${itemPath("/users", user)}/revoke-keys`), {
    success: `Revoked the keys that ${user} made`,
  });
  const canWrite = useCan("write");
  const count = keys.data?.length ?? 0;
  // A deleted user's own keys have gone with them, and there may be no others.
  if (count === 0 && !keys.error) return null;
  return (
    <Modal
      wide
      title={canWrite ? `Revoke the keys that ${user} made?` : `Keys that ${user} made`}
      description={`They may have kept a copy of each. ${canWrite ? REVOKING : "A super admin can revoke them."}`}
      onClose={onClose}
    >
      <QueryView query={keys}>
        {(rows) => (
          <DataTable label="Keys that they made" rows={rows} columns={COLUMNS} rowKey={(key) => key.id} pageSize={10} />
        )}
      </QueryView>
      {canWrite && (
        <div className="flex justify-end gap-2">
          <Button onClick={onClose}>Keep them</Button>
          <Button
            variant="danger"
            disabled={count === 0}
            busy={revoke.isPending}
            onClick={() => revoke.mutate(undefined, { onSuccess: onClose })}
          >
            Revoke {plural(count, "key")}
          </Button>
        </div>
      )}
    </Modal>
  );
}
