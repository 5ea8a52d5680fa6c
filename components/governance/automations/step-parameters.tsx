import type { ReactNode } from "react";
import { useCatalog, useNames } from "@/components/kit/data/names";
import { SelectField } from "@/components/kit/form/choice-fields";
import { Disclosure, FieldRow } from "@/components/kit/form/field";
import { useFormValue } from "@/components/kit/form/form-state";
import { KeyValueField } from "@/components/kit/form/key-value-field";
import { ListField } from "@/components/kit/form/list-field";
import { NumberField, TextField } from "@/components/kit/form/text-field";
import { codeOptions } from "@/components/kit/ui/format";
import { DEFAULT_RETRIES, HTTP_METHODS, type StepOf, type StepType } from "@/lib/contracts/automations/steps";
import { ROLES } from "@/lib/contracts/identity/people";
import { ExpressionField } from "./expression-field";
import { ToolInputFields } from "./tool-input-fields";
import { ValuesField } from "./values-field";

interface Props {
  /** The step's place in the form, such as `steps.0`. */
  path: string;
}

const USER_EXAMPLE = "{{ ctx.trigger.email }}";

function Retries({ path }: Props) {
  return (
    <NumberField
      name={`${path}.retries`}
      label="Retries"
      fallback={DEFAULT_RETRIES}
      help="After a passing fault, with growing pauses."
    />
  );
}

function CallTool({ path }: Props) {
  const [step] = useFormValue<Partial<StepOf<"call_tool">>>(path);
  const tools = useCatalog().data ?? [];
  const tool = tools.find(({ name }) => name === step?.tool);
  const help = step?.tool && !tool ? "No server offers this tool now." : "It passes through the hooks like any call.";
  return (
    <>
      <FieldRow>
        <TextField name={`${path}.tool`} label="Tool" mono suggestions={tools.map(({ name }) => name)} help={help} />
        <ExpressionField
          name={`${path}.user`}
          label="As user"
          suggestions={useNames("users")}
          help="Their grants and connections apply."
        />
      </FieldRow>
      <ToolInputFields name={`${path}.input`} input={step?.input} tool={tool} />
      <Disclosure title="Project and retries">
        <FieldRow>
          <SelectField name={`${path}.project`} label="Project" options={useNames("projects")} />
          <Retries path={path} />
        </FieldRow>
      </Disclosure>
    </>
  );
}

function HttpRequest({ path }: Props) {
  const [method] = useFormValue<string>(`${path}.method`);
  const [, setBody] = useFormValue(`${path}.body`);
  return (
    <>
      <div className="grid gap-4 sm:grid-cols-[7rem_1fr]">
        <SelectField
          name={`${path}.method`}
          label="Method"
          options={HTTP_METHODS}
          onChange={(next) => next === "GET" && setBody(undefined)}
        />
        <ExpressionField
          name={`${path}.url`}
          label="URL"
          placeholder="https://"
          help="Expressions can fill in the path and the query, not the host."
        />
      </div>
      <KeyValueField
        name={`${path}.headers`}
        label="Headers"
        values="secret"
        optional
        omitEmpty
        addLabel="Add a header"
        help="Values are stored encrypted and never shown again."
      />
      {method !== "GET" && <ValuesField name={`${path}.body`} label="Body" optional />}
      <Disclosure title="Timeout and retries">
        <FieldRow>
          <NumberField name={`${path}.timeout_ms`} label="Timeout" unit="ms" fallback={30_000} />
          <Retries path={path} />
        </FieldRow>
      </Disclosure>
    </>
  );
}

function Groups({ name, label, help }: { name: string; label: string; help?: string }) {
  const [value] = useFormValue(name);
  const field = { name, label, help, optional: true };
  return typeof value === "string" ? <ExpressionField {...field} /> : <ListField {...field} omitEmpty />;
}

function UpsertUser({ path }: Props) {
  return (
    <>
      <FieldRow>
        <ExpressionField name={`${path}.user`} label="User" placeholder={USER_EXAMPLE} />
        <ExpressionField name={`${path}.name`} label="Full name" optional />
      </FieldRow>
      <FieldRow>
        <Groups name={`${path}.add_groups`} label="Add to groups" />
        <Groups name={`${path}.remove_groups`} label="Remove from groups" />
      </FieldRow>
      <Disclosure title="Role, all groups and attributes">
        <SelectField
          name={`${path}.role`}
          label="Role"
          placeholder="Unchanged; member for a new user"
          options={codeOptions(ROLES)}
        />
        <Groups name={`${path}.groups`} label="All groups" help="Replaces the groups that the user has." />
        <ValuesField name={`${path}.attributes`} label="Attributes" optional help="Those not named here stay." />
      </Disclosure>
    </>
  );
}

function Access({ path, granting }: Props & { granting?: boolean }) {
  const [server] = useFormValue<string>(`${path}.server`);
  const tools = (useCatalog().data ?? []).filter((tool) => tool.server === server).map((tool) => tool.upstream_name);
  return (
    <>
      <FieldRow>
        <ExpressionField name={`${path}.user`} label="User" placeholder={USER_EXAMPLE} />
        <ExpressionField name={`${path}.group`} label="Or group" />
      </FieldRow>
      <FieldRow>
        <ExpressionField
          name={`${path}.server`}
          label="Server"
          suggestions={useNames("servers")}
          fallback={granting ? undefined : "every server"}
          help="Grants count on servers that are open only through grants."
        />
        <ExpressionField name={`${path}.tool`} label="Tool" suggestions={tools} fallback="every tool" />
      </FieldRow>
      {granting && (
        <ExpressionField name={`${path}.duration_s`} label="Seconds until it expires" numeric fallback="never" />
      )}
    </>
  );
}

function RunFunction({ path }: Props) {
  return (
    <>
      <SelectField name={`${path}.function`} label="Function" options={useNames("functions")} />
      <ValuesField name={`${path}.input`} label="Input" fallback="the whole payload" />
    </>
  );
}

export const STEP_PARAMETERS: Record<StepType, (props: Props) => ReactNode> = {
  call_tool: CallTool,
  http_request: HttpRequest,
  upsert_user: UpsertUser,
  run_function: RunFunction,
  grant_access: ({ path }) => <Access path={path} granting />,
  revoke_access: Access,
  set_user_status: ({ path }) => (
    <FieldRow>
      <ExpressionField
        name={`${path}.user`}
        label="User"
        placeholder={USER_EXAMPLE}
        help="The run fails if there is no such user."
      />
      <SelectField
        name={`${path}.status`}
        label="Status"
        options={codeOptions(["suspended", "active"])}
        help="Suspension stops their keys and sign-ins at once."
      />
    </FieldRow>
  ),
  wait: ({ path }) => (
    <ExpressionField name={`${path}.seconds`} label="Seconds" numeric help="A wait survives restarts." />
  ),
  approval: ({ path }) => (
    <>
      <ExpressionField name={`${path}.message`} label="Message" help="What the reviewer reads on the Approvals page." />
      <FieldRow>
        <ExpressionField name={`${path}.requester`} label="Requester" optional help="This user cannot approve it." />
        <NumberField
          name={`${path}.expires_s`}
          label="Expires after"
          unit="s"
          fallback={86_400}
          help="A rejection or expiry fails the run."
        />
      </FieldRow>
    </>
  ),
};
