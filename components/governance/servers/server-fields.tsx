import { ChoiceField, SelectField, SwitchRow } from "@/components/kit/form/choice-fields";
import { Disclosure, FieldRow } from "@/components/kit/form/field";
import { useFormStatus, useFormValue } from "@/components/kit/form/form-state";
import { KeyValueField } from "@/components/kit/form/key-value-field";
import { NumberField, TextField } from "@/components/kit/form/text-field";
import { useMe } from "@/components/kit/shell/viewer";
import { BUILTIN_TOOLSETS, REVISIONS, type Server } from "@/lib/contracts/gateway/servers";
import { AuthFields } from "./auth-fields";
import { CommandFields } from "./command-fields";

const KINDS = [
  { value: "url", label: "Remote server", description: "Reached over HTTP." },
  { value: "command", label: "Local process", description: "Started and kept running by Gatehouse." },
  { value: "builtin", label: "Built in", description: "Gatehouse's own tools." },
];

const ACCESS = [
  { value: "everyone", label: "Everyone", description: "Any active user, unless a hook says otherwise." },
  { value: "granted", label: "Only by grant", description: "Users and groups with a grant, under People." },
];

const ON_CHANGE = [
  { value: "flag", label: "Flag it", description: "The tool stays in use, and the change is shown here." },
  {
    value: "quarantine",
    label: "Quarantine it",
    description: "The tool is withheld until an admin accepts the change.",
  },
];

const SESSIONS = [
  { value: "auto", label: "Automatic", description: "One per user if the server hands out a session id." },
  { value: "shared", label: "Shared", description: "All users share one session or process." },
  { value: "per_user", label: "One per user", description: "For a server that keeps state, such as a browser." },
];

const CHECK_INPUT = [
  { value: "lenient", label: "Lenient", description: 'Turns "2" into 2 where the schema asks, before the hooks.' },
  { value: "strict", label: "Strict", description: "Refuses an input that does not fit the schema as it is." },
  { value: "off", label: "Off", description: "Left to the server. Hooks see the input as it was sent." },
];

const TRANSPORTS = [
  { value: "http", label: "Streamable HTTP" },
  { value: "sse", label: "Legacy SSE" },
];

const PROTOCOLS = [
  { value: "auto", label: "The newest that it speaks" },
  ...REVISIONS.map((value) => ({ value, label: value })),
];

function UrlFields() {
  return (
    <>
      <TextField
        name="url"
        label="URL"
        type="url"
        mono
        placeholder="https://mcp.example.org/mcp"
        help="Write a key in its path or query as ${secret:NAME}, and add that secret under More settings."
      />
      <KeyValueField
        name="headers"
        label="Headers"
        values="secret"
        optional
        omitEmpty
        addLabel="Add header"
        keyPlaceholder="Authorization"
        valuePlaceholder="Bearer …"
        help="Sent with every request. Stored encrypted and never shown again."
      />
      <AuthFields none="None" />
    </>
  );
}

function PrefixFields() {
  const [name = "name"] = useFormValue<string>("name");
  const [prefix, setPrefix] = useFormValue<string>("prefix");
  const { readOnly } = useFormStatus();
  return (
    <>
      <SwitchRow
        label="Prefix tool names"
        help="Keeps two servers' tools of the same name apart."
        checked={prefix !== ""}
        disabled={readOnly}
        onChange={(on) => setPrefix(on ? undefined : "")}
      />
      {prefix !== "" && (
        <TextField
          name="prefix"
          label="Prefix"
          mono
          fallback={`${name}_`}
          placeholder={`${name}_`}
          help="Changing it renames the tools for clients and filters."
        />
      )}
    </>
  );
}

export function ServerFields({ existing }: { existing: Server | undefined }) {
  const [kind] = useFormValue<string>("kind");
  const { allow_stdio } = useMe();
  const kinds = KINDS.filter(({ value }) => value !== "command" || allow_stdio || existing?.command);
  return (
    <>
      <TextField
        name="name"
        label="Name"
        mono
        disabled={!!existing}
        placeholder="github"
        help={!existing && "Its tools' names start with this. It cannot be changed later."}
      />
      <ChoiceField
        name="kind"
        label="Connection"
        options={kinds}
        help={!allow_stdio && "Local processes are off. GATEHOUSE_ALLOW_STDIO turns them on."}
      />
      {kind === "url" && <UrlFields />}
      {kind === "command" && <CommandFields />}
      {kind === "builtin" && (
        <SelectField
          name="builtin"
          label="Tool set"
          options={BUILTIN_TOOLSETS}
          help="gatehouse tells an agent who it is and why a call was refused. demo has sample data."
        />
      )}
      <ChoiceField name="access" label="Who can use it" options={ACCESS} />
      <Disclosure title="More settings">
        <TextField name="description" label="Description" optional multiline />
        <PrefixFields />
        <FieldRow>
          <NumberField
            name="timeout_ms"
            label="Time limit for a call"
            unit="ms"
            fallback={60_000}
            help="Raise it also for a server that is slow to start or to wake up."
          />
          {kind === "url" && (
            <SelectField name="transport" label="Transport" placeholder="Detect" options={TRANSPORTS} />
          )}
        </FieldRow>
        {kind !== "builtin" && (
          <SelectField
            name="protocol"
            label="MCP revision"
            options={PROTOCOLS}
            help="Choose an older one if the server offers sampling, elicitation or subscriptions only there."
          />
        )}
        {kind !== "builtin" && <ChoiceField name="sessions" label="Sessions" options={SESSIONS} />}
        <ChoiceField name="check_input" label="Input check" options={CHECK_INPUT} />
        <ChoiceField name="on_change" label="When a tool is added or changes" options={ON_CHANGE} />
        <KeyValueField
          name="secrets"
          label="Secrets"
          values="secret"
          optional
          omitEmpty
          addLabel="Add secret"
          help="Use one in the URL, a header, an argument or a variable as ${secret:NAME}. A hook can replace it for a call."
        />
      </Disclosure>
    </>
  );
}
