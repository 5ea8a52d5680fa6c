import { StatusBadge } from "@/components/kit/ui/status-badge";
import type { CallRecord } from "@/lib/contracts/audit";

/** "Denied" would say that nothing happened, which is not so once the tool has run. */
export function OutcomeBadge({ outcome, ran }: Pick<CallRecord, "outcome" | "ran">) {
  return <StatusBadge status={outcome} label={outcome === "DENIED" && ran ? "Ran, withheld" : undefined} />;
}
