import { CheckboxesField, SwitchRow } from "@/components/kit/form/choice-fields";
import { FieldRow } from "@/components/kit/form/field";
import { useFormStatus, useFormValue } from "@/components/kit/form/form-state";
import { TextField } from "@/components/kit/form/text-field";
import { codeOptions } from "@/components/kit/ui/format";
import {
  WEEKDAYS,
  writeAuthorizationSchema,
  type BusinessHours,
} from "@/lib/contracts/hooks/patterns/write-authorization";
import { CLASSIFICATIONS } from "@/lib/contracts/gateway/tools";
import { optionOf } from "./option";

const hoursSchema = writeAuthorizationSchema.shape.business_hours.unwrap().unwrap();
const option = optionOf(writeAuthorizationSchema);
const hoursOption = optionOf(hoursSchema, "options.business_hours");

const localOfficeHours = () => ({
  ...hoursSchema.parse({}),
  timezone: Intl.DateTimeFormat().resolvedOptions().timeZone,
});

export function WriteAuthorizationFields() {
  const [hours, setHours] = useFormValue<BusinessHours | null>("options.business_hours");
  const { readOnly } = useFormStatus();
  return (
    <>
      <CheckboxesField
        {...option("blocked_classifications")}
        label="Blocked classifications"
        options={codeOptions(CLASSIFICATIONS)}
      />
      <SwitchRow
        label="Allow during business hours"
        help={option("business_hours").help}
        checked={!!hours}
        disabled={readOnly}
        onChange={(on) => setHours(on ? localOfficeHours() : undefined)}
      />
      {hours && (
        <>
          <TextField
            {...hoursOption("timezone")}
            label="Time zone"
            suggestions={["UTC", ...Intl.supportedValuesOf("timeZone")]}
          />
          <FieldRow>
            <TextField {...hoursOption("start")} label="From" />
            <TextField {...hoursOption("end")} label="Until" />
          </FieldRow>
          <CheckboxesField {...hoursOption("days")} label="Days" options={codeOptions(WEEKDAYS)} />
        </>
      )}
    </>
  );
}
