import { Ban, Check } from "lucide-react";
import { useState } from "react";
import { useAction, useApi } from "@/components/kit/data/queries";
import { Field } from "@/components/kit/form/field";
import { useMe } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { Input } from "@/components/kit/ui/input";
import { Notice } from "@/components/kit/ui/notice";
import { api, itemPath } from "@/components/kit/data/api-client";
import type { Settings } from "@/lib/contracts/config/settings";
import { MAX_REASON_LENGTH, stakeIn, type Approval, type Decision } from "@/lib/contracts/hooks/approvals";

const STAKES = {
  caller: "This is your own request, so another reviewer must approve it. You can still reject it.",
  key_maker:
    "You made the key or webhook secret that led to this request, so another reviewer must approve it. You can still reject it. " +
    "If you are the only reviewer, let key makers approve under Settings > Configuration.",
};

/** Not a `<form>`: pressing Enter in the reason must decide nothing. */
export function DecisionForm({ approval }: { approval: Approval }) {
  const [reason, setReason] = useState("");
  const { user } = useMe();
  const settings = useApi<Settings>("/settings").data ?? { key_makers_may_approve: false };
  const stake = user === null ? undefined : stakeIn(approval, user, settings);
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
      {stake && <Notice>{STAKES[stake]}</Notice>}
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
        <Button variant="primary" icon={Check} disabled={!!stake} {...button("approve")}>
          Approve
        </Button>
      </div>
    </div>
  );
}
