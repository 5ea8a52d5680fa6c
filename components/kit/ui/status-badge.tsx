import { Ban, Check, CircleDashed, Clock, PencilLine, TriangleAlert, type LucideIcon } from "lucide-react";
import { Badge, type Tone } from "./badge";
import { humanize } from "./format";

// Success is grey: colour is for what needs attention.
const LOOKS: { tone: Tone; icon: LucideIcon; statuses: string[] }[] = [
  {
    tone: "neutral",
    icon: Check,
    statuses: ["allowed", "healthy", "active", "succeeded", "approved", "accepted", "connected", "passed", "published"],
  },
  { tone: "accent", icon: PencilLine, statuses: ["mutated"] },
  { tone: "accent", icon: Clock, statuses: ["pending", "queued", "running", "waiting", "connecting"] },
  { tone: "danger", icon: Ban, statuses: ["denied", "rejected", "refused", "suspended", "quarantined"] },
  {
    tone: "warning",
    icon: TriangleAlert,
    statuses: ["failed", "error", "timeout", "filter_error", "unreachable", "unhealthy", "degraded"],
  },
];

/** Any status of the product: a call's outcome, a hook's status, a server's health, a run's state. */
export function StatusBadge({ status, label }: { status: string; label?: string }) {
  const look = LOOKS.find(({ statuses }) => statuses.includes(status.toLowerCase()));
  return (
    <Badge tone={look?.tone} icon={look?.icon ?? CircleDashed}>
      {label ?? humanize(status)}
    </Badge>
  );
}
