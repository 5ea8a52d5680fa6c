import type { ReactNode } from "react";
import { toast } from "sonner";
import { api } from "@/components/kit/data/api-client";
import { useApi, useRefresh } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { Section } from "@/components/kit/page/section";
import { useCan } from "@/components/kit/shell/viewer";
import { settingsSchema, type Settings } from "@/lib/contracts/config/settings";
import { canonicalJson } from "@/lib/contracts/json";

interface Props {
  title: string;
  /** Follows "Save" and "Saved". */
  subject: string;
  /** The settings that `children` has fields for. */
  names: readonly (keyof Settings)[];
  children: ReactNode;
}

/** A card of settings. It sends only what was edited, so that another admin's change to the rest stands. */
export function SettingsForm({ title, subject, names, children }: Props) {
  const settings = useApi<Settings>("/settings");
  const canWrite = useCan("write");
  const refresh = useRefresh();

  async function save(shown: Settings, next: Settings) {
    const edited = names.filter((name) => next[name] !== shown[name]);
    await api.put("/settings", Object.fromEntries(edited.map((name) => [name, next[name]])));
    await refresh();
    toast.success(`Saved ${subject}`);
  }

  return (
    <Section card title={title}>
      <QueryView query={settings}>
        {(stored) => (
          <Form
            key={canonicalJson(names.map((name) => stored[name]))}
            schema={settingsSchema}
            defaultValues={stored}
            onSubmit={(next) => save(stored, next)}
            readOnly={!canWrite}
            className="flex max-w-md flex-col gap-4"
          >
            <FormErrors />
            {children}
            <SubmitButton variant="secondary" className="self-start" aria-label={`Save ${subject}`}>
              Save
            </SubmitButton>
          </Form>
        )}
      </QueryView>
    </Section>
  );
}
