import { ChoiceField } from "@/components/kit/form/choice-fields";
import { useFormValue } from "@/components/kit/form/form-state";
import { NumberField } from "@/components/kit/form/text-field";
import { FilterField } from "@/components/governance/hooks/filter-field";
import type { HookEvent } from "@/lib/contracts/audit";
import { maskingShape, type MaskingOptions } from "@/lib/contracts/hooks/patterns/masking";
import { optionOf } from "./option";

export const REDACT = { value: "redact", label: "Redact", description: "Puts a placeholder in its place." };
export const TOKENIZE = {
  value: "tokenize",
  label: "Tokenize",
  description: "After the call only. Puts a token in its place, which a later call can use.",
};

const WRITE_BACK = [
  { value: "deny", label: "Deny", description: "The agent is told to leave those parts alone." },
  { value: "allow", label: "Allow", description: "It overwrites the real value." },
];

const option = optionOf({ shape: maskingShape });

/** What may become of the tokens and placeholders that a post hook gives. */
export function MaskingFields() {
  const [event] = useFormValue<HookEvent>("event");
  const [mode] = useFormValue<MaskingOptions["mode"]>("options.mode");
  if (event !== "post_tool_use" || mode === "block") return null;
  const { name, help } = option("restore");
  return (
    <>
      {mode === "tokenize" && (
        <>
          <FilterField name={name} help={help} label="Restore real values for" event="pre_tool_use" compact />
          <NumberField {...option("expires_s")} label="Values expire after" unit="seconds" />
        </>
      )}
      <ChoiceField {...option("write_back")} label="Writing back" options={WRITE_BACK} />
    </>
  );
}
