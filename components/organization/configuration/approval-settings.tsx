import { toast } from "sonner";
import { api } from "@/components/kit/data/api-client";
import { useApi, useRefresh } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { SwitchField } from "@/components/kit/form/choice-fields";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { Section } from "@/components/kit/page/section";
import { useCan } from "@/components/kit/shell/viewer";
import { settingsSchema, type Settings } from "@/lib/contracts/config/settings";

const schema = settingsSchema.pick({ approvals_require_sign_in: true, key_makers_may_approve: true });

export function ApprovalSettings() {
  const settings = useApi<Settings>("/settings");
  const canWrite = useCan("write");
  const refresh = useRefresh();

  async function save(next: Partial<Settings>) {
    await api.put("/settings", next);
    await refresh();
    toast.success("Saved the approval settings");
  }

  return (
    <Section card title="Approvals">
      <QueryView query={settings}>
        {({ approvals_require_sign_in, key_makers_may_approve }) => (
          <Form
            key={`${approvals_require_sign_in} ${key_makers_may_approve}`}
            schema={schema}
            defaultValues={{ approvals_require_sign_in, key_makers_may_approve }}
            onSubmit={save}
            readOnly={!canWrite}
            className="flex max-w-md flex-col gap-4"
          >
            <FormErrors />
            <SwitchField
              name="approvals_require_sign_in"
              label="Only signed-in people decide"
              help="When on, no key can approve or reject a request, not even GATEHOUSE_ADMIN_KEY."
            />
            <SwitchField
              name="key_makers_may_approve"
              label="Let key makers approve"
              help="An admin may approve a call that came with an agent or service key they made, though they could have made the call themselves. For a team with one reviewer."
            />
            <SubmitButton variant="secondary" className="self-start" aria-label="Save the approval settings">
              Save
            </SubmitButton>
          </Form>
        )}
      </QueryView>
    </Section>
  );
}
