import { SwitchField } from "@/components/kit/form/choice-fields";
import { SettingsForm } from "./settings-form";

export function ClientSettings() {
  return (
    <SettingsForm title="MCP clients" subject="the setting for clients" names={["advertise_client_metadata_documents"]}>
      <SwitchField
        name="advertise_client_metadata_documents"
        label="Advertise client ID metadata documents"
        help="A client that signs in may then name itself by a URL, which Gatehouse must fetch. Turn this off if Gatehouse cannot reach the internet, and clients register instead. On by default."
      />
    </SettingsForm>
  );
}
