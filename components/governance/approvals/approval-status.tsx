import { StatusBadge } from "@/components/kit/ui/status-badge";
import type { Approval } from "@/lib/contracts/hooks/approvals";

export const subjectOf = ({ tool, automation, step_id }: Approval) => tool ?? `${automation}: ${step_id}`;

export function ApprovalStatus({ approval: { status, used_by, decided_by } }: { approval: Approval }) {
  const label = used_by ? "Approved, used" : status === "expired" && decided_by ? "Expired unused" : undefined;
  return <StatusBadge status={status} label={label} />;
}
