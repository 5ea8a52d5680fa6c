import { toast } from "sonner";
import { api } from "@/components/kit/data/api-client";
import { useApi, useRefresh } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { SwitchField } from "@/components/kit/form/choice-fields";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { Section } from "@/components/kit/page/section";
import { useCan } from "@/components/kit/shell/viewer";
import { settingsSchema, type Settings } from "@/lib/contracts/config/settings";

const schema = settingsSchema.pick({ bind_secrets: true });

export function SecretSettings() {
  const settings = useApi<Settings>("/settings");
  const canWrite = useCan("write");
  const refresh = useRefresh();

  async function save(next: Pick<Settings, "bind_secrets">) {
    await api.put("/settings", next);
    await refresh();
    toast.success("Saved the setting for secrets");
  }

  return (
    <Section card title="Secrets">
      <QueryView query={settings}>
        {({ bind_secrets }) => (
          <Form
            key={String(bind_secrets)}
            schema={schema}
            defaultValues={{ bind_secrets }}
            onSubmit={save}
            readOnly={!canWrite}
            className="flex max-w-md flex-col gap-4"
          >
            <FormErrors />
            <SwitchField
              name="bind_secrets"
              label="Bind secrets to where they go"
              help="Refuses any change that sends a stored secret to a new address, command or function source, unless the secret is given again. When off, the API and documents only warn."
            />
            <SubmitButton variant="secondary" className="self-start" aria-label="Save the setting for secrets">
              Save
            </SubmitButton>
          </Form>
        )}
      </QueryView>
    </Section>
  );
}
