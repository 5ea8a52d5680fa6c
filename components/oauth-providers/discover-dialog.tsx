import { toast } from "sonner";
import { useList, useRefresh } from "@/components/data/queries";
import { SelectField } from "@/components/form/choice-fields";
import { Disclosure } from "@/components/form/field";
import { Form, FormErrors, SubmitButton } from "@/components/form/form";
import { SecretField, TextField } from "@/components/form/text-field";
import { Button } from "@/components/ui/button";
import { Modal } from "@/components/ui/modal";
import { api, itemPath } from "@/lib/api-client";
import { slugSchema } from "@/lib/contracts/common";
import { discoveryRequestSchema, type DiscoveryRequest } from "@/lib/contracts/oauth-providers";
import type { ServerView, ToolAuth } from "@/lib/contracts/servers";
import { RedirectUrl } from "./redirect-url";

const schema = discoveryRequestSchema.extend({ server: slugSchema });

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
      description="Gatehouse reads the server's authorization metadata, registers itself there, and has each user connect their own account."
      onClose={onClose}
    >
      <Form schema={schema} defaultValues={{ server: fixed }} askBeforeLeaving={false} onSubmit={discover}>
        <FormErrors />
        {!fixed && <SelectField name="server" label="Server" options={servers.map(({ name }) => name)} />}
        <Disclosure title="Use a client that is already registered">
          <RedirectUrl />
          <TextField name="client_id" label="Client ID" optional mono />
          <SecretField name="client_secret" label="Client secret" optional />
        </Disclosure>
        <div className="flex justify-end gap-2">
          <Button onClick={onClose}>Cancel</Button>
          <SubmitButton>Discover</SubmitButton>
        </div>
      </Form>
    </Modal>
  );
}
