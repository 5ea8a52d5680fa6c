import { Stamp } from "lucide-react";
import Link from "next/link";
import { buttonClass } from "@/components/ui/button";
import { withQuery } from "@/lib/api-client";
import { APPROVALS_PAGE } from "@/lib/contracts/approvals";

export function ApprovalLink({ id }: { id: string }) {
  return (
    <Link href={withQuery(APPROVALS_PAGE, { open: id })} prefetch={false} className={buttonClass({ size: "sm" })}>
      <Stamp />
      Open the approval
    </Link>
  );
}
