import type { FieldValues } from "react-hook-form";
import { useCatalog, useNames } from "@/components/kit/data/names";
import { ChoiceField, SelectField, SwitchField } from "@/components/kit/form/choice-fields";
import { JsonField } from "@/components/kit/form/code-field";
import { Disclosure, FieldRow } from "@/components/kit/form/field";
import { useFormValue } from "@/components/kit/form/form-state";
import { ListField } from "@/components/kit/form/list-field";
import { DateTimeField, TextField } from "@/components/kit/form/text-field";
import { Section } from "@/components/kit/page/section";
import { codeOptions } from "@/components/kit/ui/format";
import { isRefused, type TestOutcome } from "@/lib/contracts/proof/policy-tests";
import { CLASSIFICATIONS } from "@/lib/contracts/gateway/tools";

const OUTCOMES = [
  { value: "ALLOWED", label: "Allowed", description: "It goes through unchanged." },
  { value: "MUTATED", label: "Changed", description: "A hook changes its input or output." },
  { value: "DENIED", label: "Denied", description: "It is refused." },
  { value: "HELD", label: "Held", description: "It waits for a person's approval." },
] satisfies { value: TestOutcome; label: string; description: string }[];

/** The test that the form's values describe. What belongs to another outcome is left behind. */
export function toTest({ expect: { outcome, hook, input, output, absent }, ...call }: FieldValues) {
  const exactly = outcome === "MUTATED" ? { input, output } : {};
  return { ...call, expect: { outcome, hook: outcome === "ALLOWED" ? undefined : hook, ...exactly, absent } };
}

function ExpectationFields() {
  const [outcome = "ALLOWED"] = useFormValue<TestOutcome>("expect.outcome");
  const hooks = useNames("hooks");
  return (
    <Section title="What must happen">
      <ChoiceField name="expect.outcome" label="Outcome" options={OUTCOMES} />
      {outcome !== "ALLOWED" && (
        <TextField
          name="expect.hook"
          label="By the hook"
          optional
          suggestions={hooks}
          help="Leave it empty if any hook will do."
        />
      )}
      {outcome === "MUTATED" && (
        <>
          <JsonField name="expect.input" label="The tool must get" optional />
          <JsonField name="expect.output" label="The client must get" optional />
        </>
      )}
      <ListField
        name="expect.absent"
        label="The client must not get"
        optional
        omitEmpty
        separator="lines"
        help={`Texts of the output that must not appear in the ${isRefused(outcome) ? "refusal" : "answer"}.`}
      />
    </Section>
  );
}

export function TestFields({ isNew }: { isNew: boolean }) {
  const tools = useCatalog().data?.map(({ name }) => name);
  return (
    <>
      <TextField name="name" label="Name" disabled={!isNew} />
      <TextField name="description" label="Description" optional />
      <Section title="The call" description="The tool is never called. The hooks run as they would on a real call.">
        <TextField name="tool" label="Tool" mono suggestions={tools} />
        <FieldRow>
          <TextField name="user" label="As user" suggestions={useNames("users")} />
          <SelectField name="project" label="In project" options={useNames("projects")} />
        </FieldRow>
        <JsonField name="input" label="Input" placeholder="{}" />
        <JsonField
          name="output"
          label="Output"
          optional
          help="What the tool would answer, for the hooks that run after the call."
        />
        <Disclosure title="Time and unknown tools">
          <DateTimeField name="time" label="At" fallback="when the test runs" />
          <SelectField
            name="classification"
            label="Classification"
            placeholder="Not set"
            options={codeOptions(CLASSIFICATIONS)}
            help="Used only while the tool's own is not known."
          />
          <SwitchField
            name="imagined"
            label="The tool need not exist"
            help="Otherwise the test fails when no server offers it."
          />
        </Disclosure>
      </Section>
      <ExpectationFields />
    </>
  );
}
