import { SwitchField } from "@/components/kit/form/choice-fields";
import { SettingsForm } from "./settings-form";

export function SecretSettings() {
  return (
    <SettingsForm title="Secrets" subject="the setting for secrets" names={["bind_secrets"]}>
      <SwitchField
        name="bind_secrets"
        label="Bind secrets to where they go"
        help="Refuses any change that sends a stored secret to a new address, command or function source, unless the secret is given again. When off, the API and documents only warn."
      />
    </SettingsForm>
  );
}
