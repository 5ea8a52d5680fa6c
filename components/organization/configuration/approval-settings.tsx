import { SwitchField } from "@/components/kit/form/choice-fields";
import { SettingsForm } from "./settings-form";

export function ApprovalSettings() {
  return (
    <SettingsForm
      title="Approvals"
      subject="the approval settings"
      names={["approvals_require_sign_in", "key_makers_may_approve"]}
    >
      <SwitchField
        name="approvals_require_sign_in"
        label="Only signed-in people decide"
        help="When on, no key can approve or reject a request, not even GATEHOUSE_ADMIN_KEY."
      />
      <SwitchField
        name="key_makers_may_approve"
        label="Let key makers approve"
        help="An admin may approve a call that came with an agent key, service key or webhook secret they made, though they could have made the call themselves. For a team with one reviewer."
      />
    </SettingsForm>
  );
}
