import { PencilLine, Plus, Trash2 } from "lucide-react";
import { Badge } from "@/components/kit/ui/badge";
import { differences } from "@/components/kit/ui/differences";
import { humanize } from "@/components/kit/ui/format";
import { JsonDiff } from "@/components/kit/ui/json-diff";
import type { ConfigChange } from "@/lib/contracts/audit";

const ICONS = { create: Plus, update: PencilLine, delete: Trash2 };

export function ChangeBadge({ change: { action } }: { change: ConfigChange }) {
  return (
    <Badge icon={ICONS[action]} tone={action === "delete" ? "danger" : "neutral"}>
      {humanize(action)}
    </Badge>
  );
}

const overlap = (a: string, b: string) => `${a}.`.startsWith(`${b}.`) || `${b}.`.startsWith(`${a}.`);

export function ChangeDiff({ change }: { change: ConfigChange }) {
  const before = change.before ?? undefined;
  const after = change.after ?? undefined;
  const visible = differences(before, after);
  const secrets = change.changed.filter((path) => !visible.some((row) => overlap(row.path, path)));
  return (
    <>
      {visible.length > 0 && <JsonDiff before={before} after={after} />}
      {secrets.length > 0 && (
        <p className="text-muted wrap-anywhere">
          Secret values, never recorded, changed at <code className="text-xs text-fg">{secrets.join(", ")}</code>
        </p>
      )}
    </>
  );
}
