import { Stamp } from "lucide-react";
import Link from "next/link";
import { buttonClass } from "@/components/kit/ui/button";
import { withQuery } from "@/components/kit/data/api-client";
import { APPROVALS_PAGE } from "@/lib/contracts/hooks/approvals";

export function ApprovalLink({ id }: { id: string }) {
  return (
    <Link href={withQuery(APPROVALS_PAGE, { open: id })} prefetch={false} className={buttonClass({ size: "sm" })}>
      <Stamp />
      Open the approval
    </Link>
  );
}
