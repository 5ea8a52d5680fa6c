import { toast } from "sonner";
import { useApi, useRefresh } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { SwitchField } from "@/components/kit/form/choice-fields";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { NumberField } from "@/components/kit/form/text-field";
import { Section } from "@/components/kit/page/section";
import { useCan } from "@/components/kit/shell/viewer";
import { api } from "@/components/kit/data/api-client";
import { canonicalJson } from "@/lib/contracts/json";
import { settingsSchema, type Settings } from "@/lib/contracts/config/settings";

export function AuditSettings() {
  const settings = useApi<Settings>("/settings");
  const canWrite = useCan("write");
  const refresh = useRefresh();

  async function save(next: Settings) {
    // Only what was edited is sent, so that another admin's change to the rest stands.
    const edited = Object.entries(next).filter(([key, value]) => value !== settings.data?.[key as keyof Settings]);
    await api.put("/settings", Object.fromEntries(edited));
    await refresh();
    toast.success("Saved the audit settings");
  }

  return (
    <Section card title="Audit log">
      <QueryView query={settings}>
        {(stored) => (
          <Form
            key={canonicalJson(stored)}
            schema={settingsSchema}
            defaultValues={stored}
            onSubmit={save}
            readOnly={!canWrite}
            className="flex max-w-md flex-col gap-4"
          >
            <FormErrors />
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
            <SubmitButton variant="secondary" className="self-start">
              Save
            </SubmitButton>
          </Form>
        )}
      </QueryView>
    </Section>
  );
}
