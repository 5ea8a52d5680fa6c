import { useState } from "react";
import { get } from "react-hook-form";
import { useCatalog, useNames } from "@/components/kit/data/names";
import { SelectField } from "@/components/kit/form/choice-fields";
import { JsonField } from "@/components/kit/form/code-field";
import { Disclosure, Field, FieldRow } from "@/components/kit/form/field";
import { useField, useFormValue } from "@/components/kit/form/form-state";
import { ItemsField } from "@/components/kit/form/items-field";
import { KeyValueField } from "@/components/kit/form/key-value-field";
import { TextField } from "@/components/kit/form/text-field";
import { FilterField } from "@/components/governance/hooks/filter-field";
import { useCatalogEntries } from "@/components/governance/servers/tool-catalogs/catalog-entries";
import { codeOptions } from "@/components/kit/ui/format";
import { Select } from "@/components/kit/ui/input";
import type { HookEvent } from "@/lib/contracts/audit";
import { allows, RULE_KEY_EVENTS, rulesSchema, type Rule } from "@/lib/contracts/hooks/patterns/rules";
import { optionOf } from "./option";

const ruleSchema = rulesSchema.shape.rules.unwrap().element;
const BLANK_RULE: Rule = { action: "deny" };

const RESULTS = [
  { value: "true", label: "Succeeded" },
  { value: "false", label: "Failed" },
];

interface RuleProps {
  path: string;
  rule: Rule;
  /** Whether to show a key: it has a meaning at this event, or a value that must be cleared. */
  shows: (key: keyof typeof RULE_KEY_EVENTS) => boolean;
}

function ActionField({ name, label }: { name: string; label: string }) {
  const [event] = useFormValue<HookEvent>("event");
  return (
    <SelectField
      name={name}
      label={label}
      options={codeOptions(event === "access" ? ["allow", "deny"] : ["allow", "deny", "rate_limit"])}
    />
  );
}

function SuccessField({ name }: { name: string }) {
  const { value, setValue, error, readOnly } = useField<boolean>(name);
  return (
    <Field label="The call" error={error}>
      {(control) => (
        <Select
          {...control}
          placeholder="Succeeded or failed"
          options={RESULTS}
          disabled={readOnly}
          value={String(value ?? "")}
          onChange={(next) => setValue(next ? next === "true" : undefined)}
        />
      )}
    </Field>
  );
}

function MoreConditions({ path, rule, shows }: RuleProps) {
  const option = optionOf(ruleSchema, path);
  const [inUse] = useState(
    [rule.input_match, rule.output_match, rule.success, rule.execution_id, rule.when].some(
      (value) => value !== undefined,
    ),
  );
  return (
    <Disclosure title="More conditions" open={inUse}>
      {shows("input_match") && (
        <TextField {...option("input_match")} label="Input" mono placeholder="to contains @example.com" />
      )}
      {shows("output_match") && (
        <TextField {...option("output_match")} label="Output" mono placeholder="status=confidential" />
      )}
      {shows("success") && <SuccessField name={`${path}.success`} />}
      {shows("execution_id") && <TextField {...option("execution_id")} label="Execution id" mono />}
      <FilterField name={`${path}.when`} label="Expression" compact />
    </Disclosure>
  );
}

const hasOverride = (rule: Rule) => Object.values(rule.override ?? {}).some((value) => value !== undefined);

function Overrides({ path, rule, shows }: RuleProps) {
  const option = optionOf(ruleSchema.shape.override.unwrap(), `${path}.override`);
  const servers = useNames("servers");
  const [inUse] = useState(hasOverride(rule));
  return (
    <Disclosure title="Change the call" open={inUse}>
      {shows("override.inputs") && (
        <KeyValueField {...option("inputs")} label="Arguments" values="json" omitEmpty addLabel="Add argument" />
      )}
      {shows("override.headers") && (
        <KeyValueField {...option("headers")} label="Headers" values="secret" omitEmpty addLabel="Add header" />
      )}
      {shows("override.secrets") && (
        <KeyValueField {...option("secrets")} label="Secrets" values="secret" omitEmpty addLabel="Add secret" />
      )}
      {shows("override.server") && (
        <SelectField {...option("server")} label="Send to" placeholder="The tool's own server" options={servers} />
      )}
      {shows("override.output") && <JsonField {...option("output")} label="New output" minLines={2} />}
    </Disclosure>
  );
}

export function RulesFields() {
  const [event = "pre_tool_use"] = useFormValue<HookEvent>("event");
  const users = useNames("users");
  const fetched = useCatalogEntries().data ?? [];
  const servers = [...useNames("servers"), ...fetched.map((tool) => tool.toolkit)];
  const tools = [...(useCatalog().data ?? []), ...fetched].map((tool) => tool.name);

  function ruleFields(path: string, rule: Rule) {
    const shows: RuleProps["shows"] = (key) =>
      RULE_KEY_EVENTS[key].some((each) => each === event) || get(rule, key) !== undefined;
    const message = rule.reason !== undefined && rule.error_message === undefined ? "reason" : "error_message";
    return (
      <>
        <FieldRow>
          <TextField name={`${path}.user_id`} label="User" mono placeholder="Anyone" suggestions={users} />
          <TextField name={`${path}.toolkit`} label="Server" mono placeholder="Any" suggestions={servers} />
          <TextField name={`${path}.tool`} label="Tool" mono placeholder="Any" suggestions={tools} />
        </FieldRow>
        <MoreConditions {...{ path, rule, shows }} />
        <FieldRow>
          <ActionField name={`${path}.action`} label="Action" />
          {!allows(rule.action) && <TextField name={`${path}.${message}`} label="Message to the agent" optional />}
        </FieldRow>
        {((allows(rule.action) && event !== "access") || hasOverride(rule)) && <Overrides {...{ path, rule, shows }} />}
      </>
    );
  }

  return (
    <>
      <ItemsField
        name="options.rules"
        label="Rules"
        noun="rule"
        ordered
        blank={BLANK_RULE}
        help="The first match decides. User, server and tool take exact text, a glob with *, or ~ and a regular expression."
      >
        {ruleFields}
      </ItemsField>
      <ActionField name="options.default_action" label="When no rule matches" />
    </>
  );
}
