import { FlaskConical } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import type { FieldValues } from "react-hook-form";
import { toast } from "sonner";
import { useRefresh } from "@/components/kit/data/queries";
import { SelectField } from "@/components/kit/form/choice-fields";
import { Disclosure, FieldRow } from "@/components/kit/form/field";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { KeyValueField } from "@/components/kit/form/key-value-field";
import { useLeaveGuard } from "@/components/kit/form/leave-guard";
import { ListField } from "@/components/kit/form/list-field";
import { specOf } from "@/components/kit/resource/resource";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { useCan } from "@/components/kit/shell/viewer";
import { buttonClass } from "@/components/kit/ui/button";
import { codeOptions, humanize, revealHidden } from "@/components/kit/ui/format";
import { JsonView } from "@/components/kit/ui/json-view";
import { Modal } from "@/components/kit/ui/modal";
import { Notice } from "@/components/kit/ui/notice";
import { api, itemPath, withQuery } from "@/components/kit/data/api-client";
import { getOwn } from "@/lib/contracts/json";
import { toolSettingsSchema, type ServerView, type ToolSettings } from "@/lib/contracts/gateway/servers";
import { CLASSIFICATIONS, type CatalogToolView } from "@/lib/contracts/gateway/tools";
import { AuthFields } from "./auth-fields";
import { SERVERS } from "./server-values";
import { UncheckedParts } from "./unchecked-parts";

const toSettings = ({ auth, ...settings }: FieldValues) => ({ ...settings, auth: auth?.provider ? auth : undefined });

export function ToolDialog({
  tool,
  onClose,
  ...props
}: {
  server: ServerView;
  tool: CatalogToolView;
  onClose: () => void;
}) {
  // The version that the form was opened on, so that a newer one is a conflict.
  const [server] = useState(props.server);
  const canWrite = useCan("write");
  const guard = useLeaveGuard();
  const refresh = useRefresh();

  async function save(settings: ToolSettings) {
    const spec = { ...specOf(SERVERS, server), tools: { ...server.tools, [tool.upstream_name]: settings } };
    await api.put(itemPath(SERVERS.path, server.name), spec, { revision: server.revision }).finally(refresh);
    toast.success(`Saved ${tool.name}`);
    onClose();
  }

  return (
    <Modal wide title={tool.name} onClose={() => guard(onClose)}>
      {tool.problem && <Notice tone="warning">{tool.problem}</Notice>}
      <p className="whitespace-pre-wrap text-muted wrap-anywhere">
        {revealHidden(tool.description) || "The server gives no description."}
      </p>
      <UncheckedParts parts={tool.unchecked} />
      <Disclosure title="Input schema">
        <JsonView label="input schema" value={tool.input_schema} />
      </Disclosure>
      <Form
        schema={toolSettingsSchema}
        defaultValues={getOwn(server.tools, tool.upstream_name) ?? {}}
        prepare={toSettings}
        onSubmit={save}
        readOnly={!canWrite}
      >
        <FormErrors />
        <SelectField
          name="classification"
          label="Classification"
          placeholder={`From the server's hints (${humanize(tool.default_classification)})`}
          options={codeOptions(CLASSIFICATIONS)}
        />
        {server.url && <AuthFields none="Same as the server" />}
        <FieldRow>
          <ListField
            name="service_domains"
            label="Service domains"
            optional
            omitEmpty
            placeholder="crm"
            help="Told to extensions."
          />
          <ListField
            name="operations"
            label="Operations"
            optional
            omitEmpty
            placeholder="read"
            help="Told to extensions."
          />
        </FieldRow>
        <KeyValueField name="extras" label="Extra metadata" values="json" optional omitEmpty addLabel="Add entry" />
        {canWrite && (
          <div className="flex justify-between gap-2">
            <Link href={withQuery(`${GOVERNANCE}/playground`, { tool: tool.name })} className={buttonClass()}>
              <FlaskConical />
              Try in playground
            </Link>
            <SubmitButton>Save</SubmitButton>
          </div>
        )}
      </Form>
    </Modal>
  );
}
