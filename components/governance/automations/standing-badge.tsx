import { PauseCircle, PencilLine } from "lucide-react";
import { Badge } from "@/components/kit/ui/badge";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import type { Automation } from "@/lib/contracts/automations";

export function StandingBadge({ automation: { published, trigger, draft } }: { automation: Automation }) {
  if (!published)
    return (
      <Badge tone="accent" icon={PencilLine}>
        Draft
      </Badge>
    );
  if (!trigger.enabled)
    return (
      <Badge tone="warning" icon={PauseCircle}>
        Switched off
      </Badge>
    );
  return <StatusBadge status="published" label={draft && "Published, edited"} />;
}
