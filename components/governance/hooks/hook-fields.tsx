import { useNames } from "@/components/kit/data/names";
import { ChoiceField, SelectField, SwitchField } from "@/components/kit/form/choice-fields";
import { FieldRow } from "@/components/kit/form/field";
import { useFormValue } from "@/components/kit/form/form-state";
import { NumberField, TextField } from "@/components/kit/form/text-field";
import { ReplaySection } from "@/components/governance/hooks/proof/replay-section";
import { ApprovalOrder } from "./approval-order";
import { FilterField } from "./filter-field";
import { LogicFields } from "./logic-fields";

const MODES = [
  { value: "enforce", label: "Enforce", description: "Changes and denies calls." },
  { value: "shadow", label: "Shadow", description: "Only records what it would have done." },
];

const PHASES = [
  { value: "before", label: "Before the project's hooks" },
  { value: "after", label: "After the project's hooks" },
];

export function HookFields({ isNew }: { isNew: boolean }) {
  const [project] = useFormValue<string | null>("project");
  const projects = useNames("projects").map((name) => ({ value: name, label: `Project ${name}` }));
  return (
    <>
      <TextField
        name="name"
        label="Name"
        disabled={!isNew}
        help={isNew && "Shown in the audit log. It cannot be changed later."}
      />
      <LogicFields isNew={isNew} />
      <hr />
      <FilterField name="filter" label="Filter" />
      <ReplaySection />
      <ChoiceField name="mode" label="Mode" options={MODES} />
      <FieldRow>
        <SelectField
          name="project"
          label="Applies to"
          placeholder="The whole organization"
          empty={null}
          options={projects}
        />
        {!project && <SelectField name="phase" label="Phase" options={PHASES} />}
        <NumberField name="priority" label="Priority" fallback={100} help="0 to 1000. Lower runs first." />
      </FieldRow>
      <ApprovalOrder />
      <TextField name="description" label="Description" optional multiline />
      <SwitchField name="enabled" label="Enabled" help="A hook that is off keeps its settings and does not run." />
    </>
  );
}
