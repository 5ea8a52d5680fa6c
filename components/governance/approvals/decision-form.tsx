import { Ban, Check } from "lucide-react";
import { useState } from "react";
import { useAction } from "@/components/kit/data/queries";
import { Field } from "@/components/kit/form/field";
import { useMe } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { Input } from "@/components/kit/ui/input";
import { Notice } from "@/components/kit/ui/notice";
import { api, itemPath } from "@/components/kit/data/api-client";
import { isOwnCall, MAX_REASON_LENGTH, type Approval, type Decision } from "@/lib/contracts/hooks/approvals";

/** Not a `<form>`: pressing Enter in the reason must decide nothing. */
export function DecisionForm({ approval }: { approval: Approval }) {
  const [reason, setReason] = useState("");
  const isOwn = isOwnCall(approval, useMe().user);
  const decide = useAction((decision: Decision["decision"]) =>
    api.post(itemPath("/approvals", approval.id), { decision, reason }),
  );
  const button = (decision: Decision["decision"]) => ({
    busy: decide.isPending && decide.variables === decision,
    onClick: () => void (decide.isPending || decide.mutate(decision)),
  });
  const help =
    approval.kind === "call" ? "Kept with the decision. If you reject, the agent is told." : "Kept with the decision.";

  return (
    <div className="flex shrink-0 flex-col gap-3 border-t px-5 py-3">
      {isOwn && (
        <Notice>This is your own request, so another reviewer must approve it. You can still reject it.</Notice>
      )}
      <Field label="Reason" optional help={help}>
        {(control) => (
          <Input
            {...control}
            value={reason}
            maxLength={MAX_REASON_LENGTH}
            onChange={(event) => setReason(event.target.value)}
          />
        )}
      </Field>
      <div className="flex justify-end gap-2">
        <Button icon={Ban} {...button("reject")}>
          Reject
        </Button>
        <Button variant="primary" icon={Check} disabled={isOwn} {...button("approve")}>
          Approve
        </Button>
      </div>
    </div>
  );
}
