import { Flag, ShieldBan } from "lucide-react";
import { Badge } from "@/components/kit/ui/badge";
import type { ToolChange } from "@/lib/contracts/gateway/tool-changes";

export function ChangeStatus({ change: { quarantined } }: { change: ToolChange }) {
  return (
    <Badge tone={quarantined ? "danger" : "warning"} icon={quarantined ? ShieldBan : Flag}>
      {quarantined ? "Quarantined" : "Flagged"}
    </Badge>
  );
}
