import { SelectField } from "@/components/kit/form/choice-fields";
import { FieldRow } from "@/components/kit/form/field";
import { useFormValue } from "@/components/kit/form/form-state";
import { ItemsField } from "@/components/kit/form/items-field";
import { TextField } from "@/components/kit/form/text-field";
import type { TriggerType } from "@/lib/contracts/automations";
import type { StepType } from "@/lib/contracts/automations/steps";
import { AvailableFields, ExpressionField } from "./expression-field";
import { useLastPayload } from "./last-payload";
import { fieldsOf, member, type PayloadField } from "./payload-fields";
import { STEP_KINDS } from "./step-kinds";
import { STEP_PARAMETERS } from "./step-parameters";

interface EditedStep {
  id?: string;
  type?: StepType;
  if?: string;
}

const KIND_OPTIONS = Object.entries(STEP_KINDS).map(([value, { label }]) => ({ value, label }));

function outputsOf({ id, type }: EditedStep): PayloadField[] {
  if (!id || !type) return [];
  const output = member("ctx.steps", id);
  const whole = { expression: output, name: id, example: "That step's output" };
  return STEP_KINDS[type].outputs?.map((name) => ({ expression: member(output, name), name })) ?? [whole];
}

function StepFields({ path, step }: { path: string; step: EditedStep }) {
  const [, setStep] = useFormValue<EditedStep>(path);
  const changeKind = (type: StepType) => setStep({ id: step.id, if: step.if, type, ...STEP_KINDS[type].blank });
  const Parameters = step.type && STEP_PARAMETERS[step.type];
  return (
    <>
      <FieldRow>
        <SelectField
          name={`${path}.type`}
          label="Action"
          options={KIND_OPTIONS}
          onChange={(type) => changeKind(type as StepType)}
        />
        <TextField name={`${path}.id`} label="Step id" mono />
      </FieldRow>
      {Parameters && <Parameters path={path} />}
      <ExpressionField name={`${path}.if`} label="Only if" bare fallback="always" />
    </>
  );
}

/** The step builder. It edits `steps` of the surrounding form. */
export function StepsField({ name, trigger }: { name?: string; trigger?: TriggerType }) {
  const [steps = []] = useFormValue<EditedStep[]>("steps");
  const payloadFields = fieldsOf(useLastPayload(name, trigger));
  const fieldsFor = (step: EditedStep): PayloadField[] => [
    ...payloadFields,
    { expression: "ctx.trigger", name: "payload", example: "The whole payload" },
    ...steps.slice(0, steps.indexOf(step)).flatMap(outputsOf),
    { expression: "ctx.run.id", name: "run_id", example: "This run's id" },
  ];
  let number = steps.length + 1;
  while (steps.some(({ id }) => id === `step_${number}`)) number++;
  const waitsForEvent = trigger === "webhook" && payloadFields.length === 0;

  return (
    <ItemsField<EditedStep>
      name="steps"
      label="Steps"
      noun="step"
      ordered
      blank={{ id: `step_${number}`, type: "set_user_status", ...STEP_KINDS.set_user_status.blank }}
      help={`They run in order, and the first that fails ends the run. {{ CEL }} in a field is filled in from the payload.${waitsForEvent ? " After the first event, its fields are offered beside each input." : ""}`}
    >
      {(path, step) => (
        <AvailableFields value={fieldsFor(step)}>
          <StepFields path={path} step={step} />
        </AvailableFields>
      )}
    </ItemsField>
  );
}
