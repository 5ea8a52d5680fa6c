import { SwitchField } from "@/components/kit/form/choice-fields";
import { NumberField } from "@/components/kit/form/text-field";
import { SettingsForm } from "./settings-form";

export function AuditSettings() {
  return (
    <SettingsForm title="Audit log" subject="the audit settings" names={["audit_retention_days", "audit_payloads"]}>
      <NumberField
        name="audit_retention_days"
        label="Keep calls for"
        unit="days"
        empty={null}
        fallback="for ever"
        help="Older call records are deleted for good."
      />
      <SwitchField
        name="audit_payloads"
        label="Keep input and output"
        help="When off, records say who called what, and what each hook did."
      />
    </SettingsForm>
  );
}
