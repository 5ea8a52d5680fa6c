import { useEffect, useRef, useState } from "react";
import { toast } from "sonner";
import type { z } from "zod";
import { useRefresh } from "@/components/kit/data/queries";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { useFormStatus } from "@/components/kit/form/form-state";
import { PanelBody, PanelFooter } from "@/components/kit/page/side-panel";
import { useCan } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { ConfirmButton } from "@/components/kit/ui/confirm-button";
import { Notice } from "@/components/kit/ui/notice";
import { api, ApiError } from "@/components/kit/data/api-client";
import { draftSchema, type AutomationView } from "@/lib/contracts/automations";
import { automationPath } from "./links";
import { StepsField } from "./steps-field";

/** An untouched form follows the stored version. An edited one keeps its revision, so saving it is a conflict. */
function ChangedMeanwhile({ onLoad }: { onLoad: () => void }) {
  const { dirty, submitting } = useFormStatus();
  useEffect(() => {
    if (!dirty && !submitting) onLoad();
  });
  if (!dirty || submitting) return null;
  return (
    <Notice
      tone="warning"
      title="Someone else changed this while you were editing"
      action={
        <Button size="sm" onClick={onLoad}>
          Load their version
        </Button>
      }
    >
      Loading it replaces your edits.
    </Notice>
  );
}

function Standing({ automation: { name, published, draft, version, revision } }: { automation: AutomationView }) {
  const canWrite = useCan("write");
  if (!published) return <Notice>This is a draft. Its trigger starts no run until you publish it.</Notice>;
  if (!draft) return null;
  const discard = canWrite && (
    <ConfirmButton
      size="sm"
      title="Discard the draft?"
      description={`The steps go back to those of version ${version}.`}
      confirmLabel="Discard draft"
      action={() => api.delete(automationPath(name, "/draft"), { revision })}
    >
      Discard draft
    </ConfirmButton>
  );
  return (
    <Notice tone="accent" action={discard}>
      You are editing a draft. Version {version} runs until you publish it.
    </Notice>
  );
}

/** The form has the steps at `steps`, wherever the automation keeps them. */
function atFormPaths(error: unknown): never {
  if (!(error instanceof ApiError)) throw error;
  const issues = error.issues.map((issue) => ({ ...issue, path: issue.path.replace(/^draft\./, "") }));
  throw new ApiError(error.status, error.code, error.message, issues);
}

export function StepsEditor({ automation }: { automation: AutomationView }) {
  const [base, setBase] = useState(automation);
  const isPublishing = useRef(false);
  const refresh = useRefresh();
  const { name, revision } = base;

  async function save(body: z.infer<typeof draftSchema>) {
    const publishing = isPublishing.current;
    const request = publishing
      ? api.post<AutomationView>(automationPath(name, "/publish"), body, { revision })
      : api.put<AutomationView>(automationPath(name, "/draft"), body, { revision });
    const saved = await request.catch(atFormPaths).finally(refresh);
    toast.success(publishing ? `Published version ${saved.version}` : "Saved the draft");
    setBase(saved);
  }

  return (
    <Form
      key={revision}
      schema={draftSchema}
      defaultValues={base.draft ?? { steps: base.steps }}
      onSubmit={save}
      readOnly={!useCan("write")}
      className="flex min-h-0 flex-1 flex-col"
    >
      <PanelBody>
        <FormErrors />
        {automation.revision > revision && <ChangedMeanwhile onLoad={() => setBase(automation)} />}
        <Standing automation={automation} />
        <StepsField name={name} trigger={automation.trigger.type} />
      </PanelBody>
      <PanelFooter>
        {/* First, so that Enter in a field saves and does not publish. */}
        <SubmitButton variant="secondary" onClick={() => (isPublishing.current = false)}>
          Save draft
        </SubmitButton>
        <SubmitButton onClick={() => (isPublishing.current = true)}>Publish</SubmitButton>
      </PanelFooter>
    </Form>
  );
}
