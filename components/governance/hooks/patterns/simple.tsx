import { ChoiceField } from "@/components/kit/form/choice-fields";
import { FieldRow } from "@/components/kit/form/field";
import { useFormValue } from "@/components/kit/form/form-state";
import { ListField } from "@/components/kit/form/list-field";
import { NumberField, TextField } from "@/components/kit/form/text-field";
import { PATTERNS } from "@/lib/contracts/hooks/patterns";
import { MaskingFields, REDACT, TOKENIZE } from "./masking";
import { optionOf } from "./option";

const UNLOCATED = [
  { value: "allow", label: "Let it through", description: "The record and the hook's health say so." },
  { value: "deny", label: "Withhold it", description: "The agent is told which field was the cause." },
];

export function FieldRedactionFields() {
  const option = optionOf(PATTERNS.pii_field_redaction.options);
  const [mode] = useFormValue<string>("options.mode");
  return (
    <>
      <ListField {...option("fields")} label="Fields" />
      <ChoiceField name="options.mode" label="When a field is found" options={[REDACT, TOKENIZE]} />
      {mode !== "tokenize" && <TextField {...option("placeholder")} label="Placeholder" empty="" mono />}
      <ChoiceField {...option("unlocated")} label="When values cannot be located" options={UNLOCATED} />
      <MaskingFields />
    </>
  );
}

export function ScopeLimitFields() {
  const option = optionOf(PATTERNS.query_scope_limit.options);
  return (
    <>
      <ListField {...option("fields")} label="Fields" />
      <NumberField {...option("max")} label="Maximum" />
    </>
  );
}

export function FileGuardFields() {
  const option = optionOf(PATTERNS.sensitive_file_guard.options);
  return (
    <>
      <ListField {...option("patterns")} label="Files and folders" />
      <ListField {...option("except")} label="Exceptions" />
    </>
  );
}

const ALLOWANCES = [
  { value: "user", label: "Each user", description: "Across all matching tools." },
  { value: "tool", label: "Each tool", description: "Shared by all users." },
  { value: "user_and_tool", label: "Each user and tool", description: "Every pair counts alone." },
];

export function RateLimitFields() {
  const option = optionOf(PATTERNS.rate_limit.options);
  return (
    <>
      <FieldRow>
        <NumberField {...option("max_calls")} label="Calls" />
        <NumberField {...option("window_s")} label="Window" unit="seconds" />
      </FieldRow>
      <ChoiceField name="options.per" label="Counted for" options={ALLOWANCES} />
    </>
  );
}

export function ApprovalFields() {
  const option = optionOf(PATTERNS.require_approval.options);
  return (
    <FieldRow>
      <NumberField {...option("wait_s")} label="Wait" unit="seconds" />
      <NumberField {...option("expires_s")} label="Expires after" unit="seconds" />
    </FieldRow>
  );
}
