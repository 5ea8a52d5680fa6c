import { toast } from "sonner";
import { useList, useRefresh } from "@/components/kit/data/queries";
import { SelectField } from "@/components/kit/form/choice-fields";
import { Disclosure } from "@/components/kit/form/field";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { useFormValue } from "@/components/kit/form/form-state";
import { SecretField, TextField } from "@/components/kit/form/text-field";
import { Button } from "@/components/kit/ui/button";
import { Modal } from "@/components/kit/ui/modal";
import { api, itemPath } from "@/components/kit/data/api-client";
import { slugSchema } from "@/lib/contracts";
import { discoveryRequestSchema, type DiscoveryRequest } from "@/lib/contracts/gateway/oauth-providers";
import type { ServerView, ToolAuth } from "@/lib/contracts/gateway/servers";
import { GRANT_OPTIONS } from "./provider-values";
import { RedirectUrl } from "./redirect-url";

const schema = discoveryRequestSchema.extend({ server: slugSchema });

const REGISTRATIONS = [
  { value: "metadata_document", label: "Client ID metadata document" },
  { value: "dynamic", label: "Dynamic registration" },
];

function ClientFields() {
  const isMachine = useFormValue<string>("grant_type")[0] === "client_credentials";
  const client = (
    <>
      <TextField name="client_id" label="Client ID" optional={!isMachine} mono />
      <SecretField name="client_secret" label="Client secret" optional={!isMachine} />
    </>
  );
  if (isMachine) return client;
  return (
    <>
      <SelectField
        name="registration"
        label="Registration"
        placeholder="Automatically"
        options={REGISTRATIONS}
        help="A metadata document works only if the provider can reach Gatehouse over HTTPS."
      />
      <Disclosure title="Use a client that is already registered">
        <RedirectUrl />
        {client}
      </Disclosure>
    </>
  );
}

/** Without `server`, it asks which. */
export function DiscoverDialog({ server: fixed, onClose }: { server?: string; onClose: () => void }) {
  const servers = useList<ServerView>("/servers").data?.filter(({ url }) => url) ?? [];
  const refresh = useRefresh();

  async function discover({ server, ...client }: DiscoveryRequest & { server: string }) {
    const { provider } = await api.post<ToolAuth>(`${itemPath("/servers", server)}/discover-auth`, client);
    toast.success(`${server} now uses the provider ${provider}`);
    onClose();
    await refresh();
  }

  return (
    <Modal
      title="Discover a server's provider"
      description="Gatehouse reads the server's authorization metadata, and sets up the provider that it names."
      onClose={onClose}
    >
      <Form
        schema={schema}
        defaultValues={{ server: fixed, grant_type: "authorization_code" }}
        askBeforeLeaving={false}
        onSubmit={discover}
      >
        <FormErrors />
        {!fixed && <SelectField name="server" label="Server" options={servers.map(({ name }) => name)} />}
        <SelectField name="grant_type" label="Who signs in" options={GRANT_OPTIONS} />
        <ClientFields />
        <div className="flex justify-end gap-2">
          <Button onClick={onClose}>Cancel</Button>
          <SubmitButton>Discover</SubmitButton>
        </div>
      </Form>
    </Modal>
  );
}
