"use client";

import { useApi } from "@/components/kit/data/queries";
import { Badge } from "@/components/kit/ui/badge";
import { formatCount } from "@/components/kit/ui/format";
import type { PendingCount as Count } from "@/lib/contracts/hooks/approvals";

/** Beside the link to the approvals, while any wait. */
export function PendingCount() {
  const pending = useApi<Count>("/approvals/count", { refetchInterval: 5000 }).data?.pending;
  if (!pending) return null;
  return (
    <span className="ml-auto">
      <Badge tone="accent">
        {formatCount(pending)}
        <span className="sr-only"> pending</span>
      </Badge>
    </span>
  );
}
