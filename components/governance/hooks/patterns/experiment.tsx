import { useNames } from "@/components/kit/data/names";
import { ToolPicker } from "@/components/governance/hooks/experiments/tool-picker";
import { SelectField } from "@/components/kit/form/choice-fields";
import { FieldRow } from "@/components/kit/form/field";
import { useFormValue } from "@/components/kit/form/form-state";
import { ItemsField } from "@/components/kit/form/items-field";
import { ListField } from "@/components/kit/form/list-field";
import { NumberField, TextField } from "@/components/kit/form/text-field";
import { experimentSchema } from "@/lib/contracts/hooks/patterns/experiment";
import { optionOf } from "./option";

const option = optionOf(experimentSchema);

export function ExperimentFields() {
  const [variants = []] = useFormValue<{ weight: unknown }[]>("options.variants");
  const servers = useNames("servers");
  const users = useNames("users");
  const total = variants.reduce((sum, { weight }) => sum + (Number(weight) || 0), 0);
  const share = (weight: unknown) =>
    `${total > 0 ? Math.round((1000 * (Number(weight) || 0)) / total) / 10 : 0}% of users`;

  return (
    <>
      <ItemsField {...option("variants")} label="Variants" noun="variant" blank={{ weight: 0 }}>
        {(path, variant) => (
          <FieldRow>
            <TextField name={`${path}.name`} label="Name" />
            <NumberField name={`${path}.weight`} label="Weight" help={share(variant.weight)} />
            <SelectField name={`${path}.server`} label="Server" placeholder="The tool's own" options={servers} />
          </FieldRow>
        )}
      </ItemsField>
      <ListField {...option("include")} label="Include" optional suggestions={users} />
      <ListField {...option("exclude")} label="Exclude" optional suggestions={users} />
      <ToolPicker />
    </>
  );
}
