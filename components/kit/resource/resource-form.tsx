import { Trash2 } from "lucide-react";
import { useEffect, useState, type ReactNode } from "react";
import type { FieldValues } from "react-hook-form";
import { toast } from "sonner";
import { useRefresh } from "@/components/kit/data/queries";
import { useOpenRow } from "@/components/kit/data/url-state";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { useFormStatus } from "@/components/kit/form/form-state";
import { useLeaveGuard } from "@/components/kit/form/leave-guard";
import { PanelBody, PanelFooter } from "@/components/kit/page/side-panel";
import { useCan } from "@/components/kit/shell/viewer";
import { Button } from "@/components/kit/ui/button";
import { ConfirmButton } from "@/components/kit/ui/confirm-button";
import { JsonDiff } from "@/components/kit/ui/json-diff";
import { Notice } from "@/components/kit/ui/notice";
import { api, itemPath } from "@/components/kit/data/api-client";
import type { ResourceView } from "@/lib/contracts";
import { specOf, type Resource } from "./resource";

export interface ResourceFormOptions<Spec, View> {
  resource: Resource<Spec>;
  /** The values of a new one. */
  blank: object;
  /** With `prepare`, for a form whose values are not the resource's own shape. */
  toValues?: (spec: Spec) => object;
  prepare?: (values: FieldValues) => unknown;
  /** Asked before saving. */
  confirm?: (spec: Spec, existing: View | undefined) => Promise<boolean>;
  canDelete?: (item: View) => boolean;
  /** Replaces closing the panel. `saved` is the server's answer, with any secret that is shown once. */
  onSaved?: (saved: View, created: boolean) => void;
  /** Buttons beside Save. They are inside the form, and can read its values. */
  actions?: (existing: View | undefined) => ReactNode;
  /** The fields. */
  children: (existing: View | undefined) => ReactNode;
}

/** The server then names each stored secret that the edit would send to a new place, and the form asks for it. */
const ASK_AGAIN = { bind_secrets: true };

/** An untouched form follows the stored version. An edited one keeps its revision, so saving it is a conflict. */
function NewerVersion({ before, after, onLoad }: { before: object; after: object; onLoad: () => void }) {
  const { dirty, submitting } = useFormStatus();
  useEffect(() => {
    if (!dirty && !submitting) onLoad();
  });
  if (!dirty || submitting) return null;
  const load = (
    <Button size="sm" onClick={onLoad}>
      Load their version
    </Button>
  );
  return (
    <>
      <Notice tone="warning" title="Someone else changed this while you were editing" action={load}>
        Their change is below. Loading it replaces your edits.
      </Notice>
      <JsonDiff before={before} after={after} />
    </>
  );
}

/** Creates, edits and deletes one resource inside a side panel. Read-only for a role that cannot write. */
export function ResourceForm<Spec, View extends ResourceView<Spec>>(
  props: ResourceFormOptions<Spec, View> & { latest: View | undefined },
) {
  const { resource, latest, toValues, canDelete, onSaved } = props;
  const [base, setBase] = useState(latest);
  const canWrite = useCan("write");
  const refresh = useRefresh();
  const guard = useLeaveGuard();
  const { close } = useOpenRow();
  const stored = base && { name: resource.nameOf(base), spec: specOf(resource, base), revision: base.revision };

  async function save(spec: Spec) {
    const request = stored
      ? api.put<View>(itemPath(resource.path, stored.name), spec, { revision: stored.revision, query: ASK_AGAIN })
      : api.post<View>(resource.path, spec);
    const saved = await request.finally(refresh);
    toast.success(`${stored ? "Saved" : "Added"} ${resource.nameOf(spec)}`);
    for (const warning of (saved as { warnings?: string[] }).warnings ?? [])
      if (!resource.wasAsked?.(warning)) toast.warning(warning, { duration: 15_000 });
    if (onSaved) onSaved(saved, !stored);
    else close();
  }

  return (
    <Form
      key={stored?.revision}
      schema={resource.schema}
      defaultValues={stored ? (toValues?.(stored.spec as Spec) ?? stored.spec) : props.blank}
      prepare={props.prepare}
      confirm={async (spec) => (await props.confirm?.(spec, base)) ?? true}
      onSubmit={save}
      readOnly={!canWrite}
      className="flex min-h-0 flex-1 flex-col"
    >
      <PanelBody>
        <FormErrors />
        {stored && latest && latest.revision !== stored.revision && (
          <NewerVersion before={stored.spec} after={specOf(resource, latest)} onLoad={() => setBase(latest)} />
        )}
        {props.children(latest)}
      </PanelBody>
      <PanelFooter>
        {canWrite && stored && (canDelete?.(base) ?? true) && (
          <ConfirmButton
            variant="ghost"
            icon={Trash2}
            className="mr-auto -ml-2"
            title={`Delete ${stored.name}?`}
            description={`This removes the ${resource.noun} at once and cannot be undone.`}
            confirmLabel={`Delete ${resource.noun}`}
            success={`Deleted ${stored.name}`}
            action={() => api.delete(itemPath(resource.path, stored.name), { revision: stored.revision }).then(close)}
          >
            Delete
          </ConfirmButton>
        )}
        {props.actions?.(latest)}
        <Button onClick={() => guard(close)}>{canWrite ? "Cancel" : "Done"}</Button>
        <SubmitButton>{stored ? "Save" : `Add ${resource.noun}`}</SubmitButton>
      </PanelFooter>
    </Form>
  );
}
